"""Text to SI and back. Everything inside the package is in SI."""

from htmodels.units.conversion import (
    ATMOSPHERE,
    has_unit_of,
    looks_numeric,
    number_and_unit,
    rounded,
    scale_of,
    show,
    to_si,
)
from htmodels.units.kinds import Kind

__all__ = [
    "ATMOSPHERE",
    "Kind",
    "has_unit_of",
    "looks_numeric",
    "number_and_unit",
    "rounded",
    "scale_of",
    "show",
    "to_si",
]
