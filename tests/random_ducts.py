"""Random double pipes, spirals, lamellas and graphite blocks, from creeping heavy oil to fast gas."""

import math
import random

import pytest
from random_units import FLUIDS, OWN_FLUIDS
from support import changed, warned

import htmodels as htm

SIDES = {
    "double_pipe": ("annulus_side", "tube_side"),
    "spiral": ("hot", "cold"),
    "lamella": ("shell_side", "lamella_side"),
    "graphite_block": ("process_side", "service_side"),
}


def _spread(chance, low, high):
    return math.exp(chance.uniform(math.log(low), math.log(high)))


def _double_pipe(chance):
    outer, count = chance.choice([0.019, 0.025, 0.048]), chance.choice([1, 1, 1, 2, 3, 4, 5, 6, 7])
    height = chance.choice([0, 0, outer / 4])
    bore = (outer + 2 * height) * (1 if count == 1 else 3) * chance.uniform(1.15, 1.8)
    tubes = {"count": count, "outer_diameter": outer, "inner_diameter": 0.8 * outer, "conductivity": 45}
    unit, size = {"tubes": tubes, "pipe": {"inner_diameter": bore}}, "hairpins.leg_length"
    if height:
        unit["fins"] = {"count": chance.choice([12, 24]), "height": height, "thickness": 0.0009}
    if chance.random() < 0.3:
        tubes["length"], size = _spread(chance, 1, 30), "tubes.length"
    else:
        unit["hairpins"] = {"count": chance.randint(1, 2), "leg_length": _spread(chance, 1, 6)}
    if "hairpins" in unit and chance.random() < 0.6:
        unit["hairpins"] |= {"banks": chance.randint(1, 3), "split": chance.choice(SIDES["double_pipe"])}
    else:
        unit["arrangement"] = chance.choice(["counter", "counter", "parallel"])
    sections = [math.pi / 4 * (bore**2 - count * outer**2) / 2, math.pi / 4 * count * (0.8 * outer) ** 2 / 2]
    return unit, [{}, {}], sections, size


def _spiral(chance):
    width, spacings = chance.uniform(0.2, 1.8), [chance.uniform(0.006, 0.025) for _ in range(2)]
    plates = {"length": _spread(chance, 3, 25), "width": width, "thickness": 0.003, "conductivity": 16}
    sections = [gap * width / 2 for gap in spacings]
    return {"plates": plates}, [{"spacing": gap} for gap in spacings], sections, "plates.length"


def _lamella(chance):
    count, width = chance.randint(5, 60), chance.uniform(0.1, 0.6)
    gaps = {name: chance.uniform(0.004, 0.01) for name in ("spacing", "gap")}
    lamellas = {"count": count, "width": width, "length": _spread(chance, 1, 6), "wall_thickness": 0.0015, **gaps}
    unit = {"lamellas": lamellas | {"conductivity": 16}, "arrangement": chance.choice(["counter", "parallel"])}
    return unit, [{}, {}], [count * width * gap for gap in gaps.values()], "lamellas.length"


def _graphite_block(chance):
    stack = {"count": chance.randint(1, 10), "rows": chance.randint(3, 20), "wall_thickness": 0.005}
    holes = [
        {"per_row": chance.randint(8, 30), "diameter": diameter, "pitch": diameter * chance.uniform(1.3, 2)}
        for diameter in chance.choices([0.008, 0.012, 0.02], k=2)
    ]
    sections = [stack["rows"] * each["per_row"] * math.pi * each["diameter"] ** 2 / 6 for each in holes]
    return {"stack": stack | {"conductivity": 100}}, [{"holes": each} for each in holes], sections, "stack.count"


def random_rating(kind, seed):
    """A case that gives the geometry and both inlets of a block named `unit`, and the key that sizes it."""
    chance = random.Random(f"{kind} {seed}")
    build = {"double_pipe": _double_pipe, "spiral": _spiral, "lamella": _lamella, "graphite_block": _graphite_block}
    unit, sides, sections, size = build[kind](chance)
    fluids = chance.choices(FLUIDS, k=2)
    cold = chance.uniform(295, 330)
    inlets = [chance.uniform(cold + 5, min(fluid[3] for fluid in fluids)), cold]
    if kind != "spiral":
        chance.shuffle(inlets)
    for key, side, fluid, section, temperature in zip(SIDES[kind], sides, fluids, sections, inlets, strict=True):
        name, pressure, density, _ = fluid
        pace = _spread(chance, 0.002, 0.1) if chance.random() < 0.4 else _spread(chance, 0.1, 1.3)
        inlet = {"flow": math.sqrt(1000 * density) * pace * section, "temperature": temperature}
        inlet |= {"pressure": pressure} if pressure else {}
        unit[key] = side | {"fluid": name, "inlet": inlet, "fouling": chance.choice([0, 1e-4, 5e-4])}
    return {"fluids": OWN_FLUIDS, "blocks": {"unit": {"type": kind, **unit}}}, size


def assert_rating_check_and_sizing_agree(kind, seed, cells):
    case, size = random_rating(kind, seed)
    case = changed(case, {"cells": cells})
    rating = htm.run(case)
    duty = rating["unit.duty"]
    for side in SIDES[kind]:
        change = rating[f"unit.{side}.inlet.enthalpy"] - rating[f"unit.{side}.outlet.enthalpy"]
        assert rating[f"unit.{side}.inlet.flow"] * abs(change) == pytest.approx(duty, rel=1e-7)
    # At a pinch the duty no longer tells the size, so a little less is asked for.
    pinched = warned(rating, "pinched")
    asked = {"duty": duty * (0.995 if pinched else 1)}
    check = htm.run(changed(case, asked | {"overdesign": "?"}))
    sizing = htm.run(changed(case, asked | {size: None}))
    if pinched:
        assert check["unit.overdesign"] > 0
        assert sizing[f"unit.{size}"] <= rating[f"unit.{size}"]
        return
    assert check["unit.overdesign"] == pytest.approx(0, abs=1e-3)
    tolerance = 2e-3 if sizing["unit.cells"] == rating["unit.cells"] else 5e-3
    for path in (size, "overall_coefficient", *(f"{side}.pressure_drop" for side in SIDES[kind])):
        assert sizing[f"unit.{path}"] == pytest.approx(rating[f"unit.{path}"], rel=tolerance)
