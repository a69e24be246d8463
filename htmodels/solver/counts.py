"""Counts are solved for as real numbers, and then rounded to the safe side."""

import itertools
import math
from collections.abc import Callable

import numpy as np
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.errors import NoSolution
from htmodels.model.declarations import quantity_of
from htmodels.model.paths import path_of
from htmodels.solver.newton import Linearisation
from htmodels.solver.problem import Problem, System
from htmodels.solver.snapshot import Snapshot
from htmodels.units import show

_WHOLE_BUT_FOR_ROUNDING = 1e-7
# A duty copied from a rating comes back only as exactly as the fluids are fitted. That must not cost a whole shell.
_AS_GOOD_AS_WHOLE = 1e-4
_FURTHEST_STEP = 30
_SCAN_RATIO, _SCAN_STEPS = 0.8, 14


def series_of(count: VarData, multiple: int = 1) -> tuple[int, int]:
    """A count must be the first of these plus a multiple of the second. A part may say so with a method `series`."""
    series = getattr(count.parent_block(), "series", None)
    return series(count) if series else (0, multiple)


class Rounding:
    """Rounds the counts of a solved model, and remembers what it changed to do so."""

    def __init__(self, solve: Callable[[bool], Problem]) -> None:
        """`solve` takes whether to look into the cause of a failure."""
        self.warnings: list[str] = []
        self._solve = solve
        self.counts: list[VarData] = []
        self._adjusted_values: list[tuple[VarData, float]] = []

    def round_all(self, problem: Problem) -> Problem:
        """Round one count at a time, and solve again after each. Returns the last problem."""
        columns = problem.system.columns.tolist()
        self.counts = [problem.leaves[at] for at in columns if (declared := problem.quantities[at]) and declared.whole]
        # Those that round down come first, so that the margin is settled last and stays on its safe side.
        for count in sorted(self.counts, key=lambda count: not _rounds_down(count)):
            problem = self._round(count, problem)
        return problem

    def restore(self) -> None:
        """Leave the model posed as the user posed it: counts free, and adjusted values fixed again."""
        for count in self.counts:
            count.unfix()
        for variable, value in self._adjusted_values:
            variable.fix(value)

    def _round(self, count: VarData, problem: Problem) -> Problem:
        # Here and in the trials, a whole number is a place in the count's series.
        offset, step = series_of(count)
        real, fewest = count.value, max(count.parent_block().fewest(count), count.lb or 0)
        exact, least = (real - offset) / step, (fewest - offset) / step
        if exact >= least - 0.5 and abs(exact - round(exact)) <= _WHOLE_BUT_FOR_ROUNDING * exact:
            count.set_value(offset + step * round(exact))
            return problem
        adjusted = _variable_to_adjust(count, problem)
        trials = _Trials(problem.model, count, least, adjusted, self._solve)
        if adjusted is not None:
            self._adjusted_values.append((adjusted, trials.asked))
        above = math.ceil(max(least, exact - _AS_GOOD_AS_WHOLE))
        nearest = [math.floor(exact + _AS_GOOD_AS_WHOLE), above] if _rounds_down(count) else [above, above - 1]
        # More is usually safer, but not where the tubes must fit a shell.
        further = itertools.takewhile(lambda _: trials.failure is None, range(above + 1, above + _FURTHEST_STEP))
        whole = next(filter(trials.is_safe, nearest), None)
        if whole is None and trials.failed_at == above - 1:
            # The count was found with one cell, and with many it may take a few more.
            trials.failure = None
        whole = next(filter(trials.is_safe, further), None) if whole is None else whole
        if whole is None:
            message = f"{path_of(count)}: no whole number near {real:.2f} meets the given values. Give it."
            raise trials.failure or NoSolution(message)
        declared = None if adjusted is None else quantity_of(adjusted)
        chosen, other = whole, None
        if declared and declared.is_margin and not problem.system.freedom:
            chosen, other = trials.smallest(whole)
            trials.is_safe(chosen)
        taken = offset + step * chosen
        if other is not None:
            self.warnings.append(
                f"{path_of(count)} has more than one answer: {taken} is given, and {offset + step * other} also does."
            )
        elif abs(chosen - exact) > _AS_GOOD_AS_WHOLE and not _rounds_down(count):
            effect = ""
            if adjusted is not None and declared:
                effect = f", which makes {path_of(adjusted)} {show(adjusted.value, declared.kind)}"
            self.warnings.append(f"{path_of(count)} is rounded from {real:.2f} to {taken}{effect}.")
        return trials.problem


class _Trials:
    """Solves the model at whole values of a count, with the given value that is to be adjusted set free."""

    problem: Problem
    _is_scanning = False
    """Whether a failure only ends a scan, so that its cause does not matter."""

    def __init__(
        self, model: BlockData, count: VarData, least: float, adjusted: VarData | None, solve: Callable[[bool], Problem]
    ) -> None:
        self._count, self._least, self._adjusted, self._solve = count, least, adjusted, solve
        self._offset, self._step = series_of(count)
        self._exact = (count.value - self._offset) / self._step
        self.asked = 0.0 if adjusted is None else adjusted.value
        self.failure: NoSolution | None = None
        self.failed_at: int | None = None
        if adjusted is not None:
            adjusted.unfix()
        self._start = Snapshot(model)

    def is_safe(self, whole: int) -> bool:
        """Whether the model solves at this count, with the adjusted value on the safe side of the given one."""
        number = self._offset + self._step * whole
        if whole < self._least or number > (self._count.ub or math.inf):
            return False
        self._start.restore()
        self._count.fix(number)
        try:
            self.problem = self._solve(not self._is_scanning)
        except NoSolution as error:
            if self.failure is None:
                self.failure, self.failed_at = error, whole
            return False
        if self._adjusted is None or (declared := quantity_of(self._adjusted)) is None:
            return True
        if abs(whole - self._exact) <= _AS_GOOD_AS_WHOLE or _rounds_down(self._count):
            return True
        leeway = 1e-6 * max(abs(self.asked), declared.kind.small)
        return bool(declared.safe * (self._adjusted.value - self.asked) >= -leeway)

    def smallest(self, first: int) -> tuple[int, int | None]:
        """The smallest count that just does the duty, and another far from it that does too, if there is one.

        Fewer tubes can do more, when the flow in them turns turbulent.
        """
        self.failure, safe, unsafe, self._is_scanning = None, first, None, True
        for whole in sorted({math.floor(first * _SCAN_RATIO**step) for step in range(1, _SCAN_STEPS)}, reverse=True):
            if self.is_safe(whole):
                safe, unsafe = whole, None
            elif self.failure:
                break
            else:
                unsafe = unsafe or whole
        if unsafe is None:
            # What ends these counts is not the duty but a failure, such as a stream that runs out of pressure.
            return first, safe if safe < first else None
        if safe == first and not self.is_safe(safe - 1):
            return first, None
        while safe - unsafe > 1:
            middle = (safe + unsafe) // 2
            safe, unsafe = (middle, unsafe) if self.is_safe(middle) else (safe, middle)
        return safe, first if safe < first - 1 else None


def _rounds_down(count: VarData) -> bool:
    declared = quantity_of(count)
    return declared is not None and declared.rounds_down


def _variable_to_adjust(count: VarData, problem: Problem) -> VarData | None:
    """The given variable that has to be set free once the count is fixed, or None if none has to."""
    held = problem.system.changed(hold=problem.columns_of([count]))
    if not held.surplus:
        return None
    rows, columns = held.decomposition.overdetermined
    part = count.parent_block()
    candidates = [
        (owner is not part, owner.unit() is not part.unit(), not declared.is_margin, column)
        for column in np.setdiff1d(problem.columns_in(rows), columns).tolist()
        for variable in [problem.leaves[column]]
        if (declared := problem.quantities[column]) and variable.fixed
        if (owner := variable.parent_block()).adjusts_to_rounding(variable)
    ]
    if not candidates:
        raise NoSolution(f"{path_of(count)} would be {count.value:.2f}, and nothing can give way to round it. Give it.")
    # A value may be linked to the count only by something faint, such as the warming of a stream by friction.
    ranked = [column for *_, column in sorted(candidates)]
    return problem.leaves[min(ranked, key=lambda column: max(_amplification(held.changed(free=[column]), count), 1e3))]


def _amplification(system: System, count: VarData) -> float:
    """The largest relative change of any unknown, for each relative change of the count."""
    if system.freedom:
        return 0.0
    system = system if system.surplus else system.merged(system.decomposition.stages)
    point, nudge = system.problem.read(), 1e-6
    linear = Linearisation(system, point)
    point[system.problem.columns_of([count])] *= 1 + nudge
    step = linear.step(system.problem.translation.residuals(point)[system.rows])
    return float(np.nan_to_num(np.abs(step).max() / nudge, nan=np.inf))
