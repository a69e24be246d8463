"""A spiral-plate exchanger, by Minton's method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, sqrt
from htmodels.correlations import channels, tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.exchange.arrangement import COUNTERFLOW
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.channel import Channel
from htmodels.exchange.ducts import Construction, Duct, DuctSide, dimension, slot
from htmodels.exchange.keys import HOT_TO_COLD_DUTY
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import flat_wall
from htmodels.model.declarations import Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import value
from htmodels.thermal.condensing import Condensate, vertical_film
from htmodels.units import ATMOSPHERE, kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_USUAL_SIZES = {
    "hot.spacing": (0.0047, 0.0255),
    "cold.spacing": (0.0047, 0.0255),
    "plates.width": (0.1, 2.0),
    "outer_diameter": (0.2, 2.5),
}
_FEWEST_TURNS, _MOST_UNITS_PER_TURN = 3, 0.25


class SpiralPlates(Part):
    length = Quantity(
        kinds.LENGTH, "Active length of each of the two plates", role=Role.GIVEN, typical=15.0, label="Plate length"
    )
    width = dimension("Width of a plate, along the axis", 0.6, "Plate width")
    thickness = dimension("Thickness of a plate", 0.003)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal", role=Role.GIVEN, typical=16.0)


class SpiralSide(DuctSide):
    """The stream in one of the two channels."""

    correlation = MethodKey(f"The method for the film. {FILM_METHOD}", ("minton", "none"), "minton")
    spacing = dimension("Clear gap between the plates", 0.01, "Spacing")


@dataclass(frozen=True, eq=False)
class SpiralChannel(Duct):
    """A studded channel wound round an upright axis. Its `curvature` is its diameter over the spiral's mean one."""

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        if not self.has_film("minton"):
            return film(flow)
        return tubes.across_transition(
            flow.reynolds,
            lambda reynolds: self.laminar_nusselt(flow, reynolds),
            lambda reynolds: film(flow.changed(reynolds=reynolds)),
            channels.spiral_turbulent_from(flow.curvature),
        )

    def friction_factor(self, flow: Flow) -> Scalar:
        if self.friction:
            return self.friction(flow)
        creeping = self.laminar_factor(flow, flow.reynolds) / self.diameter
        return channels.minton_heads(flow.reynolds, flow.viscosity_ratio, flow.gap, creeping) * self.diameter

    def draining_film(self, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        # It drains across the width of both walls.
        return vertical_film(condensate, condensed / (2 * self.length))

    def remarks(self, flow: Flow) -> Iterator[str]:
        yield from super().remarks(flow)
        reynolds, turbulent = value(flow.reynolds), channels.spiral_turbulent_from(value(flow.curvature))
        if self.has_film("minton") and 100 < reynolds < turbulent:
            yield (
                f"The Reynolds number of {rounded(reynolds)} is below the {rounded(turbulent)} of turbulent flow in "
                "this spiral. The film takes little credit for studs and curvature there, and may be far too low."
            )


@block
class Spiral(TwoStreamUnit):
    """Two plates wound into two channels, with both streams in spiral flow against each other."""

    duty = HOT_TO_COLD_DUTY
    hot = Table(SpiralSide, "The stream that gives heat")
    cold = Table(SpiralSide, "The stream that takes heat")
    plates = Table(SpiralPlates, "The two plates")
    core_diameter = Quantity(_SHORT, "Diameter of the open centre", default=0.2, role=Role.OPTIONAL)
    outer_diameter = Derived(_SHORT, "Diameter of the wound plates", label="Outer diameter")
    turns = Derived(kinds.NUMBER, "Turns of each channel", label="Turns")

    construction = Construction(pressure=ATMOSPHERE + 10.35e5, temperature=673.15, liquid_velocity=4.0)

    def equations(self) -> None:
        pitch = self.hot.spacing + self.cold.spacing + 2 * self.plates.thickness
        self.define(self.outer_diameter, sqrt(self.core_diameter**2 + 4 / math.pi * pitch * self.plates.length))
        self.define(self.turns, (self.outer_diameter - self.core_diameter) / (2 * pitch))
        exchange_heat(
            self,
            area=2 * self.plates.length * self.plates.width,
            first=(self.hot, self._channel(self.hot.spacing)),
            second=(self.cold, self._channel(self.cold.spacing)),
            wall=flat_wall(self.plates.thickness, self.plates.conductivity),
            arrangement=COUNTERFLOW,
        )

    def _channel(self, gap: Scalar) -> Channel:
        diameter, shape = slot(gap, self.plates.width)
        return SpiralChannel(
            gap * self.plates.width,
            diameter,
            self.plates.length,
            shape,
            velocity_heads=channels.SPIRAL_END_HEADS,
            dimensions={"gap": gap, "curvature": 2 * diameter / (self.core_diameter + self.outer_diameter)},
            friction=None,
        )

    def extent(self) -> VarData:
        return self.plates.length

    def check(self) -> Iterator[str]:
        yield from super().check()
        yield from self.construction.remarks(self.sides)
        for path, (least, most) in _USUAL_SIZES.items():
            if not least <= (size := value(self.find_component(path))) <= most:
                usual = f"{show(least, _SHORT)} to {show(most, _SHORT)}"
                yield f"{self.key(path)} is {show(size, _SHORT)}; {usual} is usual."
        turns = value(self.turns)
        flowing = not self.zoning and all(side.inlet.flow.value > 0 for side in self.sides)
        units = math.prod(map(value, self.transfer_units())) ** 0.5 if flowing else 0
        if turns < max(_FEWEST_TURNS, units / _MOST_UNITS_PER_TURN):
            yield (
                f"With only {rounded(turns)} turns for this duty the spiral falls short of the counterflow that is "
                "assumed, so it transfers less. Take longer and narrower plates."
            )

    def describe(self) -> str:
        return "spiral plate, Minton's method"
