"""A lamella exchanger: flat tubes in a close shell without baffles."""

import math
from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar, sqrt
from htmodels.equipment.ducts import ENTRY_AND_EXIT_HEADS, Duct, Ducted, DuctSide, dimension, slot
from htmodels.equipment.walled import EitherWay, resistances_between
from htmodels.model.declarations import Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds

_LEAST_WIDTH_IN_GAPS = 5


class Lamellas(Part):
    count = Quantity(kinds.NUMBER, "Lamellas in the shell", role=Role.GIVEN, whole=True, typical=20, label="Lamellas")
    length = Quantity(kinds.LENGTH, "Length of a lamella", role=Role.GIVEN, typical=4.0, label="Lamella length")
    width = dimension("Mean width of a lamella", 0.2, "Lamella width")
    gap = dimension("Clear gap inside a lamella", 0.005, "Gap")
    spacing = dimension("Clear gap between neighbours", 0.005, "Spacing")
    wall_thickness = dimension("Thickness of a lamella's wall", 0.0015)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal", role=Role.GIVEN, typical=16.0)

    def check(self) -> Iterator[str]:
        if self.width.value < _LEAST_WIDTH_IN_GAPS * max(self.gap.value, self.spacing.value):
            yield f"The width is under {_LEAST_WIDTH_IN_GAPS} gaps, so the edges, which the area leaves out, matter."


class FlatChannels(Duct):
    """Upright channels that run the length of the shell once."""

    def return_heads(self, side: Any) -> Scalar:
        return ENTRY_AND_EXIT_HEADS

    def is_upright(self, side: Any) -> bool:
        return True


class Lamella(Ducted, EitherWay):
    """One pass on each side, along the lamellas. Either stream may be the hot one."""

    arrangement = Choice("How the streams run", ("counter", "parallel"), "counter")
    shell_side = Table(DuctSide, "The stream between the lamellas")
    lamella_side = Table(DuctSide, "The stream inside the lamellas")
    lamellas = Table(Lamellas, "The bundle")
    bundle_diameter = Derived(kinds.SHORT_LENGTH, "Of a circle with the bundle's section", label="Bundle diameter")
    resistances = resistances_between("shell", "lamella")

    highest_pressure = 35e5
    highest_temperature = 773.15
    highest_liquid_velocity = 4.0

    @property
    def is_cocurrent(self) -> bool:
        return bool(self.arrangement == "parallel")

    def surface(self) -> Scalar:
        return 2 * self.lamellas.count * self.lamellas.width * self.lamellas.length

    def wall_resistance(self) -> Scalar:
        return self.lamellas.wall_thickness / self.lamellas.conductivity

    def equations(self) -> None:
        super().equations()
        bundle = self.lamellas
        pitch = bundle.gap + bundle.spacing + 2 * bundle.wall_thickness
        self.define(self.bundle_diameter, sqrt(4 / math.pi * bundle.count * bundle.width * pitch))

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        bundle = self.lamellas
        gap = bundle.gap if side is self.lamella_side else bundle.spacing
        diameter, shape = slot(gap, bundle.width)
        section = bundle.count * gap * bundle.width
        side.flow_through(FlatChannels(heating, section, diameter, bundle.length, 1, shape), heat_flux)

    def extent(self) -> Any:
        return self.lamellas.length

    def remedy_for_cross(self) -> str:
        return f'Set {self.key("arrangement")} = "counter".' if self.is_cocurrent else ""

    def describe(self) -> str:
        return f"lamella, {self.arrangement} flow"
