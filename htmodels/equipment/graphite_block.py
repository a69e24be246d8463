"""A stack of graphite blocks, drilled with rows of holes that cross."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations import arrangements, channels
from htmodels.equipment.ducts import ENTRY_AND_EXIT_HEADS, Duct, Ducted, DuctSide, dimension
from htmodels.equipment.walled import EitherWay, resistances_between
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import Known, given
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

    def validate(self) -> None:
        if overlap := self._overlap(given):
            raise InputError(overlap)

    def check(self) -> Iterator[str]:
        if overlap := self._overlap(lambda variable: variable.value):
            raise NoSolution(overlap)
        return iter(())

    def _overlap(self, known: Known) -> str | None:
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


@dataclass
class Drillings(Duct):
    """Round holes. The stream loses `heads` on its way into and out of each run of them."""

    heads: float
    upright: bool

    def return_heads(self, side: Any) -> Scalar:
        return self.runs * self.heads

    def is_upright(self, side: Any) -> bool:
        return self.upright


class GraphiteBlock(Ducted, EitherWay):
    """The process stream runs straight through the stack. The service crosses block after block, against it."""

    process_side = Table(DrilledSide, "The stream in the upright holes, whose surface `area` measures")
    service_side = Table(DrilledSide, "The stream in the level holes")
    stack = Table(Stack, "The blocks")
    resistances = resistances_between("process", "service")

    highest_pressure = ATMOSPHERE + 6e5
    highest_temperature = 453.15
    highest_liquid_velocity = 1.5

    @property
    def is_pure(self) -> Scalar:
        return False

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        each = (first / self.stack.count, second / self.stack.count)
        return arrangements.in_series(arrangements.crossflow_unmixed(*each), *each, self.stack.count)

    def surface(self) -> Scalar:
        holes = self.process_side.holes
        return math.pi * holes.diameter * holes.length * holes.per_row * self.stack.rows * self.stack.count

    def surface_ratio(self, side: Any) -> Scalar:
        return 1 if side is self.process_side else _wetted(self.process_side.holes) / _wetted(side.holes)

    def wall_resistance(self) -> Scalar:
        """From each row to the middle of the wall, which is taken to be at one temperature."""
        stack = self.stack
        both = sum(
            holes.pitch
            / channels.row_of_holes(holes.diameter, holes.pitch, (holes.diameter + stack.wall_thickness) / 2)
            for holes in (side.holes for side in self.sides)
        )
        # The two outermost rows have a neighbour on one hand only.
        return both * _wetted(self.process_side.holes) / stack.conductivity * stack.rows / (stack.rows - 0.5)

    def equations(self) -> None:
        for side, other in (self.sides, self.sides[::-1]):
            self.define(side.holes.length, other.holes.per_row * other.holes.pitch)
        super().equations()

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        holes, blocks, upright = side.holes, self.stack.count, side is self.process_side
        section = self.stack.rows * holes.per_row * math.pi * holes.diameter**2 / 4
        # The upright holes line up, so neither the film nor the condensate starts anew at a joint.
        length, runs = (blocks * holes.length, 1) if upright else (holes.length, blocks)
        heads = ENTRY_AND_EXIT_HEADS + (0 if upright else _TURN_HEADS)
        side.flow_through(
            Drillings(heating, section, holes.diameter, length, runs, channels.ROUND, heads, upright), heat_flux
        )

    def extent(self) -> Any:
        return self.stack.count

    def remedy_for_cross(self) -> str:
        return f"Raise {self.key('stack.count')}, which comes nearer to counterflow."

    def describe(self) -> str:
        return "graphite block"


def _wetted(holes: Holes) -> Scalar:
    """The surface of a row of holes over the face of the block."""
    return math.pi * holes.diameter / holes.pitch
