"""With constant properties and given films, many cells give the closed form of each arrangement."""

import math

import ht
import numpy as np
import pytest
from cell_cases import (
    COIL,
    DOUBLE_PIPE,
    FINNED,
    GRAPHITE,
    LAMELLA,
    PLATES,
    SHELL_AND_TUBE,
    SPIRAL,
    agree,
    closes,
    profile,
    solve,
)
from scipy.linalg import expm

LIQUID = {"density": 1000.0, "specific_heat": 4000.0, "viscosity": 1e-3, "conductivity": 0.6}
HOT, COLD = 400.0, 300.0
NTU, RATIO = 2.0, 0.7
"""Of the hot stream: its transfer units, and its capacity rate over the cold stream's."""
CLOSE = 5e-4


def stream(flow, temperature, coefficient=2000.0):
    inlet = {"flow": flow, "temperature": temperature, "pressure": 1e6}
    return {"fluid": LIQUID, "inlet": inlet, "correlation": "none", "coefficient": coefficient}


def rated(block, hot, cold, changes=None, cells=12):
    """The unit with flows that give it NTU and RATIO. Its UA is that of one lump, which no flow alters."""
    lump = solve(block, changes, 1, **{hot: stream(10.0, HOT), cold: stream(10.0, COLD)})
    flow = lump["conductance"] / NTU / LIQUID["specific_heat"]
    result = solve(block, changes, cells, **{hot: stream(flow, HOT), cold: stream(flow / RATIO, COLD)})
    agree(result, {"conductance": lump["conductance"]}, rel=1e-6)
    closes(result, hot, cold)
    return result


def check(block, hot, cold, effectiveness, changes=None, cells=12, rel=CLOSE):
    result = rated(block, hot, cold, changes, cells)
    agree(result, {"duty": effectiveness * result["conductance"] / NTU * (HOT - COLD)}, rel=rel)
    return result


def in_series(each, count):
    """The effectiveness of equal units in overall counterflow."""
    growth = ((1 - RATIO * each) / (1 - each)) ** count
    return (growth - 1) / (growth - RATIO)


def linear(slopes, lanes):
    """Temperatures along lanes with dT/dz = slopes T, as a function of z from 0 to 1.

    A lane is the end at which it starts, and its inlet temperature or the list of lanes that mix to feed it.
    """
    at = {0: np.eye(len(lanes)), 1: expm(slopes)}
    rows, given = [], []
    for lane, (start, source) in enumerate(lanes):
        is_fed = isinstance(source, list)
        rows.append(at[start][lane] - (np.mean([at[1 - lanes[k][0]][k] for k in source], axis=0) if is_fed else 0))
        given.append(0 if is_fed else source)
    first = np.linalg.solve(rows, given)
    return lambda z: expm(slopes * z) @ first


COUNTERFLOW = ht.temperature_effectiveness_basic(RATIO, NTU, "counterflow")


@pytest.mark.parametrize(("arrangement", "name"), [("counter", "counterflow"), ("parallel", "parallel")])
def test_double_pipe(arrangement, name):
    expected = ht.temperature_effectiveness_basic(RATIO, NTU, name)
    check(DOUBLE_PIPE, "tube_side", "annulus_side", expected, {"arrangement": arrangement})


@pytest.mark.parametrize(
    ("block", "hot", "cold"),
    [(LAMELLA, "shell_side", "lamella_side"), (SPIRAL, "hot", "cold")],
    ids=["lamella", "spiral"],
)
def test_counterflow_channels(block, hot, cold):
    check(block, hot, cold, COUNTERFLOW)


@pytest.mark.parametrize("passes", [1, 2, 4])
@pytest.mark.parametrize("first_pass", ["counter", "parallel"])
def test_e_shell_and_the_temperatures_of_each_pass(passes, first_pass):
    shell_start = int(first_pass == "counter")
    lanes = [(0, COLD), *((k % 2, [k - 1]) for k in range(1, passes)), (shell_start, HOT)]
    slopes = np.zeros((passes + 1, passes + 1))
    for k in range(passes):
        difference = (np.eye(passes + 1)[-1] - np.eye(passes + 1)[k]) * NTU / passes
        slopes[k] = (-1) ** k * RATIO * difference
        slopes[-1] -= (-1) ** shell_start * difference
    exact = linear(slopes, lanes)
    effectiveness = (HOT - exact(1 - shell_start)[-1]) / (HOT - COLD)
    if passes > 1:
        assert effectiveness == pytest.approx(ht.temperature_effectiveness_TEMA_E(RATIO, NTU, passes))

    changes = {"tubes.passes": passes, "first_pass": first_pass}
    result = check(SHELL_AND_TUBE, "shell_side", "tube_side", effectiveness, changes)
    for k in range(passes):
        along = np.array([exact(z) for z in profile(result, "position", pass_number=k + 1)])
        assert profile(result, "cold_temperature", pass_number=k + 1) == pytest.approx(along[:, k], abs=0.05)
        assert profile(result, "hot_temperature", pass_number=k + 1) == pytest.approx(along[:, -1], abs=0.05)


@pytest.mark.parametrize(
    ("kind", "passes", "shells", "expected"),
    [
        ("E", 2, 3, in_series(ht.temperature_effectiveness_TEMA_E(RATIO, NTU / 3, 2), 3)),
        ("E", 1, 2, COUNTERFLOW),
        ("F", 2, 1, COUNTERFLOW),
        ("F", 4, 1, in_series(ht.temperature_effectiveness_TEMA_E(RATIO, NTU / 2, 2), 2)),
        ("J", 1, 1, ht.temperature_effectiveness_TEMA_J(RATIO, NTU, 1)),
        ("J", 2, 1, ht.temperature_effectiveness_TEMA_J(RATIO, NTU, 2)),
        ("J", 4, 1, ht.temperature_effectiveness_TEMA_J(RATIO, NTU, 4)),
    ],
)
def test_other_shells_and_shells_in_series(kind, passes, shells, expected):
    changes = {"shell.kind": kind, "tubes.passes": passes, "shells": shells}
    check(SHELL_AND_TUBE, "shell_side", "tube_side", expected, changes)


@pytest.mark.parametrize(
    ("hot", "cold"), [(1, 1), (2, 2), (1, 2), (2, 1), (1, 3), (3, 1), (2, 3), (3, 2), (2, 4), (4, 2)]
)
def test_plate_passes(hot, cold):
    expected = ht.temperature_effectiveness_plate(RATIO, NTU, hot, cold)
    check(PLATES, "hot", "cold", expected, {"hot.passes": hot, "cold.passes": cold})


@pytest.mark.parametrize("split", ["tube_side", "annulus_side"])
def test_hairpins_in_series_parallel(split):
    banks = 3
    if split == "annulus_side":
        expected = 1 - (1 - ht.temperature_effectiveness_basic(RATIO * banks, NTU / banks, "counterflow")) ** banks
    else:
        each = ht.temperature_effectiveness_basic(banks / RATIO, NTU * RATIO / banks, "counterflow")
        expected = (1 - (1 - each) ** banks) / RATIO
    changes = {"tubes.length": None, "hairpins": {"leg_length": 3.0, "count": 2, "banks": banks, "split": split}}
    check(DOUBLE_PIPE, "tube_side", "annulus_side", expected, changes)


@pytest.mark.parametrize(("rows", "passes"), [(1, 1), (4, 1), (3, 3), (4, 2)])
def test_finned_rows_and_passes(rows, passes):
    """Rows count from the tubes' inlet, so the outer stream meets the last one first. Its inlet is the last lane."""
    each = rows // passes
    lanes = [
        (k // each % 2, HOT if k < each else [*range((k // each - 1) * each, k // each * each)]) for k in range(rows)
    ]
    taken = 1 - math.exp(-NTU * RATIO / rows)
    unit, slopes = np.eye(rows + 1), np.zeros((rows + 1, rows + 1))
    outer = unit[-1]
    for k in reversed(range(rows)):
        rise = taken * (unit[k] - outer)
        slopes[k] = -((-1) ** lanes[k][0]) * rise * each / RATIO
        outer = outer + rise
    outlet = linear(slopes, [*lanes, (0, COLD)])(passes % 2)[rows - each : rows].mean()
    expected = (HOT - outlet) / (HOT - COLD)
    if passes == 1:
        of_the_air = ht.temperature_effectiveness_air_cooler(1 / RATIO, NTU * RATIO, rows, passes)
        assert expected * RATIO == pytest.approx(of_the_air)
    check(FINNED, "tube_side", "fin_side", expected, {"tubes.rows": rows, "tubes.passes": passes})


@pytest.mark.parametrize("blocks", [1, 2])
def test_graphite_blocks(blocks):
    """The process stream stays in its holes. The service mixes, and turns back, between one block and the next."""
    strips = 100
    taken = 1 - math.exp(-NTU * RATIO / blocks / strips)
    unit = np.eye(strips + 1)
    service, slopes = unit[-1], np.zeros_like(unit)
    for k in range(strips):
        rise = taken * (unit[k] - service)
        slopes[k], service = -rise * strips / RATIO, service + rise
    through = expm(slopes)[:strips]

    # The service that enters each block, in the order of the process stream.
    entering = np.full(blocks, COLD)
    for _ in range(30):
        process = np.full(strips, HOT)
        for k in range(blocks):
            before, process = process.mean(), (through @ np.r_[process, entering[k]])[::-1]
            if k:
                entering[k - 1] = entering[k] + RATIO * (before - process.mean())
    expected = (HOT - process.mean()) / (HOT - COLD)
    if blocks == 1:
        assert expected == pytest.approx(ht.temperature_effectiveness_basic(RATIO, NTU, "crossflow"), rel=1e-4)
    check(GRAPHITE, "process_side", "service_side", expected, {"stack.count": blocks}, cells=8, rel=2e-3)


PIPE = {"type": "pipe", "diameter": 0.02, "length": 10.0}
PIPE_AREA = math.pi * 0.02 * 10


def test_pipe_at_a_uniform_wall_temperature():
    result = solve(PIPE | stream(0.15, COLD), {"wall.temperature": HOT})
    units = 2000 * PIPE_AREA / (0.15 * 4000)
    exact = HOT - (HOT - COLD) * np.exp(-units * np.array(profile(result, "position")))
    assert profile(result, "temperature") == pytest.approx(exact, abs=0.03)
    agree(result, {"duty": 0.15 * 4000 * (exact[-1] - COLD)}, rel=CLOSE)
    agree(result, {"length_mean_temperature": HOT - (exact[-1] - COLD) / units}, kelvin=0.03)


def test_pipe_at_a_uniform_flux():
    result = solve(PIPE | stream(0.15, COLD), {"wall.heat_flux": 4e4})
    exact = COLD + 4e4 * PIPE_AREA / (0.15 * 4000) * np.array(profile(result, "position"))
    assert profile(result, "temperature") == pytest.approx(exact, abs=1e-4)
    assert profile(result, "wall_temperature") == pytest.approx(exact + 20, abs=1e-4)
    walls = {"lowest_wall_temperature": COLD + 20, "highest_wall_temperature": exact[-1] + 20}
    agree(result, walls | {"wall.outlet_temperature": exact[-1] + 20}, kelvin=1e-4)


def test_coil_in_a_vessel():
    contents = {"fluid": LIQUID, "temperature": HOT}
    result = solve(COIL, service=stream(0.5, COLD), contents=contents)
    film = 0.87 * (1000 * 0.7**2 / 1e-3) ** 0.62 * (4000 * 1e-3 / 0.6) ** (1 / 3) * 0.6 / 2
    resistance = 1 / film + 0.034 * math.log(0.034 / 0.03) / (2 * 16) + 0.034 / 0.03 / 2000
    units = math.pi * 0.034 * 50 / resistance / (0.5 * 4000)
    expected = {"duty": 0.5 * 4000 * (HOT - COLD) * (1 - math.exp(-units)), "overall_coefficient": 1 / resistance}
    agree(result, expected, rel=CLOSE)


@pytest.mark.parametrize("length", [0.5, 40.0])
@pytest.mark.parametrize("correlation", ["gnielinski", "sieder_tate"])
def test_laminar_cells_add_up_to_the_mean_film(correlation, length):
    flow = 0.02
    graetz = 4 * flow * 4000 / (math.pi * 0.6 * length)
    nusselt = {
        "gnielinski": (3.66**3 + 0.7**3 + (1.615 * graetz ** (1 / 3) - 0.7) ** 3) ** (1 / 3),
        "sieder_tate": max(1.86 * graetz ** (1 / 3), 3.66),
    }[correlation]
    block = PIPE | {"fluid": LIQUID, "inlet": {"flow": flow, "temperature": COLD}, "correlation": correlation}
    film = nusselt * 0.6 / 0.02
    duty = flow * 4000 * (HOT - COLD) * (1 - math.exp(-film * math.pi * 0.02 * length / (flow * 4000)))
    for cells in (1, 24):
        result = solve(block, {"length": length, "wall.temperature": HOT}, cells)
        agree(result, {"duty": duty, "coefficient": film}, rel=2e-3)


def test_an_insulated_pipe_keeps_its_temperature():
    result = solve(PIPE | stream(0.15, COLD), {"wall.heat_flux": 0})
    assert result["cells"] > 1
    assert profile(result, "temperature") == pytest.approx([COLD] * len(profile(result, "position")), abs=1e-4)
