"""The `monitor` function, which puts the steps together."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Objective
from pyomo.core.base.block import BlockData

from htmodels.errors import InputError
from htmodels.logs.reading import Conventions
from htmodels.logs.times import Calendar
from htmodels.model.declarations import ANY, Quantity
from htmodels.model.paths import path_of
from htmodels.plant.assembly import assemble
from htmodels.plant.result import Outline, Result
from htmodels.solver.counts import Rounding
from htmodels.solver.solve import converge, read_off, require_model
from htmodels.solver.translation import Array
from htmodels.studies.monitoring.findings import on_rows, on_unit
from htmodels.studies.monitoring.limits import fouling_limits, per_unit
from htmodels.studies.monitoring.log_input import read_sensors, time_keys
from htmodels.studies.monitoring.monitored_case import MonitoredCase, add_reading_variables, exchangers_of
from htmodels.studies.monitoring.rows import solve_rows
from htmodels.studies.monitoring.screening import Measured, screen
from htmodels.studies.monitoring.statuses import GROSS_ERROR, OK, STATUSES, Statuses
from htmodels.studies.monitoring.trend import Trend
from htmodels.units import Kind, kinds

if TYPE_CHECKING:
    from os import PathLike

    from pandas import DataFrame, DatetimeIndex


def monitor(
    model: BlockData,
    log: "str | PathLike[str] | DataFrame",
    *,
    readings: Mapping[str, object] | None = None,
    time: str | Sequence[str] | Mapping[str, object] | None = None,
    limit: float | str | Mapping[str, object] | None = None,
    cleanings: Sequence[object] | Mapping[str, Sequence[object]] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    workers: int | None = None,
    scheduler: object = None,
) -> Result:
    """Hold a plant log against a model. The Result's `table` has each row, and its `values` the fit and the forecast.

    Args:
        model: a Flowsheet that solves as it stands, with exchangers of known size. It is left as it is.
        log: a CSV or xlsx file, or a DataFrame.
        readings: for each path, its column, or a table with column, unit, uncertainty and shutdown, or a list of them.
        time: the column of times, those of the date and the clock, or a table with column and unit.
        limit: the fouling to forecast, or a table of them by unit or of values by path. Left out, the case's fouling.
        cleanings: their times, or a table of them by unit. Left out, they are found from the log.
        decimal: "." or ",", where the log does not show it.
        date_order: "dmy", "mdy" or "ymd", where the log does not show it.
        time_zone: that of the log's clock, such as "Europe/Oslo".
        sheet: that of a workbook.
        encoding: that of a text file which is in neither Unicode nor Windows' western code page.
        workers: solve the rows on this many processes.
        scheduler: solve the rows on this Dask cluster.

    Raises:
        InputError: the log cannot be read for certain, or its readings do not settle any fouling.
        NoSolution: the model has no solution as it stands.
    """
    conventions = Conventions(*time_keys(time), time_zone, date_order, decimal)
    model, case = _solved_copy(model)
    read, sensors, warnings = read_sensors(model, case, log, readings, conventions, sheet, encoding)
    seconds, calendar, paths = read.seconds, read.calendar, list(dict.fromkeys(sensor.path for sensor in sensors))
    add_reading_variables(model, paths)
    monitored = MonitoredCase(model, paths)
    limits = fouling_limits(monitored, limit)
    listed = per_unit([*map(path_of, monitored.units)], cleanings, "monitor.cleanings")
    cleaned = {name: _times(given, calendar) for name, given in listed.items()}
    measured, statuses = screen(sensors, seconds, monitored.units)
    declared = {**case._outline.quantities, **{sensor.path: sensor.declared for sensor in sensors}}
    logged = {path: ", ".join(each.series.heading for each in sensors if each.path == path) for path in paths}
    del read, sensors
    columns, remarks = _solve(monitored, measured, statuses, workers, scheduler)
    figures: dict[str, tuple[float, Kind]] = {"monitor.rows": (len(seconds), kinds.NUMBER)}
    figures |= {f"monitor.rows.{status}": (statuses.are(status).sum(), kinds.NUMBER) for status in STATUSES}
    warnings += [*case.warnings, *monitored.notes, *on_rows(statuses, seconds, calendar)]
    warnings += [f"{remark} (At {calendar.show(seconds[row])}.)" for remark, row in remarks.items()]
    for name in map(path_of, monitored.units) if statuses.are(OK).any() else ():
        own, good = f"monitor.{name}", statuses.are(OK)
        fouling, spreads = columns[f"{own}.fouling"], columns[f"{own}.fouling_uncertainty"]
        trend = Trend(seconds, fouling, spreads, good, cleaned.get(name))
        if name in limits:
            trend.add_forecast(limits[name])
        columns[f"{own}.fitted_fouling"] = trend.fitted
        figures |= {f"{own}.{path}": figure for path, figure in trend.figures.items()}
        found = on_unit(fouling[good], spreads[good], columns.get(f"{own}.balance_error"), statuses)
        warnings += [f"{name}: {warning}" for warning in (*found, *trend.warnings)]
    table = {"time": calendar.column(seconds), **statuses.columns(), **columns}
    result = _result(case, declared, figures, table, warnings)
    result._outline.asked = {f"monitor.readings.{path}": [headings] for path, headings in logged.items()}
    return result


def _solved_copy(model: BlockData) -> tuple[BlockData, Result]:
    """A copy that holds the case's solution, with its counts fixed as a rating rounds them."""
    require_model(model, "monitor")
    if next(model.component_data_objects(Objective, active=True), None) is not None:
        raise InputError("monitor: the model has an objective. Deactivate it, and fix what it decides.")
    copy = model.clone()
    assembly = assemble(copy)
    exchangers_of(assembly.units)
    rounding = Rounding(lambda is_thorough: converge(copy, assembly, is_thorough))
    problem = rounding.round_all(converge(copy, assembly))
    return copy, read_off(problem, rounding.warnings, rounding.counts)


def _times(given: object, calendar: Calendar) -> list[float] | None:
    listed = given if isinstance(given, list | tuple) else [given]
    return None if given is None else [calendar.seconds(each, "monitor.cleanings") for each in listed]


def _solve(
    monitored: MonitoredCase, measured: dict[str, Measured], statuses: Statuses, workers: int | None, scheduler: object
) -> tuple[dict[str, Array], dict[str, int]]:
    """The table's columns of numbers, and the model's warnings by row. A row with no solution keeps its readings."""
    import pandas

    usable, columns = np.flatnonzero(statuses.are(OK)), {path: each.values for path, each in measured.items()}
    if not len(usable):
        return columns, {}
    halves: list[NDArray[np.floating]] = [*columns.values(), *(each.spreads for each in measured.values())]
    rows = pandas.DataFrame({str(place): column[usable] for place, column in enumerate(halves)}, copy=False)
    table, remarks = solve_rows(monitored, rows, workers, scheduler)
    del rows
    for _, alike in table.loc[table["status"] != OK, ["status", "reason"]].groupby(["status", "reason"]):
        statuses.flag(usable[alike.index], *alike.iloc[0])
    del table["status"], table["reason"]
    for each in measured.values():
        if each.disputed is not None:
            statuses.flag(each.disputed, GROSS_ERROR, f"{each.headings} differ by more than their uncertainties allow")
    raw = {f"monitor.measured.{path}": column for path, column in columns.items()} if monitored.system.surplus else {}
    for name in list(table.columns):
        column = columns[name].copy() if name in columns else np.full(len(halves[0]), np.nan)
        solved = table.pop(name).to_numpy()
        column[usable] = np.where(np.isfinite(solved), solved, column[usable])
        columns[name] = column
    return columns | raw, {remark: int(usable[row]) for remark, row in remarks.items()}


def _result(
    case: Result,
    declared: dict[str, Quantity],
    figures: dict[str, tuple[float, Kind]],
    table: Mapping[str, "NDArray[np.generic] | DatetimeIndex"],
    warnings: list[str],
) -> Result:
    import pandas

    quantities = {path: Quantity(kind, "", ANY) for path, (_, kind) in figures.items()}
    for name in list(table)[3:]:
        kind = kinds.FRACTION if name.endswith("balance_error") else kinds.RESISTANCE
        quantities[name] = declared.get(name.removeprefix("monitor.measured."), Quantity(kind, "", ANY))
    quantities |= {"time": Quantity(kinds.TIME, "", ANY)} if table["time"].dtype.kind == "f" else {}
    values = {path: float(number) for path, (number, _) in figures.items() if np.isfinite(number)}
    result = Result(values, warnings, Outline(case._outline.title, quantities=quantities, case=case))
    result.table = pandas.DataFrame(table, copy=False)
    return result
