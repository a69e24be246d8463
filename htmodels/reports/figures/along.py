"""Temperatures, walls, pressures, qualities, films, U and flux along a unit that is cut into cells."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter, StrMethodFormatter

from htmodels.plant.result import Result, StreamOutline, UnitOutline
from htmodels.reports.figures.canvas import COLD, FULL, HOT, INK, MUTED, Scale, literal, picture
from htmodels.reports.figures.strands import MOST_BRANCHES, Strand, Strands
from htmodels.units import Kind, kinds

_MOST_MARKED, _MOST_TICKS = 12, 12
_PALEST = 0.4
# An axis spans at least this share of its values, or it would magnify their rounding errors.
_LEAST_SPAN = 2e-3


class _Side(NamedTuple):
    role: str
    """How its keys in the profile begin."""
    name: str
    label: str
    colour: str


class _Curve(NamedTuple):
    key: str
    label: str
    colour: str


class _Panel(NamedTuple):
    title: str
    kind: Kind
    curves: list[_Curve]


def along(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    if any(f"{unit.path}.profile[0].{key}" not in result for key in ("position", "duty")):
        return None
    sides = _sides(result, unit)
    strands = Strands(result, unit, is_reversed=sides[-1].role == "cold_" and not unit.is_cocurrent)
    panels = list(_panels(sides, strands))
    lesser = len(panels) - 2
    rows, across = (1, lesser) if lesser <= 4 else (2, 3)
    note = " ".join(_notes(result, unit, sides[-1], strands))
    figure = picture(f"{unit.path}: along the unit", FULL, 3.5 + 1.75 * rows, note)
    whole = figure.add_gridspec(2, 1, height_ratios=[2.7, 1.75 * rows])
    upper, lower = whole[0].subgridspec(1, 2, width_ratios=[3, 2]), whole[1].subgridspec(rows, across)
    streams = figure.add_subplot(upper[0])
    walls = figure.add_subplot(upper[1], sharey=streams)
    others = [figure.add_subplot(lower[index]) for index in range(lesser)]
    for axes, panel in zip([streams, walls, *others], panels, strict=True):
        _draw(axes, panel, strands, Scale(panel.kind, system))
    degrees = Scale(kinds.TEMPERATURE, system)
    if (contents := result.values.get(f"{unit.path}.contents.temperature")) is not None:
        colour = HOT if sides[0].colour == COLD else COLD
        streams.plot([0, strands.sections], degrees([contents] * 2), color=colour, label="contents")
    _mark_passes(streams, strands, sides[-1], degrees)
    for axes, panel in zip(others, panels[2:], strict=True):
        _fit_axis(axes, panel.kind)
    for axes in figure.axes:
        _position_axis(axes, strands, _section_name(result, unit, strands))
    streams.legend(loc="lower right", bbox_to_anchor=(1, 0.98), borderaxespad=0, ncols=2, columnspacing=1)
    return figure


def _sides(result: Result, unit: UnitOutline) -> list[_Side]:
    """The last is the one that makes the passes."""

    def side(stream: StreamOutline, is_heated: bool) -> _Side:
        name = stream.path.removeprefix(unit.path).strip(".").replace("_", " ") or "stream"
        role = "" if len(unit.streams) == 1 else "cold_" if is_heated else "hot_"
        label = literal(f"{name}: {stream.fluid}", 26)
        return _Side(role, f"{name} side" if name in ("hot", "cold") else name, label, COLD if is_heated else HOT)

    *others, last = unit.streams
    is_heated = result[f"{last.path}.outlet.enthalpy"] > result[f"{last.path}.inlet.enthalpy"]
    return [*(side(stream, not is_heated) for stream in others), side(last, is_heated)]


def _panels(sides: list[_Side], strands: Strands) -> Iterator[_Panel]:
    """The streams' temperatures, the walls', and then whatever else the profile has."""
    columns = strands.columns

    def curves(name: str) -> list[_Curve]:
        return [_Curve(side.role + name, side.label, side.colour) for side in sides if side.role + name in columns]

    def changing(name: str) -> list[_Curve]:
        return [curve for curve in curves(name) if np.nanmax(columns[curve.key]) - np.nanmin(columns[curve.key]) > 1e-6]

    yield _Panel("Temperature", kinds.TEMPERATURE, curves("temperature"))
    yield _Panel("Wetted walls", kinds.TEMPERATURE, curves("wall_temperature"))
    names = {f"{side.role}pressure": side.name for side in sides}
    for curve in changing("pressure"):
        yield _Panel(f"Pressure, {names[curve.key]}" if len(sides) > 1 else "Pressure", kinds.PRESSURE, [curve])
    if qualities := changing("quality"):
        yield _Panel("Quality", kinds.FRACTION, qualities)
    if films := curves("coefficient"):
        yield _Panel("Film" + "s" * (len(films) > 1), kinds.COEFFICIENT, films)
    if "overall_coefficient" in columns:
        yield _Panel("U", kinds.COEFFICIENT, [_Curve("overall_coefficient", "U", INK)])
    yield _Panel("Heat flux", kinds.HEAT_FLUX, [_Curve("heat_flux", "heat flux", INK)])


def _draw(axes: Axes, panel: _Panel, strands: Strands, scale: Scale) -> None:
    """One line for each turn, with gaps between its strands. Later turns are darker."""
    axes.set_title(scale.label(panel.title), loc="left")
    for curve in panel.curves:
        turns: dict[int, list[Strand]] = {}
        is_shared = strands.is_shared(curve.key)
        for strand in strands.all:
            if not (is_shared and strand.turn):
                turns.setdefault(strand.turn, []).append(strand)
        for turn, own in turns.items():
            x = np.concatenate([[*strand.x, np.nan] for strand in own])[:-1]
            y = np.concatenate([[*strand.columns[curve.key], np.nan] for strand in own])[:-1]
            depth = 1 - (1 - _PALEST) * (1 - turn / (len(turns) - 1)) if len(turns) > 1 else 1
            red, green, blue = 1 - depth * (1 - np.array(to_rgb(curve.colour)))
            is_crowded = len(turns) > 4 or (strands.most_branches > 1 and not is_shared)
            label = curve.label if turn == len(turns) - 1 else f"_{curve.label}, pass {turn + 1}"
            axes.plot(x, scale(y), color=(red, green, blue), linewidth=1.0 if is_crowded else 1.6, label=label)


def _fit_axis(axes: Axes, kind: Kind) -> None:
    values = np.concatenate([np.asarray(line.get_ydata(), float) for line in axes.lines])
    low, high = np.nanmin(values), np.nanmax(values)
    if kind is kinds.COEFFICIENT and high > 10 * low > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if high < 300 * low else (1,)))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    elif high - low < (span := _LEAST_SPAN * abs(high)):
        axes.set_ylim((low + high) / 2 - span, (low + high) / 2 + span)


def _mark_passes(axes: Axes, strands: Strands, side: _Side, degrees: Scale) -> None:
    """An arrow along the flow in each pass, with its number where passes lie over each other."""
    passes = {(strand.section, strand.turn): strand for strand in strands.all}
    for strand in passes.values() if len(passes) <= _MOST_MARKED else ():
        order, sense = np.argsort(strand.x), np.sign(strand.x[-1] - strand.x[0])
        x, y = strand.x[order], degrees(strand.columns[f"{side.role}temperature"][order])
        # Staggered, so that the marks of passes with nearly one temperature keep apart.
        middle = strand.section + 0.2 + 0.6 * (strand.turn + 0.5) / strands.turns
        tail, head = ((at, float(np.interp(at, x, y))) for at in (middle - 0.005 * sense, middle + 0.005 * sense))
        arrow = {"arrowstyle": "-|>", "color": side.colour, "mutation_scale": 11, "shrinkA": 0, "shrinkB": 0}
        axes.annotate("", head, tail, arrowprops=arrow)
        if strands.turns > 1:
            number = axes.annotate(str(strand.turn + 1), tail, (-4 * sense, 4), textcoords="offset points")
            number.set(ha="center", va="bottom", color=side.colour, fontsize=7.5)


def _section_name(result: Result, unit: UnitOutline, strands: Strands) -> str:
    for name, key in (("Shell", "shells"), ("Block", "stack.count")):
        if result.values.get(f"{unit.path}.{key}") == strands.sections:
            return name
    return "Pass"


def _position_axis(axes: Axes, strands: Strands, section_name: str) -> None:
    count = strands.sections
    axes.set_xlim(0, count)
    if count == 1:
        axes.xaxis.set_major_formatter(PercentFormatter(1.0, decimals=0))
        axes.set_xticks(np.linspace(0, 1, 5))
    else:
        numbers = range(1, count + 1, math.ceil(count / _MOST_TICKS))
        axes.set_xticks([number - 0.5 for number in numbers], [str(number) for number in numbers])
        axes.set_xticks(range(0, count + 1, numbers.step), minor=True)
        axes.tick_params(axis="x", length=0)
        axes.grid(visible=False, axis="x")
        axes.grid(visible=True, axis="x", which="minor")
    axes.set_xlabel("Share of the length" if count == 1 else section_name, color=MUTED, fontsize=8, labelpad=2)


def _notes(result: Result, unit: UnitOutline, side: _Side, strands: Strands) -> Iterator[str]:
    if strands.turns > 1:
        yield f"The length counts from where the {side.name} enters. Its passes are drawn from pale to dark."
    else:
        yield f"The {side.name} flows from left to right."
    if strands.sections > 1:
        name = _section_name(result, unit, strands).lower()
        yield f"Each {name} is drawn over its whole length, in the order in which that stream meets them."
    if strands.most_branches > MOST_BRANCHES:
        yield f"Of the {strands.most_branches} branches of a pass, {MOST_BRANCHES} are drawn, with the outermost."
    elif strands.most_branches > 1:
        yield "Each row or branch of a pass has its own line."
    if abs(result.values.get(f"{unit.path}.overdesign", 0.0)) > 5e-4:
        yield "The length is that of the required area."
    if f"{unit.path}.batch.time" in result:
        yield "The values are those at the start of the batch."
