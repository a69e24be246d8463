"""All the usable rows of a log, solved in chunks, on fluid fits that cover them."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from htmodels.errors import NoSolution
from htmodels.model.media import joined
from htmodels.model.paths import path_of
from htmodels.solver.solve import converge, judge
from htmodels.solver.translation import Array, Indices
from htmodels.studies.chunks import fingerprint, in_chunks
from htmodels.studies.monitoring.monitored_case import MonitoredCase
from htmodels.studies.monitoring.solving import RowSolver, Solved, find_anchor
from htmodels.studies.monitoring.statuses import GROSS_ERROR, OK
from htmodels.studies.quantities import without_figures

if TYPE_CHECKING:
    from pandas import DataFrame

_CHUNK = 5000
_MOST_NUMBERS = 2_000_000
_SAMPLE = 200
_MOST_FITS = 8


class LogJob:
    """Solves a chunk whose columns are the readings and then their uncertainties. It can be sent to a worker."""

    def __init__(self, monitored: MonitoredCase, anchor: Array) -> None:
        self._model, self._paths, self._anchor = monitored.model, monitored.paths, anchor
        self.fingerprint = fingerprint(monitored.model, "monitor", monitored.paths)
        self.solver = RowSolver(monitored, anchor)

    def __getstate__(self) -> dict[str, object]:
        return {name: member for name, member in vars(self).items() if name != "solver"}

    def __call__(self, rows: "DataFrame") -> "DataFrame":
        import pandas

        if "solver" not in vars(self):
            self.solver = RowSolver(MonitoredCase(self._model, self._paths), self._anchor)
        solved = self.solver(*_readings_and_spreads(rows))
        # Mark the chunk's extreme temperatures and pressures, which the fluids' fits must cover.
        ends = np.zeros(len(rows), bool)
        ends[_extreme_states(self.solver.monitored, solved)] = True
        return pandas.DataFrame(solved.statuses.columns() | {"is_extreme": ends} | solved.columns)


def solve_rows(
    monitored: MonitoredCase, rows: "DataFrame", workers: int | None, scheduler: object
) -> tuple["DataFrame", dict[str, int]]:
    """The table of these rows, and the model's warnings on the extreme ones, each with the first row that has it."""
    measured = [rows[name].to_numpy() for name in rows.columns[: len(monitored.paths)]]
    sample = np.unique([*np.linspace(0, len(rows) - 1, _SAMPLE).astype(int), *_extreme_rows(measured)])
    size = max(50, min(_CHUNK, _MOST_NUMBERS // len(monitored.base)))
    for _ in range(_MOST_FITS):
        job = LogJob(monitored, find_anchor(monitored, _typical(_readings_and_spreads(rows.iloc[sample])[0])))
        if not _refit_fluids(job, rows.iloc[sample]):
            table = in_chunks(job, rows, size, "Solving the log", workers, scheduler)
            sample = np.union1d(sample, np.flatnonzero(table.pop("is_extreme")))
            if not _refit_fluids(job, rows.iloc[sample]):
                is_ok = (table["status"] == OK).to_numpy()
                results = [column.to_numpy() for name, column in table.items() if name not in ("status", "reason")]
                extremes = np.unique(_extreme_rows([np.where(is_ok, column, np.nan) for column in results]))
                return table, _remarks(job, rows, extremes)
            del table
        monitored.problem.assembly.write()
        converge(monitored.model, monitored.problem.assembly)
        monitored = MonitoredCase(monitored.model, monitored.paths)
    raise NoSolution("monitor: the fluids' properties do not settle over this log. Remove its wildest rows.")


def _readings_and_spreads(rows: "DataFrame") -> list[Array]:
    return np.hsplit(rows.to_numpy(float), 2)


def _extreme_rows(columns: Iterable[Array]) -> list[int]:
    found = (column for column in columns if np.isfinite(column).any())
    return [int(end(column)) for column in found for end in (np.nanargmin, np.nanargmax)]


def _typical(measured: Array) -> Array:
    """A few rows that lie nearest the middle."""
    distances = np.abs(measured - np.median(measured, axis=0))
    return measured[np.argsort((distances / (distances.mean(axis=0) + 1e-30)).sum(axis=1), kind="stable")[:3]]


def _extreme_states(monitored: MonitoredCase, solved: Solved) -> list[int]:
    """The solved rows in which some temperature or pressure is lowest or highest."""
    pressures = [state.pressure for stream in monitored.streams for state in stream.states()]
    temperatures = [each for stream in monitored.streams for each in stream.temperatures()]
    numbers = solved.points[:, monitored.problem.columns_of([*temperatures, *pressures])]
    return _extreme_rows(np.where(solved.statuses.are(OK, GROSS_ERROR)[:, None], numbers, np.nan).T)


def _write_point(monitored: MonitoredCase, point: Array) -> None:
    for leaf, number in zip(monitored.problem.leaves, point.tolist(), strict=True):
        if leaf.is_variable_type() and number == number:
            leaf.set_value(number, skip_validation=True)


def _refit_fluids(job: LogJob, rows: "DataFrame") -> bool:
    """Fit each fluid anew whose states leave its fit in any of these rows. Returns whether one was."""
    monitored, assembly = job.solver.monitored, job.solver.monitored.problem.assembly
    media = [each for each in assembly.media if each.fluid.depends_on_pressure or each.fluid.changes_phase]
    if not media:
        return False
    solved, case = job.solver(*_readings_and_spreads(rows)), monitored.problem.read()
    seen = []
    for point in (*solved.points[sorted(set(_extreme_states(monitored, solved)))], case):
        _write_point(monitored, point)
        seen.append([medium.solved_states() for medium in media])
    refitted = False
    for medium, states in zip(media, zip(*seen, strict=True), strict=True):
        # Include the given states, or the fit would be replaced when the model is next assembled.
        refitted |= medium.cover(joined([*states, medium.given_states()]))
    return refitted


def _remarks(job: LogJob, rows: "DataFrame", extremes: Indices) -> dict[str, int]:
    if not len(extremes):
        return {}
    monitored = job.solver.monitored
    solved, case = job.solver(*_readings_and_spreads(rows.iloc[extremes])), monitored.problem.read()
    skipped = tuple(f"{path_of(unit)}{mark}" for unit in monitored.unsettled for mark in ".:")
    found: dict[str, tuple[str, int]] = {}
    is_ok = solved.statuses.are(OK)
    for row, point in zip(extremes[is_ok].tolist(), solved.points[is_ok], strict=True):
        _write_point(monitored, point)
        try:
            remarks = judge(monitored.problem.assembly)
        except NoSolution as error:
            # Beside a unit that the log leaves at the case's values, the model as a whole need not be consistent.
            remarks = [f"Do not rely on rows like this one: {error}"]
            if skipped:
                parts = (part for unit in monitored.units for part in unit.parts())
                remarks = [f"{path_of(part)}: {each}" for part in parts for each in part.check()]
        for remark in (remark for remark in remarks if not remark.startswith(skipped)):
            found.setdefault(without_figures(remark), (remark, row))
    _write_point(monitored, case)
    return dict(found.values())
