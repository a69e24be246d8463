"""A long formula, such as a fitted enthalpy, as one node of a Pyomo expression.

To Pyomo the node is a named expression, whose plain algebra is written out when something first asks for it. Our own
evaluation calls the function on numbers and our translation reads it once, so most are never written out.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from pyomo.core.expr.numvalue import NumericValue

from htmodels.lanes import Lanes
from htmodels.pyomo_internals import Formula

__all__ = ["Formula", "formula", "is_operand"]

Function = TypeVar("Function", bound=Callable[..., Any])


def formula(function: Function) -> Function:
    """For a function of floats or expressions whose answer rests on its arguments alone, all given by position."""

    @functools.wraps(function)
    def applied(*arguments: Any) -> Any:
        for argument in arguments:
            if (
                argument.__class__ is not float
                and isinstance(argument, NumericValue)
                and argument.__class__ is not Lanes
            ):
                return Formula(applied, arguments)
        return function(*arguments)

    return cast(Function, applied)


def is_operand(argument: object) -> bool:
    """Whether an argument of a formula is a number, and not something such as a fit or a name."""
    return isinstance(argument, (NumericValue, float, int))
