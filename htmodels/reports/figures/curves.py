"""The curves of a sweep, of a transient and of a batch."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.figures.canvas import COLOURS, FULL, HALF, MUTED, Named, Scale, literal, picture, shown
from htmodels.reports.pieces import table_of
from htmodels.reports.study_tables import shown_columns
from htmodels.solver.translation import Array, Indices
from htmodels.studies.sweep.job import INTERNAL_ERROR, SOLVED
from htmodels.units import Kind, kinds

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_PANELS, _MOST_LINES, _MOST_MARKED, _MOST_AS_SHAPES = 4, len(COLOURS), 30, 500
_CLOCKS = ((kinds.SHORT_TIME, 600), (kinds.DURATION, 6 * 3600), (kinds.TIME, math.inf))


def sweep(result: Result, system: str) -> Named:
    if result._outline.sweep is None:
        return
    table = table_of(result)
    inputs, kind_of = result._outline.sweep.inputs, result._outline.kind_of
    outputs = shown_columns(result, len(inputs) + _MOST_PANELS)[len(inputs) :]
    if not (outputs := [path for path in outputs if table[path].notna().any()]):
        return
    along = max(inputs, key=lambda path: (table[path].dtype.kind in "fi", table[path].nunique()))
    table, scale = table.dropna(subset=inputs), Scale(kind_of(along), system)
    words = [] if table[along].dtype.kind in "fi" else list(table[along].unique())
    x = table[along].map(words.index).to_numpy() if words else scale(table[along])
    families, note = _families(result, table, along, system)
    has_failed = (table["status"] != SOLVED).to_numpy()
    figure, panels = _panels("Sweep", len(outputs), note)
    for axes, path in zip(panels, outputs, strict=True):
        y = Scale(kind_of(path), system)
        for place, (label, rows) in enumerate(families.items()):
            rows = rows[np.argsort(x[rows], kind="stable")]
            is_curve = not words and len(set(x[rows])) == len(rows) and bool(label or not note)
            _series(axes, x[rows], y(table[path].to_numpy()[rows]), is_curve, color=COLOURS[place], label=label)
            if len(failed := np.unique(x[rows[has_failed[rows]]])):
                foot = {"transform": axes.get_xaxis_transform(), "color": COLOURS[place], "marker": "x"}
                _series(axes, failed, np.full(len(failed), 0.02 + 0.03 * place), False, **foot, label="_failed")
        if has_failed.any():
            label = "failed" if (table["status"] == INTERNAL_ERROR).any() else "no solution"
            axes.plot([], [], "x", color=MUTED, markersize=4, label=label)
            axes.margins(y=0.08 + 0.03 * len(families))
        axes.set_title(y.label(path), loc="left")
        axes.set_xlabel(scale.label(along))
        axes.locator_params(axis="x", nbins=6)
        if words:
            axes.set_xticks(range(len(words)), [literal(word, 16) for word in words], rotation=20, ha="right")
            axes.set_xlim(-0.5, len(words) - 0.5)
    if (keys := panels[0].get_legend_handles_labels())[0]:
        columns = max(int(figure.get_figwidth() * 13 / (max(map(len, keys[1])) + 8)), 1)
        figure.legend(*keys, loc="outside lower right", ncols=columns)
    yield "sweep", figure


def _series(axes: Axes, x: Array, y: Array, is_curve: bool, **look: Any) -> None:
    is_dense = len(x) > _MOST_AS_SHAPES
    if is_curve and len(x) > _MOST_MARKED:
        # A point between two that failed is on no line.
        solved = np.pad(np.isfinite(y), 1)
        look["markevery"] = solved[1:-1] & ~(solved[:-2] | solved[2:])
    look = {"marker": "o", "markersize": 1.5 if is_dense else 3.5, "linestyle": "-" if is_curve else "", **look}
    axes.plot(x, y, rasterized=is_dense and not is_curve, **look)


def _families(result: Result, table: "DataFrame", along: str, system: str) -> tuple[dict[str, Indices], str]:
    """The rows of each curve, by its label, and what to say of them."""
    assert result._outline.sweep is not None
    others = [path for path in result._outline.sweep.inputs if path != along and table[path].nunique() > 1]
    groups = [np.asarray(rows, np.intp) for rows in table.groupby(others).indices.values()] if others else []
    if len(groups) * 2 > len(table) > _MOST_LINES or not groups:
        return {"": np.arange(len(table))}, "Other inputs vary too." if others else ""
    families = {}
    for place in np.unique(np.linspace(0, len(groups) - 1, _MOST_LINES).round().astype(int)):
        rows = groups[place]
        pairs = ((path, table[path].iloc[rows[0]]) for path in others)
        texts = (
            f"{literal(path.partition('.')[2] or path)} = "
            + (literal(each) if isinstance(each, str) else shown(each, result._outline.kind_of(path), system))
            for path, each in pairs
        )
        families[", ".join(texts)] = rows
    return families, f"{len(families)} of {len(groups)} curves." if len(families) < len(groups) else ""


def transient(result: Result, system: str) -> Named:
    if "transient.time" not in result or (table := result.table) is None:
        return
    by_kind: dict[Kind, dict[str, Array]] = {}
    for path in table.columns[1:]:
        by_kind.setdefault(result._outline.kind_of(path), {})[path] = table[path].to_numpy()
    if by_kind:
        yield "transient", _history("Transient", table["time"].to_numpy(), by_kind, system)


def batch(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    records: list[str] = []
    while f"{(record := f'{unit.path}.batch.history[{len(records)}]')}.time" in result:
        records.append(record)

    def column(name: str) -> Array:
        return np.array([result.values.get(f"{record}.{name}", np.nan) for record in records])

    degrees = {"contents": column("temperature"), "service outlet": column("service_outlet_temperature")}
    by_kind = {kinds.TEMPERATURE: degrees, kinds.POWER: {"duty": column("duty")}}
    return _history(f"{unit.path}: batch", column("time"), by_kind, system) if records else None


def _history(title: str, times: Array, by_kind: dict[Kind, dict[str, Array]], system: str) -> Figure:
    """A panel for each kind of quantity."""
    clock = Scale(next(kind for kind, longest in _CLOCKS if times[-1] <= longest), system)
    is_cut = len(by_kind) > _MOST_PANELS or any(len(lines) > _MOST_LINES for lines in by_kind.values())
    note = "Of many curves, those that change most." if is_cut else ""
    figure, panels = _panels(title, min(len(by_kind), _MOST_PANELS), note)
    for axes, (kind, lines) in zip(panels, by_kind.items(), strict=False):
        scale, liveliest = Scale(kind, system), sorted(lines, key=lambda name: -np.ptp(np.nan_to_num(lines[name])))
        for name in (name for name in lines if name in liveliest[:_MOST_LINES]):
            axes.plot(clock(times), scale(lines[name]), label=literal(name))
        axes.set(xlabel=clock.label("Time"), ylabel=scale.label(kind.name.partition(" ")[2].capitalize()))
        axes.set_xlim(left=0)
        axes.legend(frameon=True, edgecolor="none")
    return figure


def _panels(title: str, count: int, note: str) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2)
    rows = math.ceil(count / columns)
    figure = picture(title, FULL if count > 1 else HALF, 0.7 + 2.5 * rows, note)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]
