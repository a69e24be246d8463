"""Streams that boil and condense in exchangers, heaters and pipes, against CoolProp, TESPy and closed forms."""

import math
import pickle

import ht
import numpy as np
import pyomo.environ as pyo
import pytest
from CoolProp.CoolProp import PropsSI
from support import case, refusal, run, solved, warned

import htmodels as htm

# Each stream is its fluid, flow, inlet temperature, inlet pressure and pressure drop. Then come the hot outlet's
# temperature, and the conductance and the pinch by TESPy 0.11.3 in 200 sections.
AGAINST_TESPY = [
    (("R134a", 0.5, 348, 12e5, 0), ("Water", 1.5, 298, 3e5, 0), 311, 7176.01, 7.996),
    (("R134a", 0.5, 348, 12e5, 5e4), ("Water", 1.2, 298, 3e5, 2e4), 305, 11085.6, 3.510),
    (("Water", 1, 473, 1e5, 0), ("Water", 12, 298, 3e5, 0), 333, 56350.7, 26.451),
    (("Ammonia", 0.3, 390, 18e5, 0), ("Water", 5, 298, 3e5, 0), 310, 34655.9, 4.508),
    (("n-Propane", 1, 375, 34e5, 0), ("Water", 2, 298, 3e5, 0), 320, 11508.1, 22.000),
    (("CO2", 0.1, 383, 90e5, 0), ("Water", 0.12, 288, 3e5, 0), 303, 2001.96, 7.118),
    (("CO2", 0.1, 383, 80e5, 5e4), ("Water", 0.2, 288, 3e5, 0), 300, 1832.75, 8.411),
    (("Air", 20, 800, 1.05e5, 0), ("Water", 2.5, 320, 40e5, 1e5), 450, 77180.6, 34.337),
    (("Water", 2, 298, 3e5, 0), ("R134a", 0.4, 265, 3e5, 0), 288, 4394.87, 14.739),
    (("Water", 1, 473, 1e5, 0), ("Ammonia", 1.9, 298, 18e5, 0), 345, 47949, 31.448),
]
CONDENSER = {"blocks": {"cooler": case("three-zone-condenser")["blocks"]["condenser"]}}
RATING = {"hot.outlet": None, "area": 8}
WATER = {"specific_heat": 4000}
STEAM = {"saturation_temperature": 400, "latent_heat": 2e6}


def side(fluid, flow, temperature, pressure=None, drop=None, /, **outlet):
    inlet = {"flow": flow, "temperature": temperature, "pressure": pressure}
    return {"fluid": fluid, "inlet": inlet, "outlet": outlet, "pressure_drop": drop}


def wet(fluid, flow, quality, pressure=None, /, **outlet):
    return {"fluid": fluid, "inlet": {"flow": flow, "quality": quality, "pressure": pressure}, "outlet": outlet}


def exchanger(hot, cold, arrangement="counter", **keys):
    block = {"type": "exchanger", "arrangement": arrangement, "hot": hot, "cold": cold, **keys}
    return run({"blocks": {"cooler": block}})


@pytest.mark.parametrize(("hot", "cold", "hot_outlet", "conductance", "pinch"), AGAINST_TESPY)
def test_zones_agree_with_tespy(hot, cold, hot_outlet, conductance, pinch):
    sized = exchanger(side(*hot, temperature=hot_outlet), side(*cold))
    assert sized["conductance"] == pytest.approx(conductance, rel=0.01)
    assert sized["minimum_approach"] == pytest.approx(pinch, abs=0.1)
    rated = exchanger(side(*hot), side(*cold), conductance=sized["conductance"])
    assert rated["duty"] == pytest.approx(sized["duty"], rel=2e-4)
    for name, fluid in (("hot", hot[0]), ("cold", cold[0])):
        state = ("H", rated[f"{name}.outlet.enthalpy"], "P", rated[f"{name}.outlet.pressure"], fluid)
        assert rated[f"{name}.outlet.temperature"] == pytest.approx(PropsSI("T", *state), abs=0.05)


@pytest.mark.parametrize("arrangement", ["counter", "parallel", "shell_and_tube", "crossflow"])
def test_steam_heats_along_an_exponential(arrangement):
    result = exchanger(wet(STEAM, None, 1, quality=0), side(WATER, 2, 300), arrangement, conductance=12000)
    assert result["cold.outlet.temperature"] == pytest.approx(400 - 100 * math.exp(-1.5), abs=1e-5)
    assert result["hot.inlet.flow"] == pytest.approx(result["duty"] / 2e6)
    assert (result["correction_factor"], result["ntu"]) == pytest.approx((1, 1.5))


@pytest.mark.parametrize("arrangement", ["counter", "parallel", "shell_and_tube", "crossflow"])
def test_segments_of_straight_profiles_equal_the_lump(arrangement):
    streams = (side(WATER, 3, 380), side(WATER, 2, 300), arrangement)
    lump, segmented = (exchanger(*streams, conductance=9000, segments=count) for count in (1, 5))
    for path in ("duty", "lmtd", "correction_factor", "minimum_approach", "ntu", "effectiveness"):
        assert segmented[path] == pytest.approx(lump[path], rel=1e-6)


def test_three_zones_by_hand():
    fluid = {**STEAM, "liquid": {"specific_heat": 4000}, "vapour": {"specific_heat": 2000}}
    result = exchanger(side(fluid, 1, 450, temperature=350), side(WATER, 10, 300), overall_coefficient=500)
    duties, hot, cold = [1e5, 2e6, 2e5], [450, 400, 400, 350], [357.5, 355, 305, 300]
    areas = [duty / 500 / ht.LMTD(hot[at], hot[at + 1], cold[at + 1], cold[at]) for at, duty in enumerate(duties)]
    assert [result[f"zones[{at}].area"] for at in range(3)] == pytest.approx(areas)
    assert (result["area"], result["minimum_approach"]) == pytest.approx((sum(areas), 45))
    assert result["duty"] == pytest.approx(500 * result["area"] * result["correction_factor"] * result["lmtd"])
    at_dew_point = [result[f"profile[4].{name}"] for name in ("duty", "hot_temperature", "cold_temperature")]
    assert at_dew_point == pytest.approx([1e5, 400, 355])


def test_a_rating_is_continuous_from_superheated_to_subcooled():
    plant, areas = htm.load(case("three-zone-condenser", RATING)), np.geomspace(0.3, 12, 70)
    duties, qualities = [], []
    for area in [*areas, *areas[::-1]]:
        plant.condenser.area.fix(area)
        result = htm.solve(plant)
        duties.append(result["condenser.duty"])
        qualities.append(result["condenser.hot.outlet.quality"])
    assert (qualities[0], qualities[69]) == pytest.approx((1, 0), abs=1e-12)
    assert sum(0.01 < quality < 0.99 for quality in qualities) > 40
    # Duty rises with area, ever more slowly, and does not depend on where the last answer lay.
    slopes = np.diff(duties[:70]) / np.diff(areas)
    assert (slopes > 0).all()
    # The one exception is the step, of under 0.3 %, where the vapour's lump gives way to segments.
    assert (np.diff(slopes) >= 0.005 * slopes[1:]).sum() <= 1
    assert duties[70:] == pytest.approx(duties[69::-1], rel=3e-3)
    assert duties[70:130] == pytest.approx(duties[69:9:-1], rel=1e-4)


@pytest.mark.parametrize(
    "unknown",
    ["hot.inlet.flow", "cold.inlet.flow", "cold.inlet.temperature", "hot.inlet.temperature", "hot.inlet.pressure"],
)
def test_solved_backwards(unknown):
    ahead = run(CONDENSER)
    back = run(CONDENSER, {"area": ahead["area"], unknown: "?"})
    assert back[unknown] == pytest.approx(ahead[unknown], rel=2e-4)


def test_the_approach_inside_may_be_given():
    result = run(CONDENSER, {"cold.inlet.flow": None, "minimum_approach": 3})
    dew, inlet = (PropsSI("H", "P", 12e5, *state, "R134a") for state in (("Q", 1), ("T", 348.15)))
    water = result["cold.outlet.enthalpy"] - 0.5 * (inlet - dew) / result["cold.inlet.flow"]
    assert PropsSI("T", "P", 12e5, "Q", 1, "R134a") - PropsSI("T", "P", 3e5, "H", water, "Water") == pytest.approx(
        3, abs=0.01
    )


@pytest.mark.parametrize("area", [100, 1e4, 1e6])
def test_a_vast_area_ends_at_the_pinch(area):
    result = run(CONDENSER, RATING, {"area": area})
    assert result["hot.outlet.temperature"] == pytest.approx(298.15, abs=0.02)
    assert warned(result, "pinched")


def test_the_hot_side_may_be_the_colder():
    block = case("three-zone-condenser", RATING)["blocks"]["condenser"]
    swapped = exchanger(block["cold"], block["hot"], conductance=8000)
    assert swapped["duty"] == pytest.approx(-run(CONDENSER, RATING)["duty"])
    assert warned(swapped, "swapped")


def test_a_heat_release_curve():
    curve = {
        "temperature": [400, 380, 360, 340, 330, 310],
        "enthalpy": ["600 kJ/kg", 560e3, 400e3, 250e3, 160e3, 110e3],
        "quality": [1, 1, "60 %", 0.2, 0, 0],
    }
    result = exchanger(side(curve, 2, 400, temperature=340), side(WATER, 10, 300), segments=40)
    assert (result["duty"], result["hot.outlet.quality"]) == pytest.approx((7e5, 0.2))
    heat = np.linspace(0, 7e5, 2001)
    hot = np.interp(600e3 - heat / 2, [250e3, 400e3, 560e3, 600e3], [340, 360, 380, 400])
    assert result["conductance"] == pytest.approx(np.mean(1 / (hot - 317.5 + heat / 4e4)) * 7e5, rel=0.02)
    assert warned(exchanger(side(curve, 2, 420, quality=0), side(WATER, 10, 300)), "extrapolated")


def test_a_mixture_glides():
    result = solved(boiler={"type": "heater", **wet("R407C", 1, 0, 10e5, quality=1)})
    expected = [PropsSI("T", "P", 10e5, "Q", quality, "R407C") for quality in (0, 1)]
    assert [result[f"boiler.{end}.temperature"] for end in ("inlet", "outlet")] == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("duty", "inlet"), [(1e5, 300), (1.5e6, 300), (3e6, 300), (-1e6, 450), (-2.6e6, 450)])
def test_a_heater_finds_the_phase_of_its_outlet(duty, inlet):
    result = solved(boiler={"type": "heater", **side("water", 1, inlet, 2e5), "duty": duty})
    enthalpy = PropsSI("H", "P", 2e5, "T", inlet, "Water") + duty
    bubble, dew = (PropsSI("H", "P", 2e5, "Q", quality, "Water") for quality in (0, 1))
    assert result["boiler.outlet.temperature"] == pytest.approx(
        PropsSI("T", "P", 2e5, "H", enthalpy, "Water"), abs=0.05
    )
    assert result["boiler.outlet.quality"] == pytest.approx(
        np.clip((enthalpy - bubble) / (dew - bubble), 0, 1), abs=1e-4
    )


def test_any_two_values_give_a_state():
    pressure, enthalpy = (PropsSI(name, "T", 400, "Q", 0.3, "Water") for name in "PH")
    state = {"temperature": 400, "pressure": pressure, "quality": 0.3, "enthalpy": enthalpy}
    for pair in (("temperature", "quality"), ("pressure", "quality"), ("pressure", "enthalpy")):
        inlet = {"flow": 1, **{name: state[name] for name in pair}}
        result = solved(boiler={"type": "heater", "fluid": "water", "inlet": inlet, "duty": 0})
        assert {name: result[f"boiler.outlet.{name}"] for name in state} == pytest.approx(state, rel=2e-4)


def test_a_change_of_phase_passes_down_a_line():
    stages = {
        "first": {**side("water", 1, 300, 2e5), "duty": 1.5e6},
        "second": {"inlet": "first.outlet", "duty": 1.5e6},
    }
    stages["third"] = {"inlet": "second.outlet", "duty": 1e5}
    result = solved(**{name: {"type": "heater", **keys} for name, keys in stages.items()})
    enthalpy = PropsSI("H", "P", 2e5, "T", 300, "Water") + 3.1e6
    assert result["third.outlet.temperature"] == pytest.approx(PropsSI("T", "P", 2e5, "H", enthalpy, "Water"), abs=0.05)


def test_quality_can_be_fixed_later_and_the_model_stays_square():
    plant = htm.load(case("three-zone-condenser", {**RATING, "area": 0.3}))
    assert htm.solve(plant)["condenser.hot.outlet.quality"] == 1
    plant.condenser.area.unfix()
    plant.condenser.hot.outlet.quality.fix(0)
    area = htm.solve(plant)["condenser.area"]
    free = [variable for variable in plant.component_data_objects(pyo.Var) if not variable.fixed]
    assert len(free) == len(list(plant.component_data_objects(pyo.Constraint, active=True)))
    for copy in (plant.clone(), pickle.loads(pickle.dumps(plant))):
        copy.condenser.hot.outlet.quality.unfix()
        copy.condenser.area.fix(area / 2)
        assert 0.3 < htm.solve(copy)["condenser.hot.outlet.quality"] < 0.6
    assert plant.condenser.area.value == area


def test_a_steam_line_makes_condensate():
    line = {
        "type": "pipe",
        **wet(STEAM, 0.3, 1),
        "correlation": "none",
        "coefficient": 9000,
        "diameter": 0.1,
        "length": 200,
    }
    lagging = {"type": "convection", "between": ["bore", 280], "coefficient": 3, "area": "line.area"}
    result = solved(line={**line, "wall": {"node": "bore"}}, lagging=lagging)
    loss = 120 * 20 * math.pi / (1 / 9000 + 1 / 3)
    assert (result["line.duty"], result["line.outlet.quality"]) == pytest.approx((-loss, 1 - loss / 0.6e6))


def test_a_pipe_desuperheats_and_condenses_by_hand():
    fluid = {**STEAM, "vapour": {"specific_heat": 2000}}
    line = {
        "type": "pipe",
        **side(fluid, 0.1, 500, quality=0.5),
        "correlation": "none",
        "coefficient": 300,
        "diameter": 0.05,
    }
    area = (200 * math.log(150 / 50) + 1e5 / 50) / 300
    assert solved(line={**line, "wall": {"temperature": 350}})["line.area"] == pytest.approx(area)


def test_a_boiler_tube_at_a_uniform_flux():
    tube = {"type": "pipe", **side("water", 0.1, 400, 20e5), "diameter": 0.02, "length": 10, "wall": {"heat_flux": 2e5}}
    result = solved(tube=tube)
    enthalpy = PropsSI("H", "P", 20e5, "T", 400, "Water") + 2e5 * 0.2 * math.pi / 0.1
    expected = PropsSI("Q", "P", result["tube.outlet.pressure"], "H", enthalpy, "Water")
    assert result["tube.outlet.quality"] == pytest.approx(expected, abs=1e-4)
    assert result["tube.two_phase.coefficient"] > 2 * result["tube.liquid.coefficient"]
    # The same again, after a longer tube has added a zone for vapour.
    plant = htm.load({"blocks": {"tube": {**tube, "length": 19}}})
    assert htm.solve(plant)["tube.outlet.quality"] == pytest.approx(1)
    plant.tube.length.fix(10)
    assert htm.solve(plant)["tube.wall.outlet_temperature"] == pytest.approx(
        result["tube.wall.outlet_temperature"], abs=0.1
    )


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"cold.inlet.flow": 0.8}, htm.NoSolution, ["cooler", "cross", "inside the exchanger", "46.3 degC"]),
        ({"cold.inlet.flow": None, "area": 1}, htm.NoSolution, ["too small", "cooler.cold.inlet.flow"]),
        ({"cold.inlet.flow": 0}, htm.InputError, ["cooler.cold.inlet.flow is zero"]),
        (
            {"arrangement": "shell_and_tube", "hot.outlet.temperature": 298.4},
            htm.NoSolution,
            ["zone of liquid", "shells"],
        ),
        ({"hot.outlet.temperature": "46.3 degC"}, htm.InputError, ["cooler.hot.outlet", "saturated", "quality"]),
        ({"hot": wet("CO2", 1, 1, 90e5, quality=0)}, htm.InputError, ["cooler.hot.inlet.quality", "critical pressure"]),
        ({"hot.outlet": {"quality": 1.2}}, htm.InputError, ["cooler.hot.outlet.quality", "at most 100"]),
        ({"hot.mean_specific_heat": 1000}, htm.InputError, ["cooler.hot.mean_specific_heat", "means nothing"]),
        ({"hot": wet(STEAM, 0.1, 1, temperature=350)}, htm.InputError, ["fluid.liquid.specific_heat is missing"]),
        ({"hot.fluid": {"latent_heat": 2e6}}, htm.InputError, ["cooler.hot.fluid", "saturation_temperature"]),
        ({"hot.fluid": {**STEAM, "density": 900}}, htm.InputError, ["cooler.hot.fluid.density", "liquid or vapour"]),
        (
            {"hot.fluid": {"temperature": [400, 380], "enthalpy": [0, 1e5], "quality": [1, 0]}},
            htm.InputError,
            ["cooler.hot.fluid", "rise with the enthalpy"],
        ),
    ],
)
def test_refusals(changes, error, words):
    message = refusal(error, run, CONDENSER, changes)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    ("fluid", "flow", "pressure"), [("n-Propane", 1, 29e5), ("n-Propane", 1, 36e5), ("Water", 1.4, 69e5)]
)
def test_a_condensing_pressure_far_from_the_coolants_is_found(fluid, flow, pressure):
    water = side("water", 5, 293.15, 3e5)
    conductance = exchanger(wet(fluid, flow, 1, pressure, quality=0), water)["conductance"]
    found = exchanger(wet(fluid, flow, 1, "?", quality=0), water, conductance=conductance)
    assert found["hot.inlet.pressure"] == pytest.approx(pressure, rel=1e-3)


@pytest.mark.parametrize("qualities", [[1, 0.7, 0.4, 0], [1, 0.4, 0.1, 0.1]])
def test_a_curve_is_used_from_its_first_row_to_its_last(qualities):
    curve = {"temperature": [420, 400, 380, 330], "enthalpy": [9e5, 7e5, 4e5, 1e5], "quality": qualities}
    result = exchanger(side(curve, 1, 420, temperature=330), side(WATER, 10, 300))
    assert (result["duty"], result["hot.outlet.quality"]) == pytest.approx((8e5, qualities[-1]), abs=1e-3)
    assert exchanger(side(curve, 1, 420), side(WATER, 10, 300), conductance=result["conductance"] * 0.9)["duty"] < 8e5


def test_steam_that_is_typed_just_below_saturation():
    message = refusal(
        htm.NoSolution,
        exchanger,
        side("water", None, "133 degC", 3e5, quality=0),
        side(WATER, 5, 293),
        conductance=3000,
    )
    assert "cooler.hot.inlet.quality = 1" in message


@pytest.mark.parametrize(("name", "most"), [("quality", 0.3), ("temperature", 311)])
def test_a_design_finds_a_limit_beyond_a_change_of_phase(name, most):
    brief = {"minimize": "cooler.area", "vary": {"cooler.area": {"min": 0.1, "max": 50}}}
    brief["limits"] = {f"cooler.hot.outlet.{name}": {"max": most}}
    designed = run({**CONDENSER, "design": brief}, {"hot.outlet": None})
    assert designed["area"] == pytest.approx(run(CONDENSER, {"hot.outlet": {name: most}})["area"], rel=2e-3)


@pytest.mark.parametrize(
    ("fluid", "entering", "saturation", "other"),
    [("Ammonia", 358, 310, 298), ("Water", 420, 330, 298), ("CO2", 350, 296, 285), ("R134a", 265, 280, 292)],
)
def test_the_pressure_follows_from_the_surface_when_the_inlet_is_not_saturated(fluid, entering, saturation, other):
    pressure, condenses = PropsSI("P", "T", saturation, "Q", 0, fluid), entering > saturation

    def solve(pressure, **size):
        inlet = {"flow": 0.1, "temperature": entering, "pressure": pressure}
        streams = [{"fluid": fluid, "inlet": inlet, "outlet": {"quality": int(not condenses)}}, side(WATER, 20, other)]
        return exchanger(*streams[:: 1 if condenses else -1], **size)

    rated = solve("?", conductance=solve(pressure)["conductance"])
    assert rated[f"{'hot' if condenses else 'cold'}.inlet.pressure"] == pytest.approx(pressure, rel=1e-3)
