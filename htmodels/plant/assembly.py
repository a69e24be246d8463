"""The step that makes a model's blocks ready to solve."""

from collections.abc import Sequence
from numbers import Real

from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.errors import InputError
from htmodels.model.declarations import Quantity
from htmodels.model.media import Medium
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.model.values import uncollected
from htmodels.networks.network import trace_networks
from htmodels.networks.nodes import join_nodes
from htmodels.pyomo_internals import blocks_under
from htmodels.streams.arcs import expand_arcs
from htmodels.streams.sections import trace_sections


class Assembly:
    """Units whose given values are checked, whose fluids are fitted and whose equations are written."""

    def __init__(self, units: list[Unit]) -> None:
        self.parts = [part for unit in units for part in unit.parts()]
        for part in self.parts:
            validate_given(part)
        self._sections = trace_sections([stream for unit in units for stream in unit.streams()])
        self.networks = trace_networks(units)
        self.media: list[Medium] = [*self._sections, *(medium for unit in units for medium in unit.media())]
        for medium in self.media:
            medium.presume()
        for part in self.parts:
            part.validate()
        for medium in self.media:
            medium.prepare()
        self.units = _in_flow_order(units)
        self.write()

    def revise(self) -> Medium | Unit | None:
        """Rewrite the equations if the answer lies outside their phases, fits or plans. Returns the first cause."""
        # A change of phase clears the values of the units that it passes through, and their other fluids must wait.
        changed = [section for section in self._sections if section.follow_phases()]
        for section in changed:
            section.start_afresh()
        causes: Sequence[Medium | Unit] = changed or [medium for medium in self.media if medium.refit()]
        causes = causes or [unit for unit in self.units if unit.revise_plan()]
        self.write()
        return causes[0] if causes else None

    def start_afresh(self) -> None:
        """Clear all that is not given, and go back to one cell in each unit."""
        for unit in self.units:
            unit.forget_values()
        self.write()

    def write(self) -> None:
        """Bring every unit's equations up to date."""
        for unit in self.units:
            unit.write()
        self.parts = [part for unit in self.units for part in unit.parts()]


Unit.assemble = Assembly


def units_of(model: BlockData) -> list[Unit]:
    """A model's active units, joined at their nodes."""
    return join_nodes([block for block in blocks_under(model) if isinstance(block, Unit)])


@uncollected()
def assemble(model: BlockData) -> Assembly:
    """Join a model's nodes, resolve its paths, expand its Arcs, and make all its active units ready."""
    blocks = blocks_under(model)
    units = join_nodes([block for block in blocks if isinstance(block, Unit)])
    for unit in units:
        unit.take_back()
        for part in unit.parts():
            part.link()
    expand_arcs(model, blocks)
    return Assembly(units)


def validate_given(part: Part) -> None:
    """Users may have fixed anything at anything since the block was built."""
    for declared, variable in part.variables():
        if variable.fixed:
            _validate_fixed(declared, variable)
        elif declared.options:
            options = ", ".join(map(str, declared.options))
            raise InputError(f"{path_of(variable)} is missing, and cannot be solved for. Give one of: {options}.")


def _validate_fixed(declared: Quantity, variable: VarData) -> None:
    number = variable.value
    if number is None:
        raise InputError(f"{path_of(variable)} is fixed but has no value. Give it one, or unfix it.")
    if number.__class__ is not float and not issubclass(number.__class__, Real):
        raise InputError(f"{path_of(variable)} is fixed at {number!r}. On a Pyomo Var, give a number in SI.")
    if not declared.is_sound(number):
        declared.validate(number, path_of(variable))


def _in_flow_order(units: list[Unit]) -> list[Unit]:
    """Each unit after those that feed it, as far as recycles allow."""
    unvisited = {id(unit) for unit in units}
    ordered: list[Unit] = []
    # An explicit stack, because a train of units can be longer than Python's recursion limit.
    stack = [(unit, False) for unit in reversed(units)]
    while stack:
        unit, fed = stack.pop()
        if fed:
            ordered.append(unit)
        elif id(unit) in unvisited:
            unvisited.remove(id(unit))
            stack.append((unit, True))
            sources = (stream.upstream() for stream in unit.streams() if not stream.inlet.is_torn)
            stack += [(source.unit(), False) for source in sources if source is not None]
    return ordered
