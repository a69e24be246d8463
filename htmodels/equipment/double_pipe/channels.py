"""The ways through a double pipe."""

from collections.abc import Iterator
from dataclasses import dataclass

from htmodels.algebra import Scalar, choose, maximum, smooth_maximum
from htmodels.correlations import channels, tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.equipment.double_pipe.geometry import InnerTubes, LongitudinalFins, OuterPipe
from htmodels.exchange.channel import velocity_head
from htmodels.exchange.ducts import Duct
from htmodels.model.values import value
from htmodels.thermal.condensing import Condensate, stratified


@dataclass(frozen=True, eq=False)
class Legs(Duct):
    """Straight legs with a return bend between each and the next."""

    def pressure_drops(self, flow: Flow) -> dict[str, Scalar]:
        drops = super().pressure_drops(flow)
        bends = maximum(self.runs - 1, 0) * channels.return_bend_heads(flow.reynolds)
        return drops | {"returns": drops["returns"] + bends * velocity_head(flow)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Annulus(Legs):
    """Between the tubes and the pipe."""

    tubes: InnerTubes
    pipe: OuterPipe
    fins: LongitudinalFins | None

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        if self.has_film("kern_kraus"):
            # The fit falls to nothing with the flow, and conduction does not.
            return smooth_maximum(film(flow), channels.ROUND.developed_nusselt, width=0.02)
        return super().nusselt(film, flow)

    def friction_factor(self, flow: Flow) -> Scalar:
        factor = super().friction_factor(flow)
        return maximum(self.plain_factor(flow), factor) if self.has_friction("kern_kraus") else factor

    def draining_film(self, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        # The film runs round the tube, however narrow the gap.
        return stratified(condensate, difference, self.tubes.outer_diameter)

    def remarks(self, flow: Flow) -> Iterator[str]:
        if self.fins is not None and self.pipe.clearance.value / 2 > self.fins.height.value:
            yield "The gap beyond the fins is wider than they are high. Flow bypasses them, so the film is too high."
        yield from super().remarks(flow)
        if not self.has_film(*tubes.TURBULENT_FROM):
            return
        if self.fins is not None:
            yield 'Between fins a correlation for tubes can be half too high. Consider correlation = "kern_kraus".'
        elif self.tubes.count.value > 1 and value(flow.reynolds) < tubes.LAMINAR_LIMIT:
            yield "Laminar flow around several tubes depends on how they lie, so the film and the drop are rough."


def annulus_shape(count: Scalar, diameter_ratio: Scalar) -> channels.LaminarShape:
    """Several tubes leave corners and bypasses, so they get a round tube's film, which is lower."""
    ring = channels.annulus(count**0.5 * diameter_ratio)
    return ring._replace(
        developed_nusselt=choose(count == 1, ring.developed_nusselt, channels.ROUND.developed_nusselt),
        entrance_constant=choose(count == 1, ring.entrance_constant, channels.ROUND.entrance_constant),
    )
