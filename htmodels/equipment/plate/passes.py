"""How the passes of a pack of many plates meet."""

import math
from dataclasses import dataclass
from itertools import pairwise

from htmodels.exchange.cells.layout import Cell, Layout, Pass, branch, side_by_side


@dataclass(frozen=True)
class PlatePasses:
    """The streams enter at opposite ends of the pack, and the second side's first channels are in counterflow."""

    first: int
    second: int

    @property
    def stages(self) -> int:
        return min(self.first, self.second)

    def cell_count(self, count: int) -> int:
        return (len(self._edges()) - 1) * count

    def lay_out(self, count: int) -> Layout:
        first: list[Pass] = [[] for _ in range(self.first)]
        second: list[Pass] = [[] for _ in range(self.second)]
        cells: list[Cell] = []
        whole = math.lcm(self.first, self.second)
        for left, right in pairwise(self._edges()):
            for passes, turns in ((first, 1), (second, 0)):
                number = left * len(passes) // whole
                passes[number].append(branch(count, (number + turns) % 2 == 1, (right - left) * len(passes) / whole))
            cells += side_by_side(first[left * self.first // whole][-1], second[left * self.second // whole][-1])
        return Layout(first[::-1], second, cells)

    def _edges(self) -> list[int]:
        """Across the pack, where either stream's pass changes."""
        whole = math.lcm(self.first, self.second)
        return sorted({edge for passes in (self.first, self.second) for edge in range(0, whole + 1, whole // passes)})
