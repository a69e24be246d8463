"""The results that every report shows, in their order."""

from collections.abc import Iterator

from htmodels.plant.result import Result
from htmodels.reports import study_tables
from htmodels.reports.monitor_tables import monitoring
from htmodels.reports.pieces import Heading, Piece
from htmodels.reports.unit_tables import members, unit_pieces


def findings(result: Result, system: str) -> Iterator[Piece]:
    outline = result._outline
    for unit in outline.units:
        yield from unit_pieces(result, unit, system)
    if outline.nodes:
        yield Heading("Nodes")
        yield from members(result, outline.nodes, system)
    if result.table is not None:
        study = monitoring if outline.case else study_tables.points if outline.sweep else study_tables.history
        yield from study(result, system)
    if outline.design:
        yield from study_tables.designs(outline.design, system)
