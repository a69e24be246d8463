"""A body of fluid that a surface is immersed in. Unlike a stream it has no inlet and no outlet."""

from collections.abc import Iterator

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.model.declarations import Quantity, Role
from htmodels.model.media import FluidSetting, FluidUser, Medium, States
from htmodels.model.values import Known
from htmodels.networks.two_ended import TwoEnded
from htmodels.units import ATMOSPHERE, kinds, show


class Immersed(TwoEnded, FluidUser):
    """Heat that passes through a single-phase fluid."""

    fluid = FluidSetting("An entry of [fluids] or a CoolProp name")
    pressure = Quantity(
        kinds.PRESSURE, "Absolute pressure of the fluid", default=ATMOSPHERE, typical=ATMOSPHERE, role=Role.OPTIONAL
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.fluid is None:
            raise InputError(f'{self.key("fluid")} is missing. Give a CoolProp name such as "air", or one of [fluids].')

    def media(self) -> list[Medium]:
        return [Body(self)]

    def needs(self) -> set[str]:
        return {"density", "specific_heat", "viscosity", "conductivity"}

    def bulk_temperature_of(self, first: Scalar, second: Scalar) -> Scalar:
        """The temperature that settles the fluid's phase, from those of the two ends."""
        return second

    def property_temperatures(self, first: Scalar, second: Scalar) -> list[Scalar]:
        """Every temperature at which properties are taken, from those of the two ends."""
        return [(first + second) / 2]

    def check(self) -> Iterator[str]:
        yield from super().check()
        ends, pressure = [end.value for end in self.between.values()], self.pressure.value
        yield from self.substance.remarks(self.property_temperatures(*ends), pressure)
        phase = self.substance.side_of_saturation(self.bulk_temperature_of(*ends), pressure)
        for end in ends:
            if (limit := self.substance.limit_passed(phase, end, pressure)) and limit.changes_phase:
                yield (
                    f"A surface is at {show(end, kinds.TEMPERATURE)}, and {self.substance.name} would {limit.event} "
                    f"at {show(limit.temperature, kinds.TEMPERATURE)}. The single-phase film may not hold there."
                )


class Body(Medium):
    """The fluid of one immersed unit."""

    def __init__(self, unit: Immersed) -> None:
        super().__init__(unit.fluid, [unit])
        self._unit = unit
        self.nearby = list(unit.expected_temperatures())

    def given_states(self) -> States:
        return self._states(*self._unit.expected_temperatures(), self._unit.pressure.value or ATMOSPHERE)

    def solved_states(self) -> States:
        unit = self._unit
        return self._states(unit.between[0].value, unit.between[1].value, unit.pressure.value)

    def explain(self, known: Known) -> str | None:
        unit = self._unit
        first, second, pressure = (known(variable) for variable in (*unit.between.values(), unit.pressure))
        if not (first and second and pressure and min(first, second, pressure) > 0):
            return None
        phase, used, _ = self._states(first, second, pressure)
        for temperature in (unit.bulk_temperature_of(first, second), *used):
            if limit := self.fluid.limit_passed(phase, temperature, pressure):
                return (
                    f"{self.place}: {self.fluid.name} would {limit.event} at "
                    f"{show(limit.temperature, kinds.TEMPERATURE)} and {show(pressure, kinds.PRESSURE)}, and here it "
                    f"reaches {show(temperature, kinds.TEMPERATURE)}. This block needs a fluid that keeps its phase "
                    f"and stays within its data. Check the temperatures and {unit.key('pressure')}."
                )
        return None

    def _states(self, first: float, second: float, pressure: float) -> States:
        phase = self.fluid.side_of_saturation(self._unit.bulk_temperature_of(first, second), pressure)
        return States(phase, self._unit.property_temperatures(first, second), [pressure])
