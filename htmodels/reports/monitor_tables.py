"""The tables and the findings of monitoring."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from htmodels.logs.times import Calendar
from htmodels.plant.result import Result
from htmodels.reports.pieces import Grid, Heading, Piece, table_of
from htmodels.studies.monitoring.fouling_laws import LAWS
from htmodels.studies.monitoring.statuses import OK, STATUSES
from htmodels.units import number_and_unit, show

if TYPE_CHECKING:
    from pandas import DataFrame

_COLUMNS = {
    "{}.duty": "Duty",
    "monitor.{}.balance_error": "Balance",
    "{}.overall_coefficient": "U",
    "{}.clean_coefficient": "U, clean",
    "monitor.{}.fouling": "Fouling",
}
_ROWS_SHOWN = 8
_MOST_CLEANINGS = 12


def monitoring(result: Result, system: str) -> Iterator[Piece]:
    table = table_of(result)
    calendar = calendar_of(table)
    counts = ((result[f"monitor.rows.{status}"], status.replace("_", " ")) for status in STATUSES)
    yield f"{len(table)} rows: {', '.join(f'{count:.0f} {status}' for count, status in counts if count)}"
    for name in monitored(table):
        yield from (Heading(name), _rows(result, table, name, calendar, system))
        yield from _trend(result, f"monitor.{name}", calendar, system)


def calendar_of(table: "DataFrame") -> Calendar:
    return Calendar(table["time"].dtype.kind == "M", zone=getattr(table["time"].dtype, "tz", None))


def monitored(table: "DataFrame") -> list[str]:
    """The paths of the units whose fouling was followed."""
    end = ".fitted_fouling"
    return [path.removeprefix("monitor.").removesuffix(end) for path in table.columns if path.endswith(end)]


def _rows(result: Result, frame: "DataFrame", name: str, calendar: Calendar, system: str) -> Grid:
    """Some good rows, evenly spaced. All are in the CSV."""
    good = np.flatnonzero(frame["status"] == OK)
    shown = frame.iloc[np.unique(good[np.linspace(0, len(good) - 1, _ROWS_SHOWN).round().astype(int)])]
    paths = {path.format(name): label for path, label in _COLUMNS.items() if path.format(name) in frame}
    kinds = {path: result._outline.quantities[path].kind for path in paths}
    head = [f"{label}\n{number_and_unit(0, kinds[path], system)[1]}" for path, label in paths.items()]
    rows = [
        [
            calendar.show(row["time"].timestamp() if calendar.has_dates else row["time"]),
            *(number_and_unit(row[path], kinds[path], system)[0] for path in paths),
        ]
        for _, row in shown.iterrows()
    ]
    return Grid(["Time\n", *head], rows, "l" + "r" * len(head), "log")


def _trend(result: Result, own: str, calendar: Calendar, system: str) -> Iterator[str]:
    def figure(name: str) -> str:
        return show(result[f"{own}.{name}"], result._outline.quantities[f"{own}.{name}"].kind, system)

    def when(name: str) -> str:
        return calendar.show(result[f"{own}.{name}"]) if f"{own}.{name}" in result else "never"

    times = [when(f"cleanings[{index}].time") for index in range(int(result[f"{own}.cleanings"]))]
    yield f"\nCleanings: {'..., ' * (len(times) > _MOST_CLEANINGS)}{', '.join(times[-_MOST_CLEANINGS:]) or 'none'}"
    for law in (law for law in LAWS if result.values.get(f"{own}.{law.name}.chosen")):
        yield f"Fouling now: {figure('fitted_fouling')}. The law that fits best: {law.name.replace('_', ' ')}"
        for name in law.parameters:
            path = f"{law.name}.{name}"
            yield f"  {name.replace('_', ' ')} {figure(path)}, standard error {figure(f'{path}_error').split()[0]}"
    if f"{own}.forecast.reached" not in result:
        yield "No forecast." if f"{own}.limit" in result else "For a forecast, give monitor.limit."
    elif result.values.get(f"{own}.forecast.time_left") == 0:
        yield f"The limit of {figure('limit')} is passed."
    else:
        is_reached = result[f"{own}.forecast.reached"]
        outcome = f"reached at {when('forecast.time')}, in {figure('forecast.time_left')}" if is_reached else ""
        yield f"The limit of {figure('limit')} is {outcome or 'never reached'}."
        if f"{own}.forecast.earliest" in result:
            yield f"  95 % range: {when('forecast.earliest')} to {when('forecast.latest')}"
