"""The tubes and the shell of a tubular exchanger."""

import math
from collections.abc import Iterator
from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, log, look_up
from htmodels.correlations import bundle, tema
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role, where_given
from htmodels.model.part import Part
from htmodels.model.values import given, start
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_LARGEST_SHELL = 2.54


class Tubes(Part):
    """A bundle of plain tubes."""

    count = Quantity(
        kinds.NUMBER, "Tubes in one shell; a U-tube counts as two", role=Role.GIVEN, whole=True, label="Tubes per shell"
    )
    passes = Quantity(
        kinds.NUMBER,
        "Tube passes in one shell",
        options=(1, 2, 4, 6, 8, 10, 12, 14, 16),
        label="Tube passes",
        role=Role.OPTIONAL,
    )
    length = Quantity(kinds.LENGTH, "Straight length of a tube", role=Role.GIVEN, typical=4.0, label="Tube length")
    outer_diameter = Quantity(_SHORT, "Outer diameter of a tube", role=Role.GIVEN, label="Tube diameter")
    inner_diameter = Quantity(_SHORT, "Inner diameter of a tube; or give wall_thickness", role=Role.GIVEN)
    wall_thickness = Quantity(_SHORT, "Thickness of a tube's wall", role=Role.GIVEN)
    pitch = Quantity(_SHORT, "Distance between the centres of neighbouring tubes", role=Role.GIVEN)
    pitch_ratio = Quantity(
        kinds.NUMBER,
        "Pitch over outer diameter",
        Limits(1),
        role=Role.GIVEN,
        default=1.25,
        yields_to="pitch",
        stands_for="pitch",
    )
    layout = Quantity(
        kinds.ANGLE,
        "30 for triangular, 60 for rotated triangular, 90 for square, 45 for rotated square; or those words",
        options=(30, 45, 60, 90),
        names={"triangular": 30, "rotated triangular": 60, "square": 90, "rotated square": 45},
        role=Role.OPTIONAL,
    )
    gauge = Quantity(
        kinds.NUMBER,
        "The wall by its BWG number",
        options=tuple(tema.GAUGES),
        role=Role.OPTIONAL,
        when=where_given("gauge"),
    )
    material = Choice(
        "The metal. Left out, the vibration screen takes carbon steel", tuple(tema.MATERIALS), optional=True
    )
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal; or give material", role=Role.GIVEN)
    inactive_length = Quantity(
        kinds.SHORT_LENGTH, "Length of a tube inside its tubesheets", NOT_NEGATIVE, default=0.0, role=Role.OPTIONAL
    )

    @property
    def metal(self) -> str:
        return str(self.material or "carbon_steel")

    @property
    def active_length(self) -> Scalar:
        return self.length - self.inactive_length

    @property
    def outer_area(self) -> Scalar:
        return math.pi * self.outer_diameter * self.count * self.active_length

    @property
    def surface_ratio(self) -> Scalar:
        """Outer surface over inner surface."""
        return self.outer_diameter / self.inner_diameter

    @property
    def wall_resistance(self) -> Scalar:
        """On the outer surface."""
        return self.outer_diameter * log(self.surface_ratio) / (2 * self.conductivity)

    def equations(self) -> None:
        self.define(self.wall_thickness, (self.outer_diameter - self.inner_diameter) / 2)
        self.define(self.pitch, self.pitch_ratio * self.outer_diameter)
        if self.was_given("gauge"):
            self.by_gauge = Constraint(expr=self.wall_thickness == look_up(self.gauge, tema.GAUGES))
        if self.material and not self.was_given("conductivity"):
            self.define(self.conductivity, float(tema.MATERIALS[self.material]["conductivity"]))

    def guess_tube(self) -> None:
        """Start the dimensions of a single tube."""
        inner, wall, pitch = self.inner_diameter.value, self.wall_thickness.value, self.pitch.value
        start(
            self.outer_diameter,
            inner + 2 * (wall or inner / 8) if inner else max((pitch or 0.025) / 1.25, 3 * (wall or 0)),
        )
        outer = self.outer_diameter.value
        start(self.inner_diameter, outer - 2 * (wall or outer / 10))
        start(self.pitch_ratio, pitch / outer if pitch else 1.25)
        start(self.length, Tubes.length.typical)
        start(self.inactive_length, 0.0)
        start(self.conductivity, float(tema.MATERIALS[self.metal]["conductivity"]))

    def validate(self) -> None:
        if (outer := given(self.outer_diameter)) is not None:
            require_size(self, "inner_diameter", "below", outer, self.key("outer_diameter"))
            require_size(self, "wall_thickness", "below", outer / 2, f"half of {self.key('outer_diameter')}")
            require_size(self, "pitch", "above", outer, self.key("outer_diameter"))
        if (length := given(self.length)) is not None:
            require_size(self, "inactive_length", "below", length, self.key("length"))
        if (given(self.count) or math.inf) < self.passes.value:
            raise InputError(
                f"{self.key('count')} is below {self.key('passes')}. Give at least one tube for each pass."
            )

    def fewest(self, count: Any) -> int:
        return int(self.passes.value)

    def multiple(self, count: Any) -> int:
        return 2 if self.unit().shell.head == "u_tube" else 1

    def check(self) -> Iterator[str]:
        if self.count.value % self.multiple(self.count):
            yield "The count is odd, but each U-tube counts as two. Take one more."
        if self.pitch_ratio.value < 1.245:
            yield f"The pitch is {rounded(self.pitch_ratio.value)} tube diameters; 1.25 is the least that is usual."
        if self.passes.value > bundle.MOST_TABULATED_PASSES:
            yield f"The bundle's diameter is taken as for {bundle.MOST_TABULATED_PASSES} passes, so it is too small."


class Shell(Part):
    """The shell around a bundle."""

    kind = Choice("TEMA's letter: one pass, two passes around a long baffle, or divided flow", ("E", "F", "J"), "E")
    sealing_strips = Quantity(
        kinds.NUMBER, "Pairs of strips against bypass", NOT_NEGATIVE, default=0.0, whole=True, role=Role.OPTIONAL
    )
    head = Choice("The type of rear head, which sets the bundle's clearance", tuple(bundle.HEADS), "fixed")
    inner_diameter = Quantity(
        _SHORT, "Inner diameter; left out, it fits the bundle", role=Role.OPTIONAL, label="Shell diameter"
    )
    bundle_diameter = Quantity(
        _SHORT,
        "Estimate of the circle that the tubes need, from their count",
        advice="For the circle on a data sheet, give {part}.outer_tube_limit.",
        label="Bundle, estimated",
    )
    outer_tube_limit = Derived(
        _SHORT,
        "The circle that the tubes fill: the shell less the clearance. Bell-Delaware rests on it",
        role=Role.OPTIONAL,
        label="Outer tube limit",
    )
    bundle_clearance = Quantity(
        _SHORT, "Diametral gap that the bundle needs; left out, the head's", NOT_NEGATIVE, role=Role.OPTIONAL
    )
    spare_diameter = Quantity(
        _SHORT,
        "Excess over bundle and clearance",
        ANY,
        default=0.0,
        yields_to="inner_diameter",
        role=Role.EITHER,
        safe=1,
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.was_given("outer_tube_limit"):
            self.release("spare_diameter")

    @property
    def passes(self) -> float:
        """How often the stream runs the shell's length. It has the cross-section divided by this."""
        return {"E": 1.0, "F": 2.0, "J": 0.5}[self.kind]

    def enclose(self, tubes: Tubes) -> None:
        """State the shell's size around these tubes."""
        self.define(self.bundle_diameter, bundle.bundle_diameter(tubes.count, tubes.pitch, tubes.passes, tubes.layout))
        is_measured = self.was_given("inner_diameter") and self.was_given("outer_tube_limit")
        if not (is_measured or self.was_given("bundle_clearance")):
            self.define(self.bundle_clearance, bundle.head_clearance(self.head, self.bundle_diameter))
        self.define(self.inner_diameter, self.bundle_diameter + self.bundle_clearance + self.spare_diameter)
        self.define(self.outer_tube_limit, self.inner_diameter - self.bundle_clearance)

    def validate(self) -> None:
        if (inner := given(self.inner_diameter)) is not None:
            require_size(self, "outer_tube_limit", "below", inner, self.key("inner_diameter"))

    def check(self) -> Iterator[str]:
        inner, needed = self.inner_diameter.value, self.bundle_diameter.value + self.bundle_clearance.value
        if inner > _LARGEST_SHELL:
            yield f"A shell of {show(inner, _SHORT)} is beyond the usual sizes. Consider shells_in_parallel."
        # The bundle's diameter is a fit, so a small shortfall means nothing.
        if inner < 0.95 * needed:
            yield (
                f"The shell of {show(inner, _SHORT)} looks too small: these tubes usually need {show(needed, _SHORT)}. "
                f"Check the tube count, the pitch and the head, and give {self.key('outer_tube_limit')} if you know it."
            )


def require_size(part: Part, name: str, side: str, limit: float, limit_name: str) -> None:
    """Refuse a given size that is not `below` or `above` a limit."""
    size = given(part.component(name))
    if size is not None and (size >= limit if side == "below" else size <= limit):
        raise InputError(
            f"{part.key(name)} is {show(size, _SHORT)}; it must be {side} {limit_name}, {show(limit, _SHORT)}."
        )
