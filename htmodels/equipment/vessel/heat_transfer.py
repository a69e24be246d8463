"""The heat that passes between a vessel's contents, at one temperature, and its service."""

from htmodels.algebra import Scalar, choose
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.exchange import balance
from htmodels.exchange.cells import profile
from htmodels.exchange.cells.grid import Grid, Surface, Uniform
from htmodels.exchange.cells.local import Locals
from htmodels.exchange.cells.means import means_of
from htmodels.exchange.heat_curve import HeatCurve, ZoneFluxes
from htmodels.exchange.wall import HeatedWall
from htmodels.model.declarations import ANY, Quantity
from htmodels.model.part import Part
from htmodels.units import kinds

HEAT = Quantity(kinds.POWER, "Heat flow from the contents into the service", ANY)


class VesselHeatTransfer:
    """States it for a `station`: a part with `contents`, a `service`, an `overall_coefficient` and a `_heat`."""

    def __init__(self, station: Part) -> None:
        unit, contents, service = station.unit(), station.contents, station.service
        self._station, self._wall = station, unit.surface.wall() if has_surface(unit) else HeatedWall(0)
        self.direction: Scalar = -unit.plan.hot_side or choose(contents.temperature >= service.inlet.temperature, 1, -1)
        """1 if the service takes heat, and -1 if it gives it."""
        flux, ratio, fluxes = station._heat / unit.required_area, self._wall.area_ratios[1], None
        station.energy_balance = balance.energy_balance(service, station._heat)
        heating, means = (1 + self.direction) / 2, None
        self.grid: Grid | None = None
        if has_surface(unit):
            service.take_channel(unit.surface.channel())
            service.__dict__["area_ratio"] = ratio
            stirred = Uniform(contents.temperature, contents.coefficient, area_ratio=self._wall.area_ratios[0])
            between = sum(self.layers(service.coefficient)[1:-1])
            self.surface = Surface(stirred, service.in_cells(heating), unit.required_area, between)
        if unit.plan.cutting:
            if service.changes_phase:
                HeatCurve(service, self.direction > 0)
            self.grid = Grid(station, self.surface)
            station.rate = balance.cell_rate(station._heat, self.grid)
            fluxes, means = means_of(self.grid, 1, service)
        elif service.changes_phase:
            fluxes = self._zone_fluxes(ratio)
            station.rate = balance.flux_rate(self.direction * flux * ratio, fluxes)
        else:
            conductance = station.overall_coefficient * unit.required_area
            self._closure = balance.closure_against_one_temperature(service, conductance)
            station.rate = balance.lump_rate(
                None, service, self._closure, contents.temperature - service.inlet.temperature
            )
        if self.grid is None:
            Locals.remove_from(station)
        if has_surface(unit):
            contents.film_equations(flux)
            service.film_equations(flux * ratio, heating, fluxes, means)
            service.facing = contents.temperature, ratio * station.overall_coefficient / service.coefficient
            station.define(station.overall_coefficient, 1 / sum(self.layers(service.coefficient)))
            ends = [
                end.temperature + service.facing[1] * (contents.temperature - end.temperature)
                for end in service.channel_ends()
            ]
            if station is unit:
                profile.along_one_stream(unit, service, self.grid, ends)
            else:
                found = profile.places(self.grid) if self.grid else []
                profile.state_walls(service, [place.sides[1]["wall_temperature"] for place in found] or ends)

    def layers(self, film: Scalar) -> list[Scalar]:
        """The parts of 1 / U, where the service's film has this coefficient."""
        unit = self._station.unit()
        return self._wall.layers(
            (self._station.contents.coefficient, film), (unit.contents.fouling, unit.service.fouling)
        )

    def time_constant(self, limit: Scalar) -> Scalar:
        """The contents' heat capacity over the duty for each kelvin that they are short of `limit`."""
        station, contents = self._station, self._station.unit().contents
        capacity = contents.mass * contents.of("specific_heat", station.contents.temperature)
        if station.service.changes_phase or self.grid:
            return capacity * (station.contents.temperature - limit) / station._heat
        return capacity / (station.service.capacity_rate * self._closure)

    def _zone_fluxes(self, ratio: Scalar) -> ZoneFluxes:
        station, service = self._station, self._station.service
        curve, films = HeatCurve(service, self.direction > 0), service.films()
        resistances = {
            regime: (sum(self.layers(films[regime].coefficient)) if films else 1 / station.overall_coefficient) / ratio
            for regime in curve.regimes
        }
        fluxes = balance.fluxes_against_one_temperature(curve, station.contents.temperature, resistances)
        # Weighted by the zones' conductances, the mean film gives the U that goes with the whole area.
        shares = {
            regime: curve.width(regime) / (flux * resistances[regime]) for regime, flux in fluxes.of_regimes.items()
        }
        weights = {regime: share / sum(shares.values()) if len(shares) > 1 else 1 for regime, share in shares.items()}
        return fluxes._replace(weights=weights)
