"""What all reboilers share, and the one whose liquid is pumped."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from htmodels.algebra import Scalar, choose, clamp
from htmodels.correlations.boiling import bundle_factor
from htmodels.equipment.shell_and_tube import two_phase_rules as rules
from htmodels.equipment.shell_and_tube.unit import ShellAndTube
from htmodels.exchange.cells.means import zone_fluxes
from htmodels.exchange.rules.side import USUAL_SHARE_OF_CRITICAL_FLUX
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.types import block
from htmodels.thermal.boiling import CRITICAL_NEEDS, critical_flux
from htmodels.units import kinds

SAFE_FLUX: dict[str, object] = {"critical_flux_ratio": {"max": USUAL_SHARE_OF_CRITICAL_FLUX}}


class BoilingKeys:
    """The keys that every reboiler has."""

    vapour_flow = Quantity(kinds.MASS_FLOW, "Vapour that leaves", NOT_NEGATIVE, role=Role.EITHER, label="Vapour")
    boiling_heat_flux = Derived(
        kinds.HEAT_FLUX, "Mean flux where it boils, on that side's surface", label="Boiling flux"
    )
    critical_heat_flux = Derived(kinds.HEAT_FLUX, "The greatest flux of nucleate boiling here", label="Critical flux")
    critical_flux_ratio = Derived(kinds.NUMBER, "The boiling flux over the critical one", NOT_NEGATIVE)


def must_boil(side: Side, needs: Iterable[str] = CRITICAL_NEEDS) -> None:
    """`needs` are the properties that the critical flux rests on."""
    side.must_be_heated, side.required_properties = True, frozenset(needs)


def boiling_equations(unit: TwoStreamUnit, side: Side, critical: Callable[[Saturated], Scalar]) -> None:
    """State the BoilingKeys. `critical` gives the critical flux."""
    assert unit.zoning is not None
    unit.define(unit.vapour_flow, side.inlet.flow * clamp(side.outlet.extended_quality, 0, 1))
    fluxes = zone_fluxes(unit.grid, unit.grid.index_of(side), side.curve) if unit.grid else unit.zoning.fluxes(side)
    unit.define(unit.boiling_heat_flux, fluxes.of_regimes["two_phase"])
    unit.define(unit.critical_heat_flux, critical(side.fit.at(side.inlet.pressure)))
    unit.define(unit.critical_flux_ratio, unit.boiling_heat_flux / unit.critical_heat_flux)


def critical_flux_of_bundle(unit: TwoStreamUnit, saturated: Saturated) -> Scalar:
    factor = bundle_factor(unit.shell.bundle_diameter, unit.tubes.outer_diameter, unit.tubes.count)
    return factor * critical_flux(saturated)


@block
class ForcedCirculationReboiler(BoilingKeys, ShellAndTube):
    """A pumped liquid that partly boils on its way through the tubes or the shell."""

    boiling = Choice("The side that boils", ("tube_side", "shell_side"), "tube_side")

    def follow_words(self) -> None:
        for side in self.sides:
            side.must_be_heated, side.required_properties = None, frozenset()
        must_boil(self.component(self.boiling))

    def equations(self) -> None:
        rise = self.shells * self.tubes.length if self.orientation == "vertical" else 0.0
        if self.boiling == "shell_side":
            self.bundle_equations({"rise": rise}, {})
            boiling_equations(self, self.shell_side, partial(critical_flux_of_bundle, self))
        else:
            # With an even number of passes the stream comes down as far as it climbs.
            self.bundle_equations(
                {}, {"rise": rise * choose(self.tubes.passes == 1, 1, 0)} if self.orientation == "vertical" else {}
            )
            boiling_equations(self, self.tube_side, critical_flux)

    def check(self) -> Iterator[str]:
        return rules.of_reboiler(self, super().check())

    def safe_limits(self) -> dict[str, object]:
        return dict(SAFE_FLUX)

    def describe(self) -> str:
        return (
            f"forced-circulation reboiler, {self.orientation}, boiling in the "
            f"{'tubes' if self.boiling == 'tube_side' else 'shell'}"
        )
