"""Why a two-stream exchanger cannot do what is asked of it."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from htmodels.correlations.arrangements import logarithmic_mean
from htmodels.errors import NoSolution
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.rules.lump import LOWEST_USUAL_F
from htmodels.exchange.side import Side
from htmodels.model.paths import path_of
from htmodels.model.unit import Hold, Relaxation
from htmodels.model.values import Known, evaluate, value
from htmodels.units import kinds, show

_MOST_SHELLS = 20
_MOST_TRANSFER_UNITS = 1e8
_HAIR = 1e-9


def relaxations(unit: TwoStreamKeys) -> Iterator[Relaxation]:
    """Without the rate equation, the balances show what is asked: of a surface, or of a plentiful stream."""
    frictionless = without_friction(unit)
    surface = Hold(unit.component("heat_transfer"), unit._required_conductance, unit._required_conductance.value)
    yield Relaxation([surface, *frictionless], unit.explain, arbitrary=True)
    plenty = 100 * max(side.inlet.flow.value or 0 for side in unit.sides)
    for side in (side for side in unit.sides if not side.outlet.temperature.fixed):
        flow = Hold(unit.component("heat_transfer"), side.inlet.flow, plenty)
        yield Relaxation([flow, *frictionless], functools.partial(_beyond_the_surface, unit, side))


def without_friction(unit: TwoStreamKeys) -> list[Hold]:
    """Holds that keep the pressures from depending on the surface."""
    holds = []
    for side in unit.sides:
        if side.component("pressure_drop_equation") is not None and not (
            side.pressure_drop.fixed or side.outlet.pressure.fixed
        ):
            holds.append(Hold(side.pressure_drop_equation, side.pressure_drop, 0.0))
            holds += [
                Hold(each.parent_block()._gradient_equation, each, 0.0) for each in side.pressure_gradients().values()
            ]
    return holds


def explain(unit: TwoStreamKeys, known: Known) -> str | None:
    """The physical reason, from whichever temperatures of a unit are known."""
    ends = [(known(side.inlet.temperature), known(side.outlet.temperature)) for side in unit.sides]
    if known(unit._closure) and known(unit._required_conductance) and all(None not in pair for pair in ends):
        # The rate equation is solved, so the trouble lies elsewhere.
        return None
    flows = [known(side.inlet.flow) for side in unit.sides]
    for side, (entering, leaving), (facing, _) in zip(unit.sides, ends, ends[::-1], strict=True):
        if entering is None or leaving is None or facing is None or known(side.inlet.flow) == 0:
            continue
        if _may_be_friction(side, known, entering, leaving, facing):
            continue
        if side.outlet.temperature.fixed and leaving == entering != facing and all(flows):
            return (
                f"{path_of(unit)}: {side.key('outlet.temperature')} equals the inlet's, so no heat is to be "
                "transferred and no area is needed. Give the temperature that the stream must reach."
            )
        if reason := _beyond_the_inlets(side, entering, leaving, facing):
            return f"{path_of(unit)}: {reason}"
    temperatures = [number for pair in ends for number in pair if number is not None]
    if len(temperatures) < 4:
        return None
    reason = beyond_the_arrangement(unit, known, *temperatures)
    return reason and f"{path_of(unit)}: {reason}"


def _may_be_friction(side: Side, known: Known, entering: float, leaving: float, facing: float) -> bool:
    """Whether a stream that does not move towards the other's temperature may owe that to its loss of pressure."""
    if not side.substance.depends_on_pressure or known(side.pressure_drop) == 0:
        return False
    if (leaving - entering) * (facing - entering) > 0:
        return False
    before, after = known(side.inlet.enthalpy), known(side.outlet.enthalpy)
    return before is None or after is None or (after - before) * (facing - entering) >= 0


def _beyond_the_inlets(side: Side, entering: float, leaving: float, facing: float) -> str | None:
    """The second law: a stream moves towards the other's inlet temperature, and never reaches it."""
    if abs(leaving - entering) < _HAIR:
        return None
    stream, target, other = name_of(side), _degrees(leaving), _degrees(facing)
    verb = "cooled" if leaving < entering else "heated"
    if (leaving - entering) * (facing - entering) <= 0:
        return (
            f"heat cannot flow from cold to hot. {stream.capitalize()} enters at {_degrees(entering)} and cannot be "
            f"{verb} to {target} by a stream that enters at {other}. Check the temperatures, and the sign of the duty."
        )
    if (leaving - entering) / (facing - entering) < 1 - _HAIR * 1e-3:
        return None
    if side.outlet.temperature.fixed:
        return (
            f"no area is enough. {stream.capitalize()} cannot be {verb} to {target} by a "
            f"stream that enters at {other}. "
            f"Give a {side.key('outlet.temperature')} short of that."
        )
    return (
        f"no area is enough. To carry this duty, {stream} would have to be {verb} to {target}, and the other "
        f"enters at {other}, so the temperatures would cross. Raise {side.key('inlet.flow')}, or ask for less."
    )


def beyond_the_arrangement(unit: TwoStreamKeys, known: Known, *temperatures: float) -> str | None:
    """Only counterflow can use all of the inlet difference."""
    first_in, first_out, second_in, second_out = temperatures
    if first_in == second_in:
        return "both streams enter at the same temperature, so no heat flows whatever the area. Change an inlet."
    shares = np.array([first_in - first_out, second_out - second_in]) / (first_in - second_in)
    shells = (known(unit.shells) or _MOST_SHELLS) if _has_shells(unit) else 1
    if shares.min() < 0 or shares.max() < _HAIR or (best := _best_scale(unit, shares, shells)) > 1 + _HAIR:
        return None
    index = next(
        (index for index, side in enumerate(unit.sides) if side.outlet.temperature.fixed), int(shares.argmax())
    )
    entering, leaving = temperatures[2 * index : 2 * index + 2]
    subject = "This arrangement" if not _has_shells(unit) else "One shell" if shells == 1 else f"{shells:g} shells"
    remedies = [_more_shells(unit, shares, int(shells)), unit.flow_arrangement.remedy]
    return (
        f"no area is enough. {'Parallel flow' if unit.is_cocurrent else subject} can "
        f"{'cool' if leaving < entering else 'heat'} {name_of(unit.sides[index])} to "
        f"{_degrees(entering + best * (leaving - entering))} at best; you asked for {_degrees(leaving)}. "
        + (" ".join(remedy for remedy in remedies if remedy) or "Ask for less.")
    )


def _beyond_the_surface(unit: TwoStreamKeys, plentiful: Side, known: Known) -> str | None:
    """With one side's flow left open, the surface may be too small even when that flow is plentiful."""
    other = next(side for side in unit.sides if side is not plentiful)
    needed = [unit._required_conductance, unit.duty, other.inlet.flow, other.mean_specific_heat]
    numbers = [known(variable) for variable in (*needed, other.inlet.temperature, plentiful.inlet.temperature)]
    if not all(numbers):
        return None
    conductance, duty, flow, specific_heat, entering, facing = (abs(number or 0) for number in numbers)
    leaving = known(other.outlet.temperature)
    if leaving is not None and (leaving - entering) * (facing - entering) < 0:
        return f"{path_of(unit)}: {_beyond_the_inlets(other, entering, leaving, facing)}"
    most = flow * specific_heat * abs(entering - facing) * -math.expm1(-conductance / (flow * specific_heat))
    if most >= duty:
        return None
    return (
        f"{path_of(unit)}: the surface is too small for this duty. Even a very large {plentiful.key('inlet.flow')} "
        f"transfers only about {show(most, kinds.POWER)} of the {show(duty, kinds.POWER)} asked for. "
        "Add area, or ask for less."
    )


def _reach(unit: TwoStreamKeys, shares: NDArray[np.float64], scale: float, shells: float) -> float:
    """The multiple of the asked temperature changes that transfer units of `scale` times those would give."""
    first, second = (float(share) * scale + 1e-12 for share in shares)
    return scale / (evaluate(unit.flow_arrangement.inlet_over_mean_difference(first, second, shells)) or np.inf)


def _scales(shares: NDArray[np.float64]) -> list[float]:
    return [*(np.geomspace(0.5, 200, 100) / shares.max()).tolist(), 1e13]


def _best_scale(unit: TwoStreamKeys, shares: NDArray[np.float64], shells: float) -> float:
    # Searched, because with both streams mixed the best is at a finite area.
    return max(_reach(unit, shares, scale, shells) for scale in _scales(shares))


def _more_shells(unit: TwoStreamKeys, shares: NDArray[np.float64], shells: int) -> str:
    """The fewest shells that reach the temperatures with a sound F."""
    for count in range(shells + 1, _MOST_SHELLS + 1) if _has_shells(unit) and not unit.is_cocurrent else ():
        low, high = 0.0, next((scale for scale in _scales(shares) if _reach(unit, shares, scale, count) >= 1), None)
        if high is None:
            continue
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (low, middle) if _reach(unit, shares, middle, count) >= 1 else (middle, high)
        factor = 1 / (high * logarithmic_mean(*(1 - shares).tolist()))
        if factor >= LOWEST_USUAL_F:
            return f"Set shells = {count} (F = {factor:.2f})."
    return ""


def name_of(side: Side) -> str:
    return f"the {side.local_name.replace('_', '-')} stream"


def _has_shells(unit: TwoStreamKeys) -> bool:
    return unit.flow_arrangement.shells is not None


def _degrees(temperature: float) -> str:
    return show(temperature, kinds.TEMPERATURE)


def require_a_real_size(unit: TwoStreamKeys) -> None:
    """Refuse an answer near the cap on transfer units, where an impossible duty looks met."""
    if min(map(value, unit.transfer_units())) >= _MOST_TRANSFER_UNITS:
        ends = [state.temperature.value for side in unit.sides for state in (side.inlet, side.outlet)]
        reason = beyond_the_arrangement(unit, value, *ends)
        raise NoSolution(f"{path_of(unit)}: {reason or 'no area is enough. Ask for less.'}")
