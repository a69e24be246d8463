"""What the given values of a circuit say about its phases, before anything is solved."""

from dataclasses import dataclass, field

from htmodels.errors import InputError
from htmodels.fluids.two_phase import REGIMES
from htmodels.model.paths import path_of
from htmodels.model.values import given
from htmodels.streams.base import StreamBase
from htmodels.streams.circuits import Circuit
from htmodels.streams.estimates import EstimatedState, estimate_outlet, flash_pressures, spread_pressures
from htmodels.streams.fittings import End, starts_a_section
from htmodels.streams.states import Inlet, State
from htmodels.units import ATMOSPHERE, kinds, show

_NEAR_SATURATION = 0.1
_USUAL_DIFFERENCE = 20.0
_USUAL_CONDENSING_TEMPERATURE = 318.0
# A vapour cools little as it is throttled, so its pressure must be sought far below that of saturation.
_FURTHEST_LET_DOWN = 20.0


def regimes_between(*regimes: str) -> tuple[str, ...]:
    """These regimes and any between them, in order."""
    places = [REGIMES.index(regime) for regime in regimes]
    return REGIMES[min(places) : max(places) + 1]


def remedy(event: str) -> str:
    """What to do about a fluid that would do what its data do not cover."""
    remedies = {
        "boil": "There are no data for its vapour. Raise its pressure or keep it cooler.",
        "freeze": "Freezing is not modelled. Keep it warmer, or use another fluid.",
    }
    return remedies.get(event, "Keep within that, or give the fluid's properties under [fluids].")


@dataclass
class ExpectedPhases:
    """What the given values say about one pressure section."""

    pressures: list[float]
    knows_a_pressure: bool
    may_change: bool
    """Whether the fluid can boil or condense at these pressures."""
    temperatures: list[float] = field(default_factory=list)
    regimes: dict[int, str] = field(default_factory=dict)
    """For the id of each state that is given by its temperature, where the pressure upstream is known."""


def expect_phases(circuit: Circuit) -> list[ExpectedPhases]:
    """Give each stream the regimes of its given states. Returns what is expected in each of the circuit's sections."""
    return list(_PhaseEstimator(circuit).expected.values())


def _saturation_after(entering: float, quality: float, others: list[float]) -> float:
    """A likely saturation temperature, between a stream's inlet and the `others` that it exchanges heat with."""
    if not others:
        is_cooled = quality < 0.5
        return (
            min(entering - _USUAL_DIFFERENCE / 2, _USUAL_CONDENSING_TEMPERATURE)
            if is_cooled
            else entering + _USUAL_DIFFERENCE
        )
    nearest = min(others, key=lambda other: abs(other - entering))
    return nearest + min(max((entering - nearest) / 2, -_USUAL_DIFFERENCE), _USUAL_DIFFERENCE)


class _PhaseEstimator:
    """Goes down a circuit: first for its pressures, then for its given states, and then for all the others."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit, self._fluid = circuit, circuit.fluid
        self._states = circuit.states
        known = {id(state): pressure for state in self._states if (pressure := self._pressure_of(state))}
        self._usual_pressure = next(iter(known.values()), None) or self._open_pressure(circuit.nearby)
        self._exact_pressures, circuit.pressures = spread_pressures(circuit, known, self._usual_pressure, {})
        if flashes := flash_pressures(circuit):
            circuit.pressures = spread_pressures(circuit, known, self._usual_pressure, flashes)[1]
        self.expected = {id(section): self._from_pressures(section, known) for section in circuit.sections}
        self._expected_for = {id(each): self.expected[id(section)] for section in circuit.sections for each in section}
        for stream in circuit.streams:
            inlet = id(stream.inlet)
            stream.expected_pressure = self._exact_pressures.get(inlet) or circuit.pressures.get(
                inlet, self._usual_pressure
            )
        self._given: dict[int, EstimatedState] = {}
        for state in self._states:
            expected, pressure = self._expected_for[id(state.carrier)], self._pressure_at(state)
            if regime := self._regime_of(state, pressure, expected):
                if id(state) in flashes:
                    regime = "two_phase"
                    expected.pressures += (
                        [flashes[id(state)] / _FURTHEST_LET_DOWN] if self._is_dry_before(state) else []
                    )
                self._given[id(state)] = EstimatedState(regime, expected.temperatures[-1], given(state.quality))
        self._assign(self._estimate_states())

    def _is_dry_before(self, state: State) -> bool:
        before = next(filter(None, (self._given.get(id(other)) for other in state.upstream_states())), None)
        return before is not None and (before.regime == "gas" or (before.quality or 0) > 0.5)

    def _from_pressures(self, section: list[StreamBase], known: dict[int, float]) -> ExpectedPhases:
        states = [state for stream in section for state in stream.states()]
        pressures = [known[id(state)] for state in states if id(state) in known]
        pressures += [self._circuit.pressures[id(state)] for state in states if isinstance(state, End)]
        pressures = pressures or [self._usual_pressure]
        least, most = self._fluid.boiling_pressures()
        may_change = self._fluid.changes_phase and min(pressures) < most and max(pressures) > least
        return ExpectedPhases(pressures, any(id(state) in self._exact_pressures for state in states), may_change)

    def _pressure_at(self, state: State) -> float:
        return (
            self._exact_pressures.get(id(state))
            or state.pressure.value
            or self._circuit.pressures.get(id(state), self._usual_pressure)
        )

    def _estimate_states(self) -> dict[int, EstimatedState]:
        """Estimate each state from the nearest given one upstream, allowing for the fittings in between."""
        first = next(iter(self._given.values()), None)
        if first is None:
            temperature = self._states[0].temperature.value or 300.0
            first = EstimatedState(self._fluid.regime_at(temperature, self._pressure_at(self._states[0])), temperature)
        firsts: dict[int, EstimatedState] = {}
        for state in (state for state in self._states if id(state) in self._given):
            firsts.setdefault(id(self._expected_for[id(state.carrier)]), self._given[id(state)])
        found = dict(self._given)
        # A loop needs a second pass, in which its first state sees the recycle.
        for state in self._states * (2 if self._circuit.tears else 1):
            if id(state) in self._given:
                continue
            feeders = [feeder for feeder in state.feeders() if id(feeder) in found]
            if not feeders:
                is_pumped = getattr(state.unit(), "raises_pressure", False)
                own = firsts.get(id(self._expected_for[id(state.carrier)]), first)
                found[id(state)] = own._replace(regime="liquid") if is_pumped else own
            elif starts_a_section(state):
                entering = [(feeder, found[id(feeder)], self._pressure_at(feeder)) for feeder in feeders]
                found[id(state)] = estimate_outlet(self._fluid, state, entering, self._pressure_at(state))
            else:
                found[id(state)] = found[id(feeders[0])]
        return found

    def _assign(self, found: dict[int, EstimatedState]) -> None:
        for section in self._circuit.sections:
            expected, first = self.expected[id(section)], found[id(section[0].inlet)]
            expected.temperatures += [found[id(each)].temperature for each in section if isinstance(each, End)]
            expected.temperatures = expected.temperatures or [first.temperature]
            for stream in section:
                ends = [
                    found[id(end)].regime if expected.may_change else first.regime
                    for end in (stream.inlet, stream.outlet)
                ]
                if needed := stream.required_regimes:
                    self._require_two_phases(stream.key("fluid"), stream.expected_pressure)
                # Regimes that earlier answers added are kept, as long as the given states lie where they did.
                if (presumed := (*ends, *needed)) != stream.presumed or not expected.may_change:
                    stream.presumed, stream.regimes = presumed, regimes_between(*presumed)

    def _regime_of(self, state: State, pressure: float, expected: ExpectedPhases) -> str | None:
        fluid = self._fluid
        if state.has_given_quality or (state.was_given("quality") and not state.is_given):
            self._require_two_phases(state.key("quality"), pressure)
            expected.temperatures.append(fluid.limits("liquid", pressure)[1].temperature)
            return "two_phase"
        if state.enthalpy.fixed and not state.temperature.fixed:
            temperature, regime = fluid.state_at(state.enthalpy.value, pressure, state.key("enthalpy"))
            expected.temperatures.append(temperature)
            return regime
        if not state.temperature.fixed:
            return None
        expected.temperatures.append(state.temperature.value)
        regime = fluid.regime_at(state.temperature.value, pressure)
        if id(state) in self._exact_pressures and not state.enthalpy.fixed:
            expected.regimes[id(state)] = regime
            self._refuse_saturated(state, pressure)
            if not self._given or (isinstance(state, Inlet) and not state.feeders()):
                self._refuse_beyond_data(state, pressure)
        return regime

    def _pressure_of(self, state: State) -> float | None:
        if state.pressure.fixed or not (state.quality.fixed and state.temperature.fixed and self._fluid.changes_phase):
            return given(state.pressure)
        return self._fluid.saturation_pressure(state.temperature.value, state.quality.value, state.key("temperature"))

    def _open_pressure(self, nearby: list[float]) -> float:
        """A pressure to start from, where it is to be solved for."""
        inlet, states = self._states[0], self._states
        is_sought = any(
            state.was_given("pressure") or (state.was_given("temperature") and state.was_given("quality"))
            for state in states
        )
        # Between a source and a sink of heat, a loop that boils and condenses finds its own pressure.
        is_boiling_loop = self._circuit.is_closed and any(state.has_given_quality for state in states)
        is_fed = inlet.port.sources() and not self._circuit.is_closed
        if not (is_sought or is_boiling_loop or is_fed) and self._fluid.depends_on_pressure:
            missing = (
                f"{(self._circuit.end or inlet).key('pressure')} is missing. The properties of {self._fluid.name} "
                'depend on it; give it, such as "3 bar" or "45 psig", or "?" to solve for it.'
            )
            raise InputError(" ".join(filter(None, [inlet.loose_message(), missing])))
        pressure = next((state.pressure.value for state in states if state.pressure.value), None)
        given_temperatures = [state.temperature.value for state in states if state.temperature.fixed]
        if is_boiling_loop and nearby:
            temperature = (min(nearby) + max(nearby)) / 2
        elif inlet.quality.fixed and nearby:
            temperature = (
                max(nearby) + _USUAL_DIFFERENCE if inlet.quality.value > 0.5 else min(nearby) - _USUAL_DIFFERENCE
            )
        elif inlet.temperature.fixed and (wet := next((state for state in states if state.quality.fixed), None)):
            others = [each for each in nearby if each not in given_temperatures]
            temperature = _saturation_after(inlet.temperature.value, wet.quality.value, others)
        else:
            # With two given temperatures, the pressure is probably sought because the fluid boils between them.
            temperature = len(given_temperatures) > 1 and 0.7 * min(given_temperatures) + 0.3 * max(given_temperatures)
        if pressure is None and temperature and self._fluid.changes_phase:
            pressure = self._boiling_pressure(temperature)
        return pressure or ATMOSPHERE

    def _boiling_pressure(self, temperature: float) -> float | None:
        """The saturation pressure. Above the critical temperature, a pressure well below the critical one."""
        try:
            return self._fluid.saturation_pressure(temperature, 1, "")
        except InputError:
            highest = 0.8 * self._fluid.boiling_pressures()[1]
            is_wet = any(state.quality.fixed for state in self._states) and self._fluid.depends_on_pressure
            return highest if is_wet and temperature > self._fluid.limits("liquid", highest)[1].temperature else None

    def _require_two_phases(self, key: str, pressure: float) -> None:
        fluid = self._fluid
        if not fluid.changes_phase:
            raise InputError(
                f"{key}: there are data for only one phase of {fluid.name}, so it has no quality and cannot boil or "
                "condense. Give a temperature, or describe it under [fluids] with a saturation_temperature and a "
                "latent_heat."
            )
        least, most = fluid.boiling_pressures()
        if not least <= pressure <= most:
            end = "above or too near its critical pressure" if pressure > most else "below its triple point"
            raise InputError(
                f"{key}: {show(pressure, kinds.PRESSURE)} is {end}. {fluid.name} has a liquid and a vapour, and so a "
                f"quality, only from {show(least, kinds.PRESSURE)} to {show(most, kinds.PRESSURE)}. Give a "
                "temperature, or another pressure."
            )

    def _refuse_saturated(self, state: State, pressure: float) -> None:
        fluid, temperature = self._fluid, state.temperature.value
        ends = [fluid.limits("liquid", pressure)[1], fluid.limits("gas", pressure)[0]] if fluid.changes_phase else []
        ends = [end for end in ends if end.event in ("boil", "condense")]
        # The user's own dew and bubble points are exact, so a temperature on one of them leaves no doubt.
        if len(ends) < 2 or (
            not fluid.depends_on_pressure and ends[1].temperature - ends[0].temperature > 2 * _NEAR_SATURATION
        ):
            return
        if any(abs(temperature - end.temperature) < _NEAR_SATURATION for end in ends):
            raise InputError(
                f"{path_of(state)}: {self._conditions(state, pressure)} is saturated, so it could be liquid, vapour or "
                f"both. Give {state.key('quality')} in place of the temperature: 0 for liquid, and 1 for vapour."
            )

    def _refuse_beyond_data(self, state: State, pressure: float) -> None:
        temperature = state.temperature.value
        if limit := self._fluid.limit_passed("both", temperature, pressure):
            celsius = f' A bare number is in kelvin; did you mean "{temperature:g} degC"?'
            raise InputError(
                f"{state.key('temperature')}: {self._conditions(state, pressure)} would {limit.event}; the limit is "
                f"{show(limit.temperature, kinds.TEMPERATURE)}. {remedy(limit.event)}"
                + (celsius if temperature < min(limit.temperature, 200) else "")
            )

    def _conditions(self, state: State, pressure: float) -> str:
        temperature = show(state.temperature.value, kinds.TEMPERATURE)
        return f"{self._fluid.name} at {temperature} and {show(pressure, kinds.PRESSURE)}"
