"""The shape of an enclosure, and from it the areas and view factors of its faces."""

from collections.abc import Mapping
from dataclasses import dataclass

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.entries import is_list
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import Choice, Count, Derived, Quantity, Role, Setting, where_own
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.values import given, start
from htmodels.radiation import layouts
from htmodels.units import kinds, show, to_si

MOST_DIVISIONS = 50
_DIMENSIONS = {
    "box": ("length", "width", "height"),
    "cylinder": ("diameter", "height", "opening_diameter"),
    "concentric_cylinders": ("inner_diameter", "outer_diameter", "length"),
    "concentric_spheres": ("inner_diameter", "outer_diameter"),
    "long_duct": ("length",),
    "polygons": (),
}
_FACES = {
    "box": ("bottom", "top", "front", "back", "left", "right"),
    "cylinder": ("bottom", "side", "top"),
    "concentric_cylinders": ("inner", "outer", "bottom", "top"),
    "concentric_spheres": ("inner", "outer"),
}
_NESTED = (("opening_diameter", "diameter"), ("inner_diameter", "outer_diameter"))


def _dimension(name: str, description: str) -> Quantity:
    shapes = [shape for shape, names in _DIMENSIONS.items() if name in names]
    return Quantity(kinds.LENGTH, description, role=Role.GIVEN, when=where_own("shape", *shapes))


def _has_opening(geometry: "Geometry") -> bool:
    """in a cylinder, where it is given."""
    return geometry.shape == "cylinder" and geometry.was_given("opening_diameter")


def _points(given: object, dimensions: int, key: str) -> list[tuple[float, ...]]:
    points = [point if is_list(point) else () for point in given] if is_list(given) else []
    if len(points) < 3 or any(len(point) != dimensions for point in points):
        raise InputError(f"{key} must be a list of three or more points, each [{', '.join('xyz'[:dimensions])}].")
    return [tuple(to_si(entry, kinds.LENGTH, f"{key}[{at}]") for entry in point) for at, point in enumerate(points)]


@dataclass(eq=False)
class _Corners(Setting):
    def read(self, given: object, part: Part) -> list[tuple[float, ...]]:
        return _points(given, 2, part.key(self.name))


@dataclass(eq=False)
class _Polygons(Setting):
    def read(self, given: object, part: Part) -> dict[str | int, list[tuple[float, ...]]]:
        key = part.key(self.name)
        if isinstance(given, Mapping):
            return {str(name): _points(points, 3, f"{key}.{name}") for name, points in given.items()}
        if not is_list(given):
            raise InputError(
                f"{key} must be a list of polygons, or a table of them by name. Each is a list of [x, y, z]."
            )
        return {index: _points(points, 3, f"{key}[{index}]") for index, points in enumerate(given)}


class Geometry(Part):
    """A closed shape. Where no face is divided, its dimensions are in the equations and may be solved for."""

    shape = Choice("The shape", tuple(_DIMENSIONS))
    length = _dimension("length", "Length")
    width = _dimension("width", "Width")
    height = _dimension("height", "Height")
    diameter = _dimension("diameter", "Diameter")
    opening_diameter = Quantity(kinds.LENGTH, "Of a hole in the middle of the top", role=Role.GIVEN, when=_has_opening)
    inner_diameter = _dimension("inner_diameter", "Of the inner surface")
    outer_diameter = _dimension("outer_diameter", "Of the outer surface")
    corners = _Corners(
        "The cross-section, as [x, y] points. Face i runs from corner i to the next",
        when=where_own("shape", "long_duct"),
    )
    polygons = _Polygons(
        "The faces, as lists of [x, y, z] that run anticlockwise when seen from within the enclosure",
        when=where_own("shape", "polygons"),
    )
    divisions = Count("Patches along each direction of every face", MOST_DIVISIONS, 1)
    volume = Derived(kinds.VOLUME, "Enclosed volume")

    def dimensions(self) -> list[VarData]:
        """The variables that size the shape. An opening that is not there is None."""
        return [self.component(name) for name in _DIMENSIONS[self.shape]]

    def face_names(self) -> list[str | int]:
        if self.shape in ("long_duct", "polygons"):
            return list(self.polygons or range(len(self.corners)))
        return [*_FACES[self.shape], *(["opening"] if _has_opening(self) else [])]

    def layout(self, sizes: list[Scalar], divisions: Mapping[str | int, int]) -> layouts.Layout:
        """The faces or their patches, with numbers or variables for the dimensions."""
        try:
            if self.shape == "polygons":
                return layouts.from_polygons(self.polygons, divisions)
            corners = [self.corners] if self.shape == "long_duct" else []
            layout: layouts.Layout = getattr(layouts, self.shape)(*corners, *sizes, divisions)
        except ValueError as error:
            raise InputError(f"{path_of(self)}: {error}") from None
        return layout

    def guess_dimensions(self, size: float) -> None:
        dimensions = [dimension for dimension in self.dimensions() if dimension is not None]
        for inner, outer in self._nested():
            start(inner, outer.value and outer.value / 2)
            start(outer, inner.value and inner.value * 2)
        usual = max((dimension.value or 0 for dimension in dimensions), default=0) or 1.0
        for dimension in dimensions:
            start(dimension, usual * size * (0.5 if any(dimension is inner for inner, _ in self._nested()) else 1))

    def validate(self) -> None:
        for inner, outer in self._nested():
            if given(inner) and given(outer) and inner.value >= outer.value:
                raise InputError(
                    f"{path_of(inner)} is {show(inner.value, kinds.LENGTH)}; it must be below {path_of(outer)}, "
                    f"{show(outer.value, kinds.LENGTH)}."
                )

    def check(self) -> list[str]:
        for inner, outer in self._nested():
            if inner.value >= outer.value:
                raise NoSolution(f"{path_of(inner)} would have to exceed {path_of(outer)}. Ask for something else.")
        return []

    def _nested(self) -> list[tuple[VarData, VarData]]:
        pairs = ((self.component(inner), self.component(outer)) for inner, outer in _NESTED)
        return [(inner, outer) for inner, outer in pairs if inner is not None]
