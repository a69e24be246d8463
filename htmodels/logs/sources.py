"""A text file, a workbook or a DataFrame as rows of cells."""

import contextlib
import csv
import functools
import os
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, TextIO, TypeAlias

from htmodels.errors import InputError, did_you_mean
from htmodels.files import decoding, encoding_of, is_binary

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet
    from pandas import DataFrame

Rows: TypeAlias = Iterator[Sequence[object]]

MOST_BYTES = 2_000_000_000
# A workbook's texts and styles are held in memory whole, unlike its sheets.
MOST_HELD_BYTES = 200_000_000
LONGEST_LINE = 1_000_000
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


class View(NamedTuple):
    """One way to see a log as rows: with one separator, or on one sheet."""

    rows: Callable[[], Rows]
    separator: str = ""
    sheet: str = ""


def name_of(log: object) -> str:
    return str(log) if isinstance(log, str | os.PathLike) else "The log"


@contextlib.contextmanager
def views_of(log: object, sheet: object, encoding: object) -> Iterator[list[View]]:
    """Each way in which a log might be laid out. Its headings will tell which is right."""
    import pandas

    if isinstance(log, pandas.DataFrame):
        yield [View(functools.partial(_frame_rows, log))]
        return
    if not isinstance(log, str | os.PathLike):
        raise InputError(f"A log is the path of a CSV or xlsx file, or a DataFrame, not a {type(log).__name__}.")
    file = Path(log)
    try:
        if file.exists() and not file.is_file():
            raise InputError(f"{file} is not a file. Give the path of a CSV or xlsx file.")
        _refuse_size(file, file.stat().st_size, MOST_BYTES, "has")
        with file.open("rb") as stream:
            start = stream.read(1 << 16)
    except OSError as error:
        raise InputError(f"{file}: cannot be read ({error.strerror}). Give the path of a CSV or xlsx file.") from None
    if start.startswith(_OLD_WORKBOOK):
        raise InputError(f"{file} is an old .xls workbook, or has a password. Save it as plain xlsx or as CSV.")
    if start.startswith(b"PK\x03\x04"):
        with _sheets(file, sheet) as sheets:
            yield sheets
        return
    try:
        binary = is_binary(start, code := encoding_of(start) if encoding is None else str(encoding))
    except (LookupError, ValueError):
        raise InputError(f'monitor.encoding: "{encoding}" is not known. Give one such as "cp1251".') from None
    if binary:
        raise InputError(f"{file} is neither text nor an xlsx workbook. Unpack it, or save it as CSV or xlsx.")
    yield [View(functools.partial(_text_rows, file, code, separator), separator) for separator in ",;\t| "]


def _refuse_size(file: Path, size: int, most: int, verb: str) -> None:
    if size > most:
        raise InputError(f"{file} {verb} {size / 1e6:.0f} MB, and the limit is {most / 1e6:.0f} MB. Split the log.")


def _text_rows(file: Path, encoding: str, separator: str) -> Rows:
    encoding, errors = decoding(encoding)
    with file.open(encoding=encoding, errors=errors, newline="") as stream:
        for number, line in enumerate(iter(lambda: stream.readline(LONGEST_LINE), ""), 1):
            if len(line) == LONGEST_LINE:
                raise InputError(f"{file}: line {number} has over {LONGEST_LINE} characters. Give a row to a line.")
            if '"' not in line and separator != " ":
                yield line.rstrip("\r\n\0\x1a").split(separator)
                continue
            try:
                yield _quoted_cells(line, stream, separator)
            except csv.Error as error:
                raise InputError(f"{file}: line {number} cannot be read ({error}). Check its quotes.") from None


def _quoted_cells(line: str, stream: TextIO, separator: str) -> list[str]:
    """A quoted cell may hold line breaks, but a stray quote must not swallow the rows that follow it."""

    def cells(text: str, strict: bool) -> list[str]:
        return next(csv.reader([text.strip(" \r\n")], delimiter=separator, skipinitialspace=True, strict=strict), [])

    found = cells(line, False)
    if line.count('"') % 2 == 0:
        return found
    place, joined = stream.tell(), line
    for _ in range(20):
        with contextlib.suppress(csv.Error):
            whole = cells(joined, True)
            if joined is line or all(cell.count(separator) < 4 for cell in whole if "\n" in cell):
                return whole
            break
        joined += stream.readline(LONGEST_LINE)
    stream.seek(place)
    return found


def _frame_rows(frame: "DataFrame") -> Rows:
    if frame.index.dtype.kind in "Mm" or frame.index.name is not None:
        frame = frame.set_axis(frame.index.rename(frame.index.name or "time"))
        frame = frame if frame.index.name in frame.columns else frame.reset_index()
    for level in range(frame.columns.nlevels):
        yield list(frame.columns.get_level_values(level))
    yield from frame.itertuples(index=False, name=None)


@contextlib.contextmanager
def _sheets(file: Path, sheet: object) -> Iterator[list[View]]:
    import openpyxl

    with file.open("rb") as stream, warnings.catch_warnings():
        # Its remarks are about styles and extensions, which a log does not need.
        warnings.filterwarnings("ignore", module="openpyxl")
        with _as_damage(file):
            members = zipfile.ZipFile(stream).infolist()
        _refuse_size(file, sum(member.file_size for member in members), MOST_BYTES, "unpacks to")
        held = sum(member.file_size for member in members if "worksheets/" not in member.filename)
        _refuse_size(file, held, MOST_HELD_BYTES, "holds texts and styles of")
        with _as_damage(file):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
        titles = [each.title for each in book.worksheets]
        chosen = [title for title in titles if sheet is None or title.casefold() == str(sheet).casefold()]
        if not chosen:
            raise InputError(
                f'monitor.sheet: {file} has no sheet "{sheet}".{did_you_mean(str(sheet), titles)} '
                f"It has: {', '.join(titles)}."
            )
        yield [View(functools.partial(_sheet_rows, file, book[title]), sheet=title) for title in chosen]


def _sheet_rows(file: Path, sheet: "Worksheet") -> Rows:
    # Some programs state a sheet's size wrongly, and rows beyond it would be lost.
    sheet.reset_dimensions()
    with _as_damage(file):
        yield from sheet.iter_rows(values_only=True)


@contextlib.contextmanager
def _as_damage(file: Path) -> Iterator[None]:
    """Only for calls of zipfile and openpyxl, which raise errors of nearly any type for a damaged workbook."""
    try:
        yield
    except Exception as error:
        raise InputError(f"{file} is damaged or is not an xlsx workbook ({error}). Save it as xlsx or CSV.") from None
