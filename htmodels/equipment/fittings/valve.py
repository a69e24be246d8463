"""A let-down of pressure."""

from collections.abc import Iterator

from pyomo.core import Constraint

from htmodels.model.declarations import NOT_NEGATIVE, Quantity, Role
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known, given, start
from htmodels.streams.fittings import Discharge, Fitting, InletEnd
from htmodels.units import kinds, show


@block
class Valve(Fitting):
    """Throttles a stream at constant enthalpy, so a liquid may flash. Give the drop, or the outlet's pressure."""

    inlet = Table(InletEnd, "Conditions at the inlet, or the path of the outlet that feeds it")
    outlet = Table(Discharge, "Conditions at the outlet")
    pressure_drop = Quantity(
        kinds.PRESSURE_DIFFERENCE,
        "Pressure lost from inlet to outlet",
        NOT_NEGATIVE,
        role=Role.EITHER,
        label="Pressure drop",
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.was_given("pressure_drop") and self.outlet.was_given("pressure"):
            self.inlet.release("pressure")

    def equations(self) -> None:
        inlet, outlet = self.inlet, self.outlet
        self.mass_balance = Constraint(expr=outlet.flow == inlet.flow)
        self.energy_balance = Constraint(expr=outlet.enthalpy == inlet.enthalpy)
        self.define(outlet.pressure, inlet.pressure - self.pressure_drop)

    def pressure_gain(self, roughly: bool) -> float | None:
        return None if (drop := given(self.pressure_drop)) is None else -drop

    def guess(self, size: float) -> None:
        super().guess(size)
        outlet = self.outlet
        if outlet.changes_phase and outlet.temperature.fixed and not (outlet.pressure.fixed or outlet.enthalpy.fixed):
            # At a guessed saturation pressure, the temperature says nothing of the quality.
            outlet.enthalpy.set_value(self.inlet.enthalpy.value)
            if not outlet.has_given_quality:
                outlet.extended_quality.set_value(None)
                outlet.guess_state()
        start(self.pressure_drop, self.inlet.pressure.value - self.outlet.pressure.value)

    def explain(self, known: Known) -> str | None:
        entering, leaving, drop = map(known, (self.inlet.pressure, self.outlet.pressure, self.pressure_drop))
        if entering is None:
            return None
        inlet = f"the stream enters at only {show(entering, kinds.PRESSURE)}"
        if leaving is not None and leaving > entering + 1e-9 * abs(entering):
            return (
                f"{self.key('outlet.pressure')} would be {show(leaving, kinds.PRESSURE)}, but {inlet}, and a valve "
                "cannot raise it. Ask for a lower one, or raise the pressure upstream."
            )
        if drop is not None and drop >= entering and self.outlet.pressure.lb is not None:
            return (
                f"{self.key('pressure_drop')} is {show(drop, kinds.PRESSURE_DIFFERENCE)}, but {inlet}. "
                "Give a smaller drop, or raise the pressure upstream."
            )
        return None

    def check(self) -> Iterator[str]:
        if self.outlet.pressure.value <= 0 < self.inlet.pressure.value:
            yield "The pressure drop is more than the 1 atm assumed upstream. Give the pressure there."
        if not self.inlet.substance.depends_on_pressure and self.inlet.substance.changes_phase:
            yield f"The data of {self.inlet.substance.name} hold for one pressure, so it does not flash or cool here."

    def describe(self) -> str:
        return "valve"
