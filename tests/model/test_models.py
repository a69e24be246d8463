"""The blocks as ordinary Pyomo: changed, connected, embedded and optimised."""

import gc
import math
import pickle
import weakref

import pyomo.environ as pyo
import pytest
from pyomo.network import Arc
from scipy.optimize import minimize_scalar
from support import case

import htmodels as htm
from htmodels.cases.types import TYPES
from htmodels.solver.translation import translate

WATER = {"specific_heat": 4180}


def stream(flow, temperature, fluid=WATER):
    return {"fluid": fluid, "inlet": {"flow": flow, "temperature": temperature, "pressure": "3 bar"}}


def exchanger(**changes):
    inputs = {"area": 20, "overall_coefficient": 2000, "hot": stream(20, 360), "cold": stream(25, 300)}
    return htm.Exchanger(arrangement="counter", **inputs | changes)


def area_for(cold_flow, duty=20 * 4180 * 25):
    """By the LMTD, for the hot stream cooled by 25 K."""
    ends = 60 - duty / (4180 * cold_flow), 35
    return duty / 2000 * math.log(ends[0] / ends[1]) / (ends[0] - ends[1])


def state_of(model):
    return {variable.name: (variable.value, variable.fixed) for variable in model.component_data_objects(pyo.Var)}


@pytest.fixture
def plant():
    plant = htm.Flowsheet()
    plant.cooler = exchanger()
    return plant


@pytest.fixture
def design(plant):
    """The cooling water's flow is free, and both it and the area cost money."""
    cooler = plant.cooler
    cooler.area.unfix()
    cooler.cold.inlet.flow.unfix()
    cooler.hot.outlet.temperature.fix(335)
    plant.cost = pyo.Objective(expr=1000 * cooler.area**0.7 + 300 * cooler.cold.inlet.flow)
    return plant


def test_the_public_surface():
    blocks = [name.title().replace("_", "") for name in TYPES]
    others = ["Error", "Flowsheet", "InputError", "NoSolution", "Node", "Result", "design", "load", "run", "solve"]
    others += ["check", "initialize", "monitor", "sweep", "transient", "using", "view_factors"]
    assert sorted(htm.__all__) == sorted([*blocks, *others])
    assert [getattr(htm, name) for name in blocks] == list(TYPES.values())


def test_every_result_path_is_a_component():
    model = htm.load(case("methanol-cooler-rating"))
    assert model.cooler.duty.value is None
    result = htm.solve(model)
    assert len(result.values) > 80
    for path, value in result.values.items():
        assert pyo.value(model.find_component(path)) == pytest.approx(value, rel=1e-12)


def test_changed_values_and_flags_need_no_new_translation():
    model = htm.load(case("methanol-cooler-rating", {"cells": 1}))
    htm.solve(model)
    translation = translate(model)
    model.cooler.tubes.passes.fix(1)
    model.cooler.tubes.layout.fix(90)
    model.cooler.tubes.length.unfix()
    model.cooler.shell_side.outlet.temperature.fix(320)
    again = htm.solve(model)
    assert translate(model) is translation
    changes = {"tubes.passes": 1, "tubes.layout": 90, "tubes.length": None, "shell_side.outlet.temperature": 320}
    assert again.values == pytest.approx(
        htm.run(case("methanol-cooler-rating", changes | {"cells": 1})).values, rel=1e-4
    )


def test_changed_equations_are_translated_again(plant):
    plant.cooler.area.unfix()
    plant.budget = pyo.Param(initialize=10, mutable=True)
    plant.size = pyo.Expression(expr=plant.budget)
    plant.rule = pyo.Constraint(expr=plant.cooler.area == plant.size)
    areas = [htm.solve(plant)["cooler.area"]]
    plant.budget = 11
    areas.append(htm.solve(plant)["cooler.area"])
    plant.size = 2 * plant.budget
    areas.append(htm.solve(plant)["cooler.area"])
    plant.rule.set_value(plant.cooler.area == 5)
    areas.append(htm.solve(plant)["cooler.area"])
    assert areas == pytest.approx([10, 11, 22, 5])


def test_a_fluid_follows_a_change_of_phase_between_solves():
    plant = htm.Flowsheet()
    plant.cooler = exchanger(hot=stream(20, 360, "water"), area=1)
    liquid = htm.solve(plant)["cooler.hot.mean_specific_heat"]
    plant.cooler.hot.inlet.temperature.fix(700)
    assert (liquid, htm.solve(plant)["cooler.hot.mean_specific_heat"]) == pytest.approx((4200, 2085), rel=0.01)


def test_an_own_objective(design):
    best = minimize_scalar(lambda flow: 1000 * area_for(flow) ** 0.7 + 300 * flow, bounds=(9, 19.9), method="bounded")
    result = htm.solve(design)
    assert (result["cooler.cold.inlet.flow"], result["cost"]) == pytest.approx((best.x, best.fun), rel=1e-5)


def test_an_own_objective_with_an_own_limit(design):
    design.limit = pyo.Constraint(expr=design.cooler.cold.outlet.temperature <= 316)
    assert htm.solve(design)["cooler.area"] == pytest.approx(area_for(20 * 25 / 16), rel=1e-6)


def test_an_optimum_with_a_count_is_buildable():
    changes = {"overdesign": 0, "tubes.count": None, "tubes.length": None, "baffles.spacing": None}
    model = htm.load(case("methanol-cooler-check", changes))
    model.drops = pyo.Constraint([0, 1], rule=lambda _, index: model.cooler.sides[index].pressure_drop <= 35e3)
    model.size = pyo.Objective(expr=model.cooler.area)
    result = htm.solve(model)
    geometry = {key: result[f"cooler.{key}"] for key in ("tubes.count", "tubes.length", "baffles.spacing")}
    checked = htm.run(case("methanol-cooler-check", geometry))
    assert checked["cooler.overdesign"] == pytest.approx(0, abs=1e-6)
    assert 34.8e3 < checked["cooler.tube_side.pressure_drop"] <= 35e3
    assert not model.cooler.tubes.count.fixed


def test_optima_that_do_not_exist(design):
    design.limit = pyo.Constraint(expr=design.cooler.area <= 10)
    with pytest.raises(htm.NoSolution, match="no point was found.*limit"):
        htm.solve(design)
    design.limit.deactivate()
    design.cost.expr = design.cooler.area
    with pytest.raises(htm.NoSolution, match="cooler.cold.inlet.flow grows without end"):
        htm.solve(design)


def test_a_limit_without_freedom_is_checked(plant):
    plant.limit = pyo.Constraint(expr=plant.cooler.duty >= 2e6)
    with pytest.raises(htm.NoSolution, match="limit does not hold"):
        htm.solve(plant)


def test_a_constraint_too_many_is_named(plant):
    plant.extra = pyo.Constraint(expr=plant.cooler.duty == 1e6)
    with pytest.raises(htm.InputError, match="too many.*constraints of yours take part: extra"):
        htm.solve(plant)


def test_a_repeated_equation_is_no_answer():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(), pyo.Var()
    model.first = pyo.Constraint(expr=model.x + model.y == 2)
    model.second = pyo.Constraint(expr=3 * model.x + 3 * model.y == 6)
    with pytest.raises(htm.NoSolution, match="do not settle x, y"):
        htm.solve(model)


@pytest.mark.parametrize("name", ["exp", "log", "log10", "sqrt", "sin", "cos", "tan", "tanh", "asin", "atan", "sinh"])
def test_functions_are_translated(name):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([1, 2])
    model.y = pyo.Var(initialize=0.3)
    model.y.fix()
    model.rule = pyo.Constraint(
        [1, 2], rule=lambda _, i: model.x[i] == abs(-getattr(pyo, name)(i * model.y)) + 2**model.y
    )
    expected = {f"x[{i}]": abs(getattr(math, name)(0.3 * i)) + 2**0.3 for i in (1, 2)}
    assert htm.solve(model).values == pytest.approx(expected | {"y": 0.3})


def test_an_answer_against_the_laws_is_not_given_quietly(plant):
    plant.cooler.heat_transfer.deactivate()
    plant.cooler.duty.fix(-1e5)
    with pytest.raises(htm.NoSolution, match="second law"):
        htm.solve(plant)
    plant.cooler.duty.fix(1e6)
    plant.cooler.cold.energy_balance.deactivate()
    plant.cooler.cold.outlet.temperature.fix(305)
    assert any("Energy is not conserved" in warning for warning in htm.solve(plant).warnings)


@pytest.mark.parametrize(("outlet", "error"), [(305, htm.NoSolution), (-5, htm.InputError)])
def test_a_failed_solve_changes_nothing(plant, outlet, error):
    htm.solve(plant)
    plant.cooler.area.unfix()
    plant.cooler.cold.inlet.flow.fix(5)
    plant.cooler.hot.outlet.temperature.fix(outlet, skip_validation=True)
    before = state_of(plant)
    with pytest.raises(error):
        htm.solve(plant)
    assert state_of(plant) == before


def test_blocks_in_a_plain_model_share_an_area_by_a_tie():
    model = pyo.ConcreteModel()
    model.area = pyo.Var()
    model.season = pyo.Block(["summer", "winter"])
    model.season["summer"].cooler = exchanger(area=model.area, duty=20 * 4180 * 25)
    model.season["winter"].cooler = exchanger(area="season[summer].cooler.area", cold=stream(25, 280))
    result = htm.solve(model)
    assert result["season[winter].cooler.area"] == pytest.approx(area_for(25))


@pytest.mark.parametrize("how", ["path", "object", "arc"])
def test_two_halves_in_counterflow_equal_the_whole(how):
    whole = htm.Flowsheet()
    whole.cooler = exchanger(hot=stream(20, 360, "water"))
    plant = htm.Flowsheet()
    plant.first = exchanger(area=10, hot=stream(20, 360, "water"), cold={"inlet": "second.cold.outlet"})
    inlet = {"path": "first.hot.outlet", "object": plant.first.hot.outlet, "arc": {}}[how]
    plant.second = exchanger(area=10, hot={"inlet": inlet})
    if how == "arc":
        plant.pipe = Arc(source=plant.first.hot.outlet.port, destination=plant.second.hot.inlet.port)
    result = htm.solve(plant)
    assert result["first.duty"] + result["second.duty"] == pytest.approx(htm.solve(whole)["cooler.duty"], rel=1e-4)
    assert result["second.hot.inlet.temperature"] == pytest.approx(result["first.hot.outlet.temperature"], abs=1e-9)


def test_counts_and_table_keys_can_be_tied():
    model = htm.Flowsheet(fluids=case("methanol-cooler-check")["fluids"])
    model.passes, model.tubes = pyo.Param(initialize=4, mutable=True), pyo.Param(initialize=918, mutable=True)
    inputs = case("methanol-cooler-check", {"type": None, "tubes.passes": model.passes, "tubes.count": model.tubes})
    model.cooler = htm.ShellAndTube(**inputs["blocks"]["cooler"])
    model.other = exchanger(shells="cooler.shells")
    htm.solve(model)
    model.passes = 2
    assert htm.solve(model)["cooler.overdesign"] == pytest.approx(0.183958, abs=1e-5)


def test_pyomo_units_are_converted():
    model = pyo.ConcreteModel()
    model.area = pyo.Param(initialize=100, mutable=True, units=pyo.units.ft**2)
    model.cooler = exchanger(area=model.area, overall_coefficient=2 * pyo.units.kW / pyo.units.m**2 / pyo.units.K)
    assert htm.solve(model)["cooler.conductance"] == pytest.approx(2000 * 9.290304)


def test_changed_constraints_outlast_a_new_fit():
    model = htm.load(case("methanol-cooler-rating"))
    side, held = model.cooler.tube_side, model.cooler.heat_transfer
    side.coefficient_equation.set_value(side.coefficient == 1000)
    side.del_component(side.pressure_drop_equation)
    side.pressure_drop.fix(123)
    htm.solve(model)
    for pressure in (20e5, 40e5):
        model.cooler.shell_side.inlet.pressure.fix(pressure)
        assert htm.solve(model)["cooler.tube_side.coefficient"] == pytest.approx(1000)
    assert held is model.cooler.heat_transfer


def test_a_tie_to_a_replaced_block_is_refused(plant):
    plant.other = exchanger(area="cooler.area")
    htm.solve(plant)
    plant.del_component(plant.cooler)
    plant.cooler = exchanger(area=5)
    with pytest.raises(htm.InputError, match="other.area_tie uses .* not in this model"):
        htm.solve(plant)


def test_fixing_what_a_default_already_settles_names_the_default():
    model = htm.load(case("oil-cooler-length", {"tubes.pitch_ratio": None}))
    model.cooler.tubes.pitch.fix(0.026)
    with pytest.raises(htm.InputError, match="default: cooler.tubes.pitch_ratio"):
        htm.solve(model)


def test_a_long_train():
    plant = htm.Flowsheet()
    for index in range(60):
        hot = {"inlet": f"unit{index - 1}.hot.outlet"} if index else stream(20, 360)
        plant.add_component(f"unit{index}", exchanger(area=1, hot=hot, cold=stream(20, 300)))
    ntu = 2000 / (20 * 4180)
    assert htm.solve(plant)["unit59.hot.outlet.temperature"] == pytest.approx(300 + 60 / (1 + ntu) ** 60)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"hot": {"inlet": "cooler.hot.inlet"}}, "cooler.hot.inlet is not an outlet"),
        ({"hot": {"inlet": "coler.hot.outlet"}}, 'Did you mean "cooler"'),
        ({"hot": {"inlet": "cooler.hot.outlet", "fluid": "air"}}, "next.hot.fluid is air, but its inlet brings"),
        ({"hot": {"inlet": "cooler.hot.outlet"}, "cold": {"inlet": "cooler.hot.outlet"}}, "feeds both"),
        ({"hot": {"inlet": "next.hot.outlet", "fluid": WATER}}, "No flow is given in the loop"),
    ],
)
def test_wrong_connections(plant, inputs, message):
    plant.next = exchanger(**inputs)
    with pytest.raises(htm.InputError, match=message):
        htm.solve(plant)


@pytest.mark.parametrize("copy", [lambda model: model.clone(), lambda model: pickle.loads(pickle.dumps(model))])
def test_a_copy_is_independent(copy):
    model = htm.load(case("methanol-cooler-rating"))
    duty = htm.solve(model)["cooler.duty"]
    other = copy(model)
    other.cooler.shell_side.inlet.temperature.fix(390)
    expected = htm.run(case("methanol-cooler-rating", {"shell_side.inlet.temperature": 390}))["cooler.duty"]
    assert htm.solve(other)["cooler.duty"] == pytest.approx(expected, rel=1e-4)
    assert htm.solve(model)["cooler.duty"] == pytest.approx(duty)


def test_a_solved_model_is_not_kept_alive():
    model = htm.load(case("methanol-cooler-check"))
    htm.solve(model)
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None


@pytest.mark.parametrize("name", ["name", "index", "load", "_title", "a.b", "a[1]", ""])
def test_names_that_cannot_be(name):
    with pytest.raises(htm.InputError, match="name"):
        setattr(htm.Flowsheet(), name, exchanger())


def test_tag_numbers_are_names():
    plant = htm.Flowsheet()
    plant.add_component("101-E", exchanger())
    plant.add_component("E 102", exchanger(area="101-E.area", hot={"inlet": "101-E.hot.outlet"}))
    assert htm.solve(plant)["E 102.area"] == pytest.approx(20)


def test_a_wrong_block_is_not_added_and_nothing_is_logged(caplog):
    plant = htm.Flowsheet()
    with pytest.raises(htm.InputError, match="cooler.area"):
        plant.cooler = exchanger(area="3 m")
    assert plant.component("cooler") is None
    assert not caplog.records


def test_what_cannot_be_changed_says_so(plant):
    with pytest.raises(htm.InputError, match="cooler.arrangement.*Build a new block"):
        plant.cooler.arrangement = "parallel"
    with pytest.raises(htm.InputError, match="cooler.lmtd.*Constraint"):
        plant.cooler.lmtd.fix(30)
    with pytest.raises(htm.InputError, match="cooler.lmtd.*Constraint"):
        plant.cooler.lmtd = 30
    plant.cooler.area.fix("30 m2", skip_validation=True)
    with pytest.raises(htm.InputError, match="cooler.area.*a number in SI"):
        htm.solve(plant)


def test_a_result_shows_as_a_table():
    model = htm.Flowsheet()
    model.add_component("<b>", exchanger(hot=stream(20, 290)))
    result = htm.solve(model)
    assert result.table is None
    assert list(result.to_frame().loc["<b>.area"]) == [20, "m2"]
    assert "<b>.area" in repr(result)
    assert "Warning: <b>: The hot stream" in repr(result)
    assert "<td>20</td>" in result._repr_html_()
    assert "&lt;b&gt;: The hot stream" in result._repr_html_()
    with pytest.raises(KeyError, match='Did you mean "<b>.area"'):
        result["<b>.aera"]


def test_a_result_that_was_pickled_without_the_newer_fields_opens():
    result = htm.run(case("counterflow-area"))
    older = {name: vars(result._outline)[name] for name in ("title", "design", "nodes", "units", "quantities")}
    result._outline = object.__new__(type(result._outline))
    result._outline.__setstate__(older)
    assert result.to_frame().loc["cooler.area", "unit"] == "m2"
    assert "cooler.temperatures" in result.plot()
