"""Why a model has no solution, in the user's terms."""

import itertools

import numpy as np
from pyomo.core.base.var import VarData

from htmodels.model.paths import path_of
from htmodels.model.values import Known
from htmodels.plant.assembly import Assembly
from htmodels.solver.problem import Problem, System
from htmodels.solver.stages import Progress, solve_in_stages
from htmodels.solver.structure import familiar, listing, place
from htmodels.solver.translation import Array, Indices
from htmodels.units import kinds, rounded, show


def reason_from(assembly: Assembly, known: Known) -> str | None:
    """The first reason that a fluid or a unit can give, from these values, why no solution exists."""
    # The fluids are asked in any case, since they take note of a change of phase.
    of_fluids = [medium.explain(known) for medium in assembly.media]
    reasons = itertools.chain((part.explain(known) for part in assembly.parts), of_fluids)
    return next((reason for reason in reasons if reason), None)


def reason_at(problem: Problem, point: Array, unsettled: set[int]) -> str | None:
    """A physical reason for a failure, from the stages that did solve."""
    return reason_from(problem.assembly, _known(problem, point, unsettled))


def reason_when_eased(system: System, point: Array, progress: Progress) -> str | None:
    """A physical reason for a failure, from a model in which a failing unit is eased."""
    problem = system.problem
    failed_rows = {row for stage in progress.failed for row in stage.rows.tolist()}
    for unit in problem.assembly.units:
        for holds, explain, arbitrary in unit.relaxations():
            rows = [problem.row_of.get(id(hold.constraint), -1) for hold in holds]
            columns = problem.columns_of(hold.variable for hold in holds)
            if rows[0] not in failed_rows or len(columns) < len(holds) or columns[0] not in progress.unsettled:
                continue
            eased, trial = system.changed(drop=rows, hold=columns), point.copy()
            if eased.surplus or eased.freedom > system.freedom:
                continue
            trial[columns] = [hold.value for hold in holds]
            loose = (eased.changed(free=columns[:1]) if arbitrary else eased).decomposition.underdetermined
            settled = eased.changed(drop=loose[0], hold=loose[1])
            unsettled = solve_in_stages(settled, trial, bounded=False).unsettled | set(loose[1].tolist())
            if reason := explain(_known(problem, trial, unsettled)):
                return reason
    return None


def likely_cause(problem: Problem, point: Array, progress: Progress) -> str:
    """The best account of a failure without a physical reason: a bound in the way, or else the place of the trouble."""
    trial = point.copy()
    unsettled = solve_in_stages(problem.system, trial, bounded=False).unsettled
    if reason := reason_at(problem, trial, unsettled):
        return reason
    columns = np.concatenate([columns for _, columns in problem.system.decomposition.stages])
    for column in columns[(trial[columns] < problem.lower[columns]) | (trial[columns] > problem.upper[columns])]:
        variable, declared = problem.leaves[column], problem.quantities[column]
        is_copy = declared is not None and variable.parent_block().is_tied(variable)
        if column not in unsettled and "._" not in path_of(variable) and not is_copy:
            bound = float(np.clip(trial[column], problem.lower[column], problem.upper[column]))
            value, limit = (
                show(number, declared.kind) if declared else rounded(number) for number in (trial[column], bound)
            )
            if declared and np.isfinite([problem.lower[column], problem.upper[column]]).all():
                # The equations may reach this value from the other end, by way of infinity.
                low, high = (show(end[column], declared.kind) for end in (problem.lower, problem.upper))
                return (
                    f"{path_of(variable)}: no value from {low} to {high} gives what is asked. Check the given values."
                )
            if declared and declared.kind is kinds.TEMPERATURE and bound == 0:
                return (
                    f"{path_of(variable)} would have to be below absolute zero. Check the heat flows and their signs."
                )
            return (
                f"{path_of(variable)} would have to be {value}, which is beyond its limit of {limit}. "
                "Check the given values, or ease that limit if it is yours."
            )
    return no_value(problem, progress.failed[0] if progress.failed else problem.system)


def undetermined(problem: Problem, point: Array, columns: Indices) -> str:
    """The message for unknowns that solve the equations, but that very different values would solve as well."""
    if reason := reason_at(problem, point, set(columns.tolist())):
        return reason
    loose = familiar(problem, columns) or [problem.leaves[column] for column in columns]
    return (
        f"{place(loose)}: the given values do not settle {listing(loose)}. What is asked may be at or beyond the limit "
        "of what any size can do, or one given value may repeat others. Ask for less, or give one of these instead."
    )


def no_value(problem: Problem, stage: System) -> str:
    unknowns = familiar(problem, stage.columns)
    owners = [problem.translation.owners[row] for row in stage.rows]
    if not unknowns:
        columns = problem.columns_in(stage.rows)
        fixed = [leaf for column in columns if (leaf := problem.leaves[column]).is_variable_type() and leaf.fixed]
        return f"{place(owners)}: no solution was found for {listing(fixed or owners)}. Check that this is possible."
    return (
        f"{place([*unknowns, *owners])}: no value of {listing(unknowns)} was found that meets the given values. "
        "Check that they are possible together."
    )


def _known(problem: Problem, point: Array, unsettled: set[int]) -> Known:
    def known(variable: VarData) -> float | None:
        column = problem.translation.column_of.get(id(variable))
        return None if column is None or column in unsettled else float(point[column])

    return known
