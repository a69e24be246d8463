"""A model's constraints and objective as CasADi functions of all its variables and parameters.

Fixed and free variables are alike here, so a model whose values or flags change needs no new translation.
"""

import hashlib
import itertools
import math
import weakref
from collections.abc import Iterator
from typing import Any, TypeAlias

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, Objective, maximize

from htmodels.errors import InputError
from htmodels.model.paths import blocks_in
from htmodels.pyomo_internals import within
from htmodels.solver.shapes import Recording, Shape, replay
from htmodels.solver.sums import LongSum, SumMatrix

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]


class Translation:
    """Each row is an equation (= 0), a limit (<= 0) or the objective (to minimise); each column is a leaf.

    `residuals` gives the rows. `derivatives` gives the Jacobian's entries, at `entry_rows` and `entry_columns`.
    """

    def __init__(self, members: list[Any]) -> None:
        self._members = [(member, member.expr, getattr(member, "sense", None)) for member in members]
        rows = [(member, *row) for member in members for row in _rows(member)]
        self.owners = [row[0] for row in rows]
        kinds = np.array([row[1] for row in rows], dtype=str)
        self.equations, self.limits, self.objectives = (
            np.flatnonzero(kinds == kind) for kind in ("equation", "limit", "objective")
        )
        recordings = [Recording(left, right, owner) for owner, _, left, right in rows]
        self._named = [(named, named.expr) for recording in recordings for named in recording.named]
        sums = [each for recording in recordings for each in recording.sums]
        leaves = {id(leaf): leaf for recording in recordings for leaf in recording.leaves}
        for each in sums:
            del leaves[id(each)]
            leaves.update(zip(map(id, each.variables), each.variables, strict=True))
        self.leaves = list(leaves.values())
        self.column_of = {id(leaf): column for column, leaf in enumerate(self.leaves)}
        self._compile(recordings, sums)
        self.solvers: dict[Any, Any] = {}
        """Ipopt instances built on this translation, kept for the next solve."""

    def is_of(self, members: list[Any]) -> bool:
        """Whether these are still the constraints and the objective that were translated."""
        return (
            len(members) == len(self._members)
            and all(
                new is old and new.expr is expression and getattr(new, "sense", None) == sense
                for new, (old, expression, sense) in zip(members, self._members, strict=True)
            )
            and all(named.expr is expression for named, expression in self._named)
        )

    def digest(self) -> str:
        """Equal for translations of the same algebra."""
        algebra = self.residuals.function.serialize() + repr([owner.name for owner in self.owners])
        return hashlib.sha256(algebra.encode()).hexdigest()

    def _compile(self, recordings: list[Recording], sums: list[LongSum]) -> None:
        rows_of: dict[Shape, list[int]] = {}
        for row, recording in enumerate(recordings):
            rows_of.setdefault(recording.shape, []).append(row)
        # Shapes that occur equally often share one mapped function: each function has a fixed cost to set up.
        batches: dict[int, list[list[int]]] = {}
        for rows in rows_of.values():
            batches.setdefault(len(rows), []).append(rows)
        point = casadi.MX.sym("point", len(self.leaves))
        matrix = SumMatrix(sums, self.column_of, len(self.leaves)) if sums else None
        extended = matrix.extended(point) if matrix else point
        column_of = self.column_of | {id(each): column for column, each in enumerate(sums, len(self.leaves))}
        pieces = [_batch(extended, batch, recordings, column_of) for batch in batches.values()]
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
    point: Any, batch: list[list[int]], recordings: list[Recording], column_of: dict[int, int]
) -> tuple[Any, ...]:
    """Residuals and derivatives for shapes of one count, with the rows and columns that they belong at."""
    count = len(batch[0])
    symbols, constant_symbols, residuals, derivatives = [], [], [], []
    columns, constants, entry_rows = [], [], []
    for rows in batch:
        own_columns = np.array([[column_of[id(leaf)] for leaf in recordings[row].leaves] for row in rows], np.intp)
        own_constants = np.array([recordings[row].constants for row in rows])
        varies = (own_constants != own_constants[0]).any(axis=0)
        leaves = casadi.SX.sym("leaf", own_columns.shape[1])
        fillers = [
            casadi.SX.sym("constant") if differs else casadi.SX(number)
            for number, differs in zip(own_constants[0].tolist(), varies, strict=True)
        ]
        residual = replay(recordings[rows[0]].shape, leaves.elements(), fillers)
        symbols.append(leaves)
        constant_symbols += [filler for filler, differs in zip(fillers, varies, strict=True) if differs]
        residuals.append(residual)
        derivatives.append(casadi.gradient(residual, leaves) if leaves.numel() else casadi.SX(0, 1))
        columns.append(own_columns)
        constants.append(own_constants[:, varies])
        entry_rows.append(np.repeat(np.array(rows)[:, None], own_columns.shape[1], axis=1))
    inputs = [casadi.vertcat(*symbols), casadi.vertcat(casadi.SX(0, 1), *constant_symbols)]
    entry_columns = np.hstack(columns).ravel()
    arguments = [casadi.reshape(point[entry_columns.tolist(), 0], inputs[0].numel(), count), np.hstack(constants).T]
    mapped = (
        casadi.vec(casadi.Function("shapes", inputs, [casadi.densify(casadi.vertcat(*outputs))]).map(count)(*arguments))
        for outputs in (residuals, derivatives)
    )
    return *mapped, np.array(batch).T.ravel(), np.hstack(entry_rows).ravel(), entry_columns


class Evaluator:
    """Calls a CasADi function on NumPy arrays without the cost of converting them."""

    def __init__(self, function: Any) -> None:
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
_TRANSLATIONS: "weakref.WeakKeyDictionary[Any, Translation]" = weakref.WeakKeyDictionary()


def translate(model: Any) -> Translation:
    """The translation of a model's active constraints and objective; the previous one if they have not changed."""
    blocks = [block for _, block in blocks_in(model)]
    objectives = within(blocks, Objective)
    if len(objectives) > 1:
        names = ", ".join(objective.name for objective in objectives)
        raise InputError(f"The model has more than one objective: {names}. Deactivate all but one.")
    members = within(blocks, Constraint) + objectives
    if model not in _TRANSLATIONS or not _TRANSLATIONS[model].is_of(members):
        translation = Translation(members)
        _refuse_strays(translation, model.model(), {id(block) for block in blocks})
        _TRANSLATIONS[model] = translation
    return _TRANSLATIONS[model]


def _refuse_strays(translation: Translation, model: Any, blocks: set[int]) -> None:
    """A deleted block's variables live on in the equations that used them, with their old values."""
    for column, leaf in enumerate(translation.leaves):
        if leaf.is_variable_type() and id(leaf.parent_block()) not in blocks and leaf.model() is not model:
            owner = translation.owners[translation.entry_rows[translation.entry_columns == column][0]]
            raise InputError(
                f"{owner.name} uses {leaf.name}, which is not in this model. If its block was replaced, "
                "build the blocks and constraints that refer to it again."
            )


def _rows(member: Any) -> Iterator[tuple[str, Any, Any]]:
    """The kind of each row that a constraint or an objective gives, and two sides whose difference is the row."""
    if member.ctype is Objective:
        yield ("objective", 0, member.expr) if member.sense == maximize else ("objective", member.expr, 0)
        return
    sides = member.expr.args
    if member.equality:
        yield "equation", sides[0], sides[1]
        return
    for lower, upper in itertools.pairwise(sides):
        if not any(side is None or (isinstance(side, float) and math.isinf(side)) for side in (lower, upper)):
            yield "limit", lower, upper
