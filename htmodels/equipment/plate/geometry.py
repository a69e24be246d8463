"""The plates of a pack, and a stream that flows between them."""

import math
from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.exchange.film import has_flow, is_correlated
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.rules import good_practice
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds

_SHORT = kinds.SHORT_LENGTH
_PORT_HEADS = 1.4
_MOST_IN_PORTS = 1 / 3


class Plates(Part):
    """Equal chevron plates. The two at the ends pass no heat."""

    count = Quantity(
        kinds.NUMBER,
        "Plates, with the two at the ends",
        Limits(2),
        role=Role.GIVEN,
        whole=True,
        label="Plates",
    )
    length = Quantity(kinds.LENGTH, "Length of a plate along the flow", role=Role.GIVEN, typical=1.0, label="Length")
    width = Quantity(kinds.LENGTH, "Width between the gaskets", role=Role.GIVEN, typical=0.4, label="Width")
    gap = Quantity(_SHORT, "Mean gap of a channel: the plates' pitch less one plate", role=Role.GIVEN, typical=0.003)
    thickness = Quantity(_SHORT, "Thickness of a plate", role=Role.GIVEN, typical=6e-4)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal", role=Role.GIVEN, typical=16.0)
    chevron_angle = Quantity(
        kinds.ANGLE,
        "Angle of the furrows from the direction of flow; 60 is a hard plate",
        Limits(0, 90),
        role=Role.GIVEN,
        typical=50.0,
        label="Chevron angle",
    )
    enlargement = Quantity(
        kinds.NUMBER, "Pressed surface over projected surface", Limits(1, strict=False), role=Role.GIVEN, typical=1.2
    )
    port_diameter = Quantity(_SHORT, "Bore of the ports", role=Role.GIVEN, typical=0.15)
    hydraulic_diameter = Derived(_SHORT, "Twice the gap over the enlargement")

    @property
    def area_of_one(self) -> Scalar:
        return self.enlargement * self.length * self.width

    def equations(self) -> None:
        self.define(self.hydraulic_diameter, 2 * self.gap / self.enlargement)

    def fewest(self, count: VarData) -> int:
        return 3

    def series(self, count: VarData) -> tuple[int, int]:
        """The counts that can be built are the first of these plus a multiple of the second."""
        common = math.lcm(*(int(side.passes.value) for side in self.unit().sides))
        # With one pass each, a side may have one channel more than the other.
        return 1, 1 if common == 1 else 2 * common


class PlateDrops(Part):
    channels = Derived(kinds.PRESSURE_DIFFERENCE, "Between the plates, over all passes", ANY, label="channels")
    ports = Derived(kinds.PRESSURE_DIFFERENCE, "In the ports, over all passes", NOT_NEGATIVE, label="ports")


class PlateSide(FilmSide):
    """A stream in every other channel."""

    correlation = MethodKey(f"Follows the block's correlation. {FILM_METHOD}", ("method", "none"), "method")
    passes = Quantity(kinds.NUMBER, "Passes", options=(1, 2, 3, 4, 5, 6), default=1, role=Role.OPTIONAL, label="Passes")
    channels_per_pass = Derived(kinds.NUMBER, "Channels side by side", label="Channels per pass")
    port_velocity = Derived(
        kinds.VELOCITY, "Velocity in the inlet port", NOT_NEGATIVE, label="Port velocity", when=has_flow
    )
    pressure_drops = Table(PlateDrops, "The parts of the pressure drop", when=has_flow)

    place = "plate"

    def port_losses(self, port_diameter: Scalar) -> dict[str, Scalar]:
        """The `connection_losses` of its channel."""
        if not self.computes_flow:
            return {}
        mass_flux = self.inlet.flow / (math.pi * port_diameter**2 / 4)
        self.define(self.port_velocity, mass_flux / self.inlet.density())
        is_local = self.changes_phase or self.unit().plan.cutting
        volume = sum(1 / end.density() for end in self.channel_ends()) / 2 if is_local else 1 / self.density
        self.entry_loss = _PORT_HEADS * mass_flux**2 / self.inlet.density() / 4
        return {"ports": self.passes * _PORT_HEADS * mass_flux**2 * volume / 2}

    def departures_from_practice(self) -> Iterator[str]:
        if self.changes_phase:
            if is_correlated(self) and (self.way.boiling if self.curve.is_heated else self.way.condensing).is_built_in:
                yield (
                    "Its two-phase film is that of a smooth upright duct, not one measured between chevron plates. "
                    "Have the maker confirm the size."
                )
            yield from super().departures_from_practice()
        else:
            yield from good_practice.of_expansion(self)
        if self.pressure_drops.ports.value > _MOST_IN_PORTS * self.pressure_drop.value:
            yield (
                "The ports take over a third of the pressure drop, so the channels will not share the flow evenly and "
                f"the duty is overstated. Raise {self.unit().key('plates.port_diameter')}."
            )
