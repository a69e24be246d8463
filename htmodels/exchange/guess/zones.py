"""A first guess for an exchanger in zones: a duty at which the temperatures do not cross anywhere."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from htmodels.exchange.chart import Chart
from htmodels.exchange.guess.films import guess_channel, usual_change_of_quality
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.side import Side
from htmodels.exchange.zones import ROLES
from htmodels.model.values import evaluate, start

_USUAL_DIFFERENCE = 40.0
_USUAL_DUTY = 1e5
_SHARES = np.linspace(0, 1, 201)


def guess(
    unit: TwoStreamKeys,
    size: float,
    duty: float | None,
    surface: Callable[[float], None],
    implied: Callable[[], float | None],
) -> None:
    """Start every variable that has no value. The arguments are as for `guess_unit`."""
    zoning = unit.zoning
    assert zoning is not None
    sides = hot, cold = [curve.side for curve in zoning.curves]
    unit.follow_definitions()
    _guess_inlets(hot, cold)
    unit.follow_definitions()
    known = [state.temperature.value for side in sides for state in (side.inlet, side.outlet)]
    charts = [Chart(side, *(end(filter(None, known)) for end in (min, max))) for side in sides]
    for chart, other, sign in zip(charts, sides[::-1], (-1, 1), strict=True):
        _guess_open_outlet(chart, other, sign, size)
    heat = _known_heat(unit, sides, implied) or _likely_heat(unit, charts, duty, size)
    for chart, sign in zip(charts, (-1, 1), strict=True):
        _guess_side(chart, sign * heat)
    start(unit.duty, heat if unit.duty.lb == 0 or hot is unit.sides[0] else -heat)
    if unit.flow_arrangement.shells is not None:
        start(unit.shells, 2 * max(size, 1))
    for curve in zoning.curves:
        curve.guess()
    unit.follow_definitions()
    for point, share in zip(zoning.points, zoning.shares, strict=True):
        for role, chart, curve, own in zip(ROLES, charts, zoning.curves, (share, zoning.on_cold(share)), strict=True):
            variables = (point.component(name) for name in (f"{role}_temperature", f"_{role}_quality"))
            if point.component(f"{role}_balance") is not None:
                chart.start_at(evaluate(curve.enthalpy(own)) or 0.0, *variables)
    unit.follow_definitions()
    for zone in zoning.zones:
        start(zone._actual, zone._pure.value)
    # Where the given temperatures cross, the mean difference says nothing of a sensible size.
    needed = heat * min(evaluate(zoning.actual) or 1.0, 1.0)
    if unit.overdesign.value is None:
        start(unit._required_conductance, needed)
    surface(needed)
    unit.follow_definitions()
    start(unit._required_conductance, unit.conductance.value or needed)
    start(unit.overdesign, evaluate(unit.conductance / unit._required_conductance - 1))
    unit.follow_definitions()


def _guess_inlets(hot: Side, cold: Side) -> None:
    """An unknown inlet lies beyond every known temperature."""
    for side in (hot, cold):
        side.guess_inlet()
    known = [state.temperature.value for side in (hot, cold) for state in (side.inlet, side.outlet)]
    temperatures = list(filter(None, known)) or [300.0]
    for side, temperature in (
        (hot, max(temperatures) + _USUAL_DIFFERENCE),
        (cold, max(min(temperatures) - _USUAL_DIFFERENCE / 4, 1)),
    ):
        if side.regimes == ("two_phase",):
            start(side.inlet.extended_quality, 0.5)
        else:
            start(side.inlet.temperature, temperature)
        side.inlet.guess_state()
        start(side.inlet.flow, side.outlet.flow.value)
        side.inlet.guess_flow()
        side.outlet.guess_flow()


def _guess_open_outlet(chart: Chart, other: Side, sign: int, size: float) -> None:
    """Start the outlet of a side that has neither a flow nor an outlet."""
    side = chart.side
    if side.inlet.flow.value is not None or side.outlet.enthalpy.value is not None:
        return
    if side.changes_phase:
        entering = min(max(side.inlet.extended_quality.value, 0), 1)
        start(side.outlet.extended_quality, entering + sign * min(usual_change_of_quality(side) / size, 0.9))
    else:
        facing = other.outlet.temperature.value or other.inlet.temperature.value
        entering = side.inlet.temperature.value
        start(side.outlet.temperature, entering + sign * max(sign * (facing - entering), 1) * min(0.3 / size, 0.9))
    side.unit().follow_definitions()


def _known_heat(unit: TwoStreamKeys, sides: list[Side], implied: Callable[[], float | None]) -> float | None:
    heats = [unit.duty.value, *(evaluate(side.inlet.flow * side.enthalpy_drop) for side in sides), implied()]
    return next((abs(heat) for heat in heats if heat), None)


def _likely_heat(unit: TwoStreamKeys, charts: list[Chart], duty: float | None, size: float) -> float:
    """Well short of the most that the streams can exchange, and no more than the surface can pass."""
    hot, cold = (chart.side for chart in charts)
    difference = max(hot.inlet.temperature.value - cold.inlet.temperature.value, 1e-3)
    conductance = unit.conductance.value
    heat = duty or (conductance * difference * 0.7 if conductance else None)
    limits = [
        chart.side.inlet.flow.value
        * abs(chart.enthalpy(other.inlet.temperature.value) - chart.side.inlet.enthalpy.value)
        for chart, other in zip(charts, (cold, hot), strict=True)
        if chart.side.inlet.flow.value is not None
    ]
    if not any(limits):
        return float(heat or _USUAL_DUTY * size)
    most = min(filter(None, limits))
    for _ in range(40):
        profiles = [
            chart.temperature(_enthalpies(chart.side, sign * most)) for chart, sign in zip(charts, (-1, 1), strict=True)
        ]
        if (profiles[0] - profiles[1][:: 1 if unit.is_cocurrent else -1]).min() > 0:
            break
        most *= 0.95
    return float(min(most * (0.9 if heat else 0.6), heat or most) * min(size, 1 / size) ** 0.5)


def _enthalpies(side: Side, gained: float) -> NDArray[np.float64]:
    entering, leaving = side.inlet.enthalpy.value, side.outlet.enthalpy.value
    return float(entering) + _SHARES * float(gained / side.inlet.flow.value if leaving is None else leaving - entering)


def _guess_side(chart: Chart, gained: float) -> None:
    side = chart.side
    inlet, outlet = side.inlet, side.outlet
    if inlet.flow.value is None:
        start(inlet.flow, abs(gained) / max(abs(outlet.enthalpy.value - inlet.enthalpy.value), 1.0))
    start(outlet.flow, inlet.flow.value)
    start(outlet.enthalpy, inlet.enthalpy.value + gained / inlet.flow.value)
    chart.start_at(outlet.enthalpy.value, outlet.temperature, outlet.extended_quality)
    start(side.pressure_drop, inlet.pressure.value - outlet.pressure.value)
    guess_channel(side)
