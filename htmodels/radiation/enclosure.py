"""Radiation among the surfaces of an enclosure, by their radiosities."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pyomo.core import Block, Expression

from htmodels.algebra import weighted_sum
from htmodels.correlations.planck import SIGMA
from htmodels.model.declarations import where_given
from htmodels.model.plan import Plan
from htmodels.model.tables import Named, Table
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import evaluate, start
from htmodels.radiation.gas import Gas
from htmodels.radiation.geometry import Geometry
from htmodels.radiation.surfaces import Surface
from htmodels.radiation.zones import GivenFactors, Zones, Zoning

_MOST_WITH_LISTED_FACTORS = 50


def _has_no_geometry(enclosure: "Enclosure") -> bool:
    """where there is no geometry."""
    return not enclosure.was_given("geometry")


@block
class Enclosure(Unit):
    """Grey, diffuse surfaces that see only each other, through a clear space or a radiating gas."""

    geometry = Table(Geometry, "The shape, from which areas and view factors follow", when=where_given("geometry"))
    surfaces = Named(Surface, "The surfaces")
    view_factors = GivenFactors(
        "Some view factors, as FROM = { TO = ... }. The results hold all, as view_factors.FROM.TO",
        when=_has_no_geometry,
    )
    gas = Table(Gas, "A gas that emits and absorbs", when=where_given("gas"))

    follows_differences = True

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        self._zoning = Zoning(self)
        surfaces = self.members("surfaces")
        if len(surfaces) <= _MOST_WITH_LISTED_FACTORS:
            self.add_component("view_factors", Block())
            for source in surfaces:
                self.component("view_factors").add_component(source.local_name, row := Block())
                for target in surfaces:
                    row.add_component(target.local_name, Expression())

    def make_plan(self) -> Plan:
        return replace(
            super().make_plan(),
            layout=(self._zoning.zones(), *(surface.has_uniform_flux for surface in self.members("surfaces"))),
        )

    def equations(self) -> None:
        surfaces, zones = self.members("surfaces"), self._zoning.zones()
        whole = [surface for surface in surfaces if not surface.is_divided]
        from_gas = self.gas.emission if self.was_given("gas") else 0
        for surface in surfaces:
            receivers = list(surface.patches.values()) if surface.is_divided else [surface]
            for receiver, factors in zip(receivers, zones.factors[zones.places(surface)], strict=True):
                arriving = weighted_sum(factors[: len(whole)], [source.transmitted for source in whole])
                for source in (source for source in surfaces if source.is_divided):
                    arriving = arriving + source.sent_by_patches(factors[zones.places(source)])
                self.define(receiver.irradiation, arriving + from_gas + surface.external_irradiation)
        if self.was_given("geometry"):
            self._measure(zones)
        if self.was_given("gas"):
            self.gas.fill(surfaces, zones.volume)
        for source in surfaces if self.component("view_factors") is not None else ():
            for target in surfaces:
                listed = self.component("view_factors").component(source.local_name).component(target.local_name)
                listed.set_value(zones.between(source, target))

    def guess(self, size: float) -> None:
        self.follow_definitions()
        if self.was_given("geometry"):
            self.geometry.guess_dimensions(size)
        for part in (part for part in self._parts if part is not self.component("geometry")):
            for declared, variable in part.variables():
                start(variable, declared.typical)
        self.follow_definitions()
        surfaces = self.members("surfaces")
        held = [surface for surface in surfaces if surface.temperature.value is not None]
        bodies = [*surfaces, *([self.gas] if self.was_given("gas") else [])]
        hottest = max((body.temperature.value for body in bodies if body.temperature.value is not None), default=300.0)
        supplied = sum(max(body.heat_flow.value or 0, 0) for body in bodies) + sum(
            evaluate(surface.area * surface.external_irradiation) or 0 for surface in surfaces
        )
        sink = sum(evaluate(surface.area * surface.emissivity) or 1 for surface in held or surfaces)
        # Too high rather than too low: from above, Newton's steps on a fourth power never overshoot.
        level = size * max(SIGMA * hottest**4 + supplied / sink, 1e-6)
        for surface in surfaces:
            for receiver in (surface, *surface.members("patches")):
                start(receiver.irradiation, level)
            start(
                surface.temperature,
                ((level + max(evaluate(surface.heat_flow / surface.area / surface.emissivity) or 0, 0)) / SIGMA)
                ** 0.25,
            )
        if self.was_given("gas"):
            start(self.gas.temperature, (1.5 * level / SIGMA) ** 0.25)
            start(self.gas.heat_flow, 0.0)
        self.follow_definitions()

    def check(self) -> Iterator[str]:
        yield from self._zoning.zones().warnings

    def describe(self) -> str:
        return f"enclosure, {self.geometry.shape.replace('_', ' ')}" if self.was_given("geometry") else "enclosure"

    def _measure(self, zones: Zones) -> None:
        """State the areas that the geometry gives, and a divided surface's irradiation as the mean of its patches'."""
        self.define(self.geometry.volume, zones.volume)
        for surface in self.members("surfaces"):
            areas = zones.areas[zones.places(surface)]
            self.define(surface.area, areas.sum())
            if not surface.is_divided:
                continue
            self.define(surface.irradiation, weighted_sum(areas / areas.sum(), surface.patch_irradiations))
            centres = np.asarray(zones.centres[zones.places(surface)]).tolist()
            for patch, area, centre in zip(surface.patches.values(), areas.tolist(), centres, strict=True):
                for quantity, number in zip((patch.area, patch.x, patch.y, patch.z), (area, *centre), strict=True):
                    self.define(quantity, number)
