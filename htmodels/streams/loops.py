"""The pressures of a circuit, and the equations and values that a loop makes redundant or lacks."""

from collections.abc import Sequence

from pyomo.core.base.constraint import ConstraintData
from pyomo.core.expr import identify_variables

from htmodels.errors import InputError
from htmodels.model.part import Part
from htmodels.streams.base import StreamBase
from htmodels.streams.circuits import Circuit, reached, units_named
from htmodels.streams.fittings import End, Fitting, OutletEnd
from htmodels.streams.states import Inlet, State
from htmodels.streams.stream import Stream
from htmodels.units import kinds, show

_NEGLIGIBLE_PRESSURE = 1e-2


def settle_pressures(circuit: Circuit) -> None:
    """Decide which default pressures and drops apply, and deactivate the equations that a loop makes redundant."""
    for stream in circuit.streams:
        if isinstance(inlet := stream.inlet, Inlet) and inlet.port.sources():
            inlet.release("pressure")
            inlet.mark_redundant()
    references = circuit.feeds
    if not circuit.is_simple:
        _settle_drops(circuit)
        references = _close(circuit) if circuit.is_closed else _settle_feeds(circuit)
        for mixer in (fitting for fitting in circuit.fittings if len(fitting.entering) > 1):
            mixer.returning = [
                index for index, inlet in enumerate(mixer.entering) if inlet.is_torn and _follows_mixer(circuit, inlet)
            ]
    # The default of 1 atm is arbitrary, so a drop that exceeds it must not make the case infeasible.
    floor = None if any(inlet.is_defaulted("pressure") for inlet in references) else 0
    for state in (state for state in circuit.states if state.pressure.lb in (0, None)):
        state.pressure.setlb(floor)


def check_closure(circuit: Circuit) -> None:
    """Refuse an answer in which the fluid does not come back round a closed loop as it set out."""
    if not circuit.is_closed:
        return
    first, last = circuit.streams[0].inlet, circuit.end
    if abs(first.flow.value - last.flow.value) > 1e-7 * first.flow.value + kinds.MASS_FLOW.small:
        raise InputError(
            f"{units_named(circuit.streams)}: {show(first.flow.value, kinds.MASS_FLOW)} sets out round this loop, but "
            f"{show(last.flow.value, kinds.MASS_FLOW)} comes back. Connect every outlet that has a flow."
        )
    _require_balance(circuit, first.pressure.value - last.pressure.value)


def require_temperature(circuit: Circuit, constraints: Sequence[ConstraintData]) -> None:
    """Duties settle only differences of temperature. `constraints` are all those of the model."""
    if not circuit.is_closed or not all(stream.sets_no_temperature for stream in circuit.streams):
        return
    variables = [each for state in circuit.states for each in (state.temperature, state.enthalpy, state.quality)]
    levels = {id(variable) for variable in variables}
    outside = (
        constraint
        for constraint in constraints
        if constraint.local_name.endswith("_tie")
        or not (isinstance(constraint.parent_block(), Part) or constraint.local_name == "enthalpy_equality")
    )
    if not any(variable.fixed for variable in variables) and not any(
        id(leaf) in levels for constraint in outside for leaf in identify_variables(constraint.expr)
    ):
        raise InputError(
            f"{units_named(circuit.streams)}: no temperature is given in this closed loop, and duties alone cannot "
            f"settle one. Give one, such as {circuit.end.key('temperature')}, and leave one duty to be solved for."
        )


def _settle_drops(circuit: Circuit) -> None:
    """An outlet's pressure sets its stream's drop only if another pressure is given upstream."""
    for stream in (each for each in circuit.streams if isinstance(each, Stream) and each.is_drop_pending):
        stream.is_drop_pending = False
        for state in stream.inlet.upstream_states() if stream.has_open_pressure_change else ():
            if state is not stream.outlet and _has_pressure(state):
                break
            if state is stream.outlet or (isinstance(state, OutletEnd) and state.unit().has_open_pressure_change):
                _restore_default(stream, "pressure_drop")
                break


def _settle_feeds(circuit: Circuit) -> list[Inlet]:
    """Free the default pressure of the feeds of a library fluid, which a fitting may learn only by connection."""
    for inlet in circuit.feeds if circuit.fluid.depends_on_pressure else ():
        inlet.release("pressure")
        # The lowest of several pressures says nothing of the others, so a mixer's cannot be solved for.
        is_needed = len(circuit.feeds) > 1 and not getattr(inlet.unit(), "equal_pressures", True)
        if is_needed and not (_has_pressure(inlet) or inlet.was_given("pressure")):
            raise InputError(
                inlet.loose_message()
                or f"{inlet.key('pressure')} is missing. The properties of {circuit.fluid.name} depend on it; "
                'give it, such as "3 bar".'
            )
    return circuit.feeds


def _close(circuit: Circuit) -> list[Inlet]:
    """Drop a closed loop's redundant equations. Returns the inlet that keeps the default pressure, if any."""
    pumps = _pumps(circuit)
    streams = [stream for stream in circuit.streams if isinstance(stream, Stream)]
    first = circuit.streams[0].inlet
    if not pumps:
        lost = [-(state.pressure_gain() or 0) for state in circuit.states]
        if any(each > 0 for each in lost) or any(each.has_open_pressure_change for each in circuit.fittings):
            raise InputError(_lack_of_pump(circuit, "loses pressure"))
    are_drops_known = not any(each.has_open_pressure_change for each in (*streams, *circuit.fittings))
    # With a pump and friction, the balance of pressure is a true equation: it settles the flow.
    is_redundant = are_drops_known and not (pumps and any(stream.has_friction for stream in streams))
    first.mark_redundant("flow", *(["pressure"] if is_redundant else []))
    if circuit.fluid.depends_on_pressure or any(
        _has_pressure(state) or state.was_given("pressure") for state in circuit.states
    ):
        return []
    reference = pumps[0].inlet if pumps else first
    _restore_default(reference, "pressure")
    return [reference]


def _require_balance(circuit: Circuit, lacking: float) -> None:
    if abs(lacking) <= _NEGLIGIBLE_PRESSURE:
        return
    amount = show(abs(lacking), kinds.PRESSURE_DIFFERENCE)
    if not (pumps := _pumps(circuit)):
        raise InputError(_lack_of_pump(circuit, f"loses {amount}"))
    key = pumps[0].key("pressure_rise" if pumps[0].pressure_rise.fixed else "head")
    raise InputError(
        f"{key} gives {amount} {'less' if lacking > 0 else 'more'} than its closed loop loses. Leave it out, so that "
        f"it follows from the drops{'' if lacking > 0 else ', or add a valve to take up the rest'}."
    )


def _lack_of_pump(circuit: Circuit, loss: str) -> str:
    return (
        f"{units_named(circuit.streams)}: this closed loop {loss}, and has no pump to make that up. Add a block of "
        'type "pump".'
    )


def _follows_mixer(circuit: Circuit, inlet: End) -> bool:
    """Whether a recycle's pressure follows from that of the mixer that it comes back to."""

    mixer = inlet.unit()
    is_driven = mixer.equal_pressures and bool(_pumps(circuit))

    def before(stream: StreamBase) -> list[StreamBase]:
        owner = stream.unit() if isinstance(stream, End) else stream
        is_set = owner.has_open_pressure_change and (owner is stream or isinstance(stream, OutletEnd))
        # Where the pressures must be equal, a pump's rise against friction settles the recycle's flow.
        is_set = is_set or (is_driven and getattr(stream, "has_friction", False))
        return [] if is_set or stream is mixer.outlet else circuit.before[id(stream)]

    return id(mixer.outlet) in reached([inlet], before)


def _pumps(circuit: Circuit) -> list[Fitting]:
    return [fitting for fitting in circuit.fittings if fitting.raises_pressure]


def _has_pressure(state: State) -> bool:
    is_saturated = state.quality.fixed and state.temperature.fixed
    return bool(state.pressure.fixed or state.is_tied(state.pressure) or is_saturated)


def _restore_default(part: Part, name: str) -> None:
    part.component(name).fix(getattr(type(part), name).default)
    part._defaulted.add(name)
