"""Long linear sums, such as the rows of an enclosure, as one matrix.

In a shape, such a sum stands as a single leaf. Its value comes from the matrix, and its derivatives by the chain rule.
"""

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.common.numeric_types import native_numeric_types
from pyomo.core.expr.numeric_expr import LinearExpression

from htmodels.algebra import Scalar

_SHORTEST = 8


class LongSum:
    """A constant plus numbers times variables."""

    def __init__(self, node: LinearExpression) -> None:
        self.constant, self.weights, self.variables = node.constant, node.linear_coefs, node.linear_vars

    @classmethod
    def of(cls, node: Scalar) -> "LongSum | None":
        if node.__class__ is not LinearExpression or node.nargs() < _SHORTEST:
            return None
        found = cls(node)
        return found if {type(found.constant), *map(type, found.weights)} <= native_numeric_types else None


class SumMatrix:
    """The long sums of a model. They follow its `count` true leaves, as further columns."""

    def __init__(self, sums: list[LongSum], column_of: dict[int, int], count: int) -> None:
        self._count = count
        self._constants = [float(each.constant) for each in sums]
        self._starts = np.cumsum([0, *(len(each.weights) for each in sums)])
        self._weights = np.concatenate([each.weights for each in sums], dtype=float)
        self._columns = np.concatenate([[column_of[id(variable)] for variable in each.variables] for each in sums])

    def extended(self, point: casadi.MX) -> casadi.MX:
        """The leaves, followed by the sums."""
        rows = np.repeat(np.arange(len(self._constants)), np.diff(self._starts))
        matrix = _sparse(rows, self._columns, self._weights, (len(self._constants), self._count))
        return casadi.vertcat(point, casadi.mtimes(matrix, point) + casadi.DM(self._constants))

    def chained(
        self, derivatives: casadi.MX, rows: NDArray[np.intp], columns: NDArray[np.intp]
    ) -> tuple[casadi.MX, NDArray[np.intp], NDArray[np.intp]]:
        """Apply the chain rule: replace each derivative by a sum with the derivatives by its variables."""
        own, summed = np.flatnonzero(columns < self._count), np.flatnonzero(columns >= self._count)
        starts = self._starts[columns[summed] - self._count]
        lengths = self._starts[columns[summed] - self._count + 1] - starts
        terms = np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())
        sources = np.concatenate([own, np.repeat(summed, lengths)])
        places = rows[sources] * self._count + np.concatenate([columns[own], self._columns[terms]])
        places, entries = _distinct(places)
        weights = np.concatenate([np.ones(len(own)), self._weights[terms]])
        chain = _sparse(entries, sources, weights, (len(places), len(rows)))
        return casadi.mtimes(chain, derivatives), places // self._count, places % self._count


def _distinct(numbers: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The distinct numbers in order, and the place of each number among them."""
    # Asked for first occurrences, NumPy sorts stably, which is much faster on long rising runs such as these.
    distinct, _, places = np.unique(numbers, return_index=True, return_inverse=True)
    return distinct, places


def _sparse(
    rows: NDArray[np.intp], columns: NDArray[np.intp], entries: NDArray[np.float64], shape: tuple[int, int]
) -> casadi.DM:
    """A CasADi matrix, in which entries at the same place add up."""
    places, order = _distinct(columns * shape[0] + rows)
    starts = np.searchsorted(places // shape[0], np.arange(shape[1] + 1))
    return casadi.DM(
        casadi.Sparsity(*shape, starts.tolist(), (places % shape[0]).tolist()), np.bincount(order, entries).tolist()
    )
