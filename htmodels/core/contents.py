"""What a model holds. Pyomo's own iterators spend longer on each of our many small blocks than on its members."""

from typing import Any

from pyomo.core import Block
from pyomo.core.base.global_set import UnindexedComponent_set

from htmodels.core.paths import path_of


def blocks_in(model: Any, active: bool = True) -> list[tuple[str, Any]]:
    """The model and each block inside it, or only the active ones, after what comes before its members' paths."""
    found, seen = [], set()
    stack = [(f"{path_of(model)}.".lstrip("."), model)] if model.active or not active else []
    while stack:
        prefix, block = stack.pop()
        if id(block) not in seen:
            seen.add(id(block))
            found.append((prefix, block))
            if Block in block._ctypes:
                stack += [(f"{prefix}{name}.", each) for name, each in reversed(members_of(block, (Block,), active))]
    return found


def members_of(block: Any, types: tuple[type, ...], active: bool = True) -> list[tuple[str, Any]]:
    """A block's members of these types, with their names, in the order of their declaration."""
    found = []
    for component, _ in block._decl_order if not block._ctypes.keys().isdisjoint(types) else ():
        if component is None or component._ctype not in types or (active and not getattr(component, "_active", True)):
            continue
        if component._index_set is not UnindexedComponent_set or component._data.__class__ is not dict:
            found += [(each.local_name, each) for each in component.values() if not active or each.active]
        elif (member := component._data.get(None)) is not None and (member is component or member.active):
            found.append((component._name, member))
    return found


def every(model: Any, kind: type, active: bool = True) -> list[Any]:
    """Every member of a type, at any depth, once."""
    return within([block for _, block in blocks_in(model, active)], kind, active)


def within(blocks: list[Any], kind: type, active: bool = True) -> list[Any]:
    return list({id(member): member for block in blocks for _, member in members_of(block, (kind,), active)}.values())
