"""An air cooler: a bank of finned tubes, with fans that draw on the open air."""

from collections.abc import Iterator, Mapping

from htmodels.algebra import Scalar
from htmodels.equipment.finned.unit import FinnedTube
from htmodels.errors import InputError
from htmodels.exchange.side import Side
from htmodels.model.declarations import NOT_NEGATIVE, UP_TO_ONE, Choice, Derived, Limits, Quantity, Role
from htmodels.model.part import FREE, Part
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import value
from htmodels.units import ATMOSPHERE, kinds, show

_USUAL_FACE_VELOCITIES = (1.5, 4.0)


def standard_pressure(altitude: Scalar) -> Scalar:
    """Of the standard atmosphere, below 11 km.

    >>> round(standard_pressure(1000), -1)
    89870.0
    """
    return ATMOSPHERE * (1 - 0.0065 * altitude / 288.15) ** 5.25588


class Fan(Part):
    """All the fans together."""

    draught = Choice("Whether the fans push cold air in, or draw warm air out", ("forced", "induced"), "forced")
    efficiency = Quantity(
        kinds.FRACTION, "Total efficiency of fan and drive", UP_TO_ONE, default=0.65, role=Role.OPTIONAL
    )
    coverage = Quantity(
        kinds.FRACTION, "Area of the fan rings over the face area", UP_TO_ONE, default=0.4, role=Role.OPTIONAL
    )
    extra_pressure_drop = Quantity(
        kinds.PRESSURE_DIFFERENCE, "Lost in guards, plenum and louvres", NOT_NEGATIVE, default=0.0, role=Role.OPTIONAL
    )
    volume_flow = Derived(kinds.VOLUME_FLOW, "Through the fans", NOT_NEGATIVE)
    pressure_rise = Derived(
        kinds.PRESSURE_DIFFERENCE,
        "The bank's drop, the extra drop, and the velocity head in the fan rings",
        NOT_NEGATIVE,
        label="Fan total pressure",
    )
    power = Derived(kinds.POWER, "Taken by the drives", NOT_NEGATIVE, label="Fan power")

    def power_equations(self, air: Side, face_area: Scalar) -> None:
        """State what it takes to move this stream."""
        density = (air.inlet if self.draught == "forced" else air.outlet).density()
        self.define(self.volume_flow, air.inlet.flow / density)
        head = density * (self.volume_flow / (self.coverage * face_area)) ** 2 / 2
        self.define(self.pressure_rise, air.pressure_drop + self.extra_pressure_drop + head)
        self.define(self.power, self.volume_flow * self.pressure_rise / self.efficiency)


@block
class AirCooler(FinnedTube):
    """Finned tubes in dry ambient air. `area`, U and the resistances are all on the outside of the bare tubes."""

    ambient_temperature = Quantity(
        kinds.TEMPERATURE, "Of the air that the fans draw", role=Role.GIVEN, label="Ambient temperature"
    )
    altitude = Quantity(
        kinds.LENGTH,
        "Above sea level; it sets the air's pressure",
        Limits(-500, 11000),
        default=0.0,
        role=Role.OPTIONAL,
        label="Altitude",
    )
    fan = Table(Fan, "The fans")

    def declare(self, inputs: object) -> None:
        if isinstance(inputs, Mapping) and isinstance(air := inputs.get("fin_side", {}), Mapping):
            inlet = air.get("inlet", {})
            if not isinstance(inlet, Mapping) or set(inlet) & {"temperature", "pressure", "enthalpy", "quality"}:
                raise InputError(
                    f"{self.key('fin_side.inlet')} is the open air, and takes only a flow. Give "
                    f"{self.key('ambient_temperature')} and {self.key('altitude')}, or use a finned_tube."
                )
            inputs = {**inputs, "fin_side": {"fluid": "air", **air, "inlet": {**inlet, "pressure": FREE}}}
        super().declare(inputs)

    def equations(self) -> None:
        air = self.fin_side
        self.define(air.inlet.temperature, self.ambient_temperature)
        self.define(air.inlet.pressure, standard_pressure(self.altitude))
        super().equations()
        self.fan.power_equations(air, self.face_area)

    def check(self) -> Iterator[str]:
        yield from super().check()
        if value(self.inlet_difference) > 0:
            yield f"The air is the warmer stream, so it heats the tubes. Check {self.key('ambient_temperature')}."
        low, high = _USUAL_FACE_VELOCITIES
        if not low <= round(velocity := self.fin_side.face_velocity.value, 4) <= high:
            yield f"The face velocity is {show(velocity, kinds.VELOCITY)}; {low:g} to {high:g} m/s is usual."

    def describe(self) -> str:
        return f"air cooler, {self.fan.draught} draught, {self.fins.shape} fins"
