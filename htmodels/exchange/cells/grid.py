"""The cells of one unit: the heat through each patch of wall, and what that does to the two sides."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from htmodels.algebra import Scalar, magnitude
from htmodels.correlations.arrangements import way_to_mean
from htmodels.exchange.cells.films import SLIGHT_DIFFERENCE, Face, Films
from htmodels.exchange.cells.layout import Cell, Layout, Step
from htmodels.exchange.cells.local import Locals
from htmodels.exchange.cells.path import Path, Point, Stretch
from htmodels.exchange.side import Side
from htmodels.model.part import Part
from htmodels.model.plan import Cutting

# In W/m2. It keeps the area of a stretch finite where no heat passes.
_SLIGHT_FLUX = 1e-2


class Flowing(NamedTuple):
    """A side that flows along the wall."""

    side: Side
    heating: Scalar
    """1 if it is heated, and else 0."""
    area_ratio: Scalar = 1


class Uniform(NamedTuple):
    """A first side that has one temperature all over: a pool, a stirred vessel, or what surrounds a pipe."""

    temperature: Scalar
    mean_coefficient: Scalar = None
    """Of its film, if it has one."""
    local_coefficient: Callable[[Scalar, Scalar], Scalar] | None = None
    """From the difference across the film and the flux, if it varies with those."""
    area_ratio: Scalar = 1
    heat_flux: Scalar = None
    """Into the second side, if that is what is uniform. The temperature then means nothing."""


@dataclass(eq=False)
class Patch:
    """Where a stretch of the first side meets one of the second."""

    cell: Cell
    faces: tuple[Face, Face]
    area_share: Scalar
    """Of the unit's required area."""
    overall_coefficient: Scalar
    heat_flux: Scalar
    """From the first side to the second."""


class Surface(NamedTuple):
    """What is cut into cells. `resistance` lies between the two films, on the `area`."""

    first: Flowing | Uniform
    second: Flowing
    area: Scalar
    resistance: Scalar


class Grid:
    """States the cells of a surface, as the plan of the `owner`'s unit says."""

    def __init__(self, owner: Part, surface: Surface) -> None:
        plan, self.surface, self.sides = owner.unit().plan, surface, surface[:2]
        self.cutting: Cutting = plan.cutting
        self.uniform = surface.first if isinstance(surface.first, Uniform) else None
        self.given_flux = None if self.uniform is None else self.uniform.heat_flux
        flowing = {index: each.side for index, each in enumerate(self.sides) if isinstance(each, Flowing)}
        kinds = [
            (side.has_one_film, side.has_wet_wall, side.drop_by_cells, side.entry_loss is None)
            for side in flowing.values()
        ]
        self._locals = Locals(owner, (replace(plan, fits=(), replacements=0), kinds))
        self.layout: Layout = plan.pattern.lay_out(plan.cutting.count)
        shared = self._shared = self._locals.take()
        self.area, self.resistance = shared.named("area", surface.area), shared.named("resistance", surface.resistance)
        self.area_ratios = [self._locals.take().named("area_ratio", 1.0 * each.area_ratio) for each in self.sides]
        self.paths = {
            index: Path(side, self.layout.paths[index], self._locals, _entry_loss(side))
            for index, side in flowing.items()
        }
        self.films = {
            index: Films(self.paths[index], self._locals, each.heating, each.side.drop_by_cells)
            for index, each in enumerate(self.sides)
            if isinstance(each, Flowing)
        }
        self.faces = {cell: [self._faces(cell, index) for index in (0, 1)] for cell in self.layout.cells}
        self.patches = {cell: list(self._patches(cell)) for cell in self.layout.cells}
        for cell in self.layout.cells:
            self._face_fluxes(cell)
        self.drops: dict[int, Scalar] = {}
        """For each side whose cells settle it, the pressure drop from the start of its channel to the end."""
        for index in self.paths:
            self._state_stream(index)
        self.heat_flux = sum(patch.area_share * patch.heat_flux for patch in self.all_patches())
        """The mean, from the first side to the second."""

    def all_patches(self) -> Iterator[Patch]:
        return (patch for patches in self.patches.values() for patch in patches)

    def index_of(self, side: Side) -> int:
        return 1 if side is self.paths[1].side else 0

    def stretches(self, index: int, step: Step) -> list[Stretch]:
        if self.uniform is None or index == 1:
            return self.paths[index].spans[step].stretches
        return [Stretch("two_phase", self._shared, self.uniform.temperature)]

    def overall_coefficient(self, films: list[Scalar]) -> Scalar:
        """U, from the coefficients of the two films."""
        ratios = zip(self.area_ratios, films, strict=True)
        return 1 / (self.resistance + sum(ratio / film for ratio, film in ratios if film is not None))

    def _faces(self, cell: Cell, index: int) -> list[Face]:
        stretches, uniform = self.stretches(index, cell.steps[index]), self.uniform
        if uniform is None or index == 1:
            return [self.films[index].face(stretch) for stretch in stretches]
        if uniform.local_coefficient:
            return [Face(stretches[0], local := self._locals.take(), local.variable("coefficient"))]
        return [Face(stretches[0], self._shared, uniform.mean_coefficient)]

    def _patches(self, cell: Cell) -> Iterator[Patch]:
        given = self.given_flux
        for one, other in ((one, other) for one in self.faces[cell][0] for other in self.faces[cell][1]):
            local = self._locals.take()
            overall = local.named("overall_coefficient", self.overall_coefficient([one.coefficient, other.coefficient]))
            flux = overall * (one.stretch.temperature - other.stretch.temperature) if given is None else given
            share = cell.area_share * one.stretch.area_share * other.stretch.area_share
            yield Patch(cell, (one, other), share, overall, local.named("heat_flux", flux))

    def _face_fluxes(self, cell: Cell) -> None:
        for index, sign in enumerate((-1, 1)):
            for face in self.faces[cell][index]:
                own = (patch for patch in self.patches[cell] if patch.faces[index] is face)
                flux = sum(patch.faces[1 - index].stretch.area_share * patch.heat_flux for patch in own)
                face.heat_flux = sign * self.area_ratios[index] * flux
        face, uniform = self.faces[cell][0][0], self.uniform
        if uniform is not None and face.coefficient is not None:
            face.wall_temperature = uniform.temperature + face.heat_flux / face.coefficient
            if uniform.local_coefficient:
                across = magnitude(face.heat_flux / face.coefficient, SLIGHT_DIFFERENCE)
                difference = face.local.named("temperature_difference", across)
                face.local.define(
                    face.coefficient, uniform.local_coefficient(difference, face.coefficient * difference)
                )

    def _state_stream(self, index: int) -> None:
        path, heats, drops = self.paths[index], {}, {}
        side, (entry, exit_) = path.side, path.side.channel_ends()
        computes_drop = side.drop_by_cells
        for step, span in path.spans.items():
            cells = self.layout.cells_of[step]
            self.films[index].state(step, [self.faces[cell][index] for cell in cells])
            for stretch in span.stretches:
                self._mean_temperature(index, step, stretch)
            if len(span.stretches) > 1:
                self._share_area(index, step)
            flux = sum(patch.area_share * patch.heat_flux for cell in cells for patch in self.patches[cell])
            heats[step] = (2 * index - 1) * self.area * flux
            if computes_drop:
                losses = sum(each.area_share * sum(each.losses.values()) for each in span.stretches)
                drops[step] = step.length_share * losses + self.acceleration(index, span.entering, span.leaving)
            else:
                drops[step] = step.length_share * (entry.pressure - exit_.pressure)
        last = path.balance(heats, drops)
        if computes_drop:
            self.drops[index] = path.first.pressure - last

    def acceleration(self, index: int, entering: Point, leaving: Point) -> Scalar:
        """The pressure that it takes to speed a stream up between two points."""
        side = self.paths[index].side
        if side.way.includes_acceleration:
            return 0.0
        return (side.inlet.flow / side.way.flow_area) ** 2 * (leaving.volume - entering.volume)

    def _mean_temperature(self, index: int, step: Step, stretch: Stretch) -> None:
        """It follows the exponential decay of the difference, so a cell may have any number of transfer units."""
        span, cells = self.paths[index].spans[step], self.layout.cells_of[step]
        own = (patch for cell in cells for patch in self.patches[cell] if patch.faces[index].stretch is stretch)
        conductance = self.area * sum(patch.area_share * patch.overall_coefficient for patch in own)
        units = conductance * stretch.slope / (step.flow_share * span.entering.side.inlet.flow)
        stretch.local.define(stretch.transfer_units, 0.0 if self.given_flux is not None else units)
        whole = sum(cell.area_share for cell in cells)
        facing = sum(
            cell.sense * cell.area_share / whole * other.transfer_units
            for cell in cells
            for other in self.stretches(1 - index, cell.steps[1 - index])
            if cell.sense
        )
        first, last = (point.temperature_in(stretch.regime) for point in (span.entering, span.leaving))
        way = way_to_mean(stretch.transfer_units + stretch.area_share * facing)
        stretch.local.define(stretch.temperature, first + way * (last - first))

    def _share_area(self, index: int, step: Step) -> None:
        """In a step that passes a dew or a bubble point, each regime takes the area that its heat needs."""
        cells, stretches = self.layout.cells_of[step], self.stretches(index, step)
        fluxes = (sum(self.faces[cell][index][at].heat_flux for cell in cells) for at in range(len(stretches)))
        needs = [each.heat_share / magnitude(flux, _SLIGHT_FLUX) for each, flux in zip(stretches, fluxes, strict=True)]
        for stretch, need in zip(stretches, needs, strict=True):
            stretch.local.define(stretch.area_share, need / sum(needs))


def _entry_loss(side: Side) -> Scalar:
    return side.pressure_drop_factor * side.entry_loss if side.drop_by_cells and side.entry_loss is not None else None
