"""Fins against closed forms, Bessel functions and direct integration."""

import math

import ht
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import ive, kve
from support import warned

import htmodels as htm
from htmodels.correlations import fins
from htmodels.thermal.fin import Fin

COMMON = {"between": [400, 300], "conductivity": 50, "coefficient": 80, "length": 0.02}
SHAPES = {
    "straight": {"thickness": 0.002, "width": 0.05},
    "pin": {"diameter": 0.004},
    "annular": {"thickness": 0.001, "inner_diameter": 0.025},
}


def solve(shape, **changes):
    model = htm.Flowsheet()
    model.fin = Fin(shape=shape, **{**COMMON, **SHAPES[shape], **changes})
    return htm.solve(model)


def test_annular_efficiency_over_the_whole_range():
    for ratio in np.geomspace(1.01, 10, 25).tolist():
        assert fins.annular_efficiency(fins.decay_rate(0, 1, 1), 1, ratio) == pytest.approx(1)
        for reach in np.geomspace(1e-4, 50, 60).tolist():
            base = reach / (ratio - 1)
            rim, fading = base * ratio, math.exp(-2 * reach)
            slope = kve(1, base) * ive(1, rim) - ive(1, base) * kve(1, rim) * fading
            excess = kve(0, base) * ive(1, rim) + ive(0, base) * kve(1, rim) * fading
            exact = 2 * slope / (excess * base * (ratio**2 - 1))
            assert fins.annular_efficiency(base, 1, ratio) == pytest.approx(exact, rel=5e-5)


def test_an_annular_fin_against_ht():
    result = solve("annular", tip="insulated", length=None, outer_diameter=0.065)
    assert result["fin.efficiency"] == pytest.approx(ht.fin_efficiency_Kern_Kraus(0.025, 0.065, 0.001, 50, 80))


@pytest.mark.parametrize("tip", ["convecting", "insulated"])
@pytest.mark.parametrize("shape", SHAPES)
def test_against_integration_from_the_tip(shape, tip):
    def geometry(x):
        around = 2 * math.pi * (0.0125 + x)
        pin = (math.pi * 4e-6, math.pi * 0.004)
        return {"straight": (1e-4, 0.104), "pin": pin, "annular": (around * 0.001, 2 * around)}[shape]

    def slopes(x, state):
        section, perimeter = geometry(x)
        return [-state[1] / (50 * section), -80 * perimeter * state[0], -perimeter]

    end = geometry(0.02)[0] * (tip == "convecting")
    excess, heat, area = solve_ivp(slopes, (0.02, 0), [1, 80 * end, end], rtol=1e-10, atol=1e-13).y[:, -1]
    root = geometry(0)[0]
    result = solve(shape, tip=tip, count=7, base_area=0.01)
    total = 7 * heat / excess + 80 * (0.01 - 7 * root)
    assert result["fin.heat_flow"] == pytest.approx(100 * total)
    assert result["fin.tip_temperature"] == pytest.approx(300 + 100 / excess)
    assert result["fin.efficiency"] == pytest.approx(heat / excess / (80 * area))
    assert result["fin.effectiveness"] == pytest.approx(heat / excess / (80 * root))
    assert result["fin.surface_efficiency"] == pytest.approx(total / (80 * (7 * area + 0.01 - 7 * root)))
    assert not result.warnings


@pytest.mark.parametrize("shape", SHAPES)
def test_backwards(shape):
    heat = solve(shape)["fin.heat_flow"]
    for name, value in {**COMMON, **SHAPES[shape]}.items():
        if name != "between":
            assert solve(shape, heat_flow=heat, **{name: "?"})[f"fin.{name}"] == pytest.approx(value)
    assert solve(shape, heat_flow=heat, between=["?", 300])["fin.between[0]"] == pytest.approx(400)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_count_is_rounded_up_whichever_way_heat_flows(sign):
    one = solve("pin")["fin.heat_flow"]
    result = solve("pin", count="?", between=[400, 300][::sign], heat_flow=sign * 20.4 * one)
    assert result["fin.count"] == 21
    assert result["fin.overdesign"] == pytest.approx(21 / 20.4 - 1)


def test_a_heat_sink_on_a_node():
    model = htm.Flowsheet()
    model.chip = htm.Node(heat_input=30)
    model.fin = Fin(shape="pin", count=20, **{**COMMON, **SHAPES["pin"], "between": ["chip", 300]})
    assert htm.solve(model)["chip.temperature"] == pytest.approx(300 + 150 / solve("pin")["fin.heat_flow"])


@pytest.mark.parametrize("shape", SHAPES)
def test_limits(shape):
    assert solve(shape, between=[300, 300])["fin.heat_flow"] == pytest.approx(0)
    assert solve(shape, coefficient=0)["fin.efficiency"] == pytest.approx(1)
    assert solve(shape, length=50)["fin.tip_temperature"] == pytest.approx(300)
    assert warned(solve(shape, conductivity=0.2), "Biot")


def test_mistakes():
    with pytest.raises(htm.InputError, match="fin.outer_diameter is 20.* above fin.inner_diameter"):
        solve("annular", length=None, outer_diameter=0.02)
    with pytest.raises(htm.InputError, match="fin.base_area .* roots"):
        solve("straight", count=200, base_area=0.01)
    with pytest.raises(htm.NoSolution, match="fin.base_area .* roots"):
        solve("straight", count="?", base_area=0.01, heat_flow=1e4)
    with pytest.raises(htm.NoSolution, match="fin.length"):
        solve("pin", length="?", heat_flow=100)
