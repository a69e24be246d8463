"""Exchangers whose coefficients follow from their geometry: two films, their fouling, and a wall between."""

from collections.abc import Iterator
from typing import Any, ClassVar

from htmodels.algebra import Scalar, choose
from htmodels.equipment import duty_guess
from htmodels.equipment.sides import Side
from htmodels.equipment.two_stream import TwoStream
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.unit import Tear
from htmodels.model.values import evaluate, start, value
from htmodels.units import kinds


def resistances_between(first: str, second: str) -> Table:
    """The key `resistances`, for sides whose parts of it start with these words."""

    def part(word: str, layer: str) -> Derived:
        return Derived(kinds.RESISTANCE, f"The {word} side's {layer}", NOT_NEGATIVE, label=f"{word} {layer}")

    keys = {f"{first}_{layer}": part(first, layer) for layer in ("film", "fouling")}
    keys["wall"] = Derived(kinds.RESISTANCE, "The wall", NOT_NEGATIVE, label="wall")
    keys |= {f"{second}_{layer}": part(second, layer) for layer in ("fouling", "film")}
    name = f"{first.title()}{second.title()}Resistances"
    # Entered in this module, so that a model can be pickled.
    made = globals().setdefault(name, type(name, (Part,), {**keys, "__module__": __name__}))
    return Table(made, "The parts of 1 / U, all on the surface that `area` measures")


class Walled(TwoStream):
    """A subclass declares two FilmSides and their `resistances`, and fills in the hooks at the top."""

    usual_coefficient: ClassVar[float] = 800.0

    def surface(self) -> Scalar:
        """The area that U goes with."""
        raise NotImplementedError

    def wall_resistance(self) -> Scalar:
        """On that area."""
        raise NotImplementedError

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        """Lead a side through its passage. `heat_flux` goes into it, on its own surface; `heating` is 1 or 0."""
        raise NotImplementedError

    def extent(self) -> Any:
        """The variable, such as a length, that the area goes with while the flow paths keep their cross-section."""
        raise NotImplementedError

    def guess_geometry(self, size: float, area: float) -> None:
        """Start the dimensions, once the streams have values. Roughly `area` is needed."""
        raise NotImplementedError

    def equations(self) -> None:
        super().equations()
        self.define(self.area, self.surface())
        self.define(self.resistances.wall, self.wall_resistance())
        clean, fouling = self.resistances.wall, 0
        for side, sign in zip(self.sides, (-1, 1), strict=True):
            ratio = self.surface_ratio(side)
            self.lead_through(side, sign * self.direction * self.heat_flux * ratio, self._heating(sign))
            self.define(self._resistance(side, "film"), ratio / side.coefficient)
            self.define(self._resistance(side, "fouling"), ratio * side.fouling)
            clean, fouling = clean + self._resistance(side, "film"), fouling + self._resistance(side, "fouling")
        self.define(self.clean_coefficient, 1 / clean)
        self.define(self.overall_coefficient, 1 / (clean + fouling))

    def film_share(self, side: Any) -> float:
        """The share of the whole resistance that lies in one side's film."""
        return value(self._resistance(side, "film") * self.overall_coefficient)

    def guess(self, size: float) -> None:
        unknown = [variable for part in self.parts() for _, variable in part.variables() if variable.value is None]
        sought = self.extent().value is None
        super().guess(size)
        if not unknown or self.overall_coefficient.value is None:
            return
        # U may lie anywhere in four orders of magnitude. Guess again, now that it is roughly known.
        duty = duty_guess.duty_of_guess(self)
        per_kelvin = self.zoning.actual if self.zoning else 1 / self.inlet_difference
        needed = evaluate(self.extent() * abs(self.duty * per_kelvin) / self.conductance)
        for side in self.sides:
            side.guessed_share = self.film_share(side)
        for variable in unknown:
            variable.set_value(None)
        start(self.extent(), size * needed if sought and needed else None)
        self.guess_at(size, duty)

    def guess_surface(self, size: float, conductance: float) -> None:
        self.guess_geometry(size, conductance / self.usual_coefficient)
        for side, other in (self.sides, self.sides[::-1]):
            side.guess_film(other)
            start(side.fouling, Side.fouling.typical)
        self.follow_definitions()

    def tears(self) -> Iterator[Tear]:
        counts = [
            variable
            for part in self.parts()
            for declared, variable in part.variables()
            if declared.whole and not declared.rounds_down
        ]
        size = next((variable for variable in (*counts, self.extent()) if not variable.fixed), None)
        yield from super().tears() if size is None else [Tear(self.conductance_equation, size, -1)]

    def _heating(self, sign: int) -> Scalar:
        sense = self.sense() if self.is_zoned else choose(self.inlet_difference >= 0, 1, -1)
        return (1 + sign * sense) / 2

    def _resistance(self, side: Any, layer: str) -> Any:
        return self.resistances.component(f"{side.local_name.removesuffix('_side')}_{layer}")


class EitherWay(Walled):
    """For sides that are named by their place, so that either may be the hot one."""

    duty = Quantity(
        kinds.POWER, "Heat flow from the hotter side to the colder", NOT_NEGATIVE, role=Role.EITHER, label="Duty"
    )

    @property
    def direction(self) -> Scalar:
        return self.sense() if self.is_zoned else choose(self.inlet_difference >= 0, 1, -1)

    def check(self) -> Iterator[str]:
        yield from super().check()
        open_inlets = [side.inlet for side in self.sides if not (side.inlet.is_given or side.upstream())]
        if (
            open_inlets
            and not self.is_zoned
            and self.duty.fixed
            and not any(side.outlet.is_given for side in self.sides)
        ):
            hotter = self.sides[0 if value(self.direction) > 0 else 1].local_name
            yield (
                f"A duty does not say which side is hot, and {hotter} is taken to be. "
                "If that is wrong, give an outlet temperature in place of the duty."
            )
