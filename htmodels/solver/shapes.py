"""A Pyomo expression as a shape: its operations in order, apart from its variables and constants.

Equations of the same shape, as in a hundred equal exchangers, then need one translation between them.
"""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import casadi
from pyomo.common.numeric_types import native_types
from pyomo.core import Param
from pyomo.core.base.component import ComponentData
from pyomo.core.base.expression import NamedExpressionData
from pyomo.core.expr import ExpressionBase, NumericValue, numeric_expr, relational_expr
from pyomo.core.kernel.expression import IIdentityExpression

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.formulas import Formula, is_operand
from htmodels.solver.sums import LongSum

Shape: TypeAlias = tuple[tuple[Any, ...], ...]
"""Steps of the form (operation, the earlier steps that it takes). The last step is the whole."""

_LEAF, _CONSTANT = ("leaf",), ("constant",)
_BINARY = {"product", "division"}
_PLAIN = {"sum": "sum", "linear": "sum", "negation": "negation"}
_NODES = {
    Formula: "formula",
    NamedExpressionData: "named",
    IIdentityExpression: "named",
    numeric_expr.LinearExpression: "linear",
    numeric_expr.SumExpression: "sum",
    numeric_expr.ProductExpression: "product",
    numeric_expr.DivisionExpression: "division",
    numeric_expr.NegationExpression: "negation",
    numeric_expr.PowExpression: "power",
    numeric_expr.Expr_ifExpression: "if",
    numeric_expr.MaxExpression: "max",
    numeric_expr.MinExpression: "min",
    numeric_expr.UnaryFunctionExpression: "function",
    relational_expr.EqualityExpression: "equal",
    relational_expr.InequalityExpression: "inequality",
}
_FUNCTIONS = ["exp", "log", "log10", "sqrt", "ceil", "floor", "sin", "cos", "tan", "sinh", "cosh", "tanh"]
_FUNCTIONS += ["asin", "acos", "atan", "asinh", "acosh", "atanh"]
# CasADi's operators try each of its types in turn, and take seven times as long as these.
_add, _subtract, _multiply, _divide, _power = (
    functools.partial(casadi.SX.binary, code)
    for code in (casadi.OP_ADD, casadi.OP_SUB, casadi.OP_MUL, casadi.OP_DIV, casadi.OP_POW)
)
_OPERATIONS: dict[str, Callable[..., casadi.SX]] = {
    "sum": lambda *terms: functools.reduce(_add, terms) if terms else casadi.SX(0),
    "difference": _subtract,
    "product": _multiply,
    "division": _divide,
    "negation": operator.neg,
    "power": _power,
    "if": casadi.if_else,
    "max": lambda *terms: functools.reduce(casadi.fmax, terms),
    "min": lambda *terms: functools.reduce(casadi.fmin, terms),
    "equal": casadi.eq,
    "less": casadi.lt,
    "less_or_equal": casadi.le,
    "abs": functools.partial(casadi.SX.unary, casadi.OP_FABS),
    **{name: getattr(casadi, name) for name in _FUNCTIONS},
}


class Recording:
    """The shape of `left - right`, with the leaves (variables and parameters) and constants that fill it."""

    def __init__(self, left: Scalar, right: Scalar, owner: ComponentData) -> None:
        self.leaves: list[NumericValue | LongSum] = []
        self.constants: list[float] = []
        self.sums: list[LongSum] = []
        self.named: list[NamedExpressionData] = []
        self._owner = owner
        self._steps: list[tuple[Any, ...]] = []
        self._seen: dict[int, int] = {}
        last = ("difference", self._visit(left), self._visit(right))
        self.shape: Shape = (*self._steps, last)

    def _visit(self, node: Scalar) -> int:
        operation, steps = _operation(node.__class__), self._steps
        if operation == "constant":
            self.constants.append(float(node))
            steps.append(_CONSTANT)
            return len(steps) - 1
        if (key := id(node)) in self._seen:
            return self._seen[key]
        step: tuple[Any, ...]
        if operation == "leaf":
            self.leaves.append(node)
            step = _LEAF
        elif operation in _BINARY:
            left, right = node.args
            step = (operation, self._visit(left), self._visit(right))
        elif operation == "linear" and (long_sum := LongSum.of(node)):
            self.sums.append(long_sum)
            self.leaves.append(long_sum)
            step = _LEAF
        elif operation in _PLAIN:
            step = (_PLAIN[operation], *map(self._visit, node.args))
        elif operation == "formula" and node.function:
            others = tuple([None if is_operand(each) else each for each in node.arguments])
            step = ((node.function, others), *map(self._visit, filter(is_operand, node.arguments)))
        elif operation in ("named", "formula"):
            self.named.append(node)
            self._seen[key] = self._visit(node.expr)
            return self._seen[key]
        else:
            step = self._special(node, operation)
        self._seen[key] = place = len(steps)
        steps.append(step)
        return place

    def _special(self, node: Scalar, operation: str | None) -> tuple[Any, ...]:
        if node is None:
            raise InputError(f"{self._owner.name} uses a quantity that is not defined for this block or fluid.")
        if operation == "power" and node.args[1].__class__ in native_types:
            # The exponent is part of the shape, so that x**2 has its simple derivative, also at zero.
            return "fixed_power", self._visit(node.args[0]), float(node.args[1])
        if operation == "function":
            operation = node.getname()
        elif operation == "inequality":
            operation = "less" if node.strict else "less_or_equal"
        if operation not in _OPERATIONS:
            raise InputError(f"{self._owner.name} uses {node.getname()}, which is not plain algebra. Rewrite it.")
        return operation, *map(self._visit, node.args)


def replay(shape: Shape, leaves: Sequence[casadi.SX], constants: Sequence[casadi.SX]) -> casadi.SX:
    """The CasADi expression of a shape, filled with these symbols and numbers."""
    supplies = {"leaf": iter(leaves), "constant": iter(constants)}
    results: list[casadi.SX] = []
    for operation, *operands in shape:
        if operation in supplies:
            results.append(next(supplies[operation]))
        elif isinstance(operation, tuple):
            results.append(_applied(*operation)(*[results[operand] for operand in operands]))
        elif operation == "fixed_power":
            results.append(_power(results[operands[0]], casadi.SX(operands[1])))
        else:
            results.append(_OPERATIONS[operation](*[results[operand] for operand in operands]))
    return results[-1]


@functools.lru_cache(maxsize=512)
def _applied(function: Any, others: tuple[object, ...]) -> casadi.Function:
    """A formula as a CasADi function of its operands, which stand where `others` has None."""
    operands = {at: Param(mutable=True, initialize=1.0) for at, other in enumerate(others) if other is None}
    for operand in operands.values():
        operand.construct()
    recording = Recording(function.__wrapped__(*(operands.get(at, other) for at, other in enumerate(others))), 0, None)
    symbols = {id(operand): casadi.SX.sym("operand") for operand in operands.values()}
    algebra = replay(
        recording.shape, [symbols[id(leaf)] for leaf in recording.leaves], [*map(casadi.SX, recording.constants)]
    )
    return casadi.Function("formula", [*symbols.values()], [algebra])


@functools.cache
def _operation(node_type: type) -> str | None:
    if node_type in native_types:
        return None if node_type is type(None) else "constant"
    found = next((name for base, name in _NODES.items() if issubclass(node_type, base)), None)
    return found or (None if issubclass(node_type, ExpressionBase) else "leaf")
