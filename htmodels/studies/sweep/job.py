"""One chunk of a sweep. A point is solved in full, and as many as can be are then solved from it all at once."""

import math
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import Error, InputError, NoSolution
from htmodels.model.paths import find
from htmodels.plant.assembly import assemble
from htmodels.solver.batch import Batch
from htmodels.solver.chords import FEWEST_POINTS, Chords
from htmodels.solver.counts import Rounding
from htmodels.solver.problem import Problem
from htmodels.solver.snapshot import Snapshot
from htmodels.solver.solve import converge, judge, read_off
from htmodels.solver.translation import Array, Indices
from htmodels.studies import progress
from htmodels.studies.sweep.batch_checks import BETWEEN_WARNINGS, BatchChecks
from htmodels.studies.sweep.points import Input

if TYPE_CHECKING:
    from pandas import DataFrame

SOLVED, INTERNAL_ERROR = "solved", "internal error"
BUG = "htmodels has a bug"
"""How each message about an unexpected exception starts."""
_FEWEST_AT_ONCE = 2
_MOST_NUMBERS_AT_ONCE = 5_000_000
_CLEAR_OF_WHOLE = 1e-3


@dataclass
class SweepJob:
    """The job for each chunk. It leaves the model's values and flags as they were."""

    model: BlockData
    inputs: list[Input]
    report: list[str]
    fingerprint: str = ""

    def __call__(self, rows: "DataFrame") -> "DataFrame":
        import pandas

        words = [each for each in self.inputs if each.variable is None]
        groups = rows.groupby([each.path for each in words], sort=False).indices if words else {(): range(len(rows))}
        chunk = _Chunk(self, rows[[each.path for each in self.inputs if each.variable is not None]].to_numpy(float))
        try:
            for chosen, members in groups.items():
                for each, word in zip(words, chosen if isinstance(chosen, tuple) else [chosen], strict=True):
                    each.part.unit().choose(each.part, each.name, word)
                chunk.solve(np.array(members))
        finally:
            chunk.start.restore()
        # Adding zero turns -0.0 into 0.0.
        results = pandas.DataFrame(chunk.figures + 0.0, columns=self.report)
        table = pandas.concat([rows.reset_index(drop=True), results], axis=1)
        return table.assign(status=chunk.statuses, reason=chunk.reasons, warnings=chunk.warnings)


class _Chunk:
    def __init__(self, job: SweepJob, values: Array) -> None:
        self._model, self._report, self._values = job.model, job.report, values
        self._inputs = [each for each in job.inputs if each.variable is not None]
        self._variables = [each.variable for each in self._inputs]
        self.start = Snapshot(self._model)
        self.figures = np.full((len(values), len(self._report)), np.nan)
        self.statuses, self.reasons, self.warnings = (np.full(len(values), text, object) for text in (SOLVED, "", ""))

    def solve(self, waiting: Indices) -> None:
        """An unexpected exception is recorded as a bug in its row, so that the other points are not lost."""
        usable = np.all(np.isfinite(self._values), axis=1)
        spans = np.ptp(self._values[usable], axis=0) if usable.any() else 0
        places, batch_size = self._values / np.where(spans, spans, 1), float(len(waiting))
        while len(waiting):
            row, before = waiting[len(waiting) // 2], len(waiting)
            waiting = waiting[waiting != row]
            try:
                stages = self._solve_alone(row)
            except Error as error:
                self.statuses[row] = "no solution" if isinstance(error, NoSolution) else "wrong input"
                self.reasons[row], stages = str(error), None
            except Exception as bug:
                self.statuses[row], self.reasons[row], stages = INTERNAL_ERROR, _bug_report(bug, "at this point"), None
            others = waiting[usable[waiting]]
            if stages and len(others) >= _FEWEST_AT_ONCE:
                count = min(max(int(batch_size), _FEWEST_AT_ONCE), _MOST_NUMBERS_AT_ONCE // len(stages[1].leaves) + 1)
                near = np.sort(others[np.argsort(np.abs(places[others] - places[row]).sum(axis=1))[:count]])
                done: list[int] = []
                try:
                    for solved in self._solve_together(near, *stages):
                        done += solved.tolist()
                except Exception as bug:
                    report = _bug_report(bug, "in solving many points at once, so more were solved singly")
                    self.warnings[row] = BETWEEN_WARNINGS.join(filter(None, [self.warnings[row], report]))
                # Shrink the batch if few points succeed, or every point would be tried again after each full solve.
                batch_size = max(8.0 * len(done), batch_size / 4)
                waiting = np.setdiff1d(waiting, np.array(done, np.intp))
            progress.advance((before - len(waiting)) / len(self._values))

    def _solve_alone(self, row: int) -> tuple["_Counts", Problem] | None:
        """Solve a point as a single case. Returns the problem that others can share, if there is one."""
        self.start.restore()
        for each, number in zip(self._inputs, self._values[row].tolist(), strict=True):
            if not math.isfinite(number):
                raise InputError(f"{each.path} has no value at this point.")
            give(each.variable, number)
        assembly = assemble(self._model)
        rounding = Rounding(partial(converge, self._model, assembly))
        counts = _Counts(converge(self._model, assembly))
        problem = rounding.round_all(counts.problem)
        result = read_off(problem, judge(assembly) + rounding.warnings)
        self.figures[row] = [result.values.get(path, np.nan) for path in self._report]
        self.warnings[row] = BETWEEN_WARNINGS.join(result.warnings)
        is_plain = counts.all_round_down and not problem.system.freedom and len(problem.system.columns)
        return (counts, problem) if is_plain and all(each.is_fixed() for each in self._variables) else None

    def _solve_together(self, rows: Indices, counts: "_Counts", problem: Problem) -> Iterator[Indices]:
        """Solve rows from the answer on the model, and yield those that are finished."""
        rows = rows[counts.same_as_at(self._variables, self._values[rows])]
        try:
            # A few points say how wide the fluids' fits must be, so that the many are mostly solved once.
            for chosen in (_outermost(self._values, rows), rows) if len(rows) > 10 * FEWEST_POINTS else (rows,):
                solved, checks = self._answers(problem, chosen)
                if len(solved) and checks.refit_fluids():
                    problem.assembly.write()
                    problem = converge(self._model, problem.assembly)
                    solved, checks = self._answers(problem, solved) if chosen is rows else (solved, checks)
        except Error:
            return
        for passed in checks.passed([_if_present(self._model, path) for path in self._report]):
            self.figures[solved[passed.rows]], self.warnings[solved[passed.rows]] = passed.figures, passed.warnings
            yield solved[passed.rows]

    def _answers(self, problem: Problem, rows: Indices) -> tuple[Indices, BatchChecks]:
        points, solved = _batch(problem, problem.read(), self._variables, self._values[rows])
        unknowns = [problem.leaves[column] for column in problem.system.columns]
        numbers = np.hstack([points[solved][:, problem.system.columns], self._values[rows[solved]]])
        return rows[solved], BatchChecks(problem.assembly, [*unknowns, *self._variables], numbers)


class _Counts:
    """A solved problem whose counts are not yet rounded."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._point = problem, problem.read()
        declared = {column: problem.quantities[column] for column in problem.system.columns.tolist()}
        self._columns = [column for column, each in declared.items() if each and each.whole]
        self.all_round_down = all(getattr(declared[column], "rounds_down", False) for column in self._columns)
        """Whether each count is simply rounded down. Any other kind needs further solves at each point."""

    def same_as_at(self, variables: list[VarData], values: Array) -> NDArray[np.bool_]:
        """Which points certainly round to the same counts."""
        system = self.problem.system
        affected = system.changed(free=self.problem.columns_of(variables)).decomposition.underdetermined[1]
        if not np.isin(self._columns, affected).any():
            return np.ones(len(values), bool)
        points, solved = _batch(self.problem, self._point, variables, values)
        real, own = points[:, self._columns], self._point[self._columns]
        alike = (np.floor(real - _CLEAR_OF_WHOLE) == np.floor(own + _CLEAR_OF_WHOLE)) & (
            np.floor(real + _CLEAR_OF_WHOLE) == np.floor(own - _CLEAR_OF_WHOLE)
        )
        return np.asarray(solved & (alike | np.isclose(real, own, rtol=1e-10, atol=0)).all(axis=1))


def _outermost(values: Array, rows: Indices) -> Indices:
    """Enough of these rows to be solved together, and those that lie furthest out among them."""
    spans = np.ptp(values[rows], axis=0)
    places = (values[rows] - values[rows].mean(axis=0)) / np.where(spans, spans, 1)
    furthest = np.argsort(-np.abs(places).sum(axis=1))[: FEWEST_POINTS // 2]
    return rows[np.union1d(furthest, np.arange(0, len(rows), len(rows) // FEWEST_POINTS))]


def _bug_report(bug: Exception, when: str) -> str:
    last = traceback.extract_tb(bug.__traceback__)[-1]
    return f"{BUG} {when}: {bug!r} in {last.name} ({Path(last.filename).name}:{last.lineno}). Please report it."


def give(variable: VarData, number: float) -> None:
    """Fix a Var, or set a mutable Param."""
    if variable.is_variable_type():
        variable.fix(number, skip_validation=True)
    else:
        variable.set_value(number)


def _batch(problem: Problem, anchor: Array, variables: list[VarData], values: Array) -> tuple[Array, NDArray[np.bool_]]:
    points, translation = np.tile(anchor, (len(values), 1)), problem.translation
    for variable, column in zip(variables, values.T, strict=True):
        points[:, problem.columns_of([variable])] = column[:, None]
    solved = np.zeros(len(points), bool)
    if len(points) >= FEWEST_POINTS:
        solved = Chords(problem.system, anchor, problem.columns_of(variables)).solve(points)
    if not solved.all():
        rest = points[~solved]
        are_solved = Batch(problem.system, anchor).solve(rest)
        points[~solved] = rest
        solved[~solved] = are_solved
    for row in np.flatnonzero(solved) if len(translation.limits) else ():
        solved[row] = (translation.residuals(points[row])[translation.limits] <= 0).all()
    return points, solved


def _if_present(model: BlockData, path: str) -> Scalar | None:
    """None for a zone or a film that the phases at this point do not have."""
    try:
        return find(path, model, "")
    except InputError:
        return None
