"""A stack of graphite blocks, drilled with rows of holes that cross."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations import channels
from htmodels.correlations.arrangements import crossflow_unmixed
from htmodels.exchange.arrangement import Arrangement
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Cell, Layout, Pattern, branch, whole
from htmodels.exchange.channel import Channel
from htmodels.exchange.ducts import ENTRY_AND_EXIT_HEADS, Construction, Duct, DuctSide, dimension
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import HeatedWall
from htmodels.model.declarations import Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known
from htmodels.units import ATMOSPHERE, kinds, show

_SHORT = kinds.SHORT_LENGTH
_TURN_HEADS = 1.0


class Stack(Part):
    count = Quantity(kinds.NUMBER, "Blocks, one on another", role=Role.GIVEN, whole=True, typical=4, label="Blocks")
    rows = Quantity(
        kinds.NUMBER, "Rows of holes for each stream in a block", role=Role.GIVEN, whole=True, typical=8, label="Rows"
    )
    wall_thickness = dimension("Least graphite between two holes that cross", 0.005)
    conductivity = Quantity(
        kinds.CONDUCTIVITY, "Thermal conductivity of the impregnated graphite", role=Role.GIVEN, typical=100.0
    )


class Holes(Part):
    per_row = Quantity(
        kinds.NUMBER, "Holes in one row of one block", role=Role.GIVEN, whole=True, typical=15, label="Holes per row"
    )
    diameter = dimension("Diameter of a hole", 0.01, "Hole diameter")
    pitch = dimension("Distance between the centres of neighbours in a row", 0.025)
    length = Derived(_SHORT, "Length in one block: that of a row of the other stream's holes", label="Hole length")

    def misfit(self, known: Known) -> str | None:
        pitch, diameter = known(self.pitch), known(self.diameter)
        if pitch is None or diameter is None or pitch > diameter:
            return None
        return (
            f"{self.key('pitch')} is {show(pitch, _SHORT)}, so the holes run into each other. "
            f"It must be above {self.key('diameter')}, {show(diameter, _SHORT)}."
        )


class DrilledSide(DuctSide):
    """The stream in one set of holes."""

    holes = Table(Holes, "Its holes")


@dataclass(frozen=True)
class _Crossings:
    """The process stream does not mix in the stack. The service mixes as it turns from one block into the next."""

    blocks: int

    @property
    def stages(self) -> float:
        # Crossflow in few blocks takes more cells than counterflow does.
        return 0.5 if self.blocks < 3 else 1.0

    def cell_count(self, count: int) -> int:
        return self.blocks * math.ceil(count / self.blocks) * count

    def lay_out(self, count: int) -> Layout:
        rows = math.ceil(count / self.blocks)
        upright = [branch(self.blocks * rows, flow_share=1 / count) for _ in range(count)]
        level = [[branch(count, block % 2 == 1, 1 / rows) for _ in range(rows)] for block in range(self.blocks)]
        in_turn = (steps for block in level for steps in block)
        cells = [Cell(upright[step.place][-1 - row], step, 0) for row, steps in enumerate(in_turn) for step in steps]
        return Layout([upright], level, cells)


@block
class GraphiteBlock(TwoStreamUnit):
    """The process stream runs straight through the stack. The service crosses block after block, against it."""

    process_side = Table(DrilledSide, "The stream in the upright holes, whose surface `area` measures")
    service_side = Table(DrilledSide, "The stream in the level holes")
    stack = Table(Stack, "The blocks")

    construction = Construction(pressure=ATMOSPHERE + 6e5, temperature=453.15, liquid_velocity=1.5)

    def equations(self) -> None:
        stack, upright, level = self.stack, self.process_side.holes, self.service_side.holes
        self.define(upright.length, level.per_row * level.pitch)
        self.define(level.length, upright.per_row * upright.pitch)
        # The upright holes line up, so neither the film nor the condensate starts anew at a joint.
        through = self._holes(upright, stack.count * upright.length, 1, ENTRY_AND_EXIT_HEADS).changed(is_upright=True)
        across = self._holes(level, level.length, stack.count, ENTRY_AND_EXIT_HEADS + _TURN_HEADS)
        remedy = f"Raise {self.key('stack.count')}, which comes nearer to counterflow."
        exchange_heat(
            self,
            area=math.pi * upright.diameter * upright.length * upright.per_row * stack.rows * stack.count,
            first=(self.process_side, through),
            second=(self.service_side, across),
            wall=HeatedWall(self._wall_resistance(), (1, _wetted(upright) / _wetted(level))),
            arrangement=Arrangement(crossflow_unmixed, stages=stack.count, remedy=remedy),
        )

    def _holes(self, holes: Holes, length: Scalar, runs: Scalar, heads_in_each_run: float) -> Channel:
        section = self.stack.rows * holes.per_row * math.pi * holes.diameter**2 / 4
        return Duct(section, holes.diameter, length, runs=runs, velocity_heads=runs * heads_in_each_run)

    def _wall_resistance(self) -> Scalar:
        """From each row to the middle of the wall, which is taken to be at one temperature."""
        stack = self.stack
        both = sum(
            holes.pitch
            / channels.row_of_holes(holes.diameter, holes.pitch, (holes.diameter + stack.wall_thickness) / 2)
            for holes in (side.holes for side in self.sides)
        )
        # The two outermost rows have a neighbour on one hand only.
        return both * _wetted(self.process_side.holes) / stack.conductivity * stack.rows / (stack.rows - 0.5)

    def patterns(self) -> list[Pattern]:
        return [] if (count := whole(self.stack.count)) is None else [_Crossings(count)]

    def extent(self) -> VarData:
        return self.stack.count

    def check(self) -> Iterator[str]:
        yield from super().check()
        yield from self.construction.remarks(self.sides)

    def describe(self) -> str:
        return "graphite block"


def _wetted(holes: Holes) -> Scalar:
    """The surface of a row of holes over the face of the block."""
    return math.pi * holes.diameter / holes.pitch
