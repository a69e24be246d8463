"""The shell side by the Bell-Delaware method: an ideal bank, corrected for windows, leakage and bypass."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from htmodels.algebra import Scalar, acos, sin, smooth_maximum, sqrt
from htmodels.correlations import bell_delaware as method
from htmodels.equipment.shell_passages import BaffledShell
from htmodels.model.values import value


@dataclass
class BellDelawareShell(BaffledShell):
    """Areas are those of one shell with the whole of its cross-section open to one stream."""

    def flow_area(self) -> Scalar:
        return self.in_parallel * self._crossflow_area

    def diameter(self) -> Scalar:
        return self.tubes.outer_diameter

    def nusselt(self, side: Any) -> Scalar:
        corrections, laminar = side.corrections, method.laminar_share(side.reynolds)
        colburn = method.colburn_factor(side.reynolds, self.tubes.pitch_ratio, self.tubes.layout)
        ideal = colburn * side.reynolds * side.prandtl ** (1 / 3) * side.viscosity_ratio**0.14
        side.define(side.ideal_coefficient, ideal * side.conductivity / self.diameter())
        rows = (self.baffles.count + 1) * (self._crossflow_rows + self._window_rows)
        factors = {
            "cut": method.cut_correction(1 - 2 * self._window_fraction),
            "leakage": method.leakage_correction(*self._leakage),
            "bypass": method.bypass_correction(*self._bypass, laminar),
            "spacing": method.spacing_correction(self.baffles.count, *self._ends, laminar),
            "laminar": method.laminar_correction(side.reynolds, rows),
        }
        for name, factor in factors.items():
            side.define(corrections.component(name), factor)
        return ideal * math.prod(corrections.component(name) for name in factors)

    def pressure_drop(self, side: Any) -> Scalar:
        corrections, parts, laminar = side.corrections, side.pressure_drops, method.laminar_share(side.reynolds)
        side.define(corrections.leakage_friction, method.leakage_friction(*self._leakage))
        side.define(corrections.bypass_friction, method.bypass_friction(*self._bypass, laminar))
        side.define(corrections.spacing_friction, method.spacing_friction(*self._ends, laminar))
        side.define(side.window_velocity, side.velocity * self._crossflow_area / self._window_area)

        friction = method.friction_factor(side.reynolds, self.tubes.pitch_ratio, self.tubes.layout)
        per_row = 2 * friction * side.density * side.velocity**2 / side.viscosity_ratio**0.14
        per_row = self.in_series * per_row * corrections.bypass_friction
        count, leakage = self.baffles.count, corrections.leakage_friction
        side.define(parts.crossflow, smooth_maximum(count - 1, 0, 0.05) * self._crossflow_rows * per_row * leakage)
        side.define(parts.windows, self.in_series * count * self._ideal_window(side, laminar) * leakage)
        side.define(parts.ends, 2 * (self._crossflow_rows + self._window_rows) * per_row * corrections.spacing_friction)
        return parts.crossflow + parts.windows + parts.ends

    def remarks(self, side: Any) -> Iterator[str]:
        yield from super().remarks(side)
        yield from method.colburn_factor.out_of_range(reynolds=side.reynolds.value)
        if self.tubes.layout.value == 60:
            yield "The Bell-Delaware method has no data for a 60 degree layout, which is taken as 30."
        if value(side.corrections.leakage * side.corrections.bypass) < 0.4:
            yield (
                "Leakage and bypass take over 60 % off the film coefficient, so it is uncertain. "
                "Space the baffles wider, or add sealing strips."
            )

    def _ideal_window(self, side: Any, laminar: Scalar) -> Scalar:
        tubes = self.tubes
        velocity = side.velocity * sqrt(self._crossflow_area / self._window_area)
        head = side.density * velocity**2 / 2
        wetted = math.pi * tubes.outer_diameter * self._window_tubes + self.shell.inner_diameter * self._shell_angle
        path = self._window_rows / (tubes.pitch - tubes.outer_diameter)
        path += self.baffles.spacing / (4 * self._window_area / wetted) ** 2
        creeping = 26 * side.viscosity * velocity * path + 2 * head
        return laminar * creeping + (1 - laminar) * (2 + 0.6 * self._window_rows) * head

    @cached_property
    def _centres_diameter(self) -> Scalar:
        """Of the circle through the outermost tubes' centres."""
        return self.shell.outer_tube_limit - self.tubes.outer_diameter

    @cached_property
    def _crossflow_area(self) -> Scalar:
        tubes = self.tubes
        gaps = self._centres_diameter / method.gap_pitch(tubes.pitch, tubes.layout)
        return self.baffles.spacing * (self.shell.bundle_clearance + gaps * (tubes.pitch - tubes.outer_diameter))

    @cached_property
    def _between_tips(self) -> Scalar:
        return self.shell.inner_diameter * (1 - 2 * self.baffles.cut)

    @cached_property
    def _window_fraction(self) -> Scalar:
        """The share of the tubes in one window: none, where the cut does not reach the bundle."""
        angle = 2 * acos(1 - smooth_maximum(1 - self._between_tips / self._centres_diameter, 0, width=2e-3))
        return (angle - sin(angle)) / (2 * math.pi)

    @cached_property
    def _window_tubes(self) -> Scalar:
        return self.tubes.count * self._window_fraction

    @cached_property
    def _shell_angle(self) -> Scalar:
        """The angle that a window subtends at the axis."""
        return 2 * acos(1 - 2 * self.baffles.cut)

    @cached_property
    def _window_area(self) -> Scalar:
        gross = self.shell.inner_diameter**2 / 8 * (self._shell_angle - sin(self._shell_angle))
        blocked = self._window_tubes * math.pi * self.tubes.outer_diameter**2 / 4
        # A shell that is given too small for its tubes gets a warning, not a negative area.
        return gross * smooth_maximum(1 - blocked / gross, 0.05, width=2e-3)

    @cached_property
    def _crossflow_rows(self) -> Scalar:
        return self._between_tips / method.row_pitch(self.tubes.pitch, self.tubes.layout)

    @cached_property
    def _window_rows(self) -> Scalar:
        return (
            0.8 * self.baffles.cut * self.shell.inner_diameter / method.row_pitch(self.tubes.pitch, self.tubes.layout)
        )

    @cached_property
    def _leakage(self) -> tuple[Scalar, Scalar]:
        """The shell gap's share of the leakage area, and that area over the crossflow area."""
        tubes, baffles = self.tubes, self.baffles
        at_shell = self.shell.inner_diameter * baffles.shell_clearance / 2 * (math.pi - self._shell_angle / 2)
        ring = math.pi / 4 * ((tubes.outer_diameter + baffles.tube_clearance) ** 2 - tubes.outer_diameter**2)
        total = at_shell + ring * (tubes.count - self._window_tubes)
        return at_shell / total, total / self._crossflow_area

    @cached_property
    def _bypass(self) -> tuple[Scalar, Scalar]:
        """The bypass area over the crossflow area, and the pairs of strips for each row."""
        area = self.baffles.spacing * self.shell.bundle_clearance
        return area / self._crossflow_area, self.shell.sealing_strips / self._crossflow_rows

    @cached_property
    def _ends(self) -> tuple[Scalar, Scalar]:
        return self.baffles.inlet_spacing / self.baffles.spacing, self.baffles.outlet_spacing / self.baffles.spacing
