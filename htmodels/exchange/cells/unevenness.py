"""How much changes along a unit, going by the ends of its streams. That says how many cells it needs."""

import functools
from typing import NamedTuple

from htmodels.algebra import Scalar, log, maximum, minimum, spaced
from htmodels.correlations.tubes import LAMINAR_LIMIT, TURBULENT_FROM
from htmodels.exchange.cells.grid import Flowing, Surface, Uniform
from htmodels.exchange.film import is_correlated
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import DRYOUT_FROM
from htmodels.model.values import value

_MOST_DECAY = 6.0


class Unevenness(NamedTuple):
    """Each spread is the logarithm of a greatest over a least value."""

    film: Scalar = 0.0
    """The spread of U."""
    specific_heat: Scalar = 0.0
    friction: Scalar = 0.0
    decay: Scalar = 0.0
    """The transfer units, which bound the spread of the temperature difference."""
    transition: Scalar = 0.0
    """The share of the resistance in films that pass between laminar and turbulent flow on the way."""
    laminar: Scalar = 0.0
    """The share of the resistance in laminar films, which start again in each pass."""
    laminar_films: int = 0
    zones: int = 0
    """The most regimes that a stream passes, if one changes phase."""
    is_sharp: bool = False
    """Whether a wall dries out, or a heat-release curve bends."""

    def cells_needed(self, stages: float) -> Scalar:
        """Along all stages, for errors of about 0.2 % in size and 0.4 % in pressure drop, as measured."""
        heat = self.film + self.specific_heat
        smooth = maximum(
            8 * heat * (heat + self.decay) + self.decay**2, 8 * self.friction * (self.friction + self.decay)
        )
        is_steep = self.is_sharp or self.transition > 0.2 or (self.zones > 1 and self.friction > 1)
        least = 32 if is_steep else 16 if self.zones or self.laminar > 0.7 else 0
        return maximum(smooth**0.5, max(least, 8 * stages if self.laminar > 0.3 else 0))


def left_out_by_one_cell(surface: Surface, is_pure: bool) -> str | None:
    """What is likely to put the size of a unit as one cell off by over 5 %, if anything is."""
    found = measure(surface)
    if found.specific_heat > 0.5:
        return "a specific heat varies widely"
    if found.film > 0.45 or found.transition > 0.2:
        return "a film changes with the viscosity"
    if found.laminar > 0.7 and found.laminar_films > 1:
        return "both films are laminar, and best at opposite ends"
    for flowing in (each for each in surface[:2] if isinstance(each, Flowing) and each.side.changes_phase):
        side = flowing.side
        first = "liquid" if side.curve.is_heated else "gas"
        sensible = {regime: value(side.curve.width(regime)) for regime in side.regimes if regime != "two_phase"}
        if is_correlated(side) and side.fit.is_curved:
            return "the slope of the heat-release curve changes"
        if is_correlated(side) and found.is_sharp:
            return "the wall dries out"
        # A little heat through a poor film can take much of the area.
        if not side.has_one_film and (sensible.get(first, 0) > 0.03 or _area_share(surface, flowing, first) > 0.05):
            return (
                "the wall boils a subcooled liquid"
                if side.curve.is_heated
                else "the wall condenses a superheated vapour"
            )
        if not is_pure and sum(sensible.values()) > 0.1:
            return "each pass runs through every zone"
    return None


def _area_share(surface: Surface, flowing: Flowing, regime: str) -> float:
    """That a regime takes, if the temperature difference were the same everywhere."""
    side, ratio = flowing.side, value(flowing.area_ratio)
    rest = _whole_resistance(surface) - ratio / value(side.coefficient)
    areas = {
        each: value(side.curve.width(each)) * (rest + ratio / value(film.coefficient))
        for each, film in side.films().items()
        if each in side.curve.regimes
    }
    return areas.get(regime, 0.0) / sum(areas.values())


def _whole_resistance(surface: Surface) -> float:
    films = (value(each.area_ratio / each.side.coefficient) for each in surface[:2] if isinstance(each, Flowing))
    uniform = surface.first.mean_coefficient if isinstance(surface.first, Uniform) else None
    return sum(films) + value(surface.resistance) + (0 if uniform is None else 1 / value(uniform))


def measure(surface: Surface) -> Unevenness:
    """Of a unit that has values."""
    sides = [each for each in surface[:2] if isinstance(each, Flowing)]
    films = [value(each.area_ratio / each.side.coefficient) for each in sides]
    whole = _whole_resistance(surface)
    found = [
        _of_two_phases(side) if side.changes_phase else _of_one_phase(side, film / whole, value(surface.area) / whole)
        for (side, *_), film in zip(sides, films, strict=True)
    ]
    if getattr(surface.first, "heat_flux", None) is not None:
        found = [each._replace(decay=0.0) for each in found]
    one, other = [*found, Unevenness()][:2]
    return Unevenness(
        one.film + other.film,
        one.specific_heat + other.specific_heat,
        maximum(one.friction, other.friction),
        maximum(one.decay, other.decay),
        one.transition + other.transition,
        one.laminar + other.laminar,
        one.laminar_films + other.laminar_films,
        max(one.zones, other.zones),
        one.is_sharp or other.is_sharp,
    )


def _of_one_phase(side: Side, share: Scalar, conductance: Scalar) -> Unevenness:
    """`share` is its film's, of the whole resistance."""
    entry, exit_ = side.channel_ends()
    ends, pressure, of = (entry.temperature.value, exit_.temperature.value), entry.pressure.value, side.properties.of
    heats = [of("specific_heat", each, pressure) for each in spaced(*ends, 7)]
    heat = log(functools.reduce(maximum, heats) / minimum(*heats))
    found = Unevenness(specific_heat=heat, decay=minimum(conductance / value(side.capacity_rate), _MOST_DECAY))
    if not side.computes_flow:
        return found
    viscosities = [of("viscosity", each, pressure) for each in ends]
    viscosity, (slowest, fastest) = abs(log(viscosities[0] / viscosities[1])), _reynolds_range(side, viscosities)
    densities = (of("density", each.temperature.value, maximum(each.pressure.value, 1.0)) for each in (entry, exit_))
    friction = abs(log(next(densities) / next(densities))) + viscosity * (1.0 if slowest < LAMINAR_LIMIT else 0.3)
    if not is_correlated(side):
        return found._replace(friction=friction)
    turbulent = TURBULENT_FROM.get(side.way.film.name, 0.0)
    is_passing = viscosity > 0.05 and any(slowest < edge < fastest for edge in (LAMINAR_LIMIT, turbulent) if turbulent)
    steepness = 3.0 if fastest > LAMINAR_LIMIT and slowest < turbulent else 0.5
    return found._replace(
        film=share * (steepness * viscosity + 0.4 * heat),
        friction=friction,
        transition=share * is_passing,
        laminar=share * (slowest < turbulent),
        laminar_films=int(slowest < turbulent),
    )


def _reynolds_range(side: Side, viscosities: list[Scalar]) -> tuple[Scalar, Scalar]:
    product = side.reynolds.value * side.viscosity.value
    return product / maximum(*viscosities), product / minimum(*viscosities)


def _of_two_phases(side: Side) -> Unevenness:
    entry, exit_ = side.channel_ends()
    dries_out = side.curve.is_heated and is_correlated(side) and exit_.extended_quality.value > DRYOUT_FROM
    expansion = 2 * abs(log(entry.pressure.value / exit_.pressure.value)) if side.substance.depends_on_pressure else 0.0
    return Unevenness(friction=expansion, zones=len(side.regimes), is_sharp=bool(dries_out or side.fit.is_curved))
