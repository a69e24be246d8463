"""The means over a unit's cells that its results report. They are weighted so that the results close by hand."""

from htmodels.algebra import Scalar, magnitude, maximum
from htmodels.exchange.cells.grid import Grid, Patch
from htmodels.exchange.heat_curve import CellMeans, HeatCurve, ZoneFluxes
from htmodels.exchange.side import Side

# A share of the area, so that a mean over a regime that is nowhere has a value.
TRACE = 1e-9


def means_of(grid: Grid, index: int, side: Side) -> tuple[ZoneFluxes | None, CellMeans]:
    """Those of each regime of a side, if it has a film for each, and those of the whole."""
    if index in grid.paths:
        faces = [grid.faces[grid.layout.cells_of[step][0]][index] for step in grid.layout.steps(index)]
        side.cell_flows = [face.stretch.flow for each in (faces[0], faces[-1]) for face in each if face.stretch.flow]
        side.cell_walls = [face.wall_temperature for both in grid.faces.values() for face in both[index]]
        side.cell_qualities = [point.quality for point in grid.paths[index].points() if point.quality is not None]
    return zone_fluxes(grid, index, side.curve) if side.films() else None, _side_means(grid, index)


def _side_means(grid: Grid, index: int) -> CellMeans:
    patches = list(grid.all_patches())
    losses: dict[str, Scalar] = {}
    if (drop := grid.drops.get(index)) is not None:
        path = grid.paths[index]
        for step, span in path.spans.items():
            for stretch in span.stretches:
                for name, loss in stretch.losses.items():
                    share = step.flow_share * step.length_share * stretch.area_share
                    losses[name] = losses.get(name, 0) + share * loss
        # What a stream regains as it slows is lost again where it leaves, if it exceeds the friction.
        drop = maximum(drop, 0)
        losses["acceleration"] = drop - sum(losses.values())
    return _means(patches, [patch.area_share for patch in patches], index, drop)._replace(losses=losses)


def zone_fluxes(grid: Grid, index: int, curve: HeatCurve) -> ZoneFluxes:
    """Of a side that changes phase, with the means over each of its regimes."""
    sign = grid.area_ratios[index] * (2 * index - 1) * (1 if curve.is_heated else -1)
    fluxes, means = {}, {}
    for regime in curve.regimes:
        patches = [patch for patch in grid.all_patches() if patch.faces[index].stretch.regime == regime]
        shares = [patch.area_share + TRACE * patch.cell.area_share for patch in patches]
        fluxes[regime] = magnitude(sign * _mean(shares, [patch.heat_flux for patch in patches]), 1e-3)
        own = _means(patches, shares, index, _drop_in(grid, index, regime))
        means[regime] = own._replace(area_share=sum(patch.area_share for patch in patches))
    return ZoneFluxes(curve, sign * grid.heat_flux, fluxes, {}, means)


def _means(patches: list[Patch], shares: list[Scalar], index: int, drop: Scalar) -> CellMeans:
    """A film's resistance counts by the conductance behind it. The resistances then add up to one over the mean U."""
    faces = [patch.faces[index] for patch in patches]
    conductances = [share * patch.overall_coefficient for share, patch in zip(shares, patches, strict=True)]
    return CellMeans(
        coefficient=1 / _mean(conductances, [1 / face.coefficient for face in faces]),
        temperature=_mean(shares, [face.stretch.temperature for face in faces]),
        wall_temperature=_mean(shares, [face.wall_temperature for face in faces]),
        pressure_drop=drop,
    )


def _drop_in(grid: Grid, index: int, regime: str) -> Scalar:
    if index not in grid.drops:
        return None
    return sum(
        step.flow_share * step.length_share * stretch.area_share * sum(stretch.losses.values())
        for step, span in grid.paths[index].spans.items()
        for stretch in span.stretches
        if stretch.regime == regime
    )


def _mean(weights: list[Scalar], values: list[Scalar]) -> Scalar:
    return sum(weight * value for weight, value in zip(weights, values, strict=True)) / sum(weights)
