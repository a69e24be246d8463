"""Own fluids against SciPy's interpolation, and library fluids against CoolProp at the answer."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.interpolate import PchipInterpolator
from support import case, warned

import htmodels as htm
from htmodels.fluids import TabulatedFluid, find_fluid

TABLE = {
    "temperature": [400, 300, 320, 370, 450],
    "specific_heat": [2600, 1900, 1950, 2700, 2620],
    "viscosity": [0.004, 0.9, 0.15, 0.012, 0.002],
}


def test_a_table_in_any_order_is_interpolated_like_pchip():
    fluid, order = TabulatedFluid("oil", TABLE, "fluids.oil"), np.argsort(TABLE["temperature"])
    knots, heats, viscosities = (np.array(column)[order] for column in TABLE.values())
    heat, viscosity = PchipInterpolator(knots, heats), PchipInterpolator(knots, np.log(viscosities))
    for temperature in np.linspace(300, 450, 31).tolist():
        assert fluid.of("specific_heat", temperature, 1e5) == pytest.approx(heat(temperature), rel=1e-10)
        assert fluid.of("viscosity", temperature, 1e5) == pytest.approx(np.exp(viscosity(temperature)), rel=1e-9)
        gain = fluid.enthalpy(temperature, 1e5) - fluid.enthalpy(300, 9e5)
        assert gain == pytest.approx(heat.integrate(300, temperature), abs=1e-5)


def test_two_points_give_a_straight_line_that_stays_positive_far_away():
    fluid = TabulatedFluid("oil", {"temperature": [300, 400], "viscosity": [0.1, 0.001], "density": [900, 800]}, "oil")
    assert fluid.of("viscosity", 350, 1e5) == pytest.approx(0.01)
    assert fluid.of("density", 420, 1e5) == pytest.approx(780)
    assert fluid.of("density", 3000, 1e5) == pytest.approx(400)


def test_extrapolation_warns():
    assert not warned(htm.run(case("oil-cooler-length")), "extrapolated")
    result = htm.run(case("oil-cooler-length", {"shell_side.inlet.temperature": "230 degC"}))
    assert warned(result, "engine_oil", "extrapolated to 230.0 degC", "20.0 degC to 200.0 degC")


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"densty": 900}, 'fluids.oil.densty: unknown key. Did you mean "density"'),
        ({"density": [900, 800]}, "fluids.oil.density has 2 values and fluids.oil.temperature has 0"),
        ({"temperature": [300, 300], "density": [900, 800]}, "twice"),
        ({"temperature": [300, 310], "density": [900, -1]}, r"fluids.oil.density\[1\] is -1"),
        ({"viscosity": "3 kg"}, "fluids.oil.viscosity"),
        (3, "fluids.oil must be a table"),
    ],
)
def test_wrong_fluids(entries, message):
    with pytest.raises(htm.InputError, match=message):
        htm.Flowsheet(fluids={"oil": entries})


@pytest.mark.parametrize(
    ("spellings", "source"),
    [
        (["water", "WATER", "H2O"], "Water"),
        (["r134A"], "R134a"),
        (["meg-30%", "INCOMP::MEG-30%", "incomp::MEG[0.3]"], "INCOMP::MEG"),
        (["t66", "INCOMP::T66"], "INCOMP::T66"),
        (["INCOMP::water"], "INCOMP::Water"),
    ],
)
def test_library_names(spellings, source):
    assert {find_fluid(name, {}, "key").source for name in spellings} == {source}


@pytest.mark.parametrize(
    ("name", "temperature", "pressure", "flow", "facing", "phase"),
    [
        ("Water", 278, 3e5, 60, 400, "liquid"),
        ("Water", 590, 150e5, 40, 300, "liquid"),
        ("Water", 750, 40e5, 20, 540, "gas"),
        ("Water", 400, 0.2e5, 0.2, 340, "gas"),
        ("Air", 1200, 2e5, 1, 300, "gas"),
        ("Nitrogen", 100, 3e5, 4, 300, "gas"),
        ("Hydrogen", 400, 100e5, 4, 290, "supercritical"),
        ("CO2", 430, 100e5, 60, 340, "supercritical"),
        ("R134a", 260, 20e5, 50, 320, "liquid"),
        ("Toluene", 450, 10e5, 20, 280, "liquid"),
        ("INCOMP::MEG-40%", 255, 4e5, 50, 340, "liquid"),
        ("INCOMP::APG-30%", 350, 4e5, 50, 280, "liquid"),
        ("INCOMP::T66", 600, 6e5, 30, 300, "liquid"),
    ],
)
def test_an_answer_agrees_with_coolprop(name, temperature, pressure, flow, facing, phase):
    inlet = {"flow": flow, "temperature": temperature, "pressure": pressure}
    changes = {"overdesign": 0, "tube_side": {"fluid": name, "inlet": inlet}, "shell_side.outlet": None}
    result = htm.run(case("methanol-cooler-check", changes | {"shell_side.inlet.temperature": facing}))
    side = {path.removeprefix("cooler.tube_side."): value for path, value in result.values.items()}

    def coolprop(output, temperature, pressure=pressure):
        return PropsSI(output, "T", temperature, "P", pressure, name)

    leaving = coolprop("H", side["outlet.temperature"], side["outlet.pressure"])
    assert result["cooler.duty"] == pytest.approx(flow * abs(leaving - coolprop("H", temperature)), rel=1e-3)
    true_outlet = PropsSI("T", "H", side["outlet.enthalpy"], "P", side["outlet.pressure"], name)
    assert side["outlet.temperature"] == pytest.approx(true_outlet, abs=0.05)
    bulk = (temperature + side["outlet.temperature"]) / 2
    assert side["density"] == pytest.approx(coolprop("D", bulk), rel=1e-3)
    for key, output in {"viscosity": "V", "conductivity": "L", "specific_heat": "C"}.items():
        assert side[key] == pytest.approx(coolprop(output, bulk), rel=5e-3)
    wall_viscosity = coolprop("V", side["wall_temperature"])
    assert side["viscosity"] / side["viscosity_ratio"] == pytest.approx(wall_viscosity, rel=5e-3)
    assert result._outline.units[0].streams[1].phases[0] == phase


def test_a_state_outside_the_first_fit_is_fitted_again():
    # The inlet is the unknown, and lies far above every temperature that is given.
    air = {"fluid": "air", "inlet": {"flow": 1, "pressure": "2 bar"}, "outlet": {"temperature": 350}}
    result = htm.run(case("counterflow-area", {"hot": air, "duty": "900 kW"}))
    expected = PropsSI("T", "H", PropsSI("H", "T", 350, "P", 2e5, "Air") + 9e5, "P", 2e5, "Air")
    assert result["cooler.hot.inlet.temperature"] == pytest.approx(expected, abs=0.05)


def test_an_inlet_by_enthalpy_and_by_volume():
    enthalpy, density = PropsSI(["H", "D"], "T", 450, "P", 2e5, "Water")
    steam = {"fluid": "H2O", "inlet": {"flow": "2 m3/s", "enthalpy": enthalpy, "pressure": "2 bar"}}
    result = htm.run(case("counterflow-area", {"hot": steam, "duty": "50 kW"}))
    assert result["cooler.hot.inlet.temperature"] == pytest.approx(450, abs=0.05)
    assert result["cooler.hot.inlet.flow"] == pytest.approx(2 * density, rel=1e-3)


def stream(fluid, flow, temperature, pressure):
    return {"fluid": fluid, "inlet": {"flow": flow, "temperature": temperature, "pressure": pressure}}


@pytest.mark.parametrize(
    ("hot", "cold", "message"),
    [
        (stream("water", 1, 280, 1e5), stream("MEG-50%", 20, 250, 3e5), "cooler.hot: water would freeze at 0.0"),
        (stream("MEG-20%", 1, 280, 1e5), stream("MEG-50%", 20, 250, 3e5), "cooler.hot: MEG-20% would freeze at -7.9"),
        (stream("water", 20, 365, 3e5), stream("MEG-30%", 1, 300, 2e4), "cooler.cold: MEG-30% would boil"),
        (stream("air", 90, 900, 1e5), stream("DowQ", 1, 400, 1e5), "cooler.cold: DowQ would boil"),
        (stream("air", 90, 900, 1e5), stream("R134a", 1, 300, 1e5), "cooler.cold: R134a would leave the range"),
        (stream("CO2", 1, 380, 73.8e5), stream("water", 20, 285, 3e5), "cooler.hot: CO2 cannot be modelled"),
    ],
)
def test_a_stream_that_would_leave_its_phase_is_refused_by_name(hot, cold, message):
    with pytest.raises(htm.NoSolution, match=message):
        htm.run(case("library-fluids", {"hot": hot, "cold": cold}))


def test_a_liquid_that_flashes_through_its_pressure_drop_is_remarked():
    hot = stream("water", 200, 400, 3e5) | {"pressure_drop": "1.5 bar"}
    result = htm.run(case("library-fluids", {"hot": hot}))
    expected = PropsSI("Q", "H", result["cooler.hot.outlet.enthalpy"], "P", 1.5e5, "Water")
    assert result["cooler.hot.outlet.quality"] == pytest.approx(expected, abs=1e-4)
    assert warned(result, "cooler.hot", "boils here")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cold.fluid": "watr"}, 'cooler.cold.fluid: there is no fluid "watr". Did you mean "Water"'),
        ({"cold.fluid": "steam"}, 'Did you mean "water"'),
        ({"cold.fluid": "ethylene glycol"}, 'Did you mean "MEG-30%"'),
        ({"hot.fluid": "MEG-90%"}, "cooler.hot.fluid.*concentration from 0% to 60%"),
        ({"cold.inlet.pressure": None}, "cooler.cold.inlet.pressure is missing"),
        ({"cold.inlet.temperature": 25}, 'cooler.cold.inlet.temperature.*did you mean "25 degC"'),
        ({"cold.inlet.quality": 1}, "one value too many.*cooler.cold.inlet.quality"),
        ({"hot.inlet.quality": 1}, "cooler.hot.inlet.quality.*only one phase of MEG"),
        ({"hot": stream("water", 1, "133.5 degC", "3 bar")}, "cooler.hot.inlet.*saturated.*quality"),
        ({"hot": stream("R407C", 1, "24.3 degC", "10 bar")}, "cooler.hot.inlet.*saturated.*quality"),
    ],
)
def test_wrong_library_streams(changes, message):
    with pytest.raises(htm.InputError, match=message):
        htm.run(case("library-fluids", changes))


def test_a_gas_that_cools_by_its_pressure_drop_while_it_is_heated():
    cold = stream("methane", 10, 283, 70e5) | {"pressure_drop": "40 bar", "outlet": {"temperature": 278}}
    result = htm.run(case("library-fluids", {"cold": cold, "area": None}))
    gain = PropsSI("H", "T", 278, "P", 30e5, "Methane") - PropsSI("H", "T", 283, "P", 70e5, "Methane")
    assert result["cooler.duty"] == pytest.approx(10 * gain, rel=1e-3)
    assert warned(result, "pressure drop alone changes the temperature of methane")
    assert not warned(htm.run(case("library-fluids", {"cold.pressure_drop": "2 bar"})), "pressure drop alone")
