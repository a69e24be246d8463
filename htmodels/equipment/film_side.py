"""A side whose films and pressure drop follow from its passage."""

from collections.abc import Iterable, Iterator
from typing import Any

from htmodels.algebra import Scalar, clamp
from htmodels.correlations import two_phase_flow
from htmodels.equipment import good_practice, two_phase_checks
from htmodels.equipment.course import Course
from htmodels.equipment.films import BULK_PROPERTIES, Film, is_correlated
from htmodels.equipment.passages import Passage
from htmodels.equipment.regimes import Regime, TwoPhaseRegime
from htmodels.equipment.sides import Side
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, as_a_result
from htmodels.model.tables import Table
from htmodels.model.values import start, value
from htmodels.thermal.boiling import NUCLEATE_NEEDS
from htmodels.units import kinds, show

_PARTS = {"liquid": "liquid", "two_phase": "two_phase", "gas": "vapour"}


class FilmSide(Film, Side):
    """A side whose films and pressure drop follow from the passage that it flows through."""

    correlation = Choice("The method for the film", ("none",))
    nucleate_correlation = Choice(
        "The nucleate part of Chen's method, if the stream boils", ("mostinski", "cooper", "forster_zuber"), "mostinski"
    )
    liquid = Table(Regime, "Where a stream that changes phase is all liquid", when=as_a_result)
    two_phase = Table(TwoPhaseRegime, "Where it boils or condenses", when=as_a_result)
    vapour = Table(Regime, "Where it is all vapour", when=as_a_result)

    passage: Passage
    course: Course
    """Only while it changes phase."""
    film_type: type[Film] = Film
    guessed_share = 0.3
    """The share of the whole resistance that this film is guessed to have."""

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if is_correlated(self):
            self.release("pressure_drop")
        elif not self.was_given("coefficient"):
            raise InputError(f'{self.key("coefficient")} is missing. With correlation = "none", give it, or "?".')

    @property
    def has_one_film(self) -> bool:
        """Whether one coefficient serves for all of its regimes."""
        return not (self.changes_phase and is_correlated(self)) or self.unit().takes_one_film(self)

    def films(self) -> dict[str, Any]:
        """The part for each regime that has a film of its own."""
        return {regime: part for regime, name in _PARTS.items() if (part := self.component(name)) is not None}

    def regime_of(self, part: Regime) -> str:
        return next(regime for regime, own in self.films().items() if own is part)

    def needs(self) -> set[str]:
        if not is_correlated(self):
            return super().needs()
        boils = self.changes_phase and self.unit().heats(self)
        return (
            super().needs()
            | self.in_each_phase(*BULK_PROPERTIES)
            | (NUCLEATE_NEEDS[self.nucleate_correlation] if boils else set())
        )

    def temperatures(self) -> list[Any]:
        walls = [part.wall_temperature for part in self.films().values()] or [self.wall_temperature]
        return [*super().temperatures(), *(walls if is_correlated(self) else [])]

    def equations(self) -> None:
        super().equations()
        regimes = (
            ()
            if not (self.changes_phase and is_correlated(self))
            else ("two_phase",)
            if self.has_one_film
            else self.zoned_regimes
        )
        for regime, name in _PARTS.items():
            self.provide(getattr(FilmSide, name), regime in regimes)

    def unused(self) -> Iterable[Any]:
        names = ("reynolds", "prandtl", "specific_heat", "viscosity", "conductivity", "viscosity_ratio")
        return [*super().unused(), *(map(self.component, names) if self.films() else ())]

    def extra_resistance(self, regime: str) -> Scalar:
        return 0 if self.has_one_film else 1 / self.films()[regime].coefficient - 1 / self.coefficient

    def pressure_gradients(self) -> dict[str, Scalar]:
        return {} if self.has_one_film else {regime: part._gradient for regime, part in self.films().items()}

    def flow_through(self, passage: Passage, heat_flux: Scalar) -> None:
        """State the films and the friction. `heat_flux` goes from the wall into the stream, on this side's surface."""
        self.passage = passage
        self.face_wall(heat_flux)
        if self.films():
            self.lose(self._change_phase() + self.connection_losses())
        elif is_correlated(self):
            drop = self.form(
                passage, self.inlet.flow, lambda name, at: self.properties.of(name, at, self.inlet.pressure)
            )
            self.lose(drop + self.connection_losses())

    def face_wall(self, heat_flux: Scalar) -> None:
        self.define(self.bulk_temperature, (self.inlet.temperature + self.outlet.temperature) / 2)
        walls = [part.area_share * part.wall_temperature for part in self.films().values()]
        self.define(
            self.wall_temperature, sum(walls) if walls else self.mean_temperature() + heat_flux / self.coefficient
        )

    def lose(self, pressure: Scalar) -> None:
        """State the pressure that is lost in the passage."""
        self.define(self.pressure_drop, pressure)

    def rise(self) -> Scalar:
        """The height that a stream that boils climbs in the passage."""
        return self.unit().rise_of(self)

    def mean_temperature(self) -> Scalar:
        """The stream's temperature, averaged over the surface."""
        return self.bulk_temperature

    def connection_losses(self) -> Scalar:
        """The pressure lost on the way into the passage and out of it."""
        return 0

    def _change_phase(self) -> Scalar:
        """State the film of each regime, and their mean. Returns the pressure drop."""
        allotment, films = self.unit().allot(self), self.films()
        course = self.course = allotment.course
        self.define(self.density, (course.exit if course.is_heated else course.entry).density())
        self.define(self.velocity, self.inlet.flow / (self.density * self.passage.flow_area()))
        if self.has_one_film:
            self.two_phase.condense_as_one(allotment)
            self.define(self.coefficient, self.two_phase.coefficient)
            return self.two_phase.pressure_drop
        for regime, part in films.items():
            part.flow(regime, allotment)
        self.define(
            self.coefficient, 1 / sum(allotment.weights[regime] / part.coefficient for regime, part in films.items())
        )
        drop = sum(part.pressure_drop for part in films.values())
        if not course.is_heated:
            # A vapour regains pressure as it slows, but that is not to be relied on.
            return drop
        densities = [self.two_phase.film_as(phase).density for phase in ("liquid", "gas")]
        before, after = (
            two_phase_flow.momentum_volume(clamp(end.extended_quality, 0, 1), *densities)
            for end in (course.entry, course.exit)
        )
        return drop + (self.inlet.flow / self.passage.flow_area()) ** 2 * (after - before)

    def guess_film(self, other: "FilmSide") -> None:
        """Start the wall between the two streams, once their ends have values."""
        own, facing = (side.bulk_temperature.value for side in (self, other))
        self.guess_wall(self.guessed_share * (facing - own))

    def guess_wall(self, excess: float) -> None:
        start(self.wall_temperature, self.bulk_temperature.value + excess)
        for part in self.films().values():
            part.guess(self.course, max(abs(excess), 0.5))
        if not is_correlated(self):
            start(self.coefficient, 1000.0)

    def guess_passage(self) -> None:
        for part in self.films().values():
            start(part._gradient, 0.0)

    def usual_flow_area(self) -> float | None:
        """The cross-section that would give the stream an ordinary velocity."""
        if not is_correlated(self):
            return None
        density = min(value(state.density()) for state in self.passage_ends()[: 2 if self.changes_phase else 1])
        # The same momentum flux as water at 1.5 m/s.
        return float(self.inlet.flow.value / (1.5 * (1000 * density) ** 0.5))

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.films():
            yield from two_phase_checks.check(self)
        elif self.inlet.flow.value > 0 and not self.changes_phase:
            yield from self._phase_change_at_wall()
            if is_correlated(self):
                yield from self.passage.remarks(self)
                yield from self.departures_from_practice()

    def departures_from_practice(self) -> Iterator[str]:
        """Warnings about the velocity and the pressure drop."""
        return good_practice.of_stream(self, self.passage.place)

    def wall_at_outlet(self) -> Scalar:
        """Roughly the temperature of the wetted surface where the solved stream leaves."""
        first, second = self.unit().sides
        facing = (second if self is first else first).inlet.temperature.value
        leaving = self.outlet.temperature.value
        return leaving + self.unit().film_share(self) * (facing - leaving)

    def _phase_change_at_wall(self) -> Iterator[str]:
        """The bulk may keep its phase while the wall, at the stream's outlet, does not."""
        wall = self.wall_at_outlet()
        if limit := self.substance.limit_passed(self.properties.phase, wall, self.outlet.pressure.value):
            yield (
                f"The wall reaches about {show(wall, kinds.TEMPERATURE)}, and "
                f"{self.substance.name} would {limit.event} "
                f"at {show(limit.temperature, kinds.TEMPERATURE)}. The single-phase film may not hold there."
            )
