"""How many segments a unit without a geometry needs, going by its answer."""

import math
from itertools import pairwise

from htmodels.algebra import Scalar, maximum
from htmodels.correlations.arrangements import inverse_logarithmic_mean
from htmodels.exchange.keys import MOST_SEGMENTS, TwoStreamKeys
from htmodels.exchange.side import Side
from htmodels.exchange.zones import Zone, Zoning
from htmodels.model.values import evaluate, value

# In the area. Doubling the segments then moves it by well under 0.5 %.
_TOLERANCE = 0.003
_FIRST_SEGMENTS = 8
# At a pinch the area says nothing, and the duty does not depend on the segments.
_PINCH = 1e-3


def more_segments(unit: TwoStreamKeys) -> int:
    """The segments that a solved unit needs in each zone, or 0 if it has enough."""
    difference, present = abs(value(unit.inlet_difference)), unit.plan.segments
    if unit.zoning is None or present == 1:
        return _FIRST_SEGMENTS if _is_bent(unit, difference) else 0
    if value(unit.minimum_approach) <= _PINCH * difference:
        return 0
    fine, coarse = (_inverse_mean(unit.zoning, stride) for stride in (1, 2))
    # The error falls with the square of the segments.
    if (error := abs(coarse / fine - 1) / 3) > _TOLERANCE and present < MOST_SEGMENTS:
        return min(present * 2 ** math.ceil(0.5 + math.log(error / _TOLERANCE, 4)), MOST_SEGMENTS)
    return present if abs(value(unit.zoning.pure) / fine - 1) > _TOLERANCE else 0


def _inverse_mean(zoning: Zoning, stride: int) -> Scalar:
    def of(zone: Zone) -> Scalar:
        ends = list(pairwise(value(point.difference) for point in zone.points[::stride]))
        return sum(inverse_logarithmic_mean(*each) for each in ends) / len(ends)

    return sum(value(zone.share) * of(zone) for zone in zoning.zones)


def _is_bent(unit: TwoStreamKeys, difference: Scalar) -> bool:
    """Whether the difference of the temperatures strays too far from a straight line against the duty."""
    first, second = unit.sides
    if (bend := abs(_bend(first) - _bend(second))) < 1e-4 * difference:
        return False
    facing = [second.outlet, second.inlet][:: -1 if unit.is_cocurrent else 1]
    ends = (
        abs(value(own.temperature - other.temperature)) for own, other in zip(first.channel_ends(), facing, strict=True)
    )
    widest, mean = maximum(*ends), abs(evaluate(unit.lmtd) or 0.0)
    # A parabola's mean is two thirds of its height. Near a pinch it is the slope at the end that counts.
    is_pinched = value(unit.minimum_approach) <= _PINCH * difference
    return bool(not is_pinched and 2 / 3 * bend > _TOLERANCE * maximum(mean, widest / 6))


def _bend(side: Side) -> Scalar:
    """By how much a stream, halfway through its heat, is warmer than the mean of its ends."""
    inlet, outlet = side.inlet, side.outlet
    if side.substance.is_constant:
        return 0.0
    middle, pressure = (
        (getattr(inlet, name).value + getattr(outlet, name).value) / 2 for name in ("temperature", "pressure")
    )
    if side.changes_phase:
        return (
            side.fit.at(pressure).temperature((inlet.extended_quality.value + outlet.extended_quality.value) / 2)
            - middle
        )
    excess = (inlet.enthalpy.value + outlet.enthalpy.value) / 2 - side.properties.enthalpy(middle, pressure)
    return excess / side.mean_specific_heat.value
