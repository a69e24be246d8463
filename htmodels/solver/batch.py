"""One square system at many points: CasADi's Newton, mapped over rows that each hold a value for every leaf."""

from collections.abc import Sequence

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.core.expr import NumericValue

from htmodels.algebra import Scalar
from htmodels.model.values import evaluate
from htmodels.solver.ipopt import scaled_rows
from htmodels.solver.newton import MOST_UNCERTAINTY, ROUNDING, uneven_weights
from htmodels.solver.problem import Problem, System
from htmodels.solver.shapes import Recording, replay
from htmodels.solver.sums import LongSum
from htmodels.solver.translation import Array, Evaluator, Indices

_NEWTON = {"error_on_fail": False, "show_eval_warnings": False, "max_iter": 25, "linear_solver": "qr"}
# Its line search stalls on far points that full steps reach, and a point that is missed is tried from a neighbour.
_NEWTON |= {"line_search": False, "abstol": 1e-14, "abstolStep": 1e-12}
_LARGEST_RESIDUAL = 1e-9
_MOST_ROUNDS = 8
_MOST_NEIGHBOURS = 500
# Written out term by term a small system is ten times quicker, but a large one takes too long to write.
_MOST_EXPANDED_ENTRIES = 20_000


class Batch:
    """`anchor` is a solution, which sets the scales and is the start wherever a point has none of its own."""

    def __init__(self, system: System, anchor: Array) -> None:
        self._system, self._anchor = system.merged(system.decomposition.stages), anchor
        problem = system.problem
        key = ("batch", self._system.rows.tobytes(), self._system.columns.tobytes())
        if key not in problem.translation.solvers:
            problem.translation.solvers[key] = Evaluator(self._build())
        self._solver = problem.translation.solvers[key]

    def solve(self, points: Array) -> NDArray[np.bool_]:
        """Fill in the unknowns of each row of `points`, from the values there or where those are NaN, the anchor's.

        Returns which rows are solved: within bounds, with small residuals, and with every unknown well determined.
        """
        columns = self._system.columns
        points[:, columns] = np.where(np.isnan(points[:, columns]), self._anchor[columns], points[:, columns])
        solved, tried_from = np.zeros(len(points), bool), np.full(len(points), -1)
        waiting = np.arange(len(points))
        for _ in range(_MOST_ROUNDS):
            solved[waiting] = self._attempt(points, waiting)
            if not solved[waiting].any() or solved.all():
                break
            # What is too far from the anchor may be near enough to a point that is solved now.
            waiting = np.flatnonzero(~solved)
            neighbours = self._nearest(points, waiting, np.flatnonzero(solved))
            is_new = neighbours != tried_from[waiting]
            waiting, neighbours = waiting[is_new], neighbours[is_new]
            tried_from[waiting] = neighbours
            points[np.ix_(waiting, columns)] = points[np.ix_(neighbours, columns)]
        return solved

    @np.errstate(all="ignore")
    def _attempt(self, points: Array, rows: Indices) -> NDArray[np.bool_]:
        system, problem = self._system, self._system.problem
        scales = problem.column_scales(self._anchor)[system.columns]
        row_scales = problem.row_scales(self._anchor, problem.translation.derivatives(self._anchor))
        constants = np.concatenate([scales, row_scales, problem.column_scales(np.zeros_like(self._anchor))])
        answers = np.array([self._solver(np.concatenate([points[row], constants])) for row in rows.tolist()])
        answers = answers.reshape(len(rows), len(system.columns) + 2)
        found, leeway = answers[:, 2:], 1e-12 * scales
        lower, upper = problem.lower[system.columns], problem.upper[system.columns]
        points[np.ix_(rows, system.columns)] = np.clip(found, lower, upper)
        inside = ((found >= lower - leeway) & (found <= upper + leeway)).all(axis=1)
        return np.asarray(inside & (answers[:, 0] < _LARGEST_RESIDUAL) & (answers[:, 1] < MOST_UNCERTAINTY))

    def _nearest(self, points: Array, waiting: Indices, solved: Indices) -> Indices:
        given = np.delete(points, self._system.columns, axis=1)
        spans = np.ptp(given, axis=0)
        places = given[:, spans > 0] / spans[spans > 0]
        solved = solved[:: 1 + len(solved) // _MOST_NEIGHBOURS]
        distances = (places[solved] ** 2).sum(axis=1) - 2 * places[waiting] @ places[solved].T
        return np.asarray(solved[distances.argmin(axis=1)])

    def _build(self) -> casadi.Function:
        """From a point and the scales, to the worst residual, the worst uncertainty, and the unknowns."""
        system = self._system
        unknowns, parameters, _, rows = scaled_rows(system)
        residual = casadi.Function("residual", [unknowns, parameters], [rows[system.rows.tolist(), 0]])
        count, leaves, columns = len(system.columns), len(system.problem.leaves), system.columns.tolist()
        expand = len(system.entries) <= _MOST_EXPANDED_ENTRIES
        residual = residual.expand("residual", {"cse": True}) if expand else residual
        small, scales = casadi.MX.sym("small", leaves), parameters[leaves : leaves + count]
        newton = casadi.rootfinder("newton", "newton", residual, _NEWTON)
        found = newton(parameters[columns, 0] / scales, parameters)
        linear = residual.factory("linear", ["i0", "i1"], ["o0", "jac:o0:i0", "jac:o0:i1"])
        left, jacobian, by_known = linear(found, parameters)
        # The answer is judged on its own scales, as a single one is, and not on the anchor's.
        sizes = casadi.fmax(casadi.fabs(found), small[columns, 0] / scales)
        terms = casadi.fabs(jacobian) @ sizes + casadi.fabs(by_known[:, :leaves]) @ casadi.fabs(parameters[:leaves])
        noise = casadi.fmax(casadi.fabs(left), ROUNDING * terms)
        weighted = casadi.horzcat(*(noise * row for row in uneven_weights(count)))
        steps = casadi.solve(jacobian, weighted, "qr", {"eps": 0}) / casadi.repmat(sizes, 1, weighted.size2())
        # A sum keeps a NaN, which a maximum would drop.
        worst = [casadi.mmax(casadi.fabs(each)) + 0 * casadi.sum(each) for each in (left / terms, steps)]
        return casadi.Function("batch", [casadi.vertcat(parameters, small)], [casadi.vertcat(*worst, found * scales)])


class Readout:
    """Any expressions of a model, at many points. Leaves that no equation has keep the values that they have now."""

    def __init__(self, problem: Problem, expressions: Sequence[Scalar]) -> None:
        point, column_of = casadi.SX.sym("point", len(problem.leaves)), problem.translation.column_of

        def symbol(leaf: NumericValue | LongSum) -> casadi.SX:
            if id(leaf) in column_of:
                return point[column_of[id(leaf)]]
            if isinstance(leaf, LongSum):
                return leaf.constant + sum(map(casadi.times, leaf.weights, map(symbol, leaf.variables)))
            return casadi.SX(np.nan if (number := evaluate(leaf)) is None else number)

        recordings = (Recording(expression, 0.0, expression) for expression in expressions)
        outputs = [
            replay(each.shape, [*map(symbol, each.leaves)], [*map(casadi.SX, each.constants)]) for each in recordings
        ]
        self._count = len(outputs)
        self._evaluate = Evaluator(casadi.Function("readout", [point], [casadi.densify(casadi.vertcat(*outputs))]))

    def __call__(self, points: Array) -> Array:
        return np.array([self._evaluate(point) for point in points]).reshape(len(points), self._count)
