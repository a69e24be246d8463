"""The way across a baffled bundle, by Kern's method and by the Bell-Delaware method."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from htmodels.algebra import Scalar, acos, sin, smooth_maximum, sqrt
from htmodels.correlations import bell_delaware as method
from htmodels.correlations import bundle, kern
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import FlowCorrelation
from htmodels.equipment.shell_and_tube.geometry import Baffles, Shell, Tubes
from htmodels.exchange.channel import Channel, channel, velocity_head
from htmodels.exchange.two_phase_flow import condensing_across_tubes
from htmodels.model.values import value
from htmodels.thermal.condensing import Condensate, horizontal_bank, vertical_film
from htmodels.units import kinds, show


@dataclass(frozen=True, eq=False, kw_only=True)
class Bundle(Channel):
    """Across the tubes from baffle to baffle. `runs` and `in_parallel` include the passes of an F or a J shell."""

    tubes: Tubes
    shell: Shell
    baffles: Baffles
    in_parallel: Scalar
    inundation: str

    place = "shell"

    def pressure_drops(self, flow: Flow) -> dict[str, Scalar]:
        rows = self.runs * self.length / self.baffles.spacing * self.shell.inner_diameter / flow.row_pitch
        return {"crossflow": (rows * self.friction_factor(flow) + self.velocity_heads) * velocity_head(flow)}

    def draining_film(self, condensate: Condensate, difference: Scalar, condensed: Scalar) -> Scalar:
        tubes = self.tubes
        if self.is_upright:
            perimeter = math.pi * tubes.outer_diameter * tubes.count * self.runs * self.in_parallel
            return vertical_film(condensate, condensed / perimeter)
        rows = smooth_maximum(2 / 3 * self.shell.bundle_diameter / tubes.pitch, 1, width=0.1)
        return horizontal_bank(condensate, difference, tubes.outer_diameter, rows, self.inundation)

    def remarks(self, flow: Flow) -> Iterator[str]:
        if value(self.shell.spare_diameter / self.shell.inner_diameter) > 0.2:
            yield "The method assumes that tubes fill the shell. Much of the flow can bypass this bundle."
        yield from super().remarks(flow)
        cut = self.baffles.cut.value
        if (self.has_film("kern") or self.has_friction("kern")) and abs(cut - kern.BAFFLE_CUT) > 0.01:
            yield (
                f"Kern's method holds for a baffle cut of {show(kern.BAFFLE_CUT, kinds.FRACTION)}, and takes no "
                f"account of this one of {show(cut, kinds.FRACTION)}."
            )


def across(
    tubes: Tubes, shell: Shell, baffles: Baffles, in_series: Scalar, in_parallel: Scalar, **fields: Scalar
) -> Bundle:
    """The bundle of equal shells, before a method has been chosen for it."""
    paths = in_parallel / shell.passes
    return Bundle(
        paths * kern.flow_area(shell.inner_diameter, baffles.spacing, tubes.pitch, tubes.outer_diameter),
        tubes.outer_diameter,
        tubes.active_length,
        runs=in_series * shell.passes,
        in_parallel=paths,
        tubes=tubes,
        shell=shell,
        baffles=baffles,
        condensing=condensing_across_tubes,
        dimensions={
            "tube_diameter": tubes.outer_diameter,
            "tube_pitch": tubes.pitch,
            "row_pitch": method.row_pitch(tubes.pitch, tubes.layout),
            "pitch_ratio": tubes.pitch_ratio,
            "layout": tubes.layout,
            "shell_diameter": shell.inner_diameter,
            "baffle_spacing": baffles.spacing,
            "baffle_cut": baffles.cut,
        },
        **fields,
    )


@channel("shell", name="kern")
def by_kern(plain: Bundle) -> Channel:
    tubes = plain.tubes
    diameter = kern.equivalent_diameter(bundle.cell_area(tubes.pitch, tubes.layout), tubes.outer_diameter)
    return plain.changed(diameter=diameter, film=kern.nusselt, friction=kern.row_loss)


@channel("shell", name="bell_delaware")
def by_bell_delaware(plain: Bundle) -> Channel:
    area = plain.in_parallel * _crossflow_area(plain)
    return BellDelawareBundle(**vars(plain)).changed(
        flow_area=area, film=method.ideal_nusselt, friction=method.ideal_row_loss
    )


def _crossflow_area(plain: Bundle) -> Scalar:
    tubes, shell = plain.tubes, plain.shell
    gaps = (shell.outer_tube_limit - tubes.outer_diameter) / method.gap_pitch(tubes.pitch, tubes.layout)
    return plain.baffles.spacing * (shell.bundle_clearance + gaps * (tubes.pitch - tubes.outer_diameter))


@dataclass(frozen=True, eq=False)
class BellDelawareBundle(Bundle):
    """An ideal bank, corrected for windows, leakage and bypass. Areas are those of one whole shell."""

    def nusselt(self, film: FlowCorrelation, flow: Flow) -> Scalar:
        corrections = self._film_corrections(flow).values() if self.has_film("bell_delaware") else ()
        return film(flow) * math.prod(corrections)

    def pressure_drops(self, flow: Flow) -> dict[str, Scalar]:
        count, corrections = self.baffles.count, self._friction_corrections(flow)
        leakage, bypass, spacing = corrections.values()
        per_row = self.runs * self.friction_factor(flow) * velocity_head(flow) * bypass
        ends = 2 * (self._crossflow_rows + self._window_rows) * per_row * spacing
        return {
            "crossflow": smooth_maximum(count - 1, 0, 0.05) * self._crossflow_rows * per_row * leakage,
            "windows": self.runs * count * self._ideal_window(flow) * leakage,
            "ends": ends + self.velocity_heads * velocity_head(flow),
        }

    def figures(self, flow: Flow) -> dict[str, Scalar]:
        corrections = self._friction_corrections(flow)
        figures = {"window_velocity": flow.velocity * self._crossflow_area / self._window_area}
        if self.has_film("bell_delaware"):
            corrections |= self._film_corrections(flow)
            figures["ideal_coefficient"] = method.ideal_nusselt(flow) * flow.conductivity / self.diameter
        return figures | {f"corrections.{name}": factor for name, factor in corrections.items()}

    def remarks(self, flow: Flow) -> Iterator[str]:
        yield from super().remarks(flow)
        if self.tubes.layout.value == 60:
            yield "The Bell-Delaware method has no data for a 60 degree layout, which is taken as 30."
        laminar = method.laminar_share(flow.reynolds)
        left = method.leakage_correction(*self._leakage) * method.bypass_correction(*self._bypass, laminar)
        if self.has_film("bell_delaware") and value(left) < 0.4:
            yield (
                "Leakage and bypass take over 60 % off the film coefficient, so it is uncertain. "
                "Space the baffles wider, or add sealing strips."
            )

    def _film_corrections(self, flow: Flow) -> dict[str, Scalar]:
        count, laminar = self.baffles.count, method.laminar_share(flow.reynolds)
        rows = (count + 1) * (self._crossflow_rows + self._window_rows)
        return {
            "cut": method.cut_correction(1 - 2 * self._window_fraction),
            "leakage": method.leakage_correction(*self._leakage),
            "bypass": method.bypass_correction(*self._bypass, laminar),
            "spacing": method.spacing_correction(count, *self._ends, laminar),
            "laminar": method.laminar_correction(flow.reynolds, rows),
        }

    def _friction_corrections(self, flow: Flow) -> dict[str, Scalar]:
        laminar = method.laminar_share(flow.reynolds)
        return {
            "leakage_friction": method.leakage_friction(*self._leakage),
            "bypass_friction": method.bypass_friction(*self._bypass, laminar),
            "spacing_friction": method.spacing_friction(*self._ends, laminar),
        }

    def _ideal_window(self, flow: Flow) -> Scalar:
        tubes, laminar = self.tubes, method.laminar_share(flow.reynolds)
        velocity = flow.velocity * sqrt(self._crossflow_area / self._window_area)
        head = flow.density * velocity**2 / 2
        wetted = math.pi * tubes.outer_diameter * self._window_tubes + self.shell.inner_diameter * self._shell_angle
        path = self._window_rows / (tubes.pitch - tubes.outer_diameter)
        path += self.baffles.spacing / (4 * self._window_area / wetted) ** 2
        creeping = 26 * flow.viscosity * velocity * path + 2 * head
        return laminar * creeping + (1 - laminar) * (2 + 0.6 * self._window_rows) * head

    @cached_property
    def _crossflow_area(self) -> Scalar:
        return _crossflow_area(self)

    @cached_property
    def _between_tips(self) -> Scalar:
        return self.shell.inner_diameter * (1 - 2 * self.baffles.cut)

    @cached_property
    def _window_fraction(self) -> Scalar:
        """The share of the tubes in one window: none, where the cut does not reach the bundle."""
        centres = self.shell.outer_tube_limit - self.tubes.outer_diameter
        angle = 2 * acos(1 - smooth_maximum(1 - self._between_tips / centres, 0, width=2e-3))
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
        return self._between_tips / self.dimensions["row_pitch"]

    @cached_property
    def _window_rows(self) -> Scalar:
        return 0.8 * self.baffles.cut * self.shell.inner_diameter / self.dimensions["row_pitch"]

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
