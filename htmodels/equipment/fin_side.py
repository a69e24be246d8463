"""The stream that crosses a bank of finned tubes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from htmodels.algebra import Scalar
from htmodels.equipment import good_practice
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import is_correlated
from htmodels.equipment.fin_passages import CircularFins, MeasuredFins, PlateFins
from htmodels.equipment.finned_geometry import Fins, TubeRows
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Quantity, Role, Setting, where_given
from htmodels.model.values import start
from htmodels.units import kinds, rounded, show

_COLUMNS = ("reynolds", "colburn", "friction")
_GAS_PRANDTL = (0.5, 1.2)


@dataclass(eq=False)
class _SurfaceData(Setting):
    """Three lists of positive numbers, returned in the order of rising Re."""

    def read(self, given: object, part: Any) -> dict[str, list[float]] | None:
        if given is None:
            return None
        key = part.key(self.name)
        if not isinstance(given, Mapping) or set(given) != set(_COLUMNS):
            raise InputError(f"{key} must be a table of three lists: {', '.join(_COLUMNS)}.")
        for name in _COLUMNS:
            column = given[name]
            if not isinstance(column, Sequence) or len(column) < 2 or not all(map(_is_positive, column)):
                raise InputError(f"{key}.{name} must be a list of two or more positive numbers.")
            if len(column) != len(set(given["reynolds"])):
                raise InputError(f"{key}.{name} must have one entry for each Reynolds number, and those must differ.")
        rows = sorted(zip(*(given[name] for name in _COLUMNS), strict=True))
        return {name: [row[place] for row in rows] for place, name in enumerate(_COLUMNS)}


def _is_positive(number: object) -> bool:
    return isinstance(number, int | float) and not isinstance(number, bool) and 0 < number < math.inf


class FinSide(FilmSide):
    """The stream outside the tubes. Its coefficient and its fouling are on the extended surface."""

    correlation = Choice(
        'Follows the fins\' shape, or surface_data. With "none", coefficient and pressure_drop are inputs',
        ("method", "none"),
        "method",
    )
    surface_data = _SurfaceData(
        "Your own lists reynolds, colburn (j) and friction (Fanning's f), on the hydraulic diameter"
    )
    face_velocity = Quantity(
        kinds.VELOCITY,
        "The inlet's volume flow over the face area; it may stand for the flow",
        NOT_NEGATIVE,
        label="Face velocity",
    )
    dew_point = Quantity(
        kinds.TEMPERATURE,
        "Of the moisture in the gas, for a warning if the surface is colder",
        role=Role.OPTIONAL,
        when=where_given("dew_point"),
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.surface_data and not is_correlated(self):
            raise InputError(f'{self.key("surface_data")} has no use with correlation = "none". Leave one out.')

    def needs(self) -> set[str]:
        return super().needs() | self.in_each_phase("density")

    def cross(self, tubes: TubeRows, fins: Fins, heat_flux: Scalar) -> None:
        """Lead the stream across the bank."""
        self.define(self.face_velocity, self.inlet.flow / (self.inlet.density() * self.unit().face_area))
        published = CircularFins if fins.shape == "circular" else PlateFins
        self.flow_through((MeasuredFins if self.surface_data else published)(tubes, fins), heat_flux)

    def guess_flow(self, face_area: float) -> None:
        """Start the flow from a given face velocity. The density need only be rough."""
        if (velocity := self.face_velocity.value) is not None and not self.inlet.volume_flow.is_variable_type():
            self.guess_inlet()
            density = self.properties.of("density", self.inlet.temperature.value or 300.0, self.inlet.pressure.value)
            start(self.inlet.flow, velocity * face_area * density)

    def departures_from_practice(self) -> Iterator[str]:
        if not self.surface_data and not _GAS_PRANDTL[0] <= self.prandtl.value <= _GAS_PRANDTL[1]:
            yield (
                f"The correlations for fins were measured in air, and this Prandtl number is "
                f"{rounded(self.prandtl.value)}. Give {self.key('surface_data')} if you have any."
            )
        yield from good_practice.of_expansion(self)

    def check(self) -> Iterator[str]:
        yield from super().check()
        if not (self.was_given("dew_point") and self.inlet.flow.value > 0):
            return
        # A gas that is heated meets no surface colder than itself.
        is_cooled = self.outlet.temperature.value < self.inlet.temperature.value
        if is_cooled and (wall := self.wall_at_outlet()) < self.dew_point.value:
            yield (
                f"The surface falls to about {show(wall, kinds.TEMPERATURE)}, below the dew point. Moisture will "
                "condense; its latent heat and the wet fins' pressure drop are left out."
            )
