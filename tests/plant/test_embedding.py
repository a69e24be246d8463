"""Blocks inside larger Pyomo models: two seasons, clones and pickles."""

import pickle
import re

import pyomo.environ as pyo
import pytest
from support import CASE_FILES, ROOT

import htmodels as htm

COPIES = {"clone": lambda model: model.clone(), "pickle": lambda model: pickle.loads(pickle.dumps(model))}
COOLER = "season[summer].cooler"


@pytest.fixture(scope="module")
def example():
    """The names of the summer and winter example in the manual, up to where it solves."""
    code = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "embedding.md").read_text(encoding="utf-8"), re.DOTALL)
    exec(code[0].split("# Any length")[0], names := {})
    return names


def cost_of(example, count, length, spacing):
    """Each season rated in a model of its own, with nothing shared. Infinite if a pressure drop is too high."""
    cost = 300 * 3.141592653589793 * 0.02 * length * count
    for name in example["seasons"]:
        model = pyo.ConcreteModel()
        example["season"](model, "summer")
        cooler, (flow, cooling) = model.cooler, example["seasons"][name]
        cooler.shell_side.inlet.flow.fix(float(flow.split()[0]) / 3.6)
        cooler.tube_side.inlet.temperature.fix(float(cooling.split()[0]) + 273.15)
        cooler.tubes.count.fix(count)
        cooler.tubes.length.fix(length)
        cooler.baffles.spacing.fix(spacing)
        try:
            cost += 400 * htm.solve(model)["cooler.tube_side.inlet.flow"]
        except htm.NoSolution:
            return float("inf")
    return cost


@pytest.mark.parametrize("how", ["solve", "design"])
def test_one_geometry_for_summer_and_winter(example, how):
    model = example["plant"]()[0].clone()
    if how == "solve":
        model.season["summer"].cooler.tubes.length.setub(6)
        model.goal = pyo.Objective(expr=model.cost)
        result = htm.solve(model)
    else:
        vary = {
            "tubes.count": {"min": 100, "max": 2000},
            "tubes.length": [3, 6],
            "baffles.spacing": {"min": 0.2, "max": 1},
        }
        result = htm.design(model, minimize=model.cost, vary={f"{COOLER}.{key}": each for key, each in vary.items()})
    keys = ("tubes.count", "tubes.length", "baffles.spacing")
    count, length, spacing = geometry = [result[f"{COOLER}.{key}"] for key in keys]
    assert geometry == pytest.approx([result[f"season[winter].cooler.{key}"] for key in keys])
    assert count == round(count)
    assert cost_of(example, count, length, spacing * 1.00001) == pytest.approx(result["cost"], rel=1e-4)
    for other in [(count + 20, length, spacing), (count - 20, length, spacing * 1.05), (count, length - 0.2, spacing)]:
        assert cost_of(example, *other) > result["cost"]


@pytest.mark.parametrize("name", ["fired-box", "laminar-tube-profile", "pasteuriser", "steam-heater", "window"])
@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_copies_before_and_after_a_solve(name, copy):
    model = htm.load(CASE_FILES[name])
    before = copy(model)
    expected = htm.solve(model).values
    after = copy(model)
    for variable in model.component_data_objects(pyo.Var):
        variable.set_value(None)
    for each in (before, after):
        assert htm.solve(each).values == pytest.approx(expected, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("copy", COPIES.values(), ids=COPIES)
def test_a_long_train_in_an_indexed_block_is_copied(copy):
    def stage(block, index):
        first = {"fluid": {"specific_heat": 1000}, "inlet": {"flow": 1, "temperature": 300}}
        block.heater = htm.Heater(duty=1000, **({"inlet": f"stage[{index - 1}].heater.outlet"} if index else first))

    model = pyo.ConcreteModel()
    model.stage = pyo.Block(range(100))
    for index, block in model.stage.items():
        stage(block, index)
    unsolved = copy(model)
    htm.initialize(model)
    for each in (unsolved, copy(model)):
        each.stage[0].heater.inlet.flow.fix(2)
        assert htm.solve(each)["stage[99].heater.outlet.temperature"] == pytest.approx(350)
    assert htm.solve(model)["stage[99].heater.outlet.temperature"] == pytest.approx(400)
