"""Solving a model that has freedom left and an objective to spend it on."""

import numpy as np

from htmodels.errors import NoSolution
from htmodels.model.paths import path_of
from htmodels.solver import diagnosis
from htmodels.solver.choice import EMBEDDED, chosen
from htmodels.solver.ipopt import Ipopt
from htmodels.solver.problem import Problem, System
from htmodels.solver.stages import solve_in_stages
from htmodels.solver.starting import starting_points
from htmodels.solver.structure import familiar, listing, place
from htmodels.solver.translation import Array

_MOST_DECISIONS = 50
_RUNAWAY = 1e5


def optimise(problem: Problem) -> Array:
    """A local optimum, from the first starting point that leads to one."""
    ipopt, held = Ipopt(problem.system, optimising=True), _with_decisions_held(problem)
    open_columns = set(problem.system.decomposition.underdetermined[1].tolist())
    first_failure = None
    for point in starting_points(problem):
        if held is not None and (progress := solve_in_stages(held, point)).failed:
            # What fails with the decisions held may succeed with others, unless it does not involve them.
            if reason := diagnosis.reason_at(problem, point, progress.unsettled | open_columns):
                raise NoSolution(reason)
            first_failure = first_failure or diagnosis.reason_when_eased(problem.system, point, progress)
        start = point.copy()
        # The scales come from the start, so the answer is confirmed by a second run that is scaled to it.
        ipopt.run(point)
        if ipopt.status != "Diverging_Iterates" and ipopt.run(point):
            _refuse_runaway(problem, start, point)
            return point
        first_failure = first_failure or _failure(problem, ipopt.status)
    if chosen() != EMBEDDED:
        raise NoSolution(f"{first_failure} The solver was {chosen().name} ({ipopt.status}); another may do better.")
    raise NoSolution(first_failure)


def _with_decisions_held(problem: Problem) -> System | None:
    """The square system that is left when as many likely decisions as there is freedom are held."""
    system = problem.system
    if system.freedom > _MOST_DECISIONS:
        return None
    while system.freedom:
        columns = system.decomposition.underdetermined[1]
        choices = [column for column in problem.columns_of(familiar(problem, columns)) if problem.quantities[column]]
        system = system.changed(hold=choices[:1] or columns[-1:])
    return system


def _refuse_runaway(problem: Problem, start: Array, point: Array) -> None:
    """An optimum at no area or endless flow only shows that a limit is missing."""
    for column in problem.columns_of(familiar(problem, problem.system.decomposition.underdetermined[1])):
        declared, growth = problem.quantities[column], point[column] / problem.column_scales(start)[column]
        if declared is None:
            continue
        vanishes = declared.limits.strict and problem.lower[column] == 0 and growth < 1 / _RUNAWAY
        if vanishes or (growth > _RUNAWAY and np.isinf(problem.upper[column])):
            raise NoSolution(
                f"{path_of(problem.leaves[column])} {'vanishes' if vanishes else 'grows without end'} "
                "as the objective improves. Give it a bound, or add the constraint that holds it back."
            )


def _failure(problem: Problem, status: str) -> str:
    translation = problem.translation
    decisions = familiar(problem, problem.system.decomposition.underdetermined[1])
    objective = path_of(translation.owners[translation.objectives[0]])
    if status == "Infeasible_Problem_Detected":
        limits = list({id(owner := translation.owners[row]): owner for row in translation.limits}.values())
        return (
            f"{place(decisions)}: no point was found within the bounds{' that meets ' if limits else ''}"
            f"{listing(limits)}. Ease them, or free another value."
        )
    return (
        f"{place(decisions)}: no optimum of {objective} was found. It may improve without end, or its "
        f"constraints may conflict. Give bounds to those of these that you mean to vary: {listing(decisions)}."
    )
