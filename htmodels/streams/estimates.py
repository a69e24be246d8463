"""Rough pressures and phases round a circuit. They only choose the first equations, which an answer corrects."""

import contextlib
from typing import NamedTuple

from htmodels.errors import InputError
from htmodels.fluids import Fluid
from htmodels.model.values import given
from htmodels.streams.circuits import Circuit
from htmodels.streams.states import State

# Latent heat over specific heat: a value between a refrigerant's and water's.
_LATENT_OVER_SPECIFIC_HEAT = 300.0
_QUALITY_MARGIN = 0.05
# A fluid that is let down from this many times its critical temperature stays dry.
_DRY_REDUCED_TEMPERATURE = 1.25


class EstimatedState(NamedTuple):
    """The estimated phase, temperature and quality of a state."""

    regime: str
    temperature: float
    quality: float | None = None


def spread_pressures(
    circuit: Circuit, known: dict[int, float], usual: float, hints: dict[int, float]
) -> tuple[dict[int, float], dict[int, float]]:
    """Two sets of pressures, by the id of each state.

    The first follow exactly from given ones upstream. The second are estimates for every state, and are left out for
    a simple circuit.
    """
    states = circuit.states * (2 if circuit.is_closed else 1)
    sure = dict(known)
    _spread_forward(states, sure, roughly=False)
    if circuit.is_simple:
        return sure, {}
    rough = hints | sure
    # The second pass fills what is left, by taking an unknown change across a valve or a pump as zero.
    for open_gain in (None, 0.0):
        _spread_forward(states, rough, roughly=True, open_gain=open_gain)
        for state in (state for state in reversed(states) if id(state) in rough):
            gain = state.pressure_gain(roughly=True)
            if (gain := open_gain if gain is None else gain) is not None:
                for feeder in state.feeders():
                    rough.setdefault(id(feeder), max(rough[id(state)] - gain, rough[id(state)] / 100))
        _spread_forward(states, rough, roughly=True)
    return sure, {id(state): rough.get(id(state)) or state.pressure.value or usual for state in circuit.states}


def flash_pressures(circuit: Circuit) -> dict[int, float]:
    """The saturation pressure, by id, of each valve outlet that has a given temperature and an unknown pressure."""
    found = {}
    for valve in circuit.fittings if circuit.fluid.changes_phase else ():
        if valve.has_open_pressure_change and not valve.raises_pressure and valve.outlet.temperature.fixed:
            before, after = (circuit.pressures[id(end)] for end in (valve.inlet, valve.outlet))
            with contextlib.suppress(InputError):
                boiling = after == before and circuit.fluid.saturation_pressure(valve.outlet.temperature.value, 0, "")
                if boiling and boiling < min(before, circuit.fluid.boiling_pressures()[1]):
                    found[id(valve.outlet)] = boiling
    return found


def estimate_outlet(
    fluid: Fluid, outlet: State, entering: list[tuple[State, EstimatedState, float]], pressure: float
) -> EstimatedState:
    """The outlet of a valve, a pump or a mixer. `entering` has each inlet, with its estimate and its pressure."""
    flows = [given(inlet.flow) for inlet, _, _ in entering]
    weights = [flow or 0.0 for flow in flows] if None not in flows and any(flows) else [1.0] * len(flows)
    shares = [weight / sum(weights) for weight in weights]
    temperature = sum(share * estimate.temperature for share, (_, estimate, _) in zip(shares, entering, strict=True))
    least, most = fluid.boiling_pressures()
    if outlet.unit().raises_pressure and fluid.changes_phase:
        return EstimatedState("liquid", temperature)
    if not (fluid.changes_phase and least < pressure < most):
        return EstimatedState(fluid.side_of_saturation(temperature, pressure), temperature)
    boiling = fluid.limits("liquid", pressure)[1].temperature
    qualities = [_quality(fluid, estimate, before, boiling) for _, estimate, before in entering]
    mean = sum(share * quality for share, quality in zip(shares, qualities, strict=True))
    lowest, highest = (
        (min(qualities), max(qualities)) if None in flows else (mean - _QUALITY_MARGIN, mean + _QUALITY_MARGIN)
    )
    if min(highest, max(qualities)) < 0:
        return EstimatedState("liquid", min(temperature, boiling))
    if max(lowest, min(qualities)) > 1:
        return EstimatedState("gas", max(temperature, boiling))
    return EstimatedState("two_phase", boiling, min(max(mean, 0), 1))


def _quality(fluid: Fluid, estimate: EstimatedState, pressure: float, boiling: float) -> float:
    """The extended quality of a stream that is let down from a pressure to where it boils at `boiling`."""
    excess = (estimate.temperature - boiling) / _LATENT_OVER_SPECIFIC_HEAT
    if estimate.regime != "gas":
        wet = 0.5 if estimate.quality is None else estimate.quality
        return excess if estimate.regime == "liquid" else min(max(wet + excess, 0), 1 + excess)
    most = fluid.boiling_pressures()[1]
    is_dense = (
        pressure > most
        and estimate.temperature < _DRY_REDUCED_TEMPERATURE * fluid.limits("liquid", most)[1].temperature
    )
    return 0.5 if is_dense else 1 + excess


def _spread_forward(
    states: list[State], pressures: dict[int, float], *, roughly: bool, open_gain: float | None = None
) -> None:
    for state in (state for state in states if id(state) not in pressures):
        before = [pressures[id(feeder)] for feeder in state.feeders() if id(feeder) in pressures]
        gain = state.pressure_gain(roughly) if before else None
        if before and (gain := open_gain if gain is None else gain) is not None:
            pressures[id(state)] = max(min(before) + gain, min(before) / 100)
