"""The Result of monitoring as a report for the terminal."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from htmodels.core.result import Result
from htmodels.logs.times import Calendar
from htmodels.reports.as_text import _bullets
from htmodels.reports.wording import plain
from htmodels.studies.monitoring.curves import LAWS
from htmodels.studies.monitoring.statuses import OK, STATUSES
from htmodels.units import number_and_unit, show

_COLUMNS = {
    "{}.duty": "Duty",
    "monitor.{}.balance_error": "Balance",
    "{}.overall_coefficient": "U",
    "{}.clean_coefficient": "U, clean",
    "monitor.{}.fouling": "Fouling",
}
_ROWS_SHOWN = 8
_MOST_CLEANINGS = 12


def print_monitoring(result: Result, system: str) -> None:
    """Print the report in `si` or `us` units."""
    console = Console(markup=False, emoji=False, highlight=False)
    table: Any = result.table
    calendar = Calendar(table["time"].dtype.kind == "M", zone=getattr(table["time"].dtype, "tz", None))
    if result._outline.title:
        console.print(Text(plain(result._outline.title), "bold"))
    counts = ((result[f"monitor.rows.{status}"], status.replace("_", " ")) for status in STATUSES)
    console.print(f"{len(table)} rows: {', '.join(f'{count:.0f} {status}' for count, status in counts if count)}")
    for name in (path[8:-15] for path in table.columns if path.endswith(".fitted_fouling")):
        console.print(Text(f"\n{plain(name)}", "bold"), _rows(result, table, name, calendar, system))
        for line in _trend(result, f"monitor.{name}", calendar, system):
            console.print(line)
    if result.warnings:
        console.print(Text("\nWarnings", "bold yellow"), _bullets(result.warnings))


def _rows(result: Result, frame: Any, name: str, calendar: Calendar, system: str) -> Table:
    """Some good rows, evenly spaced. All are in the CSV."""
    good = np.flatnonzero(frame["status"] == OK)
    shown = frame.iloc[np.unique(good[np.linspace(0, len(good) - 1, _ROWS_SHOWN).round().astype(int)])]
    paths = {path.format(name): label for path, label in _COLUMNS.items() if path.format(name) in frame}
    kinds = {path: result._outline.quantities[path].kind for path in paths}
    table = Table(box=None, pad_edge=False)
    table.add_column("Time\n", no_wrap=True)
    for path, label in paths.items():
        table.add_column(f"{label}\n{number_and_unit(0, kinds[path], system)[1]}", justify="right", overflow="fold")
    for _, row in shown.iterrows():
        time = calendar.show(row["time"].timestamp() if calendar.has_dates else row["time"])
        table.add_row(time, *(number_and_unit(row[path], kinds[path], system)[0] for path in paths))
    return table


def _trend(result: Result, own: str, calendar: Calendar, system: str) -> Iterator[RenderableType]:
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
