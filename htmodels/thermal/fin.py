"""Equal fins on a base, in a fluid of known film coefficient."""

import math
from collections.abc import Iterator

from htmodels.algebra import Scalar
from htmodels.correlations import fins
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role, where
from htmodels.model.types import block
from htmodels.model.values import Known, evaluate, given, start
from htmodels.networks.two_ended import TwoEnded
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_LARGEST_BIOT = 0.1
_is_annular = where("shape", "annular")


def _has_base(fin: "Fin") -> bool:
    """where base_area is given."""
    return fin.was_given("base_area")


def _size(description: str, label: str, typical: float, *shapes: str) -> Quantity:
    return Quantity(_SHORT, description, role=Role.GIVEN, typical=typical, label=label, when=where("shape", *shapes))


@block
class Fin(TwoEnded):
    """One-dimensional fins between their base, which comes first, and a fluid."""

    shape = Choice(
        "A straight fin of rectangular section, a round pin, or a disc on a tube", ("straight", "pin", "annular")
    )
    tip = Choice("Whether the tip passes heat", ("convecting", "insulated"), "convecting")
    length = Quantity(_SHORT, "From the base to the tip", role=Role.GIVEN, typical=0.01, label="Length")
    thickness = _size("Thickness", "Thickness", 1e-3, "straight", "annular")
    width = _size("Extent along the base", "Width", 0.1, "straight")
    diameter = _size("Diameter", "Diameter", 5e-3, "pin")
    inner_diameter = _size("Diameter of the tube under the fin", "Inner diameter", 0.025, "annular")
    outer_diameter = Quantity(
        _SHORT, "Outer diameter, which may stand for the length", label="Outer diameter", when=_is_annular
    )
    conductivity = Quantity(kinds.CONDUCTIVITY, "Of the fin", role=Role.GIVEN, typical=50.0, label="Conductivity")
    coefficient = Quantity(
        kinds.COEFFICIENT, "Film coefficient", NOT_NEGATIVE, role=Role.GIVEN, typical=20.0, label="Coefficient"
    )
    count = Quantity(
        kinds.NUMBER, "Number of fins", default=1, typical=10, whole=True, role=Role.OPTIONAL, label="Fins"
    )
    base_area = Quantity(
        kinds.AREA,
        "The base before fins are put on it. What they leave bare convects too",
        role=Role.GIVEN,
        label="Base area",
        when=_has_base,
    )
    bare_area = Quantity(kinds.AREA, "The part of the base between the fins", NOT_NEGATIVE, when=_has_base)
    overdesign = Quantity(
        kinds.FRACTION,
        "Excess of what the surface can pass over the heat flow. It takes up the rounding of the count",
        Limits(-1),
        default=0.0,
        typical=0.0,
        safe=1,
        is_margin=True,
        role=Role.OPTIONAL,
        label="Overdesign",
    )
    fin_area = Derived(kinds.AREA, "Wetted surface of one fin")
    area = Derived(kinds.AREA, "Wetted surface of all fins and the bare base", label="Area")
    efficiency = Quantity(
        kinds.FRACTION, "A fin's heat flow over that if it were all at the base's temperature", label="Efficiency"
    )
    effectiveness = Derived(kinds.NUMBER, "A fin's heat flow over that of the base it covers", label="Effectiveness")
    surface_efficiency = Derived(
        kinds.FRACTION, "Efficiency of fins and bare base together", label="Surface efficiency"
    )
    tip_temperature = Derived(kinds.TEMPERATURE, "Temperature at the tip", label="Tip temperature")
    biot = Derived(kinds.NUMBER, "Biot number, on the cross-section over the perimeter", NOT_NEGATIVE)

    def equations(self) -> None:
        section, perimeter = self._root()
        depth = section / perimeter
        decay = fins.decay_rate(self.coefficient, self.conductivity, depth)
        tip = depth if self.tip == "convecting" else 0
        if _is_annular(self):
            self.define(self.outer_diameter, self.inner_diameter + 2 * self.length)
            # From the length, whose bound keeps the rim outside the tube at every iterate.
            inner, outer = self.inner_diameter / 2, self.inner_diameter / 2 + self.length
            self.define(self.fin_area, 2 * math.pi * (outer**2 - inner**2 + 2 * outer * tip))
            self.define(self.efficiency, fins.annular_efficiency(decay, inner, outer, tip))
            tip_excess = fins.annular_tip_excess(decay, inner, outer, tip)
        else:
            self.define(self.fin_area, perimeter * (self.length + tip))
            self.define(self.efficiency, fins.uniform_efficiency(decay, self.length, tip))
            tip_excess = fins.uniform_tip_excess(decay, self.length, tip)
        bare = 0
        if _has_base(self):
            self.define(bare := self.bare_area, self.base_area - self.count * section)
        effective = self.count * self.efficiency * self.fin_area + bare
        self.define(self.heat_flow, self.coefficient * effective * self.difference / (1 + self.overdesign))
        self.define(self.area, self.count * self.fin_area + bare)
        self.define(self.surface_efficiency, effective / self.area)
        self.define(self.effectiveness, self.efficiency * self.fin_area / section)
        self.define(self.tip_temperature, self.between[1] + tip_excess * self.difference)
        self.define(self.biot, self.coefficient * depth / self.conductivity)

    def guess(self, size: float) -> None:
        if _is_annular(self) and (outer := self.outer_diameter.value):
            start(self.inner_diameter, max(outer - 2 * (self.length.value or outer / 4), outer / 100))
            start(self.length, (outer - self.inner_diameter.value) / 2)
        start(self.overdesign, 0.0)
        super().guess(size)
        if _has_base(self):
            start(self.base_area, evaluate(3 * self.count * self._root()[0]))

    def validate(self) -> None:
        super().validate()
        if _is_annular(self):
            inner, outer = given(self.inner_diameter), given(self.outer_diameter)
            if inner and outer and outer <= inner:
                raise InputError(
                    f"{self.key('outer_diameter')} is {show(outer, _SHORT)}; it must be above "
                    f"{self.key('inner_diameter')}, {show(inner, _SHORT)}."
                )
        if crowding := self.explain(given):
            raise InputError(crowding)

    def explain(self, known: Known) -> str | None:
        if not _has_base(self):
            return None
        base, covered = known(self.base_area), (known(self.count) or 0) * self._root(known)[0]
        if base is None or covered <= base * (1 + 1e-12):
            return None
        return (
            f"{self.key('base_area')} is {show(base, kinds.AREA)}, but the roots of the fins cover "
            f"{show(covered, kinds.AREA)}. Give a larger base, or do with fewer or thinner fins."
        )

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.biot.value > _LARGEST_BIOT:
            yield (
                f"The Biot number is {rounded(self.biot.value)}. Above {_LARGEST_BIOT:g} the temperature varies across "
                "the fin too, and one-dimensional theory overstates the heat flow."
            )

    def describe(self) -> str:
        return f"fin, {self.shape}"

    def _root(self, known: Known | None = None) -> tuple[Scalar, Scalar]:
        """The cross-section and the wetted perimeter at the base. With `known`, numbers: 0 for what is not."""

        def size(name: str) -> Scalar:
            return (known(self.component(name)) or 0.0) if known else self.component(name)

        if self.shape == "pin":
            return math.pi * size("diameter") ** 2 / 4, math.pi * size("diameter")
        if self.shape == "straight":
            return size("width") * size("thickness"), 2 * (size("width") + size("thickness"))
        return math.pi * size("inner_diameter") * size("thickness"), 2 * math.pi * size("inner_diameter")
