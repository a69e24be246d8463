"""Hottel's strings, pulled taut around the corners of any cross-section. Points are complex numbers."""

import numpy as np

from htmodels.radiation.outlines import TOUCHING, Array, Indices, cross, turns_at


def exchange_widths(points: Array, corners: Indices) -> Array:
    """Width times view factor between the strips from each point of an anticlockwise outline to the next.

    `corners` are the places, among the points, of those at which a face starts.
    """
    strings = np.where(_in_sight(points, corners), abs(points[:, None] - points), np.inf)
    for corner in corners:
        strings = np.minimum(strings, strings[:, corner, None] + strings[corner])
    along = np.roll(strings, -1, axis=0) - strings
    exchange = (np.roll(along, -1, axis=1) - along) / 2
    exchange = (exchange + exchange.T) / 2
    # Between strips that are hidden from each other the strings cancel, but for rounding.
    exchange[exchange < 2e-15 * strings.max()] = 0
    return np.asarray(exchange)


def _in_sight(points: Array, corners: Indices) -> Array:
    """Whether the straight string between two points stays in the duct. One that touches a corner is tied there."""
    if turns_at(points[corners]).min() > -TOUCHING:
        return np.ones((len(points), len(points)), dtype=bool)
    tolerance = TOUCHING * abs(points - points.mean()).max()
    starts, strings = points[:, None], points - points[:, None]
    lengths, middles = abs(strings), starts + strings / 2
    blocked, on_one_face = np.zeros((2, *strings.shape), dtype=bool)
    winding = np.zeros(strings.shape)
    for corner, following in zip(corners, [*corners[1:], len(points)], strict=True):
        face = np.arange(corner, following + 1) % len(points)
        on_one_face[np.ix_(face, face)] = True
        start, end = points[face[[0, -1]]]
        heights = cross(end - start, points - start) / abs(end - start)
        heights *= abs(heights) > tolerance
        aside = cross(strings, start - starts)
        blocked |= (np.outer(heights, heights) < 0) & (aside * cross(strings, end - starts) < 0)
        blocked |= (abs(aside) <= tolerance * lengths) & (((start - starts) * (start - points).conj()).real < 0)
        winding += np.angle((end - middles) * (start - middles).conj())
    return np.asarray(on_one_face | ~blocked & (winding > np.pi))
