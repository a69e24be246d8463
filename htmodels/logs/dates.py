"""One cell as a date and a time of day, in each order that its day, month and year might have."""

import datetime
import functools
import math
import re
import unicodedata

from htmodels.logs.headings import text_of

ORDERS = ("dmy", "mdy", "ymd")
_NO_DAYS = (math.nan,) * 3
_EPOCH = datetime.date(1970, 1, 1).toordinal()
# How the months begin in English, German, Dutch, French, Spanish, Italian and Portuguese.
_MONTHS = [
    "jan|ene|gen", "fe[bv]", "mar|mrz|mrt|maa|mae", "a[pvb]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[cktu]t", "nov", "d[ei][cz]",
]  # fmt: skip
_CLOCK = re.compile(
    r"(?<![\d:])(?P<hour>\d\d?)(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?|(?= ?[ap]\.?m\b))"
    r" ?(?:(?P<half>[ap])\.? ?m\b\.?)?"
    r" ?(?:(?P<utc>z\b|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>\d\d?):?(?P<minutes>\d\d)?(?!\d))?)"
)
_COMPACT = re.compile(r"^(\d{8})[t _-]?(\d\d)(\d\d)(\d\d)?(?!\d)")
_DOTTED = re.compile(r"(?<=\d )(\d\d?)\.(\d\d)(?:\.(\d\d))?$")
_DASHED = re.compile(r"^(\d{1,4}[-./]\d\d?[-./]\d{1,4})[t _](\d\d)[-_](\d\d)(?:[-_](\d\d))?$")
_YEAR_AND_COLON = re.compile(r"(?<=[a-z/-]\d{4}):(?=\d\d:)")


def read_moment(cell: object) -> tuple[float, ...]:
    """The day since 1970 in each of ORDERS, the second of the day, and the offset from UTC. NaN for what it lacks.

    >>> read_moment("2 Jan 1970 1:30 pm +01:00")
    (1.0, 1.0, 1.0, 48600.0, 3600.0)
    """
    text = _YEAR_AND_COLON.sub(" ", text_of(cell).lower()[:80])
    if ":" not in text:
        for form in (_COMPACT, _DOTTED, _DASHED):
            text = form.sub(_with_colons, text)
    if not (clock := _CLOCK.search(text)):
        return *_days(text), math.nan, math.nan
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if clock["half"] and hour <= 12:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = 3600 * hour + 60 * minute + second
    if seconds > 86400 or minute > 59 or second >= 61:
        return *_NO_DAYS, math.nan, math.nan
    offset = 0.0 if clock["utc"] else math.nan
    if clock["sign"]:
        offset = float(f"{clock['sign']}1") * (3600 * int(clock["hours"]) + 60 * int(clock["minutes"] or 0))
    return *_days(f"{text[: clock.start()]} {text[clock.end() :]}"), seconds, offset


def _with_colons(found: re.Match[str]) -> str:
    *date, hour, minute, second = found.groups()
    return f"{''.join(date)} {hour}:{minute}:{second or '00'}"


@functools.lru_cache(maxsize=4096)
def _days(text: str) -> tuple[float, ...]:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    parts = re.findall(r"\d+", plain, re.ASCII)
    words = re.findall("[a-z]{3,}", plain)
    # The last such word, since a day of the week may come first and begin like a month.
    months = [month for word in words for month, start in enumerate(_MONTHS, 1) if re.match(start, word)][-1:]
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if months and len(parts) == 2:
        day, year = parts[::-1] if len(parts[0]) == 4 else parts
        usual = _day(year, str(months[0]), day)
        return usual, usual, usual if len(year) == 4 else _day(day, str(months[0]), year)
    if len(parts) != 3:
        return _NO_DAYS
    first, second, third = parts
    if len(first) == 4:
        return (_day(first, second, third),) * 3
    day_first, year_first = _day(third, second, first), _day(first, second, third) if len(third) < 3 else math.nan
    # Dates with points have the day first wherever they are used.
    is_dotted = re.search(r"\d\. ?\d+\.", plain) and not math.isnan(day_first)
    return day_first, math.nan if is_dotted else _day(third, first, second), year_first


def _day(year: str, month: str, day: str) -> float:
    full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
    try:
        return float(datetime.date(full, int(month), int(day)).toordinal() - _EPOCH) if 1900 < full < 2200 else math.nan
    except (ValueError, OverflowError):
        return math.nan
