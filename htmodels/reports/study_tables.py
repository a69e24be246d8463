"""The tables of a study, cut down to what can be read. All of it is in the JSON, the CSV and the workbook."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from htmodels.plant.result import DesignOutline, Result
from htmodels.reports.pieces import Grid, Heading, Piece, entry_cell, remarks, table_of
from htmodels.units import number_and_unit

if TYPE_CHECKING:
    from pandas import DataFrame

RANKS = ["chosen", "2nd", "3rd", "4th", "5th", "6th"]
_MOST_COLUMNS = 6
_FIRST = ("duty", "heat_flow", "outlet.temperature", "overall_coefficient", "pressure_drop", "temperature")


def history(result: Result, system: str) -> Iterator[Piece]:
    yield Heading("History")
    yield _table(result, _some(table_of(result), 11).iloc[:, :_MOST_COLUMNS], system)


def points(result: Result, system: str) -> Iterator[Piece]:
    frame = table_of(result)
    shown = _some(frame, 25)[shown_columns(result, _MOST_COLUMNS)]
    yield Heading(f"Sweep of {len(frame)} points")
    yield _table(result, shown.assign(status=frame["status"]) if result["sweep.failed"] else shown, system)
    if len(shown) < len(frame) or len(shown.columns) < len(frame.columns) - 3:
        yield "This is a part of the table. --csv FILE or --xlsx FILE gives all of it."


def designs(design: DesignOutline, system: str) -> Iterator[Piece]:
    blocks, rows = {path.partition(".")[0] for path in design.designs[0]}, []
    for path in design.designs[0]:
        cells = [entry_cell(row[path], system) for row in design.designs]
        name = path.partition(".")[2] or path if len(blocks) == 1 else path
        rows.append([name, *(number for number, _ in cells), cells[0][1]])
    yield Heading("Design")
    yield Grid(["", *RANKS[: len(design.designs)], ""], rows, f"l{'r' * len(design.designs)}l", "designs")
    yield "Limits that bind:" if design.binding else "No limit binds."
    yield remarks(design.binding, system)


def shown_columns(result: Result, most: int) -> list[str]:
    """A sweep's inputs, and as many of its results as fit. Of too many, those that change and matter most."""
    table = table_of(result)
    inputs = result._outline.sweep.inputs if result._outline.sweep else []
    results = [path for path in table.columns[len(inputs) :] if table[path].dtype.kind == "f"]
    room = max(most - len(inputs), 1)
    if len(results) > room:
        steady = {
            path for path in results if not table[path].max() - table[path].min() > 1e-9 * table[path].abs().max()
        }
        ranks = {path: next((at for at, end in enumerate(_FIRST) if path.endswith(f".{end}")), 99) for path in results}
        kept = sorted(results, key=lambda path: (path in steady, ranks[path]))[:room]
        results = [path for path in results if path in kept]
    return [*inputs, *results]


def _some(frame: "DataFrame", most: int) -> "DataFrame":
    return frame.iloc[sorted({round(step * (len(frame) - 1) / (most - 1)) for step in range(most)})]


def _table(result: Result, shown: "DataFrame", system: str) -> Grid:
    columns = {path: result._outline.kind_of(path) for path in shown.columns}
    head = ["\n".join([*path.split("."), number_and_unit(0, kind, system)[1]]) for path, kind in columns.items()]
    rows = [
        [
            cell if isinstance(cell, str) else number_and_unit(cell, kind, system)[0] if cell == cell else ""
            for cell, kind in zip(row, columns.values(), strict=True)
        ]
        for row in shown.itertuples(index=False)
    ]
    return Grid(head, rows, "r" * len(head))
