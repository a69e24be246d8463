"""A bank of finned tubes in crossflow: a coil or a radiator."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations.finned_banks import bank_span
from htmodels.equipment.fin_side import FinSide
from htmodels.equipment.finned_geometry import Fins, TubeRows
from htmodels.equipment.passages import InsideTubes
from htmodels.equipment.tubular_sides import TubeSide
from htmodels.equipment.walled import EitherWay, resistances_between
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Derived
from htmodels.model.tables import Table
from htmodels.model.values import evaluate, given, start, value
from htmodels.units import kinds

_USUAL_FACE_VELOCITY = 2.5
_MOST_TRANSFER_UNITS = 5.0


class FinnedTube(EitherWay):
    """Staggered finned tubes. Either stream may be the hot one, and that in the tubes may boil or condense.

    `area`, U and the resistances are all on the outside of the bare tubes.
    """

    withdrawn = ("shells",)
    shells = shells_in_parallel = 1
    usual_coefficient = 500.0

    area = replace(EitherWay.area, description="Outside of the bare tubes, as if they had no fins", label="Bare area")
    overall_coefficient = replace(
        EitherWay.overall_coefficient, description="U with fouling, on the bare area", label="U, fouled, bare area"
    )
    clean_coefficient = replace(
        EitherWay.clean_coefficient, description="U without fouling, on the bare area", label="U, clean, bare area"
    )
    extended_area = Derived(kinds.AREA, "The fins and the tube between them", label="Extended area")
    extended_coefficient = Derived(
        kinds.COEFFICIENT, "U with fouling, on the extended area", label="U, fouled, extended area"
    )
    face_area = Derived(kinds.AREA, "Tubes per row times their pitch and their finned length", label="Face area")
    orientation = Choice(
        "How the tubes lie, which matters to a change of phase", ("horizontal", "vertical"), "horizontal"
    )
    fin_side = Table(FinSide, "The stream across the fins")
    tube_side = Table(TubeSide, "The stream inside the tubes")
    tubes = Table(TubeRows, "The tubes")
    fins = Table(Fins, "The fins")
    resistances = resistances_between("fin", "tube")

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        return bank_span(first, second, self.tubes.rows, self.tubes.passes)

    def surface(self) -> Scalar:
        return self.tubes.outer_area

    def surface_ratio(self, side: Any) -> Scalar:
        if side is self.tube_side:
            return self.tubes.surface_ratio
        return 1 / (self.fins.surface_efficiency * self.fins.area_ratio)

    def wall_resistance(self) -> Scalar:
        return self.tubes.wall_resistance + self.fins.contact_resistance

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        if side is self.fin_side:
            side.cross(self.tubes, self.fins, heat_flux)
        else:
            side.flow_through(InsideTubes(self.tubes, 1, 1, heating), heat_flux)

    def write(self) -> None:
        # Not in `validate`, which comes after the equations, and there are none for this.
        if (side := self.fin_side).changes_phase:
            raise InputError(
                f"{side.key('fluid')}: {side.substance.name} would boil or condense between the fins, which is not "
                "modelled. Put it in the tubes, or keep it in one phase."
            )
        super().write()

    def equations(self) -> None:
        self.define(self.face_area, self.tubes.per_row * self.tubes.pitch * self.tubes.active_length)
        super().equations()
        self.define(self.extended_area, self.area * self.fins.area_ratio)
        self.define(self.extended_coefficient, self.overall_coefficient / self.fins.area_ratio)

    def extent(self) -> Any:
        return self.tubes.length

    def guess_at(self, size: float, duty: float | None) -> None:
        self.follow_definitions()
        if (face_area := evaluate(self.face_area)) is not None:
            self.fin_side.guess_flow(face_area)
        super().guess_at(size, duty)

    def guess_geometry(self, size: float, area: float) -> None:
        tubes, outside = self.tubes, self.fin_side
        inner = tubes.inner_diameter.value
        start(tubes.outer_diameter, 1.2 * inner if inner else 0.02)
        self.fins.guess_fin()
        density = value(outside.inlet.density())
        # The same momentum flux as air has at its usual velocity.
        velocity = outside.face_velocity.value or _USUAL_FACE_VELOCITY * math.sqrt(1.2 / density)
        face = size * max(outside.inlet.flow.value / (density * velocity), 1e-3)
        if tubes.per_row.value is not None:
            start(tubes.length, face / (tubes.per_row.value * tubes.pitch.value) + (tubes.inactive_length.value or 0))
        tubes.guess_tube()
        start(tubes.per_row, max(face / (tubes.length.value * tubes.pitch.value), tubes.fewest(tubes.per_row)))
        start(self.fins.efficiency, 0.8)

    def safe_limits(self) -> dict[str, Any]:
        is_settled = evaluate(self.fins.tip_diameter - self.tubes.pitch, given) is not None
        may_close_in = self.tubes.was_given("row_pitch") and not self.tubes.row_pitch.fixed
        return {"fins.clearance": {"min": 0}} if may_close_in or not is_settled else {}

    def remedy_for_cross(self) -> str:
        return f"More {self.key('tubes.passes')}, each in a row of its own, come nearer to counterflow."

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.is_zoned or self.tubes.rows.value == 1:
            return
        fewer, more = sorted(map(value, self.transfer_units()))
        if fewer > 1 and more > _MOST_TRANSFER_UNITS and all(side.inlet.flow.value > 0 for side in self.sides):
            yield (
                f"Above an NTU of {_MOST_TRANSFER_UNITS:g}, the effectiveness of rows and passes is approximate, and "
                "may overstate the duty by a few percent."
            )

    def describe(self) -> str:
        return f"finned tubes, {self.fins.shape} fins"
