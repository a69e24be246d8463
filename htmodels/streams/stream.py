"""A stream on its way through a unit: its fluid, its two ends, and the phases between them."""

import itertools
import math
from collections.abc import Iterable, Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.fluids.interface import Properties
from htmodels.formulas import formula
from htmodels.model.declarations import NOT_NEGATIVE, Quantity
from htmodels.model.media import FluidSetting
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.values import Known, evaluate, given, start
from htmodels.pyomo_internals import equation
from htmodels.streams.base import StreamBase
from htmodels.streams.states import Inlet, Outlet
from htmodels.units import kinds, show


class Stream(StreamBase):
    """A stream between an inlet and an outlet. The unit around it adds the heat."""

    fluid = FluidSetting("An entry of [fluids] or a CoolProp name. A connected inlet brings its fluid along")
    inlet = Table(Inlet, "Conditions at the inlet, or the path of the outlet that feeds it")
    outlet = Table(Outlet, "Conditions at the outlet")
    pressure_drop = Quantity(
        kinds.PRESSURE_DIFFERENCE,
        "Pressure lost from inlet to outlet. The default holds only where no geometry sets it",
        NOT_NEGATIVE,
        default=0.0,
        typical=0.0,
        safe=-1,
        advice="Leave out {part}.pressure_drop where it follows from the geometry or from the two pressures.",
        label="Pressure drop",
    )
    mean_specific_heat = Quantity(kinds.SPECIFIC_HEAT, "Change of enthalpy over change of temperature")

    is_stream = True
    is_drop_pending = False
    """True until assembly decides whether the outlet's given pressure sets the drop or the pressure upstream."""

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.fluid is None or self.fluid.depends_on_pressure:
            self.inlet.release("pressure")
        if self.outlet.was_given("pressure"):
            # The outlet's pressure sets the drop if the inlet's is known, and otherwise the inlet's.
            if self.inlet.was_given("pressure"):
                self.release("pressure_drop")
            elif not self.inlet.is_linked():
                self.expect_connection()
            self.inlet.release("pressure")

    def expect_connection(self) -> None:
        """The inlet's pressure is to come from upstream, so a given one at the outlet sets the drop."""
        if self.outlet.was_given("pressure") and self.is_defaulted("pressure_drop"):
            self.release("pressure_drop")
            self.is_drop_pending = True

    @property
    def has_friction(self) -> bool:
        """Whether its geometry sets the pressure drop."""
        return getattr(self, "correlation", None) not in (None, "none") and not self.pressure_drop.fixed

    @property
    def has_open_pressure_change(self) -> bool:
        """Whether the outlet's pressure does not follow from the inlet's."""
        return not (self.pressure_drop.fixed or self.has_friction)

    @property
    def enthalpy_drop(self) -> Scalar:
        return self.inlet.enthalpy - self.outlet.enthalpy

    def equations(self) -> None:
        inlet, outlet = self.inlet, self.outlet
        self.mass_balance = equation(outlet.flow, inlet.flow)
        self.define(outlet.pressure, inlet.pressure - self.pressure_drop)
        if self.changes_phase:
            return
        temperatures = inlet.temperature, outlet.temperature
        if self.substance.depends_on_pressure:
            mean = _with_throttling(self.properties, *temperatures, inlet.pressure, outlet.pressure)
        else:
            mean = self.properties.mean_specific_heat(*temperatures, inlet.pressure)
        self.define(self.mean_specific_heat, mean)

    def guess_ends(self, size: float, duty: Scalar = 0.0) -> None:
        """Start the flow and both states from whichever have values. `duty` is the heat that it takes up, if known."""
        inlet, outlet, unit = self.inlet, self.outlet, self.unit()
        unit.follow_definitions()
        self.guess_inlet()
        start(inlet.flow, outlet.flow.value)
        for state in (inlet, outlet):
            state.guess_flow()
        unit.follow_definitions()
        gain = evaluate(duty / inlet.flow) or 0.0
        for state, other, sign in ((outlet, inlet, 1), (inlet, outlet, -1)):
            if self.changes_phase:
                start(state.enthalpy, evaluate(other.enthalpy + sign * gain))
                state.guess_state()
                start(state.extended_quality, 0.5)
            start(state.temperature, other.temperature.value or 300.0)
        unit.follow_definitions()
        start(inlet.flow, abs(evaluate(duty / self.enthalpy_drop) or size))
        start(outlet.flow, inlet.flow.value)

    def given_flow(self) -> VarData | None:
        """The nearest given flow, here or upstream."""
        states = itertools.chain([self.inlet, self.outlet], self.inlet.upstream_states())
        flows = (flow for state in states for flow in (state.flow, state.volume_flow))
        return next((flow for flow in flows if given(flow) is not None), None)

    def share_of_pressure_lost(self) -> float:
        """Roughly, going by its present values. 0 for a stream that cannot choke."""
        return 0.0

    def is_choked(self) -> bool:
        """Whether its answer lies beyond the fastest flow that its channel can have."""
        return False

    def is_near_choking(self) -> bool:
        return False

    def choking_message(self, largest: VarData | None) -> str:
        """`largest` is the given flow, while it has the greatest value that can pass."""
        opening = (
            f"{path_of(self)}: this flow cannot get through. It would choke, as its pressure falls and it expands."
        )
        if largest is None:
            return f"{opening} Give it more room, less flow, or a higher pressure at the outlet."
        # Three digits, rounded down, so that the figure itself passes.
        digit = 10.0 ** (math.floor(math.log10(largest.value)) - 2)
        most = show(
            digit * math.floor(largest.value / digit),
            kinds.VOLUME_FLOW if largest.local_name == "volume_flow" else kinds.MASS_FLOW,
        )
        remedy = f"Lower {path_of(largest)}, or give it more room or a higher pressure."
        return f"{opening} At most about {most} can pass. {remedy}"

    def unused(self) -> Iterable[VarData]:
        return [self.mean_specific_heat] if self.changes_phase else []

    def explain(self, known: Known) -> str | None:
        entering, leaving = known(self.inlet.pressure), known(self.outlet.pressure)
        if (
            entering is None
            or leaving is None
            or self.outlet.pressure.lb is None
            or 0 < leaving <= entering * (1 + 1e-9)
        ):
            return None
        if leaving > entering:
            return f"{self.key('outlet.pressure')} is above the inlet's, and nothing here raises it. Give a lower one."
        return (
            f"{self.key('pressure_drop')} would be {show(entering - leaving, kinds.PRESSURE_DIFFERENCE)}, but the "
            f"stream enters at only {show(entering, kinds.PRESSURE)}. Raise {self.key('inlet.pressure')}, "
            "lower the flow, or give the stream more room."
        )

    def check(self) -> Iterator[str]:
        used = [temperature.value for temperature in self.temperatures()]
        yield from self.substance.remarks(used, self.inlet.pressure.value)
        if self.outlet.pressure.value <= 0 < self.inlet.pressure.value:
            yield "The pressure drop is more than the 1 atm assumed at the inlet. Give the inlet's pressure."
        if self.changes_phase:
            yield from self._unforeseen_change()

    def _unforeseen_change(self) -> Iterator[str]:
        ends = self.phases()
        if not set(ends) <= set(self.regimes):
            yield f"{self.substance.name} has moved into a phase that has no zone of its own, so the results are rough."
        if ends[0] != ends[1] and self.presumed in (("liquid", "liquid"), ("gas", "gas")):
            verb = "boils" if self.outlet.quality.value > self.inlet.quality.value else "condenses"
            leaves = {"liquid": "as a subcooled liquid", "gas": "superheated"}.get(str(ends[1]))
            leaves = leaves or f"with a quality of {show(self.outlet.quality.value, kinds.FRACTION)}"
            yield f"{self.substance.name} {verb} here, and leaves {leaves}."


@formula
def _with_throttling(
    properties: Properties, entering: Scalar, leaving: Scalar, before: Scalar, after: Scalar
) -> Scalar:
    """The mean specific heat between two temperatures, as the pressure goes from `before` to `after`."""
    mean = properties.mean_specific_heat(entering, leaving, before)
    # Losing pressure shifts the temperature too. With that shift counted in, the terminal temperatures give
    # the LMTD that a hand check finds. It fades out below a kelvin or so, where the quotient would blow up.
    shift = (properties.enthalpy(leaving, before) - properties.enthalpy(leaving, after)) / mean
    change = entering - leaving
    return mean * (1 + shift * change / (change**2 + 4 * shift**2 + 1))
