"""The Pyomo components behind parts, quantities and their equations.

Pyomo's constructors are general, and would take a fifth of the time of a large flowsheet. So each declaration builds
one component in the usual way, and the others are copies of it. This rests on Pyomo's private attributes, so
`tests/test_short_cuts.py` holds the outcome against Pyomo's own.
"""

import functools
import math
import weakref
from collections.abc import Callable
from typing import Any

from pyomo.core import Constraint, Var
from pyomo.core.base.block import ScalarBlock

from htmodels.core.declarations import Quantity
from htmodels.core.derived import DerivedExpression


def variable_for(declared: Quantity) -> Any:
    """A free Var without a value, on no block yet."""
    return _variable(declared) if declared.entries else _copy(*_pattern(_variable, declared))


def expression_for(declared: Quantity) -> Any:
    """An Expression that is not defined yet."""
    return _copy(*_pattern(_expression, declared))


def equation(left: Any, right: Any) -> Any:
    """The Constraint that two expressions are equal. At least one must hold a Var."""
    constraint = _copy(*_pattern(_constraint))
    constraint.set_value(left == right)
    return constraint


def begin_block(block: Any) -> None:
    """What `ScalarBlock.__init__` does to a new block."""
    _fill(block, *_pattern(_block)[1:])
    block.__dict__.update(_ctypes={}, _decl={}, _decl_order=[], _constructed=False)


def attach_block(owner: Any, name: str, block: Any) -> None:
    """`add_component` for a new block, which has nothing in it to construct unless its class says so."""
    if type(block).construct is ScalarBlock.construct:
        block._constructed = True
    attach(owner, name, block)


def attach(block: Any, name: str, component: Any) -> None:
    """`add_component`, without its checks where the component is a copy."""
    if (
        not component._constructed
        or component._anonymous_sets
        or name in block.__dict__
        or name in block._Block_reserved_words
    ):
        block.add_component(name, component)
        return
    order = block._decl_order
    component._parent, component._name = weakref.ref(block), name
    block._decl[name] = place = len(order)
    if chain := block._ctypes.get(component._ctype):
        order[chain[1]] = order[chain[1]][0], place
        chain[1:] = place, chain[2] + 1
    else:
        block._ctypes[component._ctype] = [place, place, 1]
    order.append((component, None))
    block.__dict__[name] = component


def _variable(declared: Quantity) -> Any:
    bounds = tuple(end if math.isfinite(end) else None for end in (declared.limits.low, declared.limits.high))
    return Var(*([range(declared.entries)] if declared.entries else []), bounds=bounds, doc=declared.description)


def _expression(declared: Quantity) -> Any:
    return DerivedExpression(doc=declared.description)


def _block() -> Any:
    return ScalarBlock()


def _constraint() -> Any:
    return Constraint()


@functools.cache
def _pattern(make: Callable[..., Any], *arguments: Any) -> tuple[type, dict[str, Any], list[tuple[Any, Any]]]:
    model = make(*arguments)
    model.construct()
    names = (name for base in type(model).__mro__ for name in vars(base).get("__slots__", ()) if name[:2] != "__")
    slots = [(getattr(type(model), name).__set__, getattr(model, name)) for name in names if name != "_component"]
    return type(model), dict(vars(model)), slots


def _copy(kind: type, attributes: dict[str, Any], slots: list[tuple[Any, Any]]) -> Any:
    return _fill(object.__new__(kind), attributes, slots)


def _fill(copy: Any, attributes: dict[str, Any], slots: list[tuple[Any, Any]]) -> Any:
    own = copy.__dict__
    own.update(attributes)
    for put, content in slots:
        put(copy, content)
    # A scalar component is its own only member.
    copy._component, own["_data"] = weakref.ref(copy), {None: copy}
    return copy
