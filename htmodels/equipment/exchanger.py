"""An exchanger of known overall coefficient."""

from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations import arrangements
from htmodels.equipment.sides import Side
from htmodels.equipment.two_stream import TwoStream
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role, where
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import evaluate, given, start
from htmodels.units import kinds, show


class Resistances(Part):
    """The parts of 1 / U."""

    clean = Derived(kinds.RESISTANCE, "Films and wall", label="films and wall")
    hot_fouling = Derived(kinds.RESISTANCE, "Fouling on the hot side", NOT_NEGATIVE, label="hot fouling")
    cold_fouling = Derived(kinds.RESISTANCE, "Fouling on the cold side", NOT_NEGATIVE, label="cold fouling")


class Exchanger(TwoStream):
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
    hot = Table(Side, "The stream that gives heat")
    cold = Table(Side, "The stream that takes heat")
    overall_coefficient = Quantity(kinds.COEFFICIENT, "U with fouling", role=Role.EITHER, label="U, fouled")
    conductance = Quantity(kinds.CONDUCTANCE, "U times area; it may stand for both", role=Role.EITHER, label="UA")
    resistances = Table(Resistances, "The parts of 1 / U")

    @property
    def is_cocurrent(self) -> bool:
        return bool(self.arrangement == "parallel")

    @property
    def is_pure(self) -> bool:
        return self.arrangement in ("counter", "parallel")

    @property
    def total_fouling(self) -> Scalar:
        return self.hot.fouling + self.cold.fouling

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        if self.is_pure:
            return (arrangements.parallel_flow if self.is_cocurrent else arrangements.counterflow)(first, second)
        hot, cold = first / shells, second / shells
        if self.arrangement == "shell_and_tube":
            one = arrangements.one_shell_pass(hot, cold)
        elif self.mixed in ("hot", "cold"):
            one = arrangements.crossflow_one_mixed(*((hot, cold) if self.mixed == "hot" else (cold, hot)))
        else:
            one = (arrangements.crossflow_both_mixed if self.mixed == "both" else arrangements.crossflow_unmixed)(
                hot, cold
            )
        return arrangements.in_series(one, hot, cold, shells)

    def equations(self) -> None:
        super().equations()
        self.define(
            self.overall_coefficient, self.clean_coefficient / (1 + self.clean_coefficient * self.total_fouling)
        )
        self.define(self.resistances.clean, 1 / self.clean_coefficient)
        self.define(self.resistances.hot_fouling, self.hot.fouling)
        self.define(self.resistances.cold_fouling, self.cold.fouling)

    def dispensable(self) -> Iterator[tuple[list[Any], list[Any]]]:
        variables = [self.area, self.overall_coefficient, self.clean_coefficient]
        yield variables, [self.component(f"{name}_equation") for name in ("conductance", "overall_coefficient")]

    def guess_surface(self, size: float, conductance: float) -> None:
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

    def remedy_for_cross(self) -> str:
        return 'Use arrangement = "counter".' if self.is_cocurrent else ""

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
