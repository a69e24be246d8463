"""Closed enclosures of common shapes, divided into patches, with the view factors between them.

With no face divided, dimensions may be Pyomo expressions and the factors are nested lists. Otherwise dimensions are
floats and the factors are an array. Either way, rows sum to 1 and reciprocity holds, to rounding.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from htmodels.algebra import Scalar
from htmodels.radiation import boxes, cylinders, ducts, rectangles, view_factors
from htmodels.radiation.completion import CHART_ACCURACY, balance
from htmodels.radiation.cylinders import Divisions
from htmodels.radiation.outlines import Array, Polygon, anticlockwise, area_vectors, areas_of, read_points
from htmodels.radiation.polygons import exchange_areas


class Layout(NamedTuple):
    """The face, area and centre of each patch, the view factors between patches, and the volume that they enclose."""

    faces: list[str | int]
    areas: Sequence[Scalar]
    centres: Sequence[tuple[Scalar, Scalar, Scalar]]
    factors: Array | list[list[Scalar]]
    volume: Scalar


def box(length: Scalar, width: Scalar, height: Scalar, divisions: Divisions) -> Layout:
    """A box from the origin, with x along its length, y along its width and z up."""
    _require_positive(length=length, width=width, height=height)
    sizes, counts = (length, width, height), {face: divisions.get(face, 1) for face in boxes.FACES}
    patches = []
    for face, (axis, end) in boxes.FACES.items():
        first, second = boxes.in_plane(face)
        for places in product(range(counts[face]), repeat=2):
            shares = [(place + 0.5) / counts[face] for place in places]
            shares.insert(axis, end)
            centre = tuple(share * size for share, size in zip(shares, sizes, strict=True))
            patches.append((face, sizes[first] * sizes[second] / counts[face] ** 2, centre))

    def whole(face: str, other: str) -> Scalar:
        axis, other_axis = boxes.FACES[face][0], boxes.FACES[other][0]
        if axis != other_axis:
            return rectangles.perpendicular(sizes[3 - axis - other_axis], sizes[other_axis], sizes[axis])
        return 0.0 if face == other else rectangles.opposed(sizes[axis - 1], sizes[axis - 2], sizes[axis])

    exchange: Array | list[list[Scalar]]
    if _divided(divisions):
        blocks = {(face, face): np.zeros((count**2, count**2)) for face, count in counts.items()}
        for face, other in combinations(counts, 2):
            blocks[face, other] = boxes.between_faces(sizes, face, counts[face], other, counts[other])
            blocks[other, face] = blocks[face, other].T
        exchange = np.block([[blocks[face, other] for other in counts] for face in counts])
    else:
        exchange = [[whole(face, other) for other in counts] for face in counts]
    return _layout(patches, exchange, length * width * height, divisions)


def cylinder(diameter: Scalar, height: Scalar, opening_diameter: Scalar | None, divisions: Divisions) -> Layout:
    """An upright cylinder in rings and bands, in order from the middle of the bottom to the middle of the top."""
    _require_positive(diameter=diameter, height=height, opening_diameter=opening_diameter)
    _require_less("opening_diameter", opening_diameter, "diameter", diameter)
    patches, exchange = cylinders.rings_and_bands(diameter, height, opening_diameter, divisions)
    return _layout(patches, exchange, math.pi / 4 * diameter**2 * height, divisions)


def concentric_cylinders(
    inner_diameter: Scalar, outer_diameter: Scalar, length: Scalar, divisions: Divisions
) -> Layout:
    """The space between two upright cylinders, which divide into bands. The annular ends stay whole."""
    _require_positive(inner_diameter=inner_diameter, outer_diameter=outer_diameter, length=length)
    _require_less("inner_diameter", inner_diameter, "outer_diameter", outer_diameter)
    patches, exchange = cylinders.annulus(inner_diameter, outer_diameter, length, divisions)
    return _layout(patches, exchange, math.pi / 4 * (outer_diameter**2 - inner_diameter**2) * length, divisions)


def concentric_spheres(inner_diameter: Scalar, outer_diameter: Scalar, divisions: Divisions) -> Layout:
    """The space between two spheres. By symmetry, neither needs dividing."""
    _require_positive(inner_diameter=inner_diameter, outer_diameter=outer_diameter)
    _require_less("inner_diameter", inner_diameter, "outer_diameter", outer_diameter)
    inward = view_factors.concentric_spheres(inner_diameter, outer_diameter)
    factors = [[0.0, 1.0], [inward, 1 - inward]]
    return Layout(
        ["inner", "outer"],
        [math.pi * inner_diameter**2, math.pi * outer_diameter**2],
        [(inner_diameter / 2, 0.0, 0.0), (outer_diameter / 2, 0.0, 0.0)],
        np.array(factors) if _divided(divisions) else factors,
        math.pi / 6 * (outer_diameter**3 - inner_diameter**3),
    )


def long_duct(corners: ArrayLike, length: Scalar, divisions: Divisions) -> Layout:
    """A duct along z whose ends do not count. Face i runs from corner i to the next, and divides into strips."""
    _require_positive(length=length)
    given = read_points(corners, 2, "the duct") @ np.array([1, 1j])
    counts = [divisions.get(face, 1) for face in range(len(given))]

    def divide(outline: Array) -> Array:
        faces = zip(outline, np.roll(outline, -1), counts, strict=True)
        return np.concatenate([np.linspace(start, end, count, endpoint=False) for start, end, count in faces])

    points, placed = divide(anticlockwise(given, "the duct")), divide(given)
    widths = abs(np.roll(points, -1) - points)
    factors = balance(ducts.exchange_widths(points, np.cumsum([0, *counts[:-1]])), widths) / widths[:, None]
    return Layout(
        [face for face, count in enumerate(counts) for _ in range(count)],
        [width * length for width in widths.tolist()],
        [(middle.real, middle.imag, length / 2) for middle in ((placed + np.roll(placed, -1)) / 2).tolist()],
        factors if _divided(divisions) else factors.tolist(),
        float(np.vdot(points, np.roll(points, -1)).imag) / 2 * length,
    )


def from_polygons(polygons: Mapping[str | int, ArrayLike], divisions: Divisions) -> Layout:
    """A closed shell of planar polygons, which may shade each other. They must all face inwards, or all outwards."""
    if len(polygons) < 4:
        raise ValueError("Fewer than four polygons cannot enclose a space. Add the missing faces, openings too.")
    shell = {face: Polygon(vertices, f'face "{face}"') for face, vertices in polygons.items()}
    pieces = np.concatenate([polygon.pieces for polygon in shell.values()])
    volume = -float(np.vdot(pieces[:, 0] - pieces.mean(axis=(0, 1)), area_vectors(pieces))) / 3
    parts = [(face, patch) for face, polygon in shell.items() for patch in polygon.patches(divisions.get(face, 1))]
    exchange = exchange_areas([patch if volume > 0 else patch[:, ::-1] for _, patch in parts], list(shell.values()))
    patches = [(face, *_area_and_centre(patch)) for face, patch in parts]
    sums = exchange.sum(axis=1) / [area for _, area, _ in patches]
    worst = abs(sums - 1).argmax()
    if abs(sums[worst] - 1) > CHART_ACCURACY:
        raise ValueError(
            f'The view factors from face "{patches[worst][0]}" sum to {sums[worst]:.3f}, not 1. Check for a missing '
            "face or a reversed winding: seen from inside, the corners of every face must run anticlockwise."
        )
    return _layout(patches, exchange, abs(volume), divisions)


def _area_and_centre(pieces: Array) -> tuple[float, tuple[float, ...]]:
    triangles = np.concatenate([pieces[:, :3], pieces[:, [0, 2, 3]]])
    areas = areas_of(triangles)
    return float(areas.sum()), tuple(np.average(triangles.mean(axis=1), axis=0, weights=areas).tolist())


def _layout(
    patches: Iterable[tuple[str | int, Scalar, tuple[Scalar, ...]]],
    exchange: Array | list[list[Scalar]],
    volume: Scalar,
    divisions: Divisions,
) -> Layout:
    """From each patch's face, area and centre, and the exchange areas (area times view factor) between patches."""
    faces, areas, centres = map(list, zip(*patches, strict=True))
    factors: Array | list[list[Scalar]]
    if all(isinstance(area, Real) for area in areas):
        factors = balance(np.array(exchange), np.array(areas)) / np.array(areas)[:, None]
        factors = factors if _divided(divisions) else factors.tolist()
    else:
        factors = [
            [0.0 if isinstance(entry, Real) and entry == 0 else entry / area for entry in row]
            for row, area in zip(exchange, areas, strict=True)
        ]
    return Layout(faces, areas, centres, factors, volume)


def _divided(divisions: Divisions) -> bool:
    return any(count > 1 for count in divisions.values())


def _require_positive(**lengths: Scalar) -> None:
    for name, length in lengths.items():
        if isinstance(length, Real) and not 0 < float(length) < math.inf:
            raise ValueError(f"The {name} is {length} m. Give a length above zero.")


def _require_less(name: str, value: Scalar, other_name: str, other: Scalar) -> None:
    if isinstance(value, Real) and isinstance(other, Real) and other <= value:
        raise ValueError(f"The {name} is {value} m. Make it less than the {other_name}, {other} m.")
