"""A shell-and-tube condenser."""

from collections.abc import Iterator
from typing import Any

from htmodels.algebra import clamp
from htmodels.correlations import condensation
from htmodels.equipment.films import is_correlated
from htmodels.equipment.shell_and_tube import ShellAndTube
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Flag, Quantity, Role
from htmodels.model.values import value
from htmodels.units import kinds, rounded, show

_MOST_SENSIBLE_HEAT = 0.25


def _in_upright_tubes(unit: "Condenser") -> bool:
    """where it condenses in vertical tubes."""
    return bool(unit.orientation == "vertical" and unit.condensing == "tube_side")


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

    @property
    def shell_method(self) -> Any:
        by_kern = self.method == "single_zone" and self.condensing == "shell_side"
        return self.shell_side_method or ("kern" if by_kern else "bell_delaware")

    @property
    def vapour_side(self) -> Any:
        return self.component(self.condensing)

    def sense(self) -> int:
        return 1 if self.condensing == "shell_side" else -1

    def regimes_for(self, stream: Any) -> tuple[str, ...]:
        return ("two_phase",) if stream is self.vapour_side else ()

    def takes_one_film(self, side: Any) -> bool:
        return side is self.vapour_side and self.method == "single_zone"

    def equations(self) -> None:
        super().equations()
        side = self.vapour_side
        entering, leaving = (clamp(state.extended_quality, 0, 1) for state in (side.inlet, side.outlet))
        self.define(self.condensate_flow, side.inlet.flow * (entering - leaving))
        if _in_upright_tubes(self) and side.has("density"):
            saturated, area = side.fit.at(side.inlet.pressure), side.passage.flow_area()
            vapour, liquid = (
                saturated.gas("density", saturated.temperature(side.inlet.extended_quality)),
                saturated.liquid("density"),
            )
            velocities = side.inlet.flow * entering / (vapour * area), (self.condensate_flow + 1e-12) / (liquid * area)
            self.define(
                self.flooding_ratio, condensation.flooding_ratio(*velocities, vapour, liquid, self.tubes.inner_diameter)
            )

    def expected_duty(self) -> float | None:
        side, condensed = self.vapour_side, self.condensate_flow.value
        return condensed and float(condensed * side.fit.at(side.inlet.pressure.value).latent_heat)

    def validate(self) -> None:
        super().validate()
        if self.reflux and self.tubes.passes.value != 1:
            raise InputError(
                f"{self.key('tubes.passes')}: in reflux the vapour rises through all tubes at once. Give 1."
            )
        if self.reflux and not self.tube_side.substance.has("gas.density"):
            raise InputError(self.tube_side.substance.lack(["gas.density"], self.key("reflux")))

    def check(self) -> Iterator[str]:
        yield from super().check()
        side = self.vapour_side
        if self.condensate_flow.value < 1e-9 * side.inlet.flow.value:
            yield (
                f"Nothing condenses: {side.substance.name} leaves at "
                f"{show(side.outlet.temperature.value, kinds.TEMPERATURE)}."
            )
        if self.reflux and self.flooding_ratio.value > 1 + 1e-6:
            yield (
                f"The tubes flood: the flooding ratio is {rounded(self.flooding_ratio.value)}, and must be below 1. "
                "The duty will not be met. Take more tubes, or wider ones."
            )
        sensible = 1 - value(self.zoning.courses[0].width("two_phase")) if self.zoning else 0
        if self.takes_one_film(side) and is_correlated(side) and sensible > _MOST_SENSIBLE_HEAT:
            yield (
                f"{show(sensible, kinds.FRACTION)} of the duty is desuperheating or subcooling, for which the "
                "condensing "
                f'film is far too good. Set {self.key("method")} = "zoned".'
            )

    def narrowed_choices(self) -> dict[str, list[str]]:
        # Shells in series would each be credited with a fresh film, although condensate comes on from those before.
        return {"shells": ["1"], **({"tubes.passes": ["1"]} if self.reflux else {})}

    def safe_limits(self) -> dict[str, Any]:
        return {"flooding_ratio": {"max": 1}} if self.reflux else {}

    def advice(self) -> Iterator[str]:
        return iter(())

    def describe(self) -> str:
        place = "shell" if self.condensing == "shell_side" else "tubes"
        return f"condenser, {self.orientation}, condensing in the {place}, {self.method.replace('_', ' ')}"
