"""Designs against a plain check, and against SciPy's differential evolution on the same model.

Run with `python tests/benchmarks/design_search.py`.
"""

import math
import time
import tomllib
from pathlib import Path

from scipy.optimize import differential_evolution
from timing import COMMAND, compare, process

import htmodels as htm
from htmodels.resources import table
from htmodels.studies.design.decisions import read_decisions, read_limits

FLOWSHEETS = Path(__file__).resolve().parents[2] / "flowsheets"
GENERATIONS, POPULATION = 20, 8


def evolve(file):
    """The least area that evolution finds by rating the same Pyomo model, within the same choices and limits."""
    brief, model = tomllib.loads(file.read_text())["design"], htm.load(file)
    started = time.perf_counter()
    area = htm.design(model, **brief)["cooler.area"]
    searched = time.perf_counter() - started
    if "vary" not in brief:
        brief["vary"] = {f"cooler.{row['key']}": row["choices"].split(";") for row in table("catalogue")}
        brief["vary"] |= {"cooler.tubes.count": {"min": 8, "max": 10000}}
        brief["vary"] |= {"cooler.baffles.spacing_ratio": {"min": 0.2, "max": 1}}
        brief["limits"] = {f"cooler.{key}": entry for key, entry in model.cooler.usual_limits().items()}
        brief["limits"]["cooler.overdesign"] = {"min": 0}
        model.cooler.baffles.count.unfix()
        model.cooler.baffles.end_ratio.fix(1)
    decisions, limits = read_decisions(model, brief["vary"]), read_limits(model, brief["limits"])

    def penalised(genes):
        for decision, gene in zip(decisions, genes, strict=True):
            value = decision.choices[int(gene)] if decision.choices else math.exp(gene)
            decision.variable.fix(round(value) if decision.declared.whole else value)
        try:
            result = htm.solve(model)
        except htm.Error:
            return 1e9
        missed = sum(max(limit.miss(result.values.get(limit.path, 0)), 0) for limit in limits)
        return 1e6 * (1 + missed) if missed else result["cooler.area"]

    bounds = [
        (0, len(one.choices) - 1e-9) if one.choices else (math.log(one.low), math.log(one.high)) for one in decisions
    ]
    started = time.perf_counter()
    found = differential_evolution(penalised, bounds, maxiter=GENERATIONS, popsize=POPULATION, seed=1, polish=False)
    evolved = time.perf_counter() - started
    print(
        f"  search: {area:.1f} m2 in {searched:.2f} s; evolution: {found.fun:.1f} m2 in {evolved:.1f} s and "
        f"{found.nfev} ratings; ratio of times {evolved / searched:.0f}"
    )


def main():
    check = process(COMMAND, "run", FLOWSHEETS / "methanol-cooler-check.toml")
    files = [FLOWSHEETS / f"methanol-cooler-{name}.toml" for name in ("design", "catalogue")]
    for file in files:
        compare(file.stem, process(COMMAND, "run", file), "methanol-cooler-check", check, rounds=5)
    for file in files:
        print(file.stem)
        evolve(file)


if __name__ == "__main__":
    main()
