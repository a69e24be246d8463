"""The ends of a stream: their conditions and their Ports."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, clamp
from htmodels.errors import InputError
from htmodels.fluids.two_phase import regime_of
from htmodels.model.declarations import ANY, NOT_NEGATIVE, SHARE, Derived, Quantity, Role, as_a_result
from htmodels.model.part import Part
from htmodels.model.paths import find, path_of
from htmodels.model.values import evaluate, given, start
from htmodels.pyomo_internals import attach, feeding_block, new_arc, new_port
from htmodels.units import ATMOSPHERE, has_unit_of, kinds, to_si

# In kelvin. Dew and bubble points are interpolated, and a fitted saturation curve lies this close to them.
_SATURATION_TOLERANCE = 0.01


class State(Part):
    """One end of a stream. Its `port` carries flow, enthalpy and pressure."""

    flow = Quantity(kinds.MASS_FLOW, "Mass flow; a volume flow may be given in its place", NOT_NEGATIVE)
    volume_flow = Derived(
        kinds.VOLUME_FLOW, "Volume flow at this state", NOT_NEGATIVE, role=Role.EITHER, stands_for="flow"
    )
    temperature = Quantity(kinds.TEMPERATURE, "Temperature")
    pressure = Quantity(kinds.PRESSURE, "Absolute pressure")
    enthalpy = Quantity(
        kinds.ENTHALPY, "Specific enthalpy, from CoolProp's zero or from 0 degC for your own fluid", ANY
    )
    quality = Quantity(kinds.FRACTION, "The vapour's share of the mass; 0 in a subcooled liquid and 1 in a gas", SHARE)
    _extended_quality = Quantity(kinds.FRACTION, "Quality that runs on below 0 and above 1", ANY, when=as_a_result)

    is_torn = False
    """Whether a loop is cut here: the fluid comes back to this state, and the order of flow ignores that connection."""

    def declare(self, inputs: object) -> None:
        if (
            isinstance(inputs, Mapping)
            and "volume_flow" not in inputs
            and has_unit_of(inputs.get("flow"), kinds.VOLUME_FLOW)
        ):
            volume_flow = to_si(inputs["flow"], kinds.VOLUME_FLOW, self.key("flow"))
            State.volume_flow.validate(volume_flow, self.key("flow"))
            inputs = {**inputs, "flow": None, "volume_flow": volume_flow}
        super().declare(inputs)
        # The equations keep it within these limits, and often on one, where a bound would be in the solver's way.
        self.quality.bounds = (None, None)
        attach(self, "port", new_port({"flow": self.flow, "enthalpy": self.enthalpy, "pressure": self.pressure}))

    @cached_property
    def carrier(self) -> Part:
        """The StreamBase with its properties and regimes: its stream, or in a fitting the state itself."""
        stream: Part = self.parent_block()
        return stream

    def feeders(self) -> Sequence["State"]:
        """The states that the fluid comes from, one step back."""
        return [self.carrier.inlet]

    def pressure_gain(self, roughly: bool = False) -> float | None:
        """From its feeders to here, going by the given values. None if they do not say."""
        return -(given(self.carrier.pressure_drop) or 0.0)

    def previous(self) -> "State | None":
        """The state one step upstream. At a mixer, that is a fresh feed rather than a recycle."""
        feeders = self.feeders()
        for feeder in feeders:
            if not feeder.is_torn:
                return feeder
        return feeders[0] if feeders else None

    def upstream_states(self) -> Iterator["State"]:
        """The states before this one, the nearest first, and once round a loop."""
        state, seen = self.previous(), {id(self)}
        while state is not None and id(state) not in seen:
            seen.add(id(state))
            yield state
            state = state.previous()

    def nearest_upstream(self, test: Callable[["State"], object]) -> "State | None":
        """The first of `upstream_states` that passes a test.

        The circuit remembers the answer for each state on the way, so that all units of a long train share one walk.
        That needs the same function as `test` each time.
        """
        answers = self.carrier.searches.setdefault(test, {})
        passed: list[State] = []
        found: State | None = None
        for state in self.upstream_states():
            if (found := state if test(state) else answers.get(id(state))) is not None or id(state) in answers:
                break
            passed.append(state)
        else:
            if passed and passed[-1].feeders():
                # Round a loop, the others have this state upstream of them, and it was not tested.
                return None
        for state in reversed(passed):
            answers[id(state)] = found
        return found

    def equations(self) -> None:
        stream = self.carrier
        self.provide(State._extended_quality, stream.changes_phase and not self.has_given_quality)
        if stream.changes_phase:
            saturated = stream.fit.at(self.pressure)
            # A given quality is often 0 or 1, where the extended forms have corners that would stall an optimiser.
            if self.has_given_quality:
                self.define(self.enthalpy, saturated.wet_enthalpy(self.quality))
                self.define(self.temperature, saturated.wet_temperature(self.quality))
            else:
                self.define(self.enthalpy, saturated.enthalpy(self._extended_quality))
                self.define(self.temperature, saturated.temperature(self._extended_quality))
                self.define(self.quality, clamp(self._extended_quality, 0, 1))
        else:
            self.define(self.enthalpy, stream.properties.enthalpy(self.temperature, self.pressure))
            self.define(self.quality, float(stream.regimes == ("gas",)))
        if not stream.has("density"):
            return
        if self.volume_flow.is_variable_type():
            self.define(self.flow, self.volume_flow * self.density())
        else:
            self.define(self.volume_flow, self.flow / self.density())

    def density(self) -> Scalar:
        """Of two phases, as if they moved together."""
        stream = self.carrier
        if stream.changes_phase:
            return stream.fit.at(self.pressure).density(self.extended_quality)
        return stream.properties.of("density", self.temperature, self.pressure)

    @property
    def has_given_quality(self) -> bool:
        return bool(self.quality.fixed or self.is_tied(self.quality))

    @property
    def extended_quality(self) -> VarData:
        """The variable that says how far the state is from saturation, or None in a stream that keeps its phase."""
        is_wet = self.has_given_quality and self.carrier.changes_phase
        return self.quality if is_wet else self.component("_extended_quality")

    @property
    def is_given(self) -> bool:
        """Whether the state is fixed, by its temperature, its enthalpy or its quality."""
        return bool(self.temperature.fixed or self.enthalpy.fixed or self.quality.fixed)

    def regime(self) -> str:
        """Where the solved state lies. One that has left its stream's only phase counts as two-phase."""
        stream = self.carrier
        if stream.changes_phase:
            return regime_of(self.extended_quality.value)
        return (
            "two_phase"
            if self.has_left_its_phase(self.temperature.value, self.pressure.value)
            else str(stream.regimes[0])
        )

    def has_left_its_phase(self, temperature: float, pressure: float) -> bool:
        """Whether this state of a single-phase stream would be past its bubble or dew point."""
        stream = self.carrier
        if not stream.substance.changes_phase or (stream.substance.depends_on_pressure and pressure <= 0):
            return False
        limit = stream.substance.limit_passed(stream.regimes[0], temperature, pressure)
        return (
            limit is not None
            and limit.event in ("boil", "condense")
            and abs(temperature - limit.temperature) > _SATURATION_TOLERANCE
        )

    def guess_flow(self) -> None:
        """Start the stream's flow from a volume flow, if that is what was given."""
        if self.volume_flow.is_variable_type():
            start(self.carrier.inlet.flow, evaluate(self.volume_flow * self.density()))

    def guess_state(self) -> None:
        """Start the rest of the state from whichever of quality, enthalpy and temperature has a value."""
        stream, enthalpy, temperature = self.carrier, self.enthalpy.value, self.temperature.value
        if not stream.changes_phase:
            if self.enthalpy.fixed and temperature is None:
                start(
                    self.temperature, stream.substance.state_at(enthalpy, self.pressure.value, self.key("enthalpy"))[0]
                )
            return
        saturated = stream.fit.at(self.pressure.value)
        if self.extended_quality.value is None and (enthalpy, temperature) != (None, None):
            start(self.extended_quality, saturated.guess_quality(enthalpy=enthalpy, temperature=temperature))
        if (quality := self.extended_quality.value) is not None:
            start(self.enthalpy, saturated.enthalpy(quality))
            start(self.temperature, saturated.temperature(quality))

    def undefined(self) -> Iterator[VarData]:
        if self.pressure.value <= 0:
            yield self.pressure
        fluid = self.carrier.substance
        if not fluid.changes_phase or self.pressure.value > fluid.boiling_pressures()[1]:
            yield self.quality


class InnerState(State):
    """A state that only the equations of its unit settle."""


class Inlet(State):
    """Where a stream enters: a table of conditions, or the path of an outlet."""

    flow = Quantity(kinds.MASS_FLOW, State.flow.description, NOT_NEGATIVE, role=Role.EITHER, label="Flow")
    temperature = Quantity(kinds.TEMPERATURE, "Temperature", role=Role.EITHER, label="Inlet temperature")
    quality = Quantity(kinds.FRACTION, State.quality.description, SHARE, role=Role.EITHER, label="Inlet quality")
    pressure = Quantity(
        kinds.PRESSURE,
        "Absolute pressure. Only your own fluids have the default",
        role=Role.GIVEN,
        default=ATMOSPHERE,
        label="Inlet pressure",
    )

    _redundant: tuple[str, ...] = ()

    def declare(self, inputs: object) -> None:
        connected = isinstance(inputs, str | State)
        super().declare({} if connected else inputs)
        self._source = [inputs] if connected else []

    @property
    def awaits_source(self) -> bool:
        """Whether it was given an outlet that has yet to be connected."""
        return bool(self._source)

    def is_linked(self) -> bool:
        return super().is_linked() and not self._source

    def link(self) -> None:
        super().link()
        for source in self._source:
            outlet = find(source, self.unit().parent_block(), path_of(self)) if isinstance(source, str) else source
            if not isinstance(outlet, Outlet):
                raise InputError(
                    f"{path_of(self)}: {path_of(outlet)} is not an outlet. "
                    'Give a path such as "heater.cold.outlet", or a table with flow, temperature and pressure.'
                )
            attach(self, "connection", new_arc(outlet.port, self.port))
        self._source.clear()

    def source(self) -> State | None:
        """The outlet that feeds it."""
        outlet = feeding_block(self.port)
        return outlet if isinstance(outlet, Outlet) else None

    def feeders(self) -> list[State]:
        return [] if (source := self.source()) is None else [source]

    def pressure_gain(self, roughly: bool = False) -> float | None:
        return 0.0

    def mark_redundant(self, *names: str) -> None:
        """Deactivate the connection's equations for these members of the port, and activate the others."""
        if not (names or self._redundant):
            return
        for name in {*self._redundant, *names} if self.port.sources() else ():
            equality = self.port.sources()[0].expanded_block.component(f"{name}_equality")
            equality.deactivate() if name in names else equality.activate()
        self._redundant = names

    def loose_message(self) -> str | None:
        """The message for an inlet that has neither conditions nor a connection."""
        is_set = any(variable.fixed and not self.is_defaulted(each.name) for each, variable in self.variables())
        if is_set or self._given - {"fluid"} or self.port.sources():
            return None
        return (
            f"{path_of(self)} is loose: it has neither conditions nor a connection. Give it a flow and a "
            "temperature, or the path of the outlet that feeds it."
        )


class Outlet(State):
    """Where a stream leaves."""

    temperature = Quantity(kinds.TEMPERATURE, "Temperature", role=Role.EITHER, label="Outlet temperature")
    quality = Quantity(kinds.FRACTION, State.quality.description, SHARE, role=Role.EITHER, label="Outlet quality")
