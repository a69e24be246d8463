"""Designs: against enumeration and closed forms, when nothing is feasible, and when interrupted."""

import math
import os
import signal
import subprocess
import sys

import brute_force
import numpy as np
import pyomo.environ as pyo
import pytest
from click.testing import CliRunner
from scipy.optimize import minimize_scalar
from support import CASE_FILES, case, changed, warned

import htmodels as htm
from htmodels.cli import main
from htmodels.studies.design.search import Search

METHANOL = case("methanol-cooler-design")
GEOMETRY = [
    "tubes.count",
    "tubes.outer_diameter",
    "tubes.length",
    "tubes.passes",
    "tubes.layout",
    "baffles.spacing_ratio",
]


def briefed(base, **changes):
    return base | {"design": base.get("design", {}) | changes}


def rated_again(base, result, keys):
    plain = {key: entry for key, entry in base.items() if key != "design"}
    return htm.run(changed(plain, {key: result[f"cooler.{key}"] for key in keys} | {"overdesign": "?"}))


@pytest.mark.parametrize("method", ["kern", "bell_delaware"])
@pytest.mark.parametrize("seed", range(20))
def test_the_optimum_is_that_of_enumeration(seed, method):
    duty = brute_force.random_duty(seed)
    result = htm.run(brute_force.as_case(duty, method, brute_force.SPACINGS))
    assert result["unit.area"] == pytest.approx(brute_force.smallest_areas(duty, method, brute_force.SPACINGS)[0])


@pytest.mark.parametrize("method", ["kern", "bell_delaware"])
@pytest.mark.parametrize("seed", range(20, 24))
def test_a_range_does_at_least_as_well_as_a_fine_grid(seed, method):
    duty = brute_force.random_duty(seed)
    area = htm.run(brute_force.as_case(duty, method, {"min": 0.25, "max": 0.9}))["unit.area"]
    on_grid = brute_force.smallest_areas(duty, method, np.linspace(0.25, 0.9, 66).tolist())[0]
    assert 0.98 * on_grid < area <= on_grid * (1 + 1e-9)


def test_the_next_best_five_are_those_of_enumeration():
    duty = brute_force.random_duty(0)
    result = htm.run(brute_force.as_case(duty, "kern", brute_force.SPACINGS))
    areas = [result[f"design.alternatives[{index}].objective"] for index in range(5)]
    assert areas == pytest.approx(brute_force.smallest_areas(duty, "kern", brute_force.SPACINGS)[1:6])
    assert result["design.combinations"] == 216


@pytest.mark.parametrize("name", ["methanol-cooler-design", "oil-cooler-design", "methanol-cooler-total-cost"])
def test_an_example_is_buildable_and_meets_its_limits_when_rated_again(name):
    base = case(name)
    result = htm.run(base)
    keys = [path.removeprefix("cooler.") for path in base["design"]["vary"]]
    again = rated_again(base, result, [*keys, "baffles.count"])
    assert all(result[f"cooler.{key}"] % 1 == 0 for key in ("tubes.count", "baffles.count"))
    assert again[base["design"]["minimize"]] == pytest.approx(result["design.objective"], rel=1e-4)
    assert again["cooler.overdesign"] > -1e-4
    assert result["design.objective"] <= result["design.alternatives[0].objective"]
    assert not warned(result, "passed over")


def test_a_gain_is_the_slope_of_the_optimum():
    def smallest(drop):
        vary = {"cooler.tubes.length": {"min": 1, "max": 12}, "cooler.baffles.spacing": {"min": 0.1, "max": 1}}
        limits = {"cooler.shell_side.pressure_drop": {"max": drop}, "cooler.tubes.length": {"min": 0.5}}
        base = case("methanol-cooler-check", {"overdesign": None})
        return htm.run(briefed(base, minimize="cooler.area", vary=vary, limits=limits))

    result, slope = smallest(35e3), (smallest(34.9e3)["cooler.area"] - smallest(35.1e3)["cooler.area"]) / 200
    assert result["design.gains.cooler.shell_side.pressure_drop.max"] == pytest.approx(slope, rel=1e-3)
    assert "design.gains.cooler.tubes.length.min" not in result
    assert 34.999e3 < result["cooler.shell_side.pressure_drop"] <= 35e3


def test_a_unit_designs_itself():
    base = case("methanol-cooler-catalogue")
    result = htm.run(base)
    keys = [*GEOMETRY, "shells", "baffles.count", "tubes.wall_thickness", "tubes.conductivity"]
    again = rated_again(base, result, keys)
    assert again["cooler.overdesign"] >= 0
    assert not warned(again, "usual")
    assert result["design.combinations"] == 6 * 7 * 5 * 3 * 4
    for words in (["Defaults", "a wall of 2 mm", "shells 1, 2"], ["good practice", "35 kPa"], ["water fouls more"]):
        assert warned(result, *words)


def test_a_temperature_cross_takes_more_shells():
    changes = {"method": "kern", "tubes": {"passes": 2, "layout": 30}, "tube_side.outlet.temperature": "60 degC"}
    changes |= {"tube_side.fouling": 0}
    limits = {"cooler.tube_side.velocity": {"min": 0.3}}
    result = htm.run(briefed(case("methanol-cooler-catalogue", changes), limits=limits))
    assert result["cooler.shells"] >= 2
    assert result["cooler.correction_factor"] >= 0.75
    assert warned(result, "methanol fouls more", "swapping")


def test_words_are_varied_and_left_chosen():
    model = htm.load(case("fouled-rating"))
    vary = {"heater.arrangement": ["parallel", "counter", "shell_and_tube"], "heater.area": {"min": 5, "max": 20}}
    result = htm.design(model, maximize="heater.duty", vary=vary)
    ntu = 649.351 * 20 / (2.5 * 4180)
    expected = (1 - math.exp(-ntu / 2)) / (1 - math.exp(-ntu / 2) / 2) * 2.5 * 4180 * 68
    assert (model.heater.arrangement, result["heater.duty"]) == ("counter", pytest.approx(expected, rel=1e-5))
    assert htm.solve(model)["heater.duty"] == pytest.approx(result["heater.duty"])
    assert result["design.alternatives[1].objective"] < result["design.alternatives[0].objective"] < expected


def test_a_material_and_a_head_are_varied():
    base = changed(METHANOL, {"tubes.conductivity": None, "tubes.layout": 30})
    vary = {path: entry for path, entry in METHANOL["design"]["vary"].items() if "layout" not in path}
    vary |= {"cooler.tubes.material": ["titanium", "copper"], "cooler.shell.head": ["u_tube", "pull_through"]}
    result = htm.run(briefed(base, vary=vary))
    assert warned(result, "cooler.tubes.material is copper")
    assert result["cooler.tubes.conductivity"] == 380


def test_an_own_expression_and_an_own_constraint():
    model = htm.load(case("counterflow-area"))
    cooler = model.cooler

    def cost(flow):
        end = 60 - 400 / flow
        return 1000 * (836 * math.log(end / 40) / (end - 40)) ** 0.7 + 300 * flow

    brief = {"minimize": 1000 * cooler.area**0.7 + 300 * cooler.cold.inlet.flow}
    brief["vary"] = {"cooler.cold.inlet.flow": {"min": 8, "max": 40}}
    best = minimize_scalar(cost, bounds=(8, 19), method="bounded")
    assert htm.design(model, **brief)["design.objective"] == pytest.approx(best.fun, rel=1e-6)
    model.cool = pyo.Constraint(expr=cooler.cold.outlet.temperature <= 316)
    assert htm.design(model, **brief)["cooler.cold.inlet.flow"] == pytest.approx(25, rel=1e-5)


def test_a_second_design_starts_from_the_model_as_it_was_posed():
    base = changed(METHANOL, {"overdesign": "10 %", "method": None, "tubes.layout": 30, "tubes.passes": 2})
    vary = {path: entry for path, entry in base["design"]["vary"].items() if not path.endswith(("layout", "passes"))}
    brief = base["design"] | {"vary": vary, "limits": {"cooler.shell_side.pressure_drop": {"max": 5e3}}}
    model = htm.load(base)
    htm.design(model, **brief | {"limits": {"cooler.shell_side.pressure_drop": {"max": 50e3}}})
    again = htm.design(model, **brief)
    assert again["cooler.area"] == pytest.approx(htm.design(htm.load(base), **brief)["cooler.area"])
    assert again["cooler.overdesign"] >= 0.1


def test_a_free_overdesign_is_not_traded_for_area():
    limits = {path: entry for path, entry in METHANOL["design"]["limits"].items() if "overdesign" not in path}
    result = htm.run(briefed(METHANOL, limits=limits))
    assert result["cooler.area"] == pytest.approx(240.477, abs=0.01)
    assert warned(result, "cooler.overdesign is held to at least 0")


def test_a_design_needs_something_to_vary():
    with pytest.raises(htm.InputError, match="design.vary is missing"):
        htm.run(briefed(case("methanol-cooler-bell"), minimize="cooler.area"))
    sized = htm.run(briefed(case("methanol-cooler-check", {"tubes.count": None}), minimize="cooler.area"))
    plain = htm.run(case("methanol-cooler-check", {"tubes.count": None, "overdesign": 0}))
    assert sized["cooler.tubes.count"] == plain["cooler.tubes.count"]


def test_a_given_shell_is_not_overfilled():
    result = htm.run(changed(METHANOL, {"shell.inner_diameter": "850 mm"}))
    assert result["cooler.shell.bundle_diameter"] + result["cooler.shell.bundle_clearance"] <= 0.85


def test_u_tubes_come_in_pairs():
    result = htm.run(changed(METHANOL, {"shell.head": "u_tube"}))
    counts = [result[f"design.alternatives[{index}].cooler.tubes.count"] for index in range(5)]
    assert [count % 2 for count in [result["cooler.tubes.count"], *counts]] == [0] * 6


@pytest.mark.parametrize("tubes", [{"pitch": "25 mm"}, {"inner_diameter": "16 mm"}])
def test_the_catalogue_keeps_to_what_is_given(tubes):
    result = htm.run(case("methanol-cooler-catalogue", {"tubes": tubes | {"layout": 30, "passes": 2}}))
    assert result["cooler.tubes.outer_diameter"] <= 0.02


def test_ctrl_c_while_the_cause_is_sought_blames_nothing(monkeypatch):
    run = Search.run

    def run_until_interrupted(search, prices, *arguments, **keywords):
        if not prices[0]:
            signal.raise_signal(signal.SIGINT)
        return run(search, prices, *arguments, **keywords)

    monkeypatch.setattr(Search, "run", run_until_interrupted)
    with pytest.raises(htm.NoSolution, match="search for the cause was interrupted"):
        htm.run(case("impossible-limits"))


def test_costs():
    cost = {"base_price": 1e4, "area_price": 300, "area_exponent": 0.8, "capital_charge": "20 %"}
    cost |= {"energy_price": "0.1 /kWh", "operating_time": "8000 h", "pump_efficiency": "80 %"}
    result = htm.run(case("methanol-cooler-check", {"cost": cost}))
    power = (253385 * 100 / 3.6 / 750 + 7225.9 * 68.8713 / 995) / 0.8
    assert result["cooler.cost.total"] == pytest.approx(0.2 * (1e4 + 300 * 278.593**0.8) + 0.8 * power, rel=1e-5)
    for key, bare in {"energy_price": 0.1, "operating_time": 8000, "area_price": None}.items():
        with pytest.raises(htm.InputError, match=f"cooler.cost.{key}"):
            htm.run(case("methanol-cooler-check", {"cost": cost | {key: bare}}))


def test_only_the_limits_in_conflict_are_named_and_the_model_is_left_alone():
    base = case("impossible-limits")
    model = htm.load(base)
    before = {variable.name: (variable.value, variable.fixed) for variable in model.component_data_objects(pyo.Var)}
    with pytest.raises(htm.NoSolution) as refusal:
        htm.design(model, **base["design"])
    verdict, nearest, *_ = str(refusal.value).splitlines()
    assert "pressure_drop at most 1 kPa; cooler.tube_side.velocity at least 1 m/s" in verdict
    assert "overdesign" not in verdict
    assert "cooler.tubes.count = " in nearest
    assert before == {
        variable.name: (variable.value, variable.fixed) for variable in model.component_data_objects(pyo.Var)
    }
    assert not list(model.component_data_objects(pyo.Objective))


def test_an_impossible_duty_gets_its_physical_reason():
    with pytest.raises(htm.NoSolution, match="no area is enough"):
        htm.run(changed(METHANOL, {"shell_side.outlet.temperature": "20 degC"}))


def test_a_cross_that_no_choice_reaches_gets_its_physical_reason():
    vary = METHANOL["design"]["vary"] | {"cooler.tubes.passes": [2, 4]}
    with pytest.raises(htm.NoSolution, match="no choice does the duty.*Set shells = "):
        htm.run(briefed(changed(METHANOL, {"tube_side.outlet.temperature": "70 degC"}), vary=vary))


def test_ctrl_c_gives_the_best_so_far(monkeypatch):
    solve = Search._solve

    def solve_until_interrupted(search, node, prices):
        if node.relaxation is not None and node.lower.tolist() != node.upper.tolist() and search.solved > 45:
            signal.raise_signal(signal.SIGINT)
        return solve(search, node, prices)

    monkeypatch.setattr(Search, "_solve", solve_until_interrupted)
    result = htm.run(METHANOL)
    assert (result["design.complete"], warned(result, "interrupted")) == (0, True)
    assert result["cooler.overdesign"] >= 0
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar():
    script = "import htmodels, sys; sys.modules['htmodels.studies.progress']._PATIENCE = 0; htmodels.run(sys.argv[1])"
    line = [sys.executable, "-c", script, CASE_FILES["methanol-cooler-design"]]
    reader, writer = os.openpty()
    subprocess.run(line, stderr=writer, check=True, env=os.environ | {"TERM": "xterm"}, timeout=60)
    assert b"Designing" in os.read(reader, 4096)
    assert subprocess.run(line, capture_output=True, check=True).stderr == b""


def test_the_report_shows_the_alternatives_and_what_binds():
    report = CliRunner().invoke(main, ["run", str(CASE_FILES["methanol-cooler-design"])]).stdout
    for words in (
        "chosen",
        "6th",
        "Limits that bind",
        "shell_side.pressure_drop at most 35 kPa",
        "All 200 combinations",
    ):
        assert words in report


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"maximize": "cooler.duty"}, "either minimize or maximize"),
        ({"minimise": "cooler.area"}, 'design.minimise: unknown key. Did you mean "minimize"'),
        ({"minimize": "cooler.aera"}, 'design.minimize.*Did you mean "area"'),
        ({"minimize": "cooler.tubes"}, "not a number"),
        ({"vary": {"cooler.tubes.count": {"min": 50}}}, "needs both min and max"),
        ({"vary": {"cooler.tubes.count": {"min": 500, "max": 50}}}, "min is above max"),
        ({"vary": {"cooler.tubes.passes": [2, 3]}}, 'design.vary."cooler.tubes.passes" is 3'),
        ({"vary": {"cooler.tubes.length": []}}, "empty list"),
        ({"vary": {"cooler.lmtd": [20, 30]}}, "follows from other values"),
        ({"vary": {"cooler.shell.head": ["fxed"]}}, 'Did you mean "fixed"'),
        ({"vary": {"cooler.method": ["kern", "bell_delaware"]}}, "Run one design for each"),
        ({"limits": {"cooler.area": {"most": 3}}}, "most: unknown key"),
        ({"limits": {"cooler.area": {"max": "3 m"}}}, 'design.limits."cooler.area".max'),
        ({"limits": 3}, "design.limits must be a table"),
    ],
)
def test_wrong_briefs(changes, message):
    with pytest.raises(htm.InputError, match=message):
        htm.run(briefed(METHANOL, **changes))


def test_a_value_that_is_neither_given_nor_varied_is_named():
    vary = {path: entry for path, entry in METHANOL["design"]["vary"].items() if "spacing" not in path}
    with pytest.raises(htm.InputError, match="one more value is needed.*cooler.baffles.spacing"):
        htm.run(briefed(METHANOL, vary=vary))


@pytest.mark.parametrize(("hottest", "power"), [(317.0, 3), (315.2, 3), (315.2, 6)])
def test_a_limit_is_kept_however_steeply_the_objective_rises_towards_it(hottest, power):
    plant, fluid = htm.Flowsheet(), {"specific_heat": 4000}
    plant.cooler = cooler = htm.Exchanger(
        arrangement="counter",
        conductance=20_000,
        hot={"fluid": fluid, "inlet": {"flow": 4, "temperature": 350}},
        cold={"fluid": fluid, "inlet": {"temperature": 300}},
    )
    vary, limits = (
        {"cooler.cold.inlet.flow": {"min": 0.5, "max": 200}},
        {"cooler.hot.outlet.temperature": {"max": hottest}},
    )
    result = htm.design(plant, minimize=cooler.cold.inlet.flow**power, vary=vary, limits=limits)
    ratio = 4 / result["cooler.cold.inlet.flow"]
    decay = math.exp(-1.25 * (1 - ratio))
    assert 350 - 50 * (1 - decay) / (1 - ratio * decay) == pytest.approx(hottest, abs=1e-3)


BY_VOLUME = case("library-fluids", {"cold.inlet.flow": "18 m3/h", "hot.outlet": None, "cold.outlet": None, "area": 20})


@pytest.mark.parametrize(
    ("given", "path", "choices", "best"),
    [
        (BY_VOLUME, "cold.inlet.flow", {"min": 2, "max": 10}, ("cold.inlet.flow", 10)),
        (BY_VOLUME, "cold.inlet.flow", np.array([2.0, 6.0, 9.0]), ("cold.inlet.flow", 9)),
        (BY_VOLUME, "cold.inlet.flow", ["9 m3/h", "36 m3/h"], ("cold.inlet.volume_flow", 0.01)),
        (case("methanol-cooler-rating"), "baffles.spacing_ratio", {"min": 0.2, "max": 1}, ("baffles.spacing", 0.1788)),
    ],
)
def test_what_is_varied_displaces_the_same_given_in_another_way(given, path, choices, best):
    result = htm.design(htm.load(given), maximize="cooler.duty", vary={f"cooler.{path}": choices})
    assert result[f"cooler.{best[0]}"] == pytest.approx(best[1], rel=1e-4)


def test_what_the_given_values_settle_does_not_pass_for_a_decision():
    def design(choices):
        return htm.design(htm.load(case("methanol-cooler-rating")), maximize="cooler.duty", vary={inner: choices})

    inner = "cooler.tubes.inner_diameter"
    assert warned(design({"min": 0.01, "max": 0.018}), inner, "is not free to vary")
    with pytest.raises(htm.InputError, match="is not free to vary"):
        design([0.014, 0.017])
