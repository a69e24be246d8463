"""What to try when a model whose units have cells does not solve."""

import contextlib
from collections.abc import Callable
from functools import partial

from htmodels.errors import Error, NoSolution
from htmodels.model.values import given
from htmodels.plant.assembly import Assembly
from htmodels.solver.choking import solve_or_refuse
from htmodels.solver.diagnosis import reason_from
from htmodels.solver.problem import Problem
from htmodels.solver.starting import guess_all
from htmodels.streams.stream import Stream

# Of its inlet's pressure, as one cell has it. A stream that loses less is far from choking.
_SUSPECT_LOSS, _CERTAIN_LOSS = 0.15, 0.6


def solve_with_cells(assembly: Assembly, solve: Callable[[bool], Problem], is_thorough: bool) -> Problem:
    """`solve` starts from the model's values, and goes on from one cell to many. It takes whether to give up early.

    Unless `is_thorough`, a failure is not looked into.
    """
    if _is_cut(assembly):
        with contextlib.suppress(NoSolution):
            # A count that has been rounded since may join the cells in another way.
            assembly.write()
            return solve(True)
        assembly.start_afresh()
    try:
        return solve(not is_thorough)
    except NoSolution as error:
        if not (is_thorough and any(unit.may_have_cells() for unit in assembly.units)) or reason_from(assembly, given):
            raise
        failure = error
    was_cut = _is_cut(assembly)
    if was_cut:
        reasons = (unit.beyond_its_cells() for unit in assembly.units if unit.plan.cutting)
        failure = NoSolution(next(filter(None, reasons), str(failure)))
    else:
        assembly.start_afresh()
        guess_all(assembly, 1.0)
    streams = [each for unit in assembly.units for each in unit.streams() if isinstance(each, Stream)]
    worst = max(streams, key=lambda stream: stream.share_of_pressure_lost())
    if (loss := worst.share_of_pressure_lost()) > _SUSPECT_LOSS:
        if worst.is_choked() or (loss > _CERTAIN_LOSS and not worst.changes_phase and worst.given_flow() is None):
            failure = NoSolution(worst.choking_message(None))
        if problem := solve_or_refuse(worst, assembly, partial(solve, True)):
            return problem
    elif not was_cut and [unit for unit in assembly.units if unit.may_have_cells() and unit.revise_cells()]:
        # One cell can be far off, so what is beyond it may be within reach of many.
        with contextlib.suppress(Error):
            assembly.write()
            return solve(True)
    raise failure


def _is_cut(assembly: Assembly) -> bool:
    return any(unit.plan.cutting for unit in assembly.units)
