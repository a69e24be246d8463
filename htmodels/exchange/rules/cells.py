"""Checks of a two-stream exchanger in cells."""

from collections.abc import Iterator

from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules import lump
from htmodels.model.paths import path_of
from htmodels.model.values import value


def check(unit: TwoStreamKeys) -> Iterator[str]:
    yield from lump.of_any_unit(unit)
    yield from lump.undecided_direction(unit)
    if not any(side.changes_phase for side in unit.sides):
        # With four passes or more the duty peaks at a finite area, which the closed form for two does not show.
        yield from lump.of_pinch(unit, 1.0 if value(unit.flow_arrangement.is_pure) else 4.0)
    elif unit.minimum_approach.value < 1e-3 * abs(value(unit.inlet_difference)):
        yield lump.PINCHED
    yield from lump.of_correction_factor(unit)


def beyond_reach(unit: TwoStreamKeys) -> str:
    """For a unit that has a solution as one cell, and none in cells."""
    is_pure = value(unit.flow_arrangement.is_pure)
    remedy = "Ask for less" if is_pure else "Come nearer to counterflow, or ask for less"
    return (
        f"{path_of(unit)}: no solution was found with local properties and pressures, although one cell has one. "
        f"The duty may be beyond what any size can do. {remedy}."
    )
