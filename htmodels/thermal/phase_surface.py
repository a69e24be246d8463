"""What surfaces share that a saturated fluid boils or condenses on."""

import math
from collections.abc import Callable, Iterator
from typing import ClassVar

from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, maximum
from htmodels.correlations.boiling import mixture_factor
from htmodels.correlations.boiling_curve import SLIGHT_EXCESS
from htmodels.errors import InputError
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, POSITIVE, Derived, Limits, Quantity, Role, where
from htmodels.model.values import evaluate, given, start, value
from htmodels.networks.nodes import OnNode
from htmodels.resources import table
from htmodels.thermal import boiling
from htmodels.thermal.pool import InPool
from htmodels.units import kinds, show

USUAL_STEP = 8.0
NEAR_CRITICAL_FLUX = 0.7
_SURFACE_CONSTANTS = {row["surface"]: float(row["constant"]) for row in table("boiling_surfaces")}


class Surface(OnNode):
    """The face of the solid."""

    temperature = Quantity(kinds.TEMPERATURE, "Temperature of the face", role=Role.EITHER, label="Surface temperature")

    @property
    def heat_flow(self) -> Scalar:
        """What it draws from its node."""
        return self.unit().direction * self.unit().heat_flow

    def expected_temperature(self) -> float | None:
        node = self.contacts[0].node if self.contacts else None
        return self.temperature.value or getattr(node, "expected", None)


def tube_count(when: Callable[[BlockData], bool] | None = None) -> Quantity:
    limits = Limits(1, strict=False)
    return Quantity(
        kinds.NUMBER, "Number of tubes", limits, default=1, typical=10, whole=True, role=Role.OPTIONAL, when=when
    )


class PhaseSurface(InPool):
    """A subclass declares its `surface` last, and states its `coefficient` and its `area`."""

    area = Quantity(kinds.AREA, "Wetted surface, which may stand for one dimension", role=Role.EITHER, label="Area")
    coefficient = Quantity(kinds.COEFFICIENT, "Mean film coefficient", label="Coefficient")
    heat_flux = Quantity(kinds.HEAT_FLUX, "Heat flow over area", ANY, role=Role.EITHER, safe=1, label="Heat flux")
    heat_flow = Quantity(
        kinds.HEAT_FLOW,
        "Heat flow: into a boiling fluid, and out of a condensing one",
        ANY,
        role=Role.EITHER,
        safe=1,
        label="Heat flow",
    )

    direction: ClassVar[int]
    """1 if heat normally flows from the surface to the fluid, and else -1."""

    @property
    def step(self) -> VarData:
        """The variable for the difference of temperature, positive in the normal direction."""
        raise NotImplementedError

    def exchange(self, saturated: Saturated, coefficient: Scalar) -> None:
        """State the equations between the temperatures, the coefficient and the heat flow."""
        self.define(self.saturation_temperature, self.saturation_line(saturated))
        self.define(self.step, self.direction * (self.surface.temperature - self.saturation_temperature))
        self.define(self.coefficient, coefficient)
        self.define(self.heat_flux, self.coefficient * self.step)
        self.define(self.heat_flow, self.heat_flux * self.area)

    def tube_area(self) -> Scalar:
        return math.pi * self.diameter * self.length * self.count

    def given_temperatures(self) -> list[float]:
        pressure = given(self.pressure)
        is_saturated = pressure and not self.unsaturated(pressure)
        return super().given_temperatures() + ([self.boiling_point(pressure)] if pressure and is_saturated else [])

    def likely_saturation(self) -> float | None:
        wall = self.surface.expected_temperature()
        return wall - self.direction * float(given(self.step) or USUAL_STEP) if wall else None

    def has_implicit_pressure(self) -> bool:
        others = (self.pressure, self.saturation_temperature, self.surface.temperature)
        return bool(self.step.fixed) and not any(each.fixed or each.parent_block().is_tied(each) for each in others)

    def validate(self) -> None:
        super().validate()
        if self.saturation_temperature.fixed and not self.fluid.depends_on_pressure:
            raise InputError(
                f"{self.key('saturation_temperature')} is that of {self.fluid.name} under [fluids]. Leave it out here."
            )

    def start_temperatures(self, step: float) -> None:
        """Start the surface this far from saturation, unless more is known."""
        wall = self.surface.temperature
        if wall.value:
            step = self.direction * (wall.value - self.saturation_temperature.value)
        start(self.step, step)
        start(wall, self.saturation_temperature.value + self.direction * self.step.value)

    def start_sizes(self, size: float) -> None:
        self.follow_definitions()
        for declared, variable in self.variables():
            start(variable, declared.typical and declared.typical * (size if declared.limits == POSITIVE else 1))
        self.follow_definitions()

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.has_implicit_pressure():
            yield "The pressure follows only from the fluid's properties, so it is rough, and another may do as well."

    def describe(self) -> str:
        return "".join(f" {letter.lower()}" if letter.isupper() else letter for letter in type(self).__name__).strip()


def _by_rohsenow(unit: "BoilingSurface") -> bool:
    """where nucleate boiling is by Rohsenow's correlation."""
    return bool(unit.nucleate_method() == "rohsenow")


is_simplified = where("correlation", "simplified_water")


class BoilingSurface(PhaseSurface):
    """A surface on which bubbles form."""

    excess_temperature = Quantity(
        kinds.TEMPERATURE_DIFFERENCE, "The surface above saturation", ANY, role=Role.EITHER, label="Excess temperature"
    )
    vapour_flow = Quantity(
        kinds.MASS_FLOW, "Vapour raised from saturated liquid", ANY, role=Role.EITHER, safe=1, label="Vapour raised"
    )
    surface_constant = Quantity(
        kinds.NUMBER,
        'Rohsenow\'s constant for the liquid and the surface, or a name such as "water on brass"',
        default=0.013,
        typical=0.013,
        names=_SURFACE_CONSTANTS,
        role=Role.OPTIONAL,
        when=_by_rohsenow,
    )
    prandtl_exponent = Quantity(
        kinds.NUMBER,
        "Rohsenow's exponent. For CoolProp's water the default is 1",
        default=1.7,
        typical=1.3,
        role=Role.OPTIONAL,
        when=_by_rohsenow,
    )
    critical_heat_flux = Derived(kinds.HEAT_FLUX, "Zuber's greatest flux of a pool", label="Critical heat flux")
    critical_flux_ratio = Derived(kinds.FRACTION, "Heat flux over the critical heat flux", ANY)

    direction = 1

    @property
    def step(self) -> VarData:
        return self.excess_temperature

    def nucleate_method(self) -> str | None:
        """The correlation for the bubbles, or None for the simplified forms."""
        raise NotImplementedError

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if _by_rohsenow(self) and self._is_water() and not self.was_given("prandtl_exponent"):
            self.prandtl_exponent.fix(1.0)
        if is_simplified(self) and self.fluid.depends_on_pressure and not self._is_water():
            raise InputError(
                f'{self.key("correlation")}: "simplified_water" does not hold for {self.fluid.name}. Leave it out.'
            )

    def needs(self) -> set[str]:
        return boiling.CRITICAL_NEEDS | boiling.NUCLEATE_NEEDS.get(self.nucleate_method() or "", set())

    def nucleate(self, saturated: Saturated, excess: Scalar) -> Scalar:
        """The coefficient of the bubbles alone, which vanishes at saturation and below."""
        constants = (self.surface_constant, self.prandtl_exponent) if _by_rohsenow(self) else ()
        pure = boiling.nucleate(str(self.nucleate_method()), saturated, maximum(excess, SLIGHT_EXCESS), *constants)
        return pure * mixture_factor(saturated.dew_temperature - saturated.bubble_temperature)

    def exchange(self, saturated: Saturated, coefficient: Scalar) -> None:
        super().exchange(saturated, coefficient)
        self.define(self.vapour_flow, self.heat_flow / saturated.latent_heat)
        self.define(self.critical_heat_flux, boiling.critical_flux(saturated))
        self.define(self.critical_flux_ratio, self.heat_flux / self.critical_heat_flux)

    def safe_limits(self) -> dict[str, object]:
        return {"critical_flux_ratio": {"max": NEAR_CRITICAL_FLUX}}

    def critical_share(self) -> float:
        return value(self.critical_flux_ratio)

    def near_critical(self) -> Iterator[str]:
        if self.critical_share() > NEAR_CRITICAL_FLUX:
            yield (
                f"The heat flux is {show(self.critical_share(), kinds.FRACTION)} of the critical heat flux, "
                f"{show(value(self.critical_heat_flux), kinds.HEAT_FLUX)}. Keep it below {NEAR_CRITICAL_FLUX:.0%}."
            )

    def check(self) -> Iterator[str]:
        yield from super().check()
        method, name = self.nucleate_method(), self.fluid.name
        if self.step.value < -SLIGHT_EXCESS:
            yield (
                f"The surface is {show(-self.step.value, kinds.TEMPERATURE_DIFFERENCE)} below saturation, so nothing "
                "boils. It takes heat by convection from a liquid that is assumed to stay saturated."
            )
        yield from boiling.nucleate_remarks(method or "", self.fit.at(evaluate(self.pressure)))
        if _by_rohsenow(self) and self.is_defaulted("surface_constant") and not self._is_water():
            yield (
                f"The default surface constant is that of water on copper. The flux goes as its inverse cube, so for "
                f"{name} it may be several times off. Give {self.key('surface_constant')}, or take another correlation."
            )
        if self.fluid.depends_on_pressure:
            return
        if is_simplified(self):
            yield f"The simplified forms hold only for water, and {name} is taken to be that."
        if method != "rohsenow" and self.is_defaulted("pressure"):
            yield f"The data of {name} are taken to be for 1 atm. If they are not, give {self.key('pressure')}."

    def _is_water(self) -> bool:
        return getattr(self.fluid, "source", "") == "Water"
