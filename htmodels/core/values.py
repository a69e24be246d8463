"""Reading and setting the values of a model that may not be solved yet."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.core.base.var import ScalarVar
from pyomo.core.expr import NumericValue, UnaryFunctionExpression

from htmodels.algebra import Scalar
from htmodels.formulas import Formula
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
    if number is not None and variable.is_variable_type() and variable.value is None:
        variable.set_value(number, skip_validation=True)


def evaluate(expression: Scalar, known: Known | None = None, seen: dict[int, Any] | None = None) -> float | None:
    """The value of an expression at the model's values, or else at the known ones. None if it has no finite one.

    Calls may share `seen`, for subexpressions that they have in common, while no value or expression changes.
    """
    try:
        number = _number(_value(expression, {} if seen is None else seen, known))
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
    kind = node.__class__
    if kind is ScalarVar:
        number = known(node) if known else node.value
        return number if number.__class__ is float else _number(number)
    if kind in native_types:
        return node
    if (found := seen.get(id(node))) is not None:
        return found
    # Plain loops: before Python 3.12 a comprehension costs a call, and makes every call here build a closure.
    arguments: list[Any] = []
    if kind is Formula and node.function:
        for each in node.arguments:
            arguments.append(_value(each, seen, known) if isinstance(each, NumericValue) else each)
        found = node.function.__wrapped__(*arguments)
    elif node.is_expression_type():
        for each in node.args:
            arguments.append(each if each.__class__ is float else _value(each, seen, known))
        is_mapped = arguments and arguments[0].__class__ is Lanes and isinstance(node, UnaryFunctionExpression)
        found = arguments[0].mapped(node.getname()) if is_mapped else node._apply_operation(arguments)
    else:
        return _number(known(node) if known else node(exception=False))
    seen[id(node)] = found
    return found
