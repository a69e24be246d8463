"""The base of all units between two streams."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pyomo.core.base.var import VarData

from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.hot_side import given_hot_side, likely_hot_side
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules import limits, lump, zones
from htmodels.exchange.side import Side
from htmodels.exchange.wall import resistances_key
from htmodels.model.plan import Plan
from htmodels.model.tables import Table
from htmodels.model.unit import Relaxation, Tear
from htmodels.model.values import Known, value


class TwoStreamUnit(TwoStreamKeys):
    """A subclass declares two sides and its geometry, and calls `exchange_heat` in its `equations`."""

    def __init_subclass__(cls) -> None:
        tables = (each for each in vars(cls).values() if isinstance(each, Table))
        sides = [table.name for table in tables if issubclass(table.part, Side)]
        if len(sides) == 2 and not hasattr(cls, "resistances"):
            cls.resistances = resistances_key(cls.__module__, cls.__qualname__, sides[0], sides[1])
        super().__init_subclass__()

    def make_plan(self) -> Plan:
        first, second = self.sides
        changes = first.changes_phase or second.changes_phase
        is_curved = bool(self.segments or self.plan.was_curved or zones.needs_segments(self, are_solved=False))
        if self.segments:
            segments = self.segments if changes or self.segments > 1 else 0
        elif is_curved:
            segments = 12 if changes else 24
        else:
            segments = 4 if len(first.zoned_regimes) > 1 or len(second.zoned_regimes) > 1 else int(changes)
        return replace(
            super().make_plan(),
            hot_side=segments and self.hot_side(),
            segments=segments,
            is_curved=is_curved,
            solved_hot_side=self.plan.solved_hot_side,
            was_curved=self.plan.was_curved,
        )

    def revise_plan(self) -> bool:
        if not all(side.inlet.flow.value > 0 for side in self.sides):
            return False
        before = self.make_plan()
        self.plan = replace(
            self.plan,
            solved_hot_side=1 if value(self.inlet_difference) >= 0 else -1,
            # The leeway keeps a case on the threshold from going back and forth.
            was_curved=zones.needs_segments(self, True, leeway=0.02 * self.plan.was_curved),
        )
        if changed := self.make_plan() != before:
            self.forget_values()
        return changed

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

    def tears(self) -> Iterator[Tear]:
        variables = (pair for part in self.parts() for pair in part.variables())
        counts = [variable for declared, variable in variables if declared.whole and not declared.rounds_down]
        sizes = [] if (extent := self.extent()) is None else [*counts, extent]
        if (size := next((each for each in sizes if not each.fixed), None)) is not None:
            yield Tear(self.conductance_equation, size, -1)
        elif self.zoning:
            yield Tear(self.heat_transfer, self.duty, 1)

    def validate(self) -> None:
        lump.validate(self)

    def relaxations(self) -> Iterator[Relaxation]:
        return zones.relaxations(self) if self.zoning else limits.relaxations(self)

    def explain(self, known: Known) -> str | None:
        return zones.explain(self, known) if self.zoning else limits.explain(self, known)

    def check(self) -> Iterator[str]:
        if self.zoning:
            return zones.check(self)
        limits.require_a_real_size(self)
        return lump.check(self)

    def unused(self) -> Iterable[VarData]:
        return [self._closure] if self.zoning else []

    def undefined(self) -> Iterator[VarData]:
        return zones.undefined(self) if self.zoning else lump.undefined(self)
