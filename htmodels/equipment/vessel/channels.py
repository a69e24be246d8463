"""The ways of a service through a vessel's coil or jacket."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from htmodels.algebra import Scalar, sqrt
from htmodels.correlations import jackets, tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.exchange.channel import Channel, out_of_range
from htmodels.exchange.two_phase_flow import condensing_by_gravity
from htmodels.model.part import Part
from htmodels.model.values import value
from htmodels.thermal.condensing import Condensate, vertical_film

_NOZZLE_HEADS = 1.5


@dataclass(frozen=True, eq=False)
class Helix(Channel):
    """A coil, a half-pipe, or the channel of a spiral baffle. Its `diameter` is on the heated perimeter."""

    heated_share: Scalar
    """Of the wetted perimeter. Friction goes by the diameter on that."""
    helix_diameter: Scalar
    leakage: Scalar = 0.0
    """The share of the flow that does nothing for the film. The pressure drop takes no credit for it."""

    def flow(self, **values: Scalar) -> Flow:
        return super().flow(curvature=self.diameter / self.helix_diameter, **values)

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        if film.name not in tubes.TURBULENT_FROM:
            return film(flow)
        straight = film(flow.changed(reynolds=flow.reynolds * (1 - self.leakage)))
        return straight * jackets.curved_film_factor(flow.curvature)

    def friction_factor(self, flow: Flow) -> Scalar:
        factor = jackets.curved_friction_factor if self.has_friction("commercial") else super().friction_factor
        return factor(self._on_wetted(flow)) / self.heated_share

    def remarks(self, flow: Flow) -> Iterator[str]:
        yield from super().remarks(flow)
        wetted = self._on_wetted(flow)
        if self.has_friction("commercial"):
            yield from out_of_range([jackets.curved_friction_factor], [wetted])
        if self.has_film(*tubes.TURBULENT_FROM) and value(wetted.reynolds) < tubes.LAMINAR_LIMIT:
            yield (
                "The flow along the helix is laminar. The film's factor for curvature is that of turbulent flow, "
                "so the coefficient is rough, and likely too low."
            )

    def _on_wetted(self, flow: Flow) -> Flow:
        names = ("reynolds", "curvature", "diameter", "slenderness")
        return flow.changed(**{name: getattr(flow, name) * self.heated_share for name in names})


@dataclass(frozen=True, eq=False)
class OpenJacket(Channel):
    """A jacket in which condensate runs down the vessel's wall, with no help from the vapour."""

    circumference: Scalar
    place = "shell"

    def draining_film(self, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        return vertical_film(condensate, condensed / self.circumference)

    def remarks(self, flow: Flow) -> Iterator[str]:
        yield from super().remarks(flow)
        if self.has_film("garvin") or self.has_friction("garvin"):
            yield (
                "The dimple jacket's film and pressure drop are checked against no outside value. "
                "Ask its maker for both."
            )


def plain_jacket(jacket: Part, circumference: Scalar) -> Channel:
    """Lehrer's velocity is the geometric mean of those in the nozzle and around the vessel."""
    nozzle, ring = math.pi * jacket.nozzle_diameter**2 / 4, jacket.height * jacket.gap
    return OpenJacket(
        sqrt(ring * nozzle),
        math.sqrt(8 / 3) * jacket.gap,
        circumference,
        circumference,
        velocity_heads=_NOZZLE_HEADS * ring / nozzle,
        friction=None,
        is_upright=True,
        condensing=condensing_by_gravity,
    )


def dimple_jacket(jacket: Part, circumference: Scalar) -> Channel:
    """Around the vessel, in one band after another."""
    openness = 1 - jacket.dimple_diameter / jacket.pitch
    return OpenJacket(
        jacket.channel_width * jacket.gap * openness,
        jacket.dimple_diameter,
        circumference * jacket.height / jacket.channel_width,
        circumference,
        dimensions={"openness": openness},
        friction=jackets.garvin_friction,
        is_upright=True,
        condensing=condensing_by_gravity,
    )
