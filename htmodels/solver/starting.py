"""Starting values: each unit guesses from its inputs, in the order of flow."""

from collections.abc import Iterator

import numpy as np

from htmodels.model.values import start
from htmodels.plant.assembly import Assembly
from htmodels.solver.problem import Problem
from htmodels.solver.translation import Array
from htmodels.streams.circuit_guess import begin_guess, finish_guess
from htmodels.streams.sections import circuits_of

_SIZES = (1.0, 8.0, 0.125, 100.0)


def starting_points(problem: Problem) -> Iterator[Array]:
    """First the model's own values, if it has any; then fresh guesses of different sizes."""
    columns = problem.system.columns
    declared = [problem.leaves[column] for column in columns.tolist() if problem.quantities[column]]
    if has_values := any(variable.value is not None for variable in declared):
        yield _completed(problem, 1.0)
    if any(unit.plan.cutting for unit in problem.assembly.units):
        # Cells start from the answer of one cell, which a fresh guess would lose.
        return
    for size in _SIZES if declared else _SIZES[:1]:
        for variable in declared if has_values else ():
            variable.set_value(None)
        yield _completed(problem, size)
        has_values = True


def guess_all(assembly: Assembly, size: float) -> None:
    """Start every variable of the units that has no value."""
    circuits = circuits_of(assembly.media)
    for circuit in circuits:
        begin_guess(circuit, size)
    for unit in assembly.units:
        unit.guess_cells() if unit.plan.cutting else unit.guess(size)
        for part in unit.parts():
            for declared, variable in part.variables():
                if declared.typical is not None:
                    start(variable, declared.typical)
        unit.follow_definitions()
        for stream in unit.streams():
            stream.forget_searches()
    for circuit in circuits:
        finish_guess(circuit, size)


def _completed(problem: Problem, size: float) -> Array:
    """The model's values, with a guess wherever there is none."""
    if np.isnan((point := problem.read())[problem.system.columns]).any():
        guess_all(problem.assembly, size)
        point = problem.read()
    lower, upper = problem.lower, problem.upper
    point = np.where(np.isnan(point), 1.0, point)
    # Start a little inside a bound that the guess is beyond.
    margin = 0.01 * np.fmin(upper - lower, problem.column_scales(np.clip(point, lower, upper)))
    return np.where(point < lower, lower + margin, np.where(point > upper, upper - margin, point))
