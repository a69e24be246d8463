"""A sketch, to scale, of the tubes in their shell and of the baffles along it."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.figures.canvas import COLD, HOT, INK, MUTED, PALE, picture, shown
from htmodels.solver.translation import Array
from htmodels.units import kinds

_MOST_TUBES, _MOST_BAFFLES, _MOST_AS_SHAPES = 50_000, 1000, 2500
# Across the flow and along it, in pitches, and whether every other row is shifted.
_PATTERNS = {30: (1, 0.75**0.5, True), 60: (3**0.5, 0.5, True), 45: (2**0.5, 0.5**0.5, True), 90: (1, 1, False)}
_SHELL = "#f3f6f9"


def layout(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    if f"{unit.path}.shell.bundle_diameter" not in result or result[f"{unit.path}.tubes.count"] > _MOST_TUBES:
        return None
    own = {path.removeprefix(f"{unit.path}."): result[path] for path in result if path.startswith(f"{unit.path}.")}
    own["shell.bundle_diameter"] = own.get("shell.outer_tube_limit", own["shell.bundle_diameter"])
    note = "A sketch. Sizes are to scale; the places of the tubes are indicative."
    figure = picture(f"{unit.path}: sketch of the bundle", note=note)
    has_baffles = "baffles.spacing" in own and own["baffles.count"] <= _MOST_BAFFLES
    panels: Any = [["end", "key"], ["side", "side"]][: 1 + has_baffles]
    axes = figure.subplot_mosaic(panels, height_ratios=[2.3, 1][: len(panels)], width_ratios=[1.1, 1])
    _from_the_end(axes["end"], own)
    if has_baffles:
        _from_the_side(axes["side"], own, result._outline.settings[f"{unit.path}.shell"]["kind"] == "F")
    axes["key"].text(0, 0.5, "\n".join(_key(own, system)), va="center", fontsize=8, linespacing=1.5)
    for name, each in axes.items():
        each.set_axis_off()
        each.set_label(name)
    return figure


def _from_the_end(axes: Axes, own: dict[str, float]) -> None:
    bundle = own["shell.bundle_diameter"] / 2
    radius, centres = own.get("shell.inner_diameter", 2 * bundle) / 2, _centres(own)
    reach = 1.02 * max(radius, np.hypot(*centres.T).max() + own["tubes.outer_diameter"] / 2)
    shell = Circle((0, 0), radius, facecolor=_SHELL, edgecolor=INK, linewidth=1.2)
    if "shell.inner_diameter" in own:
        axes.add_patch(shell)
    if "shell.weir_height" in own:
        centres[:, 1] -= radius - bundle
        pool = Rectangle((-radius, -radius), 2 * radius, own["shell.weir_height"], color=COLD, alpha=0.15, linewidth=0)
        axes.add_patch(pool).set_clip_path(shell)
    size = own["tubes.outer_diameter"]
    tubes = EllipseCollection(size, size, 0, units="xy", offsets=centres, offset_transform=axes.transData)
    tubes.set(facecolor=COLD, linewidth=0, rasterized=len(centres) > _MOST_AS_SHAPES)
    axes.add_collection(tubes)
    if "baffles.spacing" in own:
        edge = radius * (1 - 2 * own["baffles.cut"])
        half = math.sqrt(radius**2 - edge**2)
        axes.hlines([edge, -edge], -half, half, HOT, linewidth=1.2).set(linestyle=["solid", "dashed"])
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")


def _centres(own: dict[str, float]) -> Array:
    """The places nearest the axis. Where the bundle has room to spare, that becomes lanes between the passes."""
    count, pitch = round(own["tubes.count"]), own["tubes.pitch"]
    across, along, is_staggered = _PATTERNS[round(own["tubes.layout"])]
    lanes = np.array([own["tubes.passes"] > 2, own["tubes.passes"] > 1])
    reach = math.ceil(1.5 * math.sqrt(count)) + 2
    columns, rows = np.meshgrid(*[np.arange(-reach, reach + 1)] * 2)
    x, y = (columns + is_staggered * (rows % 2) / 2) * across, (rows + lanes[1] / 2) * along
    places = pitch * np.column_stack([x.ravel() + 1e-9, y.ravel()])
    places = places[np.argsort(np.hypot(*places.T), kind="stable")[:count]]
    spare = (own["shell.bundle_diameter"] - own["tubes.outer_diameter"]) / 2 - np.hypot(*places.T).max()
    shift = np.clip(spare / math.sqrt(max(lanes.sum(), 1)), 0, pitch / 2)
    return np.asarray(places + np.sign(places) * lanes * shift)


def _from_the_side(axes: Axes, own: dict[str, float], has_long_baffle: bool) -> None:
    length, height = own["tubes.length"] - own["tubes.inactive_length"], own["shell.inner_diameter"]
    count, spacing, bundle = round(own["baffles.count"]), own["baffles.spacing"], own["shell.bundle_diameter"]
    first = own.get("baffles.inlet_spacing", (length - (count - 1) * spacing) / 2)
    axes.add_patch(Rectangle((0, 0), length, height, facecolor=_SHELL, edgecolor=INK, linewidth=1.2))
    axes.add_patch(Rectangle((0, (height - bundle) / 2), length, bundle, facecolor=PALE, linewidth=0))
    lows = np.arange(count) % 2 * own["baffles.cut"] * height
    tops = lows + (1 - own["baffles.cut"]) * height
    axes.vlines(first + spacing * np.arange(count), lows, tops, HOT, linewidth=min(1.2, 60 / count), label="baffles")
    axes.vlines([0, length], -0.08 * height, 1.08 * height, INK, linewidth=2.5)
    if has_long_baffle:
        axes.hlines(height / 2, 0, length - min(spacing, length / 2), MUTED, linewidth=1.2)
    axes.set(xlim=(-0.01 * length, 1.01 * length), ylim=(-0.1 * height, 1.1 * height), aspect="equal")


def _key(own: dict[str, float], system: str) -> list[str]:
    def size(path: str) -> str:
        return shown(own[path], kinds.SHORT_LENGTH, system)

    passes = round(own["tubes.passes"])
    lines = [
        f"{own['tubes.count']:.0f} tubes of {size('tubes.outer_diameter')}",
        f"{passes} pass{'es' * (passes > 1)}, {shown(own['tubes.length'], kinds.LENGTH, system)} long",
        f"Pitch {size('tubes.pitch')} at {own['tubes.layout']:.0f}°",
    ]
    sizes = {"Shell": "shell.inner_diameter", "Bundle": "shell.bundle_diameter", "Weir": "shell.weir_height"}
    lines += [f"{name} {size(path)}" for name, path in sizes.items() if path in own]
    if "baffles.spacing" in own:
        lines.append(f"{own['baffles.count']:.0f} baffles at {size('baffles.spacing')}")
        lines.append(f"Baffle cut {shown(own['baffles.cut'], kinds.FRACTION, system)}")
    return lines
