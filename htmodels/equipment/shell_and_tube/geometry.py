"""The tubes, the shell, the baffles and the shell side."""

from collections.abc import Mapping

from pyomo.core import Constraint
from pyomo.core.base.var import VarData
from pyomo.core.expr import floor

from htmodels.algebra import Scalar, maximum, smooth_maximum
from htmodels.correlations import bundle, tema
from htmodels.equipment.tubes import NozzledSide, PlainTubes
from htmodels.exchange.film import has_flow
from htmodels.exchange.film_side import ACCELERATION
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import FREE, Part
from htmodels.model.tables import Table
from htmodels.units import kinds

_SHORT, _DROP = kinds.SHORT_LENGTH, kinds.PRESSURE_DIFFERENCE
_ENDS = ("inlet_spacing", "outlet_spacing")

SHELLS_IN_PARALLEL = Quantity(
    kinds.NUMBER,
    "Equal trains of shells that share both flows",
    default=1,
    whole=True,
    label="Shells in parallel",
    role=Role.OPTIONAL,
)


class Tubes(PlainTubes):
    """A bundle of plain tubes."""

    layout = Quantity(
        kinds.ANGLE,
        "30 for triangular, 60 for rotated triangular, 90 for square, 45 for rotated square; or those words",
        options=(30, 45, 60, 90),
        names={"triangular": 30, "rotated triangular": 60, "square": 90, "rotated square": 45},
        role=Role.OPTIONAL,
    )

    @property
    def bundle_diameter(self) -> Scalar:
        return bundle.bundle_diameter(self.count, self.pitch, self.passes, self.layout)

    def multiple(self, count: VarData) -> int:
        return 2 if self.unit().shell.head == "u_tube" else 1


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

    metal_temperature = Derived(
        kinds.TEMPERATURE, "Mean temperature of its metal: that of the stream inside it", label="Shell metal"
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.was_given("outer_tube_limit"):
            self.release("spare_diameter")

    @property
    def passes(self) -> float:
        """How often the stream runs the shell's length. It has the cross-section divided by this."""
        return {"E": 1.0, "F": 2.0, "J": 0.5}[self.kind]

    def geometry_equations(self, tubes: Tubes) -> None:
        """State the shell's size around these tubes."""
        self.define(self.bundle_diameter, tubes.bundle_diameter)
        is_measured = self.was_given("inner_diameter") and self.was_given("outer_tube_limit")
        if not (is_measured or self.was_given("bundle_clearance")):
            self.define(self.bundle_clearance, bundle.head_clearance(self.head, self.bundle_diameter))
        self.define(self.inner_diameter, self.bundle_diameter + self.bundle_clearance + self.spare_diameter)
        self.define(self.outer_tube_limit, self.inner_diameter - self.bundle_clearance)


def by_bell_delaware(part: Part) -> bool:
    """where the shell side is by the Bell-Delaware method."""
    return bool(part.unit().shell_method == "bell_delaware" and part.unit().shell_side.has_flow)


def is_counted(baffles: "Baffles") -> bool:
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
    inlet_spacing = Quantity(_SHORT, "From the tubesheet to the first baffle", safe=1, when=is_counted)
    outlet_spacing = Quantity(_SHORT, "From the last baffle to the tubesheet", safe=1, when=is_counted)
    end_ratio = Quantity(
        kinds.NUMBER,
        "Mean end spacing over the central one. It is adjusted so that the number of baffles is whole",
        default=1.0,
        safe=1,
        rounding_range=(1.0, 1.5),
        role=Role.OPTIONAL,
        when=is_counted,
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
        if is_counted(self) and (spaced or ends):
            self.release("end_ratio")

    @property
    def longest_span(self) -> Scalar:
        """A tube in a window passes every other baffle."""
        if not is_counted(self):
            return 2 * self.spacing
        # Rounded, because the three are often equal and a design may be limited by the span.
        end = self.inlet_spacing if self._ends_are_equal else maximum(self.inlet_spacing, self.outlet_spacing)
        return self.spacing * (1 + smooth_maximum(1, end / self.spacing, width=0.004))

    def geometry_equations(self, shell: Shell, tubes: Tubes) -> None:
        """State how the baffles sit in this shell and on these tubes."""
        self.define(self.spacing_ratio, self.spacing / shell.inner_diameter)
        if not self.was_given("shell_clearance"):
            self.define(self.shell_clearance, tema.baffle_clearance(shell.inner_diameter))
        if not self.was_given("tube_clearance"):
            self.define(self.tube_clearance, tema.hole_clearance(tubes.outer_diameter, 2 * self.spacing))
        if not is_counted(self):
            self.define(self.count, maximum(floor(tubes.active_length / self.spacing + 1e-7) - 1, 1))
            return
        ends = self.inlet_spacing + self.outlet_spacing
        self.along_tubes = Constraint(expr=(self.count - 1) * self.spacing + ends == tubes.active_length)
        self.define(self.end_ratio, ends / (2 * self.spacing))
        if self._ends_are_equal:
            self.equal_ends = Constraint(expr=self.inlet_spacing == self.outlet_spacing)

    def unneeded(self) -> tuple[list[VarData], list[Constraint]]:
        """What a shell side with a given film can do without."""
        names = ("spacing_ratio", "tube_clearance")
        variables = [
            self.spacing,
            self.spacing_ratio,
            *([] if self.was_given("tube_clearance") else [self.tube_clearance]),
        ]
        return variables, [self.component(f"{name}_equation") for name in names]


class ShellDrops(Part):
    crossflow = Derived(
        _DROP, "Between the baffle tips; by Kern's method, the whole bundle", NOT_NEGATIVE, label="crossflow"
    )
    windows = Derived(_DROP, "Through the windows, by the Bell-Delaware method", NOT_NEGATIVE, label="windows")
    ends = Derived(_DROP, "In the two end spaces, by the Bell-Delaware method", NOT_NEGATIVE, label="ends")
    nozzles = Derived(_DROP, "In the nozzles, if their size is given", NOT_NEGATIVE, label="nozzles")
    acceleration = ACCELERATION


class Corrections(Part):
    cut = Derived(kinds.NUMBER, "J_c: for the tubes in the windows", label="cut")
    leakage = Derived(kinds.NUMBER, "J_l: for leakage through and around the baffles", label="leakage")
    bypass = Derived(kinds.NUMBER, "J_b: for flow around the bundle", label="bypass")
    spacing = Derived(kinds.NUMBER, "J_s: for the end spacings", label="spacing")
    laminar = Derived(kinds.NUMBER, "J_r: for the gradient in creeping flow", label="laminar")
    leakage_friction = Derived(kinds.NUMBER, "R_l: leakage, in the pressure drop")
    bypass_friction = Derived(kinds.NUMBER, "R_b: bypass, in the pressure drop")
    spacing_friction = Derived(kinds.NUMBER, "R_s: the end spacings, in the pressure drop, as the mean of the two")


class ShellSide(NozzledSide):
    """The stream outside the tubes."""

    correlation = MethodKey(f"Follows the block's method. {FILM_METHOD}", ("method", "none"), "method")
    inundation = Choice("How condensate from above thickens the film on horizontal tubes", ("kern", "nusselt"), "kern")
    ideal_coefficient = Derived(
        kinds.COEFFICIENT, "Film coefficient of an ideal bank", label="Ideal-bank coefficient", when=by_bell_delaware
    )
    window_velocity = Derived(
        kinds.VELOCITY, "Velocity through a window", NOT_NEGATIVE, label="Window velocity", when=by_bell_delaware
    )
    corrections = Table(Corrections, "The factors on the ideal bank", when=by_bell_delaware)
    pressure_drops = Table(ShellDrops, "The parts of the pressure drop", when=has_flow)

    place = "shell"

    def may_offer_drop(self, inputs: Mapping[str, object]) -> bool:
        return self.unit().was_given("baffles") and super().may_offer_drop(inputs)
