"""Arcs into equations, so that nobody has to remember to expand them."""

from typing import Any

from pyomo.core import Block, Constraint
from pyomo.network import Arc
from pyomo.network.plugins.expand_arcs import ExpandArcs

from htmodels.core.components import attach, equation
from htmodels.core.contents import within
from htmodels.core.states import Inlet


def expand_arcs(model: Any, blocks: list[Any]) -> None:
    """`blocks` are the model's active ones."""
    arcs = within(blocks, Arc)
    for arc in (arc for arc in arcs if arc.local_name == "connection" and isinstance(arc.parent_block(), Inlet)):
        _expand_own(arc)
    if others := [arc for arc in arcs if arc.active]:
        ExpandArcs().apply_to(model)
        # Pyomo keeps the local functions that it made these from, and those cannot be pickled.
        for constraint in within([arc.expanded_block for arc in others], Constraint):
            constraint.parent_component()._rule = None


def _expand_own(arc: Any) -> None:
    """What Pyomo's transformation makes of it, without going through the whole model three times."""
    inlet = arc.parent_block()
    inlet.del_component("connection_expanded")
    inlet.connection_expanded = arc._expanded_block = block = Block()
    for name, member in sorted(arc.source.vars.items()):
        attach(block, f"{name}_equality", equation(member, arc.destination.vars[name]))
    arc.deactivate()
