"""A rough march through a layout of cells, with films from tables. It gives starting values, and never a result."""

import math
from dataclasses import dataclass

import numpy as np

from htmodels.algebra import spaced
from htmodels.exchange.cells.grid import Flowing, Surface, Uniform
from htmodels.exchange.cells.layout import Layout, Step
from htmodels.exchange.chart import Chart
from htmodels.exchange.film import is_correlated, local_flow
from htmodels.model.values import evaluate, value

_MOST_SWEEPS, _SETTLED = 40, 1e-5
_MOST_SCALES, _NEAR_ENOUGH = 10, 5e-3
_WALL_EXPONENT = 0.14
_PIECES = 4
"""Of a step in which the stream may change its regime."""


@dataclass
class Rough:
    """A step's enthalpies at its ends, and its means."""

    entering: float
    leaving: float
    temperature: float
    coefficient: float
    share: float
    """Of its stream's way, up to its end."""


class RoughStream:
    """A solved side as tables. Its pressure falls evenly."""

    def __init__(self, flowing: Flowing, coldest: float, hottest: float) -> None:
        side = self.side = flowing.side
        entry, exit_ = side.channel_ends()
        self.flow, self.ratio = value(side.inlet.flow), value(flowing.area_ratio)
        self.ends, self._pressures = (
            [end.enthalpy.value for end in (entry, exit_)],
            (entry.pressure.value, exit_.pressure.value),
        )
        self.chart = Chart(side, coldest, hottest, entry.pressure.value)
        self._films = {regime: part.coefficient.value for regime, part in side.films().items() if not side.has_one_film}
        self._temperatures, self._coefficients = [coldest, hottest], [side.coefficient.value] * 2
        self._viscosities: tuple[list[float], list[float]] | None = None
        if side.changes_phase:
            rows = (
                (each.bubble_enthalpy, each.latent_heat, each.bubble_temperature, each.dew_temperature)
                for each in map(side.fit.at, self._pressures)
            )
            self._saturation = [(first, last - first) for first, last in zip(*rows, strict=True)]
        elif is_correlated(side):
            self._tabulate_film(flowing, sorted(end.temperature.value for end in (entry, exit_)))

    def pressure(self, share: float) -> float:
        return float(self._pressures[0] + share * (self._pressures[1] - self._pressures[0]))

    def charted(self, enthalpy: float, share: float) -> float:
        """The enthalpy at the chart's pressure that is as far from saturation."""
        if not self.side.changes_phase:
            return enthalpy
        (bubble, shift), (latent, growth) = self._saturation[:2]
        return float(bubble + (enthalpy - bubble - share * shift) * latent / (latent + share * growth))

    def temperature(self, enthalpy: float, share: float) -> float:
        shift = share * self._saturation[2][1] if self.side.changes_phase else 0.0
        return float(self.chart.temperature(self.charted(enthalpy, share))) + shift

    def coefficient(self, enthalpy: float, share: float, temperature: float, far: float, rest: float) -> float:
        """Of its film, where it faces `far` behind the resistance `rest`."""
        if not self._films:
            return self._of_one_phase(temperature, far, rest)
        progress = (self.charted(enthalpy, share) - self._saturation[0][0]) / self._saturation[1][0]
        return self.in_regime(
            "liquid" if progress < 0 else "gas" if progress > 1 else "two_phase", share, temperature, far, rest
        )

    def in_regime(self, regime: str, share: float, temperature: float, far: float, rest: float) -> float:
        if not self._films:
            return self._of_one_phase(temperature, far, rest)
        wet = self._films["two_phase"]
        dry = self._films.get(regime, wet)
        if regime != ("liquid" if self.side.curve.is_heated else "gas") or not is_correlated(self.side):
            return float(dry)
        first, shift = self._saturation[2 if regime == "liquid" else 3]
        saturation, behind = first + share * shift, rest / self.ratio
        # The wall, if the phase changes on it.
        wall = (
            (dry * (temperature - saturation) + wet * saturation + far / behind) / (wet + 1 / behind) if behind else far
        )
        beyond = max((wall - saturation) * (1 if regime == "liquid" else -1), 0.0)
        return float(dry + (wet - dry) * beyond / (beyond + abs(temperature - saturation) + 1e-3))

    def _tabulate_film(self, flowing: Flowing, ends: list[float]) -> None:
        side, channel, pressure = self.side, self.side.way, self._pressures[0]

        def of(name: str, temperature: float) -> float:
            return value(side.properties.of(name, temperature, pressure))

        def film(temperature: float) -> float | None:
            specific_heat = of("specific_heat", temperature)
            flow = local_flow(channel, self.flow, value(flowing.heating), of, temperature, specific_heat)
            # After a change of inputs the last answer may not fit them: a pitch may be less than the new diameter.
            if (reynolds := evaluate(flow.reynolds)) is None or reynolds <= 0:
                return None
            flow = flow.changed(wall_temperature=temperature, viscosity_ratio=1.0, reynolds=reynolds)
            nusselt = side.coefficient_factor * channel.nusselt(channel.film, flow)
            return evaluate(nusselt * flow.conductivity / flow.diameter)

        walls = spaced(self._temperatures[0], self._temperatures[1] + 1e-3, 9)
        temperatures = spaced(ends[0], ends[1] + 1e-3, 5 if side.properties.specific_heat_spread < 0.3 else 9)
        films = [film(each) for each in temperatures]
        if all(each is not None and each > 0 for each in films):
            self._temperatures, self._coefficients = temperatures, films
            self._viscosities = walls, [of("viscosity", each) ** _WALL_EXPONENT for each in walls]

    def _of_one_phase(self, temperature: float, far: float, rest: float) -> float:
        film = float(np.interp(temperature, self._temperatures, self._coefficients))
        if self._viscosities is None:
            return film
        wall = temperature + (far - temperature) / (1 + rest * film / self.ratio)
        in_bulk, at_wall = np.interp([temperature, wall], *self._viscosities).tolist()
        return float(film * in_bulk / at_wall)


class March:
    """Each stream in turn passes its cells, against the other's last temperatures."""

    def __init__(self, surface: Surface) -> None:
        first, second = surface.first, surface.second
        self.area, self.resistance = value(surface.area), value(surface.resistance)
        known = [
            end.temperature.value
            for each in (first, second)
            if isinstance(each, Flowing)
            for end in each.side.channel_ends()
        ]
        self.uniform, self._flux, self.ratios = None, None, [value(first.area_ratio), value(second.area_ratio)]
        if isinstance(first, Uniform):
            film = math.inf if first.mean_coefficient is None else value(first.mean_coefficient)
            self.uniform = Rough(0.0, 0.0, value(first.temperature), film, 0.0)
            self._flux = None if first.heat_flux is None else value(first.heat_flux)
            known.append(self.uniform.temperature)
        self.streams = {
            index: RoughStream(each, min(known), max(known))
            for index, each in enumerate((first, second))
            if isinstance(each, Flowing)
        }
        self.steps: dict[Step, Rough] = {}
        self.junctions: dict[int, list[float]] = {}

    def heat(self, layout: Layout) -> float:
        """What the second side takes up."""
        self._spread_evenly(layout)
        return self._settle(layout, 1.0, _SETTLED)

    def keep_duty(self, layout: Layout) -> None:
        """March with the area scaled until the heat is the unit's own duty, so that the cells meet its outlets."""
        self._spread_evenly(layout)
        second, scale, low, high = self.streams[1], 1.0, 0.0, math.inf
        duty = second.flow * (second.ends[1] - second.ends[0])
        outlets = (stream.side.outlet for stream in self.streams.values())
        # A free outlet can follow the cells, and near a pinch no area may give the duty of one cell.
        least, most = (0.02, 4.0) if any(each.is_given or each.has_given_quality for each in outlets) else (0.3, 2.0)
        for _ in range(_MOST_SCALES):
            heat = self._settle(layout, scale, _NEAR_ENOUGH / 3)
            ratio = heat / duty if duty else 1.0
            if ratio <= 0 or abs(ratio - 1) < _NEAR_ENOUGH or scale == (least if ratio > 1 else most):
                return
            low, high = (low, scale) if ratio > 1 else (scale, high)
            # Beyond a bubble point or near a pinch the heat hardly follows the area, so the strides grow.
            further = scale / ratio ** (1.5 if scale == 1 else 6.0)
            scale = math.sqrt(low * high) if low and high < math.inf else min(max(further, least, scale / 3), most)

    def _settle(self, layout: Layout, scale: float, tolerance: float) -> float:
        second, heat = self.streams[1], 0.0
        for _ in range(_MOST_SWEEPS):
            for index in self.streams:
                self._sweep(layout, index, scale * self.area)
            before, heat = heat, second.flow * (self.junctions[1][-1] - second.ends[0])
            if abs(heat - before) <= tolerance * abs(heat) or self.uniform:
                break
        return heat

    def behind(self, index: int, facing: Step) -> tuple[float, float]:
        """The temperature that a side faces in a cell, and the resistance from its own film to there."""
        other = self.steps.get(facing) or self.uniform
        assert other is not None
        return other.temperature, self.resistance + self.ratios[1 - index] / other.coefficient

    def _spread_evenly(self, layout: Layout) -> None:
        self.steps = {}
        for index, stream in self.streams.items():
            passes, (first, last) = layout.paths[index], stream.ends
            for number, steps in ((number, steps) for number, each in enumerate(passes) for steps in each):
                for at, step in enumerate(steps):
                    share = (number + (at + 1) / len(steps)) / len(passes)
                    enthalpy = first + (share - step.length_share / 2) * (last - first)
                    temperature = stream.temperature(enthalpy, share)
                    self.steps[step] = Rough(enthalpy, enthalpy, temperature, stream.side.coefficient.value, share)

    def _sweep(self, layout: Layout, index: int, area: float) -> None:
        junctions = self.junctions[index] = self.streams[index].ends[:1]
        for branches in layout.paths[index]:
            mixed = 0.0
            for steps in branches:
                enthalpy = junctions[-1]
                for step in steps:
                    walls = [
                        (area * cell.area_share, *self.behind(index, cell.steps[1 - index]))
                        for cell in layout.cells_of[step]
                    ]
                    enthalpy = self._pass(self.streams[index], step, enthalpy, walls)
                mixed += steps[0].flow_share * enthalpy
            junctions.append(mixed)

    def _pass(self, stream: RoughStream, step: Step, enthalpy: float, walls: list[tuple[float, float, float]]) -> float:
        """Take a stream through a step, whose `walls` are each an area, a far temperature and a resistance."""
        rough, pieces = self.steps[step], _PIECES if stream.side.changes_phase else 1
        flow, share = stream.flow * step.flow_share, rough.share - step.length_share / 2
        rough.entering, weights, mean, resistance = enthalpy, 0.0, 0.0, 0.0
        for _ in range(pieces):
            temperature, conductance, drive = stream.temperature(enthalpy, share), 0.0, 0.0
            for area, far, rest in walls:
                film = stream.coefficient(enthalpy, share, temperature if pieces > 1 else rough.temperature, far, rest)
                own = area / pieces / (rest + stream.ratio / film)
                conductance, drive, resistance = (
                    conductance + own,
                    drive + own * (far - temperature),
                    resistance + own / film,
                )
            gain = drive / flow if self._flux is None else self._flux * walls[0][0] / pieces / flow
            if self._flux is None and drive:
                # The secant up to where a constant flux would take it, but not past the far temperature.
                limit = stream.chart.enthalpy(temperature + drive / conductance) - stream.chart.enthalpy(temperature)
                reach = min(gain, limit, key=abs) if limit * gain > 0 else gain
                units = conductance / flow * max((stream.temperature(enthalpy + reach, share) - temperature) / reach, 0)
                gain *= -math.expm1(-units) / units if units > 1e-9 else 1
                temperature += drive / conductance - gain * flow / conductance
            enthalpy, weights, mean = enthalpy + gain, weights + conductance, mean + conductance * temperature
        rough.leaving, rough.temperature, rough.coefficient = enthalpy, mean / weights, weights / resistance
        return enthalpy
