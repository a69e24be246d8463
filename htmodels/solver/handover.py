"""Before and after a solver that the user runs on the model itself."""

import contextlib
from collections.abc import Iterator
from itertools import repeat

import numpy as np
from pyomo.core import Block, Constraint, Objective, Param, Reals, Var
from pyomo.core.base.block import BlockData
from pyomo.core.expr.numeric_expr import ExternalFunctionExpression

from htmodels.algebra import Scalar
from htmodels.errors import Error, NoSolution
from htmodels.model.paths import path_of
from htmodels.plant.assembly import Assembly, assemble
from htmodels.plant.result import Result
from htmodels.solver.choice import EMBEDDED, using
from htmodels.solver.diagnosis import undetermined
from htmodels.solver.problem import Problem
from htmodels.solver.snapshot import Snapshot, deactivated
from htmodels.solver.solve import converge, judge, place_of, read_off, require_model, unmet
from htmodels.solver.square import AS_GOOD_AS_SOLVED, loose_columns
from htmodels.solver.starting import starting_points
from htmodels.solver.structure import familiar

_AGAIN = "Call initialize, and run your solver again."
# By default Ipopt and its kin move a start that is nearer to a bound than this, whatever its size.
_PUSH = 0.01


def initialize(model: BlockData) -> None:
    """Make a model ready for a solver of your own: write its equations, expand its Arcs, and give it starting values.

    The values are the best that the embedded solver finds, so that the fluids are fitted around them: the solution,
    an optimum, or else the feasible point nearest to the present values. Nothing is left fixed or freed.

    Raises:
        InputError: a value is wrong, or there are too many.
        NoSolution: no point meets the constraints. The model's values are then as they were.
    """
    require_model(model, "initialize")
    assembly = assemble(model)
    before = Snapshot(model)
    try:
        with using(EMBEDDED), _continuous_algebra(model) as is_whole:
            problem = None
            if is_whole and list(model.component_data_objects(Objective, active=True)):
                try:
                    problem = converge(model, assembly)
                except Error:
                    before.restore()
            problem = problem or _nearest_feasible(model, assembly)
    except BaseException:
        before.restore()
        raise
    _set_aside(problem)


def check(model: BlockData) -> Result:
    """The Result of the values that your own solver left in a model, checked as `solve` checks. No value is changed.

    Raises:
        NoSolution: the values are not a solution, or lie outside a fluid's fit or a stream's phases.
    """
    require_model(model, "check")
    for variable in model.component_data_objects(Var):
        if variable.is_integer() and variable.value is not None and _is_fractional(variable.value):
            raise NoSolution(f"{path_of(variable)} is {variable.value:g}, and not whole. Use a solver for integers.")
    assembly = assemble(model)
    before = Snapshot(model)
    with _continuous_algebra(model):
        problem = Problem(model, assembly)
    try:
        _require_solution(problem)
        if (cause := assembly.revise()) is not None:
            raise NoSolution(
                f"{place_of(cause)}: the answer lies outside the range that the equations were written for. "
                f"They now cover it. {_AGAIN}"
            )
    finally:
        before.restore()
        _set_aside(problem)
    counts = (problem.leaves[at] for at in problem.system.columns if getattr(problem.quantities[at], "whole", False))
    warnings = [
        f"{path_of(count)} is {count.value:.2f}, which cannot be built. Fix it whole, or let solve round it."
        for count in counts
        if _is_fractional(count.value)
    ]
    return read_off(problem, judge(assembly) + warnings)


def _is_fractional(number: float) -> bool:
    return abs(number - round(number)) > 1e-5


def _require_solution(problem: Problem) -> None:
    point, system = problem.read(), problem.system
    beyond = np.abs(point - np.clip(point, problem.lower, problem.upper)) / problem.column_scales(point)
    for column in system.columns[~(beyond[system.columns] <= AS_GOOD_AS_SOLVED)]:
        raise NoSolution(f"{path_of(problem.leaves[column])} has no value within its bounds. {_AGAIN}")
    if (constraint := unmet(problem, point, AS_GOOD_AS_SOLVED)) is not None:
        raise NoSolution(f"{path_of(constraint)} does not hold at the model's values. {_AGAIN}")
    if len(system.columns) and not (system.freedom or system.surplus) and len(loose := loose_columns(system, point)):
        raise NoSolution(undetermined(problem, point, loose))


def _nearest_feasible(model: BlockData, assembly: Assembly) -> Problem:
    """Solve without the model's objective. Any freedom is spent on staying near the present values, or the guesses."""
    with deactivated(list(model.component_data_objects(Objective, active=True))):
        problem = Problem(model, assembly)
        if not problem.system.freedom:
            return converge(model, assembly)
        decisions = _decisions(problem)
        point = next(starting_points(problem))
        scales = problem.column_scales(point)
        moves = (((problem.leaves[at] - float(point[at])) / float(scales[at])) ** 2 for at in decisions)
        model._start = start = Block(concrete=True)
        # An objective takes its scale from its terms, and the moves alone have none where they vanish.
        start.one = Param(initialize=1.0, mutable=True)
        start.distance = Objective(expr=start.one + sum(moves))
        try:
            return converge(model, assembly)
        finally:
            model.del_component("_start")


def _decisions(problem: Problem) -> list[int]:
    """The columns to hold for a square system: first the usual inputs that have values, then any others."""
    system = problem.system
    open_columns = problem.columns_of(familiar(problem, system.decomposition.underdetermined[1]))
    decisions = [column for column in open_columns if problem.leaves[column].value is not None]
    system = system.changed(hold=decisions)
    while system.freedom:
        columns = system.decomposition.underdetermined[1]
        decisions += problem.columns_of(familiar(problem, columns))[:1] or columns[-1:].tolist()
        system = system.changed(hold=decisions[-1:])
    return decisions


def _set_aside(problem: Problem) -> None:
    """Take away, until the model is next assembled, what would be in another solver's way."""
    dispensed = {id(variable) for variable in problem.dispensed}
    for unit in problem.assembly.units:
        for variables, constraints in unit.dispensable():
            if variables and id(variables[0]) in dispensed:
                # Without these the model is square for whoever counts.
                for constraint in (each for each in constraints if each is not None and each.active):
                    constraint.deactivate()
                    unit.set_aside.append(constraint)
    for constraint in problem.overruled:
        constraint.deactivate()
        constraint.parent_block().unit().set_aside.append(constraint)
    # A bound at zero would have a viscosity start a thousand times too high. What may be decided keeps its bound.
    decisions = problem.columns_of(familiar(problem, problem.system.decomposition.underdetermined[1]))
    for column in np.setdiff1d(problem.system.columns, decisions).tolist():
        variable, declared = problem.leaves[column], problem.quantities[column]
        is_own = declared is not None and declared.limits.strict and variable.lb == declared.limits.low == 0
        if is_own and variable.value is not None and variable.value < _PUSH:
            variable.setlb(None)
            variable.parent_block().unit().set_aside.append(variable)


@contextlib.contextmanager
def _continuous_algebra(model: BlockData) -> Iterator[bool]:
    """Relax integers, and leave out what calls an external function. Yields whether nothing had to be left out."""
    integers = [
        (variable, variable.domain, variable.lower, variable.upper)
        for variable in model.component_data_objects(Var)
        if not variable.is_continuous()
    ]
    for variable, *_ in integers:
        variable.bounds, variable.domain = variable.bounds, Reals
    external = [
        member
        for member in model.component_data_objects((Constraint, Objective), active=True)
        if _has_external_function(member.expr, set())
    ]
    try:
        with deactivated(external):
            yield not external
    finally:
        for variable, domain, lower, upper in integers:
            variable.domain, variable.bounds = domain, (lower, upper)


def _has_external_function(node: Scalar, seen: set[int]) -> bool:
    if id(node) in seen or not hasattr(node, "is_expression_type") or not node.is_expression_type():
        return False
    seen.add(id(node))
    return isinstance(node, ExternalFunctionExpression) or any(map(_has_external_function, node.args, repeat(seen)))
