"""A circuit is all that one fluid flows through: streams and fittings, with their branches, recycles and loops."""

from collections.abc import Callable, Iterable, Sequence

from htmodels.errors import InputError
from htmodels.fluids import Fluid
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.streams.base import Searches, StreamBase
from htmodels.streams.fittings import End, OutletEnd, starts_a_section
from htmodels.streams.states import Inlet, State

Links = dict[int, list[StreamBase]]
"""For the id of each stream, the next ones in one direction."""

_MOST_NAMED = 6
_ROUNDING = 1e-14


class Circuit:
    """Connected streams and ends of fittings, in the order of flow. Each loop is cut at one inlet, called a tear."""

    def __init__(self, members: list[StreamBase], before: Links, after: Links) -> None:
        self.before, self.after = before, after
        heads = [member for member in members if not before[id(member)]]
        self.feeds = [head.inlet for head in heads]
        self.is_closed = not heads
        self.streams, self.tears = _ordered(heads, after) if heads else _ordered_round(members, after)
        self.fittings = [end.fitting for end in self.streams if isinstance(end, End) and end is end.fitting._parts[-1]]
        self.is_simple = not (self.fittings or self.tears)
        """Whether it is one train of streams, without fittings or loops."""
        if self.tears or len(self.streams) < len(members):
            _require_a_way_through(members, heads, before, after)
        torn = {id(inlet) for inlet in self.tears}
        self.searches = Searches()
        for stream in self.streams:
            stream.searches = self.searches
            if stream.inlet.is_torn != (id(stream.inlet) in torn):
                stream.inlet.is_torn = id(stream.inlet) in torn
        self.states: list[State] = [state for stream in self.streams for state in stream.states()]
        self.fluid = self._fluid()
        self.sections = self.groups(starts_a_section)
        """The streams of each of its pressure sections."""
        self.nearby: list[float] = []
        self.pressures: dict[int, float] = {}
        """An estimate for the id of each state. Empty in a simple circuit."""

    @property
    def end(self) -> State:
        """The outlet by which a closed loop comes back to its first inlet."""
        outlet: State = self.streams[0].inlet.source()
        return outlet

    def groups(self, is_cut_at: Callable[[State], bool]) -> list[list[StreamBase]]:
        """The connected groups of streams that are left when the circuit is cut at such inlets."""
        if not self.fittings:
            return [self.streams]
        cut = {id(stream) for stream in self.streams if is_cut_at(stream.inlet)}
        return _connected(
            self.streams,
            lambda stream: [
                *(() if id(stream) in cut else self.before[id(stream)]),
                *(other for other in self.after[id(stream)] if id(other) not in cut),
            ],
        )

    def shut_idle_branches(self) -> None:
        """Set solved flows that are only rounding error to exactly zero, which is how units know an idle stream."""
        flows = [state.flow for state in self.states if self.fittings and state.flow.value is not None]
        noise = _ROUNDING * max((flow.value for flow in flows), default=0.0)
        for flow in (flow for flow in flows if not flow.fixed and abs(flow.value) < noise):
            flow.set_value(0.0)

    def _fluid(self) -> Fluid:
        """The one fluid that its blocks name."""
        naming_parts: dict[int, Part] = {}
        for stream in self.streams:
            brought = [(each, naming_parts[id(each)]) for each in self.before[id(stream)] if id(each) in naming_parts]
            for inlet, part in (pair for pair in brought if pair[1].fluid != brought[0][1].fluid):
                raise InputError(
                    f"{path_of(brought[0][0])} brings {brought[0][1].fluid.name}, but {path_of(inlet)} brings "
                    f"{part.fluid.name}. A mixer joins streams of one fluid; give both the same."
                )
            own = [stream, stream.unit()] if isinstance(stream, End) else [stream]
            named = [part for _, part in brought[:1]] + [each for each in own if each.fluid is not None]
            if named:
                naming_parts[id(stream)] = _agreed(named)
        if not naming_parts:
            first = self.streams[0]
            raise InputError(
                "".join(f"{message} " for inlet in self.feeds[:1] if (message := inlet.loose_message()))
                + f"{(first.unit() if isinstance(first, End) else first).key('fluid')} is missing. "
                'Give a CoolProp name such as "water", or one of [fluids].'
            )
        fluid: Fluid = _agreed(list(naming_parts.values())).fluid
        return fluid


def trace_circuits(streams: Sequence[StreamBase]) -> list[Circuit]:
    """Sort streams into circuits, refusing connections that cannot be."""
    before: Links = {id(stream): [] for stream in streams}
    after: Links = {id(stream): [] for stream in streams}
    fed: dict[int, State] = {}
    for stream in streams:
        inlet = stream.inlet
        if len(inlet.port.sources()) > 1:
            raise InputError(f"{path_of(inlet)} is fed by more than one outlet. Connect just one, or add a mixer.")
        for source in (source for source in inlet.feeders() if id(source.carrier) in after):
            if isinstance(inlet, Inlet) and fed.setdefault(id(source), inlet) is not inlet:
                raise InputError(feeds_both(source, fed[id(source)], inlet))
            before[id(stream)].append(source.carrier)
            after[id(source.carrier)].append(stream)
    groups = _connected(streams, lambda stream: before[id(stream)] + after[id(stream)])
    return [Circuit(members, before, after) for members in groups]


def feeds_both(outlet: State, first: State, second: State) -> str:
    """The message for an outlet that is used twice."""
    inlets = f"{path_of(first)} and {path_of(second)}"
    return f"{path_of(outlet)} feeds both {inlets}. An outlet can feed one inlet; a splitter feeds several."


def units_on(streams: Iterable[StreamBase]) -> list[Part]:
    """The units that some streams belong to, each once."""
    return list({id(stream.unit()): stream.unit() for stream in streams}.values())


def units_named(streams: Iterable[StreamBase]) -> str:
    """The units that some streams belong to, to head a message."""
    units = units_on(streams)
    return ", ".join(map(path_of, units[:_MOST_NAMED])) + (", ..." if len(units) > _MOST_NAMED else "")


def reached(
    starts: Iterable[StreamBase], neighbours: Callable[[StreamBase], Iterable[StreamBase]]
) -> dict[int, StreamBase]:
    """These streams and all that they lead to, by their ids."""
    waiting = list(starts)
    found = {id(stream): stream for stream in waiting}
    for stream in waiting:
        for other in neighbours(stream):
            if id(other) not in found:
                found[id(other)] = other
                waiting.append(other)
    return found


def _connected(
    streams: Sequence[StreamBase], neighbours: Callable[[StreamBase], list[StreamBase]]
) -> list[list[StreamBase]]:
    """The connected groups, each in the order of `streams`."""
    groups: list[list[StreamBase]] = []
    group_of: dict[int, list[StreamBase]] = {}
    for stream in streams:
        if id(stream) not in group_of:
            groups.append([])
            group_of.update(dict.fromkeys(reached([stream], neighbours), groups[-1]))
        group_of[id(stream)].append(stream)
    return groups


def _ordered(heads: list[StreamBase], after: Links) -> tuple[list[StreamBase], list[State]]:
    """The order of flow from some first streams, and the inlets that close a loop."""
    finished: list[StreamBase] = []
    tears = []
    is_on_the_way: dict[int, bool] = {}
    # An explicit stack, because a train of units can be longer than Python's recursion limit.
    for head in reversed(heads):
        stack, is_on_the_way[id(head)] = [(head, reversed(after[id(head)]))], True
        while stack:
            stream, onward = stack[-1]
            if (other := next(onward, None)) is None:
                is_on_the_way[id(stream)] = False
                finished.append(stack.pop()[0])
            elif id(other) not in is_on_the_way:
                is_on_the_way[id(other)] = True
                stack.append((other, reversed(after[id(other)])))
            elif is_on_the_way[id(other)]:
                tears.append(stream if isinstance(other, OutletEnd) else other.inlet)
    return finished[::-1], tears


def _ordered_round(members: list[StreamBase], after: Links) -> tuple[list[StreamBase], list[State]]:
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


def _agreed(naming_parts: list[Part]) -> Part:
    """The first of some parts that must all name the same fluid."""
    first = naming_parts[0]
    for other in (other for other in naming_parts if other is not first and other.fluid != first.fluid):
        raise InputError(
            f"{other.key('fluid')} is {other.fluid.name}, but its inlet brings {first.fluid.name} from "
            f"{path_of(first)}. Leave the fluid out: it follows the connection."
        )
    return first
