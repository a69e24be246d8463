"""The values along a unit, at the ends of its cells."""

from collections.abc import Iterator
from typing import NamedTuple

from htmodels.algebra import Scalar, choose, clamp, minimum, sqrt
from htmodels.exchange.cells.films import Face
from htmodels.exchange.cells.grid import Grid
from htmodels.exchange.cells.layout import Branch, Cell
from htmodels.exchange.cells.path import Point
from htmodels.model.part import Part


class Place(NamedTuple):
    """One end of a cell. Each side's values are by the names that its keys end in."""

    own: dict[str, Scalar]
    sides: list[dict[str, Scalar]]


def places(grid: Grid) -> list[Place]:
    """Along the second side, branch after branch. `duty` and `heat_flux` are what that side takes up."""
    path, found, taken = grid.paths[1], [], 0
    for pass_number, branches in enumerate(path.passes, 1):
        for branch_number, steps in enumerate(branches, 1):
            flow = steps[0].flow_share * path.side.inlet.flow
            points = [path.spans[steps[0]].entering, *(path.spans[step].leaving for step in steps)]
            for at, (point, place) in enumerate(zip(points, _along(grid, steps), strict=True)):
                position = 1 - at / len(steps) if steps[0].is_backwards else at / len(steps)
                duty = taken + flow * (point.enthalpy - points[0].enthalpy)
                place.own.update(
                    position=position, pass_number=1.0 * pass_number, branch=1.0 * branch_number, duty=duty
                )
                found.append(place)
            taken = found[-1].own["duty"]
    return found


def fill(row: Part, values: dict[str, Scalar]) -> None:
    """Define those of some values that a row of a profile has a key for."""
    for name, expression in values.items():
        if expression is not None and name in row.declarations:
            row.define(row.component(name), expression)


def along_one_stream(unit: Part, side: Part, grid: Grid | None, end_walls: list[Scalar]) -> None:
    """State the `cells`, the `profile` and the extreme walls of a pipe or a vessel. One cell has only `end_walls`."""
    found = [] if grid is None else places(grid)
    state_count(unit)
    state_walls(side, [place.sides[1]["wall_temperature"] for place in found] or [side.wall_temperature, *end_walls])
    unit.provide(type(unit).profile, len(found))
    for row, (own, sides) in zip(unit.members("profile"), found, strict=True):
        fill(row, own | sides[1])


def state_count(unit: Part) -> None:
    """State `cells`, unless it is given."""
    if not unit.cells.is_variable_type():
        unit.define(unit.cells, float(unit.plan.cutting.count if unit.plan.cutting else 1))


def state_walls(side: Part, walls: list[Scalar]) -> None:
    """State a side's coldest and hottest wall, from the walls at all places."""
    side.define(side.lowest_wall_temperature, minimum(*walls))
    side.define(side.highest_wall_temperature, -minimum(*(-wall for wall in walls)))


def walls_of_one_cell(side: Part, ends: list[tuple[Scalar, Scalar]]) -> None:
    """The same from its mean film, and from its own and the facing temperature at each end."""
    state_walls(side, [side.wall_temperature, *(own + side.facing[1] * (far - own) for own, far in ends)])


def _along(grid: Grid, steps: Branch) -> Iterator[Place]:
    cells = [grid.layout.cells_of[step][0] for step in steps]
    for at in range(len(cells) + 1):
        # The cells that meet here, each with whether this is where the second side leaves it.
        ends = [(cells[each], each < at) for each in (at - 1, at) if 0 <= each < len(cells)]
        further = None if len(ends) == 2 else cells[1 if at == 0 else -2]
        sides = [_of_side(grid, index, ends, further) for index in (0, 1)]
        overall = grid.overall_coefficient([side["coefficient"] for side in sides])
        if (flux := grid.given_flux) is None:
            flux = overall * (sides[0]["temperature"] - sides[1]["temperature"])
        for side, ratio, sign in zip(sides, grid.area_ratios, (-1, 1), strict=True):
            if side["coefficient"] is not None:
                side["wall_temperature"] = side["temperature"] + sign * flux * ratio / side["coefficient"]
        yield Place({"overall_coefficient": overall, "heat_flux": flux}, sides)


def _of_side(grid: Grid, index: int, ends: list[tuple[Cell, bool]], further: Cell | None) -> dict[str, Scalar]:
    points = [point for cell, is_last in ends for point in _points(grid, index, cell, is_last)]
    points = points[:1] if len(set(points)) == 1 else points
    values: dict[str, Scalar] = {"temperature": getattr(grid.sides[index], "temperature", None), "coefficient": None}
    quality = None
    if points:
        values = {name: _mean([getattr(point, name) for point in points]) for name in ("temperature", "pressure")}
        if points[0].quality is not None:
            quality = _mean([point.quality for point in points])
            values["quality"] = clamp(quality, 0, 1)
    if grid.faces[ends[0][0]][index][0].coefficient is None:
        return values
    film = _mean([_film(grid.faces[cell][index], quality) for cell, _ in ends])
    if further is not None:
        # A film belongs to the middle of its cell, so at the end of a pass its trend goes on for half a cell.
        trend = sqrt(film / _film(grid.faces[further][index], quality))
        film = film * (trend if quality is None else clamp(trend, 0.8, 1.25))
    return values | {"coefficient": film}


def _points(grid: Grid, index: int, cell: Cell, is_last: bool) -> list[Point]:
    """A side's points at one end of a cell. A stream that crosses it has its mean there."""
    if index not in grid.paths:
        return []
    entering, leaving, _ = grid.paths[index].spans[cell.steps[index]]
    sense = 1 if index == 1 else cell.sense
    return [entering, leaving] if sense == 0 else [leaving if is_last == (sense > 0) else entering]


def _film(faces: list[Face], quality: Scalar) -> Scalar:
    films = {face.stretch.regime: face.coefficient for face in faces}
    if len(films) == 1:
        return faces[0].coefficient
    wet = films["two_phase"]
    return choose(quality <= -1e-6, films.get("liquid", wet), choose(quality >= 1 + 1e-6, films.get("gas", wet), wet))


def _mean(values: list[Scalar]) -> Scalar:
    return values[0] if len(values) == 1 else sum(values) / len(values)
