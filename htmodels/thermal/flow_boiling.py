"""A saturated liquid that boils as it flows through tubes."""

import math
from collections.abc import Iterator

from htmodels.algebra import Scalar, maximum
from htmodels.correlations import boiling_curve, tubes
from htmodels.correlations.boiling import chen
from htmodels.correlations.flow import Flow
from htmodels.errors import NoSolution
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, SHARE, Choice, Derived, Quantity, Role, where
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import start, value
from htmodels.thermal import boiling
from htmodels.thermal.phase_surface import USUAL_STEP, BoilingSurface, Surface, is_simplified, tube_count
from htmodels.thermal.tube_speed import velocity_warnings
from htmodels.units import ATMOSPHERE, kinds, show

_USUAL_NUCLEATE = {"chen": "forster_zuber", "superposition": "rohsenow"}
_has_flow = where("correlation", *_USUAL_NUCLEATE)
# Gauss's three points and weights on a range from 0 to 1.
_POINTS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))


@block
class FlowBoiling(BoilingSurface):
    """Tubes at one temperature, whose walls stay wet. The pressure is the same along them."""

    correlation = Choice(
        "The method. A superposition adds the fluxes of a pool and of the flowing liquid",
        (*_USUAL_NUCLEATE, "simplified_water"),
        "chen",
    )
    nucleate_correlation = Choice(
        "The method for the bubbles: by default forster_zuber with chen, and rohsenow in a superposition",
        tuple(boiling.NUCLEATE_NEEDS),
        optional=True,
        when=_has_flow,
    )
    diameter = Quantity(kinds.SHORT_LENGTH, "Inner diameter", role=Role.GIVEN, typical=0.02, label="Diameter")
    length = Quantity(kinds.LENGTH, "Length of each tube", role=Role.GIVEN, typical=1.0, label="Length")
    count = tube_count()
    flow = Quantity(kinds.MASS_FLOW, "Flow through all the tubes", role=Role.GIVEN, label="Flow", when=_has_flow)
    inlet_quality = Quantity(
        kinds.FRACTION, "Quality at the inlet", SHARE, default=0.0, typical=0.1, role=Role.OPTIONAL, when=_has_flow
    )
    outlet_quality = Quantity(
        kinds.FRACTION, "Quality at the outlet", ANY, role=Role.EITHER, label="Outlet quality", when=_has_flow
    )
    reynolds = Derived(kinds.NUMBER, "Of the whole flow as liquid", label="Reynolds number", when=_has_flow)
    surface = Table(Surface, "The inner face of the tubes")

    def nucleate_method(self) -> str | None:
        return self.nucleate_correlation or _USUAL_NUCLEATE.get(self.correlation)

    def needs(self) -> set[str]:
        liquid = {"liquid.viscosity", "liquid.conductivity", "liquid.specific_heat"} if _has_flow(self) else set()
        return super().needs() | liquid | (boiling.CHEN_NEEDS if self.correlation == "chen" else set())

    def equations(self) -> None:
        saturated = self.saturated()
        self.define(self.area, self.tube_area())
        if is_simplified(self):
            nucleate = boiling_curve.water_in_tube(self.step, self.pressure)
            self.exchange(saturated, maximum(nucleate, boiling_curve.water_without_bubbles(self.step)))
            return
        self.define(
            self.reynolds, 4 * self.flow / (self.count * math.pi * self.diameter * saturated.liquid("viscosity"))
        )
        self.define(self.outlet_quality, self.inlet_quality + self.vapour_flow / self.flow)
        self.exchange(saturated, self._coefficient(saturated))

    def guess(self, size: float) -> None:
        self.start_saturation()
        self.start_temperatures(USUAL_STEP * size**0.3)
        if _has_flow(self):
            start(self.outlet_quality, min((self.inlet_quality.value or 0) + 0.2, 1))
            start(self.flow, 300 * size * (self.count.value or 10) * (self.diameter.value or 0.02) ** 2)
        self.start_sizes(size)

    def check(self) -> Iterator[str]:
        if self.critical_share() > 1:
            raise NoSolution(
                f"{path_of(self)}: the flux would be above the critical heat flux of a pool, "
                f"{show(value(self.critical_heat_flux), kinds.HEAT_FLUX)}, and these methods need a wet wall. "
                f"Lower {self.key('excess_temperature')}, or add area."
            )
        if _has_flow(self) and self.outlet_quality.value > 1 + 1e-7:
            raise NoSolution(
                f"{path_of(self)}: the liquid would all have boiled before the end of the tubes. "
                f"Raise {self.key('flow')}, or shorten them."
            )
        yield from super().check()
        yield from self.near_critical()
        if is_simplified(self):
            yield from self._remarks_on_water()
            return
        if (quality := self.outlet_quality.value) > chen.ranges["quality"][1]:
            yield (
                f"The quality reaches {show(quality, kinds.FRACTION)}. The wall is likely to dry out before that, "
                "and the true heat flow is then far lower."
            )
        yield from velocity_warnings(self, quality)
        if quality < -1e-7:
            yield "The liquid leaves subcooled, which is left out: the true heat flow is smaller."
        yield from tubes.dittus_boelter.out_of_range(
            reynolds=value(self.reynolds), prandtl=value(_prandtl(self.saturated()))
        )

    def _coefficient(self, saturated: Saturated) -> Scalar:
        liquid = Flow(reynolds=self.reynolds, prandtl=_prandtl(saturated), slenderness=self.diameter / self.length)
        nusselt = tubes.dittus_boelter(liquid.changed(viscosity_ratio=1, heating=1))
        liquid, nucleate = (
            nusselt * saturated.liquid("conductivity") / self.diameter,
            self.nucleate(saturated, self.step),
        )
        if self.correlation == "superposition":
            return liquid + nucleate
        # On a wall at one temperature, each step of quality takes an area that goes as the inverse coefficient.
        rise = self.outlet_quality - self.inlet_quality
        return 1 / sum(
            weight / boiling.chen(saturated, self.inlet_quality + share * rise, liquid, self.reynolds, nucleate)
            for share, weight in _POINTS
        )

    def _remarks_on_water(self) -> Iterator[str]:
        yield from boiling_curve.water_in_tube.out_of_range(pressure_in_atmospheres=self.pressure.value / ATMOSPHERE)
        if boiling_curve.water_in_tube(self.step.value, self.pressure.value) < 0.999 * self.coefficient.value:
            yield 'Too few bubbles form for the simplified method, so this is free convection. Use "chen" and a flow.'


def _prandtl(saturated: Saturated) -> Scalar:
    return saturated.liquid("specific_heat") * saturated.liquid("viscosity") / saturated.liquid("conductivity")
