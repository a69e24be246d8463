"""How the tube passes meet the stream in the shell. Places are counted from the channel end."""

from dataclasses import dataclass

from htmodels.exchange.cells.layout import Branch, Cell, Layout, Pass, branch, side_by_side


@dataclass(frozen=True)
class ShellPasses:
    """Shells in series, in overall counterflow. The shell's stream is mixed over each cross-section."""

    shells: int
    kind: str
    tube_passes: int
    starts_parallel: bool = False
    """Whether the stream in an E shell enters at the channel end, along with the first tube pass."""

    @property
    def stages(self) -> int:
        return self.shells * (2 if self.kind == "F" else 1)

    def cell_count(self, count: int) -> int:
        return self.shells * self.tube_passes * count

    def lay_out(self, count: int) -> Layout:
        count += count % 2 if self.kind == "J" else 0
        outside: list[Pass] = []
        inside: list[Pass] = []
        cells: list[Cell] = []
        in_each = self.shells * self.tube_passes // self.stages
        for stage in range(self.stages):
            outside.insert(0, self._across(count, stage))
            for _ in range(in_each):
                tubes = branch(count, is_backwards=len(inside) % self.tube_passes % 2 == 1)
                cells += side_by_side([step for steps in outside[0] for step in steps], tubes)
                inside.append([tubes])
        return Layout(outside, inside, cells)

    def _across(self, count: int, stage: int) -> list[Branch]:
        """The shell's stream where it meets the tubes of a stage, counted in the tubes' order."""
        if self.kind == "J":
            back, on = (branch(count, is_backwards, 0.5, is_one_tube=False) for is_backwards in (True, False))
            return [back[count // 2 :], on[count // 2 :]]
        # An F shell's stream leaves at the channel end, from the half that the tubes' stream enters.
        is_backwards = stage % 2 == 0 if self.kind == "F" else not self.starts_parallel
        return [branch(count, is_backwards, is_one_tube=False)]
