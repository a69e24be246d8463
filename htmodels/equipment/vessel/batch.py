"""Heating or cooling a batch, by quadrature in the logarithm of its approach to the service."""

import math
import re
from collections.abc import Iterator

import numpy as np

from htmodels.algebra import Scalar, exp, maximum
from htmodels.equipment.vessel.contents import Stirred
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.equipment.vessel.heat_transfer import HEAT, VesselHeatTransfer
from htmodels.equipment.vessel.service import BareRepeat, Repeat, ServiceTable
from htmodels.errors import InputError
from htmodels.exchange.cells.keys import LOCALS
from htmodels.exchange.hot_side import given_temperature
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Count, Derived, Quantity, Role, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Rows, Table
from htmodels.model.values import Known, evaluate
from htmodels.units import kinds, show

_FEWEST_STEPS, _MOST_ERROR = 3, 0.01
# The films are found this share of the first approach further off, so that some heat still flows after any time.
CLOSEST = 1e-5


class Station(Part):
    """The vessel at a time after the start."""

    contents = Table(Stirred, "The contents by then")
    service = ServiceTable(Repeat, "The service by then", BareRepeat)
    overall_coefficient = Quantity(kinds.COEFFICIENT, "U by then")
    _heat, _locals = HEAT, LOCALS

    def equations(self) -> None:
        self.transfer = VesselHeatTransfer(self)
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
    _stations = Rows(Station, "The stations after the start", when=as_a_result)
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

    def history_equations(self) -> None:
        unit, limit = self.unit(), self.limit()
        contents, stations, step = unit.contents, unit.stations(), self._decay / self.steps
        self.define(contents.temperature, self.initial_temperature)
        approach = self.initial_temperature - limit
        temperatures = [limit + approach * exp(-index * step) for index in range(self.steps + 1)]
        for station, temperature in zip(stations[1:], temperatures[1:], strict=True):
            self.define(station.contents.temperature, temperature + CLOSEST * approach)
        self.define(self.final_temperature, temperatures[-1])
        time_constants = [station.transfer.time_constant(limit) for station in stations]
        self.time_constants, weights = time_constants, _running_weights(self.steps)
        times = [
            step * sum(weight * constant for weight, constant in zip(row, time_constants, strict=True) if weight)
            for row in weights
        ]
        self.define(self.time, times[-1])
        first, last = (contents.properties.enthalpy(end, contents.pressure) for end in contents.ends())
        self.define(self.heat, unit.transfer.direction * contents.mass * (first - last))
        self.define(self.mean_duty, self.heat / self.time)
        flows = (
            station.service.inlet.flow * constant for station, constant in zip(stations, time_constants, strict=True)
        )
        self.define(
            self.service_mass, step * sum(weight * flow for weight, flow in zip(weights[-1], flows, strict=True))
        )
        if has_surface(self):
            self.define(
                self.greatest_shaft_power, maximum(*(unit.impeller.power_in(stations[at].contents) for at in (0, -1)))
            )
        for record, station, time, temperature in zip(
            self.members("history"), stations, times, temperatures, strict=True
        ):
            self.define(record.time, time)
            self.define(record.temperature, temperature)
            self.define(record.duty, unit.transfer.direction * station._heat)
            self.define(record.overall_coefficient, station.overall_coefficient)
            self.define(record.service_flow, station.service.inlet.flow)
            self.define(record.service_outlet_temperature, station.service.outlet.temperature)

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
        stations = self.unit().stations()
        seen = {_gist(remark) for remark in (*stations[0].contents.remarks(), *stations[0].service.check())}
        for station in reversed(stations[1:]):
            for remark in (*station.contents.remarks(), *station.service.remarks()):
                if _gist(remark) not in seen:
                    seen.add(_gist(remark))
                    reached = show(station.contents.temperature.value, kinds.TEMPERATURE)
                    yield f"With the contents at {reached}: {remark}"
        time_constants = np.array([evaluate(constant) for constant in self.time_constants])
        # A jump may be misplaced by half a step. It shows four times in the third differences, but once at an end.
        # Curvature can mask it, so the estimate is doubled.
        jumps = np.abs(np.diff(time_constants, 3))
        if (error := (jumps.sum() + 3 * (jumps[0] + jumps[-1])) / 4 / time_constants[1:].sum()) > _MOST_ERROR:
            yield (
                f"The rate changes sharply on the way, so the time may be off by {show(error, kinds.FRACTION)}. "
                f"Raise {self.key('steps')}."
            )


def _gist(remark: str) -> str:
    return re.sub(r"-?[\d.]+(e[-+]\d+)?", "", remark)


def _running_weights(steps: int) -> list[list[float]]:
    """For each of evenly spaced points, the weights that integrate up to it, with a cubic over each step."""
    pieces = np.zeros((steps + 1, steps + 1))
    pieces[1, :4], pieces[-1, -4:] = (9, 19, -5, 1), (1, -5, 19, 9)
    for step in range(2, steps):
        pieces[step, step - 2 : step + 2] = (-1, 13, 13, -1)
    return list((pieces.cumsum(axis=0) / 24).tolist())
