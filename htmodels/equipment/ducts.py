"""What the exchangers without baffled shells share: ducts on a hydraulic diameter, and the sides that flow in them."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

from htmodels.algebra import Scalar
from htmodels.correlations import arrangements, channels, tubes
from htmodels.equipment import good_practice
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import Film, is_correlated
from htmodels.equipment.passages import Bore, velocity_head
from htmodels.equipment.walled import Walled
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import start
from htmodels.units import kinds, show

ENTRY_AND_EXIT_HEADS = 1.5
METHOD = 'The method for the film. With "none", coefficient and pressure_drop are inputs'


def dimension(description: str, typical: float, label: str = "") -> Quantity:
    """The key of a short length that is normally given."""
    return Quantity(kinds.SHORT_LENGTH, description, role=Role.GIVEN, typical=typical, label=label)


class DuctDrops(Part):
    friction = Derived(kinds.PRESSURE_DIFFERENCE, "Along the passage", NOT_NEGATIVE)
    returns = Derived(kinds.PRESSURE_DIFFERENCE, "In its bends, entries and exits", NOT_NEGATIVE)


class DuctFilm(Film):
    pressure_drops = Table(DuctDrops, "The parts of the pressure drop", when=is_correlated)


class DuctSide(FilmSide, DuctFilm):
    """A stream in a duct."""

    correlation = Choice(METHOD, (*tubes.TURBULENT_FROM, "none"), "gnielinski")
    hydraulic_diameter = Derived(kinds.SHORT_LENGTH, "Four times the flow area over the wetted perimeter")
    film_type = DuctFilm

    def flow_through(self, passage: Any, heat_flux: Scalar) -> None:
        self.define(self.hydraulic_diameter, passage.diameter())
        super().flow_through(passage, heat_flux)

    def departures_from_practice(self) -> Iterator[str]:
        highest = self.unit().highest_liquid_velocity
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


@dataclass
class Duct(Bore):
    """Equal ducts side by side, in `runs` stretches one after another. The stream is mixed between stretches."""

    heating: Scalar
    section: Scalar
    hydraulic_diameter: Scalar
    run_length: Scalar
    runs: Scalar
    shape: channels.LaminarShape

    @abstractmethod
    def return_heads(self, side: Any) -> Scalar:
        """The velocity heads that are lost other than by friction."""

    def flow_area(self) -> Scalar:
        return self.section

    def diameter(self) -> Scalar:
        return self.hydraulic_diameter

    def length(self) -> Scalar:
        return self.run_length

    def is_upright(self, side: Any) -> bool:
        return False

    def laminar(self, side: Any, reynolds: Scalar) -> Scalar:
        return self.shape.nusselt(reynolds * side.prandtl * self.diameter() / self.length(), side.viscosity_ratio)

    def nusselt(self, side: Any) -> Scalar:
        if self.shape is channels.ROUND:
            return super().nusselt(side)
        return tubes.across_transition(
            side.reynolds,
            lambda reynolds: self.laminar(side, reynolds),
            lambda reynolds: self.correlated(side, reynolds, self.diameter() / self.length()),
            tubes.TURBULENT_FROM[side.correlation],
        )

    def laminar_factor(self, side: Any, reynolds: Scalar) -> Scalar:
        """Darcy's friction factor in laminar flow."""
        return self.shape.friction_constant / reynolds / side.viscosity_ratio**0.25

    def darcy_factor(self, side: Any) -> Scalar:
        return tubes.across_transition(
            side.reynolds,
            lambda reynolds: self.laminar_factor(side, reynolds),
            lambda reynolds: 8 * tubes.friction_factor(reynolds, side.viscosity_ratio),
            tubes.TURBULENT_FROM["gnielinski"],
        )

    def friction(self, side: Any) -> Scalar:
        return self.darcy_factor(side) * self.length() / self.diameter() * velocity_head(side)

    def pressure_drop(self, side: Any) -> Scalar:
        parts = side.pressure_drops
        side.define(parts.friction, self.runs * self.friction(side))
        side.define(parts.returns, self.return_heads(side) * velocity_head(side))
        return parts.friction + parts.returns


def slot(gap: Scalar, width: Scalar) -> tuple[Scalar, channels.LaminarShape]:
    """The hydraulic diameter and the shape of a flat channel."""
    total, excess = gap + width, abs(width - gap)
    return 2 * gap * width / total, channels.rectangle((total - excess) / (total + excess))


class Ducted(Walled):
    """One body with two DuctSides, in counterflow unless it says otherwise."""

    withdrawn = ("shells",)
    shells = 1
    highest_pressure: ClassVar[float] = math.inf
    highest_temperature: ClassVar[float] = math.inf
    highest_liquid_velocity: ClassVar[float | None] = None
    """None where the usual velocities in tubes apply."""

    @property
    def is_pure(self) -> Scalar:
        return True

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        return (arrangements.parallel_flow if self.is_cocurrent else arrangements.counterflow)(first, second)

    def guess_geometry(self, size: float, area: float) -> None:
        start(self.extent(), size * self.extent().parent_block().declarations[self.extent().local_name].typical)
        for part in self.parts():
            for declared, variable in part.variables():
                if declared.role is Role.GIVEN:
                    start(variable, declared.typical)

    def check(self) -> Iterator[str]:
        yield from super().check()
        for side in self.sides:
            for name, kind, limit in (
                ("pressure", kinds.PRESSURE, self.highest_pressure),
                ("temperature", kinds.TEMPERATURE, self.highest_temperature),
            ):
                if (number := side.inlet.component(name).value) > limit:
                    yield (
                        f"{side.key(f'inlet.{name}')} is {show(number, kind)}, and this construction usually stands "
                        f"about {show(limit, kind)}. Ask the maker, or take another type."
                    )
