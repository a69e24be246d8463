"""Every question put to CoolProp. The answers are cached, because importing it takes seconds."""

import contextlib
import math
from collections.abc import Callable
from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from htmodels.cache import cached

if TYPE_CHECKING:
    from CoolProp.CoolProp import AbstractState

LIQUIDS = "INCOMP::"
"""CoolProp's prefix for glycols, brines and heat-transfer oils."""

_GETTERS: dict[str, Callable[["AbstractState"], float]] = {
    "enthalpy": methodcaller("hmass"),
    "density": methodcaller("rhomass"),
    "specific_heat": methodcaller("cpmass"),
    "viscosity": methodcaller("viscosity"),
    "conductivity": methodcaller("conductivity"),
    "expansion_coefficient": lambda state: _expansion_coefficient(state),
    "speed_of_sound": methodcaller("speed_sound"),
}
SIGNED = ("enthalpy", "expansion_coefficient")
"""The properties that may be negative."""


@cached("CoolProp")
def catalogue() -> dict[str, dict[str, str]]:
    """CoolProp's own name for each spelling of its `pure` fluids, its pure `liquids` and its `solutions`."""
    library = _library()

    def listed(kind: str) -> list[str]:
        return [name for name in library.get_global_param_string(kind).split(",") if not name.startswith("Example")]

    return {
        "pure": {alias: name for name in listed("FluidsList") for alias in [*library.get_aliases(name), name]},
        "liquids": {name: LIQUIDS + name for name in listed("incompressible_list_pure")},
        "solutions": {name: LIQUIDS + name for name in listed("incompressible_list_solution")},
    }


@cached("CoolProp")
def concentrations(name: str) -> list[float]:
    """The weakest and the strongest that a solution has data for."""
    library, state = _library(), _state(name, None)
    return [state.keyed_output(library.ifraction_min), state.keyed_output(library.ifraction_max)]


@cached("CoolProp")
def fluid_facts() -> dict[str, dict[str, Any]]:
    """For each fluid of the catalogue, by CoolProp's own name, what helps to choose it."""
    library, found = _library(), {}
    for group, spellings in catalogue().items():
        for name in dict.fromkeys(spellings.values()):
            fractions = concentrations(name) if group == "solutions" else None
            fraction = sum(fractions) / 2 if fractions else None
            state = _state(name, fraction)
            facts = {"coldest": state.Tmin(), "hottest": state.Tmax(), "properties": _properties(name, fraction)}
            if fractions:
                facts |= {"fractions": fractions, "by_volume": _is_by_volume(state, fractions[1])}
            elif group == "pure":
                facts |= {key: library.get_fluid_param_string(name, key) for key in ("formula", "CAS", "pure")}
                facts["critical"] = [state.T_critical(), state.p_critical()]
            found[name] = facts
    return found


@cached("CoolProp")
def fluid_constants(name: str, fraction: float | None) -> dict[str, Any]:
    """The ends of a fluid's data, the properties that it has, and its critical point or its boiling points."""
    library, state = _library(), _state(name, fraction)
    found: dict[str, Any] = {"coldest": state.Tmin(), "hottest": state.Tmax()}
    if name.startswith(LIQUIDS):
        freezing = _attempt(lambda: state.keyed_output(library.iT_freeze))
        found["freezing"] = freezing if state.Tmin() <= freezing < state.Tmax() else None
        found["boiling"] = []
        for temperature in np.linspace(state.Tmin(), state.Tmax(), 400).tolist():
            with contextlib.suppress(ValueError):
                state.update(library.QT_INPUTS, 0, temperature)
                found["boiling"] += [[math.log(state.p()), temperature]] if state.p() > 0 else []
    else:
        found |= {"critical_temperature": state.T_critical(), "critical_pressure": state.p_critical()}
        found |= {"triple_pressure": state.keyed_output(library.iP_triple), "highest_pressure": state.pmax()}
        found["molar_mass"] = state.molar_mass()
    properties = _properties(name, fraction)
    return found | {"properties": [*properties, *({"molar_mass", "critical_pressure"} & found.keys())]}


@cached("CoolProp")
def boundaries(name: str, octave: int) -> dict[str, list[list[float]]]:
    """Points (ln P, T) on a pure fluid's `bubble`, `dew` and `melting` lines, for P from 2^octave to twice that."""
    library, state = _library(), _state(name, None)
    lines: dict[str, list[list[float]]] = {"bubble": [], "dew": [], "melting": []}
    for pressure in np.geomspace(2.0**octave, 2.0 ** (octave + 1), 33).tolist():
        subcritical = min(pressure, state.p_critical() * (1 - 1e-6))
        for line, quality in (("bubble", 0), ("dew", 1)):
            with contextlib.suppress(ValueError):
                state.update(library.PQ_INPUTS, subcritical, quality)
                lines[line].append([math.log(subcritical), state.T()])
        if state.has_melting_line():
            with contextlib.suppress(ValueError):
                lines["melting"].append([math.log(pressure), state.melting_line(library.iT, library.iP, pressure)])
    return lines


@cached("CoolProp")
def state_at(name: str, fraction: float | None, enthalpy: float, pressure: float) -> tuple[float, bool] | None:
    """The temperature at an enthalpy and a pressure, and whether there are two phases; None outside the data."""
    state = _state(name, fraction)
    try:
        state.update(_library().HmassP_INPUTS, enthalpy, pressure)
    except ValueError:
        return None
    return float(state.T()), not name.startswith(LIQUIDS) and 0 <= state.Q() <= 1


@cached("CoolProp")
def saturation_pressure(name: str, temperature: float, quality: float) -> float | None:
    """The pressure at which a pure fluid has this quality at this temperature, or None outside the data."""
    state, ends = _state(name, None), []
    for end in (0, 1):
        try:
            state.update(_library().QT_INPUTS, end, temperature)
        except ValueError:
            return None
        ends.append(state.p())
    return float(ends[0] + quality * (ends[1] - ends[0]))


def saturated(name: str, pressures: list[float]) -> dict[str, NDArray[np.float64]]:
    """Arrays of a pure fluid's `bubble` and `dew` temperature and its `surface_tension`, with NaN for no value."""
    state = _state(name, None)
    columns = {key: np.full(len(pressures), np.nan) for key in ("bubble", "dew", "surface_tension")}
    for row, pressure in enumerate(pressures):
        with contextlib.suppress(ValueError):
            for line, quality in (("dew", 1), ("bubble", 0)):
                state.update(_library().PQ_INPUTS, pressure, quality)
                columns[line][row] = state.T()
            columns["surface_tension"][row] = tension if (tension := state.surface_tension()) > 0 else np.nan
    return columns


def ridge(name: str, pressures: list[float]) -> list[float]:
    """The temperatures at which a pure fluid is saturated, or above the critical point has its critical density."""
    state, temperatures = _state(name, None), []
    for pressure, bubble in zip(pressures, saturated(name, pressures)["bubble"].tolist(), strict=True):
        try:
            state.update(_library().DmassP_INPUTS, state.rhomass_critical(), pressure)
            temperatures.append(state.T())
        except ValueError:
            temperatures.append(bubble if math.isfinite(bubble) else state.T_critical())
    return temperatures


def states(
    name: str, fraction: float | None, phase: str | None, points: list[tuple[float, float]]
) -> dict[str, NDArray[np.float64]]:
    """An array for each property at these (temperature, pressure) points, with NaN where CoolProp has no value."""
    library, state = _library(), _state(name, fraction)
    columns = {key: np.full(len(points), np.nan) for key in _GETTERS}
    for row, (temperature, pressure) in enumerate(points):
        if phase and not name.startswith(LIQUIDS):
            # Told the phase, CoolProp answers on the saturation line itself, where it would otherwise refuse.
            imposed = library.iphase_liquid if phase == "liquid" else library.iphase_gas
            state.specify_phase(imposed if pressure < state.p_critical() else library.iphase_not_imposed)
        with contextlib.suppress(ValueError):
            state.update(library.PT_INPUTS, pressure, temperature)
            for key, getter in _GETTERS.items():
                value = _attempt(partial(getter, state))
                columns[key][row] = value if value > 0 or key in SIGNED else np.nan
    return columns


def _properties(name: str, fraction: float | None) -> list[str]:
    """Those that CoolProp gives at some ordinary states."""
    state = _state(name, fraction)
    if name.startswith(LIQUIDS):
        samples = states(name, fraction, None, [((state.Tmin() + 3 * state.Tmax()) / 4, 1e7)])
    else:
        probes = [(share * state.T_critical(), state.p_critical() / 2) for share in (0.7, 0.8, 1.05)]
        samples = states(name, fraction, None, probes)
        samples["surface_tension"] = saturated(name, [state.p_critical() / 2])["surface_tension"]
    return [key for key, values in samples.items() if np.isfinite(values).any()]


def _expansion_coefficient(state: "AbstractState") -> float:
    library = _library()
    return float(-state.first_partial_deriv(library.iDmass, library.iT, library.iP) / state.rhomass())


def _attempt(question: Callable[[], float]) -> float:
    try:
        return question()
    except ValueError:
        return math.nan


def _state(name: str, fraction: float | None) -> "AbstractState":
    state = _library().AbstractState("INCOMP" if name.startswith(LIQUIDS) else "HEOS", name.removeprefix(LIQUIDS))
    if fraction is not None:
        (state.set_volu_fractions if _is_by_volume(state, fraction) else state.set_mass_fractions)([fraction])
    return state


def _is_by_volume(state: "AbstractState", fraction: float) -> bool:
    """Some solutions are tabulated by volume, and only recent releases of CoolProp can be asked which."""
    try:
        state.set_mass_fractions([fraction])
    except ValueError:
        return True
    return False


def _library() -> Any:
    from CoolProp import CoolProp

    return CoolProp
