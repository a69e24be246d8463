"""The net fluxes of an enclosure's surfaces, and of their patches."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.figures.canvas import COLD, FULL, HALF, HOT, INK, Scale, caption, literal, picture, shown
from htmodels.solver.translation import Array
from htmodels.units import kinds

_MOST_BARS, _MOST_AS_SHAPES = 24, 400


def fluxes(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    if unit.block != "Enclosure":
        return None
    names = unit.tables[0]
    largest = set(sorted(names, key=lambda path: -abs(result[f"{path}.heat_flow"]))[:_MOST_BARS])
    paths, flux = [path for path in names if path in largest], Scale(kinds.SURFACE_FLUX, system)
    patches = np.array([patch for path in names for patch in _patches(result, path)])
    note = "Positive where a surface gives off more than it takes in."
    if (gas := result.values.get(f"{unit.path}.gas.heat_flow")) is not None:
        note += f" For the gas that is {shown(gas, kinds.HEAT_FLOW, system)}."
    if len(paths) < len(names):
        note += f" These are the {len(paths)} of {len(names)} surfaces with the greatest heat flow."
    height = max(1.5 + 0.34 * len(paths), 4.0 if len(patches) else 2.6)
    figure = picture(f"{unit.path}: net radiation", FULL if len(patches) else HALF, height, note)
    axes = figure.add_subplot(1, 2 if len(patches) else 1, 1)
    values = flux([result[f"{path}.heat_flux"] for path in paths])
    bars = axes.barh(range(len(paths)), values, 0.6, color=[HOT if value > 0 else COLD for value in values])
    for row, (path, bar) in enumerate(zip(paths, bars, strict=True)):
        size = shown(result[f"{path}.heat_flow"], kinds.HEAT_FLOW, system)
        caption(axes, size, (0, row), -4 if bar.get_width() > 0 else 4)
    degrees = (shown(result[f"{path}.temperature"], kinds.TEMPERATURE, system) for path in paths)
    labels = [f"{literal(names[path], 18)}\n{text}" for path, text in zip(paths, degrees, strict=True)]
    axes.set_yticks(range(len(paths)), labels, color=INK)
    reach = 1.05 * np.abs(values).max() or 1
    limits = min(1.05 * values.min(), -0.7 * reach), max(1.05 * values.max(), 0.7 * reach)
    axes.set(xlabel=flux.label("Heat flux"), xlim=limits, ylim=(len(paths) - 0.5, -0.5))
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.locator_params(axis="x", nbins=4)
    axes.grid(False, axis="y")
    if len(patches):
        _map(figure, patches[:, :3], flux(patches[:, 3]), flux.label("Heat flux of each patch"), system)
    return figure


def _patches(result: Result, surface: str) -> list[list[float]]:
    found: list[list[float]] = []
    while f"{(patch := f'{surface}.patches[{len(found)}]')}.heat_flux" in result:
        found.append([result[f"{patch}.{name}"] for name in ("x", "y", "z", "heat_flux")])
    return found


def _map(figure: Figure, centres: Array, values: Array, label: str, system: str) -> None:
    """Each patch as a dot at its centre: in space, or in a plane if they lie in one."""
    length, spans = Scale(kinds.LENGTH, system), np.ptp(centres, axis=0)
    is_flat = spans.min() <= 1e-9 * spans.max()
    directions = sorted(np.argsort(spans)[1:]) if is_flat else [0, 1, 2]
    axes: Any = figure.add_subplot(1, 2, 2, projection=None if is_flat else "3d")
    reach = np.abs(values).max() or 1
    # Patches that pass little heat are small, so that they do not hide the others.
    sizes = min(70, 16_000 / len(values)) * (0.25 + 0.75 * np.sqrt(np.abs(values) / reach))
    look = {"c": values, "cmap": "coolwarm", "vmin": -reach, "vmax": reach, "s": sizes}
    look |= {"linewidths": 0, "rasterized": len(values) > _MOST_AS_SHAPES} | ({} if is_flat else {"depthshade": False})
    dots = axes.scatter(*length(centres[:, directions]).T, **look)
    axes.set(**{f"{axis}label": length.label("xyz"[at]) for axis, at in zip("xyz", directions, strict=False)})
    axes.locator_params(nbins=4)
    if not is_flat:
        axes.set_box_aspect(np.maximum(spans, spans.max() / 5), zoom=0.88)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_pane_color("white")
    figure.colorbar(dots, ax=axes, label=label, shrink=0.8, pad=0.04 if is_flat else 0.15)
