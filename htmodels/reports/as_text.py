"""A Result as a report for the terminal: one screen for a unit, in engineering units.

What it shows is every quantity that is declared with a label.
"""

import itertools
from collections.abc import Iterator

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from htmodels.core.result import DesignOutline, Result, UnitOutline
from htmodels.reports import table_text
from htmodels.reports.wording import plain
from htmodels.units import kinds, number_and_unit, show

_STREAM_ROWS = ["Flow", "Inlet temperature", "Outlet temperature", "Inlet quality", "Outlet quality"]
_STREAM_ROWS += ["Inlet pressure", "Pressure drop", "Velocity"]
_BREAKDOWNS = {"corrections": "Corrections", "pressure_drops": "Drop"}


def print_report(result: Result, system: str) -> None:
    """Print the report in `si` or `us` units."""
    console = Console(markup=False, emoji=False, highlight=False)
    if result._outline.title:
        console.print(Text(plain(result._outline.title), "bold"))
    for index, unit in enumerate(result._outline.units):
        if index:
            console.print()
        for piece in _unit(result, unit, system):
            console.print(piece)
    if result._outline.nodes:
        console.print(Text("\nNodes", "bold"), *_members(result, result._outline.nodes, system))
    if result.table is not None:
        console.print(*(table_text.points if result._outline.sweep else table_text.history)(result, system))
    if result._outline.design:
        console.print(*_design(result._outline.design, system))
    if result.warnings:
        console.print(Text("\nWarnings", "bold yellow"), _bullets(result.warnings))


def _unit(result: Result, unit: UnitOutline, system: str) -> Iterator[RenderableType]:
    yield Text.assemble((plain(unit.path), "bold"), f": {unit.description}")
    # The streams of a splitter, a mixer, a valve or a pump are single states.
    is_fitting = any(f"{stream.path}.enthalpy" in result for stream in unit.streams)
    if unit.streams:
        yield from ("", (_ends if is_fitting else _streams)(result, unit, system), "")
    apart = tuple(f"{path}." for path in itertools.chain((stream.path for stream in unit.streams), *unit.tables))
    own = [path for path in _labelled(result, unit.path) if not path.startswith(apart)]
    resistances = [path for path in own if result._outline.quantities[path].kind is kinds.RESISTANCE]
    yield _figures(result, [path for path in own if path not in resistances], system)
    for members in () if is_fitting else unit.tables:
        yield from _members(result, members, system)
    total = sum(result[path] for path in resistances)
    shares = [
        f"{_label(result, path)} {show(result[path] / total, kinds.FRACTION)}" for path in resistances if result[path]
    ]
    if len(shares) > 1 and f"{unit.path}.overall_coefficient" in result:
        yield Text(f"Resistances: {', '.join(shares)}")
    for stream, (name, heading) in itertools.product(unit.streams, _BREAKDOWNS.items()):
        paths = _labelled(result, f"{stream.path}.{name}")
        if len(paths) > 1:
            parts = (f"{_label(result, path)} {' '.join(_cell(result, path, system))}".strip() for path in paths)
            yield Text(f"{heading}, {stream.path.rpartition('.')[2].replace('_', ' ')}: {', '.join(parts)}")


def _design(design: DesignOutline, system: str) -> Iterator[RenderableType]:
    yield Text("\nDesign", "bold")
    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 1))
    table.add_column(overflow="fold")
    for heading in ["chosen", "2nd", "3rd", "4th", "5th", "6th"][: len(design.designs)]:
        table.add_column(heading, justify="right", overflow="fold")
    table.add_column()
    blocks = {path.partition(".")[0] for path in design.designs[0]}
    for path in design.designs[0]:
        cells = [
            (cell, "") if isinstance(cell := row[path], str) else number_and_unit(*cell, system)
            for row in design.designs
        ]
        name = path.partition(".")[2] or path if len(blocks) == 1 else path
        table.add_row(Text(plain(name)), *(number for number, _ in cells), cells[0][1])
    yield table
    yield Text("Limits that bind:" if design.binding else "No limit binds.")
    yield _bullets(design.binding)


def _bullets(lines: list[str]) -> Table:
    table = Table.grid(padding=(0, 1))
    for line in lines:
        table.add_row(Text("-"), Text(plain(line), overflow="fold"))
    return table


def _streams(result: Result, unit: UnitOutline, system: str) -> Table:
    table = Table(box=None, pad_edge=False)
    table.add_column()
    for stream in unit.streams:
        table.add_column(Text(stream.path.rpartition(".")[2]), justify="right", overflow="fold")
    table.add_column()
    table.add_row("Fluid", *(Text(plain(stream.fluid)) for stream in unit.streams))
    phases = (
        " to ".join(dict.fromkeys((phase or "single phase").replace("_", "-") for phase in stream.phases))
        for stream in unit.streams
    )
    table.add_row("Phase", *phases)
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
        cells = [_cell(result, column[label], system) if label in column else ("", "") for column in columns]
        if any(number for number, _ in cells) and (changes or not label.endswith("quality")):
            table.add_row(label, *(number for number, _ in cells), max(unit for _, unit in cells))
    return table


def _ends(result: Result, unit: UnitOutline, system: str) -> Table:
    """A row for each end of a fitting."""
    paths = [stream.path for stream in unit.streams]
    columns = {name.title(): [f"{path}.{name}" for path in paths] for name in ("flow", "temperature", "pressure")}
    columns["Share"] = [f"{unit.path}.fractions[{index - 1}]" for index in range(len(paths))]
    if any("two_phase" in stream.phases for stream in unit.streams):
        columns["Quality"] = [f"{path}.quality" for path in paths]
    cells = {
        label: [_cell(result, path, system) if path in result else ("", "") for path in column]
        for label, column in columns.items()
        if any(path in result for path in column)
    }
    table = Table(box=None, pad_edge=False)
    table.add_column(Text(plain(unit.streams[0].fluid)), overflow="fold")
    table.add_column("Phase", overflow="fold")
    for label, column in cells.items():
        table.add_column(Text(f"{label}\n{max(name for _, name in column)}"), justify="right", overflow="fold")
    for row, stream in enumerate(unit.streams):
        phase = (stream.phases[0] or "single phase").replace("_", "-")
        table.add_row(Text(stream.path.rpartition(".")[2]), phase, *(column[row][0] for column in cells.values()))
    return table


def _members(result: Result, members: dict[str, str], system: str) -> Iterator[Table]:
    """A row for each part, and a column for each of their figures, if they have any."""
    rows = [
        {_label(result, path): _cell(result, path, system) for path in _labelled(result, member)} for member in members
    ]
    units = {label: unit for row in rows for label, (_, unit) in row.items()}
    table = Table(box=None, pad_edge=False)
    table.add_column(overflow="fold")
    for label, unit in units.items():
        table.add_column(Text(f"{label}\n{unit}"), justify="right", overflow="fold")
    for member, row in zip(members, rows, strict=True):
        table.add_row(Text(plain(members[member])), *(row.get(label, [""])[0] for label in units))
    if units:
        yield table


def _figures(result: Result, paths: list[str], system: str) -> Table:
    """Two columns of figures, side by side."""
    table = Table(box=None, pad_edge=False, show_header=False, padding=(0, 1, 0, 0))
    for justify in ("left", "right", "left") * 2:
        table.add_column(justify=justify, overflow="fold")
    rows = [(_label(result, path), *_cell(result, path, system)) for path in paths]
    half = (len(rows) + 1) // 2
    for left, right in itertools.zip_longest(rows[:half], rows[half:], fillvalue=("", "", "")):
        table.add_row(*left, f"   {right[0]}", *right[1:])
    return table


def _labelled(result: Result, owner: str) -> list[str]:
    return [path for path in result._outline.labelled if path.startswith(f"{owner}.")]


def _label(result: Result, path: str) -> str:
    return result._outline.quantities[path].label


def _cell(result: Result, path: str, system: str) -> tuple[str, str]:
    return number_and_unit(result[path], result._outline.quantities[path].kind, system)
