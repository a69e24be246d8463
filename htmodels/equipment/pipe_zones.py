"""A pipe whose stream boils or condenses: a zone for each regime, all facing the same surroundings."""

import math
from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose, clamp, sqrt
from htmodels.correlations.arrangements import inverse_logarithmic_mean
from htmodels.equipment.course import Allotment, Course
from htmodels.equipment.pipe_wall import Beyond
from htmodels.equipment.regimes import DRYOUT_FROM
from htmodels.equipment.sense import cooling, nearest_temperature
from htmodels.model.paths import path_of
from htmodels.model.values import Known, evaluate, start
from htmodels.units import kinds, show


def is_heated(pipe: Any, before: bool | None) -> bool:
    """Going by the given values, or else by what was taken before."""
    if (sense := cooling(pipe)) is not None:
        return sense < 0
    for heat in (heat for heat in (pipe.duty, pipe.wall.heat_flux) if heat.fixed):
        return bool(heat.value > 0)
    beyond, entering = Beyond.of(pipe.wall), pipe.inlet.temperature.value or nearest_temperature(pipe)
    if entering and (far := next((each.value for each in beyond.temperatures if each.value), None)):
        return bool(far > entering)
    inputs = [source.heat_input.value or 0 for source in beyond.sources if source.component("heat_input") is not None]
    if any(inputs):
        return sum(inputs) > 0
    return before if before is not None else pipe.presumed[0] != "gas" and (pipe.inlet.quality.value or 0) < 0.5


def fluxes_facing(course: Course, far: Scalar, resistances: dict[str, Scalar]) -> dict[str, Scalar]:
    """The mean flux in each regime of a stream that faces one temperature, through that regime's whole resistance."""
    sign = 1 if course.is_heated else -1
    differences = {regime: [sign * (far - end) for end in course.end_temperatures(regime)] for regime in course.regimes}
    return {regime: 1 / (inverse_logarithmic_mean(*ends) * resistances[regime]) for regime, ends in differences.items()}


def allotted(course: Course, fluxes: dict[str, Scalar]) -> Allotment:
    """The allotment that goes with these fluxes, in which each film counts by its share of the heat."""
    widths = {regime: course.width(regime) for regime in course.regimes}
    return Allotment(course, 1 / sum(width / fluxes[regime] for regime, width in widths.items()), fluxes, widths)


class PipeZones:
    """States the rate equation. What lies outside the wall is taken to resist equally all along."""

    def __init__(self, pipe: Any) -> None:
        self._pipe, wall = pipe, pipe.wall
        self._course = course = Course(pipe, pipe.heats(pipe))
        self._sign = sign = 1 if course.is_heated else -1
        self._far = next(iter(Beyond.of(wall).temperatures), None)
        flux, films = sign * wall.heat_flux, pipe.films()
        inside = {
            regime: 1 / (films[regime] if films else pipe).coefficient + pipe.fouling for regime in course.regimes
        }
        fluxes = dict.fromkeys(course.regimes, flux)
        outside: Scalar = 0
        if self._far is not None:
            outside = 0 if self._far is wall.temperature else sqrt((self._far - wall.temperature) ** 2 + 1e-20) / flux
            fluxes = fluxes_facing(course, self._far, {regime: inside[regime] + outside for regime in course.regimes})
        self.allotment = allotted(course, fluxes)
        mean_flux = self.allotment.mean_flux
        shares = {regime: course.width(regime) * mean_flux / fluxes[regime] for regime in course.regimes}
        drop = sign * sum(shares[regime] * fluxes[regime] * inside[regime] for regime in course.regimes)
        last = self._resistance_at_outlet(inside)
        if self._far is None:
            pipe.film = Constraint(expr=wall.temperature == pipe.length_mean_temperature + drop)
            mean = sum(shares[regime] * sum(course.end_temperatures(regime)) / 2 for regime in course.regimes)
            pipe.define(wall.outlet_temperature, pipe.outlet.temperature + wall.heat_flux * last)
        else:
            pipe.film = Constraint(expr=flux == mean_flux)
            mean = wall.temperature - drop
            pipe.define(
                wall.outlet_temperature, self._far + (pipe.outlet.temperature - self._far) * outside / (last + outside)
            )
        pipe.define(pipe.length_mean_temperature, mean)

    def _resistance_at_outlet(self, inside: dict[str, Scalar]) -> Scalar:
        """That of the regime in which the stream leaves, and nearer to the vapour's as a boiling wall dries out."""
        pipe, wet = self._pipe, inside["two_phase"]
        quality = pipe.outlet.extended_quality
        if self._course.is_heated and pipe.films():
            dry = clamp((quality - DRYOUT_FROM) / (1 - DRYOUT_FROM), 0, 1)
            vapour = pipe.two_phase.film_as("gas")
            wet = 1 / ((1 - dry) * pipe.two_phase.coefficient + dry * vapour.coefficient) + pipe.fouling
        return choose(quality < 0, inside.get("liquid", wet), choose(quality > 1, inside.get("gas", wet), wet))

    def guess(self, size: float) -> None:
        pipe = self._pipe
        inlet, outlet, wall = pipe.inlet, pipe.outlet, pipe.wall
        inlet.guess_state()
        start(inlet.flow, 0.1 * size)
        pipe.follow_definitions()
        start(pipe.diameter, math.sqrt(inlet.flow.value / pipe.count.value / 200))
        start(pipe.length, 200 * size * pipe.diameter.value)
        pipe.follow_definitions()
        start(outlet.enthalpy, evaluate(inlet.enthalpy + pipe.duty / inlet.flow))
        outlet.guess_state()
        start(outlet.extended_quality, min(max(inlet.extended_quality.value, 0), 1) + self._sign * min(0.1 * size, 0.9))
        start(outlet.flow, inlet.flow.value)
        start(pipe.pressure_drop, 0.0)
        pipe.guess_passage()
        self._course.guess()
        pipe.follow_definitions()
        start(pipe.duty, evaluate(-inlet.flow * pipe.enthalpy_drop))
        start(wall.heat_flux, evaluate(pipe.duty / pipe.area))
        start(pipe.length_mean_temperature, pipe.bulk_temperature.value)
        start(wall.temperature, pipe.bulk_temperature.value + self._sign)
        pipe.guess_wall(self._sign * min(abs(wall.heat_flux.value) / 5000, 20))
        pipe.follow_definitions()

    def explain(self, known: Known) -> str | None:
        pipe = self._pipe
        far, leaving = (None if self._far is None else known(self._far)), known(pipe.outlet.temperature)
        if far is None or leaving is None or self._sign * (leaving - far) < 0.02:
            return None
        return (
            f"{path_of(pipe.outlet)} would be at {show(leaving, kinds.TEMPERATURE)}, but the stream can only approach "
            f"{show(far, kinds.TEMPERATURE)}. Ask for less, or change its pressure."
        )
