"""What all workbooks share."""

from typing import Any

from htmodels.reports.wording import plain

_LONGEST_CELL = 32_767


def text_cell(sheet: Any, text: str) -> Any:
    """A cell that holds a text as text, even if it looks like a formula or an error code."""
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, plain(text)[:_LONGEST_CELL])
    cell.data_type = "s"
    return cell
