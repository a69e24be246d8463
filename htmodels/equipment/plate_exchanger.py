"""A gasketed plate exchanger, from its geometry."""

from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations.plates import UNEQUAL_PASSES, pack_span
from htmodels.equipment.plate_pack import Channels, Plates, PlateSide
from htmodels.equipment.walled import Walled, resistances_between
from htmodels.errors import InputError
from htmodels.model.declarations import Choice
from htmodels.model.tables import Table
from htmodels.model.values import start

# Streams flow between plates at about a quarter of their velocity in tubes.
_SLOWER = 4.0


class PlateExchanger(Walled):
    """A pack of chevron plates. Its area is the pressed surface of all plates but the two at the ends."""

    withdrawn = ("shells",)
    shells = 1
    usual_coefficient = 2500.0

    correlation = Choice("The method for the films and the friction", ("kumar", "martin"), "kumar")
    hot = Table(PlateSide, "The stream that gives heat")
    cold = Table(PlateSide, "The stream that takes it")
    plates = Table(Plates, "The plates")
    resistances = resistances_between("hot", "cold")

    @property
    def is_pure(self) -> Scalar:
        return self.hot.passes == self.cold.passes

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        return pack_span(first, second, self.hot.passes, self.cold.passes)

    def surface(self) -> Scalar:
        return (self.plates.count - 2) * self.plates.area_of_one

    def wall_resistance(self) -> Scalar:
        return self.plates.thickness / self.plates.conductivity

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        self.define(side.channels_per_pass, (self.plates.count - 1) / (2 * side.passes))
        side.flow_through(Channels(self.plates, side, self.correlation), heat_flux)

    def extent(self) -> Any:
        return self.plates.length

    def guess_geometry(self, size: float, area: float) -> None:
        plates = self.plates
        for declared, variable in plates.variables():
            start(variable, declared.typical)
        section = plates.gap.value * plates.width.value
        channels = max(2 * side.passes.value * _SLOWER * (side.usual_flow_area() or 0) / section for side in self.sides)
        start(plates.count, 3 + size * max(channels, area / plates.area_of_one()))

    def validate(self) -> None:
        super().validate()
        few, many = sorted(int(side.passes.value) for side in self.sides)
        if few != many and (few, many) not in UNEQUAL_PASSES:
            known = ", ".join(f"{first}/{second}" for first, second in UNEQUAL_PASSES)
            raise InputError(
                f"{self.key('hot.passes')} and {self.key('cold.passes')} make a {few}/{many} pack, whose effectiveness "
                f"is not known here. Give equal passes, or one of {known}, either way round."
            )

    def remedy_for_cross(self) -> str:
        return f"Make {self.key('hot.passes')} and {self.key('cold.passes')} equal, which is counterflow."

    def describe(self) -> str:
        return f"plate exchanger, {self.correlation.title()}'s correlation"
