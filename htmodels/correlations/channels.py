"""Flow along ducts that are not round tubes, on the hydraulic diameter. The sources are cited from memory.

A `friction_constant` is Darcy's factor times the Reynolds number in developed laminar flow: 64 in a round tube.
"""

import math
from typing import NamedTuple

from htmodels.algebra import Scalar, atanh, clamp, exp, log, polynomial, smooth_maximum, tanh
from htmodels.correlations import tubes
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation

_MINTON = "Minton (1970), Chem. Eng. 77(10), 103"
_STUD_HEADS_PER_METRE, _SPACING_ALLOWANCE = 1.779, 0.003175
SPIRAL_END_HEADS = 5.78


class LaminarShape(NamedTuple):
    """What a cross-section does to laminar flow along an isothermal wall."""

    developed_nusselt: Scalar
    entrance_constant: Scalar
    friction_constant: Scalar

    def nusselt(self, graetz: Scalar, viscosity_ratio: Scalar) -> Scalar:
        """The mean over a thermal entrance. Graetz is Re Pr d / L."""
        return (self.developed_nusselt**3 + self.entrance_constant**3 * graetz) ** (1 / 3) * viscosity_ratio**0.14


ROUND = LaminarShape(3.66, 1.615, 64.0)


def annulus(ratio: Scalar) -> LaminarShape:
    """Heated at its inner wall, by Gnielinski in the VDI Heat Atlas. `ratio` is the inner over the outer diameter.

    >>> [round(number, 2) for number in annulus(0.5)]
    [5.75, 1.93, 95.25]
    """
    friction = 64 * (1 - ratio) ** 2 / (1 + ratio**2 + (1 - ratio**2) / log(ratio))
    return LaminarShape(3.66 + 1.2 * ratio**-0.8, 1.615 * (1 + 0.14 * ratio**-0.5), friction)


def rectangle(aspect: Scalar) -> LaminarShape:
    """Heated all round, by Shah and London (1978). `aspect` is the short side over the long.

    >>> [round(number, 2) for number in rectangle(0)]
    [7.54, 1.85, 96.0]
    """
    friction = 96.0 * polynomial((1, -1.3553, 1.9467, -1.7012, 0.9564, -0.2537), aspect)
    developed = 7.541 * polynomial((1, -2.610, 4.970, -5.119, 2.702, -0.548), aspect)
    # Leveque: the entrance goes with the cube root of the shear at the wall.
    return LaminarShape(developed, ROUND.entrance_constant * (friction / 64) ** (1 / 3), friction)


@correlation(
    "tube_nusselt",
    title="Kern and Kraus's curve for longitudinal fins",
    source="the fit for 24 fins in Serth, Process Heat Transfer, chapter 4",
    reynolds=(10, 1e5),
    prandtl=(0.5, 16700),
)
def kern_kraus(flow: Flow) -> Scalar:
    """Mean Nusselt number of a finned annulus, laminar or turbulent.

    >>> round(kern_kraus(Flow(reynolds=1e4, prandtl=1, viscosity_ratio=1)), 1)
    24.5
    """
    colburn = (0.0263 * flow.reynolds**0.9145 + 4.9e-7 * flow.reynolds**2.618) ** (1 / 3)
    return colburn * flow.prandtl ** (1 / 3) * flow.viscosity_ratio**0.14


@kern_kraus.companion("tube_friction")
def kern_kraus_friction(flow: Flow) -> Scalar:
    """Darcy's factor between fins, from the same source. At Re = 400 it meets the laminar 64/Re.

    >>> round(kern_kraus_friction(Flow(reynolds=400, viscosity_ratio=1)) * 400)
    64
    """
    # The fit starts at 400, and would rise again beyond its least value.
    logarithm = log(clamp(flow.reynolds, 400, 4.3e4))
    return 576 * exp(polynomial((-0.6806, -1.7434, 0.08172), logarithm)) / flow.viscosity_ratio**0.14


def spiral_turbulent_from(curvature: Scalar) -> Scalar:
    """Ito's Reynolds number, but not below a straight duct's. `curvature` is the hydraulic over the spiral diameter."""
    return smooth_maximum(2e4 * curvature**0.32, tubes.TURBULENT_FROM["gnielinski"], width=10)


@correlation(
    "tube_nusselt",
    title="Minton's correlation",
    source=_MINTON,
    reynolds=(0, 1e6),
    prandtl=(0.6, 16700),
    curvature=(0, 0.15),
)
def minton(flow: Flow) -> Scalar:
    """Nusselt number of turbulent flow in a spiral channel.

    >>> round(minton(Flow(reynolds=1e5, prandtl=1, curvature=0.02)))
    246
    """
    return (1 + 3.54 * flow.curvature) * 0.023 * flow.reynolds**0.8 * flow.prandtl ** (1 / 3)


def minton_heads(reynolds: Scalar, viscosity_ratio: Scalar, spacing: Scalar, creeping: Scalar) -> Scalar:
    """Velocity heads lost in each metre of a studded spiral channel: Minton's forms, brought to SI.

    The walls take the largest of his laminar form, his turbulent form, and `creeping`, a straight channel's heads.
    """
    turbulent = 0.8416 * reynolds ** (-1 / 3) / (spacing + _SPACING_ALLOWANCE)
    laminar = 3.106 * reynolds**-0.5 / viscosity_ratio**0.17 / (spacing + _SPACING_ALLOWANCE)
    multiple = smooth_maximum(smooth_maximum(laminar / turbulent, 1, width=0.01), creeping / turbulent, width=0.01)
    return multiple * turbulent + _STUD_HEADS_PER_METRE


def return_bend_heads(reynolds: Scalar) -> Scalar:
    """Velocity heads lost in a return bend: Serth's allowance, with Hooper's term for viscous flow."""
    return 1.2 + 1000 / reynolds


def row_of_holes(diameter: Scalar, pitch: Scalar, depth: Scalar) -> Scalar:
    """The shape factor for each length of one hole of a row, with an isothermal plane at `depth` on either hand.

    The holes are line sources, with their first two images in each plane. Both simplifications make it a little low.
    """
    reach = math.pi * depth / pitch
    return 2 * math.pi / (reach + log(pitch / (math.pi * diameter)) - 2 * log(1 + exp(-4 * reach)))


def series_parallel(of_one_bank: Scalar, series: Scalar, banks: Scalar) -> Scalar:
    """The inlet over the mean difference of equal banks, which one stream passes in turn and the other in parallel.

    `series` is the transfer units of the first stream over all banks. It keeps (1 - P) of its difference in each.
    """
    # Held inside 0 and 1, and put as tanh, so that a condensing stream and a pinch both keep their digits.
    units = series + 1e-14
    change = (1 - 1e-12) * units / (banks * of_one_bank)
    half = tanh(banks * atanh(change / (2 - change)))
    return units * (1 + half) / (2 * half)
