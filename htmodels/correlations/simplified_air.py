"""The hand formulas for free convection in air. They give a coefficient, which is returned as a Nusselt number.

`difference` is the size of the temperature difference, and `atmospheres` the pressure over 1 atm.
"""

from htmodels.algebra import Scalar, sqrt, staircase
from htmodels.correlations.free_convection import STEP_WIDTH
from htmodels.correlations.registry import published

_TITLE, _SOURCE = "The simplified formula for air", "Holman, Heat Transfer, chapter 7, after McAdams"
_MILD = (250, 400)


@published(_TITLE, _SOURCE, rayleigh=(1e4, 1e13), film_temperature_in_kelvin=_MILD)
def plate(rayleigh: Scalar, difference: Scalar, length: Scalar, atmospheres: Scalar, conductivity: Scalar) -> Scalar:
    """A vertical plate or cylinder, on its height.

    >>> round(plate(1e6, 16, 1, 1, 1), 2)
    2.84
    """
    laminar, turbulent = _forms(difference, length, atmospheres)
    return staircase(rayleigh, [(1e9, 1.42 * laminar), (1e13, 1.31 * turbulent)], STEP_WIDTH) / conductivity


@published(_TITLE, _SOURCE, rayleigh=(1e4, 1e12), film_temperature_in_kelvin=_MILD)
def cylinder(rayleigh: Scalar, difference: Scalar, length: Scalar, atmospheres: Scalar, conductivity: Scalar) -> Scalar:
    """A horizontal cylinder, on its diameter.

    >>> round(cylinder(1e6, 16, 1, 1, 1), 2)
    2.64
    """
    laminar, turbulent = _forms(difference, length, atmospheres)
    return staircase(rayleigh, [(1e9, 1.32 * laminar), (1e12, 1.24 * turbulent)], STEP_WIDTH) / conductivity


@published(_TITLE, _SOURCE, rayleigh=(1e4, 1e11), film_temperature_in_kelvin=_MILD)
def unstable(rayleigh: Scalar, difference: Scalar, length: Scalar, atmospheres: Scalar, conductivity: Scalar) -> Scalar:
    """A hot plate facing up, on its area over its perimeter.

    >>> round(unstable(1e9, 8, 1, 1, 1), 2)
    3.04
    """
    laminar, turbulent = _forms(difference, length, atmospheres)
    return staircase(rayleigh, [(1e7, 1.32 * laminar), (1e11, 1.52 * turbulent)], STEP_WIDTH) / conductivity


@published(_TITLE, _SOURCE, rayleigh=(1e5, 1e10), film_temperature_in_kelvin=_MILD)
def stable(difference: Scalar, length: Scalar, atmospheres: Scalar, conductivity: Scalar) -> Scalar:
    """A hot plate facing down, on its area over its perimeter.

    >>> round(stable(16, 1, 1, 1), 2)
    1.18
    """
    return 0.59 * _forms(difference, length, atmospheres)[0] / conductivity


def _forms(difference: Scalar, length: Scalar, atmospheres: Scalar) -> tuple[Scalar, Scalar]:
    """The laminar and the turbulent coefficient without their factors, times the length."""
    laminar = (difference / length) ** (1 / 4) * sqrt(atmospheres)
    return laminar * length, difference ** (1 / 3) * atmospheres ** (2 / 3) * length
