"""Fouling over a plant's log: the rows, the fitted law, the cleanings and the forecast."""

import datetime
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from htmodels.plant.result import Result
from htmodels.reports.figures.canvas import COLD, COLOURS, FULL, HOT, INK, Named, Scale, picture
from htmodels.reports.monitor_tables import calendar_of, monitored
from htmodels.reports.pieces import table_of
from htmodels.solver.translation import Array, Indices
from htmodels.studies.monitoring.fouling_laws import LAWS, Curve
from htmodels.studies.monitoring.statuses import OK
from htmodels.units import kinds

if TYPE_CHECKING:
    from pandas import Series

_MOST_UNITS, _MOST_DOTS, _MOST_AS_SHAPES, _MOST_ON_A_LINE = 24, 20_000, 1000, 2000
_Clock: TypeAlias = Callable[[ArrayLike], Array]
_FURTHEST = 2.0
"""How far a forecast is drawn, in lengths of the log."""


def fouling(result: Result, system: str) -> Named:
    for name in monitored(table_of(result))[:_MOST_UNITS] if result._outline.case else ():
        yield f"{name}.fouling", _figure(result, name, system)


def _figure(result: Result, name: str, system: str) -> Figure:
    table = table_of(result)
    own, calendar, scale = f"monitor.{name}", calendar_of(table), Scale(kinds.RESISTANCE, system)
    seconds = _seconds(table["time"], calendar.has_dates)
    dates: Any = matplotlib.dates
    # On a time axis, matplotlib counts days.
    origin = dates.date2num(datetime.datetime(1970, 1, 1))
    elapsed = Scale(kinds.TIME, system)
    clock: _Clock = (lambda time: origin + np.asarray(time) / 86400) if calendar.has_dates else elapsed
    good = np.flatnonzero(table["status"] == OK)
    rows = _some(good, _MOST_DOTS)
    note = f"{len(rows)} of the {len(good)} good rows, evenly spaced." if len(rows) < len(good) else ""
    figure = picture(f"{name}: fouling", FULL, 3.4, note)
    axes = figure.subplots()
    is_dense = len(rows) > _MOST_AS_SHAPES
    measured = scale(table[f"{own}.fouling"].to_numpy()[rows])
    (dots,) = axes.plot(clock(seconds[rows]), measured, "o", color=COLD, label="from the log")
    dots.set(markersize=1.5 if is_dense else 3, alpha=0.45, markeredgewidth=0, rasterized=is_dense)
    cleanings = [result[f"{own}.cleanings[{index}].time"] for index in range(int(result[f"{own}.cleanings"]))]
    fitted = table[f"{own}.fitted_fouling"].to_numpy()
    if len(rows := _some(np.flatnonzero(np.isfinite(fitted)), _MOST_ON_A_LINE)):
        gaps = np.searchsorted(seconds[rows], cleanings)
        x, y = (np.insert(each, gaps, np.nan) for each in (clock(seconds[rows]), scale(fitted[rows])))
        axes.plot(x, y, color=INK, linewidth=1.4, label="fitted")
    if cleanings:
        axes.vlines(clock(cleanings), 0, 1, COLOURS[2], transform=axes.get_xaxis_transform(), lw=1, label="cleaning")
    if f"{own}.limit" in result:
        axes.axhline(float(scale(result[f"{own}.limit"])), color=HOT, linewidth=1, linestyle="dotted", label="limit")
        _forecast(axes, result, own, seconds, clock, scale)
    if calendar.has_dates:
        axes.xaxis.set_major_locator(locator := dates.AutoDateLocator(calendar.zone))
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, calendar.zone))
    axes.set(xlabel="" if calendar.has_dates else elapsed.label("Time"), ylabel=scale.label("Fouling"))
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=7, borderaxespad=0, columnspacing=1.2, handlelength=1.5)
    return figure


def _forecast(axes: Axes, result: Result, own: str, seconds: Array, clock: _Clock, scale: Scale) -> None:
    law = next((law for law in LAWS if result.values.get(f"{own}.{law.name}.chosen")), None)
    if law is None or result.values.get(f"{own}.forecast.time_left") == 0:
        return
    parameters = np.array([result[f"{own}.{law.name}.{name}"] for name in law.parameters])
    start = max(result[path] for path in result if path.startswith(f"{own}.runs[") and path.endswith("].start"))
    first, end = np.nanmin(seconds), np.nanmax(seconds)
    reached, earliest, latest = (
        result.values.get(f"{own}.forecast.{name}", np.inf) for name in ("time", "earliest", "latest")
    )
    horizon = end + (end - first) * (_FURTHEST if np.isfinite(reached) else 0.5)
    times = np.linspace(end, min(reached, horizon), 50)
    curve = Curve(law, parameters, np.zeros(0), 0.0, 0.0)
    axes.plot(clock(times), scale(curve(times - start)), color=INK, linewidth=1.4, linestyle="dashed", label="forecast")
    if earliest < horizon:
        label = "95 % range" if latest <= horizon else "95 % range, cut off"
        axes.axvspan(*clock([earliest, min(latest, horizon)]), color=HOT, alpha=0.12, linewidth=0, label=label)
    if reached <= horizon:
        label = calendar_of(table_of(result)).show(reached)
        axes.plot(clock(reached), scale(result[f"{own}.limit"]), "o", color=HOT, label=label)


def _seconds(times: "Series", has_dates: bool) -> Array:
    if not has_dates:
        return times.to_numpy()
    utc = times.dt.tz_convert(None) if times.dt.tz else times
    return (utc.to_numpy() - np.datetime64("1970-01-01")) / np.timedelta64(1, "s")


def _some(rows: Indices, most: int) -> Indices:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(int)]
