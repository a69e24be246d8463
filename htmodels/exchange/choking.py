"""How near a stream comes to the speed of sound, and to the greatest flow that its channel can pass."""

import math
from typing import cast

from htmodels.algebra import Scalar, choose, clamp, maximum, sqrt
from htmodels.correlations.two_phase_flow import momentum_volume
from htmodels.exchange.channel import velocity_head
from htmodels.exchange.side import Side
from htmodels.fluids.tabulated import LIGHTEST_LIQUID
from htmodels.model.values import evaluate, value
from htmodels.streams.states import State


def greatest_mach(side: Side) -> Scalar:
    """At one of the two ends of a side's channel."""
    return side.inlet.flow / side.way.flow_area * maximum(*(_per_mass_flux(side, end) for end in side.channel_ends()))


def has_mach(side: Side) -> bool:
    """Not a gas of the user's own whose pressure is left out."""
    return side.computes_flow and not (side.inlet.is_defaulted("pressure") and set(side.phases()) != {"liquid"})


def momentum_over_pressure(side: Side) -> float:
    """Where a stream in cells leaves. At 1 its pressure would fall infinitely fast, so no greater flow can pass.

    That is an isothermal gas at 0.85 of its speed of sound. 0 for a stream that cannot choke.
    """
    if not (side.unit().plan.cutting and _can_choke(side)):
        return 0.0
    exit_ = side.channel_ends()[1]
    if exit_.pressure.value <= 0:
        return math.inf
    volume = 1 / exit_.density()
    if side.changes_phase:
        saturated = side.fit.at(exit_.pressure.value)
        densities = (of("density", exit_.temperature.value) for of in (saturated.liquid, saturated.gas))
        volume = momentum_volume(exit_.extended_quality.value, *densities)
    ratio = value((side.inlet.flow / side.way.flow_area) ** 2 * volume / exit_.pressure)
    return cast(float, maximum(ratio, value(side.mach) ** 2))


def is_near_choking(side: Side) -> bool:
    entry, exit_ = side.channel_ends()
    return bool(exit_.pressure.value < 0.8 * entry.pressure.value or momentum_over_pressure(side) > 0.2)


def share_of_pressure_lost(side: Side) -> float:
    """At its inlet's pressure, with a head for its acceleration. Two phases count as their vapour or their liquid."""
    if not (_can_choke(side) and side.unit().may_have_cells()):
        return 0.0
    flows = [] if side.changes_phase else [(1.0, side.conditions)]
    if side.changes_phase:
        quality = min(max(0.01, *(end.extended_quality.value or 0 for end in side.channel_ends())), 1.0)
        films = ((share, side.two_phase.component(name)) for share, name in ((quality, "_gas"), (1.0, "_liquid")))
        flows = [(share, film.conditions) for share, film in films if film is not None]
    drops = [
        share * (side.pressure_drop_factor * sum(side.way.pressure_drops(flow).values()) + velocity_head(flow))
        + sum(side.way.connection_losses.values())
        for share, flow in flows
    ]
    return max(evaluate(each / side.inlet.pressure) or 0.0 for each in (*drops, side.pressure_drop))


def _can_choke(side: Side) -> bool:
    if not (side.computes_flow and side.substance.depends_on_pressure) or side.regimes == ("liquid",):
        return False
    return not side.unit().plan.cutting or side.drop_by_cells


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
