"""The Bell-Delaware method and the rest of the construction: shells, nozzles, materials and the vibration screen."""

import itertools
import math

import fluids.piping
import ht
import numpy as np
import pytest
from random_units import random_rating
from support import case, changed, each_seed, refusal, run, warned

import htmodels as htm
from htmodels.correlations import arrangements, bell_delaware, tema
from htmodels.resources import table

CHECK = case("methanol-cooler-bell")
RATING = changed(
    CHECK, {"overdesign": 0, "shell_side.outlet": None, "tube_side.outlet": None, "tube_side.inlet.flow": 69}
)


def test_the_five_corrections_agree_with_ht():
    for fraction in np.linspace(0, 1, 6):
        assert bell_delaware.cut_correction(fraction) == pytest.approx(
            ht.baffle_correction_Bell(fraction, method="HEDH")
        )
    for share, ratio in itertools.product(np.linspace(0, 1, 5), np.linspace(0.01, 0.7, 5)):
        expected = ht.baffle_leakage_Bell(share * ratio, (1 - share) * ratio, 1, method="HEDH")
        assert bell_delaware.leakage_correction(share, ratio) == pytest.approx(expected)
    for ratio, strips, laminar in itertools.product(np.linspace(0, 0.7, 5), (0, 1, 4, 9, 10), (0, 1)):
        expected = ht.bundle_bypassing_Bell(ratio, strips, 20, laminar=bool(laminar), method="HEDH")
        assert bell_delaware.bypass_correction(ratio, strips / 20, laminar) == pytest.approx(expected, rel=1e-3)
    for count, inlet, outlet, laminar in itertools.product((1, 5, 40), (0.7, 1, 2), (1, 3), (0, 1)):
        expected = ht.unequal_baffle_spacing_Bell(count, 1, inlet, outlet, laminar=bool(laminar))
        assert bell_delaware.spacing_correction(count, inlet, outlet, laminar) == pytest.approx(expected)
    for reynolds, rows in itertools.product((0.1, 15, 25, 60, 75, 125, 1e4), (12, 100, 1000, 5000)):
        expected = ht.laminar_correction_Bell(reynolds, rows)
        assert bell_delaware.laminar_correction(reynolds, rows) == pytest.approx(expected, rel=1e-3)
    assert bell_delaware.bypass_correction(0.5, 0.8, 0) == pytest.approx(1, abs=1e-4)


def test_each_row_of_the_ideal_bank_meets_the_next():
    for lower, upper in itertools.pairwise(table("ideal_bank")):
        for letter in "ab" if lower["layout"] == upper["layout"] else "":
            edge = float(lower["up_to_reynolds"])
            below, above = (float(row[f"{letter}1"]) * edge ** float(row[f"{letter}2"]) for row in (lower, upper))
            assert below == pytest.approx(above, rel=0.06)


def test_creeping_flow_matches_a_hand_calculation():
    oil = {"density": 900, "specific_heat": 2000, "viscosity": 1.5, "conductivity": 0.13}
    result = run(RATING, {"shell_side.fluid": oil, "shell_side.inlet.pressure": "30 bar", "tubes.layout": 90})
    flow, cross, rows, window_rows = 100 / 3.6, 0.356 * (0.068 + 0.806 / 5), 0.447 / 0.025, 0.2 * 0.894 / 0.025
    reynolds, angle = 0.02 * flow / cross / 1.5, 2 * math.acos(0.447 / 0.806)
    assert 2 < reynolds < 7.5
    colburn = 0.97 * (1.33 / 1.25) ** (1.187 / (1 + 0.14 * reynolds**0.37)) * reynolds**-0.667
    ideal = colburn * 2000 * flow / cross / (2000 * 1.5 / 0.13) ** (2 / 3)
    assert result["shell_side.ideal_coefficient"] == pytest.approx(ideal, rel=1e-4)
    assert result["shell_side.corrections.laminar"] == pytest.approx((10 / 13 / (rows + window_rows)) ** 0.18, rel=1e-3)
    tubes = 918 * (angle - math.sin(angle)) / (2 * math.pi)
    window = 0.894**2 / 8 * (2 * math.pi / 3 - math.sqrt(0.75)) - tubes * math.pi * 1e-4
    diameter = 4 * window / (math.pi * 0.02 * tubes + 0.894 * 2 * math.pi / 3)
    flux = flow / math.sqrt(cross * window)
    drop = 26 * 1.5 * flux / 900 * (window_rows / 0.005 + 0.356 / diameter**2) + flux**2 / 900
    leakage = result["shell_side.corrections.leakage_friction"]
    assert result["shell_side.pressure_drops.windows"] == pytest.approx(12 * drop * leakage, rel=1e-4)
    assert result["shell_side.window_velocity"] == pytest.approx(flow / 900 / window, rel=1e-4)


def test_a_data_sheet_is_enough():
    result = run(CHECK, {"method": None, "baffles": {"spacing": "356 mm"}, "shell.bundle_clearance": None})
    assert (result["baffles.count"], result["baffles.inlet_spacing"]) == pytest.approx((12, (4.83 - 11 * 0.356) / 2))
    assert (result["baffles.shell_clearance"], result["baffles.tube_clearance"]) == pytest.approx((0.0048, 0.0008))
    assert not warned(result, "rounded")


@pytest.mark.parametrize(
    ("baffles", "expected"),
    [
        ({"count": 6}, (6, 0.69, 0.69, 0.69)),
        ({"count": 10, "spacing": 0.4, "inlet_spacing": 0.7}, (10, 0.4, 0.7, 0.53)),
        ({"count": 10, "inlet_spacing": 0.7, "outlet_spacing": 0.53}, (10, 0.4, 0.7, 0.53)),
        ({"spacing": 0.4, "inlet_spacing": 0.6}, (10, 0.4, 0.615, 0.615)),
    ],
)
def test_ways_to_give_the_baffles(baffles, expected):
    result = run(CHECK, {"baffles": baffles})
    found = [result[f"baffles.{key}"] for key in ("count", "spacing", "inlet_spacing", "outlet_spacing")]
    assert found == pytest.approx(expected)


def test_baffles_that_cannot_fit():
    with pytest.raises(htm.NoSolution, match="cooler.baffles.spacing: the baffles do not fit"):
        run(CHECK, {"baffles": {"spacing": "6 m"}})


def test_tema_tables_agree_with_ht_and_fluids():
    for diameter in (0.3, 0.6, 1.2, 1.6, 2.0, 2.5):
        assert tema.baffle_clearance(diameter) == pytest.approx(ht.shell_clearance(DShell=diameter), rel=1e-3)
    for diameter, span in itertools.product((0.019, 0.03175, 0.038), (0.7, 1.2)):
        assert tema.hole_clearance(diameter, span) == pytest.approx(
            ht.D_baffle_holes(diameter, span) - diameter, rel=0.01
        )
    for inches, (metal, group) in itertools.product(
        (0.5, 0.75, 1, 1.5, 2), (("nickel", "CS"), ("copper", "aluminium"))
    ):
        expected = ht.L_unsupported_max(inches * 0.0254 + 1e-9, group)
        assert tema.longest_span(inches * 0.0254, metal) == pytest.approx(expected, rel=1e-3)
    for gauge, thickness in tema.GAUGES.items():
        assert thickness == pytest.approx(fluids.piping.t_from_gauge(gauge, schedule="BWG"), abs=2e-6)
    for own, other in {"carbon_steel": "steel", "stainless_steel": "stainless steel", "copper": "copper"}.items():
        assert float(tema.MATERIALS[own]["conductivity"]) == pytest.approx(ht.k_material(f"Metals, {other}"), rel=0.07)
        assert float(tema.MATERIALS[own]["density"]) == pytest.approx(ht.rho_material(f"Metals, {other}"), rel=0.01)


def test_divided_flow_agrees_with_ht():
    for ntu, ratio in itertools.product((0.05, 1, 8), (0.1, 1, 1.9, 5)):
        for span, passes in ((arrangements.divided_flow_one_pass, 1), (arrangements.divided_flow, 2)):
            assert ntu / span(ntu, ntu * ratio) == pytest.approx(
                ht.temperature_effectiveness_TEMA_J(ratio, ntu, passes)
            )


@pytest.mark.parametrize("method", ["kern", "bell_delaware"])
def test_shell_kinds(method):
    base = changed(RATING, {"method": method, "shell_side.inlet.pressure": "20 bar"})
    plain, two_pass, divided = (run(base, {"shell.kind": kind}) for kind in "EFJ")
    for result, passes in ((two_pass, 2), (divided, 0.5)):
        alike = run(base, {"shell_side.inlet.flow": passes * 100 / 3.6})
        assert result["shell_side.velocity"] == pytest.approx(passes * plain["shell_side.velocity"])
        assert result["shell_side.pressure_drop"] == pytest.approx(passes * alike["shell_side.pressure_drop"])
    ratio = 2840 * 100 / 3.6 / (69 * 4200)
    assert two_pass["effectiveness"] == pytest.approx(ht.effectiveness_from_NTU(two_pass["ntu"], ratio, "counterflow"))
    assert divided["effectiveness"] == pytest.approx(ht.temperature_effectiveness_TEMA_J(ratio, divided["ntu"], 2))
    four = run(base, {"shell.kind": "F", "tubes.passes": 4})
    assert four["effectiveness"] == pytest.approx(ht.effectiveness_from_NTU(four["ntu"], ratio, "S&T", n_shell_tube=2))


def test_nozzles():
    result = run(CHECK, {"shell_side.nozzle_diameter": 0.15, "shell_side.outlet_nozzle_diameter": 0.2, "shells": 2})
    entering, leaving = ((100 / 3.6 / (math.pi * bore**2 / 4)) ** 2 / 750 for bore in (0.15, 0.2))
    assert result["shell_side.inlet_momentum_flux"] == pytest.approx(entering)
    assert result["shell_side.pressure_drop"] == pytest.approx(2 * (6532.83 + entering / 2 + leaving / 4), rel=1e-4)
    assert warned(result, "shell_side", "impingement", "2232")
    assert not warned(run(CHECK, {"shell_side.nozzle_diameter": 0.2, "tube_side.nozzle_diameter": 0.2}), "impingement")


def test_gauge_material_inactive_length_and_named_fouling():
    tubes = {"tubes.inner_diameter": None, "tubes.gauge": 16, "tubes.conductivity": None, "tubes.material": "Copper"}
    result = run(CHECK, tubes | {"tubes.inactive_length": "130 mm", "tube_side.fouling": "Cooling tower water"})
    assert (result["tubes.inner_diameter"], result["tubes.conductivity"]) == pytest.approx((0.02 - 0.13 * 0.0254, 380))
    assert result["area"] == pytest.approx(math.pi * 0.02 * 918 * 4.7)
    assert result["tube_side.fouling"] == pytest.approx(0.002 * 0.17611, rel=0.01)


def test_the_vibration_screen():
    result = run(CHECK)
    span, stiffness = 0.356 + 0.457, 2e11 * math.pi * (0.02**4 - 0.016**4) / 64
    confined = (1.25 * (0.96 + 0.625)) ** 2
    mass = (
        math.pi / 4 * (7850 * (0.02**2 - 0.016**2) + 995 * 0.016**2 + 750 * 0.02**2 * (confined + 1) / (confined - 1))
    )
    frequency = math.pi**2 / (2 * math.pi * span**2) * math.sqrt(stiffness / mass)
    assert result["vibration.natural_frequency"] == pytest.approx(frequency, rel=1e-4)
    critical = 3 * frequency * 0.02 * math.sqrt(2 * math.pi * 0.015 * mass / (750 * 0.02**2))
    assert result["vibration.critical_velocity"] == pytest.approx(critical, rel=1e-3)
    assert result["vibration.shedding_frequency"] == pytest.approx(result["shell_side.velocity"] / (1.73 * 0.025))
    assert not warned(result, "vibration")
    shaken = run(RATING, {"baffles": {"count": 4}, "shell_side.inlet.flow": 200})
    assert all(warned(shaken, "vibration", word) for word in ("TEMA allows", "Connors", "resonate"))


def test_fixed_tubesheets_warn_of_expansion():
    hot = changed(RATING, {"shell_side.inlet.temperature": 620})
    assert warned(run(hot), "bellows")
    assert not warned(run(hot, {"shell.head": "u_tube"}), "bellows")
    assert not warned(run(RATING), "bellows")


def test_a_side_can_be_shut_off():
    assert run(RATING, {"shell_side.inlet.flow": 0})["duty"] == pytest.approx(0, abs=1e-9)


@each_seed(range(60), in_cells=range(0, 50, 11))
def test_random_units_are_rated_checked_and_sized(seed, cells):
    by_kern = htm.run(changed(random_rating(seed), {"cells": 1}))
    length, spacing = by_kern["unit.tubes.length"], by_kern["unit.baffles.spacing"]
    # Sizing may shorten a pinched unit to less than one spacing, so there the count is what is given.
    by_count = length < 4 * spacing or by_kern["unit.ntu"] > 2
    baffles = {"count": max(round(length / spacing), 2)} if by_count else {"spacing": spacing}
    changes = {"method": None, "baffles": baffles, "shell.kind": "EEJ"[seed % 3], "shell.sealing_strips": seed % 4}
    unit = changed(random_rating(seed), changes | {"cells": cells})
    rating = htm.run(unit)
    duty = (0.995 if warned(rating, "pinched") or warned(rating, "peaks") else 1) * rating["unit.duty"]
    check = htm.run(changed(unit, {"duty": duty, "overdesign": "?"}))
    sizing = htm.run(changed(unit, {"duty": duty, "tubes.length": None}))
    geometry = {key: sizing[f"unit.{key}"] for key in ("tubes.length", "baffles.count")}
    for posed in (geometry, {"overdesign": check["unit.overdesign"]}):
        assert htm.run(changed(unit, posed))["unit.duty"] == pytest.approx(duty, rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"baffles.count": 20}, "cooler.baffles.count: 20 baffles at 356 mm do not fit"),
        ({"shell.kind": "F", "tubes.passes": 6}, "F shell. Give 2, 4, 8"),
        ({"shell.kind": "X"}, "Give one of: E, F, J"),
        ({"tubes.gauge": 21}, "cooler.tubes.gauge is 21"),
        ({"tubes.material": "titanum"}, 'Did you mean "titanium"'),
        ({"tubes.inactive_length": "5 m"}, "cooler.tubes.inactive_length"),
        ({"tube_side.fouling": "cooling water"}, 'cooler.tube_side.fouling.*Did you mean "cooling tower water"'),
        ({"tube_side.outlet_nozzle_diameter": 0.2}, "only where nozzle_diameter is given"),
    ],
)
def test_wrong_input(changes, message):
    with pytest.raises(htm.InputError, match=message):
        run(CHECK, changes)


def test_the_outer_tube_limit_of_a_data_sheet_sets_the_clearance():
    unit = changed(CHECK, {"shell.bundle_clearance": None})
    by_limit, by_gap = (
        run(unit, given) for given in ({"shell.outer_tube_limit": 0.85}, {"shell.bundle_clearance": 0.044})
    )
    assert by_limit.values == pytest.approx(by_gap.values)
    around = run(unit, {"shell.outer_tube_limit": 0.85, "shell.inner_diameter": None, "shell.head": "outside_packed"})
    assert around["shell.inner_diameter"] == pytest.approx(0.85 + 0.038)
    assert "must be below" in refusal(htm.InputError, run, unit, {"shell.outer_tube_limit": 0.9})
    assert "outer_tube_limit" in refusal(htm.InputError, run, unit, {"shell.bundle_diameter": 0.85})


def test_a_layout_by_its_name():
    assert run(CHECK, {"tubes.layout": "Rotated square"})["tubes.layout"] == 45
