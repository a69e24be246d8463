"""The variables of one place in a unit that is cut into cells."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.model.declarations import ANY, Quantity, as_a_result
from htmodels.model.part import Part
from htmodels.units import Kind, kinds

# At a pinch a cell's flux is next to nothing, and a step of the solver must not be judged against that.
_FLUX = replace(kinds.HEAT_FLUX, small=1e3)


def _optional(kind: Kind, description: str, is_positive: bool = True) -> Quantity:
    return Quantity(kind, description, *(() if is_positive else (ANY,)), when=as_a_result)


class Local(Part):
    """A point, a stretch, a film or a patch of wall. It has only those of these variables that its equations name."""

    temperature = _optional(kinds.TEMPERATURE, "Of the stream; in a stretch, the mean over the surface")
    pressure = _optional(kinds.PRESSURE, "Of the stream", False)
    enthalpy = _optional(kinds.ENTHALPY, "Of the stream", False)
    quality = _optional(kinds.FRACTION, "Extended quality", False)
    progress = _optional(kinds.FRACTION, "Enthalpy above the bubble point, over the latent heat", False)
    volume = _optional(kinds.NUMBER, "The flux of momentum over the square of the mass flux, in m3/kg", False)
    area_share = _optional(kinds.FRACTION, "Of its step", False)
    transfer_units = _optional(kinds.FRACTION, "Its conductance over its capacity rate", False)
    specific_heat = _optional(kinds.SPECIFIC_HEAT, "Of the stream")
    reynolds = _optional(kinds.NUMBER, "Reynolds number")
    prandtl = _optional(kinds.NUMBER, "Prandtl number")
    pressure_drop = _optional(kinds.PRESSURE_DIFFERENCE, "That the whole channel would have in this state", False)
    coefficient = _optional(kinds.COEFFICIENT, "Of the film")
    single_phase_coefficient = _optional(kinds.COEFFICIENT, "Without any change of phase at the wall")
    wall_temperature = _optional(kinds.TEMPERATURE, "Of the wetted surface")
    temperature_difference = _optional(kinds.TEMPERATURE_DIFFERENCE, "From saturation to the wall")
    overall_coefficient = _optional(kinds.COEFFICIENT, "U, on the unit's area")
    heat_flux = _optional(_FLUX, "From the first side to the second, on the unit's area", False)
    area = _optional(kinds.AREA, "The required area")
    area_ratio = _optional(kinds.NUMBER, "The unit's area over a side's effective surface")
    resistance = _optional(kinds.RESISTANCE, "Between the two films", False)

    def variable(self, name: str) -> VarData:
        """One of its variables, which is made when it is first asked for."""
        if name not in self.__dict__:
            self.provide(getattr(Local, name), 1)
        found: VarData = self.__dict__[name]
        return found

    def named(self, name: str, expression: Scalar) -> VarData:
        """A variable that equals an expression, so that other equations stay short."""
        self.define(variable := self.variable(name), expression)
        return variable


class Locals:
    """Hands out a block's Locals in order. While its `form` stays the same they keep their values."""

    def __init__(self, owner: Part, form: object) -> None:
        if getattr(owner, "_form", None) != form:
            self.remove_from(owner)
        self._owner, owner._form = owner, form
        self._kept: Iterator[Part] = iter(owner.members("_locals"))

    def take(self) -> Local:
        kept = next(self._kept, None)
        return cast(Local, self._owner.add_member(type(self._owner)._locals) if kept is None else kept)

    @staticmethod
    def remove_from(owner: Part) -> None:
        if getattr(owner, "_form", None) is not None:
            owner._form = None
            owner.provide(type(owner)._locals, 0)
