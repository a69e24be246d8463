"""A shell-and-tube condenser."""

from collections.abc import Iterator

from htmodels.algebra import clamp
from htmodels.correlations import condensation
from htmodels.equipment.shell_and_tube import two_phase_rules as rules
from htmodels.equipment.shell_and_tube.unit import ShellAndTube
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import condensing_by_gravity
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Flag, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.types import block
from htmodels.units import kinds


def _in_upright_tubes(unit: Part) -> bool:
    """where it condenses in vertical tubes."""
    return bool(unit.orientation == "vertical" and unit.condensing == "tube_side")


@block
class Condenser(ShellAndTube):
    """A vapour that condenses in the shell or in the tubes, with any desuperheating and subcooling."""

    method = Choice(
        "A film for each phase, with vapour shear; or one gravity film for all", ("zoned", "single_zone"), "zoned"
    )
    condensing = Choice("The side that condenses", ("shell_side", "tube_side"), "shell_side")
    shell_side_method = Choice(
        "For one phase across the bundle. Left out, Kern's where a single zone condenses in the shell",
        ("bell_delaware", "kern"),
        optional=True,
    )
    reflux = Flag("Whether the vapour rises against its condensate", when=_in_upright_tubes)
    condensate_flow = Quantity(
        kinds.MASS_FLOW, "Vapour that is condensed", NOT_NEGATIVE, role=Role.EITHER, label="Condensed"
    )
    flooding_ratio = Derived(
        kinds.NUMBER,
        "Below 1, rising vapour would let the condensate drain",
        NOT_NEGATIVE,
        label="Flooding ratio",
        when=_in_upright_tubes,
    )

    def follow_words(self) -> None:
        for side in self.sides:
            side.must_be_heated = False if side is self.vapour_side else None
            side.condenses_as_one = side is self.vapour_side and self.method == "single_zone"

    @property
    def shell_method(self) -> str:
        by_kern = self.method == "single_zone" and self.condensing == "shell_side"
        return str(self.shell_side_method or ("kern" if by_kern else "bell_delaware"))

    @property
    def vapour_side(self) -> Side:
        return self.sides[0 if self.condensing == "shell_side" else 1]

    def equations(self) -> None:
        # Vapour that rises against the film does not thin it.
        self.bundle_equations({}, {"condensing": condensing_by_gravity} if self.reflux else {})
        side = self.vapour_side
        entering, leaving = (clamp(state.extended_quality, 0, 1) for state in (side.inlet, side.outlet))
        self.define(self.condensate_flow, side.inlet.flow * (entering - leaving))
        if _in_upright_tubes(self) and side.has("density"):
            saturated, area = side.fit.at(side.inlet.pressure), side.way.flow_area
            vapour, liquid = (
                saturated.gas("density", saturated.temperature(side.inlet.extended_quality)),
                saturated.liquid("density"),
            )
            velocities = side.inlet.flow * entering / (vapour * area), (self.condensate_flow + 1e-12) / (liquid * area)
            self.define(
                self.flooding_ratio, condensation.flooding_ratio(*velocities, vapour, liquid, self.tubes.inner_diameter)
            )

    def validate(self) -> None:
        super().validate()
        rules.validate_condenser(self)

    def check(self) -> Iterator[str]:
        yield from super().check()
        yield from rules.of_condenser(self)

    def safe_limits(self) -> dict[str, object]:
        return {"flooding_ratio": {"max": 1}} if self.reflux else {}

    def describe(self) -> str:
        place = "shell" if self.condensing == "shell_side" else "tubes"
        return f"condenser, {self.orientation}, condensing in the {place}, {self.method.replace('_', ' ')}"
