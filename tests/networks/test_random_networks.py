"""Seeded random networks and enclosures from 4 K to 3000 K, each built from the temperatures that it must find."""

import math

import numpy as np
import pytest
from scipy.constants import sigma
from support import solved


def spread(random, low, high):
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def temperatures(random, count):
    """Anywhere in the range, or all near one level in it."""
    low = spread(random, 4, 2000)
    low, high = (4, 3000) if random.random() < 0.4 else (low, min(3000, low * spread(random, 1.01, 5)))
    return [spread(random, low, high) for _ in range(count)]


def link(random, first, second):
    """A block, and its heat flow between two temperatures."""
    area, emissivity, other = spread(random, 0.01, 100), spread(random, 0.01, 1), spread(random, 0.01, 1)
    layer = {"thickness": spread(random, 1e-3, 0.3), "conductivity": spread(random, 0.02, 400)}
    coefficient, black = spread(random, 1, 1e4), sigma * area * (first**4 - second**4)
    tube = 2 * math.pi * layer["conductivity"] / math.log(1 + layer["thickness"] / 0.05)
    choices = [
        ({"type": "convection", "coefficient": coefficient, "area": area}, coefficient * area * (first - second)),
        (
            {"type": "wall", "shape": "cylinder", "inner_diameter": 0.1, "length": 1, "layers": [layer]},
            tube * (first - second),
        ),
        ({"type": "radiation_to_surroundings", "area": area, "emissivity": emissivity}, emissivity * black),
        (
            {
                "type": "radiation_gap",
                "shape": "plane",
                "area": area,
                "emissivities": [emissivity, 1],
                "shields": [{"emissivity": other}],
            },
            black / (1 / emissivity + 2 / other - 1),
        ),
    ]
    return choices[random.integers(4)]


def network(random):
    count = int(random.integers(3, 10))
    levels, supplied, blocks = temperatures(random, count), np.zeros(count), {}
    pairs = [(at, int(random.integers(at))) for at in range(1, count)]
    pairs += [random.choice(count, 2, replace=False).tolist() for _ in range(random.integers(count))]
    for number, (first, second) in enumerate(pairs):
        block, heat = link(random, levels[first], levels[second])
        blocks[f"link{number}"] = {**block, "between": [f"node{first}", f"node{second}"]}
        supplied[[first, second]] += heat, -heat
    return levels, supplied.tolist(), blocks


def imbalance(result, blocks, count):
    """The largest error in any node's balance, over the largest heat flow."""
    left = {f"node{at}": result[f"node{at}.heat_input"] for at in range(count)}
    for name, block in blocks.items():
        for node, sign in zip(block["between"], (1, -1), strict=True):
            left[node] -= sign * result[f"{name}.heat_flow"]
    return max(map(abs, left.values())) / max(abs(result[f"{name}.heat_flow"]) for name in blocks)


@pytest.mark.parametrize("seed", range(60))
def test_networks(seed):
    random = np.random.default_rng(seed)
    levels, supplied, blocks = network(random)
    # A node below its neighbours is held, since the heat that it can take hardly depends on its own temperature.
    held = [heat < 0 or random.random() < 0.2 for heat in supplied]
    nodes = {
        f"node{at}": {"temperature": levels[at]} if held[at] else {"heat_input": supplied[at]}
        for at in range(len(levels))
    }
    result = solved(nodes, **blocks)
    assert [result[f"{node}.temperature"] for node in nodes] == pytest.approx(levels, rel=1e-5)
    assert imbalance(result, blocks, len(levels)) < 1e-8

    ends = {"node0": {"temperature": max(levels)}, "node1": {"temperature": min(levels)}}
    result = solved({node: {} for node in nodes} | ends, **blocks)
    assert all(min(levels) * (1 - 1e-9) <= result[f"{node}.temperature"] <= max(levels) * (1 + 1e-9) for node in nodes)
    assert imbalance(result, blocks, len(levels)) < 1e-8


@pytest.mark.parametrize("seed", range(60))
def test_enclosures(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 9))
    exchange = np.exp(random.uniform(-5, 2, (count, count)))
    exchange += exchange.T
    areas = exchange.sum(axis=1)
    factors, levels = exchange / areas[:, None], np.array(temperatures(random, count))
    emissivities = np.array([1 if random.random() < 0.2 else spread(random, 0.01, 1) for _ in range(count)])
    radiosities = np.linalg.solve(
        np.eye(count) - (1 - emissivities)[:, None] * factors, emissivities * sigma * levels**4
    )
    flows = areas * (radiosities - factors @ radiosities)
    surfaces = {
        f"s{at}": {"area": areas[at], "emissivity": emissivities[at]}
        | ({"temperature": levels[at]} if flows[at] < 0 or random.random() < 0.3 else {"heat_flow": flows[at]})
        for at in range(count)
    }
    given = {f"s{row}": {f"s{column}": factors[row, column] for column in range(row)} for row in range(1, count)}
    result = solved(box={"type": "enclosure", "surfaces": surfaces, "view_factors": given})
    found = np.array([result[f"box.surfaces.{name}.heat_flow"] for name in surfaces])
    assert [result[f"box.surfaces.{name}.temperature"] for name in surfaces] == pytest.approx(levels, rel=1e-6)
    assert found == pytest.approx(flows, abs=1e-8 * abs(flows).max())
    assert abs(found.sum()) < 1e-8 * abs(found).max()
