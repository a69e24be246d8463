"""The agitated vessel, against closed forms, separate models on CoolProp, `ht` and `fluids`."""

import functools
import math

import fluids
import ht
import pytest
import support
from CoolProp.CoolProp import PropsSI
from random_vessels import backwards, random_vessel
from scipy.integrate import quad
from scipy.optimize import brentq, fixed_point
from support import case, changed, each_seed, refusal, warned

import htmodels as htm
from htmodels.correlations import agitation, jackets
from htmodels.correlations.flow import Flow
from htmodels.units import kinds, to_si

approx = pytest.approx

COIL, OIL, JACKETED = case("cooling-coil"), case("batch-hot-oil"), case("jacketed-batch")
STEAM = {"fluid": "water", "inlet": {"temperature": 373.15, "quality": 1}, "outlet": {"quality": 0}}
BATCH = {"contents.temperature": None, "batch": {"initial_temperature": 363.15, "final_temperature": 303.15}}
CONSTANT = {"density": 1000, "specific_heat": 4000, "viscosity": 1e-3, "conductivity": 0.5}
PLAIN = {
    "fluids": {"thin": CONSTANT, "charge": CONSTANT},
    "blocks": {
        "tank": {
            "type": "agitated_vessel",
            "vessel": {"diameter": 1.5, "wall_thickness": 0.01, "conductivity": 16},
            "impeller": {"kind": "flat_blade_turbine", "speed": 2},
            "jacket": {"gap": 0.04, "nozzle_diameter": 0.05},
            "contents": {"fluid": "charge", "temperature": 350},
            "service": {"fluid": "thin", "inlet": {"flow": 3, "temperature": 290, "pressure": 1e6}},
        }
    },
}


run = functools.partial(support.run, block="tank")


def water(temperature, pressure):
    return [PropsSI(name, "T", temperature, "P", pressure, "water") for name in "DCVL"]


def coil_by_hand(contents):
    """The duty of the cooling coil."""
    area, (density, heat, viscosity, conductivity) = math.pi * 0.043 * 30, water(contents, 101325)
    outside = 0.078 * (density * 3 * 0.667**2 / viscosity) ** 0.62 * (heat * viscosity / conductivity) ** (1 / 3)
    outside *= conductivity / 0.043

    def improved(state):
        mean, outer_wall, inner_wall, _ = state
        _, cp, mu, k = water(mean, 3e5)
        nusselt = ht.turbulent_Sieder_Tate(4 * 1.88 / (math.pi * 0.04 * mu), cp * mu / k, mu, water(inner_wall, 3e5)[2])
        inner = nusselt * 1.14 * k / 0.043
        outer = outside * (viscosity / water(outer_wall, 101325)[2]) ** 0.14
        overall = 1 / (1 / inner + 1 / outer + 0.043 * math.log(43 / 40) / 760)
        rise = (contents - 293.15) * -math.expm1(-overall * area / (1.88 * cp))
        duty = 1.88 * cp * rise
        return [293.15 + rise / 2, contents - duty / area / outer, mean + duty / area / inner, duty]

    return fixed_point(improved, [300, contents, 300, 1], xtol=1e-6, method="iteration")[3]


def test_a_cooling_coil_matches_a_hand_model_and_conserves_energy():
    result = run(COIL, {"cells": 1})
    assert result["duty"] == approx(coil_by_hand(343.15), rel=3e-3)
    ends = [(result[f"service.{end}.temperature"], result[f"service.{end}.pressure"]) for end in ("inlet", "outlet")]
    first, last = (PropsSI("H", "T", temperature, "P", pressure, "water") for temperature, pressure in ends)
    assert result["duty"] == approx(1.88 * (last - first), rel=1e-3)
    lmtd = ht.LMTD(343.15, 343.15, ends[0][0], ends[1][0])
    assert result["duty"] == approx(result["overall_coefficient"] * result["area"] * lmtd, rel=1e-6)
    assert warned(result, "propeller", "turbine")
    assert warned(result, "Reynolds", "outside")


def test_a_batch_with_changing_films_matches_scipy():
    result = run(COIL, BATCH, {"contents.mass": 6000, "cells": 1})

    def time_to(temperature):
        return quad(lambda at: 6000 * water(at, 101325)[1] / coil_by_hand(at), temperature, 363.15, epsrel=1e-4)[0]

    assert result["batch.time"] == approx(time_to(303.15), rel=3e-3)
    assert result["batch.history[5].time"] == approx(time_to(result["batch.history[5].temperature"]), rel=3e-3)
    assert result["batch.service_mass"] == approx(1.88 * result["batch.time"])
    assert result["vessel.liquid_height"] == approx(6000 / water(363.15, 101325)[0] / math.pi, rel=1e-3)


def test_a_steam_batch_matches_scipy():
    steam = STEAM | {"correlation": "none", "coefficient": 8000}
    batch = {"initial_temperature": 283.15, "final_temperature": 368.15}
    result = run(PLAIN, {"service": steam, "contents": {"fluid": "water"}, "batch": batch})
    rest, mass = 1.5 * math.log(1.52 / 1.5) / 32 + 1.5 / 1.52 / 8000, water(283.15, 101325)[0] * math.pi * 1.5**3 / 4

    def pace(at):
        density, heat, viscosity, conductivity = water(at, 101325)
        film = 0.74 * (density * 0.5 / viscosity) ** 0.67 * (heat * viscosity / conductivity) ** (1 / 3)
        film *= conductivity / 1.5

        def surplus(wall):
            return film * (viscosity / water(wall, 101325)[2]) ** 0.14 * (wall - at) - (373.15 - wall) / rest

        return mass * heat * rest / (math.pi * 1.5**2 * (373.15 - brentq(surplus, at, 373)))

    assert result["batch.time"] == approx(quad(pace, 283.15, 368.15, epsrel=1e-4)[0], rel=2e-3)
    assert result["batch.service_mass"] * 2256.4e3 == approx(result["batch.heat"], rel=2e-3)


def test_batches_with_a_given_coefficient_match_the_closed_forms():
    constant = 42e6 / (10500 * -math.expm1(-12800 / 10500))
    result = run(OIL)
    assert result["batch.time"] == approx(constant * math.log(150 / 90))
    for row in range(13):
        time, temperature = (result[f"batch.history[{row}].{name}"] for name in ("time", "temperature"))
        assert temperature == approx(443.15 - 150 * math.exp(-time / constant))
    assert result["batch.heat"] == approx(42e6 * 60)
    later = run(OIL, {"batch.final_temperature": None, "batch.time": 9000})
    assert later["batch.final_temperature"] == approx(443.15 - 150 * math.exp(-9000 / constant))
    assert run(OIL, {"area": None, "batch.time": result["batch.time"]})["area"] == approx(32)
    assert run(OIL, {"service.inlet.flow": None, "batch.time": result["batch.time"]})["service.inlet.flow"] == approx(5)
    steam = run(OIL, {"service": STEAM, "area": None, "batch.time": 1800})
    assert steam["area"] == approx(42e6 * math.log(4) / (400 * 1800), rel=1e-4)


def test_the_history_runs_from_start_to_end():
    result = htm.run(OIL)
    ends = [result[f"tank.batch.history[{step}].{name}"] for name in ("time", "temperature") for step in (0, 12)]
    assert ends == approx([0, result["tank.batch.time"], 293.15, 353.15])


def test_steam_with_its_own_film_is_rated_and_sized():
    rated = run(JACKETED, {"batch.steps": 4})
    # Condensate that has lost pressure leaves a little colder, and so gives a little more than the latent heat.
    assert 1 < rated["batch.heat"] / (rated["batch.service_mass"] * 2200.7e3) < 1.02
    sized = run(JACKETED, {"batch.steps": 4, "batch.time": rated["batch.time"] * 1.5, "jacket.height": "?"})
    assert sized["jacket.height"] == approx(rated["jacket.height"] / 1.5, rel=0.05)


def test_steam_in_a_plain_jacket_is_somewhat_above_nusselts_smooth_film():
    result = run(PLAIN, {"service": STEAM, "contents.temperature": 368, "jacket.nozzle_diameter": 0.2})
    wall = result["service.wall_temperature"]
    smooth = ht.Nusselt_laminar(373.15, wall, 0.598, 958.4, 0.677, 2.82e-4, 2256.4e3, 1.5)
    assert 1 < result["service.coefficient"] / smooth < 1.35


def test_superheated_steam_that_is_subcooled_has_zones():
    steam = {"fluid": "water", "inlet": {"flow": 0.1, "temperature": 420, "pressure": 2e5}}
    result = run(OIL, {"batch": None, "contents": {"fluid": "water", "temperature": 320}, "service": steam, "area": 12})
    boiling = PropsSI("T", "P", 2e5, "Q", 0, "water")
    ends = [PropsSI("H", *state, "P", 2e5, "water") for state in (("T", 420), ("Q", 1), ("Q", 0))]
    leaving = result["service.outlet.temperature"]
    ends.append(PropsSI("H", "T", leaving, "P", 2e5, "water"))
    means = [ht.LMTD(420, boiling, 320, 320), boiling - 320, ht.LMTD(boiling, leaving, 320, 320)]
    assert sum(0.1 * (ends[at] - ends[at + 1]) / means[at] for at in range(3)) == approx(400 * 12, rel=2e-3)


@pytest.mark.parametrize(
    ("impeller", "reynolds", "expected"),
    [
        ({"kind": "flat_blade_turbine"}, 300, 0.54 * 300**0.67),
        ({"kind": "flat_blade_turbine"}, 500, 0.74 * 500**0.67),
        ({"kind": "retreating_blade_turbine"}, 1e5, 0.68 * 1e5**0.67),
        ({"kind": "retreating_blade_turbine", "glass_lined": True}, 1e5, 0.33 * 1e5**0.67),
        ({"kind": "propeller"}, 1e5, 0.54 * 1e5**0.67),
        ({"kind": "paddle"}, 1000, 0.415 * 1000**0.67),
        ({"kind": "anchor"}, 225, 15),
        ({"kind": "anchor"}, 3000, 0.38 * 3000 ** (2 / 3)),
        ({"kind": "anchor"}, 5000, 0.55 * 5000 ** (2 / 3)),
        ({"kind": "helical_ribbon", "pitch": 0.5}, 49, 0.248 * 7 * 0.25**-0.22 * 0.5**-0.28),
        ({"kind": "helical_ribbon", "pitch": 0.5}, 1000, 23.8 * 0.5**-0.25),
    ],
)
def test_each_impeller_at_a_jacket(impeller, reynolds, expected):
    result = run(PLAIN, {"impeller": impeller | {"diameter": 1, "speed": reynolds / 1e6}})
    assert result["contents.coefficient"] == approx(expected * 2 * 0.5 / 1.5, rel=5e-3)


@pytest.mark.parametrize(
    ("kind", "nusselt"),
    [
        ("retreating_blade_turbine", 1.4 * 5e5**0.62 * 2),
        ("paddle", 0.87 * 5e5**0.62 * 2),
        ("flat_blade_turbine", 0.17 * 5e5**0.67 * 8**0.37 * (1 / 3) ** 0.1 * (1 / 30) ** 0.5 * 30),
    ],
)
def test_each_impeller_at_a_coil(kind, nusselt):
    coil = {"inner_diameter": 0.045, "outer_diameter": 0.05, "length": 20, "conductivity": 16}
    result = run(PLAIN, {"jacket": None, "coil": coil, "vessel": {"diameter": 1.5}, "impeller.kind": kind})
    assert result["contents.coefficient"] == approx(nusselt * 0.5 / 1.5)
    assert result["coil.helix_diameter"] == approx(0.75)
    velocity = 3e-3 / (math.pi * 0.045**2 / 4)
    friction = fluids.friction_factor_curved(velocity * 45e3, 0.045, 0.75, roughness=1.5e-5)
    assert result["service.pressure_drop"] == approx(friction * 20 / 0.045 * 500 * velocity**2, rel=0.1)


def test_a_plain_jacket_in_the_standard_tank():
    result = run(PLAIN)
    assert result["service.coefficient"] == approx(ht.Lehrer(3, 1.52, 1.6, 1.5, 0.05, 1000, 4000, 0.5, 1e-3), rel=1e-4)
    assert result["service.pressure_drop"] == approx(750 * (3e-3 / (math.pi * 0.025**2)) ** 2)
    assert (result["impeller.diameter"], result["area"]) == approx((0.5, math.pi * 2.25))
    assert result["impeller.shaft_power"] == approx(5 * 1000 * 8 * 0.5**5, rel=1e-3)
    assert agitation.power_number(0.01, 70, 5) == approx(7000, rel=1e-3)


@pytest.mark.parametrize(
    ("jacket", "section", "heated", "wetted", "helix", "effective"),
    [
        ({"kind": "spiral_baffle", "gap": 0.02}, 0.002, 0.1, 0.24, 1.54, 0.6),
        ({"kind": "half_pipe", "inner_diameter": 0.08}, math.pi * 8e-4, 0.08, 0.08 + math.pi * 0.04, 1.56, 1),
    ],
)
def test_helical_jackets(jacket, section, heated, wetted, helix, effective):
    result = run(PLAIN, {"jacket": jacket | {"pitch": 0.1}, "service.correlation": "sieder_tate"})
    thermal, hydraulic, velocity = 4 * section / heated, 4 * section / wetted, 3e-3 / section
    nusselt = ht.turbulent_Sieder_Tate(effective * velocity * thermal * 1e6, 8) * (1 + 3.5 * thermal / helix)
    assert result["service.coefficient"] == approx(nusselt * 0.5 / thermal, rel=1e-4)
    friction = fluids.helical_turbulent_fd_Schmidt(velocity * hydraulic * 1e6, hydraulic, helix, 4.5e-5)
    drop = friction * 15 * math.pi * helix / hydraulic * 500 * velocity**2
    assert result["service.pressure_drop"] == approx(drop, rel=0.1)


def test_a_dimple_jacket_is_near_a_bank_of_pins_and_says_that_it_is_unchecked():
    result = run(PLAIN, {"jacket": {"kind": "dimple", "gap": 0.008, "pitch": 0.06, "dimple_diameter": 0.02}})
    assert result["service.reynolds"] == approx(7500)
    assert result["service.nusselt"] == approx(ht.Nu_Zukauskas_Bejan(7500, 8, 50, 0.06, 0.06), rel=0.5)
    assert warned(result, "dimple", "no outside value")


@pytest.mark.parametrize("reynolds", [200, 4000])
def test_laminar_friction_in_a_helix(reynolds):
    expected = fluids.helical_laminar_fd_Schmidt(reynolds, 0.04, 1)
    assert jackets.curved_friction_factor(Flow(reynolds=reynolds, curvature=0.04, viscosity_ratio=1)) == approx(
        expected, rel=1e-3
    )


def test_it_is_checked_sized_and_designed():
    duty = run(COIL, {"coil.length": 20})["duty"]
    sized = run(COIL, {"coil.length": None, "heat_of_reaction": duty})
    assert sized["coil.length"] == approx(20)
    assert run(COIL, {"duty": duty, "overdesign": "?"})["overdesign"] == approx(0.5, rel=5e-3)
    design = {
        "minimize": "tank.impeller.shaft_power",
        "vary": {"tank.impeller.speed": {"min": "10 rpm", "max": "300 rpm"}, "tank.coil.length": ["20 m", "25 m"]},
        "limits": {"tank.duty": {"min": duty}},
    }
    chosen = run(COIL | {"design": design})
    assert (chosen["coil.length"], chosen["duty"]) == approx((25, duty), rel=1e-4)
    assert chosen["impeller.speed"] < 3


def test_a_batch_is_checked_and_designed():
    assert run(OIL, {"service": STEAM, "batch.time": 9000, "overdesign": "?"})["overdesign"] == approx(
        9000 * 12800 / (42e6 * math.log(4)) - 1, rel=1e-3
    )
    batch = {"contents.temperature": None, "batch": {"initial_temperature": 350, "final_temperature": 320, "steps": 3}}
    design = {
        "minimize": "tank.area",
        "vary": {"tank.jacket.height": {"min": 0.2, "max": 1.5}},
        "limits": {"tank.batch.time": {"max": "60 min"}},
    }
    assert run(PLAIN | {"design": design}, batch)["batch.time"] == approx(3600, rel=1e-4)


def test_its_service_is_connected_by_paths():
    first = PLAIN["blocks"]["tank"]
    second = changed(
        PLAIN,
        {
            "service": {"inlet": "tank.service.outlet"},
            **BATCH,
            "batch": {"initial_temperature": 360, "final_temperature": 330},
        },
    )
    result = run(PLAIN | {"blocks": {"tank": first, "next": second["blocks"]["tank"]}})
    alone = run(
        second,
        {
            "service": first["service"],
            "service.inlet": {"flow": 3, "temperature": result["service.outlet.temperature"]},
        },
    )
    assert result["next.batch.time"] == approx(alone["batch.time"])


def test_it_is_solved_again_as_a_pyomo_model():
    plant = htm.load(PLAIN)
    duty = htm.solve(plant)["tank.duty"]
    plant.tank.contents.temperature.fix(260)
    assert htm.solve(plant)["tank.duty"] == approx(duty / 2)
    plant.tank.jacket.height.fix(0.75)
    assert htm.solve(plant)["tank.area"] == approx(math.pi * 1.5 * 0.75)


def test_limits():
    assert run(PLAIN, {"service.inlet.flow": 0})["duty"] == approx(0, abs=1e-3)
    assert run(PLAIN, {"contents.temperature": 290})["duty"] == approx(0, abs=1e-3)
    assert run(OIL, {"area": 1e6})["batch.time"] == approx(4000 * math.log(150 / 90))
    endless = {"batch.final_temperature": None, "batch.time": "100 h"}
    assert run(OIL, endless)["batch.final_temperature"] == approx(443.15)
    assert run(OIL, endless, {"service": STEAM})["batch.final_temperature"] == approx(373.15)


def test_warnings():
    assert warned(run(PLAIN, {"duty": 1e5, "contents.temperature": None}), "no sign", "cooled")
    assert warned(run(PLAIN, {"heat_of_reaction": 1e4, "contents.temperature": None}), "shaft power", "not counted")
    assert warned(
        run(
            COIL,
            {
                "service": {"fluid": "T66", "inlet": {"flow": 4, "temperature": 620, "pressure": 1e6}},
                "contents.temperature": 370,
            },
        ),
        "wall",
        "boil",
    )
    thickening = {"fluids": PLAIN["fluids"] | {"charge": CONSTANT | {"temperature": [300, 370], "viscosity": [3, 0.1]}}}
    result = run(PLAIN | thickening, BATCH, {"impeller": {"kind": "anchor", "speed": 1}, "batch.steps": 4})
    assert warned(result, "changes sharply", "tank.batch.steps")
    assert warned(run(PLAIN | thickening, BATCH, {"impeller.kind": "propeller"}), "With the contents at", "Reynolds")


@pytest.mark.parametrize(
    ("base", "changes", "error", "words"),
    [
        (COIL, {"impeller.kind": "anchor"}, htm.InputError, "tank.impeller.kind|coil"),
        (COIL, {"impeller.kind": "helical_ribbon"}, htm.InputError, "tank.impeller.kind|coil"),
        (COIL, {"impeller.diameter": 0.98}, htm.InputError, "tank.impeller.diameter|does not fit"),
        (PLAIN, {"impeller.diameter": 1.5}, htm.InputError, "tank.impeller.diameter|does not fit"),
        (COIL, {"coil.helix_diameter": 1.98}, htm.InputError, "tank.coil.helix_diameter|does not fit"),
        (COIL, {"coil.length": 200}, htm.InputError, "tank.coil.length|does not fit"),
        (COIL, {"jacket": {}}, htm.InputError, "both given"),
        (COIL, {"service.correlation": "lehrer"}, htm.InputError, "tank.service.correlation|gnielinski"),
        (COIL, {"contents.temperature": 380}, htm.NoSolution, "tank.contents.temperature|boil"),
        (COIL, {"contents.temperature": 260}, htm.NoSolution, "tank.contents.temperature|freeze"),
        (COIL, {"coil.length": None, "duty": 5e5}, htm.NoSolution, "tank.duty|at most"),
        (COIL, {"coil.length": None, "heat_of_reaction": -1e5}, htm.NoSolution, "tank.heat_of_reaction|hotter"),
        (COIL, {"coil.length": None, "service.outlet.temperature": 350}, htm.NoSolution, "only approach"),
        (PLAIN, {"jacket.height": "?", "duty": 4e5}, htm.NoSolution, "tank.jacket.height|liquid's height"),
        (PLAIN, {"service": STEAM, "contents.temperature": 380}, htm.NoSolution, "tank.service|only approach"),
        (OIL, {"batch.final_temperature": 450}, htm.NoSolution, "tank.batch.final_temperature|170.0 degC"),
        (OIL, {"batch.final_temperature": 280}, htm.NoSolution, "tank.batch.final_temperature|between"),
        (OIL, {"batch.final_temperature": 380, "service": STEAM}, htm.NoSolution, "final_temperature|100.0 degC"),
        (OIL, {"area": None, "batch.time": 600}, htm.NoSolution, "tank.batch.time|any area"),
        (
            OIL,
            {"contents.fluid": "water", "batch.final_temperature": None, "batch.time": 9000},
            htm.NoSolution,
            "tank.batch.final_temperature|boil",
        ),
        (OIL, {"service.fouling": 1e-4}, htm.InputError, "tank.service.fouling|tank.overall_coefficient"),
        (OIL, {"heat_of_reaction": 1e4}, htm.InputError, "tank.heat_of_reaction|steady"),
        (OIL, {"area": None}, htm.InputError, "tank.area|tank.batch.time"),
    ],
)
def test_refusals(base, changes, error, words):
    message = refusal(error, run, base, changes)
    assert all(word in message for word in words.split("|")), message


@pytest.mark.parametrize("speed", [3, "180 rpm", "180 RPM", "3 rev/s", "3 1/s", "180 1/min", "3 Hz", "18.849556 rad/s"])
def test_speeds_are_revolutions_a_second(speed):
    assert to_si(speed, kinds.ROTATIONAL_SPEED, "speed") == approx(3)


@each_seed(range(1, 8), in_cells=range(1, 6))
def test_random_vessels_forwards_and_backwards(seed, cells):
    posed = changed(random_vessel(seed), {"cells": cells})
    rated = htm.run(posed)
    for changes, path in backwards(posed, rated):
        assert run(posed, changes)[path] == approx(rated[f"tank.{path}"], rel=1e-4)


def test_a_speed_that_was_meant_in_rpm_warns():
    assert warned(run(PLAIN, {"impeller.speed": 60}), "tips", "rpm")
    assert not warned(run(PLAIN, {"impeller.speed": "60 rpm"}), "tips")
