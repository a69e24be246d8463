"""A gas that fills an enclosure, and emits and absorbs."""

from collections.abc import Iterator

from pyomo.core import Constraint

from htmodels.algebra import Scalar
from htmodels.correlations import gas_radiation
from htmodels.correlations.planck import SIGMA
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import ANY, SHARE, UP_TO_ONE, Quantity, Role
from htmodels.model.values import given
from htmodels.networks.nodes import OnNode
from htmodels.radiation.surfaces import Surface, has_geometry
from htmodels.units import ATMOSPHERE, kinds


def _is_mixture(gas: "Gas") -> bool:
    """where co2 or h2o is given."""
    return gas.was_given("co2") or gas.was_given("h2o")


class Gas(OnNode):
    """A gas at one temperature that fills the enclosure. Give its emissivity, or its CO2 and H2O."""

    temperature = Quantity(kinds.TEMPERATURE, "Temperature", role=Role.EITHER, label="Gas temperature")
    heat_flow = Quantity(
        kinds.HEAT_FLOW, "Net radiation that leaves the gas", ANY, role=Role.EITHER, label="Gas heat flow"
    )
    emissivity = Quantity(
        kinds.EMISSIVITY, "Emissivity", UP_TO_ONE, role=Role.GIVEN, typical=0.3, label="Gas emissivity"
    )
    co2 = Quantity(
        kinds.FRACTION, "Mole fraction", SHARE, default=0.0, typical=0.1, role=Role.OPTIONAL, when=_is_mixture
    )
    h2o = Quantity(
        kinds.FRACTION, "Mole fraction", SHARE, default=0.0, typical=0.1, role=Role.OPTIONAL, when=_is_mixture
    )
    pressure = Quantity(
        kinds.PRESSURE, "Total pressure", default=ATMOSPHERE, typical=ATMOSPHERE, role=Role.OPTIONAL, when=_is_mixture
    )
    beam_length = Quantity(
        kinds.LENGTH,
        "Mean beam length; left out, 3.6 V / A",
        role=Role.OPTIONAL,
        typical=1.0,
        label="Beam length",
        when=_is_mixture,
    )

    def fill(self, surfaces: list[Surface], volume: Scalar) -> None:
        """State what the gas emits towards these surfaces, and what it absorbs from each."""
        area = sum(surface.area for surface in surfaces)
        if _is_mixture(self):
            state = (self.pressure, self.co2, self.h2o, self.beam_length)
            self.define(self.emissivity, gas_radiation.emissivity(self.temperature, *state))
            if not self.was_given("beam_length"):
                self.define(self.beam_length, 3.6 * volume / area)
        for surface in surfaces:
            self.define(
                surface.gas_absorptivity,
                gas_radiation.absorptivity(self.temperature, surface.temperature, *state)
                if _is_mixture(self)
                else self.emissivity,
            )
        absorbed = sum(surface.area * surface.gas_absorptivity * surface.radiosity for surface in surfaces)
        self.energy_balance = Constraint(expr=self.heat_flow == area * self.emission - absorbed)

    @property
    def emission(self) -> Scalar:
        """The flux that the gas sends to every surface."""
        return self.emissivity * SIGMA * self.temperature**4

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if _is_mixture(self) and not self.was_given("beam_length") and not has_geometry(self):
            raise InputError(
                f"{self.key('beam_length')} is missing, and there is no geometry to find it from. Give it."
            )

    def validate(self) -> None:
        if _is_mixture(self) and sum(given(share) or 0 for share in (self.co2, self.h2o)) > 1:
            raise InputError(f"{self.key('co2')} and {self.key('h2o')} add up to more than 1. Give mole fractions.")

    def check(self) -> Iterator[str]:
        if not _is_mixture(self):
            return
        if self.co2.value + self.h2o.value > 1 + 1e-9:
            raise NoSolution(
                f"{self.key('co2')} and {self.key('h2o')} would add up to more than 1. Ask for a lower emissivity."
            )
        if self.emissivity.fixed and not self.temperature.fixed:
            yield "Emissivity first rises and then falls with temperature, so a second temperature may give this one."
        yield from gas_radiation.emissivity.out_of_range(temperature=self.temperature.value)
        for share in (share for share in (self.co2, self.h2o) if share.value):
            path = gas_radiation.path(self.pressure.value, share.value, self.beam_length.value)
            yield from gas_radiation.emissivity.out_of_range(path=path)
        for surface in self.unit().members("surfaces"):
            for remark in gas_radiation.absorptivity.out_of_range(temperature=surface.temperature.value):
                yield f"For {surface.local_name}: {remark}"
