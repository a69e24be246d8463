"""A screen for flow-induced vibration. It flags bundles that need a full analysis; it does not replace one."""

import math

from htmodels.algebra import maximum, smooth_step
from htmodels.correlations import tema, vibration
from htmodels.model.declarations import NOT_NEGATIVE, Derived
from htmodels.model.part import Part
from htmodels.units import kinds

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

    def screen_equations(self, unit: Part) -> None:
        """State the screen for a unit with tubes, baffles and two sides."""
        tubes, outside = unit.tubes, unit.shell_side
        outer, inner, span = tubes.outer_diameter, tubes.inner_diameter, unit.baffles.longest_span
        if unit.shell.head == "u_tube":
            # The outermost bend is taken to be supported where it starts, and once in its middle.
            span = maximum(span, math.pi * unit.shell.bundle_diameter / 4)
        self.define(self.span, span)
        self.define(self.span_ratio, self.span / tema.longest_span(outer, tubes.metal))
        metal = tema.MATERIALS[tubes.metal]
        inside = unit.tube_side.density if unit.tube_side.insists_on_drop else _USUAL_LIQUID_DENSITY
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
