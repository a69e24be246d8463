"""Factors, power laws and given films, on the sides of every family."""

import functools
import math

import pyomo.environ as pyo
import pytest
from support import case, changed, refusal, run, warned

import htmodels as htm

ONE_PHASE = [
    ("methanol-cooler-bell", "shell_side"),
    ("methanol-cooler-rating", "shell_side"),
    ("methanol-cooler-rating", "tube_side"),
    ("double-pipe", "annulus_side"),
    ("hairpins", "annulus_side"),
    ("plate-pack", "hot"),
    ("heating-coil", "fin_side"),
    ("air-cooler", "tube_side"),
    ("air-cooler", "fin_side"),
    ("spiral", "hot"),
    ("lamella", "lamella_side"),
    ("lamella", "shell_side"),
    ("graphite-block", "process_side"),
    ("cooling-coil", "service"),
]
TWO_PHASE = [("benzene-reflux", "tube_side"), ("lpg-condenser", "shell_side"), ("butane-kettle", "shell_side")]
LIQUID = {"density": 1000.0, "specific_heat": 4000.0, "viscosity": 1e-3, "conductivity": 0.6}
BORE, LENGTH, FLOW = 0.02, 10.0, 0.5
PIPES = {
    "blocks": {
        "cooler": {
            "type": "double_pipe",
            "tubes": {"outer_diameter": 0.025, "inner_diameter": BORE, "length": LENGTH, "conductivity": 50},
            "pipe": {"inner_diameter": 0.04},
            "tube_side": {"fluid": LIQUID, "inlet": {"flow": FLOW, "temperature": 350, "pressure": 5e5}},
            "annulus_side": {"fluid": LIQUID, "inlet": {"flow": 1.0, "temperature": 290, "pressure": 5e5}},
        }
    }
}
REYNOLDS, PRANDTL = 4 * FLOW / (math.pi * BORE * 1e-3), 4000 * 1e-3 / 0.6
HEAD = 1000 * (FLOW / 1000 / (math.pi / 4 * BORE**2)) ** 2 / 2
LAW = {"constant": 0.03, "reynolds_exponent": 0.78, "prandtl_exponent": 0.35}
GIVEN = {"tube_side.correlation": "none", "tube_side.coefficient": 5000}


def side_of(name, side, cells=None, **keys):
    """The results of one side of an example, with these keys on it."""
    base = case(name, {f"{side}.{key}": each for key, each in keys.items()} | {"cells": cells})
    prefix = f"{next(iter(base['blocks']))}.{side}."
    return {path.removeprefix(prefix): each for path, each in htm.run(base).values.items() if path.startswith(prefix)}


usual = functools.cache(side_of)


@pytest.mark.parametrize(("name", "side"), ONE_PHASE)
def test_factors_multiply_the_method(name, side):
    # The temperatures and the size move too, so each factor is set against its own answer's other values.
    cells = 1 if name == "graphite-block" else None  # Its cells are slow to solve.
    before = usual(name, side, cells)
    after = side_of(name, side, cells, coefficient_factor=1.02, pressure_drop_factor=1.5)
    assert after["coefficient"] / before["coefficient"] == pytest.approx(1.02, abs=0.008)
    assert after["pressure_drop"] / before["pressure_drop"] == pytest.approx(1.5, abs=0.04)
    diameter = before["nusselt"] * before["conductivity"] / before["coefficient"]
    assert after["nusselt"] == pytest.approx(after["coefficient"] * diameter / after["conductivity"])
    if parts := [each for path, each in after.items() if path.startswith("pressure_drops.")]:
        assert sum(parts) == pytest.approx(after["pressure_drop"])


@pytest.mark.parametrize(("name", "side"), TWO_PHASE)
def test_a_factor_raises_a_two_phase_film(name, side):
    ratio = side_of(name, side, coefficient_factor=1.2)["coefficient"] / usual(name, side, None)["coefficient"]
    assert 1.15 < ratio < 1.3


def test_factors_are_exact_at_constant_properties_and_can_be_solved_for():
    before = run(PIPES)
    after = run(PIPES, {"tube_side.coefficient_factor": 0.7, "tube_side.pressure_drop_factor": 2})
    assert after["tube_side.coefficient"] == pytest.approx(0.7 * before["tube_side.coefficient"])
    assert after["tube_side.pressure_drop"] == pytest.approx(2 * before["tube_side.pressure_drop"])
    measured = {path: after[path] for path in ("tube_side.outlet.temperature", "tube_side.pressure_drop")}
    found = run(PIPES, measured, {"tube_side.coefficient_factor": "?", "tube_side.pressure_drop_factor": "?"})
    assert (found["tube_side.coefficient_factor"], found["tube_side.pressure_drop_factor"]) == pytest.approx((0.7, 2))


def test_power_laws_are_used_as_written():
    friction = {"constant": 0.3, "reynolds_exponent": -0.25}
    result = run(PIPES, {"tube_side.correlation": LAW, "tube_side.friction_correlation": friction})
    assert result["tube_side.coefficient"] == pytest.approx(0.03 * REYNOLDS**0.78 * PRANDTL**0.35 * 0.6 / BORE)
    assert result["tube_side.pressure_drops.friction"] == pytest.approx(0.3 * REYNOLDS**-0.25 * LENGTH / BORE * HEAD)
    assert not warned(result, "power law")
    ranged = run(PIPES, {"tube_side.correlation": LAW | {"reynolds": [1e3, 1e4]}})
    assert warned(ranged, "tube_side", "Nu = 0.03 Re^0.78 Pr^0.35", "outside its range")


@pytest.mark.parametrize(("name", "side"), ONE_PHASE)
def test_a_power_law_is_the_whole_film_on_any_side(name, side):
    law = {"constant": 0.2, "reynolds_exponent": 0.66, "prandtl_exponent": 0.35}
    found = side_of(name, side, cells=1, correlation=law)
    assert found["nusselt"] == pytest.approx(0.2 * found["reynolds"] ** 0.66 * found["prandtl"] ** 0.35)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"constant": 0.03, "reynolds_exponent": 0.8}, "correlation.prandtl_exponent is missing"),
        (LAW | {"constant": -1}, "correlation.constant is -1"),
        (LAW | {"constant": "0.03"}, "without quotes"),
        (LAW | {"reynold_exponent": 1}, 'Did you mean "reynolds_exponent"'),
        (LAW | {"reynolds": [1e5, 1e3]}, "the least first"),
    ],
)
def test_a_wrong_power_law_is_named(table, words):
    assert words in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": table})


def test_a_given_film_loses_no_pressure_by_default():
    result = run(PIPES, GIVEN)
    assert result["tube_side.pressure_drop"] == 0
    assert "tube_side.reynolds" not in result


def test_a_given_film_can_have_the_computed_drop():
    result = run(PIPES, GIVEN, {"tube_side.pressure_drop": "?"})
    assert result["tube_side.pressure_drop"] == pytest.approx(run(PIPES)["tube_side.pressure_drop"])
    assert result["tube_side.reynolds"] == pytest.approx(REYNOLDS)
    assert result["tube_side.nusselt"] == pytest.approx(5000 * BORE / 0.6)
    assert result["duty"] == pytest.approx(run(PIPES, GIVEN)["duty"])


@pytest.mark.parametrize(("name", "side"), [*ONE_PHASE, *TWO_PHASE[:2]])
def test_the_method_own_film_given_back_keeps_the_drop(name, side):
    # In cells a falling film thickens, so its mean would condense the vapour elsewhere, with another friction.
    cells = 1 if name == "benzene-reflux" else None
    before = usual(name, side, cells)
    after = side_of(name, side, cells, correlation="none", coefficient=before["coefficient"], pressure_drop="?")
    assert after["pressure_drop"] == pytest.approx(before["pressure_drop"], rel=0.02)


def test_a_freed_drop_still_follows_two_pressures():
    result = run(PIPES, GIVEN, {"tube_side.pressure_drop": "?", "tube_side.outlet.pressure": 4e5})
    assert result["tube_side.pressure_drop"] == pytest.approx(1e5)


def test_a_freed_drop_still_follows_the_user_constraint():
    plant = htm.load(changed(PIPES, GIVEN | {"tube_side.pressure_drop": "?"}))
    side = plant.cooler.tube_side
    plant.own_drop = pyo.Constraint(expr=side.pressure_drop == 4e4 * side.inlet.flow**2)
    result = htm.solve(plant)
    assert result["cooler.tube_side.pressure_drop"] == pytest.approx(1e4)
    assert warned(result, "Other values settle the pressure drop")


def test_a_computed_drop_names_the_property_that_it_lacks():
    changes = {"tube_side.pressure_drop": "?", "tube_side.fluid": {"specific_heat": 4000, "density": 1000}}
    assert "give the viscosity and conductivity of" in refusal(htm.InputError, run, PIPES, GIVEN, changes)
