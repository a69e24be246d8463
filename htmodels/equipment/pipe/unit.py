"""A stream through a tube whose wall is a node, a uniform temperature or a uniform flux."""

import functools
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, choose, clamp, magnitude, maximum, minimum, sqrt, x_coth_x
from htmodels.equipment.pipe import guess, rules
from htmodels.equipment.pipe.channel import UniformFluxPipe
from htmodels.equipment.pipe.wall import PipeWall, Surroundings
from htmodels.exchange import balance
from htmodels.exchange.cells import choice, profile
from htmodels.exchange.cells.grid import Grid, Surface, Uniform
from htmodels.exchange.cells.guess import guess_cells
from htmodels.exchange.cells.keys import CELLS, LOCALS, StreamPoint
from htmodels.exchange.cells.layout import Pattern, PureFlow
from htmodels.exchange.cells.local import Locals
from htmodels.exchange.cells.means import means_of
from htmodels.exchange.channel import Channel
from htmodels.exchange.film import is_correlated
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.heat_curve import HeatCurve, ZoneFluxes
from htmodels.exchange.keys import transfer_units
from htmodels.exchange.rules import good_practice
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import DRYOUT_FROM
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Quantity, Role, as_a_result
from htmodels.model.part import Contact
from htmodels.model.paths import path_of
from htmodels.model.plan import Plan
from htmodels.model.tables import Rows, Table
from htmodels.model.types import block
from htmodels.model.unit import Hold, Relaxation, Unit
from htmodels.model.values import Known
from htmodels.units import kinds

_NEGLIGIBLE = 1e-7


@block
class Pipe(FilmSide, Unit):
    """Joins a stream to a network. Along the pipe, the stream approaches its surroundings exponentially."""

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
    cells, _locals = CELLS, LOCALS
    profile = Rows(StreamPoint, "The ends of the cells, from the inlet", when=as_a_result)

    heated_surface: Surface
    grid: Grid | None = None
    """None with one cell."""

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if (node := self.wall.node) is not None:
            self.wall.contacts.append(Contact(self.wall, self.wall.key("node"), node, self.wall.temperature, self.duty))

    def make_plan(self) -> Plan:
        layout = (self.wall.uniform, *map(path_of, Surroundings.of(self.wall).temperatures))
        hot_side = (-1 if self.heats(self) else 1) if self.changes_phase else 0
        return choice.with_cells(self, replace(super().make_plan(), hot_side=hot_side, layout=layout))

    def revise_cells(self) -> bool:
        return choice.revise_cells(self)

    def may_have_cells(self) -> bool:
        return choice.may_have_cells(self)

    def temperatures_met(self) -> list[float]:
        return [each.value for each in Surroundings.of(self.wall).temperatures if each.value]

    def patterns(self) -> list[Pattern]:
        return [PureFlow()]

    def heats(self, side: Side) -> bool:
        return guess.is_heated(self)

    def equations(self) -> None:
        super().equations()
        around = Surroundings.of(self.wall).temperatures
        self.define(self.area, self.count * math.pi * self.diameter * self.length)
        self.define(self.duty, self.wall.heat_flux * self.area)
        self.energy_balance = balance.energy_balance(self, self.duty)
        section = self.count * math.pi * self.diameter**2 / 4
        self.take_channel((Channel if around else UniformFluxPipe)(section, self.diameter, self.length))
        heating, flux = choose(self.duty >= 0, 1, 0), self.wall.heat_flux
        outside = self._resistance_outside(around)
        far = Uniform(self.wall.temperature + outside * flux, heat_flux=None if around else flux)
        self.heated_surface, self.grid = Surface(far, self.in_cells(heating), self.area, outside + self.fouling), None
        if self.plan.cutting:
            self._in_cells(heating, outside if around else None)
        else:
            Locals.remove_from(self)
            fluxes = self._in_zones(next(iter(around), None)) if self.changes_phase else None
            self.film_equations(flux, heating, fluxes, mean=self.length_mean_temperature)
            if not self.changes_phase:
                self._as_one_lump(around)
        under_fouling = self.wall.outlet_temperature - flux * self.fouling
        share = 1 - 1 / (1 + self.coefficient * (outside + self.fouling))
        at_inlet = self.wall_temperature + (share if around else 1) * (
            self.inlet.temperature - self.length_mean_temperature
        )
        profile.along_one_stream(self, self, self.grid, [at_inlet, under_fouling])

    def _resistance_outside(self, around: list[VarData]) -> Scalar:
        """From the wall to the nearest of its surroundings. It is taken to be the same all along."""
        if not around or any(far is self.wall.temperature or self._is_node_temperature(far) for far in around):
            return 0.0
        nearest = minimum(*(magnitude(far - self.wall.temperature, _NEGLIGIBLE) for far in around))
        return nearest / magnitude(self.wall.heat_flux, _NEGLIGIBLE)

    def _in_cells(self, heating: Scalar, outside: Scalar | None) -> None:
        """`outside` is None where the flux is uniform."""
        wall = self.wall
        if self.changes_phase:
            HeatCurve(self, self.plan.hot_side < 0)
        grid = self.grid = Grid(self, self.heated_surface)
        fluxes, means = means_of(grid, 1, self)
        self.film_equations(wall.heat_flux, heating, fluxes, means)
        self.define(self.length_mean_temperature, means.temperature)
        if outside is None:
            self.film = balance.film_rate(wall.temperature, means.wall_temperature, wall.heat_flux * self.fouling)
        else:
            self.film = balance.cell_rate(self.duty, grid)
        if not self.changes_phase:
            self.define(self.ntu, sum(span.stretches[0].transfer_units for span in grid.paths[1].spans.values()))
        last = profile.places(grid)[-1]
        self.define(wall.outlet_temperature, last.sides[1]["wall_temperature"] + last.own["heat_flux"] * self.fouling)

    def _as_one_lump(self, around: list[VarData]) -> None:
        wall, bore, resistance = self.wall, self.way, 1 / self.coefficient + self.fouling
        self.film = balance.film_rate(wall.temperature, self.length_mean_temperature, wall.heat_flux * resistance)
        units = self._transfer_units(around, resistance) if around else 0.0
        self.define(self.length_mean_temperature, balance.mean_against_one_temperature(self, units))
        self.define(self.ntu, units)
        if isinstance(bore, UniformFluxPipe) and bore.film:
            local = self.coefficient_factor * bore.nusselt(bore.film, self.conditions, local=True)
            resistance = bore.diameter / (self.conductivity * local) + self.fouling
        if wall.uniform == "temperature":
            self.define(wall.outlet_temperature, wall.temperature)
        else:
            last_flux = wall.heat_flux * (x_coth_x(units**2 / 4) - units / 2)
            self.define(wall.outlet_temperature, self.outlet.temperature + last_flux * resistance)

    def _transfer_units(self, around: list[VarData], resistance: Scalar) -> Scalar:
        """Of the whole path, whose resistance is the mean difference to the surroundings over the mean flux.

        Of several surroundings the nearest counts, so the stream cannot pass any of them.
        """
        specific_heat = self.properties.mean_specific_heat(
            self.inlet.temperature, self.outlet.temperature, self.inlet.pressure
        )
        if not any(far is self.wall.temperature or self._is_node_temperature(far) for far in around):
            flux = magnitude(self.wall.heat_flux, _NEGLIGIBLE)
            overall = (flux / magnitude(far - self.length_mean_temperature, _NEGLIGIBLE) for far in around)
            resistance = maximum(1 / functools.reduce(maximum, overall), resistance)
        return transfer_units(self.area / resistance, self.inlet.flow * specific_heat)

    def _is_node_temperature(self, variable: VarData) -> bool:
        return any(variable is contact.node.temperature for contact in self.wall.contacts)

    def _in_zones(self, far: VarData | None) -> ZoneFluxes:
        """A zone for each regime. What lies outside the wall is taken to resist equally all along."""
        wall, sign, films = self.wall, -self.plan.hot_side, self.films()
        curve, flux = HeatCurve(self, sign > 0), sign * wall.heat_flux
        inside = {regime: 1 / films.get(regime, self).coefficient + self.fouling for regime in curve.regimes}
        drop = sign * sum(curve.width(regime) * inside[regime] for regime in curve.regimes)
        last = self._resistance_at_outlet(inside)
        if far is None:
            ends = (curve.width(regime) * sum(curve.end_temperatures(regime)) / 2 for regime in curve.regimes)
            self.define(self.length_mean_temperature, sum(ends))
            self.film = balance.film_rate(wall.temperature, self.length_mean_temperature, drop * flux)
            self.define(wall.outlet_temperature, self.outlet.temperature + wall.heat_flux * last)
            return balance.zone_fluxes(curve, dict.fromkeys(curve.regimes, flux))
        outside = 0 if far is wall.temperature else sqrt((far - wall.temperature) ** 2 + 1e-20) / flux
        whole = {regime: resistance + outside for regime, resistance in inside.items()}
        fluxes = balance.fluxes_against_one_temperature(curve, far, whole)
        self.film = balance.flux_rate(flux, fluxes)
        self.define(self.length_mean_temperature, wall.temperature - drop * fluxes.mean)
        self.define(wall.outlet_temperature, far + (self.outlet.temperature - far) * outside / (last + outside))
        return fluxes

    def _resistance_at_outlet(self, inside: dict[str, Scalar]) -> Scalar:
        """That of the regime in which the stream leaves, and nearer to the vapour's as a boiling wall dries out."""
        wet, quality = inside["two_phase"], self.outlet.extended_quality
        if self.curve.is_heated and is_correlated(self):
            dry = clamp((quality - DRYOUT_FROM) / (1 - DRYOUT_FROM), 0, 1)
            vapour = self.coefficient_factor * self.two_phase.film_as("gas").coefficient
            wet = 1 / ((1 - dry) * self.two_phase.coefficient + dry * vapour) + self.fouling
        return choose(quality < 0, inside.get("liquid", wet), choose(quality > 1, inside.get("gas", wet), wet))

    def guess(self, size: float) -> None:
        guess.guess(self, size)

    def guess_cells(self) -> None:
        if self.grid:
            guess_cells(self.grid)

    def explain(self, known: Known) -> str | None:
        return rules.without_flow(self, known) or super().explain(known) or rules.zones_out_of_reach(self, known)

    def relaxations(self) -> Iterator[Relaxation]:
        # Loss of pressure can take a real fluid past its surroundings, so this is a reason only once all else fails.
        for variable, usual in () if self.grid else ((self.length, 1.0), (self.diameter, 0.1), (self.inlet.flow, 1e-3)):
            yield Relaxation([Hold(self.film, variable, usual)], partial(rules.out_of_reach, self))

    def check(self) -> Iterator[str]:
        yield from rules.check(self, super().check)
        yield from choice.of_one_cell(self)

    def departures_from_practice(self) -> Iterator[str]:
        # What is usual in an exchanger says nothing about a line.
        return good_practice.of_choking(self) if self.changes_phase else good_practice.of_expansion(self)

    def wall_at_outlet(self) -> float:
        return float(self.wall.outlet_temperature.value - self.wall.heat_flux.value * self.fouling.value)

    def undefined(self) -> Iterator[VarData]:
        yield from super().undefined()
        if not Surroundings.of(self.wall).temperatures or self.inlet.flow.value == 0 or abs(self.duty.value) < 1e-6:
            yield self.ntu

    def describe(self) -> str:
        return "pipe"
