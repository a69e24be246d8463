"""The energy balances and the rate equations of every unit in which a stream gains or loses heat."""

from collections.abc import Mapping

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose, maximum
from htmodels.correlations.arrangements import correction_factor, inverse_logarithmic_mean, way_to_mean
from htmodels.errors import InputError
from htmodels.exchange import summary
from htmodels.exchange.arrangement import PARALLEL_FLOW, Arrangement
from htmodels.exchange.cells.grid import Grid, Surface
from htmodels.exchange.cells.local import Locals
from htmodels.exchange.cells.means import means_of
from htmodels.exchange.channel import Channel
from htmodels.exchange.heat_curve import HeatCurve, ZoneFluxes
from htmodels.exchange.keys import TwoStreamKeys, transfer_units
from htmodels.exchange.side import Side
from htmodels.exchange.wall import HeatedWall
from htmodels.exchange.zones import Zoning
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.pyomo_internals import equation
from htmodels.streams.stream import Stream


def energy_balance(stream: Stream, heat: Scalar) -> Constraint:
    """The Constraint that a stream takes up this heat flow, which is negative if it is cooled."""
    return equation(stream.inlet.flow * stream.enthalpy_drop, -heat)


def lump_rate(first: Side | None, second: Side, closure: Scalar, inlet_difference: Scalar) -> Constraint:
    """The rate equation of one lump. `first` is None where the second side faces one temperature.

    `closure` is the share of the inlet difference by which the two streams change together. Unlike an LMTD it is smooth
    at a pinch, and it still fixes an outlet temperature when a stream is shut off.
    """
    fall = 0 if first is None else first.enthalpy_drop / first.mean_specific_heat
    return equation(fall - second.enthalpy_drop / second.mean_specific_heat, closure * inlet_difference)


def flux_rate(heat_flux: Scalar, fluxes: ZoneFluxes) -> Constraint:
    """The rate equation of a stream in zones that faces one temperature: its zones need all of the area."""
    return equation(heat_flux, fluxes.mean)


def cell_rate(heat: Scalar, grid: Grid) -> Constraint:
    """The rate equation of a surface in cells: together they pass this heat from the first side to the second."""
    return equation(heat, grid.area * grid.heat_flux)


def exchange_heat(
    unit: TwoStreamKeys,
    *,
    area: Scalar,
    first: tuple[Side, Channel | None],
    second: tuple[Side, Channel],
    wall: HeatedWall,
    arrangement: Arrangement,
) -> None:
    """State a unit as two channels, a wall and a flow arrangement.

    Args:
        unit: the block.
        area: the surface that U goes with.
        first: the side that is declared first, with its channel. A pool has none.
        second: the other side, with its channel.
        wall: what lies between them.
        arrangement: how the streams meet.
    """
    if first[0] is not unit.sides[0] or second[0] is not unit.sides[1]:
        raise InputError(f"{path_of(unit)}: exchange_heat takes the sides in the order in which they are declared.")
    one, other = unit.sides
    # Past Pyomo, which would take a ratio that is a plain Var for a new component.
    one.__dict__["area_ratio"], other.__dict__["area_ratio"] = wall.area_ratios
    hot_side = unit.plan.hot_side or choose(unit.inlet_difference >= 0, 1, -1)
    heating = [(1 + sign * hot_side) / 2 for sign in (-1, 1)]
    layers = wall.layers((one.coefficient, other.coefficient), (one.fouling, other.fouling))
    for side, channel in (first, second):
        side.take_channel(channel)
    unit.heated_surface = Surface(
        one.in_cells(heating[0]), other.in_cells(heating[1]), unit.area / (1 + unit.overdesign), sum(layers[1:-1])
    )
    balance_two_streams(unit, arrangement)
    unit.define(unit.area, area)
    for index, (side, facing) in enumerate(((one, other), (other, one))):
        flux = (2 * index - 1) * unit.direction * unit.heat_flux * side.area_ratio
        if unit.grid:
            side.film_equations(flux, heating[index], *means_of(unit.grid, index, side))
        else:
            side.film_equations(
                flux, heating[index], unit.zoning.fluxes(side) if unit.zoning and side.films() else None
            )
        side.facing = facing.inlet.temperature, side.area_ratio / side.coefficient * unit.overall_coefficient
    unit.define(unit.overall_coefficient, 1 / define_resistances(unit, layers))
    to_metal = unit.direction * unit.heat_flux * (layers[1] + layers[2] / 2)
    unit.define(unit.metal_temperature, one.wall_temperature - to_metal)
    summary.along_two_streams(unit)


def define_resistances(unit: Part, layers: list[Scalar]) -> Scalar:
    """State a unit's `resistances` and its `clean_coefficient`. Returns the whole resistance."""
    parts = [quantity for _, quantity in unit.resistances.quantities()]
    for part, layer in zip(parts, layers, strict=True):
        unit.define(part, layer)
    unit.define(unit.clean_coefficient, 1 / sum(parts[::2]))
    return sum(parts)


def balance_two_streams(unit: TwoStreamKeys, arrangement: Arrangement) -> None:
    """State the balances, the rate and the figures of merit, in one lump or in zones as the unit's plan says."""
    first, second = unit.sides
    unit.flow_arrangement, unit.zoning, unit.grid = arrangement, None, None
    unit.direction = (unit.plan.hot_side or choose(unit.inlet_difference >= 0, 1, -1)) if unit.is_either_way else 1
    if unit.plan.segments:
        unit.zoning = Zoning(unit, unit.sides, arrangement)
    else:
        unit.provide(TwoStreamKeys.zones, 0)
        unit.provide(TwoStreamKeys._curve, 0)
    if unit.plan.cutting:
        unit.grid = grid = Grid(unit, unit.heated_surface)
        unit.heat_transfer = cell_rate(unit.direction * unit.duty, grid)
        summary.figures_of_merit(unit, grid)
    else:
        Locals.remove_from(unit)
        _in_zones(unit, unit.zoning) if unit.zoning else _as_one_lump(unit, arrangement)
    heat = unit.direction * unit.duty
    first.energy_balance, second.energy_balance = energy_balance(first, -heat), energy_balance(second, heat)
    unit.define(unit.conductance, unit.overall_coefficient * unit.area)
    unit.define(unit._required_conductance, unit.conductance / (1 + unit.overdesign))
    unit.define(unit.required_area, unit.area / (1 + unit.overdesign))
    unit.define(unit.heat_flux, unit.duty / unit.required_area)
    if unit.was_given("cost"):
        unit.cost.price(unit)


def _as_one_lump(unit: TwoStreamKeys, arrangement: Arrangement) -> None:
    unit.provide(TwoStreamKeys.profile, 0)
    units, inlet_difference = unit.transfer_units(), unit.inlet_difference
    unit.define(unit._closure, sum(units) / arrangement.inlet_over_mean_difference(*units))
    unit.heat_transfer = lump_rate(*unit.sides, unit._closure, inlet_difference)

    # Each figure is first a share of the inlet difference, so that this may be zero.
    mean, difference = unit._closure / sum(units), unit.direction * inlet_difference
    unit.define(unit.mean_temperature_difference, mean * difference)
    unit.define(unit.correction_factor, choose(arrangement.is_pure, 1.0, correction_factor(1 / mean, *units)))
    unit.define(unit.lmtd, unit.mean_temperature_difference / unit.correction_factor)
    unit.define(unit.effectiveness, maximum(*units) * mean)
    closest = 1 - (unit._closure if arrangement.is_cocurrent else unit.effectiveness)
    unit.define(unit.minimum_approach, abs(closest * difference))
    unit.define(unit.ntu, maximum(*(unit.conductance / side.capacity_rate for side in unit.sides)))


def _in_zones(unit: TwoStreamKeys, zoning: Zoning) -> None:
    sign = unit.plan.hot_side * unit.direction
    heat = sign * unit.duty
    zoning.rate_zones(heat)
    unit.heat_transfer = equation(heat * zoning.actual, unit._required_conductance)

    unit.define(unit.mean_temperature_difference, sign / zoning.actual)
    unit.define(unit.lmtd, sign / zoning.pure)
    unit.define(unit.correction_factor, zoning.pure / zoning.actual)
    summary.of_zones(unit, zoning, heat)


def closure_against_one_temperature(side: Side, conductance: Scalar) -> Scalar:
    """1 - exp(-NTU): the share of its inlet difference by which a stream changes."""
    units = transfer_units(conductance, side.capacity_rate)
    return units / PARALLEL_FLOW.inlet_over_mean_difference(units, 0)


def mean_against_one_temperature(side: Side, units: Scalar) -> Scalar:
    """The mean temperature over the surface of a stream that approaches one temperature with these transfer units."""
    return side.inlet.temperature + way_to_mean(units) * (side.outlet.temperature - side.inlet.temperature)


def film_rate(wall_temperature: Scalar, mean_temperature: Scalar, across_film: Scalar) -> Constraint:
    """The rate equation of a stream whose wall is known only by its mean temperature."""
    return equation(wall_temperature, mean_temperature + across_film)


def fluxes_against_one_temperature(curve: HeatCurve, far: Scalar, resistances: Mapping[str, Scalar]) -> ZoneFluxes:
    """Of a stream in zones, from the whole resistance in each regime. Each film counts by its share of the heat."""
    sign, fluxes = 1 if curve.is_heated else -1, {}
    for regime in curve.regimes:
        ends = (sign * (far - end) for end in curve.end_temperatures(regime))
        fluxes[regime] = 1 / (inverse_logarithmic_mean(*ends) * resistances[regime])
    return zone_fluxes(curve, fluxes)


def zone_fluxes(curve: HeatCurve, fluxes: dict[str, Scalar]) -> ZoneFluxes:
    widths = {regime: curve.width(regime) for regime in curve.regimes}
    return ZoneFluxes(curve, 1 / sum(width / fluxes[regime] for regime, width in widths.items()), fluxes, widths)
