"""A shell-and-tube exchanger, from its geometry."""

from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar, choose
from htmodels.correlations import arrangements
from htmodels.equipment import catalogue
from htmodels.equipment.baffles import Baffles, by_bell_delaware
from htmodels.equipment.bell_delaware_shell import BellDelawareShell
from htmodels.equipment.films import is_correlated
from htmodels.equipment.geometry import Shell
from htmodels.equipment.shell_passages import KernShell
from htmodels.equipment.tubular import Tubular
from htmodels.equipment.vibration import Vibration
from htmodels.errors import InputError
from htmodels.model.declarations import Choice
from htmodels.model.tables import Table
from htmodels.model.values import evaluate, start
from htmodels.units import kinds, show

_MOST_FOR_FIXED_TUBESHEETS = 50.0


def _has_crossflow(unit: "ShellAndTube") -> bool:
    """where the shell side's correlation is not "none"."""
    return is_correlated(unit.shell_side)


class ShellAndTube(Tubular):
    """Equal baffled shells. Either stream may be the hot one, and either may boil or condense."""

    method = Choice("The method for the shell side", ("bell_delaware", "kern"), "bell_delaware")
    orientation = Choice(
        "How the tubes lie, which matters to a change of phase", ("horizontal", "vertical"), "horizontal"
    )
    shell = Table(Shell, "One shell")
    baffles = Table(Baffles, "The baffles of one shell")
    vibration = Table(Vibration, "A screen for flow-induced vibration", when=_has_crossflow)

    @property
    def shell_method(self) -> Any:
        return self.method

    @property
    def is_pure(self) -> Scalar:
        return self.shell.kind != "J" and self.tubes.passes == self.shell.passes

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        # The two halves of an F shell are two E shells in series.
        count = shells * max(self.shell.passes, 1)
        each = (first / count, second / count)
        if self.shell.kind == "J":
            one_pass, more = arrangements.divided_flow_one_pass(*each), arrangements.divided_flow(*each)
            return arrangements.in_series(choose(self.tubes.passes == 1, one_pass, more), *each, count)
        several_passes = arrangements.in_series(arrangements.one_shell_pass(*each), *each, count)
        return choose(self.is_pure, arrangements.counterflow(first, second), several_passes)

    def surround(self, heat_flux: Scalar) -> None:
        self.shell.enclose(self.tubes)
        self.baffles.stand_in(self.shell, self.tubes)
        passage = KernShell if self.shell_method == "kern" else BellDelawareShell
        paths = (self.shells * self.shell.passes, self.shells_in_parallel / self.shell.passes)
        self.shell_side.flow_through(passage(self.tubes, self.shell, self.baffles, *paths), heat_flux)

    def equations(self) -> None:
        super().equations()
        if _has_crossflow(self):
            self.vibration.screen(self)

    def dispensable(self) -> Iterator[tuple[list[Any], list[Any]]]:
        yield self.baffles.unneeded()

    def guess_surface(self, size: float, conductance: float) -> None:
        tubes, shell = self.tubes, self.shell
        super().guess_surface(size, conductance)
        start(shell.bundle_clearance, 0.02)
        start(
            shell.spare_diameter, evaluate(shell.inner_diameter - shell.bundle_diameter - shell.bundle_clearance) or 0.0
        )
        self.follow_definitions()
        self.baffles.guess_along(shell, tubes)

    def validate(self) -> None:
        super().validate()
        if self.shell.kind == "F" and self.tubes.passes.value % 4 and self.tubes.passes.value != 2:
            raise InputError(
                f"{self.key('tubes.passes')} is {self.tubes.passes.value:g}, which does not suit the two halves of an "
                "F shell. Give 2, 4, 8, 12 or 16."
            )

    def remedy_for_cross(self) -> str:
        return "Counterflow would also do: an E shell with one tube pass, or an F shell with two."

    def check(self) -> Iterator[str]:
        yield from super().check()
        if (self.baffles.spacing.value or 0) > self.tubes.length.value:
            yield "The baffle spacing exceeds the tube length, so the shell side's crossflow is not real."
        metal = (self.shell_side.wall_temperature.value + self.tube_side.wall_temperature.value) / 2
        apart = abs(metal - self.shell_side.bulk_temperature.value)
        if self.shell.head == "fixed" and apart > _MOST_FOR_FIXED_TUBESHEETS:
            yield (
                f"The tubes and the shell differ by {show(apart, kinds.TEMPERATURE_DIFFERENCE)}. Above "
                f"{_MOST_FOR_FIXED_TUBESHEETS:g} K, fixed tubesheets call for bellows, or else a floating head."
            )

    def bound_margin(self) -> float:
        # The ideal bank's table jumps by up to 5 % between rows, and TEMA's clearances go in steps.
        return 0.04 if by_bell_delaware(self) else 0.0

    def advice(self) -> Iterator[str]:
        return catalogue.allocation_advice(self)

    def describe(self) -> str:
        method = "Kern's method" if self.shell_method == "kern" else "Bell-Delaware"
        return f"shell and tube, {method}, {self.shell.kind} shell, {self.shell.head.replace('_', ' ')} head"
