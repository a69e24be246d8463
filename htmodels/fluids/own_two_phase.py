"""The user's own fluids that boil and condense: at a saturation point, over a range, or along a heat-release curve."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from htmodels.algebra import Scalar
from htmodels.entries import RawTable, is_list, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.fluids.curve import Curve
from htmodels.fluids.interface import Fitted, Fluid, Limit, Properties, Region
from htmodels.fluids.tabulated import KINDS, TabulatedFluid, positive
from htmodels.fluids.two_phase import TwoPhase, regime_of
from htmodels.units import kinds, show, to_si

CONSTANTS = {
    "surface_tension": kinds.SURFACE_TENSION,
    "critical_pressure": kinds.PRESSURE,
    "molar_mass": kinds.MOLAR_MASS,
}
PHASE_KEYS = {"liquid": "liquid", "gas": "vapour"}
_POINTS = ("saturation_temperature", "dew_temperature", "bubble_temperature", "latent_heat")
_CURVE = ("temperature", "enthalpy", "quality")
KEYS = {*_POINTS, *_CURVE[1:], *PHASE_KEYS.values(), *CONSTANTS}
"""Any of these makes an entry of [fluids] one of this kind."""
# For trial points of the solver in a phase that has no specific heat. No answer is given there.
_NOMINAL_SPECIFIC_HEAT = 2000.0
_LEAST_STEP = 2e-4


class _Phase(Properties):
    """One phase. Its enthalpy passes through the saturated state, and follows the curve's points if it has any."""

    def __init__(
        self, phase: str, table: TabulatedFluid, points: list[tuple[float, float]], saturated: tuple[float, float]
    ) -> None:
        self.phase, self.table, self._saturated = phase, table, saturated
        temperatures, enthalpies = zip(*sorted({*points, saturated}), strict=True)
        self.curve = Curve(temperatures, enthalpies, leeway=(math.inf, math.inf)) if len(temperatures) > 1 else None

    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        if self.curve:
            return self.curve.value(temperature)
        start, enthalpy = self._saturated
        if self.table.has("specific_heat"):
            return enthalpy + self.table.enthalpy(temperature, pressure) - self.table.enthalpy(start, pressure)
        return enthalpy + _NOMINAL_SPECIFIC_HEAT * (temperature - start)

    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        if name == "specific_heat" and not self.table.has(name):
            return self.mean_specific_heat(temperature, temperature, pressure)
        return self.table.of(name, temperature, pressure)

    def covers(self, region: Region) -> bool:
        return region.phase == self.phase


class OwnTwoPhaseFluid(Fluid, TwoPhase):
    """Nothing depends on pressure, so the data hold at one pressure: the user's."""

    depends_on_pressure = False
    liquid: _Phase
    gas: _Phase

    def __init__(self, name: str, entries: Mapping[str, object], key: str) -> None:
        self.name, self._key, self._entries = name, key, repr(entries)
        for flat in (entry for entry in entries if entry in KINDS):
            raise InputError(f"{key}.{flat}: this fluid has two phases. Give it in a table named liquid or vapour.")
        refuse_unknown_keys(entries, [*_POINTS, *_CURVE, *PHASE_KEYS.values(), *CONSTANTS], key)
        self._constants = {
            entry: positive(entries[entry], kind, f"{key}.{entry}")[0]
            for entry, kind in CONSTANTS.items()
            if entry in entries
        }
        tables = {
            phase: TabulatedFluid(f"{name} {word}", entries.get(word, {}), f"{key}.{word}")
            for phase, word in PHASE_KEYS.items()
        }
        self._shapes: tuple[Curve, Curve] | None = None
        self._rows = _read_curve(entries, key) if any(entry in entries for entry in _CURVE) else []
        bubble, dew = self._ends_of_curve() if self._rows else self._ends_of_points(entries, tables["liquid"])
        self._bubble, self._dew = bubble[0], dew[0]
        self.liquid = _Phase("liquid", tables["liquid"], [row[1:] for row in self._rows if row[1] < bubble[0]], bubble)
        self.gas = _Phase("gas", tables["gas"], [row[1:] for row in self._rows if row[1] > dew[0]], dew)
        self.is_constant = not self._rows and all(table.is_constant for table in tables.values())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnTwoPhaseFluid) and (self.name, self._entries) == (other.name, other._entries)

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def changes_phase(self) -> bool:
        return True

    def has(self, name: str) -> bool:
        phase, _, inner = name.rpartition(".")
        if not phase:
            return name in self._constants
        own: _Phase = getattr(self, phase)
        return own.table.has(inner) or (inner in ("specific_heat", "enthalpy") and own.curve is not None)

    def lack(self, names: list[str], user: str) -> str:
        phase, _, name = names[0].rpartition(".")
        if phase:
            return str(getattr(self, phase).table.lack(names, user))
        return f"{self._key}.{name} is missing, and {user} needs it. Give it in a unit such as {CONSTANTS[name].si}."

    def properties(self, region: Region, tightness: int = 0) -> Fitted:
        return self if region.phase == "both" else {"liquid": self.liquid, "gas": self.gas}[region.phase]

    def covers(self, region: Region) -> bool:
        return region.phase == "both"

    def phase_at(self, temperature: float, pressure: float) -> str:
        return "liquid" if temperature < self._bubble else "gas" if temperature > self._dew else "two_phase"

    def limits(self, phase: str, pressure: float) -> tuple[Limit, Limit]:
        coldest = Limit(self._dew, "condense") if phase == "gas" else Limit(0.0, "")
        return coldest, Limit(self._bubble, "boil") if phase == "liquid" else Limit(math.inf, "")

    def state_at(self, enthalpy: float, pressure: float, key: str) -> tuple[float, str]:
        saturated = self.at(pressure)
        quality = saturated.guess_quality(enthalpy=enthalpy)
        return saturated.temperature(quality), regime_of(quality)

    def remarks(self, temperatures: list[float], pressure: float) -> list[str]:
        found = []
        for table, used in (
            (self.liquid.table, [each for each in temperatures if each <= self._bubble]),
            (self.gas.table, [each for each in temperatures if each >= self._dew]),
        ):
            found += table.remarks(used, pressure) if used else []
        listed = [row[1] for row in self._rows]
        if listed and (min(temperatures) < min(listed) - 0.5 or max(temperatures) > max(listed) + 0.5):
            first, last = (show(end, kinds.TEMPERATURE) for end in (min(listed), max(listed)))
            found.append(f"The curve of {self.name} is extrapolated; {self._key} covers {first} to {last}.")
        return found

    def bubble_temperature(self, pressure: Scalar) -> Scalar:
        return self._bubble

    def dew_temperature(self, pressure: Scalar) -> Scalar:
        return self._dew

    def of(self, name: str, pressure: Scalar) -> Scalar:
        return self._constants[name]

    def shares(self, quality: Scalar) -> tuple[Scalar, Scalar]:
        return (self._shapes[0].value(quality), self._shapes[1].value(quality)) if self._shapes else (quality, quality)

    def _ends_of_points(self, entries: Mapping[str, object], liquid: TabulatedFluid) -> list[tuple[float, float]]:
        """Temperature and enthalpy at the bubble point and at the dew point."""
        key, names = self._key, {name for name in _POINTS if name in entries}
        if names not in ({"saturation_temperature", "latent_heat"}, set(_POINTS[1:])):
            raise InputError(
                f"{key} needs latent_heat with saturation_temperature, or with dew_temperature and "
                "bubble_temperature; or else lists of temperature, enthalpy and quality."
            )
        read = {
            name: positive(
                entries[name], kinds.ENTHALPY if name == "latent_heat" else kinds.TEMPERATURE, f"{key}.{name}"
            )[0]
            for name in names
        }
        bubble, dew = (
            read.get(name) or read["saturation_temperature"] for name in ("bubble_temperature", "dew_temperature")
        )
        if dew < bubble:
            raise InputError(f"{key}.dew_temperature is below {key}.bubble_temperature. Swap them.")
        enthalpy = float(liquid.enthalpy(bubble, 0)) if liquid.has("specific_heat") else 0.0
        return [(bubble, enthalpy), (dew, enthalpy + read["latent_heat"])]

    def _ends_of_curve(self) -> list[tuple[float, float]]:
        """Likewise. A curve that stops short of either is carried straight on to it."""
        rows = self._rows
        rows = rows[
            max(sum(row[0] == 0 for row in rows) - 1, 0) : len(rows) - max(sum(row[0] == 1 for row in rows) - 1, 0)
        ]
        if len(rows) < 2 or rows[0][0] == rows[-1][0]:
            raise InputError(
                f"{self._key}.quality does not change. Give rows at different qualities, or a single phase."
            )
        # With inert gas the quality levels off, but it must differ from row to row to serve as the coordinate.
        for place in range(1, len(rows)):
            rows[place] = (
                max(rows[place][0], rows[place - 1][0] + _LEAST_STEP * (rows[place][0] < 1)),
                *rows[place][1:],
            )
        whole = rows[-1][2] - rows[0][2]
        rows = [*_carried_on(rows[1], rows[0], 0, whole), *rows, *_carried_on(rows[-2], rows[-1], 1, whole)]
        qualities, *columns = zip(*rows, strict=True)
        temperature, enthalpy = (
            Curve(qualities, [(entry - column[0]) / (column[-1] - column[0] or 1) for entry in column], leeway=(1, 1))
            for column in columns
        )
        self._shapes, self.is_curved = (temperature, enthalpy), True
        return [rows[0][1:], rows[-1][1:]]


def _carried_on(
    inner: Sequence[float], outer: Sequence[float], quality: float, most_enthalpy: float
) -> list[tuple[float, float, float]]:
    steps = min((quality - outer[0]) / (outer[0] - inner[0]), most_enthalpy / abs(outer[2] - inner[2]))
    temperature, enthalpy = (outer[at] + steps * (outer[at] - inner[at]) for at in (1, 2))
    return [(quality, max(temperature, outer[1] / 2), enthalpy)] if steps else []


def _read_curve(entries: RawTable, key: str) -> list[tuple[float, float, float]]:
    """Rows of quality, temperature and enthalpy, in rising order."""
    lists = [entries.get(name) for name in _CURVE]
    if (
        not all(map(is_list, lists))
        or len({len(column) for column in lists if column}) != 1
        or not all(lists)
        or any(name in entries for name in _POINTS)
    ):
        raise InputError(
            f"{key}: a heat-release curve is three lists of one length, temperature, enthalpy and quality, with "
            "no latent_heat."
        )
    qualities, enthalpies = (
        [to_si(entry, kind, f"{key}.{name}[{index}]") for index, entry in enumerate(entries[name])]
        for name, kind in (("quality", kinds.FRACTION), ("enthalpy", kinds.ENTHALPY))
    )
    temperatures = positive(entries["temperature"], kinds.TEMPERATURE, f"{key}.temperature")
    rows = sorted(zip(qualities, temperatures, enthalpies, strict=True), key=lambda row: row[2])
    if not 0 <= min(qualities) <= max(qualities) <= 1:
        raise InputError(f"{key}.quality must be the vapour's share of the mass, from 0 to 1.")
    for first, second in pairwise(rows):
        if second[0] < first[0] or second[1] < first[1] or second[2] == first[2] or first[:2] == second[:2]:
            raise InputError(
                f"{key}: temperature and quality must rise with the enthalpy, and near "
                f"{show(first[1], kinds.TEMPERATURE)} "
                "they do not. Give specific enthalpy, not the heat removed, and check the rows."
            )
    return rows
