"""The parts of a double pipe."""

import math

from htmodels.algebra import Scalar, look_up
from htmodels.correlations import fins, tubes
from htmodels.equipment.tubes import PlainTubes
from htmodels.exchange.ducts import DuctSide, dimension
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.side import Side
from htmodels.model.declarations import ANY, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.units import kinds

# The smallest circle around equal circles, in their diameters: a ring of them, and for seven one in its middle.
PACKING = {1: 1.0, **{count: 1 + 1 / math.sin(math.pi / min(count, 6)) for count in range(2, 8)}}


class InnerTubes(Part):
    """The tubes inside the pipe."""

    count = Quantity(
        kinds.NUMBER, "Tubes in the pipe", default=1, options=tuple(PACKING), role=Role.OPTIONAL, label="Inner tubes"
    )
    length = Quantity(
        kinds.LENGTH, "Whole straight length, over all hairpins", role=Role.EITHER, typical=12.0, label="Whole length"
    )
    outer_diameter, inner_diameter = PlainTubes.outer_diameter, PlainTubes.inner_diameter
    wall_thickness = PlainTubes.wall_thickness
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal", role=Role.GIVEN, typical=45.0)

    def equations(self) -> None:
        self.define(self.wall_thickness, (self.outer_diameter - self.inner_diameter) / 2)


class OuterPipe(Part):
    inner_diameter = dimension("Inner diameter of the pipe", 0.05, "Pipe diameter")
    clearance = Derived(kinds.SHORT_LENGTH, "Its excess over the smallest circle around the tubes and their fins", ANY)


class Hairpins(Part):
    count = Quantity(
        kinds.NUMBER,
        "Hairpins in series in one bank",
        role=Role.GIVEN,
        whole=True,
        typical=2,
        label="Hairpins per bank",
    )
    leg_length = Quantity(
        kinds.LENGTH,
        "Straight length of each of a hairpin's two legs",
        role=Role.GIVEN,
        typical=6.0,
        label="Leg length",
    )
    banks = Quantity(
        kinds.NUMBER,
        "Equal banks. One stream is split over them, and the other passes them in turn",
        default=1,
        options=tuple(range(1, 13)),
        role=Role.OPTIONAL,
        label="Banks",
    )
    split = Choice("The stream that is split over the banks", ("tube_side", "annulus_side"), optional=True)


class LongitudinalFins(Part):
    count = Quantity(kinds.NUMBER, "Fins on each tube", role=Role.GIVEN, whole=True, typical=16, label="Fins per tube")
    height = dimension("From the tube to the tip", 0.005, "Fin height")
    thickness = dimension("Thickness of a fin", 0.0009)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Of the fins; left out, that of the tubes", role=Role.OPTIONAL)
    efficiency = Derived(kinds.FRACTION, "Of a fin, under its film and its fouling", label="Fin efficiency")
    surface_efficiency = Quantity(kinds.FRACTION, "Of the fins and the bare tube together")

    @property
    def added_perimeter(self) -> Scalar:
        """For each tube. A tip makes up for the tube that the root covers."""
        return 2 * self.count * self.height

    def efficiency_equations(self, tube: InnerTubes, side: Side) -> None:
        if not self.was_given("conductivity"):
            self.define(self.conductivity, tube.conductivity)
        tip = self.thickness / 2
        decay = fins.decay_rate(1 / (1 / side.coefficient + side.fouling), self.conductivity, tip)
        self.define(self.efficiency, fins.uniform_efficiency(decay, self.height, tip))
        share = 2 * self.count * (self.height + tip) / (math.pi * tube.outer_diameter + self.added_perimeter)
        self.define(self.surface_efficiency, 1 - share * (1 - self.efficiency))


class AnnulusSide(DuctSide):
    """The stream between the tubes and the pipe."""

    correlation = MethodKey(
        f"The method for the film; with fins the default is kern_kraus. {FILM_METHOD}",
        (*tubes.TURBULENT_FROM, "kern_kraus", "none"),
        "gnielinski",
    )


def envelope(unit: Part) -> Scalar:
    """The diameter of the smallest circle around a unit's tubes and their fins."""
    height = unit.fins.height if unit.was_given("fins") else 0
    return look_up(unit.tubes.count, PACKING) * (unit.tubes.outer_diameter + 2 * height)
