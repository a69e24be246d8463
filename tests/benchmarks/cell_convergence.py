"""Random units with their own number of cells, against twice as many and against one.

Run with `python tests/benchmarks/cell_convergence.py [SEEDS [FIRST_SEED]]`. Each unit is rated, and then sized for
95 % of that duty.
"""

import sys
from pathlib import Path

import htmodels as htm

sys.path.append(str(Path(__file__).parents[1]))
from random_cells import KINDS, random_unit
from support import run, warned


def errors(kind, seed):
    """In the size and the pressure drops against twice the cells; of one cell in the size; and whether that warns."""
    unit, size = random_unit(kind, seed), "length" if kind == "pipe" else "required_area"
    asked = {"duty": 0.95 * htm.run(unit)["unit.duty"], **({"length": None} if kind == "pipe" else {"overdesign": "?"})}
    usual = run(unit, asked, block="unit")
    finer = run(unit, asked, {"cells": 2 * usual["cells"]}, block="unit")
    drops = [path for path in usual if path.count(".") < 2 and path.endswith("pressure_drop") and finer[path]]
    drop = max((abs(usual[path] / finer[path] - 1) for path in drops), default=0.0)
    try:
        one = run(unit, asked, {"cells": 1}, block="unit")
    except htm.NoSolution:
        return abs(usual[size] / finer[size] - 1), drop, 0.0, False
    return abs(usual[size] / finer[size] - 1), drop, abs(one[size] / finer[size] - 1), bool(warned(one, "cells"))


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), *(20, 0)[len(sys.argv) - 1 :]]
    found = []
    for seed in range(first, first + count):
        for kind in KINDS:
            try:
                found.append(each := errors(kind, seed))
            except htm.NoSolution as failure:
                print(f"{kind} {seed}: {failure}", flush=True)
                continue
            if each[0] > 5e-3 or each[1] > 1e-2 or (each[2] > 0.05 and not each[3]):
                print(f"{kind} {seed}: size {each[0]:.2%}, drop {each[1]:.2%}, one cell {each[2]:.1%}", flush=True)
    sizes, drops, ones, warnings = zip(*found, strict=True)
    print(f"{len(found)} of {count * len(KINDS)} solved")
    print(f"twice the cells: size moves by at most {max(sizes):.2%}, and a pressure drop by {max(drops):.2%}")
    far = [is_warned for one, is_warned in zip(ones, warnings, strict=True) if one > 0.05]
    print(f"one cell: off by up to {max(ones):.0%}, and by over 5 % in {len(far)}")
    print(f"{sum(far)} of those warn, and {sum(warnings)} in all")
