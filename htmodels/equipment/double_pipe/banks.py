"""How two streams meet in banks of hairpins."""

from dataclasses import dataclass

from htmodels.exchange.cells.layout import Layout, branch, side_by_side


@dataclass(frozen=True)
class SeriesParallel:
    """One side is split over the banks, and the other passes them in turn. Each bank is in counterflow."""

    banks: int
    split_side: int
    stages = 1

    def cell_count(self, count: int) -> int:
        return self.banks * count

    def lay_out(self, count: int) -> Layout:
        first, second = (
            [
                branch(count, side == 0, 1 / self.banks if side == self.split_side else 1.0, False)
                for _ in range(self.banks)
            ]
            for side in (0, 1)
        )
        cells = [cell for one, other in zip(first, second, strict=True) for cell in side_by_side(one, other)]
        if self.split_side == 0:
            return Layout([first], [[each] for each in second], cells)
        return Layout([[each] for each in first], [second], cells)
