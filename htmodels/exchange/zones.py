"""An exchanger in zones, which meet at the dew and bubble points of both sides, and in segments within each zone."""

from itertools import pairwise

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose, clamp, minimum, sqrt, tanh
from htmodels.correlations.arrangements import correction_factor, inverse_logarithmic_mean
from htmodels.exchange.arrangement import Arrangement
from htmodels.exchange.heat_curve import HeatCurve, ZoneFluxes
from htmodels.exchange.side import Side
from htmodels.model.declarations import ANY, Derived, Quantity, as_a_result
from htmodels.model.part import Part
from htmodels.model.unit import Unit
from htmodels.units import kinds

ROLES = ("hot", "cold")
# A share of the heat, so that a mean over zones that are all empty has a value.
_TRACE = 1e-5
_OPENING = 8.0
_WORDS = {"liquid": "liquid", "two_phase": "two-phase", "gas": "gas"}


class CurvePoint(Part):
    """One place along the heat, counted from the hot stream's inlet."""

    hot_temperature = Quantity(kinds.TEMPERATURE, "Of the stream that gives heat")
    cold_temperature = Quantity(kinds.TEMPERATURE, "Of the stream that takes it")
    _hot_quality = Quantity(kinds.FRACTION, "Extended quality", ANY, when=as_a_result)
    _cold_quality = Quantity(kinds.FRACTION, "Extended quality", ANY, when=as_a_result)

    def place_on(self, role: str, curve: HeatCurve, share: Scalar, edge: int | None) -> None:
        """State one stream's temperature at a share of its heat. `edge` is its place among the edges, if it is one."""
        side, temperature = curve.side, self.component(f"{role}_temperature")
        edge = 0 if curve.entry is curve.exit else edge
        self.provide(getattr(CurvePoint, f"_{role}_quality"), side.changes_phase and edge is None)
        if edge is not None:
            self.define(temperature, curve.edge_temperature(edge))
            return
        if side.changes_phase:
            saturated, quality = side.fit.at(curve.pressure(share)), self.component(f"_{role}_quality")
            self.define(temperature, saturated.temperature(quality))
            enthalpy = saturated.enthalpy(quality)
        else:
            enthalpy = side.properties.enthalpy(temperature, curve.pressure(share))
        self.add_component(f"{role}_balance", Constraint(expr=enthalpy == curve.enthalpy(share)))

    @property
    def difference(self) -> Scalar:
        return self.hot_temperature - self.cold_temperature


class Zone(Part):
    """A stretch in which neither stream passes a dew or a bubble point. It may be empty."""

    duty = Derived(kinds.POWER, "Heat flow", ANY, label="Duty")
    area = Derived(kinds.AREA, "Its share of the required area", ANY, label="Area")
    overall_coefficient = Derived(kinds.COEFFICIENT, "U with fouling", label="U")
    lmtd = Derived(kinds.TEMPERATURE_DIFFERENCE, "Mean difference in counterflow, or in parallel flow", label="LMTD")
    correction_factor = Derived(kinds.NUMBER, "F", label="F")
    share = Derived(kinds.FRACTION, "Its share of the duty", ANY)
    _pure = Quantity(kinds.INVERSE_DIFFERENCE, "One over the LMTD", ANY, when=as_a_result)
    _actual = Quantity(kinds.INVERSE_DIFFERENCE, "One over F times the LMTD", when=as_a_result)

    regimes: tuple[str, ...]
    points: list[CurvePoint]
    width: Scalar
    """Its share of the heat in counterflow, or in parallel flow."""

    def caption(self) -> str:
        return " against ".join(_WORDS[regime] for regime in self.regimes)

    def changes(self) -> list[Scalar]:
        """How much each stream's temperature changes. 1e-14 keeps the derivative finite at constant temperature."""
        first, last = self.points[0], self.points[-1]
        pairs = ((point.component(f"{role}_temperature") for point in (first, last)) for role in ROLES)
        return [sqrt((before - after) ** 2 + 1e-14) for before, after in pairs]

    def undefined(self) -> list[Scalar]:
        is_empty = abs(self.duty.value) <= 1e-9 * abs(self.unit().duty.value)
        return [self.lmtd, self.correction_factor, self.overall_coefficient] if is_empty else []


class Zoning:
    """States a unit's temperatures against its heat. `curves` are those of the hot side and of the cold side."""

    def __init__(self, unit: Unit, sides: tuple[Side, Side], arrangement: Arrangement) -> None:
        self._unit, self._arrangement, segments = unit, arrangement, unit.plan.segments
        self.curves = hot, cold = [
            HeatCurve(side, is_heated)
            for side, is_heated in zip(sides[:: unit.plan.hot_side], (False, True), strict=True)
        ]
        facing = cold.regimes if arrangement.is_cocurrent else cold.regimes[::-1]
        facing_edges = [self.on_cold(edge) for edge in cold.edges[1:-1]][:: 1 if arrangement.is_cocurrent else -1]
        edges: list[Scalar] = [0.0]
        for first, last in pairwise(hot.edges):
            edges += [*(clamp(edge, first, last) for edge in facing_edges), last]
        self.shares = [0.0]
        for first, last in pairwise(edges):
            self.shares += [*(first + (last - first) * (step / segments) for step in range(1, segments)), last]
        unit.provide(type(unit).zones, len(edges) - 1)
        unit.provide(type(unit)._curve, len(self.shares))
        self.zones: list[Zone] = [*unit.members("zones")]
        self.points: list[CurvePoint] = [*unit.members("_curve")]
        end = len(self.shares) - 1
        hot_edges = {place * segments * len(facing): place for place in range(len(hot.edges))}
        # Where both sides have boundaries, it is not known beforehand which point the cold side's lie on.
        places = range(len(cold.edges)) if len(hot.regimes) == 1 else (0, len(facing))
        cold_edges = {
            place * end // len(facing): place if arrangement.is_cocurrent else len(facing) - place for place in places
        }
        for index, (point, share) in enumerate(zip(self.points, self.shares, strict=True)):
            point.place_on("hot", hot, share, hot_edges.get(index))
            point.place_on("cold", cold, self.on_cold(share), cold_edges.get(index))
        pairs = [(own, other) for own in hot.regimes for other in facing]
        for place, (zone, regimes) in enumerate(zip(self.zones, pairs, strict=True)):
            zone.regimes = regimes
            # Past Pyomo, which would take a plain Var for a new component.
            zone.__dict__["width"] = edges[place + 1] - edges[place]
            zone.points = self.points[place * segments : (place + 1) * segments + 1]
            for declared in (Zone._pure, Zone._actual):
                zone.provide(declared, not unit.plan.cutting)

    def rate_zones(self, heat: Scalar) -> None:
        """State each zone as an exchanger of its own, and the `profile`."""
        unit = self._unit
        unit.provide(type(unit).profile, len(self.shares))
        for row, point, share in zip(unit.members("profile"), self.points, self.shares, strict=True):
            unit.define(row.duty, share * heat)
            unit.define(row.hot_temperature, point.hot_temperature)
            unit.define(row.cold_temperature, point.cold_temperature)
        for zone in self.zones:
            self._state(zone, heat)
        self.pure, self.actual = (
            sum(zone.share * zone.component(name) for zone in self.zones) for name in ("_pure", "_actual")
        )

    def on_cold(self, share: Scalar) -> Scalar:
        """The share of the cold stream's heat at a share of the hot stream's, and the other way round."""
        return share if self._arrangement.is_cocurrent else 1.0 - share

    def closest_approach(self) -> Scalar:
        return minimum(*(point.difference for point in self.points))

    def fluxes(self, side: Side) -> ZoneFluxes:
        place = 0 if side is self.curves[0].side else 1
        curve, ratio = self.curves[place], side.area_ratio
        groups = {regime: [zone for zone in self.zones if zone.regimes[place] == regime] for regime in curve.regimes}
        return ZoneFluxes(
            curve,
            ratio / sum(zone.share * zone._actual / zone.overall_coefficient for zone in self.zones),
            {
                regime: ratio
                * sum(zone.share + _TRACE for zone in zones)
                / sum((zone.share + _TRACE) * zone._actual / zone.overall_coefficient for zone in zones)
                for regime, zones in groups.items()
            },
            {
                regime: sum(zone.share * zone._actual for zone in zones) / self.actual
                for regime, zones in groups.items()
            },
        )

    def inverse_lmtd(self, zone: Zone) -> Scalar:
        """Weighted over its segments."""
        differences = [point.difference for point in zone.points]
        inverse = sum(inverse_logarithmic_mean(*ends) for ends in pairwise(differences)) / (len(differences) - 1)
        if len(differences) > 2 and not self._unit.plan.is_curved:
            # A single zone is one lump. Blending into segments keeps the duty continuous as a second zone opens.
            lump = inverse_logarithmic_mean(differences[0], differences[-1])
            inverse = lump + (inverse - lump) * tanh(_OPENING * (1 - zone.width))
        return inverse

    def _state(self, zone: Zone, heat: Scalar) -> None:
        unit = self._unit
        unit.define(zone.share, zone.width)
        unit.define(zone._pure, self.inverse_lmtd(zone))
        factor: Scalar = 1.0
        if (is_pure := self._arrangement.is_pure) is not True:
            units = [change * zone._actual for change in zone.changes()][:: unit.plan.hot_side]
            ratio = self._arrangement.inlet_over_mean_difference(*units)
            factor = choose(is_pure, 1.0, correction_factor(ratio, *units))
        zone.arrangement = Constraint(expr=zone._actual * factor == zone._pure)
        resistance = 1 / unit.overall_coefficient
        for curve, regime in zip(self.curves, zone.regimes, strict=True):
            resistance = resistance + curve.side.area_ratio * curve.side.extra_resistance(regime)
        unit.define(zone.overall_coefficient, 1 / resistance)
        unit.define(zone.duty, zone.share * heat)
        unit.define(zone.lmtd, 1 / zone._pure)
        unit.define(zone.correction_factor, zone._pure / zone._actual)
        unit.define(zone.area, zone.duty * zone._actual * resistance)
