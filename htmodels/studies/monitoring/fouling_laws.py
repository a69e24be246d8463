"""Laws of fouling against time, fitted by weighted least squares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from htmodels.solver.translation import Array
from htmodels.units import Kind, kinds

DAY = 86400.0
RATE = Kind("a rate of fouling", "m2 K/(W s)", "m2 K/(W year)", "h ft2 degF/(Btu year)", 1e-14)
DAYS = Kind("a time", "s", "days", "days", 1.0)
FEWEST_ROWS = 5
_MOST_POINTS = 3000
_HORIZON = 50 * 365.25 * DAY
_CLOSE_RIVAL = 4.0


class Law(NamedTuple):
    """Fouling = offset + size * `shape(age, curvature)`. `curvatures` gives trial values for a run's length."""

    name: str
    parameters: dict[str, Kind]
    shape: Callable[[Array, float], Array]
    curvatures: Callable[[float], Array] | None = None


LAWS = (
    Law("linear", {"offset": kinds.RESISTANCE, "rate": RATE}, lambda age, _: age),
    Law(
        "asymptotic",
        {"offset": kinds.RESISTANCE, "asymptote": kinds.RESISTANCE, "time_constant": DAYS},
        lambda age, time_constant: -np.expm1(-age / time_constant),
        lambda length: length * np.geomspace(0.01, 100, 41),
    ),
    Law(
        "power_law",
        {"offset": kinds.RESISTANCE, "coefficient": kinds.RESISTANCE, "exponent": kinds.NUMBER},
        lambda age, exponent: (age / DAY) ** exponent,
        lambda _: np.geomspace(0.05, 4, 41),
    ),
)


@dataclass
class Curve:
    law: Law
    parameters: Array
    root: Array
    """Times its transpose, the covariance of the parameters."""
    criterion: float
    """Bayes' information criterion, less the least among the laws."""
    t_value: float
    """Standard errors to either side for a confidence of 95 %."""

    @property
    def errors(self) -> Array:
        return np.asarray(np.linalg.norm(self.root, axis=1))

    def __call__(self, age: Array) -> Array:
        return float(self.parameters[0]) + float(self.parameters[1]) * self.law.shape(age, self.parameters[-1])

    def time_to(self, limit: float, age: float, side: int = 0) -> float:
        """From an age until the curve, or the upper (1) or lower (-1) edge of its band, is at a limit. May be inf."""
        waits = np.concatenate([[0], np.geomspace(1, _HORIZON, 4000)])
        spread = np.linalg.norm(_slopes(self.law, self.parameters, age + waits) @ self.root, axis=1)
        excess = self(age + waits) + side * self.t_value * spread - limit
        if not (excess >= 0).any():
            return np.inf
        first = int(np.argmax(excess >= 0))
        return float(np.interp(0, excess[first - 1 : first + 1], waits[first - 1 : first + 1])) if first else 0.0


def fit_laws(ages: Array, fouling: Array, spreads: Array) -> list[Curve]:
    """Each law for which there are enough rows, the best first. Standard errors come from the residuals' scatter."""
    from scipy.special import stdtrit

    weights = spreads**-2.0
    if len(ages) > _MOST_POINTS:
        starts = np.linspace(0, len(ages), _MOST_POINTS, endpoint=False).astype(int)
        totals = np.add.reduceat(weights, starts)
        ages, fouling = (np.add.reduceat(each * weights, starts) / totals for each in (ages, fouling))
        weights = totals
    roots, count = np.sqrt(weights), len(ages)
    distinct = len(np.unique(ages))
    laws = [law for law in LAWS if law.curvatures is None or distinct >= 2 * FEWEST_ROWS]
    fits = [(law, *_fit(law, ages, fouling, roots)) for law in laws]
    # Autocorrelated errors reduce the effective number of independent rows.
    closest = min((misses for _, _, misses in fits), key=lambda misses: misses @ misses)
    autocorrelation = np.clip(closest[1:] @ closest[:-1] / (closest @ closest + 1e-300), 0, 1)
    independent = max(float(count * (1 - autocorrelation) / (1 + autocorrelation)), FEWEST_ROWS)
    curves = []
    for law, parameters, misses in fits:
        squares, freedom = max(float(misses @ misses), 1e-16 * count), independent - len(parameters)
        slopes = _slopes(law, parameters, ages) * roots[:, None]
        sizes = np.linalg.norm(slopes, axis=0) + 1e-300
        _, singular, directions = np.linalg.svd(slopes / sizes, full_matrices=False)
        root = directions.T / np.fmax(singular, 1e-12) / np.fmax(sizes, 1e-100)[:, None] * np.sqrt(squares / freedom)
        criterion = independent * np.log(squares) + len(parameters) * np.log(independent)
        curves.append(Curve(law, parameters, root, criterion, float(stdtrit(freedom, 0.975))))
    curves.sort(key=lambda curve: curve.criterion)
    for curve in curves[::-1]:
        curve.criterion -= curves[0].criterion
    return curves


def forecast(curves: list[Curve], limit: float, age: float) -> tuple[float, float, float]:
    """The time to a limit, and the least and the most that any law which fits about as well allows."""
    rivals = [curve for curve in curves if curve.criterion < _CLOSE_RIVAL]
    earliest = min(curve.time_to(limit, age, 1) for curve in rivals)
    return curves[0].time_to(limit, age), earliest, max(curve.time_to(limit, age, -1) for curve in rivals)


def _fit(law: Law, ages: Array, fouling: Array, roots: Array) -> tuple[Array, Array]:
    """The parameters and the weighted residuals. Only the curvature is searched for, since the rest is linear."""
    from scipy.optimize import minimize_scalar

    def at(curvature: float) -> tuple[Array, Array]:
        shape = law.shape(ages, curvature)
        design = np.column_stack([roots, roots * shape / shape.max()])
        found = np.linalg.lstsq(design, roots * fouling, rcond=None)[0]
        return found / [1, shape.max()], roots * fouling - design @ found

    def cost(curvature: float) -> float:
        return float((at(curvature)[1] ** 2).sum())

    if law.curvatures is None:
        return at(0.0)
    curvatures = law.curvatures(float(ages.max()))
    best = int(np.argmin([cost(curvature) for curvature in curvatures]))
    bounds = curvatures[max(best - 1, 0)], curvatures[min(best + 1, len(curvatures) - 1)]
    curvature = minimize_scalar(cost, bounds=bounds, method="bounded", options={"xatol": 1e-9 * bounds[0]}).x
    linear, misses = at(curvature)
    return np.append(linear, curvature), misses


def _slopes(law: Law, parameters: Array, ages: Array) -> Array:
    """The curve's derivative by each parameter."""
    curvature = parameters[-1]
    columns = [np.ones(len(ages)), law.shape(ages, curvature)]
    if law.curvatures is not None:
        change = law.shape(ages, curvature * (1 + 1e-5)) - law.shape(ages, curvature * (1 - 1e-5))
        columns.append(parameters[1] * change / (2e-5 * curvature))
    return np.column_stack(columns)
