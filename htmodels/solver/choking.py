"""The largest flow that a stream can have before it chokes."""

from collections.abc import Callable

from pyomo.core.base.var import VarData

from htmodels.errors import NoSolution
from htmodels.plant.assembly import Assembly
from htmodels.solver.newton import converge
from htmodels.solver.problem import Problem
from htmodels.streams.stream import Stream

_FIRST_STRIDE, _LAST_STRIDE = 0.2, 2e-3
_TRIES, _HALVINGS = 3, 4


def solve_or_refuse(stream: Stream, assembly: Assembly, solve: Callable[[], Problem]) -> Problem | None:
    """Raise a stream's flow from a small one. Returns the answer if that reaches the given flow after all.

    None if something else than its pressure sets the limit.

    Raises:
        NoSolution: it chokes first. The message has the largest flow.
    """
    if (flow := stream.given_flow()) is None:
        return None
    asked = flow.value
    try:
        if (problem := _at_a_small_flow(stream, flow, assembly, solve)) is None:
            return None
        small = flow.value
        is_reached = _raise_flow(stream, flow, asked, problem)
        # On the way the fluid may need another phase or a wider fit, and the unit more cells. They move the limit.
        flow.set_value(asked if is_reached else 0.97 * flow.value)
        try:
            problem = solve()
        except NoSolution:
            if (problem := _by_halving(flow, small, assembly, solve)) is None:
                return None
        if flow.value == asked:
            return problem
        if _raise_flow(stream, flow, asked, problem):
            return solve()
        if stream.is_near_choking():
            raise NoSolution(stream.choking_message(flow))
        return None
    finally:
        flow.set_value(asked)


def _at_a_small_flow(stream: Stream, flow: VarData, assembly: Assembly, solve: Callable[[], Problem]) -> Problem | None:
    # The drop goes about with the square of the flow, and a fifth of the pressure is lost well before any choking.
    flow.set_value(flow.value * min(0.7, (0.2 / stream.share_of_pressure_lost()) ** 0.5))
    for _ in range(_TRIES):
        if problem := _afresh(assembly, solve):
            return problem
        flow.set_value(flow.value / 2)
    return None


def _by_halving(flow: VarData, low: float, assembly: Assembly, solve: Callable[[], Problem]) -> Problem | None:
    """The answer at about the largest flow that solves, between a low one that does and the present one."""
    high, problem = flow.value, None
    for _ in range(_HALVINGS):
        flow.set_value((low * high) ** 0.5)
        problem = _afresh(assembly, solve)
        low, high = (flow.value, high) if problem else (low, flow.value)
    flow.set_value(low)
    return problem or _afresh(assembly, solve)


def _afresh(assembly: Assembly, solve: Callable[[], Problem]) -> Problem | None:
    assembly.start_afresh()
    try:
        return solve()
    except NoSolution:
        return None


def _raise_flow(stream: Stream, flow: VarData, asked: float, problem: Problem) -> bool:
    """Leave the model at the largest flow that Newton's steps reach. Returns whether that is the one asked for."""
    system, point, stride = problem.system.merged(problem.system.decomposition.stages), problem.read(), _FIRST_STRIDE
    column = problem.columns_of([flow])[0]
    while stride > _LAST_STRIDE and point[column] < asked:
        trial = point.copy()
        trial[column] = min(point[column] * (1 + stride), asked)
        if is_solved := converge(system, trial):
            flow.set_value(float(trial[column]))
            problem.write(trial)
        if is_solved and not stream.is_choked():
            point = trial
        else:
            stride /= 2
    flow.set_value(float(point[column]))
    problem.write(point)
    return bool(point[column] == asked)
