"""The zones of an enclosure, each a whole surface or a patch of one, and the view factors between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.component import Component

from htmodels.algebra import Scalar
from htmodels.errors import InputError, did_you_mean
from htmodels.model.declarations import SHARE, Quantity, Setting
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.radiation.completion import complete
from htmodels.units import kinds

MOST_PATCHES = 2500
_FACTOR = Quantity(kinds.FRACTION, "A view factor", SHARE)


@dataclass(eq=False)
class GivenFactors(Setting):
    """Numbers by the names of two surfaces."""

    def read(self, given: object, part: Part) -> dict[tuple[str, str], float]:
        key, rows = part.key(self.name), {} if given is None else given
        if not isinstance(rows, Mapping) or not all(isinstance(row, Mapping) for row in rows.values()):
            raise InputError(f"{key} must be a table of tables, such as floor = {{ ceiling = 0.2 }}.")
        return {
            (str(source), str(target)): _FACTOR.read(factor, f"{key}.{source}.{target}")
            for source, row in rows.items()
            for target, factor in row.items()
        }

    def __get__(self, part: Part | None, owner: type) -> "GivenFactors | Component":
        # The completed factors are a component under the same name.
        return self if part is None else part.__dict__.get(self.name)

    def __set__(self, part: Part, value: object) -> None:
        part.__dict__[self.name] = value


@dataclass(eq=False)
class Zones:
    """The whole surfaces come first, and then the patches of each divided one. Arrays may hold Pyomo expressions."""

    counts: dict[str, int]
    areas: NDArray[Scalar]
    factors: NDArray[Scalar]
    centres: Sequence[tuple[Scalar, Scalar, Scalar]] = ()
    volume: Scalar = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        ends = np.cumsum(list(self.counts.values())).tolist()
        self._places = {
            name: slice(end - count, end) for (name, count), end in zip(self.counts.items(), ends, strict=True)
        }

    def places(self, surface: Part) -> slice:
        return self._places[surface.local_name]

    def between(self, source: Part, target: Part) -> Scalar:
        """The view factor from one surface to another."""
        areas, factors = (
            self.areas[self.places(source)],
            self.factors[self.places(source), self.places(target)].sum(axis=1),
        )
        factor = factors[0] if len(areas) == 1 else areas @ factors / areas.sum()
        return float(factor) if isinstance(factor, float) else factor


class Zoning:
    """Finds the zones of an enclosure, and again when a number that they were computed from has changed."""

    def __init__(self, enclosure: Part) -> None:
        self._surfaces = enclosure.members("surfaces")
        self._geometry = enclosure.component("geometry")
        self._key, self._given = enclosure.key("view_factors"), enclosure._settings.get("view_factors", {})
        self._found: tuple[list[float | None], Zones] | None = None
        self._divisions: dict[str | int, int] = {}
        if self._geometry is None:
            self._require_known_names()
            return
        self._require_each_face_once()
        for surface in self._surfaces:
            self._divisions |= dict.fromkeys(surface.faces, surface.divisions or self._geometry.divisions)
        if self._is_divided:
            for surface in (surface for surface in self._surfaces if self._divisions[surface.faces[0]] > 1):
                surface.divide(self.zones().counts[surface.local_name])

    def _numbers(self) -> list[float | None]:
        """The sizes that the view factors are computed from, and which are therefore not in the equations."""
        if self._geometry is None:
            sizes, reason = [surface.area for surface in self._surfaces], "To solve for a size, give a geometry"
        else:
            sizes, reason = (
                self._geometry.dimensions() if self._is_divided else [],
                "To solve for it, leave out divisions",
            )
        for size in (size for size in sizes if size is not None and not size.fixed):
            raise InputError(
                f"{path_of(size)} must be given as a number, since view factors are computed from it. {reason}."
            )
        return [None if size is None else size.value for size in sizes]

    def zones(self) -> Zones:
        numbers = self._numbers()
        if self._found is None or self._found[0] != numbers:
            self._found = numbers, self._completed(numbers) if self._geometry is None else self._laid_out(numbers)
        return self._found[1]

    @property
    def _is_divided(self) -> bool:
        return max(self._divisions.values()) > 1

    def _completed(self, areas: list[Scalar]) -> Zones:
        names = [surface.local_name for surface in self._surfaces]
        given = {(names.index(source), names.index(target)): factor for (source, target), factor in self._given.items()}
        try:
            factors, warnings = complete(names, areas, [surface.flat for surface in self._surfaces], given)
        except ValueError as error:
            raise InputError(f"{self._key}: {error}") from None
        return Zones(dict.fromkeys(names, 1), np.array(areas), factors, warnings=warnings)

    def _laid_out(self, numbers: list[Scalar]) -> Zones:
        geometry = self._geometry
        geometry.validate()
        squared = 2 if geometry.shape in ("box", "polygons") else 1
        if sum(count**squared for count in self._divisions.values()) > MOST_PATCHES:
            raise InputError(f"{path_of(geometry)}: there would be over {MOST_PATCHES} patches. Give fewer divisions.")
        layout = geometry.layout(numbers if self._is_divided else geometry.dimensions(), self._divisions)
        on_face: dict[str | int, list[int]] = {}
        for place, face in enumerate(layout.faces):
            on_face.setdefault(face, []).append(place)
        groups, counts = [], {}
        for surface in sorted(self._surfaces, key=lambda surface: self._divisions[surface.faces[0]] > 1):
            places = [place for face in surface.faces for place in on_face[face]]
            own = [[place] for place in places] if self._divisions[surface.faces[0]] > 1 else [places]
            groups += own
            counts[surface.local_name] = len(own)
        order = [place for group in groups for place in group]
        starts = np.cumsum([0, *map(len, groups[:-1])])
        areas = _array(layout.areas)[order]
        exchange = np.add.reduceat(_array(layout.factors)[np.ix_(order, order)], starts, axis=1) * areas[:, None]
        areas = np.add.reduceat(areas, starts)
        centres = [layout.centres[group[0]] for group in groups]
        return Zones(counts, areas, np.add.reduceat(exchange, starts) / areas[:, None], centres, layout.volume)

    def _require_known_names(self) -> None:
        names = [surface.local_name for surface in self._surfaces]
        for name in (name for pair in self._given for name in pair if name not in names):
            raise InputError(
                f'{self._key}: there is no surface "{name}".{did_you_mean(name, names)} '
                f"Those here are {', '.join(names)}."
            )

    def _require_each_face_once(self) -> None:
        names = self._geometry.face_names()
        owners: dict[str | int, Part] = {}
        for surface in self._surfaces:
            for face in surface.faces:
                if face not in names:
                    raise InputError(
                        f"{surface.key('faces')}: this shape has no face {face!r}. "
                        f"Its faces are {', '.join(map(repr, names[:12]))}."
                    )
                if face in owners:
                    raise InputError(
                        f"{surface.key('faces')}: the face {face} is used twice, also by {path_of(owners[face])}. "
                        "Give each face to one surface."
                    )
                owners[face] = surface
        if unused := [str(name) for name in names if name not in owners]:
            raise InputError(
                f"{path_of(self._surfaces[0].parent_block())}: no surface has the faces {', '.join(unused[:12])}. Add "
                "them to one. An open side is a surface with emissivity 1, at the temperature of the surroundings."
            )


def _array(entries: Sequence[Scalar] | NDArray[np.float64]) -> NDArray[Scalar]:
    """An array of numbers, or else of expressions, which NumPy must not look into."""
    if isinstance(entries, np.ndarray):
        return entries
    nested = isinstance(entries[0], list)
    array = np.empty((len(entries),) * (2 if nested else 1), object)
    for place in np.ndindex(array.shape):
        array[place] = entries[place[0]][place[1]] if nested else entries[place[0]]
    return array.astype(float) if all(isinstance(entry, float | int) for entry in array.flat) else array
