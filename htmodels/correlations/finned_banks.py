"""Flow across staggered banks of finned tubes.

Re and Nu are on the diameter at the root of the fins and the velocity in the narrowest section. `tube_pitch` lies
across the flow, `row_pitch` along it, and `fin_pitch` is from centre to centre. Lengths are in metres.
"""

from htmodels.algebra import Scalar, choose, clamp, log, look_up, maximum, minimum, sqrt
from htmodels.correlations.arrangements import crossflow_one_mixed, crossflow_unmixed, in_series
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import correlation

_WANG_REYNOLDS = (300, 2e4)
_WANG_ROWS = 6


@correlation(
    "fin_nusselt",
    title="Briggs and Young's correlation",
    source="Briggs and Young (1963), Chem. Eng. Prog. Symp. Series 59 (41), 1",
    reynolds=(1000, 18000),
    root_diameter=(0.01113, 0.04089),
    fin_height=(0.00142, 0.01657),
    fin_thickness=(0.00033, 0.00202),
    fin_pitch=(0.0013, 0.00406),
    tube_pitch=(0.02449, 0.111),
)
def briggs_young(flow: Flow) -> Scalar:
    """Mean Nusselt number of circular fins, with ESDU's factor for a bank of under four rows.

    >>> round(briggs_young(Flow(reynolds=5000, prandtl=1, fin_pitch=2, fin_height=1, fin_thickness=1, row_count=4)), 1)
    44.3
    """
    gap = flow.fin_pitch - flow.fin_thickness
    shape = (gap / flow.fin_height) ** 0.2 * (gap / flow.fin_thickness) ** 0.1134
    shallow = look_up(flow.row_count, {1: 0.76, 2: 0.84, 3: 0.92, 4: 1.0})
    return 0.134 * flow.reynolds**0.681 * flow.prandtl ** (1 / 3) * shape * shallow


@correlation(
    "fin_friction",
    name="esdu",
    title="ESDU's pressure drop of high fins",
    source="ESDU 86022 (1986)",
    reynolds=(5000, 5e4),
    root_diameter=(0.0095, 0.0508),
    fin_height=(0.0084, 0.0159),
    fin_pitch=(0.0023, 0.00635),
    fin_diameter_ratio=(1.2, 2.4),
)
def esdu_row_loss(flow: Flow) -> Scalar:
    """Velocity heads lost in each row of circular fins.

    >>> round(esdu_row_loss(Flow(reynolds=1e4, area_ratio=20, tube_pitch=2.4, row_pitch=2.1, root_diameter=1)), 2)
    1.07
    """
    pitch_ratio, row_pitch_ratio = flow.tube_pitch / flow.root_diameter, flow.row_pitch / flow.root_diameter
    return 4.567 * flow.reynolds**-0.242 * flow.area_ratio**0.504 * pitch_ratio**-0.376 * row_pitch_ratio**-0.546


@correlation(
    "fin_nusselt",
    name="wang",
    title="Wang, Chi and Chang's correlation",
    source="Wang, Chi and Chang (2000), Int. J. Heat Mass Transfer 43, 2693",
    reynolds=_WANG_REYNOLDS,
    root_diameter=(0.0069, 0.0136),
    fin_pitch=(0.001, 0.0087),
    tube_pitch=(0.0204, 0.0318),
    row_pitch=(0.0127, 0.032),
    row_count=(1, _WANG_ROWS),
)
def wang(flow: Flow) -> Scalar:
    """Mean Nusselt number of plain plate fins, from Colburn's j.

    The fit runs wild beyond its Reynolds numbers, so from there j goes on as a boundary layer's.
    """
    reynolds, rows, root, duct = flow.reynolds, flow.row_count, flow.root_diameter, flow.hydraulic_diameter
    fin_pitch, pitch, row_pitch = flow.fin_pitch, flow.tube_pitch, flow.row_pitch
    held, deep = clamp(reynolds, *_WANG_REYNOLDS), minimum(rows, _WANG_ROWS)
    level = log(held)
    to_root, to_duct, to_pitch = fin_pitch / root, fin_pitch / duct, fin_pitch / pitch
    one_row = (
        0.108
        * held**-0.29
        * (pitch / row_pitch) ** (1.9 - 0.23 * level)
        * to_root**-1.084
        * to_duct**-0.786
        * to_pitch ** (0.126 * level - 0.236)
    )
    several = (
        0.086
        * held ** (0.158 * log(deep * to_root**0.41) - 0.361 - 0.042 * deep / level)
        * deep ** (-1.224 - 0.076 * (row_pitch / duct) ** 1.42 / level)
        * to_root ** (0.058 * deep / level - 0.083)
        * to_duct ** (1.21 * log(held / deep) - 5.735)
        * to_pitch**-0.93
    )
    return choose(rows == 1, one_row, several) * sqrt(held * reynolds) * flow.prandtl ** (1 / 3)


@wang.companion("fin_friction")
def wang_row_loss(flow: Flow) -> Scalar:
    """Velocity heads lost in each row. Below the fit's range Fanning's f goes on as if laminar; above, it is level."""
    held = clamp(flow.reynolds, *_WANG_REYNOLDS)
    shape, to_root = flow.tube_pitch / flow.row_pitch, flow.fin_pitch / flow.root_diameter
    power = 0.739 * shape + 0.177 * to_root - 0.764 - 0.00758 / minimum(flow.row_count, _WANG_ROWS)
    fitted = 0.0267 * held**power * shape ** (64.021 / log(held) - 15.689) * to_root ** (1.696 - 15.695 / log(held))
    return fitted * maximum(held / flow.reynolds, 1) * 4 * flow.row_pitch / flow.hydraulic_diameter


def schmidt_radius(rows: Scalar, pitch: Scalar, row_pitch: Scalar) -> Scalar:
    """Of the disc as efficient as one tube's share of a plate fin: a hexagon, or in a single row a rectangle.

    >>> round(schmidt_radius(4, 2, 3**0.5), 3)
    1.063
    """
    short, long = minimum(pitch, row_pitch), maximum(pitch, row_pitch)
    hexagon = 1.27 * pitch / 2 * sqrt(sqrt(1 / 4 + (row_pitch / pitch) ** 2) - 0.3)
    return choose(rows == 1, 1.28 * short / 2 * sqrt(long / short - 0.2), hexagon)


def rows_and_passes(outside: Scalar, inside: Scalar, rows: Scalar, passes: Scalar) -> Scalar:
    """The inlet over the mean difference of passes that lie one behind the other, against the outer stream.

    Both streams count as mixed between passes. Within a pass, the tubes' stream is mixed if it has one row and unmixed
    if it has many, and the duty closes that gap as one over the square of the rows. Passes that lie side by side in
    one row act as one.
    """
    stages = minimum(rows, passes)
    each = (inside / stages, outside / stages)
    weight = (stages / rows) ** 2
    return in_series(1 / (weight / crossflow_one_mixed(*each) + (1 - weight) / crossflow_unmixed(*each)), *each, stages)
