"""Units to cut into cells, and ways to judge their results."""

import math

import pytest
from support import run

DOUBLE_PIPE = {
    "type": "double_pipe",
    "tubes": {"outer_diameter": 0.025, "inner_diameter": 0.021, "length": 30.0, "conductivity": 45.0},
    "pipe": {"inner_diameter": 0.04},
}
BUNDLE = {"count": 120, "passes": 2, "outer_diameter": 0.02, "inner_diameter": 0.016, "length": 4.0}
BUNDLE |= {"pitch": 0.025, "layout": 90, "conductivity": 50.0}
SHELL_AND_TUBE = {
    "type": "shell_and_tube",
    "method": "kern",
    "tubes": BUNDLE,
    "shell": {"inner_diameter": 0.39},
    "baffles": {"spacing": 0.16},
}
PLATES = {
    "type": "plate_exchanger",
    "plates": {"count": 49, "length": 0.8, "width": 0.2, "gap": 0.002, "thickness": 0.0008, "conductivity": 16.0}
    | {"chevron_angle": 60, "enlargement": 1.2, "port_diameter": 0.06},
}
FINNED = {
    "type": "finned_tube",
    "tubes": {"rows": 4, "passes": 2, "per_row": 10, "length": 6.0, "outer_diameter": 0.025, "inner_diameter": 0.021}
    | {"pitch": 0.0625, "conductivity": 50.0},
    "fins": {"shape": "circular", "height": 0.015, "pitch": 0.0025, "thickness": 0.0004, "conductivity": 205.0},
}
GRAPHITE = {
    "type": "graphite_block",
    "stack": {"count": 2, "rows": 10, "wall_thickness": 0.005, "conductivity": 100.0},
    "process_side": {"holes": {"per_row": 20, "diameter": 0.01, "pitch": 0.016}},
    "service_side": {"holes": {"per_row": 30, "diameter": 0.01, "pitch": 0.016}},
}
LAMELLA = {
    "type": "lamella",
    "lamellas": {"count": 8, "length": 6.0, "width": 0.2, "gap": 0.005, "spacing": 0.006}
    | {"wall_thickness": 0.0015, "conductivity": 16.0},
}
SPIRAL = {
    "type": "spiral",
    "plates": {"length": 15.0, "width": 0.5, "thickness": 0.003, "conductivity": 16.0},
    "hot": {"spacing": 0.012},
    "cold": {"spacing": 0.012},
}
COIL = {
    "type": "agitated_vessel",
    "vessel": {"diameter": 2.0},
    "impeller": {"kind": "paddle", "diameter": 0.7, "speed": 1.0},
    "coil": {"helix_diameter": 1.0, "inner_diameter": 0.03, "outer_diameter": 0.034, "length": 50.0}
    | {"conductivity": 16.0},
}


def solve(block, changes=None, cells=24, **sides):
    """The result of one block, with these keys changed and these added to its sides."""
    added = {f"{side}.{key}": value for side, keys in sides.items() for key, value in keys.items()}
    result = run({"blocks": {"unit": block}}, {"cells": cells} | added, changes or {}, block="unit")
    assert result["cells"] == cells
    return result


def profile(result, key, **where):
    """One quantity at the points of the profile that have these values, in order of position."""
    points = [path.removesuffix("position") for path in result.values if path.endswith("].position")]
    chosen = [point for point in points if all(result[point + name] == value for name, value in where.items())]
    return [result[point + key] for point in sorted(chosen, key=lambda point: result[point + "position"])]


def agree(result, expected, *, rel=None, kelvin=None):
    """Results are within a share of those expected, or within so many kelvin."""
    for path, value in expected.items():
        assert result[path] == pytest.approx(value, rel=rel, abs=kelvin), f"{path} is {result[path]:g}, not {value:g}"


def closes(result, hot, cold):
    """The summary of a unit between these two sides can be checked by hand."""
    ends = [
        result[f"{hot}.{a}.temperature"] - result[f"{cold}.{b}.temperature"]
        for a, b in (("inlet", "outlet"), ("outlet", "inlet"))
    ]
    # In zones and in pure counterflow, `lmtd` is a weighted mean and not that of the ends.
    if "zones[0].duty" not in result.values and result["correction_factor"] != 1:
        agree(result, {"lmtd": (ends[0] - ends[1]) / math.log(ends[0] / ends[1])}, rel=1e-6)
    passed = result["overall_coefficient"] * result["area"] * result["correction_factor"] * result["lmtd"]
    agree(result, {"duty": passed / (1 + result["overdesign"])}, rel=1e-6)
    agree(result, {"overall_coefficient": 1 / total(result, "resistances.")}, rel=1e-6)
    for side, sign in ((hot, 1), (cold, -1)):
        change = result[f"{side}.inlet.enthalpy"] - result[f"{side}.outlet.enthalpy"]
        agree(result, {"duty": sign * change * result[f"{side}.inlet.flow"]}, rel=1e-6)
        # A side that changes phase has its friction by regime.
        regimes = (result.values.get(f"{side}.{name}.pressure_drop", 0) for name in ("liquid", "two_phase", "vapour"))
        if parts := total(result, f"{side}.pressure_drops.") + sum(regimes):
            agree(result, {f"{side}.pressure_drop": parts}, rel=1e-6)


def total(result, prefix):
    return sum(value for path, value in result.values.items() if path.startswith(prefix))
