"""A stream through a tube whose wall is a node, a uniform temperature or a uniform flux."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose, maximum, sqrt, x_coth_x
from htmodels.equipment import good_practice
from htmodels.equipment.course import Allotment
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import is_correlated
from htmodels.equipment.passages import InsidePipe
from htmodels.equipment.pipe_wall import Beyond, PipeWall
from htmodels.equipment.pipe_zones import PipeZones, is_heated
from htmodels.equipment.tubular_sides import TubeSide
from htmodels.equipment.zone_checks import MOST_SPECIFIC_HEAT_VARIATION, specific_heat_variation
from htmodels.errors import NoSolution
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.part import Contact
from htmodels.model.paths import path_of
from htmodels.model.plan import Plan
from htmodels.model.tables import Table
from htmodels.model.unit import Hold, Relaxation, Unit
from htmodels.model.values import Known, evaluate, start
from htmodels.thermal.convection import Convection
from htmodels.thermal.fin import Fin
from htmodels.thermal.wall import Wall
from htmodels.units import kinds, show

_NEGLIGIBLE, _SLIGHT_CHANGE = 1e-7, 0.1


class Pipe(FilmSide, Unit):
    """Joins a stream to a network. Along the pipe, the stream approaches its surroundings exponentially."""

    correlation = Choice(TubeSide.correlation.description, TubeSide.correlation.words, "gnielinski")
    diameter = Quantity(kinds.SHORT_LENGTH, "Inner diameter", role=Role.GIVEN, label="Diameter")
    length = Quantity(kinds.LENGTH, "Length", role=Role.EITHER, label="Length")
    count = Quantity(kinds.NUMBER, "Equal pipes side by side", default=1, whole=True, role=Role.OPTIONAL, label="Pipes")
    wall = Table(PipeWall, "A node, a uniform temperature or a uniform heat flux")
    duty = Quantity(kinds.POWER, "Heat flow into the stream", ANY, role=Role.EITHER, label="Duty")
    area = Quantity(kinds.AREA, "Inner surface of all pipes", label="Area")
    length_mean_temperature = Quantity(kinds.TEMPERATURE, "The stream's temperature, averaged along the pipe")
    ntu = Derived(
        kinds.NUMBER,
        "Conductance from the stream to its surroundings, over its capacity rate",
        NOT_NEGATIVE,
        label="NTU",
    )

    _zones: PipeZones | None = None
    _is_heated: bool | None = None

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if (node := self.wall.node) is not None:
            self.wall.contacts.append(Contact(self.wall, self.wall.key("node"), node, self.wall.temperature, self.duty))

    def make_plan(self) -> Plan:
        return replace(
            super().make_plan(),
            layout=(
                self.wall.uniform,
                self.changes_phase and self.heats(self),
                *map(path_of, Beyond.of(self.wall).temperatures),
            ),
        )

    def equations(self) -> None:
        super().equations()
        wall, entering, leaving = self.wall, self.inlet.temperature, self.outlet.temperature
        passage = InsidePipe(self, choose(self.duty >= 0, 1, 0), not Beyond.of(wall).temperatures)
        self.define(self.area, self.count * math.pi * self.diameter * self.length)
        self.define(self.duty, wall.heat_flux * self.area)
        self.energy_balance = Constraint(expr=self.duty == -self.inlet.flow * self.enthalpy_drop)
        self._zones = PipeZones(self) if self.changes_phase else None
        self.flow_through(passage, wall.heat_flux)
        if self._zones:
            return
        resistance = 1 / self.coefficient + self.fouling
        self.film = Constraint(expr=wall.temperature == self.length_mean_temperature + wall.heat_flux * resistance)

        units = self._transfer_units(resistance)
        # The mean of an exponential lies between halfway and its end: 1 / (1 - exp(-N)) - 1 / N of the way.
        way = 0.5 + _lead(units)
        self.define(self.length_mean_temperature, entering + way * (leaving - entering))
        self.define(self.ntu, units)
        if passage.has_uniform_flux and is_correlated(self):
            resistance = self.diameter / (self.conductivity * passage.at_uniform_flux(self, local=True)) + self.fouling
        if wall.uniform == "temperature":
            self.define(wall.outlet_temperature, wall.temperature)
        else:
            last_flux = wall.heat_flux * (x_coth_x(units**2 / 4) - units / 2)
            self.define(wall.outlet_temperature, leaving + last_flux * resistance)

    def heats(self, side: Any) -> bool:
        self._is_heated = is_heated(self, self._is_heated)
        return bool(self._is_heated)

    def allot(self, side: Any) -> Allotment:
        assert self._zones is not None
        return self._zones.allotment

    def takes_one_film(self, side: Any) -> bool:
        return False

    def rise_of(self, side: Any) -> Scalar:
        return 0.0

    def mean_temperature(self) -> Scalar:
        return self.length_mean_temperature

    def _transfer_units(self, resistance: Scalar) -> Scalar:
        """Of the whole path, whose resistance is the mean difference to the surroundings over the mean flux.

        Of several surroundings the nearest counts, so the stream cannot pass any of them.
        """
        surroundings = Beyond.of(self.wall).temperatures
        if not surroundings:
            return 0.0
        specific_heat = self.properties.mean_specific_heat(
            self.inlet.temperature, self.outlet.temperature, self.inlet.pressure
        )
        if not any(far is self.wall.temperature or self._is_node_temperature(far) for far in surroundings):
            flux = _magnitude(self.wall.heat_flux)
            overall = (flux / _magnitude(far - self.length_mean_temperature) for far in surroundings)
            resistance = maximum(1 / functools.reduce(maximum, overall), resistance)
        # Kept finite for a stream that is shut off.
        return 1 / (self.inlet.flow * specific_heat * resistance / self.area + 1e-12)

    def _is_node_temperature(self, variable: Any) -> bool:
        return any(variable is contact.node.temperature for contact in self.wall.contacts)

    def guess(self, size: float) -> None:
        inlet, outlet, wall = self.inlet, self.outlet, self.wall
        self.follow_definitions()
        self.guess_inlet()
        far = next((each.value for each in Beyond.of(wall).temperatures if each.value), None)
        leaving = outlet.temperature.value
        start(inlet.temperature, leaving and max(leaving + 0.3 * (leaving - (far or leaving)), leaving / 2))
        start(inlet.temperature, far - 20 if far else 300.0)
        start(inlet.flow, outlet.flow.value)
        inlet.guess_flow()
        outlet.guess_flow()
        start(self.count, 1)
        if self._zones:
            self._zones.guess(size)
            return
        # About as much as water at 1 m/s.
        start(inlet.flow, evaluate(size * 800 * self.count * self.diameter**2) or size)
        start(self.diameter, math.sqrt((self.usual_flow_area() or 1e-3) / self.count.value))
        start(self.length, 100 * size * self.diameter.value)
        start(outlet.temperature, 0.9 * inlet.temperature.value + 0.1 * (far or inlet.temperature.value))
        mean = (inlet.temperature.value + outlet.temperature.value) / 2
        for temperature in (self.length_mean_temperature, self.wall_temperature, wall.temperature):
            start(temperature, mean)
        if not is_correlated(self):
            start(self.coefficient, 1000.0)
        self.follow_definitions()
        start(self.duty, evaluate(-inlet.flow * self.enthalpy_drop))
        start(wall.heat_flux, evaluate(self.duty / self.area))

    def explain(self, known: Known) -> str | None:
        if known(self.inlet.flow) == 0 and not Beyond.of(self.wall).temperatures:
            return (
                f"{self.key('inlet.flow')} is zero, and without a flow a given heat input settles no temperature. "
                "Give a flow, or a wall that leads to a temperature."
            )
        return super().explain(known) or (self._zones.explain(known) if self._zones else None)

    def relaxations(self) -> Iterator[Relaxation]:
        # Loss of pressure can take a real fluid past its surroundings, so this is a reason only once all else fails.
        for variable, usual in ((self.length, 1.0), (self.diameter, 0.1), (self.inlet.flow, 1e-3)):
            yield Relaxation([Hold(self.film, variable, usual)], self._out_of_reach)

    def _out_of_reach(self, known: Known) -> str | None:
        beyond = Beyond.of(self.wall)
        if self._zones:
            return self._zones.explain(known)
        if len(beyond.temperatures) != 1 or beyond.sources:
            return None
        entering, leaving, far = map(known, (self.inlet.temperature, self.outlet.temperature, *beyond.temperatures))
        if entering is None or leaving is None or far is None:
            return None
        if min(entering, far) <= leaving <= max(entering, far):
            return None
        return (
            f"{self.key('outlet.temperature')} cannot be {show(leaving, kinds.TEMPERATURE)}. The stream enters at "
            f"{show(entering, kinds.TEMPERATURE)} and can only approach {show(far, kinds.TEMPERATURE)}. "
            "Ask for a temperature between the two."
        )

    def check(self) -> Iterator[str]:
        if reason := self._zones and self._zones.explain(lambda variable: variable.value):
            raise NoSolution(reason)
        yield from super().check()
        is_open = not (self.inlet.flow.fixed or self.inlet.volume_flow.is_variable_type() or self.upstream())
        if (
            is_correlated(self)
            and is_open
            and self.outlet.is_given
            and not self.changes_phase
            and self.reynolds.value > 200
            and Beyond.of(self.wall).temperatures
        ):
            yield (
                "A laminar flow, a transitional one and a turbulent one may all give this outlet. Rate the pipe to "
                "see which is yours."
            )
        beyond, mean = Beyond.of(self.wall), self.length_mean_temperature.value
        change = abs(self.outlet.temperature.value - self.inlet.temperature.value)
        if not beyond.temperatures or change < _SLIGHT_CHANGE or self.inlet.flow.value == 0:
            return
        far = [each.value for each in beyond.temperatures]
        remedy = "Split it into shorter pipes in series"
        ends = (self.inlet.temperature.value, self.outlet.temperature.value, self.inlet.pressure.value)
        variation = 0 if self.changes_phase else specific_heat_variation(self.properties, *ends)
        if variation > MOST_SPECIFIC_HEAT_VARIATION:
            yield f"The specific heat varies by {variation:.0%} along the pipe, which takes its mean. {remedy}."
        if beyond.sources or max(far) - min(far) > _SLIGHT_CHANGE:
            causes = ", ".join(map(path_of, [*beyond.sources, *beyond.temperatures][:4]))
            yield (
                f"The wall does not lead to one temperature alone ({causes}), so the profile along the pipe and its "
                f"outlet are approximate. {remedy}, or give {self.wall.key('surroundings')}."
            )
        elif (self.wall.temperature.value - mean) * (far[0] - self.wall.temperature.value) < -1e-6:
            yield (
                f"The wall is not between the stream and {path_of(beyond.temperatures[0])}, so the stream does not "
                "approach that temperature, and the outlet is doubtful. Correct it."
            )
        elif (self.ntu.value or change / 50) > 0.5 and not all(
            isinstance(unit, Wall | Convection | Fin) for unit in beyond.units
        ):
            yield f"The conductance outside varies along the pipe, but is taken at the mean temperature. {remedy}."

    def departures_from_practice(self) -> Iterator[str]:
        # What is usual in an exchanger says nothing about a line.
        return good_practice.of_choking(self) if self.changes_phase else good_practice.of_expansion(self)

    def wall_at_outlet(self) -> float:
        return float(self.wall.outlet_temperature.value - self.wall.heat_flux.value * self.fouling.value)

    def undefined(self) -> Iterator[Any]:
        yield from super().undefined()
        if not Beyond.of(self.wall).temperatures or self.inlet.flow.value == 0 or abs(self.duty.value) < 1e-6:
            yield self.ntu

    def describe(self) -> str:
        return "pipe"


def _magnitude(number: Scalar) -> Scalar:
    return sqrt(number**2 + _NEGLIGIBLE**2)


def _lead(units: Scalar) -> Scalar:
    """coth(N / 2) / 2 - 1 / N. Below N = 0.001 this would cancel to noise, so there its first term, N / 12, holds."""
    square = units**2 + 1e-6
    return units * (x_coth_x(square / 4) - 1) / square
