"""A first guess at the temperatures, flows and duty of a two-stream exchanger, from whichever are given."""

import math
from collections.abc import Callable

from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.side import Side
from htmodels.model.values import evaluate, start

_USUAL_DIFFERENCE = 40.0


def guess(unit: TwoStreamKeys, size: float, duty: float | None, surface: Callable[[float], None]) -> None:
    """Start every variable that has no value. The arguments are as for `guess_unit`."""
    unit.follow_definitions()
    for side in unit.sides:
        side.guess_inlet()
    _guess_inlet_temperatures(*unit.sides)
    for side in unit.sides:
        start(side.inlet.flow, side.outlet.flow.value)
        side.inlet.guess_flow()
        side.outlet.guess_flow()
    difference = evaluate(unit.inlet_difference) or 1e-3
    known = _known_heat(unit)
    if known is not None:
        heat = known
    elif duty is not None:
        heat = math.copysign(duty, difference)
    else:
        rates = [
            side.inlet.flow.value * _specific_heat(side) for side in unit.sides if side.inlet.flow.value is not None
        ]
        heat = 0.4 * difference * min(rates, default=4000.0 * size)
    for side, sign in zip(unit.sides, (1, -1), strict=True):
        _guess_side(side, sign * heat, sign * difference, size)
    start(unit.duty, evaluate(unit.direction * heat))
    if unit.flow_arrangement.shells is not None:
        start(unit.shells, 2 * max(size, 1))
    # No arrangement needs less than this. From below, Newton's steps cannot overshoot to where the duty is flat.
    least = max(abs(heat / difference), 1e-3)
    if known is not None and unit.overdesign.value is None:
        start(unit._required_conductance, least)
    surface(least)
    unit.follow_definitions()
    start(unit._required_conductance, unit.conductance.value or least)
    start(unit.overdesign, evaluate(unit.conductance / unit._required_conductance - 1))


def _guess_inlet_temperatures(first: Side, second: Side) -> None:
    """An unknown inlet lies beyond every known temperature, on the side that the known ones point to."""
    states = [state for side in (first, second) for state in (side.inlet, side.outlet)]
    first_in, first_out, second_in, second_out = (state.temperature.value for state in states)
    known = [number for number in (first_in, first_out, second_in, second_out) if number is not None] or [300.0]
    clues = [(first_in, first_out), (second_out, second_in), (first_in, second_out), (first_out, second_in)]
    sign = next((math.copysign(1, high - low) for high, low in clues if None not in (high, low)), 1)
    hotter, colder = (first, second) if sign > 0 else (second, first)
    start(hotter.inlet.temperature, max(known) + _USUAL_DIFFERENCE)
    start(colder.inlet.temperature, max(min(known) - _USUAL_DIFFERENCE / 4, min(known) / 2))


def _guess_side(side: Side, released: float, excess: float, size: float) -> None:
    """Start a side that releases this heat, and enters hotter than the other by `excess`."""
    inlet, outlet, specific_heat = side.inlet, side.outlet, _specific_heat(side)
    change = evaluate(abs(inlet.temperature - outlet.temperature)) or 0.3 * abs(excess) / size
    start(inlet.flow, max(abs(released) / (specific_heat * change), 1e-6))
    start(outlet.flow, inlet.flow.value)
    share = released / (specific_heat * inlet.flow.value * excess) if inlet.flow.value else 1.0
    start(outlet.temperature, inlet.temperature.value - min(max(share, 0.0), 0.99) * excess)
    start(side.pressure_drop, inlet.pressure.value - outlet.pressure.value)


def _specific_heat(side: Side) -> float:
    entering = side.inlet.temperature.value
    leaving = side.outlet.temperature.value or entering
    return float(side.properties.mean_specific_heat(entering, leaving, side.inlet.pressure.value))


def _known_heat(unit: TwoStreamKeys) -> float | None:
    """The heat from the first side to the second, if the duty or a whole side has values."""
    if unit.duty.value is not None:
        return evaluate(unit.direction * unit.duty)
    for side, sign in zip(unit.sides, (1, -1), strict=True):
        drop = evaluate(side.inlet.flow * (side.inlet.temperature - side.outlet.temperature))
        if drop is not None:
            return sign * drop * _specific_heat(side)
    return None
