"""How much fouling each unit may have."""

from collections.abc import Mapping

import numpy as np
from pyomo.core.base.block import BlockData

from htmodels.errors import InputError, did_you_mean
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.solver.batch import Readout
from htmodels.solver.newton import converge_by_continuation
from htmodels.studies.monitoring.monitored_case import MonitoredCase, fouled_side, fouling_of
from htmodels.studies.monitoring.sensors import entries_of, kind_at
from htmodels.studies.quantities import quantity_at
from htmodels.units import kinds, to_si


def fouling_limits(monitored: MonitoredCase, limit: object) -> dict[str, float]:
    """By the path of each unit that has one. Left out, it is the fouling that the case allows for."""
    units = {path_of(unit): unit for unit in monitored.units}
    found: dict[str, float] = {}
    for path, value in read_limits(monitored.model, list(units), limit):
        name, fouling = (path, value) if path in units else _fouling_at(monitored, path, value)
        found[name] = min(fouling, found.get(name, np.inf))
    allowed = {name: evaluate(fouling_of(unit)) or 0.0 for name, unit in units.items()}
    return {name: fouling for name, fouling in allowed.items() if fouling > 1e-9} | found


def read_limits(model: BlockData, units: list[str], limit: object) -> list[tuple[str, float]]:
    """Each limit in SI: a fouling with the path of its unit, or the value of another quantity with that one's path."""
    if limit is not None and not isinstance(limit, Mapping):
        return [(name, to_si(limit, kinds.RESISTANCE, "monitor.limit")) for name in units]
    limits = []
    for path, given in entries_of(limit, "monitor.limit"):
        is_fouling = (name := path.removeprefix("monitor.").removesuffix(".fouling")) in units
        kind = kinds.RESISTANCE if is_fouling else kind_at(model, path, "monitor.limit")
        limits.append((name if is_fouling else path, to_si(given, kind, f'monitor.limit."{path}"')))
    return limits


def per_unit(names: list[str], given: object, key: str) -> dict[str, object]:
    """What is given for all units at once, or for some by name."""
    entries = dict(entries_of(given, key)) if isinstance(given, Mapping) else dict.fromkeys(names, given)
    for name in (name for name in entries if name not in names):
        raise InputError(f'{key}: "{name}" is not monitored.{did_you_mean(name, names)} These are: {", ".join(names)}.')
    return entries


def _fouling_at(monitored: MonitoredCase, path: str, value: float) -> tuple[str, float]:
    """The unit that a quantity belongs to, and the fouling that brings it to a value at the case's own conditions."""
    problem, quantity = monitored.problem, quantity_at(monitored.model, path, "monitor.limit")
    part, key = quantity.parent_block(), f'monitor.limit."{path}"'
    unit = next((unit for unit in monitored.units if isinstance(part, Part) and part.unit() is unit), None)
    advice = 'Give a fouling resistance instead, such as limit = "0.0004 m2 K/W".'
    held, point = problem.columns_of([quantity]), problem.read()
    if unit is None or not held:
        raise InputError(f"{key}: that is not a duty, a U or a temperature of a monitored unit. {advice}")
    fouling, margin = problem.columns_of([fouled_side(unit).fouling]), problem.columns_of([unit.overdesign])
    system = problem.system.changed(hold=[*held, *margin], free=fouling)
    point[held], point[margin] = value, 0.0
    if system.surplus or system.freedom or not converge_by_continuation(system, point):
        raise InputError(f"{key}: at the case's own conditions, no fouling leads to that value. {advice}")
    return path_of(unit), float(Readout(problem, [fouling_of(unit)])(point[None])[0, 0])
