"""Whether a model has as many values as it needs, and which to add or drop if not."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
from pyomo.core.base.component import ComponentData
from pyomo.core.base.var import VarData

from htmodels.errors import InputError
from htmodels.model.declarations import Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.solver.problem import Problem, System
from htmodels.solver.translation import Indices
from htmodels.streams.loops import require_temperature
from htmodels.streams.sections import circuits_of
from htmodels.streams.states import Inlet

_MOST_NAMED = 12
_NUMBERS = {1: "one", 2: "two", 3: "three", 4: "four"}


def check_structure(problem: Problem) -> None:
    """Raise an InputError that names every place with too many or too few values."""
    for network in problem.assembly.networks:
        network.require_temperature(problem.translation.owners)
    for circuit in circuits_of(problem.assembly.media):
        require_temperature(circuit, problem.translation.owners)
    uses = np.bincount(problem.translation.entry_columns, minlength=len(problem.leaves))
    for variable in (variable for part in problem.assembly.parts for variable in part.unused()):
        if variable.fixed or (uses[problem.columns_of([variable])] > 1).any():
            raise InputError(f"{path_of(variable)} means nothing where a stream boils or condenses. Leave it out.")
    parts = problem.system.decomposition
    messages = [_too_many(problem, *piece) for piece in islice(_separate(problem, *parts.overdetermined), _MOST_NAMED)]
    translation = problem.translation
    optimised = problem.columns_in(np.concatenate([translation.objectives, translation.limits]))
    for rows, columns in _separate(problem, *parts.underdetermined):
        if len(messages) >= _MOST_NAMED:
            break
        if not (len(translation.objectives) and np.isin(columns, optimised).any()):
            messages.append(_too_few(problem, rows, columns))
    dispensed = set(map(id, problem.dispensed))
    messages += [
        f"{path_of(variable)} takes no part in the equations, so it cannot be solved for. Give it."
        for variable in problem.absent
        if not variable.fixed and id(variable) not in dispensed
    ]
    if messages:
        raise InputError("\n".join(messages[:_MOST_NAMED]))


def listing(variables: Sequence[ComponentData]) -> str:
    """The paths of some variables, cut short if there are many."""
    paths = [path_of(variable) for variable in variables[:_MOST_NAMED]]
    return ", ".join(paths) + (", ..." if len(variables) > _MOST_NAMED else "")


def place(components: Sequence[ComponentData]) -> str:
    """The units that these components belong to, to head a message."""
    parents = (component.parent_block() for component in components)
    names = list(dict.fromkeys(path_of(parent.unit()) for parent in parents if isinstance(parent, Part)))
    return ", ".join(names[:3]) + (", ..." if len(names) > 3 else "") or "The model"


def familiar(problem: Problem, columns: Indices) -> list[VarData]:
    """Of these unknowns, the ones that a user would think of giving, with those normally given first."""
    ranked = []
    for column in columns:
        variable, declared = problem.leaves[column], problem.quantities[column]
        part = variable.parent_block()
        if "._" in path_of(variable):
            continue
        if declared is None:
            ranked.append((Role.EITHER, variable))
        elif not part.is_tied(variable) and not (isinstance(part, Inlet) and part.port.sources()):
            ranked.append((Role.EITHER if part.was_given(declared.name) else declared.role, variable))
    ranked.sort(key=lambda pair: (pair[0].value, path_of(pair[1]).count("."), path_of(pair[1])))
    usual = [variable for role, variable in ranked if role in (Role.GIVEN, Role.EITHER)]
    return usual or [variable for _, variable in ranked]


def _too_few(problem: Problem, rows: Indices, columns: Indices) -> str:
    candidates = familiar(problem, columns) or [problem.leaves[column] for column in columns]
    count = len(columns) - len(rows)
    number = _NUMBERS.get(count, str(count))
    need = "one more value is needed" if count == 1 else f"{number} more values are needed"
    return " ".join(
        [
            f"{place(candidates)}: {need}. Give {number} of: {listing(candidates)}.",
            *_missing_connections(problem, columns),
        ]
    )


def _missing_connections(problem: Problem, columns: Indices) -> list[str]:
    """The loose inlets among some unknowns, and the closed loops whose flow is among them."""
    unknown = {id(problem.leaves[column]) for column in columns}
    found = []
    for circuit in circuits_of(problem.assembly.media):
        open_inlets = [inlet for inlet in circuit.feeds if id(inlet.flow) in unknown or id(inlet.enthalpy) in unknown]
        found += [message for inlet in open_inlets if (message := inlet.loose_message())]
        found += [message for stream in circuit.streams for message in stream.ways_to_settle(unknown)]
        if circuit.is_closed and all(id(state.flow) in unknown for state in circuit.states):
            found.append(f"No flow is given in the loop; give it at any outlet, such as {circuit.end.key('flow')}.")
    return found[:_MOST_NAMED]


def _too_many(problem: Problem, rows: Indices, columns: Indices) -> str:
    by_role: dict[Role, list[VarData]] = {role: [] for role in Role}
    defaults: list[VarData] = []
    advice = []
    for column in np.setdiff1d(problem.columns_in(rows), columns):
        variable, declared = problem.leaves[column], problem.quantities[column]
        if not variable.is_variable_type():
            continue
        part = variable.parent_block()
        defaulted = declared is not None and part.is_defaulted(declared.name)
        (defaults if defaulted else by_role[declared.role if declared else Role.EITHER]).append(variable)
        if declared and declared.advice and (declared.is_margin or not defaulted):
            advice.append(declared.advice.format(part=path_of(part)))
    # Geometry and the like is rarely what the user meant to leave open, so it is named only for want of others.
    candidates = by_role[Role.CALCULATED] + by_role[Role.EITHER]
    candidates += by_role[Role.GIVEN] + by_role[Role.OPTIONAL] if len(candidates) < 2 else []
    if defaults and len(candidates) + len(defaults) <= 6:
        advice.append(f"Or free what stands at its default: {listing(defaults)}.")
    owners = [problem.translation.owners[row] for row in rows]
    count = len(rows) - len(columns)
    number = _NUMBERS.get(count, str(count))
    remedies = [f"Leave out {number} of: {listing(candidates)}."] if candidates else []
    if own := [
        owner
        for owner in owners
        if not isinstance(owner.parent_block(), Part) and ".connection_expanded." not in owner.name
    ]:
        remedies.append(f"These constraints of yours take part: {listing(own)}.")
    heading = f"{place([*candidates, *owners])}: {number} {'value' if count == 1 else 'values'} too many."
    return " ".join([heading, *remedies, *advice])


def _separate(problem: Problem, rows: Indices, columns: Indices) -> Iterator[tuple[Indices, Indices]]:
    """Split rows and columns into pieces that share no unknown, since each piece is a fault of its own."""
    if not len(rows) and not len(columns):
        return
    system = System(problem, rows, columns)
    leader = list(range(len(rows) + len(columns)))

    def root(node: int) -> int:
        while leader[node] != node:
            leader[node] = leader[leader[node]]
            node = leader[node]
        return node

    for row, column in zip(system.entry_rows.tolist(), system.entry_columns.tolist(), strict=True):
        leader[root(row)] = root(len(rows) + column)
    roots = np.array([root(node) for node in range(len(leader))])
    for piece in dict.fromkeys(roots.tolist()):
        yield rows[roots[: len(rows)] == piece], columns[roots[len(rows) :] == piece]
