"""What blocks ask of a fluid, wherever its numbers come from."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from htmodels.algebra import Scalar, sqrt

OF_BOTH_PHASES = ("surface_tension", "critical_pressure", "molar_mass")
"""Any other property belongs to a phase, and is asked for as `liquid.density` or `gas.viscosity`."""
TIGHTEST = 2


class Region(NamedTuple):
    """The states that a fluid is found in. `phase` is `liquid` or `gas`, for a side of saturation, or `both`."""

    phase: str
    coldest: float
    hottest: float
    lowest_pressure: float
    highest_pressure: float

    def holds(self, other: "Region") -> bool:
        return (
            other.phase == self.phase
            and self.coldest <= other.coldest <= other.hottest <= self.hottest
            and self.lowest_pressure <= other.lowest_pressure <= other.highest_pressure <= self.highest_pressure
        )


class Limit(NamedTuple):
    """A temperature at which a phase ends, and what a stream does there, such as `boil`."""

    temperature: float
    event: str

    @property
    def changes_phase(self) -> bool:
        return self.event in ("boil", "condense", "freeze")


def mean_slope(function: Callable[[Scalar], Scalar], first: Scalar, second: Scalar) -> Scalar:
    """The slope of a function between two temperatures, moved apart slightly so that they may be equal."""
    middle, reach = (first + second) / 2, sqrt((first - second) ** 2 / 4 + 1e-3)
    return (function(middle + reach) - function(middle - reach)) / (2 * reach)


class Fitted:
    """Functions that may hold only over some region."""

    phase: str

    def covers(self, region: Region) -> bool:
        """Whether these functions were made for all of a region."""
        return True

    def shortfall(self, names: set[str]) -> str | None:
        """Why the fit of one of the named properties is not accurate enough, if one is not."""
        return None


class Properties(Fitted, ABC):
    """The properties of one phase as algebra in temperature and pressure."""

    specific_heat_spread = math.inf
    """By what share the specific heat varies at most, if that is known."""

    @abstractmethod
    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        """Specific enthalpy. Only its differences mean anything."""

    @abstractmethod
    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        """`density`, `specific_heat`, `viscosity`, `conductivity`, `expansion_coefficient` or `speed_of_sound`."""

    def mean_specific_heat(self, first: Scalar, second: Scalar, pressure: Scalar) -> Scalar:
        """The slope of enthalpy between two temperatures."""
        return mean_slope(lambda temperature: self.enthalpy(temperature, pressure), first, second)


class Fluid(ABC):
    """A substance that a stream can carry."""

    name: str
    depends_on_pressure: bool
    is_constant = False
    """Whether the properties of each phase are the same at every temperature."""

    @property
    def changes_phase(self) -> bool:
        """Whether there are data for both its liquid and its vapour."""
        return False

    @abstractmethod
    def has(self, name: str) -> bool:
        """Whether the fluid has this property."""

    @abstractmethod
    def lack(self, names: list[str], user: str) -> str:
        """The message for properties that the fluid lacks and the block at the path `user` needs."""

    @abstractmethod
    def properties(self, region: Region, tightness: int = 0) -> Fitted:
        """Properties for one phase, or a TwoPhase for `both`. A higher `tightness` fits a narrower margin around it."""

    @abstractmethod
    def phase_at(self, temperature: float, pressure: float) -> str | None:
        """`liquid`, `gas`, `supercritical`, or within a glide `two_phase`, if it is known."""

    @abstractmethod
    def state_at(self, enthalpy: float, pressure: float, key: str) -> tuple[float, str]:
        """Roughly the temperature of a state given by its enthalpy, and its regime."""

    def regime_at(self, temperature: float, pressure: float) -> str:
        """`liquid`, `two_phase`, or else `gas`."""
        phase = self.phase_at(temperature, pressure)
        return phase if phase in ("liquid", "two_phase") else "gas"

    def side_of_saturation(self, temperature: float, pressure: float) -> str:
        """`liquid`, or else `gas`."""
        return "liquid" if self.phase_at(temperature, pressure) == "liquid" else "gas"

    def limits(self, phase: str, pressure: float) -> tuple[Limit, Limit]:
        """The coldest and the hottest that a phase, or `both`, can be, as far as is known."""
        return Limit(0.0, ""), Limit(math.inf, "")

    def limit_passed(self, phase: str, temperature: float, pressure: float) -> Limit | None:
        """The end of a phase that a temperature lies beyond, if any."""
        coldest, hottest = self.limits(phase, pressure)
        return coldest if temperature < coldest.temperature else hottest if temperature > hottest.temperature else None

    def boiling_pressures(self) -> tuple[float, float]:
        """The pressures between which a fluid that changes phase has a liquid and a vapour."""
        return 0.0, math.inf

    def saturation_pressure(self, temperature: float, quality: float, key: str) -> float | None:
        """The pressure of a saturated state, if the fluid's data depend on pressure."""
        return None

    def remarks(self, temperatures: list[float], pressure: float) -> list[str]:
        """Warnings about using the fluid's data at these temperatures and this pressure."""
        return []
