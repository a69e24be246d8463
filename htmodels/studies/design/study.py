"""The best design within limits."""

import copy
from collections.abc import Mapping
from dataclasses import replace

from pyomo.core import Block
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import quantity_of
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.plan import Cutting
from htmodels.model.unit import Unit
from htmodels.model.values import given
from htmodels.plant.assembly import units_of
from htmodels.plant.result import Result
from htmodels.solver.diagnosis import reason_from
from htmodels.solver.snapshot import Change, Snapshot
from htmodels.solver.solve import require_model
from htmodels.studies.cluster import Cluster
from htmodels.studies.design.answer import annotate, rate
from htmodels.studies.design.parallel_search import ParallelSearch
from htmodels.studies.design.problem import DesignProblem
from htmodels.studies.design.restarts import search_or_explain, search_until_fits_hold
from htmodels.studies.design.with_cells import best_with_cells
from htmodels.studies.progress import Progress
from htmodels.studies.quantities import quantity_at
from htmodels.units import kinds

_WITH_CELLS = "The search took each unit as one cell, corrected by ratings with cells. Every design given is so rated."
_ONLY_AS_ONE_CELL = (
    "design: the units that meet every limit as one cell miss one with local properties and pressures. "
    "Ease a limit under [design.limits], or widen [design.vary]."
)


def design(
    model: BlockData,
    *,
    minimize: str | Scalar | None = None,
    maximize: str | Scalar | None = None,
    vary: Mapping[str, object] | None = None,
    limits: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: object = None,
) -> Result:
    """Find the best buildable design, leave it fixed in the model, and return its rating.

    Args:
        model: a Flowsheet, or any Pyomo model without an objective. Its own inequalities count as limits.
        minimize: the path to make least. In Python it may be a Pyomo expression.
        maximize: likewise, to make greatest.
        vary: for each path, a table with min and max, or a list of numbers or words.
        limits: for each path, a table with min, max or both.
        workers: how many processes to spread the catalogue over, with Dask.
        scheduler: in place of that, the address of a Dask scheduler, or a `distributed.Client`.

    Raises:
        InputError: the design is wrongly posed.
        NoSolution: nothing meets the limits. The message names those that conflict, and the nearest miss.

    After either error, the model's values and flags are as they were.
    """
    require_model(model, "design")
    goal, objective, sign = read_objective(model, minimize, maximize)
    cluster, before, problem = Cluster(workers, scheduler), Snapshot(model), None
    cuttings = [(unit, unit.plan.solved_cutting) for unit in units_of(model)]
    try:
        kept = _undo_earlier_design(model, vary)
        as_posed = Snapshot(model)
        arguments = (model, objective, sign, vary, limits)
        parallel = ParallelSearch(copy.deepcopy(arguments)) if cluster.is_used else None
        problem = DesignProblem(*arguments)
        result = _design(problem, goal if isinstance(goal, str) else "objective", parallel, cluster)
        model._designed = kept + as_posed.given_differently()
        return result
    except BaseException:
        if problem is not None:
            problem.detach()
            problem.choose_words(problem.first_words)
        before.restore()
        _restore_cells(cuttings)
        raise
    finally:
        for unit in model.component_data_objects(Block):
            if isinstance(unit, Unit):
                unit.keeps_one_cell = False


def _restore_cells(cuttings: list[tuple[Unit, Cutting | None]]) -> None:
    """Take away the cells with which a failed design rated its candidates."""
    for unit, cutting in cuttings:
        if unit.plan.solved_cutting != cutting:
            unit.plan = replace(unit.plan, solved_cutting=cutting)
            unit.write()


def read_objective(model: BlockData, minimize: object, maximize: object) -> tuple[object, Scalar, int]:
    """The objective as it was given, its quantity, and 1 to minimize or -1 to maximize."""
    if (minimize is None) == (maximize is None):
        raise InputError('design needs either minimize or maximize, such as minimize = "cooler.area".')
    key, goal, sign = ("minimize", minimize, 1) if maximize is None else ("maximize", maximize, -1)
    # This creates the nodes that blocks only name, since the path may lead to one.
    units_of(model)
    return goal, quantity_at(model, goal, f"design.{key}"), sign


def _undo_earlier_design(model: BlockData, vary: object) -> list[Change]:
    """Undo an earlier design's changes to the blocks that are designed again. Returns its changes to the others."""
    paths = [f"{path}." for path in vary] if isinstance(vary, Mapping) else []
    kept = []
    for change in getattr(model, "_designed", []):
        block = change.variable.parent_block()
        owner = path_of(block.unit() if isinstance(block, Part) else change.variable)
        if not paths or any(path.startswith(f"{owner}.") for path in paths):
            change.undo()
        else:
            kept.append(change)
    return kept


def _design(problem: DesignProblem, goal: str, parallel: ParallelSearch | None, cluster: Cluster) -> Result:
    declared = quantity_of(problem.objective)
    # Counts are treated as unknown, so that the design is not called impossible because of one value of a count.
    if not problem.words and (reason := reason_from(problem.assembly, _given_unless_a_count)):
        raise NoSolution(reason)
    problem.attach()
    tally = parallel.narrow(problem, cluster) if parallel and len(problem.combinations) > 1 else None
    with Progress("Designing") as progress:
        search, designs = search_until_fits_hold(search_or_explain, problem, progress)
        if problem.has_cells():
            designs = best_with_cells(search, designs)
            problem.notes.append(_WITH_CELLS)
    if not designs:
        raise NoSolution(_ONLY_AS_ONE_CELL + (f" For one of them, {problem.failure}" if problem.failure else ""))
    if tally and problem.only:
        search.solved, search.failed = search.solved + tally[0], tally[1]
    problem.detach()
    problem.keep_one_cell(False)
    failures = []
    for index, found in enumerate(designs):
        try:
            result = rate(problem, found)
        except NoSolution as failure:
            failures.append(failure)
            continue
        problem.notes += [f"A better unit was passed over: {failure}" for failure in failures[:1]]
        annotate(result, search, designs[index:], goal, declared.kind if declared else kinds.NUMBER)
        return result
    raise failures[0]


def _given_unless_a_count(variable: VarData) -> float | None:
    declared = quantity_of(variable)
    return None if declared and declared.whole else given(variable)
