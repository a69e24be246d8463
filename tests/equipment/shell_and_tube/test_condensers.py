"""Condensers against separate calculations with `ht`, `fluids` and CoolProp."""

import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import case, changed, refusal, solved, warned

import htmodels as htm

LPG = {"density": 551, "viscosity": 1.6e-4, "conductivity": 0.13, "specific_heat": 2600}
PURE = {"saturation_temperature": 330, "latent_heat": 3.5e5, "liquid": LPG}
PURE["vapour"] = {"density": 19.5, "viscosity": 8e-6, "conductivity": 0.02, "specific_heat": 1900}


def lpg(changes=None, fluid=None):
    base = case("lpg-condenser", changes)
    result = htm.run({**base, "fluids": {"lpg": fluid or base["fluids"]["lpg"]}})
    result.values = {path.removeprefix("condenser."): value for path, value in result.values.items()}
    return result


def in_tubes(**changes):
    block = case("lpg-condenser")["blocks"]["condenser"]
    vapour = {key: entry for key, entry in block["shell_side"].items() if key != "inundation"}
    swapped = {"shell_side": block["tube_side"], "tube_side": vapour, "condensing": "tube_side", "tubes.passes": 1}
    return lpg({**swapped, "method": "zoned", "baffles.spacing_ratio": 0.3, **changes}, PURE)


def test_kerns_inundation_is_the_default():
    result = lpg({"shell_side.inundation": None})
    rows, difference = (
        2 / 3 * result["shell.bundle_diameter"] / 0.025,
        result["heat_flux"] / result["shell_side.coefficient"],
    )
    single = 0.725 * (9.80665 * 551 * 531.5 * 0.13**3 * 349500 / (1.6e-4 * difference * 0.02)) ** 0.25
    assert result["shell_side.coefficient"] == pytest.approx(single * rows ** (-1 / 6), rel=1e-3)


def test_a_film_down_vertical_tubes():
    result = lpg({"orientation": "vertical"})
    reynolds = 4 * 12.5 / (992 * math.pi * 0.02) / 1.6e-4
    number = reynolds / (8750 + 58 * 3.2**-0.5 * (reynolds**0.75 - 253))
    assert result["shell_side.coefficient"] == pytest.approx(
        number * 0.13 * (9.80665 * (551 / 1.6e-4) ** 2) ** (1 / 3), rel=2e-3
    )


def test_fast_vapour_in_tubes_against_ht_and_fluids():
    few = {"tubes.count": 60, "shell_side.correlation": "none", "shell_side.coefficient": 5000, "cells": 1}
    result = in_tubes(**few)
    flow, qualities = 12.5 / 60, np.linspace(0.0005, 0.9995, 1000)
    films = [ht.Boyko_Kruzhilin(flow, 19.5, 551, 0.13, 1.6e-4, 2600, 0.0168, quality) for quality in qualities]
    assert result["tube_side.coefficient"] == pytest.approx(1 / np.mean(1 / np.array(films)), rel=0.02)
    # Theirs is for a bare smooth tube, so only the ratio to the vapour's drop is compared.
    drops = [fluids.Muller_Steinhagen_Heck(flow, quality, 551, 19.5, 1.6e-4, 8e-6, 0.0168) for quality in qualities]
    all_vapour = fluids.one_phase_dP(flow, 19.5, 8e-6, 0.0168)
    vapour = 2 * in_tubes(**few, method="single_zone")["tube_side.pressure_drop"]
    assert result["tube_side.pressure_drop"] / vapour == pytest.approx(np.mean(drops) / all_vapour, rel=0.04)


def test_slow_vapour_in_tubes_is_stratified():
    result = in_tubes(**{"tubes.count": 5000, "baffles.spacing_ratio": 0.2})
    group = (
        9.80665
        * 551
        * 531.5
        * 0.13**3
        * 3.5e5
        / (1.6e-4 * result["tube_side.two_phase.temperature_difference"] * 0.0168)
    )
    assert result["tube_side.coefficient"] == pytest.approx(0.555 * group**0.25, rel=0.005)


def test_shear_helps_and_a_glide_hinders():
    still, sheared = (lpg({"method": method}, PURE)["shell_side.coefficient"] for method in ("single_zone", "zoned"))
    assert still < sheared < 2 * still
    assert lpg({"method": "zoned"})["shell_side.coefficient"] < 0.8 * sheared


@pytest.mark.parametrize("cells", [1, None])
def test_zones_add_up(cells):
    ends = {
        "shell_side.inlet.quality": None,
        "shell_side.inlet.temperature": 380,
        "shell_side.outlet": {"temperature": 320},
    }
    result = lpg({**ends, "method": "zoned", "cells": cells}, PURE)
    duties = [12.5 * 1900 * 50, 12.5 * 3.5e5, 12.5 * 2600 * 10]
    assert [result[f"zones[{at}].duty"] for at in range(3)] == pytest.approx(duties)
    outside = 2 * 0.000167 + 0.000167 * (20 / 16.8 - 1) + result["resistances.wall"] + result["resistances.tube_film"]
    for at, name in enumerate(("vapour", "two_phase", "liquid")):
        zone = {key: result[f"zones[{at}].{key}"] for key in ("duty", "area", "lmtd", "correction_factor")}
        coefficient = result[f"zones[{at}].overall_coefficient"]
        # In cells, each zone has a tube film of its own.
        leeway = 1e-6 if cells == 1 else 1e-2
        assert coefficient == pytest.approx(1 / (outside + 1 / result[f"shell_side.{name}.coefficient"]), rel=leeway)
        assert zone["duty"] == pytest.approx(coefficient * zone["area"] * zone["lmtd"] * zone["correction_factor"])
    assert sum(result[f"zones[{at}].area"] for at in range(3)) == pytest.approx(result["required_area"])
    assert result["duty"] * (1 + result["overdesign"]) == pytest.approx(
        result["conductance"] * result["correction_factor"] * result["lmtd"]
    )
    assert "shell_side.reynolds" not in result
    assert not warned(result, "far too good")
    assert warned(lpg({**ends, "shell_side.inlet.temperature": 420}, PURE), "far too good")


def test_a_plain_shell_and_tube_condenses_alike():
    keys = {"type": "shell_and_tube", "method": "bell_delaware", "condensing": None}
    assert lpg(keys)["overdesign"] == pytest.approx(lpg({"method": "zoned"})["overdesign"])


@pytest.mark.parametrize(("cells", "points"), [(1, 60), (None, 7)], ids=["one_cell", "in_cells"])
def test_a_rating_is_continuous_as_the_outlet_subcools(cells, points):
    changes = {
        "cells": cells,
        "method": "zoned",
        "overdesign": None,
        "shell_side.outlet": None,
        "tube_side.outlet": None,
        "tube_side.inlet.flow": 100,
    }
    changes |= {"shell_side.inlet": {"flow": 5, "temperature": 400}, "shell_side_method": "kern"}
    plant = htm.load({**case("lpg-condenser", changes), "fluids": {"lpg": PURE}})
    flows, duties, qualities = np.geomspace(200, 3, points), [], []
    for flow in flows:
        plant.condenser.shell_side.inlet.flow.fix(flow)
        result = htm.solve(plant)
        duties.append(result["condenser.duty"])
        qualities.append(result["condenser.shell_side.outlet.quality"])
    assert (qualities[0], qualities[-1]) == pytest.approx((1, 0), abs=1e-12)
    assert (np.diff(qualities) < 1e-12).all()
    assert np.abs(np.diff(np.log(duties)) / np.diff(np.log(flows))).max() < 1.001


def test_flooding():
    result = htm.run(case("benzene-reflux"))
    assert result["condenser.flooding_ratio"] == pytest.approx(2.57 / 2.70, abs=0.005)
    assert not warned(result, "flood")
    assert warned(htm.run(case("benzene-reflux", {"tubes.count": 160})), "The tubes flood")
    brief = {"minimize": "condenser.tubes.count", "vary": {"condenser.tubes.count": {"min": 50, "max": 400}}}
    fewest = htm.run({**case("benzene-reflux", {"tubes.length": 4}), "design": brief})["condenser.tubes.count"]
    assert fewest == math.ceil(200 * result["condenser.flooding_ratio"] ** 2)


def test_the_smallest_condenser_meets_its_limits():
    result = htm.run(case("condenser-design", {"cells": 1}))
    assert result["condenser.shell_side.pressure_drop"] <= 2e4
    assert result["condenser.vibration.velocity_ratio"] <= 0.8
    assert 0 <= result["condenser.overdesign"] < 0.05


def test_transport_properties_that_coolprop_lacks():
    acetone = case(
        "lpg-condenser", {"shell_side.fluid": "acetone", "shell_side.inlet.pressure": 2e5, "shell_side.inlet.flow": 3}
    )
    message = refusal(htm.InputError, htm.run, acetone)
    assert all(word in message for word in ("[fluids.acetone]", "liquid.viscosity", "vapour.conductivity"))
    just = {"liquid": {"viscosity": 2.1e-4, "conductivity": 0.14}, "vapour": {"viscosity": 9e-6, "conductivity": 0.015}}
    result = htm.run({**acetone, "fluids": {"acetone": just}})
    assert result["condenser.shell_side.inlet.temperature"] == pytest.approx(
        PropsSI("T", "P", 2e5, "Q", 1, "Acetone"), abs=0.01
    )
    named = htm.run(
        {**changed(acetone, {"shell_side.fluid": "solvent"}), "fluids": {"solvent": {"library": "acetone", **just}}}
    )
    assert named.values == pytest.approx(result.values)
    assert "each phase" in refusal(htm.InputError, htm.run, {**acetone, "fluids": {"acetone": just["liquid"]}})


def spray(coolant_flow=None, **keys):
    vapour = {"fluid": "water", "inlet": {"flow": 1, "pressure": 2e4, "quality": 1}}
    coolant = {"fluid": "water", "inlet": {"flow": coolant_flow, "temperature": 295, "pressure": 2e4}}
    return solved(spray={"type": "direct_contact_condenser", "vapour": vapour, "coolant": coolant, **keys})


def test_direct_contact_is_a_mixing_balance():
    result, saturation = (
        spray(approach=3, volumetric_coefficient="200 kW/(m3 K)"),
        PropsSI("T", "P", 2e4, "Q", 1, "Water"),
    )
    steam, mixed, cold = (
        PropsSI("H", "P", 2e4, *state, "Water") for state in (("Q", 1), ("T", saturation - 3), ("T", 295))
    )
    assert result["spray.outlet.flow"] == pytest.approx(1 + (steam - mixed) / (mixed - cold), rel=1e-3)
    assert result["spray.volume"] == pytest.approx(
        (steam - mixed) / 2e5 / ht.LMTD(saturation, saturation, 295, saturation - 3), rel=1e-3
    )
    assert spray(volume=result["spray.volume"], volumetric_coefficient=2e5)["spray.approach"] == pytest.approx(
        3, abs=0.01
    )
    assert "spray.volume" not in spray(30)
    assert "cannot condense all" in refusal(htm.NoSolution, spray, 3)
    assert "coolant enters at" in refusal(htm.NoSolution, spray, approach=50)


def test_condensate_that_would_freeze_is_refused():
    brine = {"fluid": "ammonia", "inlet": {"flow": 100, "temperature": 230, "pressure": 4e5}}
    steam = {"fluid": "water", "inlet": {"flow": 0.3, "quality": 1, "pressure": 800}, "outlet": {"quality": 0}}
    assert "would freeze" in refusal(
        htm.NoSolution, lpg, {"shell_side": steam, "tube_side": brine, "shell_side.inlet.flow": 0.03}
    )
