"""The diagram of a flowsheet or of a thermal network."""

import functools
import itertools
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.path import Path

from htmodels.plant.result import Result
from htmodels.reports.figures.canvas import COLOURS, FULL, HALF, HOT, INK, MUTED, Named, literal, picture
from htmodels.reports.figures.graph import Arrow, Box, Graph
from htmodels.reports.figures.placing import Link, Placed, in_flow_order, place
from htmodels.solver.translation import Array

# Lengths are in inches.
_BOX = np.array([1.06, 0.38])
_ACROSS_THE_PAGE, _DOWN_THE_PAGE = np.array([1.32, 0.62]), np.array([1.25, 0.56])
_TALLEST, _SMALLEST = 10.5, 0.72
_MOST_IN_LAYERS, _MOST_IN_ROWS, _IN_A_ROW = 120, 126, 7
_FILLS = {"unit": ("#e8f0f7", "#2f6f9f", 0.03), "node": ("#fdf1e3", "#b9772b", 0.18)}
_FLUIDS = [colour for colour in COLOURS if colour != HOT]


def diagram(result: Result, system: str) -> Named:
    provenance = result._outline.provenance
    if not result._outline.units or not (provenance.sources or provenance.touches):
        return
    graph, name = Graph(result, system), "flowsheet" if provenance.sources else "network"
    title = "Flowsheet" if provenance.sources else "Thermal network"
    yield name, _in_layers(graph, title) or _in_rows(graph, title)


def _in_layers(graph: Graph, title: str) -> Figure | None:
    """Across the page if that fits, or else down it. None if it would be too small to read."""
    if len(graph.boxes) > _MOST_IN_LAYERS:
        return None
    placed: Placed = place(list(graph.boxes), [Link(each.start, each.end, bool(each.text)) for each in graph.arrows])
    layers, across = np.array(list(placed.places.values())).T
    for direction, points in enumerate([np.array([layers, -across]) * _ACROSS_THE_PAGE[:, None], _down(placed, graph)]):
        zoom = min(1.0, *((FULL - 0.2, _TALLEST - 1) / (np.ptp(points, axis=1) + 1.2 * _BOX)))
        if zoom >= _SMALLEST:
            centres = dict(zip(placed.places, points.T, strict=True))
            figure, axes = _sheet(graph, graph.arrows, title, points, zoom, "")
            for arrow, route in zip(graph.arrows, placed.routes, strict=True):
                _route(axes, graph, arrow, route, centres, direction, zoom)
            for path, box in graph.boxes.items():
                _box(axes, box, centres[path], zoom)
            return figure
    return None


def _down(placed: Placed, graph: Graph) -> Array:
    """A layer that holds only the texts of arrows needs less height."""
    layers, across = np.array(list(placed.places.values())).T
    full = {placed.places[path][0] for path in graph.boxes}
    heights = np.array([1.15 if layer in full else 0.6 for layer in range(int(layers.max()) + 1)])
    return np.asarray((across, -(np.cumsum(heights) - heights / 2)[layers.astype(int)]) * _DOWN_THE_PAGE[:, None])


def _in_rows(graph: Graph, title: str) -> Figure:
    """The blocks and nodes alone, to and fro across the page in the order of flow."""
    inner = [path for path, box in graph.boxes.items() if box.shape != "end"]
    arrows = [
        each for each in graph.arrows if "end" not in (graph.boxes[each.start].shape, graph.boxes[each.end].shape)
    ]
    order = in_flow_order(inner, [Link(each.start, each.end, False) for each in arrows])[:_MOST_IN_ROWS]
    rows, columns = np.divmod(np.arange(len(order)), _IN_A_ROW)
    points = np.array([np.where(rows % 2, _IN_A_ROW - 1 - columns, columns), -rows]) * np.array([[1.36], [0.6]])
    centres, zoom = dict(zip(order, points.T, strict=True)), 0.9
    note = "Feeds, products and temperatures are left to the tables."
    if len(order) < len(inner):
        note += f" These are the first {len(order)} of {len(inner)} blocks and nodes."
    figure, axes = _sheet(graph, arrows, title, points, zoom, note)
    for path, centre in centres.items():
        _box(axes, graph.boxes[str(path)], centre, zoom)
    for arrow in (each for each in arrows if each.start in centres and each.end in centres and each.start != each.end):
        gap = centres[arrow.end] - centres[arrow.start]
        inside = gap / np.abs(2 * gap / _BOX).max()
        # Offset it sideways, so that it does not cover an arrow that runs the other way.
        aside = 0.05 * np.array([gap[1], -gap[0]]) / np.hypot(*gap)
        ends = centres[arrow.start] + inside + aside, centres[arrow.end] - inside + aside
        axes.add_artist(FancyArrowPatch(*ends, shrinkA=0, shrinkB=0, **_look(graph, arrow)))
    return figure


def _sheet(graph: Graph, arrows: list[Arrow], title: str, points: Array, zoom: float, note: str) -> tuple[Figure, Axes]:
    low, high = points.min(axis=1) - 0.6 * _BOX - (0, 0.05), points.max(axis=1) + 0.6 * _BOX + (0, 0.05)
    size = zoom * (high - low)
    keys = {arrow.fluid: arrow for arrow in arrows}
    keys = keys if 1 < len(keys) <= len(_FLUIDS) else {}
    width = HALF if size[0] <= HALF - 0.1 else FULL
    below = 0.22 * (bool(note) + math.ceil(len(keys) / (width // 1.4))) + 0.05
    height = size[1] + 0.35 + below
    figure = picture(title, width, height, note)
    figure.set_layout_engine("none")
    figure.texts[0].set_y(1 - 0.04 / height)
    axes = figure.add_axes((0.5 - size[0] / width / 2, below / height, size[0] / width, size[1] / height))
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    lines = [Line2D([], [], color=_look(graph, arrow)["color"]) for arrow in keys.values()]
    if lines:
        labels = [literal(fluid or "heat", 14) for fluid in keys]
        figure.legend(lines, labels, loc="lower right", ncols=int(width // 1.4), borderaxespad=0.2 + 1.8 * bool(note))
    return figure, axes


def _box(axes: Axes, box: Box, centre: Array, zoom: float) -> None:
    (x, y), text = centre, functools.partial(axes.text, ha="center", va="center", fontsize=8 * zoom, zorder=4)
    if box.shape == "end":
        text(x, y, f"{box.name}\n{box.value}".strip(), color=MUTED if box.name else INK, linespacing=1.1)
        return
    text(x, y + 0.075, box.name, fontweight="bold", fontsize=zoom * min(8, 104 / len(box.name)))
    text(x, y - 0.085, literal(box.value, 18))
    fill, edge, corner = _FILLS[box.shape]
    outline = FancyBboxPatch(
        centre - _BOX / 2, _BOX[0], _BOX[1], f"round,pad=0,rounding_size={corner}", fc=fill, ec=edge, zorder=3
    )
    axes.add_artist(outline)


def _route(
    axes: Axes,
    graph: Graph,
    arrow: Arrow,
    route: list[Hashable],
    centres: dict[Hashable, Array],
    direction: int,
    zoom: float,
) -> None:
    """Curves from layer to layer, which meet each box on the side that they come from."""
    points, along = [centres[each].copy() for each in route], np.eye(2)[direction]
    for end, inner in ((0, 1), (-1, -2)):
        box, gap = graph.boxes[str(route[end])], centres[route[inner]] - centres[route[end]]
        lines = f"{box.name}\n{box.value}".strip().splitlines() or [""]
        reach = np.array([0.035 * max(map(len, lines)) + 0.05, 0.065 * len(lines) + 0.03])
        reach = reach if box.shape == "end" else _BOX / 2
        sideways = np.clip(0.25 * gap, -0.6 * reach, 0.6 * reach) * (1 - along) * (box.shape != "end")
        points[end] += along * np.sign(gap) * reach + sideways
    # At a bend the curve heads from the point before to the point after, and at a box straight for it.
    slopes = [
        (after - before) / abs(along @ (after - before) or 1) for before, after in zip(points, points[2:], strict=False)
    ]
    slopes = [along * np.sign(points[1] - points[0]), *slopes, along * np.sign(points[-1] - points[-2])]
    corners = [points[0]]
    for (before, leaving), (after, arriving) in itertools.pairwise(zip(points, slopes, strict=True)):
        step = abs(along @ (after - before)) * (0.6 if after is points[-1] else 0.4)
        corners += [before + step * leaving * 0.8, after - step * arriving, after]
    look = _look(graph, arrow)
    axes.add_artist(FancyArrowPatch(path=Path(corners, [Path.MOVETO, *[Path.CURVE4] * (len(corners) - 1)]), **look))
    if arrow.text:
        (x, y), backing = points[1], {"facecolor": "white", "edgecolor": "none", "pad": 1}
        axes.text(x, y, arrow.text, ha="center", va="center", fontsize=7.5 * zoom, c=look["color"], bbox=backing)


def _look(graph: Graph, arrow: Arrow) -> dict[str, Any]:
    fluids = list(dict.fromkeys(each.fluid for each in graph.arrows if each.fluid))
    colour = _FLUIDS[fluids.index(arrow.fluid) % len(_FLUIDS)] if arrow.fluid else HOT
    return {"arrowstyle": "-|>", "mutation_scale": 8, "color": colour, "linewidth": 1.1, "zorder": 2}
