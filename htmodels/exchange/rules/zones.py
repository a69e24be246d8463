"""Checks of an exchanger in zones: why it cannot do its duty, and what makes its answer doubtful."""

import functools
from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, maximum, minimum, spaced
from htmodels.errors import NoSolution
from htmodels.exchange.hot_side import cooling, given_temperature
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules import limits, lump
from htmodels.exchange.side import Side
from htmodels.exchange.zones import Zone, Zoning
from htmodels.fluids import Properties
from htmodels.model.paths import path_of
from htmodels.model.unit import Hold, Relaxation
from htmodels.model.values import Known, evaluate, solved, value
from htmodels.units import kinds, show

# At a pinch the equations let the temperatures cross by a trace, which grows slowly with the transfer units.
_TRACE_OF_A_CROSS = 0.02
MOST_SPECIFIC_HEAT_VARIATION = 0.3
_RUINOUS_DROP = 0.15


def specific_heat_variation(properties: Properties, first: float, last: float, pressure: float) -> Scalar:
    """By what share the specific heat varies between two temperatures."""
    heats = [properties.mean_specific_heat(each, each, pressure) for each in spaced(first, last, 9)]
    return functools.reduce(maximum, heats) / minimum(*heats) - 1


def needs_segments(unit: TwoStreamKeys, are_solved: bool, leeway: float = 0.0) -> bool:
    """Whether a specific heat varies so much that a mean will not do, between the given or the solved temperatures."""
    for side in unit.sides:
        if side.changes_phase and side.fit.is_curved:
            return True
        ends, pressure = [state.temperature for state in (side.inlet, side.outlet)], side.inlet.pressure.value
        if not pressure or not all(end.fixed or (are_solved and end.value) for end in ends):
            continue
        low, high = sorted(end.value for end in ends)
        stretches = [(side.properties, low, high)]
        if side.changes_phase:
            saturated = side.fit.at(pressure)
            stretches = [
                (side.fit.liquid, low, min(high, saturated.bubble_temperature)),
                (side.fit.gas, max(low, saturated.dew_temperature), high),
            ]
        if any(
            properties.specific_heat_spread > MOST_SPECIFIC_HEAT_VARIATION / 2
            and last - first > 0.1
            and specific_heat_variation(properties, first, last, pressure) > MOST_SPECIFIC_HEAT_VARIATION - leeway
            for properties, first, last in stretches
        ):
            return True
    return False


def relaxations(unit: TwoStreamKeys) -> Iterator[Relaxation]:
    """As for a lump: without the rate equation, the balances show what is asked."""
    frictionless = limits.without_friction(unit)
    yield Relaxation(
        [Hold(unit.heat_transfer, unit._required_conductance, unit._required_conductance.value), *frictionless],
        unit.explain,
        arbitrary=True,
    )
    for first in range(len(frictionless)):
        # The same holds each time. A relaxation is tried only if its first constraint is among those that fail.
        if frictionless[first].variable.local_name == "pressure_drop":
            yield Relaxation(
                frictionless[first:] + frictionless[:first], functools.partial(_out_of_pressure, frictionless)
            )
    for side in (side for side in unit.sides if not side.outlet.is_given):
        plenty = Hold(
            unit.heat_transfer, side.inlet.flow, 1000 * max(each.inlet.flow.value or 0 for each in unit.sides)
        )
        yield Relaxation([plenty, *frictionless], functools.partial(_beyond_the_surface, unit, side))


def explain(unit: TwoStreamKeys, known: Known) -> str | None:
    zoning = zoning_of(unit)
    if reason := _uphill(unit):
        return reason
    for curve in zoning.curves:
        if cooling(curve.side) == (1 if curve.is_heated else -1) or _is_unchanged(curve.side):
            return (
                f"{path_of(unit)}: {limits.name_of(curve.side)} is to be "
                f"{'heated' if curve.is_heated else 'cooled'} "
                f"here, but {curve.side.key('outlet')} asks for no change or for the opposite. Check its two ends."
            )
        # The rate equation alone may settle an outlet on the wrong side of its inlet, which no flow gives.
        gain = evaluate(-curve.side.enthalpy_drop, known) or 0
        if gain * (1 if curve.is_heated else -1) < 0 and not (
            curve.side.inlet.flow.fixed or curve.side.outlet.is_given
        ):
            return _too_small(unit, curve.side)
    rows = [(known(point.hot_temperature), known(point.cold_temperature)) for point in zoning.points]
    crosses = [(cold - hot, place, hot, cold) for place, (hot, cold) in enumerate(rows) if hot and cold]
    if crosses and max(crosses)[0] > _TRACE_OF_A_CROSS:
        return _cross(unit, *max(crosses)[1:])
    for zone in (zone for zone in zoning.zones if known(zone._actual) is None):
        first, last = zone.points[0], zone.points[-1]
        hot = [known(point.hot_temperature) for point in (first, last)]
        cold = [known(point.cold_temperature) for point in (first, last)][:: 1 if unit.is_cocurrent else -1]
        ends = [*hot, *cold] if zoning.curves[0].side is unit.sides[0] else [*cold, *hot]
        if all(ends) and (reason := limits.beyond_the_arrangement(unit, known, *ends)):  # type: ignore[arg-type]
            return f"{path_of(unit)}: in the zone of {zone.caption()}, {reason}"
    return None


def check(unit: TwoStreamKeys) -> Iterator[str]:
    if reason := explain(unit, solved):
        raise NoSolution(reason)
    yield from lump.of_any_unit(unit)
    zoning = zoning_of(unit)
    hot, cold = (curve.entry.temperature.value for curve in zoning.curves)
    if unit.minimum_approach.value < 1e-3 * (hot - cold):
        yield lump.PINCHED
    zones = _filled_zones(unit)
    if (factor := min((zone.correction_factor.value for zone in zones), default=1)) < lump.LOWEST_USUAL_F:
        yield (
            f"F is {factor:.2f} in one zone. Below {lump.LOWEST_USUAL_F} area is wasted and the duty is "
            "sensitive; come nearer to counterflow."
        )
    hot_outlet, cold_outlet = (curve.exit.temperature.value for curve in zoning.curves)
    if len(zones) > 1 and not value(unit.flow_arrangement.is_pure) and hot_outlet < cold_outlet:
        yield (
            "Each zone is taken as an exchanger of its own, and the hot outlet comes out below the cold one. "
            "With several passes, that holds only if the zones lie in the passes in this order. Counterflow is safer."
        )


def undefined(unit: TwoStreamKeys) -> Iterator[VarData]:
    """A stream has a capacity rate only within one phase."""
    if len(_filled_zones(unit)) > 1 or all(side.changes_phase for side in unit.sides):
        yield from (unit.ntu, unit.effectiveness)


def zoning_of(unit: TwoStreamKeys) -> Zoning:
    assert unit.zoning is not None
    return unit.zoning


def _filled_zones(unit: TwoStreamKeys) -> list[Zone]:
    return [zone for zone in zoning_of(unit).zones if value(zone.share) > 1e-9]


def _uphill(unit: TwoStreamKeys) -> str | None:
    """Where the given inlets alone say that the heat would flow the other way."""
    giver, taker = (curve.side for curve in zoning_of(unit).curves)
    hot, cold = (given_temperature(side.inlet) for side in (giver, taker))
    boiling = None
    if taker.changes_phase and taker.inlet.pressure.fixed:
        boiling = taker.substance.limits("liquid", taker.inlet.pressure.value)[1].temperature
    is_pool = zoning_of(unit).curves[1].entry is taker.outlet
    cold = boiling if is_pool else cold
    if hot is None or cold is None or hot > cold:
        return None
    is_nearly_saturated = taker.inlet.temperature.fixed and boiling and 0 < boiling - cold < 3 and not is_pool
    return (
        f"{path_of(unit)}: the temperatures cross. {limits.name_of(taker).capitalize()} is to take up heat, "
        "but it "
        f"{'boils' if is_pool else 'enters'} at {show(cold, kinds.TEMPERATURE)} and the other enters at "
        f"{show(hot, kinds.TEMPERATURE)}. "
        + (
            f"At that temperature it is a liquid; for vapour, give {taker.key('inlet.quality')} = 1."
            if is_nearly_saturated
            else "Check the inlets."
        )
    )


def _is_unchanged(side: Side) -> bool:
    ends = (
        (side.inlet.quality, side.outlet.quality)
        if side.changes_phase
        else (side.inlet.temperature, side.outlet.temperature)
    )
    return bool(all(end.fixed for end in ends) and ends[0].value == ends[1].value)


def _cross(unit: TwoStreamKeys, place: int, hot: float, cold: float) -> str:
    zoning = zoning_of(unit)
    giver, taker = (curve.side for curve in zoning.curves)
    where = {0: "where it enters", len(zoning.points) - 1: "where it leaves"}.get(place, "inside the exchanger")
    open_flows = [
        side.key("inlet.flow")
        for side in (taker, giver)
        if side.inlet.flow.fixed and not (side.outlet.is_given or side.changes_phase)
    ]
    return (
        f"{path_of(unit)}: no area is enough, because the temperatures cross. "
        f"{limits.name_of(giver).capitalize()} "
        f"is at {show(hot, kinds.TEMPERATURE)} {where}, and there {limits.name_of(taker)} would be at "
        f"{show(cold, kinds.TEMPERATURE)}. Ask for less{f', raise {open_flows[0]}' if open_flows else ''}, "
        "or change an inlet temperature or a pressure."
    )


def _out_of_pressure(holds: list[Hold], known: Known) -> str | None:
    """With the pressures held at the inlet's, the stream that would lose the largest share of its own."""
    lost = {id(hold.variable): evaluate(hold.constraint.expr.args[1], known) for hold in holds}
    ruined = []
    for hold in (hold for hold in holds if hold.variable.local_name == "pressure_drop"):
        side = hold.variable.parent_block()
        drop = evaluate(hold.constraint.expr.args[1], lambda variable: lost.get(id(variable)) or known(variable))
        entering = known(side.inlet.pressure)
        if drop and entering and drop > (_RUINOUS_DROP if side.changes_phase else 1) * entering:
            ruined.append((side, drop, entering))
    if not ruined:
        return None
    side, drop, entering = max(ruined, key=lambda each: each[1] / each[2])
    swelling = ", and as the pressure falls the vapour swells and its saturation temperature falls"
    return (
        f"{path_of(side)}: this flow cannot get through. Even at the inlet's {show(entering, kinds.PRESSURE)} it would "
        f"lose {show(drop, kinds.PRESSURE_DIFFERENCE)}{swelling if side.changes_phase else ''}. "
        "Give it more room, less flow, or a higher pressure."
    )


def _beyond_the_surface(unit: TwoStreamKeys, plentiful: Side, known: Known) -> str | None:
    """With one side's flow left open, the surface may be too small even when that flow is plentiful."""
    if reason := explain(unit, known):
        return reason
    conductance, duty = known(unit._required_conductance), known(unit.duty)
    inverse = evaluate(zoning_of(unit).actual, known)
    if not (conductance and duty and inverse) or abs(duty) * inverse <= conductance:
        return None
    return _too_small(unit, plentiful)


def _too_small(unit: TwoStreamKeys, plentiful: Side) -> str:
    return (
        f"{path_of(unit)}: the surface is too small for this duty, even with a very large "
        f"{plentiful.key('inlet.flow')}. Add area, or ask for less."
    )
