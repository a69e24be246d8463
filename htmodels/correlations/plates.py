"""Single-phase flow between chevron plates, and the passes of a pack.

`chevron_angle` is in degrees from the direction of flow, so that 60 is a hard plate. The length in Re and Nu is twice
the gap over the enlargement. Friction factors are Darcy's. The passes are as in `arrangements`.
"""

import math
from itertools import pairwise

from htmodels.algebra import Scalar, choose, clamp, log, look_up, maximum, sin, smooth_step, sqrt, staircase
from htmodels.correlations.arrangements import counterflow, in_series, parallel_flow
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation
from htmodels.formulas import formula
from htmodels.resources import table

UNEQUAL_PASSES = ((1, 2), (1, 3), (1, 4), (2, 3), (2, 4))
_BLEND = 0.07
_MARTIN_TRANSITION = 2000.0


@correlation(
    "plate_nusselt",
    title="Kumar's correlation",
    source="Kumar (1984), IChemE Symposium Series 86, 1275",
    reynolds=(0.1, 1e4),
    chevron_angle=(25, 60),
)
def kumar(flow: Flow) -> Scalar:
    """Mean Nusselt number.

    >>> round(kumar(Flow(reynolds=2000, prandtl=1, chevron_angle=60, viscosity_ratio=1)), 1)
    53.7
    """
    return (
        _kumar_table("nusselt", flow.reynolds, flow.chevron_angle)
        * flow.prandtl ** (1 / 3)
        * flow.viscosity_ratio**0.17
    )


@kumar.companion("plate_friction")
def kumar_friction(flow: Flow) -> Scalar:
    """The friction factor that goes with Kumar's film."""
    return 4 * _kumar_table("friction", flow.reynolds, flow.chevron_angle) / flow.viscosity_ratio**0.17


@correlation(
    "plate_nusselt",
    title="Martin's correlation",
    source="Martin (1996), Chem. Eng. Process. 35, 301, with the friction factor of 1999",
    reynolds=(200, 1e4),
    chevron_angle=(10, 80),
)
def martin(flow: Flow) -> Scalar:
    """Mean Nusselt number, from the friction by the Leveque analogy.

    >>> round(martin(Flow(reynolds=1000, prandtl=1, chevron_angle=45, viscosity_ratio=1)), 1)
    20.7
    """
    shear = martin_friction(flow) * flow.reynolds**2 * sin(flow.chevron_angle * math.pi / 90)
    return 0.122 * shear**0.374 * flow.prandtl ** (1 / 3) * flow.viscosity_ratio ** (1 / 6)


@martin.companion("plate_friction")
def martin_friction(flow: Flow) -> Scalar:
    """Between flow along the furrows and flow across them."""
    reynolds = flow.reynolds
    sine, cosine = (sin(angle * math.pi / 180) for angle in (flow.chevron_angle, 90 - flow.chevron_angle))

    def combined(along: Scalar, across: Scalar) -> Scalar:
        furrows = 0.045 * sine / cosine + 0.09 * sine + along / cosine
        return (cosine / sqrt(furrows) + (1 - cosine) / sqrt(3.8 * across)) ** -2

    # The turbulent form has a pole in creeping flow, where it has no weight.
    fast = maximum(reynolds, _MARTIN_TRANSITION / 4)
    laminar = combined(16 / reynolds, 149 / reynolds + 0.9625)
    turbulent = combined((1.56 * log(fast) - 3) ** -2, 9.75 * fast**-0.289)
    return 4 * (laminar + smooth_step(reynolds, _MARTIN_TRANSITION, _BLEND) * (turbulent - laminar))


def plate_passes(first: Scalar, second: Scalar, first_passes: Scalar, second_passes: Scalar) -> Scalar:
    """The inlet over the mean difference of a pack of many plates, piped as near to counterflow as its passes allow."""
    in_order = first_passes <= second_passes
    few, many = choose(in_order, first, second), choose(in_order, second, first)
    ratios = {
        12: _one_pass_against(2, few, many),
        13: _one_pass_against(3, few, many),
        14: _one_pass_against(4, few, many),
        23: _two_passes_against_three(few, many),
        24: in_series(_one_pass_against(2, few / 2, many / 2), few / 2, many / 2, 2),
        0: counterflow(first, second),
    }
    return look_up(choose(in_order, 10 * first_passes + second_passes, 10 * second_passes + first_passes), ratios)


def _one_pass_against(passes: int, single: Scalar, several: Scalar) -> Scalar:
    """Each pass meets a fresh share of the single pass, in counterflow and in parallel flow by turns."""
    each = several / passes
    means = [1 / counterflow(single, each), 1 / parallel_flow(single, each)]
    total = means[(passes - 1) % 2]
    for place in reversed(range(passes - 1)):
        total = means[place % 2] + (1 - each * means[place % 2]) * total
    return passes / total


def _two_passes_against_three(two: Scalar, three: Scalar) -> Scalar:
    """Four stretches, of 1/3, 1/6, 1/6 and 1/3 of the plates. The two-pass stream enters at 1 and the other at 0."""
    half, third = two / 2, three / 3
    counter, parallel = 1 / counterflow(half, third), 1 / parallel_flow(half, third)
    # The three-pass stream is at `rise * turn` after one pass, and at `rise / 2 + slope * turn` after two, where `turn`
    # is the other's temperature between its passes.
    rise = third * parallel
    slope = rise - rise**2 / 2 + third * counter * (1 - rise) / 2
    unheated, feedback = counter * (2 - rise) + parallel, 2 * counter * slope + parallel * rise
    turn = (3 - half * unheated) / (3 - half * feedback)
    return 6 / (unheated + turn * (counter * (1 - rise) + 2 * parallel - feedback))


@formula
def _kumar_table(quantity: str, reynolds: Scalar, chevron_angle: Scalar) -> Scalar:
    """Linear in the angle between rows, and level beyond the first and the last."""
    rows: dict[float, list[tuple[float, Scalar]]] = {}
    for row in table("kumar_plates"):
        if row["quantity"] == quantity:
            level = float(row["factor"]) * reynolds ** float(row["exponent"])
            rows.setdefault(float(row["angle"]), []).append((float(row["up_to_reynolds"]), level))
    levels = {angle: staircase(reynolds, steps, _BLEND) for angle, steps in rows.items()}
    passed = [1, *(clamp((90 - chevron_angle - low) / (high - low), 0, 1) for low, high in pairwise(levels)), 0]
    return sum((below - above) * level for (below, above), level in zip(pairwise(passed), levels.values(), strict=True))
