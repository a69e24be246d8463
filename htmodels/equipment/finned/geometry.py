"""The tubes of a staggered bank, and the fins on them."""

import math

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, choose, minimum, sqrt
from htmodels.correlations import fins, tema
from htmodels.correlations.finned_banks import schmidt_radius
from htmodels.equipment.tubes import PlainTubes
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.values import Known, evaluate, given
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_TOUCHING = -1e-9


class TubeRows(PlainTubes):
    """Staggered rows of equal tubes."""

    count = Quantity(kinds.NUMBER, "Tubes in all rows", label="Tubes")
    per_row = Quantity(kinds.NUMBER, "Tubes in each row", role=Role.GIVEN, whole=True, label="Tubes per row")
    rows = Quantity(
        kinds.NUMBER, "Rows that the outer stream crosses", options=tuple(range(1, 13)), role=Role.GIVEN, label="Rows"
    )
    passes = Quantity(
        kinds.NUMBER,
        "Tubes that the inner stream runs through one after the other",
        options=tuple(range(1, 25)),
        default=1,
        role=Role.OPTIONAL,
        label="Tube passes",
    )
    pitch = Quantity(_SHORT, "Distance between the centres of tubes in a row", role=Role.GIVEN)
    pitch_ratio = Quantity(kinds.NUMBER, "Pitch over outer diameter", Limits(1))
    row_pitch = Quantity(_SHORT, "Distance between rows; left out, that of equilateral triangles", role=Role.OPTIONAL)
    material = Choice("The metal", tuple(tema.MATERIALS), optional=True)

    @property
    def diagonal_pitch(self) -> Scalar:
        """To the nearest tube of the next row. A single row has none, so its own pitch stands in."""
        return choose(self.rows == 1, self.pitch, sqrt(self.pitch**2 / 4 + self.row_pitch**2))

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.was_given("count"):
            raise InputError(f"{self.key('count')} follows from the rows. Give {self.key('per_row')} in its place.")

    def equations(self) -> None:
        super().equations()
        self.define(self.count, self.rows * self.per_row)
        if not self.was_given("row_pitch"):
            self.define(self.row_pitch, self.pitch * math.sqrt(3) / 2)

    def validate(self) -> None:
        super().validate()
        if (given(self.per_row) or math.inf) < self.fewest(self.per_row):
            raise InputError(
                f"{self.key('per_row')} times {self.key('rows')} is below {self.key('passes')}. "
                "Give at least one tube for each pass."
            )

    def fewest(self, count: VarData) -> int:
        return math.ceil(float(self.passes.value / self.rows.value))


def is_circular(part: Part) -> bool:
    """where shape is "circular"."""
    return bool(part.shape == "circular")


class Fins(Part):
    """Fins of even thickness. Areas are for each metre of one tube."""

    shape = Choice("A disc or helix on each tube, or plain plates that all tubes pierce", ("circular", "plate"))
    height = Quantity(_SHORT, "From root to tip", role=Role.GIVEN, label="Fin height", when=is_circular)
    thickness = Quantity(_SHORT, "Thickness of a fin", role=Role.GIVEN, typical=3e-4)
    pitch = Quantity(_SHORT, "From the centre of one fin to the next", role=Role.GIVEN, label="Fin pitch")
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the fins", role=Role.GIVEN, typical=200.0)
    contact_resistance = Quantity(
        kinds.RESISTANCE, "Of the bond to the tube, on the bare area", NOT_NEGATIVE, default=0.0, role=Role.OPTIONAL
    )
    clearance = Derived(_SHORT, "Between the fins of neighbouring tubes; with plates, between their collars", ANY)
    area_ratio = Derived(kinds.NUMBER, "Extended area over bare area", label="Extended over bare area")
    hydraulic_diameter = Derived(_SHORT, "Four times the narrowest section times the depth, over the extended area")
    efficiency = Quantity(kinds.FRACTION, "Of the fins alone", label="Fin efficiency")
    surface_efficiency = Derived(kinds.FRACTION, "Of the fins and the tube between them")

    @property
    def tubes(self) -> TubeRows:
        tubes: TubeRows = self.unit().tubes
        return tubes

    @property
    def root_diameter(self) -> Scalar:
        """A plate is drawn out into a collar around each tube."""
        return self.tubes.outer_diameter + (0 if is_circular(self) else 2 * self.thickness)

    @property
    def tip_diameter(self) -> Scalar:
        return self.root_diameter + (2 * self.height if is_circular(self) else 0)

    @property
    def own_area(self) -> Scalar:
        if is_circular(self):
            one = math.pi * self.tip_diameter * (self.tip_diameter / 2 + self.thickness)
        else:
            one = 2 * self.tubes.pitch * self.tubes.row_pitch
        return (one - math.pi * self.root_diameter**2 / 2) / self.pitch

    @property
    def whole_area(self) -> Scalar:
        return self.own_area + math.pi * self.root_diameter * (1 - self.thickness / self.pitch)

    @property
    def narrowest_section(self) -> Scalar:
        """Between the tubes of a row, or the two diagonal gaps that follow."""
        solid, root = self.thickness / self.pitch, self.root_diameter
        across, diagonal = (
            pitch - root - solid * (2 * self.height if is_circular(self) else pitch - root)
            for pitch in (self.tubes.pitch, self.tubes.diagonal_pitch)
        )
        return minimum(across, 2 * diagonal)

    def equations(self) -> None:
        tubes, side = self.tubes, self.unit().fin_side
        self.define(self.clearance, self.room())
        self.define(self.area_ratio, self.whole_area / (math.pi * tubes.outer_diameter))
        self.define(self.hydraulic_diameter, 4 * self.narrowest_section * tubes.row_pitch / self.whole_area)
        # The fouling lies on the fins, so they feel it in series with the film.
        decay = fins.decay_rate(1 / (1 / side.coefficient + side.fouling), self.conductivity, self.thickness / 2)
        if is_circular(self):
            rim = (self.tip_diameter / 2, self.thickness / 2)
        else:
            rim = (schmidt_radius(tubes.rows, tubes.pitch, tubes.row_pitch), 0)
        self.define(self.efficiency, fins.annular_efficiency(decay, self.root_diameter / 2, *rim))
        self.define(self.surface_efficiency, 1 - (1 - self.efficiency) * self.own_area / self.whole_area)

    def room(self) -> Scalar:
        """Between the fins of neighbouring tubes."""
        tubes = self.tubes
        behind = choose(tubes.rows >= 3, 2 * tubes.row_pitch, tubes.pitch)
        return minimum(tubes.pitch, tubes.diagonal_pitch, behind) - self.tip_diameter

    def misfit(self, known: Known) -> str | None:
        tubes = self.tubes
        if (gap := evaluate(self.pitch - self.thickness, known)) is not None and gap <= 0:
            return f"{self.key('thickness')} leaves no gap between the fins. It must be below {self.key('pitch')}."
        room = evaluate(self.room(), known)
        room = evaluate(tubes.pitch - self.tip_diameter, known) if room is None else room
        if room is None or room >= _TOUCHING:
            return None
        meeting = "fins" if is_circular(self) else "collars"
        smaller = self.key("height") if is_circular(self) else tubes.key("outer_diameter")
        return (
            f"The {meeting} of neighbouring tubes overlap by {show(-room, _SHORT)}. "
            f"Lower {smaller}, or raise {tubes.key('pitch')} or {tubes.key('row_pitch')}."
        )
