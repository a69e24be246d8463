"""Branch and bound over a catalogue.

Words and table keys are enumerated. Sizes and counts are relaxed to ranges, for which Ipopt gives a bound; a range is
split until only buildable values remain, and dropped once its bound is no better than the designs in hand.
"""

import heapq
import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from htmodels.solver.elastic import Outcome
from htmodels.solver.newton import converge
from htmodels.solver.translation import Array
from htmodels.studies.design.decisions import Decision
from htmodels.studies.design.problem import SAFETY, DesignModel, DesignProblem
from htmodels.studies.progress import Progress

MET = SAFETY + 1e-11
"""The largest violation of a tightened limit that still meets the user's limit."""
KEPT = 6
# Far above the multiplier of any scaled limit, so that a limit is broken only if it cannot be met.
_PENALTY = 300.0
_TIE = 1e-6
_WHOLE = 1e-8
_CLEARLY_MORE, _LEAST_WEIGHT = 10.0, 1e-13


@dataclass
class Node:
    """A box of decisions within one enumerated combination."""

    model: DesignModel
    combination: tuple[float, ...]
    lower: Array
    upper: Array
    start: Array
    can_be_rated: bool
    series: dict[str, tuple[int, int]]
    """Each count, by its path, must be the first of these plus a multiple of the second."""
    share: float = 1.0
    """Its part of the whole search."""
    depth: int = 0
    relaxation: Outcome | None = None
    """The answer for its sizes with counts still real, which alone shows the limits that bind."""
    shifts: Array | float = 0.0
    """What cells add to each limit's row."""

    @property
    def choice(self) -> tuple[object, ...]:
        return (*self.model.words, *self.combination)


class Rating(NamedTuple):
    """Of a design, with cells."""

    objective: float
    figures: dict[str, float]


@dataclass
class Candidate:
    node: Node
    outcome: Outcome
    rating: Rating | None = None


@dataclass
class Search:
    """The searches of one design, which share their roots."""

    problem: DesignProblem
    progress: Progress
    roots: list[Node] = field(default_factory=list)
    buildable: int = 0
    """How many enumerated combinations can be built, whether or not they are searched here."""
    solved: int = 0
    failed: int = 0

    def make_roots(self) -> None:
        """Make a root for each enumerated combination."""
        problem = self.problem
        for words in itertools.product(*(decision.choices for decision in problem.words)):
            problem.choose_words(words)
            valid = problem.valid_combinations()
            self.buildable += len(valid)
            combinations = [each for each in valid if problem.only is None or (*words, *each) in problem.only]
            if not combinations:
                continue
            problem.fix_enumerated(combinations[0])
            model = problem.design_model(words)
            equations = model.equations
            for combination in combinations:
                start = model.start.copy()
                for decision, value in zip(problem.enumerated, combination, strict=True):
                    start[equations.columns_of([decision.variable])] = value
                rated = _rate(model, start)
                problem.fix_enumerated(combination)
                series = problem.series()
                self.roots.append(Node(model, combination, equations.lower, equations.upper, start, rated, series))
        for root in self.roots:
            root.share = 1 / len(self.roots)

    @property
    def limit_count(self) -> int:
        return len(self.roots[0].model.equations.translation.limits) if self.roots else 0

    def best(self, keep: int) -> list[Candidate]:
        """The best designs that meet every limit."""
        return self.run(np.array([1.0, *np.full(self.limit_count, _PENALTY)]), np.ones(self.limit_count), keep)

    def nearest_miss(self) -> Candidate | None:
        found = self.run(np.array([0.0, *np.ones(self.limit_count)]), np.zeros(self.limit_count), keep=1)
        return found[0] if found else None

    def run(self, penalties: Array, hard: Array, keep: int, any_will_do: bool = False) -> list[Candidate]:
        """The best designs of `keep` different combinations of choices, each meeting the limits marked `hard`."""
        best: dict[tuple[object, ...], Candidate] = {}
        order = itertools.count()
        heap = [(-math.inf, 0, next(order), root) for root in self.roots]
        self.progress.restart()
        while heap and not (any_will_do and best) and not self.progress.interrupted:
            bound, _, _, node = heapq.heappop(heap)
            key = self.key(node)
            values = sorted(found.outcome.value for found in best.values())
            cutoff = min([*values[keep - 1 : keep], *([best[key].outcome.value] if key in best else []), math.inf])
            # Until a box has been solved from several starts, its bound may be too high by the bound margin.
            margin = self._bound_margin * abs(cutoff) if node.relaxation is None and math.isfinite(cutoff) else 0.0
            children: list[Node] = []
            if bound < cutoff + margin - _TIE:
                outcome = self._solve(node, penalties)
                if key is not None and node.relaxation is None:
                    outcome, margin = self._best_of_several(node, penalties, outcome, cutoff + margin), 0.0
                    node = replace(node, relaxation=outcome)
                    self.failed += outcome is None
                if outcome is None and key is None:
                    # Without a bound nothing is ruled out, unless not even one unit of this box can be rated.
                    children = list(self._split(node, node.start)) if node.can_be_rated else []
                    self.failed += not children
                elif outcome and outcome.value < cutoff + margin - _TIE and not (outcome.misses[hard > 0] > MET).any():
                    children = list(self._split(node, outcome.point))
                    if key is not None and not children:
                        best[key] = Candidate(node, outcome)
                    # Bounds that differ only by the solver's tolerance count as equal, so that the search goes deep.
                    bound = bound if any_will_do or outcome.value < bound + _TIE else outcome.value
            for child in children:
                child.share = node.share / len(children)
                heapq.heappush(heap, (bound, -child.depth, next(order), child))
            self.progress.advance(0 if children else node.share)
        return sorted(best.values(), key=lambda found: found.outcome.value)[:keep]

    def _solve(self, node: Node, penalties: Array) -> Outcome | None:
        model = node.model
        self.solved += 1
        start = node.start.copy()
        _move(model, start, np.clip(start, node.lower, node.upper))
        return _optimum(node, start, penalties)

    @cached_property
    def _bound_margin(self) -> float:
        return max((unit.bound_margin() for unit in self.problem.units), default=0.0)

    def _best_of_several(self, node: Node, penalties: Array, first: Outcome | None, cutoff: float) -> Outcome | None:
        """Solve again from smaller and from larger sizes, unless the first answer is worse than the cutoff."""
        if not self._bound_margin or first is None or first.value > cutoff:
            return first
        outcomes = [first]
        for factor in (0.7, 1.4):
            start, target = first.point.copy(), first.point.copy()
            for _, column in self._columns(node):
                target[column] = np.clip(start[column] * factor, node.lower[column], node.upper[column])
            _move(node.model, start, target)
            self.solved += 1
            outcomes += filter(None, [_optimum(node, start, penalties)])
        return min(outcomes, key=lambda outcome: outcome.value)

    def _columns(self, node: Node) -> Iterator[tuple[Decision, int]]:
        for decision in self.problem.relaxed:
            for column in node.model.equations.columns_of([decision.variable]):
                yield decision, column

    def key(self, node: Node) -> tuple[object, ...] | None:
        """The node's combination of choices, once it has only one."""
        sizes = [(node.lower[at], node.upper[at]) for decision, at in self._columns(node) if decision.choices]
        if any(low < high for low, high in sizes):
            return None
        return (node.model.words, node.combination, *sizes)

    def _split(self, node: Node, point: Array) -> Iterator[Node]:
        """Boxes that hold every buildable design of this one, but not its relaxed answer."""
        column, ranges = self._ranges(node, point)
        for low, high in ranges:
            lower, upper = node.lower.copy(), node.upper.copy()
            lower[column], upper[column] = max(low, lower[column]), min(high, upper[column])
            if lower[column] <= upper[column]:
                yield replace(node, lower=lower, upper=upper, start=point, depth=node.depth + 1)

    def _ranges(self, node: Node, point: Array) -> tuple[int, list[tuple[float, float]]]:
        columns = list(self._columns(node))
        for decision, column in columns:
            choices = [choice for choice in decision.choices if node.lower[column] <= choice <= node.upper[column]]
            if len(choices) > 1:
                below = min(max(sum(choice <= point[column] * (1 + _TIE) for choice in choices), 1), len(choices) - 1)
                return column, [(choices[0], choices[below - 1]), (choices[below], choices[-1])]
        for decision, column in sorted(columns, key=lambda pair: pair[0].declared.rounds_down):
            offset, step = node.series.get(decision.path, (0, 0))
            value = (float(point[column]) - offset) / (step or 1)
            if step and abs(value - round(value)) > _WHOLE * value:
                if decision.declared.rounds_down or abs(value - round(value)) < 1e-3:
                    # The objective often ignores such a count, and then the nearest whole number settles the matter.
                    near = offset + round(value) * step
                    return column, [(near, near), (near + step, math.inf), (-math.inf, near - step)]
                lower = offset + math.floor(value) * step
                return column, [(lower + step, math.inf), (-math.inf, lower)]
        return 0, []


def _optimum(node: Node, start: Array, penalties: Array) -> Outcome | None:
    """If breaking a limit gains more than its penalty, reduce the objective's weight and solve again."""
    elastic, weight = node.model.elastic, 1.0
    outcome = elastic.run(start, node.lower, node.upper, penalties, node.shifts)
    while outcome and penalties[0] and outcome.misses.max(initial=0) > MET and weight > _LEAST_WEIGHT:
        penalty = float(penalties[1:] @ outcome.misses)
        if penalty > _CLEARLY_MORE * weight * abs(outcome.value - penalty):
            break
        weight /= 100
        again = elastic.run(
            outcome.point, node.lower, node.upper, np.array([weight * penalties[0], *penalties[1:]]), node.shifts
        )
        if again is None or (left := float(penalties[1:] @ again.misses)) > 0.9 * penalty:
            break
        outcome = again._replace(value=(again.value - left) / weight + left, multipliers=again.multipliers / weight)
    return outcome


def _move(model: DesignModel, point: Array, target: Array) -> None:
    """Take the point's decisions to those of the target in short steps, rating the unit at each.

    Ipopt fails from a start in which, say, the tubes have grown and the shell has not.
    """
    columns = np.setdiff1d(model.equations.system.columns, model.rating.columns)
    origin = point[columns]
    distance = np.abs(target[columns] - origin) / model.equations.column_scales(np.fmin(point, target))[columns]
    if distance.max(initial=0) < 0.02:
        return
    steps = min(math.ceil(distance.max() / 0.3), 8)
    for step in range(1, steps + 1):
        trial = point.copy()
        trial[columns] = origin + (target[columns] - origin) * step / steps
        if not _rate(model, trial):
            return
        point[:] = trial


def _rate(model: DesignModel, point: Array) -> bool:
    """Keep the point's decisions and solve for all else, if that can be done. Returns whether it could."""
    for bounded in (False, True):
        trial = point.copy()
        if not len(model.rating.columns) or converge(model.rating, trial, bounded=bounded):
            point[:] = trial
            return True
    return False
