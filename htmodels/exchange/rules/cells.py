"""Checks of a two-stream exchanger in cells."""

from collections.abc import Iterator

from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules import lump
from htmodels.model.paths import path_of
from htmodels.model.values import value


def check(unit: TwoStreamKeys) -> Iterator[str]:
    yield from lump.of_any_unit(unit)
    yield from lump.undecided_direction(unit)
    yield from lump.of_pinch(unit) if unit.zoning is None else ()
    if unit.zoning and unit.minimum_approach.value < 1e-3 * abs(value(unit.inlet_difference)):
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
