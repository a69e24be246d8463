"""The spiral, the lamella and the graphite block."""

import math

import fluids
import ht
import numpy as np
import pytest
from random_ducts import SIDES, assert_rating_check_and_sizing_agree
from scipy.sparse import diags, identity, kron
from scipy.sparse.linalg import spsolve
from support import case, changed, each_seed, refusal, warned

import htmodels as htm
from htmodels.correlations import channels

# The block, the key that sizes it, a value for that, and the side whose outlet is given.
EXAMPLES = {
    "spiral": ("recuperator", "plates.length", 10, "hot"),
    "lamella": ("preheater", "lamellas.length", 2, "lamella_side"),
    "graphite_block": ("cooler", "stack.count", 3, "process_side"),
}
each_type = pytest.mark.parametrize("kind", EXAMPLES)


def example(kind, changes=None):
    return case(kind.replace("_", "-"), changes)


def rating(kind, changes=None):
    _, size, number, side = EXAMPLES[kind]
    return changed(example(kind, {size: number, f"{side}.outlet": None}), changes or {})


def solve(given):
    result = htm.run(given)
    result.values = {path.partition(".")[2]: number for path, number in result.values.items()}
    return result


@pytest.mark.parametrize("aspect", [0.01, 0.2, 1])
def test_rectangles(aspect):
    # Poiseuille flow, from its series.
    series = sum(math.tanh(odd * math.pi / (2 * aspect)) / odd**5 for odd in range(1, 40, 2))
    exact = 96 / ((1 + aspect) ** 2 * (1 - 192 * aspect / math.pi**5 * series))
    assert channels.rectangle(aspect).friction_constant == pytest.approx(exact, rel=1e-3)


def test_laminar_films_between_plates_and_in_a_square():
    assert channels.rectangle(0).nusselt(0, 1) == pytest.approx(7.54, rel=1e-3)
    assert channels.rectangle(1).nusselt(0, 1) == pytest.approx(2.976, rel=2e-3)
    assert channels.rectangle(0).nusselt(1e6, 1) == pytest.approx(184.9, rel=1e-3)


def test_spiral_against_mintons_own_units():
    result = solve(rating("spiral"))
    feet, gap, width, flow = 10 / 0.3048, 12 / 25.4, 600 / 25.4, 6 * 3.6 / 0.45359237
    walls = 1.3 * (1000 * result["hot.viscosity"] * width / flow) ** (1 / 3) / (gap + 0.125)
    psi = feet / result["hot.density"] * (flow / (gap * width)) ** 2 * (walls + 1.5 + 16 / feet)
    assert result["hot.pressure_drop"] == pytest.approx(6894.76 * psi, rel=0.01)
    mean = (result["core_diameter"] + result["outer_diameter"]) / 2
    groups = (result["hot.reynolds"], result["hot.prandtl"], result["hot.hydraulic_diameter"], mean)
    assert result["hot.nusselt"] == pytest.approx(ht.helical_turbulent_Nu_Schmidt(*groups), rel=0.12)
    assert channels.spiral_turbulent_from(0.03) == pytest.approx(fluids.helical_transition_Re_Ito(0.03, 1), rel=1e-4)
    assert result["turns"] * math.pi * mean == pytest.approx(10)


def test_lamella_against_ht():
    result = solve(rating("lamella"))
    diameter = 2 * 0.005 * 0.2 / 0.205
    reynolds = 16 / (16 * 0.005 * 0.2) * diameter / result["lamella_side.viscosity"]
    developed = ht.turbulent_Gnielinski(reynolds, result["lamella_side.prandtl"], fluids.friction_factor(reynolds))
    corrections = (1 + (diameter / 2) ** (2 / 3)) * result["lamella_side.viscosity_ratio"] ** 0.14
    assert result["lamella_side.nusselt"] == pytest.approx(developed * corrections, rel=0.015)


def test_one_graphite_block_is_crossflow():
    result = solve(rating("graphite_block", {"stack.count": 1}))
    ratio = result["process_side.capacity_rate"] / result["service_side.capacity_rate"]
    assert result["area"] == pytest.approx(8 * 14 * math.pi * 0.01 * 0.32)
    assert result["effectiveness"] == pytest.approx(ht.effectiveness_from_NTU(result["ntu"], ratio, "crossflow"))


@pytest.mark.parametrize("pitch", [13, 16, 25, 50])
def test_shape_factor_against_finite_differences(pitch):
    # A quarter of the cell round a hole of 10 mm, with the isothermal plane 7.5 mm from its centre.
    across, deep = (np.arange(0.05, end, 0.1) for end in (pitch / 2, 7.5))

    def chain(count, last):
        return diags([-1.0, np.r_[1.0, np.full(count - 2, 2.0), last], -1.0], [-1, 0, 1], shape=(count, count))

    field = kron(chain(len(across), 1), identity(len(deep))) + kron(identity(len(across)), chain(len(deep), 3))
    hole = 1e8 * (np.hypot(*np.meshgrid(across, deep, indexing="ij")) < 5.03).ravel()
    temperatures = spsolve((field + diags(hole)).tocsc(), hole).reshape(len(across), -1)
    assert 0.87 < channels.row_of_holes(10, pitch, 7.5) / (8 * temperatures[:, -1].sum()) < 1


@each_type
def test_steam_heats_it(kind):
    hot, cold = SIDES[kind][:: -1 if kind == "graphite_block" else 1]
    steam = {f"{hot}.fluid": "water", f"{hot}.inlet": {"pressure": 3e5, "quality": 1}, f"{hot}.outlet": {"quality": 0}}
    result = solve(rating(kind, steam | {"cells": 1 if kind == "graphite_block" else None}))
    rate = result[f"{cold}.capacity_rate"]
    per_kelvin = rate * -math.expm1(-result["conductance"] / rate)
    # The steam cools as it loses pressure.
    facing = result[f"{cold}.inlet.temperature"] + result["duty"] / per_kelvin
    assert result[f"{hot}.outlet.temperature"] - 0.2 < facing < result[f"{hot}.inlet.temperature"] + 0.2
    assert result[f"{hot}.pressure_drop"] > 0


@each_type
def test_two_in_a_row(kind):
    name, *_, side = EXAMPLES[kind]
    first, second = rating(kind), rating(kind, {f"{side}.inlet": f"{name}.{side}.outlet"})
    result = htm.run(first | {"blocks": first["blocks"] | {"second": second["blocks"][name]}})
    assert result[f"second.{side}.inlet.pressure"] == pytest.approx(result[f"{name}.{side}.outlet.pressure"])
    assert 0 < result["second.duty"] < result[f"{name}.duty"]


@each_type
def test_a_design_is_as_small_as_the_sizing(kind):
    name, size, *_ = EXAMPLES[kind]
    design = {
        "minimize": f"{name}.area",
        "vary": {f"{name}.{size}": {"min": 1, "max": 60}},
        "limits": {f"{name}.overdesign": {"min": 0}},
    }
    best = solve(example(kind, {"overdesign": "?"}) | {"design": design})
    assert best[size] == pytest.approx(solve(example(kind))[size], rel=1e-3)


@each_type
def test_a_stream_can_be_shut_off(kind):
    assert solve(rating(kind, {f"{SIDES[kind][0]}.inlet.flow": 0}))["duty"] == pytest.approx(0, abs=1e-3)


@each_type
def test_beyond_the_construction(kind):
    key = f"{SIDES[kind][1]}.inlet.pressure"
    assert warned(solve(rating(kind, {key: 50e5})), key, "usually stands")


def test_a_spiral_out_of_the_ordinary():
    result = solve(rating("spiral", {"plates.length": 1, "hot.spacing": 0.04, "hot.inlet.flow": 0.3}))
    for words in ("turns", "hot.spacing", "turbulent flow"):
        assert warned(result, words)


def test_holes_that_overlap():
    message = refusal(htm.InputError, htm.run, example("graphite_block", {"service_side.holes.pitch": 0.01}))
    assert "cooler.service_side.holes.pitch" in message


@each_type
@each_seed(range(9), in_cells=range(2))
def test_random_units(kind, seed, cells):
    assert_rating_check_and_sizing_agree(kind, seed, cells)
