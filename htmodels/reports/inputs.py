"""What went into a result: the given values and words, what a study was asked, and the fluids' data."""

from collections.abc import Iterator, Mapping

from htmodels.fluids import Fluid
from htmodels.fluids.own_two_phase import CONSTANTS, PHASE_KEYS, OwnTwoPhaseFluid
from htmodels.fluids.tabulated import KINDS, TabulatedFluid
from htmodels.plant.result import Result
from htmodels.reports.pieces import Given, Grid, Heading, Piece, entry_cell, table_of, typeset
from htmodels.units import Kind, kinds, number_and_unit

_MOST_LISTED, _LONGEST_LIST = 12, 300
_COORDINATES = ("geometry.corners", "geometry.polygons")
_OF_FLUIDS = {"temperature": kinds.TEMPERATURE, **KINDS}


def inputs(result: Result, system: str) -> Iterator[Piece]:
    case = result._outline.case or result
    logged = {path.removeprefix("monitor.readings.") for path in result._outline.asked} if case is not result else set()
    provenance, blocks = case._outline.provenance, dict[str, tuple[list[list[str]], list[str]]]()
    for path, text, unit in _of_case(case, system):
        block, _, key = path.partition(".")
        rows, defaults = blocks.setdefault(block if key else "model", ([], []))
        if path in provenance.defaults and block in case._outline.nodes:
            continue
        if path in provenance.defaults:
            defaults.append(f"{key} = {text} {typeset(unit)}".strip())
        elif path not in logged:
            rows.append([key or block, Given(text), unit])
    for block, (rows, defaults) in (each for each in blocks.items() if any(each[1])):
        yield from _table(block, sorted(rows, key=lambda row: row[0].rpartition(".")[0]))
        if defaults:
            yield f"By default: {'; '.join(defaults)}."
    if rows := list(_of_study(result, system)):
        yield from _table(rows[0][0].partition(".")[0], [[row[0].partition(".")[2], *row[1:]] for row in rows])
    for fluid in dict.fromkeys(provenance.fluids):
        if rows := [[key, *_listed(values, kind, system)] for key, values, kind in _of_fluid(fluid)]:
            yield from _table(f"fluids.{fluid.name}", rows)


def _table(name: str, rows: list[list[str]]) -> Iterator[Piece]:
    yield Heading(name)
    if rows:
        yield Grid([], rows, "lrl", "inputs")


def _of_case(case: Result, system: str) -> Iterator[tuple[str, str, str]]:
    outline, provenance = case._outline, case._outline.provenance
    swept = outline.sweep.inputs if outline.sweep else []
    for part, settings in outline.settings.items():
        for path, setting in ((f"{part}.{name}", setting) for name, setting in settings.items()):
            if path.endswith(".temperature") and isinstance(setting, Fluid):
                # A layer's conductivities are kept as the table of a fluid.
                yield from ((f"{part}.{key}", *_listed(data, kind, system)) for key, data, kind in _of_fluid(setting))
            elif setting not in (None, False, {}) and path not in swept and f"design.vary.{path}" not in outline.asked:
                yield path, _spelt(setting), "m" if path.endswith(_COORDINATES) else ""
    yield from ((inlet, outlet, "") for inlet, outlet in provenance.sources.items())
    nodes = {touch.at: touch.node for touch in provenance.touches}
    for path, target in provenance.ties.items():
        if path not in nodes or ".between[" in path:
            yield path, nodes.get(path, target), ""
    for path in (path for path in case if path in outline.given and path not in provenance.ties):
        yield path, *_listed([case[path]], outline.kind_of(path), system)


def _of_study(result: Result, system: str) -> Iterator[list[str]]:
    for path, phrase in result._outline.asked.items():
        cells = [entry_cell(entry, system) for entry in phrase]
        yield [path, Given("".join(text for text, _ in cells)), max(unit for _, unit in cells)]
    for path in result._outline.sweep.inputs if result._outline.sweep else ():
        column = table_of(result)[path]
        values = column.dropna().unique().tolist()
        if column.dtype.kind in "fi":
            yield [f"sweep.{path}", *_listed(sorted(values), result._outline.kind_of(path), system)]
        else:
            yield [f"sweep.{path}", Given(_spelt(values)), ""]


def _of_fluid(fluid: object) -> Iterator[tuple[str, list[float], Kind]]:
    """The data that the user gave for it."""
    tables = {"": fluid} if isinstance(fluid, TabulatedFluid) else {}
    if isinstance(fluid, OwnTwoPhaseFluid):
        tables = {f"{word}.": getattr(fluid, phase).table for phase, word in PHASE_KEYS.items()}
        curve = {"quality": kinds.FRACTION, "temperature": kinds.TEMPERATURE, "enthalpy": kinds.ENTHALPY}
        if fluid._rows:
            yield from ((name, [row[at] for row in fluid._rows], curve[name]) for at, name in enumerate(curve))
        else:
            saturated = fluid.at(0.0)
            yield "bubble_temperature", [saturated.bubble_temperature], kinds.TEMPERATURE
            yield "dew_temperature", [saturated.dew_temperature], kinds.TEMPERATURE
            yield "latent_heat", [saturated.latent_heat], kinds.ENTHALPY
        yield from ((name, [value], CONSTANTS[name]) for name, value in fluid._constants.items())
    elif supplement := getattr(fluid, "supplement", None):
        tables = {f"{word}.": supplement.table(phase) for phase, word in PHASE_KEYS.items()}
        if supplement.surface_tension:
            yield "surface_tension", [supplement.surface_tension], kinds.SURFACE_TENSION
    for prefix, table in tables.items():
        yield from ((prefix + name, values, _OF_FLUIDS[name]) for name, values in table._values.items() if values)


def _listed(values: list[float], kind: Kind, system: str) -> tuple[str, str]:
    ends = values if len(values) <= _MOST_LISTED else [min(values), max(values)]
    numbers = [number_and_unit(value, kind, system)[0] for value in ends]
    text = ", ".join(numbers) if ends is values else f"{len(values)} values from {' to '.join(numbers)}"
    return Given(text), number_and_unit(0, kind, system)[1]


def _spelt(setting: object) -> str:
    """A setting much as a case file has it."""
    if isinstance(setting, Fluid):
        return setting.name
    if isinstance(setting, Mapping):
        keys = (" to ".join(key) if isinstance(key, tuple) else key for key in setting)
        text = "; ".join(f"{key}: {_spelt(each)}" for key, each in zip(keys, setting.values(), strict=True))
    elif isinstance(setting, list | tuple):
        text = ", ".join(_spelt(each) for each in setting[:_LONGEST_LIST])
        text = f"({text})" if isinstance(setting, tuple) else text
    else:
        text = f"{setting:.6g}" if isinstance(setting, float) else "true" if setting is True else str(setting)
    return text if len(text) <= _LONGEST_LIST else f"{text[:_LONGEST_LIST]} …"
