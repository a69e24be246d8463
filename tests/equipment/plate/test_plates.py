"""The plate exchanger, against `ht`, `fluids` and closed forms."""

import functools
import math

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from random_plates_and_fins import random_pack, require_agreement
from support import case, changed, each_seed, refusal, warned

import htmodels as htm
from htmodels.correlations import plates
from htmodels.correlations.flow import Flow

SEEDS = range(6)
STEAM = {"hot.inlet": {"pressure": "3 bar", "quality": 1}, "hot.outlet.quality": 0, "cold.inlet.flow": 10}


def flow(reynolds, prandtl, angle, viscosity_ratio=1):
    return Flow(reynolds=reynolds, prandtl=prandtl, chevron_angle=angle, viscosity_ratio=viscosity_ratio)


def pack(changes=None):
    return htm.run(case("plate-pack", changes))


@pytest.mark.parametrize("angle", [30, 45, 50, 60, 65])
@pytest.mark.parametrize("reynolds", [1, 7, 28, 70, 200, 700, 8000])
def test_kumar_matches_every_row(angle, reynolds):
    film, friction = (
        plates.kumar(flow(reynolds, 1, 90 - angle, 2)),
        plates.kumar_friction(flow(reynolds, 1, 90 - angle)) / 4,
    )
    assert film == pytest.approx(ht.Nu_plate_Kumar(reynolds, 1, angle, 2, 1), rel=1e-3)
    assert 4 * friction == pytest.approx(fluids.friction_plate_Kumar(reynolds, angle), rel=1e-3)


def test_kumar_is_interpolated_between_rows():
    rows = [ht.Nu_plate_Kumar(3000, 1, angle) for angle in (50, 60)]
    assert plates.kumar(flow(3000, 1, 33)) == pytest.approx(0.3 * rows[0] + 0.7 * rows[1])


@pytest.mark.parametrize("angle", [15, 45, 70])
@pytest.mark.parametrize("reynolds", [1, 6.84, 300, 1500, 2500, 9000])
def test_martin(angle, reynolds):
    assert plates.martin(flow(reynolds, 5, angle)) == pytest.approx(ht.Nu_plate_Martin(reynolds, 5, angle), rel=1e-3)
    friction = fluids.friction_plate_Martin_1999(reynolds, angle)
    assert plates.martin_friction(flow(reynolds, 5, angle)) == pytest.approx(friction, rel=1e-3)


@pytest.mark.parametrize("passes", [(1, 1), (2, 2), *plates.UNEQUAL_PASSES])
def test_effectiveness_of_the_passes(passes):
    for units, ratio in ((0.3, 0.5), (2, 0.9), (5, 0.3), (1.5, 2.7)):
        expected = ht.temperature_effectiveness_plate(ratio, units, *passes)
        assert units / plates.plate_passes(units, units * ratio, *passes) == pytest.approx(expected, rel=1e-6)
        assert units / plates.plate_passes(units * ratio, units, *passes[::-1]) == pytest.approx(expected, rel=1e-6)


def test_a_pack_by_hand():
    changes = {"correlation": "martin", "hot.passes": 2, "hot.inlet.flow": 30, "plates.chevron_angle": 60}
    result = pack(changes | {"cells": 1})
    state = ("T", result["pack.hot.bulk_temperature"], "P", 6e5, "water")
    density, viscosity, conductivity, prandtl = (PropsSI(name, *state) for name in ("D", "V", "L", "Prandtl"))
    flux, diameter = 30 / (26 * 0.003 * 0.63), 0.006 / 1.25
    reynolds, ratio = flux * diameter / viscosity, result["pack.hot.viscosity_ratio"]
    rates = [result[f"pack.{side}.capacity_rate"] for side in ("hot", "cold")]
    share = ht.temperature_effectiveness_plate(rates[0] / rates[1], result["pack.conductance"] / rates[0], 2, 1)
    heads = 2 * fluids.friction_plate_Martin_1999(reynolds, 60) * 1.35 / diameter
    expected = {
        "area": 103 * 1.25 * 1.35 * 0.63,
        "duty": share * rates[0] * 43,
        "hot.coefficient": ht.Nu_plate_Martin(reynolds, prandtl, 60) * ratio ** (1 / 6) * conductivity / diameter,
        "hot.pressure_drops.channels": heads * flux**2 / (2 * density),
        "hot.pressure_drops.ports": 2 * 1.4 * (30 / (math.pi * 0.01)) ** 2 / (2 * density),
    }
    assert {path: result[f"pack.{path}"] for path in expected} == pytest.approx(expected, rel=3e-3)


@pytest.mark.parametrize(("passes", "step"), [((1, 1), 1), ((2, 1), 4), ((2, 2), 4), ((2, 3), 12)])
def test_a_sized_count_is_the_least_that_the_passes_divide(passes, step):
    posed = {"hot.passes": passes[0], "cold.passes": passes[1], "hot.inlet.flow": 3, "cold.inlet.flow": 5}
    posed["plates.length"] = 0.3
    count = pack(posed | {"plates.count": None, "duty": 4.6e5})["pack.plates.count"]
    assert (count - 1) % step == 0
    fewer, enough = (pack(posed | {"plates.count": each})["pack.duty"] for each in (count - step, count))
    assert fewer < 4.6e5 <= enough


@pytest.mark.parametrize("passes", [[1, 2], [2, 3]])
def test_a_design_is_the_least_count_that_meets_the_limits(passes):
    brief = case("plate-pack-design")
    brief["design"]["vary"] |= {"pack.hot.passes": passes, "pack.cold.passes": passes[::-1]}
    best = htm.run(brief)
    chosen = {path: best[f"pack.{path}"] for path in ("hot.passes", "cold.passes", "plates.chevron_angle")}
    common = math.lcm(int(chosen["hot.passes"]), int(chosen["cold.passes"]))
    del brief["design"]

    def meets(count):
        result = htm.run(changed(brief, chosen | {"plates.count": count, "overdesign": "?"}))
        drops = [result[f"pack.{side}.pressure_drop"] for side in ("hot", "cold")]
        return result["pack.overdesign"] >= 0 and max(drops) <= 1e5

    assert meets(best["pack.plates.count"])
    assert not meets(best["pack.plates.count"] - (1 if common == 1 else 2 * common))


def test_steam_condenses():
    result = pack(STEAM | {"plates.count": 61, "plates.length": 0.3})
    latent = PropsSI("H", "P", 3e5, "Q", 1, "water") - PropsSI("H", "P", 3e5, "Q", 0, "water")
    assert result["pack.duty"] == pytest.approx(result["pack.hot.inlet.flow"] * latent, rel=0.02)
    share = -math.expm1(-result["pack.conductance"] / result["pack.cold.capacity_rate"])
    assert result["pack.cold.outlet.temperature"] == pytest.approx(295.15 + share * (406.67 - 295.15), abs=2)
    assert warned(result, "smooth upright duct")
    sized = pack(STEAM | {"plates.count": None, "plates.length": 0.3, "duty": 0.999 * result["pack.duty"]})
    assert sized["pack.plates.count"] == 61


def test_two_packs_in_counterflow_are_one_of_two_passes():
    both = case("plate-pack", {"plates.count": 201})
    first = both["blocks"]["pack"]
    both["blocks"]["next"] = first | {"hot": first["hot"] | {"inlet": "pack.hot.outlet"}}
    first["cold"] = {"inlet": "next.cold.outlet"}
    result, whole = htm.run(both), pack({"plates.count": 401, "hot.passes": 2, "cold.passes": 2})
    assert result["pack.duty"] + result["next.duty"] == pytest.approx(whole["pack.duty"], rel=5e-3)


def test_limits():
    assert pack({"hot.inlet.flow": 0})["pack.duty"] == pytest.approx(0, abs=1e-3)
    assert abs(pack({"hot.inlet.temperature": "22 degC", "hot.passes": 2})["pack.duty"]) < 5e3
    trickle = pack({"hot.inlet.flow": 1e-3, "hot.passes": 2})
    assert trickle["pack.hot.outlet.temperature"] == pytest.approx(295.15, abs=0.05)


def test_a_given_film():
    result = pack({"hot.correlation": "none", "hot.coefficient": 5000, "plates.count": 104})
    assert result["pack.resistances.hot_film"] == pytest.approx(2e-4)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hot.inlet.pressure": "25 bar"}, ("pack.hot", "gaskets", "20 bar")),
        ({"hot.inlet": {"flow": 5, "temperature": "260 degC", "pressure": "60 bar"}}, ("gaskets", "250")),
        ({"plates.port_diameter": "80 mm"}, ("ports", "pack.plates.port_diameter")),
        ({"plates.chevron_angle": 15}, ("Kumar", "chevron angle")),
        ({"correlation": "martin", "hot.inlet.flow": 1}, ("Martin", "Reynolds")),
        ({"plates.count": 9, "hot.inlet.flow": 3, "cold.inlet.flow": 3}, ("fewer than 10 channels",)),
    ],
)
def test_warnings(changes, words):
    assert warned(pack(changes), *words)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hot.passes": 2, "plates.count": 104}, "Give 101 or 105."),
        ({"hot.passes": 3, "cold.passes": 3, "plates.count": 4}, "Give 7."),
        ({"hot.passes": 3, "cold.passes": 4, "plates.count": 97}, "3/4 pack"),
        ({"plates.count": 2}, "pack.plates.count"),
        ({"plates.chevron_angle": 90}, "pack.plates.chevron_angle"),
        ({"plates.port_diameter": None}, "pack.plates.port_diameter"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(htm.InputError, pack, changes)


def test_unequal_passes_cannot_reach_what_counterflow_can():
    asked = {"hot.passes": 2, "plates.length": None, "hot.outlet.temperature": "25 degC"}
    assert "pack.cold.passes equal" in refusal(htm.NoSolution, pack, asked)


@functools.cache
def rated(seed, cells):
    return htm.run(changed(random_pack(seed), {"cells": cells}))


@each_seed(SEEDS, in_cells=SEEDS[:2])
def test_random_rating_check_and_sizing_agree(seed, cells):
    unit = changed(random_pack(seed), {"cells": cells})
    require_agreement(unit, rated(seed, cells), ("hot", "cold"), "plates.length")


def test_the_random_packs_cover_the_range():
    numbers = [rated(seed, 1)[f"unit.{side}.reynolds"] for seed in SEEDS for side in ("hot", "cold")]
    assert min(numbers) < 10
    assert max(numbers) > 4000


def test_steam_that_loses_most_of_its_pressure_is_no_design():
    cold = {"cold.inlet.flow": 5, "cold.outlet.temperature": "90 degC"}
    assert warned(pack({**STEAM, **cold, "plates.count": None, "cells": 1}), "Do not build", "overdesign")
