"""A network is the units that nodes join. It needs a temperature somewhere, and its nodes need starting values."""

from collections.abc import Sequence
from statistics import fmean

from pyomo.core.base.constraint import ConstraintData
from pyomo.core.expr import identify_variables

from htmodels.errors import InputError
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.networks.nodes import Node
from htmodels.units import kinds

_SWEEPS = 30


class Network:
    """Nodes, and the units between them."""

    def __init__(self, members: list[Unit]) -> None:
        self.nodes = [member for member in members if isinstance(member, Node)]
        self.units = [member for member in members if not isinstance(member, Node)]
        self._given = {id(member): member.given_temperatures() for member in members}
        if self.nodes and any(self._given.values()):
            self._estimate_temperatures()

    def require_temperature(self, constraints: Sequence[ConstraintData]) -> None:
        """Heat flows settle only differences of temperature. `constraints` are all those of the model."""
        if any(self._given.values()) or not all(unit.follows_differences for unit in self.units):
            return
        temperatures = {
            id(variable): variable
            for member in (*self.nodes, *self.units)
            for part in member.parts()
            for declared, variable in part.variables()
            if declared.kind is kinds.TEMPERATURE
        }
        if self._is_held_from_outside(set(temperatures), constraints):
            return
        open_ones = [each for each in temperatures.values() if not each.parent_block().is_tied(each)]
        raise InputError(
            f"{', '.join(map(path_of, (self.nodes or self.units)[:6]))}: no temperature is given anywhere here, and "
            f"heat flows alone cannot settle one. Give one of: {', '.join(map(path_of, open_ones[:6]))}."
        )

    def _is_held_from_outside(self, temperatures: set[int], constraints: Sequence[ConstraintData]) -> bool:
        """Whether a tie, or a constraint of the user's own, bears on one of these temperatures."""
        parts = [part for member in (*self.nodes, *self.units) for part in member.parts()]
        for variable, target in (tie for part in parts for tie in part._ties):
            if id(variable) in temperatures and id(target) not in temperatures:
                return True
        own = {id(part) for part in parts}
        outside = (constraint for constraint in constraints if id(constraint.parent_block()) not in own)
        return any(id(leaf) in temperatures for constraint in outside for leaf in identify_variables(constraint.expr))

    def _estimate_temperatures(self) -> None:
        """Spread the given temperatures over the free nodes, as if every unit conducted equally well."""
        everywhere = fmean(temperature for given in self._given.values() for temperature in given)
        for node in self.nodes:
            node.expected = node.temperature.value or everywhere
        around = {id(unit): _nodes_of(unit) for unit in self.units}
        free = [node for node in self.nodes if node.temperature.value is None]
        for _ in range(_SWEEPS):
            for node in free:
                units = [id(contact.part.unit()) for contact in node.attached]
                node.expected = fmean(
                    fmean(
                        [*self._given[unit], *(other.expected for other in around[unit] if other is not node)]
                        or [everywhere]
                    )
                    for unit in units
                )


def trace_networks(units: list[Unit]) -> list[Network]:
    """Sort units into networks. One that touches no node is a network by itself."""
    seen: set[int] = set()
    networks = []
    for first in (unit for unit in units if id(unit) not in seen and not (unit.streams() and not _nodes_of(unit))):
        members = [first]
        seen.add(id(first))
        for member in members:
            touching = (
                [contact.part.unit() for contact in member.attached] if isinstance(member, Node) else _nodes_of(member)
            )
            for other in (other for other in touching if id(other) not in seen):
                seen.add(id(other))
                members.append(other)
        networks.append(Network(members))
    return networks


def _nodes_of(unit: Part) -> list[Node]:
    return [contact.node for part in unit.parts() for contact in part.contacts]
