"""A vertical reboiler whose liquid circulates by its own weight."""

import math
from collections.abc import Iterator, Mapping

from pyomo.core import Constraint

from htmodels.algebra import Scalar, clamp
from htmodels.correlations.boiling import tube_critical_flux
from htmodels.correlations.tubes import TURBULENT_FROM
from htmodels.correlations.two_phase_flow import GRAVITY, void_fraction
from htmodels.equipment.shell_and_tube import two_phase_rules as rules
from htmodels.equipment.shell_and_tube.reboiler import SAFE_FLUX, BoilingKeys, boiling_equations, must_boil
from htmodels.equipment.shell_and_tube.unit import ShellAndTube
from htmodels.equipment.tubes import TubeDrops
from htmodels.errors import InputError
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.method_keys import MethodKey
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.unit import Tear
from htmodels.streams.states import InnerState, State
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

    def circulation_equations(self, side: FilmSide) -> None:
        """State the pressures around the loop. Since it ends where it began, they settle the flow."""
        unit, area = self.unit(), side.way.flow_area
        for inner, outer in ((side.foot, side.inlet), (side.top, side.outlet)):
            self.define(inner.flow, outer.flow)
            inner.same_enthalpy = Constraint(expr=inner.enthalpy == outer.enthalpy)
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
        saturated = side.fit.at(side.top.pressure)
        liquid, vapour = saturated.liquid("density"), saturated.gas("density")
        void = void_fraction(clamp(side.top.extended_quality, 0, 1), liquid, vapour)
        weight = GRAVITY * self.return_rise * (void * vapour + (1 - void) * liquid)
        self.define(self.return_loss, self.return_velocity_heads * back**2 / (2 * side.top.density()) + weight)
        # Reckoned back from the column, so that the tubes boil at the right pressure even while the flow is wrong.
        self.define(side.top.pressure, side.outlet.pressure + self.return_loss)
        self.define(side.foot.pressure, side.top.pressure + self.tube_loss)
        supplied = side.inlet.pressure + self.driving_pressure - self.inlet_loss
        side.circulation = Constraint(expr=side.foot.pressure == supplied)


class RisingSide(FilmSide):
    """Its inlet is the liquid at the column's level, saturated unless given, and its outlet is back in the column."""

    correlation = MethodKey("The method for the liquid's film", tuple(TURBULENT_FROM), "gnielinski")
    pressure_drops = Table(TubeDrops, "The parts of the pressure drop")
    foot = Table(InnerState, "At the foot of the tubes, where the head of liquid holds off boiling")
    top = Table(InnerState, "At the top of the tubes")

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

    @property
    def required_regimes(self) -> tuple[str, ...]:
        # The user's own fluids boil at one temperature whatever the head, so only a subcooled feed has a liquid zone.
        return ("liquid", "two_phase") if self.substance.depends_on_pressure else ("two_phase",)

    @property
    def channel_drop(self) -> Scalar:
        return self.unit().loop.tube_loss

    def channel_ends(self) -> tuple[State, State]:
        return self.foot, self.top

    def departures_from_practice(self) -> Iterator[str]:
        if (quality := self.outlet.quality.value) > _HIGHEST_USUAL_QUALITY * (1 + 1e-6):
            yield (
                f"{show(quality, kinds.FRACTION)} of the flow is vaporised. Above "
                f"{show(_HIGHEST_USUAL_QUALITY, kinds.FRACTION)} "
                "the tubes foul and the circulation may surge."
            )


@block
class ThermosyphonReboiler(BoilingKeys, ShellAndTube):
    """One pass of vertical tubes beside a column. The flow through them is solved for."""

    tube_side = Table(RisingSide, "The liquid that boils")
    loop = Table(Loop, "The pipes to and from the column")
    circulation_ratio = Derived(
        kinds.NUMBER, "Flow through the tubes over the vapour that is raised", label="Circulation ratio"
    )
    orientation = Choice("How the tubes lie", ("vertical",), "vertical")

    def declare(self, inputs: object) -> None:
        tubes = inputs.get("tubes") if isinstance(inputs, Mapping) else None
        if isinstance(inputs, Mapping) and isinstance(tubes, Mapping | None) and (tubes or {}).get("passes") is None:
            inputs = {**inputs, "tubes": {**(tubes or {}), "passes": 1}}
        super().declare(inputs)

    def follow_words(self) -> None:
        must_boil(self.tube_side, ["critical_pressure"])

    def equations(self) -> None:
        side = self.tube_side
        self.bundle_equations({}, {"rise": self.tubes.length})
        self.loop.circulation_equations(side)
        boiling_equations(self, side, self._critical_flux)
        self.define(self.circulation_ratio, side.inlet.flow / self.vapour_flow)

    def _critical_flux(self, saturated: Saturated) -> Scalar:
        size = self.tubes.inner_diameter, self.tubes.length
        return tube_critical_flux(*size, saturated.pressure, saturated.of("critical_pressure"))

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
        yield from rules.of_reboiler(self, super().check())
        if not self.tube_side.substance.depends_on_pressure:
            yield (
                f"{self.tube_side.substance.name} is taken to boil at one temperature. The head of liquid raises "
                "that, so the duty is too high."
            )

    def usual_limits(self) -> dict[str, object]:
        return {**super().usual_limits(), "tube_side.outlet.quality": {"max": _HIGHEST_USUAL_QUALITY}}

    def safe_limits(self) -> dict[str, object]:
        return dict(SAFE_FLUX)

    def describe(self) -> str:
        return "thermosyphon reboiler"
