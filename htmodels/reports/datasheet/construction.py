"""The construction of one shell. Nothing mechanical is calculated, so much of it is left to be filled in."""

from collections.abc import Iterator
from dataclasses import replace

from htmodels.model.declarations import Quantity, Role
from htmodels.reports.datasheet.form import (
    NOT_APPLICABLE,
    Content,
    Field,
    Item,
    Line,
    Sides,
    Title,
    in_two_columns,
    in_words,
    side_by_side,
)
from htmodels.units import kinds

_SHORT = kinds.SHORT_LENGTH
_GAUGE = replace(kinds.PRESSURE, si="barg", us="psig")
_PATTERNS = {30: "Triangular", 45: "Rotated square", 60: "Rotated triangular", 90: "Square"}
_OF_A_SHELL = {
    "shell.inner_diameter": "Shell inside diameter",
    "shell.outer_tube_limit": "Outer tube limit",
    "shell.bundle_diameter": "Bundle diameter, estimated",
    "shell.weir_height": "Weir height",
    "shell.freeboard": "Freeboard",
    "loop.level": "Liquid level over tube foot",
    "loop.return_rise": "Rise of the return pipe",
}
_OF_BAFFLES = {
    "baffles.cut": "Baffle cut, of diameter",
    "baffles.count": "Baffles, number",
    "baffles.spacing": "Baffle spacing, centres",
    "baffles.inlet_spacing": "Baffle spacing, inlet",
    "baffles.outlet_spacing": "Baffle spacing, outlet",
}
_OF_LEAKS = {
    "baffles.shell_clearance": "Clearance, baffle to shell",
    "baffles.tube_clearance": "Clearance, tube to baffle",
    "shell.sealing_strips": "Sealing strips, pairs",
}
_LEFT_OPEN = ("Shell material", "Channel material", "Tubesheet material", "Baffle material", "Tube-to-tubesheet joint")
_LEFT_OPEN_TOO = ("Impingement protection", "Expansion joint", "Gaskets", "Code requirements", "TEMA class")
_NO_CONSTRUCTION = {"cost", "batch", "resistances", "zones", "profile", "outlet", "contents"}
_SHOWN_ELSEWHERE = {"area", "required_area", "extended_area", "shells", "altitude", "passes", "nozzle_diameter"}
_SHOWN_ELSEWHERE |= {"outlet_nozzle_diameter", "hydraulic_diameter", "cells"}


def construction(item: Item) -> Iterator[Line]:
    yield Title("CONSTRUCTION OF ONE SHELL" if item.is_tubular else "CONSTRUCTION")
    yield item.side_names()
    blank = [None, None]
    yield Sides("Design pressure", blank, _GAUGE)
    yield Sides("Test pressure", blank, _GAUGE)
    yield Sides("Design temperature", blank, kinds.TEMPERATURE)
    if item.is_tubular:
        metal = [item.get("shell.metal_temperature"), item.get("metal_temperature")]
        yield Sides("Mean metal temperature", metal, kinds.TEMPERATURE)
    if (passes := _passes(item)) != blank:
        yield Sides("Passes per shell" if item.is_tubular else "Passes", passes, kinds.NUMBER)
    yield Sides("Corrosion allowance", blank, _SHORT)
    for label, keys in (("in", ["nozzle", "inlet"]), ("out", ["outlet_nozzle", "return"])):
        yield Sides(f"Connections, bore {label}", [_bore(item, side, *keys) for side in item.sides], _SHORT)
    yield Sides("Connections, rating", blank)
    momentum = [item.get(f"{side}.inlet_momentum_flux") for side in item.sides]
    if any(momentum):
        yield Sides("\N{GREEK SMALL LETTER RHO}v² in the inlet nozzle", momentum, kinds.MOMENTUM_FLUX)
    if item.is_tubular:
        yield from side_by_side(_tubes(item), _shell(item))
        yield from side_by_side([*map(Field, _LEFT_OPEN)], [*map(Field, _LEFT_OPEN_TOO)])
    else:
        # Each table's keys together, after those of the unit itself.
        declared = sorted(_declared(item), key=lambda field: field.label.rpartition(":")[0])
        declared += item.known({"metal_temperature": "Mean metal temperature"})
        yield from in_two_columns([*declared, *map(Field, ("Materials", "Gaskets", "Code requirements"))])
    yield from in_two_columns(Field(f"Weight, {state}", None, kinds.MASS) for state in ("empty", "full of water"))


def _passes(item: Item) -> list[Content]:
    if item.is_tubular:
        return [2 if item.word("shell.kind") == "F" else 1, item["tubes.passes"]]
    if item.get("tubes.passes"):
        return [NOT_APPLICABLE, item["tubes.passes"]]
    return [item.get(f"{side}.passes") for side in item.sides]


def _bore(item: Item, side: str, nozzle: str, pipe: str) -> float | None:
    """A thermosyphon's connections are the pipes of its loop."""
    if side == "tube_side" and item.get("loop.level"):
        return item[f"loop.{pipe}_diameter"]
    return item.get("jacket.nozzle_diameter" if side == "service" else f"{side}.{nozzle}_diameter")


def _tubes(item: Item) -> list[Field]:
    is_bent, material = item.word("shell.head") == "u_tube", item.word("tubes.material")
    return [
        item.field("Tube holes, two per U-tube" if is_bent else "Tubes, number", "tubes.count"),
        item.field("Tube outside diameter", "tubes.outer_diameter"),
        item.field("Tube wall thickness", "tubes.wall_thickness"),
        *item.known({"tubes.gauge": "Tube gauge, BWG"}),
        item.field("Tube length, straight", "tubes.length"),
        *([item.field("Tube length in tubesheets", "tubes.inactive_length")] if item["tubes.inactive_length"] else []),
        item.field("Tube pitch", "tubes.pitch"),
        item.field("Tube layout", "tubes.layout"),
        Field("Tube pattern", _PATTERNS[round(item["tubes.layout"])]),
        Field("Tube type", "Plain"),
        Field("Tube material", material and in_words(material)),
        item.field("Tube conductivity", "tubes.conductivity"),
    ]


def _shell(item: Item) -> list[Field]:
    """Only what the rating rests on. Kern's method knows no clearances, and a given film no baffles."""
    fields = item.known(_OF_A_SHELL)
    if item.get("baffles.spacing") is not None:
        fields += [Field("Baffle type", "Single segmental"), *item.known(_OF_BAFFLES)]
        fields += item.known(_OF_LEAKS) if item.shell_method == "bell_delaware" else []
    else:
        fields += [Field("Baffles or supports"), Field("Their spacing", None, _SHORT)]
    return fields


def _declared(item: Item) -> Iterator[Field]:
    """The words and the numbers of the unit's own tables, and the dimensions among its other keys."""
    outline = item.result._outline
    for owner, settings in item.within(outline.settings).items():
        for name, word in settings.items():
            if (word is True or isinstance(word, str)) and name != "correlation" and owner not in item.sides:
                yield Field(in_words(f"{owner}.{name}".lstrip(".")), "Yes" if word is True else in_words(word))
    for key, declared in item.within(outline.quantities).items():
        if _is_built(key, declared, item.sides):
            yield item.field(in_words(key), key)


def _is_built(key: str, declared: Quantity, sides: list[str]) -> bool:
    owner = key.partition(".")[0].partition("[")[0]
    if owner in _NO_CONSTRUCTION or declared.name in _SHOWN_ELSEWHERE:
        return False
    is_dimension = declared.whole or declared.kind.stored in ("m", "m2", "m3")
    if owner in sides or owner == key:
        return is_dimension
    return is_dimension or bool(declared.label) or declared.role is not Role.CALCULATED
