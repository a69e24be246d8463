"""Keys that hold further keys: one table, a list of tables, or tables under the user's names."""

import weakref
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyomo.core import Block
from pyomo.core.base.block import IndexedBlock

from htmodels.core.components import attach_block
from htmodels.core.declarations import Declaration
from htmodels.core.paths import check_name
from htmodels.errors import InputError


@dataclass(eq=False)
class Table(Declaration):
    """A table of further keys: a part inside the block."""

    part: type
    description: str
    member = ""
    """What follows the key in the path of a part, for the key reference."""

    def attach(self, owner: Any, given: object) -> Iterator[tuple[Any, object]]:
        """Add the parts to their owner, and yield each with its inputs."""
        attach_block(owner, self.name, part := self.part())
        yield part, {} if given is None else given


@dataclass(eq=False)
class Rows(Table):
    """A list of tables, such as `layers[0]`: an indexed Pyomo block whose members are parts."""

    fewest: int = 0
    member = "[i]"

    def attach(self, owner: Any, given: object) -> Iterator[tuple[Any, object]]:
        given = [] if given is None else given
        if not isinstance(given, Sequence) or isinstance(given, str) or len(given) < self.fewest:
            keys = ", ".join(name for name in self.part.declarations if not name.startswith("_"))  # type: ignore[attr-defined]
            raise InputError(f"{owner.key(self.name)} must be a list of tables, [{{ ... }}], with the keys {keys}.")
        owner.add_component(self.name, rows := _IndexedParts(range(len(given)), dense=False))
        for index, inputs in enumerate(given):
            yield rows.adopt(index, self.part()), inputs


@dataclass(eq=False)
class Named(Table):
    """Tables under names of the user's choice, such as `surfaces.roof`."""

    member = ".NAME"

    def attach(self, owner: Any, given: object) -> Iterator[tuple[Any, object]]:
        if not isinstance(given, Mapping) or not given:
            raise InputError(f"{owner.key(self.name)} must be a table with a table of keys under each name.")
        owner.add_component(self.name, holder := Block())
        for name, inputs in given.items():
            check_name(holder, str(name), f"{owner.key(self.name)}.{name}")
            holder.add_component(str(name), part := self.part())
            yield part, inputs


class _IndexedParts(IndexedBlock):
    def adopt(self, index: int, part: Any) -> Any:
        """Make a part the member at an index, as Pyomo does with the plain members that it creates itself."""
        part.construct()
        part._component, part._index = weakref.ref(self), index
        self._data[index] = part
        return part
