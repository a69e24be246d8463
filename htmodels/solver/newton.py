"""Damped Newton steps on a square system: to reach Ipopt's answer to the last digit, and to solve stage by stage."""

import casadi
import numpy as np

from htmodels.solver.problem import System
from htmodels.solver.translation import Array

ROUNDING = float(np.finfo(float).eps)
MOST_UNCERTAINTY = 1e-3
_SETTLED_STEP = 1e-10
_SETTLED_RESIDUAL = 1e-11
# Near a critical point, rounding in the fitted properties keeps the steps from falling much below this.
_NOISE = 1e-8
_LARGEST_DENSE = 80
_BLIND_STEPS, _LONGEST_BLIND_STEP = 60, 2.0


class Linearisation:
    """A system's scaled Jacobian at a point."""

    def __init__(self, system: System, point: Array) -> None:
        problem = system.problem
        derivatives = problem.translation.derivatives(point)
        self.row_scales = problem.row_scales(point, derivatives)[system.rows]
        self.column_scales = problem.column_scales(point)[system.columns]
        entries = derivatives[system.entries] * self.column_scales[system.entry_columns]
        entries /= self.row_scales[system.entry_rows]
        self._dense = len(system.rows) <= _LARGEST_DENSE or system.is_dense
        if self._dense:
            self._matrix = np.zeros((len(system.rows), len(system.columns)))
            self._matrix[system.entry_rows, system.entry_columns] = entries
        else:
            self._matrix = casadi.DM(system.sparsity, entries.tolist())

    def step(self, residuals: Array) -> Array:
        """The change of the unknowns, each over its scale, that removes these residuals. NaN if there is none."""
        scaled = -residuals / self.row_scales
        try:
            if self._dense:
                return np.asarray(np.linalg.solve(self._matrix, scaled), float)
            return np.array(casadi.solve(self._matrix, casadi.DM(scaled.tolist()), "csparse", {}).nonzeros())
        except (np.linalg.LinAlgError, RuntimeError):
            return np.full(len(scaled), np.nan)


@np.errstate(all="ignore")
def converge(system: System, point: Array, *, bounded: bool = True, offset: Array | float = 0.0) -> bool:
    """Move the system's unknowns in `point` until its residuals equal `offset`. Returns whether they do."""
    evaluate, rows, columns = system.problem.translation.residuals, system.rows, system.columns
    residuals = evaluate(point)[rows] - offset
    length = np.inf
    for _ in range(80):
        linear = Linearisation(system, point)
        error = float(np.abs(residuals / linear.row_scales).max())
        step = linear.step(residuals)
        if not np.isfinite(step).all():
            return error < _SETTLED_RESIDUAL
        before, length, origin = length, float(np.linalg.norm(step)), point[columns]
        is_noise = max(error, float(np.abs(step).max())) < _NOISE
        if is_noise and length > before / 2:
            return True
        for damping in 0.25 ** np.arange(1 if error < _SETTLED_RESIDUAL else 9):
            target = origin + damping * step * linear.column_scales
            point[columns] = _within_bounds(system, origin, target, linear.column_scales) if bounded else target
            trial = evaluate(point)[rows] - offset
            if np.abs(step).max() < _SETTLED_STEP:
                return bool(np.abs(trial / linear.row_scales).max() < 10 * _SETTLED_STEP)
            # Progress is judged by the next step's length, which no choice of row scales can distort.
            if np.linalg.norm(linear.step(trial)) < (1 - damping / 10) * length:
                residuals = trial
                break
        else:
            point[columns] = origin
            return error < _SETTLED_RESIDUAL or is_noise
    return False


@np.errstate(all="ignore")
def converge_over_corners(system: System, point: Array) -> bool:
    """Take short steps whether or not they improve anything, and then `converge`.

    Steps that must improve stall on a corner, such as where a dew point passes from one cell into the next.
    """
    evaluate, rows, columns = system.problem.translation.residuals, system.rows, system.columns
    for attempt in range(_BLIND_STEPS):
        linear = Linearisation(system, point)
        step, origin = linear.step(evaluate(point)[rows]), point[columns]
        if not np.isfinite(longest := np.abs(step).max()):
            return False
        if longest < 1e-3:
            break
        # Steps of changing length do not fall into a cycle.
        damping = min((1.0, 0.7, 0.4)[attempt % 3], _LONGEST_BLIND_STEP / longest)
        point[columns] = _within_bounds(
            system, origin, origin + damping * step * linear.column_scales, linear.column_scales
        )
    return converge(system, point)


def converge_by_continuation(system: System, point: Array) -> bool:
    """Start from the equations that `point` does solve, and move them in steps to the true ones."""
    start = system.problem.translation.residuals(point)[system.rows]
    left, stride = 1.0, 0.25
    for _ in range(40):
        trial, aim = point.copy(), max(0.0, left - stride)
        if converge(system, trial, offset=aim * start):
            point[:], left, stride = trial, aim, 2 * stride
        else:
            stride /= 4
        if left == 0 or stride < 1e-3:
            break
    return left == 0


@np.errstate(all="ignore")
def uncertainties(system: System, point: Array) -> Array:
    """How far each unknown, over its scale, could be from the true solution, given the residuals and rounding."""
    linear = Linearisation(system, point)
    noise = np.fmax(np.abs(system.problem.translation.residuals(point)[system.rows]), ROUNDING * linear.row_scales)
    steps = [linear.step(noise * row) for row in uneven_weights(len(noise))]
    return np.asarray(np.nan_to_num(np.abs(steps), nan=np.inf).max(axis=0))


def uneven_weights(count: int) -> Array:
    """Two rows of weights for the errors of equations, so that those of two do not cancel by chance."""
    return np.asarray(np.cos(np.outer([1.0, 2.7], np.arange(1, count + 1) ** 1.5)))


def _within_bounds(system: System, origin: Array, target: Array, scales: Array) -> Array:
    """Go only most of the way to a bound that the step would pass, since equations may be undefined on it."""
    nearest = np.clip(target, system.problem.lower[system.columns], system.problem.upper[system.columns])
    overshoots = np.abs(target - nearest) > 1e-12 * scales
    return np.where(overshoots, nearest + 0.1 * (origin - nearest), nearest)
