"""A profile cut into its branches, each with its place on the axis of a figure."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from htmodels.plant.result import Result, UnitOutline, profiles_in
from htmodels.solver.translation import Array

MOST_BRANCHES = 6


class Strand(NamedTuple):
    """One branch of one pass, in the order of its flow."""

    section: int
    turn: int
    """Which of its section's passes it belongs to. Both count from 0."""
    x: Array
    """Each section takes up a length of 1."""
    columns: dict[str, Array]


class Strands:
    """The passes in one shell or bank lie over each other, as they are built. Any others lie end to end."""

    def __init__(self, result: Result, unit: UnitOutline, is_reversed: bool) -> None:
        """`is_reversed` says that the rows run against the stream that makes the passes."""
        rows = slice(None, None, -1 if is_reversed else 1)
        self.columns = {key: np.array(column)[rows] for key, column in profiles_in(result.values)[unit.path].items()}
        passes = _by_pass(self.columns)
        ends = [each[0]["position"][[0, -1]] for each in passes]
        turns = round(result.values.get(f"{unit.path}.tubes.passes", 1))
        turns_back = all(one[1] == other[0] for at, (one, other) in enumerate(pairwise(ends), 1) if at % turns)
        self.turns = turns if turns_back and len(passes) % turns == 0 else 1
        self.sections = len(passes) // self.turns
        self.most_branches = max(map(len, passes))
        self.all: list[Strand] = []
        for number, branches in enumerate(passes):
            section, turn = divmod(number, self.turns)
            for index in np.unique(np.linspace(0, len(branches) - 1, MOST_BRANCHES).round()):
                columns = branches[int(index)]
                position = columns["position"]
                x = position if self.turns > 1 else np.abs(position - position[0])
                self.all.append(Strand(section, turn, section + x, columns))

    def is_shared(self, key: str) -> bool:
        """Whether all strands of each section have the same values, as they do of the stream in an E shell."""
        return all(
            np.allclose(one.columns[key][np.argsort(one.x)], other.columns[key][np.argsort(other.x)], rtol=1e-9)
            for one, other in pairwise(self.all)
            if one.section == other.section
        )


def _by_pass(columns: dict[str, Array]) -> list[list[dict[str, Array]]]:
    """The columns of each branch of each pass."""
    ones = np.ones_like(columns["position"])
    numbers, branches = columns.get("pass_number", ones), columns.get("branch", ones)
    starts = np.flatnonzero((np.diff(numbers) != 0) | (np.diff(branches) != 0)) + 1
    passes: dict[float, list[dict[str, Array]]] = {}
    for start, end in pairwise([0, *starts, len(ones)]):
        passes.setdefault(numbers[start], []).append({key: column[start:end] for key, column in columns.items()})
    return [passes[number] for number in sorted(passes)]
