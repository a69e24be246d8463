"""Heating or cooling a batch, by quadrature in the logarithm of its approach to the service."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from htmodels.algebra import Scalar, exp, maximum
from htmodels.equipment.sense import given_temperature
from htmodels.equipment.vessel_contents import Stirred
from htmodels.equipment.vessel_moment import Moment
from htmodels.equipment.vessel_service import BareRepeat, Repeat, ServiceTable
from htmodels.equipment.vessel_shape import has_surface
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Count, Derived, Quantity, Role, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Rows, Table
from htmodels.model.values import Known, evaluate, start
from htmodels.units import kinds, show

_FEWEST_STEPS, _MOST_ERROR = 3, 0.01
# The films are found this share of the first approach further off, so that some heat still flows after any time.
_CLOSEST = 1e-5


class Station(Moment):
    """A moment after the start."""

    contents = Table(Stirred, "The contents by then")
    service = ServiceTable(Repeat, "The service by then", BareRepeat)
    overall_coefficient = Quantity(kinds.COEFFICIENT, "U by then")

    def equations(self) -> None:
        self.transfer()
        if not has_surface(self):
            self.define(self.overall_coefficient, self.unit().overall_coefficient)


class Record(Part):
    """A row of the history."""

    time = Derived(kinds.DURATION, "Time from the start", NOT_NEGATIVE)
    temperature = Derived(kinds.TEMPERATURE, "Temperature of the contents")
    duty = Derived(kinds.POWER, "Heat flow from hot to cold", NOT_NEGATIVE)
    overall_coefficient = Derived(kinds.COEFFICIENT, "Overall coefficient")
    service_flow = Derived(kinds.MASS_FLOW, "Flow of the service", NOT_NEGATIVE)
    service_outlet_temperature = Derived(kinds.TEMPERATURE, "Temperature at which the service leaves")


class Batch(Part):
    """Only the contents store heat, and the service follows them without delay."""

    steps = Count("Equal steps in the logarithm of the approach, at each of which the films are found", 200, 12)
    initial_temperature = Quantity(kinds.TEMPERATURE, "Temperature at the start", role=Role.GIVEN)
    final_temperature = Quantity(kinds.TEMPERATURE, "Temperature at the end", role=Role.EITHER, label="Contents at end")
    time = Quantity(kinds.DURATION, "Time from the start to the end", role=Role.EITHER, label="Batch time")
    heat = Derived(kinds.ENERGY, "Heat that passes from hot to cold in all", NOT_NEGATIVE, label="Batch heat")
    mean_duty = Derived(kinds.POWER, "That heat over the time", NOT_NEGATIVE, label="Mean duty")
    service_mass = Derived(kinds.MASS, "Mass of the service that is used", NOT_NEGATIVE, label="Service used")
    greatest_shaft_power = Derived(
        kinds.POWER, "The greater of those at the start and the end", label="Greatest power", when=has_surface
    )
    history = Rows(Record, "The batch at the start and after each step", when=as_a_result)
    _stations = Rows(Station, "The moments after the start", when=as_a_result)
    _decay = Quantity(kinds.NUMBER, "Logarithm of the first approach over the last", ANY)

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.steps < _FEWEST_STEPS:
            raise InputError(f"{self.key('steps')} is {self.steps}; it must be at least {_FEWEST_STEPS}.")
        self.provide(Batch._stations, self.steps)
        self.provide(Batch.history, self.steps + 1)

    def limit(self) -> Scalar:
        """The temperature that the contents would reach in the end, when the service loses no more pressure."""
        service = self.unit().service
        if not service.is_trapped:
            return service.inlet.temperature
        if service.outlet.has_given_quality:
            return service.fit.at(service.inlet.pressure).wet_temperature(service.outlet.quality)
        return service.outlet.temperature

    def equations(self) -> None:
        unit, limit = self.unit(), self.limit()
        contents, moments, step = unit.contents, unit.moments(), self._decay / self.steps
        self.define(contents.temperature, self.initial_temperature)
        approach = self.initial_temperature - limit
        temperatures = [limit + approach * exp(-index * step) for index in range(self.steps + 1)]
        for station, temperature in zip(moments[1:], temperatures[1:], strict=True):
            self.define(station.contents.temperature, temperature + _CLOSEST * approach)
        self.define(self.final_temperature, temperatures[-1])
        paces = [moment.time_constant(limit) for moment in moments]
        self._paces, weights = paces, _running_weights(self.steps)
        times = [
            step * sum(weight * pace for weight, pace in zip(row, paces, strict=True) if weight) for row in weights
        ]
        self.define(self.time, times[-1])
        first, last = (contents.properties.enthalpy(end, contents.pressure) for end in contents.ends())
        self.define(self.heat, unit.direction * contents.mass * (first - last))
        self.define(self.mean_duty, self.heat / self.time)
        flows = (moment.service.inlet.flow * pace for moment, pace in zip(moments, paces, strict=True))
        self.define(
            self.service_mass, step * sum(weight * flow for weight, flow in zip(weights[-1], flows, strict=True))
        )
        if has_surface(self):
            self.define(
                self.greatest_shaft_power, maximum(*(unit.impeller.power_in(moments[at].contents) for at in (0, -1)))
            )
        for record, moment, time, temperature in zip(
            self.members("history"), moments, times, temperatures, strict=True
        ):
            self.define(record.time, time)
            self.define(record.temperature, temperature)
            self.define(record.duty, unit.direction * moment._heat)
            self.define(record.overall_coefficient, moment.overall_coefficient)
            self.define(record.service_flow, moment.service.inlet.flow)
            self.define(record.service_outlet_temperature, moment.service.outlet.temperature)

    def needed_decay(self) -> float | None:
        """From the two temperatures, if both have values that can be reached."""
        limit = self.limit()
        ratio = evaluate((self.initial_temperature - limit) / (self.final_temperature - limit))
        return math.log(ratio) if ratio and ratio > 1 else None

    def guess(self, film_shares: tuple[float, float]) -> None:
        """Start the later moments, once the first has values."""
        unit, limit = self.unit(), evaluate(self.limit()) or 0.0
        start(self._decay, self.needed_decay())
        start(self._decay, min(evaluate(self.time / self._paces[0]) or 1.0, 500.0))
        for index, station in enumerate(self.members("_stations"), 1):
            left = math.exp(-index * self._decay.value / self.steps) + _CLOSEST
            start(station.contents.temperature, limit + (self.initial_temperature.value - limit) * left)
            station.service.start_as_first()
            start(station.service.outlet.pressure, station.service.inlet.pressure.value)
            station.guess_transfer(unit.overall_coefficient.value, film_shares)

    def explain(self, known: Known) -> str | None:
        service = self.unit().service
        first, last = known(self.initial_temperature), known(self.final_temperature)
        limit = given_temperature(service.inlet) if not service.is_trapped else None
        limit = limit or evaluate(self.limit(), known)
        if first is None or last is None:
            return None
        key, target, begins = (
            self.key("final_temperature"),
            show(last, kinds.TEMPERATURE),
            show(first, kinds.TEMPERATURE),
        )
        if first == last and self.final_temperature.fixed:
            return f"{key} is {target}, as at the start. Give another temperature."
        if limit is None or not self.final_temperature.fixed:
            return None
        if min(first, limit) < last < max(first, limit):
            return self._too_quick(known, first, last, limit)
        return (
            f"{key} cannot be {target}. The batch starts at {begins} and can only approach the service's "
            f"{show(limit, kinds.TEMPERATURE)}. Ask for a temperature between the two, "
            f"or change {service.key('inlet')}."
        )

    def _too_quick(self, known: Known, first: float, last: float, limit: float) -> str | None:
        """With an endless area, the service would leave at the temperature of the contents."""
        contents, service, time = self.unit().contents, self.unit().service, known(self.time)
        if time is None or service.changes_phase or not self.time.fixed:
            return None
        pressure = known(service.inlet.pressure) or service.expected_pressure
        if service.substance.limit_passed(service.regimes[0], first, pressure):
            return None
        decay = math.log((first - limit) / (last - limit))
        temperatures = [limit + (first - limit) * math.exp(-decay * at / self.steps) for at in range(self.steps + 1)]
        ratio = sum(
            weight * contents.of("specific_heat", at) / service.properties.mean_specific_heat(limit, at, pressure)
            for weight, at in zip(_running_weights(self.steps)[-1], temperatures, strict=True)
        )
        least = evaluate(decay / self.steps * ratio * contents.mass / service.inlet.flow, known)
        if least is None or time > (1 - _MOST_ERROR) * least:
            return None
        return (
            f"{self.key('time')} cannot be {show(time, kinds.DURATION)}. With any area, this flow of the service needs "
            f"{show(least, kinds.DURATION)}. Allow longer, or raise {service.key('inlet.flow')}."
        )

    def check(self) -> Iterator[str]:
        moments = self.unit().moments()
        seen = {_gist(remark) for remark in (*moments[0].contents.remarks(), *moments[0].service.check())}
        for station in reversed(moments[1:]):
            for remark in (*station.contents.remarks(), *station.service.remarks()):
                if _gist(remark) not in seen:
                    seen.add(_gist(remark))
                    reached = show(station.contents.temperature.value, kinds.TEMPERATURE)
                    yield f"With the contents at {reached}: {remark}"
        paces = np.array([evaluate(pace) for pace in self._paces])
        # A jump may be misplaced by half a step. It shows four times in the third differences, but once at an end.
        # Curvature can mask it, so the estimate is doubled.
        jumps = np.abs(np.diff(paces, 3))
        if (error := (jumps.sum() + 3 * (jumps[0] + jumps[-1])) / 4 / paces[1:].sum()) > _MOST_ERROR:
            yield (
                f"The rate changes sharply on the way, so the time may be off by {show(error, kinds.FRACTION)}. "
                f"Raise {self.key('steps')}."
            )


def _gist(remark: str) -> str:
    return re.sub(r"-?[\d.]+(e[-+]\d+)?", "", remark)


def _running_weights(steps: int) -> list[Any]:
    """For each of evenly spaced points, the weights that integrate up to it, with a cubic over each step."""
    pieces = np.zeros((steps + 1, steps + 1))
    pieces[1, :4], pieces[-1, -4:] = (9, 19, -5, 1), (1, -5, 19, 9)
    for step in range(2, steps):
        pieces[step, step - 2 : step + 2] = (-1, 13, 13, -1)
    return list((pieces.cumsum(axis=0) / 24).tolist())
