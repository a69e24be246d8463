"""Units that exchange no heat: splitters, mixers, valves and pumps."""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, cast

from htmodels.errors import InputError
from htmodels.model.declarations import Quantity, Role
from htmodels.model.media import FluidSetting
from htmodels.model.part import Part
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate, start
from htmodels.streams.base import StreamBase
from htmodels.streams.states import Inlet, Outlet, State
from htmodels.units import kinds

MOST_BRANCHES = 1000


class End(State, StreamBase):
    """An end of a fitting. It has regimes and a fit of its own, since the next end may be in a very different state."""

    fluid = None
    sets_no_temperature = True

    @property
    def carrier(self) -> "End":
        return self

    @property
    def inlet(self) -> "End":
        return self

    @property
    def outlet(self) -> "End":
        return self

    @property
    def fitting(self) -> "Fitting":
        return cast(Fitting, self.unit())

    def states(self) -> list[State]:
        return [self]

    def needs(self) -> set[str]:
        return super().needs() | (self.in_each_phase("density") if self.fitting.raises_pressure else set())

    def guess_from(self, enthalpy: float | None, temperature: float) -> None:
        """Start a state that has no value: at an enthalpy if there is one, and else at a temperature."""
        self.guess_state()
        if self.temperature.value is None and self.changes_phase:
            start(self.enthalpy, enthalpy)
            self.guess_state()
            start(self.extended_quality, 0.5)
        elif self.temperature.value is None:
            for _ in range(0 if enthalpy is None else 4):
                missing = enthalpy - self.properties.enthalpy(temperature, self.pressure.value)
                slope = self.properties.mean_specific_heat(temperature, temperature, self.pressure.value)
                temperature = max(temperature + missing / slope, temperature / 2)
            start(self.temperature, temperature)
        self.guess_state()
        if not self.changes_phase:
            start(self.enthalpy, evaluate(self.properties.enthalpy(self.temperature.value, self.pressure.value)))

    def check(self) -> Iterator[str]:
        if not self.feeders() or starts_a_section(self):
            yield from self.substance.remarks([self.temperature.value], self.pressure.value)


class InletEnd(End, Inlet):
    """Where a fluid enters a fitting."""


class OutletEnd(End, Outlet):
    """Where a fluid leaves a fitting."""

    def source(self) -> State | None:
        return None

    def feeders(self) -> Sequence[State]:
        return self.fitting.entering

    def pressure_gain(self, roughly: bool = False) -> float | None:
        return self.fitting.pressure_gain(roughly)


class Discharge(OutletEnd):
    """The outlet of a fitting that is there to change the pressure."""

    pressure = Quantity(kinds.PRESSURE, State.pressure.description, role=Role.EITHER)


class Fitting(Unit):
    """A unit without a duty. Each of its ends counts as a stream."""

    fluid = FluidSetting("An entry of [fluids] or a CoolProp name. A connected inlet brings its fluid along")

    is_junction: ClassVar[bool] = False
    """Whether its ends have different flows."""
    keeps_state: ClassVar[bool] = False
    """Whether the fluid leaves just as it came, so that one fit serves on both sides."""
    raises_pressure: ClassVar[bool] = False

    @property
    def entering(self) -> list[InletEnd]:
        return self.parts_of(InletEnd)

    @property
    def leaving(self) -> list[OutletEnd]:
        return self.parts_of(OutletEnd)

    def streams(self) -> list[Part]:
        return [*self.entering, *self.leaving]

    def pressure_gain(self, roughly: bool) -> float | None:
        """From inlet to outlet, going by the given values. None if they do not say."""
        return 0.0

    @property
    def has_open_pressure_change(self) -> bool:
        """Whether the outlet's pressure does not follow from the inlet's."""
        return self.pressure_gain(roughly=True) is None

    def flow_shares(self) -> list[float | None]:
        """The share of the whole flow that each outlet has so far."""
        return [None] * len(self.leaving)

    def guess(self, size: float) -> None:
        """Unknown flows get no value here, since the units downstream can guess them better."""
        inlets, outlets = self.entering, self.leaving
        for inlet in inlets:
            inlet.guess_inlet()
        for outlet in outlets:
            start(outlet.pressure, outlet.expected_pressure)
        usual = next((end.temperature.value for end in (*inlets, *outlets) if end.temperature.value), 300.0)
        for inlet in inlets:
            inlet.guess_from(None, usual)
            inlet.guess_flow()
        self.guess_flows()
        weights = [inlet.flow.value or 0.0 for inlet in inlets]
        weights = weights if any(weights) else [1.0] * len(inlets)
        mixed = sum(weight * inlet.enthalpy.value for weight, inlet in zip(weights, inlets, strict=True)) / sum(weights)
        for outlet in outlets:
            outlet.guess_from(mixed, usual)

    def guess_given_flow(self) -> None:
        """Start an end's flow from a key of the fitting's own."""

    def guess_flows(self) -> None:
        """Start what follows from the flows that have values."""
        start(self.leaving[0].flow, self.entering[0].flow.value)

    def padded(self, name: str, given: Sequence[object], count: int, filler: object) -> list[object]:
        """Fill a list up to one entry for each branch."""
        if len(given) > count:
            raise InputError(
                f"{self.key(name)} has {len(given)} entries, but {self.key('branches')} is {count}. Make them agree."
            )
        return [filler if entry is None else entry for entry in (*given, *[None] * (count - len(given)))]

    def listed(self, inputs: Mapping[str, object], name: str, example: str) -> Sequence[object]:
        """What is given for a key that has an entry for each branch."""
        given = inputs.get(name)
        given = given.tolist() if hasattr(given, "tolist") else given
        if not isinstance(given, list | tuple | None):
            raise InputError(f"{self.key(name)} must be a list with an entry for each branch, such as {example}.")
        return given or []


def starts_a_section(state: State) -> bool:
    """Whether a state is the outlet of a valve, a pump or a mixer."""
    return isinstance(state, OutletEnd) and not state.fitting.keeps_state
