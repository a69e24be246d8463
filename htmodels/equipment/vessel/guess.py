"""Starting values for an agitated vessel."""

import math

from htmodels.correlations.arrangements import parallel_flow
from htmodels.equipment.vessel.batch import CLOSEST, Batch
from htmodels.equipment.vessel.contents import is_batch
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.exchange.guess.films import guess_channel, guess_wall
from htmodels.exchange.hot_side import cooling, nearest_temperature
from htmodels.model.part import Part
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate, given, start


def heats_service(unit: Unit) -> bool:
    """Whether the service takes heat, going by the given values."""
    service = unit.service
    if (found := cooling(service)) is not None:
        return found < 0
    first, last = given(unit.contents.ends()[0]), given(unit.contents.ends()[-1])
    if first and last and first != last:
        return first > last
    if unit.was_given("heat_of_reaction") and (heat := given(unit.heat_of_reaction)):
        return heat > 0
    if (own := first or last) and (entering := nearest_temperature(service)):
        return own > entering
    return bool(service.presumed[0] != "gas" and (given(service.inlet.quality) or 0) < 0.5)


def guess_vessel(unit: Unit, size: float) -> None:
    """U may lie anywhere in three orders of magnitude, so a first guess only serves to find it for a second."""
    unknown = [variable for part in unit.parts() for _, variable in part.variables() if variable.value is None]
    coefficient, shares = unit.overall_coefficient.value or 500.0, (0.3, 0.3)
    _guess_start(unit, size, coefficient, shares)
    if has_surface(unit) and unit.overall_coefficient.value:
        coefficient = unit.overall_coefficient.value
        shares = (min(coefficient / unit.contents.coefficient.value, 1), min(evaluate(unit.service.facing[1]) or 0, 1))
        for variable in unknown:
            variable.set_value(None)
        _guess_start(unit, size, coefficient, shares)
    start(unit.overall_coefficient, coefficient)
    if is_batch(unit):
        _guess_batch(unit.batch, shares)


def _guess_start(unit: Unit, size: float, coefficient: float, shares: tuple[float, float]) -> None:
    service, contents = unit.service, unit.contents
    for part in unit.parts():
        for variable, target in part._ties:
            start(variable, evaluate(target))
    start(contents.pressure, 1e5)
    start(unit.overdesign, 0.0)
    service.guess_inlet()
    sign = 1 if unit.heats(service) or not _says_its_direction(unit) else -1
    _guess_temperatures(unit, sign, size)
    service.guess_inlet()
    service.inlet.guess_flow()
    service.outlet.guess_flow()
    start(service.inlet.flow, service.outlet.flow.value)
    start(unit._heat, unit.heat_of_reaction.value if unit.was_given("heat_of_reaction") else None)
    start(unit._heat, unit.duty.value and sign * unit.duty.value)
    needed = _needed_conductance(unit)
    area = unit.area.value or (needed and size * needed / coefficient * (1 + unit.overdesign.value))
    if has_surface(unit):
        _guess_geometry(unit, size, area)
    else:
        start(unit.overall_coefficient, coefficient)
        start(unit.area, area or 10 * size)
    start(service.fouling, 1e-4)
    if is_batch(unit):
        start(contents.mass, 1000.0)
    _guess_transfer(unit, coefficient, shares)
    unit.follow_definitions()


def _says_its_direction(unit: Unit) -> bool:
    """Contents whose temperature is sought from a bare duty are taken to be cooled."""
    service = unit.service
    return bool(
        service.changes_phase
        or service.outlet.is_given
        or unit.was_given("heat_of_reaction")
        or any(end.fixed for end in unit.contents.ends())
    )


def _guess_temperatures(unit: Unit, sign: int, size: float) -> None:
    """`sign` is 1 if the service takes heat."""
    service, ends = unit.service, unit.contents.ends()
    beside = service.outlet.temperature.value or service.inlet.temperature.value
    low, high = unit.contents.liquid_range()
    if nearest := ends[-1].value or beside:
        start(ends[0], min(max(nearest + sign * 20 * min(size, 2), low), high))
    start(ends[0], 320.0)
    start(unit.contents.temperature, ends[0].value)
    start(service.inlet.temperature, (beside or ends[-1].value or ends[0].value) - sign * 20)


def _needed_conductance(unit: Unit) -> float | None:
    """Roughly the UA that the given values ask for, if they ask for any."""
    service, contents = unit.service, unit.contents
    if is_batch(unit):
        decay = _needed_decay(unit.batch)
        capacity = contents.mass * contents.of("specific_heat", contents.temperature)
        return decay and evaluate(capacity * decay / unit.batch.time)
    inlet, outlet = service.inlet, service.outlet
    if service.changes_phase:
        drop = service.enthalpy_drop
    else:
        first, last = (service.properties.enthalpy(end.temperature, inlet.pressure) for end in (inlet, outlet))
        drop = first - last
    heat = unit._heat.value or evaluate(inlet.flow * drop)
    mean = (inlet.temperature.value + (outlet.temperature.value or inlet.temperature.value)) / 2
    return heat and abs(heat) / max(abs(contents.temperature.value - mean), 1e-3)


def _guess_geometry(unit: Unit, size: float, area: float | None) -> None:
    vessel, surface, contents = unit.vessel, unit.surface, unit.contents
    mass = contents.mass.value if is_batch(unit) else None
    start(vessel.diameter, (mass / 785) ** (1 / 3) if mass else 2.0)
    start(contents.fouling, 1e-4)
    start(contents.coefficient_factor, 1.0)
    start(unit.impeller.speed, size**0.5 * 3 / vessel.diameter.value)
    extent = surface.extent()
    is_sought = extent.value is None and extent.local_name not in surface.left_out()
    surface.guess(size)
    if is_sought and area:
        extent.set_value(evaluate(extent * area / surface.area()))
    start(contents.density, evaluate(contents.of("density", contents.temperature)))
    for part in (vessel, unit.impeller, surface):
        for name, standard in part.standard().items():
            start(part.component(name), evaluate(standard))
    start(unit.area, evaluate(surface.area()))
    if is_batch(unit):
        start(contents.mass, evaluate(contents.density * vessel.volume))


def _guess_transfer(station: Part, coefficient: float, film_shares: tuple[float, float]) -> None:
    """Start the service and the walls from a rough U, once the area, the contents and the inlet have values."""
    unit, service = station.unit(), station.service
    inlet, outlet, far = service.inlet, service.outlet, station.contents.temperature.value
    conductance = coefficient * unit.required_area.value
    if service.changes_phase:
        difference = _guess_zones(station, conductance)
    else:
        start(outlet.temperature, _guess_outlet(station, conductance))
        change = outlet.temperature.value - inlet.temperature.value
        difference = far - inlet.temperature.value - change / 2
        start(station._heat, evaluate(inlet.flow * _specific_heat(station) * change))
    start(station._heat, conductance * difference)
    if has_surface(station):
        start(station.contents.wall_temperature, far - film_shares[0] * difference)
        guess_wall(service, film_shares[1] * difference)


def _specific_heat(station: Part) -> float:
    inlet = station.service.inlet
    return float(station.service.properties.mean_specific_heat(*[inlet.temperature.value] * 2, inlet.pressure.value))


def _guess_outlet(station: Part, conductance: float) -> float:
    inlet, leaving = station.service.inlet, station.service.outlet.temperature.value
    entering, specific_heat = inlet.temperature.value, _specific_heat(station)
    difference = station.contents.temperature.value - entering
    change = (leaving or entering) - entering or 0.3 * difference or 1.0
    heat = station._heat.value or conductance * (difference - change / 2)
    start(inlet.flow, abs(heat / (specific_heat * change)) or 1.0)
    units = conductance / (inlet.flow.value * specific_heat + 1e-9)
    return float(entering + difference * units / parallel_flow(units, 0))


def _guess_zones(station: Part, conductance: float) -> float:
    """Returns the difference from the contents to the service's saturation temperature."""
    service, sign = station.service, station.transfer.direction
    inlet, outlet = service.inlet, service.outlet
    inlet.guess_state()
    start(outlet.pressure, inlet.pressure.value)
    saturated = service.fit.at(inlet.pressure.value)
    difference = sign * max(sign * (station.contents.temperature.value - saturated.temperature(0.5)), 0.01)
    start(station._heat, conductance * difference)
    outlet.guess_state()
    if outlet.enthalpy.value is None and inlet.flow.value:
        reached = saturated.guess_quality(enthalpy=inlet.enthalpy.value + station._heat.value / inlet.flow.value)
        start(outlet.extended_quality, min(max(reached, -0.02), 1.02))
    start(outlet.extended_quality, inlet.extended_quality.value + sign * 0.5)
    outlet.guess_state()
    start(inlet.flow, abs(evaluate(station._heat / service.enthalpy_drop) or 1.0))
    start(service.pressure_drop, 0.0)
    guess_channel(service)
    service.curve.guess()
    for boundary in service.members("_boundaries"):
        for variable, expression in boundary._definitions:
            start(variable, evaluate(expression))
    return float(difference)


def _needed_decay(batch: Batch) -> float | None:
    """From the two temperatures, if both have values that can be reached."""
    limit = batch.limit()
    ratio = evaluate((batch.initial_temperature - limit) / (batch.final_temperature - limit))
    return math.log(ratio) if ratio and ratio > 1 else None


def _guess_batch(batch: Batch, film_shares: tuple[float, float]) -> None:
    """Start the later stations, once the first has values."""
    unit, limit = batch.unit(), evaluate(batch.limit()) or 0.0
    start(batch._decay, _needed_decay(batch))
    start(batch._decay, min(evaluate(batch.time / batch.time_constants[0]) or 1.0, 500.0))
    for index, station in enumerate(batch.members("_stations"), 1):
        left = math.exp(-index * batch._decay.value / batch.steps) + CLOSEST
        start(station.contents.temperature, limit + (batch.initial_temperature.value - limit) * left)
        station.service.start_as_first()
        start(station.service.outlet.pressure, station.service.inlet.pressure.value)
        _guess_transfer(station, unit.overall_coefficient.value, film_shares)
