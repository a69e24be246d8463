"""The boiling curve beyond its peak, and the simplified forms for water."""

from htmodels.algebra import Scalar, exp, maximum, smooth_step, sqrt
from htmodels.correlations.registry import published
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.units import ATMOSPHERE

_SIMPLIFIED = "Jakob and Hawkins (1957), as given by Holman"
# The excess is held at this, so that a wall below saturation has no bubbles.
SLIGHT_EXCESS = 1e-3


@published("Berenson's minimum flux", "Berenson (1961), J. Heat Transfer 83, 351")
def minimum_flux(
    latent_heat: Scalar, liquid_density: Scalar, vapour_density: Scalar, surface_tension: Scalar
) -> Scalar:
    """The least flux that keeps up a film of vapour.

    >>> round(minimum_flux(2.257e6, 958, 0.598, 0.0589), -3)
    19000.0
    """
    lift = (surface_tension * GRAVITY * (liquid_density - vapour_density)) ** 0.25
    return 0.09 * vapour_density * latent_heat * lift / sqrt(liquid_density + vapour_density)


@published("Bromley's correlation", "Bromley (1950), Chem. Eng. Prog. 46, 221")
def bromley(film_rayleigh: Scalar, factor: float) -> Scalar:
    """Nusselt number of a film of vapour; `film_rayleigh` is g rho_v (rho_l - rho_v) h_fg d^3 / (mu_v k_v dT).

    >>> round(bromley(1e8, 0.62))
    62
    """
    return factor * film_rayleigh**0.25


def with_radiation(conduction: Scalar, radiation: Scalar) -> Scalar:
    """Bromley's explicit form of the root of h = h_b (h_b / h)^(1/3) + h_r: radiation thickens the film.

    >>> round(with_radiation(200, 50))
    239
    """
    return conduction + radiation * (3 + radiation / (2.62 * conduction + radiation)) / 4


@published("The simplified form for water", _SIMPLIFIED, heat_flux=(0, 240e3))
def water_horizontal(excess: Scalar, pressure: Scalar) -> Scalar:
    """The coefficient of a horizontal surface in a pool. Its range is of the flux at one atmosphere.

    >>> round(water_horizontal(10, 101325))
    5560
    """
    return _water_in_pool(excess, pressure, 1042 * _size(excess) ** (1 / 3), 5.56, 16e3)


@published("The simplified form for water", _SIMPLIFIED, heat_flux=(0, 63e3))
def water_vertical(excess: Scalar, pressure: Scalar) -> Scalar:
    """Likewise for a vertical surface.

    >>> round(water_vertical(8, 101325))
    4076
    """
    return _water_in_pool(excess, pressure, water_without_bubbles(excess), 7.96, 3e3)


def water_without_bubbles(excess: Scalar) -> Scalar:
    """The coefficient of free convection on a vertical surface, at one atmosphere."""
    return 537 * _size(excess) ** (1 / 7)


@published("The simplified form for water in tubes", _SIMPLIFIED, pressure_in_atmospheres=(5, 170))
def water_in_tube(excess: Scalar, pressure: Scalar) -> Scalar:
    """The coefficient of water that boils as it flows through a tube.

    >>> round(water_in_tube(10, 3e6), -1)
    17570.0
    """
    return 2.54 * maximum(excess, SLIGHT_EXCESS) ** 3 * exp(pressure / 1.551e6)


def water_pressure_factor(pressure: Scalar) -> Scalar:
    """What the forms for a pool gain over their values at one atmosphere."""
    return (pressure / ATMOSPHERE) ** 0.4


def _water_in_pool(excess: Scalar, pressure: Scalar, convective: Scalar, factor: float, switch: float) -> Scalar:
    held = maximum(excess, SLIGHT_EXCESS)
    nucleate = factor * held**3
    # The forms overlap at the switch. Going by the upper one's flux leaves one flux for each temperature.
    share = smooth_step(nucleate * held, switch, 0.02)
    return (convective + share * (nucleate - convective)) * water_pressure_factor(pressure)


def _size(excess: Scalar) -> Scalar:
    return sqrt(excess**2 + SLIGHT_EXCESS**2)
