"""The lists and tables that users give, in case files and in Python alike."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, TypeGuard

import numpy as np

from htmodels.errors import InputError, instead_of


def is_list(given: object) -> TypeGuard[Sequence[object]]:
    """Whether it is a list, a tuple, an array or the like."""
    return np.iterable(given) and not isinstance(given, str | Mapping)


def refuse_unknown_keys(entries: Iterable[object], known: Collection[str], key: str) -> None:
    """`key` is the path of the table, or empty for the case itself."""
    for unknown in (entry for entry in entries if entry not in known):
        path = f"{key}.{unknown}" if key else unknown
        raise InputError(f"{path}: unknown key.{instead_of(str(unknown), known)} The keys here are {', '.join(known)}.")


def flattened(table: Mapping[Any, Any], is_nested: Callable[[Mapping[Any, Any]], bool] = bool) -> dict[str, Any]:
    """A table's entries by their paths, which TOML splits into nested tables unless they are quoted.

    >>> flattened({"cooler": {"area": 5, "hot.fouling": 0}})
    {'cooler.area': 5, 'cooler.hot.fouling': 0}
    """
    entries: dict[str, Any] = {}
    for path, entry in table.items():
        if isinstance(entry, Mapping) and entry and is_nested(entry):
            entries |= {f"{path}.{inner}": value for inner, value in flattened(entry, is_nested).items()}
        else:
            entries[str(path)] = entry
    return entries
