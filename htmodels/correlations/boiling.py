"""Nucleate boiling, in a pool and in a flow, and the fluxes at which it ends.

`excess` is the wall's temperature above saturation. Forms published in the flux are solved for it here.
"""

import math

from htmodels.algebra import Scalar, clamp, exp, log10, maximum, sqrt
from htmodels.correlations.registry import published
from htmodels.correlations.two_phase_flow import DRIEST, GRAVITY, inverse_martinelli


@published("Rohsenow's correlation", "Rohsenow (1952), Trans. ASME 74, 969")
def rohsenow(jakob: Scalar, prandtl: Scalar, surface_constant: Scalar, prandtl_exponent: Scalar) -> Scalar:
    """Nusselt number on the capillary length; `jakob` is c_p excess / h_fg.

    >>> round(rohsenow(0.013, 1, 0.013, 1), 1)
    76.9
    """
    return jakob**2 * prandtl ** (1 - 3 * prandtl_exponent) / surface_constant**3


@published("Mostinski's correlation", "Mostinski (1963), Teploenergetika 4, 66", reduced_pressure=(0.001, 0.9))
def mostinski(excess: Scalar, pressure: Scalar, critical_pressure: Scalar) -> Scalar:
    """The coefficient, from corresponding states.

    >>> round(mostinski(10, 1e5, 220e5))
    9556
    """
    reduced = _reduced(pressure, critical_pressure)
    factor = 0.104 * (critical_pressure / 1e5) ** 0.69 * (1.8 * reduced**0.17 + 4 * reduced**1.2 + 10 * reduced**10)
    return factor ** (1 / 0.3) * excess ** (0.7 / 0.3)


@published(
    "Cooper's correlation",
    "Cooper (1984), Adv. Heat Transfer 16, 157",
    reduced_pressure=(0.001, 0.9),
    relative_molar_mass=(2, 200),
)
def cooper(excess: Scalar, pressure: Scalar, critical_pressure: Scalar, molar_mass: Scalar) -> Scalar:
    """The coefficient of a surface with a roughness of 1 micrometre. The molar mass is in kg/mol.

    >>> round(cooper(10, 1e5, 220e5, 0.018))
    8596
    """
    reduced = _reduced(pressure, critical_pressure)
    factor = 55 * reduced**0.12 * (-log10(reduced)) ** -0.55 / sqrt(1000 * molar_mass)
    return factor ** (1 / 0.33) * excess ** (0.67 / 0.33)


@published("Forster and Zuber's correlation", "Forster and Zuber (1955), AIChE J. 1, 531")
def forster_zuber(
    excess: Scalar,
    excess_pressure: Scalar,
    *,
    conductivity: Scalar,
    specific_heat: Scalar,
    viscosity: Scalar,
    liquid_density: Scalar,
    vapour_density: Scalar,
    latent_heat: Scalar,
    surface_tension: Scalar,
) -> Scalar:
    """The coefficient; `excess_pressure` is the vapour pressure at the wall above the pool's pressure.

    >>> round(forster_zuber(4.3, 16796, conductivity=0.688, specific_heat=4180, viscosity=2.75e-4, liquid_density=958,
    ...     vapour_density=0.597, latent_heat=2.25e6, surface_tension=0.0588), -1)
    3520.0
    """
    liquid = conductivity**0.79 * specific_heat**0.45 * liquid_density**0.49 / (sqrt(surface_tension) * viscosity**0.29)
    return 0.00122 * liquid * (excess / (latent_heat * vapour_density)) ** 0.24 * excess_pressure**0.75


@published(
    "Chen's correlation",
    "Chen (1966), Ind. Eng. Chem. Process Des. Dev. 5, 322, with the fits to its charts in Collier and Thome (1994)",
    quality=(0, 0.7),
)
def chen(
    quality: Scalar,
    density_ratio: Scalar,
    viscosity_ratio: Scalar,
    all_liquid_coefficient: Scalar,
    all_liquid_reynolds: Scalar,
    nucleate_coefficient: Scalar,
) -> Scalar:
    """The local coefficient in a tube with a wet wall: convection that vapour speeds up, and suppressed nucleation.

    >>> round(chen(0.5, 100, 1, 1000, 1e4, 5000))
    8984
    """
    liquid_share = 1 - clamp(quality, 0, DRIEST)
    enhancement = maximum(1, 2.35 * (inverse_martinelli(quality, density_ratio, viscosity_ratio) + 0.213) ** 0.736)
    suppression = 1 / (1 + 2.53e-6 * (all_liquid_reynolds * liquid_share * enhancement**1.25) ** 1.17)
    return enhancement * liquid_share**0.8 * all_liquid_coefficient + suppression * nucleate_coefficient


@published("Zuber's critical flux", "Zuber (1959), AEC report AECU-4439")
def zuber(latent_heat: Scalar, liquid_density: Scalar, vapour_density: Scalar, surface_tension: Scalar) -> Scalar:
    """The greatest flux of nucleate boiling on a large surface in a saturated pool.

    >>> round(zuber(2.257e6, 958, 0.598, 0.0589), -4)
    1110000.0
    """
    lift = (surface_tension * GRAVITY * (liquid_density - vapour_density)) ** 0.25
    return math.pi / 24 * latent_heat * lift * sqrt(vapour_density * (1 + vapour_density / liquid_density))


@published("Palen's bundle factor", "Palen (1983), Heat Exchanger Design Handbook, section 3.6")
def bundle_factor(bundle_diameter: Scalar, tube_diameter: Scalar, tube_count: Scalar) -> Scalar:
    """The critical flux of a bundle over that of one tube.

    >>> round(bundle_factor(0.5, 0.025, 200), 2)
    0.31
    """
    return 1 - maximum(1 - 3.1 * bundle_diameter / (tube_count * tube_diameter), 0)


@published("Palen's critical flux in a tube", "Palen (1983), Heat Exchanger Design Handbook, section 3.6")
def tube_critical_flux(diameter: Scalar, length: Scalar, pressure: Scalar, critical_pressure: Scalar) -> Scalar:
    """The greatest mean flux inside the vertical tube of a thermosyphon.

    >>> round(tube_critical_flux(0.02, 2.5, 1e5, 40e5), -3)
    68000.0
    """
    reduced = _reduced(pressure, critical_pressure)
    return 23660 * (diameter**2 / length) ** 0.35 * (critical_pressure / 1e3) ** 0.61 * reduced**0.25 * (1 - reduced)


@published("Palen's mixture factor", "Palen and Small (1964), Hydrocarbon Process. 43 (11), 199")
def mixture_factor(boiling_range: Scalar) -> Scalar:
    """The nucleate coefficient of a mixture over that of a pure fluid with its properties, and at least a tenth.

    >>> round(mixture_factor(20), 2)
    0.58
    """
    return maximum(exp(-0.027 * boiling_range), 0.1)


def _reduced(pressure: Scalar, critical_pressure: Scalar) -> Scalar:
    return clamp(pressure / critical_pressure, 1e-9, 0.999)
