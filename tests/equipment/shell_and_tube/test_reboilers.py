"""Reboilers against separate calculations with `ht`, `fluids` and CoolProp."""

import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import case, refusal, solved, warned

import htmodels as htm


def rated(name, changes=None):
    result = htm.run(case(name, changes))
    result.values = {path.removeprefix("reboiler."): value for path, value in result.values.items()}
    return result


def kettle(changes=None):
    return rated("butane-kettle", changes)


def butane(name, quality):
    return PropsSI(name, "P", 5.84e5, "Q", quality, "n-Butane")


LATENT = butane("H", 1) - butane("H", 0)


def test_a_kettles_shell_and_limits():
    result = kettle({"tubes.count": 300, "tube_side.inlet.pressure": 0.5e5, "shell_side.inlet.flow": 30})
    liquid, vapour, bundle = butane("D", 0), butane("D", 1), result["shell.bundle_diameter"]
    single = ht.Zuber(butane("I", 0), LATENT, liquid, vapour, K=math.pi / 24) * (1 + vapour / liquid) ** 0.5
    assert result["critical_heat_flux"] == pytest.approx(single * 3.1 * bundle / (300 * 0.03), rel=2e-3)
    assert 25e3 < result["heat_flux"] < 40e3
    assert result["shell.diameter_ratio"] == pytest.approx(1.6, abs=0.01)
    assert result["shell.weir_height"] == pytest.approx(bundle + 0.1)
    width = 2 * math.sqrt(
        (result["shell.inner_diameter"] / 2) ** 2 - (bundle + 0.1 - result["shell.inner_diameter"] / 2) ** 2
    )
    assert result["vapour_velocity"] == pytest.approx(result["vapour_flow"] / vapour / (width * 4.8), rel=1e-3)
    assert result["entrainment_velocity"] == pytest.approx(0.2 * (liquid / vapour - 1) ** 0.5, rel=1e-3)


def test_a_cold_feed_is_heated_in_the_pool():
    result = kettle({"shell_side.inlet": {"flow": 3, "temperature": 273, "pressure": 5.84e5}})
    preheating = 3 * (butane("H", 0) - PropsSI("H", "P", 5.84e5, "T", 273, "n-Butane"))
    assert result["duty"] == pytest.approx(kettle()["duty"], rel=1e-3)
    assert result["vapour_flow"] == pytest.approx((result["duty"] - preheating) / LATENT, rel=1e-3)


def test_vapour_and_liquid_leave_apart():
    reboiler = case("butane-kettle")["blocks"]["reboiler"]
    superheater = {"type": "heater", "inlet": "kettle.shell_side.vapour_outlet", "outlet": {"temperature": 350}}
    cooler = {"type": "heater", "inlet": "kettle.shell_side.liquid_outlet", "outlet": {"temperature": 300}}
    result = solved(kettle=reboiler, superheater=superheater, cooler=cooler)
    vapour = result["kettle.vapour_flow"]
    changes = [
        PropsSI("H", "P", 5.84e5, "T", end, "n-Butane") - butane("H", quality) for end, quality in ((350, 1), (300, 0))
    ]
    expected = (vapour * changes[0], (12 / 3.6 - vapour) * changes[1])
    assert (result["superheater.duty"], result["cooler.duty"]) == pytest.approx(expected, rel=1e-3)
    twice = {**cooler, "inlet": "kettle.shell_side.outlet"}
    assert "count twice" in refusal(htm.InputError, solved, kettle=reboiler, superheater=superheater, cooler=twice)


def test_other_correlations_in_a_pool():
    result = kettle({"shell_side.correlation": "cooper"})
    expected = ht.Cooper(5.84e5, PropsSI("Pcrit", "n-Butane"), 58.12, q=result["heat_flux"])
    assert result["shell_side.coefficient"] == pytest.approx(expected, rel=2e-3)
    result = kettle(
        {"shell_side.correlation": "rohsenow", "shell_side.surface_constant": 0.005, "shell_side.inlet.flow": 9}
    )
    properties = [butane(*state) for state in (("D", 0), ("D", 1), ("V", 0), ("L", 0), ("C", 0))]
    expected = ht.Rohsenow(*properties, LATENT, butane("I", 0), q=result["heat_flux"], Csf=0.005, n=1.7)
    assert result["shell_side.coefficient"] == pytest.approx(expected, rel=5e-3)
    assert kettle({"shell_side.correlation": "none", "shell_side.coefficient": 6188.33})["duty"] == pytest.approx(
        909329, rel=1e-3
    )


def test_an_internal_bundle_boils_as_a_kettles_does():
    result = kettle({"type": "internal_reboiler"})
    assert result["duty"] == pytest.approx(kettle()["duty"])
    assert "shell.weir_height" not in result


def test_a_kettle_is_checked_and_sized():
    assert kettle({"vapour_flow": 2.79033, "tubes.length": None})["tubes.length"] == pytest.approx(4.8, rel=2e-3)
    assert kettle({"vapour_flow": 2.79033 / 2, "overdesign": "?"})["overdesign"] == pytest.approx(1, abs=0.01)
    assert kettle({"vapour_flow": 2, "tubes.count": None})["tubes.count"] == math.ceil(24 * 2 / 2.79033)
    found = kettle({"vapour_flow": 2.79033, "tube_side.inlet.pressure": "?"})["tube_side.inlet.pressure"]
    assert found == pytest.approx(1.7e5, rel=5e-3)


def test_the_smallest_kettle_stays_below_the_critical_flux():
    result = rated("kettle-design")
    assert result["critical_flux_ratio"] <= 0.7
    assert result["vapour_flow"] == pytest.approx(5 / 3.6)
    assert result["overdesign"] >= 0
    assert result["tubes.count"] % 2 == 0


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        (
            {"tube_side.inlet.pressure": 20e5, "tubes.count": 400, "shell_side.inlet.flow": 300, "cells": 1},
            htm.NoSolution,
            ["critical flux"],
        ),
        ({"shell_side.inlet.flow": 1}, htm.NoSolution, ["runs dry", "reboiler.shell_side.inlet.flow"]),
        ({"shell_side.inlet": {"flow": 30, "temperature": 273, "pressure": 5.84e5}}, htm.NoSolution, ["nothing boils"]),
        ({"tube_side.inlet.pressure": 0.1e5}, htm.NoSolution, ["cross", "boils at 56.4 degC", "45.8 degC"]),
        ({"shell.inner_diameter": 0.4}, htm.NoSolution, ["reboiler.shell.inner_diameter", "no room"]),
        ({"shells": 2}, htm.InputError, ["reboiler.shells"]),
        ({"shell_side.fluid": "T66"}, htm.InputError, ["only one phase"]),
    ],
)
def test_a_kettles_refusals(changes, error, words):
    message = refusal(error, kettle, changes)
    assert all(word in message for word in words), message


def test_a_kettles_warnings():
    assert kettle().warnings == []
    assert warned(kettle({"shell.inner_diameter": 0.5}), "freeboard")
    assert warned(
        kettle({"tube_side.inlet.pressure": 6e5, "tubes.count": 200, "shell_side.inlet.flow": 80}),
        "0.7 of the critical",
    )


def test_a_thermosyphons_loop_closes_by_hand():
    result = rated("thermosyphon")
    flow, quality = result["tube_side.inlet.flow"], result["tube_side.top.quality"]

    def toluene(name, quality, pressure=result["tube_side.top.pressure"]):
        return PropsSI(name, "P", pressure, "Q", quality, "Toluene")

    liquid, vapour = toluene("D", 0), toluene("D", 1)
    down, back, up = (flow / (math.pi / 4 * area) for area in (0.15**2, 0.25**2, 150 * 0.021**2))
    assert result["loop.driving_pressure"] == pytest.approx(toluene("D", 0, 1.1e5) * 9.80665 * 2.5, rel=1e-3)
    assert result["loop.inlet_loss"] == pytest.approx(4 * down**2 / 2 / liquid, rel=2e-3)
    assert result["loop.return_loss"] == pytest.approx(back**2 * (quality / vapour + (1 - quality) / liquid), rel=2e-3)
    losses = sum(result[f"loop.{name}_loss"] for name in ("inlet", "tube", "return"))
    assert losses == pytest.approx(result["loop.driving_pressure"])

    boiling = 2.5 * result["tube_side.two_phase.area_share"]
    qualities = np.linspace(1e-4, quality, 400)
    voids = np.array([fluids.Chisholm_voidage(each, liquid, vapour) for each in qualities])
    weight = 9.80665 * (liquid * (2.5 - boiling) + boiling * np.mean(voids * vapour + (1 - voids) * liquid))
    viscosities = toluene("V", 0), toluene("V", 1)
    friction = np.mean(
        [
            fluids.Muller_Steinhagen_Heck(flow / 150, each, liquid, vapour, *viscosities, 0.021, 1e-5, boiling)
            for each in qualities
        ]
    )
    acceleration = up**2 * (
        quality**2 / (vapour * voids[-1]) + (1 - quality) ** 2 / (liquid * (1 - voids[-1])) - 1 / liquid
    )
    ends = 2.5 * up**2 / 2 * (quality / vapour / 2 + 1 / liquid)
    assert result["loop.tube_loss"] == pytest.approx(weight + friction + acceleration + ends, rel=0.1)
    latent = toluene("H", 1, 1.1e5) - toluene("H", 0, 1.1e5)
    assert result["vapour_flow"] == pytest.approx(result["duty"] / latent, rel=1e-3)


def test_a_higher_level_circulates_more_and_boils_later():
    low, high = (rated("thermosyphon", {"loop.level": level}) for level in (1.8, 3))
    assert high["tube_side.inlet.flow"] > low["tube_side.inlet.flow"]
    assert high["tube_side.liquid.area_share"] > low["tube_side.liquid.area_share"]


def test_a_thermosyphon_is_checked_and_sized():
    asked = {"cells": 1, "vapour_flow": rated("thermosyphon", {"cells": 1})["vapour_flow"]}
    assert rated("thermosyphon", asked | {"overdesign": "?"})["overdesign"] == pytest.approx(0, abs=1e-3)
    assert rated("thermosyphon", asked | {"tubes.length": None})["tubes.length"] == pytest.approx(2.5, rel=2e-3)
    assert "too many" in refusal(htm.InputError, rated, "thermosyphon", {"tube_side.inlet.flow": 5})


def test_forced_circulation_follows_chen():
    pumped = {
        "type": "forced_circulation_reboiler",
        "loop": None,
        "tubes.passes": 1,
        "tube_side.inlet": {"flow": 22.5, "pressure": 1.6e5, "quality": 0.05},
    }
    result = rated("thermosyphon", pumped)
    pressure, quality = (
        np.mean([result[f"tube_side.{end}.{name}"] for end in ("inlet", "outlet")]) for name in ("pressure", "quality")
    )
    liquid, vapour = ({name: PropsSI(name, "P", pressure, "Q", end, "Toluene") for name in "DVLCHI"} for end in (0, 1))
    difference = result["tube_side.two_phase.temperature_difference"]
    wall = PropsSI("P", "T", result["tube_side.two_phase.wall_temperature"], "Q", 0, "Toluene")
    expected = ht.Chen_Edelstein(
        0.15, quality, 0.021, liquid["D"], vapour["D"], liquid["V"], vapour["V"], liquid["L"], liquid["C"],
        vapour["H"] - liquid["H"], liquid["I"], wall - pressure, difference,
    )  # fmt: skip
    # Theirs has other fits of Chen's two factors, and Dittus and Boelter's film.
    assert result["tube_side.coefficient"] == pytest.approx(expected, rel=0.25)


def test_a_mixture_cannot_be_parted():
    reboiler = case(
        "butane-kettle", {"shell_side.fluid": "R407C", "shell_side.inlet": {"flow": 30, "quality": 0, "pressure": 20e5}}
    )
    result = htm.run(reboiler)
    assert result["reboiler.shell_side.vapour_outlet.flow"] == pytest.approx(result["reboiler.vapour_flow"])
    assert "reboiler.shell_side.vapour_outlet.temperature" not in result
    condenser = {"type": "heater", "inlet": "reboiler.shell_side.vapour_outlet", "outlet": {"quality": 0}}
    assert "is a mixture" in refusal(htm.InputError, solved, **reboiler["blocks"], condenser=condenser)


def test_a_design_may_vary_what_a_rule_would_otherwise_set():
    brief = {
        "minimize": "reboiler.shell.inner_diameter",
        "vary": {"reboiler.shell.inner_diameter": {"min": 0.45, "max": 2}},
    }
    brief["limits"] = {"reboiler.shell.freeboard": {"min": 0.4}}
    result = htm.run({**case("butane-kettle"), "design": brief})
    assert result["reboiler.shell.inner_diameter"] == pytest.approx(
        result["reboiler.shell.weir_height"] + 0.4, rel=1e-4
    )
