"""A pressure section is the streams of a circuit between its valves, pumps and mixers. They share one property fit."""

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
from htmodels.streams.expected_phases import ExpectedPhases, expect_phases, regimes_between, remedy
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

    _expected: ExpectedPhases

    def __init__(self, circuit: Circuit, streams: list[StreamBase], siblings: list["PressureSection"]) -> None:
        super().__init__(circuit.fluid, streams)
        self.circuit, self.streams = circuit, streams
        self.is_first = streams is circuit.sections[0]
        """The first section of a circuit does what is done once for all of them."""
        self._siblings = siblings
        """All sections of the circuit, in their order."""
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
            for section, expected in zip(self._siblings, expect_phases(self.circuit), strict=True):
                section._expected = expected
        self._pressures = self._expected.pressures
        self._fitted_pressure = max(self._pressures)

    def given_states(self) -> States:
        return States(self._phase, self._expected.temperatures, self._pressures)

    def solved_states(self) -> States:
        temperatures = [variable.value for stream in self.streams for variable in stream.temperatures()]
        return States(self._phase, temperatures, [state.pressure.value for state in self.states])

    def refit(self) -> bool:
        states = self.solved_states()
        if self._phase == "both" and self.fluid.depends_on_pressure and not self._expected.knows_a_pressure:
            # A pressure that is found on an extrapolated saturation curve overshoots, even past the critical point.
            most = self.fluid.boiling_pressures()[1]
            self._fitted_pressure = math.sqrt(self._fitted_pressure * most)
            if self._fitted_pressure < min(max(states.pressures), 0.97 * most):
                self._choose(States("both", self._expected.temperatures, [self._fitted_pressure]), TIGHTEST - 1)
                return True
            self._fitted_pressure = max(states.pressures)
        return self.cover(states)

    def follow_phases(self) -> bool:
        if self.is_first:
            self.circuit.shut_idle_branches()
        self._pressures = [state.pressure.value for state in self.states]
        return bool([stream for stream in self.streams if self._follow_regimes(stream)])

    def start_afresh(self) -> None:
        """Refit from the given states and clear the answer, which came from equations for the wrong phases."""
        self._choose(States(self._phase, self._expected.temperatures, self._pressures), TIGHTEST - 1)
        # The pressure after a valve is kept as a start, since the new fit lies around it.
        for state in (state for state in self.states if starts_a_section(state) and (state.pressure.value or 0) > 0):
            self.circuit.pressures[id(state)] = state.pressure.value
        for unit in units_on(self.streams):
            unit.forget_values()

    def widen(self) -> bool:
        before = [stream.regimes for stream in self.streams]
        others = set(self.nearby) - set(self._expected.temperatures)
        extremes = (min(others), max(others)) if others else ()
        for stream in self.streams if self._expected.may_change else ():
            if id(stream) in self._suspected:
                stream.regimes = regimes_between(*stream.regimes, self._suspected[id(stream)])
            elif not (stream.inlet.is_given and stream.outlet.is_given):
                reached = (
                    self.fluid.regime_at(each, stream.expected_pressure)
                    for each in (*extremes, *stream.unit().temperatures_met())
                )
                stream.regimes = regimes_between(*stream.regimes, *reached)
        widened = before != [stream.regimes for stream in self.streams]
        if widened:
            self.start_afresh()
        return widened

    def explain(self, known: Known) -> str | None:
        """Where the section would freeze, leave its data, or leave the phases in its equations."""
        if not (self.fluid.depends_on_pressure or self.fluid.changes_phase):
            return None
        reasons = []
        pressures: dict[int, float | None] = {}
        for state in self.states:
            pressure = own = known(state.pressure)
            if not own and not starts_a_section(state):
                pressure = pressures.get(id(next(iter(state.feeders()), None)))
            pressures[id(state)] = pressure
            if (temperature := known(state.temperature)) and pressure and pressure > 0:
                reasons.append(self._limit_passed(state, temperature, pressure, own is not None))
            if state.carrier.changes_phase and (quality := known(state.extended_quality)) is not None:
                self._suspect(state.carrier, regime_of(quality))
        return next(filter(None, reasons), None)

    def check(self) -> None:
        if self.is_first:
            check_closure(self.circuit)
        super().check()
        for state in self.states if self._expected.may_change else ():
            presumed = self._expected.regimes.get(id(state))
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
        is_wet = any(stream.has_wet_wall for stream in self.streams)
        return "both" if len(regimes) > 1 or "two_phase" in regimes or is_wet else regimes.pop()

    def _suspect(self, stream: StreamBase, regime: str) -> None:
        if regime not in stream.regimes:
            self.is_suspect, self._suspected[id(stream)] = True, regime

    def _limit_passed(self, state: State, temperature: float, pressure: float, is_sure: bool) -> str | None:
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
            regimes_between(
                stream.inlet.regime(), stream.outlet.regime(), *stream.required_regimes, *stream.inner_regimes()
            ),
        )
        if not set(reached) <= set(before):
            stream.regimes = regimes_between(*before, *reached)
        elif stream.changes_phase and "two_phase" not in reached and id(stream) not in self._narrowed:
            self._narrowed.add(id(stream))
            stream.regimes = reached
        if stream.regimes == before and not stream.has_wet_wall and stream.wets_its_wall():
            stream.has_wet_wall = True
            return True
        return stream.regimes != before


def trace_sections(streams: Sequence[StreamBase]) -> list[PressureSection]:
    """Sort streams into sections, refusing connections that cannot be."""
    circuits = trace_circuits(streams)
    for circuit in circuits:
        settle_pressures(circuit)
    sections: list[list[PressureSection]] = [[] for _ in circuits]
    for circuit, own in zip(circuits, sections, strict=True):
        own += [PressureSection(circuit, members, own) for members in circuit.sections]
    _note_neighbours(sections)
    return [section for own in sections for section in own]


def circuits_of(media: Sequence[Medium]) -> list[Circuit]:
    """The circuits that the pressure sections among some media belong to."""
    return [medium.circuit for medium in media if isinstance(medium, PressureSection) and medium.is_first]


def _note_neighbours(circuits: list[list[PressureSection]]) -> None:
    """Give each section the given temperatures of the streams that it exchanges heat with, to size its fit."""
    met: dict[int, list[float]] = {}
    for sections in circuits:
        own = [section.given_temperatures() for section in sections]
        anywhere = [end(each) for each in own if each for end in (min, max)]
        for section, temperatures in zip(sections, own, strict=True):
            ends = [min(temperatures or anywhere), max(temperatures or anywhere)] if anywhere else []
            for stream in (stream for stream in section.streams if isinstance(stream, Stream)):
                # The open air of an air cooler has its temperature as a key of the unit.
                met.setdefault(id(stream.unit()), []).extend(ends or stream.unit().given_temperatures())
    for section in (section for sections in circuits for section in sections):
        section.nearby = [temperature for stream in section.streams for temperature in met.get(id(stream.unit()), [])]
        section.circuit.nearby += section.nearby
