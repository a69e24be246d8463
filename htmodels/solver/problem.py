"""A model as numbers: which leaves are unknown, their bounds and scales, and parts of its system of equations."""

from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import casadi
import numpy as np
from numpy.typing import NDArray
from pyomo.core import Constraint, value
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.errors import InputError
from htmodels.model.declarations import Quantity, quantity_of
from htmodels.model.paths import path_of
from htmodels.plant.assembly import Assembly
from htmodels.pyomo_internals import real_bounds
from htmodels.solver.translation import Array, Indices, translate

_LARGE_STAGE = 500


class Decomposition(NamedTuple):
    """The Dulmage-Mendelsohn parts of a system, each as (rows, columns)."""

    overdetermined: tuple[Indices, Indices]
    underdetermined: tuple[Indices, Indices]
    stages: list[tuple[Indices, Indices]]
    """Blocks in an order in which each needs only the unknowns of itself and those before it."""


class Problem:
    """The translation of a model, together with its present flags and bounds."""

    def __init__(self, model: BlockData, assembly: Assembly) -> None:
        self.model, self.assembly = model, assembly
        self.translation = translate(model)
        self.leaves = self.translation.leaves
        self.absent: list[VarData] = []
        """The units' variables that no equation contains."""
        self.quantities: list[Quantity | None] = [None] * len(self.leaves)
        for declared, variable in chain.from_iterable(part.variables() for part in assembly.parts):
            if (column := self.translation.column_of.get(id(variable))) is None:
                self.absent.append(variable)
            else:
                self.quantities[column] = declared
        self._are_variables = [True] * len(self.leaves)
        for column in [column for column, quantity in enumerate(self.quantities) if quantity is None]:
            self._are_variables[column] = is_variable = self.leaves[column].is_variable_type()
            self.quantities[column] = quantity_of(self.leaves[column]) if is_variable else None
        free = np.array(
            [may and not leaf.fixed for may, leaf in zip(self._are_variables, self.leaves, strict=True)], bool
        )
        self.lower, self.upper = np.full(len(free), -np.inf), np.full(len(free), np.inf)
        bounds = [real_bounds(self.leaves[column]) for column in np.flatnonzero(free).tolist()]
        if None in bounds:
            path = path_of(self.leaves[np.flatnonzero(free)[bounds.index(None)]])
            raise InputError(f"{path} is an integer variable, which Ipopt cannot solve for. Fix it.")
        # A missing bound becomes NaN, which fmax and fmin ignore.
        low, high = np.array(bounds, float).reshape(-1, 2).T
        self.lower[free], self.upper[free] = np.fmax(low, -np.inf), np.fmin(high, np.inf)
        own_scale = np.clip(self.upper - self.lower, 1e-12, 1.0)
        self._small = np.array([declared.kind.small if declared else np.nan for declared in self.quantities])
        self._small = np.where(np.isnan(self._small), own_scale, self._small)
        self._known = ~free
        rows = np.zeros(len(self.translation.owners), bool)
        rows[self.translation.equations] = True
        self.dispensed = self._dispense(rows, free)
        self.system = System(self, np.flatnonzero(rows), np.flatnonzero(free))
        self.overruled = self._overrule([each for part in assembly.parts for each in part.fallbacks()])

    def read(self) -> Array:
        """The model's present values, with NaN where it has none."""
        numbers = [
            leaf.value if is_variable else value(leaf, exception=False)
            for is_variable, leaf in zip(self._are_variables, self.leaves, strict=True)
        ]
        point = np.array(numbers, dtype=float)
        for column in np.flatnonzero(np.isnan(point) & self._known):
            raise InputError(f"{path_of(self.leaves[column])} is fixed but has no value. Give it one, or unfix it.")
        return point

    def write(self, point: Array) -> None:
        """Store the unknowns in the model."""
        for column, number in zip(self.system.columns.tolist(), point[self.system.columns].tolist(), strict=True):
            self.leaves[column].set_value(number, skip_validation=True)
        for variable in self.dispensed:
            variable.set_value(None)

    def column_scales(self, point: Array) -> Array:
        """The size of each leaf, against which its error is judged."""
        return np.asarray(np.fmax(np.abs(point), self._small))

    def row_scales(self, point: Array, derivatives: Array) -> Array:
        """The size of each row's terms, against which its residual is judged."""
        translation = self.translation
        sizes = np.where(self._known, np.abs(point), self.column_scales(point))
        with np.errstate(invalid="ignore", over="ignore"):
            terms = np.abs(derivatives) * sizes[translation.entry_columns]
        totals = np.bincount(translation.entry_rows, np.where(np.isfinite(terms), terms, 0), len(translation.owners))
        return np.where(totals > 0, totals, 1.0)

    def relative_residuals(self, point: Array) -> Array:
        """Every row as a share of the size of its terms."""
        return self.translation.residuals(point) / self.row_scales(point, self.translation.derivatives(point))

    def columns_in(self, rows: Indices) -> Indices:
        """Every leaf, fixed or free, that these rows contain."""
        # Not np.unique, whose first call imports numpy.ma, a fiftieth of a short run.
        is_chosen = np.zeros(len(self.translation.owners), bool)
        is_chosen[rows] = True
        return np.flatnonzero(np.bincount(self.translation.entry_columns[is_chosen[self.translation.entry_rows]]))

    def columns_of(self, variables: Iterable[VarData]) -> list[int]:
        return [self.translation.column_of[id(leaf)] for leaf in variables if id(leaf) in self.translation.column_of]

    @cached_property
    def row_of(self) -> dict[int, int]:
        """The row for the id of each constraint."""
        return {id(owner): row for row, owner in enumerate(self.translation.owners)}

    def _overrule(self, fallbacks: list[Constraint]) -> list[Constraint]:
        """Take out the equations that hold only for want of others, where there are others."""
        rows = [self.row_of[id(each)] for each in fallbacks if id(each) in self.row_of]
        surplus = np.intersect1d(rows, self.system.decomposition.overdetermined[0]).tolist() if rows else []
        if not surplus or (without := self.system.changed(drop=surplus)).freedom > self.system.freedom:
            return []
        self.system = without
        return [self.translation.owners[row] for row in surplus]

    def _dispense(self, rows: NDArray[np.bool_], free: NDArray[np.bool_]) -> list[VarData]:
        """Take out what units can do without, such as U and area where only their product matters."""
        dispensed = []
        uses = np.bincount(self.translation.entry_columns, minlength=len(free))
        order = np.argsort(self.translation.entry_rows, kind="stable")
        by_row = self.translation.entry_columns[order]
        starts = np.searchsorted(self.translation.entry_rows[order], np.arange(len(rows) + 1))
        for unit in self.assembly.units:
            for variables, constraints in unit.dispensable():
                if any(variable.fixed for variable in variables):
                    continue
                columns = self.columns_of(variables)
                own_rows = [self.row_of[id(constraint)] for constraint in constraints if id(constraint) in self.row_of]
                inside = sum(column in columns for row in own_rows for column in by_row[starts[row] : starts[row + 1]])
                if inside == uses[columns].sum():
                    rows[own_rows], free[columns] = False, False
                    dispensed += variables
        return dispensed


class System:
    """Some of a problem's rows, to be solved for some of its columns."""

    def __init__(self, problem: Problem, rows: Indices, columns: Indices) -> None:
        self.problem, self.rows, self.columns = problem, rows, columns
        translation = problem.translation
        local_row, local_column = np.full(len(translation.owners), -1), np.full(len(translation.leaves), -1)
        local_row[rows], local_column[columns] = np.arange(len(rows)), np.arange(len(columns))
        entry_rows, entry_columns = local_row[translation.entry_rows], local_column[translation.entry_columns]
        inside = np.flatnonzero((entry_rows >= 0) & (entry_columns >= 0))
        # CasADi stores a sparse matrix column by column.
        self.entries = inside[np.lexsort((entry_rows[inside], entry_columns[inside]))]
        self.entry_rows, self.entry_columns = entry_rows[self.entries], entry_columns[self.entries]

    @cached_property
    def sparsity(self) -> casadi.Sparsity:
        starts = np.searchsorted(self.entry_columns, np.arange(len(self.columns) + 1))
        return casadi.Sparsity(len(self.rows), len(self.columns), starts.tolist(), self.entry_rows.tolist())

    @cached_property
    def decomposition(self) -> Decomposition:
        if not len(self.entries):
            nothing = np.zeros(0, np.intp)
            return Decomposition((self.rows, nothing), (nothing, self.columns), [])
        count, row_order, column_order, row_starts, column_starts, row_parts, column_parts = self.sparsity.btf()
        rows, columns = self.rows[row_order], self.columns[column_order]
        return Decomposition(
            (rows[: row_parts[2]], columns[: column_parts[1]]),
            (rows[row_parts[3] :], columns[column_parts[2] :]),
            [
                (rows[row_starts[at] : row_starts[at + 1]], columns[column_starts[at] : column_starts[at + 1]])
                for at in range(count)
            ],
        )

    @property
    def is_dense(self) -> bool:
        """Whether it is large, and so full of entries that sparse factorisation would only be slower."""
        return len(self.entries) > max(20_000, len(self.rows) * len(self.columns) / 50)

    @property
    def surplus(self) -> int:
        """How many equations have no unknown left to settle."""
        rows, columns = self.decomposition.overdetermined
        return len(rows) - len(columns)

    @property
    def freedom(self) -> int:
        """How many unknowns no equation settles."""
        rows, columns = self.decomposition.underdetermined
        return len(columns) - len(rows)

    def changed(self, *, drop: Iterable[int] = (), hold: Iterable[int] = (), free: Iterable[int] = ()) -> "System":
        """This system without the rows in `drop`, with the columns in `hold` known and those in `free` unknown."""
        columns = np.union1d(np.setdiff1d(self.columns, list(hold)), np.array(list(free), np.intp))
        return System(self.problem, np.setdiff1d(self.rows, list(drop)), columns)

    def merged(self, stages: list[tuple[Indices, Indices]]) -> "System":
        """These stages as one system, in an order in which its Jacobian factorises cheaply."""
        rows, columns = (np.concatenate(part) for part in zip(*stages, strict=True))
        system = System(self.problem, rows, columns)
        if max(len(own) for own, _ in stages) <= _LARGE_STAGE or system.is_dense or len(rows) != len(columns):
            return system
        # CasADi's LU does not reorder. In block-triangular order, every row after a large stage would fill in.
        order = (system.sparsity + system.sparsity.T).amd()
        return System(self.problem, rows[order], columns[order])
