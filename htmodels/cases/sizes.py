"""How large a case may be. A slip of the keyboard is refused at once, before it has cost hours or all the memory."""

from collections.abc import Mapping

from htmodels.cases.naming import tables_in
from htmodels.errors import InputError
from htmodels.radiation.zones import MOST_PATCHES

MOST_BYTES = 50_000_000
DEEPEST = 20
LONGEST_TEXT = 10_000
MOST_ENTRIES = 20_000
"""Of any list or table, such as that of the blocks. A sweep's lists have a limit of their own."""
MOST_PIECES = 200_000
MOST_VIEW_FACTORS = 4 * MOST_PATCHES**2
# Completing view factors takes memory as the fourth power of this.
MOST_FREE_SURFACES = 200
MOST_CORNERS = 1000
_COUNTS = ("segments", "cells", "steps", "branches")


def check_shape(given: object, path: str = "", depth: int = 0) -> None:
    """Refuse deep nesting, long texts and long lists, in a table that is as the user typed it."""
    if isinstance(given, str):
        _at_most(len(given), LONGEST_TEXT, path, "characters")
    elif isinstance(given, Mapping | list | tuple):
        _at_most(depth, DEEPEST, path, "levels of nested tables and lists")
        if isinstance(given, Mapping) or not path.lower().startswith("sweep."):
            _at_most(len(given), MOST_ENTRIES, path or "The case", "entries")
        for key, entry in given.items() if isinstance(given, Mapping) else enumerate(given):
            if isinstance(key, str):
                _at_most(len(key), LONGEST_TEXT, f"{path}.{key[:20]}...".lstrip("."), "characters in its name")
            if not isinstance(entry, float | int):
                check_shape(entry, f"{path}[{key}]" if isinstance(key, int) else f"{path}.{key}".lstrip("."), depth + 1)


def check_blocks(table: Mapping[str, object]) -> None:
    """Refuse the blocks of a canonical case if together they make too many equations."""
    blocks = tables_in(table.get("blocks"))
    _at_most(_pieces(blocks), MOST_PIECES, "blocks", "layers, branches, segments, cells and steps in all")
    enclosures = {name: inputs for name, inputs in blocks.items() if inputs.get("type") == "enclosure"}
    factors = sum(min(_patches(str(name), inputs), MOST_PATCHES) ** 2 for name, inputs in enclosures.items())
    _at_most(factors, MOST_VIEW_FACTORS, "blocks", "view factors between the patches of its enclosures")


def _pieces(inputs: Mapping[str, object]) -> int:
    count = 0
    for key, given in inputs.items():
        if isinstance(given, Mapping):
            count += _pieces(given)
        elif isinstance(given, list):
            count += sum(isinstance(entry, Mapping) for entry in given)
        elif key in _COUNTS:
            count += _whole(given)
    return count


def _patches(name: str, enclosure: Mapping[str, object]) -> int:
    surfaces, geometry = tables_in(enclosure.get("surfaces")), tables_in(enclosure).get("geometry")
    if geometry is None:
        _at_most(len(surfaces), MOST_FREE_SURFACES, f"{name}.surfaces", "surfaces without a geometry")
        return len(surfaces)
    polygons = geometry.get("polygons")
    for polygon in polygons.values() if isinstance(polygons, Mapping) else _listed(polygons):
        _at_most(len(_listed(polygon)), MOST_CORNERS, f"{name}.geometry.polygons", "corners in one polygon")
    power = 2 if str(geometry.get("shape")).lower() in ("box", "polygons") else 1
    return sum(
        len(_listed(surface.get("faces"))) * _whole(surface.get("divisions", geometry.get("divisions"))) ** power
        for surface in surfaces.values()
    )


def _listed(given: object) -> list[object]:
    return given if isinstance(given, list) else [given]


def _whole(given: object) -> int:
    """A count that is out of its own range is left to its block, which names it."""
    return int(given) if isinstance(given, int | float) and 1 <= given <= MOST_PATCHES else 1


def _at_most(count: int, most: int, key: str, what: str) -> None:
    if count > most:
        raise InputError(f"{key} has {count} {what}, and the limit is {most}. Give fewer, or split the case.")
