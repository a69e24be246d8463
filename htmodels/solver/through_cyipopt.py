"""cyipopt in the place of CasADi's Ipopt. Pyomo's own interface to it needs a library that Pyomo's wheel lacks."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import casadi
import numpy as np

from htmodels.solver.translation import Array

_STATUSES = {
    0: "Solve_Succeeded",
    1: "Solved_To_Acceptable_Level",
    2: "Infeasible_Problem_Detected",
    4: "Diverging_Iterates",
    6: "Feasible_Point_Found",
}


class Cyipopt:
    """Takes the program and the options of `casadi.nlpsol`, and is called like the solver that it returns."""

    def __init__(self, program: dict[str, casadi.MX], options: dict[str, Any]) -> None:
        self._options = {key.removeprefix("ipopt."): value for key, value in options.items() if "ipopt." in key}
        inputs, objective, rows = [program["x"], program["p"]], casadi.MX(program["f"]), program["g"]
        if options.get("expand"):
            expanded = casadi.Function("program", inputs, [objective, rows]).expand()
            inputs = expanded.sx_in()
            objective, rows = expanded(*inputs)
        unknowns, symbol = inputs[0], type(inputs[0]).sym
        weight, multipliers = symbol("weight"), symbol("multipliers", rows.numel())
        jacobian = options["jac_g"](*inputs)[1] if "jac_g" in options else casadi.jacobian(rows, unknowns)
        if "hess_lag" in options:
            hessian = options["hess_lag"](*inputs, weight, multipliers)
        else:
            hessian = casadi.tril(casadi.hessian(weight * objective + casadi.dot(multipliers, rows), unknowns)[0])
        # cyipopt takes no empty Hessian.
        hessian = casadi.project(hessian, hessian.sparsity() + casadi.Sparsity.diag(unknowns.numel()))
        dense = {"objective": objective, "gradient": casadi.gradient(objective, unknowns), "constraints": rows}
        outputs = {name: casadi.densify(output) for name, output in dense.items()} | {"jacobian": jacobian}
        self._functions = {name: casadi.Function(name, inputs, [output]) for name, output in outputs.items()}
        self._hessian = casadi.Function("hessian", [*inputs, multipliers, weight], [hessian])
        self._patterns = [np.array(matrix.sparsity().get_triplet(), int) for matrix in (jacobian, hessian)]
        self._status = ""

    def __call__(
        self, *, x0: Array, p: Array, lbx: Array, ubx: Array, lbg: Array, ubg: Array | float
    ) -> dict[str, casadi.DM]:
        import cyipopt

        parameters = casadi.DM(p)

        def on_arrays(function: casadi.Function) -> Callable[..., Array]:
            return lambda unknowns, *more: np.array(function(unknowns, parameters, *more).nonzeros())

        callbacks = SimpleNamespace(
            **{name: on_arrays(function) for name, function in self._functions.items() if name != "objective"},
            objective=lambda unknowns: float(self._functions["objective"](unknowns, parameters)),
            hessian=on_arrays(self._hessian),
            jacobianstructure=lambda: tuple(self._patterns[0]),
            hessianstructure=lambda: tuple(self._patterns[1]),
        )
        problem = cyipopt.Problem(len(x0), len(lbg), callbacks, lbx, ubx, lbg, np.zeros(len(lbg)) + ubg)
        for name, value in self._options.items():
            problem.add_option(name, value)
        answer, details = problem.solve(x0)
        self._status = _STATUSES.get(details["status"]) or details["status_msg"].decode()
        return {"x": casadi.DM(answer), "lam_g": casadi.DM(details["mult_g"])}

    def stats(self) -> dict[str, str]:
        return {"return_status": self._status}
