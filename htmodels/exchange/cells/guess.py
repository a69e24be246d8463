"""Starting values for the cells of a surface, once the unit as a whole has values."""

from htmodels.exchange.cells.grid import Grid
from htmodels.exchange.cells.march import March, RoughStream
from htmodels.exchange.cells.path import Point
from htmodels.model.values import evaluate, start, value

_USUAL_WET_FILM = 5000.0


def guess_cells(grid: Grid) -> None:
    """Start the states, the shares of area and the films. All else follows from its definition."""
    if grid.area.value is not None:
        return
    march, layout = March(grid.surface), grid.layout
    march.keep_duty(layout)
    for index, path in grid.paths.items():
        stream = march.streams[index]
        for number, junction in enumerate(path.junctions):
            _start_point(junction, stream, march.junctions[index][number], number / len(path.passes))
        for step, span in path.spans.items():
            _start_point(span.leaving, stream, march.steps[step].leaving, march.steps[step].share)
        for point in path.points():
            for variable, expression in point.local._definitions:
                start(variable, evaluate(expression) if variable.value is None else None)
        for step, span in path.spans.items():
            rough = march.steps[step]
            for stretch in span.stretches:
                ends = (value(point.temperature_in(stretch.regime)) for point in (span.entering, span.leaving))
                start(stretch.temperature, sum(ends) / 2 if len(span.stretches) > 1 else rough.temperature)
                if len(span.stretches) > 1:
                    start(stretch.area_share, evaluate(stretch.heat_share))
            for cell in layout.cells_of[step]:
                behind = march.behind(index, cell.steps[1 - index])
                for face in grid.faces[cell][index]:
                    stretch = face.stretch
                    start(
                        face.coefficient,
                        stream.in_regime(stretch.regime, rough.share, stretch.temperature.value, *behind),
                    )
    for film in (film for films in grid.films.values() for film in films.wet_walls):
        start(film, _USUAL_WET_FILM)
    if march.uniform and grid.uniform and grid.uniform.local_coefficient:
        for (face,), _ in grid.faces.values():
            start(face.coefficient, march.uniform.coefficient)


def _start_point(point: Point, stream: RoughStream, enthalpy: float, share: float) -> None:
    if point.is_own:
        start(point.pressure, stream.pressure(share))
        stream.chart.start_at(stream.charted(enthalpy, share), point.temperature, point.quality)
