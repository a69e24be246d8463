"""One square system at many points that lie close together, by Newton's steps with a Jacobian that neighbours share."""

import itertools
from collections.abc import Iterator

import casadi
import numpy as np
from numpy.typing import NDArray

from htmodels.solver.newton import MOST_UNCERTAINTY, ROUNDING, uneven_weights
from htmodels.solver.problem import System
from htmodels.solver.translation import Array, Indices

FEWEST_POINTS = 100
_MOST_UNKNOWNS = 1200
_FEWEST_GROUPS, _LARGEST_GROUP = 16, 320
_MOST_STEPS, _MOST_JACOBIANS = 14, 6
_LARGEST_RESIDUAL = 1e-11
# A point counts as solved only if its neighbour's Jacobian halves its residuals, so it is about as well determined.
_SAFETY = 100.0


class Chords:
    """`anchor` is a solution. The points differ from it only in the columns `inputs`."""

    def __init__(self, system: System, anchor: Array, inputs: list[int]) -> None:
        rows, columns = system.changed(free=inputs).decomposition.underdetermined
        self._system = System(system.problem, rows, np.setdiff1d(columns, inputs))
        self._anchor, self._inputs = anchor, inputs

    @np.errstate(all="ignore")
    def solve(self, points: Array) -> NDArray[np.bool_]:
        """Fill in the unknowns of those rows of `points` that this can solve. Returns which they are."""
        columns, problem = self._system.columns, self._system.problem
        solved = np.zeros(len(points), bool)
        if not 0 < len(columns) == len(self._system.rows) <= _MOST_UNKNOWNS:
            return solved
        self._function = self._compiled()
        self._buffer = self._function.buffer()
        given = points[:, self._inputs]
        spans = np.ptp(given, axis=0)
        places = (given - self._anchor[self._inputs])[:, spans > 0] / spans[spans > 0]
        size = min(len(points) // _FEWEST_GROUPS + 1, _LARGEST_GROUP)
        centres, found = [np.zeros(places.shape[1])], [self._anchor]
        for group in sorted(
            _groups(places, np.arange(len(points)), size), key=lambda rows: np.abs(places[rows].mean(0)).sum()
        ):
            middle = group[np.abs(places[group] - places[group].mean(axis=0)).sum(axis=1).argmin()]
            centre = found[np.abs(np.array(centres) - places[middle]).sum(axis=1).argmin()].copy()
            centre[self._inputs] = given[middle]
            if self._settle(centre):
                centres.append(places[middle])
                found.append(centre)
                unknowns, is_solved = self._around(centre[columns], given[group], places[group] - places[middle])
                is_solved &= ((unknowns >= problem.lower[columns]) & (unknowns <= problem.upper[columns])).all(axis=1)
                points[np.ix_(group[is_solved], columns)], solved[group] = unknowns[is_solved], is_solved
        return solved

    def _settle(self, point: Array) -> bool:
        """Solve one point, and keep its Jacobian. Returns whether it is solved and well determined."""
        system, problem = self._system, self._system.problem
        for _ in range(_MOST_JACOBIANS):
            derivatives = problem.translation.derivatives(point)
            self._row_scales = problem.row_scales(point, derivatives)[system.rows]
            scales = problem.column_scales(point)[system.columns]
            matrix = np.zeros((len(system.rows), len(system.columns)))
            matrix[system.entry_rows, system.entry_columns] = derivatives[system.entries]
            try:
                inverse = np.linalg.inv(matrix * scales / self._row_scales[:, None])
            except np.linalg.LinAlgError:
                return False
            self._steps = (inverse * scales[:, None]).T
            before = point[system.columns]
            (unknowns,), (is_solved,) = self._iterate(before[None].copy(), point[None, self._inputs])
            point[system.columns] = unknowns
            if is_solved and np.abs((unknowns - before) / scales).max() < 0.02:
                uncertainty = np.abs(inverse @ (ROUNDING * uneven_weights(len(scales))).T).max()
                return bool(_SAFETY * uncertainty * _LARGEST_RESIDUAL / ROUNDING < MOST_UNCERTAINTY)
        return False

    def _around(self, centre: Array, given: Array, places: Array) -> tuple[Array, NDArray[np.bool_]]:
        """A sample is solved first, and a polynomial through it starts the rest."""
        unknowns, count = np.tile(centre, (len(given), 1)), places.shape[1]
        degrees = range({1: 6, 2: 5, 3: 3}.get(count, 2))
        reach = np.abs(places).max(axis=0)
        spread = places / np.where(reach, reach, 1)
        factors = (each for degree in degrees for each in itertools.combinations_with_replacement(range(count), degree))
        terms = np.column_stack([spread[:, list(each)].prod(axis=1) for each in factors])
        sample = np.random.default_rng(0).permutation(len(given))[: 2 * terms.shape[1]]
        known, is_solved = self._iterate(unknowns[sample], given[sample])
        if is_solved.all() and len(sample) < len(given):
            unknowns = terms @ np.linalg.lstsq(terms[sample], known, rcond=None)[0]
        return self._iterate(unknowns, given)

    def _iterate(self, unknowns: Array, given: Array) -> tuple[Array, NDArray[np.bool_]]:
        """A point that no longer improves stays where it was best."""
        waiting, errors, last = np.arange(len(given)), np.full(len(given), np.inf), unknowns.copy()
        for _ in range(_MOST_STEPS):
            residuals = self._residuals(np.hstack([unknowns[waiting], given[waiting]])) / self._row_scales
            error = np.abs(residuals).max(axis=1)
            improves = error < errors[waiting] / 2
            unknowns[waiting[~improves]] = last[waiting[~improves]]
            errors[waiting[improves]] = error[improves]
            goes_on = improves & (error > _LARGEST_RESIDUAL)
            if not len(waiting := waiting[goes_on]):
                break
            last[waiting] = unknowns[waiting]
            unknowns[waiting] -= residuals[goes_on] @ self._steps
        return unknowns, errors <= _LARGEST_RESIDUAL

    def _residuals(self, rows: Array) -> Array:
        found = np.empty((len(rows), len(self._system.rows)))
        buffer, evaluate = self._buffer
        for row, out in zip(rows, found, strict=True):
            buffer.set_arg(0, row.data)
            buffer.set_res(0, out.data)
            evaluate()
        return found

    def _compiled(self) -> casadi.Function:
        """The residuals, with all that is the same at every point worked out beforehand."""
        varying = [*self._system.columns.tolist(), *self._inputs]
        symbols, point = casadi.SX.sym("varying", len(varying)), casadi.SX(casadi.DM(self._anchor))
        point[varying] = symbols
        residuals = self._system.problem.translation.residuals.function(point)[self._system.rows.tolist()]
        return casadi.Function("chords", [symbols], [casadi.densify(residuals)], {"cse": True})


def _groups(places: Array, rows: Indices, size: int) -> Iterator[Indices]:
    """Halved again and again across their widest direction."""
    if len(rows) <= size or not places.shape[1]:
        yield rows
        return
    order = rows[np.argsort(places[rows, np.ptp(places[rows], axis=0).argmax()], kind="stable")]
    for half in np.array_split(order, 2):
        yield from _groups(places, half, size)
