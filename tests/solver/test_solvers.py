"""Other solvers: chosen with `solver=`, or run by the user between `initialize` and `check`."""

import json
import os
import shutil
import sys

import pyomo.environ as pyo
import pytest
from click.testing import CliRunner
from extras import optional
from pyomo.contrib.incidence_analysis import IncidenceGraphInterface
from pyomo.opt import SolverResults, TerminationCondition
from support import CASE_FILES, case, refusal, warned

import htmodels as htm
from htmodels.cli import main

PACKAGES = {"cyipopt": "cyipopt", "pounce": "pyomo_pounce"}
# One of each family of blocks and studies, and two that have no solution.
CASES = """
    heating-coil air-over-plate batch-hot-oil billet-heating butane-kettle composite-wall cooling-coil counterflow-area
    critical-radius-wire double-glazing double-pipe furnace-with-opening graphite-block grey-gas-box hidden-cross
    horizontal-tube-film insulated-line kettle-pan lamella laminar-tube-profile lamp-spectrum lpg-condenser
    methanol-cooler-bell methanol-cooler-design methanol-cooler-rating pasteuriser plate-pack spiral steam-heater
    stream-shut-off temperature-cross-one-shell water-tube-boiler
""".split()  # noqa: SIM905
WATER = {"specific_heat": 4180}


def outcome(name, solver):
    try:
        values = htm.run(CASE_FILES[name], solver=solver).values
    except htm.NoSolution as error:
        return {str(error): 0}
    return {path: value for path, value in values.items() if path != "design.programs"}


def plant(**changes):
    """Balanced, with an NTU of 1, so each stream changes by half of the 60 K between them."""
    model = pyo.ConcreteModel()
    inputs = {
        "arrangement": "counter",
        "conductance": 41800,
        "hot": {"fluid": WATER, "inlet": {"flow": 10, "temperature": 360}},
        "cold": {"fluid": WATER, "inlet": {"flow": 10, "temperature": 300}},
    }
    model.cooler = htm.Exchanger(**inputs | changes)
    return model


def pounce(model):
    optional("pyomo_pounce")
    pyo.assert_optimal_termination(pyo.SolverFactory("pounce").solve(model))


class Pretender:
    """A solver that multiplies every start by a factor, and says what it is told to."""

    def __init__(self, condition, factor=1.0):
        self.condition, self.factor = condition, factor

    def solve(self, model):
        for variable in model.component_data_objects(pyo.Var):
            variable.set_value(variable.value * self.factor, skip_validation=True)
        results = SolverResults()
        results.solver.termination_condition = self.condition
        return results


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("solver", PACKAGES)
def test_the_same_answer_as_the_embedded_solver(solver, name):
    optional(PACKAGES[solver])
    assert outcome(name, solver) == pytest.approx(outcome(name, "embedded"), rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("solver", PACKAGES)
def test_an_optimum_without_the_embedded_ipopt(solver, monkeypatch):
    optional(PACKAGES[solver])
    monkeypatch.delattr("casadi.nlpsol")
    model = plant()
    assert htm.solve(model, solver=solver)["cooler.hot.outlet.temperature"] == pytest.approx(330)
    model.cooler.conductance.unfix()
    model.limit = pyo.Constraint(expr=pyo.inequality(310, model.cooler.cold.outlet.temperature, 340))
    model.most = pyo.Objective(expr=model.cooler.duty, sense=pyo.maximize)
    # Two thirds of the 60 K take an NTU of 2.
    assert htm.solve(model, solver=solver)["cooler.conductance"] == pytest.approx(2 * 41800, rel=1e-5)


def test_cyipopt_makes_a_design_search(monkeypatch):
    optional("cyipopt")
    monkeypatch.delattr("casadi.nlpsol")
    assert htm.run(CASE_FILES["critical-radius-wire"], solver="cyipopt")["design.complete"] == 1


def test_a_sweep_with_another_solver():
    optional("pyomo_pounce")
    ours, theirs = (htm.run(CASE_FILES["flow-sweep"], solver=solver) for solver in ("embedded", "pounce"))
    assert theirs.table.select_dtypes("number").to_numpy() == pytest.approx(
        ours.table.select_dtypes("number").to_numpy()
    )
    assert warned(theirs, "pounce solved single points")
    assert "workers" in refusal(htm.InputError, htm.run, CASE_FILES["flow-sweep"], solver="pounce", workers=2)


def test_a_design_says_what_an_nl_solver_did():
    optional("pyomo_pounce")
    assert warned(htm.run(CASE_FILES["critical-radius-wire"], solver="pounce"), "embedded", "pounce rated")


@pytest.mark.parametrize(
    ("solver", "words"),
    [
        (Pretender(TerminationCondition.maxIterations), "maxIterations"),
        (Pretender(TerminationCondition.optimal, 1.01), "does not meet the equations"),
    ],
)
def test_a_solver_that_fails_is_not_covered_for(solver, words):
    model = plant()
    message = refusal(htm.NoSolution, htm.solve, model, solver=solver)
    assert "Pretender" in message
    assert words in message
    assert model.cooler.duty.value is None
    with htm.using(solver):
        assert "Pretender" in refusal(htm.NoSolution, htm.run, CASE_FILES["billet-heating"])
    assert htm.solve(model)["cooler.duty"] == pytest.approx(41800 * 30)


def test_the_answer_of_the_chosen_solver_counts():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=2)
    model.root = pyo.Constraint(expr=model.x**2 == 4)
    assert htm.solve(model, solver=Pretender(TerminationCondition.optimal, -1))["x"] == -2


def test_a_solver_object_keeps_its_options():
    package = optional("pyomo_pounce")
    solver = pyo.SolverFactory("pounce")
    assert htm.solve(plant(), solver=solver)["cooler.duty"] == pytest.approx(41800 * 30)
    assert htm.solve(plant(), solver=package.Pounce())["cooler.duty"] == pytest.approx(41800 * 30)
    solver.options["linear_solver"] = "none_such"
    assert "pounce" in refusal(htm.NoSolution, htm.solve, plant(), solver=solver)


@pytest.mark.skipif(os.name == "nt", reason="the stand-in for ipopt is a shell script")
def test_ipopt_is_found_where_idaes_keeps_it_and_by_its_path(tmp_path, monkeypatch):
    optional("pyomo_pounce")
    real, calls, ipopt = pyo.SolverFactory("pounce").executable(), tmp_path / "calls", tmp_path / ".idaes/bin/ipopt"
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.delenv("IDAES_DATA", raising=False)
    monkeypatch.setattr("pyomo.solvers.plugins.solvers.IPOPT.Executable", lambda name: shutil.which(name))
    assert "idaes get-extensions" in refusal(htm.InputError, htm.solve, plant(), solver="ipopt")
    ipopt.parent.mkdir(parents=True)
    ipopt.write_text(f'#!/bin/sh\necho "$@" >> "{calls}"\nexec "{real}" "$@"\n')
    ipopt.chmod(0o755)
    for solver in ("ipopt", ipopt):
        calls.write_text("")
        line = ["run", str(CASE_FILES["counterflow-area"]), "--json", "--solver", str(solver)]
        assert json.loads(CliRunner().invoke(main, line).stdout)["status"] == "solved"
        assert ".nl -AMPL" in calls.read_text()


def test_missing_solvers(tmp_path, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "cyipopt", None)
    (tmp_path / "text").write_text("not a program")
    for solver, words in [
        ("cyipopt", "coinor-libipopt-dev"),
        ("embeded", 'Did you mean "embedded"'),
        ("", "was not found"),
        (tmp_path / "absent", "was not found"),
        (tmp_path / "text", "does not run"),
        (3, "Give a name"),
    ]:
        assert words in refusal(htm.InputError, htm.solve, plant(), solver=solver)
    assert caplog.text == ""


@pytest.mark.parametrize("table", [{}, {"design": {}}, {"sweep": {}}, {"transient": {}}])
def test_a_case_cannot_name_a_solver(table):
    named = {name: {"solver": "ipopt"} for name in table} or {"solver": "ipopt"}
    assert "solver: unknown key" in refusal(htm.InputError, htm.run, case("counterflow-area") | named)


@pytest.mark.parametrize(
    "name",
    ["double-glazing", "grey-gas-box", "lamella", "lpg-condenser", "methanol-cooler-rating", "pasteuriser", "spiral"],
)
def test_a_plain_solver_follows_a_change_after_initialize(name):
    model = htm.load(CASE_FILES[name])
    htm.initialize(model)
    temperature = next(
        each
        for each in model.component_data_objects(pyo.Var)
        if each.fixed and 250 < each.value < 2000
        if "temperature" in each.local_name or "between" in each.local_name
    )
    temperature.fix(temperature.value + 0.5)
    assert "does not hold" in refusal(htm.NoSolution, htm.check, model)
    pounce(model)
    assert htm.check(model).values == pytest.approx(htm.solve(model).values, rel=1e-5, abs=1e-6)


def test_initialize_leaves_a_square_model_and_solve_takes_it_back():
    model = plant()
    htm.initialize(model)
    graph = IncidenceGraphInterface(model, include_inequality=False)
    assert len(graph.variables) == len(graph.constraints) == len(graph.maximum_matching())
    assert "cooler.area" not in htm.check(model)
    model.cooler.area.fix(20)
    assert htm.solve(model)["cooler.overall_coefficient"] == pytest.approx(41800 / 20)


def test_bounds_come_back():
    model = htm.load(CASE_FILES["spiral"])
    variables = list(model.component_data_objects(pyo.Var))
    bounds = [each.bounds for each in variables]
    htm.initialize(model)
    assert bounds != [each.bounds for each in variables]
    htm.solve(model)
    assert bounds == [each.bounds for each in variables]


@pytest.mark.parametrize("objective_first", [True, False])
def test_freedom_is_left_to_the_users_solver(objective_first):
    model = plant(conductance=None)
    model.limit = pyo.Constraint(expr=model.cooler.duty >= 41800 * 40)
    model.least = pyo.Objective(expr=model.cooler.conductance)
    model.least.activate() if objective_first else model.least.deactivate()
    htm.initialize(model)
    assert not model.cooler.conductance.fixed
    model.least.activate()
    pounce(model)
    assert htm.check(model)["cooler.conductance"] == pytest.approx(2 * 41800, rel=1e-5)


def test_check_refuses_an_answer_beyond_the_phases():
    model = pyo.ConcreteModel()
    model.heater = htm.Heater(fluid="water", inlet={"flow": 1, "temperature": 350, "pressure": 1e5}, duty=1e4)
    htm.initialize(model)
    model.heater.duty.fix(2e5)
    pounce(model)
    assert "outside the range" in refusal(htm.NoSolution, htm.check, model)
    htm.initialize(model)
    pounce(model)
    # Water boils at 372.76 K at 1 bar.
    assert htm.check(model)["heater.outlet.temperature"] == pytest.approx(372.76, abs=0.05)


def test_check_warns_of_a_count_that_is_not_whole():
    model = htm.load(CASE_FILES["hairpins"])
    htm.initialize(model)
    assert warned(htm.check(model), "cannot be built")


def test_integers_and_external_functions_are_left_to_the_users_solver():
    model = plant(conductance=None)
    model.modules, model.price = pyo.Var(within=pyo.PositiveIntegers, initialize=2), pyo.Var(initialize=1)
    model.size = pyo.Constraint(expr=model.cooler.conductance == 20900 * model.modules)
    model.quote = pyo.ExternalFunction(lambda size: size**0.6)
    model.priced = pyo.Constraint(expr=model.price == model.quote(model.modules))
    htm.initialize(model)
    assert model.modules.is_integer()
    assert model.priced.active
    assert htm.check(model)["cooler.hot.outlet.temperature"] == pytest.approx(330)
    model.modules.set_value(2.5, skip_validation=True)
    assert "not whole" in refusal(htm.NoSolution, htm.check, model)


def test_initialize_refuses_the_impossible_and_changes_nothing():
    model = plant(conductance=None)
    model.limit = pyo.Constraint(expr=model.cooler.duty >= 41800 * 70)
    assert "limit" in refusal(htm.NoSolution, htm.initialize, model)
    assert model.cooler.duty.value is None
    assert "has no value" in refusal(htm.NoSolution, htm.check, model)
