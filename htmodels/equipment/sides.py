"""One side of an exchanger: a stream with its fouling."""

from typing import Any

from htmodels.algebra import Scalar
from htmodels.equipment.course import Boundary
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity, Role, as_a_result
from htmodels.model.tables import Rows
from htmodels.resources import table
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

    def usual_change_of_quality(self) -> float:
        """For a first guess, where neither the flow nor the outlet is given."""
        return 0.5

    @property
    def zoned_regimes(self) -> tuple[str, ...]:
        """The regimes that the heat passes into or out of."""
        return self.regimes

    def needs(self) -> set[str]:
        unit = self.unit()
        return super().needs() | (set() if unit is self else unit.needs_of(self))

    def passage_ends(self) -> tuple[Any, Any]:
        """The states between which the stream meets the wall."""
        return self.inlet, self.outlet

    def equations(self) -> None:
        super().equations()
        if not self.changes_phase:
            self.provide(Side._boundaries, 0)
            self.define(self.capacity_rate, self.inlet.flow * self.mean_specific_heat)

    def extra_resistance(self, regime: str) -> Scalar:
        """By how much the film in one regime resists more than the side's mean film."""
        return 0

    def pressure_gradients(self) -> dict[str, Scalar]:
        """For each regime, the pressure that it loses for each unit of the share of the heat, if they differ."""
        return {}

    def guess_passage(self) -> None:
        """Start what lies between the inlet and the outlet, once those have values."""

    def validate(self) -> None:
        unit = self.unit()
        changes = any(stream.changes_phase for stream in unit.streams())
        if changes and self.inlet.flow.fixed and self.inlet.flow.value == 0:
            raise InputError(
                f"{self.key('inlet.flow')} is zero, and where a stream boils or condenses both need a flow. Give one."
            )
