"""Values that can be read, but are hardly what was meant: a temperature of 95, which is 95 K, or a tube of 20 m."""

import contextlib
import re
from collections.abc import Mapping

from htmodels.cases.naming import Names, tables_in
from htmodels.cases.values import Value, values_in
from htmodels.errors import InputError
from htmodels.fluids import library
from htmodels.units import kinds

# Below this, a number is likelier to be degC or degF than K.
_COLDEST = 200.0
_ICE = 273.0
# In kelvin: deep space, and where helium and nitrogen boil.
_FAMILIAR = ((2.7, 4.3), (77.0, 77.4))
# For each kind: the least that is ordinary in SI, and the unit that a smaller number is probably in.
_LEAST = {
    kinds.PRESSURE: (1000.0, "bar"),
    kinds.PRESSURE_DIFFERENCE: (5.0, "bar"),
    kinds.SPECIFIC_HEAT: (20.0, "kJ/(kg K)"),
}
# The most that is ordinary, in metres, for the first of these that the path of a length has.
_LONGEST = {
    r"layers\[\d+\]\.thickness$": 5.0,
    r"(thickness|clearance)$": 0.4,
    r"\.(tubes|fins|coil|holes|lamellas|jacket)\.(?!inactive|width|helix)\w+$|\.gap$": 0.45,
    r"\.(shell|baffles|pipe|loop|plates)\.|nozzle": 12.0,
    "": 100.0,
}
_WIDEST_BORE = 5.0
_WITH_A_BORE = ("pipe", "forced_convection", "flow_boiling", "heat_pipe", "fin", "film_condensation", "pool_boiling")
_US_UNIT = re.compile(r"(?i)btu|lb|psi|gp[mh]|cfm|pph|f(oo|ee)?t|\bin\b|inch|(deg|°|^) ?[FR]$|^cP$")
_MOST_TOLD = 6


def doubts(table: Mapping[str, object]) -> list[str]:
    """What to tell the user about a canonical case, whether or not it can be solved."""
    names = Names(table)
    values = list(values_in(table, names))
    found = [*_cold(values, table), *filter(None, (_out_of_scale(value, names) for value in values))]
    found += _among_us_units(values, found)
    if len(found) > _MOST_TOLD:
        found[_MOST_TOLD:] = [f"{len(found) - _MOST_TOLD} more values seem to lack a unit."]
    return found + [
        f'nodes: "{first}" and "{second}" differ only in letter case, and are taken as two nodes. '
        "If they are one, spell them alike."
        for first, second in names.namesakes()
    ]


def _cold(values: list[Value], table: Mapping[str, object]) -> list[str]:
    """Bare temperatures that are too cold for their fluid, or where they have none, for any in the case."""
    read = ((value, value.number) for value in values if value.kind is kinds.TEMPERATURE)
    temperatures = [(value, number) for value, number in read if number is not None]
    bare = [(value, number) for value, number in temperatures if number < _ICE and not value.unit]
    if not bare:
        return []
    limits = {name: _coldest(name, table) for name in {value.fluid for value in values if value.fluid}}
    # A cryogen makes cold likely elsewhere too, unless it is only ever warm. So does a cold value with a unit.
    warm = {value.fluid for value, number in temperatures if number >= _COLDEST}
    warm -= {value.fluid for value, number in temperatures if number < _COLDEST}
    signs = [limit for name, limit in limits.items() if limit and name not in warm]
    signs += [number / 2 for value, number in temperatures if value.unit and 0 < number < _COLDEST]
    general = min([_COLDEST, *signs])
    doubted = [(value, number) for value, number in bare if number < (limits.get(value.fluid) or general)]
    if all(not value.fluid and any(low <= number <= high for low, high in _FAMILIAR) for value, number in doubted):
        return []
    likely = "degF" if _is_in_us_units(values) else "degC"
    return [_doubt(value, number, likely) for value, number in doubted]


def _among_us_units(values: list[Value], told: list[str]) -> list[str]:
    """In a case that is otherwise in US units, a fouling of 0.002 or a length of 16 is hardly in SI."""
    if not _is_in_us_units(values):
        return []
    bare = (value for value in values if not value.unit and value.kind.si != value.kind.us)
    return [
        _doubt(value, number, value.kind.us)
        for value in bare
        if (number := value.number) and not any(doubt.startswith(f"{value.path} =") for doubt in told)
    ]


def _is_in_us_units(values: list[Value]) -> bool:
    units = [value.unit for value in values if value.unit and value.kind.si != value.kind.us]
    return sum(bool(_US_UNIT.search(unit)) for unit in units) > 0.8 * len(units)


def _coldest(name: str, table: Mapping[str, object]) -> float | None:
    """The coldest that a fluid is likely to be, if its name says. Air is hardly ever near its boiling point."""
    source = tables_in(table.get("fluids")).get(name, {}).get("library", name)
    with contextlib.suppress(InputError):
        if (fluid := library.find(str(source), "")) and fluid.source != "Air":
            return fluid.coldest_in_use(_COLDEST)
    return None


def _out_of_scale(value: Value, names: Names) -> str | None:
    if value.kind in (kinds.PRESSURE, kinds.PRESSURE_DIFFERENCE, kinds.POWER) and value.unit in ("mPa", "mW"):
        return f'{value.path} = "{value.given}" is milli, not mega. Write M{value.unit[1:]} if you mean that.'
    if (value.kind not in _LEAST and value.kind is not kinds.SHORT_LENGTH) or value.unit:
        return None
    if not (number := value.number) or number < 0:
        return None
    if value.kind in _LEAST:
        least, unit = _LEAST[value.kind]
        return _doubt(value, number, unit) if number < least else None
    longest = next(most for pattern, most in _LONGEST.items() if re.search(pattern, value.path))
    block, _, key = value.path.rpartition(" ")[2].partition(".")
    if key == "diameter" and names.inputs.get(block, {}).get("type") in _WITH_A_BORE:
        longest = _WIDEST_BORE
    return _doubt(value, number, "mm") if number > longest else None


def _doubt(value: Value, number: float, likely: str) -> str:
    stored = value.kind.stored
    return (
        f'{value.path} = {number:g} has no unit, so it is in {stored}. Write "{number:g} {likely}" if you '
        f'mean that, or else "{number:g} {stored}".'
    )
