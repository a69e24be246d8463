"""The share of the radiation between two polygons that gets past the others.

From each Gauss point of one polygon, the shadows are cut out of the other exactly. The share is the view factor to
what is left over that to the whole, so it is exactly 1 or 0 for a pair in full view or fully hidden.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import leggauss

from htmodels.radiation.outlines import (
    TOUCHING,
    Array,
    Indices,
    Mask,
    areas_of,
    bilinear,
    clip,
    dot,
    fan,
    join,
    unit_normals,
)

_POINTS_AT_ONCE = 20_000
_GRAZING = 2e-4
"""A piece this close to a screen's plane, as a share of its own size, is in it: room for rounded coordinates."""


class Screens:
    """The opaque pieces that have something on both sides of them. A convex enclosure has none."""

    def __init__(self, opaque: Array, pieces: Array) -> None:
        low, high = _height_ranges(pieces, opaque)
        margins = TOUCHING + _GRAZING * np.sqrt(areas_of(pieces))[:, None]
        above, below = high > margins, low < -margins
        dividing = above.any(axis=0) & below.any(axis=0)
        self.shapes, self.normals = opaque[dividing], unit_normals(opaque[dividing])
        self.piece_normals = unit_normals(pieces)
        # Each of these has a row for each piece and a column for each screen.
        self.above, self.below = above[:, dividing], below[:, dividing]
        self.in_view = margins < _height_ranges(self.shapes, pieces)[1].T

    def visible_shares(self, first: Indices, second: Indices, sources: Array, targets: Array, exchange: Array) -> Array:
        """For pairs of pieces, given by number and as clipped, with their unobstructed exchange areas."""
        shares = np.ones(len(first))
        if not len(self.shapes):
            return shares
        between = self._between(first, second, join([sources, targets]))
        pairs = np.flatnonzero(between.any(axis=1))
        normals = self.piece_normals[first]
        cells, owners = self._cells(sources[pairs], normals[pairs], between[pairs])
        areas = areas_of(sources[pairs])[owners] + TOUCHING**2
        factors = exchange[pairs][owners] / areas * np.sqrt(areas_of(cells) / areas)
        seen, whole = np.zeros((2, len(first)))
        for points, weights, cell in _gauss_points(cells, factors):
            pair = pairs[owners[cell]]
            views = targets[pair] - points[:, None]
            whole += np.bincount(pair, weights * _point_factors(views, normals[pair]), len(first))
            views, viewers = self._unshaded(views, points, between[pair])
            parts = weights[viewers] * _point_factors(views, normals[pair[viewers]])
            seen += np.bincount(pair[viewers], parts, len(first))
        return np.divide(seen, whole, out=shares, where=whole > 0).clip(0, 1)

    def _between(self, first: Indices, second: Indices, shapes: Array) -> Mask:
        """Which screens may come between each pair."""
        between: Mask = self.above[first] & self.below[second] | self.below[first] & self.above[second]
        between &= self.in_view[first] & self.in_view[second]
        lows = shapes.min(axis=1).reshape(2, -1, 1, 3).min(axis=0)
        highs = shapes.max(axis=1).reshape(2, -1, 1, 3).max(axis=0)
        between &= ((lows < self.shapes.max(axis=1)) & (highs > self.shapes.min(axis=1))).all(axis=2)
        return between

    def _cells(self, sources: Array, normals: Array, between: Mask) -> tuple[Array, Indices]:
        """The sources as pieces, cut where a screen stands on them or hovers over them, since the view jumps there."""
        owners = np.arange(len(sources))
        for index in np.flatnonzero(between.any(axis=0)):
            screen, normal = self.shapes[index], self.normals[index]
            for start, end in zip(screen, np.roll(screen, -1, axis=0), strict=True):
                cells = np.flatnonzero(between[owners, index])
                shapes, up = sources[cells], normals[owners[cells]]
                lift = np.stack([dot(point - shapes[:, 0], up) for point in (start, end)])
                reach = 0.15 * np.ptp(shapes, axis=1).max(axis=1)
                # Under an edge that lies close above the source, or else along a screen that passes through it.
                pierces = (lift[0] * lift[1] < 0)[:, None]
                heights = dot(shapes - start, np.where(pierces, normal, np.cross(end - start, up))[:, None])
                near = pierces[:, 0] | (abs(lift).max(axis=0) < reach)
                cut = near & (heights.min(axis=1) < -TOUCHING) & (heights.max(axis=1) > TOUCHING)
                if cut.any():
                    halves = [clip(shapes[cut], sign * heights[cut]) for sign in (1, -1)]
                    sources = join([np.delete(sources, cells[cut], axis=0), *halves])
                    owners = np.concatenate([np.delete(owners, cells[cut]), *[owners[cells[cut]]] * 2])
        corners = fan(sources.shape[1])
        return sources[:, corners].reshape(-1, 4, 3), owners.repeat(len(corners))

    def _unshaded(self, views: Array, points: Array, between: Mask) -> tuple[Array, Indices]:
        """What each point still sees of its target, as convex polygons about the point, and the point of each."""
        viewers = np.arange(len(points))
        for index in np.flatnonzero(between.any(axis=0)):
            screen, normal = self.shapes[index], self.normals[index]
            chosen = np.flatnonzero(between[viewers, index])
            rays = screen[(screen != np.roll(screen, 1, axis=0)).any(axis=1)] - points[viewers[chosen], None]
            depth = rays[:, 0] @ normal
            # The shadow is beyond the screen's plane, and within the plane through the point and each edge.
            walls = np.cross(rays, np.roll(rays, -1, axis=1))
            walls /= np.sqrt(dot(walls, walls))[..., None] + TOUCHING**2
            planes = np.concatenate([np.broadcast_to(normal, (len(chosen), 1, 3)), walls], axis=1)
            planes *= np.sign(depth)[:, None, None]
            levels = np.zeros(planes.shape[:2])
            levels[:, 0] = abs(depth)
            hit = ((planes @ views[chosen].transpose(0, 2, 1)).max(axis=2) > levels + TOUCHING).all(axis=1)
            chosen, planes, levels = chosen[hit], planes[hit], levels[hit]
            if not len(chosen):
                continue
            lit, lit_viewers = [np.delete(views, chosen, axis=0)], [np.delete(viewers, chosen)]
            rest, rest_viewers = views[chosen], viewers[chosen]
            for side in range(planes.shape[1]):
                heights = dot(rest, planes[:, side, None]) - levels[:, side, None]
                heights *= abs(heights) > TOUCHING
                cut = heights.min(axis=1) < 0
                lit.append(clip(rest[cut], -heights[cut]))
                lit_viewers.append(rest_viewers[cut])
                inside = heights.max(axis=1) > 0
                order = np.concatenate([np.flatnonzero(inside & ~cut), np.flatnonzero(inside & cut)])
                rest = join([rest[inside & ~cut], clip(rest[inside & cut], heights[inside & cut])])
                rest_viewers, planes, levels = rest_viewers[order], planes[order], levels[order]
            views, viewers = join(lit), np.concatenate(lit_viewers)
        return views, viewers


def _height_ranges(shapes: Array, planes: Array) -> tuple[Array, Array]:
    """The lowest and highest vertex of each polygon (row) above the plane of each other one (column)."""
    normals = unit_normals(planes)
    heights = shapes @ normals.T - dot(planes[:, 0], normals)
    return heights.min(axis=1), heights.max(axis=1)


def _gauss_points(cells: Array, factors: Array) -> Iterator[tuple[Array, Array, Indices]]:
    """Batches of points, their weights and their cells. The larger the view factor at stake, the more points."""
    orders = np.clip(2 * np.ceil(24 * np.sqrt(factors)), 2, 20).astype(int)
    orders[areas_of(cells) < TOUCHING**2] = 0
    for order in np.unique(orders[orders > 0]):
        nodes, weights = leggauss(order)
        steps, chosen, batch = (nodes + 1) / 2, np.flatnonzero(orders == order), _POINTS_AT_ONCE // order**2
        for start in range(0, len(chosen), batch):
            cell = chosen[start : start + batch]
            edges = np.roll(cells[cell], -1, axis=1) - cells[cell]
            # In a flat piece the Jacobian is bilinear in its values at the corners.
            corners = np.linalg.norm(np.cross(edges, np.roll(edges, 1, axis=1)), axis=2, keepdims=True)
            areas = bilinear(corners, steps)[..., 0] * np.outer(weights, weights)
            yield bilinear(cells[cell], steps).reshape(-1, 3), areas.ravel(), cell.repeat(order**2)


def _point_factors(views: Array, normals: Array) -> Array:
    """The view factor from a point at the origin to each polygon, by Lambert's sum over the edges."""
    following = np.roll(views, -1, axis=1)
    walls = np.cross(views, following)
    sines = np.sqrt(dot(walls, walls))
    terms = np.arctan2(sines, dot(views, following)) * dot(walls, normals[:, None]) / (sines + 1e-300)
    return np.asarray(abs(terms.sum(axis=1)) / (2 * np.pi))
