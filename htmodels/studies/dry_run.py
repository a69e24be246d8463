"""Each study set up but not solved, so that wrong input gets the same message as in a run.

Each function returns a summary of a valid case. It changes the model, which must not be used afterwards.
"""

import itertools
from collections.abc import Mapping

from pyomo.core.base.block import BlockData

from htmodels.logs.reading import Conventions
from htmodels.model.paths import path_of
from htmodels.model.values import given
from htmodels.plant.assembly import assemble, units_of
from htmodels.solver.solve import allowing_for_phases, pose
from htmodels.studies.design.problem import DesignProblem
from htmodels.studies.design.study import read_objective
from htmodels.studies.monitoring import sensors
from htmodels.studies.monitoring.limits import per_unit, read_limits
from htmodels.studies.monitoring.log_input import time_keys
from htmodels.studies.monitoring.monitored_case import exchangers_of
from htmodels.studies.sweep.points import read_points
from htmodels.studies.sweep.study import set_up
from htmodels.studies.transient.study import at_the_start, read_transient, refuse_open_choices
from htmodels.units import kinds, show


def of_solve(model: BlockData) -> str:
    problem = allowing_for_phases(pose, model, assemble(model))
    return f"{counted(len(problem.system.rows), 'equation')}, and as many unknowns."


def of_design(model: BlockData, **keys: object) -> str:
    goal, objective, sign = read_objective(model, keys.get("minimize"), keys.get("maximize"))
    problem = DesignProblem(model, objective, sign, keys.get("vary"), keys.get("limits"))
    for words in itertools.product(*(decision.choices for decision in problem.words)):
        problem.choose_words(words)
        if buildable := problem.valid_combinations():
            problem.fix_enumerated(buildable[0])
            assemble(model)
    decisions = counted(len(problem.shown) + len(problem.words), "decision")
    aim = "minimize" if sign > 0 else "maximize"
    return f"A design to {aim} {goal}, with {decisions} and {counted(len(problem.limits), 'limit')}."


def of_sweep(model: BlockData, vary: object = None, points: object = None, report: object = None) -> str:
    units_of(model)
    inputs, rows = read_points(model, vary, points)
    set_up(model, inputs, rows, report)
    return f"A sweep of {', '.join(each.path for each in inputs)}, at {counted(len(rows), 'point')}."


def of_transient(model: BlockData, **keys: object) -> str:
    length, _, stores, stops, _ = read_transient(model, **keys)
    refuse_open_choices(allowing_for_phases(pose, model, at_the_start(model, stores)))
    for each in (each for each in stops if each.quantity.is_variable_type() and given(each.quantity) == each.value):
        raise each.already_reached()
    return f"A transient of {', '.join(map(path_of, stores))}, for {show(length, kinds.SHORT_TIME)}."


def of_monitor(model: BlockData, table: Mapping[str, object]) -> str:
    """Only the checks that need no log."""
    conventions = (table.get(key) for key in ("time_zone", "date_order", "decimal"))
    Conventions(*time_keys(table.get("time")), *conventions).checked()
    units = [path_of(unit) for unit in exchangers_of(units_of(model))]
    entries = sensors.read_entries(model, table.get("readings"))
    for entry in entries:
        sensors.check_entry(model, entry)
    read_limits(model, units, table.get("limit"))
    per_unit(units, table.get("cleanings"), "monitor.cleanings")
    return f"[monitor] has {counted(len(entries), 'reading')}. Only a log can show whether their columns are there."


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"
