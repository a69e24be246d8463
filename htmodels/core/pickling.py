"""Pickling parts side by side.

pickle goes depth first, from an equation to a variable, to that variable's block and its equations, and so on along a
whole train of units until Python's recursion limit. So all of a model's parts are written empty first, and then filled.
"""

import weakref
from typing import Any

from pyomo.core.base.block import ScalarBlock


class SideBySide(ScalarBlock):
    """A block whose contents are pickled together with those of all the others in its model."""

    def __reduce_ex__(self, protocol: Any) -> Any:
        root = self
        while (parent := root.parent_block()) is not None:
            root = parent
        if (contents := _BEING_PICKLED.get(id(root))) is None or id(self) not in contents.blocks:
            contents = _BEING_PICKLED[id(root)] = _Contents(root)
        return object.__new__, (type(self),), contents

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, _Contents):
            super().__setstate__(state)


class _Contents:
    """What fills the blocks. pickle writes it once, and afterwards only refers to it."""

    def __init__(self, root: Any) -> None:
        self.blocks = {id(block): block for block in root.block_data_objects() if isinstance(block, SideBySide)}

    def __getstate__(self) -> Any:
        return list(self.blocks.values()), [block.__getstate__() for block in self.blocks.values()]

    def __setstate__(self, state: Any) -> None:
        for block, own in zip(*state, strict=True):
            block.__setstate__(own)


# An entry lasts as long as a pickler holds it.
_BEING_PICKLED: "weakref.WeakValueDictionary[int, _Contents]" = weakref.WeakValueDictionary()
