"""What the rows of a log show, taken together, that its reader should know."""

from collections.abc import Iterator

import numpy as np

from htmodels.logs.times import Calendar
from htmodels.solver.translation import Array
from htmodels.studies.monitoring.statuses import BAD, GROSS_ERROR, IMPOSSIBLE, OK, REPEATED, Statuses
from htmodels.units import kinds, show

_LEAST_BIAS = 0.01
_SIGNIFICANT = 4.0


def on_rows(statuses: Statuses, seconds: Array, calendar: Calendar) -> Iterator[str]:
    if not statuses.are(OK).any():
        reason = statuses.commonest(*set(statuses.columns()["status"]))
        yield f"monitor: no row can be used. Most often: {reason}. Check the columns and their units."
    for status, words in ((BAD, "cannot be read"), (IMPOSSIBLE, "are impossible"), (GROSS_ERROR, "have gross errors")):
        if count := statuses.are(status).sum():
            yield (
                f"monitor: {count} of {len(seconds)} rows {words}, and are left out of the fit. "
                f"Most often: {statuses.commonest(status)}."
            )
    times = seconds[~statuses.are(REPEATED)]
    if len(twice := np.flatnonzero(np.diff(times) == 0)):
        advice = " If the clock was put back, give monitor.time_zone." * (calendar.has_dates and not calendar.zone)
        yield (
            f"monitor: {len(twice)} rows have the time of another but other readings, first at "
            f"{calendar.show(times[twice[0]])}. All are used.{advice}"
        )


def on_unit(fouling: Array, spreads: Array, balance_errors: Array | None, statuses: Statuses) -> Iterator[str]:
    if balance_errors is None:
        yield "The readings give its duty only one way, so no heat balance can show a faulty sensor."
    elif len(errors := balance_errors[statuses.are(OK, GROSS_ERROR) & np.isfinite(balance_errors)]):
        bias = float(np.median(errors))
        if abs(bias) > max(_LEAST_BIAS, _SIGNIFICANT * 1.86 * np.median(np.abs(errors - bias)) / len(errors) ** 0.5):
            yield (
                f"The hot stream gives {show(abs(bias), kinds.FRACTION)} {'more' if bias > 0 else 'less'} heat than "
                "the cold one takes, in the median row. A sensor or a fluid's data may be off, and the fouling with it."
            )
    if (share := (fouling < -2 * spreads).mean()) > 0.1:
        yield (
            f"The fouling is below zero beyond its uncertainty in {show(share, kinds.FRACTION)} of the good rows. The "
            "clean unit does better than the case says, or a sensor is off; the trend counts more than the level."
        )
