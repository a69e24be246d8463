"""The way through a pipe whose wall has a uniform flux."""

from dataclasses import dataclass

from htmodels.algebra import Scalar
from htmodels.correlations import tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.exchange.channel import Channel


@dataclass(frozen=True, eq=False)
class UniformFluxPipe(Channel):
    """Only laminar flow feels the kind of wall."""

    def nusselt(self, film: FlowCorrelation, flow: Flow, local: bool = False) -> Scalar:
        """The mean Nusselt number, or the `local` one at the outlet."""
        if film.name not in tubes.TURBULENT_FROM:
            return film(flow)
        # A turbulent entrance adds slenderness^(2/3) to the mean, of which a third is left at the end.
        entrance = flow.slenderness / 3**1.5 if local else flow.slenderness
        return tubes.across_transition(
            flow.reynolds,
            lambda reynolds: tubes.developing(
                flow, reynolds, lambda graetz: tubes.laminar_uniform_flux(graetz, flow.viscosity_ratio, local)
            ),
            lambda reynolds: film(flow.changed(reynolds=reynolds, slenderness=entrance)),
            tubes.TURBULENT_FROM[film.name],
        )
