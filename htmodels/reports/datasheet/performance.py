"""The performance of one unit: the streams, the duty and the coefficients."""

from collections.abc import Iterator

from htmodels.reports.datasheet import form
from htmodels.reports.datasheet.ends import End, Passing, passings
from htmodels.reports.datasheet.form import FLOW, NOT_APPLICABLE, Content, Field, Item, Line, Sides, Title
from htmodels.units import Kind, kinds

_PHASES = {"gas": "vapour", "liquid": "liquid"}
_PROPERTIES = {
    "density": ("Density", kinds.DENSITY),
    "viscosity": ("Viscosity", kinds.VISCOSITY),
    "specific_heat": ("Specific heat", kinds.SPECIFIC_HEAT),
    "conductivity": ("Thermal conductivity", kinds.CONDUCTIVITY),
}
_OF_SOME_TYPES = {
    "lmtd": "LMTD",
    "correction_factor": "Correction factor F",
    "condensate_flow": "Vapour condensed",
    "vapour_flow": "Vapour raised",
    "boiling_heat_flux": "Heat flux where it boils",
    "critical_heat_flux": "Critical heat flux",
    "circulation_ratio": "Circulation ratio",
    "extended_coefficient": "U fouled, extended surface",
    "fin_side.face_velocity": "Face velocity",
    "ambient_temperature": "Ambient temperature",
    "altitude": "Altitude",
    "approach": "Approach",
    "volumetric_coefficient": "Volumetric coefficient",
    "contents.mass": "Mass of the batch",
    "batch.time": "Batch time",
    "batch.heat": "Heat of the batch",
    "batch.mean_duty": "Mean duty of the batch",
}


def performance(item: Item) -> Iterator[Line]:
    sides = passings(item)
    ends = [end for side in sides for end in side.ends]
    yield Title("PERFORMANCE OF ONE UNIT")
    yield item.side_names("Fluid allocation")
    first = ["In", "Out"] if item.get("batch.time") is None else ["Start", "End"]
    yield Sides("", [*first, "In", "Out"], is_heading=True)
    yield Sides("Fluid name", [side.fluid for side in sides])
    yield Sides("Fluid quantity, total", [NOT_APPLICABLE if side.flow is None else side.flow for side in sides], FLOW)
    for phase, word in _PHASES.items():
        yield Sides(f"Fluid quantity, {word}", [_flow(side, end, phase) for side in sides for end in side.ends], FLOW)
    yield Sides("Temperature", [end.temperature for end in ends], kinds.TEMPERATURE)
    yield from _properties(ends)
    yield from _saturation(sides)
    yield Sides("Inlet pressure, absolute", [side.pressure for side in sides], kinds.PRESSURE)
    yield _of_sides(item, "Velocity", "velocity", kinds.VELOCITY)
    allowed, calculated = zip(*(_pressure_drops(item, side) for side in item.sides), strict=True)
    yield Sides("Pressure drop, allowed", allowed, kinds.PRESSURE_DIFFERENCE)
    yield Sides("Pressure drop, calculated", calculated, kinds.PRESSURE_DIFFERENCE)
    if "area" in item.block.declarations:
        yield _of_sides(item, "Fouling resistance", "fouling", kinds.RESISTANCE)
        yield _of_sides(item, "Film coefficient", "coefficient", kinds.COEFFICIENT)
    yield from form.in_two_columns(_figures(item))


def _flow(side: Passing, end: End, phase: str) -> Content:
    if side.flow is None or "supercritical" in end.phases:
        return NOT_APPLICABLE
    return None if end.flows is None else end.flows[phase]


def _of_sides(item: Item, label: str, key: str, kind: Kind) -> Sides:
    return Sides(label, [item.get(f"{side}.{key}") for side in item.sides], kind)


def _properties(ends: list[End]) -> Iterator[Sides]:
    """A line for each property. If both phases meet at an end, a line for each phase."""
    by_phase: dict[str, list[dict[str, float] | None]] = {"": [next(iter(end.phases.values())) for end in ends]}
    if any(len(end.phases) > 1 for end in ends):
        present = dict.fromkeys([*_PHASES, *(phase for end in ends for phase in end.phases)])
        by_phase = {_PHASES.get(phase, phase): [end.phases.get(phase) for end in ends] for phase in present}
    for name, (label, kind) in _PROPERTIES.items():
        for word, columns in by_phase.items():
            contents = [NOT_APPLICABLE if known is None else known.get(name) for known in columns]
            yield Sides(f"{label}, {word}" if word else label, contents, kind)


def _saturation(sides: list[Passing]) -> Iterator[Sides]:
    changing = [len({phase for end in side.ends for phase in end.phases} & _PHASES.keys()) > 1 for side in sides]

    def line(label: str, name: str, kind: Kind) -> Sides:
        blanks = [None if changes else NOT_APPLICABLE for changes in changing]
        return Sides(label, [side.saturation.get(name, blank) for side, blank in zip(sides, blanks, strict=True)], kind)

    yield line("Latent heat", "latent_heat", kinds.ENTHALPY)
    if any(changing):
        yield line("Dew point, at inlet pressure", "dew_temperature", kinds.TEMPERATURE)
        yield line("Bubble point, at inlet pressure", "bubble_temperature", kinds.TEMPERATURE)
        yield line("Molecular weight", "molar_mass", kinds.MOLAR_MASS)


def _pressure_drops(item: Item, side: str) -> tuple[Content, Content]:
    """Allowed and calculated. Where no geometry sets the drop, the user's figure is an allowance, and 0 is none."""
    if side == "contents":
        return NOT_APPLICABLE, NOT_APPLICABLE
    limit, drop = _own_limit(item, f"{item.unit.path}.{side}.pressure_drop"), item[f"{side}.pressure_drop"] or None
    if side == "tube_side" and item.get("loop.tube_loss") is not None:
        return limit, item["loop.tube_loss"]
    return (limit, drop) if item.is_correlated(side) else (limit or drop, None)


def _own_limit(item: Item, path: str) -> float | None:
    """The limit that the user gave. A design's default limit is not what the process allows."""
    design = item.result._outline.design
    return None if design is None or (path, "max") in design.usual else design.limits.get((path, "max"))


def _figures(item: Item) -> list[Field]:
    duty, area, difference = item["duty"], item.get("area"), item.get("mean_temperature_difference")
    fields = [Field("Heat exchanged", duty, kinds.POWER)]
    if "area" in item.block.declarations:
        service = duty / (area * difference) if area and difference else None
        fields += [
            Field("MTD, corrected", difference, kinds.TEMPERATURE_DIFFERENCE),
            Field("Transfer rate U, service", service, kinds.COEFFICIENT),
            Field("Transfer rate U, fouled", item.get("overall_coefficient"), kinds.COEFFICIENT),
            Field("Transfer rate U, clean", item.get("clean_coefficient"), kinds.COEFFICIENT),
            item.field("Overdesign", "overdesign"),
            *([] if area else [item.field("Conductance UA", "conductance")]),
        ]
    others = item.known(_OF_SOME_TYPES)
    return fields + [field._replace(kind=FLOW) if field.kind is kinds.MASS_FLOW else field for field in others]
