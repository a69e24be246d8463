"""The films of a side that boils or condenses in a channel: one for its liquid, its two phases, and its vapour."""

from collections.abc import Callable

from numpy.polynomial.legendre import leggauss

from htmodels.algebra import Scalar, clamp, sqrt
from htmodels.correlations.flow import Flow
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.exchange.film import Film
from htmodels.exchange.heat_curve import CellMeans, ZoneFluxes
from htmodels.exchange.side import Side
from htmodels.exchange.two_phase_flow import at_wall, condensing_resistance, held_density, in_channel
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, Derived, Quantity, as_a_result
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.thermal.condensing import Condensate
from htmodels.units import kinds

# Gauss points in the root of the quality, since a boiling flow changes fastest where its first vapour forms.
_POINTS = [
    (((point + 1) / 2) ** 2, weight * (point + 1) / 2)
    for point, weight in zip(*(each.tolist() for each in leggauss(5)), strict=True)
]


class Regime(Part):
    """The stretch of a side that is all liquid, or all vapour."""

    coefficient = Quantity(kinds.COEFFICIENT, "Film coefficient, on this side's own surface")
    heat_flux = Quantity(kinds.HEAT_FLUX, "Mean heat flux", ANY)
    wall_temperature = Quantity(kinds.TEMPERATURE, "Mean temperature of the wetted surface")
    area_share = Derived(kinds.FRACTION, "Its share of the surface", ANY)
    pressure_drop = Derived(kinds.PRESSURE_DIFFERENCE, "Pressure lost in it", ANY)
    _gradient = Quantity(kinds.PRESSURE_DIFFERENCE, "Pressure lost for each unit of the share of the heat", ANY)
    _liquid = Table(Film, "The whole flow as liquid", when=as_a_result)
    _gas = Table(Film, "The whole flow as vapour", when=as_a_result)

    _of_cells: CellMeans | None = None
    """Takes the place of the values at its mean state, if the unit is cut into cells."""

    @property
    def side(self) -> Side:
        side: Side = self.parent_block()
        return side

    def film_equations(self, regime: str, fluxes: ZoneFluxes) -> None:
        side, curve = self.side, fluxes.curve
        temperature = sum(curve.end_temperatures(regime)) / 2
        self._take_share(regime, fluxes)
        excess = (1 if curve.is_heated else -1) * self.heat_flux / self.coefficient
        self._set_wall(temperature + excess)
        of = getattr(side.fit.at(curve.entry.pressure), regime)
        flow = self._whole_flow(regime, of, temperature, self.wall_temperature)
        self._set_film(lambda: flow.coefficient)
        self._set_pressure_drop(regime, fluxes, flow.pressure_drop, GRAVITY * flow.density)

    def film_as(self, phase: str) -> Film:
        """The part that holds the film of the side's whole flow in one phase."""
        self.provide(getattr(Regime, f"_{phase}"), 1)
        film: Film = self.component(f"_{phase}")
        return film

    def _take_share(self, regime: str, fluxes: ZoneFluxes) -> None:
        self.define(self.heat_flux, fluxes.of_regimes[regime])
        cells = self._of_cells = fluxes.of_cells.get(regime)
        share = cells.area_share if cells else fluxes.curve.width(regime) * fluxes.mean / self.heat_flux
        self.define(self.area_share, share)

    def _set_wall(self, at_mean_state: Scalar) -> None:
        self.define(self.wall_temperature, self._of_cells.wall_temperature if self._of_cells else at_mean_state)

    def _set_film(self, by_method: Callable[[], Scalar]) -> None:
        side, cells = self.side, self._of_cells
        if side.correlation == "none":
            self.define(self.coefficient, side.coefficient)
        else:
            self.define(self.coefficient, cells.coefficient if cells else side.coefficient_factor * by_method())

    def _set_pressure_drop(self, regime: str, fluxes: ZoneFluxes, friction: Scalar, weight: Scalar) -> None:
        """From the friction that the whole channel would have in this regime, and the weight of a metre of it."""
        if self._of_cells and self._of_cells.pressure_drop is not None:
            self.define(self.pressure_drop, self._of_cells.pressure_drop)
            # 1e-3 keeps the gradient of an empty regime finite.
            self.define(self._gradient, self.pressure_drop / (fluxes.curve.width(regime) + 1e-3))
            return
        whole = self.side.pressure_drop_factor * friction + self.side.way.rise * weight
        self.define(self._gradient, whole * fluxes.mean / self.heat_flux)
        self.define(self.pressure_drop, self._gradient * fluxes.curve.width(regime))

    def _whole_flow(self, phase: str, of: Callable[[str, Scalar], Scalar], temperature: Scalar, wall: Scalar) -> Flow:
        """The side's whole flow in one phase, with its `coefficient` and its `pressure_drop` over the whole channel."""
        side, film = self.side, self.film_as(phase)
        self.define(film.bulk_temperature, temperature)
        self.define(film.wall_temperature, wall)
        flow = film.flow_equations(side.way, side.inlet.flow, float(side.curve.is_heated), of, 1)
        if side.way.film is None:
            self.define(film.coefficient, side.coefficient)
        return flow.changed(coefficient=film.coefficient, pressure_drop=sum(side.way.pressure_drops(flow).values()))


class TwoPhaseRegime(Regime):
    """The stretch in which a side boils or condenses. Its coefficient is a mean over the quality."""

    temperature_difference = Quantity(kinds.TEMPERATURE_DIFFERENCE, "Across the film")
    _pressure = Quantity(kinds.PRESSURE, "Halfway through its heat", ANY)

    conditions: list[Flow]
    """What its correlations were called with, at each quality."""

    def film_equations(self, regime: str, fluxes: ZoneFluxes) -> None:
        side, channel = self.side, self.side.way
        self._take_share(regime, fluxes)
        whole, (lowest, highest) = self._across_film()
        saturated: Saturated = whole._saturated
        liquid = self._saturated_flow("liquid", saturated, saturated.bubble_temperature)
        vapour = self._saturated_flow("gas", saturated, saturated.dew_temperature)
        whole = in_channel(whole, side, liquid, vapour)
        if channel.film is not None and not side.curve.is_heated:
            whole = self._draining(whole, highest - lowest)
        flows = self.conditions = [whole.changed(quality=lowest + (highest - lowest) * at) for at, _ in _POINTS]

        def mean(of: Callable[[Flow], Scalar]) -> Scalar:
            return sum(weight * of(flow) for flow, (_, weight) in zip(flows, _POINTS, strict=True))

        def resistance(flow: Flow) -> Scalar:
            if side.curve.is_heated:
                return 1 / channel.boiling(flow)
            return condensing_resistance(channel.condensing(flow), flow, glide)

        glide = (saturated.dew_temperature - saturated.bubble_temperature) / saturated.latent_heat
        self._set_film(lambda: 1 / mean(resistance))
        friction = mean(channel.two_phase_friction)
        self._set_pressure_drop(
            regime, fluxes, friction, 0 if isinstance(channel.rise, float) else GRAVITY * mean(held_density)
        )

    def condense_as_one(self, fluxes: ZoneFluxes) -> None:
        """The whole duty through one film that gravity drains, with half the pressure drop of the inlet's vapour."""
        side, entry = self.side, fluxes.curve.entry
        self._take_all(fluxes)
        whole, (lowest, highest) = self._across_film()
        self._set_film(lambda: self._draining(whole, highest - lowest).draining_coefficient)
        entering = side.fit.at(entry.pressure)
        temperature = entering.temperature(entry.extended_quality)
        vapour = self._whole_flow("gas", lambda name, _: entering.gas(name, temperature), temperature, temperature)
        self.define(self._gradient, side.pressure_drop_factor * vapour.pressure_drop / 2)
        self.define(self.pressure_drop, self._gradient)

    def boil_in_pool(self, fluxes: ZoneFluxes, coefficient: Callable[[Flow], Scalar]) -> None:
        """The whole duty into a still pool."""
        self._take_all(fluxes)
        self._of_cells = fluxes.of_cells.get("two_phase")
        self.conditions = [self._across_film()[0]]
        self._set_film(lambda: coefficient(self.conditions[0]))
        self.define(self._gradient, 0.0)

    def _take_all(self, fluxes: ZoneFluxes) -> None:
        self.conditions, self._of_cells = [], None
        self.define(self.heat_flux, fluxes.mean)
        self.define(self.area_share, 1.0)

    def _across_film(self) -> tuple[Flow, list[Scalar]]:
        """State the heat through the film. Returns the fluid in it, and the lowest and the highest quality."""
        side, curve = self.side, self.side.curve
        ends = (curve.entry, curve.exit) if curve.is_heated else (curve.exit, curve.entry)
        qualities = [clamp(end.extended_quality, 0, 1) for end in ends]
        self.define(self._pressure, curve.pressure(sum(curve.extent("two_phase")) / 2))
        saturated = side.fit.at(self._pressure)
        # As a quotient it has one root. As a product, Newton's steps would head for no flux and no bubbles.
        self.define(self.temperature_difference, self.heat_flux / self.coefficient)
        excess = (1 if curve.is_heated else -1) * self.temperature_difference
        self._set_wall(saturated.temperature(sum(qualities) / 2) + excess)
        return at_wall(side, saturated, self.temperature_difference, self.heat_flux), qualities

    def _saturated_flow(self, phase: str, saturated: Saturated, temperature: Scalar) -> Flow:
        return self._whole_flow(phase, lambda name, _: getattr(saturated, phase)(name), temperature, temperature)

    def _draining(self, flow: Flow, change_of_quality: Scalar) -> Flow:
        """The flow with its condensate, and the coefficient that this has when gravity alone drains it."""
        film_temperature = self.wall_temperature + self.temperature_difference / 2
        condensate = Condensate(flow._saturated, film_temperature, flow.latent_heat)
        # 1e-8 keeps the film finite where nothing condenses.
        condensed = self.side.inlet.flow * sqrt(change_of_quality**2 + 1e-8)
        draining = self.side.way.draining_film(condensate, flow.temperature_difference, condensed)
        return flow.changed(_condensate=condensate, draining_coefficient=draining)
