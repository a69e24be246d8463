"""Reboilers whose bundle lies in a pool: in a kettle of its own, or in the foot of a column."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.algebra import smooth_maximum, sqrt, staircase
from htmodels.equipment.shell_and_tube import catalogue, guess
from htmodels.equipment.shell_and_tube import two_phase_rules as rules
from htmodels.equipment.shell_and_tube.geometry import SHELLS_IN_PARALLEL, Tubes
from htmodels.equipment.shell_and_tube.pool import PoolSide
from htmodels.equipment.shell_and_tube.reboiler import (
    SAFE_FLUX,
    BoilingKeys,
    boiling_equations,
    critical_flux_of_bundle,
    must_boil,
)
from htmodels.equipment.shell_and_tube.rules import validate_tubes
from htmodels.equipment.shell_and_tube.two_phase_rules import LEAST_FREEBOARD, SHELL_RATIOS
from htmodels.equipment.tubes import TubeSide
from htmodels.errors import InputError
from htmodels.exchange.arrangement import COUNTERFLOW
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.keys import SHELLS
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import Part, about
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known, value
from htmodels.thermal.boiling_chart import BoilingChart
from htmodels.units import kinds

_SHORT = kinds.SHORT_LENGTH


class BundleSpace(Part):
    """The room that a bundle takes."""

    head = Choice("How the tubes turn", ("u_tube", "pull_through", "fixed"), "pull_through")
    bundle_diameter = Quantity(_SHORT, "Diameter of the circle around the tubes", label="Bundle diameter")

    def geometry_equations(self, tubes: Tubes) -> None:
        self.define(self.bundle_diameter, tubes.bundle_diameter)


class KettleShell(BundleSpace):
    """The wide shell of a kettle, with the bundle on its floor."""

    inner_diameter = Quantity(
        _SHORT,
        "Left out, the usual one for the flux, with room for the vapour",
        role=Role.OPTIONAL,
        label="Shell diameter",
    )
    diameter_ratio = Derived(kinds.NUMBER, "Shell over bundle diameter", Limits(1))
    cover = Quantity(
        _SHORT,
        "Depth of liquid over the bundle",
        NOT_NEGATIVE,
        default=0.1,
        yields_to="weir_height",
        typical=0.1,
        role=Role.OPTIONAL,
    )
    weir_height = Quantity(_SHORT, "Height of the weir, and so of the pool", label="Weir height")
    freeboard = Derived(_SHORT, "From the pool to the top of the shell", label="Freeboard")

    def geometry_equations(self, tubes: Tubes) -> None:
        super().geometry_equations(tubes)
        self.define(self.weir_height, self.bundle_diameter + self.cover)
        self.define(self.freeboard, self.inner_diameter - self.weir_height)
        self.define(self.diameter_ratio, self.inner_diameter / self.bundle_diameter)
        if not any(map(self.was_given, ("inner_diameter", "diameter_ratio", "freeboard"))):
            usual = [(flux, (least + most) / 2) for flux, least, most in SHELL_RATIOS]
            ratio = staircase(sqrt(self.unit().heat_flux ** 2 + 1), usual, width=0.05)
            self.define(
                self.inner_diameter,
                smooth_maximum(ratio * self.bundle_diameter, self.weir_height + LEAST_FREEBOARD, 1e-3),
            )


@block
class InternalReboiler(BoilingKeys, TwoStreamUnit):
    """A bundle in the pool at the foot of a column. The pool is well mixed, at the inlet's pressure."""

    shells = SHELLS
    shell_side = Table(PoolSide, "The liquid that boils")
    tube_side = Table(TubeSide, "The stream inside the tubes")
    tubes = Table(Tubes, "The bundle of one shell")
    shells_in_parallel = SHELLS_IN_PARALLEL
    shell = Table(BundleSpace, "The room that the bundle takes")
    orientation = "horizontal"

    def follow_words(self) -> None:
        must_boil(self.shell_side)

    def equations(self) -> None:
        tubes, shells = self.tubes, (self.shells, self.shells_in_parallel)
        self.shell.geometry_equations(tubes)
        nozzles = self.tube_side.nozzle_losses(*shells)
        exchange_heat(
            self,
            area=tubes.outer_area * self.shells * self.shells_in_parallel,
            first=(self.shell_side, None),
            second=(self.tube_side, tubes.channel(*shells, self.orientation, connection_losses=nozzles)),
            wall=tubes.wall,
            arrangement=replace(COUNTERFLOW, shells=self.shells),
        )
        boiling_equations(self, self.shell_side, partial(critical_flux_of_bundle, self))

    def patterns(self) -> list[Pattern]:
        return [PureFlow(stages=int(self.tubes.passes.value), turns_back=True)]

    def extent(self) -> VarData:
        return self.tubes.length

    def guess(self, size: float) -> None:
        guess.guess(self, size, None)

    def boiling_chart(self) -> BoilingChart | None:
        chart: BoilingChart | None = self.shell_side.chart_up_to(value(self.critical_heat_flux))
        return chart

    def validate(self) -> None:
        super().validate()
        validate_tubes(self)
        if self.shells.fixed and self.shells.value != 1:
            raise InputError(f"{self.key('shells')}: pools do not stand in series. Use shells_in_parallel.")

    def check(self) -> Iterator[str]:
        return rules.of_pool(self, super().check)

    def catalogue(self, varied: set[str]) -> tuple[dict[str, object], list[str]]:
        return catalogue.complete(self, varied)

    def usual_limits(self) -> dict[str, object]:
        return catalogue.usual_limits(self)

    def safe_limits(self) -> dict[str, object]:
        return dict(SAFE_FLUX)

    def describe(self) -> str:
        return "internal reboiler"


@block
class KettleReboiler(InternalReboiler):
    """A bundle in a shell with a weir and a vapour space. The pool is well mixed, at the inlet's pressure."""

    shell = Table(KettleShell, "One shell")
    vapour_velocity = Derived(
        kinds.VELOCITY, "Of the vapour that leaves the pool's surface", NOT_NEGATIVE, label="Vapour velocity"
    )
    entrainment_velocity = Derived(
        kinds.VELOCITY, "Above this, the vapour carries liquid along", label="Entrainment at"
    )
    entrainment_ratio = Derived(kinds.NUMBER, "The first of these over the second", NOT_NEGATIVE)

    def equations(self) -> None:
        super().equations()
        shell, saturated = self.shell, self.shell_side.fit.at(self.shell_side.inlet.pressure)
        liquid, vapour = saturated.liquid("density"), saturated.gas("density")
        width = 2 * sqrt(shell.weir_height * smooth_maximum(shell.freeboard, 1e-3, width=1e-3))
        self.define(
            self.vapour_velocity, self.vapour_flow / (vapour * width * self.tubes.length * self.shells_in_parallel)
        )
        self.define(self.entrainment_velocity, 0.2 * sqrt((liquid - vapour) / vapour))
        self.define(self.entrainment_ratio, self.vapour_velocity / self.entrainment_velocity)

    def guess(self, size: float) -> None:
        guess.guess(self, size, guess.kettle_shell)

    def explain(self, known: Known) -> str | None:
        return rules.lack_of_vapour_space(self.shell, known) or super().explain(known)

    def check(self) -> Iterator[str]:
        yield from about(self.shell, rules.of_kettle_shell(self.shell))
        yield from super().check()
        yield from rules.of_entrainment(self)

    def safe_limits(self) -> dict[str, object]:
        return {**super().safe_limits(), "entrainment_ratio": {"max": 1}}

    def describe(self) -> str:
        return "kettle reboiler"
