"""Splines fitted to CoolProp close to the critical point, where properties peak too sharply for a polynomial.

The peak follows the saturation line, and beyond the critical point the line of critical density. The fit is in the
inverse hyperbolic sine of the distance from that ridge, which spreads the peak out and holds it in one place.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import polynomial as polynomials

from htmodels.algebra import Scalar, asinh, clamp, polynomial
from htmodels.cache import cached
from htmodels.fluids import coolprop, phases
from htmodels.fluids.fitting import Array, Fit, fitted_to_samples, mapped
from htmodels.fluids.interface import Region

_ORDER = 5
# CoolProp's specific heat has ripples on the peak that are hundredths of a kelvin wide, and hold little heat.
_LEAST_DIFFERENCE = 5e3
_SIZES = ((0, 3, 6, 10, 16, 24, 36, 54), range(1, 5))


class SharpFit(Fit):
    """Like a Fit, for a pure fluid over a narrow range of pressure."""

    @staticmethod
    def _find(name: str, fraction: float | None, region: Region) -> dict[str, Any]:
        return _fit(name, *region)

    def _inside(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        ridge = polynomial(self._found["ridge"], self._compression(pressure))
        return ridge + clamp(temperature - ridge, *self._found["distances"])

    def _formula(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        found, compression = self._found, self._compression(pressure)
        spread = asinh((temperature - polynomial(found["ridge"], compression)) / found["width"])
        warmth = mapped(spread, *(math.asinh(distance / found["width"]) for distance in found["distances"]))
        rows = found["coefficients"][name]
        bends = [abs(warmth - knot) ** _ORDER for knot in _knots(len(rows[0]) - _ORDER - 1)]
        return polynomial(
            [
                polynomial(row[: _ORDER + 1], warmth)
                + sum(weight * bend for weight, bend in zip(row[_ORDER + 1 :], bends, strict=False))
                for row in rows
            ],
            compression,
        )


def _knots(count: int) -> list[float]:
    return [2 * (place + 1) / (count + 1) - 1 for place in range(count)]


@cached("CoolProp")
def _fit(name: str, phase: str, *limits: float) -> dict[str, Any]:
    region, known = Region(phase, *limits), coolprop.fluid_constants(name, None)
    compressions = np.cos(np.linspace(np.pi, 0, 9))
    pressures = region.lowest_pressure + (region.highest_pressure - region.lowest_pressure) * (compressions + 1) / 2
    ridge = polynomials.polyfit(compressions, coolprop.ridge(name, pressures.tolist()), 2)
    width = max(0.01, 0.005 * known["critical_temperature"] * abs(math.log(pressures[4] / known["critical_pressure"])))
    centres, isobars = polynomials.polyval(compressions, ridge), []
    for pressure, centre in zip(pressures.tolist(), centres.tolist(), strict=True):
        coldest, hottest = phases.limits(name, None, region.phase, pressure)
        low, high = max(region.coldest, coldest.temperature + 1e-3), min(region.hottest, hottest.temperature - 1e-3)
        first, last = (math.asinh((end - centre) / width) for end in (min(low, high - 0.1), high))
        isobars.append(np.linspace(first, last, 181))
    spreads = np.array(isobars)
    warmth = mapped(spreads, spreads.min(), spreads.max())

    def terms(knots: int, in_pressure: int) -> tuple[Array, int]:
        along = np.dstack(
            [polynomials.polyvander(warmth, _ORDER), *(abs(warmth - knot) ** _ORDER for knot in _knots(knots))]
        )
        return np.dstack(
            [along * compressions[:, None, None] ** power for power in range(in_pressure + 1)]
        ), in_pressure

    temperatures = centres[:, None] + width * np.sinh(spreads)
    found = fitted_to_samples(
        name,
        None,
        region,
        temperatures,
        np.broadcast_to(pressures[:, None], spreads.shape),
        terms,
        _SIZES,
        _LEAST_DIFFERENCE,
    )
    distances = [width * math.sinh(end) for end in (spreads.min(), spreads.max())]
    return found | {"ridge": ridge.tolist(), "width": width, "distances": distances}
