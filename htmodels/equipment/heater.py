"""A stream that is given heat, or has it taken away, by something outside the model."""

from pyomo.core import Constraint

from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Quantity, Role
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate, start
from htmodels.streams.stream import Stream
from htmodels.units import kinds


class Heater(Stream, Unit):
    """An energy balance on one stream, which may boil or condense. Give the duty, or the outlet's state."""

    duty = Quantity(kinds.POWER, "Heat flow into the stream; negative in a cooler", ANY, role=Role.EITHER, label="Duty")

    sets_no_temperature = True

    def equations(self) -> None:
        super().equations()
        self.energy_balance = Constraint(expr=self.duty == -self.inlet.flow * self.enthalpy_drop)

    def guess(self, size: float) -> None:
        inlet, outlet = self.inlet, self.outlet
        self.follow_definitions()
        self.guess_inlet()
        start(inlet.flow, outlet.flow.value)
        for state in (inlet, outlet):
            state.guess_flow()
        self.follow_definitions()
        gain = evaluate(self.duty / inlet.flow) or 0.0
        for state, other, sign in ((outlet, inlet, 1), (inlet, outlet, -1)):
            if self.changes_phase:
                start(state.enthalpy, evaluate(other.enthalpy + sign * gain))
                state.guess_state()
                start(state.extended_quality, 0.5)
            start(state.temperature, other.temperature.value or 300.0)
        self.follow_definitions()
        start(inlet.flow, abs(evaluate(self.duty / self.enthalpy_drop) or size))
        start(outlet.flow, inlet.flow.value)
        start(self.duty, evaluate(-inlet.flow * self.enthalpy_drop))

    def validate(self) -> None:
        if self.inlet.flow.fixed and self.inlet.flow.value == 0 and not self.outlet.is_given:
            raise InputError(
                f"{self.key('inlet.flow')} is zero, so a duty settles no outlet. Give a flow, or the outlet's state."
            )

    def describe(self) -> str:
        return "heater"
