"""Starting values for a whole unit, with or without a geometry."""

from collections.abc import Callable

from htmodels.exchange.guess import lump, zones
from htmodels.exchange.guess.films import guess_wall
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.side import Side
from htmodels.model.declarations import Role, quantity_of
from htmodels.model.values import evaluate, start, value


def guess_unit(
    unit: TwoStreamKeys,
    size: float,
    surface: Callable[[float], None],
    duty: float | None = None,
    implied_duty: Callable[[], float | None] = lambda: None,
) -> None:
    """Start the streams, and then whatever sets U and the area.

    Args:
        unit: the block.
        size: scales guessed flows and sizes, for a second try.
        surface: starts U and the area, from roughly the conductance that is needed.
        duty: an estimate, for when nothing gives it.
        implied_duty: the duty that a key of the unit's own implies, once the inlets have values.
    """
    if unit.zoning:
        zones.guess(unit, size, duty, surface, implied_duty)
    else:
        lump.guess(unit, size, duty, surface)


def guess_with_geometry(
    unit: TwoStreamKeys,
    size: float,
    geometry: Callable[[float], None] | None = None,
    *,
    usual_coefficient: float = 800.0,
    flows: Callable[[], None] = lambda: None,
    implied_duty: Callable[[], float | None] = lambda: None,
) -> None:
    """U may lie anywhere in four orders of magnitude, so a first guess only serves to find it for a second.

    `geometry` starts the dimensions from roughly the area that is needed, and `flows` any flow that they imply.
    """
    unknown = [variable for part in unit.parts() for _, variable in part.variables() if variable.value is None]
    extent = unit.area if unit.extent() is None else unit.extent()
    is_sought, film_shares = extent.value is None, [0.3, 0.3]

    def surface(conductance: float) -> None:
        for side, other, share in zip(unit.sides, unit.sides[::-1], film_shares, strict=True):
            guess_wall(side, share * (other.bulk_temperature.value - side.bulk_temperature.value))
            start(side.fouling, Side.fouling.typical)
        geometry(conductance / usual_coefficient) if geometry else guess_typical(unit, size)
        unit.follow_definitions()

    flows()
    guess_unit(unit, size, surface, None, implied_duty)
    if not unknown or unit.overall_coefficient.value is None:
        return
    if unit.zoning:
        duty, per_kelvin = evaluate(unit.conductance / unit.zoning.actual), unit.zoning.actual
    else:
        first, second = (side.capacity_rate for side in unit.sides)
        duty = evaluate(abs(unit._closure * unit.inlet_difference) * first * second / (first + second))
        per_kelvin = 1 / unit.inlet_difference
    needed = evaluate(extent * abs(unit.duty * per_kelvin) / unit.conductance)
    film_shares = [value(side.facing[1]) for side in unit.sides]
    for variable in unknown:
        variable.set_value(None)
    start(extent, size * needed if is_sought and needed else None)
    flows()
    guess_unit(unit, size, surface, duty, implied_duty)


def guess_typical(unit: TwoStreamKeys, size: float) -> None:
    """Start the dimensions at their typical values."""
    if (extent := unit.extent()) is not None and (typical := getattr(quantity_of(extent), "typical", None)):
        start(extent, size * typical)
    for part in unit.parts():
        for declared, variable in part.variables():
            if declared.role is Role.GIVEN:
                start(variable, declared.typical)
