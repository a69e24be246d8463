"""The short cuts that make large models fast give what Pyomo's own ways give."""

import pyomo.environ as pyo
import pytest
from pyomo.core.expr import identify_variables, replace_expressions
from pyomo.core.expr.calculus.derivatives import differentiate
from pyomo.network import Arc, Port
from support import case

import htmodels as htm
from htmodels.algebra import exp
from htmodels.formulas import formula
from htmodels.model.paths import every
from htmodels.model.values import evaluate
from htmodels.pyomo_internals import attach, blocks_under, local_name, new_arc, new_block, new_port, real_bounds


@formula
def growth(rate, name, time):
    return len(name) * exp(rate * time)


@pytest.fixture
def model():
    made = pyo.ConcreteModel()
    made.rate, made.other = pyo.Var(initialize=0.5), pyo.Var(initialize=0.25)
    made.law = pyo.Constraint(expr=growth(made.rate, "abc", 2) == 3 * pyo.exp(3))
    return made


def test_a_formula_is_plain_algebra_to_pyomo(model, tmp_path):
    body, expected = model.law.body, 3 * pyo.exp(1)
    assert [evaluate(body), pyo.value(body), growth(0.5, "abc", 2)] == pytest.approx([expected] * 3)
    assert [variable.name for variable in identify_variables(body)] == ["rate"]
    assert differentiate(body, wrt=model.rate) == pytest.approx(2 * expected)
    assert "exp(2*rate)" in str(body)
    model.write(str(tmp_path / "model.nl"), io_options={"symbolic_solver_labels": True})
    assert "o44\t#exp" in (tmp_path / "model.nl").read_text()
    assert htm.solve(model.clone())["rate"] == pytest.approx(1.5)
    assert model.rate.value == 0.5


@pytest.mark.parametrize("remove", [True, False])
def test_a_variable_can_be_replaced_inside_a_formula(model, remove):
    changed = replace_expressions(model.law.expr, {id(model.rate): 3 * model.other}, remove_named_expressions=remove)
    model.law.set_value(changed)
    assert htm.solve(model)["other"] == pytest.approx(0.5)


@pytest.mark.parametrize("active", [True, False])
def test_contents_are_those_that_pyomo_lists(active):
    plant = htm.load(case("pasteuriser"))
    plant.extra = pyo.Block([1, 2], rule=lambda block, _: block.add_component("x", pyo.Var([1, 2])))
    plant.extra[1].limit = pyo.Constraint([1, 2], rule=lambda block, index: block.x[index] <= 1)
    plant.skipped = pyo.Constraint(rule=lambda _: pyo.Constraint.Skip)
    plant.same, plant.slice = pyo.Reference(plant.heater.duty), pyo.Reference(plant.extra[:].x[1])
    plant.emptied = pyo.Constraint(expr=plant.heater.duty >= 0)
    plant.emptied.set_value(pyo.Constraint.Skip)
    for member in (plant.extra[2], plant.extra[1].limit[1], plant.chiller, plant.heater.heat_transfer):
        member.deactivate()
    for kind in (pyo.Var, pyo.Constraint, pyo.Expression, Arc):
        listed = plant.component_data_objects(kind, active=active or None)
        assert sorted(map(id, every(plant, kind, active))) == sorted(set(map(id, listed)))
    blocks = list(plant.block_data_objects(active=active or None))
    assert list(map(id, blocks_under(plant, active))) == list(map(id, blocks))
    assert list(map(local_name, blocks[1:])) == [block.local_name for block in blocks[1:]]


def test_copied_ports_arcs_and_blocks_are_like_those_that_pyomo_builds(capsys):
    def printed(port, arc, block):
        made = pyo.ConcreteModel()
        made.x, made.y = pyo.Var(), pyo.Var()
        for name, variable in (("source", made.x), ("destination", made.y)):
            attach(made, name, port({"flow": variable}))
        attach(made, "pipe", arc(made.source, made.destination))
        attach(made, "inner", block())
        made.inner.z = pyo.Var()
        copy = made.clone()
        assert copy.source.dests() == copy.destination.sources() == copy.source.arcs() == [copy.pipe]
        assert not copy.source.sources()
        pyo.TransformationFactory("network.expand_arcs").apply_to(copy)
        copy.pprint()
        return capsys.readouterr().out

    usual = printed(lambda members: Port(initialize=members), lambda a, b: Arc(source=a, destination=b), pyo.Block)
    assert printed(new_port, new_arc, new_block) == usual
    assert not list(new_block().component_objects())


def test_bounds_are_those_that_pyomo_gives(model):
    model.top = pyo.Param(initialize=3, mutable=True)
    model.x = pyo.Var(range(3), bounds=lambda _, at: [(None, 2), (-1, model.top), (-1.0, None)][at])
    model.x[2].domain = pyo.NonNegativeReals
    assert list(map(real_bounds, model.x.values())) == [(None, 2), (-1, 3), (0, None)]
    model.x[0].domain = pyo.Integers
    assert real_bounds(model.x[0]) is None


def test_a_copied_variable_is_like_one_that_pyomo_builds():
    plant = htm.load(case("pasteuriser"))

    def is_variable(name):
        return isinstance(getattr(plant.heater, name), pyo.Var)

    own, other = plant.heater.conductance, plant.chiller.conductance
    plant.usual = pyo.Var(bounds=(0, None), doc=own.doc)
    alike = [name for name in vars(plant.usual) if name not in ("_name", "_parent", "_data") and "rule" not in name]
    assert vars(own).keys() == vars(plant.usual).keys()
    assert [vars(own)[name] for name in alike] == [vars(plant.usual)[name] for name in alike]
    assert list(plant.heater.component_map(pyo.Var)) == [name for name in vars(plant.heater) if is_variable(name)]
    assert len(plant.heater.component_map(pyo.Var)) == sum(map(is_variable, vars(plant.heater)))
    own.fix(5)
    own.setub(7)
    assert (own.parent_component() is own, own.name, own.bounds) == (True, "heater.conductance", (0, 7))
    assert (other.value, other.fixed, other.bounds) == (None, False, (0, None))


def test_a_part_is_like_a_block_that_pyomo_builds():
    plant = htm.load(case("pasteuriser"))
    plant.usual = pyo.Block()
    own, other = plant.heater.hot.outlet, plant.heater.cold.outlet
    apart = {"_name", "_parent", "_data", "_ctypes", "_decl", "_decl_order"}
    assert {name: vars(own)[name] for name in vars(plant.usual).keys() - apart} == {
        name: content for name, content in vars(plant.usual).items() if name not in apart
    }
    assert all(vars(own)[name] is not vars(other)[name] for name in apart - {"_name"})
    assert not any(isinstance(vars(own)[name], dict | list | set) for name in vars(plant.usual).keys() - apart)
    own.deactivate()
    assert (own.name, own[None] is own, own.active, other.active) == ("heater.hot.outlet", True, False, True)
