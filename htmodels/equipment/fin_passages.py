"""The ways between the fins of a bank: circular fins, plate fins, and fins whose j and f the user has."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar, clamp, exp, log, maximum, sqrt
from htmodels.correlations import finned_banks
from htmodels.equipment.finned_geometry import Fins, TubeRows
from htmodels.equipment.passages import Passage, velocity_head
from htmodels.fluids.curve import Curve
from htmodels.model.values import value
from htmodels.units import rounded


@dataclass
class _Bank(Passage):
    """Between the fins, where a stream keeps its phase."""

    tubes: TubeRows
    fins: Fins

    def flow_area(self) -> Scalar:
        return self.fins.narrowest_section * self.tubes.per_row * self.tubes.active_length

    def diameter(self) -> Scalar:
        return self.fins.root_diameter

    def draining_film(self, side: Any, *_: Any) -> Scalar:
        raise NotImplementedError

    def sheared_film(self, side: Any, *_: Any) -> Scalar:
        raise NotImplementedError

    def _end_heads(self) -> Scalar:
        return 1 + (self.fins.narrowest_section / self.tubes.pitch) ** 2

    def _core_drop(self, side: Any, friction: Scalar) -> Scalar:
        """Friction, and the push that speeds up a heated gas. What a cooled one regains is not relied on."""
        entering, leaving = (
            side.density / side.properties.of("density", end.temperature, side.inlet.pressure)
            for end in side.passage_ends()
        )
        heads = friction * self.tubes.rows * self.fins.whole_area / self.fins.narrowest_section
        return (heads + self._end_heads() * maximum(leaving - entering, 0)) * velocity_head(side)

    def _dimensions(self) -> dict[str, float]:
        """Rounded, so that a size on the end of a range is inside it."""
        tubes, fins = self.tubes, self.fins
        sizes = {
            "root_diameter": fins.root_diameter,
            "fin_height": (fins.tip_diameter - fins.root_diameter) / 2,
            "fin_diameter_ratio": fins.tip_diameter / fins.root_diameter,
            "fin_thickness": fins.thickness,
            "fin_pitch": fins.pitch,
            "tube_pitch": tubes.pitch,
            "row_pitch": tubes.row_pitch,
            "row_count": tubes.rows,
        }
        return {name: round(value(size), 7) for name, size in sizes.items()}


class CircularFins(_Bank):
    def nusselt(self, side: Any) -> Scalar:
        fins = self.fins
        shape = (fins.pitch - fins.thickness, fins.height, fins.thickness)
        deep = finned_banks.briggs_young(side.reynolds, side.prandtl, *shape)
        return deep * finned_banks.shallow_bank_factor(self.tubes.rows)

    def pressure_drop(self, side: Any) -> Scalar:
        tubes = self.tubes
        ratios = (self.fins.area_ratio, tubes.pitch_ratio, tubes.row_pitch / tubes.outer_diameter)
        heads = self._end_heads() + tubes.rows * finned_banks.esdu_row_loss(side.reynolds, *ratios)
        return heads * velocity_head(side)

    def remarks(self, side: Any) -> Iterator[str]:
        for method in (finned_banks.briggs_young, finned_banks.esdu_row_loss):
            yield from method.out_of_range(reynolds=side.reynolds.value, **self._dimensions())


class PlateFins(_Bank):
    def nusselt(self, side: Any) -> Scalar:
        colburn = finned_banks.wang_colburn(side.reynolds, *self._shape(), self.fins.hydraulic_diameter)
        return colburn * side.reynolds * side.prandtl ** (1 / 3)

    def pressure_drop(self, side: Any) -> Scalar:
        return self._core_drop(side, finned_banks.wang_friction(side.reynolds, *self._shape()))

    def remarks(self, side: Any) -> Iterator[str]:
        yield from finned_banks.wang_colburn.out_of_range(reynolds=side.reynolds.value, **self._dimensions())

    def _shape(self) -> tuple[Scalar, Scalar, Scalar, Scalar, Scalar]:
        return self.tubes.rows, self.fins.root_diameter, self.fins.pitch, self.tubes.pitch, self.tubes.row_pitch


class MeasuredFins(_Bank):
    """By the user's own j and f. Beyond the lists they go on as Wang's do."""

    def diameter(self) -> Scalar:
        return self.fins.hydraulic_diameter

    def nusselt(self, side: Any) -> Scalar:
        colburn, held = _read_off(side, "colburn")
        return colburn * sqrt(held * side.reynolds) * side.prandtl ** (1 / 3)

    def pressure_drop(self, side: Any) -> Scalar:
        friction, held = _read_off(side, "friction")
        return self._core_drop(side, friction * maximum(held / side.reynolds, 1))

    def remarks(self, side: Any) -> Iterator[str]:
        low, *_, high = side.surface_data["reynolds"]
        if not low <= side.reynolds.value <= high:
            yield (
                f"The Reynolds number of {rounded(side.reynolds.value)} is beyond {side.key('surface_data')}, which "
                f"runs from {rounded(low)} to {rounded(high)}, so j and f are extrapolated."
            )


def _read_off(side: Any, name: str) -> tuple[Scalar, Scalar]:
    """A column, smooth on logarithmic axes, at the nearest Reynolds number within the list; and that number."""
    knots, values = ([math.log(number) for number in side.surface_data[column]] for column in ("reynolds", name))
    held = clamp(log(side.reynolds), knots[0], knots[-1])
    return exp(Curve(knots, values, (0.0, 0.0)).value(held)), exp(held)
