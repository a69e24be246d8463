"""What every kind of report says in the same way."""

import dataclasses
import re

from htmodels.units import Kind, kinds, number_and_unit, show, to_si
from htmodels.units.exact import in_unit

# Text does not say whether a figure in K is a temperature or a difference. In degR it is right as either.
_ABSOLUTE = dataclasses.replace(kinds.TEMPERATURE_DIFFERENCE, us="degR")
_KINDS = {kind.si: kind for kind in (*vars(kinds).values(), _ABSOLUTE) if isinstance(kind, Kind) and kind.si != kind.us}
_NUMBER = r"-?\d{1,15}(?:\.\d{1,15})?(?:e[-+]\d{1,2})?"
_FIGURE = re.compile(
    r""""[^"\n]*"|\B'[^'\n]*'\B|"""
    rf"(?<![\w./,+-])(?:(?P<low>{_NUMBER}) to )?(?P<high>{_NUMBER}) "
    rf"(?P<unit>{'|'.join(map(re.escape, sorted(_KINDS, key=len, reverse=True)))})(?![\w/(^-]|\.\w| K\b)"
)


def plain(text: str) -> str:
    """A text without the control characters by which a case file could steer the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def in_units(text: str, units: str) -> str:
    """A warning or an error, which are written in SI, in `si` or `us` units. What is in quotes stays as it is.

    >>> in_units('At 95.0 degC, 1 to 2.5 m/s is usual. Give "3 bar".', "us")
    'At 203.0 degF, 3.281 to 8.202 ft/s is usual. Give "3 bar".'
    >>> in_units("29.4 degC and 25.2 kg/s", "us")
    '85.0 degF and 200000 lb/h'
    """
    return _FIGURE.sub(_in_us_units, text) if units == "us" else text


def _in_us_units(figure: re.Match[str]) -> str:
    if not figure["unit"]:
        return figure[0]
    kind = _KINDS[figure["unit"]]
    return f"{' to '.join(_converted(number, kind) for number in figure.group('low', 'high') if number)} {kind.us}"


def _converted(number: str, kind: Kind) -> str:
    """Convert a figure that is already rounded, preferring a round result, which is probably what the user gave."""
    value = to_si(f"{number} {kind.si}", kind, "")
    is_round = kind is not kinds.TEMPERATURE and float(number) == float(f"{float(number):.3g}")
    nearest = in_unit(value, kind, kind.us)
    for digits in (4,) if is_round else (2, 3, 4):
        rounder = to_si(f"{nearest:.{digits}g} {kind.us}", kind, "")
        if digits == 4 or show(rounder, kind) == show(value, kind):
            break
    return number_and_unit(rounder, kind, "us")[0]
