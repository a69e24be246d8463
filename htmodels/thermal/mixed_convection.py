"""A surface in a stream so slow that buoyancy matters too."""

from collections.abc import Iterator

from htmodels.algebra import Scalar, magnitude, smooth_maximum
from htmodels.correlations import forced_convection, free_convection
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Derived, where
from htmodels.model.types import block
from htmodels.model.values import value
from htmodels.thermal import buoyant_flow, driven_flow
from htmodels.thermal.buoyant_flow import BuoyantFlow
from htmodels.thermal.driven_flow import DrivenFlow
from htmodels.thermal.film import Estimate, Film, dimension
from htmodels.thermal.local_values import boundary_choice
from htmodels.units import kinds

# For each shape: what it is to the stream, and the exponent for a stream across the buoyant flow.
_SHAPES = {
    "vertical_plate": ("flat_plate", 3),
    "horizontal_plate": ("flat_plate", 3.5),
    "vertical_cylinder": ("cylinder", 4),
    "horizontal_cylinder": ("cylinder", 4),
    "sphere": ("sphere", 4),
}
# The share of the sum of cubes below which their difference is not taken. It keeps the heat flow rising.
_LEAST_REMAINDER = 0.25
_is_plate = where("shape", "vertical_plate", "horizontal_plate")


@block
class MixedConvection(Film):
    """Free and forced convection on one face. `between` is the solid and then the approaching fluid."""

    shape = Choice("The shape", tuple(_SHAPES))
    direction = Choice("How the stream runs relative to the flow that buoyancy makes", ("aiding", "opposing", "across"))
    facing = Choice("Which way the wetted face looks", ("up", "down"), when=where("shape", "horizontal_plate"))
    boundary = boundary_choice()
    boundary_layer = Choice("As in forced convection", driven_flow.BOUNDARY_LAYERS, default="natural", when=_is_plate)
    free_correlation = Choice("The method for free convection", buoyant_flow.CORRELATIONS, optional=True)
    forced_correlation = Choice("The method for forced convection", driven_flow.CORRELATIONS, optional=True)
    velocity = driven_flow.stream_velocity()
    height = dimension("Height", "Height", where("shape", "vertical_plate", "vertical_cylinder"))
    length = dimension(
        "Length; of a plate, along the stream", "Length", where("shape", "horizontal_plate", "horizontal_cylinder")
    )
    width = dimension("Width", "Width", _is_plate)
    diameter = dimension(
        "Outer diameter",
        "Diameter",
        where("shape", "vertical_cylinder", "horizontal_cylinder", "sphere"),
        kinds.SHORT_LENGTH,
    )
    free_coefficient = Derived(kinds.COEFFICIENT, "Coefficient in still fluid", label="Free coefficient")
    forced_coefficient = Derived(kinds.COEFFICIENT, "Coefficient without buoyancy", label="Forced coefficient")
    grashof = Derived(kinds.NUMBER, "Grashof number, as in free convection")
    rayleigh = Derived(kinds.NUMBER, "Rayleigh number, as in free convection", label="Rayleigh number")
    reynolds = Derived(kinds.NUMBER, "Reynolds number, as in forced convection", label="Reynolds number")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        self._flows()
        if self.shape in ("horizontal_plate", "vertical_cylinder") and self.direction != "across":
            raise InputError(
                f'{self.key("direction")}: only a level stream is covered on a {self.shape}. Give "across".'
            )

    def needs(self) -> set[str]:
        return super().needs() | {"expansion_coefficient"}

    def property_temperatures(self, first: Scalar, second: Scalar) -> list[Scalar]:
        return self._flows()[1].property_temperatures(first, second)

    def surface(self) -> Scalar:
        return buoyant_flow.surface_of(self)

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        free, forced, conduction = self._parts_of_film(first, second)
        rising, driven = (magnitude(each.coefficient - conduction, 1e-9) for each in (free, forced))
        power = _SHAPES[self.shape][1] if self.direction == "across" else 3
        total = rising**power + driven**power
        if self.direction == "opposing":
            total *= smooth_maximum(magnitude((driven**3 - rising**3) / total, 0.01), _LEAST_REMAINDER, 0.02)
        coefficient = conduction + total ** (1 / power)
        groups = free.groups | {
            "nusselt": free.groups["nusselt"] * coefficient / free.coefficient,
            "reynolds": forced.groups["reynolds"],
            "free_coefficient": free.coefficient,
            "forced_coefficient": forced.coefficient,
        }
        # A part that adds about a hundredth or less cannot spoil the answer by being out of its range.
        uses = [use.only_if(rising - 0.3 * driven) for use in free.uses]
        return Estimate(coefficient, groups, uses + [use.only_if(driven - 0.3 * rising) for use in forced.uses])

    def check(self) -> Iterator[str]:
        yield from super().check()
        free, forced, conduction = self._parts_of_film(*self.between.values())
        rising, driven = (abs(value(each.coefficient - conduction)) for each in (free, forced))
        if rising > 0.3 * driven:
            yield from self._flows()[0].warnings()
        if self.direction != "opposing":
            return
        if 0.75 * driven < rising < driven / 0.75:
            yield "The stream and buoyancy nearly cancel. The flow separates, and the coefficient is only a rough one."
        if not (self.velocity.fixed or self.is_tied(self.velocity)) and self.coefficient.value < value(
            free.coefficient
        ):
            yield "An opposing stream first lowers the coefficient, so another velocity may give the same heat flow."

    def _flows(self) -> tuple[BuoyantFlow, DrivenFlow]:
        return BuoyantFlow(self, "free_correlation"), DrivenFlow(self, "forced_correlation", _SHAPES[self.shape][0])

    def _parts_of_film(self, first: Scalar, second: Scalar) -> tuple[Estimate, Estimate, Scalar]:
        """The free film, the forced film, and the conduction that both include and that must count only once."""
        buoyant, driven = self._flows()
        conduction = 0
        if self.shape == "sphere":
            at_film, in_stream = (self.state(each).conductivity for each in ((first + second) / 2, second))
            conduction = 2 * at_film / smooth_maximum(at_film / in_stream, 1, 1e-4) / self.diameter
        elif buoyant.method is free_convection.churchill_chu_cylinder and (
            driven.method is forced_convection.churchill_bernstein
        ):
            conduction = 0.3 * self.state((first + second) / 2).conductivity / self.diameter
        return buoyant.estimate(first, second), driven.estimate(first, second, self._run()), conduction

    def _run(self) -> Scalar:
        """The dimension that the stream runs along."""
        if self.shape == "vertical_plate":
            return self.width if self.direction == "across" else self.height
        return self.length if self.shape == "horizontal_plate" else self.diameter
