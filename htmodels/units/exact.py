"""SI values in other units with all their digits, for files that are read again."""

from htmodels.units import kinds
from htmodels.units.conversion import scale_of
from htmodels.units.kinds import Kind

_MOST_DIGITS = 13
# A length is given in the other system only where that is plainly what it was made in, such as 24 ft.
_PLAIN_DIGITS = 3


def in_unit(value: float, kind: Kind, unit: str) -> float:
    """An SI value in a unit, without the rounding error of the conversion.

    >>> in_unit(368.15, kinds.TEMPERATURE, "degF")
    203.0
    """
    factor, zero = scale_of(unit, kind, unit)
    number = (value - zero) / factor
    return float(f"{round(number, 9) if zero else number:z.{_MOST_DIGITS}g}")


def spelt(value: float, kind: Kind, system: str = "si") -> str | float:
    """An SI value as a case file gives it.

    >>> spelt(7.3152, kinds.LENGTH), spelt(0.02, kinds.SHORT_LENGTH), spelt(472.0, kinds.NUMBER)
    ('24 ft', '20 mm', 472)
    """
    own, other = (kind.us, kind.si) if system == "us" else (kind.si, kind.us)
    numbers = {unit: f"{in_unit(value, kind, unit):.{_MOST_DIGITS}g}" for unit in (own, other)}
    if not own:
        return int(numbers[own]) if numbers[own].isdigit() else float(numbers[own])
    digits = {unit: len(number.replace(".", "").strip("0")) for unit, number in numbers.items()}
    is_plainer = digits[other] <= min(_PLAIN_DIGITS, digits[own] - 2)
    unit = other if is_plainer and kind.stored == kinds.LENGTH.stored else own
    return f"{numbers[unit]} {unit}"
