"""A double pipe: one straight run, or hairpins in series or in series-parallel."""

import math
from collections.abc import Iterator
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations import channels
from htmodels.correlations.arrangements import counterflow
from htmodels.correlations.tubes import TURBULENT_FROM
from htmodels.equipment.double_pipe import rules
from htmodels.equipment.double_pipe.banks import SeriesParallel
from htmodels.equipment.double_pipe.channels import Annulus, Legs, annulus_shape
from htmodels.equipment.double_pipe.geometry import (
    AnnulusSide,
    Hairpins,
    InnerTubes,
    LongitudinalFins,
    OuterPipe,
    envelope,
)
from htmodels.equipment.double_pipe.guess import guess_geometry
from htmodels.errors import InputError
from htmodels.exchange.arrangement import Arrangement, pure_flow
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.ducts import DuctSide
from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.exchange.wall import HeatedWall, tube_wall
from htmodels.model.declarations import Choice, where_given
from htmodels.model.tables import Table
from htmodels.model.types import block


@block
class DoublePipe(TwoStreamUnit):
    """One to seven tubes, bare or finned, in a level pipe. Either stream may be the hot one."""

    arrangement = Choice("How the streams run in each leg", ("counter", "parallel"), "counter")
    annulus_side = Table(AnnulusSide, "The stream between the tubes and the pipe")
    tube_side = Table(DuctSide, "The stream inside the tubes")
    tubes = Table(InnerTubes, "The inner tubes")
    pipe = Table(OuterPipe, "The outer pipe")
    hairpins = Table(Hairpins, "Left out, the unit is one straight run", when=where_given("hairpins"))
    fins = Table(LongitudinalFins, "Fins along the outside of the tubes", when=where_given("fins"))

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.was_given("fins") and not self.annulus_side.was_given("correlation"):
            self.annulus_side.set_default("correlation", "kern_kraus")
        if self.annulus_side.correlation == "kern_kraus" and not self.was_given("fins"):
            raise InputError(
                f"{self.key('annulus_side.correlation')} is for fins. Give {self.key('fins')}, or drop it."
            )

    @property
    def split(self) -> Side | None:
        """The side that is split over the banks, if there is one."""
        word = self.was_given("hairpins") and self.hairpins.split
        return next((side for side in self.sides if side.local_name == word), None)

    def equations(self) -> None:
        tubes, bore = self.tubes, self.pipe.inner_diameter
        fins = self.component("fins")
        self.define(self.pipe.clearance, bore - envelope(self))
        if self.was_given("hairpins"):
            self.define(tubes.length, 2 * self.hairpins.leg_length * self.hairpins.count * self.hairpins.banks)

        bare = tubes.count * math.pi * tubes.outer_diameter
        section = math.pi * (bore**2 - tubes.count * tubes.outer_diameter**2) / 4
        wall = tube_wall(tubes.inner_diameter, tubes.outer_diameter, tubes.conductivity)
        perimeter, shape = bare, annulus_shape(tubes.count, tubes.outer_diameter / bore) if fins is None else None
        if fins is not None:
            fins.efficiency_equations(tubes, self.annulus_side)
            perimeter = bare + tubes.count * fins.added_perimeter
            section = section - tubes.count * fins.count * fins.height * fins.thickness
            ratios = 1 / fins.surface_efficiency, wall.area_ratios[1] * perimeter / bare
            wall = HeatedWall(wall.resistance * perimeter / bare, ratios)

        paths, leg, legs = self._legs(self.annulus_side)
        diameter = 4 * section / (math.pi * bore + perimeter)
        outside = Annulus(paths * section, diameter, leg, shape, runs=legs, tubes=tubes, pipe=self.pipe, fins=fins)
        if fins is not None and str(self.annulus_side.correlation) not in TURBULENT_FROM:
            outside = outside.changed(friction=channels.kern_kraus_friction)
        paths, leg, legs = self._legs(self.tube_side)
        inside = Legs(paths * tubes.count * math.pi * tubes.inner_diameter**2 / 4, tubes.inner_diameter, leg, runs=legs)
        exchange_heat(
            self,
            area=perimeter * tubes.length,
            first=(self.annulus_side, outside),
            second=(self.tube_side, inside),
            wall=wall,
            arrangement=self._arrangement(),
        )

    def _legs(self, side: Side) -> tuple[Scalar, Scalar, Scalar]:
        """A side's paths in parallel, the length of a leg, and the legs in one path."""
        if not self.was_given("hairpins"):
            return 1, self.tubes.length, 1
        hairpins = self.hairpins
        paths = hairpins.banks if side is self.split else 1
        return paths, hairpins.leg_length, 2 * hairpins.count * hairpins.banks / paths

    def _arrangement(self) -> Arrangement:
        if self.split is None:
            return pure_flow(self.arrangement, self.key("arrangement"))
        banks = self.hairpins.banks
        stage = partial(_series_parallel, banks, self.split is self.tube_side)
        return Arrangement(stage, is_pure=banks == 1, remedy=f"Take fewer {self.key('hairpins.banks')}.")

    def patterns(self) -> list[Pattern]:
        if self.split is not None and (banks := int(self.hairpins.banks.value)) > 1:
            return [SeriesParallel(banks, self.sides.index(self.split))]
        return [PureFlow(self.arrangement == "parallel", is_one_tube=not self.was_given("hairpins"))]

    def extent(self) -> VarData:
        if not self.was_given("hairpins") or self.tubes.length.fixed:
            return self.tubes.length
        return self.hairpins.leg_length if self.hairpins.count.fixed else self.hairpins.count

    def guess(self, size: float) -> None:
        guess_with_geometry(self, size, lambda _: guess_geometry(self, size))

    def validate(self) -> None:
        super().validate()
        rules.validate(self)

    def check(self) -> Iterator[str]:
        return rules.check(self, super().check)

    def safe_limits(self) -> dict[str, object]:
        return {"pipe.clearance": {"min": 0}}

    def describe(self) -> str:
        return f"double pipe, {self.arrangement} flow" + (", finned" if self.was_given("fins") else "")


def _series_parallel(banks: Scalar, splits_second: bool, first: Scalar, second: Scalar) -> Scalar:
    series, split = (first, second) if splits_second else (second, first)
    return channels.series_parallel(counterflow(series / banks, split), series, banks)
