"""When no design meets the limits: the fewest limits that conflict, and the nearest miss."""

import contextlib
import itertools

import numpy as np

from htmodels.errors import NoSolution
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.solver import solve
from htmodels.solver.diagnosis import reason_at, reason_when_eased
from htmodels.solver.stages import solve_in_stages
from htmodels.studies.design.answer import apply, describe, limit_rows
from htmodels.studies.design.search import MET, Search
from htmodels.units import show

_MOST_SEARCHES = 30
_INTERRUPTED = "design: nothing in the catalogue meets every limit. The search for the cause was interrupted."


def explain_infeasibility(search: Search) -> str:
    """The message for a design whose search found nothing."""
    problem = search.problem
    if not search.roots:
        return "design: none of the choices under design.vary can be built together. Check the words and the passes."
    rows = limit_rows(problem, search.roots[0].model)
    nearest = None if search.progress.interrupted else search.nearest_miss()
    if search.progress.interrupted:
        return _INTERRUPTED
    if not nearest:
        return _no_unit_at_all(search)
    conflict = _fewest_in_conflict(search, [nearest.outcome.misses <= MET])
    if search.progress.interrupted:
        return _INTERRUPTED
    apply(problem, nearest)
    if problem.has_cells():
        problem.detach()
        problem.keep_one_cell(False)
        # The message quotes the values with cells, if it has any.
        with contextlib.suppress(NoSolution):
            solve(problem.model)
        problem.keep_one_cell(True)
        problem.attach()
    misses = [
        f"{limit.path} {show(evaluate(limit.quantity) or 0, limit.kind)}" if limit else f"{path_of(owner)} broken"
        for (limit, owner), miss in zip(rows, nearest.outcome.misses, strict=True)
        if miss > MET
    ]
    names = "; ".join(str(rows[index][0] or path_of(rows[index][1])) for index in conflict)
    verdict = "This limit cannot be met" if len(conflict) == 1 else "These limits conflict"
    return (
        f"design: nothing in the catalogue meets every limit. {verdict}: {names}.\n"
        f"The nearest miss has {', '.join(misses) or 'hardly any shortfall'}, with {describe(problem, nearest)}.\n"
        "At least one of those limits must be eased under [design.limits], or [design.vary] widened."
        + "".join(f"\n{note}" for note in problem.notes)
    )


def _fewest_in_conflict(search: Search, limits_met: list[np.typing.NDArray[np.bool_]]) -> list[int]:
    """Try sets of limits from the smallest up. A set that an earlier design meets cannot conflict, and is skipped."""
    count, searches = len(limits_met[0]), 0
    for size in range(1, count):
        for subset in map(list, itertools.combinations(range(count), size)):
            if any(met[subset].all() for met in limits_met):
                continue
            searches += 1
            hard = np.isin(np.arange(count), subset).astype(float)
            found = search.run(np.array([0.0, *(100 * hard + 0.1)]), hard, keep=1, any_will_do=True)
            if searches > _MOST_SEARCHES or search.progress.interrupted:
                return list(range(count))
            if not found:
                return subset
            limits_met.append(found[0].outcome.misses <= MET)
    return list(range(count))


def _no_unit_at_all(search: Search) -> str:
    root = search.roots[-1]
    search.problem.choose_words(root.model.words)
    search.problem.fix_enumerated(root.combination)
    point = root.start.copy()
    progress = solve_in_stages(root.model.rating, point, bounded=False)
    reason = reason_when_eased(root.model.rating, point, progress)
    reason = reason or reason_at(root.model.equations, point, progress.unsettled)
    return "design: no choice does the duty, whatever the limits. " + (
        f"For one of them, {reason}" if reason else "Check the duty, or allow more shells in series or a single pass."
    )
