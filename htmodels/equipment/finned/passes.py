"""How the rows and the passes of a bank meet the stream that crosses them."""

from collections.abc import Iterator
from dataclasses import dataclass

from htmodels.exchange.cells.layout import Cell, Layout, Pass, Step, branch


@dataclass(frozen=True)
class RowsAndPasses:
    """The outer stream does not mix along the tubes. The passes share the rows evenly, the first the hindmost."""

    rows: int
    passes: int

    @property
    def stages(self) -> int:
        return self.passes

    def cell_count(self, count: int) -> int:
        return len(list(self._shares())) * count

    def lay_out(self, count: int) -> Layout:
        strips = [[Step(place, False, None, 1 / count) for _ in range(self.rows)] for place in range(count)]
        inside: list[Pass] = [[] for _ in range(self.passes)]
        cells: list[Cell] = []
        for number, row, share in self._shares():
            inside[number].append(tubes := branch(count, number % 2 == 1, share))
            cells += [Cell(strips[step.place][-1 - row], step, 0) for step in tubes]
        return Layout([strips], inside, cells)

    def _shares(self) -> Iterator[tuple[int, int, float]]:
        """Each pass with each row from the back that it has tubes in, and the share of its tubes there."""
        for number in range(self.passes):
            for row in range(self.rows):
                overlap = min((number + 1) * self.rows, (row + 1) * self.passes) - max(
                    number * self.rows, row * self.passes
                )
                if overlap > 0:
                    yield number, row, overlap / self.rows
