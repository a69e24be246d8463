"""View factors against quadrature, ray tracing, published values and symmetry."""

import math

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss
from pyomo.core import ConcreteModel, Var, value

from htmodels.errors import InputError
from htmodels.radiation import layouts, view_factors
from htmodels.radiation.completion import complete

ELL = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)]
COMB = [(0, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3), (0, 1)]
FLOOR = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
CEILING = [(0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 0, 1)]
SCREEN = [(0.25, 0.25, 0.75), (0.75, 0.25, 0.75), (0.75, 0.75, 0.75), (0.25, 0.75, 0.75)]
TETRAHEDRON = np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)])[[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]]


def gauss(low, high, count=60):
    nodes, weights = leggauss(count)
    return low + (high - low) * (nodes + 1) / 2, (high - low) * weights / 2


def prism(corners, height):
    """Faces that look inwards, from anticlockwise corners."""
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    walls = {i: [(*start, 0), (*start, height), (*end, height), (*end, 0)] for i, (start, end) in enumerate(edges)}
    return walls | {"bottom": [(*corner, 0) for corner in corners], "top": [(*xy, height) for xy in corners[::-1]]}


def turned(shapes, seed):
    rotation = np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0]
    return [np.array(shape) @ (rotation * np.linalg.det(rotation)) + 0.3 for shape in shapes]


def by_face(layout):
    member = np.array([[face == name for face in layout.faces] for name in dict.fromkeys(layout.faces)])
    weights = member * np.array(layout.areas)
    return weights @ np.array(layout.factors) @ member.T / weights.sum(axis=1, keepdims=True)


def assert_closed(factors, areas):
    factors, areas = np.array(factors), np.array(areas)
    assert factors.min() >= 0
    assert abs(factors.sum(axis=1) - 1).max() < 1e-12
    assert abs(factors - factors.T * areas / areas[:, None]).max() < 1e-12


def test_opposed_rectangles_match_quadrature():
    (x, x_weights), (y, y_weights) = gauss(0, 2), gauss(0, 3)
    kernel = 0.7**2 / (np.pi * (x[:, None] ** 2 + y**2 + 0.7**2) ** 2)
    expected = 4 * (x_weights * (2 - x)) @ kernel @ (y_weights * (3 - y)) / 6
    assert view_factors.opposed_rectangles(2, 3, 0.7) == pytest.approx(expected, rel=1e-10)


def test_discs_match_quadrature():
    (own, own_weights), (other, other_weights), (angle, weights) = gauss(0, 1), gauss(0, 1.5), gauss(0, np.pi)
    squares = 0.64 + own[:, None, None] ** 2 + other[:, None] ** 2 - 2 * np.outer(own, other)[..., None] * np.cos(angle)
    expected = 4 / np.pi * (own * own_weights) @ (0.64 / squares**2 @ weights) @ (other * other_weights)
    assert view_factors.coaxial_discs(2, 3, 0.8) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("radius", "length"), [(2, 2), (1.2, 5), (6, 0.8)])
def test_cylinders_match_quadrature(radius, length):
    z, z_weights = gauss(0, length, 200)

    def around(target, limit):
        angle, weights = gauss(0, limit, 200)
        cosines = (radius - target * np.cos(angle)) * abs(radius * np.cos(angle) - target)
        squares = radius**2 + target**2 - 2 * radius * target * np.cos(angle) + z[:, None] ** 2
        return 4 * target / (np.pi * length) * (z_weights * (length - z)) @ (cosines / squares**2) @ weights

    tangent = math.acos(1 / radius)
    assert view_factors.concentric_cylinders(2, 2 * radius, length) == pytest.approx(around(1, tangent), rel=1e-8)
    assert view_factors.cylinder_to_itself(2, 2 * radius, length) == pytest.approx(
        around(radius, 2 * tangent), rel=1e-4
    )


def test_slender_shapes_reach_their_limits():
    assert view_factors.opposed_rectangles(1e-5, 1e-5, 1) == pytest.approx(1e-10 / math.pi, rel=1e-9, abs=0)
    assert view_factors.opposed_rectangles(1e9, 1, 1) == pytest.approx(math.sqrt(2) - 1, rel=1e-8)
    assert view_factors.perpendicular_rectangles(1e9, 3, 4) == pytest.approx(1 / 3, rel=1e-8)
    assert view_factors.perpendicular_rectangles(1, 1e-10, 1) == pytest.approx(0.5, rel=1e-8)
    assert view_factors.coaxial_discs(1e-5, 2e-5, 1) == pytest.approx(1e-10, rel=1e-9, abs=0)
    assert view_factors.concentric_cylinders(1, 4, 1e9) == pytest.approx(0.25, rel=1e-8)
    assert view_factors.cylinder_to_itself(1, 4, 1e9) == pytest.approx(0.75, rel=1e-8)


def test_crossed_strings_take_the_ends_in_any_order():
    for strip in ([(0, 0), (3, 0)], [(3, 0), (0, 0)]):
        assert view_factors.crossed_strings(strip, [(0, 0), (0, 4)]) == pytest.approx((3 + 4 - 5) / 6)


def variables(numbers):
    model = ConcreteModel()
    model.sizes = Var(range(len(numbers)), initialize=dict(enumerate(numbers)))
    return list(model.sizes.values())


@pytest.mark.parametrize(
    "form",
    [
        view_factors.opposed_rectangles,
        view_factors.perpendicular_rectangles,
        view_factors.coaxial_discs,
        view_factors.concentric_cylinders,
        view_factors.cylinder_to_itself,
        lambda inner, outer, _: view_factors.concentric_spheres(inner, outer),
        lambda x, y, z: view_factors.crossed_strings([(0, 0), (x, 0)], [(0, y), (z, y)]),
    ],
)
def test_closed_forms_take_expressions(form):
    assert value(form(*variables([1.0, 2.5, 0.7]))) == pytest.approx(form(1.0, 2.5, 0.7), rel=1e-13)


@pytest.mark.parametrize(
    ("form", "arguments", "message"),
    [
        (view_factors.opposed_rectangles, (1, 1, 0), "distance must be"),
        (view_factors.coaxial_discs, (1, math.nan, 1), "other_diameter must be"),
        (view_factors.concentric_spheres, (2, 1), "inner_diameter"),
        (view_factors.crossed_strings, ([(0, 0), (0, 0)], [(0, 1), (1, 1)]), "two different"),
        (view_factors.crossed_strings, ([(0, 0), (2, 0)], [(1, 1), (1, 2)]), "both sides"),
        (view_factors.crossed_strings, ([(0, 0), (2, 0)], [(1, 0), (3, 0)]), "on top of"),
        (view_factors.polygons, ([FLOOR, [*CEILING[:3], (1, 0, 1.1)]],), r"polygons\[1\] are not in one plane"),
        (view_factors.polygons, ([FLOOR], [[(0, 0, 0), (1, 1, 1), (2, 2, 2)]]), r"obstructions\[0\] lie on one line"),
        (view_factors.polygons, ([np.array(FLOOR)[[0, 2, 1, 3]]],), "crosses"),
        (view_factors.polygons, ([ELL],), "three or more"),
    ],
)
def test_senseless_input_is_refused(form, arguments, message):
    with pytest.raises(InputError, match=message):
        form(*arguments)


SHAPES = {
    "box": lambda x, y, z, divisions: layouts.box(x, y, z, divisions),
    "cylinder": lambda x, y, z, divisions: layouts.cylinder(y, z, None, divisions),
    "opening": lambda x, y, z, divisions: layouts.cylinder(y, z, x, divisions),
    "annulus": lambda x, y, z, divisions: layouts.concentric_cylinders(x, y, z, divisions),
    "spheres": lambda x, y, z, divisions: layouts.concentric_spheres(x, y, divisions),
    "duct": lambda x, y, z, divisions: layouts.long_duct(COMB, z, divisions),
}
DIVISIONS = {"bottom": 2, "top": 3, "left": 4, "back": 3, "side": 5, "opening": 2, "inner": 3, "outer": 4, 0: 5, 4: 3}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("sizes", [(1, 2, 3), (1e-3, 1, 1e3), (0.999, 1, 1e-3), (0.999, 1, 1e3), (1e-3, 1, 1e-3)])
def test_layouts_are_closed_and_patches_add_up_to_faces(shape, sizes):
    whole, divided = SHAPES[shape](*sizes, {}), SHAPES[shape](*sizes, DIVISIONS)
    assert_closed(whole.factors, whole.areas)
    assert_closed(divided.factors, divided.areas)
    assert by_face(divided) == pytest.approx(np.array(whole.factors), abs=1e-9)


@pytest.mark.parametrize("shape", SHAPES)
def test_whole_layouts_take_expressions(shape):
    numbers, symbols = SHAPES[shape](1.0, 2.0, 3.0, {}), SHAPES[shape](*variables([1.0, 2.0, 3.0]), {})
    assert [value(area) for area in symbols.areas] == pytest.approx(numbers.areas)
    for row, expected in zip(symbols.factors, numbers.factors, strict=True):
        assert [value(factor) for factor in row] == pytest.approx(expected)
        assert all(type(factor) is float for factor, number in zip(row, expected, strict=True) if number == 0)


def test_box_patches_match_contour_integration():
    box = layouts.box(1, 2, 3, {"bottom": 2, "top": 3, "front": 4, "back": 2, "left": 3, "right": 2})
    shell = prism([(0, 0), (1, 0), (1, 2), (0, 2)], 3)
    general = layouts.from_polygons(shell, {"bottom": 2, "top": 3, 0: 4, 2: 2, 3: 3, 1: 2})
    same = np.linalg.norm(np.array(box.centres)[:, None] - general.centres, axis=2).argmin(axis=1)
    assert general.factors[np.ix_(same, same)] == pytest.approx(box.factors, abs=1e-9)
    assert general.volume == pytest.approx(6)


def test_rings_and_bands_match_the_kernel():
    """Between small, distant patches the factor follows from one integral around the axis."""
    angle, weights = gauss(0, np.pi)
    can = layouts.cylinder(2, 2, None, {"bottom": 40, "side": 40})
    (radius, _, _), (_, _, z) = can.centres[15], can.centres[70]
    kernel = z * (1 - radius * np.cos(angle)) / (np.pi * (1 + radius**2 - 2 * radius * np.cos(angle) + z**2) ** 2)
    assert can.factors[15, 70] == pytest.approx(can.areas[70] * kernel @ weights / np.pi, rel=2e-3)

    angle, weights = gauss(0, np.pi / 3)
    gap = layouts.concentric_cylinders(2, 4, 2, {"inner": 30, "outer": 40})
    z = gap.centres[55][2] - gap.centres[4][2]
    kernel = (2 - np.cos(angle)) * (2 * np.cos(angle) - 1) / (np.pi * (5 - 4 * np.cos(angle) + z**2) ** 2)
    assert gap.factors[4, 55] == pytest.approx(gap.areas[55] * kernel @ weights / np.pi, rel=2e-3)


@pytest.mark.parametrize("corners", [ELL, ELL[::-1], COMB, [(0, 0), (2, 0), (1, 1.7320508)]])
def test_ducts_match_ray_tracing(corners):
    starts = np.array(corners) @ [1, 1j]
    edges = np.roll(starts, -1) - starts
    inward = 1j * np.sign((starts.conj() * edges).imag.sum())
    steps = np.arange(50_000) + 0.5
    sines = 2 * (steps * 0.6180339887 % 1) - 1
    factors = layouts.long_duct(corners, 1, {}).factors
    for face, (start, edge) in enumerate(zip(starts, edges, strict=True)):
        rays = (inward * edge * np.exp(1j * np.arcsin(sines)))[:, None]
        offsets = starts - (start + edge * steps / len(steps))[:, None]
        reach, share = ((offsets.conj() * line).imag / (rays.conj() * edges).imag for line in (edges, rays))
        hits = np.where((reach > 1e-9) & (share >= 0) & (share <= 1), reach, np.inf).argmin(axis=1)
        assert factors[face] == pytest.approx(np.bincount(hits, minlength=len(starts)) / len(steps), abs=1e-3)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: layouts.long_duct([(0, 0), (1, 1), (1, 0), (0, 1)], 1, {}), "crosses"),
        (lambda: layouts.long_duct([*ELL, ELL[0]], 1, {}), "repeated"),
        (lambda: layouts.cylinder(1, 1, 1, {}), "less than the diameter"),
        (lambda: layouts.box(1, -1, 1, {}), "width"),
        (lambda: layouts.from_polygons(prism(ELL, 1) | {"top": [(*xy, 1) for xy in ELL]}, {}), '"top".*winding'),
        (lambda: layouts.from_polygons(dict(list(prism(ELL, 1).items())[1:]), {}), "missing face"),
    ],
)
def test_impossible_layouts_are_refused(build, message):
    with pytest.raises(ValueError, match=message):
        build()


@pytest.mark.parametrize("sizes", [(1, 2, 3), (1, 1e-3, 1), (1e3, 1, 1), (1, 1, 1e-3), (1, 1e3, 1)])
def test_triangles_that_share_edges_and_corners_match_the_closed_forms(sizes):
    length, width, height = sizes
    shell = prism([(0, 0), (length, 0), (length, width), (0, width)], height)
    faces = turned([shell["bottom"], shell["top"], shell[0]], seed=1)
    factors = view_factors.polygons([face[half] for face in faces for half in ([0, 1, 2], [0, 2, 3])])
    assert factors[:2, 2:4].sum() / 2 == pytest.approx(view_factors.opposed_rectangles(*sizes), abs=1e-7)
    assert factors[:2, 4:].sum() / 2 == pytest.approx(view_factors.perpendicular_rectangles(*sizes), abs=1e-7)


def test_only_the_parts_in_front_of_each_other_count():
    wall = [(0, 0.5, -1), (0, 0.5, 2), (1, 0.5, 2), (1, 0.5, -1)]
    expected = view_factors.perpendicular_rectangles(1, 0.5, 2) / 2
    assert view_factors.polygons(turned([FLOOR, wall], seed=2))[0, 1] == pytest.approx(expected, abs=1e-9)
    assert not view_factors.polygons([FLOOR, CEILING[::-1]]).any()


def test_a_tetrahedron_may_face_either_way():
    assert view_factors.polygons(TETRAHEDRON) == pytest.approx((1 - np.eye(4)) / 3, abs=1e-9)
    for faces in (TETRAHEDRON, TETRAHEDRON[:, ::-1]):
        layout = layouts.from_polygons(dict(enumerate(faces)), {0: 3, 1: 2})
        assert layout.faces.count(0) == 9
        assert layout.volume == pytest.approx(8 / 3)
        assert by_face(layout) == pytest.approx((1 - np.eye(4)) / 3, abs=1e-9)


def test_a_screen_between_squares_matches_rays():
    steps = np.arange(1_000_000)[:, None] + 0.5
    own, other = (steps * np.sqrt([2, 3]) % 1), (steps * np.sqrt([5, 7]) % 1)
    passes = abs(0.25 * own + 0.75 * other - 0.5).max(axis=1) > 0.25
    expected = np.mean(passes / (np.pi * (1 + ((own - other) ** 2).sum(axis=1)) ** 2))
    floor, ceiling, screen = turned([FLOOR, CEILING, SCREEN], seed=3)
    assert view_factors.polygons([floor, ceiling], [screen, screen[::-1]])[0, 1] == pytest.approx(expected, abs=1e-4)


def test_a_tilted_screen_matches_pyviewfactor():
    """From pyviewfactor 1.1.0. It takes a pair as wholly seen or hidden, so each square was cut into 30 x 30."""
    wall = [(0, 0, 0), (0, 0, 1), (1, 0, 1), (1, 0, 0)]
    screen = [(0.2, 0.3, 0.43), (0.7, 0.2, 0.53), (0.8, 0.7, 0.61), (0.3, 0.8, 0.51)]
    factors = view_factors.polygons([FLOOR, CEILING, wall], [screen])
    assert factors[np.triu_indices(3, 1)] == pytest.approx([0.097153, 0.191677, 0.192758], abs=1e-4)


def test_a_load_just_above_the_floor_sums_to_one_before_any_repair():
    room = prism([(0, 0), (4, 0), (4, 3), (0, 3)], 2.5).values()
    load = [np.add(face[::-1], (1.3, 0.9, 0.01)) for face in prism([(0, 0), (1, 0), (1, 1), (0, 1)], 1).values()]
    assert view_factors.polygons([*room, *load]).sum(axis=1) == pytest.approx(1, abs=1e-3)


def test_a_partition_leaves_two_separate_rooms():
    partition = [(0.3, 0, 0), (0.3, 1, 0), (0.3, 1, 1), (0.3, 0, 1)]
    expected = sum(width * view_factors.opposed_rectangles(width, 1, 1) for width in (0.3, 0.7))
    assert view_factors.polygons([FLOOR, CEILING], [partition])[0, 1] == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("corners", [ELL, COMB])
def test_rooms_that_shade_themselves_sum_to_one_before_any_repair(corners):
    factors = view_factors.polygons(turned(prism(corners, 1).values(), seed=4))
    assert factors.sum(axis=1) == pytest.approx(1, abs=1e-3)


def test_a_divided_room_with_shadows_is_closed():
    shell = prism(ELL, 1)
    layout = layouts.from_polygons(shell, dict.fromkeys(shell, 2))
    assert_closed(layout.factors, layout.areas)
    assert layout.volume == pytest.approx(3)
    assert by_face(layout) == pytest.approx(view_factors.polygons(shell.values()), abs=3e-4)


def test_two_factors_settle_a_tetrahedron():
    factors, warnings = complete(list("abcd"), [1] * 4, [True] * 4, {(0, 1): 0.333333, (0, 2): 0.333333})
    assert factors == pytest.approx((1 - np.eye(4)) / 3, abs=1e-6)
    assert not warnings


@pytest.mark.parametrize("areas", [(3, 4, 5), (1e3, 1e3, 1e-4), (1e-4, 1e-4, 1e-4), (1, 1, 2)])
def test_three_flat_surfaces_need_no_factors(areas):
    factors, _ = complete(list("abc"), list(areas), [True] * 3, {})
    assert_closed(factors, areas)
    assert factors[2, 0] == pytest.approx((areas[2] + areas[0] - areas[1]) / (2 * areas[2]), abs=1e-6)


@pytest.mark.parametrize("given", [{(0, 1): 0.4}, {(1, 0): 4e-8}, {(0, 0): 0.6}])
def test_a_tiny_cavity_in_a_hall(given):
    factors, warnings = complete(["cavity", "hall"], [1e-4, 1e3], [False, False], given)
    assert_closed(factors, [1e-4, 1e3])
    assert factors[0] == pytest.approx([0.6, 0.4], abs=1e-6)
    assert not warnings


def test_a_full_row_has_zeros_elsewhere():
    factors, _ = complete(["a", "b", "c", "room"], [1, 1, 1, 10], [True] * 3 + [False], {(0, 3): 1, (1, 3): 1})
    assert factors[2:] == pytest.approx(np.array([[0, 0, 0, 1], [0.1, 0.1, 0.1, 0.7]]), abs=1e-7)


def test_two_plates_see_only_each_other():
    assert complete(["a", "b"], [2, 2], [True, True], {(0, 1): 0.99})[0] == pytest.approx(1 - np.eye(2))


def test_chart_readings_are_repaired_with_a_warning():
    box = layouts.box(1, 2, 3, {})
    given = {key: round(factor, 2) for key, factor in np.ndenumerate(box.factors)}
    factors, (warning,) = complete(box.faces, box.areas, [True] * 6, given)
    assert_closed(factors, box.areas)
    assert factors == pytest.approx(np.array(box.factors), abs=0.005)
    assert "adjusted" in warning


@pytest.mark.parametrize("seed", range(20))
def test_the_factors_asked_for_settle_the_rest(seed):
    random = np.random.default_rng(seed)
    count = random.integers(3, 8)
    scales, flat = 10 ** random.uniform(-3, 1, count), random.random(count) < 0.5
    exchange = random.uniform(0.2, 1, (count, count)) * np.minimum.outer(scales, scales) * (1 - np.diag(flat))
    exchange += exchange.T
    areas, names = exchange.sum(axis=1), [str(index) for index in range(count)]
    truth, given = exchange / areas[:, None], {}
    try:
        complete(names, list(areas), list(flat), given)
    except ValueError as error:
        pairs = str(error).split("example: ")[1].split(".")[0].split(", ")
        given = {key: truth[key] for key in (tuple(map(int, pair.split(" to "))) for pair in pairs)}
    assert complete(names, list(areas), list(flat), given)[0] == pytest.approx(truth, abs=1e-6)


@pytest.mark.parametrize(
    ("areas", "given", "message"),
    [
        ([1, 1, 1, 1], {(0, 1): 0.3}, "One more view factor is needed"),
        ([1, 1, 1, 1], {(0, 1): 0.6, (0, 2): 0.6}, "from a break summation"),
        ([1, 1, 1, 1], {(0, 1): 0.3, (0, 2): 0.3, (0, 3): 0.3}, "from a break summation"),
        ([1, 2, 1, 1], {(0, 1): 0.4, (1, 0): 0.4}, "between a and b break reciprocity"),
        ([1, 1, 1, 1], {(1, 0): 0.6, (2, 0): 0.6}, "given for b, c cannot meet"),
        ([1, 1, 1, 4], {}, "d is flat and larger"),
        ([1, 1, 1, 1], {(0, 0): 0.2}, "cannot see itself"),
    ],
)
def test_faulty_factors_are_refused(areas, given, message):
    with pytest.raises(ValueError, match=message):
        complete(list("abcd"), areas, [True] * 4, given)
