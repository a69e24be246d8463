"""Solving a model that has as many equations as unknowns."""

import numpy as np

from htmodels.errors import NoSolution
from htmodels.solver import diagnosis
from htmodels.solver.choice import EMBEDDED, chosen, using
from htmodels.solver.ipopt import Ipopt
from htmodels.solver.newton import MOST_UNCERTAINTY, converge, converge_over_corners, uncertainties
from htmodels.solver.problem import Problem, System
from htmodels.solver.stages import Progress, solve_in_stages
from htmodels.solver.starting import starting_points
from htmodels.solver.tearing import approach_by_tears
from htmodels.solver.translation import Array, Indices

_LONG_TRAIN, _MANY_UNITS, _SMALL_STAGE = 1000, 20, 20
# With more unknowns than this, cells would take minutes to fail stage by stage.
_MOST_IN_STAGES = 1500
# The residual up to which another solver's answer is taken as one, and how far from a known answer it is started.
AS_GOOD_AS_SOLVED, _NUDGE = 1e-6, 1e-4


def solve_square(problem: Problem, is_hasty: bool = False) -> Array:
    """Try each starting point in turn: with Ipopt on the whole, and then stage by stage.

    With `is_hasty`, cells get Newton's steps alone, since the caller has another start.
    """
    system = problem.system
    if not len(system.columns):
        return problem.read()
    stages = system.decomposition.stages
    whole = system.merged(stages)
    # Ipopt's factorisation is sparse. A dense system is an enclosure's, which is nearly linear and needs only Newton.
    needs_ipopt = not (system.is_dense and chosen() == EMBEDDED)
    # In a long train of units or of cells, setting Ipopt up takes longer than Newton's steps, so those are tried first.
    is_a_train = len(system.columns) > _LONG_TRAIN and (
        len(problem.assembly.units) > _MANY_UNITS or all(len(rows) <= _SMALL_STAGE for rows, _ in stages)
    )
    has_cells = any(unit.plan.cutting for unit in problem.assembly.units)
    failure, reason = None, None
    for start in starting_points(problem):
        point = start.copy()
        is_direct = (is_a_train or has_cells) and chosen() == EMBEDDED and converge(whole, point)
        if not is_direct and has_cells and chosen() == EMBEDDED:
            is_direct = converge_over_corners(whole, point)
            if is_hasty and not is_direct:
                raise NoSolution(diagnosis.no_value(problem, whole))
        if not is_direct:
            point = start.copy()
            is_direct = _at_once(Ipopt(system, optimising=False) if needs_ipopt else None, whole, point)
        if not is_direct and not _by_tears(whole, start, point):
            point = start.copy()
            if has_cells and len(system.columns) > _MOST_IN_STAGES:
                raise NoSolution(diagnosis.no_value(problem, whole))
            progress = _in_stages(system, point)
            if progress.failed or not converge(whole, point):
                if certain := diagnosis.reason_at(problem, point, progress.unsettled):
                    raise NoSolution(certain)
                # An eased model can mislead close to a limit, so its reason counts only if no other start succeeds.
                reason = reason or diagnosis.reason_when_eased(system, point, progress)
                failure = failure or (point, progress)
                continue
        loose = loose_columns(whole, point)
        if not len(loose):
            return point if is_direct or chosen() == EMBEDDED else _from_nearby(whole, point)
        reason = reason or diagnosis.undetermined(problem, point, loose)
    raise NoSolution(reason or (failure and diagnosis.likely_cause(problem, *failure)))


def loose_columns(system: System, point: Array) -> Indices:
    """The unknowns of a solved square system that very different values would suit as well."""
    return np.sort(system.columns[uncertainties(system, point) > MOST_UNCERTAINTY])


def _at_once(ipopt: Ipopt | None, system: System, point: Array) -> bool:
    if ipopt is not None and not ipopt.run(point):
        return False
    # Newton's method may add the last digits to a chosen solver's answer, but must not mend it.
    if ipopt is not None and chosen() != EMBEDDED:
        with np.errstate(all="ignore"):
            error = np.abs(system.problem.relative_residuals(point)[system.rows]).max()
        if not error <= AS_GOOD_AS_SOLVED:
            ipopt.status = "it reported success, but its answer does not meet the equations"
            return False
    return converge(system, point)


def _from_nearby(system: System, point: Array) -> Array:
    """What the stages found is only a start: the answer must be the chosen solver's."""
    problem, columns = system.problem, system.columns
    nudged = point[columns] * (1 + _NUDGE * np.cos(np.arange(len(columns)) ** 1.5))
    point[columns] = np.clip(nudged, problem.lower[columns], problem.upper[columns])
    ipopt = Ipopt(problem.system, optimising=False)
    if not _at_once(ipopt, system, point):
        raise NoSolution(
            f"solver: {chosen().name} did not converge ({ipopt.status}), although the case has a solution. "
            'Try another solver, such as "embedded".'
        )
    return point


def _in_stages(system: System, point: Array) -> Progress:
    """No unit guesses for a stage of the user's own, such as a flash in IDAES, so Ipopt tries where Newton fails."""
    tried: set[bytes] = set()
    while True:
        progress = solve_in_stages(system, point)
        stages = [
            stage
            for stage in progress.failed
            if stage.rows.tobytes() not in tried and not any(system.problem.quantities[at] for at in stage.columns)
        ]
        tried.update(stage.rows.tobytes() for stage in stages)
        with using(EMBEDDED):
            trials = [(stage, trial) for stage in stages if Ipopt(stage, optimising=False).run(trial := point.copy())]
        if not trials:
            return progress
        for stage, trial in trials:
            point[stage.columns] = trial[stage.columns]


def _by_tears(system: System, start: Array, point: Array) -> bool:
    point[:] = start
    return approach_by_tears(system, point) and converge(system, point)
