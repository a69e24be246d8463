"""Solves any Pyomo model. It knows the hooks of `core.unit.Unit`, and no equipment."""

from htmodels.solver.choice import using
from htmodels.solver.handover import check, initialize
from htmodels.solver.solve import solve

__all__ = ["check", "initialize", "solve", "using"]
