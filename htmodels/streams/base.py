"""What a circuit is made of: parts that hold a fluid, in some regimes, from an inlet to an outlet."""

from collections.abc import Callable
from typing import Any

from pyomo.core.base.var import VarData

from htmodels.fluids import TwoPhase
from htmodels.model.media import FluidUser
from htmodels.model.part import Part
from htmodels.model.values import start
from htmodels.streams.states import State
from htmodels.units import ATMOSPHERE, kinds

# For each variable of an inlet, where the search upstream for its starting value ends.
_STOPS: dict[str, Callable[[State], bool]] = {
    "flow": lambda state: state.flow.value is not None or getattr(state.unit(), "is_junction", False),
    "enthalpy": lambda state: state.enthalpy.value is not None or state.temperature.value is not None,
    "temperature": lambda state: state.temperature.value is not None,
    "pressure": lambda state: state.pressure.value is not None,
}


class Searches(dict[object, dict[int, State | None]]):
    """What `nearest_upstream` has found in one circuit: for each test, the answer by the id of each state passed."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        # A copy starts empty, since its states have other ids.
        return Searches, ()


class StreamBase(Part, FluidUser):
    """A stream, or one end of a fitting, which is its own inlet and its own outlet."""

    # Each subclass declares these as keys, whose descriptors no narrower type would admit.
    inlet: Any
    outlet: Any
    fluid: Any
    regimes: tuple[str, ...] = ()
    """Those of `liquid`, `two_phase` and `gas` that the equations cover, in that order. Its section sets them."""
    presumed: tuple[str, ...] = ()
    """The regimes of its two ends going by the given values alone, and then those that its unit needs."""
    searches: Searches
    expected_pressure = ATMOSPHERE
    has_wet_wall = False
    """Whether it keeps its phase, but boils or condenses on its wall. Its section sets this."""
    sets_no_temperature = False
    """Whether its duty is independent of its temperature, so that it cannot fix the temperature of a closed loop."""

    @property
    def required_regimes(self) -> tuple[str, ...]:
        """Those that its unit needs it to have, whatever its ends are."""
        return ()

    def wets_its_wall(self) -> bool:
        """Whether its answer calls for `has_wet_wall`."""
        return False

    def inner_regimes(self) -> tuple[str, ...]:
        """Those that its answer reaches between its ends."""
        return ()

    @property
    def changes_phase(self) -> bool:
        return "two_phase" in self.regimes

    @property
    def properties(self) -> Any:
        if isinstance(self.fit, TwoPhase):
            return self.fit.gas if self.regimes == ("gas",) else self.fit.liquid
        return self.fit

    def states(self) -> list[State]:
        """The inlet, the outlet, and any others."""
        return self.parts_of(State)

    def source(self) -> State | None:
        """The outlet that feeds this stream."""
        source: State | None = self.inlet.source()
        return source

    def upstream(self) -> "StreamBase | None":
        """The stream whose outlet feeds this one."""
        source = self.source()
        return None if source is None else source.carrier

    def has(self, name: str) -> bool:
        """Whether the fluid has a property, in each phase that the stream has."""
        return all(map(self.substance.has, self.in_each_phase(name)))

    def in_each_phase(self, *names: str) -> set[str]:
        phases = ("liquid", "gas") if self.changes_phase else (self.properties.phase,)
        return {f"{phase}.{name}" for phase in phases for name in names}

    def needs(self) -> set[str]:
        by_volume = any(state.volume_flow.is_variable_type() for state in self.states())
        sensible = {f"{regime}.enthalpy" for regime in self.regimes if regime != "two_phase"}
        return sensible | (self.in_each_phase("density") if by_volume else set())

    def ways_to_settle(self, unknown: set[int]) -> list[str]:
        """Advice on those of its variables, by their ids, that no equation settles."""
        return []

    def temperatures(self) -> list[VarData]:
        """The variables for every temperature at which properties are taken."""
        return [state.temperature for state in self.states()]

    def guess_inlet(self) -> None:
        """Start the inlet from the nearest values upstream, and the pressures from whichever end has one."""
        inlet, outlet = self.inlet, self.outlet
        for name, test in _STOPS.items():
            is_wanted = name != "enthalpy" or (self.changes_phase and inlet.temperature.value is None)
            variable = getattr(inlet, name)
            if is_wanted and variable.value is None and (state := inlet.nearest_upstream(test)) is not None:
                start(variable, getattr(state, name).value)
        if inlet.flow.value == 0 and not inlet.flow.fixed and any(each.changes_phase for each in self.unit().streams()):
            # Zones are guessed for each unit of flow.
            inlet.flow.set_value(kinds.MASS_FLOW.small)
        start(inlet.pressure, outlet.pressure.value or self.expected_pressure)
        start(outlet.pressure, inlet.pressure.value)
        inlet.guess_state()
        outlet.guess_state()

    def forget_searches(self) -> None:
        """Once this stream has starting values, `guess_inlet` must no longer skip it on its way upstream."""
        for answers in filter(None, map(self.searches.get, _STOPS.values())):
            # The answers for the states downstream were stored later, so they go too.
            while id(self.inlet) in answers or id(self.outlet) in answers:
                answers.popitem()

    def phases(self) -> tuple[str | None, str | None]:
        """The phases in which the solved stream enters and leaves."""
        entering, leaving = (
            state.regime()
            if self.changes_phase or isinstance(self.fit, TwoPhase)
            else self.substance.phase_at(state.temperature.value, state.pressure.value)
            for state in (self.inlet, self.outlet)
        )
        return entering, leaving
