"""Free convection from a surface into a large body of still fluid. Each function gives a Nusselt number.

A horizontal plate is `unstable` where buoyancy carries the fluid away from it, as above a hot plate, and else `stable`.
"""

from htmodels.algebra import Scalar, log, sqrt, staircase
from htmodels.correlations.registry import published

STEP_WIDTH = 0.1
"""Narrow enough to leave each form alone 25 % from a step, and wide enough for the heat flow to keep rising."""
FLUX_TRANSITION = (1e11, 2e13)
"""The modified Rayleigh numbers between which neither of Vliet and Liu's forms was measured."""

_MCADAMS = "McAdams (1954), Heat Transmission, 3rd ed."
_VLIET = ("Vliet and Liu's correlation", "Vliet and Liu (1969), J. Heat Transfer 91, 517, as given by Holman")


def power_laws(number: Scalar, *rows: tuple[float, Scalar, float]) -> Scalar:
    """A table of rows (up to, factor, exponent), with its steps rounded."""
    return staircase(number, [(edge, factor * number**exponent) for edge, factor, exponent in rows], STEP_WIDTH)


@published(
    "Churchill and Chu's correlation",
    "Churchill and Chu (1975), Int. J. Heat Mass Transfer 18, 1323",
    rayleigh=(0.1, 1e12),
)
def churchill_chu_plate(rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """A vertical plate, on its height.

    >>> round(churchill_chu_plate(1e9, 0.7))
    123
    """
    return (0.825 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.492 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2


@published("McAdams's correlation", _MCADAMS, rayleigh=(1e4, 1e13), prandtl=(0.5, 1e5))
def mcadams_plate(rayleigh: Scalar) -> Scalar:
    """A vertical plate, on its height.

    >>> round(mcadams_plate(1e8))
    59
    """
    return power_laws(rayleigh, (1e9, 0.59, 1 / 4), (1e13, 0.10, 1 / 3))


@published("The integral solution", "Squire (1938), as given by Holman", rayleigh=(1e4, 1e9))
def integral_plate(rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """A vertical plate with a laminar layer, on its height.

    >>> round(integral_plate(1e8, 0.7), 1)
    54.6
    """
    return 4 / 3 * 0.508 * (rayleigh * prandtl / (0.952 + prandtl)) ** (1 / 4)


def local_share(rayleigh: Scalar) -> Scalar:
    """An isothermal plate's local coefficient over its mean up to there: h falls as x^(-1/4), and then stays level."""
    return staircase(rayleigh, [(1e9, 3 / 4), (1e13, 1)], STEP_WIDTH)


@published(*_VLIET, modified_rayleigh=(1e5, 1e16), prandtl=(0.5, 1e5))
def vliet_liu_local(modified_rayleigh: Scalar) -> Scalar:
    """A vertical plate at uniform flux, on the distance from its leading edge. The two forms join where they cross.

    >>> round(vliet_liu_local(1e10))
    60
    """
    return power_laws(modified_rayleigh, ((0.60 / 0.17) ** 20, 0.60, 1 / 5), (1e16, 0.17, 1 / 4))


@published(*_VLIET, modified_rayleigh=(1e5, 1e16), prandtl=(0.5, 1e5))
def vliet_liu(rayleigh: Scalar) -> Scalar:
    """The same plate on its height and its mean temperature, with Ra* = Ra Nu solved for Nu.

    A laminar difference grows as x^(1/5), so its mean is 5/6 of that at the end.

    >>> round(vliet_liu(1e10 / 72))
    72
    """
    laminar, turbulent = (6 / 5 * 0.60) ** (5 / 4), 0.17 ** (4 / 3)
    return power_laws(rayleigh, ((laminar / turbulent) ** 12, laminar, 1 / 4), (1e13, turbulent, 1 / 3))


@published("McAdams's correlation", _MCADAMS, rayleigh=(1e4, 1e11), prandtl=(0.5, 1e5))
def mcadams_unstable(rayleigh: Scalar) -> Scalar:
    """A horizontal plate, on its area over its perimeter.

    >>> round(mcadams_unstable(1e9))
    150
    """
    return power_laws(rayleigh, (1e7, 0.54, 1 / 4), (1e11, 0.15, 1 / 3))


@published("McAdams's correlation", _MCADAMS, rayleigh=(1e5, 1e10), prandtl=(0.5, 1e5))
def mcadams_stable(rayleigh: Scalar) -> Scalar:
    """A horizontal plate, on its area over its perimeter.

    >>> round(mcadams_stable(1e8))
    27
    """
    return 0.27 * rayleigh ** (1 / 4)


@published(
    "Popiel's correlation",
    "Popiel, Wojtkowiak and Bober (2007), Exp. Therm. Fluid Sci. 32, 607",
    rayleigh=(1e4, 1e12),
    prandtl=(0.01, 100),
    curvature_parameter=(0, 5),
)
def popiel(rayleigh: Scalar, prandtl: Scalar, curvature_parameter: Scalar) -> Scalar:
    """A slender vertical cylinder, on its height. The curvature parameter is sqrt(32) Gr^(-1/4) H/D.

    >>> round(popiel(7e9, 0.7, 0.04472))
    229
    """
    exponent = 0.9165 - 0.0043 * sqrt(prandtl) + 0.01333 * log(prandtl) + 0.0004809 / prandtl
    gain = (0.0571322 + 0.20305 * prandtl**-0.43) * curvature_parameter**exponent
    return churchill_chu_plate(rayleigh, prandtl) * (1 + gain)


@published(
    "Churchill and Chu's correlation",
    "Churchill and Chu (1975), Int. J. Heat Mass Transfer 18, 1049",
    rayleigh=(1e-5, 1e12),
)
def churchill_chu_cylinder(rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """A long horizontal cylinder, on its diameter.

    >>> round(churchill_chu_cylinder(1e6, 0.7), 1)
    14.5
    """
    return (0.6 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.559 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2


@published("McAdams's correlation", _MCADAMS, rayleigh=(1e4, 1e12), prandtl=(0.5, 1e5))
def mcadams_cylinder(rayleigh: Scalar) -> Scalar:
    """A long horizontal cylinder, on its diameter.

    >>> round(mcadams_cylinder(1e8))
    53
    """
    return power_laws(rayleigh, (1e9, 0.53, 1 / 4), (1e12, 0.13, 1 / 3))


@published(
    "Morgan's correlation", "Morgan (1975), Adv. Heat Transfer 11, 199", rayleigh=(1e-10, 1e12), prandtl=(0.5, 1e5)
)
def morgan(rayleigh: Scalar) -> Scalar:
    """A long horizontal cylinder or a wire, on its diameter.

    >>> round(morgan(1), 2)
    1.02
    """
    wires = (1e-2, 0.675, 0.058), (1e2, 1.02, 0.148), (1e4, 0.850, 0.188)
    return power_laws(rayleigh, *wires, (1e7, 0.480, 1 / 4), (1e12, 0.125, 1 / 3))


@published(
    "Churchill's correlation",
    "Churchill (1983), Heat Exchanger Design Handbook, section 2.5.7",
    rayleigh=(0, 1e13),
    prandtl=(0.5, 1e5),
)
def churchill_sphere(rayleigh: Scalar, prandtl: Scalar) -> Scalar:
    """A sphere, on its diameter.

    >>> round(churchill_sphere(7e6, 0.7), 1)
    25.7
    """
    reduced = rayleigh / (1 + (0.469 / prandtl) ** (9 / 16)) ** (16 / 9)
    return 2 + 0.589 * reduced ** (1 / 4) * (1 + 7.44e-8 * reduced) ** (1 / 12)


@published(
    "Sparrow and Ansari's correlation",
    "Sparrow and Ansari (1983), Int. J. Heat Mass Transfer 26, 1357",
    rayleigh=(1e4, 1e6),
    prandtl=(0.5, 1e5),
    height_to_diameter_ratio=(0.8, 1.25),
)
def sparrow_ansari(rayleigh: Scalar) -> Scalar:
    """An upright cylinder as high as it is wide, with both its ends, on its diameter.

    >>> round(sparrow_ansari(1e5), 1)
    8.7
    """
    return 0.775 * rayleigh**0.21


@published(
    "Lienhard's correlation",
    "Lienhard (1973), Int. J. Heat Mass Transfer 16, 2121",
    rayleigh=(1e4, 1e9),
    prandtl=(0.5, 1e5),
)
def lienhard(rayleigh: Scalar) -> Scalar:
    """Any solid, on the distance that the fluid travels along it.

    >>> round(lienhard(1e8))
    52
    """
    return 0.52 * rayleigh ** (1 / 4)
