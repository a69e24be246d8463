"""Starting values for what lies between a side's inlet and its outlet, once those have values."""

from htmodels.exchange.side import Side
from htmodels.model.values import evaluate, start, value
from htmodels.thermal.boiling import NUCLEATE_NEEDS

_USUAL_FILM = 3000.0


def guess_wall(side: Side, excess: float) -> None:
    """`excess` is how much hotter the wall is than the stream."""
    start(side.wall_temperature, side.bulk_temperature.value + excess)
    difference = max(abs(excess), 0.5)
    for regime, part in side.films().items():
        if regime == "two_phase":
            start(part.temperature_difference, min(difference, 8.0) if side.curve.is_heated else difference)
            if _has_own_method(side):
                # It may be a function of the flux, which in turn follows from the film.
                start(part.heat_flux, _USUAL_FILM * difference)
        else:
            temperature = evaluate(sum(side.curve.end_temperatures(regime)) / 2) or 300.0
            start(part.wall_temperature, temperature + (difference if side.curve.is_heated else -difference))
    if side.correlation == "none":
        start(side.coefficient, 1000.0)
    for name in ("coefficient_factor", "pressure_drop_factor"):
        if (factor := side.component(name)) is not None:
            start(factor, 1.0)


def guess_channel(side: Side) -> None:
    """Start the losses of a side that changes phase."""
    for part in side.films().values():
        start(part._gradient, 0.0)
    if _has_own_ends(side):
        # A part of the head, since a whole one might put the first guess beyond the heating stream's temperature.
        for inner, outer, factor in zip(side.channel_ends(), (side.inlet, side.outlet), (1.02, 1), strict=True):
            start(inner.pressure, outer.pressure.value * factor)
            start(inner.enthalpy, outer.enthalpy.value)
            inner.guess_state()


def usual_change_of_quality(side: Side) -> float:
    """Where neither the flow nor the outlet is given."""
    if not _has_own_ends(side):
        return 0.5
    # Under vacuum a trace of vapour already fills the tubes.
    saturated = side.fit.at(side.inlet.pressure.value)
    return float(min(0.2, 3 * (saturated.gas("density") / saturated.liquid("density")) ** 0.5))


def usual_flow_area(side: Side) -> float | None:
    """The cross-section that would give the stream an ordinary velocity."""
    if side.correlation == "none":
        return None
    density = min(value(state.density()) for state in side.channel_ends()[: 2 if side.changes_phase else 1])
    # The same momentum flux as water at 1.5 m/s.
    return float(side.inlet.flow.value / (1.5 * (1000 * density) ** 0.5))


def _has_own_method(side: Side) -> bool:
    keys = ("boiling_correlation", "condensing_correlation", "channel")
    return any(map(side.was_given, keys)) or side.nucleate_method() not in (*NUCLEATE_NEEDS, "none")


def _has_own_ends(side: Side) -> bool:
    """Whether the channel lies in a loop that circulates by its own weight, as in a thermosyphon."""
    return side.channel_ends()[1] is not side.outlet
