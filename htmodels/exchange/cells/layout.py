"""Which stretch of one stream meets which of the other, and the order in which each stream passes its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, Protocol, TypeAlias

from pyomo.core.base.var import VarData

from htmodels.model.values import evaluate, given


@dataclass(eq=False)
class Step:
    """The stretch of one stream from one point to the next."""

    place: int
    """Which of the equal parts of the unit's length it lies in."""
    is_backwards: bool
    reach: tuple[float, float] | None
    """The shares of its tube at which it begins and ends, for a laminar film. None takes the tube's mean film."""
    flow_share: float
    length_share: float = 1.0
    """Of its stream's way from the inlet to the outlet."""


Branch: TypeAlias = list[Step]
Pass: TypeAlias = list[Branch]
"""Branches side by side, which start from one state and mix at their end."""


class Cell(NamedTuple):
    """A step of the second side, with the step of the first side that it meets."""

    first: Step
    second: Step
    sense: int
    """1 in parallel flow, -1 in counterflow, and 0 in crossflow."""

    @property
    def steps(self) -> tuple[Step, Step]:
        return self.first, self.second

    @property
    def area_share(self) -> float:
        return self.second.flow_share * self.second.length_share


class Layout:
    """The passes of the first and of the second side, each in the order of flow, and the cells between them."""

    def __init__(self, first: list[Pass], second: list[Pass], cells: list[Cell]) -> None:
        self.paths, self.cells = (first, second), cells
        self.cells_of: dict[Step, list[Cell]] = {}
        for cell in cells:
            for step in cell.steps:
                self.cells_of.setdefault(step, []).append(cell)
        for passes in self.paths:
            for branch in (branch for each in passes for branch in each):
                for step in branch:
                    step.length_share = 1 / (len(passes) * len(branch))

    def steps(self, side: int) -> Iterator[Step]:
        return (step for each in self.paths[side] for branch in each for step in branch)


class Pattern(Protocol):
    """How two streams meet, apart from the number of cells. Equal patterns give equal equations."""

    @property
    def stages(self) -> float:
        """How many times both streams run the unit's length, one after another."""

    def cell_count(self, count: int) -> int:
        """The cells in all passes, for this many along the length."""

    def lay_out(self, count: int) -> Layout:
        """With this many cells along the length."""


def whole(count: VarData) -> int | None:
    """A count that says how cells are joined, if it is given or follows a given one."""
    ties = (target for tied, target in count.parent_block()._ties if tied is count)
    number = given(count) or next((evaluate(target, given) for target in ties), None)
    return None if number is None else round(number)


def branch(count: int, is_backwards: bool = False, flow_share: float = 1.0, is_one_tube: bool = True) -> Branch:
    """Equal steps over the unit's length."""
    places = range(count)[:: -1 if is_backwards else 1]
    return [
        Step(place, is_backwards, (index / count, (index + 1) / count) if is_one_tube else None, flow_share)
        for index, place in enumerate(places)
    ]


def side_by_side(first: list[Step], second: Branch) -> list[Cell]:
    """The cells of two streams that run along each other."""
    at = {step.place: step for step in first}
    return [
        Cell(at[step.place], step, 1 if at[step.place].is_backwards == step.is_backwards else -1) for step in second
    ]


@dataclass(frozen=True)
class PureFlow:
    """Counterflow or parallel flow, through `stages` equal runs in series."""

    is_cocurrent: bool = False
    stages: int = 1
    is_one_tube: bool = True
    """False if a run is many short legs, in each of which a laminar film starts again."""
    turns_back: bool = False
    """Whether each run goes back along the one before, as tube passes do."""

    def cell_count(self, count: int) -> int:
        return self.stages * count

    def lay_out(self, count: int) -> Layout:
        order = range(self.stages)
        first, second = (
            [[branch(count, is_backwards != (self.turns_back and run % 2 == 1), 1.0, self.is_one_tube)] for run in runs]
            for is_backwards, runs in (
                (not self.is_cocurrent, order if self.is_cocurrent else order[::-1]),
                (False, order),
            )
        )
        facing = first if self.is_cocurrent else first[::-1]
        cells = [cell for (one,), (other,) in zip(facing, second, strict=True) for cell in side_by_side(one, other)]
        return Layout(first, second, cells)
