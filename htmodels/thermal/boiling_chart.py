"""Boiling curves that outlive their blocks: the blocks' own functions, with solved numbers for variables."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from htmodels.errors import Error
from htmodels.fluids.interface import TIGHTEST, Region
from htmodels.fluids.two_phase import Saturated, TwoPhase
from htmodels.model.values import evaluate
from htmodels.thermal.phase_surface import BoilingSurface
from htmodels.thermal.pool_curve import FILM_NEEDS, PoolCurve

_POINTS = 60
_USUAL_REACH = 1000.0


class Branch(NamedTuple):
    name: str
    excesses: list[float]
    fluxes: list[float]


class BoilingChart(NamedTuple):
    """The operating point, and the means to work out the curve when it is to be drawn."""

    excess: float
    flux: float
    critical_flux: float
    branches: Callable[[], list[Branch]]


def rising_branch(coefficient: Callable[[float], float], critical_flux: float, excess: float) -> list[Branch]:
    """The curve of a wetted surface up to a critical flux, from below the operating `excess`."""
    from scipy.optimize import brentq

    peak = brentq(lambda trial: coefficient(trial) * trial - critical_flux, 1e-6, 1e5)
    return [_branch("convection, then nucleate", coefficient, min(peak / 20, excess / 2), peak)]


class SolvedPool:
    """Stands in for a solved PoolBoiling block, as far as its PoolCurve asks."""

    nucleate: Any = BoilingSurface.nucleate
    boiling_point: Any = BoilingSurface.boiling_point
    pressure: float
    saturation_temperature: float
    excess_temperature: float
    critical_excess_temperature: float
    critical_heat_flux: float

    def __init__(self, unit: BoilingSurface) -> None:
        vars(self).update((each.name, evaluate(member)) for each, member in unit.quantities())
        self.shape, self.fluid, self._fit = unit.shape, unit.fluid, unit.fit
        self.surface = SimpleNamespace(emissivity=unit.surface.emissivity.value)
        self._method, self._knows_convection = unit.nucleate_method(), unit.knows_convection()

    def nucleate_method(self) -> str | None:
        return self._method

    def knows_convection(self) -> bool:
        return bool(self._knows_convection)

    def saturated(self) -> Saturated:
        return Saturated(self._fit, self.pressure)

    def branches(self) -> list[Branch]:
        """Beyond the peak, only as far as there are data for the vapour."""
        rising = rising_branch(PoolCurve(self).wetted, self.critical_heat_flux, self.excess_temperature)
        try:
            return rising + (self._past_peak() if all(map(self.fluid.has, FILM_NEEDS)) else [])
        except Error:
            return rising

    def _past_peak(self) -> list[Branch]:
        from scipy.optimize import brentq

        pool, pressure, peak = self.saturation_temperature, self.pressure, self.critical_excess_temperature
        room = 2 * (self.fluid.limits("gas", pressure)[1].temperature - pool)
        reach = max(min(max(_USUAL_REACH, 1.5 * self.excess_temperature), room), self.excess_temperature)
        # The block's fit covers only the film that it solved for.
        fit = self.fluid.properties(Region("both", pool, pool + reach / 2, pressure, pressure), TIGHTEST - 1)
        assert isinstance(fit, TwoPhase)
        curve = PoolCurve(self)
        curve.saturated = Saturated(fit, pressure)
        if reach <= peak or curve.before_film_boiling(peak, reach) >= 0:
            return []
        trough = brentq(lambda excess: curve.before_film_boiling(peak, excess), peak, reach)
        return [
            _branch(name, lambda excess: curve.whole(excess, peak, trough), first, last)
            for name, first, last in (("transition, interpolated", peak, trough), ("film boiling", trough, reach))
        ]


def _branch(name: str, coefficient: Callable[[float], float], first: float, last: float) -> Branch:
    excesses = np.geomspace(first, last, _POINTS).tolist()
    return Branch(name, excesses, [coefficient(excess) * excess for excess in excesses])
