"""A lamella exchanger: flat tubes in a close shell without baffles."""

import math
from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, sqrt
from htmodels.exchange.arrangement import pure_flow
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.channel import Channel
from htmodels.exchange.ducts import ENTRY_AND_EXIT_HEADS, Construction, Duct, DuctSide, dimension, slot
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import flat_wall
from htmodels.model.declarations import Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.types import block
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


@block
class Lamella(TwoStreamUnit):
    """One pass on each side, along the lamellas. Either stream may be the hot one."""

    arrangement = Choice("How the streams run", ("counter", "parallel"), "counter")
    shell_side = Table(DuctSide, "The stream between the lamellas")
    lamella_side = Table(DuctSide, "The stream inside the lamellas")
    lamellas = Table(Lamellas, "The bundle")
    bundle_diameter = Derived(kinds.SHORT_LENGTH, "Of a circle with the bundle's section", label="Bundle diameter")

    construction = Construction(pressure=35e5, temperature=773.15, liquid_velocity=4.0)

    def equations(self) -> None:
        bundle = self.lamellas
        exchange_heat(
            self,
            area=2 * bundle.count * bundle.width * bundle.length,
            first=(self.shell_side, self._channels(bundle.spacing)),
            second=(self.lamella_side, self._channels(bundle.gap)),
            wall=flat_wall(bundle.wall_thickness, bundle.conductivity),
            arrangement=pure_flow(self.arrangement, self.key("arrangement")),
        )
        pitch = bundle.gap + bundle.spacing + 2 * bundle.wall_thickness
        self.define(self.bundle_diameter, sqrt(4 / math.pi * bundle.count * bundle.width * pitch))

    def _channels(self, gap: Scalar) -> Channel:
        """Flat upright channels that run the length of the shell once."""
        bundle = self.lamellas
        (diameter, shape), section = slot(gap, bundle.width), bundle.count * gap * bundle.width
        return Duct(section, diameter, bundle.length, shape, velocity_heads=ENTRY_AND_EXIT_HEADS, is_upright=True)

    def patterns(self) -> list[Pattern]:
        return [PureFlow(self.arrangement == "parallel")]

    def extent(self) -> VarData:
        return self.lamellas.length

    def check(self) -> Iterator[str]:
        yield from super().check()
        yield from self.construction.remarks(self.sides)

    def describe(self) -> str:
        return f"lamella, {self.arrangement} flow"
