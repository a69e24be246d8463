"""A screen for flow-induced vibration. It flags bundles that need a full analysis; it does not replace one."""

import math
from collections.abc import Iterator
from typing import Any

from htmodels.algebra import maximum, smooth_step
from htmodels.correlations import tema, vibration
from htmodels.model.declarations import NOT_NEGATIVE, Derived
from htmodels.model.part import Part
from htmodels.units import kinds, show

_GAS_DAMPING, _LIQUID_DAMPING = 0.005, 0.015
_USUAL_LIQUID_DENSITY = 1000.0


class Vibration(Part):
    """The longest span of the bundle in the mean crossflow."""

    span = Derived(kinds.SHORT_LENGTH, "Longest unsupported length of tube")
    span_ratio = Derived(kinds.NUMBER, "Span over the longest that TEMA allows")
    natural_frequency = Derived(kinds.FREQUENCY, "Lowest frequency of that span")
    critical_velocity = Derived(kinds.VELOCITY, "Connors' velocity for fluid-elastic instability")
    velocity_ratio = Derived(kinds.NUMBER, "Crossflow velocity over the critical one", NOT_NEGATIVE)
    shedding_frequency = Derived(kinds.FREQUENCY, "Frequency of vortex shedding", NOT_NEGATIVE)
    shedding_ratio = Derived(kinds.NUMBER, "Shedding frequency over the natural one", NOT_NEGATIVE)

    def screen(self, unit: Any) -> None:
        """State the screen for a unit with tubes, baffles and two sides."""
        tubes, outside = unit.tubes, unit.shell_side
        outer, inner, span = tubes.outer_diameter, tubes.inner_diameter, unit.baffles.longest_span
        if unit.shell.head == "u_tube":
            # The outermost bend is taken to be supported where it starts, and once in its middle.
            span = maximum(span, math.pi * unit.shell.bundle_diameter / 4)
        self.define(self.span, span)
        self.define(self.span_ratio, self.span / tema.longest_span(outer, tubes.metal))
        metal = tema.MATERIALS[tubes.metal]
        inside = getattr(unit.tube_side, "density", _USUAL_LIQUID_DENSITY)
        added = vibration.added_mass_factor(tubes.pitch_ratio, tubes.layout) * outside.density
        mass = math.pi / 4 * (float(metal["density"]) * (outer**2 - inner**2) + inside * inner**2 + added * outer**2)
        frequency = vibration.natural_frequency(float(metal["modulus"]), outer, inner, mass, self.span)
        self.define(self.natural_frequency, frequency)
        damping = _GAS_DAMPING + (_LIQUID_DAMPING - _GAS_DAMPING) * smooth_step(outside.density, 300, 0.2)
        critical = vibration.connors_velocity(self.natural_frequency, mass, outside.density, damping)
        self.define(self.critical_velocity, critical)
        self.define(self.velocity_ratio, outside.velocity / self.critical_velocity)
        shedding = vibration.shedding_frequency(outside.velocity, outer, tubes.pitch_ratio, tubes.layout)
        self.define(self.shedding_frequency, shedding)
        self.define(self.shedding_ratio, self.shedding_frequency / self.natural_frequency)

    def check(self) -> Iterator[str]:
        if self.span_ratio.value > 1 + 1e-6:
            span, allowed = (show(self.span.value / ratio, kinds.SHORT_LENGTH) for ratio in (1, self.span_ratio.value))
            yield f"The longest unsupported span is {span}; TEMA allows {allowed}. Add baffles or supports."
        if self.velocity_ratio.value > 1 + 1e-6:
            yield (
                f"The crossflow is {self.velocity_ratio.value:.1f} times Connors' critical velocity, so the tubes may "
                "be unstable. Shorten the span, or have the bundle analysed in full."
            )
        # In a gas the vortices are too weak to shake a tube; they excite sound, which is not screened.
        if self.shedding_ratio.value > 0.8 and set(self.unit().shell_side.phases()) == {"liquid"}:
            shedding, natural = (
                show(part.value, kinds.FREQUENCY) for part in (self.shedding_frequency, self.natural_frequency)
            )
            yield f"Vortices are shed at {shedding}, and the tubes ring from {natural} up, so they may resonate."
