"""The saturation line of a library fluid, fitted over a range of pressure."""

import math

import numpy as np
from numpy.polynomial import polynomial as polynomials

from htmodels.algebra import Scalar, clamp, exp, log, polynomial
from htmodels.cache import cached
from htmodels.fluids import coolprop
from htmodels.fluids.interface import Properties, Region
from htmodels.fluids.two_phase import TwoPhase

# The error aimed at and the most that an answer may rest on: in kelvin, and in the logarithm of surface tension.
_TOLERANCES = {"bubble": (5e-4, 0.02), "dew": (5e-4, 0.02), "surface_tension": (5e-4, 4e-3)}


class FittedTwoPhase(TwoPhase):
    """Beyond its pressures the line goes straight on in ln P, so that a solver can find a pressure that lies there."""

    def __init__(
        self, name: str, region: Region, liquid: Properties, gas: Properties, surface_tension: float | None
    ) -> None:
        self.liquid, self.gas = liquid, gas
        self._region, self._surface_tension = region, surface_tension
        self._found = _fit(name, region.lowest_pressure, region.highest_pressure)
        self._constants = coolprop.fluid_constants(name, None)
        self._drift = 0.0
        low, high = region.lowest_pressure, region.highest_pressure
        first, last, beyond = (self.at(pressure).latent_heat for pressure in (low, high, high * high / low))
        self._drift = ((last - first) - (beyond - last)) / 2

    def bubble_temperature(self, pressure: Scalar) -> Scalar:
        return self._line("bubble", pressure)

    def dew_temperature(self, pressure: Scalar) -> Scalar:
        return self._line("dew", pressure)

    def of(self, name: str, pressure: Scalar) -> Scalar:
        if name != "surface_tension":
            return self._constants[name]
        return self._surface_tension or exp(polynomial(self._found[name][0], clamp(self._coordinate(pressure), -1, 1)))

    def drift(self, pressure: Scalar) -> Scalar:
        coordinate = self._coordinate(pressure)
        return self._drift * (coordinate - clamp(coordinate, -1, 1))

    def covers(self, region: Region) -> bool:
        return self._region.holds(region)

    def shortfall(self, names: set[str]) -> str | None:
        for line in ("bubble", "dew", *({"surface_tension"} & names if self._surface_tension is None else ())):
            if self._found[line][1] > _TOLERANCES[line][1]:
                return "its saturation line cannot be fitted over these pressures"
        for phase in (self.liquid, self.gas):
            own = {name.partition(".")[2] for name in names if name.startswith(f"{phase.phase}.")}
            if reason := phase.shortfall(own | {"enthalpy"}):
                return reason
        return None

    def _coordinate(self, pressure: Scalar) -> Scalar:
        low, high = math.log(self._region.lowest_pressure), math.log(self._region.highest_pressure)
        return (log(pressure) - (low + high) / 2) * (2 / (high - low))

    def _line(self, name: str, pressure: Scalar) -> Scalar:
        coefficients, coordinate = self._found[name][0], self._coordinate(pressure)
        inside = clamp(coordinate, -1, 1)
        return polynomial(coefficients, inside) + coefficients[1] * (coordinate - inside)


@cached("CoolProp")
def _fit(name: str, lowest: float, highest: float) -> dict[str, tuple[list[float], float]]:
    """For each line, coefficients in ln P mapped from -1 to 1, fitted to half the points, and the error on all."""
    coordinates = np.cos(np.linspace(np.pi, 0, 49))
    samples = coolprop.saturated(name, (lowest * (highest / lowest) ** ((coordinates + 1) / 2)).tolist())
    samples["surface_tension"] = np.log(samples["surface_tension"])
    found = {}
    for line, values in samples.items():
        found[line] = ([0.0, 0.0], math.inf)
        for degree in range(1, 13) if np.isfinite(values).all() else ():
            coefficients = polynomials.polyfit(coordinates[::2], values[::2], degree)
            found[line] = (
                coefficients.tolist(),
                float(np.abs(polynomials.polyval(coordinates, coefficients) - values).max()),
            )
            if found[line][1] <= _TOLERANCES[line][0]:
                break
    return found
