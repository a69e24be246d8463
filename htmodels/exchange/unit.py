"""The base of all units between two streams."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pyomo.core.base.var import VarData

from htmodels.exchange.cells import choice
from htmodels.exchange.cells.guess import guess_cells
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.hot_side import given_hot_side, likely_hot_side
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules import cells, limits, lump, zones
from htmodels.exchange.segments import more_segments
from htmodels.exchange.side import Side
from htmodels.exchange.wall import resistances_key
from htmodels.model.plan import Plan
from htmodels.model.tables import Table
from htmodels.model.unit import Relaxation, Tear
from htmodels.model.values import Known, given, value

# In kelvin. Below this difference of the inlets, the warming by friction would decide which way the heat flows.
_NO_DIFFERENCE = 0.1


class TwoStreamUnit(TwoStreamKeys):
    """A subclass declares two sides and its geometry, and calls `exchange_heat` in its `equations`."""

    def __init_subclass__(cls) -> None:
        tables = (each for each in vars(cls).values() if isinstance(each, Table))
        sides = [table.name for table in tables if issubclass(table.part, Side)]
        if len(sides) == 2 and not hasattr(cls, "resistances"):
            cls.resistances = resistances_key(cls.__module__, cls.__qualname__, sides[0], sides[1])
        super().__init_subclass__()

    def make_plan(self) -> Plan:
        (first, second), last = self.sides, self.plan
        changes = first.changes_phase or second.changes_phase
        is_curved = bool(self.segments or last.was_curved or zones.needs_segments(self, are_solved=False))
        if self.segments:
            segments = self.segments if changes or self.segments > 1 else 0
        elif is_curved:
            segments = 12 if changes else 24
        else:
            segments = 4 if len(first.zoned_regimes) > 1 or len(second.zoned_regimes) > 1 else int(changes)
        # Zones need both flows.
        more = last.solved_segments if all(given(side.inlet.flow) != 0 for side in self.sides) else 0
        plan = replace(
            super().make_plan(),
            hot_side=(segments or more) and self.hot_side(),
            segments=max(segments, more),
            is_curved=is_curved or bool(more),
            solved_hot_side=last.solved_hot_side,
            was_curved=last.was_curved,
            solved_segments=more,
        )
        return choice.with_cells(self, plan) if self.has_geometry else plan

    @property
    def has_geometry(self) -> bool:
        return "cells" in self.declarations

    def patterns(self) -> list[Pattern]:
        """The ways in which its streams may meet in cells. None while a count that they depend on is unknown."""
        return [PureFlow("flow_arrangement" in vars(self) and self.is_cocurrent)]

    def revise_plan(self) -> bool:
        if all(side.inlet.flow.value > 0 for side in self.sides):
            before = self.plan
            # The leeway keeps a case on the threshold from going back and forth. Cells follow any curve themselves.
            is_curved = (
                self.plan.was_curved if self.grid else zones.needs_segments(self, True, 0.02 * self.plan.was_curved)
            )
            self.plan = replace(
                self.plan, solved_hot_side=1 if value(self.inlet_difference) >= 0 else -1, was_curved=is_curved
            )
            # At the pinched end of a long train, any bend in a unit's temperatures is only rounding.
            is_working = abs(value(self.inlet_difference)) > _NO_DIFFERENCE
            if is_working and not (self.has_geometry or self.segments) and self.make_plan() == before:
                self.plan = replace(self.plan, solved_segments=more_segments(self) or self.plan.solved_segments)
            if self.make_plan() != before:
                self.forget_values()
                return True
        return self.revise_cells()

    def revise_cells(self) -> bool:
        if not self.has_geometry:
            return False
        difference = value(self.inlet_difference)
        hot_side = self.plan.hot_side or (1 if difference >= 0 else -1)
        return choice.revise_cells(self, hot_side, abs(difference) > _NO_DIFFERENCE)

    def may_have_cells(self) -> bool:
        return self.has_geometry and choice.may_have_cells(self)

    def hot_side(self) -> int:
        """1 if the first side gives heat, and -1 if it takes it. Zones must know before they are solved."""
        for side, sign in zip(self.sides, (1, -1), strict=True):
            if side.must_be_heated is not None:
                return -sign if side.must_be_heated else sign
        known = given_hot_side(*self.sides) or self.plan.solved_hot_side or self.plan.hot_side
        return known or likely_hot_side(*self.sides)

    def heats(self, side: Side) -> bool:
        return side is self.sides[1 if self.hot_side() > 0 else 0]

    def extent(self) -> VarData | None:
        """The variable, such as a length, that the area goes with while the channels keep their cross-section."""
        return None

    def guess(self, size: float) -> None:
        guess_with_geometry(self, size)

    def guess_cells(self) -> None:
        if self.grid:
            guess_cells(self.grid)

    def tears(self) -> Iterator[Tear]:
        if self.grid:
            return
        variables = (pair for part in self.parts() for pair in part.variables())
        counts = [variable for declared, variable in variables if declared.whole and not declared.rounds_down]
        sizes = [] if (extent := self.extent()) is None else [*counts, extent]
        if (size := next((each for each in sizes if not each.fixed), None)) is not None:
            yield Tear(self.conductance_equation, size, -1)
        elif self.zoning:
            yield Tear(self.heat_transfer, self.duty, 1)

    def validate(self) -> None:
        lump.validate(self)
        if self.has_geometry:
            choice.validate(self)

    def relaxations(self) -> Iterator[Relaxation]:
        if self.grid:
            return iter(())
        return zones.relaxations(self) if self.zoning else limits.relaxations(self)

    def explain(self, known: Known) -> str | None:
        if self.grid:
            return None
        return zones.explain(self, known) if self.zoning else limits.explain(self, known)

    def check(self) -> Iterator[str]:
        if self.grid:
            return cells.check(self)
        if not self.zoning:
            limits.require_a_real_size(self)
        of_cells = choice.of_one_cell(self) if self.has_geometry else ()
        return itertools.chain(zones.check(self) if self.zoning else lump.check(self), of_cells)

    def unused(self) -> Iterable[VarData]:
        return [self._closure] if self.zoning or self.grid else []

    def undefined(self) -> Iterator[VarData]:
        return zones.undefined(self) if self.zoning else lump.undefined(self)

    def beyond_its_cells(self) -> str | None:
        return cells.beyond_reach(self)
