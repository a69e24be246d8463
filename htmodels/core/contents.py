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
    for component in _components(block, types):
        own = component.__dict__
        if own["_index_set"] is not UnindexedComponent_set or own["_data"].__class__ is not dict:
            members = component.values() if not active or component.active else ()
            found += [(each.local_name, each) for each in members if not active or each.active]
        elif (member := own["_data"].get(None)) is not None and (not active or getattr(member, "_active", True)):
            found.append((own["_name"], member))
    return found


def _components(block: Any, types: tuple[type, ...]) -> list[Any]:
    if len(types) > 1:
        return [each for each, _ in block._decl_order if each is not None and each._ctype in types]
    # For each type, Pyomo keeps a chain through the components.
    found, place = [], block._ctypes[types[0]][0] if types[0] in block._ctypes else None
    while place is not None:
        component, place = block._decl_order[place]
        if component is not None:
            found.append(component)
    return found


def every(model: Any, kind: type, active: bool = True) -> list[Any]:
    """Every member of a type, at any depth, once."""
    return within([block for _, block in blocks_in(model, active)], kind, active)


def within(blocks: list[Any], kind: type, active: bool = True) -> list[Any]:
    """Likewise, of just these blocks."""
    holders = (block for block in blocks if kind in block._ctypes)
    return list({id(member): member for block in holders for _, member in members_of(block, (kind,), active)}.values())
