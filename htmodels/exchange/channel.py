"""The way of a stream along a wall. A channel returns expressions, and writes into no block."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import ClassVar, Self, TypeVar

from htmodels.algebra import Scalar
from htmodels.correlations import tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.errors import InputError
from htmodels.exchange import two_phase_flow
from htmodels.model.values import value
from htmodels.registry import Registry
from htmodels.thermal.condensing import Condensate, stratified, vertical_film
from htmodels.units import rounded


@dataclass(frozen=True, eq=False)
class Channel:
    """Equal straight ducts side by side, in `runs` stretches one after another. Other shapes override the methods."""

    flow_area: Scalar
    """The cross-section that the whole stream flows through."""
    diameter: Scalar
    """The length in the Reynolds and Nusselt numbers."""
    length: Scalar
    """Of one run."""
    _: KW_ONLY
    runs: Scalar = 1
    velocity_heads: Scalar = 0.0
    """Lost in all the entries, exits and bends."""
    connection_losses: Mapping[str, Scalar] = field(default_factory=dict)
    """The pressure lost on the way to the channel and from it, such as in `nozzles`."""
    is_upright: bool = False
    """Whether a condensate runs down it as a film that thickens."""
    rise: Scalar = 0.0
    """The height that a boiling stream climbs."""
    dimensions: Mapping[str, Scalar] = field(default_factory=dict)
    """What else a correlation may read from the flow, such as a plate's `chevron_angle`."""
    film: FlowCorrelation | None = tubes.gnielinski
    """None where the coefficient is given."""
    friction: FlowCorrelation | None = tubes.friction_factor
    condensing: FlowCorrelation = two_phase_flow.condensing_in_tube
    boiling: FlowCorrelation = two_phase_flow.chen
    two_phase_friction: FlowCorrelation = two_phase_flow.mueller_steinhagen_heck

    place: ClassVar[str] = "tubes"
    """`tubes` or `shell`: which velocities are usual."""

    @property
    def includes_acceleration(self) -> bool:
        """Whether its `pressure_drops` count what it takes to speed the stream up."""
        return False

    def changed(self, **fields: Scalar) -> Self:
        """A copy with some other fields."""
        return replace(self, **fields)

    def has_film(self, *names: str) -> bool:
        return self.film is not None and self.film.name in names

    def has_friction(self, name: str) -> bool:
        return self.friction is not None and self.friction.name == name

    def flow(self, **values: Scalar) -> Flow:
        """A flow with these values and the channel's dimensions."""
        sizes = {"diameter": self.diameter, "length": self.length, "slenderness": self.diameter / self.length}
        return Flow(**{**sizes, **self.dimensions, **values})

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        """The mean Nusselt number. A channel may adapt a built-in correlation to its shape, but no other."""
        return film(flow)

    def friction_factor(self, flow: Flow) -> Scalar:
        """Darcy's factor; across a bank of tubes, the velocity heads lost in each row."""
        return self.friction(flow) if self.friction else 0.0

    def pressure_drops(self, flow: Flow) -> dict[str, Scalar]:
        """The parts of the pressure drop, by their names in the results."""
        head = velocity_head(flow)
        friction = self.runs * self.friction_factor(flow) * self.length / self.diameter * head
        return {"friction": friction, "returns": self.velocity_heads * head}

    def figures(self, flow: Flow) -> dict[str, Scalar]:
        """Further results of the method, by their paths from the side."""
        return {}

    def draining_film(self, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        """The mean coefficient of a condensate that gravity alone drains. `condensed` is its whole flow."""
        if self.is_upright:
            return vertical_film(condensate, condensed * self.diameter / (4 * self.flow_area))
        return stratified(condensate, difference, self.diameter)

    def remarks(self, flow: Flow) -> Iterator[str]:
        """Warnings about a solved flow."""
        yield from out_of_range([self.film, self.friction], [flow])
        turbulent = tubes.TURBULENT_FROM.get(self.film.name, 0) if self.film else 0
        if tubes.LAMINAR_LIMIT < (reynolds := value(flow.reynolds)) < turbulent:
            yield (
                f"The Reynolds number of {rounded(reynolds)} is in the transition from {tubes.LAMINAR_LIMIT:.0f} to "
                f"{turbulent:.0f}, where the film coefficient is interpolated and uncertain."
            )


Maker = TypeVar("Maker", bound=Callable[..., Channel])
CHANNELS: dict[str, Registry[Callable[..., Channel]]] = {
    place: Registry(f"channel for {place}") for place in ("tube", "shell", "plate", "fin")
}


def channel(place: str, *, name: str | None = None) -> Callable[[Maker], Maker]:
    """Register a function that makes a Channel from a side's usual one, so that the side can choose it by name.

    Args:
        place: the sides that it is for: `tube`, `shell`, `plate` or `fin`.
        name: the word for it in a case file. By default the function's name.
    """
    if place not in CHANNELS:
        raise InputError(f"A channel cannot be for {place!r}. Give one of: {', '.join(CHANNELS)}.")

    def register(make: Maker) -> Maker:
        CHANNELS[place].add(name or make.__name__, make, make.__module__)
        return make

    return register


def out_of_range(methods: list[FlowCorrelation | None], flows: list[Flow]) -> list[str]:
    """A sentence for each value of these solved flows that lies outside the range of a correlation."""
    remarks = []
    for method in filter(None, methods):
        for name in method.ranges:
            try:
                values = [value(getattr(flow, name)) for flow in flows]
            except InputError as error:
                raise InputError(f"{method.title} has a range for {name}. {error}") from None
            remarks += method.out_of_range(**{name: min(values)}) or method.out_of_range(**{name: max(values)})
    return list(dict.fromkeys(remarks))


def velocity_head(flow: Flow) -> Scalar:
    return flow.density * flow.velocity**2 / 2
