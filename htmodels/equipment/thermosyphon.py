"""A vertical reboiler whose liquid circulates by its own weight."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, clamp
from htmodels.correlations import boiling, two_phase_flow
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.equipment.reboiler import Reboiler
from htmodels.equipment.shell_and_tube import ShellAndTube
from htmodels.equipment.tubular_sides import TubeSide
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.unit import Tear
from htmodels.model.values import start
from htmodels.streams.states import InnerState
from htmodels.units import kinds, show

_SHORT, _DROP = kinds.SHORT_LENGTH, kinds.PRESSURE_DIFFERENCE
_HIGHEST_USUAL_QUALITY = 0.35


class Loop(Part):
    """The pipes between the column and one shell. Heights are from the foot of the tubes."""

    level = Quantity(
        kinds.LENGTH,
        "Of the liquid in the column; left out, the top of the tubes",
        role=Role.OPTIONAL,
        label="Liquid level",
    )
    inlet_diameter = Quantity(
        _SHORT, "Of the pipe down; left out, it has half the tubes' cross-section", role=Role.OPTIONAL
    )
    inlet_velocity_heads = Quantity(
        kinds.NUMBER,
        "Lost in that pipe, with its fittings and any valve",
        NOT_NEGATIVE,
        default=4.0,
        role=Role.OPTIONAL,
    )
    return_diameter = Quantity(
        _SHORT, "Of the pipe back; left out, it has the tubes' cross-section", role=Role.OPTIONAL
    )
    return_velocity_heads = Quantity(kinds.NUMBER, "Lost in that pipe", NOT_NEGATIVE, default=2.0, role=Role.OPTIONAL)
    return_rise = Quantity(
        kinds.LENGTH,
        "From the top of the tubes up to the column's nozzle",
        NOT_NEGATIVE,
        default=0.0,
        role=Role.OPTIONAL,
    )
    driving_pressure = Derived(_DROP, "The weight of the liquid down to the foot of the tubes", label="Driving head")
    inlet_loss = Derived(_DROP, "Lost in the pipe down", NOT_NEGATIVE)
    tube_loss = Derived(_DROP, "Lost in the tubes to weight, friction and acceleration", ANY)
    return_loss = Derived(_DROP, "Lost in the pipe back", NOT_NEGATIVE)

    def close(self, side: Any, lost_in_tubes: Scalar) -> None:
        """State the pressures around the loop. Since it ends where it began, they settle the flow."""
        unit, area = self.unit(), side.passage.flow_area()
        for name, usual in (("inlet_diameter", 0.5), ("return_diameter", 1.0)):
            if not self.was_given(name):
                self.define(self.component(name), (usual * area / unit.shells_in_parallel * 4 / math.pi) ** 0.5)
        if not self.was_given("level"):
            self.define(self.level, unit.tubes.length)
        down, back = (
            side.inlet.flow / (unit.shells_in_parallel * math.pi * bore**2 / 4)
            for bore in (self.inlet_diameter, self.return_diameter)
        )
        self.define(self.driving_pressure, side.inlet.density() * GRAVITY * self.level)
        self.define(self.inlet_loss, self.inlet_velocity_heads * down**2 / (2 * side.inlet.density()))
        self.define(self.tube_loss, lost_in_tubes)
        saturated = side.fit.at(side.top.pressure)
        liquid, vapour = saturated.liquid("density"), saturated.gas("density")
        void = two_phase_flow.void_fraction(clamp(side.top.extended_quality, 0, 1), liquid, vapour)
        weight = GRAVITY * self.return_rise * (void * vapour + (1 - void) * liquid)
        self.define(self.return_loss, self.return_velocity_heads * back**2 / (2 * side.top.density()) + weight)
        # Reckoned back from the column, so that the tubes boil at the right pressure even while the flow is wrong.
        self.define(side.top.pressure, side.outlet.pressure + self.return_loss)
        self.define(side.foot.pressure, side.top.pressure + self.tube_loss)
        supplied = side.inlet.pressure + self.driving_pressure - self.inlet_loss
        side.circulation = Constraint(expr=side.foot.pressure == supplied)


class RisingSide(TubeSide):
    """Its inlet is the liquid at the column's level, saturated unless given, and its outlet is back in the column."""

    correlation = Choice(
        "The method for the liquid's film", ("gnielinski", "sieder_tate", "dittus_boelter"), "gnielinski"
    )
    foot = Table(InnerState, "At the foot of the tubes, where the head of liquid holds off boiling")
    top = Table(InnerState, "At the top of the tubes")

    withdrawn = ("nozzle_diameter", "outlet_nozzle_diameter", "inlet_momentum_flux")

    def usual_change_of_quality(self) -> float:
        # Under vacuum a trace of vapour already fills the tubes.
        saturated = self.fit.at(self.inlet.pressure.value)
        return float(min(0.2, 3 * (saturated.gas("density") / saturated.liquid("density")) ** 0.5))

    def declare(self, inputs: object) -> None:
        inlet = inputs.get("inlet") if isinstance(inputs, Mapping) else None
        if (
            isinstance(inputs, Mapping)
            and isinstance(inlet, Mapping)
            and all(inlet.get(name) is None for name in ("quality", "enthalpy"))
            and None in (inlet.get("temperature"), inlet.get("pressure"))
        ):
            inputs = {**inputs, "inlet": {**inlet, "quality": 0}}
        super().declare(inputs)
        if not (self.was_given("pressure_drop") or self.outlet.was_given("pressure")):
            self.pressure_drop.fix(0)

    def passage_ends(self) -> tuple[Any, Any]:
        return self.foot, self.top

    def lose(self, pressure: Scalar) -> None:
        for inner, outer in ((self.foot, self.inlet), (self.top, self.outlet)):
            self.define(inner.flow, outer.flow)
            inner.same_enthalpy = Constraint(expr=inner.enthalpy == outer.enthalpy)
        self.unit().loop.close(self, pressure)

    def guess_passage(self) -> None:
        super().guess_passage()
        # A part of the head, since a whole one might put the first guess beyond the heating stream's temperature.
        start(self.foot.pressure, self.inlet.pressure.value * 1.02)
        start(self.top.pressure, self.outlet.pressure.value)
        for inner, outer in ((self.foot, self.inlet), (self.top, self.outlet)):
            start(inner.enthalpy, outer.enthalpy.value)
            inner.guess_state()

    def departures_from_practice(self) -> Iterator[str]:
        if (quality := self.outlet.quality.value) > _HIGHEST_USUAL_QUALITY * (1 + 1e-6):
            yield (
                f"{show(quality, kinds.FRACTION)} of the flow is vaporised. Above "
                f"{show(_HIGHEST_USUAL_QUALITY, kinds.FRACTION)} "
                "the tubes foul and the circulation may surge."
            )


class ThermosyphonReboiler(Reboiler, ShellAndTube):
    """One pass of vertical tubes beside a column. The flow through them is solved for."""

    tube_side = Table(RisingSide, "The liquid that boils")
    loop = Table(Loop, "The pipes to and from the column")
    circulation_ratio = Derived(
        kinds.NUMBER, "Flow through the tubes over the vapour that is raised", label="Circulation ratio"
    )

    withdrawn = ("orientation",)
    orientation = "vertical"

    def declare(self, inputs: object) -> None:
        tubes = inputs.get("tubes") if isinstance(inputs, Mapping) else None
        if isinstance(inputs, Mapping) and isinstance(tubes, Mapping | None) and (tubes or {}).get("passes") is None:
            inputs = {**inputs, "tubes": {**(tubes or {}), "passes": 1}}
        super().declare(inputs)

    @property
    def boiling_side(self) -> Any:
        return self.tube_side

    def regimes_for(self, stream: Any) -> tuple[str, ...]:
        # The user's own fluids boil at one temperature whatever the head, so only a subcooled feed has a liquid zone.
        return (
            ()
            if stream is not self.tube_side
            else ("liquid", "two_phase")
            if stream.substance.depends_on_pressure
            else ("two_phase",)
        )

    def needs_of(self, side: Any) -> set[str]:
        return {"critical_pressure"} if side is self.tube_side else set()

    def rise_of(self, side: Any) -> Scalar:
        return self.tubes.length if side is self.tube_side else 0.0

    def critical_flux(self, saturated: Any) -> Scalar:
        tubes = self.tubes
        return boiling.tube_critical_flux(
            tubes.inner_diameter, tubes.length, saturated.pressure, saturated.of("critical_pressure")
        )

    def equations(self) -> None:
        super().equations()
        self.define(self.circulation_ratio, self.tube_side.inlet.flow / self.vapour_flow)

    def tears(self) -> Iterator[Tear]:
        yield Tear(self.tube_side.circulation, self.tube_side.inlet.flow, 1)

    def validate(self) -> None:
        super().validate()
        if self.tubes.passes.value != 1 or (self.shells.fixed and self.shells.value != 1):
            raise InputError(
                f"{self.key('tubes.passes')} and {self.key('shells')} must be 1: the liquid rises once through "
                "all tubes."
            )

    def check(self) -> Iterator[str]:
        yield from super().check()
        if not self.tube_side.substance.depends_on_pressure:
            yield (
                f"{self.tube_side.substance.name} is taken to boil at one temperature. The head of liquid raises "
                "that, so the duty is too high."
            )

    def usual_limits(self) -> dict[str, Any]:
        return {**super().usual_limits(), "tube_side.outlet.quality": {"max": _HIGHEST_USUAL_QUALITY}}

    def describe(self) -> str:
        return "thermosyphon reboiler"
