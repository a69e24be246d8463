"""A gasketed plate exchanger, from its geometry."""

from collections.abc import Iterator
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.correlations.plates import plate_passes
from htmodels.correlations.registry import SLOTS
from htmodels.equipment.plate import guess, rules
from htmodels.equipment.plate.geometry import Plates, PlateSide
from htmodels.equipment.plate.passes import PlatePasses
from htmodels.exchange.arrangement import Arrangement
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern
from htmodels.exchange.channel import Channel
from htmodels.exchange.keys import HOT_TO_COLD_DUTY
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import flat_wall
from htmodels.model.declarations import Choice
from htmodels.model.tables import Table
from htmodels.model.types import block


@block
class PlateExchanger(TwoStreamUnit):
    """A pack of chevron plates. Its area is the pressed surface of all plates but the two at the ends."""

    duty = HOT_TO_COLD_DUTY
    correlation = Choice("The method for the films and the friction", ("kumar", "martin"), "kumar")
    hot = Table(PlateSide, "The stream that gives heat")
    cold = Table(PlateSide, "The stream that takes it")
    plates = Table(Plates, "The plates")

    def equations(self) -> None:
        plates, hot, cold = self.plates, self.hot, self.cold
        exchange_heat(
            self,
            area=(plates.count - 2) * plates.area_of_one,
            first=(hot, self._channels(hot)),
            second=(cold, self._channels(cold)),
            wall=flat_wall(plates.thickness, plates.conductivity),
            arrangement=Arrangement(
                partial(plate_passes, first_passes=hot.passes, second_passes=cold.passes),
                is_pure=hot.passes == cold.passes,
                remedy=f"Make {self.key('hot.passes')} and {self.key('cold.passes')} equal, which is counterflow.",
            ),
        )
        for side in (side for side in (hot, cold) if side.computes_flow):
            self.define(side.pressure_drops.channels, side.computed_drop - side.pressure_drops.ports)

    def _channels(self, side: PlateSide) -> Channel:
        """One side's channels, pass after pass. To a condensate they are upright ducts."""
        plates = self.plates
        self.define(side.channels_per_pass, (plates.count - 1) / (2 * side.passes))
        return Channel(
            side.channels_per_pass * plates.gap * plates.width,
            plates.hydraulic_diameter,
            plates.length,
            runs=side.passes,
            is_upright=True,
            connection_losses=side.port_losses(plates.port_diameter),
            dimensions={name: plates.component(name) for name in ("chevron_angle", "enlargement", "gap", "width")},
            film=SLOTS["plate_nusselt"][self.correlation],
            friction=SLOTS["plate_friction"][self.correlation],
        )

    def patterns(self) -> list[Pattern]:
        return [PlatePasses(*(int(side.passes.value) for side in self.sides))]

    def extent(self) -> VarData:
        return self.plates.length

    def guess(self, size: float) -> None:
        guess.guess(self, size)

    def validate(self) -> None:
        super().validate()
        rules.validate(self)

    def check(self) -> Iterator[str]:
        yield from rules.check(self)
        yield from super().check()

    def describe(self) -> str:
        return f"plate exchanger, {self.correlation.title()}'s correlation"
