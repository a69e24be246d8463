"""The Bell-Delaware method for the shell side, in Taborek's closed forms (Serth, Process Heat Transfer, chapter 6).

`laminar` is 1 below a Reynolds number of 100 and 0 above: see `laminar_share`.
"""

import math

from htmodels.algebra import Scalar, exp, log, look_up, smooth_maximum, smooth_step, staircase
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation
from htmodels.formulas import formula
from htmodels.resources import table

_BLEND = 0.06


def laminar_share(reynolds: Scalar) -> Scalar:
    return 1 - smooth_step(reynolds, 100, _BLEND)


@correlation(
    "shell_nusselt",
    name="bell_delaware",
    title="The Bell-Delaware method",
    source="Taborek (1983), Heat Exchanger Design Handbook, 3.3",
    reynolds=(1, 1e5),
)
def ideal_nusselt(flow: Flow) -> Scalar:
    """Of an ideal bank, from Colburn's j, with Re and Nu on the tube's diameter.

    >>> round(ideal_nusselt(Flow(reynolds=3000, prandtl=1, viscosity_ratio=1, pitch_ratio=1.33, layout=30)) / 3000, 5)
    0.01437
    """
    colburn = _ideal_bank("a", flow.reynolds, flow.pitch_ratio, flow.layout)
    return colburn * flow.reynolds * flow.prandtl ** (1 / 3) * flow.viscosity_ratio**0.14


@ideal_nusselt.companion("shell_friction")
def ideal_row_loss(flow: Flow) -> Scalar:
    """Velocity heads lost in each row of an ideal bank: four times its factor f."""
    return 4 * _ideal_bank("b", flow.reynolds, flow.pitch_ratio, flow.layout) / flow.viscosity_ratio**0.14


def row_pitch(pitch: Scalar, layout: Scalar) -> Scalar:
    """The distance between rows along the flow. The method has no 60 degree layout, so that counts as 30."""
    return pitch * look_up(layout, {45: math.sqrt(0.5), 90: 1.0, 30: math.sqrt(0.75)})


def gap_pitch(pitch: Scalar, layout: Scalar) -> Scalar:
    """The width of bundle that has one gap between tubes."""
    return pitch * look_up(layout, {45: math.sqrt(0.5), 30: 1.0})


def cut_correction(crossflow_fraction: Scalar) -> Scalar:
    """J_c, from the share of the tubes that lie between the baffle tips."""
    return 0.55 + 0.72 * crossflow_fraction


def leakage_correction(shell_share: Scalar, leakage_ratio: Scalar) -> Scalar:
    """J_l, from the shell gap's share of all leakage area, and that area over the crossflow area."""
    floor = 0.44 * (1 - shell_share)
    return floor + (1 - floor) * exp(-2.2 * leakage_ratio)


def leakage_friction(shell_share: Scalar, leakage_ratio: Scalar) -> Scalar:
    """R_l."""
    return exp(-1.33 * (1 + shell_share) * leakage_ratio ** (0.8 - 0.15 * (1 + shell_share)))


def bypass_correction(bypass_ratio: Scalar, strips_per_row: Scalar, laminar: Scalar) -> Scalar:
    """J_b, from the bypass area over the crossflow area, and the pairs of sealing strips for each row crossed."""
    return exp(-(1.25 + 0.1 * laminar) * bypass_ratio * _unsealed(strips_per_row))


def bypass_friction(bypass_ratio: Scalar, strips_per_row: Scalar, laminar: Scalar) -> Scalar:
    """R_b."""
    return exp(-(3.7 + 0.8 * laminar) * bypass_ratio * _unsealed(strips_per_row))


def spacing_correction(baffles: Scalar, inlet_ratio: Scalar, outlet_ratio: Scalar, laminar: Scalar) -> Scalar:
    """J_s, from each end spacing over the central one."""
    power = 0.4 + (2 / 3 - 0.4) * laminar
    return (baffles - 1 + inlet_ratio**power + outlet_ratio**power) / (baffles - 1 + inlet_ratio + outlet_ratio)


def spacing_friction(inlet_ratio: Scalar, outlet_ratio: Scalar, laminar: Scalar) -> Scalar:
    """R_s, as the mean of the two ends."""
    power = -1.8 + 0.8 * laminar
    return (inlet_ratio**power + outlet_ratio**power) / 2


def laminar_correction(reynolds: Scalar, rows_crossed: Scalar) -> Scalar:
    """J_r, for the adverse temperature gradient that builds up in creeping flow, from the rows in a whole shell."""
    share = (smooth_maximum(reynolds, 100, width=0.5) - smooth_maximum(reynolds, 20, width=0.5)) / 80
    return smooth_maximum(1 + share * ((10 / rows_crossed) ** 0.18 - 1), 0.4, width=0.002)


def _unsealed(strips_per_row: Scalar) -> Scalar:
    # 1e-18 gives the cube root a derivative where there are no strips.
    return smooth_maximum(1 - (2 * strips_per_row + 1e-18) ** (1 / 3), 0, width=1e-3)


@formula
def _ideal_bank(letter: str, reynolds: Scalar, pitch_ratio: Scalar, layout: Scalar) -> Scalar:
    rows = {angle: [row for row in table("ideal_bank") if row["layout"] == str(angle)] for angle in (45, 90, 30)}

    def constant(number: int, index: int = 0) -> Scalar:
        return look_up(layout, {angle: float(own[index][f"{letter}{number}"]) for angle, own in rows.items()})

    logarithm = log(reynolds)
    ranges = [
        (float(row["up_to_reynolds"]), log(constant(1, index)) + constant(2, index) * logarithm)
        for index, row in enumerate(rows[30])
    ]
    power = constant(3) / (1 + 0.14 * exp(constant(4) * logarithm))
    return exp(staircase(reynolds, ranges, _BLEND) + power * log(1.33 / pitch_ratio))
