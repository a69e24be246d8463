"""A stream that is given heat, or has it taken away, by something outside the model."""

from htmodels.errors import InputError
from htmodels.exchange.balance import energy_balance
from htmodels.model.declarations import ANY, Quantity, Role
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate, start
from htmodels.streams.stream import Stream
from htmodels.units import kinds


@block
class Heater(Stream, Unit):
    """An energy balance on one stream, which may boil or condense. Give the duty, or the outlet's state."""

    duty = Quantity(kinds.POWER, "Heat flow into the stream; negative in a cooler", ANY, role=Role.EITHER, label="Duty")

    sets_no_temperature = True

    def equations(self) -> None:
        super().equations()
        self.energy_balance = energy_balance(self, self.duty)

    def guess(self, size: float) -> None:
        self.guess_ends(size, self.duty)
        start(self.duty, evaluate(-self.inlet.flow * self.enthalpy_drop))

    def validate(self) -> None:
        if self.inlet.flow.fixed and self.inlet.flow.value == 0 and not self.outlet.is_given:
            raise InputError(
                f"{self.key('inlet.flow')} is zero, so a duty settles no outlet. Give a flow, or the outlet's state."
            )

    def describe(self) -> str:
        return "heater"
