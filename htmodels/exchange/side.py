"""One side of a wall: a stream with its fouling."""

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.exchange.heat_curve import Boundary, HeatCurve
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity, Role, as_a_result
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Rows
from htmodels.resources import table
from htmodels.streams.states import State
from htmodels.streams.stream import Stream
from htmodels.units import kinds


class Side(Stream):
    """A stream on one side of a wall."""

    fouling = Quantity(
        kinds.RESISTANCE,
        "Fouling resistance, on this side's own surface, or a service in data/fouling.csv",
        NOT_NEGATIVE,
        default=0.0,
        typical=1e-4,
        names={row["service"]: float(row["resistance"]) for row in table("fouling")},
        role=Role.OPTIONAL,
        label="Fouling",
    )
    capacity_rate = Derived(kinds.CONDUCTANCE, "Flow times mean specific heat", NOT_NEGATIVE)
    _boundaries = Rows(Boundary, "Its bubble and dew points", when=as_a_result)

    area_ratio: Scalar = 1
    """The unit's area over this side's effective surface."""
    curve: HeatCurve
    """Only in a unit that is in zones."""
    has_one_film = True
    """Whether one coefficient serves for all of its regimes."""
    must_be_heated: bool | None = None
    """True on the side of a reboiler that boils, and False on the side of a condenser that condenses."""
    required_properties: frozenset[str] = frozenset()

    @property
    def zoned_regimes(self) -> tuple[str, ...]:
        """The regimes that the heat passes into or out of."""
        return self.regimes

    @property
    def required_regimes(self) -> tuple[str, ...]:
        return () if self.must_be_heated is None else ("two_phase",)

    def needs(self) -> set[str]:
        # Only films of two phases require any, and the side may since have gone back to one.
        return super().needs() | (self.required_properties if self.changes_phase or self.has_wet_wall else set())

    def require(self, *names: str) -> None:
        """Note that the equations read these properties, and refuse a fluid that lacks one."""
        self.required_properties = self.required_properties.union(names)
        if missing := sorted(name for name in names if not self.substance.has(name)):
            raise InputError(self.substance.lack(missing, path_of(self)))

    def channel_ends(self) -> tuple[State, State]:
        """The states between which the stream meets the wall."""
        return self.inlet, self.outlet

    def films(self) -> dict[str, Part]:
        """The part for each regime that has a film of its own."""
        return {}

    def equations(self) -> None:
        super().equations()
        if not self.changes_phase:
            self.provide(Side._boundaries, 0)
            self.define(self.capacity_rate, self.inlet.flow * self.mean_specific_heat)

    def extra_resistance(self, regime: str) -> Scalar:
        """By how much the film in one regime resists more than the side's mean film."""
        return 0 if self.has_one_film else 1 / self.films()[regime].coefficient - 1 / self.coefficient

    def pressure_gradients(self) -> dict[str, Scalar]:
        """For each regime, the pressure that it loses for each unit of the share of the heat, if they differ."""
        return {} if self.has_one_film else {regime: part._gradient for regime, part in self.films().items()}

    def validate(self) -> None:
        changes = any(stream.changes_phase for stream in self.unit().streams())
        if changes and self.inlet.flow.fixed and self.inlet.flow.value == 0:
            raise InputError(
                f"{self.key('inlet.flow')} is zero, and where a stream boils or condenses both need a flow. Give one."
            )
