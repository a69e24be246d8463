"""Finned tubes and the air cooler, against `ht`, `fluids` and closed forms."""

import functools
import math

import fluids
import ht
import pytest
from CoolProp.CoolProp import PropsSI
from random_plates_and_fins import random_bank, require_agreement
from support import case, changed, each_seed, refusal, run, warned

import htmodels as htm
from htmodels.correlations.finned_banks import rows_and_passes

SEEDS = range(6)
STEAM = {"tube_side.inlet": {"pressure": "2 bar", "quality": 1}, "tube_side.outlet": {"quality": 0}, "tubes.passes": 1}
RATING = {"tubes.per_row": 80, "tube_side.outlet": None}
DATA = {"reynolds": [4000, 100, 1000], "colburn": [0.2 * 4000**-0.4, 0.2 * 100**-0.4, 0.2 * 1000**-0.4]}
DATA["friction"] = [0.03] * 3


def coil(changes=None):
    return htm.run(case("heating-coil", changes))


def cooler(*changes):
    return run(case("air-cooler"), *changes)


@pytest.mark.parametrize(("rows", "passes"), [(1, 1), (2, 1), (3, 1), (6, 1), (2, 2), (3, 3), (5, 5), (4, 2)])
@pytest.mark.parametrize(("ntu", "tolerance"), [(1, 0.002), (3, 0.01), (5, 0.021)])
def test_effectiveness_of_rows_and_passes(rows, passes, ntu, tolerance):
    for ratio in (0.1, 0.5, 1, 2, 10):
        units = ntu / max(1, ratio)
        exact = ht.temperature_effectiveness_air_cooler(ratio, units, rows, passes)
        assert units / rows_and_passes(units, units * ratio, rows, passes) == pytest.approx(exact, rel=tolerance)


@pytest.mark.parametrize("row_pitch", [0.055, 0.048])
def test_circular_fins_against_ht(row_pitch):
    result = cooler(RATING, {"tubes.row_pitch": row_pitch, "tubes.passes": 2, "cells": 1})
    sizes = {"tube_diameter": 0.0254, "fin_thickness": 4e-4, "pitch_normal": 0.0635, "pitch_parallel": row_pitch}
    bank = fluids.AirCooledExchanger(4, 2, 80, 9, fin_interval=0.00254, fin_height=0.0159, **sizes)
    state = ("T", result["fin_side.bulk_temperature"], "P", fluids.ATMOSPHERE_1976(1200).P, "air")
    density, heat, viscosity, conductivity = (PropsSI(name, *state) for name in "DCVL")
    flow = result["fin_side.inlet.flow"]
    areas = (bank.A, bank.A_min, bank.A_increase, bank.A_fin, bank.A_tube_showing)
    fins = (0.0254, bank.fin_diameter, 4e-4, bank.bare_length)
    film = ht.h_Briggs_Young(flow, *areas, *fins, density, heat, viscosity, conductivity, 205)
    contraction = bank.A_min / (80 * 0.0635 * 9)
    shape = (bank.A_min, bank.A_increase, contraction, 0.0254, row_pitch, 0.0635, 4)
    rates = [result[f"{side}.capacity_rate"] for side in ("fin_side", "tube_side")]
    share = ht.temperature_effectiveness_air_cooler(rates[0] / rates[1], result["conductance"] / rates[0], 4, 2)
    expected = {
        "area": bank.A_bare_tube,
        "extended_area": bank.A,
        "extended_coefficient": result["conductance"] / bank.A,
        "resistances.fin_film": 1 / film,
        "fin_side.pressure_drop": ht.dP_ESDU_high_fin(flow, *shape, density, viscosity),
        "fin_side.inlet.pressure": state[3],
        "duty": share * rates[0] * 50,
    }
    assert {path: result[path] for path in expected} == pytest.approx(expected, rel=6e-3)


def test_plate_fins_by_hand():
    result = coil()
    root, open_share = 0.013, 1 - 0.15 / 2.1
    extended = 2 * (0.03175**2 * math.sqrt(3) / 2 - math.pi * root**2 / 4) / 0.0021 + math.pi * root * open_share
    assert result["coil.extended_area"] == pytest.approx(extended * 48 * 1.2)
    flux = result["coil.fin_side.inlet.flow"] / (24 * 1.2 * (0.03175 - root) * open_share)
    reynolds, film = flux * root / result["coil.fin_side.viscosity"], result["coil.fin_side.coefficient"]
    assert result["coil.fin_side.reynolds"] == pytest.approx(reynolds)
    # Schmidt's own approximation of the disc.
    ratio = 1.27 * 0.03175 / root * math.sqrt(0.7)
    reach = math.sqrt(2 * film / (205 * 1.5e-4)) * root / 2 * (ratio - 1) * (1 + 0.35 * math.log(ratio))
    assert result["coil.fins.efficiency"] == pytest.approx(math.tanh(reach) / reach, rel=0.015)
    # Gray and Webb (1986) fitted other coils, so they agree only within the scatter of both.
    deep = 0.14 * reynolds**-0.328 * (2 / math.sqrt(3)) ** -0.502 * (0.00195 / root) ** 0.0312
    colburn = deep * 0.991 * (2.24 * reynolds**-0.092 * 0.5**-0.031) ** (0.607 * 2)
    assert film == pytest.approx(colburn * flux * 1007 / 0.707 ** (2 / 3), rel=0.15)


def test_own_surface_data():
    result = coil({"fin_side.surface_data": DATA, "tube_side.inlet.temperature": "4 degC", "cells": 1})
    side = {path.removeprefix("coil.fin_side."): number for path, number in result.values.items()}
    flux = side["density"] * side["velocity"]
    area_ratio = result["coil.extended_area"] * flux / side["inlet.flow"]
    reynolds = flux * 4 * 0.03175 * math.sqrt(3) / area_ratio / side["viscosity"]
    stanton = 0.2 * reynolds**-0.4 / side["prandtl"] ** (2 / 3)
    assert side["coefficient"] == pytest.approx(stanton * flux * side["specific_heat"])
    assert side["pressure_drop"] == pytest.approx(0.03 * area_ratio * flux**2 / (2 * side["density"]))
    assert not warned(result, "surface_data")


@pytest.mark.parametrize(("draught", "end"), [("forced", "inlet"), ("induced", "outlet")])
def test_fan_power(draught, end):
    result = cooler(RATING, {"fan.draught": draught, "fan.extra_pressure_drop": 20})
    face = 80 * 0.0635 * 9
    assert result["fin_side.inlet.volume_flow"] == pytest.approx(3 * face)
    volume = result[f"fin_side.{end}.volume_flow"]
    head = result["fin_side.inlet.flow"] / volume * (volume / (0.4 * face)) ** 2 / 2
    assert result["fan.power"] == pytest.approx(volume * (result["fin_side.pressure_drop"] + 20 + head) / 0.65)


def test_a_sized_count_is_the_least_and_the_weather_comes_back():
    count = cooler()["tubes.per_row"]
    fewer, enough = (cooler({"tubes.per_row": each, "overdesign": "?"}) for each in (count - 1, count))
    assert fewer["overdesign"] < 0 <= enough["overdesign"]
    posed = {"tubes.per_row": count, "overdesign": enough["overdesign"], "ambient_temperature": None}
    assert cooler(posed)["ambient_temperature"] == pytest.approx(308.15, abs=0.01)


def test_designs():
    vary = {"cooler.tubes.per_row": {"min": 10, "max": 200}, "cooler.fin_side.face_velocity": {"min": 1.5, "max": 4}}
    vary |= {"cooler.tubes.rows": [4, 6], "cooler.fins.height": {"min": 0.009, "max": 0.03}}
    design = {"minimize": "cooler.area", "vary": vary, "limits": {"cooler.fan.power": {"max": "30 kW"}}}
    best = run(case("air-cooler") | {"design": design})
    assert best["fan.power"] <= 3e4
    assert min(best["overdesign"], best["fins.clearance"]) >= 0
    vary = {"coil.tubes.per_row": {"min": 6, "max": 60}, "coil.tubes.rows": [1, 2, 3]}
    design = {"minimize": "coil.area", "vary": vary, "limits": {"coil.fin_side.pressure_drop": {"max": 60}}}
    best = htm.run(case("heating-coil", {"duty": 9e4}) | {"design": design})
    assert best["coil.area"] < coil()["coil.area"]
    assert best["coil.fin_side.pressure_drop"] <= 60


@pytest.mark.parametrize(("name", "block", "more"), [("heating-coil", "coil", {}), ("air-cooler", "cooler", RATING)])
def test_steam_condenses(name, block, more):
    result = htm.run(case(name, more | STEAM | {"tubes.length": 1.2, "cells": 1}))
    rate, entering = (result[f"{block}.fin_side.{path}"] for path in ("capacity_rate", "inlet.temperature"))
    share = -math.expm1(-result[f"{block}.conductance"] / rate)
    assert result[f"{block}.duty"] == pytest.approx(share * rate * (393.36 - entering), rel=3e-3)
    assert result[f"{block}.duty"] == pytest.approx(result[f"{block}.tube_side.inlet.flow"] * 2.2016e6, rel=3e-3)


def test_streams_pass_from_block_to_block():
    plant = case("air-cooler", RATING)
    first = plant["blocks"]["cooler"]
    plant["blocks"]["second"] = first | {"tube_side": {"inlet": "cooler.tube_side.outlet"}}
    water = {"fluid": "water", "inlet": {"flow": 30, "temperature": 360, "pressure": 4e5}}
    behind = {"fin_side": {"inlet": "cooler.fin_side.outlet"}, "tube_side": water}
    plant["blocks"]["behind"] = {"type": "finned_tube", "tubes": first["tubes"], "fins": first["fins"], **behind}
    result = htm.run(plant)
    for block, side in (("second", "tube_side"), ("behind", "fin_side")):
        assert result[f"{block}.{side}.inlet.temperature"] == pytest.approx(result[f"cooler.{side}.outlet.temperature"])
        assert 0 < result[f"{block}.duty"] < result["cooler.duty"]


def test_limits():
    for side in ("fin_side", "tube_side"):
        assert coil({f"{side}.inlet.flow": 0})["coil.duty"] == pytest.approx(0, abs=1e-3)
    assert coil({"tube_side.inlet.temperature": "5 degC"})["coil.duty"] < 30
    assert coil({"fin_side.inlet.flow": 1e-4})["coil.fin_side.outlet.temperature"] == pytest.approx(353.15, abs=0.05)
    assert cooler(RATING, {"fin_side.face_velocity": 0})["fan.power"] == pytest.approx(0, abs=1e-6)


def test_a_given_film_still_has_a_fin_efficiency():
    result = cooler(RATING, {"fin_side.correlation": "none", "fin_side.coefficient": 50})
    expected = ht.fin_efficiency_Kern_Kraus(0.0254, 0.0576, 4e-4, 205, 50)
    assert result["fins.efficiency"] == pytest.approx(expected, rel=1e-3)


def test_moisture_is_warned_of_only_below_a_given_dew_point():
    chilled = {"fin_side.inlet.temperature": "30 degC", "tube_side.inlet.temperature": "7 degC"}
    assert warned(coil(chilled | {"fin_side.dew_point": "20 degC"}), "dew point")
    assert not warned(coil(chilled | {"fin_side.dew_point": "5 degC"}), "dew point")
    assert not warned(coil(chilled), "dew point")


def test_warnings():
    assert coil().warnings == []
    assert warned(coil({"fin_side.inlet.flow": 0.05}), "Wang", "Reynolds")
    assert warned(coil({"fin_side.inlet.flow": 0.05, "fin_side.surface_data": DATA}), "coil.fin_side.surface_data")
    slow = cooler(RATING, {"fin_side.face_velocity": 0.3})
    assert all(warned(slow, word) for word in ("Briggs", "ESDU", "face velocity"))
    assert warned(cooler(RATING, {"tube_side.inlet.temperature": "20 degC"}), "cooler.ambient_temperature")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fins.height": "25 mm"}, "Lower cooler.fins.height"),
        ({"tubes.row_pitch": "30 mm"}, "overlap"),
        ({"fins.thickness": "3 mm"}, "cooler.fins.pitch"),
        ({"fins.shape": "plate"}, "cooler.fins.height applies only"),
        ({"tubes.count": 100}, "cooler.tubes.per_row"),
        ({"tubes.rows": None}, "cooler.tubes.rows"),
        ({"tubes.per_row": 1, "tubes.passes": 6, "overdesign": "?"}, "one tube for each pass"),
        ({"fin_side.inlet.temperature": 300}, "cooler.ambient_temperature"),
        ({"ambient_temperature": None, **RATING}, "cooler.ambient_temperature"),
        ({"fin_side.surface_data": DATA | {"friction": [0.1, 0.2]}}, "cooler.fin_side.surface_data.friction"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(htm.InputError, cooler, changes)


def test_no_change_of_phase_between_the_fins():
    steam = {"fin_side.fluid": "water", "fin_side.inlet": {"flow": 1, "pressure": 2e5, "quality": 1}}
    assert "Put it in the tubes" in refusal(htm.InputError, coil, steam)


@functools.cache
def rated(seed, cells):
    return htm.run(changed(random_bank(seed), {"cells": cells}))


@each_seed([*SEEDS, 19], in_cells=SEEDS[:4])
def test_random_rating_check_and_sizing_agree(seed, cells):
    unit = changed(random_bank(seed), {"cells": cells})
    require_agreement(unit, rated(seed, cells), ("fin_side", "tube_side"), "tubes.length")


def test_the_random_banks_cover_the_range():
    for side, laminar, turbulent in (("fin_side", 300, 5000), ("tube_side", 100, 1e4)):
        numbers = [rated(seed, 1)[f"unit.{side}.reynolds"] for seed in SEEDS]
        assert min(numbers) < laminar
        assert max(numbers) > turbulent


def test_unequal_passes_warn():
    assert warned(coil({"tubes.passes": 5}), "48 tubes", "5 equal passes")
    assert not warned(coil({"tubes.passes": 6}), "equal passes")
