"""A Result as a report for the terminal: one screen for a unit."""

import itertools

from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from htmodels.plant.result import Result
from htmodels.reports.findings import findings
from htmodels.reports.pieces import Bullets, Figures, Grid, Heading, Piece, remarks
from htmodels.reports.wording import plain


def print_report(result: Result, system: str) -> None:
    """Print the report in `si` or `us` units."""
    console = Console(markup=False, emoji=False, highlight=False)
    if result._outline.title:
        console.print(Text(plain(result._outline.title), "bold"))
    for index, piece in enumerate(findings(result, system)):
        is_apart = isinstance(piece, Grid) and piece.role == "streams"
        if is_apart or (isinstance(piece, Heading) and (index or not piece.description)):
            console.print()
        console.print(_rendered(piece))
        if is_apart:
            console.print()
    if result.warnings:
        console.print(Text("\nWarnings", "bold yellow"), _bullets(remarks(result.warnings, system)))


def _rendered(piece: Piece) -> RenderableType:
    if isinstance(piece, Heading):
        return Text.assemble((plain(piece.name), "bold"), piece.description and f": {piece.description}")
    if isinstance(piece, Grid):
        return _grid(piece)
    if isinstance(piece, Figures):
        return _figures(piece)
    return _bullets(piece) if isinstance(piece, Bullets) else Text(plain(piece))


def _bullets(bullets: Bullets) -> Table:
    table = Table.grid(padding=(0, 1))
    for line in bullets.lines:
        table.add_row(Text("-"), Text(plain(line), overflow="fold"))
    return table


def _grid(grid: Grid) -> Table:
    table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 1) if grid.role == "designs" else (0, 1))
    for heading, side in zip(grid.head, grid.alignment, strict=True):
        table.add_column(Text(plain(heading)), justify="right" if side == "r" else "left", overflow="fold")
    table.columns[0].no_wrap = grid.role == "log"
    for row in grid.rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    return table


def _figures(figures: Figures) -> Table:
    """Two columns of figures, side by side."""
    table = Table(box=None, pad_edge=False, show_header=False, padding=(0, 1, 0, 0))
    for justify in ("left", "right", "left") * 2:
        table.add_column(justify=justify, overflow="fold")
    half = (len(figures.rows) + 1) // 2
    for left, right in itertools.zip_longest(figures.rows[:half], figures.rows[half:], fillvalue=("", "", "")):
        table.add_row(*left, f"   {right[0]}", *right[1:])
    return table
