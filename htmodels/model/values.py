"""Reading and setting the values of a model that may not be solved yet."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

from pyomo.common.gc_manager import PauseGC
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.lanes import Lanes
from htmodels.pyomo_internals import as_number, walk_value

Known: TypeAlias = Callable[[VarData], float | None]
"""Gives a variable's value if it is certain, although the model as a whole is not solved."""


@contextmanager
def uncollected() -> Iterator[None]:
    """Pause the garbage collector, which would go through a large model's million terms again and again."""
    with PauseGC():
        yield


def given(variable: VarData) -> float | None:
    """The value of a variable if it is fixed."""
    return variable.value if variable.is_variable_type() and variable.fixed else None


def solved(variable: VarData) -> float | None:
    """The value of a variable in an answer, where all are known."""
    number: float | None = variable.value
    return number


def start(variable: VarData, number: float | None) -> None:
    """Give a variable a starting value, unless it has one."""
    if number is not None and variable.is_variable_type() and variable.value is None:
        variable.set_value(number, skip_validation=True)


def evaluate(expression: Scalar, known: Known | None = None, seen: dict[int, Scalar] | None = None) -> float | None:
    """The value of an expression at the model's values, or else at the known ones. None if it has no finite one.

    Calls may share `seen`, for subexpressions that they have in common, while no value or expression changes.
    """
    try:
        number = as_number(walk_value(expression, {} if seen is None else seen, known))
    except (ArithmeticError, ValueError, TypeError):
        return None
    return number if number.__class__ is Lanes or math.isfinite(number) else None


def value(expression: Scalar) -> float:
    """The value of an expression that is sure to have one."""
    return as_number(walk_value(expression, {}, None))
