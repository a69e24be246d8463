"""Columns of cells into numbers, whichever of point and comma marks their decimals."""

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from htmodels.errors import InputError
from htmodels.logs.headings import text_of
from htmodels.units.numerals import MARKS, read_numeral

_MOST_WORDS = 100


def read_cell(cell: object) -> tuple[float, float, str]:
    """A cell's number with a decimal point, that with a decimal comma, and the text that is left."""
    if not isinstance(cell, str) and isinstance(cell, Real) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell), float(cell), ""
    if isinstance(cell, datetime.timedelta):
        return cell.total_seconds(), cell.total_seconds(), "s"
    point, comma, rest = read_numeral(text := text_of(cell))
    return (point, comma, rest) if math.isfinite(point) or math.isfinite(comma) else (math.nan, math.nan, text)


class Numbers:
    """One column. It is read both ways, since only the whole log may show which is right."""

    def __init__(self, heading: str, largest: float = math.inf) -> None:
        self.heading, self._largest = heading, largest
        self.unit: str | None = None
        """What most of its numbers are followed by."""
        self.words = [""]
        """What stands in place of numbers, such as Bad."""
        self.evidence: set[str] = set()
        self._doubt = ""
        self._pieces: list[tuple[NDArray[np.float64], NDArray[np.uint8]]] = []

    def add(self, cells: Sequence[object], lines: Sequence[int]) -> None:
        places: dict[object, int] = {}
        # As a key, True would equal 1.
        codes = [places.setdefault(str(cell) if cell.__class__ is bool else cell, len(places)) for cell in cells]
        read = [read_cell(cell) for cell in places]
        both = np.array([each[:2] for each in read])
        if self.unit is None and (numeric := np.isfinite(both).any(axis=1)).any():
            self.unit = Counter(read[code][2] for code in codes if numeric[code]).most_common(1)[0][0]
        both[[each[2] not in ("", self.unit) for each in read]] = np.nan
        words = np.zeros(len(read), np.uint8)
        distinct = list(places)
        for place in np.flatnonzero(np.isnan(both).all(axis=1)):
            word = text_of(distinct[place])[:30]
            if word not in self.words and len(self.words) < _MOST_WORDS:
                self.words.append(word)
            words[place] = self.words.index(word) if word in self.words else _MOST_WORDS
        sound = np.abs(both) <= self._largest
        self.evidence |= {mark for own, mark in enumerate(MARKS) if (sound[:, own] & ~sound[:, 1 - own]).any()}
        if not self._doubt and len(unsure := np.flatnonzero(np.abs(both[:, 0] - both[:, 1]) > 0)):
            point, comma = both[unsure[0]]
            self._doubt = (
                f'"{text_of(distinct[unsure[0]])}" under "{self.heading}" in row {lines[codes.index(unsure[0])]} '
                f"may be {point:g} or {comma:g}"
            )
        self._pieces.append((both[codes], words[codes]))

    def settle(
        self, decimal: str | None, elsewhere: set[str], separator: str
    ) -> tuple[NDArray[np.float64], NDArray[np.uint8]]:
        """The numbers, and where there is none the place of the cell's text in `words`."""
        both, words = (np.concatenate(part) for part in zip(*self._pieces, strict=True))
        self._pieces.clear()
        marks = {decimal} if decimal else self.evidence or elsewhere
        # Thousands are not marked by points in a file that commas divide, or in a workbook's texts.
        if not marks and separator in ",":
            marks = set() if "," in self._doubt.partition('" under')[0] else {"."}
        if self._doubt and len(marks) != 1:
            raise InputError(
                f"{self._doubt}, and {'the log uses both marks' if marks else 'nothing in the log settles which'}. "
                'Set monitor.decimal to "." or ",", whichever marks the decimals.'
            )
        first = int(marks == {","})
        return np.where(np.isnan(both[:, first]), both[:, 1 - first], both[:, first]), words
