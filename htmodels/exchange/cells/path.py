"""One stream on its way through the cells: its states, and its balances of heat and momentum."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from htmodels.algebra import Scalar, clamp, magnitude, maximum
from htmodels.correlations.flow import Flow
from htmodels.correlations.two_phase_flow import momentum_volume
from htmodels.exchange.cells.layout import Pass, Step
from htmodels.exchange.cells.local import Local, Locals
from htmodels.exchange.side import Side
from htmodels.fluids.two_phase import Saturated, subcooling, superheat
from htmodels.pyomo_internals import equation
from htmodels.streams.states import State

# In latent heats. A step counts as at least this long, so that one without heat still lies in a regime.
_SHORTEST_STEP = 1e-5


class Point:
    """A state of the stream. At an end of its channel that is the side's own `state`."""

    def __init__(self, side: Side, local: Local, state: State | None = None) -> None:
        self.side, self.local, self.is_own = side, local, state is None
        self.quality: Scalar = None
        """Extended; None in a stream that keeps its phase."""
        if state is not None:
            self.temperature, self.pressure = state.temperature, state.pressure
            self.enthalpy, self.quality = state.enthalpy, state.extended_quality
            return
        self.pressure = local.variable("pressure")
        if side.changes_phase:
            self.quality = local.variable("quality")
            self.temperature = local.named("temperature", self.saturated.temperature(self.quality))
            self.enthalpy = local.named("enthalpy", self.saturated.enthalpy(self.quality))
        else:
            self.temperature = local.variable("temperature")
            self.enthalpy = side.properties.enthalpy(self.temperature, self.pressure)

    @cached_property
    def saturated(self) -> Saturated:
        saturated: Saturated = self.side.fit.at(self.pressure)
        return saturated

    @cached_property
    def progress(self) -> Scalar:
        """0 at the bubble point and 1 at the dew point, and linear in the enthalpy."""
        saturated = self.saturated
        return self.local.named("progress", (self.enthalpy - saturated.bubble_enthalpy) / saturated.latent_heat)

    @cached_property
    def volume(self) -> Scalar:
        """The flux of momentum over the square of the mass flux."""
        if self.quality is None:
            return 1 / self.side.properties.of("density", self.temperature, self.pressure)
        densities = (of("density", self.temperature) for of in (self.saturated.liquid, self.saturated.gas))
        return self.local.named("volume", momentum_volume(self.quality, *densities))

    def temperature_in(self, regime: str) -> Scalar:
        """Its temperature, or else that at which a regime begins or ends."""
        regimes = self.side.regimes
        if len(regimes) == 1:
            return self.temperature
        if regime == "liquid":
            return self.saturated.bubble_temperature - subcooling(self.quality)
        if regime == "gas":
            return self.saturated.dew_temperature + superheat(self.quality)
        below = subcooling(self.quality) if "liquid" in regimes else 0
        return self.temperature + below - (superheat(self.quality) if "gas" in regimes else 0)


@dataclass(eq=False)
class Stretch:
    """The part of a step that lies in one regime. It may be empty."""

    regime: str
    local: Local
    temperature: Scalar
    """The mean over its surface."""
    area_share: Scalar = 1
    """Of the step."""
    heat_share: Scalar = 1
    transfer_units: Scalar = 0
    slope: Scalar = 0
    """Of temperature against enthalpy."""
    flow: Flow | None = None
    """What its friction is a function of."""
    losses: dict[str, Scalar] = field(default_factory=dict)
    """The parts of the pressure drop that the whole channel would have in its state."""


class Span(NamedTuple):
    """A step with its states."""

    entering: Point
    leaving: Point
    stretches: list[Stretch]

    @property
    def pressure(self) -> Scalar:
        return (self.entering.pressure + self.leaving.pressure) / 2

    def qualities(self) -> list[Scalar]:
        return [clamp(point.quality, 0, 1) for point in (self.entering, self.leaving)]


class Path:
    """The points of a stream, and the stretches between them."""

    def __init__(self, side: Side, passes: list[Pass], locals_: Locals, entry_loss: Scalar | None) -> None:
        """`entry_loss` is lost before the channel. With None, nothing lies between the side's ends and the channel."""
        self.side, self.passes, self._locals = side, passes, locals_
        entry, exit_ = side.channel_ends()
        self.first = point = Point(side, locals_.take(), entry if entry_loss is None else None)
        if entry_loss is not None:
            self._settle(point, entry.enthalpy, entry.pressure - entry_loss)
        self.spans: dict[Step, Span] = {}
        self.junctions = [point]
        for branches in passes:
            # The side's own outlet is exact where its quality is given, while a point there would lie on a corner.
            junction = Point(side, locals_.take(), exit_ if branches is passes[-1] and entry_loss is None else None)
            for steps in branches:
                point = self.junctions[-1]
                for step in steps:
                    is_last = step is steps[-1] and len(branches) == 1
                    before, point = point, junction if is_last else Point(side, locals_.take())
                    self.spans[step] = Span(before, point, self._stretches(before, point))
            self.junctions.append(junction)

    def points(self) -> Iterator[Point]:
        return iter(dict.fromkeys([*self.junctions, *(span.leaving for span in self.spans.values())]))

    def balance(self, heats: dict[Step, Scalar], drops: dict[Step, Scalar]) -> Scalar:
        """State the heat that each step takes up and the pressure that it loses. Returns the pressure at the end."""
        last: Scalar = None
        for branches, junction in zip(self.passes, self.junctions[1:], strict=True):
            for step in (step for steps in branches for step in steps):
                entering, leaving, _ = self.spans[step]
                last = entering.pressure - drops[step]
                # At the outlet, the side's own balances hold in place of these.
                if leaving.is_own:
                    gain = step.flow_share * self.side.inlet.flow * (leaving.enthalpy - entering.enthalpy)
                    leaving.local.energy_balance = equation(gain, heats[step])
                    leaving.local.define(leaving.pressure, last)
            if len(branches) > 1:
                ends = [(steps[-1].flow_share, self.spans[steps[-1]].leaving) for steps in branches]
                last = sum(share * end.pressure for share, end in ends)
                if junction.is_own:
                    self._settle(junction, sum(share * end.enthalpy for share, end in ends), last)
        return self.junctions[-1].pressure if self.junctions[-1].is_own else last

    def _settle(self, point: Point, enthalpy: Scalar, pressure: Scalar) -> None:
        point.local.energy_balance = equation(point.enthalpy, enthalpy)
        point.local.define(point.pressure, pressure)

    def _stretches(self, entering: Point, leaving: Point) -> list[Stretch]:
        regimes, stretches = self.side.regimes, []
        shares = _heat_shares(regimes, entering, leaving) if len(regimes) > 1 else {}
        for regime in regimes:
            local = self._locals.take()
            stretch = Stretch(regime, local, local.variable("temperature"))
            stretch.transfer_units = local.variable("transfer_units")
            if shares:
                stretch.heat_share, stretch.area_share = shares[regime], local.variable("area_share")
            stretches.append(stretch)
        return stretches


def _heat_shares(regimes: tuple[str, ...], entering: Point, leaving: Point) -> dict[str, Scalar]:
    """Each regime's share of the heat of a step."""
    middle = (entering.progress + leaving.progress) / 2
    width = magnitude(leaving.progress - entering.progress, _SHORTEST_STEP)
    beyond = {"liquid": -middle, "gas": middle - 1}
    # Not `clamp`, whose rounding would leave a trace of a regime in steps that lie far from it.
    shares = {name: 1 - maximum(1 - maximum(0.5 + beyond[name] / width, 0), 0) for name in regimes if name in beyond}
    return shares | {"two_phase": 1 - sum(shares.values())}
