"""Nodes: the temperatures at which blocks meet."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from pyomo.core import Constraint
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.errors import InputError, did_you_mean
from htmodels.model.declarations import ANY, Quantity, Role, Setting, where_given
from htmodels.model.part import Contact, Part
from htmodels.model.paths import check_name, path_of
from htmodels.model.plan import Plan
from htmodels.model.unit import Unit
from htmodels.model.values import Known, start, value
from htmodels.units import kinds, looks_numeric, show

_ROOM_TEMPERATURE = 300.0
_ROUNDING = 1e-6


def _has_mass(node: "Node") -> bool:
    """where heat_capacity is not given in its place."""
    return node.was_given("mass") or node.was_given("specific_heat")


def _stores_heat(node: "Node") -> bool:
    """in a node that stores heat."""
    return _has_mass(node) or node.was_given("heat_capacity") or node.was_given("initial_temperature")


class Node(Unit):
    """One temperature that several blocks share. The heat that they draw from it adds up to its heat input."""

    temperature = Quantity(kinds.TEMPERATURE, "Temperature", role=Role.EITHER, label="Temperature")
    heat_input = Quantity(
        kinds.HEAT_FLOW,
        "Heat supplied from outside the model. It is solved for where only the temperature is given",
        ANY,
        default=0.0,
        yields_to="temperature",
        role=Role.EITHER,
        typical=0.0,
        label="Heat input",
    )
    mass = Quantity(kinds.MASS, "Mass", role=Role.GIVEN, typical=1.0, when=_has_mass)
    specific_heat = Quantity(kinds.SPECIFIC_HEAT, "Specific heat", role=Role.GIVEN, typical=1e3, when=_has_mass)
    heat_capacity = Quantity(kinds.HEAT_CAPACITY, "Mass times specific heat", role=Role.GIVEN, when=_stores_heat)
    initial_temperature = Quantity(
        kinds.TEMPERATURE,
        "Temperature at the start of a transient",
        role=Role.GIVEN,
        when=where_given("initial_temperature"),
    )
    heating_rate = Quantity(
        kinds.HEATING_RATE,
        "Rise of temperature with time",
        ANY,
        default=0.0,
        typical=0.0,
        role=Role.OPTIONAL,
        when=_stores_heat,
    )

    def __init__(self, /, **inputs: object) -> None:
        super().__init__(**inputs)
        self.is_declared = True
        self.attached: list[Contact] = []
        self.expected = _ROOM_TEMPERATURE
        """Roughly its temperature, going by the given ones around it."""

    @property
    def stores_heat(self) -> bool:
        return _stores_heat(self)

    def is_linked(self) -> bool:
        return False

    def make_plan(self) -> Plan:
        return replace(super().make_plan(), layout=tuple(self.attached))

    def equations(self) -> None:
        stored = self.heat_capacity * self.heating_rate if self.stores_heat else 0
        self.energy_balance = Constraint(expr=self.heat_input == stored + sum(each.heat for each in self.attached))
        if _has_mass(self):
            self.define(self.heat_capacity, self.mass * self.specific_heat)

    def given_temperatures(self) -> list[float]:
        return [self.temperature.value] if self.temperature.fixed else []

    def guess(self, size: float) -> None:
        # From above, Newton's steps on a fourth power never overshoot.
        heated = (self.heat_input.value or 0) > 0
        start(
            self.temperature,
            max(self.expected, _ROOM_TEMPERATURE) * (1 + size / 20) if heated else self.expected * size**0.1,
        )

    def adjusts_to_rounding(self, variable: VarData) -> bool:
        return variable is self.temperature and bool(self.heat_input.fixed)

    def explain(self, known: Known) -> str | None:
        """With no heat of its own, a node lies between the temperatures that it is joined to."""
        is_passive = self.heat_input.fixed and self.heat_input.value == 0 and not self.stores_heat
        if not (is_passive and self.temperature.fixed and getattr(self.component("energy_balance"), "active", False)):
            return None
        facing = (contact.part.far_temperature(contact) for contact in self.attached)
        ends = [each for end in facing if end is not None and (each := known(end)) is not None]
        own = known(self.temperature)
        if (
            not (own and ends)
            or len(ends) < len(self.attached)
            or min(ends) - _ROUNDING <= own <= max(ends) + _ROUNDING
        ):
            return None
        low, high, asked = (show(each, kinds.TEMPERATURE) for each in (min(ends), max(ends), own))
        return (
            f"{self.key('temperature')} cannot be {asked}: the node has no heat input, and all that it touches lies "
            f"from {low} to {high}. Give a temperature between those."
        )

    def check(self) -> Iterator[str]:
        is_open = not (self.heat_input.fixed or self.was_given("heat_input") or self.stores_heat)
        if self.temperature.fixed and is_open and self._passes_heat_on():
            yield (
                f"To hold its temperature, {show(abs(self.heat_input.value), kinds.HEAT_FLOW)} is "
                f"{'added' if self.heat_input.value > 0 else 'taken away'} from outside the model. If nothing heats or "
                'cools it, give heat_input = 0 and leave out another value. If something does, give heat_input = "?".'
            )
        if self.stores_heat and self.heating_rate.fixed and self.heating_rate.value == 0:
            yield "This is the steady state, in which heat capacity plays no part. Add [transient] for a history."

    def _passes_heat_on(self) -> bool:
        """Whether heat both enters and leaves by its blocks, and those two do not balance."""
        heats = [value(contact.heat) for contact in self.attached]
        entering, leaving = sum(-heat for heat in heats if heat < 0), sum(heat for heat in heats if heat > 0)
        return bool(
            0.01 < entering / (entering + leaving + _ROUNDING) < 0.99 and abs(entering - leaving) > 0.01 * leaving
        )

    def describe(self) -> str:
        return "node"


@dataclass(eq=False)
class NodeName(Setting):
    def read(self, given: object, part: Part) -> object:
        if given is not None and not names_a_node(given):
            raise InputError(f'{part.key(self.name)} is {given!r}; it must be the name of a node, such as "skin".')
        return given


class OnNode(Part):
    """A part whose `temperature` may be a node's. The `heat_flow` that leaves it is then drawn from the node."""

    node = NodeName("The node that it shares its temperature with and draws its heat from")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.node is None:
            return
        if self.was_given("temperature"):
            raise InputError(f"{self.key('temperature')} is that of its node. Leave it out, or give it on the node.")
        self.contacts.append(Contact(self, self.key("node"), self.node, self.temperature, self.heat_flow))


def names_a_node(given: object) -> bool:
    """Whether something given where a temperature may stand is a node, or the name of one."""
    return isinstance(given, Node) or (
        isinstance(given, str) and not looks_numeric(given) and "." not in given and given.strip() != "?"
    )


def join_nodes(units: list[Unit]) -> list[Unit]:
    """Attach the units' contacts to their nodes, creating those that are only named. Returns nodes and then units."""
    nodes = {id(unit): unit for unit in units if isinstance(unit, Node)}
    contacts = [contact for unit in units for part in unit.parts() for contact in part.contacts]
    unknown: dict[tuple[int, str], list[Contact]] = {}
    for contact in contacts:
        if isinstance(contact.node, str):
            scope = contact.part.unit().parent_block()
            if (node := _node_named(contact, scope)) is None:
                unknown.setdefault((id(scope), contact.node), []).append(contact)
            else:
                contact.node = node
    for (_, name), naming in unknown.items():
        if len(naming) == 1:
            others = [*(other for _, other in unknown if other != name), *(node.local_name for node in nodes.values())]
            raise InputError(_named_once(naming[0], name, did_you_mean(name, others)))
        check_name(naming[0].part.unit().parent_block(), name, f"{naming[0].key}: the node {name}")
    for (_, name), naming in unknown.items():
        naming[0].part.unit().parent_block().add_component(name, node := Node())
        node.is_declared, nodes[id(node)] = False, node
        for contact in naming:
            contact.node = node
    _attach(contacts, nodes)
    return [
        *(node for node in nodes.values() if node.attached),
        *(unit for unit in units if not isinstance(unit, Node)),
    ]


def _attach(contacts: list[Contact], nodes: dict[int, Node]) -> None:
    for node in nodes.values():
        node.attached = []
    for contact in contacts:
        if id(contact.node) not in nodes:
            raise InputError(f"{contact.key}: its node is not an active part of this model. Add it, or name another.")
        contact.node.attached.append(contact)
        if not contact.part.is_tied(contact.temperature):
            contact.part.tie(contact.temperature, contact.node.temperature)
    for node in nodes.values():
        if node.is_declared and not node.attached:
            raise InputError(
                f'{path_of(node)}: no block names this node. Put "{node.local_name}" in a between, or leave it out.'
            )
        if not node.is_declared and len(node.attached) == 1:
            raise InputError(_named_once(node.attached[0], node.local_name, ""))
        if not node.attached:
            node.parent_block().del_component(node)


def _node_named(contact: Contact, scope: BlockData) -> Node | None:
    """The node of that name in a unit's own block, or else one declared in a block around it."""
    found = scope.component(contact.node)
    if found is not None and not isinstance(found, Node):
        raise InputError(f'{contact.key} = "{contact.node}": that is the name of a block. Give the node another name.')
    while found is None and (scope := scope.parent_block()) is not None:
        outer = scope.component(contact.node)
        found = outer if isinstance(outer, Node) and outer.is_declared else None
    return found


def _named_once(contact: Contact, name: str, hint: str) -> str:
    return (
        f'{contact.key}: nothing else names the node "{name}", so no heat can flow through it.{hint} '
        f"Name it in a second block, give a temperature in its place, or declare it under [nodes.{name}]."
    )
