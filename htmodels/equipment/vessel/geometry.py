"""A vessel and its impeller. What is left out has the proportions of the standard tank."""

import math
from collections.abc import Iterator

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations import agitation
from htmodels.correlations.registry import Correlation
from htmodels.errors import InputError
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Flag, Quantity, Role, where_own
from htmodels.model.part import Part
from htmodels.model.values import Known, evaluate, given
from htmodels.units import kinds, show

_CLOSE_CLEARANCE = ("anchor", "helical_ribbon")
_FASTEST_TIP = 15.0


def has_surface(part: Part) -> bool:
    """where the vessel has a jacket or a coil."""
    return bool(part.unit().was_given("jacket") or part.unit().was_given("coil"))


def has_jacket(part: Part) -> bool:
    """where the vessel has a jacket."""
    return bool(part.unit().was_given("jacket"))


class Shaped(Part):
    """A part with dimensions that must fit, some of which have standard values."""

    def standard(self) -> dict[str, Scalar]:
        """What each of some keys is if it is left out."""
        return {}

    def left_out(self) -> list[str]:
        return [name for name in self.standard() if not (self.was_given(name) or self.component(name).fixed)]

    def equations(self) -> None:
        for name in self.left_out():
            self.define(self.component(name), self.standard()[name])

    def validate(self) -> None:
        if reason := self.misfit(self._settled):
            raise InputError(reason)

    def explain(self, known: Known) -> str | None:
        return self.misfit(known)

    def exceeds(self, known: Known, name: str, most: Scalar, what: str, may_equal: bool = False) -> str | None:
        """The message for a dimension that is not less than `what`."""
        size, room = evaluate(self.component(name), known), evaluate(most, known)
        if size is None or room is None or size < room * (1 + 1e-6 if may_equal else 1):
            return None
        return (
            f"{self.key(name)} of {show(size, kinds.LENGTH)} does not fit. It must be "
            f"{'at most' if may_equal else 'less than'} {show(room, kinds.LENGTH)}, {what}."
        )

    def _settled(self, variable: VarData) -> float | None:
        """A value that is given, or that is standard for given ones."""
        part, name = variable.parent_block(), variable.local_name
        if isinstance(part, Shaped) and name in part.left_out():
            return evaluate(part.standard()[name], self._settled)
        return given(variable)


class Vessel(Shaped):
    """An upright cylinder. Its bottom is taken as flat, and passes no heat."""

    diameter = Quantity(kinds.LENGTH, "Inner diameter", role=Role.GIVEN, label="Vessel diameter")
    liquid_height = Quantity(
        kinds.LENGTH,
        "Depth of the contents. If left out, it follows from their mass, or else equals the diameter",
        label="Liquid height",
    )
    volume = Derived(kinds.VOLUME, "Volume of a cylinder as high as the liquid")
    wall_thickness = Quantity(kinds.SHORT_LENGTH, "Thickness of the wall", role=Role.GIVEN, when=has_jacket)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity of the wall", role=Role.GIVEN, when=has_jacket)
    lining_resistance = Quantity(
        kinds.RESISTANCE,
        "Thickness of a lining, such as glass, over its conductivity",
        NOT_NEGATIVE,
        default=0.0,
        role=Role.OPTIONAL,
        when=has_jacket,
    )

    @property
    def outer_diameter(self) -> Scalar:
        return self.diameter + 2 * self.wall_thickness

    @property
    def section(self) -> Scalar:
        return math.pi * self.diameter**2 / 4

    def standard(self) -> dict[str, Scalar]:
        contents = self.unit().contents
        if contents.has_own_mass:
            return {"liquid_height": contents.mass / (contents.density * self.section)}
        return {"liquid_height": self.diameter}

    def equations(self) -> None:
        super().equations()
        self.define(self.volume, self.section * self.liquid_height)

    def check(self) -> Iterator[str]:
        if not 0.5 <= (ratio := self.liquid_height.value / self.diameter.value) <= 1.5:
            yield f"The liquid is {ratio:.2g} diameters deep. The film and the power are those of a tank about 1 deep."


class Impeller(Shaped):
    """One impeller on the vessel's axis. All but an anchor and a ribbon are taken to have baffles."""

    kind = Choice("The kind of impeller", tuple(agitation.POWER_CONSTANTS))
    glass_lined = Flag("Whether it is coated with glass; for a retreating-blade turbine in a jacketed vessel")
    diameter = Quantity(
        kinds.LENGTH,
        "If left out, a third of the vessel's, or 0.9 of it for an anchor or a ribbon",
        label="Impeller diameter",
    )
    speed = Quantity(
        kinds.ROTATIONAL_SPEED, "A bare number is in revolutions a second", role=Role.GIVEN, label="Impeller speed"
    )
    pitch = Quantity(
        kinds.LENGTH, "Rise in one turn; if left out, its diameter", when=where_own("kind", "helical_ribbon")
    )
    laminar_power_constant = Quantity(
        kinds.NUMBER, "Power number times Re in creeping flow; if left out, a typical one"
    )
    turbulent_power_number = Quantity(kinds.NUMBER, "Power number at a high Re; if left out, a typical one")
    power_number = Derived(kinds.NUMBER, "Shaft power over density, speed cubed and diameter to the fifth")
    shaft_power = Derived(kinds.POWER, "Power into the liquid. It is not counted as heat", label="Shaft power")

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        if self.kind in _CLOSE_CLEARANCE and not has_jacket(self):
            raise InputError(
                f'{self.key("kind")} is "{self.kind}", which sweeps the wall and leaves no room for a coil. '
                "Give a jacket, or a turbine, a paddle or a propeller."
            )
        if self.glass_lined and not (self.kind == "retreating_blade_turbine" and has_jacket(self)):
            raise InputError(
                f"{self.key('glass_lined')} applies only to a retreating-blade turbine with a jacket. Leave it out."
            )

    def standard(self) -> dict[str, Scalar]:
        laminar, turbulent = agitation.POWER_CONSTANTS[self.kind]
        return {
            "diameter": self.unit().vessel.diameter * (0.9 if self.kind in _CLOSE_CLEARANCE else 1 / 3),
            "laminar_power_constant": laminar,
            "turbulent_power_number": turbulent,
        } | ({"pitch": self.diameter} if self.kind == "helical_ribbon" else {})

    def equations(self) -> None:
        super().equations()
        self.define(self.power_number, self._power_number(self.unit().contents))
        self.define(self.shaft_power, self.power_in(self.unit().contents))

    def power_in(self, liquid: Part) -> Scalar:
        return self._power_number(liquid) * liquid.density * self.speed**3 * self.diameter**5

    def method(self) -> Correlation[...]:
        """The correlation for this impeller at the vessel's surface."""
        method: Correlation[...] = getattr(agitation, f"{self.kind}_{'jacket' if has_jacket(self) else 'coil'}")
        return method

    def nusselt(self, liquid: Part) -> Scalar:
        """On the vessel's diameter."""
        unit, method = self.unit(), self.method()
        width, shape = unit.vessel.diameter, list[Scalar]()
        if method is agitation.helical_ribbon_jacket:
            shape = [(width - self.diameter) / (2 * self.diameter), self.pitch / self.diameter]
        elif method is agitation.retreating_blade_turbine_jacket:
            shape = [self.glass_lined]
        elif method is agitation.flat_blade_turbine_coil:
            shape = [liquid.prandtl, self.diameter / width, unit.coil.outer_diameter / width]
        elif method is agitation.propeller_coil:
            shape = [unit.coil.outer_diameter / width]
        return method(liquid.reynolds, *shape) * liquid.prandtl ** (1 / 3) * liquid.viscosity_ratio**0.14

    def misfit(self, known: Known) -> str | None:
        return self.exceeds(known, "diameter", self.unit().vessel.diameter, "the vessel's diameter")

    def check(self) -> Iterator[str]:
        yield from super().check()
        unit = self.unit()
        low, high = (0.8, 1.0) if self.kind in _CLOSE_CLEARANCE else (0.2, 0.7)
        if not low <= (ratio := self.diameter.value / unit.vessel.diameter.value) <= high:
            yield f"It spans {ratio:.2g} of the vessel. Its film and power hold for about {low:g} to {high:g}."
        if (tip := math.pi * self.diameter.value * self.speed.value) > _FASTEST_TIP:
            yield (
                f"Its tips move at {show(tip, kinds.VELOCITY)}, and above {_FASTEST_TIP:g} m/s is unusual. A bare "
                f'number in {self.key("speed")} is in revolutions a second; for those a minute, write "60 rpm".'
            )
        if self.glass_lined and unit.vessel.lining_resistance.value == 0:
            yield f"It is glass-lined, but the wall is bare. Give {unit.vessel.key('lining_resistance')} if it is not."
        if self.method() is agitation.propeller_coil:
            tube = unit.coil.outer_diameter.value / unit.vessel.diameter.value
            if (excess := agitation.propeller_coil(1, tube) / agitation.retreating_blade_turbine_coil(1)) > 1:
                yield (
                    f"The propeller's film at the coil is {excess:.2f} times a turbine's of the same size and speed, "
                    "which is unlikely. To be safe, rate it as a retreating-blade turbine or a paddle too."
                )

    def _power_number(self, liquid: Part) -> Scalar:
        return agitation.power_number(liquid.reynolds, self.laminar_power_constant, self.turbulent_power_number)
