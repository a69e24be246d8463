"""What all reboilers share, and the one whose liquid is pumped."""

from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar, choose, clamp
from htmodels.correlations import boiling as correlations
from htmodels.equipment.shell_and_tube import ShellAndTube
from htmodels.equipment.tubular import Tubular
from htmodels.equipment.two_phase_checks import USUAL_SHARE_OF_CRITICAL_FLUX
from htmodels.errors import NoSolution
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.paths import path_of
from htmodels.model.values import value
from htmodels.thermal import boiling
from htmodels.units import kinds, show


class Reboiler(Tubular):
    """A bundle that boils one of its sides, and must stay below the critical flux."""

    vapour_flow = Quantity(kinds.MASS_FLOW, "Vapour that leaves", NOT_NEGATIVE, role=Role.EITHER, label="Vapour")
    boiling_heat_flux = Derived(
        kinds.HEAT_FLUX, "Mean flux where it boils, on that side's surface", label="Boiling flux"
    )
    critical_heat_flux = Derived(kinds.HEAT_FLUX, "The greatest flux of nucleate boiling here", label="Critical flux")
    critical_flux_ratio = Derived(kinds.NUMBER, "The boiling flux over the critical one", NOT_NEGATIVE)

    @property
    def boiling_side(self) -> Any:
        return self.shell_side

    def sense(self) -> int:
        return -1 if self.boiling_side is self.shell_side else 1

    def regimes_for(self, stream: Any) -> tuple[str, ...]:
        return ("two_phase",) if stream is self.boiling_side else ()

    def needs_of(self, side: Any) -> set[str]:
        return set(boiling.CRITICAL_NEEDS) if side is self.boiling_side else set()

    def critical_flux(self, saturated: Any) -> Scalar:
        """Of a bundle in a pool."""
        factor = correlations.bundle_factor(self.shell.bundle_diameter, self.tubes.outer_diameter, self.tubes.count)
        return factor * boiling.critical_flux(saturated)

    def equations(self) -> None:
        super().equations()
        side = self.boiling_side
        self.define(self.vapour_flow, side.inlet.flow * clamp(side.outlet.extended_quality, 0, 1))
        self.define(self.boiling_heat_flux, self.allot(side).fluxes["two_phase"])
        self.define(self.critical_heat_flux, self.critical_flux(side.fit.at(side.inlet.pressure)))
        self.define(self.critical_flux_ratio, self.boiling_heat_flux / self.critical_heat_flux)

    def expected_duty(self) -> float | None:
        side, vapour = self.boiling_side, self.vapour_flow.value
        if not vapour:
            return None
        saturated = side.fit.at(side.inlet.pressure.value)
        preheating = (side.inlet.flow.value or vapour) * (saturated.bubble_enthalpy - side.inlet.enthalpy.value)
        return float(max(vapour * saturated.latent_heat + preheating, 1.0))

    def check(self) -> Iterator[str]:
        remarks, side = list(super().check()), self.boiling_side
        flux, critical = (
            show(each.value, kinds.HEAT_FLUX) for each in (self.boiling_heat_flux, self.critical_heat_flux)
        )
        if self.vapour_flow.value < 1e-9 * side.inlet.flow.value:
            yield (
                f"Nothing boils: {side.substance.name} leaves at "
                f"{show(side.outlet.temperature.value, kinds.TEMPERATURE)}."
            )
        elif self.critical_flux_ratio.value > 1:
            raise NoSolution(
                f"{path_of(self)}: the flux of {flux} is above the critical flux of {critical}, so vapour would "
                "blanket "
                "the tubes and the duty would collapse. Heat at a lower temperature, with more area."
            )
        elif self.critical_flux_ratio.value > USUAL_SHARE_OF_CRITICAL_FLUX * (1 + 1e-6):
            yield f"The flux of {flux} is above {USUAL_SHARE_OF_CRITICAL_FLUX} of the critical flux, {critical}."
        elif self._peak_flux() > self.critical_heat_flux.value:
            yield (
                f"Where the heating stream enters, the flux is at least {show(self._peak_flux(), kinds.HEAT_FLUX)}, "
                f"above the critical flux of {critical}."
            )
        yield from remarks

    def narrowed_choices(self) -> dict[str, list[str]]:
        return {"shells": ["1"]}

    def safe_limits(self) -> dict[str, Any]:
        return {"critical_flux_ratio": {"max": USUAL_SHARE_OF_CRITICAL_FLUX}}

    def advice(self) -> Iterator[str]:
        return iter(())

    def _peak_flux(self) -> float:
        assert self.zoning is not None
        zones = [zone for zone in self.zoning.zones if zone.regimes[1] == "two_phase" and zone.duty.value > 0]
        fluxes = (zone.overall_coefficient.value * value(point.difference) for zone in zones for point in zone.points)
        return float(max(fluxes, default=0) * value(self.surface_ratio(self.boiling_side)))


class ForcedCirculationReboiler(Reboiler, ShellAndTube):
    """A pumped liquid that partly boils on its way through the tubes or the shell."""

    boiling = Choice("The side that boils", ("tube_side", "shell_side"), "tube_side")

    @property
    def boiling_side(self) -> Any:
        return self.component(self.boiling)

    def rise_of(self, side: Any) -> Scalar:
        climbs = side is self.boiling_side and self.orientation == "vertical"
        return (
            self.shells * self.tubes.length * (choose(self.tubes.passes == 1, 1, 0) if side is self.tube_side else 1)
            if climbs
            else 0.0
        )

    def critical_flux(self, saturated: Any) -> Scalar:
        return boiling.critical_flux(saturated) if self.boiling == "tube_side" else super().critical_flux(saturated)

    def describe(self) -> str:
        return (
            f"forced-circulation reboiler, {self.orientation}, boiling in the "
            f"{'tubes' if self.boiling == 'tube_side' else 'shell'}"
        )
