"""Starting values for an agitated vessel."""

from typing import Any

from htmodels.equipment.vessel_contents import is_batch
from htmodels.equipment.vessel_shape import has_surface
from htmodels.model.values import evaluate, start


def guess_vessel(unit: Any, size: float) -> None:
    """U may lie anywhere in three orders of magnitude, so a first guess only serves to find it for a second."""
    unknown = [variable for part in unit.parts() for _, variable in part.variables() if variable.value is None]
    coefficient, shares = unit.overall_coefficient.value or 500.0, (0.3, 0.3)
    _guess_start(unit, size, coefficient, shares)
    if has_surface(unit) and unit.overall_coefficient.value:
        coefficient = unit.overall_coefficient.value
        shares = (min(coefficient / unit.contents.coefficient.value, 1), min(unit.film_share(unit.service), 1))
        for variable in unknown:
            variable.set_value(None)
        _guess_start(unit, size, coefficient, shares)
    start(unit.overall_coefficient, coefficient)
    if is_batch(unit):
        unit.batch.guess(shares)


def _guess_start(unit: Any, size: float, coefficient: float, shares: tuple[float, float]) -> None:
    service, contents = unit.service, unit.contents
    for part in unit.parts():
        for variable, target in part._ties:
            start(variable, evaluate(target))
    start(contents.pressure, 1e5)
    start(unit.overdesign, 0.0)
    service.guess_inlet()
    sign = 1 if unit.heats(service) or not _says_its_sense(unit) else -1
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
    unit.guess_transfer(coefficient, shares)
    unit.follow_definitions()


def _says_its_sense(unit: Any) -> bool:
    """Contents whose temperature is sought from a bare duty are taken to be cooled."""
    service = unit.service
    return bool(
        service.changes_phase
        or service.outlet.is_given
        or unit.was_given("heat_of_reaction")
        or any(end.fixed for end in unit.contents.ends())
    )


def _guess_temperatures(unit: Any, sign: int, size: float) -> None:
    """`sign` is 1 if the service takes heat."""
    service, ends = unit.service, unit.contents.ends()
    beside = service.outlet.temperature.value or service.inlet.temperature.value
    low, high = unit.contents.liquid_range()
    if nearest := ends[-1].value or beside:
        start(ends[0], min(max(nearest + sign * 20 * min(size, 2), low), high))
    start(ends[0], 320.0)
    start(unit.contents.temperature, ends[0].value)
    start(service.inlet.temperature, (beside or ends[-1].value or ends[0].value) - sign * 20)


def _needed_conductance(unit: Any) -> float | None:
    """Roughly the UA that the given values ask for, if they ask for any."""
    service, contents = unit.service, unit.contents
    if is_batch(unit):
        decay = unit.batch.needed_decay()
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


def _guess_geometry(unit: Any, size: float, area: float | None) -> None:
    vessel, surface, contents = unit.vessel, unit.surface, unit.contents
    mass = contents.mass.value if is_batch(unit) else None
    start(vessel.diameter, (mass / 785) ** (1 / 3) if mass else 2.0)
    start(contents.fouling, 1e-4)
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
