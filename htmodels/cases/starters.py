"""A commented case that runs, for each type of block."""

import json
import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from htmodels.cases import examples
from htmodels.cases.keys import Key, keys_of, summary_of
from htmodels.cases.loading import FORMAT
from htmodels.cases.reading import read
from htmodels.cases.types import TYPES
from htmodels.entries import RawDict, RawTable
from htmodels.model.declarations import Quantity, Role
from htmodels.model.tables import Named, Rows
from htmodels.units import show, to_si

_WIDTH, _COMMENT_COLUMN = 120, 50
_GUIDE = (
    'What is given is fixed, and what is left out or "?" is solved for. A line that starts with # and names a key is '
    "optional: it shows the default, or ... where there is none. A number with a unit goes in quotes, and any unit of "
    "the right kind will do. A bare number is in SI. `htmodels describe {}` lists all keys."
)


def starter(kind: str) -> str:
    """The text of the case for one of the types."""
    ((name, inputs),) = working_blocks(kind).items()
    lines = [*_comment(summary_of(TYPES[kind])), "#", *_comment(_GUIDE.format(kind)), ""]
    lines += [f"format = {FORMAT}", f'title = "{kind.replace("_", " ").capitalize()}"', ""]
    # With dotted keys under one heading, a line means the same whichever others are commented out.
    lines += [f"[blocks.{name}]", f'type = "{kind}"', *_table(keys_of(TYPES[kind]), inputs, "")]
    return "\n".join([*lines, ""])


def working_blocks(kind: str) -> RawDict:
    stored = read(Path(__file__).with_suffix(".toml")).get(kind, {"unit": {"type": kind}})
    return dict(examples.table_of(stored)["blocks"] if isinstance(stored, str) else stored)


def _table(keys: list[Key], inputs: RawTable, prefix: str) -> Iterator[str]:
    """The keys that are given, those that are optional, those that are calculated, and then the tables inside."""
    keys = [key for key in keys if not key.is_result and not key.is_for_extensions]
    given = [key for key in keys if not key.is_table and key.declared.name in inputs]
    absent = [key for key in keys if not key.is_table and key.declared.name not in inputs]
    for key in given:
        yield from _line(f"{prefix}{key.declared.name} = {_written(inputs[key.declared.name])}", _meaning(key))
    for key in (key for key in absent if not _is_calculated(key)):
        yield from _line(f"# {prefix}{key.declared.name} = {_suggestion(key)}", _meaning(key))
    if calculated := [key.declared.name for key in absent if _is_calculated(key)]:
        yield from _comment(f"Calculated unless given{f' in {prefix[:-1]}' * bool(prefix)}: {', '.join(calculated)}.")
    for key in sorted((key for key in keys if key.is_table), key=lambda key: key.declared.name not in inputs):
        if inner := list(_inner(key, inputs.get(key.declared.name), prefix + key.declared.name)):
            yield from [] if prefix else ["", *_comment(f"{key.declared.name}: {_meaning(key)}")]
            yield from inner


def _inner(key: Key, given: Any, path: str) -> Iterator[str]:
    if isinstance(key.declared, Rows):
        for member in (member for member in key.members if not member.is_derived and not member.is_result):
            yield from _line(f"#   {member.declared.name}: {_suggestion(member)}", _meaning(member))
        yield from [f"{path} = [", *(f"  {_written(row)}," for row in given), "]"] if given else [f"# {path} = [...]"]
    elif isinstance(key.declared, Named):
        for index, (name, inputs) in enumerate(given.items()):
            members = [member for member in key.members if not index or member.declared.name in inputs]
            yield from _table(members, inputs, f"{path}.{name}.")
    else:
        yield from _table(key.members, given or {}, f"{path}.")


def _is_calculated(key: Key) -> bool:
    role = key.declared.role if isinstance(key.declared, Quantity) else None
    return key.is_derived or (role is Role.CALCULATED and key.default is None)


def _meaning(key: Key) -> str:
    meaning = key.meaning('"' if any(isinstance(choice, str) for choice in key.choices) else "")
    return meaning.removesuffix(". Only where it is given")


def _suggestion(key: Key) -> str:
    """The default, exactly, or else a gap to fill in."""
    if not isinstance(key.declared, Quantity):
        return "..." if key.default is None else _written(key.default)
    kind, default = key.declared.kind, key.declared.default
    if default is None:
        text = f'"... {kind.si}"' if kind.si else "..."
    elif not kind.si:
        text = f"{default:.12g}"
    else:
        is_exact = abs(to_si(shown := show(default, kind), kind, key.path) - default) <= 1e-12 * abs(default)
        text = _written(shown if is_exact else f"{default:.12g} {kind.stored}".strip())
    return f"[{', '.join([text] * key.declared.entries)}]" if key.declared.entries else text


def _written(value: object) -> str:
    """In TOML, whose texts, numbers and flags are JSON's."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{name} = {_written(entry)}' for name, entry in value.items())} }}"
    return f"[{', '.join(map(_written, value))}]" if isinstance(value, list) else json.dumps(value)


def _line(setting: str, meaning: str) -> Iterator[str]:
    column = max(_COMMENT_COLUMN, len(setting) + 2)
    for index, piece in enumerate(textwrap.wrap(meaning, max(_WIDTH - column - 2, 40))):
        yield f"{'' if index else setting:<{column}}# {piece}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent="# ", subsequent_indent="# ")
