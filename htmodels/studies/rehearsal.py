"""Each study up to where it would start to solve, so that it refuses what it would refuse, in the same words.

Each function returns what to say about a case that passes, and spoils the model.
"""

import itertools
import json
from collections.abc import Mapping
from typing import Any

from htmodels.core.assembly import Assembly, assemble, units_of
from htmodels.core.paths import path_of
from htmodels.core.values import given
from htmodels.errors import InputError, NoSolution
from htmodels.logs.dates import ORDERS
from htmodels.logs.numbers import MARKS
from htmodels.logs.times import zone_of
from htmodels.solver.diagnosis import reason_from
from htmodels.solver.problem import Problem
from htmodels.solver.structure import check_structure
from htmodels.studies.brief import quantity_at, read_report
from htmodels.studies.design import design
from htmodels.studies.monitoring import sensors
from htmodels.studies.monitoring.gathering import time_keys
from htmodels.studies.monitoring.posing import exchangers_of
from htmodels.studies.monitoring.study import monitor
from htmodels.studies.points import read_points
from htmodels.studies.posing import Posed
from htmodels.studies.sweep import _pose
from htmodels.studies.transient import _DURATION, _POINTS, _columns, _refuse_open_choices, _stops, _stores, transient
from htmodels.units import has_unit_of, kinds, show, to_si


def of_solve(model: Any) -> str:
    return f"{counted(len(_square(model, assemble(model)).system.rows), 'equation')}, and as many unknowns."


def of_design(model: Any, minimize: Any = None, maximize: Any = None, vary: Any = None, limits: Any = None) -> str:
    if (minimize is None) == (maximize is None):
        # It refuses this at once.
        design(model, minimize=minimize, maximize=maximize)
    aim, goal = ("minimize", minimize) if maximize is None else ("maximize", maximize)
    units_of(model)
    posed = Posed(model, quantity_at(model, goal, f"design.{aim}"), 1 if maximize is None else -1, vary, limits)
    for words in itertools.product(*(decision.choices for decision in posed.words)):
        posed.choose_words(words)
        if buildable := posed.valid_combinations():
            posed.fix_enumerated(buildable[0])
            assemble(model)
    decisions = counted(len(posed.shown) + len(posed.words), "decision")
    return f"A design to {aim} {goal}, with {decisions} and {counted(len(posed.limits), 'limit')}."


def of_sweep(model: Any, vary: Any = None, points: Any = None, report: Any = None) -> str:
    units_of(model)
    inputs, rows = read_points(model, vary, points)
    _pose(model, inputs, rows)
    if report is not None:
        read_report(model, report, "sweep.report")
    return f"A sweep of {', '.join(each.path for each in inputs)}, at {counted(len(rows), 'point')}."


def of_transient(model: Any, duration: Any = None, stop: Any = None, points: Any = None, report: Any = None) -> str:
    if duration is None:
        # It refuses this at once.
        transient(model)
    length = _DURATION.read(duration, "transient.duration")
    if points is not None:
        _POINTS.read(points, "transient.points")
    stores, stops = _stores(model), _stops(model, stop)
    _columns(model, report)
    for node in stores:
        node.temperature.fix(node.initial_temperature.value)
        node.heating_rate.unfix()
    _refuse_open_choices(_square(model, assemble(model)))
    for each in (each for each in stops if each.quantity.is_variable_type() and given(each.quantity) == each.value):
        raise InputError(f'transient.stop."{each.path}": the run starts at this value. Give one that is yet to come.')
    return f"A transient of {', '.join(map(path_of, stores))}, for {show(length, kinds.SHORT_TIME)}."


def of_monitor(model: Any, table: Mapping[str, Any]) -> str:
    """As far as can be told without a log."""
    time_keys(table.get("time"))
    units = [path_of(unit) for unit in exchangers_of(units_of(model))]
    if not units:
        # It refuses this before it looks for the log.
        monitor(model, "")
    entries = sensors.read_entries(model, table.get("readings"))
    for key, allowed in {"decimal": MARKS, "date_order": ORDERS}.items():
        if key in table and str(table[key]).lower() not in allowed:
            raise InputError(f'monitor.{key} cannot be "{table[key]}". Give {" or ".join(map(json.dumps, allowed))}.')
    zone_of(table.get("time_zone"))
    for entry in entries:
        _read_sensor(model, entry)
    if isinstance(limit := table.get("limit", {}), Mapping):
        for path, value in sensors.by_path(limit, "monitor.limit"):
            is_fouling = path.removeprefix("monitor.").removesuffix(".fouling") in units
            kind = kinds.RESISTANCE if is_fouling else _kind_at(model, path, "monitor.limit")
            to_si(value, kind, f'monitor.limit."{path}"')
    else:
        to_si(limit, kinds.RESISTANCE, "monitor.limit")
    if isinstance(cleanings := table.get("cleanings"), Mapping):
        for name in (name for name, _ in sensors.by_path(cleanings, "monitor.cleanings") if name not in units):
            raise InputError(f'monitor.cleanings: "{name}" is not an exchanger. These are: {", ".join(units)}.')
    return f"[monitor] has {counted(len(entries), 'reading')}. Only a log can show whether their columns are there."


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def _square(model: Any, assembly: Assembly, may_widen: bool = True) -> Problem:
    """As a solve does, allow for a change of phase before taking the given values to be impossible."""
    check_structure(problem := Problem(model, assembly))
    if (reason := reason_from(assembly, given)) is None:
        return problem
    is_likely = any(medium.is_suspect for medium in assembly.media)
    if may_widen and [medium for medium in assembly.media if medium.widen()]:
        try:
            assembly.write()
            return _square(model, assembly, may_widen=False)
        except (InputError, NoSolution):
            if is_likely:
                raise
    raise NoSolution(reason)


def _kind_at(model: Any, path: str, key: str) -> kinds.Kind:
    return sensors.declared_of(quantity_at(model, path, key)).kind


def _read_sensor(model: Any, entry: sensors.Entry) -> None:
    kind = _kind_at(model, entry.path, entry.key)
    # The log may yet show a flow to be by volume.
    hints = [f"1 {entry.given['unit']}"] if "unit" in entry.given else entry.given.values()
    if kind is kinds.MASS_FLOW and any(has_unit_of(hint, kinds.VOLUME_FLOW) for hint in hints):
        kind = kinds.VOLUME_FLOW
    if "unit" in entry.given:
        sensors._scale(str(entry.given["unit"]), kind, f"{entry.key}.unit")
    if "shutdown" in entry.given:
        to_si(entry.given["shutdown"], kind, f"{entry.key}.shutdown")
    sensors._uncertainty(entry, kind)
