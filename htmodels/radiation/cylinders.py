"""The patches of round enclosures and their exchange areas (area times view factor), by view-factor algebra."""

import math
from collections.abc import Mapping
from functools import cache
from itertools import pairwise
from typing import TypeAlias

from htmodels.algebra import Scalar
from htmodels.radiation import view_factors

Divisions: TypeAlias = Mapping[str | int, int]
"""The number of divisions of a face along each direction that is divided; 1 for a face that is missing."""
Parts: TypeAlias = tuple[list[tuple[str, Scalar, tuple[Scalar, ...]]], list[list[Scalar]]]
"""The face, area and centre of each patch, and the exchange areas between patches."""


def rings_and_bands(diameter: Scalar, height: Scalar, opening_diameter: Scalar | None, divisions: Divisions) -> Parts:
    """A closed cylinder. Discs across the circles between its patches do what strings do in Hottel's rule."""
    ends: dict[str, tuple[Scalar, float]] = {"bottom": (diameter, 0), "side": (diameter, 1), "top": (0, 1)}
    if opening_diameter is not None:
        ends |= {"top": (opening_diameter, 1), "opening": (0, 1)}
    # The circles between the patches: a diameter, and a share of the height.
    circles: list[tuple[Scalar, float]] = [(0, 0)]
    patches = []
    for face, (last, level) in ends.items():
        (first, first_level), count = circles[-1], divisions.get(face, 1)
        shares = [step / count for step in range(1, count)]
        circles += [(first + share * (last - first), first_level + share * (level - first_level)) for share in shares]
        circles.append((last, level))
        for (one, low), (other, high) in pairwise(circles[-count - 1 :]):
            ring = (other - one if face == "bottom" else one - other) * (one + other) / 4
            area = math.pi * (diameter * height / count if face == "side" else ring)
            patches.append((face, area, ((one + other) / 4, 0.0, (low + high) / 2 * height)))

    @cache
    def discs(i: int, j: int) -> Scalar:
        """The exchange area of the discs that span two circles."""
        if i > j:
            return discs(j, i)
        (one, low), (other, high) = circles[i], circles[j]
        if i == 0 or j == len(patches):
            return 0.0
        if low == high:
            return math.pi / 4 * (one if low == 0 else other) ** 2
        return math.pi / 4 * one**2 * view_factors.coaxial_discs(one, other, (high - low) * height)

    def between(i: int, j: int) -> Scalar:
        if circles[min(i, j)][1] == circles[max(i, j) + 1][1]:
            return 0.0
        crossed = (discs(i, j + 1) + discs(i + 1, j)) - (discs(i, j) + discs(i + 1, j + 1))
        return crossed + patches[i][1] if i == j else crossed

    exchange = [[between(i, j) for j in range(len(patches))] for i in range(len(patches))]
    return patches, exchange


def annulus(inner_diameter: Scalar, outer_diameter: Scalar, length: Scalar, divisions: Divisions) -> Parts:
    """Two concentric cylinders in bands, and then the two ends, which take what the cylinders do not."""
    diameters = {"inner": inner_diameter, "outer": outer_diameter}
    # Heights are whole numbers of steps, so that equal spans are worked out once.
    steps = math.lcm(*(divisions.get(face, 1) for face in diameters))
    bands = [
        (face, *ends) for face in diameters for ends in pairwise(range(0, steps + 1, steps // divisions.get(face, 1)))
    ]

    @cache
    def level(face: str, other: str, span: int) -> Scalar:
        """The exchange area of two cylinders over the same span."""
        if span == 0 or face == other == "inner":
            return 0.0
        form = view_factors.cylinder_to_itself if face == other else view_factors.concentric_cylinders
        height = span / steps * length
        return math.pi * outer_diameter * height * form(inner_diameter, outer_diameter, height)

    def to_end(face: str, span: int) -> Scalar:
        area = math.pi * diameters[face] * span / steps * length
        return (area - level(face, "inner", span) - level(face, "outer", span)) / 2

    def between(face: str, low: int, high: int, other: str, other_low: int, other_high: int) -> Scalar:
        spans = (high - other_low, low - other_high, low - other_low, high - other_high)
        first, second, third, fourth = (level(face, other, abs(span)) for span in spans)
        return ((first + second) - (third + fourth)) / 2

    end_area = math.pi / 4 * (outer_diameter - inner_diameter) * (outer_diameter + inner_diameter)
    bottom = [to_end(face, high) - to_end(face, low) for face, low, high in bands]
    top = [to_end(face, steps - low) - to_end(face, steps - high) for face, low, high in bands]
    end_to_end = end_area - sum(bottom)
    exchange = [[*(between(*band, *other) for other in bands), bottom[i], top[i]] for i, band in enumerate(bands)]
    exchange += [[*bottom, 0.0, end_to_end], [*top, end_to_end, 0.0]]
    step, middle = length / steps, (inner_diameter + outer_diameter) / 4
    patches = [
        (face, math.pi * diameters[face] * (high - low) * step, (diameters[face] / 2, 0.0, (low + high) / 2 * step))
        for face, low, high in bands
    ]
    patches += [("bottom", end_area, (middle, 0.0, 0.0)), ("top", end_area, (middle, 0.0, length))]
    return patches, exchange
