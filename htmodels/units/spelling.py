"""Unit strings as engineers type them: `W/m2K`, `kJ/kg °C`, `h ft2 degF/Btu`.

The string is split here, and pint is asked about one word at a time. Its own parser would read `kJ/kg K` as
kJ K/kg, and its answers for single words can be cached.
"""

import functools
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any, TypedDict

from htmodels.cache import cached
from htmodels.units.typed import typed_plainly

LONGEST_UNIT = 60

# Their letter case cannot change what an engineer means by them.
_IN_ANY_CASE = (
    "W kW GW Wh kWh J kJ GJ N kgf lbf dyn Pa hPa kPa bar mbar psi atm torr mmHg inHg mmH2O inH2O cP Hz hp "
    "m mm cm dm km um in ft g kg t L gal mol kmol s sec min d day deg rad"
)
# Keys are in lower case. These are words that pint lacks, or reads as something no heat-transfer engineer means.
_ALIASES = {
    **dict.fromkeys(["c", "degc", "celsius", "centigrade", "oc"], "degC"),
    **dict.fromkeys(["f", "degf", "fahrenheit", "of"], "degF"),
    **dict.fromkeys(["r", "degr"], "degR"),
    **dict.fromkeys(["k", "degk"], "kelvin"),
    **dict.fromkeys(["h", "hr", "hrs"], "hour"),
    **dict.fromkeys(["lb", "lbm", "lbs"], "pound"),
    **{word.lower(): word for word in _IN_ANY_CASE.split()},
    **dict.fromkeys(["mmwc", "mmwg"], "mmH2O"),
    **dict.fromkeys(["inwc", "inwg"], "inH2O"),
    "btu": "Btu_it",
    "kbtu": "kiloBtu_it",
    "klb": "kilopound",
    "mmbtu": "megaBtu_it",
    **dict.fromkeys(["cal", "calorie", "calories"], "cal_it"),
    **dict.fromkeys(["kcal", "kilocalorie", "kilocalories"], "kilocal_it"),
    **dict.fromkeys(["mcal", "megacalorie", "megacalories"], "megacal_it"),
    "mmkcal": "gigacal_it",
    "gcal": "gigacal_it",
    **dict.fromkeys(["bbl", "bbls", "barrel", "barrels"], "oil_barrel"),
    **dict.fromkeys(["kbbl", "kbbls", "kilobarrel", "kilobarrels"], "kilooil_barrel"),
    "bpd": "oil_barrel / day",
    **dict.fromkeys(["rev", "revs"], "revolution"),
    "cps": "cP",
    "psid": "psi",
    **dict.fromkeys(["gpm", "usgpm"], "gallon / minute"),
    "pph": "pound / hour",
    "lpm": "liter / minute",
    "cfm": "foot ** 3 / minute",
    "tph": "tonne / hour",
}
_RESPELT = {"pas": "Pa s", "mpas": "mPa s"}
# Words that are typed with nothing between them, as in kJ/kgK and kcal/hm2C.
_RUN_TOGETHER = re.compile(r"(?i)(kg|lb|hr?|mm?|ft)(hr?|m|ft)?([kcf])?")
_BY_CASE = "may be milli or mega; write {} with its own capitals"
_BY_MASS = "is a volume at standard conditions, which differ between trades; give the flow by mass"
_BY_NUMBER = "has a prefix that means different things in different trades; write the number out"
_AMBIGUOUS = {
    r"(?i)tons?|mt": "has several meanings; write t for the tonne, or use kg, lb or kW",
    r"(?i)mbtu|mm?(lb[ms]?|pounds?|gal|gallons?|bbls?|barrels?|ft3?|cf)": _BY_NUMBER,
    r"[kM]m3|[KM]M3|(?i:kft3)": _BY_NUMBER,
    r"[mM]w": _BY_CASE.format("mW or MW"),
    r"[mM]j": _BY_CASE.format("mJ or MJ"),
    r"mcal": _BY_CASE.format("Mcal"),
    r"mpa|[mM]PA": _BY_CASE.format("mPa or MPa"),
    r"(?i)[kmM]*(nm3|sm3|scf[mhd]?)": _BY_MASS,
}
# Capitals on a word that has none show that the case of a prefix before it cannot be trusted either.
_LOST_CASE = re.compile(r"(\bM[NW]\b.*\b(C?MK?|Cm|HR?|Hr|D)|\bM[NWLlg]\b.*\b(S|MIN|Min))(?![A-Za-z])|\bMpa\W+\w")
_DEGREES = r"(?i)(?:°|deg(?:rees?)?)\.?[ _]?"
_TOKEN = re.compile(r"([^\W\d]+(?:2[Oo])?|[()/]|^1(?= ?/))(?:\^?(-?\d)(?!\d))?[ *.-]*")


class UnreadableUnit(ValueError):
    """A unit string that cannot be read; the text says why."""


@dataclass(frozen=True)
class Unit:
    """A value in this unit is `value * factor` in SI, and an absolute temperature has `offset` added."""

    factor: float
    offset: float
    dimensions: frozenset[tuple[str, float]]


@functools.lru_cache(maxsize=1024)
def read_unit(text: str) -> Unit:
    """Read a unit string. Whatever follows a slash is in the denominator, up to the end of its bracket."""
    powers = _powers(text)
    factor, offset = 1.0, 0.0
    dimensions: Counter[str] = Counter()
    for word, power in powers:
        meaning = _meaning(word)
        if meaning is None:
            raise UnreadableUnit(f'"{word}" is not a known unit')
        factor *= meaning["factor"] ** power
        offset = meaning["offset"] if len(powers) == 1 else 0.0
        dimensions.update({name: exponent * power for name, exponent in meaning["dimensions"].items()})
    return Unit(factor, offset, frozenset(item for item in dimensions.items() if item[1]))


class _Meaning(TypedDict):
    factor: float
    offset: float
    dimensions: dict[str, float]


def _meaning(word: str) -> _Meaning | None:
    if word.lower() in _ALIASES:
        return _look_up(_ALIASES[word.lower()])
    # A word that is spelt out, such as Meters, has no capitals of its own. One that starts with a prefix may have.
    if (meaning := _look_up(word)) is None and len(word) > 3 and not (word[0] == "M" and _look_up(word[1:].lower())):
        return _look_up(word.lower())
    return meaning


def _powers(text: str) -> list[tuple[str, int]]:
    """The words of a unit string, each with its exponent."""
    unreadable = UnreadableUnit(f'"{text}" cannot be read as a unit')
    if len(text) > LONGEST_UNIT:
        raise UnreadableUnit(f"a unit has at most {LONGEST_UNIT} characters")
    plain = _plain(text)
    groups: list[list[tuple[str, int]]] = [[]]
    signs = [1]
    position = 0
    while position < len(plain):
        token = _TOKEN.match(plain, position)
        if token is None:
            raise unreadable
        position = token.end()
        word, power = token[1], int(token[2] or 1)
        if (word in "(/" and token[2]) or (word == ")" and len(groups) == 1):
            raise unreadable
        if word == "(":
            groups.append([])
            signs.append(1)
        elif word == ")":
            signs.pop()
            inner = groups.pop()
            groups[-1] += [(name, exponent * power * signs[-1]) for name, exponent in inner]
        elif word == "/":
            signs[-1] = -1
        elif word != "1":
            groups[-1].append((word, power * signs[-1]))
    if len(groups) > 1 or any(abs(power) > 9 for _, power in groups[0]):
        raise unreadable
    return groups[0]


def _plain(text: str) -> str:
    """The same unit in plain characters, with its words apart."""
    # A file that was read in the wrong encoding and saved again has this letter before each sign.
    text = unicodedata.normalize("NFKC", re.sub("Â(?=[°²³·µ])", "", typed_plainly(text)).replace("⁰", "°"))
    text = re.sub("[·•\N{DOT OPERATOR}\N{BULLET OPERATOR}\N{MULTIPLICATION SIGN}]", " ", typed_plainly(text))
    text = re.sub(rf"{_DEGREES}(?=celsius|centigrade|fahrenheit|kelvin)", " ", text.replace("**", "^"))
    text = re.sub(rf"{_DEGREES}([CFKR])\b", r" deg\1", text)
    text = re.sub(r"(?i)\b(mm|in) (Hg|H2O|W[CG]|Btu)", r"\1\2", text.replace("°", "deg").replace("%", "percent"))
    text = re.sub(r"(?i)\bsq\.? ?(ft|in|m)\b", r"\g<1>2", re.sub(r"(?i) per ", "/", text))
    text = re.sub('["”\N{PRIME}]{1,2}', lambda sign: "ft" if sign[0] == "\N{PRIME}" else "in", text)
    if _LOST_CASE.search(text):
        raise UnreadableUnit(f'the M of "{text}" {_BY_CASE.format("the unit")}')
    # Spelt out, these keep their angle, and so cannot pass for a frequency that is 2 pi too high.
    text = re.sub(r"(?i)\brps\b", "rev/s", re.sub(r"(?i)\b(rpm|r/min)\b", "rev/min", text))
    for word in re.findall(r"[A-Za-z]+3?", text):
        for reason in (reason for pattern, reason in _AMBIGUOUS.items() if re.fullmatch(pattern, word)):
            raise UnreadableUnit(f'"{word}" {reason}')
    return re.sub(r"[A-Za-z]+", _apart, text).strip()


def _apart(found: re.Match[str]) -> str:
    word = found[0]
    # Only under a slash can lbF be a pound and a degree.
    is_whole = word.lower() == "lbm" or (word.lower() in ("kgf", "lbf") and "/" not in found.string[: found.start()])
    if "/" in found.string and not is_whole and (run := _RUN_TOGETHER.fullmatch(word)):
        return " ".join(filter(None, run.groups()))
    if word.lower() == "kn" and "/" in found.string:
        return "kN"
    return "MPa" if word == "Mpa" else _RESPELT.get(word.lower(), word)


@cached("pint")
def _look_up(word: str) -> _Meaning | None:
    import pint

    try:
        unit = _registry().Unit(word)
        zero, one = (_registry().Quantity(number, unit) for number in (0.0, 1.0))
        step = (one - zero).to_base_units()
    except (pint.PintError, ArithmeticError, AssertionError, AttributeError, TypeError, ValueError):
        return None
    # To pint an angle has no dimension, which would let "30 %" pass for one.
    dimensions = {"[angle]": 1} if str(step.units) == "radian" else dict(step.dimensionality)
    return {"factor": step.magnitude, "offset": zero.to_base_units().magnitude, "dimensions": dimensions}


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
