"""Reading and setting the values of a model that may not be solved yet."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.core.expr import UnaryFunctionExpression

from htmodels.algebra import Scalar
from htmodels.lanes import Lanes

Known: TypeAlias = Callable[[Any], float | None]
"""Gives a variable's value if it is certain, although the model as a whole is not solved."""


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would go through a large model's million terms again and again."""
    with PauseGC():
        yield


def given(variable: Any) -> float | None:
    """The value of a variable if it is fixed."""
    return variable.value if variable.is_variable_type() and variable.fixed else None


def start(variable: Any, number: float | None) -> None:
    """Give a variable a starting value, unless it has one."""
    if variable.is_variable_type() and variable.value is None and number is not None:
        variable.set_value(number, skip_validation=True)


def evaluate(expression: Scalar, known: Known | None = None) -> float | None:
    """The value of an expression at the model's values, or else at the known ones. None if it has no finite one."""
    try:
        number = _number(_value(expression, {}, known))
    except (ArithmeticError, ValueError, TypeError):
        return None
    return number if number.__class__ is Lanes or math.isfinite(number) else None


def value(expression: Scalar) -> float:
    """The value of an expression that is sure to have one."""
    return _number(_value(expression, {}, None))


def _number(found: Any) -> float:
    return found if found.__class__ is Lanes else float(found)


def _value(node: Any, seen: dict[int, Any], known: Known | None) -> Any:
    """Like Pyomo's `value`, which computes a shared subexpression anew at each use and so is slow on a fitted fluid."""
    if node.__class__ in native_types:
        return node
    if (found := seen.get(id(node))) is not None:
        return found
    if not node.is_expression_type():
        return _number(known(node) if known else node(exception=False))
    arguments = [each if each.__class__ is float else _value(each, seen, known) for each in node.args]
    if isinstance(node, UnaryFunctionExpression) and arguments[0].__class__ is Lanes:
        found = seen[id(node)] = arguments[0].mapped(node.getname())
    else:
        found = seen[id(node)] = node._apply_operation(arguments)
    return found
