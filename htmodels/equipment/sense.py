"""Which of two streams gives heat, going by what is known before they are solved. 1 means the first."""

import itertools
from typing import Any

from htmodels.fluids.two_phase import REGIMES
from htmodels.streams.fittings import OutletEnd


def given_sense(first: Any, second: Any) -> int | None:
    """As far as the given values settle it."""
    if (sense := cooling(first) or -(cooling(second) or 0)) != 0:
        return sense
    temperatures = [given_temperature(side.inlet) for side in (first, second)]
    return _compared(*temperatures)


def cooling(side: Any) -> int | None:
    """1 if a stream's given ends say that it is cooled, and -1 if they say that it is heated."""
    entering, leaving = (
        _rank(state, regime) for state, regime in zip((side.inlet, side.outlet), side.presumed[:2], strict=True)
    )
    if (
        entering is None
        or leaving is None
        or entering == leaving
        or (entering[0] == leaving[0] and entering[1] != leaving[1])
    ):
        return None
    return 1 if entering > leaving else -1


def likely_sense(first: Any, second: Any) -> int:
    """From the nearest given temperatures upstream, or else from the side that has vapour to condense."""
    sense = _compared(*map(nearest_temperature, (first, second)))
    return sense or (
        -1
        if second.inlet.quality.fixed and second.inlet.quality.value > 0.5
        else -1
        if first.inlet.quality.fixed and first.inlet.quality.value <= 0.5
        else 1
    )


def given_temperature(state: Any) -> float | None:
    if state.temperature.fixed:
        return float(state.temperature.value)
    if state.quality.fixed and state.pressure.fixed and state.carrier.changes_phase:
        return float(state.carrier.substance.limits("liquid", state.pressure.value)[1].temperature)
    return None


def _rank(state: Any, regime: str) -> Any:
    """Something that orders two given states of a stream by their enthalpy, if they are given in the same way."""
    name = next((name for name in ("quality", "enthalpy", "temperature") if state.component(name).fixed), None)
    return name and (REGIMES.index(regime), name, state.component(name).value)


def nearest_temperature(side: Any) -> float | None:
    states = itertools.chain([side.inlet], side.inlet.upstream_states(), [side.outlet])
    return next(filter(None, map(_likely_temperature, states)), None)


def _likely_temperature(state: Any) -> float | None:
    """A fluid that has flashed is at its boiling point, however hot it was before the valve."""
    carrier = state.carrier
    if isinstance(state, OutletEnd) and not state.temperature.fixed and carrier.presumed[:1] == ("two_phase",):
        return float(carrier.substance.limits("liquid", carrier.expected_pressure)[1].temperature)
    return given_temperature(state)


def _compared(first: float | None, second: float | None) -> int | None:
    return None if first is None or second is None or first == second else 1 if first > second else -1
