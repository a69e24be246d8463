"""A closed layer of fluid between two surfaces."""

import math
from collections.abc import Iterator

from htmodels.algebra import Scalar, log, maximum
from htmodels.correlations import gaps
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Derived, Quantity, Role, where
from htmodels.model.types import block
from htmodels.model.values import given, start, value
from htmodels.thermal.film import Estimate, Film, Groups, Use, dimension
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_is_plane = where("shape", "plane")
_is_curved = where("shape", "cylinder", "sphere")
# Below this Rayleigh number an upright layer of any fluid and height only conducts.
_STILL = 1000.0
# Below this one, conduction passes more heat than convection does in any wider gap.
_FAR_FROM_MOVING = 100.0


def _has_length(gap: "Gap") -> bool:
    """in a horizontal layer and between cylinders."""
    return bool(gap.orientation == "horizontal" or gap.shape == "cylinder")


@block
class Gap(Film):
    """Conduction and free convection across a closed gap, without radiation. The lower or inner surface is first."""

    shape = Choice(
        "Parallel plates, or concentric horizontal cylinders or spheres",
        ("plane", "cylinder", "sphere"),
        default="plane",
    )
    orientation = Choice("How the plates lie", ("vertical", "horizontal"), when=_is_plane)
    area = Quantity(kinds.AREA, "Of the first surface. It may stand for one dimension", role=Role.EITHER, label="Area")
    coefficient = Quantity(kinds.COEFFICIENT, "Heat flux over the difference between the surfaces", label="Coefficient")
    spacing = Quantity(_SHORT, "Distance between the surfaces", role=Role.GIVEN, typical=0.01, label="Spacing")
    height = dimension("Height", "Height", where("orientation", "vertical"))
    length = dimension("Length", "Length", _has_length)
    width = dimension("Width", "Width", _is_plane)
    inner_diameter = dimension("Diameter of the inner surface", "Inner diameter", _is_curved, _SHORT)
    outer_diameter = Quantity(_SHORT, "Diameter of the outer surface, which may stand for the spacing", when=_is_curved)
    outer_area = Derived(kinds.AREA, "Of the second surface", when=_is_curved)
    nusselt = Derived(kinds.NUMBER, "Effective conductivity over the fluid's own", label="Nusselt number")
    effective_conductivity = Derived(
        kinds.CONDUCTIVITY, "Of a solid that would pass the same heat", label="Effective conductivity"
    )
    grashof = Derived(kinds.NUMBER, "Grashof number, on the spacing")
    rayleigh = Derived(kinds.NUMBER, "Rayleigh number, on the spacing", label="Rayleigh number")

    is_film = False

    def needs(self) -> set[str]:
        return super().needs() | {"expansion_coefficient"}

    def bulk_temperature_of(self, first: Scalar, second: Scalar) -> Scalar:
        return (first + second) / 2

    def surface(self) -> Scalar:
        if _is_plane(self):
            return self.width * (self.height if self.orientation == "vertical" else self.length)
        return self._curved_area(self.inner_diameter)

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        state, (acceleration, direction) = self.state((first + second) / 2), self.buoyancy(first, second)
        grashof = acceleration * self.spacing**3 * (state.density / state.viscosity) ** 2
        groups = {"prandtl": state.prandtl, "grashof": grashof, "rayleigh": grashof * state.prandtl}
        use = self._use(groups, direction)
        nusselt = use.nusselt()
        effective = nusselt * state.conductivity
        reported = groups | {"nusselt": nusselt, "effective_conductivity": effective}
        return Estimate(effective / self._equivalent_thickness(), reported, [use])

    def equations(self) -> None:
        super().equations()
        if _is_curved(self):
            self.define(self.outer_diameter, self.inner_diameter + 2 * self.spacing)
            self.define(self.outer_area, self._curved_area(self.outer_diameter))

    def guess(self, size: float) -> None:
        if _is_curved(self) and (outer := self.outer_diameter.value):
            start(self.inner_diameter, outer - 2 * (self.spacing.value or outer / 4))
            start(self.spacing, (outer - self.inner_diameter.value) / 2)
        super().guess(size)

    def validate(self) -> None:
        super().validate()
        if _is_curved(self) and (outer := given(self.outer_diameter)):
            least = given(self.inner_diameter) or 2 * (given(self.spacing) or 0)
            if outer <= least:
                raise InputError(
                    f"{self.key('outer_diameter')} is {show(outer, _SHORT)}; it must be above {show(least, _SHORT)} "
                    "to leave room for the gap and the inner surface."
                )

    def check(self) -> Iterator[str]:
        yield from super().check()
        sizes = [self.spacing, self.outer_diameter] if _is_curved(self) else [self.spacing]
        if value(self.rayleigh) > _FAR_FROM_MOVING and not any(size.fixed or self.is_tied(size) for size in sizes):
            yield (
                "Once the fluid circulates, a wider gap helps little, so another spacing may give the same heat flow."
            )

    def _use(self, groups: Groups, direction: Scalar) -> Use:
        rayleigh = groups["rayleigh"]
        if self.orientation == "vertical":
            return Use(
                gaps.jakob, groups | {"height_to_spacing_ratio": self.height / self.spacing}, (rayleigh - _STILL,)
            )
        if self.orientation == "horizontal":
            narrowest, rising = -maximum(-self.length, -self.width), direction * rayleigh
            layer = {"rising_rayleigh": rising, "width_to_spacing_ratio": narrowest / self.spacing}
            return Use(gaps.hollands, groups | layer, (rising - _STILL,))
        ratio = 1 + 2 * self.spacing / self.inner_diameter
        if self.shape == "cylinder":
            method, modified = gaps.concentric_cylinders, gaps.rayleigh_of_cylinders(rayleigh, ratio)
        else:
            method, modified = gaps.concentric_spheres, gaps.rayleigh_of_spheres(rayleigh, ratio)
        return Use(method, groups | {"modified_rayleigh": modified}, (modified - 1,))

    def _curved_area(self, diameter: Scalar) -> Scalar:
        return math.pi * diameter * (self.length if self.shape == "cylinder" else diameter)

    def _equivalent_thickness(self) -> Scalar:
        """That of a plane layer with the first surface's area and the same resistance to conduction."""
        if _is_plane(self):
            return self.spacing
        ratio = 1 + 2 * self.spacing / self.inner_diameter
        return self.inner_diameter / 2 * log(ratio) if self.shape == "cylinder" else self.spacing / ratio
