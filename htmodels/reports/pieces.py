"""What a report is made of, for a terminal or a page alike. Texts are still as the user typed them."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from htmodels.errors import InputError
from htmodels.plant.result import Entry, Result
from htmodels.reports.wording import in_units
from htmodels.units import number_and_unit

if TYPE_CHECKING:
    from pandas import DataFrame


class Given(str):
    """A number that went into the solve, and did not come out of it."""


class Heading(NamedTuple):
    name: str
    description: str = ""


class Grid(NamedTuple):
    """`alignment` has `l` or `r` for each column, and `role` says what the table is for where that sets its look."""

    head: list[str]
    rows: list[list[str]]
    alignment: str
    role: str = ""


class Figures(NamedTuple):
    """Each row is a label, a number and its unit."""

    rows: list[tuple[str, str, str]]


class Bullets(NamedTuple):
    lines: list[str]


Piece: TypeAlias = str | Heading | Grid | Figures | Bullets


def system_of(units: object) -> str:
    if not isinstance(units, str) or units.lower() not in ("si", "us"):
        raise InputError(f'units cannot be {units!r}. Give "si" or "us".')
    return units.lower()


def remarks(lines: Iterable[str], system: str) -> Bullets:
    """Sentences that were written during the solve, such as warnings. Every report takes them from here."""
    return Bullets([in_units(line, system) for line in lines])


def cell(result: Result, path: str, system: str) -> tuple[str, str]:
    """A value's number and unit."""
    number, unit = number_and_unit(result[path], result._outline.kind_of(path), system)
    return Given(number) if path in result._outline.given else number, unit


def table_of(result: Result) -> "DataFrame":
    """The table of a study."""
    assert result.table is not None
    return result.table


def entry_cell(entry: Entry, system: str) -> tuple[str, str]:
    return (entry, "") if isinstance(entry, str) else number_and_unit(*entry, system)


def typeset(text: str) -> str:
    """Our own units as they are printed, where there is more than ASCII.

    >>> typeset("5 W/(m2 K) at 20 degC")
    '5 W/(m² K) at 20 °C'
    """
    text = re.sub(r"\bdeg([CF])\b", r"°\1", text)
    return re.sub(r"\b(m|ft|s)([23])\b", lambda found: found[1] + "²³"[int(found[2]) - 2], text)
