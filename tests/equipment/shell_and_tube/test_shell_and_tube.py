"""The ShellAndTube block: against a separate calculation, backwards, at its limits, and with wrong input."""

import math

import ht
import pytest
from support import case, changed, run, warned

import htmodels as htm

CHECK = case("methanol-cooler-check")
RATING = changed(
    CHECK, {"overdesign": 0, "shell_side.outlet": None, "tube_side.outlet": None, "tube_side.inlet.flow": 69}
)


def test_it_matches_the_textbook():
    # Read from charts in the worked example that the case is taken from.
    result = run(CHECK)
    assert result["shell.bundle_diameter"] == pytest.approx(0.826, abs=0.001)
    assert result["shell_side.coefficient"] == pytest.approx(2740, rel=0.04)
    assert result["tube_side.pressure_drop"] == pytest.approx(7200, rel=0.01)
    assert result["shell_side.pressure_drop"] == pytest.approx(272e3, rel=0.08)


def test_hot_laminar_oil_in_the_tubes_matches_a_hand_calculation():
    oil = {
        "density": 880,
        "specific_heat": 2000,
        "conductivity": 0.14,
        "temperature": [290, 400],
        "viscosity": [0.5, 0.01],
    }
    tube_side = {"fluid": oil, "correlation": "sieder_tate", "inlet": {"flow": 30, "temperature": 390}, "fouling": 3e-4}
    result = run(RATING, {"tube_side": tube_side, "shell_side.inlet.temperature": 300, "shells": 2, "cells": 1})

    def viscosity(temperature):
        return 0.5 * 0.02 ** ((temperature - 290) / 110)

    velocity = 30 / 880 / (459 * math.pi * 0.008**2)
    area, outside = 2 * math.pi * 0.02 * 918 * 4.83, 2653.25
    leaving, wall = 350, 330
    for _ in range(200):
        bulk = (390 + leaving) / 2
        reynolds, prandtl = 880 * velocity * 0.016 / viscosity(bulk), 2000 * viscosity(bulk) / 0.14
        nusselt = ht.laminar_entry_Seider_Tate(reynolds, prandtl, 4.83, 0.016, viscosity(bulk), viscosity(wall))
        inside = nusselt * 0.14 / 0.016
        overall = 1 / (1 / outside + 2e-4 + 0.02 * math.log(1.25) / 100 + 1.25 * (3e-4 + 1 / inside))
        share = ht.effectiveness_from_NTU(overall * area / 6e4, 6e4 / (2840 * 100 / 3.6), "S&T", n_shell_tube=2)
        leaving, wall = 390 - 90 * share, bulk - 1.25 * 6e4 * 90 * share / area / inside
    heads = 64 / reynolds * 4.83 / 0.016 * (viscosity(wall) / viscosity(bulk)) ** 0.25 + 2.5
    assert result["duty"] == pytest.approx(6e4 * 90 * share, rel=1e-4)
    assert result["tube_side.wall_temperature"] == pytest.approx(wall, abs=0.01)
    assert result["tube_side.pressure_drop"] == pytest.approx(4 * heads * 880 * velocity**2 / 2, rel=1e-4)
    assert result["shell_side.pressure_drop"] == pytest.approx(2 * 253385, rel=1e-4)
    assert result["lmtd"] > 0


def test_shells_in_parallel_are_one_shell_with_its_share_of_the_flows():
    one = run(RATING)
    three = run(RATING, {"shells_in_parallel": 3, "tube_side.inlet.flow": 207, "shell_side.inlet.flow": "300 t/h"})
    for path in ("overall_coefficient", "tube_side.pressure_drop", "shell_side.pressure_drop", "lmtd"):
        assert three[path] == pytest.approx(one[path])
    assert (three["duty"], three["area"]) == pytest.approx((3 * one["duty"], 3 * one["area"]))


def test_one_tube_pass_is_counterflow():
    result = run(RATING, {"tubes.passes": 1})
    expected = ht.effectiveness_from_NTU(result["ntu"], 2840 * 100 / 3.6 / (69 * 4200), "counterflow")
    assert (result["effectiveness"], result["correction_factor"]) == pytest.approx((expected, 1))


@pytest.mark.parametrize(
    ("head", "clearance"),
    [
        ("fixed", 0.01626),
        ("u_tube", 0.01626),
        ("outside_packed", 0.038),
        ("split_ring", 0.0669),
        ("pull_through", 0.0936),
    ],
)
def test_heads(head, clearance):
    assert run(CHECK, {"shell.head": head})["shell.inner_diameter"] == pytest.approx(0.8262 + clearance, abs=1e-4)


def test_given_values_take_the_place_of_defaults():
    result = run(CHECK, {"tubes.pitch": "30 mm", "shell.inner_diameter": 1.1, "shell.bundle_clearance": "50 mm"})
    assert result["tubes.pitch_ratio"] == pytest.approx(1.5)
    assert result["shell.spare_diameter"] == pytest.approx(1.1 - 0.05 - 0.8262 * 1.2, abs=1e-4)


@pytest.mark.parametrize(
    ("given", "sought"),
    [
        ("duty", "tubes.length"),
        ("duty", "tubes.count"),
        ("duty", "tubes.conductivity"),
        ("duty", "tube_side.fouling"),
        ("shell_side.outlet.temperature", "tube_side.inlet.flow"),
        ("tube_side.outlet.temperature", "shell_side.inlet.temperature"),
        ("shell_side.pressure_drop", "baffles.spacing"),
        ("tube_side.velocity", "tubes.inner_diameter"),
        ("area", "tubes.length"),
    ],
)
def test_backwards_it_returns_its_inputs(given, sought):
    forwards = run(RATING)
    assert run(RATING, {given: forwards[given], sought: "?"})[sought] == pytest.approx(forwards[sought], rel=1e-7)


def test_a_count_is_the_least_whole_number_that_does_the_duty():
    result = run(CHECK, {"tubes.count": None, "overdesign": "10 %"})
    count = result["tubes.count"]
    assert count == round(count)
    assert run(CHECK, {"tubes.count": count - 1})["overdesign"] < 0.1 <= result["overdesign"]
    assert result["overdesign"] == pytest.approx(run(CHECK, {"tubes.count": count})["overdesign"])
    assert warned(result, "cooler.tubes.count is rounded")


def test_a_count_with_two_answers():
    """Laminar flow in many tubes does this duty, and so does turbulent flow in few."""
    glycol = {"fluid": "MEG-30%", "inlet": {"flow": 3.6, "temperature": 336, "pressure": "12 bar"}}
    base = changed(
        RATING, {"tube_side": glycol, "shell_side.inlet": {"flow": 25, "temperature": 280}, "tubes.passes": 1}
    )
    base = changed(base, {"tubes.count": None, "duty": run(base, {"tubes.count": 400})["duty"], "baffles.spacing": 1})
    result = run(base)
    fewer = run(base, {"tubes.count": result["tubes.count"] - 1, "overdesign": "?"})
    assert fewer["overdesign"] < 0 <= result["overdesign"]


def test_a_hair_too_much_duty_costs_no_second_shell():
    duty = run(RATING)["duty"] * (1 + 1e-6)
    assert run(RATING, {"duty": duty, "shells_in_parallel": "?"})["shells_in_parallel"] == 1


def test_a_count_is_never_below_the_passes():
    assert (
        run(RATING, {"tubes.count": None, "duty": 1, "tube_side.inlet.flow": 1e-4, "shell_side.inlet.flow": 1e-3})[
            "tubes.count"
        ]
        == 2
    )


def test_a_duty_with_an_unknown_inlet_says_which_side_is_taken_as_hot():
    assert warned(run(RATING, {"duty": 4e6, "tube_side.inlet.temperature": None}), "shell_side is taken to be")


def test_a_count_that_fills_a_shell_is_rounded_down():
    result = run(RATING, {"tubes.count": None, "shell.inner_diameter": 0.8, "shell.spare_diameter": 0})
    assert result["tubes.count"] == math.floor(0.249 * ((0.8 - 0.0446) / 1.027 / 0.02) ** 2.207)
    assert result["shell.spare_diameter"] > 0


def test_a_count_for_a_velocity_leaves_the_duty_alone():
    changes = {
        "tubes.count": None,
        "tubes.length": None,
        "tube_side.velocity": 1.5,
        "shell_side.outlet.temperature": 320,
    }
    result = run(case("methanol-cooler-rating"), changes | {"shell.inner_diameter": None})
    assert result["overdesign"] == 0
    assert 1.49 < result["tube_side.velocity"] < 1.5


def test_given_films_need_no_baffles_and_no_transport_properties():
    films = {
        f"{side}.{key}": value
        for side, coefficient in (("shell_side", 2000), ("tube_side", 5000))
        for key, value in {"correlation": "none", "coefficient": coefficient, "fluid": {"specific_heat": 4e3}}.items()
    }
    result = run(CHECK, films | {"baffles": None, "tube_side.pressure_drop": "20 kPa"})
    assert 1 / result["clean_coefficient"] == pytest.approx(1 / 2000 + 0.02 * math.log(1.25) / 100 + 1.25 / 5000)
    assert (result["shell_side.pressure_drop"], result["tube_side.outlet.pressure"]) == pytest.approx((0, 2.8e5))


@pytest.mark.parametrize("side", ["shell_side", "tube_side"])
@pytest.mark.parametrize("base", [RATING, case("methanol-cooler-rating")], ids=["own", "library"])
def test_a_side_can_be_shut_off(base, side):
    result = run(base, {f"{side}.inlet.flow": 0})
    assert (result["duty"], result[f"{side}.pressure_drop"]) == pytest.approx((0, 0), abs=1e-9)


def test_equal_inlets_exchange_nothing():
    assert run(RATING, {"shell_side.inlet.temperature": "25 degC"})["duty"] == pytest.approx(0, abs=1e-6)


AIR = {"fluid": "air", "inlet": {"flow": 3, "temperature": 400, "pressure": "1.2 bar"}}
WATER = {"tube_side.fluid": "water", "tube_side.inlet.flow": 150}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tube_side.inlet.flow": 30}, ["cooler.tube_side", "velocity", "low", "1 to 2.5 m/s"]),
        ({"tube_side.inlet.flow": 400}, ["cooler.tube_side", "high", "erodes"]),
        ({"baffles.spacing": 0.18}, ["cooler.shell_side", "pressure drop", "35 kPa"]),
        ({"shell_side": AIR, "baffles.spacing": 0.6}, ["pressure drop", "12 kPa is usual for this gas"]),
        ({"shell_side": AIR, "baffles.spacing": 0.6, "cells": 1}, ["gas loses", "true drop is larger"]),
        ({"tube_side": AIR, "tube_side.inlet.flow": 2, "tubes.passes": 4}, ["10 to 30 m/s", "near atmospheric"]),
        ({"tube_side.inlet.flow": 14}, ["transition from 2300 to 10000"]),
        ({"shell_side.inlet.flow": 1}, ["Kern's method", "Reynolds number", "2000"]),
        ({"baffles.cut": 0.35}, ["Kern's method", "35.0 %"]),
        ({"baffles.cut": 0.1}, ["15 to 45 %"]),
        ({"baffles.spacing": 1.2}, ["spacing", "shell diameters"]),
        ({"tubes.pitch": "24 mm"}, ["pitch is 1.2"]),
        ({"shell.inner_diameter": 0.7}, ["too small", "893.1 mm"]),
        ({"shell.inner_diameter": 1.5}, ["bypass"]),
        ({"tubes.passes": 10, "tube_side.inlet.pressure": "20 bar"}, ["as for 8 passes"]),
        (WATER | {"shell_side.inlet.temperature": 900, "cells": 1}, ["wall", "boil"]),
        (WATER | {"shell_side.inlet.temperature": 1000}, ["wall", "boil"]),
    ],
)
def test_warnings(changes, words):
    sound = changed(RATING, {"baffles.spacing": 0.5, "tube_side.inlet.flow": 120, "tubes.length": 4})
    assert run(sound).warnings == []
    assert warned(run(sound, changes), *words)


def test_a_pressure_drop_beyond_the_inlet_pressure():
    with pytest.raises(htm.NoSolution, match="cooler.shell_side.pressure_drop would be 253.4 kPa.*only 2 bar"):
        run(CHECK, {"shell_side.inlet.pressure": "2 bar"})
    assumed = run(CHECK, {"shell_side.inlet.pressure": None})
    assert warned(assumed, "1 atm assumed")
    assert "shell_side.outlet.pressure" not in assumed


def test_a_temperature_cross_with_library_fluids():
    changes = {"tubes.length": None, "shell_side.outlet.temperature": "30 degC"}
    with pytest.raises(htm.NoSolution, match="no area is enough. One shell.*Set shells = 2"):
        run(case("methanol-cooler-rating"), changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"method": "bell"}, "cooler.method cannot be .*bell_delaware, kern"),
        ({"tubes.inner_diameter": "22 mm"}, "cooler.tubes.inner_diameter is 22 mm.*below cooler.tubes.outer_diameter"),
        ({"tubes.inner_diameter": None, "tubes.wall_thickness": "10 mm"}, "cooler.tubes.wall_thickness.*half of"),
        ({"tubes.pitch": "18 mm"}, "cooler.tubes.pitch is 18 mm; it must be above"),
        ({"tubes.length": "-1 m"}, "cooler.tubes.length is -1 m"),
        ({"tubes.passes": 3}, "cooler.tubes.passes is 3; it must be one of 1, 2, 4"),
        ({"tubes.layout": None}, "cooler.tubes.layout is missing"),
        ({"tubes.count": 1}, "at least one tube for each pass"),
        ({"tubes.passes": 1, "shell.head": "u_tube"}, "U-tubes"),
        ({"baffles.cut": 25}, "cooler.baffles.cut is 2500.0 %"),
        ({"baffles.spacing": None}, "one more value is needed. Give one of: cooler.baffles.spacing"),
        ({"tubes.wall_thickness": "2 mm"}, "too many.*cooler.tubes.inner_diameter, cooler.tubes.wall_thickness"),
        ({"overdesign": None}, r'too many.*cooler.overdesign = "\?"'),
        ({"tube_side.inlet.flow": 69, "overdesign": None}, r'Leave out one of: cooler.shell_side.inlet.flow.*"\?"'),
        ({"tube_side.coefficient": 4000}, 'cooler.tube_side.correlation = "none"'),
        ({"tube_side.correlation": "none"}, "cooler.tube_side.coefficient is missing"),
        ({"tube_side.fluid": {"specific_heat": 4000}}, "cooler.tube_side.fluid.conductivity is missing"),
        ({"tube_side.fluid": "acetone"}, r"CoolProp has no conductivity or viscosity for acetone.*\[fluids.acetone\]"),
    ],
)
def test_wrong_input(changes, message):
    with pytest.raises(htm.InputError, match=message):
        run(CHECK, changes)
