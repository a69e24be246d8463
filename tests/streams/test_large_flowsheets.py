"""The work of a solve grows in proportion to the flowsheet, and the short cuts for that change no starting value."""

import cProfile
import pstats
import random

import numpy as np
import pytest
from layouts import LAYOUTS, build, layout

import htmodels as htm
from htmodels.plant.assembly import assemble
from htmodels.solver.problem import Problem
from htmodels.solver.starting import starting_points
from htmodels.streams.circuit_guess import _ONE, _LinearBalances
from htmodels.streams.states import State


def shuffled(blocks, links, seed=0):
    return dict(random.Random(seed).sample(list(blocks.items()), len(blocks))), links


def calls(action):
    profile = cProfile.Profile()
    profile.runcall(action)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize(("name", "connect"), [*((name, False) for name in LAYOUTS), ("counterflow", True)])
def test_five_times_the_units_take_five_times_the_calls(name, connect):
    def solve(count):
        # With the same UA in all, both sizes reach the same temperatures and need the same fits of the fluid.
        blocks_and_links = layout(name, count, conductance=2e4 / count)
        return htm.solve(build(*(shuffled(*blocks_and_links) if connect else blocks_and_links), connect=connect))

    solve(25)
    assert calls(lambda: solve(125)) < 5.05 * calls(lambda: solve(25))


@pytest.mark.parametrize("name", ["counterflow", "recycle"])
@pytest.mark.parametrize("seed", range(4))
def test_remembered_searches_give_the_starting_values_of_plain_walks(name, seed, monkeypatch):
    def start():
        plant = build(*shuffled(*layout(name, 12), seed))
        assembly = assemble(plant)
        random.Random(seed).shuffle(assembly.units)
        return next(starting_points(Problem(plant, assembly))).tolist()

    remembered = start()
    monkeypatch.setattr(
        State, "nearest_upstream", lambda state, test: next(filter(test, state.upstream_states()), None)
    )
    assert remembered == start()


@pytest.mark.parametrize("seed", range(20))
def test_flow_balances_determine_what_least_squares_does(seed):
    generator = np.random.default_rng(seed)
    matrix = generator.choice([0, 0, 0, 0, 0, 0, 1, -1, -0.3], (9, 9))
    matrix[-1] = matrix[0] - 0.7 * matrix[1]
    flows, balances = generator.uniform(1, 5, 9), _LinearBalances()
    for row in matrix:
        balances.add([*enumerate(row), (_ONE, -row @ flows)])
    is_determined = np.isclose(np.diag(np.linalg.pinv(matrix, 1e-10) @ matrix), 1, rtol=1e-10)
    expected = [flow if is_known else None for flow, is_known in zip(flows, is_determined, strict=True)]
    assert list(map(balances.value, range(9))) == pytest.approx(expected)


def test_the_pinched_end_of_a_train_takes_no_segments():
    plant = build(*layout("counterflow", 60, conductance=5000))
    result = htm.solve(plant)
    assert result["e0.cold.outlet.temperature"] == pytest.approx(360, abs=1e-3)
    assert not any(plant.component(f"e{index}").zoning for index in range(60))
