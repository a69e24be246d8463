"""What an exchanger costs to buy and to pump through, by the user's own coefficients and in their currency."""

from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Limits, Quantity, Role
from htmodels.model.part import Part
from htmodels.units import kinds

_YEAR = 366 * 86400.0


class Cost(Part):
    """Each shell costs base_price + area_price * (its area in m2) ^ area_exponent."""

    base_price = Quantity(
        kinds.NUMBER, "Price of a shell apart from its area", NOT_NEGATIVE, default=0.0, role=Role.OPTIONAL
    )
    area_price = Quantity(kinds.NUMBER, "Price of the area, at 1 m2", NOT_NEGATIVE, role=Role.GIVEN)
    area_exponent = Quantity(kinds.NUMBER, "Power of the area in the price", default=1.0, role=Role.OPTIONAL)
    capital_charge = Quantity(
        kinds.FRACTION, "Share of the capital that is charged each year", NOT_NEGATIVE, role=Role.GIVEN
    )
    # The limits catch a bare number meant in kWh or in hours, which would be millions or thousands of times off.
    energy_price = Quantity(
        kinds.ENERGY_PRICE,
        'Price of pumping energy, such as "0.1 /kWh"',
        Limits(0, 1e-4, strict=False),
        role=Role.GIVEN,
    )
    operating_time = Quantity(
        kinds.TIME, 'Running time in a year, such as "8000 h"', Limits(36000, _YEAR, strict=False), role=Role.GIVEN
    )
    pump_efficiency = Quantity(
        kinds.FRACTION, "Efficiency of pumps and fans", Limits(0.01, 1, strict=False), default=0.7, role=Role.OPTIONAL
    )
    capital = Derived(kinds.NUMBER, "Price of all shells", NOT_NEGATIVE, label="Capital cost")
    pumping_power = Derived(kinds.POWER, "Power to drive both streams through", NOT_NEGATIVE, label="Pumping power")
    pumping = Derived(kinds.NUMBER, "Cost of that power in a year", NOT_NEGATIVE, label="Pumping a year")
    total = Derived(kinds.NUMBER, "Capital charge and pumping in a year", NOT_NEGATIVE, label="Total a year")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        for declared, _ in self.quantities():
            if declared.role is Role.GIVEN and not self.was_given(declared.name):
                raise InputError(f"{self.key(declared.name)} is missing. Give it: {declared.description}.")

    def price(self, unit: Part) -> None:
        """State the costs of a two-stream unit."""
        shells = getattr(unit, "shells", 1) * getattr(unit, "shells_in_parallel", 1)
        self.define(
            self.capital, shells * (self.base_price + self.area_price * (unit.area / shells) ** self.area_exponent)
        )
        pumped = [side for side in unit.sides if side.has("density")]
        power = sum(side.inlet.volume_flow * side.pressure_drop for side in pumped)
        self.define(self.pumping_power, power / self.pump_efficiency)
        self.define(self.pumping, self.pumping_power * self.operating_time * self.energy_price)
        self.define(self.total, self.capital_charge * self.capital + self.pumping)

    def validate(self) -> None:
        for side in self.unit().sides:
            if not side.substance.has("liquid.density") and not side.is_defaulted("pressure_drop"):
                raise InputError(side.substance.lack(["liquid.density"], self.key("pumping")))
