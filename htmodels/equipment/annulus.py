"""The parts of a double pipe, and the ways through it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar, maximum, smooth_maximum
from htmodels.correlations import channels, fins, tubes
from htmodels.equipment.ducts import METHOD, Duct, DuctSide, dimension
from htmodels.equipment.geometry import Tubes, require_size
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.values import given, start
from htmodels.thermal import condensing
from htmodels.thermal.condensing import Condensate
from htmodels.units import kinds

# The smallest circle around equal circles, in their diameters: a ring of them, and for seven one in its middle.
PACKING = {1: 1.0, **{count: 1 + 1 / math.sin(math.pi / min(count, 6)) for count in range(2, 8)}}


class InnerTubes(Tubes):
    """The tubes inside the pipe."""

    withdrawn = ("passes", "pitch", "pitch_ratio", "layout", "gauge", "material", "inactive_length")
    count = Quantity(
        kinds.NUMBER, "Tubes in the pipe", default=1, options=tuple(PACKING), role=Role.OPTIONAL, label="Inner tubes"
    )
    length = Quantity(
        kinds.LENGTH, "Whole straight length, over all hairpins", role=Role.EITHER, typical=12.0, label="Whole length"
    )
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal", role=Role.GIVEN, typical=45.0)

    def equations(self) -> None:
        self.define(self.wall_thickness, (self.outer_diameter - self.inner_diameter) / 2)

    def guess_tube(self) -> None:
        wall = self.wall_thickness.value
        start(self.outer_diameter, (self.inner_diameter.value or 0.02) + 2 * (wall or 0.002))
        start(self.inner_diameter, self.outer_diameter.value - 2 * (wall or self.outer_diameter.value / 10))

    def validate(self) -> None:
        if (outer := given(self.outer_diameter)) is not None:
            require_size(self, "inner_diameter", "below", outer, self.key("outer_diameter"))
            require_size(self, "wall_thickness", "below", outer / 2, f"half of {self.key('outer_diameter')}")

    def check(self) -> Iterator[str]:
        return iter(())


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

    def validate(self) -> None:
        if self.banks.value > 1 and not self.split:
            raise InputError(f"{self.key('split')} is missing. With several banks, give tube_side or annulus_side.")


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

    def stand_on(self, tube: InnerTubes, side: Any) -> None:
        if not self.was_given("conductivity"):
            self.define(self.conductivity, tube.conductivity)
        tip = self.thickness / 2
        decay = fins.decay_rate(1 / (1 / side.coefficient + side.fouling), self.conductivity, tip)
        self.define(self.efficiency, fins.uniform_efficiency(decay, self.height, tip))
        share = 2 * self.count * (self.height + tip) / (math.pi * tube.outer_diameter + self.added_perimeter)
        self.define(self.surface_efficiency, 1 - share * (1 - self.efficiency))


class AnnulusSide(DuctSide):
    """The stream between the tubes and the pipe."""

    correlation = Choice(
        f"{METHOD}. With fins the default is kern_kraus", (*tubes.TURBULENT_FROM, "kern_kraus", "none"), "gnielinski"
    )


class Legs(Duct):
    """Straight legs with a return bend between each and the next."""

    def return_heads(self, side: Any) -> Scalar:
        return maximum(self.runs - 1, 0) * channels.return_bend_heads(side.reynolds)


@dataclass
class Annulus(Legs):
    """Between the tubes and the pipe."""

    tube_diameter: Scalar

    def nusselt(self, side: Any) -> Scalar:
        if side.correlation == "kern_kraus":
            # The fit falls to nothing with the flow, and conduction does not.
            fitted = channels.kern_kraus(side.reynolds, side.prandtl, side.viscosity_ratio)
            return smooth_maximum(fitted, self.shape.developed_nusselt, width=0.02)
        return super().nusselt(side)

    def darcy_factor(self, side: Any) -> Scalar:
        plain = super().darcy_factor(side)
        if side.correlation != "kern_kraus":
            return plain
        return maximum(plain, channels.kern_kraus_friction(side.reynolds, side.viscosity_ratio))

    def draining_film(self, side: Any, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        # The film runs round the tube, however narrow the gap.
        return condensing.stratified(condensate, difference, self.tube_diameter)

    def remarks(self, side: Any) -> Iterator[str]:
        unit, reynolds = side.unit(), side.reynolds.value
        if unit.was_given("fins") and unit.pipe.clearance.value / 2 > unit.fins.height.value:
            yield "The gap beyond the fins is wider than they are high. Flow bypasses them, so the film is too high."
        if side.correlation == "kern_kraus":
            yield from channels.kern_kraus.out_of_range(reynolds=reynolds, prandtl=side.prandtl.value)
            return
        yield from super().remarks(side)
        if unit.was_given("fins"):
            yield 'Between fins a correlation for tubes can be half too high. Consider correlation = "kern_kraus".'
        elif unit.tubes.count.value > 1 and reynolds < tubes.LAMINAR_LIMIT:
            yield "Laminar flow around several tubes depends on how they lie, so the film and the drop are rough."
