"""A case's table with values set by their paths."""

import re
from collections.abc import Mapping
from typing import Any

from htmodels.errors import InputError, did_you_mean

_SECTIONS = ("blocks", "nodes")


def with_value(table: Mapping[str, Any], path: str, value: object) -> dict[str, Any]:
    """A copy in which a path has a value, or with None is left out. It may start with a block's or a node's name.

    >>> with_value({"blocks": {"wall": {"layers": [{}, {}]}}}, "wall.layers[1].thickness", "5 mm")
    {'blocks': {'wall': {'layers': [{}, {'thickness': '5 mm'}]}}}
    """
    steps: list[Any] = [
        int(index) if index else quoted or name
        for quoted, name, index in re.findall(r'"([^"]+)"|([^.\[\]"]+)|\[(\d{1,6})\]', path.strip())
    ]
    names = {
        name: section for section in _SECTIONS if isinstance(table.get(section), Mapping) for name in table[section]
    }
    if steps and steps[0] in names:
        steps.insert(0, names[steps[0]])
    elif not steps or (steps[0] not in table and steps != ["title"]):
        known = [*names, *table]
        raise InputError(f'"{path}" is not in the case.{did_you_mean(path.partition(".")[0], known)}')
    return dict(_changed(table, steps, value, path))


def _changed(holder: Any, steps: list[Any], value: object, path: str) -> Any:
    step, *rest = steps
    if isinstance(step, int):
        if not isinstance(holder, list) or step >= len(holder) or (value is None and not rest):
            raise InputError(f'"{path}": the case has no list with such an entry to set. Set the whole list.')
        return [*holder[:step], _changed(holder[step], rest, value, path) if rest else value, *holder[step + 1 :]]
    if not isinstance(holder, Mapping):
        raise InputError(f'"{path}": what comes before "{step}" is not a table in the case. Set that as a whole.')
    changed = {**holder, step: _changed(holder.get(step, {}), rest, value, path) if rest else value}
    return {key: entry for key, entry in changed.items() if entry is not None}
