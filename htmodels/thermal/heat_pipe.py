"""A sealed tube in which vapour carries heat one way and a wick draws the liquid back."""

import math
from collections.abc import Iterator
from functools import reduce

from pyomo.core import Constraint

from htmodels.algebra import Scalar, log, maximum, sin, sqrt
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.errors import InputError, NoSolution
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import given, start, value
from htmodels.networks.two_ended import TwoEnded
from htmodels.thermal.pool import InPool
from htmodels.units import Kind, kinds, show

PERMEABILITY = Kind("a permeability", "m2", "m2", "ft2", 1e-14)
PORE_SIZE = Kind("a length", "m", "um", "um", 1e-8)
_REMEDIES = {
    "capillary": "Lower the evaporator, or take a thicker or more permeable wick.",
    "boiling": "Lengthen the evaporator, or take a thinner wick.",
    "entrainment": "Widen the pipe, or take a finer wick.",
    "sonic": "Widen the pipe, or run it warmer.",
    "viscous": "Widen the pipe, or run it warmer.",
}


def _input(kind: Kind, description: str, typical: float) -> Quantity:
    return Quantity(kind, description, role=Role.GIVEN, typical=typical)


class Wick(Part):
    """The porous lining, full of a liquid that wets it perfectly."""

    thickness = _input(kinds.SHORT_LENGTH, "Thickness", 5e-4)
    conductivity = _input(kinds.CONDUCTIVITY, "Effective conductivity, with its liquid", 5.0)
    permeability = _input(PERMEABILITY, "Permeability along the pipe", 1e-10)
    pore_radius = _input(PORE_SIZE, "Effective capillary radius", 5e-5)
    nucleation_radius = Quantity(
        PORE_SIZE, "Radius of the nuclei of bubbles", default=2.54e-7, typical=2.54e-7, role=Role.OPTIONAL
    )


@block
class HeatPipe(InPool, TwoEnded):
    """The first of `between` is the outer face of the evaporator, and the second that of the condenser."""

    pressure = Quantity(kinds.PRESSURE, "Pressure inside. Give it only for a fluid of your own", label="Pressure")
    saturation_temperature = Quantity(kinds.TEMPERATURE, "Of the vapour in the evaporator", label="Vapour temperature")
    diameter = _input(kinds.SHORT_LENGTH, "Outer diameter", 0.02)
    wall_thickness = _input(kinds.SHORT_LENGTH, "Thickness of the wall", 5e-4)
    wall_conductivity = _input(kinds.CONDUCTIVITY, "Conductivity of the wall", 100.0)
    evaporator_length = _input(kinds.LENGTH, "Heated length", 0.1)
    adiabatic_length = Quantity(
        kinds.LENGTH, "Length between the two", NOT_NEGATIVE, default=0.0, typical=0.1, role=Role.OPTIONAL
    )
    condenser_length = _input(kinds.LENGTH, "Cooled length", 0.1)
    angle = Quantity(
        kinds.ANGLE,
        "Tilt from the horizontal, positive with the evaporator on top",
        Limits(-90, 90, strict=False),
        default=0.0,
        typical=1.0,
        role=Role.OPTIONAL,
    )
    wick = Table(Wick, "The wick")
    evaporator_resistance = Derived(kinds.WHOLE_RESISTANCE, "Of the wall and the wick in the evaporator")
    vapour_resistance = Derived(kinds.WHOLE_RESISTANCE, "From the fall of the vapour's pressure")
    condenser_resistance = Derived(kinds.WHOLE_RESISTANCE, "Of the wall and the wick in the condenser")
    resistance = Derived(kinds.WHOLE_RESISTANCE, "Of all three", label="Resistance")
    capillary_limit = Derived(kinds.HEAT_FLOW, "The most liquid that the wick returns", ANY, label="Capillary limit")
    boiling_limit = Derived(kinds.HEAT_FLOW, "Bubbles block the wick", ANY, label="Boiling limit")
    entrainment_limit = Derived(kinds.HEAT_FLOW, "Vapour tears liquid from the wick", label="Entrainment limit")
    sonic_limit = Derived(kinds.HEAT_FLOW, "The vapour chokes", label="Sonic limit")
    viscous_limit = Derived(kinds.HEAT_FLOW, "Friction uses up the vapour's pressure", label="Viscous limit")
    maximum_heat_flow = Derived(kinds.HEAT_FLOW, "The smallest of the limits", ANY, label="Most heat flow")
    margin = Derived(kinds.HEAT_FLOW, "The smallest limit less the heat flow", ANY, label="Margin")

    def needs(self) -> set[str]:
        return {"liquid.density", "liquid.viscosity", "gas.density", "gas.viscosity", "surface_tension"}

    def equations(self) -> None:
        saturated, wick = self.saturated(), self.wick
        bore = self.diameter - 2 * self.wall_thickness
        core = bore - 2 * wick.thickness
        # Resistances of a metre of the wall and of the wick.
        wall = log(self.diameter / bore) / (2 * math.pi * self.wall_conductivity)
        lining = log(bore / core) / (2 * math.pi * wick.conductivity)
        # Clausius and Clapeyron's rise of the saturation temperature with pressure.
        slope = self.saturation_temperature / (saturated.gas("density") * saturated.latent_heat)
        self.define(self.evaporator_resistance, (wall + lining) / self.evaporator_length)
        self.define(self.condenser_resistance, (wall + lining) / self.condenser_length)
        self.define(self.vapour_resistance, slope * self._vapour_friction(saturated, core))
        self.define(self.resistance, self.evaporator_resistance + self.vapour_resistance + self.condenser_resistance)
        self.define(self.heat_flow, self.difference / self.resistance)
        self.define(self.saturation_temperature, self.between[0] - self.heat_flow * self.evaporator_resistance)
        if self.fluid.depends_on_pressure:
            self.saturation = Constraint(expr=self.saturation_temperature == saturated.bubble_temperature)
        nucleation = 2 * saturated.of("surface_tension") * (1 / wick.nucleation_radius - 1 / wick.pore_radius)
        self.define(self.boiling_limit, nucleation * slope * self.evaporator_length / lining)
        self._define_flow_limits(saturated, bore, core)
        # The vapour's limits can be vast. As reciprocals they do not swamp the digits of the others.
        of_vapour = 1 / reduce(maximum, (1 / self.entrainment_limit, 1 / self.sonic_limit, 1 / self.viscous_limit))
        self.define(self.maximum_heat_flow, -reduce(maximum, (-of_vapour, -self.capillary_limit, -self.boiling_limit)))
        self.define(self.margin, self.maximum_heat_flow - self.heat_flow)

    def likely_saturation(self) -> float:
        return sum(self.expected_temperatures()) / 2

    def guess(self, size: float) -> None:
        start(self.saturation_temperature, self.likely_saturation())
        start(self.pressure, self.expected_pressure())
        lining = (self.wall_thickness.value or 0) + (self.wick.thickness.value or 0)
        start(self.diameter, 2 * lining + 0.015 * size)
        for thickness in (self.wall_thickness, self.wick.thickness):
            start(thickness, (self.diameter.value - 2 * lining) / 8 * size / (1 + size))
        super().guess(size)

    def validate(self) -> None:
        super().validate()
        if not self.fluid.depends_on_pressure and not (self.pressure.fixed or self.is_tied(self.pressure)):
            raise InputError(f"{self.key('pressure')} is missing. Give the vapour pressure of {self.fluid.name}.")
        lining = 2 * sum(given(thickness) or 0 for thickness in (self.wall_thickness, self.wick.thickness))
        if lining >= (given(self.diameter) or math.inf):
            raise InputError(
                f"{self.key('diameter')} leaves no room for vapour. It must be above twice the wall and the wick, "
                f"{show(lining, kinds.SHORT_LENGTH)}."
            )

    def check(self) -> Iterator[str]:
        if value(self.difference) < -1e-3:
            raise NoSolution(
                f"{path_of(self)}: the condenser is warmer than the evaporator, and the limits hold only the other "
                f"way. Swap the ends in {self.key('between')}, their lengths and the sign of the angle."
            )
        limit, name = min((value(self.component(f"{name}_limit")), name) for name in _REMEDIES)
        heat, most = self.heat_flow.value, show(max(limit, 0), kinds.HEAT_FLOW)
        if heat > limit + 1e-5 * abs(limit):
            raise NoSolution(
                f"{path_of(self)}: {show(heat, kinds.HEAT_FLOW)} is above its {name} limit of {most}. {_REMEDIES[name]}"
            )
        yield from super().check()
        if heat > 0.7 * limit:
            yield f"The heat flow is {show(heat / limit, kinds.FRACTION)} of the {name} limit, {most}, which is rough."
        core = self.diameter - 2 * (self.wall_thickness + self.wick.thickness)
        saturated = self.saturated()
        reynolds = 4 * limit / value(math.pi * core * saturated.gas("viscosity") * saturated.latent_heat)
        if name == "capillary" and (reynolds > 2300 or limit > 0.4 * value(self.sonic_limit)):
            yield "At the capillary limit the vapour is turbulent or compressed. That is left out, and lowers it."
        own = value(saturated.bubble_temperature)
        if abs(own - self.saturation_temperature.value) > 5:
            yield (
                f"The data of {self.fluid.name} are for {show(own, kinds.TEMPERATURE)}, and its vapour is at "
                f"{show(self.saturation_temperature.value, kinds.TEMPERATURE)}. Give them for that temperature."
            )

    def safe_limits(self) -> dict[str, object]:
        return {"margin": {"min": 0}}

    def describe(self) -> str:
        return "heat pipe"

    def _path(self) -> Scalar:
        """The mean distance that the fluid travels each way."""
        return self.adiabatic_length + (self.evaporator_length + self.condenser_length) / 2

    def _vapour_friction(self, saturated: Saturated, core: Scalar) -> Scalar:
        """The laminar fall of pressure for each watt."""
        volume = 1 / (saturated.gas("density") * saturated.latent_heat)
        return 128 * saturated.gas("viscosity") * self._path() * volume / (math.pi * core**4)

    def _define_flow_limits(self, saturated: Saturated, bore: Scalar, core: Scalar) -> None:
        wick, latent_heat, tension = self.wick, saturated.latent_heat, saturated.of("surface_tension")
        liquid, vapour = saturated.liquid("density"), saturated.gas("density")
        passage, wick_section = math.pi / 4 * core**2, math.pi / 4 * (bore**2 - core**2)
        tilt = self.angle * math.pi / 180
        length = self.evaporator_length + self.adiabatic_length + self.condenser_length
        lift = length * sin(tilt) + core * sin(math.pi / 2 - tilt)
        in_wick = (
            saturated.liquid("viscosity") * self._path() / (wick.permeability * wick_section * liquid * latent_heat)
        )
        in_core = self._vapour_friction(saturated, core)
        self.define(
            self.capillary_limit, (2 * tension / wick.pore_radius - liquid * GRAVITY * lift) / (in_wick + in_core)
        )
        self.define(self.entrainment_limit, passage * latent_heat * sqrt(tension * vapour / (2 * wick.pore_radius)))
        self.define(self.sonic_limit, 0.474 * passage * latent_heat * sqrt(vapour * self.pressure))
        self.define(self.viscous_limit, self.pressure / (2 * in_core))
