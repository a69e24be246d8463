"""A case file with the changes of a command line, such as `cooler.area=25 m2`."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence

from htmodels.cases.changes import key_like, steps_of, with_value
from htmodels.cases.loading import KEYS
from htmodels.entries import RawDict, nested_entries
from htmodels.errors import InputError, did_you_mean
from htmodels.studies.quantities import by_path
from htmodels.studies.sweep.points import candidates

_LONGEST_SETTING = 20_000
_SETTING = re.compile(r"""((?:"[^"]*"|[^="])+)=(.*)""", re.DOTALL)
_WORD = re.compile(r"""("(?:\\.|[^"\\])*"|'[^']*'|(?:(?<=\w)\[\d+\]|[^][{},="'])+)(\s*=)?""")
_COMMA_IN_A_NUMBER = re.compile(r"(?<![\w.^])\d+,\d+\s*(?![eE][-+]?\d)[^\d\s,.\]}]")


def changed_case(table: RawDict, settings: Sequence[str], left_out: Sequence[str]) -> RawDict:
    """A case's table without the paths that are `left_out`, and then with each PATH=VALUE in turn."""
    for path in left_out:
        if (without := with_value(table, path, None)) == table:
            hint = did_you_mean(path, (each.removeprefix("blocks.") for each, _ in nested_entries(table)))
            raise InputError(f'--unset {path}: the case does not give it.{hint} To free a default, set it to "?".')
        table = without
    fluids, given = _fluids(table), {}
    for setting in settings:
        path, value = _read_setting(setting)
        first = key_like(steps_of(path)[0], KEYS)
        # A case may be given a table that it does not have yet.
        is_new = first in KEYS and not any(key_like(first, own) in own for own in (table, *_sections(table)))
        table = with_value({**table, str(first): {}} if is_new else table, path, value)
        given[path] = value
    _refuse_unused(table, fluids)
    _refuse_overruled(table, given)
    return table


def value_of(text: str) -> object:
    """A value as a case file has it, but quotes may be missing, since a shell takes them away.

    >>> value_of("25 m2"), value_of("2"), value_of("[1 m, 2]"), value_of("{ min = 3 bar }")
    ('25 m2', 2, ['1 m', 2], {'min': '3 bar'})
    """
    text = text.strip()
    if not text.startswith(("[", "{", '"', "'")):
        return _scalar(text)
    if (value := _toml(text)) is not None:
        return value
    if _COMMA_IN_A_NUMBER.search(text):
        raise InputError(f"In {text}, a comma may be inside a number or between two. Put a space after a comma.")
    if (value := _toml(_WORD.sub(_quoted, text))) is None:
        raise InputError(f"{text} cannot be read. Check its quotes and brackets: [1 m, 2 m] or {{ min = 1 m }}.")
    return value


def _read_setting(setting: str) -> tuple[str, object]:
    if len(setting) > _LONGEST_SETTING:
        raise InputError(f"--set takes up to {_LONGEST_SETTING} characters. Put a longer value in the case file.")
    parts = _SETTING.fullmatch(setting)
    if parts is None or not steps_of(path := parts[1].strip()):
        raise InputError(f'--set {setting}: give PATH=VALUE, in quotes if it has spaces: --set "cooler.area=25 m2".')
    # An empty variable of the shell must not pass for a wish to use the default.
    if not (text := parts[2].strip()):
        raise InputError(f"--set {path} has no value. Give one, or leave the key out with --unset {path}.")
    if path.lower() == "title":
        return path, quoted if isinstance(quoted := _toml(text), str) else text
    try:
        return path, value_of(text)
    except InputError as error:
        raise InputError(f"--set {path}: {error}") from None


def _toml(text: str) -> object:
    try:
        table = tomllib.loads(f"value = {text}")
    except (ValueError, RecursionError):
        return None
    return table["value"] if len(table) == 1 else None


def _scalar(text: str) -> object:
    value = None if "#" in text else _toml(text.lower())
    return value if isinstance(value, int | float) else text


def _quoted(word: re.Match[str]) -> str:
    text = word[1].strip()
    if not text or word[2] or text.startswith(('"', "'")):
        return word[0]
    return json.dumps(_scalar(text), ensure_ascii=False)


def _sections(table: Mapping[str, object], names: Sequence[str] = ("blocks", "nodes")) -> list[Mapping[str, object]]:
    return [section for name in names if isinstance(section := table.get(key_like(name, table)), Mapping)]


def _fluids(table: Mapping[str, object]) -> list[str]:
    return [name for section in _sections(table, ["fluids"]) for name in section]


def _refuse_unused(table: Mapping[str, object], fluids: list[str]) -> None:
    """A misspelt fluid would become a new one, and the change would have no effect."""
    for name in (name for name in _fluids(table) if name not in fluids):
        if not any(isinstance(entry, str) and entry.lower() == name.lower() for _, entry in nested_entries(table)):
            raise InputError(
                f"--set fluids.{name}: no block uses such a fluid.{did_you_mean(name, fluids)} "
                "For a new one, set a stream's fluid to it too."
            )


def _refuse_overruled(table: Mapping[str, object], given: Mapping[str, object]) -> None:
    """A study would put its own values in place of the one that is set."""
    varied: dict[str, str] = {}
    for sweep in _sections(table, ["sweep"]):
        varied |= dict.fromkeys(candidates(*(sweep.get(key_like(key, sweep)) for key in ("vary", "points"))), "sweep")
    for design in _sections(table, ["design"]):
        varied |= dict.fromkeys(by_path(design.get(key_like("vary", design)), "design.vary"), "design")
    # A flow is one value, by mass or by volume.
    names = {re.sub(r"(?i)volume_(?=flow$)", "", path): path for path in varied}
    for path in (path for path, value in given.items() if value != "?"):
        own = names.get(key_like(re.sub(r"(?i)^(blocks|nodes)\.|volume_(?=flow$)", "", path), names), "")
        if study := varied.get(own):
            raise InputError(
                f"--set {path}: the {study} varies it, so the value would not hold. "
                f"Set {study}.vary.{own} to a list of the values that you want, or leave that out with --unset."
            )
