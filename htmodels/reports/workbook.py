"""What all workbooks share."""

import itertools
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from htmodels.reports.wording import plain

if TYPE_CHECKING:
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

_LONGEST_CELL = 32_767
_LONGEST_NAME = 31


def text_cell(sheet: "Worksheet", text: str) -> "Cell":
    """A cell that holds a text as text, even if it looks like a formula or an error code."""
    from openpyxl.cell import WriteOnlyCell

    return hold_text(WriteOnlyCell(sheet), text)


def hold_text(cell: "Cell", text: str) -> "Cell":
    """The same for a cell that exists."""
    cell.value = plain(text)[:_LONGEST_CELL]
    cell.data_type = "s"
    return cell


def sheet_name(wanted: str, taken: Iterable[str]) -> str:
    """The nearest name that Excel allows beside those that are taken.

    >>> sheet_name("E-101 A/B", []), sheet_name("cooler", ["Cooler"])
    ('E-101 A_B', 'cooler 2')
    """
    # Excel keeps "History" for itself, and counts a name's length in UTF-16.
    used = {"history", *(name.casefold() for name in taken)}
    stem = re.sub(r"[\[\]:*?/\\'\n\U00010000-\U0010ffff]", "_", plain(wanted)).strip() or "_"
    endings = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
    names = (stem[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.casefold() not in used)
