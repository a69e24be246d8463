"""A vessel's coil or jacket. Areas and resistances are on the surface that the contents wet."""

import math
from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, log
from htmodels.equipment.vessel.channels import Helix, dimple_jacket, plain_jacket
from htmodels.equipment.vessel.geometry import Shaped
from htmodels.exchange.channel import Channel
from htmodels.exchange.wall import HeatedWall, tube_wall
from htmodels.model.declarations import Choice, Derived, Limits, Quantity, Role, where_own
from htmodels.model.values import Known, start
from htmodels.units import kinds

_IN_DUCTS = ("gnielinski", "sieder_tate", "dittus_boelter")


class Coil(Shaped):
    """One helix of round tube, around the impeller and under the liquid."""

    helix_diameter = Quantity(kinds.LENGTH, "Between the tube's centres; if left out, half of the vessel's diameter")
    inner_diameter = Quantity(kinds.SHORT_LENGTH, "Inner diameter of the tube", role=Role.GIVEN)
    outer_diameter = Quantity(kinds.SHORT_LENGTH, "Outer diameter of the tube", role=Role.GIVEN)
    length = Quantity(kinds.LENGTH, "Length of the tube", role=Role.EITHER, label="Coil length")
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the tube", role=Role.GIVEN)
    turns = Derived(kinds.NUMBER, "Turns of the helix", label="Turns")

    def standard(self) -> dict[str, Scalar]:
        return {"helix_diameter": self.unit().vessel.diameter / 2}

    def equations(self) -> None:
        super().equations()
        self.define(self.turns, self.length / (math.pi * self.helix_diameter))

    def methods(self) -> tuple[str, ...]:
        """The correlations for the service's film, the default first."""
        return _IN_DUCTS

    def extent(self) -> VarData:
        """The variable that the area goes with."""
        return self.length

    def area(self) -> Scalar:
        return math.pi * self.outer_diameter * self.length

    def wall(self) -> HeatedWall:
        return tube_wall(self.inner_diameter, self.outer_diameter, self.conductivity)

    def channel(self) -> Channel:
        bore = self.inner_diameter
        return Helix(math.pi * bore**2 / 4, bore, self.length, 1.0, self.helix_diameter)

    def guess(self, size: float) -> None:
        width = self.unit().vessel.diameter.value
        start(self.outer_diameter, 1.15 * (self.inner_diameter.value or width / 35))
        start(self.inner_diameter, self.outer_diameter.value / 1.15)
        start(self.conductivity, 16.0)
        start(self.length, 10 * size * width)

    def misfit(self, known: Known) -> str | None:
        unit, tube, helix = self.unit(), self.outer_diameter, self.helix_diameter
        longest = math.pi * helix * unit.vessel.liquid_height / tube
        return (
            self.exceeds(known, "inner_diameter", tube, "the tube's outer diameter")
            or self.exceeds(known, "helix_diameter", unit.vessel.diameter - tube, "the vessel's less the tube's")
            or unit.impeller.exceeds(known, "diameter", helix - tube, f"the room inside {self.key('helix_diameter')}")
            or self.exceeds(
                known, "length", longest, "at which touching turns fill the liquid's height. Widen the helix"
            )
        )

    def check(self) -> Iterator[str]:
        yield from super().check()
        if (pitch := self.unit().vessel.liquid_height.value / self.turns.value / self.outer_diameter.value) < 1.5:
            yield f"The turns are at most {pitch:.2f} tube diameters apart. Below 1.5 they shield each other."


class Jacket(Shaped):
    """A jacket on the cylindrical wall."""

    kind = Choice("The kind of jacket", ("plain", "spiral_baffle", "half_pipe", "dimple"), "plain")
    height = Quantity(
        kinds.LENGTH,
        'Height that it covers. If neither this nor the area is given, the liquid\'s; "?" solves for it',
        label="Jacket height",
    )
    gap = Quantity(
        kinds.SHORT_LENGTH,
        "From the vessel's wall to the jacket's",
        role=Role.GIVEN,
        when=where_own("kind", "plain", "spiral_baffle", "dimple"),
    )
    nozzle_diameter = Quantity(
        kinds.SHORT_LENGTH,
        "Bore of the tangential inlet, and of the outlet",
        role=Role.GIVEN,
        when=where_own("kind", "plain"),
    )
    pitch = Quantity(
        kinds.SHORT_LENGTH,
        "From one turn to the next, or between the centres of dimples in a square pattern",
        role=Role.GIVEN,
        when=where_own("kind", "spiral_baffle", "half_pipe", "dimple"),
    )
    leakage = Quantity(
        kinds.FRACTION,
        "Share of the flow that slips past the baffle. It weakens the film and leaves the pressure drop",
        Limits(0, 0.9, strict=False),
        default=0.4,
        role=Role.OPTIONAL,
        when=where_own("kind", "spiral_baffle"),
    )
    inner_diameter = Quantity(
        kinds.SHORT_LENGTH, "Bore of the half-pipe", role=Role.GIVEN, when=where_own("kind", "half_pipe")
    )
    dimple_diameter = Quantity(
        kinds.SHORT_LENGTH, "Mean diameter of a dimple", role=Role.GIVEN, when=where_own("kind", "dimple")
    )
    channel_width = Quantity(
        kinds.LENGTH,
        "Height of each band around the vessel; if left out, the jacket's",
        when=where_own("kind", "dimple"),
    )

    def standard(self) -> dict[str, Scalar]:
        unit = self.unit()
        height = {} if unit.was_given("area") or unit.area.fixed else {"height": unit.vessel.liquid_height}
        return height | ({"channel_width": self.height} if self.kind == "dimple" else {})

    def methods(self) -> tuple[str, ...]:
        return {"plain": ("lehrer",), "dimple": ("garvin",)}.get(self.kind, _IN_DUCTS)

    def extent(self) -> VarData:
        return self.height

    def area(self) -> Scalar:
        """Neither the wall between half-pipes nor the dimples' welds are given credit as fins."""
        whole = math.pi * self.unit().vessel.diameter * self.height
        if self.kind == "dimple":
            return whole * (1 - math.pi / 4 * (self.dimple_diameter / self.pitch) ** 2)
        return whole * self.inner_diameter / self.pitch if self.kind == "half_pipe" else whole

    def wall(self) -> HeatedWall:
        vessel = self.unit().vessel
        ratio = vessel.diameter / vessel.outer_diameter
        return HeatedWall(
            vessel.lining_resistance - vessel.diameter * log(ratio) / (2 * vessel.conductivity), (1, ratio)
        )

    def channel(self) -> Channel:
        if self.kind in ("plain", "dimple"):
            circumference = math.pi * self.unit().vessel.outer_diameter
            return (plain_jacket if self.kind == "plain" else dimple_jacket)(self, circumference)
        if self.kind == "half_pipe":
            depth, heated = self.inner_diameter / 2, self.inner_diameter
            section, wetted, leakage = math.pi * depth**2 / 2, heated + math.pi * depth, 0.0
        else:
            depth, heated = self.gap, self.pitch
            section, wetted, leakage = depth * heated, 2 * (depth + heated), self.leakage
        helix = self.unit().vessel.outer_diameter + depth
        run = math.pi * helix * self.height / self.pitch
        return Helix(section, 4 * section / heated, run, heated / wetted, helix, leakage)

    def guess(self, size: float) -> None:
        vessel = self.unit().vessel
        start(vessel.wall_thickness, 0.008)
        start(vessel.conductivity, 16.0)
        if "height" not in self.left_out():
            start(self.height, 0.7 * size * vessel.diameter.value)
        usual = {"gap": 0.03, "nozzle_diameter": 0.05, "pitch": 0.12, "inner_diameter": 0.06, "dimple_diameter": 0.02}
        for declared, variable in self.variables():
            start(variable, usual.get(declared.name))

    def misfit(self, known: Known) -> str | None:
        liquid = self.unit().vessel.liquid_height
        remedy = "the liquid's height, above which a jacket does nothing. Ask for less, or use a coil"
        reasons = [self.exceeds(known, "height", liquid, remedy, may_equal=True)]
        if self.kind in ("half_pipe", "dimple"):
            name = "inner_diameter" if self.kind == "half_pipe" else "dimple_diameter"
            reasons.append(self.exceeds(known, name, self.pitch, "the pitch"))
        if self.kind != "plain":
            name = "channel_width" if self.kind == "dimple" else "pitch"
            reasons.append(self.exceeds(known, name, self.height, "the jacket's height", may_equal=True))
        return next(filter(None, reasons), None)
