"""Where a log's headings are, which column is which, and what unit each states."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from htmodels.errors import InputError, did_you_mean
from htmodels.logs.sources import View
from htmodels.units.typed import typed_plainly

_DEEPEST = 200
_LONGEST = 200


class Column(NamedTuple):
    place: int
    heading: str
    unit: str


def text_of(cell: object) -> str:
    """A cell as trimmed text, without what spreadsheets put around it to keep it text."""
    if not isinstance(cell, str):
        return "" if cell is None or str(cell) in ("nan", "NaT", "<NA>") else str(cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", typed_plainly(cell))
    return str(cell.strip().removeprefix('="').strip("'\"\0").strip())


def folded(name: object) -> str:
    """A name without its letter case, and with spaces, hyphens and underscores alike.

    >>> folded(" FI_101 ") == folded("fi-101")
    True
    """
    return re.sub(r"[\s_-]+", " ", text_of(name).lstrip("#").casefold()).strip()


def _splits(cell: object) -> Iterator[tuple[str, str]]:
    """Each way to take a heading as a name and a unit, the longest name first."""
    text = text_of(cell)[:_LONGEST]
    yield folded(text), ""
    for gap in reversed(list(re.finditer(r"\s*[(\[{]|\s*[,/:]\s*|\s+in\s+|[\s_]+", text))):
        unit = text[gap.end() :].strip()
        if bracketed := re.search(r"\[([^\[\]]*)\]$", text[gap.start() :]):
            unit = bracketed[1]
        elif gap[0][-1] in "({":
            unit = unit[:-1] if unit[-1:] in ")}" else unit
        if not unit[:1].isdigit():
            yield folded(text[: gap.start()]), unit.strip()


@dataclass
class Headings:
    """The row of headings, `depth` rows down in a view, and the rows just under it."""

    view: View
    depth: int
    cells: Sequence[object]
    below: list[Sequence[object]]

    def matches(self, name: str) -> list[Column]:
        """The columns under a name: those with just that heading, or else those that add a unit to it."""
        wanted = folded(name)
        found = [
            Column(place, text_of(cell), unit)
            for place, cell in enumerate(self.cells)
            for unit in itertools.islice((unit for each, unit in _splits(cell) if each == wanted), 1)
        ]
        exact = [column for column in found if column.heading == name] or [each for each in found if not each.unit]
        return exact or found

    def column(self, name: str, key: str) -> Column:
        found, known = self.matches(name), [text for cell in self.cells if (text := text_of(cell))]
        if not found:
            raise InputError(
                f'{key}: the log has no column "{name}".{did_you_mean(name, known)} Its headings are: '
                f"{', '.join(text[:40] for text in known[:20])}{', ...' if len(known) > 20 else ''}."
                + ("" if "".join([name, *known]).isascii() else " If letters look wrong, give monitor.encoding.")
            )
        if len(found) > 1:
            headings = " and ".join(f'"{column.heading}"' for column in found[:3])
            raise InputError(f'{key}: "{name}" fits the columns {headings}. Give each its own heading, and name one.')
        return found[0]

    def named(self, names: Collection[str]) -> list[str]:
        """Those of these names that head a column."""
        by_fold = {folded(name): name for name in names}
        found = (next((by_fold[each] for each, _ in _splits(cell) if each in by_fold), None) for cell in self.cells)
        return list(dict.fromkeys(filter(None, found)))


def find_headings(views: list[View], names: Collection[str], log: str) -> Headings:
    """The first row, in whichever view, that has the most of these names."""
    wanted = set(map(folded, names))
    best = []
    for view in views:
        top = list(itertools.islice(view.rows(), _DEEPEST))
        scores = [_score(row, wanted, view) for row in top]
        if top:
            depth = scores.index(max(scores))
            best.append((scores[depth], Headings(view, depth, top[depth], top[depth + 1 :])))
    if not best or not (most := max(score for score, _ in best))[1]:
        raise InputError(f"{log} has no table. A log needs a row of headings, with a row for each time under it.")
    tied = [headings for score, headings in best if score[0] == most[0] > 0 and headings.view.sheet]
    if len(tied) > 1:
        sheets = ", ".join(headings.view.sheet for headings in tied)
        raise InputError(f"{log} has these readings on several sheets: {sheets}. Name one in monitor.sheet.")
    return next(headings for score, headings in best if score == most)


def _score(row: Sequence[object], wanted: set[str], view: View) -> tuple[int, int]:
    """How many of the names a row has, and if it has none, how many of its cells could be headings."""
    words = [cell for cell in row if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
    count = len({*map(text_of, row), *(name for cell in words for name, _ in _splits(cell))} & wanted)
    if view.separator == " ":
        # Spaces split titles and headings too, so any other separator that does as well comes first.
        return (count - 1, 0) if count > 2 else (0, 0)
    return (count, 1) if count else (0, len(words))
