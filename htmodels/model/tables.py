"""Keys that hold further keys: one table, a list of tables, or tables under the user's names."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from pyomo.core import Block
from pyomo.core.base.block import BlockData

from htmodels.errors import InputError
from htmodels.model.declarations import Declaration
from htmodels.model.paths import check_name
from htmodels.pyomo_internals import IndexedParts, attach_block


@dataclass(eq=False)
class Table(Declaration):
    """A table of further keys: a part inside the block."""

    part: type[BlockData]
    description: str
    member = ""
    """What follows the key in the path of a part, for the key reference."""

    def attach(self, owner: BlockData, given: object) -> Iterator[tuple[BlockData, object]]:
        """Add the parts to their owner, and yield each with its inputs."""
        attach_block(owner, self.name, part := self.part())
        yield part, {} if given is None else given


@dataclass(eq=False)
class Rows(Table):
    """A list of tables, such as `layers[0]`: an indexed Pyomo block whose members are parts."""

    fewest: int = 0
    member = "[i]"

    def attach(self, owner: BlockData, given: object) -> Iterator[tuple[BlockData, object]]:
        given = [] if given is None else given
        if not isinstance(given, Sequence) or isinstance(given, str) or len(given) < self.fewest:
            keys = ", ".join(name for name in self.part.declarations if not name.startswith("_"))
            raise InputError(f"{owner.key(self.name)} must be a list of tables, [{{ ... }}], with the keys {keys}.")
        owner.add_component(self.name, rows := IndexedParts(range(len(given)), dense=False))
        for index, inputs in enumerate(given):
            yield rows.adopt(index, self.part()), inputs


@dataclass(eq=False)
class Named(Table):
    """Tables under names of the user's choice, such as `surfaces.roof`."""

    member = ".NAME"

    def attach(self, owner: BlockData, given: object) -> Iterator[tuple[BlockData, object]]:
        if not isinstance(given, Mapping) or not given:
            raise InputError(f"{owner.key(self.name)} must be a table with a table of keys under each name.")
        owner.add_component(self.name, holder := Block())
        for name, inputs in given.items():
            check_name(holder, str(name), f"{owner.key(self.name)}.{name}")
            holder.add_component(str(name), part := self.part())
            yield part, inputs
