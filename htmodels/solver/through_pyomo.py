"""A Pyomo solver, run on a scaled copy of a system. The user's model is never handed over, so it cannot be harmed."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
from pyomo.common.numeric_types import native_types
from pyomo.core import ConcreteModel, ConstraintList, Expression, NonNegativeIntegers, Objective, Var
from pyomo.core.expr.numeric_expr import Expr_ifExpression, ProductExpression, SumExpression

from htmodels.algebra import Scalar
from htmodels.pyomo_internals import apply_operation
from htmodels.solver.choice import Chosen, pyomo_log
from htmodels.solver.problem import System
from htmodels.solver.translation import Array

_STATUSES = {
    "optimal": "Solve_Succeeded",
    "locallyOptimal": "Solve_Succeeded",
    "globallyOptimal": "Solve_Succeeded",
    "convergenceCriteriaSatisfied": "Solve_Succeeded",
    "infeasible": "Infeasible_Problem_Detected",
    "unbounded": "Diverging_Iterates",
}


def run_on_copy(
    solver: Chosen,
    system: System,
    objective: int | None,
    point: Array,
    row_scales: Array,
    options: Mapping[str, object],
) -> str:
    """Move the unknowns in `point` to the solver's answer, if it has one. Returns its status, in Ipopt's words."""
    problem, columns = system.problem, system.columns
    scales = problem.column_scales(point)[columns]
    with pyomo_log() as log:
        try:
            copy = _Copier(system, point, scales).model(objective, row_scales)
        except (ArithmeticError, ValueError) as error:
            # The known values are worked into the copy, and some equation may be undefined at them.
            return str(error)
        try:
            results = solver.pyomo.solve(copy, **({"options": options} if solver.takes_options else {}))
            # Pyomo's newer interfaces have the condition on the results themselves.
            condition = getattr(results, "solver", results).termination_condition
        except Exception as error:
            # Someone else's solver may fail in any way, and the next start may still succeed.
            return " ".join(f"{error} {log.getvalue()[-300:]}".split())
    answer = np.array([unknown.value for unknown in copy.unknowns.values()], float) * scales
    if np.isfinite(answer).all():
        point[columns] = np.clip(answer, problem.lower[columns], problem.upper[columns])
    return _STATUSES.get(condition.name, str(condition))


class _Copier:
    """Writes expressions anew, with numbers for all that is known.

    An NL file spells out a subexpression at each use unless it has a name, which would make a fitted fluid's
    equations up to hundreds of times longer.
    """

    def __init__(self, system: System, point: Array, scales: Array) -> None:
        problem, columns = system.problem, system.columns
        self._system, self._copy = system, ConcreteModel()
        self._copy.unknowns = Var(range(len(columns)))
        self._copy.shared = Expression(NonNegativeIntegers)
        self._copies: dict[int, Scalar] = dict(zip(map(id, problem.leaves), point.tolist(), strict=True))
        self._uses: Counter[int] = Counter()
        for unknown, column, scale in zip(self._copy.unknowns.values(), columns, scales.tolist(), strict=True):
            unknown.set_value(float(point[column]) / scale)
            unknown.bounds = (float(problem.lower[column]) / scale, float(problem.upper[column]) / scale)
            self._copies[id(problem.leaves[column])] = scale * unknown

    def model(self, objective: int | None, row_scales: Array) -> ConcreteModel:
        copy, owners = self._copy, self._system.problem.translation.owners
        # A range has two rows and one owner.
        rows = {id(owners[row]): row for row in self._system.rows.tolist()}.values()
        sides = {row: owners[row].to_bounded_expression() for row in rows}
        self._count([side for each in sides.values() for side in each])
        copy.rows = ConstraintList()
        for row, each in sides.items():
            lower, body, upper = (None if side is None else self._of(side) / float(row_scales[row]) for side in each)
            if body.__class__ not in native_types:
                copy.rows.add(body == upper if owners[row].equality else (lower, body, upper))
        if objective is None:
            copy.objective = Objective(expr=0)
        else:
            goal = owners[objective]
            self._count([goal.expr])
            copy.objective = Objective(expr=self._of(goal.expr) / float(row_scales[objective]), sense=goal.sense)
        return copy

    def _count(self, nodes: list[Scalar]) -> None:
        while nodes:
            if (node := nodes.pop()).__class__ not in native_types and node.is_expression_type():
                self._uses[id(node)] += 1
                if self._uses[id(node)] == 1:
                    nodes += node.args

    def _of(self, node: Scalar) -> Scalar:
        if node.__class__ in native_types:
            return node
        if id(node) not in self._copies:
            copied = self._rebuilt(node)
            if self._uses[id(node)] > 1 and copied.__class__ not in native_types and copied.is_numeric_type():
                copied = self._copy.shared.add(len(self._copy.shared), copied)
            self._copies[id(node)] = copied
        return self._copies[id(node)]

    def _rebuilt(self, node: Scalar) -> Scalar:
        if not node.is_expression_type():
            return node()
        if node.is_named_expression_type():
            return self._of(node.expr)
        if isinstance(node, Expr_ifExpression) and (condition := self._of(node.args[0])).__class__ in native_types:
            return self._of(node.args[1 if condition else 2])
        arguments = [self._of(argument) for argument in node.args]
        # Sums and products have special classes, which the new arguments may not suit.
        if isinstance(node, SumExpression | ProductExpression) or all(
            each.__class__ in native_types for each in arguments
        ):
            return apply_operation(node, arguments)
        return node.create_node_with_local_data(tuple(arguments))
