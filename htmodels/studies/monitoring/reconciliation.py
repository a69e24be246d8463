"""Redundant readings made to agree with the equations, by weighted least squares over many rows at once.

As many readings as are surplus are freed, which makes the equations square and those readings functions of the
others. Gauss-Newton steps on the others then need only matrices as small as the number of readings.
"""

from typing import NamedTuple

import casadi
import numpy as np

from htmodels.solver.problem import System
from htmodels.solver.translation import Array, Evaluator, Indices
from htmodels.studies.monitoring.continuation import SteppedBatch
from htmodels.studies.monitoring.statuses import Mask
from htmodels.units import kinds

_MOST_STEPS = 25
_SETTLED = 1e-4


class Slopes:
    """How some unknowns of a square system change with some of its known values, at many solutions."""

    def __init__(self, system: System, unknowns: Indices, knowns: Indices) -> None:
        system = system.merged(system.decomposition.stages)
        leaves = casadi.SX.sym("leaf", len(system.problem.leaves))
        rows = system.problem.translation.residuals.function.expand()(leaves)[system.rows.tolist(), 0]
        blocks = [casadi.jacobian(rows, leaves[columns.tolist(), 0]) for columns in (system.columns, knowns)]
        point = casadi.MX.sym("point", leaves.numel())
        square, by_known = casadi.Function("blocks", [leaves], blocks, {"cse": True})(point)
        picks = casadi.DM((system.columns[:, None] == unknowns).astype(float))
        slopes = -casadi.solve(square, casadi.densify(by_known), "qr", {"eps": 0}).T @ picks
        self._evaluate = Evaluator(casadi.Function("slopes", [point], [casadi.densify(slopes)]))
        self._shape = len(unknowns), len(knowns)

    def __call__(self, points: Array) -> Array:
        return np.array([self._evaluate(point) for point in points]).reshape(len(points), *self._shape)


class Reconciled(NamedTuple):
    solved: Mask
    squares: Array
    """The least sum of squared adjustments, each over its reading's uncertainty."""
    test_statistics: Array
    """Each adjustment over its own standard deviation. A single faulty sensor has the largest."""
    covariance: Array
    """Of the reconciled readings."""


def check_sensitivities(system: System, known: Indices, anchor: Array) -> Array:
    """The scaled sensitivity of each redundant balance to each of these fixed variables."""
    from scipy.linalg import null_space

    problem, (rows, columns) = system.problem, system.decomposition.overdetermined
    translation, derivatives = problem.translation, problem.translation.derivatives(anchor)
    jacobian = np.zeros((len(translation.owners), len(anchor)))
    jacobian[translation.entry_rows, translation.entry_columns] = derivatives
    jacobian = (jacobian * problem.column_scales(anchor) / problem.row_scales(anchor, derivatives)[:, None])[rows]
    checks = null_space(jacobian[:, columns].T, rcond=1e-14).T if len(columns) else np.eye(len(rows))
    return np.asarray(checks @ jacobian[:, known])


def readings_to_free(system: System, readings: Indices, anchor: Array) -> Indices:
    """The places among the readings of those to free. Flows come first, since balances are linear in them."""
    from scipy.linalg import qr

    if not system.surplus:
        return np.zeros(0, np.intp)
    favour, quantities = {kinds.MASS_FLOW: 1e3, kinds.VOLUME_FLOW: 1e3, kinds.PRESSURE: 1e-2}, system.problem.quantities
    weights = [favour.get(declared.kind, 1.0) if (declared := quantities[at]) else 1e3 for at in readings]
    sensitivities = check_sensitivities(system, readings, anchor) * weights
    return np.asarray(qr(sensitivities, mode="r", pivoting=True)[1][: system.surplus])


class Reconciler:
    """For a system that has at least as many equations as unknowns, with the `readings` held."""

    def __init__(self, system: System, readings: Indices, anchor: Array) -> None:
        self._readings, self._freed = readings, readings_to_free(system, readings, anchor)
        self._kept = np.setdiff1d(np.arange(len(readings)), self._freed)
        square = system.changed(free=readings[self._freed])
        self._batch = SteppedBatch(square, anchor)
        self._slopes = Slopes(square, readings[self._freed], readings[self._kept]) if len(self._freed) else None

    @np.errstate(all="ignore")
    def __call__(self, points: Array, measured: Array, spreads: Array) -> Reconciled:
        """Fill in `points`, which hold the readings, with the reconciled ones and with the unknowns."""
        count, size = measured.shape
        solved, active = np.zeros(count, bool), np.arange(count)
        # Projects the standardised errors onto the part that the balances can detect.
        projection = np.zeros((count, size, size))
        for _ in range(_MOST_STEPS):
            own = points[active]
            is_solved = self._batch.solve(own)
            points[active] = own
            active, own = active[is_solved], own[is_solved]
            if self._slopes is None or not len(active):
                solved[active] = True
                break
            checks = np.zeros((len(active), len(self._freed), size))
            checks[:, :, self._freed], checks[:, :, self._kept] = np.eye(len(self._freed)), -self._slopes(own)
            is_finite = np.isfinite(checks).all(axis=(1, 2))
            active, own = active[is_finite], own[is_finite]
            basis = np.linalg.qr((checks[is_finite] * spreads[active, None, :]).swapaxes(1, 2))[0]
            projection[active] = basis @ basis.swapaxes(1, 2)
            errors = (measured[active] - own[:, self._readings]) / spreads[active]
            steps = errors - np.einsum("rij,rj->ri", projection[active], errors)
            is_settled = np.abs(steps).max(axis=1) < _SETTLED * np.fmax(1, np.abs(errors).max(axis=1))
            solved[active[is_settled]] = True
            active, steps = active[~is_settled], steps[~is_settled]
            if not len(active):
                break
            points[np.ix_(active, self._readings)] += steps * spreads[active]
        errors = (measured - points[:, self._readings]) / spreads
        shares = np.einsum("rii->ri", projection)
        test_statistics = np.where(shares > 1e-6, np.abs(errors) / np.sqrt(shares), 0)
        covariance = (np.eye(size) - projection) * spreads[:, :, None] * spreads[:, None, :]
        return Reconciled(solved, (errors**2).sum(axis=1), test_statistics, covariance)
