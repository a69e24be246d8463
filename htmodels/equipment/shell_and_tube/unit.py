"""A shell-and-tube exchanger, from its geometry."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, choose
from htmodels.correlations import arrangements
from htmodels.equipment.shell_and_tube import catalogue, guess, rules
from htmodels.equipment.shell_and_tube.channels import across
from htmodels.equipment.shell_and_tube.geometry import (
    SHELLS_IN_PARALLEL,
    Baffles,
    Shell,
    ShellSide,
    Tubes,
    by_bell_delaware,
)
from htmodels.equipment.shell_and_tube.passes import ShellPasses
from htmodels.equipment.shell_and_tube.vibration import Vibration
from htmodels.equipment.tubes import TubeSide
from htmodels.exchange.arrangement import Arrangement, pure_flow
from htmodels.exchange.balance import exchange_heat
from htmodels.exchange.cells.layout import Pattern, PureFlow, whole
from htmodels.exchange.channel import CHANNELS
from htmodels.exchange.film import is_correlated
from htmodels.exchange.keys import SHELLS
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.declarations import Choice
from htmodels.model.part import Part
from htmodels.model.plan import Plan
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known


def _has_crossflow(unit: Part) -> bool:
    """where the shell side's correlation is not "none"."""
    return is_correlated(unit.shell_side)


@block
class ShellAndTube(TwoStreamUnit):
    """Equal baffled shells. Either stream may be the hot one, and either may boil or condense."""

    shells = SHELLS
    shell_side = Table(ShellSide, "The stream outside the tubes")
    tube_side = Table(TubeSide, "The stream inside the tubes")
    tubes = Table(Tubes, "The bundle of one shell")
    shells_in_parallel = SHELLS_IN_PARALLEL
    method = Choice("The method for the shell side", ("bell_delaware", "kern"), "bell_delaware")
    orientation = Choice(
        "How the tubes lie, which matters to a change of phase", ("horizontal", "vertical"), "horizontal"
    )
    first_pass = Choice(
        'The first tube pass against the stream in an E shell. With "parallel" that enters at the channel end. '
        "Left out, the better one",
        ("counter", "parallel"),
        optional=True,
    )
    shell = Table(Shell, "One shell")
    baffles = Table(Baffles, "The baffles of one shell")
    vibration = Table(Vibration, "A screen for flow-induced vibration", when=_has_crossflow)

    @property
    def shell_method(self) -> str:
        return str(self.method)

    def equations(self) -> None:
        self.bundle_equations({}, {})

    def bundle_equations(self, outside: dict[str, Scalar], inside: dict[str, Scalar]) -> None:
        """A condenser or a reboiler passes further fields for the channels `outside` and `inside` the tubes."""
        tubes, shell, baffles = self.tubes, self.shell, self.baffles
        shell.geometry_equations(tubes)
        baffles.geometry_equations(shell, tubes)
        shells = self.shells, self.shells_in_parallel
        bundle = across(
            tubes,
            shell,
            baffles,
            *shells,
            is_upright=self.orientation == "vertical",
            inundation=self.shell_side.inundation,
            connection_losses=self.shell_side.nozzle_losses(*shells),
            **outside,
        )
        nozzles = self.tube_side.nozzle_losses(*shells) if isinstance(self.tube_side, TubeSide) else {}
        exchange_heat(
            self,
            area=tubes.outer_area * self.shells * self.shells_in_parallel,
            first=(self.shell_side, CHANNELS["shell"][self.shell_method](bundle)),
            second=(self.tube_side, tubes.channel(*shells, self.orientation, connection_losses=nozzles, **inside)),
            wall=tubes.wall,
            arrangement=self._arrangement(),
        )
        self.define(shell.metal_temperature, self.shell_side.surface_mean_temperature)
        if _has_crossflow(self):
            self.vibration.screen_equations(self)

    def _arrangement(self) -> Arrangement:
        remedy = "Counterflow would also do: an E shell with one tube pass, or an F shell with two."
        if self._is_cocurrent():
            return replace(pure_flow("parallel", self.key("first_pass")), shells=self.shells)
        if self.shell.kind == "J":
            return Arrangement(partial(_divided_flow, self.tubes.passes), shells=self.shells, remedy=remedy)
        # The two halves of an F shell are two E shells in series.
        is_pure, halves = self.tubes.passes == self.shell.passes, self.shell.passes
        return Arrangement(arrangements.one_shell_pass, is_pure, shells=self.shells, stages=halves, remedy=remedy)

    def _is_cocurrent(self) -> bool:
        return bool(self.first_pass == "parallel" and self.tubes.passes.value == 1)

    def make_plan(self) -> Plan:
        return replace(super().make_plan(), layout=(self._is_cocurrent(),))

    def patterns(self) -> list[Pattern]:
        if (shells := whole(self.shells)) is None:
            return []
        kind, passes = self.shell.kind, int(self.tubes.passes.value)
        if self._is_cocurrent():
            return [PureFlow(is_cocurrent=True, stages=shells)]
        has_choice = kind == "E" and passes > 1 and not self.first_pass
        words = ("counter", "parallel") if has_choice else (self.first_pass,)
        return [ShellPasses(shells, kind, passes, word == "parallel") for word in words]

    def dispensable(self) -> Iterator[tuple[list[VarData], list[Constraint]]]:
        yield self.baffles.unneeded()

    def extent(self) -> VarData:
        return self.tubes.length

    def guess(self, size: float) -> None:
        guess.guess(self, size, guess.baffled_shell)

    def validate(self) -> None:
        rules.validate(self)
        super().validate()

    def explain(self, known: Known) -> str | None:
        return rules.explain(self.baffles, known) or super().explain(known)

    def check(self) -> Iterator[str]:
        return rules.check(self, super().check())

    def catalogue(self, varied: set[str]) -> tuple[dict[str, object], list[str]]:
        return catalogue.complete(self, varied)

    def usual_limits(self) -> dict[str, object]:
        return catalogue.usual_limits(self)

    def bound_margin(self) -> float:
        # The ideal bank's table jumps by up to 5 % between rows, and TEMA's clearances go in steps.
        return 0.04 if by_bell_delaware(self) else 0.0

    def advice(self) -> Iterator[str]:
        return catalogue.allocation_advice(self)

    def describe(self) -> str:
        method = "Kern's method" if self.shell_method == "kern" else "Bell-Delaware"
        return f"shell and tube, {method}, {self.shell.kind} shell, {self.shell.head.replace('_', ' ')} head"


def _divided_flow(passes: Scalar, shell: Scalar, tubes: Scalar) -> Scalar:
    return choose(
        passes == 1, arrangements.divided_flow_one_pass(shell, tubes), arrangements.divided_flow(shell, tubes)
    )
