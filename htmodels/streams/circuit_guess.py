"""Starting values that no single unit can find: the flows round branches and loops, and the state at a tear."""

from typing import Any

import numpy as np

from htmodels.model.values import evaluate, start
from htmodels.streams.circuits import Circuit
from htmodels.streams.fittings import OutletEnd

_UNSETTLED = 1e-7


def begin_guess(circuit: Circuit, size: float) -> None:
    """Before the units guess: every pressure, the given states, and the flows that the balances settle."""
    for state in circuit.states:
        start(state.pressure, circuit.pressures[id(state)])
    for state in (state for state in circuit.states if state.is_given):
        state.guess_state()
    if circuit.is_closed and not any(state.temperature.value for state in circuit.states):
        _guess_tear(circuit, size)
    for fitting in circuit.fittings:
        fitting.follow_definitions()
        fitting.guess_given_flow()
    for state in (state for state in circuit.states if state.volume_flow.is_variable_type()):
        start(state.flow, evaluate(state.volume_flow * rough_density(state)))
    _balance(circuit, None)


def finish_guess(circuit: Circuit, size: float) -> None:
    """Once the units have guessed: the flows that the fittings left open."""
    if any(state.flow.value is None for state in circuit.states):
        _balance(circuit, size)
    for fitting in circuit.fittings:
        fitting.guess_flows()
        fitting.follow_definitions()


def rough_density(state: Any) -> float:
    """At the nearest temperature that has a value."""
    if (density := evaluate(state.density())) is not None:
        return density
    temperature = state.temperature.value or next(
        (other.temperature.value for other in state.upstream_states() if other.temperature.value), 300.0
    )
    return float(state.carrier.properties.of("density", temperature, state.pressure.value))


def _guess_tear(circuit: Circuit, size: float) -> None:
    """A loop without a given state lies between the streams that it meets, as far as its phase reaches."""
    first, own = circuit.carriers[0], {id(carrier) for carrier in circuit.carriers}
    met = [other for carrier in circuit.carriers for other in carrier.unit().streams() if id(other) not in own]
    around = [each for each in map(_working_temperature, met) if each] or circuit.nearby
    if around and not first.changes_phase:
        coldest, hottest = circuit.fluid.limits(first.regimes[0], first.inlet.pressure.value)
        between = min(around) + (max(around) - min(around)) / (1 + size**0.5)
        start(first.inlet.temperature, min(max(between, coldest.temperature + 1), hottest.temperature - 1))


def _working_temperature(stream: Any) -> float | None:
    """Where a stream gives or takes most of its heat, which for a superheated vapour is not at its inlet."""
    if stream.changes_phase:
        return float(stream.fit.at(stream.expected_pressure).temperature(0.5))
    stream.unit().follow_definitions()
    temperature: float | None = stream.inlet.temperature.value
    return temperature


def _balance(circuit: Circuit, otherwise: float | None) -> None:
    """Start each flow that follows from those with values, and any other at `otherwise`."""
    runs = circuit.groups(lambda inlet: isinstance(inlet, OutletEnd) and inlet.unit().is_junction)
    column_of = {id(carrier): column for column, run in enumerate(runs) for carrier in run}
    flows = [[end.flow for carrier in run for end in (carrier.inlet, carrier.outlet)] for run in runs]
    rows: list[tuple[list[tuple[int, float]], float]] = []
    for column, own in enumerate(flows):
        for flow in sorted((flow for flow in own if flow.value is not None), key=lambda flow: not flow.fixed)[:1]:
            rows.append(([(column, 1.0)], flow.value))
    for fitting in (fitting for fitting in circuit.fittings if fitting.is_junction):
        inlets, outlets = ([column_of[id(end)] for end in ends] for ends in (fitting.entering, fitting.leaving))
        rows.append(([*((each, 1.0) for each in inlets), *((each, -1.0) for each in outlets)], 0.0))
        shares = zip(outlets, fitting.flow_shares(), strict=True)
        rows += [([(outlet, 1.0), (inlets[0], -share)], 0.0) for outlet, share in shares if share is not None]
    matrix = np.zeros((len(rows) + 1, len(runs)))
    for row, (entries, _) in enumerate(rows):
        for column, weight in entries:
            matrix[row, column] += weight
    # A flow is settled if the rows give it back from any other set of flows.
    probe = 2 + np.cos(np.arange(len(runs)) ** 1.5)
    sides = np.column_stack([[*(side for _, side in rows), 0.0], matrix @ probe])
    found, echo = np.linalg.lstsq(matrix, sides, rcond=None)[0].T
    for own, flow, miss in zip(flows, found.tolist(), np.abs(echo - probe).tolist(), strict=True):
        for variable in own:
            start(variable, max(flow, 0.0) if miss < _UNSETTLED else otherwise)
