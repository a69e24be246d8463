"""The side of a reboiler that boils in a pool, and parts into vapour and liquid."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any

from htmodels.algebra import Scalar, clamp
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import is_correlated
from htmodels.equipment.regimes import nucleate_coefficient
from htmodels.equipment.sides import Side
from htmodels.errors import InputError
from htmodels.model.declarations import Choice
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.values import value
from htmodels.streams.states import InnerState, Outlet
from htmodels.thermal import boiling
from htmodels.thermal.boiling_chart import BoilingChart, rising_branch
from htmodels.thermal.phase_surface import BoilingSurface

# What free convection gives around tubes in an organic liquid, as Palen has it. It matters only before bubbles form.
_STILL_POOL = 250.0
_SLIGHT_GLIDE = 0.5
_NOT_IN_A_POOL = ("velocity", "reynolds", "prandtl", "nusselt", "density", "specific_heat", "viscosity", "conductivity")


def _in_pool(method: str, surface: list[Scalar], saturated: Any, excess: Scalar) -> Scalar:
    return (nucleate_coefficient(method, saturated, excess, *surface) ** 3 + _STILL_POOL**3) ** (1 / 3)


class PartedOutlet(Outlet, InnerState):
    """One of the two phases that leave."""

    temperature = InnerState.temperature
    quality = InnerState.quality

    @property
    def has_given_quality(self) -> bool:
        return True


class PoolSide(FilmSide):
    """All heat goes into a pool that is as hot as the outlet, so a subcooled feed adds duty but no zone."""

    correlation = Choice(
        'The method for nucleate boiling. With "none", coefficient is an input',
        ("mostinski", "rohsenow", "cooper", "forster_zuber", "none"),
        "mostinski",
    )
    surface_constant = BoilingSurface.surface_constant
    prandtl_exponent = BoilingSurface.prandtl_exponent
    vapour_outlet = Table(PartedOutlet, "The vapour's part of the outlet")
    liquid_outlet = Table(PartedOutlet, "The liquid's part of the outlet")

    withdrawn = (*_NOT_IN_A_POOL, "viscosity_ratio", "nucleate_correlation", "liquid", "vapour")

    @property
    def zoned_regimes(self) -> tuple[str, ...]:
        return ("two_phase",)

    def nucleate_method(self) -> Any:
        return self.correlation

    def passage_ends(self) -> tuple[Any, Any]:
        return self.outlet, self.outlet

    def needs(self) -> set[str]:
        return Side.needs(self) | boiling.NUCLEATE_NEEDS.get(self.correlation, set())

    def unused(self) -> Iterable[Any]:
        return Side.unused(self)

    def boil(self, heat_flux: Scalar) -> None:
        """State the film, and the two phases that leave."""
        outlet, quality = self.outlet, clamp(self.outlet.extended_quality, 0, 1)
        for state, own, share in ((self.vapour_outlet, 1, quality), (self.liquid_outlet, 0, 1 - quality)):
            self.define(state.flow, share * outlet.flow)
            self.define(state.pressure, outlet.pressure)
            self.define(state.quality, float(own))
        self.face_wall(heat_flux)
        if not is_correlated(self):
            return
        allotment = self.unit().allot(self)
        self.course = allotment.course
        self.two_phase.boil_in_pool(allotment, functools.partial(_in_pool, self.correlation, self._surface()))
        self.define(self.coefficient, self.two_phase.coefficient)
        self.lose(0.0)
        if (
            self.correlation == "rohsenow"
            and self.is_defaulted("prandtl_exponent")
            and getattr(self.substance, "source", "") == "Water"
        ):
            self.prandtl_exponent.fix(1.0)

    def _surface(self) -> list[Scalar]:
        return [self.surface_constant, self.prandtl_exponent] if self.correlation == "rohsenow" else []

    def chart_up_to(self, critical_flux: float) -> BoilingChart | None:
        """The solved pool's boiling curve, unless its coefficient was given."""
        if not is_correlated(self):
            return None
        film = self.two_phase
        excess, saturated = film.temperature_difference.value, self.fit.at(film._pressure.value)
        coefficient = functools.partial(_in_pool, self.correlation, [*map(value, self._surface())], saturated)
        branches = functools.partial(rising_branch, coefficient, critical_flux, excess)
        return BoilingChart(excess, film.heat_flux.value, critical_flux, branches)

    def validate(self) -> None:
        super().validate()
        parted = [state for state in (self.vapour_outlet, self.liquid_outlet) if state.port.dests()]
        if parted and self.outlet.port.dests():
            raise InputError(
                f"{self.key('outlet')} is both phases together, so {path_of(parted[0])} would count twice. "
                "Connect one or the other."
            )

    def undefined(self) -> Iterator[Any]:
        for state in (self.vapour_outlet, self.liquid_outlet) if self._is_mixture() else ():
            yield from (state.temperature, state.enthalpy, state.volume_flow)

    def _is_mixture(self) -> bool:
        saturated = self.fit.at(self.outlet.pressure.value)
        return bool(self.fit.is_curved or saturated.dew_temperature - saturated.bubble_temperature > _SLIGHT_GLIDE)

    def check(self) -> Iterator[str]:
        for state in (self.vapour_outlet, self.liquid_outlet) if self._is_mixture() else ():
            if state.port.dests():
                raise InputError(
                    f"{path_of(state)}: {self.substance.name} is a mixture, so its vapour and its liquid are other "
                    "fluids than the feed. Give the block downstream an inlet and a fluid of its own."
                )
        yield from Side.check(self)
        yield from boiling.nucleate_remarks(self.correlation, self.fit.at(self.outlet.pressure.value))
