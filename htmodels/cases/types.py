"""The `type` of a block, however it is typed."""

import re
from collections.abc import Iterable

from htmodels.errors import InputError, did_you_mean
from htmodels.model.types import TYPES
from htmodels.units.typed import caseless

__all__ = ["TYPES", "letters_of", "type_named", "type_spelt"]


def letters_of(given: str) -> str:
    """What tells one type from another: neither letter case nor the marks between words."""
    return re.sub(r"[\W_]", "", caseless(given).replace("&", "and"))


def type_spelt(given: str) -> str | None:
    """The type that a word stands for, if any."""
    return given if given in TYPES else next((name for name in TYPES if letters_of(name) == letters_of(given)), None)


def type_named(given: str, known: Iterable[str] = TYPES) -> str:
    """A type as it is spelt in a case, from any letter case and any marks between its words.

    >>> type_named("Shell-and-Tube"), type_named("AirCooler")
    ('shell_and_tube', 'air_cooler')
    """
    spellings = {name.replace("_", ""): name for name in known}
    letters = letters_of(given)
    if letters in spellings:
        return spellings[letters]
    alike = [f'"{name}"' for spelling, name in spellings.items() if len(letters) > 2 and letters in spelling]
    hint = f" Did you mean {' or '.join(alike)}?" if alike else did_you_mean(given, spellings.values())
    raise InputError(f'There is no type "{given}".{hint} `htmodels describe` lists them.')
