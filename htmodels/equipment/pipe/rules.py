"""Why a pipe has no solution, and what to know about one that has."""

from collections.abc import Callable, Iterable, Iterator

from htmodels.equipment.pipe.wall import Surroundings
from htmodels.errors import NoSolution
from htmodels.exchange.film import is_correlated
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.rules.zones import MOST_SPECIFIC_HEAT_VARIATION, specific_heat_variation
from htmodels.model.paths import path_of
from htmodels.model.values import Known, solved
from htmodels.thermal.convection import Convection
from htmodels.thermal.fin import Fin
from htmodels.thermal.wall import Wall
from htmodels.units import kinds, show

_SLIGHT_CHANGE = 0.1


def without_flow(pipe: FilmSide, known: Known) -> str | None:
    if known(pipe.inlet.flow) == 0 and not Surroundings.of(pipe.wall).temperatures:
        return (
            f"{pipe.key('inlet.flow')} is zero, and without a flow a given heat input settles no temperature. "
            "Give a flow, or a wall that leads to a temperature."
        )
    return None


def zones_out_of_reach(pipe: FilmSide, known: Known) -> str | None:
    if not (pipe.changes_phase and (around := Surroundings.of(pipe.wall).temperatures)):
        return None
    far, leaving = known(around[0]), known(pipe.outlet.temperature)
    if far is None or leaving is None or (1 if pipe.curve.is_heated else -1) * (leaving - far) < 0.02:
        return None
    return (
        f"{path_of(pipe.outlet)} would be at {show(leaving, kinds.TEMPERATURE)}, but the stream can only approach "
        f"{show(far, kinds.TEMPERATURE)}. Ask for less, or change its pressure."
    )


def out_of_reach(pipe: FilmSide, known: Known) -> str | None:
    around = Surroundings.of(pipe.wall)
    if pipe.changes_phase:
        return zones_out_of_reach(pipe, known)
    if len(around.temperatures) != 1 or around.sources:
        return None
    entering, leaving, far = map(known, (pipe.inlet.temperature, pipe.outlet.temperature, *around.temperatures))
    if entering is None or leaving is None or far is None:
        return None
    if min(entering, far) <= leaving <= max(entering, far):
        return None
    return (
        f"{pipe.key('outlet.temperature')} cannot be {show(leaving, kinds.TEMPERATURE)}. The stream enters at "
        f"{show(entering, kinds.TEMPERATURE)} and can only approach {show(far, kinds.TEMPERATURE)}. "
        "Ask for a temperature between the two."
    )


def check(pipe: FilmSide, of_side: Callable[[], Iterable[str]]) -> Iterator[str]:
    if reason := zones_out_of_reach(pipe, solved):
        raise NoSolution(reason)
    yield from of_side()
    is_open = not (pipe.inlet.flow.fixed or pipe.inlet.volume_flow.is_variable_type() or pipe.upstream())
    if (
        is_correlated(pipe)
        and is_open
        and pipe.outlet.is_given
        and not pipe.changes_phase
        and pipe.reynolds.value > 200
        and Surroundings.of(pipe.wall).temperatures
    ):
        yield (
            "A laminar flow, a transitional one and a turbulent one may all give this outlet. Rate the pipe to "
            "see which is yours."
        )
    around, mean = Surroundings.of(pipe.wall), pipe.length_mean_temperature.value
    change = abs(pipe.outlet.temperature.value - pipe.inlet.temperature.value)
    if not around.temperatures or change < _SLIGHT_CHANGE or pipe.inlet.flow.value == 0:
        return
    far = [each.value for each in around.temperatures]
    remedy = "Split it into shorter pipes in series"
    ends = (pipe.inlet.temperature.value, pipe.outlet.temperature.value, pipe.inlet.pressure.value)
    variation = 0 if pipe.changes_phase or pipe.grid else specific_heat_variation(pipe.properties, *ends)
    if variation > MOST_SPECIFIC_HEAT_VARIATION:
        yield f"The specific heat varies by {variation:.0%}, and one cell takes a mean. Leave {pipe.key('cells')} out."
    if around.sources or max(far) - min(far) > _SLIGHT_CHANGE:
        causes = ", ".join(map(path_of, [*around.sources, *around.temperatures][:4]))
        yield (
            f"The wall does not lead to one temperature alone ({causes}), so the profile along the pipe and its "
            f"outlet are approximate. {remedy}, or give {pipe.wall.key('surroundings')}."
        )
    elif (pipe.wall.temperature.value - mean) * (far[0] - pipe.wall.temperature.value) < -1e-6:
        yield (
            f"The wall is not between the stream and {path_of(around.temperatures[0])}, so the stream does not "
            "approach that temperature, and the outlet is doubtful. Correct it."
        )
    elif (pipe.ntu.value or change / 50) > 0.5 and not all(
        isinstance(unit, Wall | Convection | Fin) for unit in around.units
    ):
        yield f"The conductance outside varies along the pipe, but is taken at the mean temperature. {remedy}."
