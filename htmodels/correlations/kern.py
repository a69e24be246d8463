"""Kern's method for the shell side of a baffled bundle."""

import math

from htmodels.algebra import Scalar
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation

BAFFLE_CUT = 0.25
"""The only cut that the method was fitted to."""


def flow_area(shell_diameter: Scalar, baffle_spacing: Scalar, pitch: Scalar, tube_diameter: Scalar) -> Scalar:
    """The area open to flow across the widest row of tubes."""
    return shell_diameter * baffle_spacing * (pitch - tube_diameter) / pitch


def equivalent_diameter(cell_area: Scalar, tube_diameter: Scalar) -> Scalar:
    """The hydraulic diameter for flow along the tubes, from the area of tubesheet that belongs to one tube."""
    return 4 * (cell_area - math.pi * tube_diameter**2 / 4) / (math.pi * tube_diameter)


@correlation(
    "shell_nusselt",
    name="kern",
    title="Kern's method",
    source="Kern (1950), Process Heat Transfer, chapter 7",
    reynolds=(2000, 1e6),
)
def nusselt(flow: Flow) -> Scalar:
    """Mean Nusselt number on the equivalent diameter.

    >>> round(nusselt(Flow(reynolds=1e4, prandtl=8, viscosity_ratio=1)), 1)
    114.1
    """
    return 0.36 * flow.reynolds**0.55 * flow.prandtl ** (1 / 3) * flow.viscosity_ratio**0.14


@nusselt.companion("shell_friction")
def row_loss(flow: Flow) -> Scalar:
    """Velocity heads lost in each row. Kern loses 8 j_f in each equivalent diameter; j_f is fitted to his chart."""
    return 8 * 0.18 * flow.reynolds**-0.15 / flow.viscosity_ratio**0.14 * flow.row_pitch / flow.diameter
