"""The tables of one unit, in engineering units. What they show is every quantity that is declared with a label."""

import itertools
from collections.abc import Iterator

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.pieces import Figures, Grid, Heading, Piece, cell
from htmodels.units import kinds, show

_STREAM_ROWS = ["Flow", "Inlet temperature", "Outlet temperature", "Inlet quality", "Outlet quality"]
_STREAM_ROWS += ["Inlet pressure", "Pressure drop", "Velocity"]
_STREAM_ROWS += ["Reynolds number", "Fouling", "Film coefficient"]
_STREAM_ROWS += ["Wall temperature", "Wall, highest", "Wall, lowest"]
_BREAKDOWNS = {"corrections": "Corrections", "pressure_drops": "Drop"}


def unit_pieces(result: Result, unit: UnitOutline, system: str) -> Iterator[Piece]:
    yield Heading(unit.path, unit.description)
    if unit.streams:
        yield (_ends if is_fitting(result, unit) else _streams)(result, unit, system)
    resistances = resistances_of(result, unit)
    own = [path for path in _own(result, unit) if result._outline.kind_of(path) is not kinds.RESISTANCE]
    yield Figures([(_label(result, path), *cell(result, path, system)) for path in own])
    for parts in () if is_fitting(result, unit) else unit.tables:
        yield from members(result, parts, system)
    if resistances:
        total = sum(resistances.values())
        shares = (f"{label} {show(size / total, kinds.FRACTION)}" for label, size in resistances.items())
        yield f"Resistances: {', '.join(shares)}"
    for stream, (name, heading) in itertools.product(unit.streams, _BREAKDOWNS.items()):
        paths = _labelled(result, f"{stream.path}.{name}")
        if len(paths) > 1:
            terms = (f"{_label(result, path)} {' '.join(cell(result, path, system))}".strip() for path in paths)
            yield f"{heading}, {stream.path.rpartition('.')[2].replace('_', ' ')}: {', '.join(terms)}"


def by_duty(result: Result) -> list[UnitOutline]:
    """The units, those with the greatest duty first."""
    return sorted(result._outline.units, key=lambda unit: -abs(result.values.get(f"{unit.path}.duty", 0.0)))


def is_fitting(result: Result, unit: UnitOutline) -> bool:
    """The streams of a splitter, a mixer, a valve or a pump are single states."""
    return any(f"{stream.path}.enthalpy" in result for stream in unit.streams)


def resistances_of(result: Result, unit: UnitOutline) -> dict[str, float]:
    """The parts of 1 / U by their labels, if there are several."""
    if f"{unit.path}.overall_coefficient" not in result:
        return {}
    paths = [path for path in _own(result, unit) if result._outline.kind_of(path) is kinds.RESISTANCE and result[path]]
    return {_label(result, path): result[path] for path in paths} if len(paths) > 1 else {}


def members(result: Result, captions: dict[str, str], system: str) -> Iterator[Grid]:
    """A row for each part, and a column for each of their figures, if they have any."""
    rows = [{_label(result, path): cell(result, path, system) for path in _labelled(result, part)} for part in captions]
    units = {label: unit for row in rows for label, (_, unit) in row.items()}
    if units:
        yield Grid(
            ["", *(f"{label}\n{unit}" for label, unit in units.items())],
            [
                [caption, *(row.get(label, [""])[0] for label in units)]
                for caption, row in zip(captions.values(), rows, strict=True)
            ],
            "l" + "r" * len(units),
        )


def _streams(result: Result, unit: UnitOutline, system: str) -> Grid:
    phases = (
        " to ".join(dict.fromkeys((phase or "single phase").replace("_", "-") for phase in stream.phases))
        for stream in unit.streams
    )
    rows = [["Fluid", *(stream.fluid for stream in unit.streams), ""], ["Phase", *phases, ""]]
    changes = any("two_phase" in stream.phases or len(set(stream.phases)) > 1 for stream in unit.streams)
    columns = [
        {
            _label(result, path): path
            for path in _labelled(result, stream.path)
            if path.split(".")[-2] not in _BREAKDOWNS
        }
        for stream in unit.streams
    ]
    for label in dict.fromkeys([*_STREAM_ROWS, *itertools.chain(*columns)]):
        cells = [cell(result, column[label], system) if label in column else ("", "") for column in columns]
        if any(number for number, _ in cells) and (changes or not label.endswith("quality")):
            rows.append([label, *(number for number, _ in cells), max(unit for _, unit in cells)])
    names = [stream.path.rpartition(".")[2] for stream in unit.streams]
    return Grid(["", *names, ""], rows, f"l{'r' * len(names)}l", "streams")


def _ends(result: Result, unit: UnitOutline, system: str) -> Grid:
    """A row for each end of a fitting."""
    paths = [stream.path for stream in unit.streams]
    columns = {name.title(): [f"{path}.{name}" for path in paths] for name in ("flow", "temperature", "pressure")}
    columns["Share"] = [f"{unit.path}.fractions[{index - 1}]" for index in range(len(paths))]
    if any("two_phase" in stream.phases for stream in unit.streams):
        columns["Quality"] = [f"{path}.quality" for path in paths]
    cells = {
        label: [cell(result, path, system) if path in result else ("", "") for path in column]
        for label, column in columns.items()
        if any(path in result for path in column)
    }
    rows = [
        [
            stream.path.rpartition(".")[2],
            (stream.phases[0] or "single phase").replace("_", "-"),
            *(column[row][0] for column in cells.values()),
        ]
        for row, stream in enumerate(unit.streams)
    ]
    head = [f"{label}\n{max(name for _, name in column)}" for label, column in cells.items()]
    return Grid([unit.streams[0].fluid, "Phase", *head], rows, "ll" + "r" * len(head), "streams")


def _own(result: Result, unit: UnitOutline) -> list[str]:
    apart = tuple(f"{path}." for path in itertools.chain((stream.path for stream in unit.streams), *unit.tables))
    return [path for path in _labelled(result, unit.path) if not path.startswith(apart)]


def _labelled(result: Result, owner: str) -> list[str]:
    prefix = f"{owner}."
    return [path for path in result._outline.labelled if path.startswith(prefix)]


def _label(result: Result, path: str) -> str:
    return result._outline.quantities[path].label
