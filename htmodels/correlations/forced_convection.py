"""Forced flow along a plate and across cylinders, spheres and banks of tubes. Each function gives a Nusselt number.

`viscosity_ratio` and `prandtl_ratio` are the fluid's value over that at the wall.
"""

from itertools import pairwise

from htmodels.algebra import Scalar, clamp, smooth_step, sqrt, staircase
from htmodels.correlations.free_convection import power_laws
from htmodels.correlations.registry import published

TRANSITION = 5e5
# The local coefficient jumps fourfold there, so this step is narrower than others.
_TRANSITION_WIDTH = 0.06

_PLATES = "Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, chapter 7"
_ZUKAUSKAS = ("Zukauskas's correlation", "Zukauskas (1972), Adv. Heat Transfer 8, 93")
# Zukauskas's chart of a shallow bank against a deep one, as ht reads it.
_ROWS = (1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20)
_INLINE = (0.677, 0.809, 0.869, 0.905, 0.930, 0.947, 0.965, 0.977, 0.988, 0.994, 1)
_STAGGERED = (0.627, 0.769, 0.847, 0.894, 0.925, 0.945, 0.965, 0.977, 0.986, 0.994, 1)
_STAGGERED_SLOW = (0.830, 0.879, 0.915, 0.940, 0.957, 0.968, 0.979, 0.982, 0.987, 0.993, 1)


@published("The laminar plate solution", _PLATES, reynolds=(100, TRANSITION), prandtl=(0.6, 1e5))
def laminar_plate(reynolds: Scalar, prandtl: Scalar, uniform_flux: bool) -> Scalar:
    """The local value, on the distance from the leading edge.

    >>> round(laminar_plate(1e4, 1, False), 1)
    33.2
    """
    return (0.453 if uniform_flux else 0.332) * sqrt(reynolds) * prandtl ** (1 / 3)


@published("The turbulent plate correlation", _PLATES, reynolds=(2e4, 1e8), prandtl=(0.6, 60))
def turbulent_plate(reynolds: Scalar, prandtl: Scalar, uniform_flux: bool) -> Scalar:
    """The local value, on the distance from the leading edge.

    >>> round(turbulent_plate(1e5, 1, False))
    296
    """
    return (0.0308 if uniform_flux else 0.0296) * reynolds**0.8 * prandtl ** (1 / 3)


def local_plate(reynolds: Scalar, prandtl: Scalar, uniform_flux: bool, tripped: bool) -> Scalar:
    """The local value in either regime."""
    laminar, turbulent = (form(reynolds, prandtl, uniform_flux) for form in (laminar_plate, turbulent_plate))
    return (
        turbulent if tripped else laminar + smooth_step(reynolds, TRANSITION, _TRANSITION_WIDTH) * (turbulent - laminar)
    )


def mean_plate(reynolds: Scalar, prandtl: Scalar, uniform_flux: bool, tripped: bool) -> Scalar:
    """The mean over a plate: of the coefficient at uniform temperature, and of the difference at uniform flux.

    >>> round(mean_plate(1e4, 1, False, False), 1), round(mean_plate(1e7, 1, False, False))
    (66.4, 13859)
    """
    laminar = (3 / 2 if uniform_flux else 2) * laminar_plate(reynolds, 1, uniform_flux)
    turbulent = (6 / 5 if uniform_flux else 5 / 4) * turbulent_plate(reynolds, 1, uniform_flux)
    if tripped:
        return turbulent * prandtl ** (1 / 3)
    if uniform_flux:
        lead = 2 / 3 / laminar_plate(TRANSITION, 1, True) - 5 / 6 / turbulent_plate(TRANSITION, 1, True)
        both = 1 / (1 / turbulent + lead * (TRANSITION / reynolds) ** 2)
    else:
        both = turbulent - 871
    return staircase(reynolds, [(TRANSITION, laminar), (1e8, both)], _TRANSITION_WIDTH) * prandtl ** (1 / 3)


@published(
    "Churchill and Bernstein's correlation",
    "Churchill and Bernstein (1977), J. Heat Transfer 99, 300",
    reynolds=(0, 1e7),
    peclet=(0.2, 1e12),
)
def churchill_bernstein(reynolds: Scalar, prandtl: Scalar) -> Scalar:
    """A cylinder, on its diameter, with properties at the film temperature.

    >>> round(churchill_bernstein(6071, 0.7), 1)
    40.6
    """
    laminar = 0.62 * sqrt(reynolds) * prandtl ** (1 / 3) / (1 + (0.4 / prandtl) ** (2 / 3)) ** (1 / 4)
    return 0.3 + laminar * (1 + (reynolds / 282000) ** (5 / 8)) ** (4 / 5)


@published(*_ZUKAUSKAS, reynolds=(1, 1e6), prandtl=(0.68, 500))
def zukauskas_cylinder(reynolds: Scalar, prandtl: Scalar, prandtl_ratio: Scalar) -> Scalar:
    """A cylinder, on its diameter, with the properties of the free stream.

    >>> round(zukauskas_cylinder(7992, 0.707, 0.707 / 0.69), 1)
    50.5
    """
    flow = power_laws(reynolds, (40, 0.75, 0.4), (1e3, 0.51, 0.5), (2e5, 0.26, 0.6), (1e6, 0.076, 0.7))
    return flow * power_laws(prandtl, (10, 1, 0.37), (500, 1, 0.36)) * prandtl_ratio ** (1 / 4)


@published(
    "Whitaker's correlation",
    "Whitaker (1972), AIChE J. 18, 361",
    reynolds=(3.5, 7.6e4),
    prandtl=(0.68, 380),
    viscosity_ratio=(1, 3.2),
)
def whitaker(reynolds: Scalar, prandtl: Scalar, viscosity_ratio: Scalar) -> Scalar:
    """A sphere, on its diameter, with the properties of the free stream.

    >>> round(whitaker(1e3, 1, 1), 1)
    20.6
    """
    return 2 + (0.4 * sqrt(reynolds) + 0.06 * reynolds ** (2 / 3)) * prandtl**0.4 * viscosity_ratio ** (1 / 4)


@published(*_ZUKAUSKAS, reynolds=(1, 2e6), prandtl=(0.68, 500), ratio_of_pitches=(0.7, 4))
def zukauskas_inline(reynolds: Scalar, prandtl: Scalar, prandtl_ratio: Scalar, rows: Scalar) -> Scalar:
    """Tubes in line, on their diameter and the velocity in the narrowest gap, with bulk properties.

    >>> round(zukauskas_inline(1e4, 7, 1, 10))
    176
    """
    flow = power_laws(reynolds, (100, 0.9, 0.4), (1e3, 0.52, 0.5), (2e5, 0.27, 0.63), (2e6, 0.033, 0.8))
    return flow * _row_factor(rows, _INLINE) * prandtl**0.36 * prandtl_ratio ** (1 / 4)


@published(*_ZUKAUSKAS, reynolds=(1, 2e6), prandtl=(0.68, 500), ratio_of_pitches=(0.3, 2))
def zukauskas_staggered(
    reynolds: Scalar, prandtl: Scalar, prandtl_ratio: Scalar, rows: Scalar, ratio_of_pitches: Scalar
) -> Scalar:
    """Staggered tubes, likewise. The ratio is of the transverse pitch to the longitudinal.

    >>> round(zukauskas_staggered(1e4, 1, 1, 20, 1), 1)
    87.9
    """
    slow, fast = _row_factor(rows, _STAGGERED_SLOW), _row_factor(rows, _STAGGERED) * ratio_of_pitches**0.2
    laws = (500, 1.04 * slow, 0.4), (1e3, 0.71 * slow, 0.5), (2e5, 0.35 * fast, 0.6), (2e6, 0.031 * fast, 0.8)
    return power_laws(reynolds, *laws) * prandtl**0.36 * prandtl_ratio ** (1 / 4)


def _row_factor(rows: Scalar, factors: tuple[float, ...]) -> Scalar:
    return factors[0] + sum(
        (clamp(rows, fewer, more) - fewer) * ((upper - lower) / (more - fewer))
        for (fewer, lower), (more, upper) in pairwise(zip(_ROWS, factors, strict=True))
    )
