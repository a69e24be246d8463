"""The keys of blocks and nodes, and the names and paths in them, in the spelling that they are declared in."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypeVar

from htmodels.cases.types import TYPES, type_spelt
from htmodels.entries import RawDict, RawTable
from htmodels.errors import InputError
from htmodels.model.declarations import Declaration, Quantity, Setting
from htmodels.model.part import Part
from htmodels.model.tables import Named, Table
from htmodels.networks.nodes import Node, NodeName, names_a_node
from htmodels.radiation.enclosure import Enclosure
from htmodels.radiation.geometry import Geometry
from htmodels.units import looks_numeric
from htmodels.units.typed import caseless, folded

_STEP = re.compile(r"(.*?)((?:\[[^\[\]]*\])?)", re.DOTALL)
_Given = TypeVar("_Given")
_Place: TypeAlias = tuple[Any, str | int]
"""A table with one of its keys, or a list with an index."""


def tables_in(holder: object) -> dict[str, RawTable]:
    """The entries that are tables. Anything else is refused by whatever reads it."""
    entries = holder.items() if isinstance(holder, Mapping) else ()
    return {name: entry for name, entry in entries if isinstance(entry, Mapping)}


def with_plain_keys(table: RawTable, path: str) -> RawDict:
    """A table whose keys are in lower case with underscores, as every declared key is."""
    return rekeyed(table, [*map(_plain_word, table)], path)


def rekeyed(table: RawTable, keys: list[str], path: str) -> RawDict:
    if len(found := dict(zip(keys, table.values(), strict=True))) < len(table):
        twice = Counter(keys).most_common(1)[0][0]
        typed = " and ".join(f'"{key}"' for key, plain in zip(table, keys, strict=True) if plain == twice)
        raise InputError(f"{f'{path}.{twice}'.lstrip('.')} is given twice, as {typed}. Keep one.")
    return found


def with_plain_keys_within(given: object, path: str) -> object:
    if isinstance(given, Mapping):
        plain = with_plain_keys(given, path)
        return {key: with_plain_keys_within(entry, f"{path}.{key}") for key, entry in plain.items()}
    return [with_plain_keys_within(entry, path) for entry in given] if isinstance(given, list) else given


class Spellings:
    """Some names of the user's. The exact one comes first, and then the only one that differs just in letter case."""

    def __init__(self, names: Iterable[object]) -> None:
        self._exact = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in (name for name in self._exact if isinstance(name, str)):
            self._alike.setdefault(caseless(name), []).append(name)

    def __call__(self, name: _Given) -> _Given | str:
        alike = self._alike.get(caseless(name), []) if isinstance(name, str) else []
        return alike[0] if len(alike) == 1 and name not in self._exact else name


class Names:
    """The blocks and nodes of a case, with their keys and whatever names another as declared."""

    def __init__(self, table: RawTable) -> None:
        self.types: dict[str, type[Part]] = {}
        self.inputs: dict[str, RawDict] = {}
        # What may name a block or a node is respelt in place, once all of those are known.
        self._paths: list[_Place] = []
        self._nodes: list[_Place] = []
        self.sections: dict[str, RawDict] = {"nodes": {}, "blocks": {}}
        for name, given in tables_in(table.get("nodes")).items():
            self._add("nodes", name, Node, given)
        for name, given in tables_in(table.get("blocks")).items():
            given = with_plain_keys(given, str(name))
            if kind := type_spelt(str(given.get("type"))):
                self._add("blocks", name, TYPES[kind], given | {"type": kind})
            else:
                self.sections["blocks"][name] = given
        self._join_nodes()
        self._owners = Spellings(self.types)
        for holder, place in self._paths:
            holder[place] = self.path(holder[place])

    def path(self, path: _Given) -> _Given | str:
        """A path as the results have it, as far as it is known."""
        return self.follow(path)[0] if isinstance(path, str) else path

    def follow(self, path: str) -> tuple[str, Declaration | None]:
        """A path as the results have it, and the declaration that it ends at."""
        first, *rest = path.strip().split(".")
        if (first := self._owners(first)) not in self.types:
            # What is found from a log lies under "monitor", and then under its block.
            is_found = folded(first) == "monitor"
            return (".".join(["monitor", *([self.path(".".join(rest))] if rest else [])]) if is_found else path), None
        part: type[Part] | None = self.types[first]
        given: object = self.inputs.get(first, {})
        steps, declared = [first], None
        for step in rest:
            if isinstance(declared, Named) and part is None:
                steps.append(Spellings(tables_in(given))(step))
                part = declared.part
            elif declared is Enclosure.view_factors and len(steps) < 4:
                steps.append(Spellings(tables_in(self.inputs[first].get("surfaces")))(step))
            else:
                name, index = _STEP.fullmatch(step).groups()  # type: ignore[union-attr]
                declared = getattr(part, "declarations", {}).get(name := folded(name))
                steps.append(name + index)
                part = declared.part if isinstance(declared, Table) and not isinstance(declared, Named) else None
                given = given.get(name) if isinstance(given, Mapping) else None
        return ".".join(steps), declared

    def namesakes(self) -> list[tuple[str, str]]:
        """Pairs of nodes that differ only in letter case, although the user has not declared both."""
        first: dict[str, str] = {}
        nodes = [name for name, kind in self.types.items() if kind is Node and isinstance(name, str)]
        pairs = [(first.setdefault(caseless(name), name), name) for name in nodes]
        return [(other, name) for other, name in pairs if other != name and name not in self.sections["nodes"]]

    def _add(self, section: str, name: str, kind: type[Part], given: RawTable) -> None:
        self.types[name] = kind
        self.inputs[name] = self.sections[section][name] = inputs = self._table(kind, given, str(name))
        if kind is Enclosure:
            _respell_surfaces(inputs, str(name))

    def _part(self, part: type[Part], given: object, path: str) -> object:
        return self._table(part, given, path) if isinstance(given, Mapping) else given

    def _table(self, part: type[Part], given: RawTable, path: str) -> RawDict:
        inputs = with_plain_keys(given, path)
        for key, entry in inputs.items():
            declared = part.declarations.get(key)
            if declared and not (isinstance(entry, float | int) or (isinstance(entry, str) and looks_numeric(entry))):
                inputs[key] = self._entry(declared, entry, f"{path}.{key}")
                if isinstance(declared, Quantity | Table | NodeName):
                    self._note(declared, inputs, key)
        return inputs

    def _entry(self, declared: Declaration, given: object, path: str) -> object:
        if isinstance(declared, Named) and isinstance(given, Mapping):
            return {name: self._part(declared.part, entry, f"{path}.{name}") for name, entry in given.items()}
        if isinstance(declared, Table) and isinstance(given, list | tuple):
            return [self._part(declared.part, entry, f"{path}[{index}]") for index, entry in enumerate(given)]
        if isinstance(declared, Table):
            return self._part(declared.part, given, path)
        if isinstance(declared, Setting) and declared not in (Enclosure.view_factors, Geometry.polygons):
            return with_plain_keys_within(given, path)
        return list(given) if isinstance(given, list | tuple) else given

    def _note(self, declared: Declaration, holder: Any, place: str | int) -> None:
        if isinstance(given := holder[place], list):
            for index in range(len(given)):
                self._note(declared, given, index)
        elif isinstance(given, str) and not looks_numeric(given):
            is_node = declared.name == "between" or isinstance(declared, NodeName)
            if is_node and names_a_node(given):
                self._nodes.append((holder, place))
            elif "." in given:
                self._paths.append((holder, place))

    def _join_nodes(self) -> None:
        """A spelling that makes a node by itself, being declared and named or else named twice, stays that node."""
        uses, declared = Counter(holder[place] for holder, place in self._nodes), self.sections["nodes"]
        unnamed = Spellings(name for name in declared if name not in uses)
        standing = [*declared, *(name for name, count in uses.items() if count > 1 and unnamed(name) not in declared)]
        taken = {caseless(str(name)) for name in standing}
        firsts = {caseless(name): name for name in reversed(uses) if caseless(name) not in taken}
        spellings = Spellings([*standing, *firsts.values()])
        for holder, place in self._nodes:
            name = holder[place]
            holder[place] = name = spellings(name)
            self.types.setdefault(name, Node)


def _respell_surfaces(inputs: RawDict, path: str) -> None:
    """An enclosure's view factors name its surfaces, and those name the faces of its geometry."""
    surfaces, key = tables_in(inputs.get("surfaces")), f"{path}.view_factors"
    spelt = Spellings(surfaces)
    if isinstance(rows := inputs.get("view_factors"), Mapping):
        inner = {name: rekeyed(row, [*map(spelt, row)], f"{key}.{name}") for name, row in tables_in(rows).items()}
        inputs["view_factors"] = rekeyed({**rows, **inner}, [*map(spelt, rows)], key)
    polygons = tables_in(inputs).get("geometry", {}).get("polygons")
    face = Spellings(polygons) if isinstance(polygons, Mapping) else _plain_word
    for surface in surfaces.values():
        if isinstance(surface, dict) and (faces := surface.get("faces")) is not None:
            surface["faces"] = [*map(face, faces)] if isinstance(faces, list) else face(faces)


def _plain_word(given: _Given) -> _Given | str:
    return folded(given) if isinstance(given, str) else given
