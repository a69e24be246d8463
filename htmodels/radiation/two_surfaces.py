"""Radiation between two grey surfaces, of which the second surrounds or faces the first."""

from collections.abc import Iterator
from itertools import pairwise

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, clamp
from htmodels.correlations.planck import SIGMA
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import (
    ANY,
    NOT_NEGATIVE,
    UP_TO_ONE,
    Choice,
    Derived,
    Quantity,
    Role,
    where,
    where_given,
)
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Rows
from htmodels.model.types import block
from htmodels.model.values import given, start
from htmodels.networks.two_ended import TwoEnded, face_area
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_is_curved = where("shape", "cylinder", "sphere")


class Radiating(TwoEnded):
    """Either end may be at 0 K, as space is often taken to be."""

    between = Quantity(
        kinds.TEMPERATURE,
        "Two nodes or temperatures, the inner surface first",
        NOT_NEGATIVE,
        entries=2,
        role=Role.EITHER,
    )
    coefficient = Derived(
        kinds.COEFFICIENT, "Heat flux over the difference of the temperatures", NOT_NEGATIVE, label="Coefficient"
    )
    heat_flux = Derived(kinds.SURFACE_FLUX, "Heat flow over the area of the first surface", ANY, label="Heat flux")

    def radiate(self, area: Scalar, emissivity: Scalar) -> None:
        """State the exchange. The difference of fourth powers is factored, to keep its digits when it is small."""
        first, second = self.between.values()
        self.define(self.coefficient, emissivity * SIGMA * (first**2 + second**2) * (first + second))
        self.define(self.heat_flow, self.coefficient * area * self.difference)
        self.define(self.heat_flux, self.heat_flow / area)


@block
class RadiationToSurroundings(Radiating):
    """A grey convex body inside a much larger enclosure."""

    area = Quantity(kinds.AREA, "Surface of the body", role=Role.GIVEN, typical=1.0, label="Area")
    emissivity = Quantity(
        kinds.EMISSIVITY, "Emissivity of the body", UP_TO_ONE, role=Role.GIVEN, typical=0.5, label="Emissivity"
    )

    is_film = True

    def equations(self) -> None:
        self.radiate(self.area, self.emissivity)

    def describe(self) -> str:
        return "radiation to surroundings"


def _has_equal_faces(shield: "Shield") -> bool:
    """where emissivities is not given."""
    return not shield.was_given("emissivities")


class Shield(Part):
    """A thin sheet in the gap, or several equal ones close together."""

    emissivity = Quantity(
        kinds.EMISSIVITY, "Of both faces", UP_TO_ONE, role=Role.GIVEN, typical=0.1, when=_has_equal_faces
    )
    emissivities = Quantity(
        kinds.EMISSIVITY,
        "Of the inner face and of the outer",
        UP_TO_ONE,
        entries=2,
        role=Role.GIVEN,
        typical=0.1,
        when=where_given("emissivities"),
    )
    diameter = Quantity(_SHORT, "Diameter", role=Role.GIVEN, label="Diameter", when=_is_curved)
    count = Quantity(
        kinds.NUMBER, "Equal shields", NOT_NEGATIVE, default=1, typical=2, whole=True, role=Role.OPTIONAL, label="Count"
    )
    temperature = Quantity(kinds.TEMPERATURE, "Temperature; of several, the middle one's", label="Temperature")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        # Where the bare gap already does, the count comes out a little below zero, and is rounded up to it.
        self.count.setlb(-1)

    @property
    def faces(self) -> list[Scalar]:
        return [self.emissivity] * 2 if _has_equal_faces(self) else list(self.emissivities.values())

    def fewest(self, count: object) -> int:
        return 0

    def undefined(self) -> list[object]:
        return [] if self.count.value else [self.temperature]


@block
class RadiationGap(Radiating):
    """Large parallel plates, long concentric cylinders or concentric spheres, all diffuse, with any shields between."""

    shape = Choice("The shape", ("plane", "cylinder", "sphere"))
    area = Quantity(kinds.AREA, "Area", role=Role.GIVEN, typical=1.0, label="Area", when=where("shape", "plane"))
    inner_diameter = Quantity(_SHORT, "Of the inner surface", role=Role.GIVEN, label="Inner diameter", when=_is_curved)
    outer_diameter = Quantity(_SHORT, "Of the outer surface", role=Role.GIVEN, label="Outer diameter", when=_is_curved)
    length = Quantity(kinds.LENGTH, "Length", role=Role.GIVEN, typical=1.0, when=where("shape", "cylinder"))
    emissivities = Quantity(
        kinds.EMISSIVITY, "Of the first surface and of the second", UP_TO_ONE, entries=2, role=Role.GIVEN, typical=0.5
    )
    shields = Rows(Shield, "The shields, from the first surface to the second")
    inner_area = Derived(kinds.AREA, "Area of the first surface")
    outer_area = Derived(kinds.AREA, "Area of the second surface")
    effective_emissivity = Derived(
        kinds.EMISSIVITY,
        "Heat flow over that between black surfaces with no shield",
        UP_TO_ONE,
        label="Effective emissivity",
    )

    def equations(self) -> None:
        self.define(self.inner_area, face_area(self, self.component("inner_diameter")))
        self.define(self.outer_area, face_area(self, self.component("outer_diameter")))
        # Resistances in series, each times the inner area.
        resistance, up_to_shields = 1 / self.emissivities[0], []
        for shield in self.shields.values():
            inner, outer = shield.faces
            ratio = self.inner_area / face_area(self, shield.component("diameter"))
            each = (1 / inner + 1 / outer - 1) * ratio
            up_to_shields.append(resistance + (1 / inner - 1) * ratio + (shield.count - 1) / 2 * each)
            resistance = resistance + shield.count * each
        resistance = resistance + (1 / self.emissivities[1] - 1) * self.inner_area / self.outer_area
        self.define(self.effective_emissivity, 1 / resistance)
        self.radiate(self.inner_area, self.effective_emissivity)
        first, second = self.between.values()
        for shield, before in zip(self.shields.values(), up_to_shields, strict=True):
            share = clamp(before / resistance, 0, 1)
            self.define(shield.temperature, ((1 - share) * first**4 + share * second**4 + 1e-12) ** 0.25)

    def guess(self, size: float) -> None:
        diameters = self._diameters()
        known = [(index, diameter.value) for index, diameter in enumerate(diameters) if diameter.value] or [(0, 0.1)]
        for index, diameter in enumerate(diameters):
            nearest, value = min(known, key=lambda pair: abs(pair[0] - index))
            start(diameter, value * 1.1 ** (index - nearest))
        super().guess(size)

    def validate(self) -> None:
        super().validate()
        if reason := self._misfit([diameter for diameter in self._diameters() if given(diameter)]):
            raise InputError(f"{reason} Give the diameters from the inside outwards.")

    def check(self) -> Iterator[str]:
        yield from super().check()
        if reason := self._misfit(self._diameters()):
            raise NoSolution(f"{reason} No gap of this shape gives what is asked. Change another value.")

    def describe(self) -> str:
        return f"radiation gap, {self.shape}"

    def _diameters(self) -> list[VarData]:
        shields = [shield.diameter for shield in self.shields.values()] if _is_curved(self) else []
        return [self.inner_diameter, *shields, self.outer_diameter] if _is_curved(self) else []

    def _misfit(self, diameters: list[Scalar]) -> str | None:
        for inner, outer in pairwise(diameters):
            if outer.value < inner.value:
                return (
                    f"{path_of(outer)} is {show(outer.value, _SHORT)}, which is inside {path_of(inner)}, "
                    f"{show(inner.value, _SHORT)}."
                )
        return None
