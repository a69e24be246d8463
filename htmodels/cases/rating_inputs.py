"""Which values of an answer a case must fix, and which it must free, to rate the unit that was found."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from pyomo.core.base.var import VarData

from htmodels.exchange.film import is_correlated
from htmodels.model.declarations import Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import assemble
from htmodels.plant.flowsheet import Flowsheet
from htmodels.plant.result import Result
from htmodels.solver.problem import Problem
from htmodels.streams.fittings import Fitting
from htmodels.streams.states import Outlet
from htmodels.units import kinds

_SAME = 1e-9
_SETS_A_SHELL = ("inner_diameter", "spare_diameter", "diameter_ratio", "freeboard")


class Pinning(NamedTuple):
    """Paths."""

    sizes: list[str]
    """What was solved for, and is now to be given."""
    implied: list[str]
    """What follows from the sizes, and is given so that it stays as built when the duty changes."""
    freed: list[str]


class _Key(NamedTuple):
    path: str
    declared: Quantity
    variable: VarData
    part: Part
    column: int


def pin(plant: Flowsheet, result: Result, decisions: Collection[str]) -> Pinning:
    """Free every demand that may have set a size, fix the sizes left open, and fix again the demands still needed.

    `plant` is the case with its decisions given, and is not solved.
    """
    problem = Problem(plant, assemble(plant))
    keys = [
        _Key(path, declared, variable, part, column)
        for part in problem.assembly.parts
        for declared, variable in part.variables()
        if (path := path_of(variable)) in result
        for column in problem.columns_of([variable])
    ]
    fixed = [key for key in keys if key.variable.fixed and not (key.declared.whole or key.declared.options)]
    adjusted = [key for key in fixed if _was_adjusted(key, result)]
    decided = [key for key in fixed if key.path in decisions]
    undecided = (key for key in fixed if key.path not in decisions)
    demands = [key for key in undecided if _is_a_demand(key) and not _was_adjusted(key, result)]
    system = problem.system.changed(free=[key.column for key in (*adjusted, *decided, *demands)])

    def hold(candidates: list[_Key]) -> Iterator[_Key]:
        nonlocal system
        for key in candidates:
            if key.column in system.decomposition.underdetermined[1]:
                system = system.changed(hold=[key.column])
                yield key

    open_sizes = [key for key in keys if not key.variable.fixed and _is_a_size(key, result)]
    held = list(hold(decided))
    sizes = list(hold(sorted(open_sizes, key=lambda key: _precedence(key, result))))
    sized = {id(key.part.unit()) for key in (*sizes, *(key for key in keys if key.path in decisions))}
    held += hold(sorted(demands, key=lambda key: (id(key.part.unit()) in sized, not key.declared.is_margin)))
    kept = {key.path for key in held}
    return Pinning(
        [key.path for key in sizes if not key.declared.rounds_down],
        [key.path for key in sizes if key.declared.rounds_down]
        + [key.path for key in keys if id(key.part.unit()) in sized and _is_an_open_shell(key)],
        [key.path for key in (*adjusted, *decided, *demands) if key.path not in kept],
    )


def _was_adjusted(key: _Key, result: Result) -> bool:
    """Whether the answer has another value than was given, because a count is whole or something else was varied."""
    if not (key.part.adjusts_to_rounding(key.variable) or key.declared.yields_to):
        return False
    answer = result[key.path]
    return bool(abs(key.variable.value - answer) > _SAME * max(abs(answer), key.declared.kind.small))


def _is_a_demand(key: _Key) -> bool:
    """Whether a size may have been solved for to meet it. In a unit with a margin, that stands for the duty."""
    if key.declared.safe < 0:
        return bool(hasattr(key.part, "correlation") and is_correlated(key.part))
    if "overdesign" in key.part.unit().declarations:
        return bool(key.declared.is_margin)
    if isinstance(key.part, Node):
        return key.declared.name == "temperature" and bool(key.part.heat_input.fixed)
    return key.declared.name in (("temperature", "quality") if isinstance(key.part, Outlet) else ("heat_flow", "duty"))


def _is_a_size(key: _Key, result: Result) -> bool:
    declared, part = key.declared, key.part
    # A pump's head is a length, but no size.
    if part.is_tied(key.variable) or isinstance(part, Fitting):
        return False
    if declared.kind is kinds.CONDUCTANCE:
        return declared.role is Role.EITHER and part.key("area") not in result
    is_dimension = declared.kind.stored in ("m", "m2") and declared.limits.low >= 0
    is_an_input = declared.role in (Role.GIVEN, Role.EITHER) or part.was_given(declared.name)
    # A catalogue also settles the tubes' metal.
    return declared.whole or (is_dimension and is_an_input) or key.path in result._outline.given


def _precedence(key: _Key, result: Result) -> tuple[bool, ...]:
    """Of sizes that follow from each other, such as a length and an area, the first is given."""
    is_asked_for = key.part.was_given(key.declared.name)
    return (
        not key.declared.whole,
        key.path not in result._outline.given,
        not is_asked_for,
        key.declared.kind is kinds.AREA,
        key.declared.role is not Role.GIVEN,
    )


def _is_an_open_shell(key: _Key) -> bool:
    is_a_shell = key.part.local_name == "shell" and key.declared.name == "inner_diameter"
    return is_a_shell and not any(map(key.part.was_given, _SETS_A_SHELL))
