"""The surfaces of an enclosure, and their patches."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, maximum, weighted_sum
from htmodels.correlations.planck import SIGMA
from htmodels.entries import is_list
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import (
    ANY,
    NOT_NEGATIVE,
    UP_TO_ONE,
    Choice,
    Count,
    Derived,
    Flag,
    Quantity,
    Role,
    Setting,
    as_a_result,
)
from htmodels.model.part import Part
from htmodels.model.tables import Rows
from htmodels.networks.nodes import OnNode
from htmodels.radiation.geometry import MOST_DIVISIONS
from htmodels.units import kinds

_FLUX = kinds.SURFACE_FLUX


def has_geometry(part: Part) -> bool:
    """in an enclosure with a geometry."""
    return bool(part.unit().was_given("geometry"))


def _has_no_geometry(part: Part) -> bool:
    """in an enclosure without a geometry."""
    return not has_geometry(part)


def _has_gas(part: Part) -> bool:
    """in an enclosure with a gas."""
    return bool(part.unit().was_given("gas"))


@dataclass(eq=False)
class _Faces(Setting):
    def read(self, given: object, part: Part) -> list[str | int]:
        faces = list(given) if is_list(given) else [] if given is None else [given]
        if not faces or not all(type(face) in (str, int) for face in faces):
            names = ", ".join(map(str, part.unit().geometry.face_names()[:12]))
            raise InputError(f"{part.key(self.name)} must list the faces that make up this surface, of: {names}.")
        return [face for face in faces if isinstance(face, str | int)]


class Patch(Part):
    """A piece of a divided surface, with a radiosity of its own."""

    area = Derived(kinds.AREA, "Area")
    x = Derived(kinds.LENGTH, "Its centre; on a ring, the radius", ANY)
    y = Derived(kinds.LENGTH, "Its centre", ANY)
    z = Derived(kinds.LENGTH, "Its centre", ANY)
    irradiation = Quantity(_FLUX, "All that arrives", ANY)
    radiosity = Derived(_FLUX, "All that leaves", ANY)
    heat_flux = Derived(_FLUX, "Net radiation that leaves", ANY)
    temperature = Derived(kinds.TEMPERATURE, "Temperature")


class Surface(OnNode):
    """An opaque, grey, diffuse surface. Give its temperature, its heat flow, its heat flux or a node."""

    faces = _Faces("The faces of the geometry that it covers", when=has_geometry)
    flat = Flag("Whether it cannot see itself", when=_has_no_geometry)
    divisions = Count(
        "Patches along each direction of its faces, if not the geometry's", MOST_DIVISIONS, when=has_geometry
    )
    uniform = Choice(
        "What its patches share. Left out, the heat flux if only a heat flow or flux is given",
        ("temperature", "heat_flux"),
        optional=True,
        when=has_geometry,
    )
    area = Quantity(kinds.AREA, "Area", role=Role.GIVEN, label="Area")
    emissivity = Quantity(
        kinds.EMISSIVITY,
        "Emissivity: 1 for an opening; not needed with a heat flow of 0",
        UP_TO_ONE,
        role=Role.GIVEN,
        typical=0.5,
    )
    temperature = Quantity(
        kinds.TEMPERATURE,
        "Temperature; of patches, the mean in the fourth power",
        NOT_NEGATIVE,
        role=Role.EITHER,
        label="Temperature",
    )
    heat_flow = Quantity(
        kinds.HEAT_FLOW, "Net radiation that leaves it; 0 if insulated", ANY, role=Role.EITHER, label="Heat flow"
    )
    heat_flux = Quantity(_FLUX, "Heat flow over area", ANY, label="Heat flux")
    external_irradiation = Quantity(
        _FLUX,
        "What falls on it from outside, such as sunlight",
        NOT_NEGATIVE,
        default=0.0,
        typical=0.0,
        role=Role.OPTIONAL,
    )
    radiosity = Quantity(_FLUX, "All that leaves it, emitted and reflected", ANY, label="Radiosity")
    irradiation = Quantity(_FLUX, "All that arrives", ANY)
    gas_absorptivity = Quantity(kinds.EMISSIVITY, "Of the gas, for what leaves this surface", ANY, when=_has_gas)
    _transmitted = Quantity(_FLUX, "The radiosity that gets through the gas", ANY, when=_has_gas)
    patches = Rows(Patch, "The patches", when=as_a_result)

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        self._is_insulated = not self.was_given("emissivity") and any(
            variable.fixed and variable.value == 0 for variable in (self.heat_flow, self.heat_flux)
        )
        if self._is_insulated:
            self.emissivity.fix(1)

    @property
    def is_divided(self) -> bool:
        return self.component("patches") is not None

    @property
    def transmitted(self) -> VarData:
        """The variable for what leaves this surface and reaches the others."""
        return self._transmitted if _has_gas(self) else self.radiosity

    def equations(self) -> None:
        self.define(self.heat_flow, self.heat_flux * self.area)
        if _has_gas(self):
            self.define(self._transmitted, (1 - self.gas_absorptivity) * self.radiosity)
        emission = self.emissivity * SIGMA * self.temperature**4
        self.define(self.radiosity, emission + (1 - self.emissivity) * self.irradiation)
        self.define(self.heat_flux, self.radiosity - self.irradiation)
        if not self.is_divided:
            return
        for patch in self.patches.values():
            own, passed_on = self._patch_terms()
            self.define(patch.radiosity, own + passed_on * patch.irradiation)
            self.define(patch.heat_flux, patch.radiosity - patch.irradiation)
            black = maximum(patch.irradiation + self.heat_flux / self.emissivity, 0)
            self.define(patch.temperature, (black / SIGMA) ** 0.25 if self.has_uniform_flux else self.temperature)

    def sent_by_patches(self, factors: NDArray[np.float64]) -> Scalar:
        """What reaches a place that has these view factors to the patches."""
        own, passed_on = self._patch_terms()
        sent = own * float(factors.sum()) + passed_on * weighted_sum(factors, self.patch_irradiations)
        return (1 - self.gas_absorptivity) * sent if _has_gas(self) else sent

    def divide(self, count: int) -> None:
        self.provide(Surface.patches, count)
        self.patch_irradiations = [patch.irradiation for patch in self.patches.values()]

    def check(self) -> Iterator[str]:
        flux = max(abs(piece.heat_flux.value) for piece in (self, *self.members("patches")))
        if self._is_insulated and self.emissivity.value == 1 and flux > 1e-9 * self.radiosity.value + 1e-12:
            yield "It is taken to be black, because it was built as insulated with no emissivity. Give one."
        if self.has_uniform_flux:
            coldest = min(patch.irradiation.value for patch in self.patches.values())
            if coldest + self.heat_flux.value / self.emissivity.value < -1e-9:
                raise NoSolution(
                    f"{self.key('heat_flux')}: some patches receive too little to take up this flux even at 0 K. "
                    f'Ask for less, or set {self.key("uniform")} = "temperature".'
                )

    @property
    def has_uniform_flux(self) -> bool:
        """Whether each patch has the surface's flux, as on insulation. Judged by what is fixed, or else was given."""
        if not self.is_divided or self.uniform:
            return bool(self.is_divided and self.uniform == "heat_flux")
        heats = [variable for variable in (self.heat_flow, self.heat_flux) if variable.fixed]
        is_held = self.temperature.fixed or self.is_tied(self.temperature)
        if heats or is_held:
            return bool(heats) and (not is_held or heats[0].value == 0)
        return not self.was_given("temperature") and (self.was_given("heat_flow") or self.was_given("heat_flux"))

    def _patch_terms(self) -> tuple[Scalar, Scalar]:
        """A patch's radiosity is the first of these, plus the second times its irradiation."""
        if self.has_uniform_flux:
            return self.heat_flux, 1
        return self.emissivity * SIGMA * self.temperature**4, 1 - self.emissivity
