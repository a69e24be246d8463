"""The looks of a sheet: its grid, its number formats, and one printed page."""

import math
import textwrap
from collections.abc import Iterable
from typing import TYPE_CHECKING

from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins

from htmodels.reports.datasheet.form import Across, Content, Field, Line, Remark, Sides, Title
from htmodels.reports.pieces import typeset
from htmodels.reports.wording import in_units
from htmodels.reports.workbook import hold_text
from htmodels.units import Kind, kinds
from htmodels.units.exact import in_unit

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

# A line's number, and then twice a label, a value and a unit. The second label has two columns.
_WIDTHS = (3.5, 26, 12, 15, 14, 14, 14, 15)
_LETTERS = "ABCDEFGH"
_FIRST, _LAST = 2, len(_WIDTHS)
_LETTERS_PER_WIDTH = 1.15
_LINE_HEIGHT, _TALLEST = 12.0, 409.0
_DIGITS = 4
_PLAIN, _BOLD, _FAINT = (Font(name="Arial", size=9, **more) for more in ({}, {"bold": True}, {"color": "666666"}))
_TO_FILL, _BAND = (PatternFill("solid", fgColor=colour) for colour in ("FFF9E0", "D9DEE4"))
_RULE = Side(style="thin", color="999999")
_BOX = Border(_RULE, _RULE, _RULE, _RULE)


class Page:
    """A worksheet that is written from the top down."""

    def __init__(self, sheet: "Worksheet", system: str) -> None:
        self._sheet, self._system, self._row = sheet, system, 0
        for letter, width in zip(_LETTERS, _WIDTHS, strict=True):
            sheet.column_dimensions[letter].width = width
        sheet.sheet_view.showGridLines = False
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = sheet.page_setup.fitToHeight = 1
        sheet.page_setup.orientation = "portrait"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_LETTER if system == "us" else sheet.PAPERSIZE_A4
        sheet.page_margins = PageMargins(0.6, 0.4, 0.5, 0.5, 0.2, 0.2)
        sheet.print_options.horizontalCentered = True

    def fill(self, lines: Iterable[Line]) -> None:
        for self._row, line in enumerate(lines, 1):
            self._grow(1)
            self._put(1, 1, self._row, kinds.NUMBER).font = _FAINT
            if isinstance(line, Title):
                self._title(line)
            elif isinstance(line, Sides):
                self._sides(line)
            elif isinstance(line, Remark):
                self._put(_FIRST, _LAST, in_units(line.text, self._system), align="left")
            else:
                self._across(line)

    def _title(self, line: Title) -> None:
        cell = self._put(_FIRST, _LAST, line.text)
        cell.font, cell.fill = Font(name="Arial", size=13 if self._row == 1 else 10, bold=True), _BAND
        self._grow(1.8 if self._row == 1 else 1.2)

    def _sides(self, line: Sides) -> None:
        label = self._put(_FIRST, 3, line.label, align="left")
        span = 4 // len(line.contents)
        cells = [
            self._put(column, column + span - 1, content, line.kind)
            for column, content in zip(range(4, _LAST, span), line.contents, strict=True)
        ]
        self._put(_LAST, _LAST, self._unit(line.kind), align="left")
        for cell in (label, *cells) if line.is_heading else ():
            cell.font = _BOLD

    def _across(self, line: Across) -> None:
        places = [(_FIRST, 3, 4), (5, 7, _LAST)] if len(line.fields) > 1 else [(_FIRST, 3, _LAST)]
        for field, place in zip(line.fields, places, strict=True):
            self._field(field, *place)

    def _field(self, field: Field, first: int, middle: int, last: int) -> None:
        self._put(first, middle - 1, field.label, align="left")
        if field.kind is None:
            self._put(middle, last, field.content, align="left")
        else:
            self._put(middle, middle, field.content, field.kind, align="right")
            self._put(last, last, self._unit(field.kind), align="left")

    def _put(self, first: int, last: int, content: Content, kind: Kind | None = None, align: str = "center") -> "Cell":
        cell = self._sheet.cell(self._row, first)
        cell.font, cell.border = _PLAIN, _BOX
        cell.alignment = Alignment(align, "center", wrap_text=True, indent=int(align != "center"))
        if content is None:
            cell.fill = _TO_FILL
        elif not isinstance(content, str):
            kind = kind or kinds.NUMBER
            cell.value = in_unit(content, kind, getattr(kind, self._system))
            cell.number_format = _number_format(cell.value, kind)
        elif content:
            hold_text(cell, content)
            # A merged cell does not grow with its text by itself.
            room = int(sum(_WIDTHS[first - 1 : last]) * _LETTERS_PER_WIDTH)
            self._grow(sum(len(textwrap.wrap(line, room)) or 1 for line in cell.value.split("\n")))
        if last > first:
            # The sheet's own merge_cells takes most of the time, to work out these borders.
            for column in range(first + 1, last + 1):
                self._sheet.cell(self._row, column).border = _BOX
            self._sheet.merged_cells.add(f"{cell.coordinate}:{_LETTERS[last - 1]}{self._row}")
        return cell

    def _grow(self, lines: float) -> None:
        row = self._sheet.row_dimensions[self._row]
        row.height = min(max(row.height or 0, lines * _LINE_HEIGHT + 1.5), _TALLEST)

    def _unit(self, kind: Kind | None) -> str:
        unit = typeset(getattr(kind, self._system, ""))
        return f"{unit} (abs)" if kind is kinds.PRESSURE and self._system == "si" else unit


def _number_format(number: float, kind: Kind) -> str:
    """Four significant figures, without zeros at the end of what is exact. A comma could be read as a decimal one."""
    if kind in (kinds.TEMPERATURE, kinds.FRACTION):
        return "0.0"
    decimals = max(_DIGITS - 1 - math.floor(math.log10(abs(number))), 0) if number else 0
    decimals = next((fewer for fewer in range(decimals) if round(number, fewer) == number), decimals)
    return "0.000E+00" if decimals > 8 else f"0.{'0' * decimals}".rstrip(".")
