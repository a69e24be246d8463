"""The plates of a pack, the channels between them, and a stream that flows through those."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations import plates
from htmodels.equipment import good_practice
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import is_correlated
from htmodels.equipment.passages import Bore, velocity_head
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import given
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_PORT_HEADS = 1.4
_MOST_IN_PORTS = 1 / 3
_FEWEST_CHANNELS = 10
_GASKET_PRESSURE, _GASKET_TEMPERATURE = 20e5, 523.15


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

    def fewest(self, count: Any) -> int:
        return 3

    def series(self, count: Any) -> tuple[int, int]:
        """The counts that can be built are the first of these plus a multiple of the second."""
        common = math.lcm(*(int(side.passes.value) for side in self.unit().sides))
        # With one pass each, a side may have one channel more than the other.
        return 1, 1 if common == 1 else 2 * common

    def validate(self) -> None:
        first, step = self.series(self.count)
        if (count := given(self.count)) is not None and (spare := (count - first) % step):
            nearest = [f"{whole:g}" for whole in (count - spare, count - spare + step) if whole > first]
            passes = " and ".join(f"{side.key('passes')} = {side.passes.value:g}" for side in self.unit().sides)
            raise InputError(
                f"{self.key('count')} is {count:g}, and {passes} do not divide its {count - 1:g} channels evenly. "
                f"Give {' or '.join(nearest)}."
            )

    def check(self) -> Iterator[str]:
        if min(side.channels_per_pass.value for side in self.unit().sides) < _FEWEST_CHANNELS:
            yield (
                f"A pass has fewer than {_FEWEST_CHANNELS} channels. The channels at its ends are left out of the "
                "effectiveness, so the duty may be a few percent off."
            )


@dataclass
class Channels(Bore):
    """One side's channels, pass after pass. To a condensate they are upright ducts."""

    plates: Plates
    stream: "PlateSide"
    method: str

    def flow_area(self) -> Scalar:
        return self.stream.channels_per_pass * self.plates.gap * self.plates.width

    def diameter(self) -> Scalar:
        return self.plates.hydraulic_diameter

    def length(self) -> Scalar:
        return self.plates.length

    def is_upright(self, side: Any) -> bool:
        return True

    def nusselt(self, side: Any) -> Scalar:
        film = getattr(plates, self.method)
        return film(side.reynolds, side.prandtl, self.plates.chevron_angle, side.viscosity_ratio)

    def pressure_drop(self, side: Any) -> Scalar:
        groups = (side.reynolds, self.plates.chevron_angle)
        is_kumar = self.method == "kumar"
        factor = plates.kumar_friction(*groups, side.viscosity_ratio) if is_kumar else plates.martin_friction(*groups)
        return self.stream.passes * 4 * factor * self.length() / self.diameter() * velocity_head(side)

    def remarks(self, side: Any) -> Iterator[str]:
        groups = {"reynolds": side.reynolds.value, "chevron_angle": round(self.plates.chevron_angle.value, 4)}
        yield from getattr(plates, self.method).out_of_range(**groups)


class PlateDrops(Part):
    channels = Derived(kinds.PRESSURE_DIFFERENCE, "Between the plates, over all passes", ANY, label="channels")
    ports = Derived(kinds.PRESSURE_DIFFERENCE, "In the ports, over all passes", NOT_NEGATIVE, label="ports")


class PlateSide(FilmSide):
    """A stream in every other channel."""

    correlation = Choice(
        'Follows the block\'s correlation. With "none", coefficient and pressure_drop are inputs',
        ("method", "none"),
        "method",
    )
    passes = Quantity(kinds.NUMBER, "Passes", options=(1, 2, 3, 4, 5, 6), default=1, role=Role.OPTIONAL, label="Passes")
    channels_per_pass = Derived(kinds.NUMBER, "Channels side by side", label="Channels per pass")
    port_velocity = Derived(
        kinds.VELOCITY, "Velocity in the inlet port", NOT_NEGATIVE, label="Port velocity", when=is_correlated
    )
    pressure_drops = Table(PlateDrops, "The parts of the pressure drop", when=is_correlated)

    def connection_losses(self) -> Scalar:
        mass_flux = self.inlet.flow / (math.pi * self.unit().plates.port_diameter ** 2 / 4)
        self.define(self.port_velocity, mass_flux / self.inlet.density())
        volume = sum(1 / end.density() for end in self.passage_ends()) / 2 if self.changes_phase else 1 / self.density
        self.define(self.pressure_drops.ports, self.passes * _PORT_HEADS * mass_flux**2 * volume / 2)
        return self.pressure_drops.ports

    def lose(self, pressure: Scalar) -> None:
        super().lose(pressure)
        self.define(self.pressure_drops.channels, pressure - self.pressure_drops.ports)

    def check(self) -> Iterator[str]:
        yield from super().check()
        hottest = max(end.temperature.value for end in self.passage_ends())
        for reached, limit, kind in (
            (self.inlet.pressure.value, _GASKET_PRESSURE, kinds.PRESSURE),
            (hottest, _GASKET_TEMPERATURE, kinds.TEMPERATURE),
        ):
            if reached > limit:
                yield (
                    f"It reaches {show(reached, kind)}, and gaskets hold to about {show(limit, kind)}. "
                    "Consider welded or brazed plates."
                )

    def departures_from_practice(self) -> Iterator[str]:
        if self.changes_phase:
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
