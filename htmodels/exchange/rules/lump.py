"""Checks of a two-stream exchanger: on its given values, and on its answer."""

import functools
from collections.abc import Iterator

import numpy as np
from pyomo.core.base.var import VarData

from htmodels.algebra import maximum, minimum, spaced
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.side import Side
from htmodels.model.paths import path_of
from htmodels.model.values import value
from htmodels.units import kinds, show

LOWEST_USUAL_F = 0.75
PINCHED = "The unit is pinched: more area would add almost nothing, so the duty says little of the area."
_PINCH = 1e-3
_SLIGHT_CROSS = 0.05
_UNRESOLVED_END = 1e-9


def validate(unit: TwoStreamKeys) -> None:
    """Refuse the two sets of given values that the count of equations does not show up clearly."""
    flows = [side.inlet.flow for side in unit.sides]
    if all(flow.fixed and flow.value == 0 for flow in flows):
        raise InputError(
            f"{path_of(flows[0])} and {path_of(flows[1])} are both zero, so the outlets have no temperature. "
            "Give one a flow, or leave the block out."
        )
    balanced = [side for side in unit.sides if getattr(side.component("energy_balance"), "active", True)]
    complete = [given for side in balanced if (given := _given_in_full(side))]
    duty = [unit.duty] if unit.duty.fixed else []
    if len(complete) + len(duty) < 2:
        return
    extra = len(complete) + len(duty) - 1
    droppable = [*duty, *(given[0] for given in complete), *(given[2] for given in complete)]
    raise InputError(
        f"{path_of(unit)}: too many values. A flow with its two temperatures settles the duty, and the heat balance "
        f"settles the rest. Leave out {'one' if extra == 1 else 'two'} of: {', '.join(map(path_of, droppable))}."
        + (
            f' If the size is given too, set {unit.key("overdesign")} = "?" to check the unit against that duty.'
            if unit.overdesign.fixed
            else ""
        )
    )


def check(unit: TwoStreamKeys) -> Iterator[str]:
    """Hold a solved lump against the first and second laws, and warn of what makes its numbers doubtful."""
    _require_second_law(unit)
    yield from of_any_unit(unit)
    yield from undecided_direction(unit)
    if not all(side.inlet.flow.value > 0 for side in unit.sides):
        return
    yield from of_pinch(unit)
    yield from of_correction_factor(unit)
    yield from _check_throttling(unit)
    if (cross := _lump_cross(unit)) > _SLIGHT_CROSS:
        yield (
            f"As specific heats vary, the temperatures would cross inside by {cross:.2g} K, so the duty is too high. "
            f"For a better answer set {unit.key('segments')} = 20."
        )


def of_pinch(unit: TwoStreamKeys, leeway: float = 1.0) -> Iterator[str]:
    """Where more area would add nothing, going by the closed form at the mean capacity rates."""
    units = [value(number) for number in unit.transfer_units()]
    whole, smaller = (
        share * sum(units) / value(unit.flow_arrangement.inlet_over_mean_difference(*(share * each for each in units)))
        for share in (1.0, 0.9)
    )
    if (gain := 1 - smaller / whole) < -1e-6:
        yield "With both streams mixed the duty peaks at a smaller area than this one, which would transfer more."
    elif gain < leeway * _PINCH:
        yield (
            f"The unit is pinched: a tenth less area would lose under {100 * leeway * _PINCH:g} % of the duty, so "
            "the duty says little of the area."
        )


def of_correction_factor(unit: TwoStreamKeys) -> Iterator[str]:
    if (unit.zoning or not _is_unresolved(unit)) and (factor := unit.correction_factor.value) < LOWEST_USUAL_F:
        remedy = "Add shells in series." if unit.flow_arrangement.shells is not None else unit.flow_arrangement.remedy
        remedy = remedy or "Come nearer to counterflow."
        yield f"F is {factor:.2f}. Below {LOWEST_USUAL_F} area is wasted and the duty is sensitive. {remedy}"


def of_any_unit(unit: TwoStreamKeys) -> Iterator[str]:
    """What holds for a lump and for zones alike. The equations conserve energy, but users may write their own."""
    released, noise = _heats(unit)
    if abs(sum(released)) > noise:
        yield f"Energy is not conserved: the streams' duties differ by {show(abs(sum(released)), kinds.POWER)}."
    if value(unit.direction * unit.inlet_difference) < 0 and unit.duty.value <= 0:
        yield "The hot stream enters colder than the cold one, so the duty is negative. Were the two swapped?"
    if unit.overdesign.value < -1e-4 and all(side.inlet.flow.value > 0 for side in unit.sides):
        shortfall = show(-unit.overdesign.value, kinds.FRACTION)
        yield f"The unit does not meet its duty: it lacks {shortfall} of the area that it needs."


def undefined(unit: TwoStreamKeys) -> Iterator[VarData]:
    """A stream that is shut off has no NTU, and an end difference lost in rounding has no logarithm."""
    if not all(side.inlet.flow.value > 0 for side in unit.sides):
        yield from (unit.ntu, unit.effectiveness, unit.lmtd, unit.correction_factor, unit.mean_temperature_difference)
    elif _is_unresolved(unit):
        yield from (unit.lmtd, unit.correction_factor)


def undecided_direction(unit: TwoStreamKeys) -> Iterator[str]:
    has_open_inlet = any(not (side.inlet.is_given or side.upstream()) for side in unit.sides)
    if (
        unit.is_either_way
        and unit.duty.fixed
        and has_open_inlet
        and not any(each.outlet.is_given for each in unit.sides)
    ):
        hotter = unit.sides[0 if value(unit.direction) > 0 else 1].local_name
        yield (
            f"A duty does not say which side is hot, and {hotter} is taken to be. "
            "If that is wrong, give an outlet temperature in place of the duty."
        )


def _is_unresolved(unit: TwoStreamKeys) -> bool:
    return not value(unit.flow_arrangement.is_pure) and unit.effectiveness.value > 1 - _UNRESOLVED_END


def _given_in_full(side: Side) -> list[VarData] | None:
    """A side's flow and its two temperatures, or what stands for them, if all are fixed."""
    inlet, outlet = side.inlet, side.outlet
    groups = (
        [inlet.flow, outlet.flow, inlet.volume_flow, outlet.volume_flow],
        [inlet.temperature, inlet.enthalpy, inlet.quality],
        [outlet.temperature, outlet.enthalpy, outlet.quality],
    )
    fixed = [[member for member in group if member.is_variable_type() and member.fixed] for group in groups]
    return [members[0] for members in fixed] if all(fixed) else None


def _heats(unit: TwoStreamKeys) -> tuple[list[float], float]:
    """What each stream releases, and how much of that may be rounding."""
    released = [side.inlet.flow.value * value(side.enthalpy_drop) for side in unit.sides]
    carried = sum(side.inlet.flow.value * (abs(side.inlet.enthalpy.value) + 1e5) for side in unit.sides)
    return released, 1e-7 * maximum(*map(abs, released)) + 1e-10 * carried


def _require_second_law(unit: TwoStreamKeys) -> None:
    released, noise = _heats(unit)
    first, second = unit.sides
    hottest, coldest = first.inlet.temperature.value, second.inlet.temperature.value
    for side, heat in ((first, released[0]), (second, -released[1])):
        # The most that a stream can carry. The margin allows for its cooling or warming as it loses pressure.
        most = value(side.capacity_rate) * (hottest - coldest)
        if not min(0.0, most) * 1.001 - noise <= heat <= max(0.0, most) * 1.001 + noise:
            raise NoSolution(
                f"{path_of(unit)}: the answer breaks the second law. Check the constraints that you changed."
            )


def _check_throttling(unit: TwoStreamKeys) -> Iterator[str]:
    """A mean specific heat takes in a small Joule-Thomson effect, but not one that rivals the heating or cooling."""
    for side in unit.sides:
        change = side.inlet.temperature.value - side.outlet.temperature.value
        missed = value(side.enthalpy_drop) / side.mean_specific_heat.value - change
        if abs(missed) > 0.05 and abs(missed) > 0.02 * abs(unit.mean_temperature_difference.value):
            yield (
                f"The pressure drop alone changes the temperature of {side.substance.name} by {abs(missed):.2g} K "
                "or more, which the LMTD and the approach do not follow, so the duty or the area is uncertain. "
                "Split the unit into several in series."
            )


def _lump_cross(unit: TwoStreamKeys) -> float:
    """By how much a lump's true temperature profiles, which bend as the specific heats vary, would cross inside."""
    ends = [(side.inlet.temperature.value, side.outlet.temperature.value) for side in unit.sides]
    facing = zip(ends[0], ends[1][:: 1 if unit.is_cocurrent else -1], strict=True)
    room = _SLIGHT_CROSS + minimum(*(abs(first - second) for first, second in facing))
    # A profile strays from the straight line by less than its change times the spread of its specific heat.
    spreads = [side.properties.specific_heat_spread for side in unit.sides]
    if (
        max(spreads) < 1
        and sum(abs(one - other) * spread for (one, other), spread in zip(ends, spreads, strict=True)) < room
    ):
        return 0.0
    curves, bend = [], 0.0
    for side, (entering, leaving) in zip(unit.sides, ends, strict=True):
        temperatures, shares = spaced(entering, leaving, 9), spaced(0.0, 1.0, 9)
        if abs(leaving - entering) >= 0.01:
            enthalpies = [side.properties.enthalpy(point, side.inlet.pressure.value) for point in temperatures]
            shares = [(enthalpy - enthalpies[0]) / (enthalpies[-1] - enthalpies[0]) for enthalpy in enthalpies]
        curves.append((shares, temperatures))
        strays = (abs(share - at / 8) for at, share in enumerate(shares))
        bend += abs(leaving - entering) * functools.reduce(maximum, strays)
    if bend < room:
        return 0.0
    profiles = [
        np.interp(np.linspace(0, 1, 21), [*map(float, shares)], [*map(float, points)]) for shares, points in curves
    ]
    gaps = (1 if value(unit.inlet_difference) > 0 else -1) * (
        profiles[0] - profiles[1][:: 1 if unit.is_cocurrent else -1]
    )
    return float(min(gaps[0], gaps[-1], 0) - gaps.min())
