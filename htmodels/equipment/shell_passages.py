"""The way across a baffled bundle, and Kern's method for it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar, smooth_maximum, sqrt
from htmodels.correlations import bundle, kern
from htmodels.equipment.baffles import Baffles
from htmodels.equipment.geometry import Shell, Tubes
from htmodels.equipment.passages import Passage, velocity_head
from htmodels.model.values import value
from htmodels.thermal import condensing
from htmodels.thermal.condensing import Condensate
from htmodels.units import kinds, show


@dataclass
class BaffledShell(Passage):
    """Across the bundle from baffle to baffle. The two counts include the passes of an F or a J shell."""

    tubes: Tubes
    shell: Shell
    baffles: Baffles
    in_series: Scalar
    in_parallel: Scalar
    place = "shell"

    def draining_film(self, side: Any, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        tubes, unit = self.tubes, side.unit()
        if unit.orientation == "vertical":
            perimeter = math.pi * tubes.outer_diameter * tubes.count * unit.shells * unit.shells_in_parallel
            return condensing.vertical_film(condensate, condensed / perimeter)
        rows = smooth_maximum(2 / 3 * self.shell.bundle_diameter / tubes.pitch, 1, width=0.1)
        return condensing.horizontal_bank(condensate, difference, tubes.outer_diameter, rows, side.inundation)

    def sheared_film(
        self, side: Any, draining: Scalar, condensate: Condensate, saturated: Any, quality: Scalar, liquid: Any
    ) -> Scalar:
        return sqrt(draining**2 + condensing.shear_across_tubes(saturated, quality, liquid.coefficient) ** 2)

    def remarks(self, side: Any) -> Iterator[str]:
        if value(self.shell.spare_diameter / self.shell.inner_diameter) > 0.2:
            yield "The method assumes that tubes fill the shell. Much of the flow can bypass this bundle."


@dataclass
class KernShell(BaffledShell):
    """By Kern's method."""

    def flow_area(self) -> Scalar:
        shell, tubes = self.shell, self.tubes
        return self.in_parallel * kern.flow_area(
            shell.inner_diameter, self.baffles.spacing, tubes.pitch, tubes.outer_diameter
        )

    def diameter(self) -> Scalar:
        return kern.equivalent_diameter(
            bundle.cell_area(self.tubes.pitch, self.tubes.layout), self.tubes.outer_diameter
        )

    def nusselt(self, side: Any) -> Scalar:
        return kern.nusselt(side.reynolds, side.prandtl, side.viscosity_ratio)

    def pressure_drop(self, side: Any) -> Scalar:
        crossings = self.in_series * self.tubes.active_length / self.baffles.spacing
        friction = kern.friction_factor(side.reynolds, side.viscosity_ratio)
        heads = 8 * friction * self.shell.inner_diameter / self.diameter() * crossings
        side.define(side.pressure_drops.crossflow, heads * velocity_head(side))
        return side.pressure_drops.crossflow

    def remarks(self, side: Any) -> Iterator[str]:
        yield from super().remarks(side)
        yield from kern.nusselt.out_of_range(reynolds=side.reynolds.value)
        if abs(self.baffles.cut.value - kern.BAFFLE_CUT) > 0.01:
            yield (
                f"Kern's method holds for a baffle cut of {show(kern.BAFFLE_CUT, kinds.FRACTION)}, and takes no "
                f"account of this one of {show(self.baffles.cut.value, kinds.FRACTION)}."
            )
