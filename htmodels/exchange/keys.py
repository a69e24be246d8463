"""The keys that all units between two streams have."""

from htmodels.algebra import Scalar
from htmodels.exchange.arrangement import Arrangement
from htmodels.exchange.cells.grid import Grid, Surface
from htmodels.exchange.cells.keys import CELLS, LOCALS, ProfilePoint
from htmodels.exchange.cost import Cost
from htmodels.exchange.side import Side
from htmodels.exchange.zones import CurvePoint, Zone, Zoning
from htmodels.model.declarations import (
    ANY,
    NOT_NEGATIVE,
    Count,
    Derived,
    Limits,
    Quantity,
    Role,
    as_a_result,
    where_given,
)
from htmodels.model.tables import Rows, Table
from htmodels.model.unit import Unit
from htmodels.units import kinds

_DIFFERENCE = kinds.TEMPERATURE_DIFFERENCE
MOST_SEGMENTS = 200

HOT_TO_COLD_DUTY = Quantity(
    kinds.POWER, "Heat flow from the hot stream to the cold", ANY, role=Role.EITHER, label="Duty"
)
"""The `duty` of a unit whose sides are named `hot` and `cold`."""
SHELLS = Quantity(
    kinds.NUMBER, "Shells in series", default=1, typical=2, whole=True, label="Shells in series", role=Role.OPTIONAL
)


class TwoStreamKeys(Unit):
    """The keys, and what `balance.py` leaves beside them for the guesses and the rules."""

    duty = Quantity(
        kinds.POWER, "Heat flow from the hotter side to the colder", NOT_NEGATIVE, role=Role.EITHER, label="Duty"
    )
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
    segments = Count("Segments in each zone. Left out, as many as accuracy needs", MOST_SEGMENTS)
    zones = Rows(Zone, "Stretches between dew and bubble points, from the hot inlet", when=as_a_result)
    profile = Rows(ProfilePoint, "The ends of the cells, pass by pass, or else those of the segments", when=as_a_result)
    cells, _locals = CELLS, LOCALS
    metal_temperature = Derived(kinds.TEMPERATURE, "Mean temperature of the wall's metal", label="Metal, mean")
    _curve = Rows(CurvePoint, "The ends of the segments, from the hot inlet", when=as_a_result)
    _required_conductance = Quantity(kinds.CONDUCTANCE, "U times the required area")
    _closure = Quantity(kinds.NUMBER, "Both streams' temperature changes, over the inlet difference", ANY)

    flow_arrangement: Arrangement
    zoning: Zoning | None = None
    """None where both streams keep their phases, and their specific heats vary little."""
    heated_surface: Surface
    grid: Grid | None = None
    """None with one cell."""
    direction: Scalar
    """1 if a positive duty goes from the first side to the second, and -1 if the other way."""

    @property
    def sides(self) -> tuple[Side, Side]:
        """The two sides, in the order in which they are declared."""
        first, second = self.parts_of(Side)
        return first, second

    @property
    def is_either_way(self) -> bool:
        """Whether the sides are named by their place, so that either may be the hot one."""
        return bool(type(self).duty.limits != ANY)

    @property
    def is_cocurrent(self) -> bool:
        return self.flow_arrangement.is_cocurrent

    @property
    def inlet_difference(self) -> Scalar:
        first, second = self.sides
        return first.inlet.temperature - second.inlet.temperature

    def transfer_units(self) -> tuple[Scalar, Scalar]:
        """UA / C of each side of a lump."""
        first, second = (transfer_units(self._required_conductance, side.capacity_rate) for side in self.sides)
        return first, second


def transfer_units(conductance: Scalar, capacity_rate: Scalar) -> Scalar:
    """UA / C, kept finite for a stream that is shut off."""
    return 1 / (capacity_rate / conductance + 1e-12)
