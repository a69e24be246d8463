"""A line is the streams of a circuit between its valves, pumps and mixers. They share one set of property functions."""

import math
from collections.abc import Sequence

from htmodels.errors import NoSolution
from htmodels.fluids.interface import TIGHTEST
from htmodels.fluids.two_phase import regime_of
from htmodels.model.media import Medium, States
from htmodels.model.paths import path_of
from htmodels.model.values import Known, given
from htmodels.streams.base import StreamBase
from htmodels.streams.circuits import Circuit, trace_circuits, units_on
from htmodels.streams.expected_phases import ExpectedPhases, presume, regimes_between, remedy
from htmodels.streams.fittings import starts_a_section
from htmodels.streams.loops import check_closure, settle_pressures
from htmodels.streams.states import State
from htmodels.streams.stream import Stream
from htmodels.units import kinds, show


class PressureSection(Medium):
    """Connected streams in the order of flow.

    Each stream's equations cover the regimes of its given states. Where an answer goes beyond those, the next regime
    is added and the model is solved again, so a stream that keeps its phase pays nothing for the others.
    """

    def __init__(self, circuit: Circuit, streams: list[StreamBase]) -> None:
        super().__init__(circuit.fluid, streams)
        self.circuit, self.streams = circuit, streams
        self.is_first = streams is circuit.stretches[0]
        """The first line of a circuit does what is done once for all of them."""
        self._narrowed: set[int] = set()
        self._suspected: dict[int, str] = {}
        """For the id of a stream, a regime that values from a failed solve have reached."""

    @property
    def states(self) -> list[State]:
        return [state for stream in self.streams for state in stream.states()]

    def given_temperatures(self) -> list[float]:
        """The temperatures of the given states, as far as these say them directly."""
        found = [number for state in self.states if (number := given(state.temperature)) is not None]
        least, most = self.fluid.boiling_pressures()
        for state in self.states if self.fluid.changes_phase else ():
            if state.quality.fixed and state.pressure.fixed and least <= state.pressure.value <= most:
                found.append(self.fluid.limits("liquid", state.pressure.value)[1].temperature)
        return found

    def presume(self) -> None:
        if self.is_first:
            self.circuit.presumptions = presume(self.circuit)
        self._presumption: ExpectedPhases = self.circuit.presumptions[id(self.streams)]
        self._pressures = self._presumption.pressures
        self._reach = max(self._pressures)

    def given_states(self) -> States:
        return States(self._phase, self._presumption.temperatures, self._pressures)

    def solved_states(self) -> States:
        temperatures = [variable.value for stream in self.streams for variable in stream.temperatures()]
        return States(self._phase, temperatures, [state.pressure.value for state in self.states])

    def refit(self) -> bool:
        states = self.solved_states()
        if self._phase == "both" and self.fluid.depends_on_pressure and not self._presumption.knows_a_pressure:
            # A pressure that is found on an extrapolated saturation line overshoots, even past the critical point.
            most = self.fluid.boiling_pressures()[1]
            self._reach = math.sqrt(self._reach * most)
            if self._reach < min(max(states.pressures), 0.97 * most):
                self._choose(States("both", self._presumption.temperatures, [self._reach]), TIGHTEST - 1)
                return True
            self._reach = max(states.pressures)
        return self.cover(states)

    def follow_phases(self) -> bool:
        if self.is_first:
            self.circuit.shut_idle_branches()
        self._pressures = [state.pressure.value for state in self.states]
        return bool([stream for stream in self.streams if self._follow_regimes(stream)])

    def start_afresh(self) -> None:
        """Values from equations with other phases mislead, both as a range to fit and as a start."""
        self._choose(States(self._phase, self._presumption.temperatures, self._pressures), TIGHTEST - 1)
        # The pressure after a valve is kept as a start, since the new fit lies around it.
        for state in (state for state in self.states if starts_a_section(state) and (state.pressure.value or 0) > 0):
            self.circuit.pressures[id(state)] = state.pressure.value
        for unit in units_on(self.streams):
            unit.forget_values()

    def widen(self) -> bool:
        before = [stream.regimes for stream in self.streams]
        others = set(self.nearby) - set(self._presumption.temperatures)
        extremes = (min(others), max(others)) if others else ()
        for stream in self.streams if self._presumption.may_change else ():
            if id(stream) in self._suspected:
                stream.regimes = regimes_between(*stream.regimes, self._suspected[id(stream)])
            elif not (stream.inlet.is_given and stream.outlet.is_given):
                reached = (self.fluid.regime_at(each, stream.expected_pressure) for each in extremes)
                stream.regimes = regimes_between(*stream.regimes, *reached)
        widened = before != [stream.regimes for stream in self.streams]
        if widened:
            self.start_afresh()
        return widened

    def explain(self, known: Known) -> str | None:
        """Where the line would freeze, leave its data, or leave the phases in its equations."""
        if not (self.fluid.depends_on_pressure or self.fluid.changes_phase):
            return None
        reasons = []
        pressures: dict[int, float | None] = {}
        for state in self.states:
            before = None if starts_a_section(state) else next(iter(state.feeders()), None)
            pressure = pressures[id(state)] = known(state.pressure) or pressures.get(id(before))
            if (temperature := known(state.temperature)) and pressure and pressure > 0:
                reasons.append(self._beyond(state, temperature, pressure, known(state.pressure) is not None))
            if state.carrier.changes_phase and (quality := known(state.extended_quality)) is not None:
                self._suspect(state.carrier, regime_of(quality))
        return next(filter(None, reasons), None)

    def check(self) -> None:
        if self.is_first:
            check_closure(self.circuit)
        super().check()
        for state in self.states if self._presumption.may_change else ():
            presumed = self._presumption.regimes.get(id(state))
            if presumed not in (None, "two_phase", state.regime()) and self.fluid.depends_on_pressure:
                saturation = self.fluid.limits("liquid", state.pressure.value)[1].temperature
                raise NoSolution(
                    f"{state.key('temperature')} is given for a {presumed}, but the pressure falls to "
                    f"{show(state.pressure.value, kinds.PRESSURE)}, where {self.fluid.name} boils at "
                    f"{show(saturation, kinds.TEMPERATURE)}. Give {state.key('quality')}, or another temperature."
                )

    @property
    def _phase(self) -> str:
        regimes = {regime for stream in self.streams for regime in stream.regimes}
        return "both" if len(regimes) > 1 or "two_phase" in regimes else regimes.pop()

    def _suspect(self, stream: StreamBase, regime: str) -> None:
        if regime not in stream.regimes:
            self.is_suspect, self._suspected[id(stream)] = True, regime

    def _beyond(self, state: State, temperature: float, pressure: float, is_sure: bool) -> str | None:
        stream, fluid = state.carrier, self.fluid
        least, most = fluid.boiling_pressures()
        if stream.changes_phase and not least <= pressure <= most:
            return (
                f"{path_of(state)} is at {show(pressure, kinds.PRESSURE)}, in a stream that boils or condenses. For "
                f"{fluid.name}, all of such a stream must lie from {show(least, kinds.PRESSURE)} to "
                f"{show(most, kinds.PRESSURE)}, just short of its critical point. Change a pressure, or ask for less."
            )
        limit = fluid.limit_passed("both" if stream.changes_phase else stream.regimes[0], temperature, pressure)
        may_change = fluid.changes_phase and limit is not None and limit.event in ("boil", "condense")
        if limit is None or (may_change and not state.has_left_its_phase(temperature, pressure)):
            return None
        # A gas leaves at a lower pressure, and so a lower dew point, than the last one known.
        if limit.event == "condense" and not is_sure and temperature > limit.temperature - 10:
            return None
        if may_change:
            self._suspect(stream, "two_phase")
        where = f"{show(limit.temperature, kinds.TEMPERATURE)} and {show(pressure, kinds.PRESSURE)}"
        side = "below" if temperature < limit.temperature else "above"
        advice = "Keep it on one side of that." if may_change else remedy(limit.event)
        return (
            f"{path_of(stream)}: {fluid.name} would {limit.event} at {where}, and {path_of(state)} is {side} that. "
            f"{advice}"
        )

    def _follow_regimes(self, stream: StreamBase) -> bool:
        """Add the regimes that a stream's ends have reached; or, once, go back to the single phase that it keeps."""
        if not self.fluid.changes_phase:
            return False
        before, reached = (
            stream.regimes,
            regimes_between(stream.inlet.regime(), stream.outlet.regime(), *stream.unit().regimes_for(stream)),
        )
        if not set(reached) <= set(before):
            stream.regimes = regimes_between(*before, *reached)
        elif stream.changes_phase and "two_phase" not in reached and id(stream) not in self._narrowed:
            self._narrowed.add(id(stream))
            stream.regimes = reached
        return stream.regimes != before


def trace_sections(streams: Sequence[StreamBase]) -> list[PressureSection]:
    """Sort streams into lines, refusing connections that cannot be."""
    circuits = trace_circuits(streams)
    for circuit in circuits:
        settle_pressures(circuit)
    lines = [[PressureSection(circuit, stretch) for stretch in circuit.stretches] for circuit in circuits]
    _note_neighbours(lines)
    return [line for own in lines for line in own]


def circuits_of(media: Sequence[Medium]) -> list[Circuit]:
    """The circuits that the lines among some media make up."""
    return [medium.circuit for medium in media if isinstance(medium, PressureSection) and medium.is_first]


def _note_neighbours(circuits: list[list[PressureSection]]) -> None:
    met: dict[int, list[float]] = {}
    for lines in circuits:
        own = [line.given_temperatures() for line in lines]
        anywhere = [end(each) for each in own if each for end in (min, max)]
        for line, temperatures in zip(lines, own, strict=True):
            ends = [min(temperatures or anywhere), max(temperatures or anywhere)] if anywhere else []
            for stream in (stream for stream in line.streams if isinstance(stream, Stream)):
                met.setdefault(id(stream.unit()), []).extend(ends)
    for line in (line for lines in circuits for line in lines):
        line.nearby = [temperature for stream in line.streams for temperature in met.get(id(stream.unit()), [])]
        line.circuit.nearby += line.nearby
