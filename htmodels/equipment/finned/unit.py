"""A bank of finned tubes in crossflow: a coil or a radiator."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.correlations.finned_banks import rows_and_passes
from htmodels.equipment.finned import guess, rules
from htmodels.equipment.finned.channels import between, measured_fins
from htmodels.equipment.finned.geometry import Fins, TubeRows
from htmodels.equipment.finned.passes import RowsAndPasses
from htmodels.equipment.finned.side import FinSide
from htmodels.equipment.tubes import TubeSide
from htmodels.exchange.arrangement import Arrangement
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern
from htmodels.exchange.channel import CHANNELS
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import HeatedWall
from htmodels.model.declarations import Choice, Derived
from htmodels.model.part import about
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import evaluate, given
from htmodels.units import kinds


@block
class FinnedTube(TwoStreamUnit):
    """Staggered finned tubes. Either stream may be the hot one, and that in the tubes may boil or condense.

    `area`, U and the resistances are all on the outside of the bare tubes.
    """

    area = replace(
        TwoStreamUnit.area, description="Outside of the bare tubes, as if they had no fins", label="Bare area"
    )
    overall_coefficient = replace(
        TwoStreamUnit.overall_coefficient, description="U with fouling, on the bare area", label="U, fouled, bare area"
    )
    clean_coefficient = replace(
        TwoStreamUnit.clean_coefficient, description="U without fouling, on the bare area", label="U, clean, bare area"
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

    def equations(self) -> None:
        tubes, fins, side = self.tubes, self.fins, self.fin_side
        self.define(self.face_area, tubes.per_row * tubes.pitch * tubes.active_length)
        self.define(side.face_velocity, side.inlet.flow / (side.inlet.density() * self.face_area))
        entering, leaving = (
            side.properties.of("density", end.temperature, side.inlet.pressure) for end in side.channel_ends()
        )
        bank = between(tubes, fins, (entering, leaving))
        outside = measured_fins(bank, side.surface_data) if side.surface_data else CHANNELS["fin"][fins.shape](bank)
        inside = tubes.channel(1, 1, self.orientation, connection_losses=self.tube_side.nozzle_losses(1, 1))
        wall = tubes.wall
        exchange_heat(
            self,
            area=tubes.outer_area,
            first=(side, outside),
            second=(self.tube_side, inside),
            wall=HeatedWall(
                wall.resistance + fins.contact_resistance,
                (1 / (fins.surface_efficiency * fins.area_ratio), wall.area_ratios[1]),
            ),
            arrangement=Arrangement(
                partial(rows_and_passes, rows=tubes.rows, passes=tubes.passes),
                remedy=f"More {self.key('tubes.passes')}, each in a row of its own, come nearer to counterflow.",
            ),
        )
        self.define(self.extended_area, self.area * fins.area_ratio)
        self.define(self.extended_coefficient, self.overall_coefficient / fins.area_ratio)

    def patterns(self) -> list[Pattern]:
        return [RowsAndPasses(int(self.tubes.rows.value), int(self.tubes.passes.value))]

    def extent(self) -> VarData:
        return self.tubes.length

    def guess(self, size: float) -> None:
        guess.guess(self, size)

    def check(self) -> Iterator[str]:
        yield from about(self.tubes, rules.of_passes(self.tubes))
        yield from super().check()
        yield from rules.of_effectiveness(self)

    def safe_limits(self) -> dict[str, object]:
        is_settled = evaluate(self.fins.tip_diameter - self.tubes.pitch, given) is not None
        may_close_in = self.tubes.was_given("row_pitch") and not self.tubes.row_pitch.fixed
        return {"fins.clearance": {"min": 0}} if may_close_in or not is_settled else {}

    def describe(self) -> str:
        return f"finned tubes, {self.fins.shape} fins"
