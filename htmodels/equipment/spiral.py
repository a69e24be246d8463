"""A spiral-plate exchanger, by Minton's method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar, sqrt
from htmodels.correlations import channels, tubes
from htmodels.equipment.ducts import METHOD, Duct, Ducted, DuctSide, dimension, slot
from htmodels.equipment.passages import velocity_head
from htmodels.equipment.walled import resistances_between
from htmodels.model.declarations import Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import value
from htmodels.thermal import condensing
from htmodels.thermal.condensing import Condensate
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

    correlation = Choice(METHOD, ("minton", "none"), "minton")
    spacing = dimension("Clear gap between the plates", 0.01, "Spacing")


@dataclass
class SpiralChannel(Duct):
    """A studded channel wound round an upright axis. `curvature` is its hydraulic diameter over the mean diameter."""

    spacing: Scalar
    curvature: Scalar

    def nusselt(self, side: Any) -> Scalar:
        return tubes.across_transition(
            side.reynolds,
            lambda reynolds: self.laminar(side, reynolds),
            lambda reynolds: channels.minton(reynolds, side.prandtl, self.curvature),
            channels.spiral_turbulent_from(self.curvature),
        )

    def friction(self, side: Any) -> Scalar:
        creeping = self.laminar_factor(side, side.reynolds) / self.diameter()
        heads = channels.minton_heads(side.reynolds, side.viscosity_ratio, self.spacing, creeping)
        return heads * self.length() * velocity_head(side)

    def return_heads(self, side: Any) -> Scalar:
        return channels.SPIRAL_END_HEADS

    def draining_film(self, side: Any, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        # It drains across the width of both walls.
        return condensing.vertical_film(condensate, condensed / (2 * self.length()))

    def remarks(self, side: Any) -> Iterator[str]:
        reynolds, curvature = side.reynolds.value, value(self.curvature)
        yield from channels.minton.out_of_range(reynolds=reynolds, prandtl=side.prandtl.value, curvature=curvature)
        if 100 < reynolds < (turbulent := channels.spiral_turbulent_from(curvature)):
            yield (
                f"The Reynolds number of {rounded(reynolds)} is below the {rounded(turbulent)} of turbulent flow in "
                "this spiral. The film takes little credit for studs and curvature there, and may be far too low."
            )


class Spiral(Ducted):
    """Two plates wound into two channels, with both streams in spiral flow against each other."""

    hot = Table(SpiralSide, "The stream that gives heat")
    cold = Table(SpiralSide, "The stream that takes heat")
    plates = Table(SpiralPlates, "The two plates")
    core_diameter = Quantity(_SHORT, "Diameter of the open centre", default=0.2, role=Role.OPTIONAL)
    outer_diameter = Derived(_SHORT, "Diameter of the wound plates", label="Outer diameter")
    turns = Derived(kinds.NUMBER, "Turns of each channel", label="Turns")
    resistances = resistances_between("hot", "cold")

    highest_pressure = ATMOSPHERE + 10.35e5
    highest_temperature = 673.15
    highest_liquid_velocity = 4.0

    def surface(self) -> Scalar:
        return 2 * self.plates.length * self.plates.width

    def wall_resistance(self) -> Scalar:
        return self.plates.thickness / self.plates.conductivity

    def equations(self) -> None:
        pitch = self.hot.spacing + self.cold.spacing + 2 * self.plates.thickness
        self.define(self.outer_diameter, sqrt(self.core_diameter**2 + 4 / math.pi * pitch * self.plates.length))
        self.define(self.turns, (self.outer_diameter - self.core_diameter) / (2 * pitch))
        super().equations()

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        diameter, shape = slot(side.spacing, self.plates.width)
        section, curvature = side.spacing * self.plates.width, 2 * diameter / (self.core_diameter + self.outer_diameter)
        channel = SpiralChannel(heating, section, diameter, self.plates.length, 1, shape, side.spacing, curvature)
        side.flow_through(channel, heat_flux)

    def extent(self) -> Any:
        return self.plates.length

    def check(self) -> Iterator[str]:
        yield from super().check()
        for path, (least, most) in _USUAL_SIZES.items():
            if not least <= (size := value(self.find_component(path))) <= most:
                usual = f"{show(least, _SHORT)} to {show(most, _SHORT)}"
                yield f"{self.key(path)} is {show(size, _SHORT)}; {usual} is usual."
        turns = value(self.turns)
        flowing = not self.is_zoned and all(side.inlet.flow.value > 0 for side in self.sides)
        units = math.prod(map(value, self.transfer_units())) ** 0.5 if flowing else 0
        if turns < max(_FEWEST_TURNS, units / _MOST_UNITS_PER_TURN):
            yield (
                f"With only {rounded(turns)} turns for this duty the spiral falls short of the counterflow that is "
                "assumed, so it transfers less. Take longer and narrower plates."
            )

    def describe(self) -> str:
        return "spiral plate, Minton's method"
