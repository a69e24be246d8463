"""Ipopt on a problem whose limits may be missed at a price.

Such a problem has a solution even where the limits conflict, so Ipopt ends quickly and says by how much each is missed.
"""

from typing import NamedTuple

import casadi
import numpy as np

from htmodels.solver.ipopt import OPTIONS, SUCCESSES, ipopt_for, scaled_rows
from htmodels.solver.problem import System
from htmodels.solver.translation import Array

_OPTIONS = {
    "expand": True,
    "oracle_options": {"cse": True},
    "ipopt.max_iter": 80,
    "ipopt.mu_init": 1e-2,
    "ipopt.tol": 1e-7,
    "ipopt.bound_push": 1e-3,
    # The systems are small and scaled already, and MUMPS would spend longer preparing them than solving them.
    "ipopt.mumps_permuting_scaling": 0,
    "ipopt.mumps_scaling": 0,
    "ipopt.mumps_pivot_order": 0,
    "ipopt.mumps_mem_percent": 20,
    "ipopt.min_refinement_steps": 0,
    "ipopt.fast_step_computation": "yes",
}


class Outcome(NamedTuple):
    point: Array
    value: float
    """The objective over its scale, with the price of the misses."""
    misses: Array
    multipliers: Array


class Elastic:
    """One system with the model's objective and limits. `scales` holds those of the objective's and limits' rows."""

    def __init__(self, system: System, scales: Array) -> None:
        self.system, self._scales = system, scales
        translation = system.problem.translation
        self._priced = np.concatenate([translation.objectives, translation.limits])
        unknowns, parameters, _, rows = scaled_rows(system)
        misses, prices = casadi.MX.sym("misses", len(translation.limits)), casadi.MX.sym("prices", len(self._priced))
        program = {
            "x": casadi.vertcat(unknowns, misses),
            "p": casadi.vertcat(parameters, prices),
            "f": casadi.dot(prices, casadi.vertcat(rows[int(translation.objectives[0])], misses)),
            "g": casadi.vertcat(rows[system.rows.tolist(), 0], rows[translation.limits.tolist(), 0] - misses),
        }
        self._solver = ipopt_for(program, OPTIONS | _OPTIONS)

    @np.errstate(all="ignore")
    def run(self, start: Array, lower: Array, upper: Array, prices: Array, shifts: Array | float) -> Outcome | None:
        """Minimise within bounds on every leaf. `prices` weighs the objective and then each miss.

        Each limit is tightened by its shift.
        """
        problem, columns, equations = self.system.problem, self.system.columns, len(self.system.rows)
        limits, point = problem.translation.limits, start.copy()
        point[columns] = np.clip(point, lower, upper)[columns]
        scales = problem.column_scales(point)[columns]
        row_scales = problem.row_scales(point, problem.translation.derivatives(point))
        row_scales[self._priced] = self._scales[self._priced]
        misses = np.fmax((problem.translation.residuals(point) / row_scales)[limits] + shifts, 0)
        answer = self._solver(
            x0=np.concatenate([point[columns] / scales, misses]),
            p=np.concatenate([point, scales, row_scales, prices]),
            lbx=np.concatenate([lower[columns] / scales, np.zeros(len(limits))]),
            ubx=np.concatenate([upper[columns] / scales, np.full(len(limits), np.inf)]),
            lbg=np.concatenate([np.zeros(equations), np.full(len(limits), -np.inf)]),
            ubg=np.concatenate([np.zeros(equations), np.zeros(len(limits)) - shifts]),
        )
        if self._solver.stats()["return_status"] not in SUCCESSES:
            return None
        point[columns] = np.array(answer["x"].nonzeros()[: len(columns)]) * scales
        rows = (problem.translation.residuals(point) / row_scales)[self._priced]
        rows[1:] = np.fmax(rows[1:] + shifts, 0)
        return Outcome(point, float(prices @ rows), rows[1:], np.array(answer["lam_g"].nonzeros()[equations:]))
