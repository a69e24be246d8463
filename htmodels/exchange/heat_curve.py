"""A stream's states against the share of its heat that has passed."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from htmodels.algebra import Scalar, clamp
from htmodels.model.declarations import ANY, Quantity
from htmodels.model.part import Part
from htmodels.model.values import start
from htmodels.streams.stream import Stream
from htmodels.units import kinds


class Boundary(Part):
    """Where a stream reaches its bubble or its dew point. If it does not, this lies at one of its ends."""

    share = Quantity(kinds.FRACTION, "Share of the heat up to here", ANY)
    pressure = Quantity(kinds.PRESSURE, "Pressure here", ANY)


class HeatCurve:
    """The regimes of a side in the order of its flow, and the shares of its heat at which they begin and end."""

    def __init__(self, side: Stream, is_heated: bool) -> None:
        self.side, self.is_heated, side.curve = side, is_heated, self
        self.entry, self.exit = side.channel_ends()
        self.regimes: tuple[str, ...] = side.zoned_regimes[:: 1 if is_heated else -1]
        side.provide(type(side)._boundaries, len(self.regimes) - 1)
        self._boundaries = side.members("_boundaries")
        self.edges: list[Scalar] = [0.0, *(boundary.share for boundary in self._boundaries), 1.0]
        change = self.exit.enthalpy - self.entry.enthalpy
        for boundary, regimes in zip(self._boundaries, pairwise(self.regimes), strict=True):
            saturated = side.fit.at(boundary.pressure)
            enthalpy = saturated.bubble_enthalpy if "liquid" in regimes else saturated.dew_enthalpy
            side.define(boundary.share, clamp((enthalpy - self.entry.enthalpy) * change / (change**2 + 1e-6), 0, 1))
            side.define(boundary.pressure, self.pressure(boundary.share))

    def extent(self, regime: str) -> tuple[Scalar, Scalar]:
        place = self.regimes.index(regime)
        return self.edges[place], self.edges[place + 1]

    def width(self, regime: str) -> Scalar:
        first, last = self.extent(regime)
        return last - first

    def enthalpy(self, share: Scalar) -> Scalar:
        return self.entry.enthalpy + share * (self.exit.enthalpy - self.entry.enthalpy)

    def pressure(self, share: Scalar) -> Scalar:
        """It falls evenly with the heat within each regime, at the gradient that the side gives for that regime."""
        pressure = self.entry.pressure + share * (self.exit.pressure - self.entry.pressure)
        gradients = self.side.pressure_gradients() if len(self.regimes) > 1 else {}
        mean = sum(gradient * self.width(regime) for regime, gradient in gradients.items())
        for regime, gradient in gradients.items():
            first, last = self.extent(regime)
            pressure = pressure + (mean - gradient) * (clamp(share, first, last) - first)
        return pressure

    def edge_temperature(self, place: int) -> Scalar:
        """The temperature at one of the edges."""
        if place in (0, len(self.regimes)):
            return (self.exit if place else self.entry).temperature
        ends = [state.extended_quality for state in (self.entry, self.exit)][:: 1 if self.is_heated else -1]
        quality = clamp(0.0 if "liquid" in self.regimes[place - 1 : place + 1] else 1.0, *ends)
        return self.side.fit.at(self._boundaries[place - 1].pressure).temperature(quality)

    def end_temperatures(self, regime: str) -> list[Scalar]:
        place = self.regimes.index(regime)
        return [self.edge_temperature(place), self.edge_temperature(place + 1)]

    def guess(self) -> None:
        """Start the boundaries, once the ends have values."""
        for boundary in self._boundaries:
            start(boundary.pressure, self.entry.pressure.value)


class CellMeans(NamedTuple):
    """Of a side that is cut into cells, or of one of its regimes. Temperatures are means over the surface."""

    coefficient: Scalar
    temperature: Scalar
    wall_temperature: Scalar
    pressure_drop: Scalar
    """In the channel. None if the cells do not settle it."""
    area_share: Scalar = 1
    losses: Mapping[str, Scalar] = {}
    """The parts of the pressure drop, by their names in the results."""


class ZoneFluxes(NamedTuple):
    """The heat fluxes on a side that changes phase. They are magnitudes, on the side's own surface."""

    curve: HeatCurve
    mean: Scalar
    of_regimes: dict[str, Scalar]
    weights: dict[str, Scalar]
    """Each regime's weight in the side's mean film resistance."""
    of_cells: Mapping[str, CellMeans] = {}
    """For each regime, if the unit is cut into cells."""
