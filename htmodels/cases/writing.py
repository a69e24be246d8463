"""A case's table as the text of a file, in the layout and with the comments of the file that it came from."""

import contextlib
import itertools
import tomllib
from collections.abc import Mapping
from typing import Any

from htmodels.entries import RawTable


def as_toml(table: Mapping[str, object], source: str | None = None) -> str:
    """TOML that reads as `table`. It is `source` with the fewest changes, wherever that can be done.

    >>> print(as_toml({"a": {"b": 2}}, "[a]\\nb = 1  # why\\n[c]\\nd = 3\\n"), end="")
    [a]
    b = 2  # why
    """
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    # tomlkit cannot edit every layout, and a case that reads otherwise is worse than one without its comments.
    with contextlib.suppress(TOMLKitError, ValueError, LookupError, TypeError):
        if source:
            document = tomlkit.parse(source)
            _edit(document, tomllib.loads(source), table)
            if tomllib.loads(text := tomlkit.dumps(document)) == table:
                return text.rstrip() + "\n"
    opening = itertools.takewhile(lambda line: line.startswith("#") and line.isprintable(), (source or "").splitlines())
    return "".join(f"{line}\n" for line in opening) + tomlkit.dumps(table)


def _edit(holder: Any, old: RawTable, new: RawTable) -> None:
    for key in old.keys() - new.keys():
        del holder[key]
    for key, entry in new.items():
        before = old.get(key)
        if before == entry:
            continue
        if isinstance(before, Mapping) and isinstance(entry, Mapping):
            _edit(holder[key], before, entry)
        elif _are_rows(before) and _are_rows(entry) and len(old[key]) == len(entry):
            for index, row in enumerate(entry):
                _edit(holder[key][index], old[key][index], row)
        else:
            holder[key] = entry


def _are_rows(entry: object) -> bool:
    return isinstance(entry, list) and all(isinstance(row, Mapping) for row in entry)
