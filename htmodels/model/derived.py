"""The component behind a quantity that follows from others."""

from typing import NoReturn

from pyomo.core.base.expression import ScalarExpression

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate


class DerivedExpression(ScalarExpression):
    """An Expression that reads like a Var, and says what to do when it is treated as one."""

    @property
    def value(self) -> float | None:
        return evaluate(self)

    def set_value(self, expression: Scalar) -> None:
        if expression is not None:
            self.fix()
        super().set_value(None)

    def define(self, expression: Scalar) -> None:
        super().set_value(expression)

    def fix(self, *_: object) -> NoReturn:
        raise InputError(
            f"{path_of(self)} follows from other values and cannot be fixed. "
            "Give it when you build the block, or write a Constraint on it."
        )
