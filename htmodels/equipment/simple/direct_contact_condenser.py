"""A vessel in which a vapour condenses on a spray of coolant."""

from collections.abc import Iterator

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.correlations.arrangements import inverse_logarithmic_mean
from htmodels.errors import NoSolution
from htmodels.exchange.balance import energy_balance
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import Known, evaluate, solved, start
from htmodels.streams.stream import Stream
from htmodels.units import kinds, show


class Mixture(Part):
    """Coolant and condensate together."""

    flow = Derived(kinds.MASS_FLOW, "Mass flow", label="Outlet flow")
    temperature = Quantity(kinds.TEMPERATURE, "Temperature")


class Vapour(Stream):
    """A stream that condenses in full."""

    @property
    def required_regimes(self) -> tuple[str, ...]:
        return ("liquid", "two_phase")


@block
class DirectContactCondenser(Unit):
    """All the vapour condenses, and leaves mixed with the coolant, a little below its saturation temperature."""

    vapour = Table(Vapour, "The vapour, and its share of the outlet")
    coolant = Table(Stream, "The coolant, and its share of the outlet")
    outlet = Table(Mixture, "The two together")
    duty = Quantity(kinds.POWER, "Heat that the coolant takes up", NOT_NEGATIVE, role=Role.EITHER, label="Duty")
    approach = Quantity(
        kinds.TEMPERATURE_DIFFERENCE,
        "From the outlet up to the vapour's bubble point",
        role=Role.EITHER,
        label="Approach",
    )
    lmtd = Derived(kinds.TEMPERATURE_DIFFERENCE, "Between the bubble point and the coolant", label="LMTD")
    volumetric_coefficient = Quantity(
        kinds.VOLUMETRIC_COEFFICIENT, "Heat flow for each unit of volume and of LMTD", role=Role.GIVEN, typical=1e5
    )
    volume = Quantity(kinds.VOLUME, "Volume of the contact", role=Role.EITHER, label="Volume")

    def equations(self) -> None:
        vapour, coolant = self.vapour, self.coolant
        vapour.energy_balance = energy_balance(vapour, -self.duty)
        coolant.energy_balance = energy_balance(coolant, self.duty)
        for stream in (vapour, coolant):
            stream.mixing = Constraint(expr=stream.outlet.temperature == self.outlet.temperature)
        self.define(self.outlet.flow, vapour.inlet.flow + coolant.inlet.flow)
        saturation = vapour.fit.at(vapour.outlet.pressure).bubble_temperature
        self.define(self.outlet.temperature, saturation - self.approach)
        self.define(self.lmtd, 1 / inverse_logarithmic_mean(saturation - coolant.inlet.temperature, self.approach))
        self.define(self.volume, self.duty / (self.volumetric_coefficient * self.lmtd))

    def dispensable(self) -> Iterator[tuple[list[VarData], list[Constraint]]]:
        yield [self.volume, self.volumetric_coefficient], [self.volume_equation]

    def guess(self, size: float) -> None:
        vapour, coolant = self.vapour, self.coolant
        self.follow_definitions()
        for stream in (vapour, coolant):
            stream.guess_inlet()
            start(stream.inlet.flow, stream.outlet.flow.value)
            stream.inlet.guess_flow()
        saturated = vapour.fit.at(vapour.inlet.pressure.value)
        start(vapour.inlet.extended_quality, 1.0)
        start(coolant.inlet.temperature, saturated.bubble_temperature - 20)
        start(
            self.approach, max(saturated.bubble_temperature - coolant.inlet.temperature.value, 1) * min(0.2 * size, 0.9)
        )
        self.follow_definitions()
        start(coolant.outlet.temperature, self.outlet.temperature.value)
        coolant.outlet.guess_state()
        start(vapour.outlet.extended_quality, saturated.guess_quality(temperature=self.outlet.temperature.value - 0.01))
        self.follow_definitions()
        for stream in (vapour, coolant):
            start(self.duty, evaluate(abs(stream.inlet.flow * stream.enthalpy_drop)))
        start(self.duty, 1e6 * size)
        for stream in (vapour, coolant):
            start(stream.inlet.flow, evaluate(abs(self.duty / stream.enthalpy_drop)))
            start(stream.outlet.flow, stream.inlet.flow.value)

    def explain(self, known: Known) -> str | None:
        entering, leaving = known(self.coolant.inlet.temperature), known(self.outlet.temperature)
        if entering and leaving and leaving <= entering:
            return (
                f"{path_of(self)}: the outlet would be at {show(leaving, kinds.TEMPERATURE)}, and the coolant "
                "enters at "
                f"{show(entering, kinds.TEMPERATURE)}. Raise the vapour's pressure, or ask for a closer approach."
            )
        quality = known(self.vapour.outlet.extended_quality)
        if quality is not None and quality >= 0:
            return (
                f"{path_of(self)}: the coolant cannot condense all of the vapour. Raise "
                f"{self.coolant.key('inlet.flow')}."
            )
        return None

    def check(self) -> Iterator[str]:
        if reason := self.explain(solved):
            raise NoSolution(reason)
        return iter(())

    def describe(self) -> str:
        return "direct-contact condenser"
