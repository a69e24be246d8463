"""Every value of a canonical case, with the kind of quantity that it is for."""

import contextlib
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from htmodels.cases.canonical import BY_PATH
from htmodels.cases.naming import Names, tables_in
from htmodels.errors import InputError
from htmodels.fluids.tabulated import KINDS
from htmodels.model.declarations import Quantity
from htmodels.model.part import Part
from htmodels.model.tables import Named, Table
from htmodels.units import Kind, kinds, looks_numeric, to_si
from htmodels.units.conversion import parts_of


class Value(NamedTuple):
    path: str
    kind: Kind
    given: object
    fluid: str = ""
    """The name of the fluid in the nearest table around it that has one."""

    @property
    def unit(self) -> str:
        return parts_of(self.given)[2] if isinstance(self.given, str) else ""

    @property
    def number(self) -> float | None:
        with contextlib.suppress(InputError):
            return to_si(self.given, self.kind, self.path)
        return None


def values_in(table: Mapping[str, object], names: Names) -> Iterator[Value]:
    for name, inputs in names.inputs.items():
        yield from _of_part(names.types[name], inputs, str(name), "")
    for name, entries in tables_in(table.get("fluids")).items():
        yield from _of_fluid(entries, f"fluids.{name}", str(name))
    for study, entries in tables_in(table).items():
        for key in BY_PATH.get(study, ()) if study != "monitor" else ():
            yield from _of_study(entries.get(key), [], f"{study}.{key}", names)


def _listed(given: object, path: str, kind: Kind, fluid: str) -> Iterator[Value]:
    if isinstance(given, list):
        for index, entry in enumerate(given):
            yield from _listed(entry, f"{path}[{index}]", kind, fluid)
    elif type(given) in (int, float) or (isinstance(given, str) and looks_numeric(given)):
        yield Value(path, kind, given, fluid)


def _of_part(part: type[Part], inputs: object, path: str, fluid: str) -> Iterator[Value]:
    if isinstance(inputs, list):
        for index, entry in enumerate(inputs):
            yield from _of_part(part, entry, f"{path}[{index}]", fluid)
    if not isinstance(inputs, Mapping):
        return
    fluid = "own fluid" if isinstance(named := inputs.get("fluid", fluid), Mapping) else str(named)
    for key, given in inputs.items():
        declared = part.declarations.get(key)
        if isinstance(declared, Quantity):
            # Where zero is allowed, as for an opening's temperature, it needs no unit.
            if not (type(given) in (int, float) and given == 0 and declared.limits.allow(0)):
                yield from _listed(given, f"{path}.{key}", declared.kind, fluid)
        elif isinstance(declared, Named):
            for name, entries in tables_in(given).items():
                yield from _of_part(declared.part, entries, f"{path}.{key}.{name}", fluid)
        elif isinstance(declared, Table):
            yield from _of_part(declared.part, given, f"{path}.{key}", fluid)
        elif key in ("fluid", "temperature"):
            yield from _of_fluid({key: given}, path, fluid)


def _of_fluid(entries: Mapping[str, object], path: str, fluid: str) -> Iterator[Value]:
    for key, given in entries.items():
        if isinstance(given, Mapping):
            yield from _of_fluid(given, f"{path}.{key}", fluid)
        else:
            kind = kinds.TEMPERATURE if str(key).endswith("temperature") else KINDS.get(key, kinds.NUMBER)
            yield from _listed(given, f"{path}.{key}", kind, fluid)


def _of_study(given: object, steps: list[str], key: str, names: Names) -> Iterator[Value]:
    """Of a long list only the ends are looked at."""
    if isinstance(given, Mapping):
        for step, entry in given.items():
            if step not in ("points", "spacing") or not steps:
                yield from _of_study(entry, steps if step in ("min", "max") else [*steps, str(step)], key, names)
    elif isinstance(given, list):
        for entry in given if len(given) < 3 else (given[0], given[-1]):
            yield from _of_study(entry, steps, key, names)
    elif steps and isinstance(declared := names.follow(path := ".".join(steps))[1], Quantity):
        yield from _listed(given, f"{key}: {path}", declared.kind, "")
