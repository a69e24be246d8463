"""One unit's fouling over a log: its runs between cleanings, the law that each follows, and the forecast."""

from itertools import pairwise

import numpy as np

from htmodels.solver.translation import Array
from htmodels.studies.monitoring.cleanings import find_cleanings, running_median, spikes
from htmodels.studies.monitoring.fouling_laws import DAYS, FEWEST_ROWS, Curve, fit_laws, forecast
from htmodels.studies.monitoring.statuses import Mask
from htmodels.units import Kind, kinds, show

_SHORT_RUN = 0.15
_FAR_AHEAD = 2.0


class Trend:
    """`figures` are by their paths below the unit's, and `fitted` has a value for each row that a run spans."""

    def __init__(
        self, seconds: Array, fouling: Array, spreads: Array, good: Mask, cleanings: list[float] | None
    ) -> None:
        self.figures: dict[str, tuple[float, Kind]] = {}
        self.warnings: list[str] = []
        self.fitted = np.full(len(seconds), np.nan)
        self._end = float(np.nanmax(seconds))
        self._curves: list[Curve] = []
        times, fouling, spreads = seconds[good], fouling[good], spreads[good] + 1e-12
        self._start = self._length = float(times[0])
        if len(times) >= FEWEST_ROWS:
            # Smooth the uncertainties: each depends on its row's noise, which would bias the weighted fit.
            usual = running_median(spreads, 9)
            spreads = np.where(spreads > 2 * usual, spreads, usual)
            if (lone := spikes(fouling, spreads)).any():
                self.warnings.append(f"Rows left out of the fit, being far from their neighbours: {lone.sum()}.")
                times, fouling, spreads = times[~lone], fouling[~lone], spreads[~lone]
            if cleanings is None:
                cleanings = times[find_cleanings(fouling, spreads)].tolist()
                if cleanings:
                    self.warnings.append(
                        f"Sudden falls of fouling taken for cleanings: {len(cleanings)}. "
                        "If that is wrong, list the true ones in monitor.cleanings."
                    )
        cleanings = sorted({time for time in cleanings or () if time <= self._end})
        self.figures["cleanings"] = len(cleanings), kinds.NUMBER
        self.figures |= {f"cleanings[{index}].time": (time, kinds.TIME) for index, time in enumerate(cleanings)}
        starts = cleanings if cleanings and cleanings[0] <= times[0] else [float(times[0]), *cleanings]
        runs = []
        for start, end in pairwise([*starts, np.inf]):
            own = slice(*np.searchsorted(times, [start, end]).tolist())
            curves = []
            if len(np.unique(times[own])) >= FEWEST_ROWS:
                curves = fit_laws(times[own] - start, fouling[own], spreads[own])
                spanned = (seconds >= start) & (seconds < end)
                self.fitted[spanned] = curves[0](seconds[spanned] - start)
            runs.append((start, float(times[own][-1] - start) if curves else 0.0, curves))
        self._record_runs(runs)

    def _record_runs(self, runs: list[tuple[float, float, list[Curve]]]) -> None:
        for index, (start, _, curves) in enumerate(runs):
            self.figures[f"runs[{index}].start"] = start, kinds.TIME
            self._record_parameters(f"runs[{index}].", curves[:1])
        self._start, self._length, self._curves = runs[-1]
        earlier = [run for run in runs[:-1] if run[2]]
        if earlier and self._length < _SHORT_RUN * earlier[-1][1]:
            _, self._length, self._curves = earlier[-1]
            self.warnings.append("The present run is too young to show its course, and is taken to repeat the last.")
        if not self._curves:
            self.warnings.append(f"No law is fitted to the fouling: that takes {FEWEST_ROWS} good rows in one run.")
            return
        self._record_parameters("", self._curves)
        for curve in self._curves:
            self.figures[f"{curve.law.name}.criterion"] = curve.criterion, kinds.NUMBER
            self.figures[f"{curve.law.name}.chosen"] = curve is self._curves[0], kinds.NUMBER
        self.figures["fitted_fouling"] = float(self._curves[0](np.array(self._end - self._start))), kinds.RESISTANCE

    def _record_parameters(self, prefix: str, curves: list[Curve]) -> None:
        for curve in curves:
            for (name, kind), value, error in zip(
                curve.law.parameters.items(), curve.parameters, curve.errors, strict=True
            ):
                path = f"{prefix}{curve.law.name}.{name}"
                self.figures |= {path: (value, kind), f"{path}_error": (error, kind)}

    def add_forecast(self, limit: float) -> None:
        self.figures["limit"] = limit, kinds.RESISTANCE
        if not self._curves:
            return
        waits = forecast(self._curves, limit, self._end - self._start)
        self.figures["forecast.reached"] = np.isfinite(waits[0]), kinds.NUMBER
        self.figures["forecast.time_left"] = waits[0], DAYS
        for name, wait in zip(("time", "earliest", "latest"), waits, strict=True):
            self.figures[f"forecast.{name}"] = self._end + wait, kinds.TIME
        if waits[0] == 0:
            self.warnings.append(f"The fouling is past its limit of {show(limit, kinds.RESISTANCE)}.")
        elif _FAR_AHEAD * self._length < waits[0] < np.inf:
            self.warnings.append(
                f"The forecast looks {show(waits[0], DAYS)} ahead on a run of only {show(self._length, DAYS)}."
            )
