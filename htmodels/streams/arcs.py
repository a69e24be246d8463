"""Arcs into equations, so that nobody has to remember to expand them."""

from pyomo.core import Constraint
from pyomo.core.base.block import BlockData
from pyomo.network import Arc
from pyomo.network.plugins.expand_arcs import ExpandArcs

from htmodels.pyomo_internals import attach, equation, forget_rules, local_name, mark_expanded, new_block, within
from htmodels.streams.states import Inlet


def expand_arcs(model: BlockData, blocks: list[BlockData]) -> None:
    """Write the equations of every Arc in `blocks`, which are the model's active ones."""
    arcs = within(blocks, Arc)
    for arc in (arc for arc in arcs if local_name(arc) == "connection" and isinstance(arc.parent_block(), Inlet)):
        _expand_own(arc)
    if others := [arc for arc in arcs if arc.active]:
        ExpandArcs().apply_to(model)
        forget_rules(within([arc.expanded_block for arc in others], Constraint))


def _expand_own(arc: Arc) -> None:
    """The same equations as Pyomo's transformation writes, without its three passes through the whole model."""
    inlet = arc.parent_block()
    inlet.del_component("connection_expanded")
    attach(inlet, "connection_expanded", block := new_block())
    mark_expanded(arc, block)
    for name, member in sorted(arc.source.vars.items()):
        attach(block, f"{name}_equality", equation(member, arc.destination.vars[name]))
    arc.deactivate()
