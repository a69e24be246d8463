"""The errors that users catch, and help with wording them."""

import difflib
from collections.abc import Iterable

_LONGEST_COMPARED = 200


class Error(Exception):
    """Base of every error that htmodels raises on purpose."""


class InputError(Error):
    """The case is wrong, or has too few or too many values."""


class NoSolution(Error):
    """What the case asks for is impossible, infeasible, or could not be converged."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, with a space before it, or nothing.

    >>> did_you_mean("aera", ["area", "duty"])
    ' Did you mean "area"?'
    """
    spellings = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word[:_LONGEST_COMPARED].lower(), spellings, n=1)
    return f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""
