"""The way between the fins of a bank: circular fins, plate fins, and fins whose j and f the user has."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from htmodels.algebra import Scalar, clamp, exp, log, maximum, sqrt
from htmodels.correlations import finned_banks
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import Correlation
from htmodels.equipment.finned.geometry import Fins, TubeRows, is_circular
from htmodels.exchange.channel import Channel, channel, velocity_head
from htmodels.fluids.curve import Curve


@dataclass(frozen=True, eq=False, kw_only=True)
class Bank(Channel):
    """Between the fins, where a stream keeps its phase. `runs` are its rows."""

    acceleration: Callable[[Flow], Scalar] | None = None
    """The velocity heads that it takes to speed a heated gas up, where the method counts those."""

    @property
    def includes_acceleration(self) -> bool:
        return self.acceleration is not None

    def pressure_drops(self, flow: Flow) -> dict[str, Scalar]:
        ends = self.velocity_heads + (self.acceleration(flow) if self.acceleration else 0)
        return {"bank": (self.runs * self.friction_factor(flow) + ends) * velocity_head(flow)}


def _acceleration(heads: Scalar, end_densities: tuple[Scalar, Scalar], flow: Flow) -> Scalar:
    """What a cooled gas regains is ignored."""
    entering, leaving = (flow.density / density for density in end_densities)
    return heads * maximum(leaving - entering, 0)


def between(tubes: TubeRows, fins: Fins, end_densities: tuple[Scalar, Scalar]) -> Bank:
    """The bank, before a method has been chosen for it."""
    # Circular fins lose these heads at their entry and exit. Other methods have that in their friction factor.
    heads = 1 + (fins.narrowest_section / tubes.pitch) ** 2
    is_plate = not is_circular(fins) or bool(fins.unit().fin_side.surface_data)
    return Bank(
        fins.narrowest_section * tubes.per_row * tubes.active_length,
        fins.root_diameter,
        tubes.row_pitch,
        runs=tubes.rows,
        velocity_heads=0.0 if is_plate else heads,
        acceleration=partial(_acceleration, heads, end_densities) if is_plate else None,
        dimensions={
            "root_diameter": fins.root_diameter,
            "fin_height": (fins.tip_diameter - fins.root_diameter) / 2,
            "fin_diameter_ratio": fins.tip_diameter / fins.root_diameter,
            "fin_thickness": fins.thickness,
            "fin_pitch": fins.pitch,
            "tube_pitch": tubes.pitch,
            "row_pitch": tubes.row_pitch,
            "row_count": tubes.rows,
            "area_ratio": fins.area_ratio,
            "hydraulic_diameter": fins.hydraulic_diameter,
        },
    )


@channel("fin", name="circular")
def circular_fins(bank: Bank) -> Channel:
    return bank.changed(film=finned_banks.briggs_young, friction=finned_banks.esdu_row_loss)


@channel("fin", name="plate")
def plate_fins(bank: Bank) -> Channel:
    return bank.changed(film=finned_banks.wang, friction=finned_banks.wang_row_loss)


def measured_fins(bank: Bank, data: Mapping[str, list[float]]) -> Channel:
    """By the user's own j and f. Beyond the lists they go on as Wang's do."""
    film, friction = (
        Correlation(_Measured(data, column), "surface_data", "", "", {}) for column in ("colburn", "friction")
    )
    return bank.changed(diameter=bank.dimensions["hydraulic_diameter"], film=film, friction=friction)


@dataclass
class _Measured:
    """The Nusselt number or the loss in each row, from a column that is smooth on logarithmic axes."""

    data: Mapping[str, list[float]]
    column: str

    def __call__(self, flow: Flow) -> Scalar:
        knots, values = ([math.log(number) for number in self.data[name]] for name in ("reynolds", self.column))
        held = clamp(log(flow.reynolds), knots[0], knots[-1])
        factor = exp(Curve(knots, values, (0.0, 0.0)).value(held))
        if self.column == "colburn":
            return factor * sqrt(exp(held) * flow.reynolds) * flow.prandtl ** (1 / 3)
        return factor * maximum(exp(held) / flow.reynolds, 1) * 4 * flow.row_pitch / flow.hydraulic_diameter
