"""The chosen columns of a log as numbers, in time order. It is read in pieces, so that its text is never all held."""

import itertools
import operator
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from htmodels.errors import InputError
from htmodels.logs.dates import ORDERS
from htmodels.logs.headings import Column, Headings, folded, text_of
from htmodels.logs.numbers import Numbers, read_cell
from htmodels.logs.times import Calendar, Times, time_columns, zone_of
from htmodels.units.numerals import MARKS

MOST_ROWS = 10_000_000
_ROWS_AT_A_TIME = 50_000
_RAGGED = "in a row with too many cells"
_SUMMARY = re.compile(r"(?i)\s*((grand |sub)?totals?|sum|summe|average|avg|mean|median|min(imum)?|max(imum)?|count)\b")
_BAD_QUALITIES = ("bad", "invalid", "fail", "error")


class Conventions(NamedTuple):
    """What the case says of the log, where the log does not."""

    time: Sequence[str] = ()
    time_unit: str = ""
    time_zone: object = None
    date_order: object = None
    decimal: object = None

    def checked(self) -> tuple[str | None, str | None, tzinfo | None]:
        """The decimal mark, the order of dates and the time zone. Refuses one that is wrong."""
        order = self.date_order.lower() if isinstance(self.date_order, str) else self.date_order
        return _one_of(MARKS, self.decimal, "decimal"), _one_of(ORDERS, order, "date_order"), zone_of(self.time_zone)


def _one_of(allowed: Sequence[str], given: object, key: str) -> str | None:
    if given not in (None, *allowed):
        words = " or ".join(f'"{word}"' for word in allowed)
        raise InputError(f'monitor.{key} cannot be "{given}". Give {words}.')
    return None if given is None else str(given)


@dataclass
class Series:
    """One column. Where it has no number, `words[codes[row]]` is what it has instead."""

    heading: str
    units: list[str]
    """What may be its unit: in its heading, in the rows under that, and after its numbers."""
    numbers: NDArray[np.float64]
    codes: NDArray[np.uint8]
    words: list[str]


@dataclass
class Log:
    seconds: NDArray[np.float64]
    calendar: Calendar
    series: list[Series]


def read_log(headings: Headings, columns: list[Column], largest: list[float], conventions: Conventions) -> Log:
    """`largest` is the most that each column could hold, which can tell thousands from decimals."""
    decimal, date_order, zone = conventions.checked()
    clock, has_dates = time_columns(headings, conventions.time, {column.place for column in columns})
    times = Times(clock, has_dates)
    preamble = list(itertools.takewhile(lambda row: not _is_data(row, times, columns), headings.below))
    if len(preamble) == len(headings.below):
        preamble = []
    readers = [Numbers(column.heading, most) for column, most in zip(columns, largest, strict=True)]
    for lines, cells in _pieces(headings, len(preamble), times, columns):
        times.add(cells[: len(clock)], lines)
        for reader, own in zip(readers, cells[len(clock) :], strict=True):
            reader.add(own, lines)
    rule = decimal, set().union(*(each.evidence for each in (*readers, times.counts)))
    if has_dates:
        seconds, calendar = times.dated(date_order, zone)
    else:
        counts = times.counts.settle(*rule, headings.view.separator)[0]
        if np.isnan(counts).all():
            raise InputError(f'monitor.time: "{clock[0].heading}" holds neither dates nor numbers that can be read.')
        stated = [conventions.time_unit, *_units_under(preamble, clock[0])[-1:], ""]
        seconds, calendar = times.counted(counts, stated[0] or stated[1], zone)
    order, series = np.argsort(seconds, kind="stable"), []
    for column, reader in zip(columns, readers, strict=True):
        numbers, codes = reader.settle(*rule, headings.view.separator)
        units = list(filter(None, [column.unit, *_units_under(preamble, column), reader.unit]))
        series.append(Series(column.heading, units, numbers[order], codes[order], reader.words))
    return Log(seconds[order], calendar, series)


def _is_data(row: Sequence[object], times: Times, columns: list[Column]) -> bool:
    place = times.columns[0].place
    if place < len(row) and times.is_time(row[place]):
        return True
    read = (read_cell(row[column.place]) for column in columns if column.place < len(row))
    return any(np.isfinite(numbers).any() and not rest for *numbers, rest in read)


def _units_under(preamble: list[Sequence[object]], column: Column) -> list[str]:
    texts = (text_of(row[column.place]) for row in preamble if column.place < len(row))
    return [text[1:-1] if text[0] + text[-1] in ("[]", "()") else text for text in texts if text.strip("-")]


def _pieces(
    headings: Headings, skip: int, times: Times, columns: list[Column]
) -> Iterator[tuple[list[int], list[tuple[object, ...]]]]:
    """The line numbers of some rows, and the cells of each column in them. Notes, totals and headings are left out."""
    places = [column.place for column in (*times.columns, *columns)]
    pick, width, first = operator.itemgetter(*places), len(headings.cells), headings.depth + 1 + skip
    flags = _quality_columns(headings, columns, len(times.columns))
    lines: list[int] = []
    rows: list[Sequence[object]] = []
    count = ragged = 0
    for line, row in enumerate(itertools.islice(headings.view.rows(), first, None), first + 1):
        if line > MOST_ROWS:
            raise InputError(f"The log has over {MOST_ROWS} rows, which is the limit. Split it, or average it.")
        if not row or (isinstance(row[0], str) and row[0].startswith("#") and row[0][1:2] in " #"):
            continue
        cells = pick(row if len(row) >= width else [*row, *[None] * (width - len(row))])
        if not _starts_as_number(cells[-1]) and not _is_data(row, times, columns):
            continue
        if isinstance(cells[0], str) and _SUMMARY.match(cells[0]):
            continue
        if len(row) > width and headings.view.separator and any(map(text_of, row[width:])):
            cells, ragged = (*cells[: len(times.columns)], *[_RAGGED] * len(columns)), ragged + 1
        for place, own in flags:
            if place < len(row) and (word := text_of(row[place])).lower().startswith(_BAD_QUALITIES):
                cells = (*cells[:own], word, *cells[own + 1 :])
        lines.append(line)
        rows.append(cells)
        count += 1
        if len(rows) == _ROWS_AT_A_TIME:
            yield lines, list(zip(*rows, strict=True))
            lines, rows = [], []
    if not count:
        raise InputError("The log has headings, but no rows of readings under them.")
    if ragged > count / 2:
        raise InputError(
            "Most rows of the log have more cells than there are headings. If commas mark both its columns and "
            "its decimals or thousands, save it with semicolons between the columns."
        )
    if rows:
        yield lines, list(zip(*rows, strict=True))


def _starts_as_number(cell: object) -> bool:
    return cell[:1].isdigit() if isinstance(cell, str) else isinstance(cell, int | float) and cell == cell


def _quality_columns(headings: Headings, columns: list[Column], start: int) -> list[tuple[int, int]]:
    """The place of each column in which a historian marks readings as bad, with that of the reading among the cells."""
    found = []
    for place, cell in enumerate(headings.cells):
        *tag, last = folded(cell).replace(".", " ").split() or [""]
        if last in ("status", "quality") and place not in {column.place for column in columns}:
            names = (folded(column.heading).replace(".", " ").split() for column in columns)
            found += [(place, own) for own, name in enumerate(names, start) if name[: len(tag)] == tag]
    return found
