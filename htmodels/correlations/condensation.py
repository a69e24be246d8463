"""Film condensation of a pure vapour.

The film's Reynolds number is 4 Gamma / mu, and the condensation number is h (nu^2 / g)^(1/3) / k.
"""

from htmodels.algebra import Scalar, clamp, maximum, smooth_step, sqrt
from htmodels.correlations.registry import published
from htmodels.correlations.two_phase_flow import DRIEST, GRAVITY, inverse_martinelli

INUNDATION = {"kern": 1 / 6, "nusselt": 1 / 4}
"""The mean coefficient of a column of tubes falls as their number to this power."""
WAVY_FROM = 30.0
TURBULENT_FROM = 1800.0


@published(
    "Labuntsov's correlation",
    "Nusselt (1916), Kutateladze (1963) and Labuntsov (1957), for the smooth, the wavy and the turbulent film",
    prandtl=(0.5, 100),
)
def labuntsov(reynolds: Scalar, prandtl: Scalar) -> Scalar:
    """Mean condensation number of a vertical surface, from the Reynolds number at its foot.

    >>> round(labuntsov(5000, 2), 3)
    0.22
    """
    turbulent = reynolds / (8750 + 58 / sqrt(prandtl) * (maximum(reynolds, 1600) ** 0.75 - 253))
    # The forms meet only at a Prandtl number of 1. A sharper step would give one wall temperature three flows.
    return _into_turbulence(reynolds, turbulent, 0.12)


@published("Kirkbride's correlation", "Kirkbride (1934), Ind. Eng. Chem. 26, 425", prandtl=(1, 5))
def kirkbride(reynolds: Scalar, prandtl: Scalar) -> Scalar:
    """Likewise, with a turbulent film that takes no account of the Prandtl number.

    >>> round(kirkbride(5000, 2), 3)
    0.232
    """
    return _into_turbulence(reynolds, 0.0077 * reynolds**0.4, 0.05)


VERTICAL = {"labuntsov": labuntsov, "kirkbride": kirkbride}


def _into_turbulence(reynolds: Scalar, turbulent: Scalar, width: float) -> Scalar:
    smooth = 1.47 * reynolds ** (-1 / 3)
    wavy = reynolds / (1.08 * maximum(reynolds, 10) ** 1.22 - 5.2)
    laminar = smooth + smooth_step(reynolds, WAVY_FROM, 0.05) * (wavy - smooth)
    return laminar + smooth_step(reynolds, TURBULENT_FROM, width) * (turbulent - laminar)


@published(
    "Nusselt's horizontal tube", "Nusselt (1916), Z. VDI 60, 541; Kern (1958), AIChE J. 4, 157", reynolds=(0, 3600)
)
def nusselt_horizontal(film_rayleigh: Scalar, rows: Scalar, exponent: float) -> Scalar:
    """Mean Nusselt number of a column of tubes; `film_rayleigh` is g rho_l (rho_l - rho_v) h_fg d^3 / (mu k dT).

    The film stays laminar while the Reynolds number of all that leaves the lowest tube is in range.

    >>> round(nusselt_horizontal(1e8, 16, 1 / 4), 2)
    36.25
    """
    return 0.725 * film_rayleigh**0.25 * rows**-exponent


@published("Chato's correlation", "Chato (1962), ASHRAE J. 4, 52", vapour_reynolds_number=(0, 35000))
def chato(film_rayleigh: Scalar) -> Scalar:
    """Mean Nusselt number inside a horizontal tube, where slow vapour leaves the condensate to run along the bottom.

    >>> round(chato(1e8), 1)
    55.5
    """
    return 0.555 * film_rayleigh**0.25


@published(
    "Boyko and Kruzhilin's correlation",
    "Boyko and Kruzhilin (1967), Int. J. Heat Mass Transfer 10, 361",
    reynolds=(1500, 1e7),
)
def boyko_kruzhilin(reynolds: Scalar, prandtl: Scalar, quality: Scalar, density_ratio: Scalar) -> Scalar:
    """Local Nusselt number of a film that vapour drags through a tube. `reynolds` takes the whole flow as liquid.

    >>> round(boyko_kruzhilin(1e5, 1, 0.5, 199))
    2100
    """
    return 0.021 * reynolds**0.8 * prandtl**0.43 * sqrt(1 + clamp(quality, 0, 1) * (density_ratio - 1))


@published("McNaught's correlation", "McNaught (1982), Proc. 7th Int. Heat Transfer Conf. 5, 125")
def mcnaught(quality: Scalar, density_ratio: Scalar, viscosity_ratio: Scalar) -> Scalar:
    """The local coefficient of a film sheared across tubes, over that of the whole flow as liquid.

    The liquid alone has the share (1 - x)^0.6 of that, as single-phase flow across a bank does.

    >>> round(mcnaught(0.5, 100, 1), 2)
    5.01
    """
    liquid_alone = (1 - clamp(quality, 0, DRIEST)) ** 0.6
    return 1.26 * inverse_martinelli(quality, density_ratio, viscosity_ratio) ** 0.78 * liquid_alone


@published("Hewitt and Hall-Taylor's flooding criterion", "Hewitt and Hall-Taylor (1970), Annular Two-Phase Flow")
def flooding_ratio(
    vapour_velocity: Scalar, liquid_velocity: Scalar, vapour_density: Scalar, liquid_density: Scalar, diameter: Scalar
) -> Scalar:
    """Above 1, rising vapour holds up the condensate in a vertical tube. The velocities are superficial.

    >>> round(flooding_ratio(2.62, 0.00842, 2.7, 840, 0.05), 2)
    0.95
    """
    load = sqrt(vapour_velocity) * vapour_density**0.25 + sqrt(liquid_velocity) * liquid_density**0.25
    return load / (0.6 * (GRAVITY * diameter * (liquid_density - vapour_density)) ** 0.25)
