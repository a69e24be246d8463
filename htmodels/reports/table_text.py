"""The table of a study, cut down to what fits a terminal. All of it is in the JSON, the CSV and the workbook."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from htmodels.core.result import Result
from htmodels.reports.wording import plain, shown_columns
from htmodels.units import number_and_unit

_MOST_COLUMNS = 6


def history(result: Result, system: str) -> Iterator[RenderableType]:
    yield Text("\nHistory", "bold")
    yield _table(result, _some(result.table, 11).iloc[:, :_MOST_COLUMNS], system)


def points(result: Result, system: str) -> Iterator[RenderableType]:
    frame: Any = result.table
    shown = _some(frame, 25)[shown_columns(result, _MOST_COLUMNS)]
    yield Text(f"\nSweep of {len(frame)} points", "bold")
    yield _table(result, shown.assign(status=frame["status"]) if result["sweep.failed"] else shown, system)
    if len(shown) < len(frame) or len(shown.columns) < len(frame.columns) - 3:
        yield Text("This is a part of the table. --csv FILE or --xlsx FILE gives all of it.")


def _some(frame: Any, most: int) -> Any:
    return frame.iloc[sorted({round(step * (len(frame) - 1) / (most - 1)) for step in range(most)})]


def _table(result: Result, shown: Any, system: str) -> Table:
    column_kinds = [result._outline.kind_of(path) for path in shown.columns]
    table = Table(box=None, pad_edge=False)
    for path, kind in zip(shown.columns, column_kinds, strict=True):
        heading = plain(path).replace(".", "\n")
        table.add_column(Text(f"{heading}\n{number_and_unit(0, kind, system)[1]}"), justify="right", overflow="fold")
    for row in shown.itertuples(index=False):
        table.add_row(
            *(
                Text(cell if isinstance(cell, str) else number_and_unit(cell, kind, system)[0] if cell == cell else "")
                for cell, kind in zip(row, column_kinds, strict=True)
            )
        )
    return table
