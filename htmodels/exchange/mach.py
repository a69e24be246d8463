"""How near a stream comes to the speed of sound."""

from htmodels.algebra import Scalar, choose, clamp, maximum, sqrt
from htmodels.exchange.side import Side
from htmodels.fluids.tabulated import LIGHTEST_LIQUID
from htmodels.streams.states import State


def greatest_mach(side: Side) -> Scalar:
    """At one of the two ends of a side's channel."""
    return side.inlet.flow / side.way.flow_area * maximum(*(_per_mass_flux(side, end) for end in side.channel_ends()))


def has_mach(side: Side) -> bool:
    """Not a gas of the user's own whose pressure is left out."""
    return side.computes_flow and not (side.inlet.is_defaulted("pressure") and set(side.phases()) != {"liquid"})


def _per_mass_flux(side: Side, state: State) -> Scalar:
    temperature, pressure, share = state.temperature, state.pressure, 1
    if side.changes_phase:
        share, saturated = clamp(state.extended_quality, 0, 1), side.fit.at(pressure)

    def of(name: str) -> Scalar:
        if side.changes_phase:
            return saturated.gas(name, temperature)
        return side.properties.of(name, temperature, pressure)

    density = of("density")
    if side.substance.has("speed_of_sound"):
        return share / (density * of("speed_of_sound"))
    # Without data, a gas counts as ideal at its inlet's pressure, and a liquid as incompressible.
    work = side.inlet.pressure / density
    ratio = 1 / maximum(1 - work / (temperature * of("specific_heat")), 0.6)
    return choose(density < LIGHTEST_LIQUID, share / (density * sqrt(ratio * work)), 0.0)
