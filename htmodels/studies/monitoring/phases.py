"""Rows in which a fluid is not in the phase that the case's equations are written for."""

from collections.abc import Iterator

import numpy as np

from htmodels.fluids.two_phase import regime_of
from htmodels.model.paths import path_of
from htmodels.solver.translation import Array
from htmodels.streams.states import State
from htmodels.studies.monitoring.monitored_case import MonitoredCase
from htmodels.studies.monitoring.statuses import Mask

# The limits of a phase are looked up at fixed pressures, so that a row's verdict does not depend on its neighbours.
_LOG_STEP = 0.05
_BLUR = 0.02


def beyond_phases(monitored: MonitoredCase, points: Array, solved: Mask) -> Iterator[tuple[Mask, str]]:
    for stream in monitored.streams if solved.any() else ():
        for state in stream.states():
            columns = monitored.problem.columns_of([state.temperature, state.pressure])
            if len(columns) < 2 or not monitored.known & set(columns):
                continue
            for rows, reason in _faults(monitored, state, points[solved], columns):
                marked = np.zeros(len(points), bool)
                marked[np.flatnonzero(solved)[rows]] = True
                yield marked, f"{stream.substance.name} {reason} at {path_of(state)}"


def _faults(monitored: MonitoredCase, state: State, points: Array, columns: list[int]) -> Iterator[tuple[Mask, str]]:
    temperatures, pressures = points[:, columns].T
    stream = state.carrier
    fluid = stream.substance
    if stream.changes_phase:
        least, most = fluid.boiling_pressures()
        yield (pressures < least) | (pressures > most), "has no liquid and vapour at the pressure"
        for column in monitored.problem.columns_of([state.extended_quality]):
            # A thermometer that strays across the saturation line would add or take away all the latent heat.
            is_read = path_of(state.temperature) in monitored.paths
            allowed = [regime_of(monitored.base[column])] if is_read else stream.regimes
            strays = np.array([regime_of(each) not in allowed for each in points[:, column]], bool)
            yield strays, "is not in the case's phase"
    elif fluid.changes_phase or fluid.depends_on_pressure:
        places = np.log(np.clip(pressures, 1.0, 1e9)) / _LOG_STEP
        nodes = np.unique([np.floor(places), np.floor(places) + 1])
        limits = [fluid.limits(stream.regimes[0], float(np.exp(node * _LOG_STEP))) for node in nodes]
        for sign, ends in zip((-1, 1), zip(*limits, strict=True), strict=True):
            bounds = np.interp(places, nodes, np.clip([end.temperature for end in ends], 0, 1e9))
            events = np.array([end.event for end in ends])[np.searchsorted(nodes, np.floor(places))]
            for event in np.unique(events):
                yield (sign * (temperatures - bounds) > _BLUR) & (events == event), f"would {event}"
