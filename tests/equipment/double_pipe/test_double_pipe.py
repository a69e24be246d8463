"""The double pipe, against closed forms, tables and `ht`."""

import math

import ht
import pytest
from random_ducts import assert_rating_check_and_sizing_agree
from support import case, changed, each_seed, refusal, run, warned

import htmodels as htm
from htmodels.correlations import channels

LIQUID = {"density": 1000, "specific_heat": 4000, "viscosity": 1e-3, "conductivity": 0.6}
BASE = {
    "fluids": {"liquid": LIQUID},
    "blocks": {
        "cooler": {
            "type": "double_pipe",
            "tubes": {"outer_diameter": 0.025, "inner_diameter": 0.02, "conductivity": 45},
            "pipe": {"inner_diameter": 0.05},
            "hairpins": {"count": 2, "leg_length": 5},
            "annulus_side": {"fluid": "liquid", "inlet": {"flow": 1.5, "temperature": 360}},
            "tube_side": {"fluid": "liquid", "inlet": {"flow": 0.5, "temperature": 300}},
        }
    },
}
STRAIGHT = {"hairpins": None, "tubes.length": 20}
FINS = {"fins.count": 16, "fins.height": 0.01, "fins.thickness": 0.001}


def test_kerns_benzene_heater():
    result = htm.run(case("double-pipe"))
    assert result["heater.annulus_side.coefficient"] == pytest.approx(2022.89, abs=30)
    assert result["heater.tubes.length"] == pytest.approx(37.4635, abs=0.56)


@pytest.mark.parametrize(("arrangement", "name"), [("counter", "counterflow"), ("parallel", "parallel")])
def test_effectiveness(arrangement, name):
    result = run(BASE, {"arrangement": arrangement})
    assert result["area"] == pytest.approx(math.pi * 0.025 * 20)
    assert result["effectiveness"] == pytest.approx(ht.effectiveness_from_NTU(result["ntu"], 1 / 3, name))


@pytest.mark.parametrize(("ratio", "nusselt"), [(0.1, 11.56), (0.25, 7.37), (0.5, 5.74), (0.99, 4.86)])
def test_laminar_annulus_against_the_exact_values(ratio, nusselt):
    assert channels.annulus(ratio).developed_nusselt == pytest.approx(nusselt, rel=0.035)


def test_creeping_annulus():
    result = run(BASE, STRAIGHT, {"annulus_side.inlet.flow": 1e-3})
    outer, inner = 0.025, 0.0125
    conveyance = math.pi / 8 * (outer**4 - inner**4 - (outer**2 - inner**2) ** 2 / math.log(2))
    assert result["annulus_side.pressure_drop"] == pytest.approx(1e-6 * 1e-3 * 20 / conveyance, rel=1e-3)
    assert result["annulus_side.nusselt"] == pytest.approx(5.74, rel=0.01)


@pytest.mark.parametrize("split", ["tube_side", "annulus_side"])
def test_series_parallel_is_its_banks_connected_one_by_one(split):
    whole = run(BASE, {"hairpins.banks": 3, "hairpins.split": split})
    series = "tube_side" if split == "annulus_side" else "annulus_side"
    share = {f"{split}.inlet.flow": whole[f"{split}.inlet.flow"] / 3}
    blocks = {
        f"bank{index}": changed(
            BASE, share | ({f"{series}.inlet": f"bank{index - 1}.{series}.outlet"} if index else {})
        )["blocks"]["cooler"]
        for index in range(3)
    }
    banks = htm.run(BASE | {"blocks": blocks})
    assert whole["duty"] == pytest.approx(sum(banks[f"{name}.duty"] for name in blocks))
    assert whole[f"{split}.pressure_drop"] == pytest.approx(banks[f"bank0.{split}.pressure_drop"])
    friction = f"{series}.pressure_drops.friction"
    assert whole[friction] == pytest.approx(3 * banks[f"bank0.{friction}"])
    assert whole["correction_factor"] < 1


def test_more_than_the_banks_can_reach():
    # Each bank can close three quarters of the difference, so four reach 359.77 K.
    banks = {"hairpins.banks": 4, "hairpins.split": "annulus_side", "hairpins.count": None}
    message = refusal(htm.NoSolution, run, BASE, banks, {"tube_side.outlet.temperature": 359.9})
    assert "86.6 degC at best" in message
    assert "cooler.hairpins.banks" in message


def test_return_bends():
    result = run(BASE)
    heads = 3 * (1.2 + 1000 / result["tube_side.reynolds"])
    assert result["tube_side.pressure_drops.returns"] == pytest.approx(heads * 500 * result["tube_side.velocity"] ** 2)


def test_fins_by_hand():
    result = run(BASE, FINS, {"annulus_side.correlation": "none", "annulus_side.coefficient": 200})
    reach = math.sqrt(2 * 200 / (45 * 0.001)) * 0.0105
    effective = math.pi * 0.025 - 16 * 0.001 + 16 * 0.021 * math.tanh(reach) / reach
    inside = 1 / (result["tube_side.coefficient"] * math.pi * 0.02) + math.log(1.25) / (2 * math.pi * 45)
    assert result["conductance"] == pytest.approx(20 / (1 / (200 * effective) + inside), rel=1e-3)
    assert warned(run(BASE, FINS, {"annulus_side.correlation": "gnielinski"}), "kern_kraus")


@pytest.mark.parametrize(("reynolds", "factor"), [(100, 0.64), (1000, 0.0847), (2000, 0.0575)])
def test_friction_between_fins(reynolds, factor):
    # From 64/Re and from the fit as the manual states it.
    flow = 1.5 * reynolds / run(BASE, FINS)["annulus_side.reynolds"]
    result = run(BASE, FINS, {"annulus_side.inlet.flow": flow, "annulus_side.inlet.pressure": 1e7})
    heads = 20 / result["annulus_side.hydraulic_diameter"] * 500 * result["annulus_side.velocity"] ** 2
    assert result["annulus_side.pressure_drops.friction"] == pytest.approx(factor * heads, rel=5e-3)


def test_fins_that_the_flow_bypasses_warn():
    assert warned(run(BASE, FINS, {"fins.height": 0.003}), "bypasses")
    assert not warned(run(BASE, FINS), "bypasses")


def test_the_stream_that_runs_out_of_pressure_is_named():
    steam = {"fluid": "water", "inlet": {"pressure": "3 bar", "quality": 1}, "outlet": {"quality": 0}}
    oil = {"density": 880, "specific_heat": 2000, "viscosity": 0.2, "conductivity": 0.13}
    heated = {
        "fluid": "oil",
        "inlet": {"flow": 1.24, "temperature": 300, "pressure": 4e5},
        "outlet": {"temperature": 322},
    }
    sizes = {"tubes.outer_diameter": 0.0422, "tubes.inner_diameter": 0.035, "pipe.inner_diameter": 0.0525}
    changes = {"annulus_side": steam, "tube_side": heated, "hairpins.count": None, **sizes}
    assert refusal(htm.NoSolution, run, BASE | {"fluids": {"oil": oil}}, changes).startswith("cooler.tube_side")


@pytest.mark.parametrize(("count", "ratio"), [(1, 1), (2, 2), (3, 2.1547), (4, 2.4142), (5, 2.7013), (6, 3), (7, 3)])
def test_tubes_must_fit(count, ratio):
    tight = {"tubes.count": count, "pipe.inner_diameter": 0.025 * ratio * 0.999}
    assert "cooler.pipe.inner_diameter" in refusal(htm.InputError, run, BASE, tight)
    assert run(BASE, tight, {"pipe.inner_diameter": 0.025 * ratio + 0.01})["pipe.clearance"] == pytest.approx(
        0.01, 1e-3
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tubes.count": 8}, "cooler.tubes.count"),
        ({"hairpins.banks": 2}, "cooler.hairpins.split is missing"),
        ({"hairpins.split": "tube_side", "arrangement": "parallel"}, '"counter"'),
        (FINS | {"fins.height": 0.02}, "with their fins"),
        (FINS | {"fins.count": 100}, "cooler.fins.count"),
        ({"annulus_side.correlation": "kern_kraus"}, "cooler.fins"),
    ],
)
def test_wrong_input(changes, words):
    assert words in refusal(htm.InputError, run, BASE, changes)


def test_hairpins_are_rounded_up():
    result = run(BASE, {"duty": 1.02 * run(BASE)["duty"], "hairpins.count": None})
    assert result["hairpins.count"] == 3
    assert result["overdesign"] > 0


@pytest.mark.parametrize("changes", [{}, FINS, {"hairpins.banks": 2, "hairpins.split": "tube_side"}])
def test_steam_in_the_annulus(changes):
    steam = {"fluid": "water", "inlet": {"pressure": 5e5, "quality": 1}, "outlet": {"quality": 0}}
    result = run(BASE, changes, {"annulus_side": steam, "hairpins.count": 1, "hairpins.leg_length": 2})
    expected = 2000 * (424.98 - 300) * -math.expm1(-result["conductance"] / 2000)
    assert result["duty"] == pytest.approx(expected, rel=0.01)


def test_a_design_keeps_the_tubes_inside_the_pipe():
    free = {"hairpins.count": None, "pipe": None, "overdesign": "?", "duty": 7e4}
    vary = {
        "cooler.hairpins.count": {"min": 1, "max": 20},
        "cooler.tubes.count": [1, 3],
        "cooler.pipe.inner_diameter": [0.04, 0.05, 0.065],
    }
    design = {"minimize": "cooler.tubes.length", "vary": vary, "limits": {"cooler.overdesign": {"min": 0}}}
    result = run(BASE | {"design": design}, free)
    assert result["pipe.clearance"] > 0
    assert result["overdesign"] >= 0


@each_seed(range(22), in_cells=range(0, 22, 10))
def test_random_units(seed, cells):
    assert_rating_check_and_sizing_agree("double_pipe", seed, cells)
