"""A Result as one page of HTML that needs nothing else, and prints well."""

import datetime
import html
import importlib.metadata
import io
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from htmodels.files import whole
from htmodels.plant.result import Result
from htmodels.reports.findings import findings
from htmodels.reports.inputs import inputs
from htmodels.reports.methods import methods
from htmodels.reports.pieces import Bullets, Figures, Given, Grid, Heading, Piece, cell, remarks, system_of, typeset
from htmodels.reports.wording import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_KEY_FIGURES = ("duty", "heat_flow", "batch.time", "area", "overall_coefficient", "coefficient", "lmtd", "overdesign")
_MOST_KEY_FIGURES = 5


def write_report(result: Result, file: str | os.PathLike[str], units: str = "si") -> None:
    """Write the report, with its pictures, in `si` or `us` units. The file is written whole or not at all."""
    page = "\n".join(_page(result, system_of(units)))
    with whole(Path(file)) as draft:
        draft.write_text(page, encoding="utf-8")


def _page(result: Result, system: str) -> Iterator[str]:
    title = _text(result._outline.title or "Heat-transfer report")
    yield '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield f'<meta name="viewport" content="width=device-width, initial-scale=1">\n<title>{title}</title>'
    yield f"<style>\n{Path(__file__).with_name('report.css').read_text(encoding='utf-8')}</style>\n</head>\n<body>"
    made = f"htmodels {importlib.metadata.version('htmodels')} · {datetime.date.today()} · {system.upper()} units"
    yield f"<header><h1>{title}</h1><p><span>{_text(_subject(result))}</span><span>{made}</span></p></header>"
    yield from _key_figures(result, system)
    if result.warnings:
        yield f'<section id="warnings"><h2>Warnings</h2>{_rendered(remarks(result.warnings, system))}</section>'
    else:
        yield '<p id="no-warnings">No warnings.</p>'
    yield from _pictures(result, system)
    given = '<b class="given">Blue, underlined values</b> were given or are defaults. The others were solved for.'
    results = (typeset(piece) if isinstance(piece, str) else piece for piece in findings(result, system))
    yield from _section("Results", results, given if result._outline.units else "")
    yield from _section("Inputs", inputs(result, system))
    yield from _section("Methods", methods(result))
    yield "</body>\n</html>\n"


def _subject(result: Result) -> str:
    outline = result._outline
    if outline.case or outline.sweep:
        return "Monitoring of a plant log" if outline.case else f"Sweep of {result['sweep.points']:.0f} points"
    units = outline.units
    subject = f"{units[0].path}: {units[0].description}" if len(units) == 1 else f"{len(units)} blocks"
    if "transient.time" in result:
        return f"{subject}, in a transient. Results are those at its end"
    return f"Design of {subject}" if outline.design else subject


def _key_figures(result: Result, system: str) -> Iterator[str]:
    outline = result._outline
    paths = [f"{outline.units[0].path}.{name}" for name in _KEY_FIGURES] if len(outline.units) == 1 else []
    paths = [path for path in paths if path in outline.labelled][:_MOST_KEY_FIGURES]
    cells = ((outline.quantities[path].label, *cell(result, path, system)) for path in paths)
    items = [
        f"<div><dt>{name}</dt><dd>{number} <small>{typeset(unit)}</small></dd></div>" for name, number, unit in cells
    ]
    if items:
        yield f'<dl id="key-figures">{"".join(items)}</dl>'


def _pictures(result: Result, system: str) -> Iterator[str]:
    from htmodels.reports.figures import MOST_OF_A_KIND, draw
    from htmodels.reports.figures.canvas import FULL, house_style

    album = draw(result, system)
    yield '<section id="pictures">'
    for name, figure in album.items():
        with house_style():
            drawing = _svg(figure)
        size = "full" if figure.get_figwidth() == FULL else "half"
        yield f'<figure class="{size}" data-name="{_text(name)}" aria-label="{_text(str(figure.get_label()))}">'
        yield f"{drawing}</figure>"
    if album._is_abridged:
        yield f"<p>Of each kind of picture there are {MOST_OF_A_KIND}, for the units with the greatest duty.</p>"
    yield "</section>"


def _svg(figure: "Figure") -> str:
    """A figure as inline SVG: without the XML prologue, and without group ids, which other figures would repeat."""
    unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(buffer := io.StringIO(), format="svg", dpi=200, metadata=unsigned)
    drawing = buffer.getvalue()
    return re.sub(r'<g id="[^"]*"', "<g", drawing[drawing.index("<svg") :])


def _section(title: str, pieces: Iterable[Piece], note: str = "") -> Iterator[str]:
    """Each heading starts a group, which is kept on one printed page where it fits."""
    groups: list[list[str]] = []
    for piece in pieces:
        if isinstance(piece, Heading) or not groups:
            groups.append([])
        groups[-1].append(_rendered(piece))
    if groups:
        yield f'<section id="{title.lower()}"><h2>{title}{note and f"<small>{note}</small>"}</h2><div class="groups">'
        yield from (f'<div class="group">{"".join(group)}</div>' for group in groups)
        yield "</div></section>"


def _rendered(piece: Piece) -> str:
    if isinstance(piece, Heading):
        return f"<h3>{_text(piece.name)} <small>{_text(piece.description)}</small></h3>"
    if isinstance(piece, Bullets):
        return f"<ul>{''.join(f'<li>{_text(line)}</li>' for line in piece.lines)}</ul>"
    if isinstance(piece, Figures):
        return _table(Grid([], [list(row) for row in piece.rows], "lrl", "figures")) if piece.rows else ""
    return _table(piece) if isinstance(piece, Grid) else "<p>" + _text(piece.lstrip("\n")) + "</p>"


def _table(grid: Grid) -> str:
    """A last column that follows numbers holds their units."""
    classes = re.sub("rl$", "ru", grid.alignment)
    head = "".join(f'<th class="{name}">{_heading(text)}</th>' for name, text in zip(classes, grid.head, strict=False))
    rows = ("".join(_data(text, name) for name, text in zip(classes, row, strict=True)) for row in grid.rows)
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    return f'<table class="{grid.role or "list"}">{head and f"<thead><tr>{head}</tr></thead>"}{body}</table>'


def _heading(text: str) -> str:
    """Of several lines, the last is the unit."""
    *lines, last = _text(text).split("\n")
    return "<br>".join([*lines, f"<small>{typeset(last) or '&nbsp;'}</small>" if lines else last])


def _data(text: str, name: str) -> str:
    # A long path may break after a dot.
    shown = re.sub(r"\.(?=[A-Za-z])", ".<wbr>", _text(text)).replace("\n", "<br>")
    shown = typeset(shown) if name == "u" else f'<b class="given">{shown}</b>' if isinstance(text, Given) else shown
    return f'<td class="{name}">{shown}</td>'


def _text(text: str) -> str:
    return html.escape(plain(text))
