"""An exchanger in zones, which meet at the dew and bubble points of both sides, and in segments within each zone."""

from itertools import pairwise
from typing import Any

from pyomo.core import Constraint

from htmodels.algebra import Scalar, choose, clamp, maximum, minimum, sqrt, tanh
from htmodels.correlations.arrangements import correction_factor, inverse_logarithmic_mean
from htmodels.equipment.course import Allotment, Course
from htmodels.model.declarations import ANY, Derived, Quantity, as_a_result
from htmodels.model.part import Part
from htmodels.units import kinds

ROLES = ("hot", "cold")
# A share of the heat, so that a mean over zones that are all empty has a value.
_TRACE = 1e-5
_OPENING = 8.0
_WORDS = {"liquid": "liquid", "two_phase": "two-phase", "gas": "gas"}


class ProfilePoint(Part):
    """One place along the heat, counted from the hot stream's inlet."""

    duty = Derived(kinds.POWER, "Heat passed up to here", ANY)
    hot_temperature = Quantity(kinds.TEMPERATURE, "Of the stream that gives heat")
    cold_temperature = Quantity(kinds.TEMPERATURE, "Of the stream that takes it")
    _hot_quality = Quantity(kinds.FRACTION, "Extended quality", ANY, when=as_a_result)
    _cold_quality = Quantity(kinds.FRACTION, "Extended quality", ANY, when=as_a_result)

    def lie_on(self, role: str, course: Course, share: Scalar, edge: int | None) -> None:
        """State one stream's temperature at a share of its heat. `edge` is its place among the edges, if it is one."""
        side, temperature = course.side, self.component(f"{role}_temperature")
        edge = 0 if course.entry is course.exit else edge
        self.provide(getattr(ProfilePoint, f"_{role}_quality"), side.changes_phase and edge is None)
        if edge is not None:
            self.define(temperature, course.edge_temperature(edge))
            return
        if side.changes_phase:
            saturated, quality = side.fit.at(course.pressure(share)), self.component(f"_{role}_quality")
            self.define(temperature, saturated.temperature(quality))
            enthalpy = saturated.enthalpy(quality)
        else:
            enthalpy = side.properties.enthalpy(temperature, course.pressure(share))
        self.add_component(f"{role}_balance", Constraint(expr=enthalpy == course.enthalpy(share)))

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
    _pure = Quantity(kinds.INVERSE_DIFFERENCE, "One over the LMTD", ANY)
    _actual = Quantity(kinds.INVERSE_DIFFERENCE, "One over F times the LMTD")

    regimes: tuple[str, ...]
    points: list[ProfilePoint]

    def caption(self) -> str:
        return " against ".join(_WORDS[regime] for regime in self.regimes)

    def changes(self) -> list[Scalar]:
        """How much each stream's temperature changes. The trifle keeps the ends of an isothermal zone resolved."""
        first, last = self.points[0], self.points[-1]
        pairs = ((point.component(f"{role}_temperature") for point in (first, last)) for role in ROLES)
        return [sqrt((before - after) ** 2 + 1e-14) for before, after in pairs]

    def undefined(self) -> list[Any]:
        is_empty = abs(self.duty.value) <= 1e-9 * abs(self.unit().duty.value)
        return [self.lmtd, self.correction_factor, self.overall_coefficient] if is_empty else []


class Zoning:
    """States the zones of a TwoStream. `sides` are the one that gives heat and the one that takes it."""

    def __init__(self, unit: Any, sides: list[Any], segments: int, heat: Scalar) -> None:
        self._unit = unit
        self.courses = hot, cold = [
            Course(side, is_heated) for side, is_heated in zip(sides, (False, True), strict=True)
        ]
        facing = cold.regimes if unit.is_cocurrent else cold.regimes[::-1]
        facing_edges = [self.on_cold(edge) for edge in cold.edges[1:-1]][:: 1 if unit.is_cocurrent else -1]
        edges: list[Scalar] = [0.0]
        for first, last in pairwise(hot.edges):
            edges += [*(clamp(edge, first, last) for edge in facing_edges), last]
        self.shares = [0.0]
        for first, last in pairwise(edges):
            self.shares += [*(first + (last - first) * (step / segments) for step in range(1, segments)), last]
        unit.provide(type(unit).zones, len(edges) - 1)
        unit.provide(type(unit).profile, len(self.shares))
        self.zones, self.points = unit.members("zones"), unit.members("profile")
        end = len(self.shares) - 1
        hot_edges = {place * segments * len(facing): place for place in range(len(hot.edges))}
        # Where both sides have boundaries, it is not known beforehand which point the cold side's lie on.
        places = range(len(cold.edges)) if len(hot.regimes) == 1 else (0, len(facing))
        cold_edges = {
            place * end // len(facing): place if unit.is_cocurrent else len(facing) - place for place in places
        }
        for index, (point, share) in enumerate(zip(self.points, self.shares, strict=True)):
            point.lie_on("hot", hot, share, hot_edges.get(index))
            point.lie_on("cold", cold, self.on_cold(share), cold_edges.get(index))
            unit.define(point.duty, share * heat)
        pairs = [(own, other) for own in hot.regimes for other in facing]
        for place, (zone, regimes) in enumerate(zip(self.zones, pairs, strict=True)):
            zone.regimes = regimes
            unit.define(zone.share, edges[place + 1] - edges[place])
            zone.points = self.points[place * segments : (place + 1) * segments + 1]
            self._state(zone, heat)
        self.pure, self.actual = (
            sum(zone.share * zone.component(name) for zone in self.zones) for name in ("_pure", "_actual")
        )

    def on_cold(self, share: Scalar) -> Scalar:
        """The share of the cold stream's heat at a share of the hot stream's, and the other way round."""
        return share if self._unit.is_cocurrent else 1.0 - share

    def closest_approach(self) -> Scalar:
        return minimum(*(point.difference for point in self.points))

    def allot(self, side: Any) -> Allotment:
        place = 0 if side is self.courses[0].side else 1
        course, ratio = self.courses[place], self._unit.surface_ratio(side)
        groups = {regime: [zone for zone in self.zones if zone.regimes[place] == regime] for regime in course.regimes}
        return Allotment(
            course,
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

    def _state(self, zone: Zone, heat: Scalar) -> None:
        unit, differences = self._unit, [point.difference for point in zone.points]
        inverse = sum(inverse_logarithmic_mean(*ends) for ends in pairwise(differences)) / (len(differences) - 1)
        if len(differences) > 2 and not unit.has_curved_profile:
            # A zone that has the unit to itself is a lump. This way the duty makes no step when a second one opens.
            lump = inverse_logarithmic_mean(differences[0], differences[-1])
            inverse = lump + (inverse - lump) * tanh(_OPENING * (1 - zone.share))
        unit.define(zone._pure, inverse)
        factor: Scalar = 1.0
        if unit.is_pure is not True:
            units = [change * zone._actual for change in zone.changes()][
                :: 1 if self.courses[0].side is unit.sides[0] else -1
            ]
            factor = choose(unit.is_pure, 1.0, correction_factor(unit.span(*units, unit.shells), *units))
        zone.arrangement = Constraint(expr=zone._actual * factor == zone._pure)
        resistance = 1 / unit.overall_coefficient
        for course, regime in zip(self.courses, zone.regimes, strict=True):
            resistance = resistance + unit.surface_ratio(course.side) * course.side.extra_resistance(regime)
        unit.define(zone.overall_coefficient, 1 / resistance)
        unit.define(zone.duty, zone.share * heat)
        unit.define(zone.lmtd, 1 / zone._pure)
        unit.define(zone.correction_factor, zone._pure / zone._actual)
        unit.define(zone.area, zone.duty * zone._actual * resistance)

    def state_unit(self, heat: Scalar, sign: Scalar) -> None:
        """The rate equation and the figures of merit. `sign` is that of the unit's duty."""
        unit, approach = self._unit, self.closest_approach()
        unit.heat_transfer = Constraint(expr=heat * self.actual == unit._required_conductance)
        unit.define(unit.mean_temperature_difference, sign / self.actual)
        unit.define(unit.lmtd, sign / self.pure)
        unit.define(unit.correction_factor, self.pure / self.actual)
        unit.define(
            unit.minimum_approach, approach if unit.minimum_approach.is_variable_type() else maximum(approach, 0)
        )
        larger = maximum(*(abs(course.entry.temperature - course.exit.temperature) for course in self.courses))
        unit.define(
            unit.effectiveness, larger / (self.courses[0].entry.temperature - self.courses[1].entry.temperature)
        )
        unit.define(unit.ntu, unit.conductance * larger / heat)
