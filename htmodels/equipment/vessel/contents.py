"""The stirred liquid in a vessel: its film, and its fluid."""

from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, clamp
from htmodels.equipment.vessel.geometry import has_surface
from htmodels.errors import InputError
from htmodels.exchange.film import BULK_PROPERTIES
from htmodels.exchange.hot_side import nearest_temperature
from htmodels.exchange.side import Side
from htmodels.model.declarations import Derived, Quantity, Role
from htmodels.model.media import FluidSetting, FluidUser, Medium, States
from htmodels.model.part import Part
from htmodels.model.values import Known, given
from htmodels.units import ATMOSPHERE, kinds, show

_HOTTEST = 5000.0


def is_batch(part: Part) -> bool:
    """where the vessel has a batch."""
    return bool(part.unit().was_given("batch"))


class Stirred(Part):
    """The contents at one temperature."""

    temperature = Quantity(kinds.TEMPERATURE, "Uniform temperature")
    coefficient = Quantity(kinds.COEFFICIENT, "Film coefficient", label="Contents' film", when=has_surface)
    wall_temperature = Quantity(kinds.TEMPERATURE, "Mean temperature of the wetted surface", when=has_surface)
    reynolds = Quantity(kinds.NUMBER, "The impeller's Reynolds number", label="Impeller's Re", when=has_surface)
    prandtl = Quantity(kinds.NUMBER, "Prandtl number", when=has_surface)
    nusselt = Derived(kinds.NUMBER, "Nusselt number, on the vessel's diameter", when=has_surface)
    density = Quantity(kinds.DENSITY, "Density", when=has_surface)
    specific_heat = Quantity(kinds.SPECIFIC_HEAT, "Specific heat", when=has_surface)
    viscosity = Quantity(kinds.VISCOSITY, "Viscosity", when=has_surface)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity", when=has_surface)
    viscosity_ratio = Quantity(kinds.NUMBER, "Viscosity in the bulk over that at the wall", when=has_surface)

    def film_equations(self, heat_flux: Scalar) -> None:
        """State the film. `heat_flux` goes from the contents into the wall."""
        unit = self.unit()
        contents, impeller = unit.contents, unit.impeller
        for name in BULK_PROPERTIES:
            self.define(self.component(name), contents.of(name, self.temperature))
        self.define(self.wall_temperature, self.temperature - heat_flux / self.coefficient)
        # The liquid has no viscosity at a wall that is beyond its boiling or its freezing point.
        wall = clamp(self.wall_temperature, *contents.liquid_range())
        self.define(self.viscosity_ratio, self.viscosity / contents.of("viscosity", wall))
        self.define(self.reynolds, self.density * impeller.speed * impeller.diameter**2 / self.viscosity)
        self.define(self.prandtl, self.specific_heat * self.viscosity / self.conductivity)
        per_nusselt = self.conductivity / unit.vessel.diameter
        self.define(self.coefficient, contents.coefficient_factor * impeller.nusselt(self) * per_nusselt)
        self.define(self.nusselt, self.coefficient / per_nusselt)

    def temperatures(self) -> list[float]:
        """Those at which properties are taken."""
        return [self.temperature.value, *([self.wall_temperature.value] if has_surface(self) else [])]

    def remarks(self) -> Iterator[str]:
        contents = self.unit().contents
        fluid, pressure = contents.substance, contents.pressure.value
        yield from fluid.remarks(self.temperatures(), pressure)
        if not has_surface(self):
            return
        yield from self.unit().impeller.method().out_of_range(reynolds=self.reynolds.value)
        if limit := fluid.limit_passed("liquid", wall := self.wall_temperature.value, pressure):
            yield (
                f"The wall is at {show(wall, kinds.TEMPERATURE)}, and {fluid.name} would {limit.event} at "
                f"{show(limit.temperature, kinds.TEMPERATURE)}. The contents' single-phase film may not hold there."
            )


class Contents(Stirred, FluidUser):
    """A well-mixed liquid."""

    fluid = FluidSetting("An entry of [fluids] or a CoolProp name")
    temperature = Quantity(
        kinds.TEMPERATURE, "Uniform temperature; of a batch, the initial one", role=Role.EITHER, label="Contents"
    )
    pressure = Quantity(kinds.PRESSURE, "Absolute pressure", default=ATMOSPHERE, typical=ATMOSPHERE, role=Role.OPTIONAL)
    mass = Quantity(
        kinds.MASS,
        "Mass of the batch. If left out, what a vessel with a jacket or a coil holds at the start",
        role=Role.GIVEN,
        label="Mass",
        when=is_batch,
    )
    fouling = Quantity(
        kinds.RESISTANCE,
        Side.fouling.description,
        Side.fouling.limits,
        default=0.0,
        typical=1e-4,
        names=Side.fouling.names,
        role=Role.OPTIONAL,
        when=has_surface,
    )
    coefficient_factor = Quantity(
        kinds.NUMBER,
        "Multiplies the method's film coefficient",
        default=1.0,
        typical=1.0,
        role=Role.OPTIONAL,
        when=has_surface,
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.fluid is None:
            raise InputError(
                f'{self.key("fluid")} is missing. Give a CoolProp name such as "water", or one of [fluids].'
            )
        if is_batch(self) and self.was_given("temperature"):
            raise InputError(
                f"{self.key('temperature')} is for continuous operation. Leave it out, or leave out "
                f"{self.unit().key('batch')}."
            )

    @property
    def has_own_mass(self) -> bool:
        return is_batch(self) and bool(self.was_given("mass") or self.mass.fixed)

    def needs(self) -> set[str]:
        return {*(BULK_PROPERTIES if has_surface(self) else ()), *(("specific_heat", "enthalpy") * is_batch(self))}

    def of(self, name: str, temperature: Scalar) -> Scalar:
        return self.properties.of(name, temperature, self.pressure)

    def liquid_range(self) -> tuple[float, float]:
        coldest, hottest = self.substance.limits("liquid", self.pressure.value or ATMOSPHERE)
        return coldest.temperature, min(hottest.temperature, _HOTTEST)

    def ends(self) -> list[VarData]:
        """The variables for the first temperature and, in a batch, the last."""
        if not is_batch(self):
            return [self.temperature]
        return [self.unit().batch.initial_temperature, self.unit().batch.final_temperature]

    def equations(self) -> None:
        if is_batch(self) and has_surface(self) and not self.has_own_mass:
            self.define(self.mass, self.density * self.unit().vessel.volume)

    def check(self) -> Iterator[str]:
        yield from self.remarks()
        if is_batch(self) and has_surface(self):
            vessel = self.unit().vessel
            if not 0.8 < (ratio := self.mass.value / self.density.value / vessel.volume.value) < 1.3:
                yield f"The mass fills {ratio:.2g} times the volume up to {vessel.key('liquid_height')}. Check both."


class Charge(Medium):
    """The fluid of a vessel's contents, which must stay liquid."""

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents.fluid, [contents])
        self._contents = contents
        self.nearby = list(filter(None, [nearest_temperature(contents.unit().service)]))

    def given_states(self) -> States:
        temperatures = list(filter(None, map(given, self._contents.ends()))) or self.nearby or [300.0]
        return States("liquid", temperatures, [self._contents.pressure.value or ATMOSPHERE])

    def solved_states(self) -> States:
        temperatures = [
            each for station in self._contents.unit().stations() for each in station.contents.temperatures()
        ]
        return States("liquid", temperatures, [self._contents.pressure.value])

    def explain(self, known: Known) -> str | None:
        contents = self._contents
        pressure = known(contents.pressure)
        for end in contents.ends():
            temperature = known(end)
            if pressure and temperature and (limit := self.fluid.limit_passed("liquid", temperature, pressure)):
                return (
                    f"{end.parent_block().key(end.local_name)} is {show(temperature, kinds.TEMPERATURE)}, but "
                    f"{self.fluid.name} would {limit.event} at {show(limit.temperature, kinds.TEMPERATURE)} and "
                    f"{show(pressure, kinds.PRESSURE)}. The contents must stay liquid. Keep them short of that"
                    + (f", or raise {contents.key('pressure')}." if limit.event == "boil" else ".")
                )
        return None
