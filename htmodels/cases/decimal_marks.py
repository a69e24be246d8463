"""Decimal marks across a whole case. Beside "2,5 bar", the point of "12.000 kg/h" may well mark thousands."""

import math
from collections.abc import Mapping

from htmodels.entries import nested_entries
from htmodels.errors import InputError
from htmodels.units import looks_numeric
from htmodels.units.conversion import parts_of


def check_marks(table: Mapping[str, object]) -> None:
    """Refuse a number that the decimal comma of another leaves open."""
    entries = ((path.removeprefix("blocks."), entry) for path, entry in nested_entries(table, with_indices=False))
    texts = [(path, entry) for path, entry in entries if isinstance(entry, str) and path != "title"]
    read = ((path, text, parts_of(text)) for path, text in texts if "," in text and looks_numeric(text))
    commas = (f'{path} = "{text}"' for path, text, parts in read if math.isnan(parts[0]) and math.isfinite(parts[1]))
    if (witness := next(commas, None)) is None:
        return
    for path, text in texts:
        point, comma, _ = parts_of(text)
        if abs(point - comma) > 0 and "," not in text:
            raise InputError(
                f'{path} = "{text}": the point may mark thousands, since {witness} has a decimal comma. '
                "Write all decimals with points, and thousands without marks."
            )
