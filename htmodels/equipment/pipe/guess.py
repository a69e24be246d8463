"""Whether a pipe heats its stream, and starting values for it."""

import math

from htmodels.equipment.pipe.wall import Surroundings
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.guess.films import guess_channel, guess_wall, usual_flow_area
from htmodels.exchange.hot_side import cooling, nearest_temperature
from htmodels.model.values import evaluate, start


def is_heated(pipe: FilmSide) -> bool:
    """Going by the given values, or else by what was taken before."""
    if (found := cooling(pipe)) is not None:
        return found < 0
    for heat in (heat for heat in (pipe.duty, pipe.wall.heat_flux) if heat.fixed):
        return bool(heat.value > 0)
    around, entering = Surroundings.of(pipe.wall), pipe.inlet.temperature.value or nearest_temperature(pipe)
    if entering and (far := next((each.value for each in around.temperatures if each.value), None)):
        return bool(far > entering)
    inputs = [source.heat_input.value or 0 for source in around.sources if source.component("heat_input") is not None]
    if any(inputs):
        return sum(inputs) > 0
    if pipe.plan.hot_side:
        return bool(pipe.plan.hot_side < 0)
    return bool(pipe.presumed[0] != "gas" and (pipe.inlet.quality.value or 0) < 0.5)


def guess(pipe: FilmSide, size: float) -> None:
    inlet, outlet, wall = pipe.inlet, pipe.outlet, pipe.wall
    pipe.follow_definitions()
    pipe.guess_inlet()
    far = next((each.value for each in Surroundings.of(wall).temperatures if each.value), None)
    leaving = outlet.temperature.value
    start(inlet.temperature, leaving and max(leaving + 0.3 * (leaving - (far or leaving)), leaving / 2))
    start(inlet.temperature, far - 20 if far else 300.0)
    start(inlet.flow, outlet.flow.value)
    inlet.guess_flow()
    outlet.guess_flow()
    start(pipe.count, 1)
    if pipe.changes_phase:
        _guess_zones(pipe, size)
        return
    # About as much as water at 1 m/s.
    start(inlet.flow, evaluate(size * 800 * pipe.count * pipe.diameter**2) or size)
    start(pipe.diameter, math.sqrt((usual_flow_area(pipe) or 1e-3) / pipe.count.value))
    start(pipe.length, 100 * size * pipe.diameter.value)
    start(outlet.temperature, 0.9 * inlet.temperature.value + 0.1 * (far or inlet.temperature.value))
    mean = (inlet.temperature.value + outlet.temperature.value) / 2
    for temperature in (pipe.length_mean_temperature, wall.temperature):
        start(temperature, mean)
    guess_wall(pipe, 0.0)
    pipe.follow_definitions()
    start(pipe.duty, evaluate(-inlet.flow * pipe.enthalpy_drop))
    start(wall.heat_flux, evaluate(pipe.duty / pipe.area))


def _guess_zones(pipe: FilmSide, size: float) -> None:
    sign = 1 if pipe.curve.is_heated else -1
    inlet, outlet, wall = pipe.inlet, pipe.outlet, pipe.wall
    inlet.guess_state()
    start(inlet.flow, 0.1 * size)
    pipe.follow_definitions()
    start(pipe.diameter, math.sqrt(inlet.flow.value / pipe.count.value / 200))
    start(pipe.length, 200 * size * pipe.diameter.value)
    pipe.follow_definitions()
    start(outlet.enthalpy, evaluate(inlet.enthalpy + pipe.duty / inlet.flow))
    outlet.guess_state()
    start(outlet.extended_quality, min(max(inlet.extended_quality.value, 0), 1) + sign * min(0.1 * size, 0.9))
    start(outlet.flow, inlet.flow.value)
    start(pipe.pressure_drop, 0.0)
    guess_channel(pipe)
    pipe.curve.guess()
    pipe.follow_definitions()
    start(pipe.duty, evaluate(-inlet.flow * pipe.enthalpy_drop))
    start(wall.heat_flux, evaluate(pipe.duty / pipe.area))
    start(pipe.length_mean_temperature, pipe.bulk_temperature.value)
    start(wall.temperature, pipe.bulk_temperature.value + sign)
    guess_wall(pipe, sign * min(abs(wall.heat_flux.value) / 5000, 20))
    pipe.follow_definitions()
