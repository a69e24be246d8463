"""The Pyomo components behind quantities.

Pyomo's constructors are general, and would take a fifth of the time of a large flowsheet. So each declaration builds
one component in the usual way, and the others are copies of it.
"""

import functools
import math
import weakref
from typing import Any

from pyomo.core import Var

from htmodels.core.declarations import Quantity
from htmodels.core.derived import DerivedExpression


def variable_for(declared: Quantity) -> Any:
    """A free Var without a value, on no block yet."""
    return _variable(declared) if declared.entries else _copy(*_pattern(declared, False))


def expression_for(declared: Quantity) -> Any:
    """An Expression that is not defined yet."""
    return _copy(*_pattern(declared, True))


def _variable(declared: Quantity) -> Any:
    bounds = tuple(end if math.isfinite(end) else None for end in (declared.limits.low, declared.limits.high))
    return Var(*([range(declared.entries)] if declared.entries else []), bounds=bounds, doc=declared.description)


@functools.cache
def _pattern(declared: Quantity, is_derived: bool) -> tuple[type, dict[str, Any], list[tuple[Any, Any]]]:
    model = DerivedExpression(doc=declared.description) if is_derived else _variable(declared)
    model.construct()
    names = (name for base in type(model).__mro__ for name in vars(base).get("__slots__", ()) if name[:2] != "__")
    slots = [(getattr(type(model), name).__set__, getattr(model, name)) for name in names if name != "_component"]
    return type(model), dict(vars(model)), slots


def _copy(kind: type, attributes: dict[str, Any], slots: list[tuple[Any, Any]]) -> Any:
    copy: Any = object.__new__(kind)
    copy.__dict__.update(attributes)
    for put, content in slots:
        put(copy, content)
    # A scalar component is its own only member.
    copy._component, copy._data = weakref.ref(copy), {None: copy}
    return copy
