"""The user's own fluids: constants, the points of a data sheet, or a table."""

import math
from collections.abc import Mapping

from htmodels.algebra import Scalar, exp
from htmodels.entries import is_list, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.fluids.curve import Curve
from htmodels.fluids.interface import Fluid, Properties, Region, mean_slope
from htmodels.units import Kind, kinds, show, to_si

KINDS = {
    "density": kinds.DENSITY,
    "specific_heat": kinds.SPECIFIC_HEAT,
    "viscosity": kinds.VISCOSITY,
    "conductivity": kinds.CONDUCTIVITY,
    "expansion_coefficient": kinds.EXPANSION,
}
_ZERO_ENTHALPY_AT = 273.15
LIGHTEST_LIQUID = 300.0
_UNREMARKED_EXTRAPOLATION = 0.5


class TabulatedFluid(Fluid, Properties):
    """A fluid whose properties are constants or lists along `temperature`, and do not depend on pressure."""

    depends_on_pressure = False
    phase = "liquid"

    def __init__(self, name: str, entries: object, key: str) -> None:
        if not isinstance(entries, Mapping):
            raise InputError(f"{key} must be a table of properties: {', '.join(KINDS)}.")
        self.name, self._key = name, key
        refuse_unknown_keys(entries, ["temperature", *KINDS], key)
        self._temperatures = positive(entries.get("temperature", []), kinds.TEMPERATURE, f"{key}.temperature")
        self._values = {"temperature": self._temperatures}
        self._constants: dict[str, float] = {}
        self._curves: dict[str, Curve] = {}
        for entry in (entry for entry in KINDS if entry in entries):
            values = self._values[entry] = positive(entries[entry], KINDS[entry], f"{key}.{entry}")
            if not is_list(entries[entry]) or len(values) == len(self._temperatures) == 1:
                self._constants[entry] = values[0]
            else:
                self._curves[entry] = self._curve(entry, values)
        self.is_constant = not self._curves

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TabulatedFluid) and (self.name, self._values) == (other.name, other._values)

    def __hash__(self) -> int:
        return hash(self.name)

    def has(self, name: str) -> bool:
        name = name.rpartition(".")[2].replace("enthalpy", "specific_heat")
        return name in self._values or (name == "expansion_coefficient" and "density" in self._curves)

    def lack(self, names: list[str], user: str) -> str:
        name = names[0].rpartition(".")[2].replace("enthalpy", "specific_heat")
        return f"{self._key}.{name} is missing, and {user} needs it. Give it in a unit such as {KINDS[name].si}."

    def properties(self, region: Region, tightness: int = 0) -> Properties:
        return self

    def phase_at(self, temperature: float, pressure: float) -> str | None:
        if not self.has("density"):
            return None
        return "gas" if self.of("density", temperature, pressure) < LIGHTEST_LIQUID else "liquid"

    def state_at(self, enthalpy: float, pressure: float, key: str) -> tuple[float, str]:
        temperature = max(1.0, _ZERO_ENTHALPY_AT + enthalpy / float(self.of("specific_heat", 350.0, pressure)))
        return temperature, self.regime_at(temperature, pressure)

    def remarks(self, temperatures: list[float], pressure: float) -> list[str]:
        if not self._curves:
            return []
        low, high = min(self._temperatures), max(self._temperatures)
        distance, furthest = max((max(low - used, used - high), used) for used in temperatures)
        if distance <= _UNREMARKED_EXTRAPOLATION:
            return []
        used, first, last = (show(value, kinds.TEMPERATURE) for value in (furthest, low, high))
        return [f"The properties of {self.name} are extrapolated to {used}; {self._key} covers {first} to {last}."]

    def enthalpy(self, temperature: Scalar, pressure: Scalar) -> Scalar:
        if curve := self._curves.get("specific_heat"):
            return curve.integral(temperature) - curve.integral(_ZERO_ENTHALPY_AT)
        return self._constants["specific_heat"] * (temperature - _ZERO_ENTHALPY_AT)

    def of(self, name: str, temperature: Scalar, pressure: Scalar) -> Scalar:
        if name in self._constants:
            return self._constants[name]
        if name == "expansion_coefficient" and name not in self._curves:
            colder, warmer = (self._curves["density"].value(temperature + step) for step in (-0.1, 0.1))
            return (colder - warmer) / (0.1 * (colder + warmer))
        value = self._curves[name].value(temperature)
        return exp(value) if name == "viscosity" else value

    def mean_specific_heat(self, first: Scalar, second: Scalar, pressure: Scalar) -> Scalar:
        return self.mean("specific_heat", first, second)

    def mean(self, name: str, first: Scalar, second: Scalar) -> Scalar:
        """The mean of specific heat or conductivity between two temperatures."""
        return self._constants.get(name) or mean_slope(self._curves[name].integral, first, second)

    def _curve(self, name: str, values: list[float]) -> Curve:
        if len(values) != len(self._temperatures) or not values:
            raise InputError(
                f"{self._key}.{name} has {len(values)} values and {self._key}.temperature has "
                f"{len(self._temperatures)}. Give one value for each temperature, or a single constant."
            )
        if len(set(self._temperatures)) < len(values):
            raise InputError(f"{self._key}.temperature lists a temperature twice. Give each once.")
        knots, ordered = zip(*sorted(zip(self._temperatures, values, strict=True)), strict=True)
        if name == "viscosity":
            return Curve(knots, [math.log(value) for value in ordered], leeway=(7.0, 7.0))
        return Curve(knots, ordered, leeway=(ordered[0] / 2, ordered[-1] / 2))


def positive(given: object, kind: Kind, key: str) -> list[float]:
    """One value or a list of them, in SI."""
    items = {f"{key}[{index}]": item for index, item in enumerate(given)} if is_list(given) else {key: given}
    values = {path: to_si(item, kind, path) for path, item in items.items()}
    for path in (path for path, value in values.items() if value <= 0):
        raise InputError(f"{path} is {items[path]}; it must be above 0 {kind.stored}.")
    return list(values.values())
