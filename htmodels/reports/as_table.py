"""A Result's table, or without one its values, as CSV or as a workbook. Numbers are in SI."""

import itertools
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from htmodels.errors import InputError
from htmodels.files import whole
from htmodels.plant.result import Result
from htmodels.reports.workbook import text_cell

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet
    from pandas import DataFrame

_MOST_SHEET_ROWS = 1_048_575
_STARTS_OF_FORMULAS = ("=", "+", "-", "@")


def write_csv(result: Result, file: Path) -> None:
    table = _table(result).rename(columns=_as_plain_text)
    for name in (name for name, column in table.items() if column.dtype.kind == "O"):
        table[name] = table[name].map({text: _as_plain_text(text) for text in table[name].dropna().unique()})
    with whole(file) as draft:
        # Without a byte order mark, Excel would read the file in its own code page.
        is_ascii = all(str(text).isascii() for text in _texts(table))
        table.to_csv(draft, index=False, encoding="utf-8" if is_ascii else "utf-8-sig", chunksize=20_000)


def write_xlsx(result: Result, file: Path) -> None:
    from openpyxl import Workbook

    table, book = _table(result), Workbook(write_only=True)
    if len(table) > _MOST_SHEET_ROWS:
        raise InputError(f"{file}: a sheet holds {_MOST_SHEET_ROWS} rows, and there are {len(table)}. Use --csv.")
    sheets: dict[str, Iterable[Iterable[object]]] = {"Table": _rows(table)}
    if result.table is not None:
        units = ((path, result._outline.kind_of(path).stored) for path in table.columns)
        sheets |= {"Units": [("path", "unit"), *units], "Values": _rows(result.to_frame().reset_index())}
    sheets["Warnings"] = [[warning] for warning in result.warnings]
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        sheet.sheet_format.defaultColWidth = 32
        for row in rows:
            sheet.append([_cell(sheet, entry) for entry in row])
    with whole(file) as draft:
        book.save(draft)


def _table(result: Result) -> "DataFrame":
    return result.to_frame().reset_index() if result.table is None else result.table


def _texts(table: "DataFrame") -> Iterable[object]:
    return itertools.chain(table.columns, *(column.unique() for _, column in table.items() if column.dtype.kind == "O"))


def _rows(table: "DataFrame") -> Iterable[Iterable[object]]:
    return itertools.chain([table.columns], table.itertuples(index=False, name=None))


def _cell(sheet: "Worksheet", entry: object) -> object:
    if isinstance(entry, str):
        return text_cell(sheet, entry) if entry else None
    if entry != entry:
        return None
    # A sheet knows no time zones.
    return entry.isoformat() if isinstance(entry, datetime) and entry.tzinfo else entry


def _as_plain_text(text: object) -> object:
    """Prefix an apostrophe to a text that a spreadsheet would run as a formula."""
    return f"'{text}" if isinstance(text, str) and text.lstrip().startswith(_STARTS_OF_FORMULAS) else text
