"""A fluid that boils and condenses, as algebra in quality and pressure.

Quality is *extended* here: below 0 it measures subcooling, and above 1 superheat. Enthalpy rises with it throughout,
so one variable stands for a state whose phase is not known beforehand.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

from htmodels.algebra import Scalar, clamp, maximum
from htmodels.fluids.interface import Fitted, Properties

REGIMES = ("liquid", "two_phase", "gas")
"""In the order of enthalpy."""
# A state that is saturated but for rounding is still two-phase.
_HAIR = 1e-8
_KELVIN_FOR_EACH_UNIT = 200.0


class TwoPhase(Fitted, ABC):
    """The liquid, the gas, and what lies between them."""

    phase = "both"
    liquid: Properties
    gas: Properties
    is_curved = False
    """Whether temperature is anything but a straight line against enthalpy between the bubble and the dew point."""

    @abstractmethod
    def bubble_temperature(self, pressure: Scalar) -> Scalar:
        """Where the liquid starts to boil."""

    @abstractmethod
    def dew_temperature(self, pressure: Scalar) -> Scalar:
        """Where the vapour starts to condense."""

    @abstractmethod
    def of(self, name: str, pressure: Scalar) -> Scalar:
        """`surface_tension`, `critical_pressure` or `molar_mass`."""

    def shares(self, quality: Scalar) -> tuple[Scalar, Scalar]:
        """How far temperature and enthalpy have come from the bubble point to the dew point."""
        return quality, quality

    def drift(self, pressure: Scalar) -> Scalar:
        """The correction that keeps the latent heat's slope beyond the fitted pressures."""
        return 0

    def at(self, pressure: Scalar) -> "Saturated":
        return Saturated(self, pressure)


@dataclass
class Saturated:
    """A TwoPhase at one pressure. Each expression is built once, and only if it is asked for."""

    fluid: TwoPhase
    pressure: Scalar

    @cached_property
    def bubble_temperature(self) -> Scalar:
        return self.fluid.bubble_temperature(self.pressure)

    @cached_property
    def dew_temperature(self) -> Scalar:
        return self.fluid.dew_temperature(self.pressure)

    @cached_property
    def bubble_enthalpy(self) -> Scalar:
        return self.fluid.liquid.enthalpy(self.bubble_temperature, self.pressure)

    @cached_property
    def dew_enthalpy(self) -> Scalar:
        return self._saturated_gas + self.fluid.drift(self.pressure)

    @cached_property
    def latent_heat(self) -> Scalar:
        """From the bubble point to the dew point."""
        return self.dew_enthalpy - self.bubble_enthalpy

    @cached_property
    def _saturated_gas(self) -> Scalar:
        return self.fluid.gas.enthalpy(self.dew_temperature, self.pressure)

    def liquid(self, name: str, temperature: Scalar = None) -> Scalar:
        """A property of the liquid, at a temperature or else saturated. Above the bubble point it is saturated too."""
        bubble = self.bubble_temperature
        return self.fluid.liquid.of(
            name, bubble if temperature is None else bubble - maximum(bubble - temperature, 0), self.pressure
        )

    def gas(self, name: str, temperature: Scalar = None) -> Scalar:
        """A property of the vapour, likewise."""
        dew = self.dew_temperature
        return self.fluid.gas.of(
            name, dew if temperature is None else dew + maximum(temperature - dew, 0), self.pressure
        )

    def of(self, name: str) -> Scalar:
        return self.fluid.of(name, self.pressure)

    def wet_temperature(self, quality: Scalar) -> Scalar:
        """At a quality from 0 to 1."""
        return self.bubble_temperature + self.fluid.shares(quality)[0] * (
            self.dew_temperature - self.bubble_temperature
        )

    def wet_enthalpy(self, quality: Scalar) -> Scalar:
        """At a quality from 0 to 1."""
        return self.bubble_enthalpy + self.fluid.shares(quality)[1] * self.latent_heat

    def slope(self, quality: Scalar, reach: Scalar) -> Scalar:
        """Of temperature against enthalpy in two phases, over this far to each side of a quality."""
        glide = (self.dew_temperature - self.bubble_temperature) / self.latent_heat
        if not self.fluid.is_curved:
            return glide
        (cooler, lower), (warmer, higher) = (self.fluid.shares(quality + sign * reach) for sign in (-1, 1))
        return glide * (warmer - cooler) / (higher - lower)

    def temperature(self, quality: Scalar) -> Scalar:
        inside = clamp(quality, 0, 1)
        return self.wet_temperature(inside) + _KELVIN_FOR_EACH_UNIT * (quality - inside)

    def enthalpy(self, quality: Scalar) -> Scalar:
        subcooled = self.bubble_temperature - subcooling(quality)
        superheated = self.dew_temperature + superheat(quality)
        below = self.bubble_enthalpy - self.fluid.liquid.enthalpy(subcooled, self.pressure)
        above = self.fluid.gas.enthalpy(superheated, self.pressure) - self._saturated_gas
        return self.wet_enthalpy(clamp(quality, 0, 1)) - below + above

    def density(self, quality: Scalar) -> Scalar:
        """Of both phases as one homogeneous fluid."""
        inside, temperature = clamp(quality, 0, 1), self.temperature(quality)
        return 1 / (inside / self.gas("density", temperature) + (1 - inside) / self.liquid("density", temperature))

    def guess_quality(self, *, enthalpy: float | None = None, temperature: float | None = None) -> float:
        """For a starting value only: the extended quality at an enthalpy or else at a temperature, by bisection."""
        function, target = (self.temperature, temperature) if enthalpy is None else (self.enthalpy, enthalpy)
        low, high = -10.0, 20.0
        for _ in range(36):
            middle = (low + high) / 2
            low, high = (middle, high) if function(middle) < target else (low, middle)
        return high


def subcooling(quality: Scalar) -> Scalar:
    """How far an extended quality lies below the bubble point, in kelvin."""
    return _KELVIN_FOR_EACH_UNIT * maximum(-quality, 0)


def superheat(quality: Scalar) -> Scalar:
    """How far it lies above the dew point."""
    return _KELVIN_FOR_EACH_UNIT * maximum(quality - 1, 0)


def regime_of(quality: float) -> str:
    """The regime of an extended quality."""
    return "liquid" if quality < -_HAIR else "gas" if quality > 1 + _HAIR else "two_phase"
