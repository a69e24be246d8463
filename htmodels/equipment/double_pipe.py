"""A double pipe: one straight run, or hairpins in series or in series-parallel."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from htmodels.algebra import Scalar, choose, look_up
from htmodels.correlations import channels
from htmodels.equipment.annulus import (
    PACKING,
    Annulus,
    AnnulusSide,
    Hairpins,
    InnerTubes,
    Legs,
    LongitudinalFins,
    OuterPipe,
)
from htmodels.equipment.ducts import Ducted, DuctSide
from htmodels.equipment.walled import EitherWay, resistances_between
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import Choice, where_given
from htmodels.model.tables import Table
from htmodels.model.values import Known, evaluate, given, start, value
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_LONGEST_LEG = 12.2


class DoublePipe(Ducted, EitherWay):
    """One to seven tubes, bare or finned, in a level pipe. Either stream may be the hot one."""

    arrangement = Choice("How the streams run in each leg", ("counter", "parallel"), "counter")
    annulus_side = Table(AnnulusSide, "The stream between the tubes and the pipe")
    tube_side = Table(DuctSide, "The stream inside the tubes")
    tubes = Table(InnerTubes, "The inner tubes")
    pipe = Table(OuterPipe, "The outer pipe")
    hairpins = Table(Hairpins, "Left out, the unit is one straight run", when=where_given("hairpins"))
    fins = Table(LongitudinalFins, "Fins along the outside of the tubes", when=where_given("fins"))
    resistances = resistances_between("annulus", "tube")

    def declare(self, inputs: object) -> None:
        if isinstance(inputs, Mapping) and inputs.get("fins") and isinstance(inputs.get("annulus_side"), Mapping):
            inputs = {**inputs, "annulus_side": {"correlation": "kern_kraus", **inputs["annulus_side"]}}
        super().declare(inputs)
        if self.annulus_side.correlation == "kern_kraus" and not self.was_given("fins"):
            raise InputError(
                f"{self.key('annulus_side.correlation')} is for fins. Give {self.key('fins')}, or drop it."
            )

    @property
    def split(self) -> Any:
        """The side that is split over the banks, if there is one."""
        return self.component(self.hairpins.split) if self.was_given("hairpins") and self.hairpins.split else None

    @property
    def is_cocurrent(self) -> bool:
        return bool(self.arrangement == "parallel")

    @property
    def is_pure(self) -> Scalar:
        return self.split is None or self.hairpins.banks == 1

    @property
    def perimeter(self) -> Scalar:
        """Of the outside of all tubes, with their fins."""
        added = self.fins.added_perimeter if self.was_given("fins") else 0
        return self.tubes.count * (math.pi * self.tubes.outer_diameter + added)

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        if self.split is None:
            return super().span(first, second, shells)
        series, split = (first, second) if self.split is self.tube_side else (second, first)
        banks = self.hairpins.banks
        return channels.series_parallel(super().span(series / banks, split, shells), series, banks)

    def surface(self) -> Scalar:
        return self.perimeter * self.tubes.length

    def surface_ratio(self, side: Any) -> Scalar:
        if side is self.tube_side:
            return self.perimeter / (self.tubes.count * math.pi * self.tubes.inner_diameter)
        return 1 / self.fins.surface_efficiency if self.was_given("fins") else 1

    def wall_resistance(self) -> Scalar:
        return self.tubes.wall_resistance * self.surface_ratio(self.tube_side) / self.tubes.surface_ratio

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        tubes, paths, leg, legs = self.tubes, 1, self.tubes.length, 1
        if self.was_given("hairpins"):
            paths = self.hairpins.banks if side is self.split else 1
            leg, legs = self.hairpins.leg_length, 2 * self.hairpins.count * self.hairpins.banks / paths
        if side is self.tube_side:
            section = paths * tubes.count * math.pi * tubes.inner_diameter**2 / 4
            side.flow_through(Legs(heating, section, tubes.inner_diameter, leg, legs, channels.ROUND), heat_flux)
            return
        bore, outer = self.pipe.inner_diameter, tubes.outer_diameter
        section = math.pi * (bore**2 - tubes.count * outer**2) / 4
        if self.was_given("fins"):
            section, shape = (
                section - tubes.count * self.fins.count * self.fins.height * self.fins.thickness,
                channels.ROUND,
            )
        else:
            # Several tubes leave corners and bypasses, so they get a round tube's film, which is lower.
            ring = channels.annulus(tubes.count**0.5 * outer / bore)
            shape = ring._replace(
                developed_nusselt=choose(tubes.count == 1, ring.developed_nusselt, channels.ROUND.developed_nusselt),
                entrance_constant=choose(tubes.count == 1, ring.entrance_constant, channels.ROUND.entrance_constant),
            )
        diameter = 4 * section / (math.pi * bore + self.perimeter)
        side.flow_through(Annulus(heating, paths * section, diameter, leg, legs, shape, outer), heat_flux)

    def equations(self) -> None:
        if self.was_given("fins"):
            self.fins.stand_on(self.tubes, self.annulus_side)
        if self.was_given("hairpins"):
            self.define(self.tubes.length, 2 * self.hairpins.leg_length * self.hairpins.count * self.hairpins.banks)
        self.define(self.pipe.clearance, self.pipe.inner_diameter - self._envelope())
        super().equations()

    def extent(self) -> Any:
        if not self.was_given("hairpins") or self.tubes.length.fixed:
            return self.tubes.length
        return self.hairpins.leg_length if self.hairpins.count.fixed else self.hairpins.count

    def guess_geometry(self, size: float, area: float) -> None:
        self.tubes.guess_tube()
        if self.was_given("fins"):
            start(
                self.fins.height,
                evaluate((self.pipe.inner_diameter / PACKING[self.tubes.count.value] - self.tubes.outer_diameter) / 4),
            )
            # In zones the film rests on the efficiency in turn.
            start(self.fins.surface_efficiency, 0.5 if self.is_zoned else None)
        start(self.pipe.inner_diameter, evaluate(1.4 * self._envelope()))
        if self.was_given("hairpins"):
            start(
                self.hairpins.count, evaluate(self.tubes.length / (2 * self.hairpins.leg_length * self.hairpins.banks))
            )
            for variable in (self.hairpins.count, self.hairpins.leg_length):
                start(variable, Hairpins.declarations[variable.local_name].typical)  # type: ignore[attr-defined]
            self.follow_definitions()
        super().guess_geometry(size, area)

    def validate(self) -> None:
        super().validate()
        if self.is_cocurrent and self.split is not None:
            raise InputError(
                f'{self.key("hairpins.split")} needs arrangement = "counter". Set that, or put all hairpins in series.'
            )
        if misfit := self._misfit(given):
            raise InputError(misfit)

    def remedy_for_cross(self) -> str:
        if self.is_cocurrent:
            return f'Set {self.key("arrangement")} = "counter".'
        return "" if value(self.is_pure) else f"Take fewer {self.key('hairpins.banks')}."

    def safe_limits(self) -> dict[str, Any]:
        return {"pipe.clearance": {"min": 0}}

    def check(self) -> Iterator[str]:
        if misfit := self._misfit(lambda variable: variable.value):
            raise NoSolution(misfit)
        yield from super().check()
        if self.was_given("hairpins") and self.hairpins.leg_length.value > _LONGEST_LEG:
            yield f"Legs longer than {show(_LONGEST_LEG, kinds.LENGTH)} are unusual, and sag. Take more hairpins."

    def describe(self) -> str:
        return f"double pipe, {self.arrangement} flow" + (", finned" if self.was_given("fins") else "")

    def _envelope(self) -> Scalar:
        """The diameter of the smallest circle around the tubes and their fins."""
        height = self.fins.height if self.was_given("fins") else 0
        return look_up(self.tubes.count, PACKING) * (self.tubes.outer_diameter + 2 * height)

    def _misfit(self, known: Known) -> str | None:
        finned, bore, needed = (
            self.was_given("fins"),
            known(self.pipe.inner_diameter),
            evaluate(self._envelope(), known),
        )
        # Fins and several tubes may touch the pipe. One bare tube that does leaves no way through.
        leeway = 1e-6 if finned or self.tubes.count.value > 1 else -1e-6
        if bore and needed and needed > bore * (1 + leeway):
            return (
                f"{self.key('pipe.inner_diameter')} is {show(bore, _SHORT)}, and the tubes do not fit: "
                f"{'with their fins ' if finned else ''}they need more than {show(needed, _SHORT)}. "
                "Give a wider pipe, or fewer or smaller tubes."
            )
        if (
            finned
            and (evaluate(self.fins.count * self.fins.thickness / self.tubes.outer_diameter, known) or 0) > math.pi
        ):
            return f"{self.key('fins.count')} is more than fit round a tube. Give fewer or thinner fins."
        return None
