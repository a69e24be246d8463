"""The results of a unit between two streams that follow from its zones or its cells."""

from htmodels.algebra import Scalar, choose, maximum, minimum
from htmodels.correlations.arrangements import inverse_logarithmic_mean
from htmodels.exchange.cells import profile
from htmodels.exchange.cells.grid import Grid
from htmodels.exchange.cells.means import TRACE
from htmodels.exchange.keys import TwoStreamKeys
from htmodels.exchange.zones import ROLES, Zoning


def of_zones(unit: TwoStreamKeys, zoning: Zoning, heat: Scalar) -> None:
    """State the approach, the effectiveness and the NTU. `heat` goes from the hot side to the cold."""
    approach, is_given = zoning.closest_approach(), unit.minimum_approach.is_variable_type()
    unit.define(unit.minimum_approach, approach if is_given else maximum(approach, 0))
    hot, cold = zoning.curves
    larger = maximum(*(abs(curve.entry.temperature - curve.exit.temperature) for curve in (hot, cold)))
    unit.define(unit.ntu, unit.conductance * larger / heat)
    if unit.grid is None or any(side.changes_phase for side in unit.sides):
        unit.define(unit.effectiveness, larger / (hot.entry.temperature - cold.entry.temperature))


def figures_of_merit(unit: TwoStreamKeys, grid: Grid) -> None:
    """State them for a unit in cells. Its mean difference is whatever closes the results by hand."""
    mean = unit.duty / unit._required_conductance
    unit.define(unit.mean_temperature_difference, mean)
    hot_side = grid.cutting.hot_side
    sign = hot_side * unit.direction
    if zoning := unit.zoning:
        of_zones(unit, zoning, sign * unit.duty)
        inverse = _zones_from_cells(unit, grid, zoning)
    else:
        first, second = unit.sides
        facing = [second.outlet, second.inlet][:: -1 if unit.is_cocurrent else 1]
        ends = [
            hot_side * (own.temperature - other.temperature)
            for own, other in zip(first.channel_ends(), facing, strict=True)
        ]
        inverse = inverse_logarithmic_mean(*ends)
        closest = minimum(*ends)
        unit.define(unit.minimum_approach, closest if unit.minimum_approach.is_variable_type() else maximum(closest, 0))
        unit.define(unit.ntu, maximum(*(unit.conductance / side.capacity_rate for side in unit.sides)))
    if not any(side.changes_phase for side in unit.sides):
        most = (
            side.inlet.flow
            * abs(side.inlet.enthalpy - side.properties.enthalpy(other.inlet.temperature, side.outlet.pressure))
            for side, other in (unit.sides, unit.sides[::-1])
        )
        unit.define(unit.effectiveness, minimum(abs(unit.duty) / minimum(*most), 1.0))
    unit.define(unit.correction_factor, choose(unit.flow_arrangement.is_pure, 1.0, sign * mean * inverse))
    unit.define(unit.lmtd, mean / unit.correction_factor)


def along_two_streams(unit: TwoStreamKeys) -> None:
    """State the number of cells, the `profile`, and each side's hottest and coldest wall."""
    profile.state_count(unit)
    if unit.grid is None:
        for side, other in (unit.sides, unit.sides[::-1]):
            (entry, exit_), (facing_entry, facing_exit) = side.channel_ends(), other.channel_ends()
            # Unless the flow is purely counter, a stream's inlet may meet the other's.
            near = choose(unit.flow_arrangement.is_pure, facing_exit.temperature, facing_entry.temperature)
            pairs = [(entry, facing_exit.temperature), (entry, near), (exit_, facing_entry.temperature)]
            if unit.is_cocurrent:
                pairs = [(entry, facing_entry.temperature), (exit_, facing_exit.temperature)]
            profile.walls_of_one_cell(side, [(own.temperature, far) for own, far in pairs])
        return
    places, hot_side = profile.places(unit.grid), unit.grid.cutting.hot_side
    for index, side in enumerate(unit.sides):
        profile.state_walls(side, [place.sides[index]["wall_temperature"] for place in places])
    unit.provide(TwoStreamKeys.profile, len(places))
    # The rows follow the hot stream, or else run against the cold one as they would in counterflow.
    is_reversed = hot_side > 0 and not unit.is_cocurrent
    for row, (own, sides) in zip(unit.members("profile"), places[:: -1 if is_reversed else 1], strict=True):
        duty = places[-1].own["duty"] - own["duty"] if is_reversed else hot_side * own["duty"]
        profile.fill(row, own | {"duty": duty, "heat_flux": hot_side * own["heat_flux"]})
        for role, values in zip(ROLES, sides[::hot_side], strict=True):
            profile.fill(row, {f"{role}_{name}": each for name, each in values.items()})


def _zones_from_cells(unit: TwoStreamKeys, grid: Grid, zoning: Zoning) -> Scalar:
    """A zone is all the wall at which two regimes meet. Returns one over the weighted LMTD."""
    hot_side, inverse = unit.plan.hot_side, 0
    for zone in zoning.zones:
        regimes = [*zone.regimes[::hot_side]]
        patches = [each for each in grid.all_patches() if [face.stretch.regime for face in each.faces] == regimes]
        shares = [patch.area_share + TRACE * patch.cell.area_share for patch in patches]
        conductance = sum(share * patch.overall_coefficient for share, patch in zip(shares, patches, strict=True))
        unit.define(zone.area, grid.area * sum(patch.area_share for patch in patches))
        unit.define(zone.duty, hot_side * grid.area * sum(patch.area_share * patch.heat_flux for patch in patches))
        unit.define(zone.share, zone.duty / (hot_side * unit.direction * unit.duty))
        unit.define(zone.overall_coefficient, conductance / sum(shares))
        mean, own = zone.duty / (grid.area * conductance), zoning.inverse_lmtd(zone)
        unit.define(zone.correction_factor, choose(unit.flow_arrangement.is_pure, 1.0, mean * own))
        unit.define(zone.lmtd, mean / zone.correction_factor)
        inverse = inverse + zone.width * own
    return inverse
