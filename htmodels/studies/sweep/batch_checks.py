"""Answers that were found many at a time, put through the checks of a single solve."""

import contextlib
import copy
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import Error
from htmodels.lanes import Lanes, Lockstep, OutOfStep
from htmodels.model.media import States
from htmodels.model.values import evaluate, given
from htmodels.plant.assembly import Assembly, validate_given
from htmodels.solver.diagnosis import reason_from
from htmodels.solver.solve import judge
from htmodels.solver.translation import Array, Indices
from htmodels.streams.sections import circuits_of

BETWEEN_WARNINGS = " | "
# Checking many answers in lockstep costs about as much as checking this many singly.
_COST_OF_A_RUN = 5
_MOST_WASTED_RUNS = 12


class Passed(NamedTuple):
    """Some answers that are sound, with their reported quantities and warnings."""

    rows: Indices
    figures: Array
    warnings: list[str]


class BatchChecks:
    """Each row of `numbers` is an answer, with a value for each of the `variables`."""

    def __init__(self, assembly: Assembly, variables: Sequence[VarData], numbers: Array) -> None:
        self._assembly, self._variables, self._numbers = assembly, variables, numbers

    def refit_fluids(self) -> bool:
        """Fit each fluid anew whose states leave its fit in any answer. Returns whether one was."""
        media = [medium for medium in self._assembly.media if medium.fluid.depends_on_pressure]
        try:
            with self._loaded(np.arange(len(self._numbers))):
                seen = [medium.solved_states() for medium in media]
        except (OutOfStep, Error):
            return False
        wide = [States(each.phase, _extremes(each.temperatures), _extremes(each.pressures)) for each in seen]
        refitted = [medium.cover(each) for medium, each in zip(media, wide, strict=True) if min(each.pressures) > 0]
        return any(refitted)

    def passed(self, reported: Sequence[Scalar | None]) -> Iterator[Passed]:
        """The answers that a single solve would give as they are. Any other needs a solve of its own."""
        waiting, credit = np.arange(len(self._numbers)), _MOST_WASTED_RUNS
        while len(waiting):
            rows = waiting if credit > 0 and len(waiting) >= _COST_OF_A_RUN else waiting[:1]
            kept, found = self._run(rows, reported) or self._run(rows[:1], reported) or (rows[:1], None)
            if found is not None:
                yield found
            if len(rows) > 1:
                credit += len(kept) // _COST_OF_A_RUN - 1
            waiting = np.setdiff1d(waiting, kept, assume_unique=True)

    def _run(self, rows: Indices, reported: Sequence[Scalar]) -> tuple[Indices, Passed | None] | None:
        """The rows that took the same path as the first, and their results if they pass. None if it needs floats."""
        assembly = self._assembly
        with contextlib.suppress(OutOfStep), self._loaded(rows) as run:
            try:
                warnings = judge(assembly) if _equations_hold(assembly) else None
            except Error:
                warnings = None
            if warnings is None:
                return rows[run.kept], None
            hidden = {id(each) for part in assembly.parts for each in (*part.undefined(), *part.unused())}
            figures = np.full((len(rows), len(reported)), np.nan)
            for column, quantity in enumerate(reported):
                if quantity is not None and id(quantity) not in hidden and (number := evaluate(quantity)) is not None:
                    figures[:, column] = getattr(number, "numbers", number)
            return rows[run.kept], Passed(rows[run.kept], figures[run.kept], run.texts(BETWEEN_WARNINGS.join(warnings)))
        return None

    @contextlib.contextmanager
    def _loaded(self, rows: Indices) -> Iterator[Lockstep]:
        """Put answers on the model, and afterwards undo that and whatever the checks have noted."""
        run, assembly = Lockstep(len(rows)), self._assembly
        variables = [variable for part in assembly.parts for _, variable in part.variables()] + [*self._variables]
        values = [variable.value for variable in variables]
        holders = [*assembly.media, *circuits_of(assembly.media)]
        notes: list[tuple[object, dict[str, object]]] = [(part, dict(vars(part))) for part in assembly.parts]
        notes += [(each, {name: _copied(note) for name, note in vars(each).items()}) for each in holders]
        try:
            for variable, numbers in zip(self._variables, self._numbers[rows].T.copy(), strict=True):
                variable.set_value(run.number(numbers), skip_validation=True)
            yield run
        finally:
            for variable, value in zip(variables, values, strict=True):
                variable.set_value(value, skip_validation=True)
            for holder, before in notes:
                vars(holder).clear()
                vars(holder).update(before)


def _equations_hold(assembly: Assembly) -> bool:
    """Whether the given values are valid and the equations are the right ones for the answer."""
    before = [unit.make_plan() for unit in assembly.units]
    for part in assembly.parts:
        validate_given(part)
    for medium in assembly.media:
        medium.presume()
    for part in assembly.parts:
        part.validate()
    return not (
        reason_from(assembly, given)
        or any(medium.follow_phases() or not medium.is_covered() for medium in assembly.media)
        or any(unit.revise_plan() for unit in assembly.units)
        or before != [unit.make_plan() for unit in assembly.units]
    )


def _copied(note: object) -> object:
    return copy.copy(note) if isinstance(note, set | dict) else note


def _extremes(numbers: Sequence[float | Lanes]) -> list[float]:
    every = np.hstack([number.numbers if isinstance(number, Lanes) else number for number in numbers])
    return [float(every.min()), float(every.max())]
