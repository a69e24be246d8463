"""Exchange areas (area times view factor) between planar polygons, by contour integration.

By Stokes's theorem, A_i F_ij is the double integral of ln(r) dr_i . dr_j / (2 pi) around the two outlines. For each
pair of edges, the integral along the longer is exact and that along the shorter is a quadrature.
"""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial.legendre import leggauss

from htmodels.radiation.outlines import TOUCHING, Array, Indices, Polygon, areas_of, clip, dot, unit_normals
from htmodels.radiation.shadows import Screens

_PAIRS_AT_ONCE = 4000
_TINY = 1e-300


def _gauss(count: int) -> tuple[Array, Array]:
    nodes, weights = leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _tanh_sinh() -> tuple[Array, Array]:
    """A rule that crowds its nodes at both ends, where the integrand may be singular."""
    steps = np.linspace(-2.9, 2.9, 45)
    stretched = np.pi / 2 * np.sinh(steps)
    weights = np.cosh(steps) / np.cosh(stretched) ** 2
    return (1 + np.tanh(stretched)) / 2, weights / weights.sum()


_FAR, _NEAR, _CLOSE = _gauss(4), _gauss(10), _tanh_sinh()


def exchange_areas(surfaces: Sequence[Array], opaque: Sequence[Polygon]) -> Array:
    """The symmetric matrix A_i F_ij of surfaces, each given as its pieces, among polygons that cast shadows."""
    pieces, blockers = np.concatenate(surfaces), np.concatenate([polygon.pieces for polygon in opaque])
    owners = np.repeat(np.arange(len(surfaces)), [len(surface) for surface in surfaces])
    # Smallest first: shadows are sampled over the first of a pair.
    order = np.argsort(areas_of(pieces))
    pieces, owners = pieces[order], owners[order]
    centre, size = pieces.mean(axis=(0, 1)), np.ptp(pieces, axis=(0, 1)).max()
    pieces, blockers = (pieces - centre) / size, (blockers - centre) / size
    normals, screens = unit_normals(pieces), Screens(blockers, pieces)

    def heights(of: Indices, above: Indices) -> Array:
        return dot(pieces[of] - pieces[above, :1], normals[above, None])

    exchange = np.zeros((len(surfaces), len(surfaces)))
    pairs = np.array(np.triu_indices(len(pieces), 1))
    for start in range(0, pairs.shape[1], _PAIRS_AT_ONCE):
        first, second = pairs[:, start : start + _PAIRS_AT_ONCE]
        own, other = heights(first, second), heights(second, first)
        facing = (own.max(axis=1) > TOUCHING) & (other.max(axis=1) > TOUCHING) & (owners[first] != owners[second])
        first, second = first[facing], second[facing]
        sources, targets = _in_front(pieces[first], own[facing]), _in_front(pieces[second], other[facing])
        unobstructed = np.maximum(_contour_integrals(sources, targets), 0)
        shares = screens.visible_shares(first, second, sources, targets, unobstructed)
        np.add.at(exchange, (owners[first], owners[second]), unobstructed * shares)
    return np.asarray((exchange + exchange.T) * size**2)


def _in_front(shapes: Array, heights: Array) -> Array:
    return clip(shapes, heights * (abs(heights) > TOUCHING)) if (heights < -TOUCHING).any() else shapes


def _contour_integrals(sources: Array, targets: Array) -> Array:
    """The exchange area of each pair of polygons in full view of each other."""
    edges, other_edges = np.roll(sources, -1, axis=1) - sources, np.roll(targets, -1, axis=1) - targets
    products = edges @ other_edges.transpose(0, 2, 1)
    squares, other_squares = dot(edges, edges)[:, :, None], dot(other_edges, other_edges)[:, None]
    # Edges at right angles add nothing.
    counted = products**2 > 1e-26 * squares * other_squares + _TINY
    pair, own, other = np.nonzero(counted)
    swap = (squares > other_squares)[counted][:, None]
    edge, other_edge = edges[pair, own], other_edges[pair, other]
    offset = (sources[pair, own] - targets[pair, other]) * np.where(swap, -1, 1)
    means = _mean_logarithms(offset, np.where(swap, other_edge, edge), np.where(swap, edge, other_edge))
    return np.bincount(pair, means * products[counted], minlength=len(sources)) / (2 * np.pi)


def _mean_logarithms(offset: Array, short: Array, long: Array) -> Array:
    """The mean of 1 + ln(r) between two edges, the short one starting at `offset` from the start of the long one.

    The constant cancels around a closed outline.
    """
    length = np.sqrt(dot(long, long))
    direction = long / length[:, None]
    # At a share s of the short edge, a point is start + s * advance along the long edge,
    # and the square of its distance from that line is least + drift * (s - nearest)**2.
    start, advance = dot(offset, direction), dot(short, direction)
    aside, sideways = offset - start[:, None] * direction, short - advance[:, None] * direction
    drift, short_square = dot(sideways, sideways), dot(short, short)
    drift *= drift > 1e-26 * short_square
    nearest = -dot(aside, sideways) / np.where(drift > 0, drift, np.inf)
    closest = aside + nearest[:, None] * sideways
    lines = np.stack([length, start, advance, dot(closest, closest), drift, nearest])

    middle = start + advance / 2
    gap_square = (middle - middle.clip(0, length)) ** 2 + lines[3] + drift * (0.5 - nearest) ** 2
    far, close = gap_square > 36 * short_square, gap_square < 1.5 * short_square
    means = np.empty(len(length))
    for chosen, (nodes, weights) in ((far, _FAR), (~far & ~close, _NEAR)):
        means[chosen] = weights @ _along_long_edge(lines[:, chosen], nodes[:, None])

    # Break the short edge where it passes the ends and the line of the long one.
    feet = [dot(end[close], short[close]) / short_square[close] for end in (-offset, long - offset)]
    breaks = np.sort(np.clip([*feet, nearest[close], np.zeros(close.sum()), np.ones(close.sum())], 0, 1), axis=0)
    nodes, weights = _CLOSE
    spans = np.diff(breaks, axis=0)
    part, edge = np.nonzero(spans)
    values = _along_long_edge(lines[:, close][:, edge], breaks[part, edge] + spans[part, edge] * nodes[:, None])
    means[close] = np.bincount(edge, spans[part, edge] * (weights @ values))
    return means


def _along_long_edge(lines: Array, shares: Array) -> Array:
    """The exact mean of 1 + ln(r) from points on the short edge to the whole of the long one."""
    length, start, advance, least, drift, nearest = lines
    before = start + shares * advance
    after = length - before
    square = least + drift * (shares - nearest) ** 2 + _TINY
    distance = np.sqrt(square)
    logarithms = before * np.log(before**2 + square) + after * np.log(after**2 + square)
    return np.asarray((logarithms / 2 + distance * np.arctan2(distance * length, square - before * after)) / length)
