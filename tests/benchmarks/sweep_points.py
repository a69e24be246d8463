"""A 10,000-point sweep of a shell-and-tube rating, against a loop of ht, CoolProp and SciPy's fsolve.

Run with `python tests/benchmarks/sweep_points.py`. The loop takes every 50th point, each from the answer before it.
"""

import math
import tomllib
from pathlib import Path

import ht
import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import fsolve
from timing import seconds

import htmodels as htm

CASE = Path(__file__).resolve().parents[2] / "flowsheets" / "methanol-cooler-rating.toml"
FLOW, INLET, OUTLET = "tube_side.inlet.flow", "shell_side.inlet.temperature", "shell_side.outlet.temperature"
VARY = {
    f"cooler.{FLOW}": {"min": 50, "max": 150, "points": 100},
    f"cooler.{INLET}": {"min": 333, "max": 383, "points": 100},
}
OUTER, INNER, LENGTH, PITCH, TUBES, SHELL, SPACING = 0.02, 0.016, 4.8768, 0.025, 918, 0.894, 0.356
METHANOL_FLOW, WATER_INLET = 100 / 3.6, 298.15


def rate(flow, inlet, start):
    """The two outlet temperatures, with properties at the mean temperatures and no correction for the wall."""

    def misses(outlets):
        shell, tube = (
            [PropsSI(name, "T", (entering + leaving) / 2, "P", pressure, fluid) for name in "CVL"]
            for entering, leaving, pressure, fluid in (
                (inlet, outlets[0], 8e5, "Methanol"),
                (WATER_INLET, outlets[1], 3e5, "Water"),
            )
        )
        reynolds = 8 * flow / (TUBES * math.pi * INNER * tube[1])
        friction = (0.79 * math.log(reynolds) - 1.64) ** -2
        inside = ht.turbulent_Gnielinski(reynolds, tube[0] * tube[1] / tube[2], friction) * tube[2] / INNER
        diameter = 1.1 / OUTER * (PITCH**2 - 0.917 * OUTER**2)
        reynolds = METHANOL_FLOW / ((PITCH - OUTER) / PITCH * SHELL * SPACING) * diameter / shell[1]
        outside = 0.36 * reynolds**0.55 * (shell[0] * shell[1] / shell[2]) ** (1 / 3) * shell[2] / diameter
        resistance = 1 / outside + 2e-4 + OUTER * math.log(OUTER / INNER) / 100 + OUTER / INNER * (3.3e-4 + 1 / inside)
        rates = METHANOL_FLOW * shell[0], flow * tube[0]
        units = TUBES * math.pi * OUTER * LENGTH / resistance / min(rates)
        duty = ht.effectiveness_from_NTU(units, min(rates) / max(rates), "S&T") * min(rates) * (inlet - WATER_INLET)
        return [inlet - duty / rates[0] - outlets[0], WATER_INLET + duty / rates[1] - outlets[1]]

    return fsolve(misses, start)


def main(cells):
    tables, outlets, case = [], [[313, 313]], tomllib.loads(CASE.read_text())
    case["blocks"]["cooler"]["cells"] = cells
    print(f"cells = {cells}" if cells else "default cells")

    def sweep():
        tables.append(htm.sweep(htm.load(case), vary=VARY).table)

    def loop():
        for flow, inlet in tables[0][[f"cooler.{FLOW}", f"cooler.{INLET}"]].to_numpy()[::50]:
            outlets.append(rate(flow, inlet, outlets[-1]))

    sweep(), loop()
    gap = np.abs(np.array(outlets[1:])[:, 0] - tables[0][f"cooler.{OUTLET}"][::50]).max()
    own, peer = np.median([(seconds(sweep) / 10_000, seconds(loop) / 200) for _ in range(5)], axis=0)
    print(f"{(tables[0]['status'] == 'solved').sum()} points solved; the loop's outlets differ by up to {gap:.2f} K")
    print(f"for each point, the loop: {1e3 * peer:.2f} ms; htmodels: {1e3 * own:.3f} ms; ratio {peer / own:.1f}")


if __name__ == "__main__":
    main(None)
    main(1)
