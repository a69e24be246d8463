"""Radiation gaps and enclosures, against closed forms and radiosities solved with NumPy."""

import math

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.constants import sigma
from support import case, changed, refusal, solved, warned

import htmodels as htm

SIDES = ["front", "back", "left", "right"]


def gap(first=600, second=300, **keys):
    plates = {"shape": "plane", "area": 1} if "shape" not in keys else {}
    return {"type": "radiation_gap", "between": [first, second], "emissivities": [0.8, 0.5], **plates, **keys}


def box(surfaces, gas=None, **geometry):
    geometry = {"shape": "box", "length": 2, "width": 1, "height": 1.5, **geometry}
    return {"type": "enclosure", "geometry": geometry, "surfaces": surfaces, "gas": gas}


def oven(walls=None, **keys):
    surfaces = {
        "floor": {"faces": ["bottom"], "temperature": 1000, "emissivity": 0.7},
        "roof": {"faces": ["top"], "temperature": 400, "emissivity": 0.4},
        "walls": {"faces": SIDES, **(walls or {"heat_flow": 0})},
    }
    return box(surfaces, **keys)


def test_a_shield_with_unlike_faces():
    result = solved(
        gap=gap(
            shape="cylinder",
            inner_diameter=0.1,
            outer_diameter=0.3,
            length=2,
            shields=[{"diameter": 0.2, "emissivities": [0.05, 0.3]}],
        )
    )
    inner, middle, outer = (2 * math.pi * diameter for diameter in (0.1, 0.2, 0.3))
    before, after = 1 / (0.8 * inner) + 0.95 / (0.05 * middle), 1 / (0.3 * middle) + 1 / outer
    heat = sigma * (600**4 - 300**4) / (before + after)
    assert result["gap.heat_flow"] == pytest.approx(heat, rel=1e-9)
    assert result["gap.shields[0].temperature"] == pytest.approx((600**4 - heat * before / sigma) ** 0.25)


def test_a_count_of_shields_equals_a_list_of_them():
    listed, counted = (
        solved(gap=gap(shields=shields)) for shields in ([{"emissivity": 0.1}] * 3, [{"emissivity": 0.1, "count": 3}])
    )
    assert counted["gap.heat_flow"] == pytest.approx(listed["gap.heat_flow"])
    assert counted["gap.shields[0].temperature"] == pytest.approx(listed["gap.shields[1].temperature"])


@pytest.mark.parametrize("sign", [1, -1])
def test_shields_are_rounded_up(sign):
    result = solved(gap=gap(*[600, 300][::sign], heat_flow=sign * 100, shields=[{"emissivity": 0.1, "count": "?"}]))
    assert result["gap.shields[0].count"] == 4
    assert result["gap.heat_flow"] == pytest.approx(sign * sigma * (600**4 - 300**4) / (2.25 + 4 * 19))
    assert warned(result, "rounded from 3.51 to 4")


def test_shields_for_a_wall_temperature():
    cooled = case("shielded-wall", {"shields": [{"emissivity": 0.4, "count": "?"}]})
    result = htm.run({**cooled, "nodes": {"cold_wall": {"temperature": 365, "heat_input": 0}}})
    assert (result["gap.shields[0].count"], result["cold_wall.temperature"]) == pytest.approx((3, 358.345), abs=0.01)


def test_the_emissivity_that_a_shield_needs():
    result = solved(gap=gap(heat_flow=100, shields=[{}]))
    assert result["gap.shields[0].emissivity"] == pytest.approx(2 / (sigma * (600**4 - 300**4) / 100 - 1.25))
    assert "gap.shields[0].emissivity: no value from 0 to 1" in refusal(
        htm.NoSolution, solved, gap=gap(heat_flow=2500, shields=[{}])
    )


def test_a_body_in_space():
    body = {"type": "radiation_to_surroundings", "between": ["probe", 0], "area": 2, "emissivity": 0.9}
    assert solved({"probe": {"heat_input": 500}}, body=body)["probe.temperature"] == pytest.approx(
        (500 / 1.8 / sigma) ** 0.25
    )


def test_concentric_spheres_as_an_enclosure_and_as_a_gap():
    sizes = {"inner_diameter": 0.5, "outer_diameter": 0.9}
    surfaces = {
        "ball": {"faces": ["inner"], "temperature": 600, "emissivity": 0.8},
        "shell": {"faces": ["outer"], "temperature": 300, "emissivity": 0.5},
    }
    result = solved(
        gap=gap(shape="sphere", **sizes),
        space={"type": "enclosure", "geometry": {"shape": "concentric_spheres", **sizes}, "surfaces": surfaces},
    )
    heat = sigma * math.pi / 4 * (600**4 - 300**4) / (1 / 0.8 + (5 / 9) ** 2)
    assert (result["gap.heat_flow"], result["space.surfaces.ball.heat_flow"]) == pytest.approx((heat, heat))
    assert result["space.view_factors.shell.ball"] == pytest.approx((5 / 9) ** 2)


def test_a_dimension_can_be_solved_for_and_designed():
    heat = solved(oven=oven())["oven.surfaces.floor.heat_flow"]
    sought = changed({"blocks": {"oven": oven(height=None)}}, {"surfaces.floor.heat_flow": heat})
    assert htm.run(sought)["oven.geometry.height"] == pytest.approx(1.5)
    brief = {
        "maximize": "oven.geometry.height",
        "vary": {"oven.geometry.height": {"min": 0.1, "max": 5}},
        "limits": {"oven.surfaces.floor.heat_flow": {"min": heat}},
    }
    assert htm.run({"blocks": {"oven": oven()}, "design": brief})["oven.geometry.height"] == pytest.approx(
        1.5, rel=1e-4
    )


def test_sunlight_in_a_cavity():
    """Modest's form for black surfaces: q = E - sum of F E - H."""
    surfaces = {
        "collector": {"faces": ["bottom"], "temperature": 350, "emissivity": 1, "external_irradiation": 800},
        "sky": {"faces": ["top", *SIDES], "temperature": 0, "emissivity": 1},
    }
    assert solved(box=box(surfaces))["box.surfaces.collector.heat_flux"] == pytest.approx(sigma * 350**4 - 800)


@pytest.mark.parametrize(
    "walls", [{"heat_flow": 0}, {"temperature": 700, "emissivity": 0.6}, {"heat_flux": 900, "emissivity": 0.3}]
)
def test_patches_against_a_linear_solve(walls):
    result = solved(oven=oven(walls, divisions=3))
    patches = [
        (name, f"oven.surfaces.{name}.patches[{index}]")
        for name, count in (("floor", 9), ("roof", 9), ("walls", 36))
        for index in range(count)
    ]
    centres = np.array([[result[f"{path}.{axis}"] for axis in "xyz"] for _, path in patches])
    size, squares = np.array([2, 1, 1.5]), []
    for centre in centres:
        normal = int(np.flatnonzero((centre == 0) | (centre == size))[0])
        first, second = (np.eye(3)[axis % 3] * size / 6 for axis in (normal + 1, normal + 2))
        corners = [centre - first - second, centre + first - second, centre + first + second, centre - first + second]
        squares.append(corners if centre[normal] == 0 else corners[::-1])
    factors, given = htm.view_factors.polygons(squares), oven(walls)["surfaces"]
    held = [given[name] for name, _ in patches]
    passed = np.array([1 - each["emissivity"] if "temperature" in each else 1 for each in held])
    own = [
        each["emissivity"] * sigma * each["temperature"] ** 4 if "temperature" in each else each.get("heat_flux", 0)
        for each in held
    ]
    radiosities = np.linalg.solve(np.eye(len(held)) - passed[:, None] * factors, own)
    assert [result[f"{path}.radiosity"] for _, path in patches] == pytest.approx(radiosities, rel=1e-6)
    assert sum(result[f"{path}.heat_flux"] * result[f"{path}.area"] for _, path in patches) == pytest.approx(
        0, abs=1e-6
    )


def test_a_thousand_patches_conserve_energy_and_agree_with_fewer():
    fine, coarse = (htm.run(case("thousand-patches", {"geometry.divisions": count})) for count in (13, 8))
    assert fine["room.surfaces.floor.heat_flow"] == pytest.approx(-fine["room.surfaces.roof.heat_flow"], rel=1e-10)
    assert fine["room.surfaces.floor.heat_flow"] == pytest.approx(coarse["room.surfaces.floor.heat_flow"], rel=0.01)


def test_patches_follow_a_changed_dimension_and_a_node():
    blocks = {
        "oven": oven({"node": "lining", "emissivity": 0.8, "divisions": 2}),
        "loss": {
            "type": "convection",
            "between": ["lining", 300],
            "coefficient": 5,
            "area": "oven.surfaces.walls.area",
        },
    }
    plant = htm.load({"blocks": blocks})
    htm.solve(plant)
    plant.oven.geometry.height.fix(3)
    again, fresh = htm.solve(plant.clone()), htm.run(changed({"blocks": blocks}, {"geometry.height": 3}))
    assert again.values == pytest.approx(fresh.values)
    assert again["loss.heat_flow"] == pytest.approx(5 * 18 * (again["lining.temperature"] - 300))
    assert again["oven.surfaces.walls.heat_flow"] == pytest.approx(-again["loss.heat_flow"])


def test_polygons_give_what_the_box_gives():
    low, high = [(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 1, 0)], [(0, 0, 1.5), (2, 0, 1.5), (2, 1, 1.5), (0, 1, 1.5)]
    sides = {name: [low[at - 1], high[at - 1], high[at], low[at]] for at, name in enumerate(SIDES)}
    block = {**oven(), "geometry": {"shape": "polygons", "polygons": {"bottom": low, "top": high[::-1], **sides}}}
    result = solved(faceted=block, oven=oven())
    assert result["faceted.surfaces.walls.temperature"] == pytest.approx(result["oven.surfaces.walls.temperature"])
    assert result["faceted.geometry.volume"] == pytest.approx(3)


def furnace(gas, wall=800):
    return box({"walls": {"faces": ["bottom", "top", *SIDES], "temperature": wall, "emissivity": 1}}, gas)


def test_a_gas_mixture_in_black_walls():
    result = solved(furnace=furnace({"temperature": 1473, "co2": 0.2, "beam_length": 0.4}))
    emissivity, absorptivity = result["furnace.gas.emissivity"], result["furnace.surfaces.walls.gas_absorptivity"]
    assert emissivity == pytest.approx(0.098, rel=0.1)
    assert absorptivity > emissivity
    heat = 13 * sigma * (emissivity * 1473**4 - absorptivity * 800**4)
    assert (result["furnace.gas.heat_flow"], -result["furnace.surfaces.walls.heat_flow"]) == pytest.approx((heat, heat))


@pytest.mark.parametrize("gas", [{"emissivity": 0.25}, {"co2": 0.1, "h2o": "18 %", "pressure": "2 bar"}, {"h2o": 0.3}])
@pytest.mark.parametrize("divisions", [1, 2])
def test_the_gas_temperature_can_be_the_unknown(gas, divisions):
    ahead = solved(oven=oven(gas={**gas, "temperature": 1600}, divisions=divisions))
    heat = ahead["oven.gas.heat_flow"]
    assert sum(ahead[f"oven.surfaces.{name}.heat_flow"] for name in ("floor", "roof")) == pytest.approx(
        -heat, rel=1e-10
    )
    back = solved(oven=oven(gas={**gas, "heat_flow": heat}, divisions=divisions))
    assert back["oven.gas.temperature"] == pytest.approx(1600)
    assert back.values.get("oven.gas.beam_length", 3.6 * 3 / 13) == pytest.approx(3.6 * 3 / 13)


def test_a_gas_at_the_walls_temperature_exchanges_nothing():
    result = solved(furnace=furnace({"temperature": 800, "co2": 0.1, "h2o": 0.2}))
    assert result["furnace.gas.heat_flow"] == pytest.approx(0, abs=1e-6)
    assert warned(solved(furnace=furnace({"temperature": 3500, "co2": 0.1})), "furnace.gas", "outside its range")


def test_chart_readings_are_repaired_with_a_warning():
    result = htm.run(case("tetrahedron", {"view_factors.a": {"b": 0.33, "c": 0.33, "d": 0.33}}))
    assert warned(result, "cavity")
    assert sum(result[f"cavity.view_factors.a.{name}"] for name in "bcd") == pytest.approx(1, abs=1e-12)
    assert sum(result[f"cavity.surfaces.{name}.heat_flow"] for name in "abcd") == pytest.approx(0, abs=1e-8)


def test_long_sums_of_the_users_own():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(12), initialize=1, bounds=(0, None))
    weights = np.arange(1.0, 13)
    model.total = pyo.Constraint(
        expr=sum(weight * model.x[at] for at, weight in enumerate(weights.tolist())) + 2 * model.x[0] + 5 == 30
    )
    model.size = pyo.Objective(expr=sum(variable**2 for variable in model.x.values()))
    weights[0] += 2
    result = htm.solve(model)
    assert [result[f"x[{at}]"] for at in range(12)] == pytest.approx(25 * weights / (weights @ weights), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("heated-floor", {"surfaces.floor.emissivity": 1.2}, ["room.surfaces.floor.emissivity", "at most 1"]),
        ("heated-floor", {"surfaces.floor.emissivity": 0}, ["room.surfaces.floor.emissivity", "above 0"]),
        ("heated-floor", {"surfaces.floor.emissivity": None}, ["one more value", "room.surfaces.floor.emissivity"]),
        ("heated-floor", {"surfaces.floor.heat_flow": 5}, ["too many", "room.surfaces.floor.heat_flow"]),
        ("heated-floor", {"surfaces.floor.faces": ["bottom", "top"]}, ["top is used twice", "room.surfaces.floor"]),
        ("heated-floor", {"surfaces.walls.faces": ["front"]}, ["no surface has the faces back, left, right"]),
        ("heated-floor", {"surfaces.floor.faces": ["floor"]}, ["room.surfaces.floor.faces", "'bottom'"]),
        ("heated-floor", {"surfaces.floor.faces": None}, ["room.surfaces.floor.faces", "bottom"]),
        ("heated-floor", {"surfaces.floor.node": "slab"}, ["room.surfaces.floor.temperature", "its node"]),
        ("heated-floor", {"surfaces.index": {}}, ["room.surfaces.index", "reserves"]),
        ("heated-floor", {"geometry.divisions": 40}, ["room.geometry", "patches"]),
        ("heated-floor", {"geometry.divisions": 2.5}, ["room.geometry.divisions", "whole number"]),
        ("heated-floor", {"geometry.divisions": 2, "geometry.width": None}, ["room.geometry.width must be given"]),
        ("heated-floor", {"view_factors.floor": {"ceiling": 0.2}}, ["room.view_factors applies only"]),
        ("heated-floor", {"gas": {"temperature": 900, "co2": 0.7, "h2o": 0.7}}, ["room.gas.co2", "more than 1"]),
        ("furnace-with-opening", {"geometry.opening_diameter": 1}, ["furnace.geometry.opening_diameter", "below"]),
        ("triangular-furnace", {"geometry.corners": [[0, 0], [1, 1]]}, ["furnace.geometry.corners", "three or more"]),
        ("tetrahedron", {"view_factors.a": {"b": 0.7, "c": 0.7}}, ["cavity.view_factors"]),
        ("tetrahedron", {"view_factors.b": {"a": 0.5}}, ["cavity.view_factors", "eciprocity"]),
        ("tetrahedron", {"view_factors": None}, ["cavity.view_factors"]),
        ("tetrahedron", {"view_factors.a": {"e": 0.1}}, ['no surface "e"']),
        ("tetrahedron", {"view_factors.a.b": 1.5}, ["cavity.view_factors.a.b"]),
        ("tetrahedron", {"surfaces.a.area": None}, ["cavity.surfaces.a.area must be given"]),
        ("tetrahedron", {"gas": {"temperature": 900, "co2": 0.1}}, ["cavity.gas.beam_length is missing"]),
        (
            "grey-gas-box",
            {"gas": None, "surfaces.load.temperature": None, "surfaces.load.heat_flux": 0},
            ["furnace: no temperature", "furnace.surfaces.load.temperature"],
        ),
        ("parallel-plates", {"emissivities": [0.8]}, ["gap.emissivities must be a list of 2"]),
        ("parallel-plates", {"emissivities": [0.8, 80]}, ["gap.emissivities[1]", "at most 1"]),
        ("cryogenic-sphere", {"outer_diameter": 0.85}, ["vacuum.outer_diameter", "vacuum.shields[0].diameter"]),
    ],
)
def test_wrong_input_is_named(name, changes, words):
    message = refusal(htm.InputError, htm.run, case(name, changes))
    assert all(word in message for word in words), message


def test_a_surface_cannot_take_more_than_arrives():
    drained = case("heated-floor", {"surfaces.ceiling.temperature": None, "surfaces.ceiling.heat_flux": -5000})
    assert "room.surfaces.ceiling" in refusal(htm.NoSolution, htm.run, drained)


def test_patches_follow_what_is_fixed_now():
    plant = htm.load({"blocks": {"oven": oven({"heat_flow": 0, "emissivity": 0.5, "divisions": 2})}})
    plant.oven.surfaces.walls.heat_flow.unfix()
    plant.oven.surfaces.walls.temperature.fix(450)
    fresh = solved(oven=oven({"temperature": 450, "emissivity": 0.5, "divisions": 2}))
    assert htm.solve(plant).values == pytest.approx(fresh.values)


def test_insulation_at_one_temperature_needs_its_emissivity():
    assert warned(solved(oven=oven({"heat_flow": 0, "uniform": "temperature", "divisions": 2})), "walls", "black")


def test_no_shield_may_be_needed():
    assert solved(gap=gap(heat_flow=3500, shields=[{"emissivity": 0.1, "count": "?"}]))["gap.shields[0].count"] == 0


def test_solved_mole_fractions_cannot_exceed_one():
    gas = {"co2": 0.9, "h2o": "?", "temperature": 1500, "emissivity": 0.36}
    assert "more than 1" in refusal(htm.NoSolution, solved, furnace=furnace(gas))


def test_a_whole_matrix_of_many_surfaces():
    """Inside a sphere, each patch sees every other by its share of the area."""
    areas = [1 + index / 10 for index in range(120)]
    names = [f"s{index}" for index in range(120)]
    row = {name: round(area / sum(areas), 5) for name, area in zip(names, areas, strict=True)}
    surfaces = {
        name: {"area": area, "emissivity": 1, "temperature": 300} for name, area in zip(names, areas, strict=True)
    }
    surfaces["s0"]["temperature"] = 600
    result = solved(room={"type": "enclosure", "surfaces": surfaces, "view_factors": dict.fromkeys(names, row)})
    expected = 5.670374419e-8 * (600**4 - 300**4) * (1 - 1 / sum(areas))
    assert result["room.surfaces.s0.heat_flow"] == pytest.approx(expected, rel=1e-4)
