"""Pipes against closed forms, and against CoolProp with ht."""

import functools
import math

import ht
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq
from support import solved, warned

import htmodels as htm
from htmodels.equipment.pipe.unit import Pipe

OIL = {"density": 900, "specific_heat": 2000, "viscosity": 0.01, "conductivity": 0.14}
AREA = math.pi * 0.05 * 100
OUTSIDE = math.log(0.11 / 0.05) / (2 * math.pi * 0.05 * 100) + 1 / (10 * math.pi * 0.11 * 100)
CONDUCTANCE = 1 / (1 / (500 * AREA) + OUTSIDE)


def pipe(wall, flow=0.5, temperature=400, **changes):
    model = htm.Flowsheet(fluids={"oil": OIL})
    inputs = {"fluid": "oil", "diameter": 0.05, "length": 100, "correlation": "none", "coefficient": 500}
    model.pipe = Pipe(wall=wall, inlet={"flow": flow, "temperature": temperature}, **inputs | changes)
    return model


def line(ntu, ambient=280, wall=None, **changes):
    model = pipe(wall or {"node": "bore"}, flow=CONDUCTANCE / 2000 / ntu, **changes)
    layers = [{"thickness": 0.03, "conductivity": 0.05}]
    model.lagging = htm.Wall(
        shape="cylinder", between=["bore", "skin"], inner_diameter=0.05, length="pipe.length", layers=layers
    )
    model.air = htm.Convection(between=["skin", ambient], coefficient=10, area="lagging.outer_area")
    return model


def water(wall, flow=0.3, **changes):
    model = htm.Flowsheet()
    inlet = {"flow": flow, "temperature": 300, "pressure": 5e5}
    model.pipe = Pipe(**{"fluid": "water", "inlet": inlet, "diameter": 0.02, "length": 5, "wall": wall} | changes)
    return model


@pytest.mark.parametrize("ambient", [280, 400, 450])
@pytest.mark.parametrize("ntu", [1e-5, 0.01, 0.3, 1, 3, 10, 100, 1e4, math.inf])
def test_an_insulated_line_is_exact(ntu, ambient):
    result = htm.solve(line(ntu, ambient))
    leaving = ambient + (400 - ambient) * math.exp(-ntu)
    assert result["pipe.outlet.temperature"] == pytest.approx(leaving, abs=1e-4)
    assert result["pipe.duty"] == pytest.approx(CONDUCTANCE / ntu * (leaving - 400), abs=1e-4, rel=1e-6)
    assert result["pipe.duty"] == pytest.approx(-result["air.heat_flow"], abs=1e-6)
    last = leaving + (ambient - leaving) * CONDUCTANCE / (500 * AREA)
    assert result["pipe.wall.outlet_temperature"] == pytest.approx(last, abs=1e-4)
    assert not result.warnings


@pytest.mark.parametrize("ntu", [0.01, 1, 10, math.inf])
def test_a_uniform_wall_given_either_way(ntu):
    flow = 500 * AREA / 2000 / ntu
    on_node = pipe({"node": "bath"}, flow)
    on_node.bath = htm.Node(temperature=350)
    for model in (on_node, pipe({"temperature": 350}, flow)):
        assert htm.solve(model)["pipe.outlet.temperature"] == pytest.approx(350 + 50 * math.exp(-ntu))


@pytest.mark.parametrize("ntu", [1, 30])
def test_a_film_of_no_resistance(ntu):
    leaving = 280 + 120 * math.exp(-ntu / OUTSIDE / CONDUCTANCE)
    assert htm.solve(line(ntu, coefficient=1e10))["pipe.outlet.temperature"] == pytest.approx(leaving, abs=1e-4)


def test_a_line_backwards():
    leaving = {"temperature": 280 + 120 * math.exp(-2)}
    assert htm.solve(line(2, outlet=leaving, length="?"))["pipe.length"] == pytest.approx(100)
    assert htm.solve(line(2, "?", outlet=leaving))["air.between[1]"] == pytest.approx(280)
    assert htm.solve(line(2, outlet=leaving, temperature="?"))["pipe.inlet.temperature"] == pytest.approx(400)
    for name in ("pipe.inlet.flow", "lagging.layers[0].thickness"):
        model = line(2, outlet=leaving)
        variable = model.find_component(name)
        expected, variable.fixed, variable.value = variable.value, False, None
        assert htm.solve(model)[name] == pytest.approx(expected)


def test_a_skin_temperature_is_an_aim_and_not_the_surroundings():
    model = line(2)
    skin = 280 + 60 * (1 - math.exp(-2)) * CONDUCTANCE / (10 * math.pi * 0.11 * 100)
    model.skin = htm.Node(temperature=skin, heat_input=0)
    model.lagging.layers[0].thickness.unfix()
    model.lagging.layers[0].thickness.value = None
    assert htm.solve(model.clone())["lagging.layers[0].thickness"] == pytest.approx(0.03)


@pytest.mark.parametrize("ntu", [0.5, 30])
def test_two_surroundings_warn_and_keep_the_second_law(ntu):
    def build(wall):
        model = line(ntu, wall=wall)
        model.sky = htm.Convection(between=["skin", 260], coefficient=10, area="lagging.outer_area")
        return htm.solve(model)

    result = build({"node": "bore"})
    assert warned(result, "approximate", "pipe.wall.surroundings")
    assert result["pipe.outlet.temperature"] > 260
    whole = 1 / (1 / CONDUCTANCE - 0.5 / (10 * math.pi * 0.11 * 100))
    exact = build({"node": "bore", "surroundings": 270})
    assert exact["pipe.outlet.temperature"] == pytest.approx(270 + 130 * math.exp(-ntu * whole / CONDUCTANCE))
    assert not exact.warnings
    assert warned(build({"node": "bore", "surroundings": 500}), "doubtful")


def test_a_heated_node_is_a_uniform_source():
    model = pipe({"node": "coil"})
    model.coil = htm.Node(heat_input=2e4)
    result = htm.solve(model)
    assert result["pipe.outlet.temperature"] == pytest.approx(420)
    assert result["coil.temperature"] == pytest.approx(410 + 2e4 / (500 * AREA))


def test_turbulent_water_by_hand():
    def miss(leaving):
        heat, viscosity, conductivity = (PropsSI(name, "T", (300 + leaving) / 2, "P", 5e5, "water") for name in "CVL")
        reynolds = 4 * 0.3 / (math.pi * 0.02 * viscosity)
        friction = (1.82 * math.log10(reynolds) - 1.64) ** -2
        nusselt = ht.turbulent_Gnielinski(reynolds, heat * viscosity / conductivity, friction) * (1 + 0.004 ** (2 / 3))
        nusselt *= (viscosity / PropsSI("V", "T", 360, "P", 5e5, "water")) ** 0.14
        return 360 - 60 * math.exp(-nusselt * conductivity * math.pi * 5 / (0.3 * heat)) - leaving

    one_cell = functools.partial(water, cells=1)
    leaving = brentq(miss, 300, 360)
    result = htm.solve(one_cell({"temperature": 360}))
    assert result["pipe.outlet.temperature"] == pytest.approx(leaving, abs=0.03)
    assert result["pipe.wall_temperature"] == pytest.approx(360)
    outlet = {"temperature": result["pipe.outlet.temperature"]}
    for name, value in (("length", 5), ("diameter", 0.02)):
        assert htm.solve(one_cell({"temperature": 360}, outlet=outlet, **{name: "?"}))[f"pipe.{name}"] == pytest.approx(
            value, rel=1e-3
        )
    assert htm.solve(one_cell({"temperature": "?"}, outlet=outlet))["pipe.wall.temperature"] == pytest.approx(
        360, abs=0.01
    )
    assert htm.solve(one_cell({"temperature": 360}, "?", outlet=outlet))["pipe.inlet.flow"] == pytest.approx(
        0.3, rel=1e-3
    )


@pytest.mark.parametrize("correlation", ["gnielinski", "sieder_tate", "dittus_boelter"])
@pytest.mark.parametrize("flux", [10, 0, -10])
def test_laminar_flow_at_a_uniform_flux(flux, correlation):
    result = htm.solve(pipe({"heat_flux": flux}, 0.002, count=2, correlation=correlation, coefficient=None))
    leaving = 400 + flux * 2 * AREA / 4
    assert result["pipe.outlet.temperature"] == pytest.approx(leaving)
    assert result["pipe.nusselt"] == pytest.approx(48 / 11, rel=5e-3)
    assert result["pipe.wall.outlet_temperature"] - leaving == pytest.approx(flux * 0.05 / 0.14 * 11 / 48, rel=5e-3)
    assert result["pipe.pressure_drop"] == pytest.approx(128 * 0.01 * 100 * 0.001 / (900 * math.pi * 0.05**4), rel=1e-3)


def test_the_outlet_wall_takes_the_local_film():
    result = htm.solve(pipe({"heat_flux": 1000}, 0.1, length=1, correlation="gnielinski", coefficient=None))
    # Shah's local value for a thermal entrance.
    nusselt = 1.302 * (4 * 0.1 * 2000 / (math.pi * 0.14)) ** (1 / 3) - 0.5
    excess = result["pipe.wall.outlet_temperature"] - result["pipe.outlet.temperature"]
    assert excess == pytest.approx(1000 * 0.05 / (0.14 * nusselt), rel=0.04)


def test_a_pipe_feeds_an_exchanger():
    model = line(0.1)
    cold = {"fluid": "oil", "inlet": {"flow": 1, "temperature": 300}}
    model.cooler = htm.Exchanger(arrangement="counter", conductance=100, hot={"inlet": "pipe.outlet"}, cold=cold)
    model.after = Pipe(inlet="cooler.hot.outlet", diameter=0.05, length=1, wall={"heat_flux": 0})
    result = htm.solve(model)
    assert result["cooler.hot.inlet.temperature"] == pytest.approx(280 + 120 * math.exp(-0.1))
    assert result["after.outlet.temperature"] == pytest.approx(result["cooler.hot.outlet.temperature"])


def test_shut_off_water_takes_the_temperature_of_its_wall():
    assert htm.solve(water({"temperature": 360}, 0))["pipe.outlet.temperature"] == pytest.approx(360)


def test_a_wall_that_would_boil_the_stream():
    assert warned(htm.solve(water({"temperature": 440}, length=1)), "boil")


def test_a_varying_specific_heat_is_remarked_in_one_cell():
    inlet = {"flow": 0.05, "temperature": 400, "pressure": 120e5}
    cooled = functools.partial(water, {"temperature": 330}, fluid="CO2", inlet=inlet)
    assert warned(htm.solve(cooled(cells=1)), "specific heat varies", "pipe.cells")
    assert not warned(htm.solve(cooled()), "specific heat varies")


def test_mistakes():
    for wall in ({}, {"temperature": 300, "heat_flux": 1}):
        with pytest.raises(htm.InputError, match="pipe.wall takes exactly one"):
            pipe(wall)
    with pytest.raises(htm.InputError, match="pipe.wall.node.*name of a node"):
        pipe({"node": "20 degC"})
    with pytest.raises(htm.NoSolution, match="pipe.inlet.flow is zero"):
        htm.solve(pipe({"heat_flux": 100}, 0))
    with pytest.raises(htm.NoSolution, match="pipe.outlet.temperature cannot be"):
        htm.solve(line(1, outlet={"temperature": 270}, length="?"))
    with pytest.raises(htm.NoSolution, match="pipe.outlet.temperature cannot be"):
        htm.solve(water({"temperature": 350}, outlet={"temperature": 355}, length="?"))


def test_the_wall_follows_what_is_fixed_now():
    line = {
        "type": "pipe",
        "fluid": "water",
        "inlet": {"flow": 0.05, "temperature": 300, "pressure": 3e5},
        "diameter": 0.02,
        "length": 10,
    }
    plant = htm.load({"blocks": {"pipe": {**line, "wall": {"heat_flux": 5000}}}})
    plant.pipe.wall.heat_flux.unfix()
    plant.pipe.wall.temperature.fix(350)
    fresh = solved(pipe={**line, "wall": {"temperature": 350}})
    assert htm.solve(plant)["pipe.outlet.temperature"] == pytest.approx(fresh["pipe.outlet.temperature"], abs=0.01)
    sought = {
        **line,
        "inlet": {"temperature": 300, "pressure": 3e5},
        "outlet": {"temperature": 347},
        "wall": {"temperature": 350},
    }
    assert warned(solved(pipe=sought), "may all give this outlet")


def test_a_heated_node_is_a_uniform_flux():
    oil = {"density": 900, "specific_heat": 2000, "viscosity": 0.05, "conductivity": 0.14}
    line = {"type": "pipe", "fluid": oil, "inlet": {"flow": 0.01, "temperature": 300}, "diameter": 0.01, "length": 1}
    by_flux = solved(pipe={**line, "wall": {"heat_flux": 1e4}})
    by_node = solved({"bore": {"heat_input": 100 * math.pi}}, pipe={**line, "wall": {"node": "bore"}})
    assert by_node["pipe.wall.outlet_temperature"] == pytest.approx(by_flux["pipe.wall.outlet_temperature"])
