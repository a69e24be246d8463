"""The types, their keys and the fluids, as text for the terminal."""

import shutil
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from htmodels.cases import keys
from htmodels.cases.keys import Key
from htmodels.cases.loading import STUDIES
from htmodels.cases.types import TYPES, type_named
from htmodels.fluids.directory import Entry
from htmodels.networks.nodes import Node
from htmodels.units import kinds, number_and_unit, show

_TABLES = {
    "fluids": "Your own fluids, each under [fluids.NAME].",
    "nodes": keys.summary_of(Node),
    **{name: keys.summary_of(study).partition(". ")[0].removesuffix(".") + "." for name, study in STUDIES.items()},
}
_WIDEST, _NARROWEST_TEXT = 140, 32


def types() -> Iterator[str]:
    yield from _columns([(name, keys.summary_of(block)) for name, block in sorted(TYPES.items())])
    yield from ("", "The other tables of a case:")
    yield from _columns(list(_TABLES.items()))
    yield from ("", "For the keys of one: htmodels describe TYPE. For a case to start from: htmodels new TYPE")


def description(given: str) -> Iterator[str]:
    """The keys of a type, or of one of the other tables."""
    name = type_named(given, [*TYPES, *_TABLES])
    yield from _wrapped(f"{name}: {_TABLES.get(name) or keys.summary_of(TYPES[name])}")
    if name == "fluids" or name in STUDIES:
        yield ""
        yield from _columns(list((keys.fluid_keys() if name == "fluids" else keys.study_keys(name)).items()))
        return
    every = list(keys.flattened(keys.keys_of(TYPES.get(name, Node))))
    inputs = [key for key in every if not key.is_result]
    groups = {
        "Keys. A number that is left out, and has no default, is solved for. The unit is that of a bare number.": [
            key for key in inputs if not key.is_derived
        ],
        "Results, which you may give in place of another value:": [key for key in inputs if key.is_derived],
        "Only results:": [key for key in every if key.is_result],
    }
    for heading, members in groups.items():
        if members:
            yield from ("", *_wrapped(heading))
            has_defaults = any(key.shown_default for key in members)
            yield from _columns([("Key", "Unit", "Default" * has_defaults, "Meaning"), *map(_row, members)])
    for key_name, words in {key.declared.name: key.names for key in inputs if key.names}.items():
        yield from ("", *_wrapped(f"In place of a number, {key_name} may be: {', '.join(words)}."))


def fluids(entries: list[Entry], system: str) -> Iterator[str]:
    rows = [(entry.name, entry.kind, _range(entry, system), _remarks(entry, system)) for entry in entries]
    yield from _columns([("Name", "Kind", "Range", ""), *rows])
    yield ""
    yield from _wrapped(
        f'In a case: fluid = "{entries[0].name}", in any letter case.'
        + " A solution may have any strength within its limits; the range is that at the strength shown."
        * any("fractions" in entry.facts for entry in entries)
    )


def _row(key: Key) -> tuple[str, ...]:
    twin = f". The same keys as {key.twin}" if key.twin else ""
    entries = f". A list of {count}" if (count := getattr(key.declared, "entries", 0)) else ""
    return key.path, key.unit, key.shown_default, key.meaning() + entries + twin


def _range(entry: Entry, system: str) -> str:
    coldest = number_and_unit(entry.facts["coldest"], kinds.TEMPERATURE, system)[0]
    return f"{coldest} to {show(entry.facts['hottest'], kinds.TEMPERATURE, system)}"


def _remarks(entry: Entry, system: str) -> str:
    facts, remarks = entry.facts, [entry.description]
    if "fractions" in facts:
        weakest, strongest = (f"{100 * fraction:g}" for fraction in facts["fractions"])
        remarks.append(f"{weakest} to {strongest} % by {'volume' if facts['by_volume'] else 'mass'}")
    if "critical" in facts:
        temperature, pressure = facts["critical"]
        remarks.append(
            f"critical at {show(temperature, kinds.TEMPERATURE, system)}, {show(pressure, kinds.PRESSURE, system)}"
        )
    remarks.append(f"no {' or '.join(entry.lacks)}" * bool(entry.lacks))
    remarks.append(f"also {', '.join(entry.aliases)}" * bool(entry.aliases))
    return "; ".join(filter(None, remarks))


def _columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Only the last column is wrapped, so that a name can always be copied whole."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
    for *cells, text in rows:
        start = "".join(f"{cell:<{width}}  " for cell, width in zip(cells, widths, strict=True) if width)
        for index, line in enumerate(_wrapped(text, len(start)) or [""]):
            yield f"{' ' * len(start) if index else start}{line}".rstrip()


def _wrapped(text: str, indent: int = 0) -> Iterable[str]:
    width = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST) - 1
    return textwrap.wrap(text, max(width - indent, _NARROWEST_TEXT), break_long_words=False, break_on_hyphens=False)
