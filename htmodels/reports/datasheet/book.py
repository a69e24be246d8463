"""Which units get a sheet, and the workbook that holds them."""

from collections.abc import Mapping
from pathlib import Path

from htmodels.cases.types import TYPES
from htmodels.equipment.simple.direct_contact_condenser import DirectContactCondenser
from htmodels.equipment.vessel.unit import AgitatedVessel
from htmodels.errors import InputError
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.files import whole
from htmodels.model.unit import Unit
from htmodels.plant.result import Result
from htmodels.reports.datasheet.construction import construction
from htmodels.reports.datasheet.form import Item
from htmodels.reports.datasheet.heading import heading
from htmodels.reports.datasheet.performance import performance
from htmodels.reports.datasheet.remarks import remarks
from htmodels.reports.workbook import sheet_name

_MANY_ANSWERS = (
    "--datasheet: a data sheet is for one operating point, and a sweep has many. "
    "Run the case without [sweep], or write its table with --xlsx."
)


def _exchangers() -> dict[str, type[Unit]]:
    kinds = TwoStreamUnit | AgitatedVessel | DirectContactCondenser
    return {name: block for name, block in TYPES.items() if issubclass(block, kinds)}


def _no_exchanger() -> InputError:
    return InputError(
        "--datasheet: the case has no exchanger to specify. Leave the option out; --xlsx writes any case's values. "
        f"The types that have a sheet are {', '.join(_exchangers())}."
    )


def refuse_without_datasheet(table: Mapping[str, object]) -> None:
    """Before any work is done, refuse a case that can have no sheet. What is wrong in it is left for `load` to name."""
    if "sweep" in table:
        raise InputError(_MANY_ANSWERS)
    blocks = table.get("blocks")
    entries = blocks.values() if isinstance(blocks, Mapping) else ()
    types = {str(entry.get("type")).lower() if isinstance(entry, Mapping) else "" for entry in entries}
    if types and types <= TYPES.keys() - _exchangers().keys():
        raise _no_exchanger()


def write_datasheet(result: Result, file: Path, units: str = "si") -> None:
    """Write a worksheet for each exchanger in the result, in `si` or `us` units."""
    from openpyxl import Workbook

    from htmodels.reports.datasheet.page import Page

    if result._outline.sweep:
        raise InputError(_MANY_ANSWERS)
    blocks = {block.__name__: block for block in _exchangers().values()}
    items = [Item(result, unit, blocks[unit.block]) for unit in result._outline.units if unit.block in blocks]
    if not items:
        raise _no_exchanger()
    book = Workbook()
    book.remove(book.active)
    book.properties.creator = "htmodels"
    for item in items:
        page = Page(book.create_sheet(sheet_name(item.unit.path, book.sheetnames)), units)
        page.fill([*heading(item), *performance(item), *construction(item), *remarks(item)])
    with whole(Path(file)) as draft:
        book.save(draft)
