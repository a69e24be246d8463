"""CoolProp's fluids by name: pure fluids, air, glycols, brines and heat-transfer oils."""

import functools
import math
import re
from dataclasses import dataclass, field
from typing import Any

from htmodels.errors import InputError
from htmodels.fluids import coolprop, phases
from htmodels.fluids.fitting import Fit
from htmodels.fluids.interface import TIGHTEST, Fitted, Fluid, Limit, Properties, Region
from htmodels.fluids.own_two_phase import PHASE_KEYS
from htmodels.fluids.saturation import FittedTwoPhase
from htmodels.fluids.sharp_fitting import SharpFit
from htmodels.fluids.supplemented import KEYS as SUPPLEMENTS
from htmodels.fluids.supplemented import TRANSPORT, Overlaid, Supplement
from htmodels.units import kinds, show
from htmodels.units.typed import typed_plainly

_NEAREST_TO_CRITICAL = 0.995
_NAME = re.compile(
    r"(?i)(?P<liquid>incomp::)?(?:heos::)?(?P<name>.*?)"
    r"(?:[- ] *(?P<percent>\d+\.?\d*) *%|\[(?P<fraction>\d*\.?\d+)\])?",
    re.DOTALL,
)


@dataclass(frozen=True)
class LibraryFluid(Fluid):
    """A CoolProp fluid. `name` is the user's spelling, `source` CoolProp's, and `fraction` a solution's strength."""

    name: str = field(compare=False)
    source: str
    fraction: float | None = None
    supplement: Supplement | None = None
    depends_on_pressure = True

    @property
    def changes_phase(self) -> bool:
        return not self.source.startswith(coolprop.LIQUIDS)

    def has(self, name: str) -> bool:
        return name.rpartition(".")[2] in self._known["properties"] or bool(
            self.supplement and self.supplement.has(name)
        )

    def lack(self, names: list[str], user: str) -> str:
        missing = dict.fromkeys(name.rpartition(".")[2] for name in names)
        keys = (
            ", ".join(name.replace("gas.", "vapour.") for name in names) if missing.keys() <= set(SUPPLEMENTS) else ""
        )
        entry = self.supplement.key if self.supplement else f"fluids.{self.name}"
        return (
            f"{user}: CoolProp has no {' or '.join(missing).replace('_', ' ')} for {self.name}. "
            f"Under [{entry}], give {f'just {keys}' if keys else 'all of its properties'}."
        )

    def properties(self, region: Region, tightness: int = 0) -> Fitted:
        # Rounding the region outwards lets cases that differ a little share one cached fit.
        kelvin = 1.0 if tightness == TIGHTEST else 20.0
        per_octave, margin = (64, 0.995) if tightness else (4, 0.8)
        lowest = 2 ** (math.floor(math.log2(region.lowest_pressure * margin) * per_octave) / per_octave)
        highest = 2 ** (math.ceil(math.log2(region.highest_pressure) * per_octave + 0.01) / per_octave)
        coldest = max(1.0, kelvin * math.floor(region.coldest / kelvin - 0.1))
        hottest = kelvin * math.ceil(region.hottest / kelvin + 0.1)
        if region.phase == "both":
            least, most = self.boiling_pressures()
            lowest, highest = max(lowest, least), min(highest, most)
        return _shared(self, Region(region.phase, coldest, hottest, lowest, highest), tightness > 0)

    def phase_at(self, temperature: float, pressure: float) -> str:
        if not self.changes_phase:
            return "liquid"
        if pressure >= self._known["critical_pressure"]:
            return "supercritical" if temperature >= self._known["critical_temperature"] else "liquid"
        if pressure <= self._known["triple_pressure"] or temperature >= self.limits("gas", pressure)[0].temperature:
            return "gas"
        return "liquid" if temperature < self.limits("liquid", pressure)[1].temperature else "two_phase"

    def limits(self, phase: str, pressure: float) -> tuple[Limit, Limit]:
        return phases.limits(self.source, self.fraction, phase, pressure)

    def coldest_in_use(self, usual: float) -> float:
        """`usual`, or less for a cryogen, but within the data. Fluids boil at 1 atm near 0.6 of the critical point."""
        return float(max(self._known["coldest"], min(usual, 0.45 * self._known.get("critical_temperature", 0.0))))

    def boiling_pressures(self) -> tuple[float, float]:
        if not self.changes_phase:
            return super().boiling_pressures()
        return self._known["triple_pressure"] * (1 + 1e-6), self._known["critical_pressure"] * _NEAREST_TO_CRITICAL

    def saturation_pressure(self, temperature: float, quality: float, key: str) -> float:
        pressure = coolprop.saturation_pressure(self.source, temperature, quality)
        ends = (self._known["coldest"], self._known["critical_temperature"])
        if pressure is None or not ends[0] <= temperature < ends[1]:
            low, high = (show(end, kinds.TEMPERATURE) for end in ends)
            raise InputError(
                f"{key} is {show(temperature, kinds.TEMPERATURE)}, but {self.name} is saturated only from {low} up "
                f"to its critical point, {high}. Give a temperature between these."
            )
        return pressure

    def remarks(self, temperatures: list[float], pressure: float) -> list[str]:
        found = []
        for phase in PHASE_KEYS if self.supplement else ():
            used = [each for each in temperatures if self.side_of_saturation(each, pressure) == phase]
            found += self.supplement.table(phase).remarks(used, pressure) if used and self.supplement else []
        if pressure > (highest := self._known.get("highest_pressure", math.inf)):
            found.append(
                f"The properties of {self.name} are extrapolated; they hold up to {show(highest, kinds.PRESSURE)}."
            )
        return found

    def state_at(self, enthalpy: float, pressure: float, key: str) -> tuple[float, str]:
        state = coolprop.state_at(self.source, self.fraction, enthalpy, pressure)
        if state is None:
            raise InputError(
                f"{key}: CoolProp has no state of {self.name} with {show(enthalpy, kinds.ENTHALPY)} at "
                f"{show(pressure, kinds.PRESSURE)}. Enthalpy is counted from CoolProp's zero; or give a temperature."
            )
        return state[0], "two_phase" if state[1] else self.regime_at(state[0], pressure)

    @property
    def _known(self) -> dict[str, Any]:
        return coolprop.fluid_constants(self.source, self.fraction)


@functools.lru_cache(maxsize=256)
def _shared(fluid: LibraryFluid, region: Region, may_be_sharp: bool) -> Fitted:
    """The functions for a rounded region, built once for all the streams that need them."""
    supplement = fluid.supplement
    if region.phase == "both":
        if supplement and supplement.is_for_one_phase:
            raise InputError(
                f"{supplement.key}: {fluid.name} boils or condenses here. Give its properties for each phase, "
                "in tables named liquid and vapour."
            )
        # Each phase reaches the saturation line at every pressure, with some room for films at a wall.
        low, high = fluid.limits("liquid", region.lowest_pressure)[1], fluid.limits("gas", region.highest_pressure)[0]
        liquid = region._replace(
            phase="liquid", coldest=min(region.coldest, low.temperature - 2), hottest=high.temperature + 1
        )
        gas = region._replace(
            phase="gas", coldest=low.temperature - 1, hottest=max(region.hottest, high.temperature + 2)
        )
        fits = [_one_phase(fluid, each, may_be_sharp) for each in (liquid, gas)]
        return FittedTwoPhase(
            fluid.source, region, fits[0], fits[1], supplement.surface_tension if supplement else None
        )
    return _one_phase(fluid, region, may_be_sharp)


@functools.lru_cache(maxsize=256)
def _one_phase(fluid: LibraryFluid, region: Region, may_be_sharp: bool) -> Properties:
    supplement, fit = fluid.supplement, Fit(fluid.source, fluid.fraction, region)
    names = {
        name for name in (*TRANSPORT, "enthalpy", "density", "specific_heat") if name in fluid._known["properties"]
    }
    if (
        may_be_sharp
        and fluid.changes_phase
        and fit.shortfall(names)
        and region.lowest_pressure > fluid.boiling_pressures()[1] / 20
    ):
        sharp = SharpFit(fluid.source, None, region)
        fit = min(fit, sharp, key=lambda each: sum(each.shortfall({name}) is not None for name in names))
    return Overlaid(fit, supplement.table(region.phase)) if supplement else fit


def names() -> list[str]:
    """Every spelling of every library fluid."""
    return [name for group in coolprop.catalogue().values() for name in group]


def find(given: str, key: str) -> LibraryFluid | None:
    """The library fluid of this name, in any letter case, with or without `INCOMP::`."""
    parts = _NAME.fullmatch(typed_plainly(given).strip())
    assert parts is not None
    name = parts["name"].lower()
    fraction = float(parts["percent"]) / 100 if parts["percent"] else parts["fraction"] and float(parts["fraction"])
    if source := _spellings("solutions").get(name):
        weakest, strongest = coolprop.concentrations(source)
        if not isinstance(fraction, float) or not weakest <= fraction <= strongest:
            raise InputError(
                f'{key}: "{given}" needs a concentration from {weakest:.0%} to {strongest:.0%}, '
                f'written as "{parts["name"]}-{(weakest + strongest) / 2:.0%}".'
            )
        return LibraryFluid(given, source, fraction)
    source = (None if parts["liquid"] else _spellings("pure").get(name)) or _spellings("liquids").get(name)
    return LibraryFluid(given, source) if source and fraction is None else None


@functools.cache
def _spellings(group: str) -> dict[str, str]:
    return {spelling.lower(): source for spelling, source in coolprop.catalogue()[group].items()}
