"""From the best designs as one cell to the best with cells.

The search needs one set of equations for a whole catalogue, so it takes each unit as one cell. A design that it finds
is rated with cells. Each limit is shifted by what that changes, and the search is repeated until the two agree.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from pyomo.core.base.component import ComponentData

from htmodels.errors import NoSolution
from htmodels.model.values import evaluate, value
from htmodels.solver import solve
from htmodels.solver.snapshot import Snapshot, deactivated
from htmodels.solver.translation import Array, rows_of
from htmodels.studies.design.answer import apply, areas_and_drops, decided, objective_of
from htmodels.studies.design.problem import SAFETY, DesignProblem
from htmodels.studies.design.search import KEPT, Candidate, Node, Rating, Search

_MOST_RATINGS, _MOST_SEARCHES = 8, 3
# As shares of a limit: a change that may reorder the catalogue, and one that no longer matters to a design.
_REORDERING, _SETTLED = 0.01, 1e-4
# Of the last change, so that a limit that binds is approached from the side on which it is met.
_CUSHION = 0.2


class _Rated(NamedTuple):
    found: Candidate
    is_met: bool
    shifts: Array
    area_ratios: dict[int, float]
    """For the column of each given overdesign, the area with cells over that as one."""
    range_ratios: dict[int, float]
    """The same for each decision that the rating solves for."""


def best_with_cells(search: Search, designs: list[Candidate]) -> list[Candidate]:
    """Designs that meet every limit with cells, the best first. `designs` are the best as one cell."""
    problem, seen = search.problem, set()
    kept: list[Candidate] = []
    runners_up: list[Candidate] = []
    wanted = len(designs)
    for attempt in range(_MOST_SEARCHES):
        first = next(filter(None, (_rate(problem, found) for found in designs)), None)
        if first is None:
            break
        earlier = designs
        if attempt or _change(first) > _REORDERING:
            _shift_roots(search, first)
            designs = search.best(KEPT) or designs
        # Cells change some designs more than others, so one that the shifts have pushed out may still be good.
        for found in (*designs, *earlier):
            is_hopeless = len(kept) >= KEPT and _merit(problem, found) > _merit(problem, kept[KEPT - 1])
            if (key := search.key(found.node)) not in seen and not (
                is_hopeless or (kept and search.progress.interrupted)
            ):
                seen.add(key)
                met = _refined(search, found, first if first.found.node is found.node else None)
                kept, runners_up = kept + met[:1], runners_up + met[1:]
                kept.sort(key=partial(_merit, problem))
        if kept:
            break
        designs = designs[::-1]
    # Where cells rule a combination out, its place among the alternatives goes to another count of one that remains.
    spare = sorted(runners_up, key=partial(_merit, problem))[: max(wanted - len(kept), 0)]
    return sorted([*kept[:KEPT], *spare], key=partial(_merit, problem))


def _merit(problem: DesignProblem, found: Candidate) -> float:
    """Less is better."""
    return problem.sign * objective_of(problem, found)


def shift_by_nearest_miss(search: Search) -> bool:
    """Where one cell meets no limits, take the shifts from the unit that comes nearest. Returns whether they matter."""
    nearest = search.nearest_miss()
    rated = _rate(search.problem, nearest) if nearest and not search.progress.interrupted else None
    if rated is None or _change(rated) < _SETTLED:
        return False
    _shift_roots(search, rated)
    return True


def _shift_roots(search: Search, rated: _Rated) -> None:
    # The columns differ from one choice of words to the next, so only the design's own get the ratios.
    search.roots = [_shifted(root, rated, root.model is rated.found.node.model) for root in search.roots]


def _refined(search: Search, found: Candidate, rated: _Rated | None) -> list[Candidate]:
    """Designs with the same choices and sizes that meet every limit, the best first. They differ in their counts."""
    problem, node = search.problem, found.node
    root = next(each for each in search.roots if each.model is node.model and each.combination == node.combination)
    lower, upper = root.lower.copy(), root.upper.copy()
    sizes = node.model.equations.columns_of(each.variable for each in problem.relaxed if each.choices)
    wholes = node.model.equations.columns_of(each.variable for each in problem.shown if each.declared.whole)
    lower[sizes], upper[sizes] = node.lower[sizes], node.upper[sizes]
    met: dict[tuple[int, ...], Candidate] = {}
    tried = []
    for _ in range(_MOST_RATINGS):
        tried.append(decided(problem, found))
        if (rated := rated or _rate(problem, found)) is None:
            break
        if rated.is_met:
            counts = tuple(round(found.outcome.point[at]) for at in wholes)
            is_no_better = counts in met and _merit(problem, rated.found) == _merit(problem, met[counts])
            met[counts] = min(met.get(counts, rated.found), rated.found, key=partial(_merit, problem))
            if is_no_better or _change(rated) < _SETTLED:
                break
        box = _shifted(
            replace(root, lower=lower, upper=upper, start=found.outcome.point, shifts=found.node.shifts), rated
        )
        within = Search(problem, search.progress, [box])
        again = within.best(1)
        search.solved += within.solved
        if not again or _is_repeated(decided(problem, again[0]), tried):
            break
        found, rated = again[0], None
    return sorted(met.values(), key=partial(_merit, problem))


def _is_repeated(decisions: list[float], tried: list[list[float]]) -> bool:
    """Whether the search has settled on the last design, or goes back and forth around a count."""
    is_settled = np.allclose(decisions, tried[-1], rtol=1e-6, atol=0)
    went_back = len(tried) > 1 and not np.allclose(decisions, tried[-1], rtol=1e-3, atol=0)
    return bool(is_settled or (went_back and any(np.allclose(decisions, each, rtol=1e-3, atol=0) for each in tried)))


def _change(rated: _Rated) -> float:
    """By how much the shifts that a design was found with are off."""
    ratios = [abs(ratio - 1) for ratio in rated.area_ratios.values()]
    return float(max([*np.abs(rated.shifts - rated.found.node.shifts), *ratios], default=0.0))


def _shifted(node: Node, rated: _Rated, has_same_columns: bool = True) -> Node:
    start, lower, upper, point = node.start.copy(), node.lower.copy(), node.upper.copy(), rated.found.outcome.point
    equations = node.model.equations
    for column, ratio in rated.area_ratios.items() if has_same_columns else ():
        start[column] = (1 + point[column]) * ratio - 1
    for column, ratio in rated.range_ratios.items() if has_same_columns else ():
        # What the areas' ratio accounts for needs no shift of its own, so only the last digits are left to this.
        ratio = ratio if _change(rated) < _REORDERING else 1.0
        cushion = 1 + _CUSHION * abs(ratio - 1) + SAFETY
        lower[column], upper[column] = (
            equations.lower[column] / ratio * cushion,
            equations.upper[column] / ratio / cushion,
        )
    moved = np.minimum(np.abs(rated.shifts - rated.found.node.shifts), _REORDERING)
    return replace(node, start=start, lower=lower, upper=upper, shifts=rated.shifts + _CUSHION * moved, relaxation=None)


def _rate(problem: DesignProblem, found: Candidate) -> _Rated | None:
    equations, point = found.node.model.equations, found.outcome.point
    translation = equations.translation
    owners = {id(owner := translation.owners[row]): owner for row in translation.limits}.values()
    with _as_a_case(problem, list(owners)):
        apply(problem, found)
        try:
            solve(problem.model)
        except NoSolution as failure:
            problem.failure = problem.failure or failure
            return None
        rows = [evaluate(left - right) for owner in owners for _, left, right in rows_of(owner, owner.expr)]
        if None in rows:
            return None
        scales = np.array(problem.weighted_scales[1:])
        misses, area_ratios, range_ratios = np.array(rows, float) / scales, {}, {}
        is_met = bool((misses <= SAFETY).all())
        for unit in (
            unit for unit in problem.units if unit.component("overdesign") is not None and unit.overdesign.fixed
        ):
            for margin, area in zip(
                *(equations.columns_of([each]) for each in (unit.overdesign, unit.area)), strict=False
            ):
                area_ratios[margin] = unit.area.value / point[area]
        for decision in (each for each in problem.relaxed if not each.variable.fixed):
            for column in equations.columns_of([decision.variable]):
                number = decision.variable.value
                is_met = is_met and decision.low * (1 - SAFETY) <= number <= decision.high * (1 + SAFETY)
                if point[column] and abs(number / point[column] - 1) > SAFETY:
                    range_ratios[column] = number / point[column]
        rating = Rating(value(problem.objective), areas_and_drops(problem))
    shifts = misses - translation.residuals(point)[translation.limits] / scales
    return _Rated(replace(found, rating=rating), is_met, shifts, area_ratios, range_ratios)


@contextlib.contextmanager
def _as_a_case(problem: DesignProblem, limits: list[ComponentData]) -> Iterator[None]:
    """Without the objective and the limits, and with cells."""
    before, members = Snapshot(problem.model), [problem.model._design.objective, *limits]
    problem.keep_one_cell(False)
    try:
        with deactivated(members):
            yield
    finally:
        problem.keep_one_cell(True)
        before.restore()
