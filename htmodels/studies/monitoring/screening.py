"""What the readings alone say of a row, before any equation is solved."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.paths import path_of
from htmodels.solver.translation import Array, Indices
from htmodels.studies.monitoring.sensors import SHUT_SHARE, Sensor
from htmodels.studies.monitoring.statuses import BAD, IMPOSSIBLE, OK, REPEATED, SHUT_DOWN, Mask, Statuses
from htmodels.units import kinds, show

GROSS_CHANCE = 1e-3
_CLEAR_CROSS = 4.0


@dataclass
class Measured:
    """All the sensors of one path as their weighted mean, which least squares treats as it would the sensors."""

    values: Array
    spreads: NDArray[np.float32]
    disputed: Mask | None
    """Where they differ by more than their uncertainties allow."""
    headings: str


def is_gross(squares: Array, freedom: Indices | int) -> Mask:
    """The chi-squared test of a sum of squared, standardised errors."""
    from scipy.special import chdtrc

    return np.asarray((freedom > 0) & (chdtrc(np.maximum(freedom, 1), squares) < GROSS_CHANCE))


def screen(sensors: list[Sensor], seconds: Array, units: list[TwoStreamUnit]) -> tuple[dict[str, Measured], Statuses]:
    statuses = Statuses(len(seconds))
    statuses.flag(np.isnan(seconds), BAD, "Its time cannot be read")
    statuses.flag(_repeated_rows(sensors, seconds), REPEATED, "An earlier row has the same time and readings")
    groups: dict[str, list[Sensor]] = {}
    for sensor in sensors:
        groups.setdefault(sensor.path, []).append(sensor)
    measured = {path: _merged(group) for path, group in groups.items()}
    for path, (sensor, *_) in groups.items():
        if sensor.shutdown is not None:
            values, is_flow = measured[path].values, sensor.declared.kind in (kinds.MASS_FLOW, kinds.VOLUME_FLOW)
            low = (values <= sensor.shutdown) & ((values >= -sensor.shutdown) | (not is_flow))
            reason = f"{measured[path].headings} is under {show(sensor.shutdown, sensor.declared.kind)}"
            statuses.flag(low, SHUT_DOWN, reason)
    for path, (sensor, *_) in groups.items():
        for rows, reason in _gaps(sensor):
            statuses.flag(rows & np.isnan(measured[path].values), BAD, reason)
    for path, (sensor, *_) in groups.items():
        limits, values = sensor.declared.limits, measured[path].values
        outside = (values < limits.low) | (values > limits.high) | (limits.strict & (values == limits.low))
        rule = limits.describe(sensor.declared.kind)
        statuses.flag(outside, IMPOSSIBLE, f"{measured[path].headings} must be {rule}")
    for unit in units:
        _screen_temperatures(unit, measured, statuses)
    for sensor in sensors:
        for rows, reason in _gaps(sensor):
            statuses.flag(rows, OK, f"{reason}, so its twin is used alone")
    return measured, statuses


def _repeated_rows(sensors: list[Sensor], seconds: Array) -> Indices:
    import pandas

    ties = np.flatnonzero(pandas.Series(seconds).duplicated(keep=False))
    table = pandas.DataFrame(np.column_stack([seconds[ties], *(each.series.numbers[ties] for each in sensors)]))
    return ties[table.duplicated().to_numpy()]


def _gaps(sensor: Sensor) -> Iterator[tuple[Mask, str]]:
    series = sensor.series
    missing = np.isnan(series.numbers)
    for code in np.unique(series.codes[missing]).tolist():
        word = series.words[code] if code < len(series.words) else None
        what = "not a number" if word is None else f'"{word}"' if word else "empty"
        yield missing & (series.codes == code), f"{series.heading} is {what}"


@np.errstate(all="ignore")
def _merged(group: list[Sensor]) -> Measured:
    headings = " and ".join(sensor.series.heading for sensor in group)
    if len(group) == 1:
        return Measured(group[0].series.numbers, np.sqrt(group[0].variances()).astype(np.float32), None, headings)
    numbers = np.array([sensor.series.numbers for sensor in group])
    weights = np.where(np.isnan(numbers), 0, [1 / sensor.variances() for sensor in group])
    total = weights.sum(axis=0)
    mean = np.nansum(weights * numbers, axis=0) / total
    squares = np.nansum(weights * (numbers - mean) ** 2, axis=0)
    return Measured(mean, (total**-0.5).astype(np.float32), is_gross(squares, (weights > 0).sum(axis=0) - 1), headings)


def _screen_temperatures(unit: TwoStreamUnit, measured: dict[str, Measured], statuses: Statuses) -> None:
    """A unit through which no heat passes, and temperatures that break the second law beyond doubt."""
    hot, cold = sorted(unit.sides, key=lambda side: -side.inlet.temperature.value)
    ends = [end.temperature for side in (hot, cold) for end in (side.inlet, side.outlet)]
    read = [measured.get(path_of(end)) for end in ends]
    idle = [
        np.abs(first.values - last.values)
        < SHUT_SHARE * abs(side.inlet.temperature.value - side.outlet.temperature.value)
        for side, first, last in zip((hot, cold), read[::2], read[1::2], strict=True)
        if first and last and not side.changes_phase
    ]
    if idle:
        statuses.flag(np.all(idle, axis=0), SHUT_DOWN, f"Next to no heat passes in {path_of(unit)}")
    for upper, lower in ((0, 2), (0, 3), (1, 2), (0, 1), (3, 2)):
        # A stream that boils or condenses can cool as its pressure falls, whichever way its heat goes.
        if (upper, lower) == (3, 2) and cold.changes_phase:
            continue
        if (above := read[upper]) and (below := read[lower]):
            crossed = below.values - above.values > _CLEAR_CROSS * np.hypot(above.spreads, below.spreads)
            statuses.flag(crossed, IMPOSSIBLE, f"{path_of(ends[lower])} is above {path_of(ends[upper])}")
