"""Free convection in a closed gap. Each function gives the effective conductivity over the fluid's own.

The Rayleigh number is on the spacing, and `diameter_ratio` is the outer diameter over the inner.
"""

from htmodels.algebra import Scalar, exp, log, smooth_maximum, sqrt
from htmodels.correlations.free_convection import power_laws
from htmodels.correlations.registry import published

_RAITHBY = ("Raithby and Hollands's correlation", "Raithby and Hollands (1975), Adv. Heat Transfer 11, 265")
_ONSET = 1708.0


@published(
    "Jakob's correlation",
    "Jakob (1946), Trans. ASME 68, 189, as given by Holman",
    rayleigh=(0, 1.1e7),
    prandtl=(0.5, 2),
    height_to_spacing_ratio=(11, 42),
)
def jakob(rayleigh: Scalar, height_to_spacing_ratio: Scalar) -> Scalar:
    """A vertical layer of gas.

    >>> round(jakob(1e5, 20), 2)
    2.51
    """
    tall = power_laws(rayleigh, (2e5, 0.197, 1 / 4), (1.1e7, 0.073, 1 / 3))
    return _at_least_conduction(tall * height_to_spacing_ratio ** (-1 / 9))


@published(
    "Hollands's correlation",
    "Hollands (1984), Int. J. Heat Mass Transfer 27, 466",
    rayleigh=(0, 1e11),
    width_to_spacing_ratio=(3, 1e6),
)
def hollands(rising_rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """A wide horizontal layer. The Rayleigh number is negative where the lighter fluid lies on top.

    >>> round(hollands(1e6, 0.7), 1), round(hollands(-1e6, 0.7), 3)
    (7.0, 1.0)
    """
    rayleigh = smooth_maximum(rising_rayleigh, _ONSET, width=10)
    cells = 1.44 / (1 + 0.018 / prandtl + 0.00136 / prandtl**2)
    logarithm = log(rayleigh ** (1 / 3) / 75) - 1.5 / sqrt(prandtl)
    plumes = smooth_maximum((rayleigh / 5830) ** (1 / 3), 1, width=0.004)
    return plumes + (1 - _ONSET / rayleigh) * (cells + 2 * exp(logarithm * (1 - logarithm)))


def rayleigh_of_cylinders(rayleigh: Scalar, diameter_ratio: Scalar) -> Scalar:
    """Raithby and Hollands's Rayleigh number, which takes in the shape of an annulus."""
    return rayleigh * log(diameter_ratio) ** 4 / (((diameter_ratio - 1) / 2) ** 3 * (1 + diameter_ratio**-0.6) ** 5)


def rayleigh_of_spheres(rayleigh: Scalar, diameter_ratio: Scalar) -> Scalar:
    """The same for a spherical shell."""
    return rayleigh * (diameter_ratio - 1) / 2 / (diameter_ratio**4 * (1 + diameter_ratio**-1.4) ** 5)


@published(*_RAITHBY, modified_rayleigh=(0, 1e7), prandtl=(0.68, 6000))
def concentric_cylinders(modified_rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """Long horizontal cylinders.

    >>> round(concentric_cylinders(1e4, 0.7), 2)
    3.16
    """
    return _at_least_conduction(0.386 * (modified_rayleigh * prandtl / (0.861 + prandtl)) ** (1 / 4))


@published(*_RAITHBY, modified_rayleigh=(0, 1e4), prandtl=(0.68, 4200))
def concentric_spheres(modified_rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """Spheres.

    >>> round(concentric_spheres(1e4, 0.7), 2)
    6.06
    """
    return _at_least_conduction(0.74 * (modified_rayleigh * prandtl / (0.861 + prandtl)) ** (1 / 4))


def _at_least_conduction(ratio: Scalar) -> Scalar:
    return smooth_maximum(ratio, 1, width=0.01)
