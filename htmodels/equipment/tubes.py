"""Plain tubes in passes, and the side that flows through them, as bundles and finned banks both have them."""

import math
from collections.abc import Iterator

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, look_up
from htmodels.correlations import tema
from htmodels.errors import InputError
from htmodels.exchange.channel import Channel
from htmodels.exchange.film import has_flow
from htmodels.exchange.film_side import ACCELERATION, FilmSide
from htmodels.exchange.wall import HeatedWall, tube_wall
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role, where_given
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.model.values import given, start
from htmodels.units import kinds, show

_SHORT, _DROP = kinds.SHORT_LENGTH, kinds.PRESSURE_DIFFERENCE
_HEADS_PER_PASS = 2.5
_HEADS_IN, _HEADS_OUT = 1.0, 0.5


class PlainTubes(Part):
    """Equal plain tubes."""

    count = Quantity(
        kinds.NUMBER, "Tubes in one shell; a U-tube counts as two", role=Role.GIVEN, whole=True, label="Tubes per shell"
    )
    passes = Quantity(
        kinds.NUMBER,
        "Tube passes in one shell",
        options=(1, 2, 4, 6, 8, 10, 12, 14, 16),
        label="Tube passes",
        role=Role.OPTIONAL,
    )
    length = Quantity(kinds.LENGTH, "Straight length of a tube", role=Role.GIVEN, typical=4.0, label="Tube length")
    outer_diameter = Quantity(_SHORT, "Outer diameter of a tube", role=Role.GIVEN, label="Tube diameter")
    inner_diameter = Quantity(_SHORT, "Inner diameter of a tube; or give wall_thickness", role=Role.GIVEN)
    wall_thickness = Quantity(_SHORT, "Thickness of a tube's wall", role=Role.GIVEN)
    pitch = Quantity(_SHORT, "Distance between the centres of neighbouring tubes", role=Role.GIVEN)
    pitch_ratio = Quantity(
        kinds.NUMBER,
        "Pitch over outer diameter",
        Limits(1),
        role=Role.GIVEN,
        default=1.25,
        yields_to="pitch",
        stands_for="pitch",
    )
    gauge = Quantity(
        kinds.NUMBER,
        "The wall by its BWG number",
        options=tuple(tema.GAUGES),
        role=Role.OPTIONAL,
        when=where_given("gauge"),
    )
    material = Choice(
        "The metal. Left out, the vibration screen takes carbon steel", tuple(tema.MATERIALS), optional=True
    )
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the metal; or give material", role=Role.GIVEN)
    inactive_length = Quantity(
        kinds.SHORT_LENGTH, "Length of a tube inside its tubesheets", NOT_NEGATIVE, default=0.0, role=Role.OPTIONAL
    )

    @property
    def metal(self) -> str:
        return str(self.material or "carbon_steel")

    @property
    def active_length(self) -> Scalar:
        return self.length - self.inactive_length

    @property
    def outer_area(self) -> Scalar:
        return math.pi * self.outer_diameter * self.count * self.active_length

    @property
    def wall(self) -> HeatedWall:
        return tube_wall(self.inner_diameter, self.outer_diameter, self.conductivity)

    def equations(self) -> None:
        self.define(self.wall_thickness, (self.outer_diameter - self.inner_diameter) / 2)
        self.define(self.pitch, self.pitch_ratio * self.outer_diameter)
        if self.was_given("gauge"):
            self.by_gauge = Constraint(expr=self.wall_thickness == look_up(self.gauge, tema.GAUGES))
        if self.material and not self.was_given("conductivity"):
            self.define(self.conductivity, float(tema.MATERIALS[self.material]["conductivity"]))

    def channel(self, in_series: Scalar, in_parallel: Scalar, orientation: str, **fields: Scalar) -> Channel:
        """Through the tubes, pass after pass and shell after shell."""
        area = in_parallel * self.count / self.passes * math.pi * self.inner_diameter**2 / 4
        runs, is_upright = in_series * self.passes, orientation == "vertical"
        heads = runs * _HEADS_PER_PASS
        return Channel(
            area, self.inner_diameter, self.length, runs=runs, velocity_heads=heads, is_upright=is_upright, **fields
        )

    def guess_tube(self) -> None:
        """Start the dimensions of a single tube."""
        inner, wall, pitch = self.inner_diameter.value, self.wall_thickness.value, self.pitch.value
        start(
            self.outer_diameter,
            inner + 2 * (wall or inner / 8) if inner else max((pitch or 0.025) / 1.25, 3 * (wall or 0)),
        )
        outer = self.outer_diameter.value
        start(self.inner_diameter, outer - 2 * (wall or outer / 10))
        start(self.pitch_ratio, pitch / outer if pitch else 1.25)
        start(self.length, PlainTubes.length.typical)
        start(self.inactive_length, 0.0)
        start(self.conductivity, float(tema.MATERIALS[self.metal]["conductivity"]))

    def validate(self) -> None:
        require_a_bore(self)
        if (outer := given(self.outer_diameter)) is not None:
            require_size(self, "pitch", "above", outer, self.key("outer_diameter"))
        if (length := given(self.length)) is not None:
            require_size(self, "inactive_length", "below", length, self.key("length"))
        if (given(self.count) or math.inf) < self.passes.value:
            raise InputError(
                f"{self.key('count')} is below {self.key('passes')}. Give at least one tube for each pass."
            )

    def fewest(self, count: VarData) -> int:
        return int(self.passes.value)


def require_a_bore(tubes: Part) -> None:
    if (outer := given(tubes.outer_diameter)) is not None:
        require_size(tubes, "inner_diameter", "below", outer, tubes.key("outer_diameter"))
        require_size(tubes, "wall_thickness", "below", outer / 2, f"half of {tubes.key('outer_diameter')}")


def require_size(part: Part, name: str, side: str, limit: float, limit_name: str) -> None:
    """Refuse a given size that is not `below` or `above` a limit."""
    size = given(part.component(name))
    if size is not None and (size >= limit if side == "below" else size <= limit):
        raise InputError(
            f"{part.key(name)} is {show(size, _SHORT)}; it must be {side} {limit_name}, {show(limit, _SHORT)}."
        )


def _has_nozzles(side: Part) -> bool:
    """where nozzle_diameter is given and the pressure drop is computed."""
    return bool(side.was_given("nozzle_diameter") and side.has_flow)


class NozzledSide(FilmSide):
    """A side that enters and leaves each shell through nozzles."""

    nozzle_diameter = Quantity(
        kinds.SHORT_LENGTH, "Bore of the nozzles", role=Role.GIVEN, typical=0.2, when=_has_nozzles
    )
    outlet_nozzle_diameter = Quantity(
        kinds.SHORT_LENGTH,
        "Bore of the outlet nozzle, if it differs",
        role=Role.OPTIONAL,
        typical=0.2,
        when=_has_nozzles,
    )
    inlet_momentum_flux = Derived(
        kinds.MOMENTUM_FLUX, "Density times velocity squared in the inlet nozzle", NOT_NEGATIVE, when=_has_nozzles
    )

    def nozzle_losses(self, in_series: Scalar, in_parallel: Scalar) -> dict[str, Scalar]:
        """The `connection_losses` of its channel."""
        if not _has_nozzles(self):
            return {}
        if not self.was_given("outlet_nozzle_diameter"):
            self.define(self.outlet_nozzle_diameter, self.nozzle_diameter)
        entering, leaving = (
            (self.inlet.flow / in_parallel / (math.pi * bore**2 / 4)) ** 2
            for bore in (self.nozzle_diameter, self.outlet_nozzle_diameter)
        )
        self.define(self.inlet_momentum_flux, entering / self.inlet.density())
        is_local = self.changes_phase or self.unit().plan.cutting
        densities = [state.density() if is_local else self.density for state in (self.inlet, self.outlet)]
        self.entry_loss = _HEADS_IN * entering / densities[0] / 2
        heads = (_HEADS_IN * entering / densities[0] + _HEADS_OUT * leaving / densities[1]) / 2
        return {"nozzles": in_series * heads}

    def check(self) -> Iterator[str]:
        yield from super().check()
        if _has_nozzles(self) and self.inlet_momentum_flux.value > (limit := tema.IMPINGEMENT_LIMITS[self.way.place]):
            flux, most = (show(number, kinds.MOMENTUM_FLUX) for number in (self.inlet_momentum_flux.value, limit))
            yield f"rho v2 in the inlet nozzle is {flux}. Above {most}, TEMA asks for impingement protection."


class TubeDrops(Part):
    friction = Derived(_DROP, "Along the tubes", NOT_NEGATIVE)
    returns = Derived(_DROP, "Into and out of the tubes, and turning in the heads", NOT_NEGATIVE)
    nozzles = Derived(_DROP, "In the nozzles, if their size is given", NOT_NEGATIVE)
    acceleration = ACCELERATION


class TubeSide(NozzledSide):
    """The stream inside the tubes."""

    pressure_drops = Table(TubeDrops, "The parts of the pressure drop", when=has_flow)
