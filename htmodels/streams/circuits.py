"""A circuit is all that one fluid flows through: streams and fittings, with their branches, recycles and loops."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from htmodels.errors import InputError
from htmodels.fluids import Fluid
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.streams.base import Searches, StreamBase
from htmodels.streams.fittings import End, OutletEnd, starts_a_section
from htmodels.streams.states import Inlet, State

Links = dict[int, list[StreamBase]]
"""For the id of each carrier, the next ones in one direction."""

_MOST_NAMED = 6
_ROUNDING = 1e-14


class Circuit:
    """Connected carriers in the order of flow, which passes over the torn inlets."""

    def __init__(self, members: list[StreamBase], before: Links, after: Links) -> None:
        self.before, self.after = before, after
        heads = [member for member in members if not before[id(member)]]
        self.feeds = [head.inlet for head in heads]
        self.is_closed = not heads
        self.carriers, self.tears = _ordered(heads, after) if heads else _ordered_round(members, after)
        self.fittings = [end.unit() for end in self.carriers if isinstance(end, End) and end is end.unit()._parts[-1]]
        self.is_plain = not (self.fittings or self.tears)
        if self.tears or len(self.carriers) < len(members):
            _require_a_way_through(members, heads, before, after)
        torn = {id(inlet) for inlet in self.tears}
        self.searches = Searches()
        for carrier in self.carriers:
            carrier.searches = self.searches
            if carrier.inlet.is_torn != (id(carrier.inlet) in torn):
                carrier.inlet.is_torn = id(carrier.inlet) in torn
        self.states: list[State] = [state for carrier in self.carriers for state in carrier.states()]
        self.fluid = self._fluid()
        self.stretches = self.groups(starts_a_section)
        """The streams of each of its lines."""
        self.nearby: list[float] = []
        self.pressures: dict[int, float] = {}
        """Roughly, for the id of each state, unless the circuit is plain."""
        self.presumptions: dict[int, Any] = {}

    @property
    def end(self) -> Any:
        """The outlet by which a closed loop comes back to its first inlet."""
        return self.carriers[0].inlet.source()

    def groups(self, is_cut_at: Callable[[Any], bool]) -> list[list[StreamBase]]:
        """The pieces that it falls into, if each carrier with such an inlet is cut from those before it."""
        if not self.fittings:
            return [self.carriers]
        cut = {id(carrier) for carrier in self.carriers if is_cut_at(carrier.inlet)}
        return _connected(
            self.carriers,
            lambda carrier: [
                *(() if id(carrier) in cut else self.before[id(carrier)]),
                *(other for other in self.after[id(carrier)] if id(other) not in cut),
            ],
        )

    def shut_idle_branches(self) -> None:
        """In an answer, make a flow that is zero but for rounding exactly so. Units tell an idle stream by that."""
        flows = [state.flow for state in self.states if self.fittings and state.flow.value is not None]
        noise = _ROUNDING * max((flow.value for flow in flows), default=0.0)
        for flow in (flow for flow in flows if not flow.fixed and abs(flow.value) < noise):
            flow.set_value(0.0)

    def _fluid(self) -> Fluid:
        """The one fluid that its blocks name."""
        namers: dict[int, Any] = {}
        for carrier in self.carriers:
            brought = [(each, namers[id(each)]) for each in self.before[id(carrier)] if id(each) in namers]
            for inlet, namer in (pair for pair in brought if pair[1].fluid != brought[0][1].fluid):
                raise InputError(
                    f"{path_of(brought[0][0])} brings {brought[0][1].fluid.name}, but {path_of(inlet)} brings "
                    f"{namer.fluid.name}. A mixer joins streams of one fluid; give both the same."
                )
            own = [carrier, carrier.unit()] if isinstance(carrier, End) else [carrier]
            named = [namer for _, namer in brought[:1]] + [each for each in own if each.fluid is not None]
            if named:
                namers[id(carrier)] = _agreed(named)
        if not namers:
            first = self.carriers[0]
            raise InputError(
                "".join(f"{message} " for inlet in self.feeds[:1] if (message := inlet.looseness()))
                + f"{(first.unit() if isinstance(first, End) else first).key('fluid')} is missing. "
                'Give a CoolProp name such as "water", or one of [fluids].'
            )
        fluid: Fluid = _agreed(list(namers.values())).fluid
        return fluid


def trace_circuits(carriers: Sequence[StreamBase]) -> list[Circuit]:
    """Sort carriers into circuits, refusing connections that cannot be."""
    before: Links = {id(carrier): [] for carrier in carriers}
    after: Links = {id(carrier): [] for carrier in carriers}
    fed: dict[int, State] = {}
    for carrier in carriers:
        inlet = carrier.inlet
        if len(inlet.port.sources()) > 1:
            raise InputError(f"{path_of(inlet)} is fed by more than one outlet. Connect just one, or add a mixer.")
        for source in (source for source in inlet.feeders() if id(source.carrier) in after):
            if isinstance(inlet, Inlet) and fed.setdefault(id(source), inlet) is not inlet:
                raise InputError(feeds_both(source, fed[id(source)], inlet))
            before[id(carrier)].append(source.carrier)
            after[id(source.carrier)].append(carrier)
    groups = _connected(carriers, lambda carrier: before[id(carrier)] + after[id(carrier)])
    return [Circuit(members, before, after) for members in groups]


def feeds_both(outlet: State, first: Any, second: Any) -> str:
    """The message for an outlet that is used twice."""
    inlets = f"{path_of(first)} and {path_of(second)}"
    return f"{path_of(outlet)} feeds both {inlets}. An outlet can feed one inlet; a splitter feeds several."


def units_on(carriers: Iterable[StreamBase]) -> list[Part]:
    """The units that some streams belong to, each once."""
    return list({id(carrier.unit()): carrier.unit() for carrier in carriers}.values())


def units_named(carriers: Iterable[StreamBase]) -> str:
    """The units that some carriers belong to, to head a message."""
    units = units_on(carriers)
    return ", ".join(map(path_of, units[:_MOST_NAMED])) + (", ..." if len(units) > _MOST_NAMED else "")


def reached(
    starts: Iterable[StreamBase], neighbours: Callable[[StreamBase], Iterable[StreamBase]]
) -> dict[int, StreamBase]:
    """These carriers and all that they lead to, by their ids."""
    waiting = list(starts)
    found = {id(carrier): carrier for carrier in waiting}
    for carrier in waiting:
        for other in neighbours(carrier):
            if id(other) not in found:
                found[id(other)] = other
                waiting.append(other)
    return found


def _connected(
    carriers: Sequence[StreamBase], neighbours: Callable[[StreamBase], list[StreamBase]]
) -> list[list[StreamBase]]:
    """The groups that hang together, each in the order of `carriers`."""
    groups: list[list[StreamBase]] = []
    group_of: dict[int, list[StreamBase]] = {}
    for carrier in carriers:
        if id(carrier) not in group_of:
            groups.append([])
            group_of.update(dict.fromkeys(reached([carrier], neighbours), groups[-1]))
        group_of[id(carrier)].append(carrier)
    return groups


def _ordered(heads: list[StreamBase], after: Links) -> tuple[list[StreamBase], list[Any]]:
    """The order of flow from some heads, and the inlets by which the fluid comes back to where it has been."""
    finished: list[StreamBase] = []
    tears = []
    is_on_the_way: dict[int, bool] = {}
    # An explicit stack, because a train of units can be longer than Python's recursion limit.
    for head in reversed(heads):
        stack, is_on_the_way[id(head)] = [(head, reversed(after[id(head)]))], True
        while stack:
            carrier, onward = stack[-1]
            if (other := next(onward, None)) is None:
                is_on_the_way[id(carrier)] = False
                finished.append(stack.pop()[0])
            elif id(other) not in is_on_the_way:
                is_on_the_way[id(other)] = True
                stack.append((other, reversed(after[id(other)])))
            elif is_on_the_way[id(other)]:
                tears.append(carrier if isinstance(other, OutletEnd) else other.inlet)
    return finished[::-1], tears


def _ordered_round(members: list[StreamBase], after: Links) -> tuple[list[StreamBase], list[Any]]:
    """A closed loop starts where all of its flow passes, and if it can, just after a given state."""
    inlets = [member for member in members if isinstance(member.inlet, Inlet)]
    forks = [member for member in inlets if len(after[id(member)]) > 1]
    orders = []
    for head in forks or [next((member for member in inlets if member.inlet.source().is_given), inlets[0])]:
        orders.append(_ordered([head], after))
        if len(orders[-1][1]) == 1:
            break
    return min(orders, key=lambda order: len(order[1]))


def _require_a_way_through(members: list[StreamBase], heads: list[StreamBase], before: Links, after: Links) -> None:
    """In a steady state, a loop with a feed needs a way out, and one with a way out needs a feed."""
    tails = [member for member in members if not after[id(member)]]
    fed, drained = reached(heads, lambda each: after[id(each)]), reached(tails, lambda each: before[id(each)])
    if tails and (loop := [member for member in members if id(member) not in fed]):
        raise InputError(
            f"{units_named(loop)}: nothing feeds this loop, but fluid leaves it by {path_of(tails[0].outlet)}. "
            "Lead that back through a mixer, or add a feed."
        )
    if heads and (loop := [member for member in members if id(member) not in drained]):
        feed = next((head for head in heads if id(head) not in drained), heads[0])
        raise InputError(
            f"{units_named(loop)}: fluid enters this loop by {path_of(feed.inlet)}, but has no way out. "
            "Add a splitter with an outlet that leaves, or take the feed away."
        )


def _agreed(namers: list[Any]) -> Any:
    """The first of some parts that must all name the same fluid."""
    first = namers[0]
    for other in (other for other in namers if other is not first and other.fluid != first.fluid):
        raise InputError(
            f"{other.key('fluid')} is {other.fluid.name}, but its inlet brings {first.fluid.name} from "
            f"{path_of(first)}. Leave the fluid out: it follows the connection."
        )
    return first
