"""Single-phase flow inside tubes, from creeping to turbulent.

`slenderness` is the tube's inner diameter over its length, and `viscosity_ratio` the bulk viscosity over the wall's.
"""

from collections.abc import Callable

from htmodels.algebra import Scalar, log10, smooth_maximum, sqrt
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation

LAMINAR_LIMIT = 2300.0
TURBULENT_FROM = {"gnielinski": 4000.0, "sieder_tate": 1e4, "dittus_boelter": 1e4}


@correlation(
    "tube_nusselt",
    title="Gnielinski's correlation",
    source="Gnielinski (2013), Int. J. Heat Mass Transfer 63, 134",
    reynolds=(0, 5e6),
    prandtl=(0.5, 2000),
)
def gnielinski(flow: Flow) -> Scalar:
    """Mean Nusselt number, with the thermal entrance.

    >>> round(gnielinski(Flow(reynolds=1e5, prandtl=1.2, slenderness=1e-12, viscosity_ratio=1)))
    248
    """

    def laminar(reynolds: Scalar) -> Scalar:
        return developing(
            flow, reynolds, lambda graetz: (3.66**3 + 0.7**3 + (1.615 * graetz ** (1 / 3) - 0.7) ** 3) ** (1 / 3)
        )

    def turbulent(reynolds: Scalar) -> Scalar:
        friction = (1.82 * log10(reynolds) - 1.64) ** -2 / 8
        developed = (
            friction * (reynolds - 1000) * flow.prandtl / (1 + 12.7 * sqrt(friction) * (flow.prandtl ** (2 / 3) - 1))
        )
        return developed * (1 + flow.slenderness ** (2 / 3))

    return (
        across_transition(flow.reynolds, laminar, turbulent, TURBULENT_FROM["gnielinski"]) * flow.viscosity_ratio**0.14
    )


@correlation(
    "tube_nusselt",
    title="Sieder and Tate's correlation",
    source="Sieder and Tate (1936), Ind. Eng. Chem. 28, 1429",
    prandtl=(0.7, 16700),
    viscosity_ratio=(0.0044, 9.75),
)
def sieder_tate(flow: Flow) -> Scalar:
    """Mean Nusselt number.

    >>> round(sieder_tate(Flow(reynolds=1e5, prandtl=1.2, slenderness=0.004, viscosity_ratio=1)))
    287
    """
    return across_transition(
        flow.reynolds,
        lambda reynolds: _laminar_sieder_tate(flow, reynolds),
        lambda reynolds: 0.027 * reynolds**0.8 * flow.prandtl ** (1 / 3) * flow.viscosity_ratio**0.14,
        TURBULENT_FROM["sieder_tate"],
    )


@correlation(
    "tube_nusselt",
    title="Dittus and Boelter's correlation",
    source="Dittus and Boelter (1930), in the form given by McAdams (1942)",
    reynolds=(1e4, 5e6),
    prandtl=(0.6, 160),
)
def dittus_boelter(flow: Flow) -> Scalar:
    """Mean Nusselt number; `heating` is 1 if the fluid is heated and 0 if it is cooled.

    The correlation has no laminar form, so it leads into Sieder and Tate's.

    >>> round(dittus_boelter(Flow(reynolds=1e5, prandtl=1.2, slenderness=0.004, viscosity_ratio=1, heating=1)))
    247
    """
    return across_transition(
        flow.reynolds,
        lambda reynolds: _laminar_sieder_tate(flow, reynolds),
        lambda reynolds: 0.023 * reynolds**0.8 * flow.prandtl ** (0.3 + 0.1 * flow.heating),
        TURBULENT_FROM["dittus_boelter"],
    )


@correlation(
    "tube_friction",
    name="commercial",
    title="The friction factor of commercial tubes",
    source="a fit to the tube-side chart in Sinnott, Chemical Engineering Design, chapter 12",
    reynolds=(0, 1e6),
)
def friction_factor(flow: Flow) -> Scalar:
    """Darcy's factor, with its correction for the wall's viscosity.

    >>> round(friction_factor(Flow(reynolds=100, viscosity_ratio=1)), 3)
    0.64
    """
    return 8 * across_transition(
        flow.reynolds,
        lambda reynolds: 8 / reynolds / flow.viscosity_ratio**0.25,
        lambda reynolds: 0.0517 * reynolds**-0.2585 / flow.viscosity_ratio**0.14,
        4000.0,
    )


def laminar_uniform_flux(graetz: Scalar, viscosity_ratio: Scalar, local: bool = False) -> Scalar:
    """Nusselt number at a uniform flux, by Gnielinski: the mean, or the `local` one at the end. Graetz is Re Pr d / L.

    >>> round(laminar_uniform_flux(0, 1), 3)
    4.364
    """
    slope, shift = (1.302, 1.0) if local else (1.953, 0.6)
    return (4.364**3 + shift**3 + (slope * graetz ** (1 / 3) - shift) ** 3) ** (1 / 3) * viscosity_ratio**0.14


def developing(flow: Flow, reynolds: Scalar, mean: Callable[[Scalar], Scalar]) -> Scalar:
    """A laminar Nusselt number, from its `mean` up to a Graetz number. That of a cell is the difference of two means.

    >>> half = Flow(prandtl=1, slenderness=1, _reach=(0.5, 1))
    >>> round(developing(half, 1000, lambda graetz: graetz ** (1 / 3)), 2)
    7.4
    """
    graetz = reynolds * flow.prandtl * flow.slenderness
    if flow._reach is None:
        return mean(graetz)
    # Every cell has the same form of equation, so the first starts a hair inside the tube.
    first, last = max(flow._reach[0], 1e-12), flow._reach[1]
    return (last * mean(graetz * (1 / last)) - first * mean(graetz * (1 / first))) * (1 / (last - first))


def _laminar_sieder_tate(flow: Flow, reynolds: Scalar) -> Scalar:
    correction = flow.viscosity_ratio**0.14
    return developing(flow, reynolds, lambda graetz: smooth_maximum(1.86 * graetz ** (1 / 3) * correction, 3.66, 0.02))


def across_transition(
    reynolds: Scalar, laminar: Callable[[Scalar], Scalar], turbulent: Callable[[Scalar], Scalar], turbulent_from: float
) -> Scalar:
    """The laminar form, a straight line in Re from its end to the start of the turbulent form, and then that form."""
    past_laminar = smooth_maximum(reynolds, LAMINAR_LIMIT, width=10)
    past_transition = smooth_maximum(reynolds, turbulent_from, width=10)
    share = 1 - (past_transition - past_laminar) / (turbulent_from - LAMINAR_LIMIT)
    return (1 - share) * laminar(reynolds * LAMINAR_LIMIT / past_laminar) + share * turbulent(past_transition)
