"""A surface in a still fluid."""

from collections.abc import Iterable, Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.model.declarations import Choice, Derived, Limits, Quantity, Role, where
from htmodels.model.types import block
from htmodels.thermal.buoyant_flow import CORRELATIONS, SHAPES, BuoyantFlow, surface_of
from htmodels.thermal.film import Estimate, Film, Use, dimension
from htmodels.thermal.local_values import FilmWithLocalValues
from htmodels.units import kinds


@block
class FreeConvection(FilmWithLocalValues):
    """One face of a solid in a large body of fluid that only buoyancy moves. The solid is the first of `between`."""

    shape = Choice("The shape", SHAPES)
    correlation = Choice("The method. Each shape has its own default", CORRELATIONS, optional=True)
    facing = Choice(
        "Which way the wetted face looks", ("up", "down"), when=where("shape", "horizontal_plate", "inclined_plate")
    )
    height = dimension("Height", "Height", where("shape", "vertical_plate", "vertical_cylinder", "short_cylinder"))
    length = dimension(
        "Length; of an inclined plate, up the slope",
        "Length",
        where("shape", "horizontal_plate", "inclined_plate", "horizontal_cylinder"),
    )
    width = dimension("Width", "Width", where("shape", "vertical_plate", "horizontal_plate", "inclined_plate"))
    diameter = dimension(
        "Outer diameter",
        "Diameter",
        where("shape", "vertical_cylinder", "horizontal_cylinder", "short_cylinder", "sphere"),
        kinds.SHORT_LENGTH,
    )
    path_length = dimension(
        "Distance that the fluid travels along the solid, from bottom to top", "Path", where("shape", "irregular")
    )
    angle = Quantity(
        kinds.ANGLE,
        "Tilt from the vertical",
        Limits(0, 90, strict=False),
        role=Role.GIVEN,
        label="Angle",
        when=where("shape", "inclined_plate"),
    )
    grashof = Derived(kinds.NUMBER, "Grashof number")
    rayleigh = Derived(kinds.NUMBER, "Rayleigh number", label="Rayleigh number")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        self._flow()

    def needs(self) -> set[str]:
        return super().needs() | {"expansion_coefficient"}

    def surface(self) -> Scalar:
        return surface_of(self)

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        return self._flow().estimate(first, second)

    def local_estimate(self, position: Scalar) -> Estimate:
        return self._flow().local_estimate(position)

    def uses(self) -> list[Use]:
        return Film.uses(self) if self._acts_as_level() else super().uses()

    def guess(self, size: float) -> None:
        if self.shape == "inclined_plate" and self.angle.value is None:
            # The coefficient can fall and then rise with the angle, so each try starts elsewhere.
            self.angle.set_value(90 * size / (1 + size))
        super().guess(size)

    def check(self) -> Iterator[str]:
        yield from super().check()
        yield from self._flow().warnings()
        if self.shape == "inclined_plate" and not (self.angle.fixed or self.is_tied(self.angle)):
            yield "The coefficient can fall and then rise with the angle, so another angle may give the same heat flow."
        if self._acts_as_level() and self.was_given("position"):
            yield "The plate acts as a horizontal one, so its local values mean nothing and are left out."

    def undefined(self) -> Iterable[VarData]:
        return (self.local_coefficient, self.local_nusselt, self.local_heat_flux) if self._acts_as_level() else ()

    def _flow(self) -> BuoyantFlow:
        return BuoyantFlow(self, "correlation")

    def _acts_as_level(self) -> bool:
        return self.shape == "inclined_plate" and not self._flow().runs_along()
