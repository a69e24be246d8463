"""A saturated fluid that a block stands in or holds. Unlike a stream it has no inlet and no outlet."""

from collections.abc import Iterator

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import Quantity, Role
from htmodels.model.media import FluidSetting, FluidUser, Medium, States
from htmodels.model.unit import Unit
from htmodels.model.values import Known, evaluate, given, start
from htmodels.thermal.pressure_ladder import PressureLadder
from htmodels.units import ATMOSPHERE, kinds, show

_SLIGHT_GLIDE = 0.5


class InPool(Unit, FluidUser):
    """A unit whose fluid is saturated at one pressure."""

    fluid = FluidSetting("An entry of [fluids] with two phases, or a CoolProp name")
    pressure = Quantity(
        kinds.PRESSURE,
        "Absolute pressure of the fluid",
        default=ATMOSPHERE,
        yields_to="saturation_temperature",
        role=Role.EITHER,
        label="Pressure",
    )
    saturation_temperature = Quantity(
        kinds.TEMPERATURE,
        "Saturation temperature, which may stand for the pressure. Of a mixture, where its change of phase begins",
        role=Role.EITHER,
        label="Saturation temperature",
    )

    begins_at_quality = 0

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.fluid is None:
            raise InputError(
                f'{self.key("fluid")} is missing. Give a CoolProp name such as "water", or one of [fluids].'
            )
        if not self.fluid.changes_phase:
            raise InputError(
                f"{self.key('fluid')}: there are data for only one phase of {self.fluid.name}. Describe it under "
                "[fluids] with its saturation_temperature and latent_heat, and tables named liquid and vapour."
            )

    def media(self) -> list[Medium]:
        return [Pool(self)]

    def saturated(self) -> Saturated:
        saturated: Saturated = self.fit.at(self.pressure)
        return saturated

    def saturation_line(self, saturated: Saturated) -> Scalar:
        return saturated.dew_temperature if self.begins_at_quality else saturated.bubble_temperature

    def boiling_point(self, pressure: float) -> Scalar:
        """The saturation temperature, without a fit."""
        return self.fluid.limits("liquid", pressure)[1].temperature

    def likely_saturation(self) -> float | None:
        """Roughly the saturation temperature, going by the temperatures around."""
        raise NotImplementedError

    def has_implicit_pressure(self) -> bool:
        """Whether the pressure is determined only through its effect on the properties."""
        return False

    def property_temperatures(self, saturation: float, known: Known) -> list[float]:
        """Where properties are taken away from saturation, as far as is known."""
        return []

    def expected_pressure(self) -> float:
        """Roughly the pressure, also before it has a value."""
        if self.pressure.fixed or not self.fluid.depends_on_pressure:
            return float(self.pressure.value or ATMOSPHERE)
        if temperature := given(self.saturation_temperature):
            return self.pressure_at(temperature, highest_share=1)
        if self.pressure.value:
            return float(self.pressure.value)
        return self.pressure_at(self.likely_saturation() or self.boiling_point(self.fluid.boiling_pressures()[1] / 20))

    def pressure_at(self, temperature: float, highest_share: float = 0.9) -> float:
        """The saturation pressure, held between the triple point and a share of the critical pressure."""
        least, most = self.fluid.boiling_pressures()
        held = min(max(temperature, self.boiling_point(least) + 0.01), self.boiling_point(highest_share * most))
        key = self.key("saturation_temperature")
        return float(self.fluid.saturation_pressure(held, self.begins_at_quality, key))

    def start_saturation(self) -> None:
        start(self.pressure, self.expected_pressure())
        start(self.saturation_temperature, evaluate(self.saturation_line(self.saturated())))

    def validate(self) -> None:
        super().validate()
        if (pressure := given(self.pressure)) and (reason := self.unsaturated(pressure)):
            raise InputError(f"{self.key('pressure')}: {reason} Give a pressure between these.")
        if temperature := given(self.saturation_temperature):
            self.fluid.saturation_pressure(temperature, self.begins_at_quality, self.key("saturation_temperature"))

    def unsaturated(self, pressure: float) -> str | None:
        """Why the fluid has no two phases at a pressure, if it has not."""
        least, most = self.fluid.boiling_pressures()
        if not self.fluid.depends_on_pressure and self.fluid.has("critical_pressure"):
            most = self.fluid.of("critical_pressure", pressure)
        if least <= pressure <= most:
            return None
        end = "above or too near its critical pressure" if pressure > most else "below its triple point"
        return (
            f"{self.fluid.name} would be {end}. It has a liquid and a vapour only from "
            f"{show(least, kinds.PRESSURE)} to {show(most, kinds.PRESSURE)}."
        )

    def beyond_data(self) -> str:
        """What to say of a film whose temperature the fluid's data do not reach."""
        return "Check the temperatures and the pressure."

    def check(self) -> Iterator[str]:
        yield from super().check()
        saturated = self.fit.at(self.pressure.value)
        ends = [saturated.bubble_temperature, saturated.dew_temperature]
        films = self.property_temperatures(self.saturation_temperature.value, evaluate)
        yield from self.fluid.remarks([*ends, *films], self.pressure.value)
        if (glide := ends[1] - ends[0]) > _SLIGHT_GLIDE:
            yield (
                f"{self.fluid.name} changes phase over a range of {show(glide, kinds.TEMPERATURE_DIFFERENCE)}, and "
                "this block holds it at the start of that range. The true heat flow of a mixture may be far lower."
            )


class Pool(Medium):
    """The fluid of one unit that is InPool."""

    def __init__(self, unit: InPool) -> None:
        super().__init__(unit.fluid, [unit])
        self._unit = unit

    def given_states(self) -> States:
        return self._states([self._unit.expected_pressure()])

    def solved_states(self) -> States:
        unit = self._unit
        if isinstance(unit.fit, PressureLadder):
            return self._states([unit.pressure.value * share for share in (1, 0.8, 1.2)])
        states = self._states([unit.pressure.value])
        if unit.pressure.fixed or unit.fit.covers(self._region(states)):
            return states
        # Beyond its fit the saturation line is only a tangent, so the temperature is the better guide.
        nearer = self._states([unit.pressure_at(unit.saturation_temperature.value)])
        return states if unit.fit.covers(self._region(nearer)) else nearer

    def prepare(self) -> None:
        unit = self._unit
        if self.fluid.depends_on_pressure and unit.pressure.value is None and unit.has_implicit_pressure():
            self._use(PressureLadder(self.fluid))
        else:
            super().prepare()

    def widen(self) -> bool:
        """An unknown pressure may lie too far from the first fit to be found on it."""
        unit = self._unit
        if unit.pressure.fixed or unit.saturation_temperature.fixed or not self.fluid.depends_on_pressure:
            return False
        self._use(PressureLadder(self.fluid))
        return True

    def explain(self, known: Known) -> str | None:
        unit = self._unit
        pressure, saturation = known(unit.pressure), known(unit.saturation_temperature)
        if pressure and (reason := unit.unsaturated(pressure)):
            return f"{self.place}: {reason} Check the temperatures and the heat flow, or take another fluid."
        for temperature in unit.property_temperatures(saturation, known) if pressure and saturation else ():
            if limit := self.fluid.limit_passed("both", temperature, pressure or 0):
                return (
                    f"{self.place}: {self.fluid.name} would {limit.event} at "
                    f"{show(limit.temperature, kinds.TEMPERATURE)}, and here its film reaches "
                    f"{show(temperature, kinds.TEMPERATURE)}. {unit.beyond_data()}"
                )
        return None

    def _states(self, pressures: list[float]) -> States:
        least, most = self.fluid.boiling_pressures()
        points = [self._unit.boiling_point(min(max(pressure, least), most)) for pressure in pressures]
        return States("both", [*points, *self._unit.property_temperatures(points[0], evaluate)], pressures)
