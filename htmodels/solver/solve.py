"""From a Pyomo model to a checked Result."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import Component
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData

from htmodels.errors import Error, InputError, NoSolution
from htmodels.model.media import Medium
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.model.values import given, uncollected
from htmodels.plant.assembly import Assembly, assemble
from htmodels.plant.result import Result, collect
from htmodels.solver.cells import solve_with_cells
from htmodels.solver.choice import EMBEDDED, chosen, using
from htmodels.solver.counts import Rounding
from htmodels.solver.diagnosis import reason_from
from htmodels.solver.optimum import optimise
from htmodels.solver.problem import Problem
from htmodels.solver.snapshot import Snapshot
from htmodels.solver.square import solve_square
from htmodels.solver.structure import check_structure
from htmodels.solver.translation import Array

_MOST_REVISIONS = 12
_LARGEST_RESIDUAL = 1e-7


@uncollected()
def solve(model: BlockData, *, solver: object = None) -> Result:
    """Solve a Flowsheet, or any Pyomo model, with or without these blocks and an objective.

    No starting values are needed. The answer is also left in the model, where it starts the next solve.

    Args:
        model: the model.
        solver: as for `using`. By default the embedded Ipopt.

    Raises:
        InputError: a value is wrong, or there are too few or too many.
        NoSolution: the case is impossible, or could not be converged.

    After either error, the model's values and flags are as they were.
    """
    require_model(model, "solve")
    with using(solver):
        assembly = assemble(model)
        before, rounding = Snapshot(model), Rounding(partial(converge, model, assembly))
        try:
            problem = rounding.round_all(converge(model, assembly))
            result = read_off(problem, judge(assembly) + rounding.warnings, rounding.counts)
        except BaseException:
            before.restore()
            raise
    rounding.restore()
    return result


def require_model(model: object, function: str) -> None:
    # A block's own `is_constructed` would go through everything in it.
    if not isinstance(model, BlockData) or not Component.is_constructed(model.parent_component()):
        raise InputError(f"{function} takes a Flowsheet or another concrete Pyomo model. For a case file, use run.")


def judge(assembly: Assembly) -> list[str]:
    """The warnings on the values that the model holds. Raises NoSolution if they must not be given at all."""
    for medium in assembly.media:
        medium.check()
    found = ((getattr(warning, "part", part), warning) for part in assembly.parts for warning in _warnings_of(part))
    return [f"{path_of(part)}: {warning}" for part, warning in found]


def _warnings_of(part: Part) -> Iterable[str]:
    """A user's `check` may also return one warning, or nothing."""
    found = part.check()
    return [found] if isinstance(found, str) else found or ()


def read_off(problem: Problem, warnings: list[str], found: Iterable[VarData] = ()) -> Result:
    """The Result of the values that the model holds. `found` are variables that are fixed, but were not given."""
    result = collect(problem.model, problem.assembly, warnings, problem.translation.column_of)
    result._outline.given -= set(map(path_of, found))
    return result


def converge(model: BlockData, assembly: Assembly, is_thorough: bool = True) -> Problem:
    """Solve the model as it is posed."""

    def attempt(is_hasty: bool) -> Problem:
        return allowing_for_phases(partial(_solve_and_revise, is_hasty=is_hasty), model, assembly)

    return solve_with_cells(assembly, attempt, is_thorough)


def allowing_for_phases(
    attempt: Callable[[BlockData, Assembly], Problem], model: BlockData, assembly: Assembly
) -> Problem:
    """Make an attempt, and another if it may have failed for a change of phase that was not foreseen."""
    try:
        return attempt(model, assembly)
    except NoSolution as failure:
        is_likely = any(medium.is_suspect for medium in assembly.media)
        try:
            if not [medium for medium in assembly.media if medium.widen()]:
                raise
            assembly.write()
            return attempt(model, assembly)
        except Error:
            if is_likely:
                raise
            raise failure from None


def pose(model: BlockData, assembly: Assembly) -> Problem:
    """The problem, unless it has too few or too many values, or its given values alone rule out a solution."""
    problem = Problem(model, assembly)
    check_structure(problem)
    if reason := reason_from(assembly, given):
        raise NoSolution(reason)
    return problem


def _solve_and_revise(model: BlockData, assembly: Assembly, is_hasty: bool) -> Problem:
    """Solve, and again for as long as the answer lies outside a fluid's fit or a stream's phases."""
    for _ in range(_MOST_REVISIONS):
        problem = pose(model, assembly)
        point = optimise(problem) if problem.system.freedom else solve_square(problem, is_hasty)
        if (constraint := unmet(problem, point, _LARGEST_RESIDUAL)) is not None:
            raise NoSolution(
                f"{path_of(constraint)} does not hold at the answer that the given values lead to. "
                "Ease it, or free a value and add an objective."
                + ("" if chosen() == EMBEDDED else f" The solver was {chosen().name}.")
            )
        problem.write(point)
        for stream in (stream for unit in assembly.units if unit.plan.cutting for stream in unit.streams()):
            if stream.is_choked():
                raise NoSolution(stream.choking_message(None))
        if (cause := assembly.revise()) is None:
            return problem
        place = place_of(cause)
    raise NoSolution(
        f"{place}: the state of the fluid does not settle. Give one of its temperatures, so that its phase is certain."
    )


def place_of(cause: Medium | Unit) -> str:
    """Where the medium or the unit is that had the equations written anew."""
    return cause.place if isinstance(cause, Medium) else path_of(cause)


@np.errstate(all="ignore")
def unmet(problem: Problem, point: Array, tolerance: float) -> ConstraintData | None:
    """The first constraint that an answer does not meet, whatever the solver said of it. None if it meets all."""
    residuals, translation = problem.relative_residuals(point), problem.translation
    residuals[problem.system.rows] = np.abs(residuals[problem.system.rows])
    rows = np.concatenate([problem.system.rows, translation.limits])
    return next((translation.owners[row] for row in rows[~(residuals[rows] <= tolerance)]), None)
