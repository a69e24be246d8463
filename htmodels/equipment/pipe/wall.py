"""The wall of a pipe, and what lies behind it when it is a node."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from pyomo.core.base.var import VarData

from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.networks.nodes import Node, NodeName
from htmodels.networks.two_ended import TwoEnded
from htmodels.units import kinds

Member = TypeVar("Member")


def _has_surroundings(wall: "PipeWall") -> bool:
    """where it is given, and the wall is a node."""
    return wall.was_given("surroundings") and wall.was_given("node")


class PipeWall(Part):
    """The inner surface, under any fouling. Which key is given says what is uniform along it."""

    node = NodeName("The node that stands for the wall's mean temperature")
    temperature = Quantity(
        kinds.TEMPERATURE, "Mean temperature. If given, it is uniform", role=Role.EITHER, label="Wall, mean"
    )
    heat_flux = Quantity(
        kinds.SURFACE_FLUX,
        "Mean flux into the stream. If given, it is uniform",
        ANY,
        role=Role.EITHER,
        label="Heat flux",
    )
    outlet_temperature = Derived(kinds.TEMPERATURE, "Temperature at the outlet", label="Wall at the outlet")
    surroundings = Quantity(
        kinds.TEMPERATURE,
        "The temperature that the stream would reach in an endless pipe. If left out, it is found in the network",
        role=Role.OPTIONAL,
        when=_has_surroundings,
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if sum(map(self.was_given, ("node", "temperature", "heat_flux"))) != 1:
            raise InputError(
                f'{path_of(self)} takes exactly one of node, temperature and heat_flux, such as {{ node = "bore" }}. '
                'To solve for a uniform temperature or flux, give it as "?".'
            )

    @property
    def uniform(self) -> str | None:
        """`temperature` or `heat_flux`: the one that is fixed now, or else the one that the wall was built with."""
        names = ("temperature", "heat_flux")
        fixed = [name for name in names if self.component(name).fixed]
        if self.was_given("node"):
            return None
        return fixed[0] if len(fixed) == 1 else next(filter(self.was_given, names))


@dataclass
class Surroundings:
    """What a stream exchanges heat with through the wall: the temperatures that hold, and the units on the way."""

    temperatures: list[VarData] = field(default_factory=list)
    units: list[Part] = field(default_factory=list)
    sources: list[Part] = field(default_factory=list)
    """Nodes and streams on the way that bring heat of their own."""

    @classmethod
    def of(cls, wall: PipeWall) -> "Surroundings":
        around = cls()
        if wall.uniform == "temperature":
            around._add(wall.temperature)
        elif _has_surroundings(wall):
            around._add(wall.surroundings)
        elif wall.contacts:
            around._walk(wall.contacts[0].node, wall.unit())
        return around

    def _walk(self, first: Node, pipe: Part) -> None:
        nodes, seen = [first], {id(first), id(pipe)}
        for node in nodes:
            if _holds_its_temperature(node):
                self._add(node.temperature)
                continue
            if not (node.heat_input.fixed and node.heat_input.value == 0):
                self.sources.append(node)
            for unit in _unseen([contact.part.unit() for contact in node.attached], seen):
                self.units.append(unit)
                self.sources += unit.streams()
                for temperature in _outer_temperatures(unit):
                    self._add(temperature)
                nodes += _unseen([contact.node for part in unit.parts() for contact in part.contacts], seen)

    def _add(self, temperature: VarData) -> None:
        if not any(temperature.fixed and each.fixed and each.value == temperature.value for each in self.temperatures):
            self.temperatures.append(temperature)


def _unseen(members: list[Member], seen: set[int]) -> Iterator[Member]:
    for member in members:
        if id(member) not in seen:
            seen.add(id(member))
            yield member


def _holds_its_temperature(node: Node) -> bool:
    """A node whose heat input is given as well only states an aim, such as a safe skin temperature."""
    takes_any_heat = not node.heat_input.fixed and not node.is_tied(node.heat_input)
    stores = node.stores_heat and not node.heating_rate.fixed
    return stores or (takes_any_heat and (node.temperature.fixed or node.is_tied(node.temperature)))


def _outer_temperatures(unit: Part) -> list[VarData]:
    """Where a unit leads out of the network."""
    if unit.streams():
        return [stream.inlet.temperature for stream in unit.streams()]
    if isinstance(unit, TwoEnded):
        return [end for index, end in unit.between.items() if unit.node_at(index) is None]
    variables = (pair for part in unit.parts() for pair in part.variables())
    return [variable for declared, variable in variables if declared.kind is kinds.TEMPERATURE and variable.fixed]
