"""What the convection blocks share: a coefficient from correlations, and the checks on their ranges."""

import inspect
import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, TypeAlias, TypeVar

from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar, magnitude, sqrt
from htmodels.correlations.registry import Correlation, Method
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Derived, Quantity, Role
from htmodels.model.values import evaluate, start, value
from htmodels.networks.bodies import Immersed
from htmodels.units import Kind, kinds, show

# A share of the density. Below it buoyancy is rounded off, so that its fractional powers have a slope at zero.
_SLIGHT_BUOYANCY = 1e-9
_USUAL_DIFFERENCE = 10.0

Groups: TypeAlias = dict[str, Scalar]
"""Dimensionless groups, by the names that correlations give to their arguments and ranges."""
Entry = TypeVar("Entry")


class State(NamedTuple):
    """The fluid's properties at one temperature."""

    density: Scalar
    specific_heat: Scalar
    viscosity: Scalar
    conductivity: Scalar

    @property
    def prandtl(self) -> Scalar:
        return self.viscosity * self.specific_heat / self.conductivity


class Use(NamedTuple):
    """A correlation at its groups. Its range matters only where all of `conditions` are above zero."""

    correlation: Correlation[...]
    groups: Groups
    conditions: tuple[Scalar, ...] = ()

    def nusselt(self) -> Scalar:
        return self.correlation(*(self.groups[name] for name in inspect.signature(self.correlation.formula).parameters))

    def only_if(self, condition: Scalar) -> "Use":
        return self._replace(conditions=(*self.conditions, condition))

    def governs(self) -> bool:
        return all(value(condition) > 0 for condition in self.conditions)

    def warnings(self) -> list[str]:
        values = {name: value(self.groups[name]) for name in self.correlation.ranges}
        return self.correlation.out_of_range(**values) if self.governs() else []


class Estimate(NamedTuple):
    """A coefficient, the groups to report with it, and the correlations that it rests on."""

    coefficient: Scalar
    groups: Groups
    uses: list[Use]


def dimension(description: str, label: str, when: Callable[[BlockData], bool], kind: Kind = kinds.LENGTH) -> Quantity:
    """A length that only some shapes have."""
    typical = 1.0 if kind is kinds.LENGTH else 0.05
    return Quantity(kind, description, role=Role.GIVEN, typical=typical, label=label, when=when)


class Film(Immersed):
    """A subclass states its surface, and estimates its coefficient from two temperatures."""

    area = Quantity(kinds.AREA, "Wetted surface, which may stand for one dimension", role=Role.EITHER, label="Area")
    coefficient = Quantity(kinds.COEFFICIENT, "Mean film coefficient", label="Coefficient")
    heat_flux = Quantity(kinds.SURFACE_FLUX, "Heat flow over area", ANY, role=Role.EITHER, label="Heat flux")
    film_temperature = Derived(kinds.TEMPERATURE, "Mean of the two temperatures", label="Film temperature")
    nusselt = Derived(kinds.NUMBER, "Mean Nusselt number", label="Nusselt number")
    prandtl = Derived(kinds.NUMBER, "Prandtl number", label="Prandtl number")

    is_film = True
    _governing: list[Method] | None = None

    def surface(self) -> Scalar:
        """The area from the dimensions, or None if they do not settle it."""
        raise NotImplementedError

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        """The film between these two temperatures."""
        raise NotImplementedError

    def driving_difference(self) -> Scalar:
        """What the coefficient is multiplied by to give the heat flux."""
        return self.difference

    def equations(self) -> None:
        first, second = self.between.values()
        estimate, self._governing = self.estimate(first, second), None
        if (surface := self.surface()) is not None:
            self.define(self.area, surface)
        self.define(self.film_temperature, (first + second) / 2)
        self.define(self.coefficient, estimate.coefficient)
        self.define(self.heat_flux, self.coefficient * self.driving_difference())
        self.define(self.heat_flow, self.heat_flux * self.area)
        for name, group in estimate.groups.items():
            self.define(self.component(name), group)

    def state(self, temperature: Scalar) -> State:
        return State(*(self.properties.of(name, temperature, self.pressure) for name in State._fields))

    def buoyancy(self, first: Scalar, second: Scalar) -> tuple[Scalar, Scalar]:
        """The acceleration of the fluid at the first end, and its direction: 1 upwards and -1 downwards."""
        lightness = self.properties.of("expansion_coefficient", (first + second) / 2, self.pressure) * (first - second)
        size = magnitude(lightness, _SLIGHT_BUOYANCY)
        return GRAVITY * size, lightness / size

    def pick(self, key: str, suited: Mapping[str, Entry], subject: str) -> Entry:
        """The entry that a choice names, or else the first."""
        word = getattr(self, key) or next(iter(suited))
        if word not in suited:
            raise InputError(f'{self.key(key)}: "{word}" does not suit {subject}. Give one of: {", ".join(suited)}.')
        return suited[word]

    def uses(self) -> list[Use]:
        """Every correlation that the answer rests on."""
        return self.estimate(*self.between.values()).uses

    def methods(self) -> list[Method]:
        # The equations hold the correlations of every regime, of which an answer lies in one.
        return super().methods() if self._governing is None else self._governing

    def guess(self, size: float) -> None:
        given_coefficient = self.coefficient.value
        super().guess(size)
        if self.surface() is None:
            start(self.area, size)
        first, second = (end.value for end in self.between.values())
        # Equal starting temperatures would leave a film without buoyancy, and so an insulator.
        if given_coefficient is None and abs(first - second) < 1:
            self.coefficient.set_value(evaluate(self.estimate(second + _USUAL_DIFFERENCE, second).coefficient))

    def check(self) -> Iterator[str]:
        yield from super().check()
        uses = self.uses()
        self._governing = [use.correlation.method for use in uses if use.governs()]
        yield from dict.fromkeys(warning for use in uses for warning in use.warnings())
        yield from self._beyond_slow_dense_flow()
        if "expansion_coefficient" in self.needs() and self._is_near_greatest_density():
            yield (
                f"The expansion coefficient of {self.substance.name} vanishes or changes greatly across the film, as "
                "it does at water's density maximum near 4 degC. The correlations do not hold there, the heat flow "
                "may be far off, and other temperatures may give the same one."
            )

    def describe(self) -> str:
        kind = "".join(f" {letter.lower()}" if letter.isupper() else letter for letter in type(self).__name__)
        return f"{kind.strip()}, {self.shape.replace('_', ' ')}"

    def _beyond_slow_dense_flow(self) -> Iterator[str]:
        """The correlations are for a continuum that is neither compressed nor heated by its own speed."""
        temperature, pressure = value(self.film_temperature), self.pressure.value
        state = State(*map(value, self.state(temperature)))
        is_gas = self.substance.side_of_saturation(temperature, pressure) == "gas"
        thickness = state.conductivity / self.coefficient.value
        free_path = state.viscosity * sqrt(math.pi / (2 * state.density * pressure))
        if is_gas and free_path > 0.02 * thickness:
            yield (
                f"The gas is rarefied: its mean free path of {show(free_path, kinds.SHORT_LENGTH)} is not small beside "
                "the film. The true heat flow is lower, and in a high vacuum far lower."
            )
        if self.component("velocity") is None:
            return
        velocity = self.velocity.value
        warming = velocity**2 / (2 * state.specific_heat)
        if (is_gas and velocity > 0.3 * sqrt(1.4 * pressure / state.density)) or warming > max(
            1, abs(value(self.difference)) / 10
        ):
            yield (
                f"At {show(velocity, kinds.VELOCITY)}, compression and friction warm the fluid at the surface by about "
                f"{show(warming, kinds.TEMPERATURE_DIFFERENCE)}, which is left out. Give the recovery temperature "
                "as the second end."
            )

    def _is_near_greatest_density(self) -> bool:
        """Judged from the slope at the film temperature, since the fluid's fit need not reach the two ends."""
        colder, middle, warmer = (
            value(self.properties.of("expansion_coefficient", self.film_temperature + step, self.pressure))
            for step in (-0.5, 0, 0.5)
        )
        return (warmer - colder) * (abs(value(self.difference)) / 2 + 1) > 0.7 * abs(middle)
