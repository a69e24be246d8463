"""Stirred liquids: the film at a jacketed wall or a coil, and the impeller's power.

The Reynolds number is the impeller's, rho N D^2 / mu. Each film is Nu / (Pr^(1/3) (mu / mu_wall)^0.14), with Nu on the
vessel's diameter. The original papers were not consulted, and only the ranges of the paddle at a jacket and of the
anchor come with the constants; the others are cautious limits of this library.
"""

from htmodels.algebra import Scalar, smooth_step, staircase
from htmodels.correlations.registry import published

_SOURCE = "the usual handbook table for agitated vessels"
_STEP = 0.05

POWER_CONSTANTS = {
    "flat_blade_turbine": (70.0, 5.0),
    "retreating_blade_turbine": (70.0, 0.75),
    "propeller": (41.0, 0.32),
    "paddle": (36.5, 1.7),
    "anchor": (300.0, 0.35),
    "helical_ribbon": (350.0, 0.35),
}
"""Typical values of N_p Re in creeping flow and of N_p in turbulent flow. They are not checked against a source."""


def power_number(reynolds: Scalar, laminar: Scalar, turbulent: Scalar) -> Scalar:
    """The sum of the two asymptotes, which is rough between them.

    >>> round(power_number(1e5, 70, 5), 2)
    5.0
    """
    return laminar / reynolds + turbulent


@published("The flat-blade turbine's correlation for a jacket", _SOURCE, reynolds=(30, 1e6))
def flat_blade_turbine_jacket(reynolds: Scalar) -> Scalar:
    """A disc turbine with six flat blades, in a baffled vessel."""
    return (0.54 + (0.74 - 0.54) * smooth_step(reynolds, 400, _STEP)) * reynolds**0.67


@published("The retreating-blade turbine's correlation for a jacket", _SOURCE, reynolds=(400, 1e6))
def retreating_blade_turbine_jacket(reynolds: Scalar, glass_lined: bool = False) -> Scalar:
    """The rounded blades of a glass-lined impeller stir less."""
    return (0.33 if glass_lined else 0.68) * reynolds**0.67


@published("The propeller's correlation for a jacket", _SOURCE, reynolds=(2000, 1e6))
def propeller_jacket(reynolds: Scalar) -> Scalar:
    """A marine propeller."""
    return 0.54 * reynolds**0.67


@published("The paddle's correlation for a jacket", _SOURCE, reynolds=(20, 4000))
def paddle_jacket(reynolds: Scalar) -> Scalar:
    """A flat paddle."""
    return 0.415 * reynolds**0.67


@published("The anchor's correlation", _SOURCE, reynolds=(30, 37000))
def anchor_jacket(reynolds: Scalar) -> Scalar:
    """Three ranges, with narrow steps between them.

    >>> round(anchor_jacket(100), 2), round(anchor_jacket(1000), 2)
    (10.0, 38.0)
    """
    power = reynolds ** (2 / 3)
    return staircase(reynolds, [(300, reynolds**0.5), (4000, 0.38 * power), (37000, 0.55 * power)], _STEP)


@published("The helical ribbon's correlation", _SOURCE, reynolds=(1, 1e5))
def helical_ribbon_jacket(reynolds: Scalar, clearance: Scalar, pitch: Scalar) -> Scalar:
    """The clearance from the wall and the pitch are both over the impeller's diameter."""
    creeping = 0.248 * reynolds**0.5 * clearance**-0.22 * pitch**-0.28
    return creeping + (0.238 * reynolds ** (2 / 3) * pitch**-0.25 - creeping) * smooth_step(reynolds, 130, _STEP)


@published("Oldshue and Gretton's correlation", "Oldshue and Gretton (1954), unchecked", reynolds=(400, 1.5e6))
def flat_blade_turbine_coil(reynolds: Scalar, prandtl: Scalar, impeller: Scalar, tube: Scalar) -> Scalar:
    """The diameters of the impeller and the tube are both over the vessel's."""
    return 0.17 * reynolds**0.67 * prandtl ** (0.37 - 1 / 3) * impeller**0.1 * tube**-0.5


@published("The retreating-blade turbine's correlation for a coil", _SOURCE, reynolds=(400, 1e6))
def retreating_blade_turbine_coil(reynolds: Scalar) -> Scalar:
    """A turbine inside the helix."""
    return 1.4 * reynolds**0.62


@published("The paddle's correlation for a coil", _SOURCE, reynolds=(300, 4e5))
def paddle_coil(reynolds: Scalar) -> Scalar:
    """A flat paddle inside the helix."""
    return 0.87 * reynolds**0.62


@published("The propeller's correlation for a coil", _SOURCE, reynolds=(2000, 1e6))
def propeller_coil(reynolds: Scalar, tube: Scalar) -> Scalar:
    """Its own Nusselt number is on the tube's outer diameter. `tube` is that over the vessel's."""
    return 0.078 * reynolds**0.62 / tube
