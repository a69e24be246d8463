"""The heat that passes between a vessel's contents, at one temperature, and its service."""

from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose
from htmodels.correlations.arrangements import parallel_flow
from htmodels.equipment.course import Allotment, Course
from htmodels.equipment.pipe_zones import allotted, fluxes_facing
from htmodels.equipment.vessel_shape import has_surface
from htmodels.model.declarations import ANY, Quantity
from htmodels.model.part import Part
from htmodels.model.values import evaluate, start
from htmodels.units import kinds

# A flow in kg/s that leaves a service that is shut off at the temperature of the contents.
_TRACE = 1e-13


class Moment(Part):
    """A subclass declares `contents`, `service` and `overall_coefficient`."""

    _heat = Quantity(kinds.POWER, "Heat flow from the contents into the service", ANY)

    allotment: Allotment
    """Only while the service changes phase."""

    @property
    def direction(self) -> Scalar:
        """1 if the service takes heat, and -1 if it gives it."""
        if self.service.changes_phase:
            return 1 if self.unit().heats(self.service) else -1
        return choose(self.contents.temperature >= self.service.inlet.temperature, 1, -1)

    def transfer(self) -> None:
        """State the service's balance, the rate, and both films."""
        unit, service = self.unit(), self.service
        self.energy_balance = Constraint(expr=self._heat == -(service.inlet.flow + _TRACE) * service.enthalpy_drop)
        flux = self._heat / unit.required_area
        if service.changes_phase:
            self._through_zones(flux)
        else:
            difference = self.contents.temperature - service.inlet.temperature
            self.rate = Constraint(expr=self._heat == self._inlet_conductance() * difference)
        if has_surface(self):
            self.contents.face_wall(flux)
            service.flow_through(unit.surface.passage((1 + self.direction) / 2), flux * unit.surface.surface_ratio())
            self.define(self.overall_coefficient, 1 / sum(self.layers(service.coefficient).values()))

    def layers(self, film: Scalar) -> dict[str, Scalar]:
        """The parts of 1 / U, where the service's film has this coefficient."""
        unit = self.unit()
        ratio = unit.surface.surface_ratio()
        return {
            "contents_film": 1 / self.contents.coefficient,
            "contents_fouling": unit.contents.fouling,
            "wall": unit.surface.wall_resistance(),
            "service_fouling": ratio * unit.service.fouling,
            "service_film": ratio / film,
        }

    def time_constant(self, limit: Scalar) -> Scalar:
        """The contents' heat capacity over the duty for each kelvin that they are short of `limit`."""
        contents, temperature = self.unit().contents, self.contents.temperature
        capacity = contents.mass * contents.of("specific_heat", temperature)
        if self.service.changes_phase:
            return capacity * (temperature - limit) / self._heat
        return capacity / self._inlet_conductance()

    def guess_transfer(self, coefficient: float, film_shares: tuple[float, float]) -> None:
        """Start the service and the walls from a rough U, once the area, the contents and the inlet have values."""
        unit, service = self.unit(), self.service
        inlet, outlet, far = service.inlet, service.outlet, self.contents.temperature.value
        conductance = coefficient * unit.required_area.value
        if service.changes_phase:
            difference = self._guess_zones(conductance)
        else:
            start(outlet.temperature, self._guess_outlet(conductance))
            change = outlet.temperature.value - inlet.temperature.value
            difference = far - inlet.temperature.value - change / 2
            start(self._heat, evaluate(inlet.flow * self._specific_heat() * change))
        start(self._heat, conductance * difference)
        if has_surface(self):
            start(self.contents.wall_temperature, far - film_shares[0] * difference)
            service.guess_wall(film_shares[1] * difference)

    def _inlet_conductance(self) -> Scalar:
        """C (1 - exp(-UA / C))."""
        capacity_rate = (self.service.inlet.flow + _TRACE) * self.service.mean_specific_heat
        conductance = self.overall_coefficient * self.unit().required_area
        return conductance / parallel_flow(conductance / capacity_rate, 0)

    def _through_zones(self, flux: Scalar) -> None:
        unit, service = self.unit(), self.service
        course = Course(service, unit.heats(service))
        ratio, resistances = 1, dict.fromkeys(course.regimes, 1 / self.overall_coefficient)
        if has_surface(self) and service.films():
            ratio = unit.surface.surface_ratio()
            resistances = {
                regime: sum(self.layers(film.coefficient).values()) for regime, film in service.films().items()
            }
        own = {regime: resistance / ratio for regime, resistance in resistances.items()}
        fluxes = fluxes_facing(course, self.contents.temperature, own)
        # Weighted by the zones' conductances, the mean film gives the U that goes with the whole area.
        shares = {regime: course.width(regime) / (fluxes[regime] * own[regime]) for regime in course.regimes}
        weights = {regime: share / sum(shares.values()) if len(shares) > 1 else 1 for regime, share in shares.items()}
        self.allotment = allotted(course, fluxes)._replace(weights=weights)
        self.rate = Constraint(expr=self.direction * flux * ratio == self.allotment.mean_flux)

    def _specific_heat(self) -> Any:
        inlet = self.service.inlet
        return evaluate(
            self.service.properties.mean_specific_heat(inlet.temperature, inlet.temperature, inlet.pressure)
        )

    def _guess_outlet(self, conductance: float) -> float:
        inlet, leaving = self.service.inlet, self.service.outlet.temperature.value
        entering, specific_heat = inlet.temperature.value, self._specific_heat()
        difference = self.contents.temperature.value - entering
        change = (leaving or entering) - entering or 0.3 * difference or 1.0
        heat = self._heat.value or conductance * (difference - change / 2)
        start(inlet.flow, abs(heat / (specific_heat * change)) or 1.0)
        units = conductance / (inlet.flow.value * specific_heat + 1e-9)
        return float(entering + difference * units / parallel_flow(units, 0))

    def _guess_zones(self, conductance: float) -> float:
        """Returns the difference from the contents to the service's saturation temperature."""
        service, sign = self.service, self.direction
        inlet, outlet = service.inlet, service.outlet
        inlet.guess_state()
        start(outlet.pressure, inlet.pressure.value)
        saturated = service.fit.at(inlet.pressure.value)
        difference = sign * max(sign * (self.contents.temperature.value - saturated.temperature(0.5)), 0.01)
        start(self._heat, conductance * difference)
        outlet.guess_state()
        if outlet.enthalpy.value is None and inlet.flow.value:
            reached = saturated.guess_quality(enthalpy=inlet.enthalpy.value + self._heat.value / inlet.flow.value)
            start(outlet.extended_quality, min(max(reached, -0.02), 1.02))
        start(outlet.extended_quality, inlet.extended_quality.value + sign * 0.5)
        outlet.guess_state()
        start(inlet.flow, abs(evaluate(self._heat / service.enthalpy_drop) or 1.0))
        start(service.pressure_drop, 0.0)
        service.guess_passage()
        self.allotment.course.guess()
        for boundary in service.members("_boundaries"):
            for variable, expression in boundary._definitions:
                start(variable, evaluate(expression))
        return float(difference)
