"""Reboilers whose bundle lies in a pool: in a kettle of its own, or in the foot of a column."""

from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar, smooth_maximum, sqrt, staircase
from htmodels.correlations import bundle
from htmodels.equipment.pool_side import PoolSide
from htmodels.equipment.reboiler import Reboiler
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.values import start, value
from htmodels.thermal.boiling_chart import BoilingChart
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_LEAST_FREEBOARD = 0.25
# Up to each heat flux, the least and the greatest usual ratio of shell to bundle.
_RATIOS = ((25e3, 1.2, 1.5), (40e3, 1.4, 1.8), (float("inf"), 1.7, 2.0))


class BundleSpace(Part):
    """The room that a bundle takes."""

    head = Choice("How the tubes turn", ("u_tube", "pull_through", "fixed"), "pull_through")
    bundle_diameter = Quantity(_SHORT, "Diameter of the circle around the tubes", label="Bundle diameter")

    def enclose(self, tubes: Any) -> None:
        self.define(self.bundle_diameter, bundle.bundle_diameter(tubes.count, tubes.pitch, tubes.passes, tubes.layout))


class KettleShell(BundleSpace):
    """The wide shell of a kettle, with the bundle on its floor."""

    inner_diameter = Quantity(
        _SHORT,
        "Left out, the usual one for the flux, with room for the vapour",
        role=Role.OPTIONAL,
        label="Shell diameter",
    )
    diameter_ratio = Derived(kinds.NUMBER, "Shell over bundle diameter", Limits(1))
    cover = Quantity(
        _SHORT,
        "Depth of liquid over the bundle",
        NOT_NEGATIVE,
        default=0.1,
        yields_to="weir_height",
        typical=0.1,
        role=Role.OPTIONAL,
    )
    weir_height = Quantity(_SHORT, "Height of the weir, and so of the pool", label="Weir height")
    freeboard = Derived(_SHORT, "From the pool to the top of the shell", label="Freeboard")

    def enclose(self, tubes: Any) -> None:
        super().enclose(tubes)
        self.define(self.weir_height, self.bundle_diameter + self.cover)
        self.define(self.freeboard, self.inner_diameter - self.weir_height)
        self.define(self.diameter_ratio, self.inner_diameter / self.bundle_diameter)
        if not any(map(self.was_given, ("inner_diameter", "diameter_ratio", "freeboard"))):
            usual = [(flux, (least + most) / 2) for flux, least, most in _RATIOS]
            ratio = staircase(sqrt(self.unit().heat_flux ** 2 + 1), usual, width=0.05)
            self.define(
                self.inner_diameter,
                smooth_maximum(ratio * self.bundle_diameter, self.weir_height + _LEAST_FREEBOARD, 1e-3),
            )

    def explain(self, known: Any) -> str | None:
        if (known(self.inner_diameter) or 1e9) > (known(self.weir_height) or 0):
            return None
        return (
            f"{self.key('inner_diameter')} leaves no room for vapour: the pool that covers this bundle is "
            f"{show(known(self.weir_height), _SHORT)} deep. Give a wider shell, or leave it out."
        )

    def check(self) -> Iterator[str]:
        if reason := self.explain(lambda variable: variable.value):
            raise NoSolution(reason)
        _, least, most = next(row for row in _RATIOS if self.unit().heat_flux.value <= row[0])
        if self.diameter_ratio.value < least * 0.97:
            yield (
                f"The shell is {rounded(self.diameter_ratio.value)} times the bundle; {least} to {most} is usual at "
                "this flux."
            )
        if self.freeboard.value < _LEAST_FREEBOARD - 1e-6:
            yield (
                f"The freeboard is {show(self.freeboard.value, _SHORT)}; {show(_LEAST_FREEBOARD, _SHORT)} is the "
                "least that is usual."
            )


class InternalReboiler(Reboiler):
    """A bundle in the pool at the foot of a column. The pool is well mixed, at the inlet's pressure."""

    shell_side = Table(PoolSide, "The liquid that boils")
    shell = Table(BundleSpace, "The room that the bundle takes")

    orientation = "horizontal"

    @property
    def is_pure(self) -> Scalar:
        return True

    def takes_one_film(self, side: Any) -> bool:
        return side is self.shell_side

    def surround(self, heat_flux: Scalar) -> None:
        self.shell.enclose(self.tubes)
        self.shell_side.boil(heat_flux)

    def boiling_chart(self) -> BoilingChart | None:
        chart: BoilingChart | None = self.shell_side.chart_up_to(value(self.critical_heat_flux))
        return chart

    def validate(self) -> None:
        super().validate()
        if self.shells.fixed and self.shells.value != 1:
            raise InputError(f"{self.key('shells')}: pools do not stand in series. Use shells_in_parallel.")

    def check(self) -> Iterator[str]:
        side = self.shell_side
        if side.outlet.regime() == "gas":
            raise NoSolution(
                f"{path_of(self)}: the pool runs dry, since the bundle can boil more than all of its feed. Raise "
                f"{side.key('inlet.flow')}; or give the {self.key('vapour_flow')} that you need, and set "
                'overdesign = "?".'
            )
        if side.outlet.regime() == "liquid":
            raise NoSolution(
                f"{path_of(self)}: nothing boils, since the duty does not bring the feed to its bubble point. "
                f"Lower {side.key('inlet.flow')}, or heat it more."
            )
        yield from super().check()

    def describe(self) -> str:
        return "internal reboiler"


class KettleReboiler(InternalReboiler):
    """A bundle in a shell with a weir and a vapour space. The pool is well mixed, at the inlet's pressure."""

    shell = Table(KettleShell, "One shell")
    vapour_velocity = Derived(
        kinds.VELOCITY, "Of the vapour that leaves the pool's surface", NOT_NEGATIVE, label="Vapour velocity"
    )
    entrainment_velocity = Derived(
        kinds.VELOCITY, "Above this, the vapour carries liquid along", label="Entrainment at"
    )
    entrainment_ratio = Derived(kinds.NUMBER, "The first of these over the second", NOT_NEGATIVE)

    def equations(self) -> None:
        super().equations()
        shell, saturated = self.shell, self.shell_side.fit.at(self.shell_side.inlet.pressure)
        liquid, vapour = saturated.liquid("density"), saturated.gas("density")
        width = 2 * sqrt(shell.weir_height * smooth_maximum(shell.freeboard, 1e-3, width=1e-3))
        self.define(
            self.vapour_velocity, self.vapour_flow / (vapour * width * self.tubes.length * self.shells_in_parallel)
        )
        self.define(self.entrainment_velocity, 0.2 * sqrt((liquid - vapour) / vapour))
        self.define(self.entrainment_ratio, self.vapour_velocity / self.entrainment_velocity)

    def guess_surface(self, size: float, conductance: float) -> None:
        super().guess_surface(size, conductance)
        start(self.shell.cover, 0.1)
        self.follow_definitions()
        start(self.shell.inner_diameter, 2 * self.shell.weir_height.value)

    def check(self) -> Iterator[str]:
        yield from super().check()
        if self.entrainment_ratio.value > 1 + 1e-6:
            rising, most = (
                show(each.value, kinds.VELOCITY) for each in (self.vapour_velocity, self.entrainment_velocity)
            )
            yield (
                f"The vapour leaves the pool at {rising}, and above {most} it carries liquid along. Take a larger "
                "shell."
            )

    def safe_limits(self) -> dict[str, Any]:
        return {**super().safe_limits(), "entrainment_ratio": {"max": 1}}

    def describe(self) -> str:
        return "kettle reboiler"
