"""Which of two streams gives heat, going by what is known before they are solved. 1 means the first."""

import itertools

from htmodels.fluids.two_phase import REGIMES
from htmodels.model.values import given
from htmodels.streams.fittings import OutletEnd
from htmodels.streams.states import State
from htmodels.streams.stream import Stream


def given_hot_side(first: Stream, second: Stream) -> int | None:
    """As far as the given values settle it."""
    if (found := cooling(first) or -(cooling(second) or 0)) != 0:
        return found
    temperatures = [given_temperature(side.inlet) for side in (first, second)]
    return _compared(*temperatures)


def cooling(side: Stream) -> int | None:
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


def likely_hot_side(first: Stream, second: Stream) -> int:
    """From the nearest given temperatures upstream, or else from the side that has vapour to condense."""
    if found := _compared(*map(nearest_temperature, (first, second))):
        return found
    for side, sign in ((first, 1), (second, -1)):
        # To reach two phases, a vapour must be cooled and a liquid heated.
        if side.changes_phase and side.presumed[0] != "two_phase" and side.inlet.is_given:
            return sign if side.presumed[0] == "gas" else -sign
    own, other = (given(side.inlet.quality) for side in (first, second))
    return -1 if (other is not None and other > 0.5) or (own is not None and own <= 0.5) else 1


def given_temperature(state: State) -> float | None:
    if state.temperature.fixed:
        return float(state.temperature.value)
    if state.quality.fixed and state.pressure.fixed and state.carrier.changes_phase:
        return float(state.carrier.substance.limits("liquid", state.pressure.value)[1].temperature)
    return None


def _rank(state: State, regime: str) -> tuple[int, str, float] | None:
    """Something that orders two given states of a stream by their enthalpy, if they are given in the same way."""
    name = next((name for name in ("quality", "enthalpy", "temperature") if state.component(name).fixed), None)
    return (REGIMES.index(regime), name, state.component(name).value) if name else None


def nearest_temperature(side: Stream) -> float | None:
    states = itertools.chain([side.inlet], side.inlet.upstream_states(), [side.outlet])
    return next(filter(None, map(_likely_temperature, states)), None)


def _likely_temperature(state: State) -> float | None:
    """A fluid that has flashed is at its boiling point, however hot it was before the valve."""
    carrier = state.carrier
    if isinstance(state, OutletEnd) and not state.temperature.fixed and carrier.presumed[:1] == ("two_phase",):
        return float(carrier.substance.limits("liquid", carrier.expected_pressure)[1].temperature)
    return given_temperature(state)


def _compared(first: float | None, second: float | None) -> int | None:
    return None if first is None or second is None or first == second else 1 if first > second else -1
