"""Why an agitated vessel has no solution, and what to know about one that has."""

from collections.abc import Iterator

from htmodels.equipment.vessel.contents import is_batch
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.errors import NoSolution
from htmodels.model.unit import Unit
from htmodels.model.values import Known, evaluate, solved
from htmodels.units import kinds, show

_NOTABLE_POWER, _ROUNDING = 0.05, 1e-3


def out_of_reach(unit: Unit, known: Known) -> str | None:
    """Where the known values ask for heat to flow uphill, or for more than the service can carry."""
    service = unit.service
    if is_batch(unit) and known(service.inlet.flow) == 0:
        return f"{service.key('inlet.flow')} is zero, so the batch stays as it is. Give a flow."
    own, entering, leaving = map(
        known, (unit.contents.ends()[0], service.inlet.temperature, service.outlet.temperature)
    )
    if own is None:
        return None
    contents = show(own, kinds.TEMPERATURE)
    heat = known(unit.heat_of_reaction) if unit.was_given("heat_of_reaction") else None
    if heat and entering and heat * (own - entering) <= 0:
        return (
            f"{unit.key('heat_of_reaction')} needs a service that is {'colder' if heat > 0 else 'hotter'} than the "
            f"contents at {contents}. Change {service.key('inlet')}; heat that is released counts as positive."
        )
    beyond = []
    if service.changes_phase:
        beyond = [end for end in (entering, leaving) if end and unit.transfer.direction * (own - end) < -_ROUNDING]
    elif entering and leaving and service.outlet.is_given:
        beyond = [] if min(entering, own) < leaving < max(entering, own) else [leaving]
    elif entering:
        return _beyond_capacity(unit, known, own, abs(heat or 0) or (unit.duty.value if unit.duty.fixed else 0))
    if not beyond:
        return None
    return (
        f"{service.key('outlet')}: the service would be at {show(beyond[-1], kinds.TEMPERATURE)}, but from its "
        f"inlet it can only approach the contents' {contents}. Ask for less, or change {service.key('inlet')}."
    )


def _beyond_capacity(unit: Unit, known: Known, own: float, asked: float) -> str | None:
    service, inlet = unit.service, unit.service.inlet
    if service.substance.limit_passed(service.regimes[0], own, known(inlet.pressure) or service.expected_pressure):
        return None
    first, last = (service.properties.enthalpy(end, inlet.pressure) for end in (inlet.temperature, own))
    most = evaluate(abs(inlet.flow * (last - first)), known)
    if most is None or asked <= most:
        return None
    return (
        f"{unit.key('duty')} cannot be {show(asked, kinds.POWER)}. With any area, the service carries at most "
        f"{show(most, kinds.POWER)}. Raise {inlet.key('flow')}, or change its temperature."
    )


def check(unit: Unit) -> Iterator[str]:
    service = unit.service
    if service.changes_phase and (reason := out_of_reach(unit, solved)):
        raise NoSolution(reason)
    if is_batch(unit) and service.outlet.port.dests():
        yield f"What {service.key('outlet')} feeds is solved for the start of the batch alone."
    if is_batch(unit) or unit.was_given("heat_of_reaction"):
        yield from _uncounted_power(unit)
    elif _could_go_either_way(unit):
        yield (
            f"A duty has no sign, and the contents were taken to be {'cooled' if unit._heat.value > 0 else 'heated'}. "
            f"Give {unit.key('heat_of_reaction')} in its place to say which."
        )


def _could_go_either_way(unit: Unit) -> bool:
    service, own = unit.service, unit.contents.temperature
    settled = [
        own.fixed or unit.contents.is_tied(own),
        service.inlet.is_given or service.upstream() is not None,
        service.outlet.is_given,
    ]
    return bool(unit.duty.fixed and not service.changes_phase and sum(settled) < 2)


def _uncounted_power(unit: Unit) -> Iterator[str]:
    for station in reversed(unit.stations()) if has_surface(unit) else ():
        power, duty = evaluate(unit.impeller.power_in(station.contents)) or 0.0, abs(station._heat.value)
        if power > _NOTABLE_POWER * duty:
            yield (
                f"The shaft power of {show(power, kinds.POWER)} is not counted as heat, beside a duty of "
                f"{show(duty, kinds.POWER)}. The contents will be warmer than stated."
            )
            return
