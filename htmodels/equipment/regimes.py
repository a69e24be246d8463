"""The films of a side that boils or condenses in a passage: one for its liquid, its two phases, and its vapour."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from numpy.polynomial.legendre import leggauss

from htmodels.algebra import Scalar, clamp, sqrt
from htmodels.correlations import boiling as boiling_correlations
from htmodels.correlations import two_phase_flow
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.equipment.course import Allotment, Course
from htmodels.equipment.films import Film
from htmodels.model.declarations import ANY, Derived, Quantity, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import evaluate, start
from htmodels.thermal import boiling
from htmodels.thermal.condensing import Condensate
from htmodels.units import kinds

DRYOUT_FROM = 0.8
# Gauss points in the root of the quality, since a boiling flow changes fastest where its first vapour forms.
_POINTS = [
    (((point + 1) / 2) ** 2, weight * (point + 1) / 2)
    for point, weight in zip(*(each.tolist() for each in leggauss(5)), strict=True)
]


@dataclass(eq=False)
class _FilmOfSide(Table):
    """A film of the kind that the side's passage needs."""

    def attach(self, owner: Any, given: object) -> Iterator[tuple[Any, object]]:
        owner.add_component(self.name, part := owner.parent_block().film_type())
        yield part, {}


class Regime(Part):
    """The stretch of a side that is all liquid, or all vapour."""

    coefficient = Quantity(kinds.COEFFICIENT, "Film coefficient, on this side's own surface")
    heat_flux = Quantity(kinds.HEAT_FLUX, "Mean heat flux", ANY)
    wall_temperature = Quantity(kinds.TEMPERATURE, "Mean temperature of the wetted surface")
    area_share = Derived(kinds.FRACTION, "Its share of the surface", ANY)
    pressure_drop = Derived(kinds.PRESSURE_DIFFERENCE, "Pressure lost in it", ANY)
    _gradient = Quantity(kinds.PRESSURE_DIFFERENCE, "Pressure lost for each unit of the share of the heat", ANY)
    _liquid = _FilmOfSide(Film, "The whole flow as liquid", when=as_a_result)
    _gas = _FilmOfSide(Film, "The whole flow as vapour", when=as_a_result)

    def flow(self, regime: str, allotment: Allotment) -> None:
        side, course = self.parent_block(), allotment.course
        temperature = sum(course.end_temperatures(regime)) / 2
        self._share(regime, allotment)
        self.define(
            self.wall_temperature, temperature + (1 if course.is_heated else -1) * self.heat_flux / self.coefficient
        )
        film, drop = self._whole_flow(
            regime, getattr(side.fit.at(course.entry.pressure), regime), temperature, self.wall_temperature
        )
        self.define(self.coefficient, film.coefficient)
        self._lose(regime, allotment, drop + side.rise() * GRAVITY * film.density)

    def guess(self, course: Course, difference: float) -> None:
        temperature = evaluate(sum(course.end_temperatures(self.parent_block().regime_of(self))) / 2) or 300.0
        start(self.wall_temperature, temperature + (difference if course.is_heated else -difference))

    def remarks(self) -> Iterator[str]:
        for film in self._parts if (self.area_share.value or 0) > 0.02 else ():
            yield from self.parent_block().passage.remarks(film)

    def film_as(self, phase: str) -> Any:
        """The part that holds the film of the side's whole flow in one phase."""
        self.provide(getattr(Regime, f"_{phase}"), 1)
        return self.component(f"_{phase}")

    def _share(self, regime: str, allotment: Allotment) -> None:
        self.define(self.heat_flux, allotment.fluxes[regime])
        self.define(self.area_share, allotment.course.width(regime) * allotment.mean_flux / self.heat_flux)

    def _lose(self, regime: str, allotment: Allotment, over_whole_passage: Scalar) -> None:
        self.define(self._gradient, over_whole_passage * allotment.mean_flux / self.heat_flux)
        self.define(self.pressure_drop, self._gradient * allotment.course.width(regime))

    def _whole_flow(self, phase: str, of: Any, temperature: Scalar, wall: Scalar) -> tuple[Any, Scalar]:
        """The film that the side's whole flow would have in one phase, and its drop over the whole passage."""
        side = self.parent_block()
        film = self.film_as(phase)
        self.define(film.bulk_temperature, temperature)
        self.define(film.wall_temperature, wall)
        return film, film.form(side.passage, side.inlet.flow, of)


class TwoPhaseRegime(Regime):
    """The stretch in which a side boils or condenses. Its coefficient is a mean over the quality."""

    temperature_difference = Quantity(kinds.TEMPERATURE_DIFFERENCE, "Across the film")
    _pressure = Quantity(kinds.PRESSURE, "Halfway through its heat", ANY)

    def flow(self, regime: str, allotment: Allotment) -> None:
        side, course = self.parent_block(), allotment.course
        self._share(regime, allotment)
        saturated, qualities = self._transfer(course)
        (liquid, as_liquid), (gas, as_gas) = (
            self._whole_flow(phase, _at_one_temperature(saturated, phase, None), temperature, temperature)
            for phase, temperature in (("liquid", saturated.bubble_temperature), ("gas", saturated.dew_temperature))
        )
        points = [(qualities[0] + (qualities[1] - qualities[0]) * place, weight) for place, weight in _POINTS]
        local = (
            self._boiling(saturated, liquid, gas)
            if course.is_heated
            else self._condensing(saturated, qualities, liquid, gas)
        )
        self.define(self.coefficient, 1 / sum(weight / local(quality) for quality, weight in points))
        drop = sum(weight * two_phase_flow.friction(quality, as_liquid, as_gas) for quality, weight in points)
        for quality, weight in points if not isinstance(side.rise(), float) else ():
            void = two_phase_flow.void_fraction(quality, liquid.density, gas.density)
            drop = drop + weight * side.rise() * GRAVITY * (void * gas.density + (1 - void) * liquid.density)
        self._lose(regime, allotment, drop)

    def condense_as_one(self, allotment: Allotment) -> None:
        """The whole duty through one film that gravity drains, with half the pressure drop of the inlet's vapour."""
        side, course = self.parent_block(), allotment.course
        self.define(self.heat_flux, allotment.mean_flux)
        self.define(self.area_share, 1.0)
        saturated, qualities = self._transfer(course)
        self.define(self.coefficient, self._draining(saturated, qualities)[1])
        entering = side.fit.at(course.entry.pressure)
        temperature = entering.temperature(course.entry.extended_quality)
        self.define(
            self._gradient,
            self._whole_flow("gas", _at_one_temperature(entering, "gas", temperature), temperature, temperature)[1] / 2,
        )
        self.define(self.pressure_drop, self._gradient)

    def boil_in_pool(self, allotment: Allotment, coefficient: Any) -> None:
        """A still pool, whose coefficient is a function of the saturated fluid and the wall's excess temperature."""
        self.define(self.heat_flux, allotment.mean_flux)
        self.define(self.area_share, 1.0)
        self.define(self.coefficient, coefficient(self._transfer(allotment.course)[0], self.temperature_difference))
        self.define(self._gradient, 0.0)

    def guess(self, course: Course, difference: float) -> None:
        start(self.temperature_difference, min(difference, 8.0) if course.is_heated else difference)

    def remarks(self) -> Iterator[str]:
        # The films of the whole flow are only yardsticks here, so their ranges say little.
        return iter(())

    def _transfer(self, course: Course) -> tuple[Any, list[Scalar]]:
        """State the heat through the film. Returns the fluid in it, and the lowest and the highest quality."""
        ends = (course.entry, course.exit) if course.is_heated else (course.exit, course.entry)
        qualities = [clamp(end.extended_quality, 0, 1) for end in ends]
        self.define(self._pressure, course.pressure(sum(course.extent("two_phase")) / 2))
        saturated = self.parent_block().fit.at(self._pressure)
        # As a quotient it has one root. As a product, Newton's steps would head for no flux and no bubbles.
        self.define(self.temperature_difference, self.heat_flux / self.coefficient)
        excess = (1 if course.is_heated else -1) * self.temperature_difference
        self.define(self.wall_temperature, saturated.temperature(sum(qualities) / 2) + excess)
        return saturated, qualities

    def _draining(self, saturated: Any, qualities: list[Scalar]) -> tuple[Condensate, Scalar]:
        side = self.parent_block()
        condensate = Condensate(
            saturated, self.wall_temperature + self.temperature_difference / 2, saturated.latent_heat
        )
        # A trace keeps the film finite where nothing condenses.
        condensed = side.inlet.flow * sqrt((qualities[1] - qualities[0]) ** 2 + 1e-8)
        return condensate, side.passage.draining_film(side, condensate, self.temperature_difference, condensed)

    def _condensing(self, saturated: Any, qualities: list[Scalar], liquid: Any, gas: Any) -> Any:
        side = self.parent_block()
        condensate, draining = self._draining(saturated, qualities)
        glide = (saturated.dew_temperature - saturated.bubble_temperature) / saturated.latent_heat

        def local(quality: Scalar) -> Scalar:
            film = side.passage.sheared_film(side, draining, condensate, saturated, quality, liquid)
            # Silver, Bell and Ghaly: the vapour must be cooled along the glide, through a film of its own.
            return 1 / (1 / film + (quality + 1e-9) ** 0.2 * gas.specific_heat * glide / gas.coefficient)

        return local

    def _boiling(self, saturated: Any, liquid: Any, gas: Any) -> Any:
        nucleate = nucleate_coefficient(
            self.parent_block().nucleate_correlation, saturated, self.temperature_difference
        )

        def local(quality: Scalar) -> Scalar:
            dry = clamp((quality - DRYOUT_FROM) / (1 - DRYOUT_FROM), 0, 1)
            wet = boiling.chen(saturated, clamp(quality, 0, DRYOUT_FROM), liquid.coefficient, liquid.reynolds, nucleate)
            return (1 - dry) * wet + dry * gas.coefficient

        return local


def _at_one_temperature(saturated: Any, phase: str, temperature: Scalar) -> Any:
    """The properties of a phase that has no film of temperature, so that they are the same at the wall."""
    return lambda name, _: getattr(saturated, phase)(name, temperature)


def nucleate_coefficient(method: str, saturated: Any, excess: Scalar, *surface: Scalar) -> Scalar:
    """Of a pure fluid, or less of a mixture that boils over a range."""
    factor = boiling_correlations.mixture_factor(saturated.dew_temperature - saturated.bubble_temperature)
    return factor * boiling.nucleate(method, saturated, excess, *surface)
