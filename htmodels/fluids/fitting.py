"""Polynomials in temperature and pressure fitted to CoolProp, each with its measured error."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as polynomials
from numpy.typing import NDArray

from htmodels.algebra import Scalar, clamp, exp, log, polynomial, spaced
from htmodels.cache import cached
from htmodels.fluids import coolprop, phases
from htmodels.fluids.interface import Properties, Region
from htmodels.formulas import formula
from htmodels.units import kinds, show

Array = NDArray[np.float64]
Terms = Callable[[int, int], tuple[NDArray[np.floating], int]]
"""For a size of formula, the value of each of its terms at each point, and its degree in pressure."""
Sizes = tuple[Sequence[int], Sequence[int]]
"""The sizes of formula to try, in temperature and in pressure, the smallest first."""

# The relative error aimed at, and the most that an answer may rest on. For enthalpy it is the error of a difference.
_TOLERANCES = {
    "enthalpy": (5e-5, 8e-4),
    "density": (1e-4, 8e-4),
    "specific_heat": (5e-4, 4e-3),
    "viscosity": (5e-4, 4e-3),
    "conductivity": (5e-4, 4e-3),
    "expansion_coefficient": (1e-3, 4e-3),
    "speed_of_sound": (3e-3, 0.1),
}
# An enthalpy's own error is counted against that of this many kelvin, so the tolerance above is also 0.016 K.
_KELVIN_OF_REFERENCE = 20.0
# Water's expansion coefficient passes through zero, so its error is counted against at least this.
_SLIGHT_EXPANSION = 5e-5
_DEGREES = (range(1, 17), range(6))


class Fit(Properties):
    """One phase of a library fluid over a region.

    Outside the region the properties stay level and enthalpy goes straight on, which keeps a solver's trial points
    harmless. An answer that lies outside is solved again on a new fit.
    """

    def __init__(self, name: str, fraction: float | None, region: Region) -> None:
        self.phase, self._region = region.phase, region
        self._found = self._find(name, fraction, region)
        self._bounds = Region(*self._found["bounds"])
        self._logarithms = math.log(self._bounds.coldest), math.log(self._bounds.hottest)

    @formula
    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        inside = self._inside(temperature, pressure)
        return self._formula("enthalpy", inside, pressure) + self._found["slope"] * (temperature - inside)

    @formula
    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        fitted = self._formula(name, self._inside(temperature, pressure), pressure)
        value = fitted if name in coolprop.SIGNED else exp(fitted)
        return value * pressure if _is_proportional_to_pressure(name, self._region.phase) else value

    @formula
    def mean_specific_heat(self, first: Scalar, second: Scalar, pressure: Scalar) -> Scalar:
        return super().mean_specific_heat(first, second, pressure)

    @functools.cached_property
    def specific_heat_spread(self) -> float:  # type: ignore[override]
        _, coldest, hottest, lowest, highest = self._bounds
        heats = [self._found["slope"]] + [
            self.mean_specific_heat(temperature, temperature, pressure)
            for temperature in spaced(coldest, hottest, 33)
            for pressure in spaced(lowest, highest, 3)
        ]
        return float(max(heats) / min(heats) - 1) if min(heats) > 0 else math.inf

    def covers(self, region: Region) -> bool:
        return self._region.holds(region)

    def shortfall(self, names: set[str]) -> str | None:
        for name in sorted(name.rpartition(".")[2] for name in names):
            if (error := self._found["errors"][name]) > _TOLERANCES[name][1]:
                coldest, hottest = (show(limit, kinds.TEMPERATURE) for limit in self._bounds[1:3])
                trouble = "has gaps in CoolProp" if error >= 1 else "varies too sharply for an accurate fit"
                return f"its {name.replace('_', ' ')} {trouble} between {coldest} and {hottest}"
        return None

    @staticmethod
    def _find(name: str, fraction: float | None, region: Region) -> dict[str, Any]:
        return _fit(name, fraction, *region)

    def _inside(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        return clamp(temperature, self._bounds.coldest, self._bounds.hottest)

    def _compression(self, pressure: Scalar) -> Scalar:
        return mapped(clamp(pressure, *self._bounds[3:]), *self._bounds[3:])

    def _formula(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        warmth = mapped(log(temperature), *self._logarithms)
        return polynomial(
            [polynomial(row, warmth) for row in self._found["coefficients"][name]], self._compression(pressure)
        )


def mapped(value: Scalar, low: float, high: float) -> Scalar:
    """A value's place in a range, from -1 to 1."""
    return (value - (low + high) / 2) * (2 / (high - low))


def _is_proportional_to_pressure(name: str, phase: str) -> bool:
    return name == "density" and phase == "gas"


@cached("CoolProp")
def _fit(name: str, fraction: float | None, phase: str, *limits: float) -> dict[str, Any]:
    region = Region(phase, *limits)
    temperatures, pressures = _grid(name, fraction, region)
    warmth = mapped(np.log(temperatures), np.log(temperatures.min()), np.log(temperatures.max()))
    compression = mapped(pressures, *region[3:])

    def terms(in_temperature: int, in_pressure: int) -> tuple[NDArray[np.floating], int]:
        return polynomials.polyvander2d(compression, warmth, [in_pressure, in_temperature]), in_pressure

    return fitted_to_samples(name, fraction, region, temperatures, pressures, terms, _DEGREES)


def fitted_to_samples(
    name: str,
    fraction: float | None,
    region: Region,
    temperatures: Array,
    pressures: Array,
    terms: Terms,
    sizes: Sizes,
    least_difference: float = 0.0,
) -> dict[str, Any]:
    """Every property on a grid of isobars, by the smallest size of `terms` that is accurate enough.

    The error of a difference of enthalpy is counted against that difference, or against `least_difference`.
    """
    from threadpoolctl import threadpool_limits

    bounds = region._replace(coldest=float(temperatures.min()), hottest=float(temperatures.max()))
    points = list(zip(temperatures.ravel().tolist(), pressures.ravel().tolist(), strict=True))
    samples = {
        key: column.reshape(temperatures.shape)
        for key, column in coolprop.states(name, fraction, region.phase, points).items()
    }
    slopes = samples["specific_heat"][np.isfinite(samples["specific_heat"])]
    found: dict[str, Any] = {"bounds": bounds, "coefficients": {}, "errors": {}}
    found["slope"] = float(np.median(slopes)) if slopes.size else 1e3
    terms = functools.cache(terms)
    # On matrices this small, threads gain nothing, and on a busy machine they wait for each other ten times as long.
    with threadpool_limits(1):
        for key, values in samples.items():
            if key not in coolprop.SIGNED:
                values = np.log(values / pressures if _is_proportional_to_pressure(key, region.phase) else values)
            found["coefficients"][key], found["errors"][key] = _simplest(
                key, values, samples["specific_heat"], least_difference, terms, sizes
            )
    return found


def _grid(name: str, fraction: float | None, region: Region) -> tuple[Array, Array]:
    """Isobars through the part of the region that the phase fills, with points crowded towards the edges."""

    def spread(low: float, high: float, count: int) -> Array:
        return np.asarray((low + high) / 2 - (high - low) / 2 * np.cos(np.linspace(0, np.pi, count)))

    isobars = {}
    for pressure in spread(region.lowest_pressure, region.highest_pressure, 13).tolist():
        coldest, hottest = phases.limits(name, fraction, region.phase, pressure)
        # CoolProp refuses its liquids on their very limits.
        low, high = max(region.coldest, coldest.temperature + 1e-3), min(region.hottest, hottest.temperature - 1e-3)
        if high - low > 0.1:
            isobars[pressure] = spread(low, high, 65)
    isobars = isobars or {region.highest_pressure: spread(region.coldest, region.hottest, 65)}
    temperatures = np.array(list(isobars.values()))
    return temperatures, np.broadcast_to(np.array(list(isobars))[:, None], temperatures.shape)


def _simplest(
    name: str, values: Array, specific_heats: Array, least_difference: float, terms: Terms, sizes: Sizes
) -> tuple[list[list[float]], float]:
    """Fit to half the points and measure on all. Returns a row of coefficients for each power of pressure."""
    known = np.isfinite(values)
    if known.mean() < 0.9:
        return [[float(values[known].mean()) if known.any() else 0.0]], 1.0

    def attempt(size: tuple[int, int]) -> tuple[list[list[float]], float]:
        # Each row holds the formula's terms and then the value, scaled so that a miss is a relative error.
        columns, in_pressure = terms(*size)
        rows = np.dstack([columns, values])
        if name == "enthalpy":
            differences = np.diff(rows, axis=1)
            reference = specific_heats[:, :, None] * _KELVIN_OF_REFERENCE
            rows = np.hstack([differences / np.fmax(differences[:, :, -1:], least_difference), rows / reference])
        elif name == "expansion_coefficient":
            rows /= np.fmax(np.abs(rows[:, :, -1:]), _SLIGHT_EXPANSION)
        rows = rows[np.isfinite(rows).all(axis=2)]
        coefficients = np.linalg.lstsq(rows[::2, :-1], rows[::2, -1], rcond=None)[0]
        error = float(np.abs(rows[:, :-1] @ coefficients - rows[:, -1]).max())
        return coefficients.reshape(in_pressure + 1, -1).tolist(), min(error, 0.99)

    aim, most = _TOLERANCES[name]
    along, across = sizes
    best = attempt((along[-1], across[-1]))[1]
    if best > most:
        # A high degree that fits badly also wiggles. The simplest form leads the solver safely to a narrower region.
        return attempt((along[0], across[0]))
    enough = min(max(aim, 1.2 * best), most)
    in_pressure = next(size for size in across if attempt((along[-1], size))[1] <= enough)
    return next(found for size in along if (found := attempt((size, in_pressure)))[1] <= enough)
