"""The base of blocks that pass heat between two temperatures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Quantity, Role
from htmodels.model.part import FREE, Contact
from htmodels.model.paths import path_of
from htmodels.model.unit import Unit
from htmodels.model.values import start
from htmodels.networks.nodes import Node, names_a_node
from htmodels.units import kinds

_USUAL_DIFFERENCE = 20.0


class TwoEnded(Unit):
    """A subclass states how `heat_flow` follows from the two temperatures in `between`."""

    between = Quantity(
        kinds.TEMPERATURE,
        "Two nodes or temperatures: the inner surface first, and in convection the solid",
        entries=2,
        role=Role.EITHER,
    )
    heat_flow = Quantity(
        kinds.HEAT_FLOW, "Heat flow from the first of the two to the second", ANY, role=Role.EITHER, label="Heat flow"
    )

    follows_differences = True
    is_film: ClassVar[bool] = False
    """Whether its `coefficient` holds on the whole of a bare surface."""

    @property
    def difference(self) -> Scalar:
        return self.between[0] - self.between[1]

    def declare(self, inputs: object) -> None:
        ends = inputs.get("between") if isinstance(inputs, Mapping) else None
        if not isinstance(inputs, Mapping) or not isinstance(ends, Sequence) or isinstance(ends, str):
            super().declare(inputs)
            return
        super().declare({**inputs, "between": [FREE if names_a_node(end) else end for end in ends]})
        for index, sign in enumerate((1, -1)):
            if names_a_node(ends[index]):
                key = self.key(f"between[{index}]")
                self.contacts.append(Contact(self, key, ends[index], self.between[index], sign * self.heat_flow))

    def node_at(self, index: int) -> Node | None:
        """The node at one end, or None."""
        return next((contact.node for contact in self.contacts if contact.temperature is self.between[index]), None)

    def far_temperature(self, contact: Contact) -> VarData:
        return self.between[1 if contact.temperature is self.between[0] else 0]

    def expected_temperatures(self) -> tuple[float, float]:
        """Roughly the two temperatures, also before they have values."""
        first, second = (
            self.between[index].value or getattr(self.node_at(index), "expected", None) for index in (0, 1)
        )
        step = -_USUAL_DIFFERENCE if (self.heat_flow.value or 0) < 0 else _USUAL_DIFFERENCE
        second = second or (max(first - step, first / 2) if first else 300.0)
        return first or max(second + step, second / 2), second

    def guess(self, size: float) -> None:
        self.follow_definitions()
        for index, temperature in enumerate(self.expected_temperatures()):
            start(self.between[index], temperature)
        for part in self.parts():
            for declared, variable in part.variables():
                start(variable, declared.typical and declared.typical * (1 if declared.limits.high < 10 else size))

    def adjusts_to_rounding(self, variable: VarData) -> bool:
        return variable is self.heat_flow or super().adjusts_to_rounding(variable)

    def validate(self) -> None:
        if len(self.contacts) == 2 and self.node_at(0) is self.node_at(1):
            raise InputError(f"{self.key('between')} names the same node twice. Give two different ones.")
        super().validate()

    def check(self) -> Iterator[str]:
        yield from super().check()
        for variable, target in self._ties:
            owner = target.parent_block() if target.is_component_type() else None
            if (
                isinstance(owner, Node)
                and variable.parent_component() is self.between
                and self.node_at(variable.index()) is None
            ):
                yield (
                    f"{variable.local_name} only copies the temperature of {path_of(owner)}, and draws no heat. "
                    f'To join that node, write "{owner.local_name}".'
                )


def face_area(unit: Unit, diameter: Scalar) -> Scalar:
    """The area at a diameter, in a unit whose `shape` is a plane of an `area`, a cylinder of a `length` or a sphere."""
    if unit.shape == "plane":
        return unit.area
    return math.pi * diameter * (unit.length if unit.shape == "cylinder" else diameter)
