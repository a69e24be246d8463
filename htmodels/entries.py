"""The lists and tables that users give, in case files and in Python alike."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias, TypeGuard

import numpy as np

from htmodels.errors import InputError, instead_of

RawTable: TypeAlias = Mapping[str, Any]
"""A table as TOML or the user gives it. Whatever reads an entry checks its type."""
RawDict: TypeAlias = dict[str, Any]
"""The same, where it may be changed."""


def is_list(given: object) -> TypeGuard[Sequence[object]]:
    """Whether it is a list, a tuple, an array or the like."""
    return np.iterable(given) and not isinstance(given, str | Mapping)


def refuse_unknown_keys(entries: Iterable[object], known: Collection[str], key: str) -> None:
    """`key` is the path of the table, or empty for the case itself."""
    for unknown in (entry for entry in entries if entry not in known):
        path = f"{key}.{unknown}" if key else unknown
        raise InputError(f"{path}: unknown key.{instead_of(str(unknown), known)} The keys here are {', '.join(known)}.")


def flattened(
    table: Mapping[str, object], is_nested: Callable[[Mapping[str, object]], bool] = bool
) -> dict[str, object]:
    """A table's entries by their paths, which TOML splits into nested tables unless they are quoted.

    >>> flattened({"cooler": {"area": 5, "hot.fouling": 0}})
    {'cooler.area': 5, 'cooler.hot.fouling': 0}
    """
    entries: dict[str, object] = {}
    for path, entry in table.items():
        if isinstance(entry, Mapping) and entry and is_nested(entry):
            entries |= {f"{path}.{inner}": value for inner, value in flattened(entry, is_nested).items()}
        else:
            entries[str(path)] = entry
    return entries


def nested_entries(holder: object, path: str = "", with_indices: bool = True) -> Iterator[tuple[str, object]]:
    """Every value, list and table at any depth, with its path."""
    if isinstance(holder, list):
        for index, entry in enumerate(holder):
            yield from nested_entries(entry, f"{path}[{index}]" if with_indices else path, with_indices)
    elif isinstance(holder, Mapping):
        for key, entry in holder.items():
            yield from nested_entries(entry, f"{path}.{key}".lstrip("."), with_indices)
    yield path, holder
