"""The top of a sheet: whose unit it is, and its size and type."""

import math
from collections.abc import Iterator

from htmodels.reports.datasheet.form import (
    NOT_APPLICABLE,
    Across,
    Field,
    Item,
    Line,
    Title,
    in_two_columns,
    side_by_side,
)
from htmodels.units import kinds

_REAR_HEADS = {
    "fixed": "L, M or N: fixed tubesheet",
    "u_tube": "U: U-tubes",
    "outside_packed": "P: outside-packed floating head",
    "split_ring": "S: split-ring floating head",
    "pull_through": "T: pull-through floating head",
}
_SHELLS = {"E": "E: one pass", "F": "F: two passes", "J": "J: divided flow"}


def heading(item: Item) -> Iterator[Line]:
    yield Title("HEAT EXCHANGER SPECIFICATION SHEET")
    yield from side_by_side(
        [Field("Customer"), Field("Plant location"), Field("Item number", item.unit.path)],
        [Field("Job number"), Field("Reference number"), Field("Date and revision")],
    )
    yield Across([Field("Service of unit", item.result._outline.title or None)])
    yield Across([Field("Equipment", item.unit.description[:1].upper() + item.unit.description[1:])])
    if item.is_tubular:
        yield from side_by_side(_size_and_type(item), _surfaces(item))
    else:
        area = item.result._outline.quantities.get(f"{item.unit.path}.area")
        basis = ", bare tubes" if area and "bare" in area.label.lower() else ""
        surface = Field(f"Surface per unit{basis}", item.get("area"), kinds.AREA)
        fields = [surface] if "area" in item.block.declarations else []
        fields += item.known({"extended_area": "Surface per unit, extended", "shells": "Shells in series"})
        if (shells := item.get("shells") or 1) > 1:
            fields.append(Field("Surface per shell", (item.get("area") or 0) / shells or None, kinds.AREA))
        yield from in_two_columns(fields)


def _size_and_type(item: Item) -> list[Field]:
    is_kettle = item.get("shell.weir_height") is not None
    shell = "K: kettle" if is_kettle else _SHELLS.get(item.word("shell.kind"), "None: in the column")
    return [
        Field("Size: shell inside diameter", item.get("shell.inner_diameter") or NOT_APPLICABLE, kinds.SHORT_LENGTH),
        Field("Size: tube length", item["tubes.length"], kinds.SHORT_LENGTH),
        Field("TEMA type: front head"),
        Field("TEMA type: shell", shell),
        Field("TEMA type: rear head", _REAR_HEADS[item.word("shell.head")]),
        Field("Orientation", (item.word("orientation") or item.block.orientation).capitalize()),
    ]


def _surfaces(item: Item) -> list[Field]:
    shells = item["shells"] * item["shells_in_parallel"]
    gross = math.pi * item["tubes.outer_diameter"] * item["tubes.length"] * item["tubes.count"]
    return [
        item.field("Shells in series", "shells"),
        item.field("Shells in parallel", "shells_in_parallel"),
        Field("Surface per unit, gross", gross * shells, kinds.AREA),
        item.field("Surface per unit, effective", "area"),
        Field("Surface per shell, gross", gross, kinds.AREA),
        Field("Surface per shell, effective", item["area"] / shells, kinds.AREA),
    ]
