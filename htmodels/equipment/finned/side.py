"""The stream that crosses a bank of finned tubes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from htmodels.errors import InputError
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.local_phases import extreme_walls
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.rules import good_practice
from htmodels.model.declarations import NOT_NEGATIVE, Quantity, Role, Setting, where_given
from htmodels.model.part import Part
from htmodels.units import kinds, rounded, show

_COLUMNS = ("reynolds", "colburn", "friction")
_GAS_PRANDTL = (0.5, 1.2)


@dataclass(eq=False)
class _SurfaceData(Setting):
    """Three lists of positive numbers, returned in the order of rising Re."""

    def read(self, given: object, part: Part) -> dict[str, list[float]] | None:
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

    correlation = MethodKey(f"Follows the fins' shape, or surface_data. {FILM_METHOD}", ("method", "none"), "method")
    # A change of phase between the fins is not modelled.
    condensing_correlation = boiling_correlation = two_phase_friction_correlation = None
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

    place = "fin"

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.surface_data and not self.has_flow:
            raise InputError(f'{self.key("surface_data")} has no use with correlation = "none". Leave one out.')

    def needs(self) -> set[str]:
        return super().needs() | self.in_each_phase("density")

    def equations(self) -> None:
        if self.changes_phase:
            raise InputError(
                f"{self.key('fluid')}: {self.substance.name} would boil or condense between the fins, which is not "
                "modelled. Put it in the tubes, or keep it in one phase."
            )
        super().equations()

    def departures_from_practice(self) -> Iterator[str]:
        if self.way.has_film("surface_data") or self.way.has_friction("surface_data"):
            low, *_, high = self.surface_data["reynolds"]
            if not low <= self.reynolds.value <= high:
                yield (
                    f"The Reynolds number of {rounded(self.reynolds.value)} is beyond {self.key('surface_data')}, "
                    f"which runs from {rounded(low)} to {rounded(high)}, so j and f are extrapolated."
                )
        if self.way.has_film("briggs_young", "wang") and not _GAS_PRANDTL[0] <= self.prandtl.value <= _GAS_PRANDTL[1]:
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
        if is_cooled and (wall := min(extreme_walls(self))) < self.dew_point.value:
            yield (
                f"The surface falls to about {show(wall, kinds.TEMPERATURE)}, below the dew point. Moisture will "
                "condense; its latent heat and the wet fins' pressure drop are left out."
            )
