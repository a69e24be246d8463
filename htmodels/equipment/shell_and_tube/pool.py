"""The side of a reboiler that boils in a pool, and parts into vapour and liquid."""

from collections.abc import Iterator
from functools import partial

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, clamp
from htmodels.correlations.flow import Flow
from htmodels.errors import InputError
from htmodels.exchange.cells.grid import Uniform
from htmodels.exchange.film import Film, is_correlated
from htmodels.exchange.film_side import FilmSide
from htmodels.exchange.heat_curve import CellMeans, ZoneFluxes
from htmodels.exchange.method_keys import MethodKey
from htmodels.exchange.rules.side import nucleate_remarks
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import TwoPhaseFlow, at_wall
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import Quantity, Role
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.values import value
from htmodels.streams.states import InnerState, Outlet, State
from htmodels.thermal.boiling import NUCLEATE_NEEDS
from htmodels.thermal.boiling_chart import BoilingChart, rising_branch
from htmodels.thermal.phase_surface import BoilingSurface
from htmodels.units import kinds

# What free convection gives around tubes in an organic liquid, as Palen has it. It matters only before bubbles form.
_STILL_POOL = 250.0
_SLIGHT_GLIDE = 0.5


def _pool_coefficient(flow: Flow) -> Scalar:
    return (flow.nucleate_coefficient**3 + _STILL_POOL**3) ** (1 / 3)


def _in_pool(method: str, surface: list[Scalar], saturated: Saturated, excess: Scalar, factor: float = 1.0) -> Scalar:
    """The same for a chart. Stored Results call it by this name."""
    flow = TwoPhaseFlow(_saturated=saturated, _nucleate=method, _surface=surface, _shared=[], _require=lambda *_: None)
    return factor * _pool_coefficient(flow.changed(temperature_difference=factor * excess))


class PartedOutlet(Outlet, InnerState):
    """One of the two phases that leave."""

    temperature = InnerState.temperature
    quality = InnerState.quality

    @property
    def has_given_quality(self) -> bool:
        return True


class PoolSide(Side):
    """All heat goes into a pool that is as hot as the outlet, so a subcooled feed adds duty but no zone."""

    correlation = MethodKey(
        'The method for nucleate boiling. With "none", coefficient is an input',
        ("mostinski", "rohsenow", "cooper", "forster_zuber", "none"),
        "mostinski",
        job="pool_boiling",
    )
    coefficient, bulk_temperature, wall_temperature = Film.coefficient, Film.bulk_temperature, Film.wall_temperature
    highest_wall_temperature = FilmSide.highest_wall_temperature
    lowest_wall_temperature = FilmSide.lowest_wall_temperature
    coefficient_factor = FilmSide.coefficient_factor
    pressure_drop_factor = Quantity(
        kinds.NUMBER,
        "Has no effect, since the pool loses no pressure",
        default=1.0,
        role=Role.OPTIONAL,
        when=is_correlated,
    )
    two_phase = FilmSide.two_phase
    surface_constant = BoilingSurface.surface_constant
    prandtl_exponent = BoilingSurface.prandtl_exponent
    vapour_outlet = Table(PartedOutlet, "The vapour's part of the outlet")
    liquid_outlet = Table(PartedOutlet, "The liquid's part of the outlet")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if is_correlated(self):
            self.release("pressure_drop")
        elif not self.was_given("coefficient"):
            raise InputError(f'{self.key("coefficient")} is missing. With correlation = "none", give it, or "?".')

    @property
    def zoned_regimes(self) -> tuple[str, ...]:
        return ("two_phase",)

    def nucleate_method(self) -> str:
        return str(self.correlation)

    def channel_ends(self) -> tuple[State, State]:
        return self.outlet, self.outlet

    def films(self) -> dict[str, Part]:
        return {} if (film := self.component("two_phase")) is None else {"two_phase": film}

    def needs(self) -> set[str]:
        return super().needs() | NUCLEATE_NEEDS.get(self.correlation, set())

    def temperatures(self) -> list[VarData]:
        return [*super().temperatures(), *(film.wall_temperature for film in self.films().values())]

    def equations(self) -> None:
        super().equations()
        self.provide(PoolSide.two_phase, is_correlated(self))
        outlet, quality = self.outlet, clamp(self.outlet.extended_quality, 0, 1)
        for state, own, share in ((self.vapour_outlet, 1, quality), (self.liquid_outlet, 0, 1 - quality)):
            self.define(state.flow, share * outlet.flow)
            self.define(state.pressure, outlet.pressure)
            self.define(state.quality, float(own))

    def take_channel(self, channel: None) -> None:
        """A pool has none."""

    def in_cells(self, heating: Scalar) -> Uniform:
        local = self._local_coefficient if is_correlated(self) else None
        return Uniform(self.outlet.temperature, self.coefficient, local, self.area_ratio)

    def _local_coefficient(self, difference: Scalar, heat_flux: Scalar) -> Scalar:
        flow = at_wall(self, self.fit.at(self.outlet.pressure), difference, heat_flux)
        return self.coefficient_factor * _pool_coefficient(flow.changed(_surface=self._surface()))

    def film_equations(
        self, heat_flux: Scalar, heating: Scalar, fluxes: ZoneFluxes | None, cells: CellMeans | None = None
    ) -> None:
        """As for a side with a channel."""
        self.define(self.bulk_temperature, (self.inlet.temperature + self.outlet.temperature) / 2)
        if fluxes is None:
            wall = cells.wall_temperature if cells else self.bulk_temperature + heat_flux / self.coefficient
            self.define(self.wall_temperature, wall)
            return
        self.two_phase.boil_in_pool(fluxes, lambda flow: _pool_coefficient(flow.changed(_surface=self._surface())))
        self.define(self.wall_temperature, self.two_phase.wall_temperature)
        self.define(self.coefficient, self.two_phase.coefficient)
        self.define(self.pressure_drop, 0.0)
        if (
            self.correlation == "rohsenow"
            and self.is_defaulted("prandtl_exponent")
            and getattr(self.substance, "source", "") == "Water"
        ):
            self.prandtl_exponent.fix(1.0)

    def _surface(self) -> list[Scalar]:
        return [self.surface_constant, self.prandtl_exponent] if self.correlation == "rohsenow" else []

    def chart_up_to(self, critical_flux: float) -> BoilingChart | None:
        """The solved pool's boiling curve, unless its coefficient is the user's own."""
        if self.correlation not in NUCLEATE_NEEDS:
            return None
        film = self.two_phase
        excess, saturated = film.temperature_difference.value, self.fit.at(film._pressure.value)
        surface, factor = [*map(value, self._surface())], self.coefficient_factor.value
        coefficient = partial(_in_pool, self.correlation, surface, saturated, factor=factor)
        branches = partial(rising_branch, coefficient, critical_flux, excess)
        return BoilingChart(excess, film.heat_flux.value, critical_flux, branches)

    def validate(self) -> None:
        super().validate()
        parted = [state for state in (self.vapour_outlet, self.liquid_outlet) if state.port.dests()]
        if parted and self.outlet.port.dests():
            raise InputError(
                f"{self.key('outlet')} is both phases together, so {path_of(parted[0])} would count twice. "
                "Connect one or the other."
            )

    def undefined(self) -> Iterator[VarData]:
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
        yield from super().check()
        yield from nucleate_remarks(self) if self.films() else ()
