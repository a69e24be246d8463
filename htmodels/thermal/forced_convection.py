"""A surface in a stream."""

import math
from collections.abc import Iterator

from htmodels.algebra import Scalar
from htmodels.correlations.forced_convection import TRANSITION
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Derived, Limits, Quantity, Role, where
from htmodels.model.types import block
from htmodels.model.values import Known, value
from htmodels.thermal.driven_flow import BOUNDARY_LAYERS, CORRELATIONS, METHODS, DrivenFlow, speed_of, stream_velocity
from htmodels.thermal.film import Estimate, dimension
from htmodels.thermal.local_values import FilmWithLocalValues
from htmodels.thermal.tube_bank import TubeBank
from htmodels.units import kinds, rounded

_SHORT = kinds.SHORT_LENGTH
_COUNT = Limits(1, strict=False)
_MOST_RICHARDSON = 0.1
_is_bank = where("shape", "tube_bank")


@block
class ForcedConvection(FilmWithLocalValues):
    """One face of a solid in a stream, without buoyancy. `between` is the solid and then the approaching fluid."""

    shape = Choice("The shape. The stream runs along a plate, and across the others", tuple(METHODS))
    correlation = Choice("The method. Each shape has its own default", CORRELATIONS, optional=True)
    boundary_layer = Choice(
        "Laminar up to a Reynolds number of 500000, or turbulent from the leading edge",
        BOUNDARY_LAYERS,
        default="natural",
        when=where("shape", "flat_plate"),
    )
    arrangement = Choice("How each row stands behind the one before", ("inline", "staggered"), when=_is_bank)
    velocity = stream_velocity()
    length = dimension(
        "Of a plate, along the stream; or of a tube", "Length", where("shape", "flat_plate", "cylinder", "tube_bank")
    )
    width = dimension("Width, across the stream", "Width", where("shape", "flat_plate"))
    diameter = dimension("Outer diameter", "Diameter", where("shape", "cylinder", "sphere", "tube_bank"), _SHORT)
    transverse_pitch = dimension("From centre to centre within a row", "Transverse pitch", _is_bank, _SHORT)
    longitudinal_pitch = dimension("From row to row, along the stream", "Longitudinal pitch", _is_bank, _SHORT)
    rows = Quantity(
        kinds.NUMBER,
        "Rows that the stream crosses",
        _COUNT,
        role=Role.GIVEN,
        typical=7.5,
        whole=True,
        label="Rows",
        when=_is_bank,
    )
    tubes_per_row = Quantity(
        kinds.NUMBER, "Mean number of tubes in a row", _COUNT, role=Role.GIVEN, typical=10.0, when=_is_bank
    )
    flow = Quantity(kinds.MASS_FLOW, "Mass flow, which may stand for the velocity", label="Flow", when=_is_bank)
    outlet_temperature = Quantity(kinds.TEMPERATURE, "Of the fluid behind the bank", label="Outlet", when=_is_bank)
    maximum_velocity = Derived(
        kinds.VELOCITY, "In the narrowest gap, at the inlet's density", Limits(0, strict=False), when=_is_bank
    )
    reynolds = Derived(kinds.NUMBER, "Reynolds number", label="Reynolds number")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        self._flow()
        if self.boundary == "uniform_flux" and self.shape != "flat_plate":
            raise InputError(f'{self.key("boundary")}: "uniform_flux" is covered only for a flat_plate. Leave it out.')

    def property_temperatures(self, first: Scalar, second: Scalar) -> list[Scalar]:
        return self._flow().property_temperatures(first, second)

    def surface(self) -> Scalar:
        if _is_bank(self):
            return TubeBank(self).surface()
        if self.shape == "flat_plate":
            return self.length * self.width
        return math.pi * self.diameter * (self.length if self.shape == "cylinder" else self.diameter)

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        if _is_bank(self):
            return TubeBank(self).estimate(first, second)
        return self._flow().estimate(first, second, self._scale())

    def local_estimate(self, position: Scalar) -> Estimate:
        return self._flow().estimate(self.between[0], self.between[1], position, local=True)

    def driving_difference(self) -> Scalar:
        return TubeBank(self).log_mean_difference() if _is_bank(self) else self.difference

    def equations(self) -> None:
        super().equations()
        if _is_bank(self):
            TubeBank(self).heat_the_stream()

    def guess(self, size: float) -> None:
        if _is_bank(self):
            TubeBank(self).guess()
        super().guess(size)

    def misfit(self, known: Known) -> str | None:
        return TubeBank(self).overlap(known) if _is_bank(self) else super().misfit(known)

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.boundary_layer == "natural" and self._may_turn_laminar():
            yield (
                "The plate is near transition, and a larger difference makes its layer more laminar, so another "
                f"temperature may give the same heat flow. If the edge is rough, set {self.key('boundary_layer')} "
                '= "tripped".'
            )
        if self.substance.has(self.qualified("expansion_coefficient")):
            speed = speed_of(self) * (TubeBank(self).constriction() if _is_bank(self) else 1)
            richardson = value(self.buoyancy(*self.between.values())[0] * self._scale() / speed**2)
            if richardson > _MOST_RICHARDSON:
                remedy = "" if _is_bank(self) else " Use mixed_convection."
                yield f"Gr/Re^2 is {rounded(richardson)}; above 0.1, buoyancy matters, and it is left out here.{remedy}"

    def _flow(self) -> DrivenFlow:
        return DrivenFlow(self, "correlation", self.shape)

    def _may_turn_laminar(self) -> bool:
        """Whether a temperature is solved for where viscosity rises so fast that the heat flow can fall with it."""
        first, second = self.between.values()
        nearer = self.estimate(first - self.difference / 100, second).groups["reynolds"]
        reynolds = value(self.reynolds)
        is_steep = value(nearer) > 1.005 * reynolds
        return is_steep and TRANSITION / 2 < reynolds < 2 * TRANSITION and not (first.fixed and second.fixed)

    def _scale(self) -> Scalar:
        return self.length if self.shape == "flat_plate" else self.diameter
