"""A model's constraints and objective as CasADi functions of all its variables and parameters.

Fixed and free variables are alike here, so a model whose values or flags change needs no new translation.
"""

import hashlib
import itertools
import math
import operator
import weakref
from collections import defaultdict
from collections.abc import Hashable
from typing import NamedTuple, TypeAlias

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective, maximize
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ComponentData
from pyomo.core.base.expression import NamedExpressionData
from pyomo.core.expr import EqualityExpression, NumericValue

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.pyomo_internals import blocks_under, within
from htmodels.solver.shapes import Recording, Shape, replay
from htmodels.solver.sums import LongSum, SumMatrix

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class _Group(NamedTuple):
    """The rows of one shape, with their leaves and constants row after row."""

    rows: list[int]
    leaves: list[NumericValue]
    constants: list[float]


class Translation:
    """Each row is an equation (= 0), a limit (<= 0) or the objective (to minimise); each column is a leaf.

    `residuals` gives the rows. `derivatives` gives the Jacobian's entries, at `entry_rows` and `entry_columns`.
    """

    def __init__(self, members: list[ComponentData]) -> None:
        self._members = members
        self._expressions = [member.expr for member in members]
        self._senses = [member.sense for member in members[-1:] if member.ctype is Objective]
        self._named: list[tuple[NamedExpressionData, Scalar]] = []
        self.owners: list[ComponentData] = []
        kinds: list[str] = []
        sums: list[LongSum] = []
        leaves: list[NumericValue] = []
        groups: dict[Shape, _Group] = defaultdict(lambda: _Group([], [], []))
        for member, expression in zip(members, self._expressions, strict=True):
            for kind, left, right in rows_of(member, expression):
                recording = Recording(left, right, member)
                group = groups[recording.shape]
                group.rows.append(len(kinds))
                group.leaves.extend(recording.leaves)
                group.constants.extend(recording.constants)
                kinds.append(kind)
                self.owners.append(member)
                leaves += recording.leaves
                sums += recording.sums
                for named in recording.named:
                    self._named.append((named, named.expr))
        self.equations, self.limits, self.objectives = (
            np.flatnonzero(np.array(kinds, dtype=str) == kind) for kind in ("equation", "limit", "objective")
        )
        distinct = dict(zip(map(id, leaves), leaves, strict=True))
        for each in sums:
            del distinct[id(each)]
            distinct.update(zip(map(id, each.variables), each.variables, strict=True))
        self.leaves = list(distinct.values())
        self.column_of = dict(zip(distinct, itertools.count()))
        self._compile(groups, sums)
        self.solvers: dict[Hashable, casadi.Function | Evaluator] = {}
        """Ipopt instances built on this translation, kept for the next solve."""

    def is_of(self, members: list[ComponentData]) -> bool:
        """Whether these are still the constraints and the objective that were translated."""
        return (
            len(members) == len(self._members)
            and all(map(operator.is_, members, self._members))
            and all(member.expr is old for member, old in zip(members, self._expressions, strict=True))
            and all(members[-1].sense == sense for sense in self._senses)
            and all(named.expr is expression for named, expression in self._named)
        )

    def digest(self) -> str:
        """Equal for translations of the same algebra."""
        algebra = self.residuals.function.serialize() + repr([owner.name for owner in self.owners])
        return hashlib.sha256(algebra.encode()).hexdigest()

    def _compile(self, groups: dict[Shape, _Group], sums: list[LongSum]) -> None:
        # Shapes that occur equally often share one mapped function: each function has a fixed cost to set up.
        batches: dict[int, dict[Shape, _Group]] = defaultdict(dict)
        for shape, group in groups.items():
            batches[len(group.rows)][shape] = group
        point = casadi.MX.sym("point", len(self.leaves))
        matrix = SumMatrix(sums, self.column_of, len(self.leaves)) if sums else None
        extended = matrix.extended(point) if matrix else point
        column_of = self.column_of | {id(each): column for column, each in enumerate(sums, len(self.leaves))}
        pieces = [_batch(extended, batch, count, column_of) for count, batch in batches.items()]
        order, self.entry_rows, self.entry_columns = (
            np.concatenate([np.zeros(0, np.intp), *(piece[place] for piece in pieces)]) for place in (2, 3, 4)
        )
        residuals = casadi.vertcat(casadi.MX(0, 1), *(piece[0] for piece in pieces))[np.argsort(order).tolist(), 0]
        derivatives = casadi.vertcat(casadi.MX(0, 1), *(piece[1] for piece in pieces))
        if matrix:
            derivatives, self.entry_rows, self.entry_columns = matrix.chained(
                derivatives, self.entry_rows, self.entry_columns
            )
        self.residuals = Evaluator(casadi.Function("residuals", [point], [casadi.densify(residuals)]))
        self.derivatives = Evaluator(casadi.Function("derivatives", [point], [casadi.densify(derivatives)]))


def _batch(
    point: casadi.MX, batch: dict[Shape, _Group], count: int, column_of: dict[int, int]
) -> tuple[casadi.MX, casadi.MX, Indices, Indices, Indices]:
    """Residuals and derivatives for shapes of one count, with the rows and columns that they belong at."""
    symbols, constant_symbols, residuals, derivatives = [], [], [], []
    columns, constants, entry_rows = [], [], []
    for shape, group in batch.items():
        own_columns = np.fromiter(map(column_of.__getitem__, map(id, group.leaves)), np.intp).reshape(count, -1)
        own_constants = np.array(group.constants).reshape(count, -1)
        varies = (own_constants != own_constants[0]).any(axis=0)
        leaves = casadi.SX.sym("leaf", own_columns.shape[1])
        fillers = [
            casadi.SX.sym("constant") if differs else casadi.SX(number)
            for number, differs in zip(own_constants[0].tolist(), varies, strict=True)
        ]
        residual = replay(shape, leaves.elements(), fillers)
        symbols.append(leaves)
        constant_symbols += [filler for filler, differs in zip(fillers, varies, strict=True) if differs]
        residuals.append(residual)
        derivatives.append(casadi.gradient(residual, leaves) if leaves.numel() else casadi.SX(0, 1))
        columns.append(own_columns)
        constants.append(own_constants[:, varies])
        entry_rows.append(np.repeat(np.array(group.rows)[:, None], own_columns.shape[1], axis=1))
    inputs = [casadi.vertcat(*symbols), casadi.vertcat(casadi.SX(0, 1), *constant_symbols)]
    entry_columns = np.hstack(columns).ravel()
    arguments = [casadi.reshape(point[entry_columns.tolist(), 0], inputs[0].numel(), count), np.hstack(constants).T]
    residual_rows, entries = (
        casadi.vec(casadi.Function("shapes", inputs, [casadi.densify(casadi.vertcat(*outputs))]).map(count)(*arguments))
        for outputs in (residuals, derivatives)
    )
    rows = np.array([group.rows for group in batch.values()]).T.ravel()
    return residual_rows, entries, rows, np.hstack(entry_rows).ravel(), entry_columns


class Evaluator:
    """Calls a CasADi function on NumPy arrays without the cost of converting them."""

    def __init__(self, function: casadi.Function) -> None:
        self.function = function
        self._point, self._output = np.zeros(function.nnz_in(0)), np.zeros(function.nnz_out(0))
        self._buffer, self._evaluate = function.buffer()
        self._buffer.set_arg(0, self._point.data)
        self._buffer.set_res(0, self._output.data)

    def __call__(self, point: Array) -> Array:
        self._point[:] = point
        self._evaluate()
        return self._output.copy()


# Kept beside the model and not on it, so that the model can still be cloned and pickled.
_TRANSLATIONS: "weakref.WeakKeyDictionary[BlockData, Translation]" = weakref.WeakKeyDictionary()


def translate(model: BlockData) -> Translation:
    """The translation of a model's active constraints and objective; the previous one if they have not changed."""
    blocks = blocks_under(model)
    objectives = within(blocks, Objective)
    if len(objectives) > 1:
        names = ", ".join(objective.name for objective in objectives)
        raise InputError(f"The model has more than one objective: {names}. Deactivate all but one.")
    members = within(blocks, Constraint) + objectives
    if model not in _TRANSLATIONS or not _TRANSLATIONS[model].is_of(members):
        translation = Translation(members)
        _refuse_foreign_variables(translation, model.model(), {id(block) for block in blocks})
        _TRANSLATIONS[model] = translation
    return _TRANSLATIONS[model]


def _refuse_foreign_variables(translation: Translation, model: BlockData, blocks: set[int]) -> None:
    """A deleted block's variables live on in the equations that used them, with their old values."""
    for column, leaf in enumerate(translation.leaves):
        if leaf.is_variable_type() and id(leaf.parent_block()) not in blocks and leaf.model() is not model:
            owner = translation.owners[translation.entry_rows[translation.entry_columns == column][0]]
            raise InputError(
                f"{owner.name} uses {leaf.name}, which is not in this model. If its block was replaced, "
                "build the blocks and constraints that refer to it again."
            )


def rows_of(member: ComponentData, expression: Scalar) -> list[tuple[str, Scalar, Scalar]]:
    """The kind of each row that a constraint or an objective gives, and two sides whose difference is the row."""
    if expression.__class__ is EqualityExpression:
        left, right = expression.args
        return [("equation", left, right)]
    if member.ctype is Objective:
        return [("objective", 0, expression) if member.sense == maximize else ("objective", expression, 0)]
    sides = expression.args
    if member.equality:
        return [("equation", sides[0], sides[1])]
    return [
        ("limit", lower, upper)
        for lower, upper in itertools.pairwise(sides)
        if not any(side is None or (isinstance(side, float) and math.isinf(side)) for side in (lower, upper))
    ]
