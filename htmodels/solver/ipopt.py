"""The Ipopt in CasADi's wheel, or the solver chosen in its place, run on a scaled problem."""

from collections.abc import Sequence
from typing import Any

import casadi
import numpy as np

from htmodels.solver.choice import CYIPOPT, chosen
from htmodels.solver.problem import System
from htmodels.solver.through_cyipopt import Cyipopt
from htmodels.solver.through_pyomo import run_on_copy
from htmodels.solver.translation import Array

SUCCESSES = {"Solve_Succeeded", "Solved_To_Acceptable_Level", "Feasible_Point_Found"}
OPTIONS = {
    "print_time": False,
    "show_eval_warnings": False,
    "calc_lam_p": False,
    "no_nlp_grad": True,
    "ipopt.print_level": 0,
    "ipopt.sb": "yes",
    # Ipopt would otherwise read an ipopt.opt that happens to lie in the working directory.
    "ipopt.option_file_name": "",
    "ipopt.nlp_scaling_method": "none",
    "ipopt.tol": 1e-9,
    "ipopt.constr_viol_tol": 1e-9,
    "ipopt.acceptable_constr_viol_tol": 1e-8,
    "ipopt.bound_relax_factor": 1e-11,
    "ipopt.honor_original_bounds": "yes",
    # The starting values are good, and the default would push them a hundredth away from their bounds.
    "ipopt.bound_push": 1e-6,
    "ipopt.bound_frac": 1e-6,
}
_SQUARE = {"ipopt.max_iter": 60, "ipopt.mu_init": 1e-6}
_OPTIMISING = {"ipopt.max_iter": 1000, "ipopt.mu_init": 1e-3}
_HANDED_ON = ["nlp_scaling_method", "tol", "constr_viol_tol", "acceptable_constr_viol_tol", "bound_relax_factor"]
_HANDED_ON += ["bound_push", "bound_frac", "max_iter", "mu_init"]


class Ipopt:
    """Ipopt for one system of equations. With `optimising`, the model's limits and objective take part."""

    def __init__(self, system: System, optimising: bool) -> None:
        translation = system.problem.translation
        self._equations = len(system.rows)
        rows = np.concatenate([system.rows, translation.limits]) if optimising else system.rows
        self._system = System(system.problem, rows, system.columns)
        self._chosen, self._optimising = chosen(), optimising
        if self._chosen.pyomo is None:
            key = (self._chosen, optimising, rows.tobytes(), system.columns.tobytes())
            if key not in translation.solvers:
                translation.solvers[key] = self._build(optimising)
            self._solver: casadi.Function = translation.solvers[key]
        self.status = ""

    def run(self, point: Array) -> bool:
        """Move the unknowns in `point` to where Ipopt ends. Returns whether that is a solution."""
        problem, columns = self._system.problem, self._system.columns
        scales = problem.column_scales(point)[columns]
        row_scales = problem.row_scales(point, problem.translation.derivatives(point))
        if self._chosen.pyomo is not None:
            objective = int(problem.translation.objectives[0]) if self._optimising else None
            options = OPTIONS | (_OPTIMISING if self._optimising else _SQUARE)
            handed = {name: options[f"ipopt.{name}"] for name in _HANDED_ON}
            self.status = run_on_copy(self._chosen, self._system, objective, point, row_scales, handed)
            return self.status in SUCCESSES
        lowest = np.where(np.arange(len(self._system.rows)) < self._equations, 0.0, -np.inf)
        answer = self._solver(
            x0=point[columns] / scales,
            p=np.concatenate([point, scales, row_scales]),
            lbx=problem.lower[columns] / scales,
            ubx=problem.upper[columns] / scales,
            lbg=lowest,
            ubg=0,
        )
        self.status = self._solver.stats()["return_status"]
        if self.status == "NonIpopt_Exception_Thrown":
            # This is how CasADi reports Ctrl-C.
            raise KeyboardInterrupt
        point[columns] = np.array(answer["x"].nonzeros()) * scales
        return self.status in SUCCESSES

    def _build(self, optimising: bool) -> casadi.Function:
        system, translation = self._system, self._system.problem.translation
        unknowns, parameters, point, rows = scaled_rows(system)
        count = len(system.columns)
        _, scales, row_scales = _parts(system, parameters)
        constraints = rows[system.rows.tolist(), 0]
        entries = translation.derivatives.function(point)[system.entries.tolist(), 0]
        entries *= scales[system.entry_columns.tolist(), 0] / row_scales[system.rows[system.entry_rows].tolist(), 0]
        jacobian = casadi.Function(
            "jacobian", [unknowns, parameters], [constraints, casadi.MX(system.sparsity, entries)]
        )
        options = {**OPTIONS, **(_OPTIMISING if optimising else _SQUARE), "jac_g": jacobian}
        if not optimising:
            # The equations alone fix each step of a square problem, so its Hessian may as well be zero.
            multipliers = [casadi.MX.sym("objective"), casadi.MX.sym("rows", len(system.rows))]
            options["hess_lag"] = casadi.Function(
                "hessian", [unknowns, parameters, *multipliers], [casadi.MX(count, count)]
            )
        objective = rows[int(translation.objectives[0])] if optimising else 0
        return ipopt_for({"x": unknowns, "p": parameters, "f": objective, "g": constraints}, options)


def ipopt_for(program: dict[str, casadi.MX], options: dict[str, Any]) -> casadi.Function:
    """cyipopt on a CasADi program if that is the chosen solver, and otherwise the embedded Ipopt."""
    return Cyipopt(program, options) if chosen() == CYIPOPT else casadi.nlpsol("ipopt", "ipopt", program, options)


def scaled_rows(system: System) -> tuple[casadi.MX, casadi.MX, casadi.MX, casadi.MX]:
    """Symbols for the scaled unknowns and the parameters, and in terms of them every leaf and every scaled row."""
    translation = system.problem.translation
    leaves, count = len(translation.leaves), len(system.columns)
    unknowns = casadi.MX.sym("unknowns", count)
    parameters = casadi.MX.sym("parameters", leaves + count + len(translation.owners))
    known, scales, row_scales = _parts(system, parameters)
    source = np.arange(leaves)
    source[system.columns] = leaves + np.arange(count)
    point = casadi.vertcat(known, unknowns * scales)[source.tolist(), 0]
    return unknowns, parameters, point, translation.residuals.function(point) / row_scales


def _parts(system: System, parameters: casadi.MX) -> Sequence[casadi.MX]:
    """The parameters are the value of every leaf, the scales of the unknowns, and the scales of all rows."""
    leaves = len(system.problem.leaves)
    return tuple(casadi.vertsplit(parameters, [0, leaves, leaves + len(system.columns), parameters.numel()]))
