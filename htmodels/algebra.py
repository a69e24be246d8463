"""Functions that take floats and Pyomo expressions alike, and stay plain algebra for any solver."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from numpy.typing import NDArray
from pyomo.core import expr
from pyomo.core.expr import Expr_if, LinearExpression

from htmodels.lanes import over_lanes

__all__ = [
    "Scalar",
    "acos",
    "asinh",
    "atanh",
    "choose",
    "clamp",
    "exp",
    "log",
    "log10",
    "look_up",
    "magnitude",
    "maximum",
    "minimum",
    "polynomial",
    "sin",
    "smooth_maximum",
    "smooth_step",
    "spaced",
    "sqrt",
    "staircase",
    "tanh",
    "weighted_sum",
    "x_coth_x",
]

Scalar: TypeAlias = Any
"""A float or a Pyomo expression."""

exp, log, log10, sqrt = map(over_lanes, (expr.exp, expr.log, expr.log10, expr.sqrt))
sin, acos, tanh, asinh, atanh = map(over_lanes, (expr.sin, expr.acos, expr.tanh, expr.asinh, expr.atanh))


def choose(condition: Scalar, if_true: Scalar, if_false: Scalar) -> Scalar:
    """One of two values. Meant for conditions that stay as they are during a solve."""
    if isinstance(condition, bool):
        return if_true if condition else if_false
    return Expr_if(condition, if_true, if_false)


def look_up(key: Scalar, rows: Mapping[int, Scalar]) -> Scalar:
    """The row of a table that a fixed whole number picks, or else the last row.

    Written into the equation, the table lets a user change the key and solve the same model again.
    """
    *others, (_, picked) = rows.items()
    for number, row in others:
        picked = choose(key == number, row, picked)
    return picked


def clamp(value: Scalar, low: Scalar, high: Scalar) -> Scalar:
    """`value`, held between two limits. Exact, so it has corners."""
    return (abs(value - low) - abs(value - high) + (low + high)) / 2


def maximum(first: Scalar, second: Scalar) -> Scalar:
    """The larger of two values. Exact, so it has a corner."""
    return (first + second + abs(first - second)) / 2


def minimum(*values: Scalar) -> Scalar:
    """The smallest of some values. Taken in halves, since each step holds its two arguments twice."""
    if len(values) == 1:
        return values[0]
    first, second = minimum(*values[: len(values) // 2]), minimum(*values[len(values) // 2 :])
    return (first + second - abs(first - second)) / 2


def smooth_maximum(first: Scalar, second: Scalar, width: float) -> Scalar:
    """The larger of two values, with the corner rounded: `width / 2` too high where they are equal."""
    return (first + second + sqrt((first - second) ** 2 + width**2)) / 2


def smooth_step(value: Scalar, edge: float, width: float) -> Scalar:
    """0 where a positive value is below the edge and 1 above, changing over about this share of the edge."""
    return (1 + tanh(log(value / edge) / width)) / 2


def magnitude(value: Scalar, slight: float) -> Scalar:
    """The size of a value, smooth through zero, where it is `slight`."""
    return sqrt(value**2 + slight**2)


def spaced(first: Scalar, last: Scalar, count: int) -> list[Scalar]:
    """Even steps, with both ends."""
    return [first + (last - first) * (step / (count - 1)) for step in range(count)]


def staircase(value: Scalar, rows: Sequence[tuple[float, Scalar]], width: float) -> Scalar:
    """The level of the first row (up to, level) that reaches the value, with each step rounded."""
    rises = (smooth_step(value, edge, width) * (upper - lower) for (edge, lower), (_, upper) in pairwise(rows))
    return rows[0][1] + sum(rises)


def polynomial(coefficients: Sequence[Scalar], variable: Scalar) -> Scalar:
    """A polynomial from its coefficients, the constant first.

    >>> polynomial([1, 2, 3], 10)
    321
    """
    total = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        total = total * variable + coefficient
    return total


def weighted_sum(weights: NDArray[Any], variables: Sequence[Scalar]) -> Scalar:
    """Weights times Pyomo variables. Numbers make one flat sum, which is quick to build however long it is."""
    if weights.dtype == object:
        return sum(weight * variable for weight, variable in zip(weights, variables, strict=True))
    used = weights.nonzero()[0]
    return (
        LinearExpression(linear_coefs=weights[used].tolist(), linear_vars=[variables[at] for at in used.tolist()])
        if len(used)
        else 0
    )


def x_coth_x(square: Scalar) -> Scalar:
    """x coth x from the square of x, smooth through zero, where it is 1."""
    root = sqrt(square + 1e-14)
    return root / tanh(root)
