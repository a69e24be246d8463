"""Nodes, walls and given films."""

import math
import pickle

import ht
import pyomo.environ as pyo
import pytest
from scipy.integrate import quad
from support import case, refusal, solved, warned

import htmodels as htm


def film(first, second, coefficient=10, area=1):
    return {"type": "convection", "between": [first, second], "coefficient": coefficient, "area": area}


def wall(first, second, *layers, shape="plane", **keys):
    size = {"plane": {"area": 1}, "cylinder": {"inner_diameter": 0.1, "length": 2}, "sphere": {"inner_diameter": 0.1}}
    return {"type": "wall", "shape": shape, "between": [first, second], "layers": list(layers), **size[shape], **keys}


WOOL = {"thickness": 0.05, "conductivity": 0.04}


def test_an_insulated_pipe_agrees_with_ht():
    result = solved(
        inside=film("bore", 450, 2000, "pipe.inner_area"),
        pipe=wall("bore", "skin", {"thickness": 0.005, "conductivity": 50}, WOOL, shape="cylinder"),
        outside=film("skin", 290, 12, "pipe.outer_area"),
    )
    expected = ht.cylindrical_heat_transfer(450, 290, 2000, 12, 0.1, [0.005, 0.05], [50, 0.04])
    assert result["pipe.heat_flow"] == pytest.approx(2 * expected["Q"], rel=1e-10)
    assert result["inside.heat_flow"] == pytest.approx(-result["outside.heat_flow"], rel=1e-10)
    assert result["pipe.critical_radius"] == pytest.approx(0.04 / 12)


def test_there_is_no_critical_radius_under_fins():
    fins = {
        "type": "fin",
        "shape": "pin",
        "between": ["skin", 300],
        "coefficient": 10,
        "diameter": 0.005,
        "length": 0.03,
        "conductivity": 200,
    }
    assert "pipe.critical_radius" not in solved(pipe=wall(400, "skin", WOOL, shape="cylinder"), fins=fins)


def test_contact_resistance_makes_a_step():
    result = solved(joint=wall(400, 300, {"thickness": 0.01, "conductivity": 200, "contact_resistance": 4e-4}, WOOL))
    heat = 100 / (0.01 / 200 + 4e-4 + 0.05 / 0.04)
    step = result["joint.layers[0].outer_temperature"] - result["joint.layers[1].inner_temperature"]
    assert (result["joint.heat_flow"], step) == pytest.approx((heat, heat * 4e-4))
    assert result["joint.resistance"] == pytest.approx(100 / heat)


@pytest.mark.parametrize(
    ("shape", "factor"), [("plane", 20), ("cylinder", 4 * math.pi / math.log(2)), ("sphere", 4 * math.pi / (20 - 10))]
)
def test_conductivity_that_varies_is_integrated(shape, factor):
    brick = {"thickness": 0.05, "temperature": [300, "1026.85 degC"], "conductivity": [0.8, 1.9]}
    result = solved(lining=wall(1200, 400, brick, shape=shape))
    integral, _ = quad(lambda temperature: 0.8 + 1.1 * (temperature - 300) / 1000, 400, 1200)
    assert result["lining.heat_flow"] == pytest.approx(factor * integral, rel=1e-7)
    assert not result.warnings
    assert warned(solved(lining=wall(1500, 400, brick, shape=shape)), "lining.layers[0]", "extrapolated")


@pytest.mark.parametrize("shape", ["plane", "cylinder", "sphere"])
@pytest.mark.parametrize("unknown", ["layers[0].thickness", "layers[0].conductivity", "between[0]"])
def test_a_wall_solved_backwards_returns_its_input(shape, unknown):
    blocks = {"lagging": wall(600, "skin", WOOL, shape=shape), "air": film("skin", 300, 8, "lagging.outer_area")}
    plant = htm.load({"blocks": blocks})
    variable = plant.find_component(f"lagging.{unknown}")
    given, fresh = variable.value, plant.clone()
    fresh.skin.temperature.fix(htm.solve(plant)["skin.temperature"])
    fresh.find_component(f"lagging.{unknown}").unfix()
    fresh.find_component(f"lagging.{unknown}").set_value(None)
    assert htm.solve(fresh)[f"lagging.{unknown}"] == pytest.approx(given, rel=1e-8)


def test_thickness_for_a_safe_skin():
    blocks = {"lagging": wall(600, "skin", {"conductivity": 0.04}), "air": film("skin", 300)}
    result = solved({"skin": {"temperature": 320, "heat_input": 0}}, **blocks)
    assert result["lagging.layers[0].thickness"] == pytest.approx(0.04 * 280 / 200)
    message = refusal(htm.InputError, solved, {"skin": {"temperature": 320}}, **blocks)
    assert "lagging.layers[0].thickness, " in message
    assert "skin.heat_input" in message
    assert "between" not in message


def test_a_layer_may_be_given_by_its_outer_diameter():
    result = solved(tube=wall(400, 300, {"outer_diameter": 0.2, "conductivity": 1}, shape="cylinder"))
    assert result["tube.heat_flow"] == pytest.approx(4 * math.pi * 100 / math.log(2))


def test_a_given_temperature_reports_the_heat_that_holds_it():
    result = solved({"room": {"temperature": 295}}, window=film("room", 275), door=film(270, "room", 4))
    assert result["room.heat_input"] == pytest.approx(200 + 100)


def test_equal_temperatures_pass_no_heat():
    result = solved(metal=wall(300, "face", {"thickness": 1e-4, "conductivity": 400}), air=film("face", 300))
    assert (result["air.heat_flow"], result["face.temperature"]) == pytest.approx((0, 300), abs=1e-7)


def test_networks_survive_pickling_and_live_in_indexed_blocks():
    model = pyo.ConcreteModel()
    model.outdoors = htm.Node(temperature=270)
    model.room = pyo.Block([1, 2])
    for index, room in model.room.items():
        room.pane = htm.Wall(shape="plane", area=index, layers=[WOOL], between=[290, "face"])
        room.air = htm.Convection(between=["face", "outdoors"], coefficient=20, area=1)
    result = htm.solve(pickle.loads(pickle.dumps(model)))
    flows = [20 / (1.25 / index + 0.05) for index in (1, 2)]
    assert [result[f"room[{index}].pane.heat_flow"] for index in (1, 2)] == pytest.approx(flows)
    assert result["outdoors.heat_input"] == pytest.approx(-sum(flows))


def test_a_block_added_later_joins_the_node():
    plant = htm.load({"blocks": {"first": film(400, "middle"), "second": film("middle", 300)}})
    assert htm.solve(plant)["middle.temperature"] == pytest.approx(350)
    plant.third = htm.Convection(between=[plant.middle, 200], coefficient=10, area=1)
    assert htm.solve(plant)["middle.temperature"] == pytest.approx(300)
    plant.second.deactivate()
    plant.first.between[0].fix(500)
    assert htm.solve(plant)["middle.temperature"] == pytest.approx(350)


def test_a_constraint_of_the_users_can_hold_the_temperature():
    plant = htm.load(
        {"nodes": {"chip": {"heat_input": 50}, "sink": {"heat_input": "?"}}, "blocks": {"paste": film("chip", "sink")}}
    )
    plant.mean = pyo.Constraint(expr=plant.chip.temperature + plant.sink.temperature == 700)
    assert htm.solve(plant)["chip.temperature"] == pytest.approx(352.5)


def test_a_design_may_limit_a_node_that_is_only_named():
    blocks = {"lagging": wall(600, "skin", {"conductivity": 0.04}), "air": film("skin", 300)}
    path = "lagging.layers[0].thickness"
    brief = {
        "minimize": path,
        "vary": {path: ["25 mm", "50 mm", "75 mm", "100 mm"]},
        "limits": {"skin.temperature": {"max": 320}},
    }
    assert htm.run({"blocks": blocks, "design": brief})[path] == pytest.approx(0.075)


def test_two_thicknesses_around_the_critical_radius_are_remarked():
    wire = case("critical-radius-wire", {"heat_flow": 0.37})
    del wire["design"]
    assert warned(htm.run(wire), "insulation", "6.069 mm", "other side")


def test_a_copied_temperature_is_not_a_joint():
    result = solved({"plate": {"heat_input": 100}}, air=film("plate", 300), probe=film("plate.temperature", 300))
    assert result["plate.temperature"] == pytest.approx(310)
    assert warned(result, "probe", "draws no heat")


@pytest.mark.parametrize(
    ("nodes", "blocks", "words"),
    [
        ({}, {"a": film(400, "skin"), "b": film("skim", 300)}, ["a.between[1]", '"skin"', 'mean "skim"']),
        ({"spare": {}}, {"a": film(400, 300)}, ["spare: no block names"]),
        (
            {"hot": {"heat_input": 5}, "cold": {"heat_input": -5}},
            {"a": film("hot", "cold")},
            ["hot, cold: no temperature"],
        ),
        (
            {},
            {"a": film("x", "y"), "b": film("y", "x"), "c": film(400, 300)},
            ["x, y: no temperature", "x.temperature"],
        ),
        ({}, {"a": film("x", "x")}, ["a.between", "same node twice"]),
        ({}, {"a": film(400, "b"), "b": film("b", 300)}, ["a.between[1]", "name of a block"]),
        ({}, {"a": film(400, "name"), "b": film("name", 300)}, ["a.between[1]", "reserves"]),
        ({"a": {}}, {"a": film(400, 300)}, ["nodes.a", "same name"]),
        ({"x": {"temprature": 3}}, {"a": film("x", 300)}, ["x.temprature", 'mean "temperature"']),
        ({}, {"a": {**film(1, 2), "between": [300]}}, ["a.between must be a list of 2"]),
        ({}, {"a": {**film(1, 2), "between": None}}, ["a.between must be a list of 2"]),
        ({}, {"a": film("20 kg", 300)}, ["a.between[0]", "temperature"]),
        ({}, {"a": wall(400, 300)}, ["a.layers must be a list"]),
        ({}, {"a": wall(400, 300, {**WOOL, "thickness": -1})}, ["a.layers[0].thickness", "above 0"]),
        ({}, {"a": wall(400, 300, WOOL, length=1)}, ["a.length applies only", "cylinder"]),
        ({}, {"a": wall(400, 300, {**WOOL, "temperature": 350})}, ["a.layers[0].temperature", "outer_temperature"]),
        ({}, {"a": wall(400, 300, {**WOOL, "conductivity": [1, 2]})}, ["a.layers[0].conductivity has 2 values"]),
        (
            {},
            {"a": wall(4, 3, {"outer_diameter": 0.1, "conductivity": 1}, shape="sphere")},
            ["outer_diameter", "above"],
        ),
    ],
)
def test_wrong_input_is_named(nodes, blocks, words):
    message = refusal(htm.InputError, solved, nodes, **blocks)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("nodes", "blocks", "words"),
    [
        ({"cold": {"heat_input": -5000}}, {"a": film("cold", 300)}, ["cold.temperature would have to be"]),
        ({}, {"a": wall(400, 300, {"conductivity": 1}, heat_flow=-5)}, ["a", "thickness"]),
    ],
)
def test_the_impossible_is_refused(nodes, blocks, words):
    message = refusal(htm.NoSolution, solved, nodes, **blocks)
    assert all(word in message for word in words), message


def test_rarefied_and_fast_gases_warn():
    glazing = {
        "type": "gap",
        "orientation": "vertical",
        "between": [300, 280],
        "fluid": "air",
        "spacing": 2e-4,
        "height": 1,
        "width": 1,
    }
    assert warned(solved(gap={**glazing, "pressure": 0.1}), "rarefied")
    assert not warned(solved(gap=glazing), "rarefied")
    plate = {
        "type": "forced_convection",
        "shape": "flat_plate",
        "between": [310, 300],
        "fluid": "air",
        "length": 1,
        "width": 1,
    }
    assert warned(solved(plate={**plate, "velocity": 600}), "recovery temperature")
    assert not warned(solved(plate={**plate, "velocity": 30}), "recovery temperature")


def test_a_layer_that_is_not_needed_is_named():
    message = refusal(htm.NoSolution, solved, wall=wall(400, 300, WOOL, {"conductivity": 0.1}, heat_flow=100))
    assert "wall.layers[1] is not needed: the other layers alone pass at most 80 W" in message


def skin(**node):
    blocks = {
        "wall": wall(400, "skin", WOOL if "heat_input" not in node or node["heat_input"] else {"conductivity": 0.04})
    }
    return solved({"skin": node}, **blocks, air=film("skin", 300))


def test_a_held_node_that_swallows_heat_is_pointed_out():
    assert warned(skin(temperature=302), "skin", "58.4 W is taken away", "heat_input = 0")
    assert not skin(temperature=302, heat_input="?").warnings


def test_a_node_without_heat_cannot_be_colder_than_all_around_it():
    message = refusal(htm.NoSolution, skin, temperature=293.15, heat_input=0)
    assert "skin.temperature cannot be 20.0 degC" in message
