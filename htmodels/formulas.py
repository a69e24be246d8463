"""A long formula, such as a fitted enthalpy, as one node of a Pyomo expression.

To Pyomo the node is a named expression, whose plain algebra is written out when something first asks for it. Our own
evaluation calls the function on numbers and our translation reads it once, so most are never written out.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

from pyomo.core.base.expression import NamedExpressionData
from pyomo.core.expr.numvalue import NumericValue

from htmodels.lanes import Lanes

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
    return isinstance(argument, float | int | NumericValue)


class Formula(NamedExpressionData):
    """`function` is None once the algebra has been replaced by other algebra."""

    __slots__ = ("_written", "arguments", "function")

    def __init__(self, function: Any, arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments, self._written = function, arguments, None

    @property
    def _arg(self) -> Any:
        if self._written is None:
            self._written = self.function.__wrapped__(*self.arguments)
        return self._written

    @property
    def args(self) -> tuple[Any]:
        return (self._arg,)

    # Pyomo's name for it before 6.10.
    _args_ = args

    def nargs(self) -> int:
        return 1

    def set_value(self, expression: Any) -> None:
        if expression is not self._arg:
            self.function, self.arguments, self._written = None, (), expression

    def create_node_with_local_data(self, values: Any, classtype: Any = None) -> Any:
        return values[0]

    def __str__(self) -> str:
        return str(self._arg)

    def getname(self, *_: object, **__: object) -> str:
        return f"{getattr(self.function, '__name__', 'formula')}_{id(self)}"
