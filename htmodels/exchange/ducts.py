"""Ducts that are not round, on their hydraulic diameter, and the sides that flow in them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from htmodels.algebra import Scalar
from htmodels.correlations import channels, tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.exchange.channel import Channel
from htmodels.exchange.film import has_flow
from htmodels.exchange.film_side import ACCELERATION, FilmSide
from htmodels.exchange.rules import good_practice
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds, show

ENTRY_AND_EXIT_HEADS = 1.5


def dimension(description: str, typical: float, label: str = "") -> Quantity:
    """The key of a short length that is normally given."""
    return Quantity(kinds.SHORT_LENGTH, description, role=Role.GIVEN, typical=typical, label=label)


class DuctDrops(Part):
    friction = Derived(kinds.PRESSURE_DIFFERENCE, "Along the passage", NOT_NEGATIVE)
    returns = Derived(kinds.PRESSURE_DIFFERENCE, "In its bends, entries and exits", NOT_NEGATIVE)
    acceleration = ACCELERATION


class DuctSide(FilmSide):
    """A stream in a duct."""

    hydraulic_diameter = Derived(kinds.SHORT_LENGTH, "Four times the flow area over the wetted perimeter")
    pressure_drops = Table(DuctDrops, "The parts of the pressure drop", when=has_flow)

    def departures_from_practice(self) -> Iterator[str]:
        highest = getattr(self.unit(), "construction", Construction()).liquid_velocity
        if highest is None or self.changes_phase:
            yield from super().departures_from_practice()
            return
        if good_practice.phase_of(self) == "gas":
            highest = good_practice.usual_velocities("gas", "tubes", self.inlet.pressure.value)[1]
        if self.velocity.value > highest * (1 + 1e-6):
            yield (
                f"The velocity of {show(self.velocity.value, kinds.VELOCITY)} is high; "
                f"up to {highest:g} m/s is usual in this construction."
            )
        yield from good_practice.of_expansion(self)


@dataclass(frozen=True, eq=False)
class Duct(Channel):
    """Turbulent flow is as in a round tube, and laminar flow follows the shape of the cross-section."""

    shape: channels.LaminarShape | None = None
    """None for a round tube."""

    def laminar_nusselt(self, flow: Flow, reynolds: Scalar) -> Scalar:
        shape = self.shape or channels.ROUND
        return tubes.developing(flow, reynolds, lambda graetz: shape.nusselt(graetz, flow.viscosity_ratio))

    def laminar_factor(self, flow: Flow, reynolds: Scalar) -> Scalar:
        """Darcy's friction factor in laminar flow."""
        return (self.shape or channels.ROUND).friction_constant / reynolds / flow.viscosity_ratio**0.25

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        if self.shape is None or film.name not in tubes.TURBULENT_FROM:
            return film(flow)
        return tubes.across_transition(
            flow.reynolds,
            lambda reynolds: self.laminar_nusselt(flow, reynolds),
            lambda reynolds: film(flow.changed(reynolds=reynolds)),
            tubes.TURBULENT_FROM[film.name],
        )

    def friction_factor(self, flow: Flow) -> Scalar:
        return self.plain_factor(flow) if self.has_friction("commercial") else super().friction_factor(flow)

    def plain_factor(self, flow: Flow) -> Scalar:
        return tubes.across_transition(
            flow.reynolds,
            lambda reynolds: self.laminar_factor(flow, reynolds),
            lambda reynolds: tubes.friction_factor(flow.changed(reynolds=reynolds)),
            tubes.TURBULENT_FROM["gnielinski"],
        )


def slot(gap: Scalar, width: Scalar) -> tuple[Scalar, channels.LaminarShape]:
    """The hydraulic diameter and the shape of a flat channel."""
    total, excess = gap + width, abs(width - gap)
    return 2 * gap * width / total, channels.rectangle((total - excess) / (total + excess))


class Construction(NamedTuple):
    """The most that a type of exchanger usually stands."""

    pressure: float = math.inf
    temperature: float = math.inf
    liquid_velocity: float | None = None
    """None where the usual velocities in tubes apply."""

    def remarks(self, sides: tuple[Part, Part]) -> Iterator[str]:
        for side in sides:
            for name, kind in (("pressure", kinds.PRESSURE), ("temperature", kinds.TEMPERATURE)):
                if (number := side.inlet.component(name).value) > (limit := getattr(self, name)):
                    yield (
                        f"{side.key(f'inlet.{name}')} is {show(number, kind)}, and this construction usually stands "
                        f"about {show(limit, kind)}. Ask the maker, or take another type."
                    )
