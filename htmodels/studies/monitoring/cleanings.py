"""Sudden falls of fouling, which are cleanings, and lone spikes, which are not."""

import numpy as np

from htmodels.solver.translation import Array
from htmodels.studies.monitoring.statuses import Mask

_SIGNIFICANT = 5.0
_SPIKE = 6.0
_SHARE_OF_RANGE = 0.25
_FEWEST = 3


def running_median(numbers: Array, width: int) -> Array:
    from scipy.ndimage import median_filter

    return np.asarray(median_filter(numbers, width, mode="mirror"))


def scatter_of(fouling: Array, spreads: Array) -> float:
    """How much neighbouring rows differ, as a multiple of what their uncertainties predict."""
    return float(1.4826 * np.median(np.abs(np.diff(fouling)) / np.hypot(spreads[1:], spreads[:-1])))


def spikes(fouling: Array, spreads: Array) -> Mask:
    """Rows that lie far from the rows around them. A running median follows a step, so a cleaning makes none."""
    leeway = _SPIKE * max(scatter_of(fouling, spreads), 1) * spreads
    middle = running_median(fouling, 5)
    # Beside a step or at an end the median leans to one side, and the slope there must not pass for a spike.
    slope = np.abs(np.gradient(middle)) if len(middle) > 1 else 0
    return np.abs(fouling - middle) > leeway + 2 * running_median(slope + 0 * middle, 9)


def find_cleanings(fouling: Array, spreads: Array) -> list[int]:
    """The first row after each cleaning: an abrupt fall, beyond the noise, by a good part of all the fouling."""
    low, high = np.percentile(running_median(fouling, 9), [1, 99])
    least = max(_SHARE_OF_RANGE * (high - low), 0.5 * float(np.median(spreads)))
    weights = (max(scatter_of(fouling, spreads), 0.01) * spreads) ** -2.0
    sums = [np.concatenate([[0], np.cumsum(each)]) for each in (weights, weights * fouling)]
    found, stretches = [], [(0, len(fouling))]
    while stretches:
        first, last = stretches.pop()
        if (row := _clearest_fall(sums, first, last, least)) is not None:
            found.append(row)
            stretches += [(first, row), (row, last)]
    return sorted(found)


def _clearest_fall(sums: list[Array], first: int, last: int, least: float) -> int | None:
    """Compare the mean of some rows before each row with that of as many after it, for ever more rows."""
    weights, totals = sums
    rows = np.arange(first + _FEWEST, last - _FEWEST + 1)
    best, clearest, narrower, width = None, _SIGNIFICANT, None, 2
    while len(rows) and width <= max((last - first) / 2, 4):
        starts, ends = np.maximum(rows - width, first), np.minimum(rows + width, last)
        before, after = weights[rows] - weights[starts] + 1e-300, weights[ends] - weights[rows] + 1e-300
        falls = (totals[rows] - totals[starts]) / before - (totals[ends] - totals[rows]) / after
        if narrower is not None:
            clarity = falls / np.sqrt(1 / before + 1 / after)
            at = int(np.argmax(np.where(falls > least, clarity, 0)))
            # A slow decline falls twice as far over twice the rows, and a step no further.
            if falls[at] > least and clarity[at] > clearest and narrower[at] > 0.75 * falls[at]:
                best, clearest = int(rows[at]), clarity[at]
        narrower, width = falls, 2 * width
    return best
