"""Temperature against duty."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.optimize import brentq

from htmodels.algebra import Scalar
from htmodels.fluids import TwoPhase
from htmodels.plant.result import Result, StreamOutline, UnitOutline, profiles_in
from htmodels.reports.figures.canvas import COLD, HOT, MUTED, Scale, literal, picture, shown
from htmodels.reports.unit_tables import is_fitting
from htmodels.solver.translation import Array
from htmodels.units import kinds, rounded

_POINTS = 61
_AGREEMENT = 0.05
_MOST_STATES = 200


def temperatures(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    duty = abs(result.values.get(f"{unit.path}.duty", 0.0))
    if duty < 1e-6 or f"{unit.path}.batch.time" in result or is_fitting(result, unit):
        return None
    ways = sorted((_HeatCurve(result, stream) for stream in unit.streams), key=lambda heat_curve: heat_curve.is_heated)
    if not ways or f"{unit.path}.mixture.temperature" in result or not all(heat_curve.gain for heat_curve in ways):
        return None
    factor = result.values.get(f"{unit.path}.correction_factor", 1.0)
    note = f"Drawn as in counterflow; the true flow pattern has F = {rounded(factor)}."
    note = "The pool is well mixed, and so as hot as its outlet." if unit.boiling else note * (factor < 0.9995)
    figure = picture(f"{unit.path}: temperature against duty", note=note)
    axes, degrees = figure.subplots(), Scale(kinds.TEMPERATURE, system)
    power = Scale(kinds.POWER if duty >= 1000 else kinds.HEAT_FLOW, system)
    profile = profiles_in(result.values)[unit.path] if f"{unit.path}.profile[0].duty" in result else {}
    for heat_curve in ways:
        is_backwards = heat_curve.is_heated and len(ways) == 2 and not unit.is_cocurrent
        role = "" if len(ways) == 1 else "cold_" if heat_curve.is_heated else "hot_"
        shares, values = _curve(profile, role, heat_curve, is_backwards)
        name = heat_curve.stream.path.removeprefix(unit.path).strip(".").replace("_", " ")
        label = literal(f"{name or 'stream'}: {heat_curve.stream.fluid}")
        x, y, colour = power(shares * duty), degrees(values), COLD if heat_curve.is_heated else HOT
        axes.plot(x, y, color=colour, label=label)
        _mark(axes, x, y, colour, is_backwards, -1 if heat_curve.is_heated else 1)
    if (contents := result.values.get(f"{unit.path}.contents.temperature")) is not None:
        colour = HOT if ways[0].is_heated else COLD
        axes.plot(power([0, duty]), degrees([contents] * 2), color=colour, label="contents")
    start = "hot inlet" if len(ways) == 2 else "inlet"
    axes.set(xlabel=power.label(f"Duty from the {start}"), ylabel=degrees.label("Temperature"))
    axes.margins(0.16, 0.1)
    axes.set_xticks([tick for tick in MaxNLocator(4, steps=[1, 2, 5]).tick_values(0, x[-1]) if 0 <= tick < 1.1 * x[-1]])
    if (approach := result.values.get(f"{unit.path}.minimum_approach")) is not None:
        closest = f"closest approach {shown(approach, kinds.TEMPERATURE_DIFFERENCE, system)}"
        axes.set_title(closest, loc="right", color=MUTED, fontsize=8)
    axes.legend()
    return figure


def _curve(
    profile: dict[str, list[float]], role: str, heat_curve: "_HeatCurve", is_backwards: bool
) -> tuple[Array, Array]:
    """Shares of the duty, and the temperatures there. `role` is how the stream's keys in the profile begin."""
    found, has_cells = np.array(profile.get(f"{role}temperature", [])), "position" in profile
    if has_cells and f"{role}pressure" not in profile:
        # Only a pool has no pressures along it.
        return np.array([0.0, 1.0]), found[[0, -1]]
    if has_cells:
        # With several passes, a row's duty is that of only one of its streams. Its states are true of both.
        qualities = profile.get(f"{role}quality", [np.nan] * len(found))
        heat_curve.pass_through(list(zip(found.tolist(), profile[f"{role}pressure"], qualities, strict=True)))
    shares = np.union1d(np.linspace(0, 1, _POINTS), heat_curve.corners())
    values = np.array([heat_curve.temperature(share) for share in shares])
    curve = (1 - shares[::-1], values[::-1]) if is_backwards else (shares, values)
    if has_cells or not profile:
        return curve
    places = np.array(profile["duty"])
    places = places / places[-1]
    expected = [heat_curve.temperature(1 - place if is_backwards else place) for place in places]
    # A pool is as hot as its outlet, and zones may lose pressure unevenly. Only the solved points know of that.
    return curve if np.allclose(expected, found, rtol=0, atol=_AGREEMENT) else (places, found)


def _mark(axes: Axes, x: Array, y: Array, colour: str, is_backwards: bool, side: int) -> None:
    """The temperatures at both ends, and an arrow along the flow."""
    for end, alignment, gap in ((0, "right", -4), (-1, "left", 4)):
        label = axes.annotate(f"{y[end]:z.1f}", (x[end], y[end]), (gap, 0), textcoords="offset points")
        label.set(ha=alignment, va="bottom" if side > 0 else "top", color=colour, fontsize=8)
    axes.scatter(x[[0, -1]], y[[0, -1]], 14, colour, zorder=3)
    tail, head = ((at, np.interp(at, x, y)) for at in x[-1] * np.array([0.49, 0.51][:: -1 if is_backwards else 1]))
    arrow = {"arrowstyle": "-|>", "color": colour, "mutation_scale": 14, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", head, tail, arrowprops=arrow)


class _HeatCurve:
    """A solved stream by the share of its heat, on the fit that it was solved with."""

    def __init__(self, result: Result, stream: StreamOutline) -> None:
        self.stream, inlet, outlet = stream, f"{stream.path}.inlet", f"{stream.path}.outlet"
        self._enthalpy, pressure = result[f"{inlet}.enthalpy"], result[f"{inlet}.pressure"]
        drop = result.values.get(f"{stream.path}.pressure_drop", 0.0)
        self._shares, self._pressures = np.array([0.0, 1.0]), np.array([pressure, pressure - drop])
        self._ends = [result[f"{end}.temperature"] for end in (inlet, outlet)]
        self.gain = result[f"{outlet}.enthalpy"] - self._enthalpy
        self.is_heated = self.gain > 0

    def pass_through(self, states: list[tuple[float, float, float]]) -> None:
        """Follow the pressures of these temperatures, pressures and qualities, in place of an even fall."""
        states = list(dict.fromkeys(states))
        states = [*states[:: 1 + len(states) // _MOST_STATES], states[-1]]
        points = sorted(((self._enthalpy_at(*state) - self._enthalpy) / self.gain, state[1]) for state in states)
        self._shares, self._pressures = np.array(points).T

    def _enthalpy_at(self, temperature: float, pressure: float, quality: float) -> float:
        fit = self.stream.fit
        if isinstance(fit, TwoPhase):
            saturated = fit.at(pressure)
            # The quality of one phase is 0 or 1 only to rounding.
            if 0 < round(quality, 9) < 1:
                return float(saturated.wet_enthalpy(quality))
            is_gas = temperature > saturated.bubble_temperature if np.isnan(quality) else quality > 0.5
            fit = fit.gas if is_gas else fit.liquid
        return float(fit.enthalpy(temperature, pressure))

    def corners(self) -> list[float]:
        """Where it passes its bubble and its dew point."""

        def beyond(share: float, quality: float) -> Scalar:
            enthalpy, pressure = self._state(share)
            return enthalpy - self.stream.fit.at(pressure).wet_enthalpy(quality)

        qualities = (0.0, 1.0) if len(set(self.stream.phases)) > 1 and isinstance(self.stream.fit, TwoPhase) else ()
        return [brentq(beyond, 0, 1, (each,)) for each in qualities if beyond(0, each) * beyond(1, each) < 0]

    def temperature(self, share: float) -> float:
        if share in (0, 1):
            return self._ends[int(share)]
        (enthalpy, pressure), fit, known = self._state(share), self.stream.fit, self._ends
        if isinstance(fit, TwoPhase):
            saturated = fit.at(pressure)
            if saturated.bubble_enthalpy <= enthalpy <= saturated.dew_enthalpy:
                return float(saturated.wet_temperature(_where(saturated.wet_enthalpy, enthalpy, 0, 1)))
            if enthalpy < saturated.bubble_enthalpy:
                fit, known = fit.liquid, [min(known), saturated.bubble_temperature]
            else:
                fit, known = fit.gas, [max(known), saturated.dew_temperature]
        return _where(lambda trial: fit.enthalpy(trial, pressure), enthalpy, min(known) - 2, max(known) + 2)

    def _state(self, share: float) -> tuple[float, float]:
        return self._enthalpy + float(share) * self.gain, float(np.interp(share, self._shares, self._pressures))


def _where(rising: Callable[[float], float], target: float, low: float, high: float) -> float:
    if not rising(low) < target < rising(high):
        return low if target <= rising(low) else high
    return float(brentq(lambda trial: rising(trial) - target, low, high, xtol=1e-7))
