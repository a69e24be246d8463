"""A smooth curve through the points of a table, as plain algebra."""

from collections.abc import Sequence
from itertools import pairwise

from htmodels.algebra import Scalar, clamp, maximum, polynomial
from htmodels.formulas import formula

_FURTHEST = 1000.0


class Curve:
    """Monotone cubic pieces through the points, so the curve has no corner and never overshoots.

    Past each end it goes straight on until it has changed by `leeway` (one value for each end), and then stays level.
    SciPy's PchipInterpolator gives the same pieces, but importing SciPy would double the time of a run.
    """

    def __init__(self, knots: Sequence[float], values: Sequence[float], leeway: tuple[float, float]) -> None:
        slopes = _slopes(knots, values)
        before, after = (
            min(_FURTHEST, room / abs(slope)) if slope else _FURTHEST
            for room, slope in zip(leeway, (slopes[0], slopes[-1]), strict=True)
        )
        # Each piece is (start, end, coefficients in the distance from its start).
        self._pieces = [(knots[0] - before, knots[0], [values[0] - slopes[0] * before, slopes[0]])]
        for index, (start, end) in enumerate(pairwise(knots)):
            width, first, second = end - start, slopes[index], slopes[index + 1]
            chord = (values[index + 1] - values[index]) / width
            bends = [(3 * chord - 2 * first - second) / width, (first + second - 2 * chord) / width**2]
            self._pieces.append((start, end, [values[index], first, *bends]))
        self._pieces.append((knots[-1], knots[-1] + after, [values[-1], slopes[-1]]))
        self._first, self._last = self._pieces[0][2][0], values[-1] + slopes[-1] * after

    @formula
    def value(self, point: Scalar) -> Scalar:
        """The curve at a point: the sum of what each piece has risen by up to there."""
        return self._first + sum(
            polynomial([0, *coefficients[1:]], clamp(point, start, end) - start)
            for start, end, coefficients in self._pieces
        )

    @formula
    def integral(self, point: Scalar) -> Scalar:
        """The area under the curve up to a point, from an arbitrary start."""
        within = sum(
            polynomial([0, *(term / power for power, term in enumerate(terms, 1))], clamp(point, start, end) - start)
            for start, end, terms in self._pieces
        )
        below, above = maximum(self._pieces[0][0] - point, 0), maximum(point - self._pieces[-1][1], 0)
        return within - self._first * below + self._last * above


def _slopes(knots: Sequence[float], values: Sequence[float]) -> list[float]:
    """Fritsch and Butland's slopes: a weighted harmonic mean of the chords, and level at a peak."""
    widths = [end - start for start, end in pairwise(knots)]
    chords = [(end - start) / width for (start, end), width in zip(pairwise(values), widths, strict=True)]
    if len(chords) == 1:
        return chords * 2
    inner = [
        3 * (left + right) / ((left + 2 * right) / before + (2 * left + right) / after) if before * after > 0 else 0.0
        for (left, right), (before, after) in zip(pairwise(widths), pairwise(chords), strict=True)
    ]
    return [_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])]


def _end_slope(widths: Sequence[float], chords: Sequence[float]) -> float:
    slope = chords[0] + widths[0] * (chords[0] - chords[1]) / (widths[0] + widths[1])
    if slope * chords[0] <= 0:
        return 0.0
    return slope if abs(slope) <= 3 * abs(chords[0]) else 3 * chords[0]
