"""A design's area against its pressure drops: the chosen unit, the next best, and the limits."""

import numpy as np
from matplotlib.axes import Axes

from htmodels.plant.result import DesignOutline, Result
from htmodels.reports.figures.canvas import COLD, FULL, HALF, HOT, MUTED, Named, Scale, caption, literal, picture
from htmodels.reports.study_tables import RANKS
from htmodels.units import kinds

_MOST_UNITS = 3
_NEAR = 0.06


def designs(result: Result, system: str) -> Named:
    if (design := result._outline.design) is None:
        return
    decided = [path for path in result._outline.asked if path.startswith("design.vary.")]
    panels = [
        [
            (f"{unit.path}.area", drop)
            for stream in unit.streams
            if result.values.get(drop := f"{stream.path}.pressure_drop")
        ]
        for unit in result._outline.units
        if f"{unit.path}.area" in result and any(path.startswith(f"design.vary.{unit.path}.") for path in decided)
    ]
    if not (panels := [row for row in panels if row][:_MOST_UNITS]):
        return
    columns = max(map(len, panels))
    figure = picture("Design: area against pressure drop", FULL if columns > 1 else HALF, 0.5 + 2.7 * len(panels))
    for row, pairs in enumerate(panels):
        for column, (area, drop) in enumerate(pairs):
            _panel(figure.add_subplot(len(panels), columns, row * columns + column + 1), design, area, drop, system)
    keys = {label: key for axes in figure.axes for key, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(list(keys.values()), list(keys), loc="outside lower right", ncols=3)
    yield "design", figure


def _panel(axes: Axes, design: DesignOutline, area: str, drop: str, system: str) -> None:
    across, up = Scale(kinds.PRESSURE_DIFFERENCE, system), Scale(kinds.AREA, system)
    ranked = {rank: each for rank, each in zip(RANKS, design.figures, strict=False) if area in each and drop in each}
    x, y = across([each[drop] for each in ranked.values()]), up([each[area] for each in ranked.values()])
    axes.plot(x[:1], y[:1], "o", color=COLD, markersize=9, zorder=3, label="chosen")
    if len(x) > 1:
        axes.plot(x[1:], y[1:], "o", color=MUTED, markerfacecolor="white", markersize=6, label="next best")
    for (path, _), limit in design.limits.items():
        if path in (area, drop):
            line, scale = (axes.axvline, across) if path == drop else (axes.axhline, up)
            line(float(scale(limit)), color=HOT, linewidth=1.2, linestyle="dashed", label="limit")
    axes.margins(0.15, 0.15)
    axes.set(xlim=np.maximum(axes.get_xlim(), 0), ylim=axes.get_ylim())
    # Designs that nearly coincide share one caption.
    captions: dict[int, list[str]] = {}
    shares = axes.transLimits.transform(np.column_stack([x, y]))
    for place, rank in enumerate(ranked):
        near = (other for other in captions if (abs(shares[other] - shares[place]) < (2 * _NEAR, _NEAR)).all())
        captions.setdefault(next(near, place), []).append(rank)
    for place, ranks in captions.items():
        caption(axes, ", ".join(ranks), (x[place], y[place]), 7 if shares[place][0] < 0.5 else -7)
    axes.set(xlabel=across.label("Pressure drop"), ylabel=up.label("Area"))
    axes.set_title(literal(drop.removesuffix(".pressure_drop")), loc="left")
