"""A case's table with values set by their paths."""

import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from htmodels.entries import RawDict, RawTable
from htmodels.errors import InputError, did_you_mean
from htmodels.units.typed import folded

_SECTIONS = ("blocks", "nodes")
_LONGEST_PATH = 100
_Step = TypeVar("_Step", bound=str | int)


def with_value(table: RawTable, path: str, value: object) -> RawDict:
    """A copy in which a path has a value, or with None is left out. It may start with a block's or a node's name.

    >>> with_value({"blocks": {"wall": {"layers": [{}, {}]}}}, "wall.layers[1].thickness", "5 mm")
    {'blocks': {'wall': {'layers': [{}, {'thickness': '5 mm'}]}}}
    """
    steps = steps_of(path)
    sections = [key_like(section, table) for section in _SECTIONS]
    names = {name: each for each in sections if isinstance(table.get(each), Mapping) for name in table[each]}
    if steps and (name := key_like(steps[0], names)) in names and (steps[0] in names or steps[0] not in table):
        steps.insert(0, names[name])
    elif not steps or (key_like(steps[0], table) not in table and steps != ["title"]):
        known = [*names, *table]
        raise InputError(f'"{path}" is not in the case.{did_you_mean(path.partition(".")[0], known)}')
    return dict(_changed(table, steps, value, path))


def steps_of(path: str) -> list[str | int]:
    """The keys and the indices along a path."""
    found = re.findall(r"""["']([^"']+)["']|([^.\[\]"]+)|\[(\d{1,6})\]|(.)""", path.strip(), re.DOTALL)
    if len(found) > _LONGEST_PATH or any(stray not in ("", ".") for *_, stray in found):
        raise InputError(f'"{path}" is not a path. Write it as cooler.hot.inlet.flow or wall.layers[0].thickness.')
    return [int(index) if index else quoted or name for quoted, name, index, stray in found if not stray]


def key_like(step: _Step, keys: Collection[str]) -> _Step | str:
    """The key that a step stands for in any letter case, or the step itself if there is none."""
    if step in keys:
        return step
    wanted = folded(str(step))
    alike = [key for key in keys if folded(str(key)) == wanted]
    return alike[0] if len(alike) == 1 else step


def _changed(holder: object, steps: list[str | int], value: object, path: str) -> Any:
    step, *rest = _as_spelt_in(holder, steps) if isinstance(holder, Mapping) else steps
    if isinstance(step, int):
        if not isinstance(holder, list) or step >= len(holder) or (value is None and not rest):
            raise InputError(f'"{path}": the case has no list with such an entry to set. Set the whole list.')
        return [*holder[:step], _changed(holder[step], rest, value, path) if rest else value, *holder[step + 1 :]]
    if not isinstance(holder, Mapping):
        raise InputError(f'"{path}": what comes before "{step}" is not a table in the case. Set that as a whole.')
    if value is None and step not in holder:
        return holder
    changed = {**holder, step: _changed(holder.get(step, {}), rest, value, path) if rest else value}
    return {key: entry for key, entry in changed.items() if entry is not None}


def _as_spelt_in(holder: RawTable, steps: list[str | int]) -> list[str | int]:
    """A study's key is itself a path. The case may have it in quotes where the steps do not, or the other way round."""
    joined = ""
    for count, step in enumerate(steps, 1):
        joined += f"[{step}]" if isinstance(step, int) else f".{step}"
        if (key := key_like(joined[1:], holder)) in holder:
            return [key, *steps[count:]]
    first, *others = str(steps[0]).split(".")
    return [key, *others, *steps[1:]] if (key := key_like(first, holder)) in holder else steps
