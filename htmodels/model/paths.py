"""Paths such as `cooler.hot.inlet.flow`: the one name of a quantity in case files, models and results."""

import re

from pyomo.core.base.block import BlockData
from pyomo.core.base.component import Component

from htmodels.errors import InputError, did_you_mean
from htmodels.pyomo_internals import IndexedParts, blocks_under, inner_blocks, local_name, within


def path_of(component: Component) -> str:
    """The path of a Pyomo component from its model. Unlike Pyomo's `name`, it never has quotes."""
    names = []
    while (parent := component.parent_block()) is not None:
        names.append(local_name(component))
        component = parent
    return ".".join(reversed(names))


def find(path: str, near: BlockData, key: str) -> Component:
    """The component at a path, looked for from the block `near` and then from each block around that."""
    first, *rest = path.strip().split(".")
    scope = near
    while _child(scope, first) is None and scope.parent_block() is not None:
        scope = scope.parent_block()
    for name in (first, *rest):
        child = _child(scope, name)
        if child is None:
            hint = did_you_mean(name, getattr(scope, "component_map", dict)())
            raise InputError(f'{key} = "{path}": {path_of(scope) or "the flowsheet"} has no "{name}".{hint}')
        scope = child
    return scope


def check_name(block: BlockData, name: str, key: str) -> None:
    """Refuse a name of the user's that cannot be that of a new component of a block."""
    if block.component(name) is None and (name in block.__dict__ or hasattr(type(block), name)):
        raise InputError(f'{key}: Pyomo reserves the name "{name}". Give it another name.')
    if not re.fullmatch(r"[^._\[\]\s][^.\[\]]*(?<!\s)", name):
        raise InputError(f'{key}: "{name}" cannot be a name. Use no dots or square brackets, and start with a letter.')


def _child(block: BlockData, name: str) -> Component:
    indexed = re.fullmatch(r"(.+)\[(.+)\]", name) if name.endswith("]") else None
    component = block.component(indexed[1] if indexed else name) if hasattr(block, "component_map") else None
    if component is None or not indexed:
        return component
    if isinstance(component, IndexedParts) and re.fullmatch("0|[1-9][0-9]{0,8}", indexed[2]):
        return component[index] if (index := int(indexed[2])) < len(component) else None
    return next((member for index, member in component.items() if str(index) == indexed[2]), None)


def blocks_in(model: BlockData, active: bool = True) -> list[tuple[str, BlockData]]:
    """The model and each block inside it, or only the active ones, each with the prefix of its members' paths."""
    found, seen = [], set()
    stack = [(f"{path_of(model)}.".lstrip("."), model)] if model.active or not active else []
    while stack:
        prefix, block = stack.pop()
        if id(block) not in seen:
            seen.add(id(block))
            found.append((prefix, block))
            for inner in reversed(inner_blocks(block, active)):
                stack.append((f"{prefix}{local_name(inner)}.", inner))
    return found


def every(model: BlockData, kind: type, active: bool = True) -> list[Component]:
    """Every member of a type, at any depth, once."""
    return within(blocks_under(model, active), kind, active)
