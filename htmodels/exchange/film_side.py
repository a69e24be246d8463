"""A side whose films and pressure drop follow from its channel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import ClassVar

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, clamp
from htmodels.correlations.flow import Flow
from htmodels.correlations.tubes import TURBULENT_FROM
from htmodels.correlations.two_phase_flow import momentum_volume
from htmodels.errors import InputError, NoSolution, plain_algebra
from htmodels.exchange import choking, local_phases
from htmodels.exchange.cells.grid import Flowing
from htmodels.exchange.channel import CHANNELS, Channel
from htmodels.exchange.film import BULK_PROPERTIES, FLOW_VALUES, Film, has_flow, is_correlated
from htmodels.exchange.heat_curve import CellMeans, ZoneFluxes
from htmodels.exchange.method_keys import FILM_METHOD, MethodKey
from htmodels.exchange.rules import good_practice
from htmodels.exchange.rules import side as rules
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase import Regime, TwoPhaseRegime
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Quantity, Role, as_a_result
from htmodels.model.part import FREE, Part
from htmodels.model.tables import Table
from htmodels.thermal.boiling import NUCLEATE_NEEDS
from htmodels.units import kinds

_PARTS = {"liquid": "liquid", "two_phase": "two_phase", "gas": "vapour"}
# The field of a channel that each key chooses.
_CHOSEN_BY = {
    "film": "correlation",
    **{job: f"{job}_correlation" for job in ("friction", "condensing", "boiling", "two_phase_friction")},
}
_OF_FRICTION = ("friction_correlation", "two_phase_friction_correlation", "pressure_drop_factor")

ACCELERATION = Derived(kinds.PRESSURE_DIFFERENCE, "To speed the stream up as it expands; only with cells", ANY)
"""The key `acceleration` of a side's `pressure_drops`."""


class FilmSide(Film, Side):
    """A stream in a channel."""

    correlation = MethodKey(f"The method for the film. {FILM_METHOD}", (*TURBULENT_FROM, "none"), "gnielinski")
    nucleate_correlation = MethodKey(
        "The nucleate part of Chen's method, if the stream boils",
        ("mostinski", "cooper", "forster_zuber"),
        "mostinski",
        job="pool_boiling",
    )
    friction_correlation = MethodKey("A power law or a registered correlation for friction", job="friction")
    condensing_correlation = MethodKey("A registered correlation for the condensing film", job="condensing")
    boiling_correlation = MethodKey("A registered correlation for the boiling film", job="boiling")
    two_phase_friction_correlation = MethodKey(
        "A registered correlation for the friction of two phases", job="two_phase_friction"
    )
    channel = MethodKey("A registered channel, such as a tube with an insert", job="channel")
    coefficient_factor = Quantity(
        kinds.NUMBER, "Multiplies the method's film coefficient", default=1.0, role=Role.OPTIONAL, when=is_correlated
    )
    pressure_drop_factor = Quantity(
        kinds.NUMBER, "Multiplies the method's pressure losses", default=1.0, role=Role.OPTIONAL, when=has_flow
    )
    highest_wall_temperature = Derived(kinds.TEMPERATURE, "Of the wetted surface, anywhere", label="Wall, highest")
    lowest_wall_temperature = Derived(kinds.TEMPERATURE, "Of the wetted surface, anywhere", label="Wall, lowest")
    mach = Derived(
        kinds.NUMBER,
        "The greatest velocity over the speed of sound; of two phases, the vapour's",
        NOT_NEGATIVE,
        when=has_flow,
    )
    liquid = Table(Regime, "Where a stream that changes phase is all liquid", when=as_a_result)
    two_phase = Table(TwoPhaseRegime, "Where it boils or condenses", when=as_a_result)
    vapour = Table(Regime, "Where it is all vapour", when=as_a_result)

    place: ClassVar[str] = "tube"
    """Which correlations and channels it takes: `tube`, `shell`, `plate` or `fin`."""
    way: Channel
    """The channel that the equations were written for."""
    condenses_as_one = False
    """Whether one condensing film serves for all of its regimes."""
    facing: tuple[VarData, Scalar]
    """The temperature across the wall from its outlet, and its film's share of the resistance up to there."""
    offers_drop = False
    """Whether, under a given film, the computed pressure drop holds if nothing else settles that."""
    surface_mean_temperature: Scalar
    """The stream's temperature, averaged over the surface."""
    entry_loss: Scalar = None
    """That part of its channel's `connection_losses` which comes before the channel, if it has any."""
    cell_flows: Sequence[Flow] = ()
    """With cells, what its correlations were called with in its first and its last cell."""
    cell_walls: Sequence[VarData] = ()
    """With cells, the temperature of the wall in each."""
    cell_qualities: Sequence[VarData] = ()
    """With cells, the extended quality at the end of each, if it changes phase."""
    _losses: Sequence[Scalar] = ()

    def declare(self, inputs: object) -> None:
        if isinstance(inputs, Mapping) and _is_free(inputs.get("pressure_drop")):
            self.offers_drop = self.may_offer_drop(inputs)
        super().declare(inputs)
        if self.insists_on_drop:
            self.release("pressure_drop")
        if is_correlated(self):
            return
        if not self.was_given("coefficient"):
            raise InputError(f'{self.key("coefficient")} is missing. With correlation = "none", give it, or "?".')
        for name in filter(self.was_given, ("condensing_correlation", "boiling_correlation")):
            raise InputError(f'{self.key(name)} has no use with correlation = "none". Leave one out.')

    def may_offer_drop(self, inputs: Mapping[str, object]) -> bool:
        """Not if the pressures at both ends are known."""
        inlet, outlet = inputs.get("inlet") or {}, inputs.get("outlet")
        is_known = not isinstance(inlet, Mapping) or _has_pressure(inlet)
        return not (is_known and isinstance(outlet, Mapping) and _has_pressure(outlet))

    @property
    def insists_on_drop(self) -> bool:
        """Whether the pressure drop is computed, whatever else is given."""
        asks = self.offers_drop and any(map(self.was_given, ("nozzle_diameter", "channel")))
        return is_correlated(self) or asks or any(map(self.was_given, _OF_FRICTION))

    @property
    def has_flow(self) -> bool:
        """Whether it has the keys for its velocity, its properties and its numbers."""
        return self.offers_drop or self.insists_on_drop

    @property
    def computes_flow(self) -> bool:
        return self.insists_on_drop or (self.offers_drop and all(map(self.has, BULK_PROPERTIES)))

    @property
    def has_one_film(self) -> bool:  # type: ignore[override]
        return not (self.changes_phase and is_correlated(self)) or self.condenses_as_one

    @property
    def drop_by_cells(self) -> bool:
        """Whether its pressure falls as its cells say, and not evenly."""
        cutting = self.unit().plan.cutting
        is_overruled = cutting.given_drops[self.unit().streams().index(self) if len(cutting.given_drops) > 1 else 0]
        return self.computes_flow and not (self.condenses_as_one or is_overruled)

    def nucleate_method(self) -> str:
        return str(self.nucleate_correlation)

    @property
    def computed_drop(self) -> Scalar:
        return sum(self._losses)

    @property
    def channel_drop(self) -> Scalar:
        """The quantity that the loss in the channel sets."""
        return self.pressure_drop

    def films(self) -> dict[str, Part]:
        return {regime: part for regime, name in _PARTS.items() if (part := self.component(name)) is not None}

    def wets_its_wall(self) -> bool:
        return local_phases.wets_its_wall(self)

    def inner_regimes(self) -> tuple[str, ...]:
        return local_phases.inner_regimes(self)

    def needs(self) -> set[str]:
        needs = super().needs() | (self.in_each_phase(*BULK_PROPERTIES) if self.computes_flow else set())
        is_by_chen = is_correlated(self) and not (self.boiling_correlation or self.channel)
        boils = is_by_chen and self.changes_phase and self.unit().heats(self)
        return needs | (NUCLEATE_NEEDS.get(self.nucleate_method(), set()) if boils else set())

    def temperatures(self) -> list[VarData]:
        walls = [part.wall_temperature for part in self.films().values()] or [self.wall_temperature]
        return [*super().temperatures(), *([*walls, *self.cell_walls] if self.computes_flow else [])]

    def equations(self) -> None:
        super().equations()
        regimes = ("two_phase",) if self.condenses_as_one else self.zoned_regimes
        for regime, name in _PARTS.items():
            self.provide(getattr(FilmSide, name), self.changes_phase and self.computes_flow and regime in regimes)

    def film_equations(
        self,
        heat_flux: Scalar,
        heating: Scalar,
        fluxes: ZoneFluxes | None,
        cells: CellMeans | None = None,
        mean: Scalar = None,
    ) -> None:
        """State the films, the wall and the pressure drop, once it has its channel.

        `heat_flux` goes from the wall into the stream, on this side's surface. `heating` is 1 if the stream is heated,
        and else 0. `mean` is its temperature averaged over the surface, if that is not the mean of its ends.
        """
        channel = self.way
        self.define(self.bulk_temperature, (self.inlet.temperature + self.outlet.temperature) / 2)
        mean = cells.temperature if cells else self.bulk_temperature if mean is None else mean
        # Past Pyomo, which would take a plain Var for a new component.
        self.__dict__["surface_mean_temperature"] = mean
        if cells:
            wall = cells.wall_temperature
        elif self.films() and is_correlated(self):
            wall = sum(part.area_share * part.wall_temperature for part in self.films().values())
        else:
            wall = mean + heat_flux / self.coefficient
        self.define(self.wall_temperature, wall)
        self._report({"hydraulic_diameter": channel.diameter})
        if not self.computes_flow:
            self._losses = ()
            return
        self.define(self.mach, choking.greatest_mach(self))
        drop, losses = None if cells is None else cells.pressure_drop, {}
        if fluxes and self.films():
            in_channel = self._two_phase_equations(fluxes, cells)
        else:
            factor = self.coefficient_factor if is_correlated(self) and not cells else None
            flow = self.flow_equations(channel, self.inlet.flow, heating, self._property_at, factor)
            losses = {name: self.pressure_drop_factor * loss for name, loss in channel.pressure_drops(flow).items()}
            in_channel = sum(losses.values())
            self._report(channel.figures(flow))
        if cells and is_correlated(self) and not self.condenses_as_one:
            self.define(self.coefficient, cells.coefficient)
        if cells and drop is not None:
            in_channel = drop
            losses = {name: loss for name, loss in cells.losses.items() if name in (*losses, "acceleration")}
        connections = {name: self.pressure_drop_factor * loss for name, loss in channel.connection_losses.items()}
        self._report({f"pressure_drops.{name}": loss for name, loss in (losses | connections).items()})
        self._losses = [in_channel, *connections.values()]
        self.define(self.channel_drop, self.computed_drop)

    def _two_phase_equations(self, fluxes: ZoneFluxes, cells: CellMeans | None) -> Scalar:
        """State the film of each regime, and their mean. Returns the pressure drop."""
        curve, films, area = fluxes.curve, self.films(), self.way.flow_area
        self.define(self.density, (curve.exit if curve.is_heated else curve.entry).density())
        self.define(self.velocity, self.inlet.flow / (self.density * area))
        if self.condenses_as_one:
            self.two_phase.condense_as_one(fluxes)
        else:
            for regime, part in films.items():
                part.film_equations(regime, fluxes)
        if is_correlated(self) and self.condenses_as_one:
            self.define(self.coefficient, self.two_phase.coefficient)
        elif is_correlated(self) and not cells:
            self.define(
                self.coefficient, 1 / sum(fluxes.weights[name] / part.coefficient for name, part in films.items())
            )
        drop = sum(part.pressure_drop for part in films.values())
        if not curve.is_heated:
            # A vapour regains pressure as it slows, but that is not to be relied on.
            return drop
        densities = [self.two_phase.film_as(phase).density for phase in ("liquid", "gas")]
        before, after = (momentum_volume(clamp(end.extended_quality, 0, 1), *densities) for end in self.channel_ends())
        return drop + (self.inlet.flow / area) ** 2 * (after - before)

    def in_cells(self, heating: Scalar) -> Flowing:
        return Flowing(self, heating, self.area_ratio)

    def take_channel(self, usual: Channel) -> None:
        """Take a channel, with the correlations that the side's keys choose, and as its `channel` key remakes it."""
        keys = {field: getattr(type(self), name) for field, name in _CHOSEN_BY.items()}
        chosen = {field: own for field, key in keys.items() if key and (own := key.correlation(self))}
        channel = usual.changed(**chosen) if chosen else usual
        if self.channel:
            with plain_algebra(f'The channel "{self.channel}"'):
                plain, channel = channel, CHANNELS[self.place][self.channel](channel)
            rules.require_a_channel(self, plain, channel, _CHOSEN_BY)
        self.way = channel if is_correlated(self) else channel.changed(film=None)
        self.cell_flows = self.cell_walls = self.cell_qualities = ()

    def _property_at(self, name: str, temperature: Scalar) -> Scalar:
        return self.properties.of(name, temperature, self.inlet.pressure)

    def _report(self, figures: Mapping[str, Scalar]) -> None:
        """Define those of some results that this kind of side has a key for."""
        for path, figure in figures.items():
            table, _, name = path.rpartition(".")
            part = self.component(table) if table else self
            if part is not None and (quantity := part.component(name)) is not None:
                self.define(quantity, figure)

    def ways_to_settle(self, unknown: set[int]) -> list[str]:
        if self.computes_flow or not self.was_given("pressure_drop") or id(self.pressure_drop) not in unknown:
            return []
        advice = f"To have {self.key('pressure_drop')} computed, give the"
        if missing := [name for name in BULK_PROPERTIES if not self.has(name)]:
            return [f"{advice} {' and '.join(missing)} of {self.substance.name}."]
        return [f"{advice} baffles."] if self.place == "shell" else []

    def fallbacks(self) -> list[Constraint]:
        is_offered = self._losses and not self.insists_on_drop
        return [self.component("pressure_drop_equation")] if is_offered else []

    def unused(self) -> Iterable[VarData]:
        names: Iterable[str] = FLOW_VALUES if self.has_flow and not self.computes_flow else ()
        if self.films():
            names = ("reynolds", "prandtl", "specific_heat", "viscosity", "conductivity", "viscosity_ratio")
        return [*super().unused(), *map(self.component, names)]

    def undefined(self) -> Iterable[VarData]:
        parts = self.component("pressure_drops") if rules.is_drop_overruled(self) else None
        unknown = [self.mach] if self.has_flow and not choking.has_mach(self) else []
        return unknown if parts is None else [*unknown, *(quantity for _, quantity in parts.quantities())]

    def share_of_pressure_lost(self) -> float:
        return choking.share_of_pressure_lost(self)

    def is_choked(self) -> bool:
        return choking.momentum_over_pressure(self) >= 1

    def is_near_choking(self) -> bool:
        return choking.is_near_choking(self)

    def check(self) -> Iterator[str]:
        if self.is_choked():
            raise NoSolution(self.choking_message(None))
        yield from super().check()
        yield from rules.check(self)

    def departures_from_practice(self) -> Iterator[str]:
        """Warnings about the velocity and the pressure drop."""
        return good_practice.of_stream(self)

    def wall_at_outlet(self) -> float:
        """Roughly the temperature of the wetted surface where the solved stream leaves."""
        return rules.wall_between(self.outlet.temperature, *self.facing)


def _is_free(given: object) -> bool:
    return isinstance(given, str) and given.strip() == FREE


def _has_pressure(state: Mapping[str, object]) -> bool:
    return state.get("pressure") is not None and not _is_free(state["pressure"])
