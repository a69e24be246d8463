"""A log's times: dates in one column or two, or a count of hours, into seconds."""

import datetime
import re
import zoneinfo
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from htmodels.errors import InputError
from htmodels.logs.dates import ORDERS, read_moment
from htmodels.logs.headings import Column, Headings, folded, text_of
from htmodels.logs.numbers import Numbers, read_cell
from htmodels.units import kinds, show, to_si

if TYPE_CHECKING:
    from pandas import DatetimeIndex

_DAY = 86400.0
_SPREADSHEET_1970 = 25569
_NAMES = re.compile(r"\b(date|time|timestamp|datetime|datum|zeit|uhrzeit|fecha|hora|heure|elapsed|hours?|days?|t)\b")
_HOUR = re.compile(r"hour( of( the)? day| ending)?|hr|stunde|heure|hora")
_UNIT_WORDS = re.compile(r"\b(h|hrs?|hours?|d|days?|min|minutes?|s|sec|seconds?|weeks?)\b")


@dataclass(frozen=True)
class Calendar:
    """How a log counts time. Its seconds are since 1970 if it has dates, and in UTC if it has a zone too."""

    has_dates: bool
    order: str | None = None
    zone: datetime.tzinfo | None = None

    def column(self, seconds: NDArray[np.float64]) -> "NDArray[np.float64] | DatetimeIndex":
        """Seconds as the table gives them."""
        if not self.has_dates:
            return seconds
        times = _as_dates(seconds)
        return times.tz_localize("UTC").tz_convert(self.zone) if self.zone else times

    def show(self, seconds: float) -> str:
        return f"{self.column(np.array([seconds]))[0]:%Y-%m-%d %H:%M}" if self.has_dates else show(seconds, kinds.TIME)

    def seconds(self, given: object, key: str) -> float:
        """A time from the case, such as that of a cleaning."""
        if not self.has_dates:
            return to_si(given, kinds.TIME, key)
        times = Times([Column(0, key, "")], has_dates=True)
        times.add([[given]], [1])
        try:
            return float(times.dated(self.order, self.zone)[0][0])
        except InputError:
            raise InputError(f'{key}: "{given}" is not a clear date. Write it as "2026-03-14 08:00".') from None


def zone_of(name: object) -> datetime.tzinfo | None:
    if name is None:
        return None
    # Only a listed name is opened, so that a case cannot have another file read.
    known = {zone.lower(): zone for zone in sorted(zoneinfo.available_timezones())}
    if (zone := known.get(str(name).strip().lower())) is None:
        raise InputError(f'monitor.time_zone: "{name}" is not known. Give one such as "Europe/Oslo" or "UTC".')
    return zoneinfo.ZoneInfo(zone)


def time_columns(headings: Headings, names: Sequence[str], taken: set[int]) -> tuple[list[Column], bool]:
    """The columns that hold the time, a date's before a clock's, and whether they hold dates."""
    free = [Column(place, text_of(cell), "") for place, cell in enumerate(headings.cells) if place not in taken]
    columns = [headings.column(name, "monitor.time") for name in names] or free
    shares, durations = {}, []
    for column in columns:
        cells = [row[column.place] for row in headings.below if column.place < len(row) and text_of(row[column.place])]
        known = np.isfinite([read_moment(cell) for cell in cells] or [(np.nan,) * 5])
        durations += [column] * any(isinstance(cell, datetime.timedelta) for cell in cells)
        shares[column] = (known[:, :3].any(axis=1).mean(), known[:, 3].mean(), _has_clock(cells))
    ranked = sorted(columns, key=lambda column: not _NAMES.search(folded(column.heading)))
    dates = [column for column in ranked if shares[column][0] > 0.3]
    clocks = [column for column in ranked if shares[column][1] > 0.3 >= shares[column][0]]
    if dates and not clocks and not shares[dates[0]][2]:
        clocks = [each for each in ranked if each != dates[0] and _counts_hours(headings, each, len(names) > 1)]
    if dates and len(names) > 1 and not clocks and not shares[dates[0]][2]:
        raise InputError('monitor.time: none of these columns holds times of day. Write them as "08:30".')
    if dates:
        return ([dates[0]] if shares[dates[0]][2] else [dates[0], *clocks[:1]]), True
    counts = [column for column in columns if column not in clocks and (names or _NAMES.search(folded(column.heading)))]
    counts = durations or counts
    if len(counts) != 1:
        problem = "has times of day but no dates" if clocks else "has no one column that is clearly its time"
        raise InputError(
            f"monitor.time: the log {problem}. Name a column of dates, or one of elapsed time as in "
            'time = { column = "Run time", unit = "h" }.'
        )
    return counts, False


def _counts_hours(headings: Headings, column: Column, is_named: bool) -> bool:
    """Whether a column holds the hour of the day as a plain number."""
    cells = [row[column.place] for row in headings.below if column.place < len(row)]
    hours = [_hour(cell) for cell in cells if text_of(cell)[:1].isdigit()]
    return bool((is_named or _HOUR.fullmatch(folded(column.heading))) and hours and np.isfinite(hours).all())


def _hour(cell: object) -> float:
    return float(text) if re.fullmatch(r"([01]?\d|2[0-4])(\.0)?", text := text_of(cell)) else np.nan


def _has_clock(cells: Sequence[object]) -> bool:
    """A workbook's plain dates come as midnights."""
    return any(read_moment(cell)[3] > 0 for cell in cells)


class Times:
    """Gathers the time cells of a log. Only all of them together may show what order the dates have."""

    def __init__(self, columns: list[Column], has_dates: bool) -> None:
        self.columns, self._has_dates = columns, has_dates
        self.counts = Numbers(columns[0].heading)
        self._pieces: list[NDArray[np.float64]] = []
        self._day = (np.nan,) * 3
        self._examples: dict[tuple[bool, ...], str] = {}

    def is_time(self, cell: object) -> bool:
        return bool(np.isfinite(read_moment(cell)[:3] if self._has_dates else read_cell(cell)[:2]).any())

    def add(self, cells: Sequence[Sequence[object]], lines: Sequence[int]) -> None:
        if not self._has_dates:
            self.counts.add(cells[0], lines)
            return
        moments = np.array([read_moment(cell) for cell in cells[0]])
        if len(cells) > 1:
            moments[:, 3:] = np.array([read_moment(cell) for cell in cells[1]])[:, 3:]
            for row in np.flatnonzero(np.isnan(moments[:, 3])).tolist():
                moments[row, 3] = 3600 * _hour(cells[1][row])
            # A log sheet often has the date only in each day's first row.
            for row in np.flatnonzero(np.isnan(moments[:, :3]).all(axis=1)).tolist():
                if not text_of(cells[0][row]):
                    moments[row, :3] = moments[row - 1, :3] if row else self._day
            self._day = tuple(moments[-1, :3])
            moments[np.isnan(moments[:, 3]), :3] = np.nan
        varied = np.flatnonzero((moments[:, :3] != moments[:, :1]).any(axis=1))
        patterns, firsts = np.unique(np.isfinite(moments[varied, :2]), axis=0, return_index=True)
        for pattern, row in zip(patterns.tolist(), varied[firsts], strict=True):
            self._examples.setdefault(tuple(pattern), f'"{text_of(cells[0][row])}" in row {lines[row]}')
        self._pieces.append(moments)

    def dated(self, order: str | None, zone: datetime.tzinfo | None) -> tuple[NDArray[np.float64], Calendar]:
        moments = np.concatenate(self._pieces)
        self._pieces.clear()
        order = self._order(moments[:, :3], order)
        seconds = moments[:, ORDERS.index(order or "dmy")] * _DAY + np.nan_to_num(moments[:, 3])
        offsets = moments[:, 4]
        local = np.isnan(offsets) & np.isfinite(seconds)
        if zone is None and np.isfinite(offsets).any():
            if local.any():
                raise InputError("Only some times in the log state their zone. Give monitor.time_zone for the rest.")
            is_steady = np.nanmin(offsets) == np.nanmax(offsets) and abs(np.nanmax(offsets)) < _DAY
            zone = datetime.timezone(datetime.timedelta(seconds=np.nanmax(offsets) if is_steady else 0))
        if zone is not None:
            seconds = seconds - np.nan_to_num(offsets)
            seconds[local] = _in_utc(seconds[local], zone)
        return seconds, Calendar(True, order, zone)

    def counted(
        self, numbers: NDArray[np.float64], unit: str, zone: datetime.tzinfo | None
    ) -> tuple[NDArray[np.float64], Calendar]:
        """Times that are plain numbers: elapsed, or a spreadsheet's or Unix's count from a date."""
        heading, middle = self.columns[0].heading, np.nanmedian(numbers)
        stated = _UNIT_WORDS.findall(folded(heading))
        unit = unit or self.counts.unit or (stated[-1] if stated else "")
        is_date = re.search("dat[eu]|stamp", heading.lower())
        if unit.lower() == "excel" or (not unit and is_date and 30_000 < middle < 80_000):
            seconds = np.round((numbers - _SPREADSHEET_1970) * _DAY)
            return _in_utc(seconds, zone) if zone else seconds, Calendar(True, None, zone)
        if unit.lower() == "unix" or (not unit and (1e9 < middle < 4e9 or 1e12 < middle < 4e12)):
            return numbers / (1e3 if middle > 1e11 else 1), Calendar(True, None, zone or datetime.UTC)
        if not unit:
            raise InputError(
                f'monitor.time: "{heading}" holds plain numbers such as {middle:g}. Say what they count: time = '
                f'{{ column = "{heading}", unit = "h" }}, or "d" or "s", or "excel" for a spreadsheet\'s day numbers.'
            )
        step = to_si(f"1 {unit.lower().replace('hrs', 'h')}", kinds.TIME, "monitor.time.unit")
        return numbers * step, Calendar(False)

    def _order(self, days: NDArray[np.float64], given: str | None) -> str | None:
        """The order of day, month and year, or None if it makes no difference."""
        known = np.isfinite(days)
        if not known.any():
            raise InputError(f'monitor.time: "{self.columns[0].heading}" holds no dates. Name another column.')
        counts = dict(zip(ORDERS, known.sum(axis=0).tolist(), strict=True))
        fitting = [order for order in ORDERS if counts[order] == known.any(axis=1).sum()]
        if given in fitting:
            return given
        if given or not fitting:
            examples = [self._examples[only] for only in ((True, False), (False, True)) if only in self._examples]
            raise InputError(
                f"The dates are not all in {f'the order {given}' if given else 'one order'}: see "
                f"{' and '.join(examples or self._examples.values())}. Correct the log or monitor.date_order."
            )
        own = {order: days[known.any(axis=1), ORDERS.index(order)] for order in fitting}
        if all(np.array_equal(each, own[fitting[0]]) for each in own.values()):
            return None if len(fitting) > 1 and fitting[0] == "dmy" else fitting[0]
        # With two figures for the year, the wrong order turns days into years.
        spans = {order: np.ptp(each) for order, each in own.items()}
        if "ymd" in spans and all(10 * spans["ymd"] < spans[order] for order in fitting[:-1]):
            return "ymd"
        if not {"dmy", "mdy"} <= set(fitting) or np.array_equal(own["dmy"], own["mdy"]):
            return fitting[0]
        raise InputError(
            f"The date {self._examples[True, True]} may have the day or the month first, and no other date settles "
            'which. Set monitor.date_order to "dmy" or "mdy".'
        )


def _as_dates(seconds: NDArray[np.float64]) -> "DatetimeIndex":
    import pandas

    return pandas.DatetimeIndex(np.round(seconds * 1e3).astype("datetime64[ms]")).as_unit("us")


def _in_utc(seconds: NDArray[np.float64], zone: datetime.tzinfo | None) -> NDArray[np.float64]:
    """Of a time that the clock shows twice in autumn, the first in the log is taken to be the earlier."""
    import pandas

    local = _as_dates(seconds)
    is_first = ~local.duplicated(keep="last" if len(local) and local[0] > local[-1] else "first")
    times = local.tz_localize(zone, ambiguous=is_first, nonexistent="shift_forward")
    return ((times - pandas.Timestamp(0, tz="UTC")) / pandas.Timedelta(seconds=1)).to_numpy()
