"""A pump for liquids."""

from collections.abc import Iterator, Mapping

from pyomo.core import Constraint

from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.errors import NoSolution
from htmodels.model.declarations import ANY, NOT_NEGATIVE, UP_TO_ONE, Derived, Quantity, Role
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known, evaluate, given, solved, start
from htmodels.streams.circuit_guess import rough_density
from htmodels.streams.fittings import Discharge, Fitting, InletEnd
from htmodels.units import has_unit_of, kinds, show

# Two fits of one saturated liquid differ by less than this in quality.
_TRACE_OF_VAPOUR = 1e-4
_USUAL_DENSITY = 1000.0


@block
class Pump(Fitting):
    """Raises the pressure of a liquid, which takes up all of the shaft's power."""

    inlet = Table(InletEnd, "Conditions at the inlet, or the path of the outlet that feeds it")
    outlet = Table(Discharge, "Conditions at the outlet")
    flow = Quantity(
        kinds.MASS_FLOW, "Mass flow; a volume flow may be given in its place", NOT_NEGATIVE, role=Role.EITHER
    )
    volume_flow = Derived(
        kinds.VOLUME_FLOW, "Volume flow at the inlet", NOT_NEGATIVE, stands_for="flow", label="Volume flow"
    )
    pressure_rise = Quantity(
        kinds.PRESSURE_DIFFERENCE, "From inlet to outlet", NOT_NEGATIVE, role=Role.EITHER, label="Pressure rise"
    )
    head = Quantity(kinds.LENGTH, "The rise as a height of the liquid", NOT_NEGATIVE, role=Role.EITHER, label="Head")
    efficiency = Quantity(
        kinds.FRACTION, "Hydraulic power over shaft power", UP_TO_ONE, role=Role.GIVEN, typical=0.7, label="Efficiency"
    )
    power = Quantity(kinds.POWER, "Power at the shaft", NOT_NEGATIVE, role=Role.EITHER, label="Shaft power")
    hydraulic_power = Derived(
        kinds.POWER, "What a pump without losses would need", NOT_NEGATIVE, label="Hydraulic power"
    )
    temperature_rise = Derived(kinds.TEMPERATURE_DIFFERENCE, "From inlet to outlet", ANY, label="Temperature rise")

    raises_pressure = True

    def declare(self, inputs: object) -> None:
        if (
            isinstance(inputs, Mapping)
            and "volume_flow" not in inputs
            and has_unit_of(inputs.get("flow"), kinds.VOLUME_FLOW)
        ):
            inputs = {**inputs, "flow": None, "volume_flow": Pump.volume_flow.read(inputs["flow"], self.key("flow"))}
        super().declare(inputs)
        if (self.was_given("pressure_rise") or self.was_given("head")) and self.outlet.was_given("pressure"):
            self.inlet.release("pressure")

    def equations(self) -> None:
        inlet, outlet, work = self.inlet, self.outlet, GRAVITY * self.head
        entering = leaving = inlet.properties.of("density", inlet.temperature, inlet.pressure)
        if inlet.substance.depends_on_pressure:
            # The head is the integral of dp / (density g) without the losses, which only warm the liquid.
            specific_heat = outlet.properties.mean_specific_heat(inlet.temperature, outlet.temperature, outlet.pressure)
            ideal = outlet.temperature - work * (1 / self.efficiency - 1) / specific_heat
            leaving = outlet.properties.of("density", ideal, outlet.pressure)
        self.mass_balance = Constraint(expr=outlet.flow == inlet.flow)
        self.energy_balance = Constraint(expr=outlet.enthalpy == inlet.enthalpy + work / self.efficiency)
        self.define(outlet.pressure, inlet.pressure + self.pressure_rise)
        self.define(self.head, self.pressure_rise * (1 / entering + 1 / leaving) / (2 * GRAVITY))
        self.define(self.flow, inlet.flow)
        self.define(self.volume_flow, self.flow / entering)
        self.define(self.hydraulic_power, self.flow * work)
        self.define(self.power, self.flow * work / self.efficiency)
        self.define(self.temperature_rise, outlet.temperature - inlet.temperature)

    def pressure_gain(self, roughly: bool) -> float | None:
        if roughly and self.head.fixed:
            return float(self.head.value * GRAVITY * _USUAL_DENSITY)
        return given(self.pressure_rise)

    def guess_given_flow(self) -> None:
        if self.volume_flow.is_variable_type():
            start(self.flow, evaluate(self.volume_flow * rough_density(self.inlet)))
        start(self.inlet.flow, self.flow.value)

    def guess(self, size: float) -> None:
        super().guess(size)
        start(self.pressure_rise, max(self.outlet.pressure.value - self.inlet.pressure.value, 0) or 1e4 * size)

    def explain(self, known: Known) -> str | None:
        inlet = self.inlet
        temperature, entering, leaving = map(known, (inlet.temperature, inlet.pressure, self.outlet.pressure))
        quality = known(inlet.extended_quality) if inlet.changes_phase else None
        if quality is not None and quality > _TRACE_OF_VAPOUR:
            return self._refusal("as a vapour" if quality >= 1 else f"with {show(quality, kinds.FRACTION)} of vapour")
        if temperature and entering and entering > 0 and not inlet.changes_phase:
            phase = inlet.substance.phase_at(temperature, entering)
            if phase == "supercritical" or (phase == "gas" and (inlet.regimes == ("gas",) or inlet.is_given)):
                return self._refusal("as a gas" if phase == "gas" else "above its critical point")
        if entering is not None and leaving is not None and leaving < entering - 1e-9 * abs(entering):
            return (
                f"{self.key('outlet.pressure')} would be {show(leaving, kinds.PRESSURE)}, below the "
                f"{show(entering, kinds.PRESSURE)} at the inlet. Ask for a higher one, or use a valve."
            )
        return None

    def _refusal(self, state: str) -> str:
        return (
            f"{path_of(self.inlet)}: {self.inlet.substance.name} arrives {state}, and a pump takes only liquid. "
            "Cool or condense it first, or raise its pressure."
        )

    def check(self) -> Iterator[str]:
        if reason := self.explain(solved):
            raise NoSolution(reason)
        return iter(())

    def describe(self) -> str:
        return "pump"
