"""Whether a unit is cut into cells, and into how many. It is first solved as one cell, and that answer decides.

Such a unit has the key `cells`, a `heated_surface`, and `patterns()`: the ways in which its streams may meet.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from htmodels.errors import InputError
from htmodels.exchange.cells.keys import MOST_IN_ALL_PASSES
from htmodels.exchange.cells.layout import Pattern
from htmodels.exchange.cells.march import March
from htmodels.exchange.cells.unevenness import left_out_by_one_cell, measure
from htmodels.exchange.film import is_correlated
from htmodels.exchange.rules.side import is_drop_overruled
from htmodels.lanes import Lanes
from htmodels.model.plan import Cutting, Plan
from htmodels.model.unit import Unit
from htmodels.model.values import given, value

_COUNTS = (4, 8, 16, 32, 64, 128)
# A count gives way to a smaller one only this far below its threshold, so that a case on it does not go back and forth.
_LEEWAY = 0.97
_MOST_BY_DEFAULT = 1100
"""In all passes."""
_LITTLE_CHANGE = 0.1
_CLEARLY_BETTER = 1 + 1e-4


def with_cells(unit: Unit, plan: Plan) -> Plan:
    """A unit's plan for one cell, with the cells that its last answer calls for."""
    cutting, asked = unit.plan.solved_cutting, given(unit.cells)
    if cutting is None or asked == 1 or unit.keeps_one_cell or not (patterns := unit.patterns()):
        return plan
    if any(side.outlet.flow.value is None or side.outlet.enthalpy.value is None for side in unit.streams()):
        return plan
    cutting = replace(cutting, count=int(asked or cutting.count), choice=min(cutting.choice, len(patterns) - 1))
    return replace(plan, cutting=cutting, pattern=patterns[cutting.choice], solved_cutting=cutting)


def validate(unit: Unit) -> None:
    """Refuse more cells than can be solved in good time."""
    asked = given(unit.cells)
    for pattern in unit.patterns() if asked else ():
        if (count := pattern.cell_count(int(asked or 1))) > MOST_IN_ALL_PASSES:
            raise InputError(
                f"{unit.key('cells')} = {asked:g} makes {count} cells in all passes, and the limit is "
                f"{MOST_IN_ALL_PASSES}. Give fewer, or leave it out."
            )


def may_have_cells(unit: Unit) -> bool:
    """Whether a unit's inputs call for more than one."""
    asked = given(unit.cells)
    if asked == 1 or unit.keeps_one_cell or any(given(side.inlet.flow) == 0 for side in unit.streams()):
        return False
    return bool(asked) or is_uneven(unit)


def is_uneven(unit: Unit) -> bool:
    """Whether anything changes along a unit that one cell leaves out."""
    for side in unit.streams():
        has_zones = len(side.zoned_regimes) > 1 and not _is_pure(unit)
        has_local_film = side.changes_phase and is_correlated(side) and not getattr(side, "condenses_as_one", False)
        if not side.substance.is_constant or has_zones or has_local_film:
            return True
    return False


def of_one_cell(unit: Unit) -> Iterator[str]:
    """A warning where the user has asked for one cell, and that is likely to be off."""
    if given(unit.cells) != 1 or not is_uneven(unit) or not all(side.inlet.flow.value > 0 for side in unit.streams()):
        return
    if cause := left_out_by_one_cell(unit.heated_surface, _is_pure(unit)):
        yield f"With cells = 1 the size may be off by over 5 %, since {cause}. Leave {unit.key('cells')} out."


def _is_pure(unit: Unit) -> bool:
    return bool(value(getattr(getattr(unit, "flow_arrangement", None), "is_pure", True)))


def revise_cells(unit: Unit, hot_side: int = 0, has_heat: bool = True) -> bool:
    """Note the cells that a unit's values call for. Returns whether its plan changes with that."""
    before, cutting, streams = unit.plan, None, unit.streams()
    flows = all(side.inlet.flow.value > 0 for side in streams)
    if has_heat and flows and may_have_cells(unit) and (patterns := unit.patterns()):
        present = before.cutting
        count = int(given(unit.cells) or _count(unit, patterns[0], present.count if present else 0))
        overruled = tuple(hasattr(side, "way") and is_drop_overruled(side) for side in streams)
        cutting = Cutting(count, hot_side, overruled, *_better(unit, patterns, present))
    unit.plan = replace(unit.plan, solved_cutting=cutting)
    return unit.make_plan() != before


def _better(unit: Unit, patterns: list[Pattern], present: Cutting | None) -> tuple[int, tuple[float, ...]]:
    """The pattern that passes more heat, and the values that say so.

    The present one stays while those change little, and for the points of a sweep that are solved together.
    """
    choice = min(present.choice, len(patterns) - 1) if present else 0
    if len(patterns) == 1 or any(isinstance(side.outlet.enthalpy.value, Lanes) for side in unit.streams()):
        return choice, ()
    now = tuple(each for side in unit.streams() for each in (side.inlet.flow.value, value(side.enthalpy_drop)))
    if present and present.chosen_at and np.allclose(now, present.chosen_at, rtol=_LITTLE_CHANGE):
        return choice, present.chosen_at
    march = March(unit.heated_surface)
    count = 16 if any(side.changes_phase for side in unit.streams()) else 4
    heats = [abs(march.heat(pattern.lay_out(max(int(count / pattern.stages), 2)))) for pattern in patterns]
    return 1 - choice if heats[1 - choice] > _CLEARLY_BETTER * heats[choice] else choice, now


def _count(unit: Unit, pattern: Pattern, present: int) -> int:
    needed = measure(unit.heated_surface).cells_needed(pattern.stages)
    for whole in _COUNTS:
        count = max(math.ceil(whole / pattern.stages), 2)
        if needed <= whole * (_LEEWAY if count < present else 1) or pattern.cell_count(2 * count) > _MOST_BY_DEFAULT:
            break
    return count
