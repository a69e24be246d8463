"""Rows of readings into solutions of the case's own equations."""

from typing import NamedTuple

import numpy as np

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.solver.batch import Readout
from htmodels.solver.newton import converge, converge_by_continuation
from htmodels.solver.problem import System
from htmodels.solver.translation import Array
from htmodels.studies.monitoring.continuation import SteppedBatch
from htmodels.studies.monitoring.monitored_case import MonitoredCase, fouled_side, fouling_of
from htmodels.studies.monitoring.phases import beyond_phases
from htmodels.studies.monitoring.reconciliation import Reconciler, Slopes, readings_to_free
from htmodels.studies.monitoring.screening import is_gross
from htmodels.studies.monitoring.statuses import GROSS_ERROR, IMPOSSIBLE, Mask, Statuses


class Solved(NamedTuple):
    points: Array
    statuses: Statuses
    columns: dict[str, Array]


def square_system(monitored: MonitoredCase) -> System:
    """The posed system with its surplus readings freed."""
    freed = readings_to_free(monitored.system, monitored.readings, monitored.base)
    square = monitored.system.changed(free=monitored.readings[freed])
    if square.surplus or square.freedom:
        raise InputError(
            "monitor.readings: with these readings the case has values too many, which no reading can give way to. "
            "Give the case only its equipment and its inlets."
        )
    return square


def find_anchor(monitored: MonitoredCase, typical: Array) -> Array:
    """A solution to start all rows from: the first of some typical rows that can be reached, or else the case's."""
    square = square_system(monitored)
    kept = ~np.isin(monitored.readings, square.columns)
    start = monitored.base.copy()
    if not converge(square, start):
        start = monitored.base.copy()
        converge_by_continuation(square, start)
    for row in typical:
        point = start.copy()
        point[monitored.readings[kept]] = row[kept]
        if converge_by_continuation(square, point):
            return point
    return start


class RowSolver:
    def __init__(self, monitored: MonitoredCase, anchor: Array) -> None:
        self.monitored, self._anchor = monitored, anchor
        problem, readings, square = monitored.problem, monitored.readings, square_system(monitored)
        self._batch = SteppedBatch(square, anchor)
        self._kept = np.flatnonzero(~np.isin(readings, square.columns))
        foulings = np.array(problem.columns_of(fouled_side(unit).fouling for unit in monitored.units))
        self._slopes = Slopes(square, foulings, readings[self._kept])
        self._ratios = np.array([evaluate(fouled_side(unit).area_ratio) for unit in monitored.units], float)
        redundant = System(problem, *monitored.system.decomposition.overdetermined)
        self._surplus = redundant.surplus
        self._reconcile = Reconciler(redundant, readings, anchor) if self._surplus else None
        # Without one side's energy balance, each side has the duty that its own readings give.
        balances, loose = {}, redundant
        for unit in monitored.units:
            rows = monitored.rows(unit.sides[1].energy_balance)
            if np.isin(rows, loose.decomposition.overdetermined[0]).any():
                balances[f"monitor.{path_of(unit)}.balance_error"], loose = _imbalance(unit), loose.changed(drop=rows)
        self._balances = list(balances)
        self._unbalanced = Reconciler(loose, readings, anchor) if balances else None
        self._read_balances = Readout(problem, list(balances.values())) if balances else None
        shown = _table_columns(monitored)
        self._names, self._readout = list(shown), Readout(problem, list(shown.values()))

    def __call__(self, measured: Array, spreads: Array) -> Solved:
        monitored, statuses = self.monitored, Statuses(len(measured))
        points = np.tile(self._anchor, (len(measured), 1))
        points[:, monitored.readings] = measured
        columns = self._balance_errors(points.copy(), measured, spreads)
        covariance = np.eye(measured.shape[1]) * spreads[:, :, None] ** 2
        solved, gross = np.ones(len(points), bool), np.zeros(len(points), bool)
        if self._reconcile:
            solved, squares, test_statistics, covariance = self._reconcile(points, measured, spreads)
            statuses.flag(~solved, IMPOSSIBLE, "The readings cannot be made to meet the balances")
            gross = solved & is_gross(squares, self._surplus)
        rows = np.flatnonzero(solved)
        own = points[rows]
        solved[rows] = self._batch.solve(own)
        points[rows] = own
        statuses.flag(~solved & gross, IMPOSSIBLE, "The balances are far out, and no fouling fits the readings")
        statuses.flag(~solved, IMPOSSIBLE, "No fouling gives these readings: the temperatures cross or pinch")
        for wrong, reason in beyond_phases(monitored, points, solved):
            statuses.flag(wrong, IMPOSSIBLE, reason)
            solved &= ~wrong
        if gross.any():
            suspects = test_statistics > 0.99 * test_statistics.max(axis=1, keepdims=True)
            for group in np.unique(suspects[gross], axis=0):
                statuses.flag(gross & (suspects == group).all(axis=1), GROSS_ERROR, self._gross_error_reason(group))
        results = np.full((len(points), len(self._names) + len(monitored.units)), np.nan)
        slopes = self._slopes(points[solved])
        variances = np.einsum("rui,rij,ruj->ru", slopes, covariance[np.ix_(solved, self._kept, self._kept)], slopes)
        results[solved] = np.hstack([self._readout(points[solved]), self._ratios * np.sqrt(np.abs(variances))])
        names = [*self._names, *(f"monitor.{path_of(unit)}.fouling_uncertainty" for unit in monitored.units)]
        return Solved(points, statuses, dict(zip(names, results.T, strict=True)) | columns)

    def _balance_errors(self, points: Array, measured: Array, spreads: Array) -> dict[str, Array]:
        if not (self._unbalanced and self._read_balances):
            return {}
        solved = self._unbalanced(points, measured, spreads).solved
        errors = self._read_balances(points)
        return dict(zip(self._balances, np.where(solved[:, None] & np.isfinite(errors), errors, np.nan).T, strict=True))

    def _gross_error_reason(self, group: Mask) -> str:
        paths = [path for path, is_suspect in zip(self.monitored.paths, group, strict=True) if is_suspect]
        suspect = f"; suspect {' or '.join(paths)}" if 0 < len(paths) < 4 else ""
        return f"The balances are out by more than the uncertainties allow{suspect}"


def _imbalance(unit: TwoStreamUnit) -> Scalar:
    """What the hot stream gives less what the cold one takes, over the mean of the two."""
    first, second = (side.inlet.flow * side.enthalpy_drop for side in unit.sides)
    return 2 * (first + second) / (abs(first) + abs(second))


def _table_columns(monitored: MonitoredCase) -> dict[str, Scalar]:
    """The table's columns: the readings, what they settle of the streams, and each unit's performance."""
    leaves = monitored.problem.leaves
    shown = {path: leaves[column] for path, column in zip(monitored.paths, monitored.readings, strict=True)}
    for unit in monitored.units:
        states = [
            each for side in unit.sides for each in (side.inlet.flow, side.inlet.temperature, side.outlet.temperature)
        ]
        shown |= {path_of(each): each for each in states if monitored.known & set(monitored.problem.columns_of([each]))}
        shown |= {path_of(each): each for each in (unit.duty, unit.overall_coefficient, unit.clean_coefficient)}
        shown[f"monitor.{path_of(unit)}.fouling"] = fouling_of(unit)
    return shown
