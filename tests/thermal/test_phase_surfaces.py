"""Film condensation, pool boiling, flow boiling and the heat pipe."""

import math
import random

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import refusal, warned

import htmodels as htm
from htmodels.thermal.film_condensation import FilmCondensation
from htmodels.thermal.flow_boiling import FlowBoiling
from htmodels.thermal.heat_pipe import HeatPipe
from htmodels.thermal.pool_boiling import PoolBoiling

BOILS = 373.124
TUBE = {"fluid": "water", "diameter": 0.02, "length": 1.0}
ROD = {**TUBE, "shape": "horizontal_cylinder"}
INSIDE = {**TUBE, "shape": "inside_horizontal_tube"}
PIPE = {
    "fluid": "water",
    "diameter": 0.02,
    "wall_thickness": 1e-3,
    "wall_conductivity": 390,
    "evaporator_length": 0.1,
    "adiabatic_length": 0.2,
    "condenser_length": 0.2,
    "wick": {"thickness": 1e-3, "conductivity": 2, "permeability": 2e-10, "pore_radius": "50 um"},
}
OWN_WATER = {
    "saturation_temperature": BOILS,
    "latent_heat": 2.2565e6,
    "surface_tension": 0.05892,
    "liquid": {"density": 958.4, "viscosity": 2.817e-4, "conductivity": 0.6772, "specific_heat": 4216},
    "vapour": {"density": 0.5977, "viscosity": 1.223e-5},
}


def plant(block, keys, **changes):
    model = htm.Flowsheet()
    model.it = block(**{name: value for name, value in {**keys, **changes}.items() if value is not None})
    return model


def solve(block, keys, **changes):
    result = htm.solve(plant(block, keys, **changes))
    result.values = {path.removeprefix("it."): value for path, value in result.values.items()}
    return result


def at(temperature):
    return {"temperature": temperature}


def saturated(fluid, pressure):
    """CoolProp's properties, under the names that ht has for them."""
    names = {"rhol": "D", "mul": "V", "kl": "L", "Cpl": "C", "sigma": "I"}
    found = {name: PropsSI(key, "P", pressure, "Q", 0, fluid) for name, key in names.items()}
    latent_heat = PropsSI("H", "P", pressure, "Q", 1, fluid) - PropsSI("H", "P", pressure, "Q", 0, fluid)
    return {**found, "rhog": PropsSI("D", "P", pressure, "Q", 1, fluid), "Hvap": latent_heat}


@pytest.mark.parametrize(
    ("keys", "coefficient", "flow"),
    [
        ({"shape": "horizontal_cylinder"}, 8811.08, 0.0427943),
        ({"shape": "vertical_cylinder"}, 7725.8, 0.0375232),
        ({"shape": "vertical_cylinder", "correlation": "kirkbride"}, 11112.9, 0.053974),
        ({"shape": "inside_horizontal_tube", "correlation": "chato"}, 6745.0, 0.0327598),
    ],
)
def test_steam_condenses_as_worked_by_hand(keys, coefficient, flow):
    steam = {"fluid": "water", "saturation_temperature": "128 degC", "surface": at("72 degC")}
    result = solve(FilmCondensation, keys, **steam, diameter=0.019, length=3.4)
    assert [result["coefficient"], result["condensate_flow"]] == pytest.approx([coefficient, flow], 2e-3)


def test_a_bundle_is_sized_by_length_or_by_count():
    bundle = {**ROD, "diameter": 0.0125, "inundation": "nusselt", "rows": 30, "condensate_flow": 1.3}
    bundle["surface"] = at("93 degC")
    assert solve(FilmCondensation, bundle, count=900, length=None)["length"] == pytest.approx(1.73415, 2e-3)
    assert solve(FilmCondensation, bundle, count="?", length=2)["count"] == math.ceil(900 * 1.73415 / 2)


def test_fast_vapour_in_a_tube_shears_the_film():
    result = solve(FilmCondensation, TUBE, shape="inside_horizontal_tube", flow=0.02, surface=at(BOILS - 2))
    water = saturated("water", 101325)
    ends = [
        ht.Boyko_Kruzhilin(0.02, *(water[name] for name in ("rhog", "rhol", "kl", "mul", "Cpl")), 0.02, quality)
        for quality in (1, result["outlet_quality"])
    ]
    assert result["coefficient"] == pytest.approx(sum(ends) / 2, 0.01)
    assert result["condensate_flow"] == pytest.approx(0.02 * (1 - result["outlet_quality"]))


def test_pools_as_worked_by_hand():
    tube = solve(PoolBoiling, ROD, pressure="34.5 kPag", excess_temperature=4, diameter=0.0254)
    assert [tube["heat_flux"], tube["critical_heat_flux"]] == pytest.approx([11072.7, 1.24707e6], 3e-3)
    pan = {"fluid": "water", "shape": "horizontal_plate", "correlation": "simplified_water", "area": 0.0707}
    assert solve(PoolBoiling, pan, vapour_flow="2.3 kg/h")["surface.temperature"] == pytest.approx(380.906, abs=0.01)
    brass = solve(PoolBoiling, ROD, surface_constant="water on brass", excess_temperature=5)
    assert brass["coefficient"] == pytest.approx(ht.Rohsenow(**saturated("water", 101325), Te=5, Csf=0.006, n=1), 3e-3)


def test_a_flux_gets_nucleate_boiling_while_there_is_any():
    model = plant(PoolBoiling, ROD, heat_flux=1e6)
    result = htm.solve(model)
    assert result["it.excess_temperature"] < 25
    assert warned(result, "Keep it below 70%")
    model.it.heat_flux.fix(1.2e6)
    result = htm.solve(model)
    assert result["it.excess_temperature"] > 1500
    assert warned(result, "Nucleate boiling cannot", "burn out")
    model.it.heat_flux.fix(1e6)
    assert htm.solve(model)["it.excess_temperature"] < 25


@pytest.mark.parametrize("pressure", [0.7e5, 30e5])
def test_a_pressure_is_found_from_the_excess_and_the_flux(pressure):
    flux = 5 * ht.Rohsenow(**saturated("water", pressure), Te=5, n=1)
    result = solve(PoolBoiling, ROD, pressure="?", excess_temperature=5, heat_flux=flux, shape="sphere", length=None)
    assert result["pressure"] == pytest.approx(pressure, 0.02)
    assert warned(result, "only from the fluid's properties")


def test_the_curve_falls_from_the_critical_to_the_minimum_flux():
    between = solve(PoolBoiling, ROD, excess_temperature=50)
    assert warned(between, "transition")
    for excess, flux in (("critical", "critical"), ("leidenfrost", "minimum")):
        result = solve(PoolBoiling, ROD, excess_temperature=between[f"{excess}_excess_temperature"])
        assert result["heat_flux"] == pytest.approx(between[f"{flux}_heat_flux"], 3e-3)
    assert between["minimum_heat_flux"] == pytest.approx(18.9e3, 0.01)


def test_a_rod_is_quenched_through_every_regime():
    model = plant(PoolBoiling, ROD, surface={"node": "rod", "emissivity": 0.6})
    model.rod = htm.Node(mass=2.81, specific_heat=420, initial_temperature="800 degC")
    assert htm.transient(model, duration=60)["rod.temperature"] == pytest.approx(749.826, abs=0.1)
    result = htm.transient(model, duration=1000, stop={"rod.temperature": "101 degC"}, points=201)
    assert result["rod.temperature"] == pytest.approx(374.15)
    assert (np.diff(result.table["rod.temperature"]) < 0).all()
    assert warned(result, "transition")


def test_a_cold_rod_warms_through_saturation():
    model = plant(PoolBoiling, ROD, surface={"node": "rod"})
    model.rod = htm.Node(heat_capacity=1000, initial_temperature="60 degC", heat_input=5000)
    result = htm.transient(model, duration=200)
    assert result["it.heat_flow"] == pytest.approx(5000, 1e-4)
    assert warned(result, "below saturation")


@pytest.mark.parametrize("steam", [390.0, 440.0])
def test_condensing_steam_boils_water_through_a_wall(steam):
    model = plant(PoolBoiling, ROD, surface={"node": "outside"})
    layers = [{"thickness": 1e-3, "conductivity": 16}]
    model.wall = htm.Wall(
        shape="cylinder", inner_diameter=0.018, length=1, layers=layers, between=["inside", "outside"]
    )
    inside = {**TUBE, "shape": "inside_horizontal_tube", "diameter": 0.018, "surface": {"node": "inside"}}
    model.steam = FilmCondensation(**inside, saturation_temperature=steam)
    result = htm.solve(model)
    assert [result["it.heat_flow"], result["steam.heat_flow"]] == pytest.approx([result["wall.heat_flow"]] * 2)
    assert BOILS < result["outside.temperature"] < result["inside.temperature"] < steam


@pytest.mark.parametrize(("source", "regime"), [(420, "transition"), (3000, "film boiling")])
def test_a_hot_source_drives_a_surface_past_the_peak(source, regime):
    model = plant(PoolBoiling, {"fluid": "water", "shape": "horizontal_plate", "area": 1}, surface={"node": "face"})
    layers = [{"thickness": 0.01, "conductivity": 1000 if source < 500 else 5}]
    model.wall = htm.Wall(shape="plane", area=1, layers=layers, between=[source, "face"])
    assert warned(htm.solve(model), regime)


def test_a_design_keeps_clear_of_the_critical_flux_unasked():
    model = plant(PoolBoiling, ROD, heat_flow=1e5)
    result = htm.design(model, minimize="it.area", vary={"it.length": {"min": 0.1, "max": 10}})
    assert result["it.heat_flux"] == pytest.approx(0.7 * result["it.critical_heat_flux"], 1e-4)


def test_flow_boiling():
    simple = solve(FlowBoiling, TUBE, correlation="simplified_water", pressure=3e6, excess_temperature=10, count=100)
    assert [simple["coefficient"], simple["vapour_flow"]] == pytest.approx([17573.6, 0.61521], 2e-3)
    water = saturated("water", 101325)
    reynolds, prandtl = 4 * 0.2 / (math.pi * 0.02 * water["mul"]), water["mul"] * water["Cpl"] / water["kl"]
    liquid = ht.turbulent_Dittus_Boelter(reynolds, prandtl) * water["kl"] / 0.02
    added = solve(FlowBoiling, TUBE, correlation="superposition", flow=0.2, excess_temperature=6)
    assert added["coefficient"] == pytest.approx(liquid + ht.Rohsenow(**water, Te=6, n=1), 3e-3)
    cold = solve(FlowBoiling, TUBE, flow=0.2, excess_temperature=-2)
    assert cold["coefficient"] == pytest.approx(liquid, 3e-3)
    assert warned(cold, "below saturation")
    result = solve(FlowBoiling, TUBE, flow=0.2, excess_temperature=6, inlet_quality=0.1)
    mean = (0.1 + result["outlet_quality"]) / 2
    assert result["coefficient"] == pytest.approx(
        ht.Chen_Edelstein(0.2, mean, 0.02, **water, mug=1.22e-5, dPsat=24e3, Te=6), 0.2
    )


def test_a_heat_pipe_as_worked_by_hand():
    result = solve(HeatPipe, PIPE, between=["?", 340], heat_flow=50, angle=5)
    radial = math.log(20 / 18) / (2 * math.pi * 390) + math.log(18 / 16) / (2 * math.pi * 2)
    assert result["between[0]"] == pytest.approx(340 + 50 * radial * 15, abs=0.01)
    assert result["pressure"] == pytest.approx(PropsSI("P", "T", 340 + 50 * radial * 5, "Q", 0, "water"), 1e-3)
    water, core = saturated("water", result["pressure"]), math.pi * 0.008**2
    head = 2 * water["sigma"] / 50e-6 - water["rhol"] * 9.80665 * (0.5 * 0.08716 + 0.016 * 0.9962)
    darcy = head * 2e-10 * math.pi * (0.009**2 - 0.008**2) * water["rhol"] / (water["mul"] * 0.35)
    superheat = 2 * water["sigma"] * (1 / 2.54e-7 - 1 / 50e-6) * 342.3 / (water["rhog"] * water["Hvap"])
    expected = {
        "capillary": darcy * water["Hvap"],
        "boiling": 2 * math.pi * 0.1 * 2 * superheat / math.log(18 / 16),
        "entrainment": core * water["Hvap"] * math.sqrt(water["sigma"] * water["rhog"] / 100e-6),
        "sonic": 0.474 * core * water["Hvap"] * math.sqrt(water["rhog"] * result["pressure"]),
    }
    assert {name: result[f"{name}_limit"] for name in expected} == pytest.approx(expected, 0.01)
    most = solve(HeatPipe, PIPE, between=["?", 340], margin=0)
    assert most["heat_flow"] == pytest.approx(most["capillary_limit"])


@pytest.mark.parametrize(
    ("block", "keys"),
    [
        (FilmCondensation, {**ROD, "temperature_difference": 1}),
        (PoolBoiling, {**ROD, "excess_temperature": 8, "prandtl_exponent": 1}),
        (FlowBoiling, {**TUBE, "excess_temperature": 8, "flow": 0.1}),
        (HeatPipe, {**PIPE, "between": [375, 372]}),
    ],
)
def test_an_own_fluid_gives_what_the_library_does(block, keys):
    own = solve(block, keys, fluid=OWN_WATER, pressure=101325)
    assert own["heat_flow"] == pytest.approx(solve(block, keys)["heat_flow"], 5e-3)


@pytest.mark.parametrize(
    ("block", "keys", "limit"),
    [
        (PoolBoiling, {**ROD, "heat_flow": 2e4}, {"it.heat_flux": {"max": 2e5}}),
        (FlowBoiling, {**TUBE, "heat_flow": 2e4, "flow": 0.1}, {"it.heat_flux": {"max": 2e5}}),
        (FilmCondensation, {**ROD, "heat_flow": 2e4}, {"it.heat_flux": {"max": 2e5}}),
        (HeatPipe, {**PIPE, "heat_flow": 100, "between": ["?", 340]}, {"it.margin": {"min": 0}}),
    ],
)
def test_each_can_be_designed(block, keys, limit):
    size = "it.diameter" if block is HeatPipe else "it.length"
    span = {"min": 0.006, "max": 0.05} if block is HeatPipe else {"min": 0.5, "max": 10}
    result = htm.design(plant(block, keys), minimize=size, vary={size: span}, limits=limit)
    if block is HeatPipe:
        assert result["it.maximum_heat_flow"] == pytest.approx(100, rel=1e-3)
    else:
        assert result[size] == pytest.approx(2e4 / 2e5 / (math.pi * 0.02), 1e-3)


@pytest.mark.parametrize(
    ("block", "keys", "error", "words"),
    [
        (
            PoolBoiling,
            {**ROD, "pressure": 250e5, "heat_flux": 1e4},
            htm.InputError,
            "it.pressure: water would be above",
        ),
        (PoolBoiling, {**ROD, "saturation_temperature": 700, "heat_flux": 1e4}, htm.InputError, "critical point"),
        (PoolBoiling, {**ROD, "fluid": "acetone", "heat_flux": 1e4}, htm.InputError, "CoolProp has no"),
        (PoolBoiling, {**ROD, "fluid": "MEG-30%", "heat_flux": 1e4}, htm.InputError, "only one phase"),
        (PoolBoiling, {**ROD, "fluid": "butane", "correlation": "simplified_water"}, htm.InputError, "does not hold"),
        (PoolBoiling, {**ROD, "fluid": OWN_WATER, "excess_temperature": 300}, htm.InputError, "vapour.conductivity"),
        (FilmCondensation, {**ROD, "surface": at(380)}, htm.NoSolution, "nothing condenses"),
        (FilmCondensation, {**ROD, "heat_flow": -100}, htm.NoSolution, "nothing condenses"),
        (FilmCondensation, {**ROD, "surface": at(260)}, htm.NoSolution, "freeze"),
        (FilmCondensation, {**ROD, "correlation": "kirkbride"}, htm.InputError, "does not suit"),
        (FilmCondensation, {**INSIDE, "length": 5, "temperature_difference": 30}, htm.NoSolution, "choke"),
        (FlowBoiling, {**TUBE, "flow": 1e-3, "excess_temperature": 15}, htm.NoSolution, "all have boiled"),
        (FlowBoiling, {**TUBE, "flow": 0.5, "heat_flux": 2e6}, htm.NoSolution, "critical heat flux"),
        (HeatPipe, {**PIPE, "between": ["?", 340], "heat_flow": 100, "angle": 60}, htm.NoSolution, "capillary limit"),
        (HeatPipe, {**PIPE, "between": [340, 345]}, htm.NoSolution, "Swap"),
        (HeatPipe, {**PIPE, "between": [340, 339], "diameter": 0.004}, htm.InputError, "no room"),
    ],
)
def test_refusals_give_the_reason(block, keys, error, words):
    assert words in refusal(error, solve, block, keys)


@pytest.mark.parametrize(
    ("fluid", "reduced"),
    [
        ("water", 3e-4),
        ("ethanol", 3e-3),
        ("benzene", 0.01),
        ("ammonia", 0.05),
        ("butane", 0.1),
        ("R134a", 0.3),
        ("nitrogen", 0.5),
        ("propane", 0.8),
    ],
)
def test_random_cases_solve_forwards_and_backwards(fluid, reduced):
    draw, pressure = random.Random(fluid), reduced * PropsSI("pcrit", fluid)
    boils = PropsSI("T", "P", pressure, "Q", 0, fluid)
    step = draw.uniform(3, 8) * (1 - reduced) ** 2
    tube = {"fluid": fluid, "pressure": pressure, "diameter": draw.uniform(0.01, 0.04), "length": draw.uniform(0.5, 3)}
    shape = draw.choice(["vertical_cylinder", "horizontal_cylinder", "inside_horizontal_tube"])
    flow = min(800, pressure / 200) * tube["diameter"] ** 2
    method = draw.choice(["rohsenow", "mostinski", "cooper", "forster_zuber"])
    for block, keys in (
        (FilmCondensation, {**tube, "shape": shape, "surface": at(boils - step)}),
        (PoolBoiling, {**tube, "shape": "horizontal_cylinder", "correlation": method, "surface": at(boils + step)}),
        (FlowBoiling, {**tube, "flow": flow, "surface": at(boils + step)}),
    ):
        forwards = solve(block, keys)
        assert forwards["saturation_temperature"] == pytest.approx(boils, abs=0.02)
        for key, path in (("surface", "surface.temperature"), ("length", "length"), ("pressure", "pressure")):
            backwards = solve(block, keys, heat_flow=forwards["heat_flow"], **{key: {} if key == "surface" else "?"})
            assert backwards[path] == pytest.approx(forwards[path], 1e-3)
    pipe = solve(HeatPipe, PIPE, fluid=fluid, angle=-30, between=["?", boils], heat_flow=1e-3)
    assert pipe["pressure"] == pytest.approx(pressure, 2e-3)
