"""The baffles of a shell: their spacing, their number and their clearances."""

from collections.abc import Iterator, Mapping
from typing import Any

from pyomo.core import Constraint
from pyomo.core.expr import floor

from htmodels.algebra import Scalar, maximum, smooth_maximum
from htmodels.correlations import tema
from htmodels.equipment.geometry import Shell, Tubes
from htmodels.errors import InputError
from htmodels.model.declarations import Derived, Limits, Quantity, Role
from htmodels.model.part import FREE, Part
from htmodels.model.values import Known, evaluate, given, start
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_ENDS = ("inlet_spacing", "outlet_spacing")


def by_bell_delaware(part: Any) -> bool:
    """where the shell side is by the Bell-Delaware method."""
    return bool(part.unit().shell_method == "bell_delaware" and part.unit().shell_side.correlation != "none")


def _counted(baffles: "Baffles") -> bool:
    """with the Bell-Delaware method, or where the baffles' count is given."""
    return by_bell_delaware(baffles) or baffles.was_given("count")


class Baffles(Part):
    """Single segmental baffles."""

    spacing = Quantity(
        _SHORT, "Distance between baffles; or give spacing_ratio", role=Role.GIVEN, label="Baffle spacing"
    )
    spacing_ratio = Quantity(
        kinds.NUMBER, "Spacing over the shell's inner diameter", role=Role.GIVEN, stands_for="spacing"
    )
    cut = Quantity(
        kinds.FRACTION,
        "Height of the window over the shell's diameter",
        Limits(0, 0.5),
        default=0.25,
        role=Role.OPTIONAL,
    )
    count = Derived(
        kinds.NUMBER, "Baffles in one shell; left out, as many as fit", whole=True, rounds_down=True, label="Baffles"
    )
    inlet_spacing = Quantity(_SHORT, "From the tubesheet to the first baffle", safe=1, when=_counted)
    outlet_spacing = Quantity(_SHORT, "From the last baffle to the tubesheet", safe=1, when=_counted)
    end_ratio = Quantity(
        kinds.NUMBER,
        "Mean end spacing over the central one. It gives way to a whole count",
        default=1.0,
        safe=1,
        rounding_range=(1.0, 1.5),
        role=Role.OPTIONAL,
        when=_counted,
    )
    shell_clearance = Quantity(_SHORT, "Diametral gap to the shell; left out, TEMA's", role=Role.OPTIONAL)
    tube_clearance = Quantity(_SHORT, "Diametral gap around a tube; left out, TEMA's", role=Role.OPTIONAL)

    def declare(self, inputs: object) -> None:
        if not isinstance(inputs, Mapping):
            super().declare(inputs)
            return
        keys = {
            key for key, entry in inputs.items() if entry is not None and not (isinstance(entry, str) and entry == FREE)
        }
        super().declare({**inputs, "count": FREE} if by_bell_delaware(self) and "count" not in keys else inputs)
        self._given = {key for key, entry in inputs.items() if entry is not None}
        spaced = "count" in keys and not keys.isdisjoint({"spacing", "spacing_ratio"})
        ends = len(keys.intersection(_ENDS))
        self._ends_are_equal = ends + spaced < 2
        if _counted(self) and (spaced or ends):
            self.release("end_ratio")

    @property
    def longest_span(self) -> Scalar:
        """A tube in a window passes every other baffle."""
        if not _counted(self):
            return 2 * self.spacing
        # Rounded, because the three are often equal and a design may be limited by the span.
        end = self.inlet_spacing if self._ends_are_equal else maximum(self.inlet_spacing, self.outlet_spacing)
        return self.spacing * (1 + smooth_maximum(1, end / self.spacing, width=0.004))

    def stand_in(self, shell: Shell, tubes: Tubes) -> None:
        """State how the baffles sit in this shell and on these tubes."""
        self.define(self.spacing_ratio, self.spacing / shell.inner_diameter)
        if not self.was_given("shell_clearance"):
            self.define(self.shell_clearance, tema.baffle_clearance(shell.inner_diameter))
        if not self.was_given("tube_clearance"):
            self.define(self.tube_clearance, tema.hole_clearance(tubes.outer_diameter, 2 * self.spacing))
        if not _counted(self):
            self.define(self.count, maximum(floor(tubes.active_length / self.spacing + 1e-7) - 1, 1))
            return
        ends = self.inlet_spacing + self.outlet_spacing
        self.along_tubes = Constraint(expr=(self.count - 1) * self.spacing + ends == tubes.active_length)
        self.define(self.end_ratio, ends / (2 * self.spacing))
        if self._ends_are_equal:
            self.equal_ends = Constraint(expr=self.inlet_spacing == self.outlet_spacing)

    def guess_along(self, shell: Shell, tubes: Tubes) -> None:
        """Start the baffles, once the shell and the tubes have values."""
        length = evaluate(tubes.active_length) or 1.0
        if self.spacing_ratio.value is None and _counted(self) and self.count.value:
            start(self.spacing, length / (self.count.value + 1))
        start(self.spacing, (self.spacing_ratio.value or 0.5) * shell.inner_diameter.value)
        if _counted(self):
            start(self.count, max(length / self.spacing.value - 1, 0.5))
            for name in _ENDS:
                start(
                    self.component(name), max(length - (self.count.value - 1) * self.spacing.value, 0.01 * length) / 2
                )

    def unneeded(self) -> tuple[list[Any], list[Any]]:
        """What a shell side with a given film can do without."""
        names = ("spacing_ratio", "tube_clearance")
        variables = [
            self.spacing,
            self.spacing_ratio,
            *([] if self.was_given("tube_clearance") else [self.tube_clearance]),
        ]
        return variables, [self.component(f"{name}_equation") for name in names]

    def validate(self) -> None:
        tubes = self.unit().tubes
        count, spacing, length = given(self.count), given(self.spacing), given(tubes.length)
        if count and spacing and length and (count - 1) * spacing >= length - (given(tubes.inactive_length) or 0):
            raise InputError(
                f"{self.key('count')}: {count:g} baffles at {show(spacing, _SHORT)} do not fit on tubes of "
                f"{show(length, kinds.LENGTH)}. Give fewer, or leave the count out."
            )

    def explain(self, known: Known) -> str | None:
        if not _counted(self) or min(known(self.count) or 1, known(self.inlet_spacing) or 1) > 0:
            return None
        return (
            f"{self.key('spacing')}: the baffles do not fit on the tubes' length. "
            "Give a smaller spacing or longer tubes, or give the baffles' count alone."
        )

    def check(self) -> Iterator[str]:
        ratio = self.spacing_ratio.value
        if ratio is not None and not 0.195 <= ratio <= 1.005:
            yield f"The spacing is {rounded(ratio)} shell diameters; usual is 0.2 (TEMA's least; 0.1 at a push) to 1."
        if not 0.15 <= self.cut.value <= 0.45:
            yield f"The cut is {show(self.cut.value, kinds.FRACTION)}; usual is 15 to 45 %."
        if _counted(self) and not 0.5 <= self.end_ratio.value <= 3:
            yield f"The end spacings are {rounded(self.end_ratio.value)} times the central one. Check the count."
