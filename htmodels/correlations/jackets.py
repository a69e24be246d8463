"""The service side of a vessel: curved ducts, and plain and dimpled jackets."""

from htmodels.algebra import Scalar, smooth_maximum, smooth_step
from htmodels.correlations import tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation

_STEP = 0.05
_GARVIN = "Garvin (2001), Chemical Engineering Progress, April; the constants are unchecked"


def curved_film_factor(curvature: Scalar) -> Scalar:
    """The film of a helix over that of a straight tube. `curvature` is the duct's diameter over the helix's."""
    return 1 + 3.5 * curvature


@correlation(
    "tube_friction",
    name="schmidt",
    title="Schmidt's friction factor of a helix",
    source="Schmidt (1967), Chem. Ing. Tech. 39, 781, as the library fluids gives it",
    reynolds=(0, 1.5e5),
    curvature=(0, 0.14),
)
def curved_friction_factor(flow: Flow) -> Scalar:
    """Darcy's factor. Curvature keeps the flow laminar well beyond Re 2300.

    >>> round(curved_friction_factor(Flow(reynolds=250, curvature=0.2, viscosity_ratio=1)), 4)
    0.4746
    """
    reynolds, curvature = flow.reynolds, flow.curvature
    swirl = 0.14 * curvature**0.97 * reynolds ** (1 - 0.644 * curvature**0.312)
    laminar = 64 / reynolds / flow.viscosity_ratio**0.25 * (1 + swirl)
    slower, faster = 2.88e4 / reynolds * curvature**0.62, 0.0823 * (1 + curvature) * curvature**0.53 * reynolds**0.25
    excess = slower + (faster - slower) * smooth_step(reynolds, 2.2e4, _STEP)
    share = smooth_step(reynolds / (1 + 8.6 * curvature**0.45), tubes.LAMINAR_LIMIT, _STEP)
    return (1 - share) * laminar + share * tubes.friction_factor(flow) * (1 + excess)


@correlation(
    "tube_nusselt",
    title="Lehrer's correlation",
    source="Lehrer (1970), Ind. Eng. Chem. Process Des. Dev. 9, 553, as the library ht gives it",
    reynolds=(2300, 1e6),
)
def lehrer(flow: Flow) -> Scalar:
    """A plain jacket with a tangential inlet, on sqrt(8 / 3) gaps. It is held above a laminar slot's value of 4."""
    # Below a Prandtl number of 1 the denominator would vanish in a stream that all but stands.
    damping = smooth_maximum(1 + 1.74 * (flow.prandtl - 1) / flow.reynolds**0.125, 0.3, width=0.01)
    return (
        smooth_maximum(0.03 * flow.reynolds**0.75 * flow.prandtl / damping, 4.0, width=0.1) * flow.viscosity_ratio**0.14
    )


@correlation("tube_nusselt", title="Garvin's correlation", source=_GARVIN, reynolds=(1000, 5e4))
def garvin(flow: Flow) -> Scalar:
    """Dimples on a square pitch, on their diameter and the velocity between them, where `openness` of it is free."""
    return 0.0845 * flow.openness**-0.383 * flow.reynolds**0.695 * flow.prandtl ** (1 / 3)


@correlation("tube_friction", name="garvin", title="Garvin's pressure drop", source=_GARVIN, reynolds=(5000, 5e4))
def garvin_friction(flow: Flow) -> Scalar:
    """Darcy's factor on a dimple's diameter, from the velocity heads lost at each row of dimples."""
    return (0.135 + 0.937 * flow.openness**-2.1 * flow.reynolds**-0.33) * (1 - flow.openness)
