"""Liquid and vapour flowing together. Everything is local, at one quality."""

from htmodels.algebra import Scalar, clamp, sqrt
from htmodels.correlations.registry import published

GRAVITY = 9.80665
DRIEST = 0.99
"""Film models that rest on the liquid's own flow have a pole where it ends, so they are held at this quality."""


def inverse_martinelli(quality: Scalar, density_ratio: Scalar, viscosity_ratio: Scalar) -> Scalar:
    """1 / X_tt, for two turbulent phases. Both ratios are the liquid's over the vapour's.

    >>> round(inverse_martinelli(0.5, 100, 1), 6)
    10.0
    """
    held = clamp(quality, 1e-6, DRIEST)
    return (held / (1 - held)) ** 0.9 * sqrt(density_ratio) / viscosity_ratio**0.1


@published(
    "Mueller-Steinhagen and Heck's correlation",
    "Mueller-Steinhagen and Heck (1986), Chem. Eng. Process. 20, 297",
)
def friction(quality: Scalar, all_liquid_drop: Scalar, all_vapour_drop: Scalar) -> Scalar:
    """The frictional drop or gradient, from those that the whole flow would have as liquid and as vapour.

    >>> round(friction(0.5, 100, 2000))
    1837
    """
    held = clamp(quality, 0, 1)
    # The cube root of the liquid's share, with a finite slope where it is zero.
    root = (1 - held) / (1 - held + 1e-6) ** (2 / 3)
    return (all_liquid_drop + 2 * (all_vapour_drop - all_liquid_drop) * held) * root + all_vapour_drop * held**3


@published("Chisholm's slip ratio", "Chisholm (1973), Int. J. Heat Mass Transfer 16, 347")
def void_fraction(quality: Scalar, liquid_density: Scalar, vapour_density: Scalar) -> Scalar:
    """The vapour's share of the cross-section.

    >>> round(void_fraction(0.4, 800, 2.5), 3)
    0.95
    """
    held = clamp(quality, 0, 1)
    return held / (held + (1 - held) * _slip(held, liquid_density, vapour_density) * vapour_density / liquid_density)


def momentum_volume(quality: Scalar, liquid_density: Scalar, vapour_density: Scalar) -> Scalar:
    """The flux of momentum over the square of the mass flux, with Chisholm's slip.

    >>> round(momentum_volume(1, 800, 2.5), 6)
    0.4
    """
    held = clamp(quality, 0, 1)
    slip = _slip(held, liquid_density, vapour_density)
    return (held / vapour_density + slip * (1 - held) / liquid_density) * (held + (1 - held) / slip)


def _slip(quality: Scalar, liquid_density: Scalar, vapour_density: Scalar) -> Scalar:
    return sqrt(1 + quality * (liquid_density / vapour_density - 1))
