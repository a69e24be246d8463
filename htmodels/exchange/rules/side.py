"""Warnings about a solved side that has a channel."""

from collections.abc import Iterator, Mapping

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, maximum, minimum
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import SLOTS, Correlation
from htmodels.correlations.tubes import LAMINAR_LIMIT, TURBULENT_FROM
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.channel import Channel, out_of_range
from htmodels.exchange.film import is_correlated
from htmodels.exchange.local_phases import extreme_walls
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import DRYOUT_FROM, chen
from htmodels.fluids.interface import Limit
from htmodels.model.paths import path_of
from htmodels.model.values import value
from htmodels.thermal import boiling
from htmodels.units import kinds, rounded, show

USUAL_SHARE_OF_CRITICAL_FLUX = 0.7


def require_a_channel(side: Side, plain: Channel, made: object, keys: Mapping[str, str]) -> None:
    """Refuse what a user's function has made of a side's channel. `keys` choose the channel's correlations."""
    owner = f'{side.key("channel")} = "{side.channel}"'
    # A new Channel would lose the unit's nozzles, its slope and the corrections for its shape.
    if not isinstance(made, Channel) or made.connection_losses is not plain.connection_losses:
        returned = "a new Channel" if isinstance(made, Channel) else repr(made)
        raise InputError(f"{owner} returns {returned}. It must return a Channel made by channel.changed(...).")
    for field, key in keys.items():
        method = getattr(made, field)
        if method is not getattr(plain, field) and not isinstance(method, Correlation):
            raise InputError(
                f"{owner}: its {field} is {method!r}. Give a function that is registered as a correlation."
            )
        if method is not getattr(plain, field) and side.was_given(key) and getattr(side, key) != "none":
            raise InputError(f"{owner} has a correlation of its own for {side.key(key)}. Leave one out.")


def check(side: Side) -> Iterator[str]:
    if is_drop_overruled(side):
        own, computed = (
            show(value(each), kinds.PRESSURE_DIFFERENCE) for each in (side.pressure_drop, side.computed_drop)
        )
        yield f"Other values settle the pressure drop at {own}. By its channel it would be {computed}."
    if side.films():
        yield from _of_regimes(side)
    elif side.inlet.flow.value > 0 and not side.changes_phase:
        yield from _phase_change_at_wall(side)
        if side.computes_flow:
            yield from side.way.remarks(side.conditions)
            yield from _of_end_cells(side, side.conditions) if side.cell_flows else ()
            yield from side.departures_from_practice()


def is_drop_overruled(side: Side) -> bool:
    """Whether a side with a given film has its pressure drop from something other than its channel."""
    return bool(
        side.fallbacks()
        and abs(value(side.pressure_drop - side.computed_drop)) > 1e-6 * value(side.computed_drop) + 1e-6
    )


def wall_between(own: VarData, facing: VarData, share: Scalar) -> float:
    return value(own) + value(share) * (value(facing) - value(own))


def nucleate_remarks(side: Side) -> list[str]:
    """Where the method for nucleate boiling is outside its range."""
    film, method = side.two_phase, side.nucleate_method()
    own = boiling.nucleate_remarks(method, side.fit.at(film._pressure.value))
    return own + out_of_range([SLOTS["pool_boiling"][method]], film.conditions)


def limit_at_wall(side: Side) -> tuple[float, Limit] | None:
    """The temperature of the wall that lies furthest beyond the phase of a side's bulk, with the end of that phase."""
    pressure = side.outlet.pressure.value
    limits = (
        (wall, side.substance.limit_passed(side.properties.phase, wall, pressure)) for wall in extreme_walls(side)
    )
    passed = [(wall, limit) for wall, limit in limits if limit]
    return max(passed, key=lambda each: abs(each[0] - each[1].temperature), default=None)


def _phase_change_at_wall(side: Side) -> Iterator[str]:
    if (passed := limit_at_wall(side)) is None:
        return
    wall, limit = passed
    effect = "The single-phase film may not hold there."
    if side.has_wet_wall and side.cell_flows and limit.event in ("boil", "condense"):
        unchecked = "and the critical flux is not checked" if limit.event == "boil" else "and drops may leave with it"
        effect = f"Its film allows for that, but its pressure drop does not, {unchecked}."
    yield (
        f"The wall reaches about {show(wall, kinds.TEMPERATURE)}, and {side.substance.name} would {limit.event} "
        f"at {show(limit.temperature, kinds.TEMPERATURE)}. {effect}"
    )


def _of_end_cells(side: Side, mean: Flow) -> Iterator[str]:
    """What holds in a side's first or last cell, but not at its mean temperature."""
    channel = side.way
    methods = [each for each in (channel.film, channel.friction) if not out_of_range([each], [mean])]
    yield from (f"At one end: {remark}" for remark in out_of_range(methods, [*side.cell_flows]))
    turbulent = TURBULENT_FROM.get(channel.film.name, 0) if channel.film else 0
    first, last = (value(flow.reynolds) for flow in side.cell_flows)
    is_passing = minimum(first, last) < turbulent and maximum(first, last) > LAMINAR_LIMIT
    if is_passing and not LAMINAR_LIMIT < value(mean.reynolds) < turbulent:
        yield (
            f"The Reynolds number goes from about {rounded(first)} to {rounded(last)}. Part of the way is in the "
            f"transition from {LAMINAR_LIMIT:.0f} to {turbulent:.0f}, where the film is interpolated and uncertain."
        )


def _of_regimes(side: Side) -> Iterator[str]:
    channel = side.way
    # In two phases the built-in films of the whole flow are only yardsticks, so their ranges say little.
    for regime, part in side.films().items():
        if regime != "two_phase" and (part.area_share.value or 0) > 0.02:
            remarks = channel.remarks(part.film_as(regime).conditions)
            yield from (f"Where it is {'vapour' if regime == 'gas' else regime}: {remark}" for remark in remarks)
    for regime, part in side.films().items() if is_correlated(side) else ():
        limit = side.substance.limit_passed("both", part.wall_temperature.value, side.outlet.pressure.value)
        if limit and limit.event == "freeze" and part.area_share.value > 1e-6:
            wall, melting = (show(each, kinds.TEMPERATURE) for each in (part.wall_temperature.value, limit.temperature))
            reason = f"The wall is at {wall}, and {side.substance.name} would freeze on it below {melting}."
            if regime == "two_phase":
                raise NoSolution(f"{path_of(side)}: {reason} Use a warmer coolant.")
            yield reason
            break
    else:
        yield from _freezing_at_coldest_wall(side) if side.unit().plan.cutting else ()
    if side.two_phase.area_share.value < 1e-6:
        return
    yield from side.departures_from_practice()
    film = (channel.boiling if side.curve.is_heated else channel.condensing) if is_correlated(side) else None
    if side.two_phase.conditions:
        yield from out_of_range([film, channel.two_phase_friction], side.two_phase.conditions)
    own = [
        each for each in (channel.film, channel.friction) if each and (each.name == "power_law" or not each.is_built_in)
    ]
    for phase, word in (("liquid", "liquid"), ("gas", "vapour")):
        if (whole := side.two_phase.component(f"_{phase}")) is not None:
            remarks = out_of_range([*own], [whole.conditions])
            yield from (f"Two phases rest on the whole flow as {word}, and there: {remark}" for remark in remarks)
    if side.curve.is_heated and is_correlated(side):
        yield from _of_boiling(side)


def _freezing_at_coldest_wall(side: Side) -> Iterator[str]:
    coldest = value(side.lowest_wall_temperature)
    limit = side.substance.limit_passed("both", coldest, side.outlet.pressure.value)
    if limit and limit.event == "freeze":
        wall, melting = (show(each, kinds.TEMPERATURE) for each in (coldest, limit.temperature))
        yield f"The wall falls to {wall}, and {side.substance.name} would freeze on it below {melting}."


def _of_boiling(side: Side) -> Iterator[str]:
    saturated, is_by_chen = side.fit.at(side.two_phase._pressure.value), side.way.boiling.name == chen.name
    if any(getattr(flow, "_shared", None) for flow in (side.two_phase.conditions[0], *side.cell_flows)):
        yield from nucleate_remarks(side)
    if side.curve.exit.quality.value > DRYOUT_FROM:
        yield f"Above a quality of about {show(DRYOUT_FROM, kinds.FRACTION)} the wall dries out. " + (
            "The coefficient is taken to fall evenly from there to the vapour's, which is rough."
            if is_by_chen
            else "Check that the correlation allows for that."
        )
    if side.unit().component("critical_heat_flux") is not None:
        return
    if not all(map(side.substance.has, boiling.CRITICAL_NEEDS)):
        yield f"The critical heat flux is not checked, since {side.substance.name} has no surface tension."
    elif side.two_phase.heat_flux.value > USUAL_SHARE_OF_CRITICAL_FLUX * (critical := boiling.critical_flux(saturated)):
        flux, most = (show(each, kinds.HEAT_FLUX) for each in (side.two_phase.heat_flux.value, critical))
        yield (
            f"The boiling flux is {flux}, and the critical flux about {most}. Near or beyond it, the film is far "
            "poorer."
        )
