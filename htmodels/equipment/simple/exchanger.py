"""An exchanger of known overall coefficient."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations import arrangements
from htmodels.errors import InputError
from htmodels.exchange.arrangement import Arrangement, pure_flow
from htmodels.exchange.balance import balance_two_streams
from htmodels.exchange.guess.surface import guess_unit
from htmodels.exchange.keys import HOT_TO_COLD_DUTY, SHELLS
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role, where
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import evaluate, given, start
from htmodels.units import kinds, show


class Resistances(Part):
    """The parts of 1 / U."""

    clean = Derived(kinds.RESISTANCE, "Films and wall", label="films and wall")
    hot_fouling = Derived(kinds.RESISTANCE, "Fouling on the hot side", NOT_NEGATIVE, label="hot fouling")
    cold_fouling = Derived(kinds.RESISTANCE, "Fouling on the cold side", NOT_NEGATIVE, label="cold fouling")


@block
class Exchanger(TwoStreamUnit):
    """Two streams and an overall coefficient, or just a conductance, in any of the usual flow arrangements."""

    arrangement = Choice(
        "How the streams meet. shell_and_tube is one shell pass with an even number of tube passes",
        ("counter", "parallel", "shell_and_tube", "crossflow"),
    )
    mixed = Choice(
        "The streams that are mixed across their path",
        ("none", "hot", "cold", "both"),
        "none",
        when=where("arrangement", "crossflow"),
    )
    duty = HOT_TO_COLD_DUTY
    shells = SHELLS
    # Without a geometry there are no films to follow along the unit.
    cells = metal_temperature = None
    hot = Table(Side, "The stream that gives heat")
    cold = Table(Side, "The stream that takes heat")
    overall_coefficient = Quantity(kinds.COEFFICIENT, "U with fouling", role=Role.EITHER, label="U, fouled")
    conductance = Quantity(kinds.CONDUCTANCE, "U times area; it may stand for both", role=Role.EITHER, label="UA")
    resistances = Table(Resistances, "The parts of 1 / U")

    @property
    def total_fouling(self) -> Scalar:
        return self.hot.fouling + self.cold.fouling

    def equations(self) -> None:
        balance_two_streams(self, self._arrangement())
        self.define(
            self.overall_coefficient, self.clean_coefficient / (1 + self.clean_coefficient * self.total_fouling)
        )
        self.define(self.resistances.clean, 1 / self.clean_coefficient)
        self.define(self.resistances.hot_fouling, self.hot.fouling)
        self.define(self.resistances.cold_fouling, self.cold.fouling)

    def _arrangement(self) -> Arrangement:
        if self.arrangement in ("counter", "parallel"):
            remedy = 'Use arrangement = "counter".' if self.arrangement == "parallel" else ""
            return replace(pure_flow(self.arrangement, ""), shells=self.shells, remedy=remedy)
        stage = arrangements.one_shell_pass if self.arrangement == "shell_and_tube" else _CROSSFLOW[self.mixed]
        return Arrangement(stage, shells=self.shells)

    def dispensable(self) -> Iterator[tuple[list[VarData], list[Constraint]]]:
        variables = [self.area, self.overall_coefficient, self.clean_coefficient]
        yield variables, [self.component(f"{name}_equation") for name in ("conductance", "overall_coefficient")]

    def guess(self, size: float) -> None:
        guess_unit(self, size, self._guess_surface)

    def _guess_surface(self, conductance: float) -> None:
        conductance = self.conductance.value or conductance
        start(self.overall_coefficient, evaluate(conductance / self.area) or 500.0)
        start(self.clean_coefficient, self.overall_coefficient.value)
        start(self.area, conductance / self.overall_coefficient.value)

    def validate(self) -> None:
        super().validate()
        coefficient = given(self.overall_coefficient)
        fouling = sum(given(side.fouling) or 0 for side in self.sides)
        if coefficient is not None and coefficient * fouling >= 1:
            raise InputError(
                f"{self.key('overall_coefficient')} includes fouling, and this fouling alone allows at most "
                f"{show(1 / fouling, kinds.COEFFICIENT)}. Give it as "
                f"{self.key('clean_coefficient')} if it is the clean one."
            )

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.area.value is None and evaluate(self.total_fouling):
            yield "Fouling has no effect here: conductance includes it, and neither area nor U is known."

    def describe(self) -> str:
        names = {
            "counter": "counterflow",
            "parallel": "parallel flow",
            "shell_and_tube": "shell and tube, even tube passes",
        }
        mixing = {"none": "neither stream", "both": "both streams"}.get(self.mixed, f"{self.mixed} stream")
        return f"exchanger, {names.get(self.arrangement, f'crossflow, {mixing} mixed')}"


def _cold_mixed(hot: Scalar, cold: Scalar) -> Scalar:
    return arrangements.crossflow_one_mixed(cold, hot)


_CROSSFLOW: dict[str, Callable[[Scalar, Scalar], Scalar]] = {
    "none": arrangements.crossflow_unmixed,
    "hot": arrangements.crossflow_one_mixed,
    "cold": _cold_mixed,
    "both": arrangements.crossflow_both_mixed,
}
