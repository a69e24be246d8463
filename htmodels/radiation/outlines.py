"""Checking and cutting up polygons. Points in a plane are complex numbers.

A *piece* is a convex polygon of four vertices; a triangle repeats its last. Arrays of convex polygons have the shape
(polygon, vertex, coordinate), and are likewise filled up with repeated vertices.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

TOUCHING = 1e-9
"""Points closer than this share of a shape's size are taken to touch."""

_WARP = 1e-4
"""How far a vertex may lie off its polygon's plane, as a share of the size: room for rounded coordinates."""


class Polygon:
    """A planar polygon that faces the side from which its vertices run anticlockwise."""

    def __init__(self, vertices: ArrayLike, name: str) -> None:
        points = read_points(vertices, 3, name)
        centre = points.mean(axis=0)
        points = points - centre
        axes = np.linalg.svd(points)[2]
        outline, offsets = points @ (axes[0] + 1j * axes[1]), points @ axes[2]
        if abs(offsets).max() > _WARP * np.ptp(outline.real):
            raise ValueError(f"The corners of {name} are not in one plane. Correct them, or split it into triangles.")
        outline = anticlockwise(outline, name)
        self.vertices: Array = centre + points - np.outer(offsets, axes[2])
        self.pieces: Array = self.vertices[_convex_pieces(outline)]
        self.triangles: Array = self.vertices[_triangles(outline)]
        self.area = float(areas_of(self.pieces).sum())

    def patches(self, count: int) -> list[Array]:
        """The pieces of each patch, with `count` divisions along each edge."""
        if count == 1:
            return [self.pieces]
        if len(self.vertices) == 4 and len(self.pieces) == 1:
            steps = np.linspace(0, 1, count + 1)
            grid = bilinear(self.vertices[None], steps)[0]
            cells = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
            return list(cells.reshape(-1, 1, 4, 3))
        starts = [(i, j) for i in range(count) for j in range(count - i)]
        upright = [[(i, j), (i + 1, j), (i, j + 1), (i, j + 1)] for i, j in starts]
        inverted = [[(i, j), (i, j + 1), (i - 1, j + 1), (i - 1, j + 1)] for i, j in starts if i]
        shares = np.array(upright + inverted)[:, None] / count
        return [patch for corners in self.triangles for patch in corners[0] + shares @ (corners[1:] - corners[0])]


def read_points(corners: ArrayLike, dimensions: int, name: str) -> Array:
    """The corners of a polygon as an array."""
    form = "(x, y)" if dimensions == 2 else "(x, y, z)"
    message = f"The corners of {name} must be three or more {form} points of finite numbers."
    try:
        points = np.array(corners, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(message) from None
    if points.shape[1:] != (dimensions,) or len(points) < 3 or not np.isfinite(points).all():
        raise ValueError(message)
    return points


def anticlockwise(outline: Array, name: str) -> Array:
    """An outline that does not touch itself, mirrored if it ran clockwise."""
    outline = outline - outline.mean()
    size = abs(outline).max()
    if (abs(outline[:, None] - outline) <= TOUCHING * size).sum() > len(outline):
        raise ValueError(f"A corner of {name} is repeated. Give each corner once; the last joins the first by itself.")
    edges = np.roll(outline, -1) - outline
    # Every corner as seen from every edge, which then runs from 0 to 1.
    seen = (outline - outline[:, None]) / edges[:, None]
    sides = np.sign(seen.imag) * (abs(seen.imag * edges[:, None]) > TOUCHING * size)
    if not sides.any():
        raise ValueError(f"The corners of {name} lie on one line. Give corners that enclose an area.")
    straddles = sides * np.roll(sides, -1, axis=1) < 0
    if (straddles & straddles.T).any() or ((sides == 0) & (abs(seen.real - 0.5) < 0.5 - TOUCHING)).any():
        raise ValueError(f"The outline of {name} crosses or touches itself. Give the corners in order around it.")
    return np.asarray(outline if cross(outline, edges).sum() > 0 else outline.conj())


def cross(first: Array, second: Array) -> Array:
    """The cross product in a plane: positive where the second vector points to the left of the first."""
    return np.asarray(first.real * second.imag - first.imag * second.real)


def dot(first: Array, second: Array) -> Array:
    """The scalar product along the last axis."""
    return np.asarray(np.einsum("...k,...k->...", first, second))


def area_vectors(shapes: Array) -> Array:
    """The normal of each polygon, as long as its area."""
    spokes = shapes[:, 1:] - shapes[:, :1]
    return np.asarray(np.cross(spokes[:, :-1], spokes[:, 1:]).sum(axis=1) / 2)


def areas_of(shapes: Array) -> Array:
    return np.asarray(np.linalg.norm(area_vectors(shapes), axis=1))


def unit_normals(shapes: Array) -> Array:
    vectors = area_vectors(shapes)
    return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))


def bilinear(pieces: Array, steps: Array) -> Array:
    """A square grid of points on each piece, at these shares of its edges."""
    u, v = np.meshgrid(steps, steps, indexing="ij")
    weights = np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=-1)
    return np.asarray(weights @ pieces[:, None])


def fan(count: int) -> list[list[int]]:
    """The vertices of the pieces of a convex polygon with this many vertices."""
    return [[0, start, start + 1, min(start + 2, count - 1)] for start in range(1, count - 1, 2)]


def clip(shapes: Array, heights: Array) -> Array:
    """The part of each convex polygon that is above a plane, given the heights of its vertices."""
    next_shapes, next_heights = np.roll(shapes, -1, axis=1), np.roll(heights, -1, axis=1)
    crosses = heights * next_heights < 0
    shares = heights / np.where(crosses, heights - next_heights, 1)
    count, width = len(shapes), 2 * shapes.shape[1]
    points = np.stack([shapes, shapes + shares[..., None] * (next_shapes - shapes)], axis=2).reshape(count, width, 3)
    kept = np.stack([(heights >= 0) & (shapes != next_shapes).any(axis=2), crosses], axis=2).reshape(count, width)
    totals, rows = kept.sum(axis=1, keepdims=True), np.arange(count)[:, None]
    places = np.minimum(np.arange(totals.max(initial=3)), totals - 1)
    return np.asarray(points[rows, np.argsort(~kept, axis=1, kind="stable")[rows, places]])


def join(groups: list[Array]) -> Array:
    """Arrays of polygons with different numbers of vertices, as one."""
    places = np.arange(max(group.shape[1] for group in groups))
    return np.concatenate([group.take(places, axis=1, mode="clip") for group in groups])


def turns_at(outline: Array) -> Array:
    """The angle by which an outline turns left at each corner."""
    return np.asarray(np.angle((np.roll(outline, -1) - outline) / (outline - np.roll(outline, 1))))


def _convex_pieces(outline: Array) -> Indices:
    turns = turns_at(outline)
    if turns.min() > -TOUCHING:
        corners = np.flatnonzero(turns > TOUCHING)
        return corners[fan(len(corners))]
    return _triangles(outline)[:, [0, 1, 2, 2]]


def _triangles(outline: Array) -> Indices:
    """Cut off ears, the one with the shortest cut first to avoid slivers."""
    left, triangles = np.flatnonzero(abs(turns_at(outline)) > TOUCHING), []
    while len(left) > 3:
        points = outline[left]
        ears = np.stack([np.roll(points, 1), points, np.roll(points, -1)], axis=1)[..., None]
        covered = (((points - ears) / (np.roll(ears, -1, axis=1) - ears)).imag > -TOUCHING).all(axis=1).sum(axis=1)
        cuts = np.where((covered <= 3) & (turns_at(points) > TOUCHING), abs(ears[:, 0, 0] - ears[:, 2, 0]), np.inf)
        tip = cuts.argmin()
        triangles.append(left.take([tip - 1, tip, tip + 1], mode="wrap"))
        left = np.delete(left, tip)
    return np.array([*triangles, left])
