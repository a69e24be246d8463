"""A case as people type it into the one spelling that loading, studies and results know."""

import functools
from collections.abc import Callable, Mapping

from htmodels.cases.naming import Names, rekeyed, tables_in, with_plain_keys, with_plain_keys_within
from htmodels.entries import RawDict, RawTable

BY_PATH = {
    "design": ("vary", "limits"),
    "sweep": ("vary", "points"),
    "transient": ("stop",),
    "monitor": ("readings", "limit", "cleanings"),
}
"""The keys of each study that hold a table of paths, which may be quoted or nested."""
_PATHS = ("minimize", "maximize", "report")


def canonical(table: RawTable) -> RawDict:
    """A copy with declared keys, types and paths. The names that the user declares stay as they are.

    >>> canonical({"Blocks": {"E1": {"Type": "Shell and tube"}}, "Design": {"Minimize": "e1.Area"}})
    {'blocks': {'E1': {'type': 'shell_and_tube'}}, 'design': {'minimize': 'E1.area'}}
    """
    case = with_plain_keys(table, "")
    names = Names(case)
    fluids = tables_in(case.get("fluids"))
    sections = names.sections | {
        "fluids": {name: with_plain_keys_within(entries, f"fluids.{name}") for name, entries in fluids.items()}
    }
    for section, entries in tables_in(case).items():
        if section in sections:
            case[section] = {**entries, **sections[section]}
        elif section in BY_PATH:
            case[section] = _study(section, entries, functools.cache(names.path))
    return case


def _study(name: str, given: Mapping[str, object], respelt: Callable[[str], str]) -> RawDict:
    def named(entry: object) -> object:
        return respelt(entry) if isinstance(entry, str) else entry

    def by_path(entry: object, before: list[str], key: str) -> object:
        if isinstance(entry, list):
            return [by_path(each, before, key) if isinstance(each, Mapping) else each for each in entry]
        if not isinstance(entry, Mapping) or not all(isinstance(path, str) for path in entry):
            return entry
        paths = [respelt(".".join([*before, path])).split(".") for path in entry]
        inner = {own: by_path(entry[own], path, key) for own, path in zip(entry, paths, strict=True)}
        return rekeyed(inner, [".".join(path[len(before) :]) for path in paths], ".".join([key, *before]))

    study = with_plain_keys(given, name)
    for key, entry in study.items():
        if key in BY_PATH[name]:
            study[key] = by_path(entry, [], f"{name}.{key}")
        elif key in _PATHS:
            study[key] = [*map(named, entry)] if isinstance(entry, list) else named(entry)
        else:
            study[key] = with_plain_keys_within(entry, f"{name}.{key}")
    return study
