"""Random shell-and-tube units as a rating, a check and a sizing, each from the product's own starting values."""

import functools

import pytest
from random_units import random_rating
from support import changed, each_seed, warned

import htmodels as htm

SEEDS = range(240)


def unit_of(seed, cells):
    return changed(random_rating(seed), {"cells": cells})


@functools.cache
def rated(seed, cells):
    return htm.run(unit_of(seed, cells))


@each_seed(SEEDS, in_cells=SEEDS[:130:11])
def test_rating_check_and_sizing_agree(seed, cells):
    unit, rating = unit_of(seed, cells), rated(seed, cells)
    duty = rating["unit.duty"]
    for side in ("shell_side", "tube_side"):
        change = rating[f"unit.{side}.inlet.enthalpy"] - rating[f"unit.{side}.outlet.enthalpy"]
        assert rating[f"unit.{side}.inlet.flow"] * abs(change) == pytest.approx(duty, rel=1e-8)

    if warned(rating, "pinched"):
        # At a pinch the duty no longer tells the size. So ask for a little less, and rate what comes of that.
        asked = {"duty": 0.995 * duty}
        check = htm.run(changed(unit, asked | {"overdesign": "?"}))
        length = htm.run(changed(unit, asked | {"tubes.length": None}))["unit.tubes.length"]
        assert check["unit.overdesign"] > 0
        assert length < rating["unit.tubes.length"]
        for posed in ({"overdesign": check["unit.overdesign"]}, {"tubes.length": length}):
            assert htm.run(changed(unit, posed))["unit.duty"] == pytest.approx(asked["duty"], rel=1e-4)
        return

    outlet = min(("shell_side", "tube_side"), key=lambda side: rating[f"unit.{side}.capacity_rate"])
    asked = {f"{outlet}.outlet.temperature": rating[f"unit.{outlet}.outlet.temperature"]}
    check = htm.run(changed(unit, asked | {"overdesign": "?"}))
    sizing = htm.run(changed(unit, asked | {"tubes.length": None}))
    assert check["unit.overdesign"] == pytest.approx(0, abs=1e-3)
    for path in ("tubes.length", "duty", "overall_coefficient", "tube_side.pressure_drop", "shell_side.pressure_drop"):
        for other in (check, sizing):
            assert other[f"unit.{path}"] == pytest.approx(rating[f"unit.{path}"], rel=1e-3)


@each_seed(SEEDS[:30], in_cells=SEEDS[:30:22])
def test_a_count_is_found_that_does_the_duty(seed, cells):
    unit, rating = unit_of(seed, cells), rated(seed, cells)
    duty = 0.99 * rating["unit.duty"]
    count = htm.run(changed(unit, {"duty": duty, "tubes.count": None}))["unit.tubes.count"]
    assert count <= rating["unit.tubes.count"]
    assert htm.run(changed(unit, {"tubes.count": count}))["unit.duty"] >= duty * (1 - 1e-4)


def test_the_units_cover_the_range():
    def values(path):
        return [rated(seed, 1)[f"unit.{path}"] for seed in SEEDS]

    assert min(values("ntu")) < 0.01
    assert max(values("ntu")) > 50
    for side in ("shell_side", "tube_side"):
        assert min(values(f"{side}.reynolds")) < 1
        assert max(values(f"{side}.reynolds")) > 2e5
        assert min(values(f"{side}.density")) < 1
        assert max(values(f"{side}.viscosity")) > 1
    assert sum(2300 < reynolds < 4000 for reynolds in values("tube_side.reynolds")) > 10
