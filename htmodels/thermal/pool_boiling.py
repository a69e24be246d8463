"""A hot surface in a pool of saturated liquid."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import log
from htmodels.correlations.boiling_curve import water_pressure_factor
from htmodels.errors import NoSolution
from htmodels.model.declarations import SHARE, Choice, Derived, Quantity, Role, where
from htmodels.model.paths import path_of
from htmodels.model.plan import Plan
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known, given, start, value
from htmodels.networks.nodes import Node
from htmodels.thermal import boiling
from htmodels.thermal.boiling_chart import BoilingChart, SolvedPool
from htmodels.thermal.film import dimension
from htmodels.thermal.phase_surface import USUAL_STEP, BoilingSurface, Surface, is_simplified, tube_count
from htmodels.thermal.pool import Pool
from htmodels.thermal.pool_curve import CONVECTION_NEEDS, FILM_NEEDS, NOMINAL_CONVECTION, ROUND, PoolCurve
from htmodels.units import kinds, show

_TUBES = ("horizontal_cylinder", "vertical_cylinder")
_is_tube = where("shape", *_TUBES)
_ROUNDING = 1 + 1e-7


class RadiatingSurface(Surface):
    """The face of the solid."""

    emissivity = Quantity(
        kinds.EMISSIVITY, "Emissivity, for film boiling", SHARE, default=0.8, typical=0.8, role=Role.OPTIONAL
    )


@block
class PoolBoiling(BoilingSurface):
    """The whole boiling curve: free convection, and nucleate, transition and film boiling."""

    shape = Choice("The shape. A plate has only an area", (*_TUBES, "sphere", "horizontal_plate", "vertical_plate"))
    correlation = Choice("The method for nucleate boiling", (*boiling.NUCLEATE_NEEDS, "simplified_water"), "rohsenow")
    diameter = dimension("Outer diameter", "Diameter", where("shape", *_TUBES, "sphere"), kinds.SHORT_LENGTH)
    length = dimension("Length of each tube", "Length", _is_tube)
    count = tube_count(_is_tube)
    critical_excess_temperature = Quantity(
        kinds.TEMPERATURE_DIFFERENCE, "The excess at the critical heat flux", label="Critical excess"
    )
    minimum_heat_flux = Derived(kinds.HEAT_FLUX, "Berenson's least flux of film boiling", label="Minimum heat flux")
    leidenfrost_excess_temperature = Quantity(
        kinds.TEMPERATURE_DIFFERENCE,
        "The excess at which film boiling begins. It is found only in a transient or beyond the critical heat flux",
        label="Leidenfrost excess",
    )
    surface = Table(RadiatingSurface, "The heated surface")

    def __init__(self, /, **inputs: object) -> None:
        super().__init__(**inputs)
        self._is_whole = False
        """Whether the equations hold the whole curve. Its rising part alone has one answer, so that is tried first."""
        self._is_past_peak = False

    def nucleate_method(self) -> str | None:
        return None if is_simplified(self) else str(self.correlation)

    def knows_convection(self) -> bool:
        return not is_simplified(self) and all(map(self.fluid.has, CONVECTION_NEEDS))

    def needs(self) -> set[str]:
        convection = CONVECTION_NEEDS if self.knows_convection() else set()
        return super().needs() | convection | (FILM_NEEDS if self._is_whole else set())

    def make_plan(self) -> Plan:
        return replace(super().make_plan(), layout=(self._is_whole,))

    def equations(self) -> None:
        curve, peak, trough = PoolCurve(self), self.critical_excess_temperature, self.leidenfrost_excess_temperature
        if not self.shape.endswith("plate"):
            self.define(self.area, self.tube_area() if _is_tube(self) else math.pi * self.diameter**2)
        self.define(self.minimum_heat_flux, curve.minimum_flux())
        self.peak = Constraint(expr=log(curve.wetted(peak) * peak / self.critical_heat_flux) == 0)
        if self._is_whole:
            self.trough = Constraint(expr=curve.before_film_boiling(peak, trough) == 0)
        self.exchange(
            curve.saturated, curve.whole(self.step, peak, trough) if self._is_whole else curve.wetted(self.step)
        )

    def unused(self) -> Iterable[VarData]:
        return () if self._is_whole else (self.leidenfrost_excess_temperature,)

    def property_temperatures(self, saturation: float, known: Known) -> list[float]:
        if not self._is_whole:
            return []
        excesses = [known(self.step), known(self.leidenfrost_excess_temperature)]
        return [saturation + excess / 2 for excess in excesses if excess and excess > 0]

    def validate(self) -> None:
        super().validate()
        nodes = (block for block in self.model().block_data_objects(active=True) if isinstance(block, Node))
        changes = any(node.stores_heat and not node.heating_rate.fixed for node in nodes)
        asks_for_film = self.leidenfrost_excess_temperature.fixed or not self.surface.emissivity.fixed
        self._is_whole, self._is_past_peak = changes or asks_for_film, not self.surface.emissivity.fixed

    def revise_plan(self) -> bool:
        if self._is_whole or self.step.value <= self.critical_excess_temperature.value * _ROUNDING:
            return False
        self._is_whole = self._is_past_peak = True
        for node in (contact.node for contact in self.surface.contacts):
            node.forget_values()
        pressure = self.pressure.value
        self.forget_values()
        start(self.pressure, pressure)
        Pool(self).prepare()
        return True

    def guess(self, size: float) -> None:
        self.start_saturation()
        for declared, variable in (*self.variables(), *self.surface.variables()):
            start(variable, declared.typical if declared.role is Role.OPTIONAL or declared.name == "diameter" else None)
        # The flux of nucleate boiling goes roughly as the cube of the excess.
        curve = PoolCurve(self)
        usual_flux = value(curve.wetted(USUAL_STEP)) * USUAL_STEP
        peak = USUAL_STEP * (value(boiling.critical_flux(curve.saturated)) / usual_flux) ** (1 / 3)
        start(self.critical_excess_temperature, peak)
        start(self.leidenfrost_excess_temperature, 4 * peak)
        step = max(4 * peak, 500) * size if self._is_past_peak else peak / 2 * size**0.1
        for node in (contact.node for contact in self.surface.contacts):
            if self._is_past_peak and not node.temperature.fixed:
                node.temperature.set_value(self.saturation_temperature.value + step)
            start(self.surface.temperature, node.temperature.value)
        self.start_temperatures(step)
        self.start_sizes(size)
        start(self.area, size)

    def boiling_chart(self) -> BoilingChart:
        solved = SolvedPool(self)
        return BoilingChart(self.step.value, self.heat_flux.value, solved.critical_heat_flux, solved.branches)

    def beyond_data(self) -> str:
        return (
            f"The surface is past the critical heat flux of {show(value(self.critical_heat_flux), kinds.HEAT_FLUX)}, "
            "and blanketed by vapour. Lower its flux or its temperature."
        )

    def check(self) -> Iterator[str]:
        yield from super().check()
        curve, excess = PoolCurve(self), self.step.value
        if excess <= self.critical_excess_temperature.value * _ROUNDING:
            yield from self._remarks_while_wetted(curve)
        elif self._is_whole:
            yield from self._remarks_past_peak()
        else:
            raise NoSolution(f"{path_of(self)}: no nucleate boiling gives this answer. {self.beyond_data()}")
        if _is_tube(self) and self.count.value > 1:
            yield "Each tube is taken to be alone. A close bundle has a far lower critical heat flux: use a reboiler."
        if self.shape in ROUND and self.diameter.value < 0.3 * value(boiling.capillary_length(curve.saturated)):
            yield "The solid is far smaller than a bubble, so the critical and the minimum flux do not hold for it."

    def _remarks_while_wetted(self, curve: PoolCurve) -> Iterator[str]:
        yield from self.near_critical()
        if is_simplified(self):
            flux = abs(self.heat_flux.value) / water_pressure_factor(self.pressure.value)
            yield from curve.simplified.out_of_range(heat_flux=flux)
        elif not self.knows_convection() and self.coefficient.value < 2 * NOMINAL_CONVECTION:
            lacking = ", ".join(sorted(name for name in CONVECTION_NEEDS if not self.fluid.has(name)))
            yield (
                f"Free convection matters here, and is put at {show(NOMINAL_CONVECTION, kinds.COEFFICIENT)}. "
                f"To have it calculated, give {self.fluid.name} its {lacking}."
            )

    def _remarks_past_peak(self) -> Iterator[str]:
        critical = show(value(self.critical_heat_flux), kinds.HEAT_FLUX)
        if self.step.value < self.leidenfrost_excess_temperature.value:
            yield (
                f"The surface is in transition boiling, past the critical heat flux of {critical}. The flux there is "
                "only interpolated, and may be several times too high. It is unstable unless the temperature is held."
            )
        elif given(self.step) or given(self.surface.temperature) or self.critical_share() < 1:
            yield f"The surface is in film boiling: it is past the critical heat flux of {critical}, under vapour."
        else:
            yield (
                f"Nucleate boiling cannot carry this flux, which is above the critical heat flux of {critical}. "
                f"This is the answer for film boiling, at {show(self.surface.temperature.value, kinds.TEMPERATURE)}, "
                "where the surface may burn out."
            )
        if self._is_past_peak and self.surface.contacts and not self.surface.contacts[0].node.temperature.fixed:
            yield "Past the critical heat flux a network can have several steady states. A transient shows which."
