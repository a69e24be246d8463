"""Values with units into SI numbers, and SI numbers into text."""

import functools
import math
import re
import unicodedata
from numbers import Real

from htmodels.errors import InputError
from htmodels.units.kinds import FRACTION, PRESSURE, PRESSURE_DIFFERENCE, ROTATIONAL_SPEED, TEMPERATURE, Kind
from htmodels.units.numerals import read_numeral
from htmodels.units.spelling import LONGEST_UNIT, UnreadableUnit, read_unit
from htmodels.units.typed import typed_plainly

ATMOSPHERE = 101325.0

_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,3})/([1-9]\d{0,2})(?![\d.,])\s*(.*)", re.DOTALL)
# The 1 of "2 1/s" belongs to the unit.
_RECIPROCAL = re.compile(r"(.*?\S) +(1 ?/.*)", re.DOTALL)
_PRESSURE_SUFFIX = re.compile(
    r"(?i)(.*?(?:bar|psi|pa|cm\^?[2²]|atm|hg|h2o|torr))[\s_-]*[(\[]?(g|a|abs|absolute|gauge|gage)\.?[)\]]?"
)
_LONGEST_NUMBER = 400


@functools.lru_cache(maxsize=4096)
def looks_numeric(text: str) -> bool:
    """Whether a text starts as a value does, and not as a path such as `E-101.area` or `101-E.area`."""
    text = typed_plainly(text)
    return bool(re.match(r"\s*[-+]?[\d.]", text)) and not re.match(r"\d+[-_][A-Za-z]", text)


def to_si(given: object, kind: Kind, key: str) -> float:
    """The SI value of a bare number or of a text with a unit. `key` names it in an error.

    >>> to_si("3 barg", PRESSURE, "inlet.pressure")
    401325.0
    """
    if isinstance(given, str):
        number, unit = _split(given, kind, key)
        try:
            factor, offset = _conversion(unit, kind) if unit else (1.0, 0.0)
        except UnreadableUnit as reason:
            raise InputError(f'{key} = "{given}": {reason}. {_advice(kind)}') from None
        value = number * factor + offset
    elif isinstance(given, Real) and not isinstance(given, bool):
        value = math.inf if isinstance(given, int) and abs(given) > 1e300 else float(given)
    else:
        raise InputError(f"{key}: {given!r} is not a number. {_advice(kind)}")
    if not math.isfinite(value):
        raise InputError(f"{key}: {given} is not a finite number. {_advice(kind)}")
    return value


def scale_of(unit: str, kind: Kind, key: str) -> tuple[float, float]:
    """The factor and the offset that take numbers in a unit to SI."""
    # A wide step keeps the offset's rounding out of the factor.
    zero, thousand = (to_si(f"{number} {unit}", kind, key) for number in (0, 1000))
    return (thousand - zero) / 1000, zero


def has_unit_of(given: object, kind: Kind) -> bool:
    """Whether a value is a text whose unit is of this kind."""
    try:
        unit = parts_of(given)[2] if isinstance(given, str) and looks_numeric(given) else None
        return unit is not None and read_unit(unit).dimensions == read_unit(kind.stored).dimensions
    except UnreadableUnit:
        return False


def number_and_unit(value: float, kind: Kind, system: str = "si") -> tuple[str, str]:
    """An SI value in the engineering unit of its kind, in the `si` or the `us` system."""
    unit = kind.us if system == "us" else kind.si
    factor, offset = _conversion(unit, kind) if unit else (1.0, 0.0)
    number = (value - offset) / factor
    return f"{number:z.1f}" if kind in (TEMPERATURE, FRACTION) else rounded(number), unit


def show(value: float, kind: Kind, system: str = "si") -> str:
    """A value and its unit, as a report or a message gives them.

    >>> show(322.15, TEMPERATURE), show(35000, PRESSURE_DIFFERENCE, "us")
    ('49.0 degC', '5.076 psi')
    """
    return " ".join(number_and_unit(value, kind, system)).strip()


def rounded(number: float) -> str:
    """Four significant figures, with an exponent only where there would be too many zeros.

    >>> rounded(15109000.4), rounded(0.00033), rounded(2.0)
    ('15109000', '0.00033', '2')
    """
    return f"{number:.0f}" if 1000 <= abs(number) < 1e10 else f"{number:z.4g}"


@functools.lru_cache(maxsize=4096)
def parts_of(text: str) -> tuple[float, float, str]:
    """The number of a value with a decimal point, that with a decimal comma, and its unit.

    >>> parts_of("2,5 bar"), parts_of("1 1/4 in")
    ((nan, 2.5, 'bar'), (1.25, 1.25, 'in'))
    """
    text = typed_plainly(text.strip()[: _LONGEST_NUMBER + LONGEST_UNIT + 1]).strip()
    text = re.sub("[¼-¾⅐-⅞]", lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), text)
    text = " ".join(text.replace("\N{FRACTION SLASH}", "/").split())
    if fraction := _FRACTION.fullmatch(text):
        number = int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3])
        return number, number, fraction[4]
    if (reciprocal := _RECIPROCAL.fullmatch(text)) and not (read := read_numeral(reciprocal[1]))[2]:
        return read[0], read[1], reciprocal[2]
    return read_numeral(text)


def _split(text: str, kind: Kind, key: str) -> tuple[float, str]:
    if len(text.strip()) > _LONGEST_NUMBER + LONGEST_UNIT:
        raise InputError(f"{key} is too long for a value; a unit has at most {LONGEST_UNIT} characters.")
    point, comma, unit = parts_of(text)
    if math.isnan(point) and math.isnan(comma):
        if not re.match(r"[-+]?[.,]?\d", unit):
            raise InputError(f'{key} = "{text}" does not start with a number. {_advice(kind)}')
        raise InputError(
            f'{key} = "{text}": the commas, points or spaces in this number are unclear. '
            "Write it with a decimal point and no separators."
        )
    if abs(point - comma) > 0 and "," in text:
        raise InputError(
            f'{key} = "{text}": the comma may mark thousands or decimals. Write {point:.15g} or {comma:.15g}.'
        )
    return comma if math.isnan(point) else point, unit


def _conversion(text: str, kind: Kind) -> tuple[float, float]:
    """The factor and then the offset that take a value in this unit to the stored one."""
    gauge = False
    if kind in (PRESSURE, PRESSURE_DIFFERENCE):
        if suffixed := _PRESSURE_SUFFIX.fullmatch(text):
            text, gauge = suffixed[1], suffixed[2].lower().startswith("g")
        if gauge and kind is PRESSURE_DIFFERENCE:
            raise UnreadableUnit("a difference cannot be a gauge pressure")
        text = re.sub(r"(?i)^kg/cm", "kgf/cm", text)
    unit, stored = read_unit(text), read_unit(kind.stored)
    if kind is ROTATIONAL_SPEED and unit.dimensions != stored.dimensions:
        # Hz and 1/min count revolutions. Any other unit must name its angle.
        stored = read_unit("rev/s")
    if unit.dimensions != stored.dimensions or (not kind.stored and text.lower() not in ("%", "percent")):
        raise UnreadableUnit(f"{text} is not the unit of {kind.name}")
    return unit.factor / stored.factor, ATMOSPHERE if gauge else unit.offset if kind is TEMPERATURE else 0.0


def _advice(kind: Kind) -> str:
    if kind is FRACTION:
        return 'Give a fraction, such as 0.25 or "25 %".'
    if not kind.stored:
        return "Give a number without a unit."
    return f"Give {kind.name} in a unit such as {' or '.join(dict.fromkeys([kind.si, kind.us]))}."
