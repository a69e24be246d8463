"""What all exchangers between two streams share: the balances, the rate equation and the figures of merit."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from htmodels.algebra import Scalar, choose, maximum
from htmodels.correlations.arrangements import correction_factor
from htmodels.equipment import duty_checks, duty_guess, duty_limits, zone_checks, zone_guess
from htmodels.equipment.cost import Cost
from htmodels.equipment.course import Allotment
from htmodels.equipment.sense import given_sense, likely_sense
from htmodels.equipment.sides import Side
from htmodels.equipment.zones import ProfilePoint, Zone, Zoning
from htmodels.model.declarations import ANY, Count, Derived, Limits, Quantity, Role, as_a_result, where_given
from htmodels.model.plan import Plan
from htmodels.model.tables import Rows, Table
from htmodels.model.unit import Relaxation, Tear, Unit
from htmodels.model.values import Known, value
from htmodels.pyomo_internals import equation
from htmodels.units import kinds

_DIFFERENCE = kinds.TEMPERATURE_DIFFERENCE


class TwoStream(Unit):
    """Two sides that exchange heat, as one lump or in zones. A subclass gives the `span`, and defines U."""

    duty = Quantity(kinds.POWER, "Heat flow from the hot stream to the cold", ANY, role=Role.EITHER, label="Duty")
    area = Quantity(kinds.AREA, "Surface, over all shells", role=Role.EITHER, safe=1, label="Area")
    overall_coefficient = Quantity(kinds.COEFFICIENT, "U with fouling", label="U, fouled")
    clean_coefficient = Quantity(kinds.COEFFICIENT, "U without fouling", label="U, clean")
    conductance = Quantity(kinds.CONDUCTANCE, "U times area")
    overdesign = Quantity(
        kinds.FRACTION,
        "Excess of the area over what the duty needs",
        Limits(-1),
        default=0.0,
        safe=1,
        is_margin=True,
        advice='To check a unit against a duty, set {part}.overdesign = "?".',
        label="Overdesign",
        role=Role.OPTIONAL,
    )
    shells = Quantity(
        kinds.NUMBER, "Shells in series", default=1, typical=2, whole=True, label="Shells in series", role=Role.OPTIONAL
    )
    required_area = Derived(kinds.AREA, "The area that the duty needs")
    heat_flux = Derived(kinds.HEAT_FLUX, "Duty over required area", ANY)
    lmtd = Derived(
        _DIFFERENCE,
        "Log-mean difference: counterflow's, except in parallel flow; of zones, weighted",
        ANY,
        label="LMTD",
    )
    correction_factor = Derived(kinds.NUMBER, "F: mean temperature difference over LMTD", label="F")
    mean_temperature_difference = Derived(_DIFFERENCE, "F times LMTD", ANY)
    minimum_approach = Derived(
        _DIFFERENCE, "The least difference of temperature, at an end or inside", label="Approach"
    )
    ntu = Derived(kinds.NUMBER, "Conductance over the smaller capacity rate", label="NTU")
    effectiveness = Derived(
        kinds.FRACTION, "Duty over the most that counterflow could give", Limits(0, 1), label="Effectiveness"
    )
    cost = Table(Cost, "Capital and pumping cost", when=where_given("cost"))
    segments = Count("Segments in each zone. Left out, as many as the specific heats call for", 200)
    zones = Rows(Zone, "Stretches between dew and bubble points, from the hot inlet", when=as_a_result)
    profile = Rows(ProfilePoint, "The ends of the segments, from the hot inlet", when=as_a_result)
    _required_conductance = Quantity(kinds.CONDUCTANCE, "U times the required area")
    _closure = Quantity(kinds.NUMBER, "Both streams' temperature changes, over the inlet difference", ANY)

    zoning: Zoning | None = None
    is_zoned = False
    _sense: int | None = None
    _was_curved = False

    @property
    def sides(self) -> tuple[Any, Any]:
        """The two sides, in the order in which they are declared."""
        first, second = [part for part in self._parts if isinstance(part, Side)]
        return first, second

    @property
    def has_shells(self) -> bool:
        """A type that has no shells withdraws the key, and sets `shells` to 1."""
        return "shells" in self.declarations

    @property
    def inlet_difference(self) -> Scalar:
        return self.sides[0].inlet.temperature - self.sides[1].inlet.temperature

    @property
    def direction(self) -> Scalar:
        """1 if a positive duty goes from the first side to the second, and -1 if the other way."""
        return 1

    @property
    def is_cocurrent(self) -> bool:
        return False

    @property
    def is_pure(self) -> Scalar:
        """The condition under which the flow is purely counter or parallel, so that F is 1."""
        return False

    def span(self, first: Scalar, second: Scalar, shells: Scalar) -> Scalar:
        """The inlet difference over the mean difference, from the transfer units of the two sides."""
        raise TypeError(f"{type(self).__name__} must give its span")

    def sense(self) -> int:
        """1 if the first side gives heat, and -1 if it takes it. Zones must know before they are solved."""
        self._sense = given_sense(*self.sides) or self._sense or likely_sense(*self.sides)
        return self._sense

    def heats(self, side: Any) -> bool:
        return bool(side is self.sides[1 if self.sense() > 0 else 0])

    def takes_one_film(self, side: Any) -> bool:
        """Whether one coefficient is to serve a side that changes phase."""
        return False

    def needs_of(self, side: Any) -> set[str]:
        """The properties of a side's fluid that the unit's own equations rest on."""
        return set()

    def rise_of(self, side: Any) -> Scalar:
        return 0.0

    def surface_ratio(self, side: Any) -> Scalar:
        """The unit's area over that of one side."""
        return 1

    @property
    def has_curved_profile(self) -> bool:
        """Whether even a single zone needs segments."""
        return bool(self.segments or self._was_curved or zone_checks.needs_segments(self, are_solved=False))

    def segment_count(self) -> int:
        """How many segments each zone has, or 0 for a lump."""
        changes = any(side.changes_phase for side in self.sides)
        if self.segments:
            return int(self.segments) if changes or self.segments > 1 else 0
        if self.has_curved_profile:
            return 12 if changes else 24
        return 4 if any(len(side.zoned_regimes) > 1 for side in self.sides) else int(changes)

    def make_plan(self) -> Plan:
        count = self.segment_count()
        return replace(super().make_plan(), segments=count, hot_side=count and self.sense())

    def revise_plan(self) -> bool:
        if not all(side.inlet.flow.value > 0 for side in self.sides):
            return False
        before = self.make_plan()
        # The leeway keeps a case on the threshold from going back and forth.
        self._was_curved = zone_checks.needs_segments(self, True, leeway=0.02 * self._was_curved)
        self._sense = 1 if value(self.inlet_difference) >= 0 else -1
        if changed := self.make_plan() != before:
            self.forget_values()
        return changed

    def equations(self) -> None:
        first, second = self.sides
        count = self.segment_count()
        self.is_zoned, self.zoning = bool(count), None
        if count:
            sense = self.sense()
            sign = sense * self.direction
            self.zoning = Zoning(self, [first, second][::sense], count, sign * self.duty)
            self.zoning.state_unit(sign * self.duty, sign)
        else:
            self._as_one_lump()
        heat = self.direction * self.duty
        first.energy_balance = equation(first.inlet.flow * first.enthalpy_drop, heat)
        second.energy_balance = equation(second.inlet.flow * second.enthalpy_drop, -heat)
        self.define(self.conductance, self.overall_coefficient * self.area)
        self.define(self._required_conductance, self.conductance / (1 + self.overdesign))
        self.define(self.required_area, self.area / (1 + self.overdesign))
        self.define(self.heat_flux, self.duty / self.required_area)
        if self.was_given("cost"):
            self.cost.price(self)

    def allot(self, side: Any) -> Allotment:
        assert self.zoning is not None
        return self.zoning.allot(side)

    def unused(self) -> list[Any]:
        return [self._closure] if self.zoning else []

    def _as_one_lump(self) -> None:
        # Each stream changes by transfer units / span of the inlet difference. The rate equation takes the sum of
        # the two, which still fixes an outlet temperature when one stream is shut off and the duty is zero.
        first, second = self.sides
        self.provide(TwoStream.zones, 0)
        self.provide(TwoStream.profile, 0)
        units = self.transfer_units()
        self.define(self._closure, sum(units) / self.span(*units, self.shells))
        changes = first.enthalpy_drop / first.mean_specific_heat - second.enthalpy_drop / second.mean_specific_heat
        self.heat_transfer = equation(changes, self._closure * self.inlet_difference)
        self._figures_of_merit(*units)

    def transfer_units(self) -> tuple[Scalar, Scalar]:
        """UA / C of each side, kept finite for a stream that is shut off."""
        first, second = (1 / (side.capacity_rate / self._required_conductance + 1e-12) for side in self.sides)
        return first, second

    def _figures_of_merit(self, first: Scalar, second: Scalar) -> None:
        """Results of the solution, each first as a share of the inlet difference, so that this may be zero."""
        mean = self._closure / (first + second)
        difference = self.direction * self.inlet_difference
        self.define(self.mean_temperature_difference, mean * difference)
        self.define(self.correction_factor, choose(self.is_pure, 1.0, correction_factor(1 / mean, first, second)))
        self.define(self.lmtd, self.mean_temperature_difference / self.correction_factor)
        self.define(self.effectiveness, maximum(first, second) * mean)
        closest = 1 - (self._closure if self.is_cocurrent else self.effectiveness)
        self.define(self.minimum_approach, abs(closest * difference))
        self.define(self.ntu, maximum(*(self.conductance / side.capacity_rate for side in self.sides)))

    def guess(self, size: float) -> None:
        self.guess_at(size, None)

    def guess_at(self, size: float, duty: float | None) -> None:
        """Guess, with an estimate of the duty for when nothing gives it."""
        (zone_guess if self.zoning else duty_guess).guess(self, size, duty)

    def expected_duty(self) -> float | None:
        """The duty that a given value of the unit's own implies, once the inlets have values."""
        return None

    def guess_surface(self, size: float, conductance: float) -> None:
        """Start whatever sets U and the area, once the streams have values. About `conductance` is needed."""

    def validate(self) -> None:
        duty_checks.validate(self)

    def tears(self) -> Iterator[Tear]:
        if self.zoning:
            yield Tear(self.heat_transfer, self.duty, 1)

    def relaxations(self) -> Iterator[Relaxation]:
        return zone_checks.relaxations(self) if self.zoning else duty_limits.relaxations(self)

    def explain(self, known: Known) -> str | None:
        return zone_checks.explain(self, known) if self.zoning else duty_limits.explain(self, known)

    def remedy_for_cross(self) -> str:
        """How else than by more shells this unit could come closer to counterflow."""
        return ""

    def check(self) -> Iterator[str]:
        if self.zoning:
            return zone_checks.check(self)
        duty_limits.require_a_real_size(self)
        return duty_checks.check(self)

    def undefined(self) -> Iterator[Any]:
        if not self.zoning:
            yield from duty_checks.undefined(self)
        elif len(zone_checks.filled_zones(self)) > 1 or all(side.changes_phase for side in self.sides):
            yield from (self.ntu, self.effectiveness)
