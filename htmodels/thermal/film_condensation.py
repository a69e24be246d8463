"""A saturated vapour that condenses as a film."""

import math
from collections.abc import Iterator

from pyomo.core import Constraint
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, magnitude, maximum
from htmodels.correlations import condensation
from htmodels.errors import InputError, NoSolution
from htmodels.fluids.two_phase import Saturated
from htmodels.model.declarations import ANY, SHARE, Choice, Derived, Limits, Quantity, Role, where
from htmodels.model.paths import path_of
from htmodels.model.tables import Table
from htmodels.model.types import block
from htmodels.model.values import Known, evaluate, given, start, value
from htmodels.thermal import condensing
from htmodels.thermal.film import dimension
from htmodels.thermal.phase_surface import USUAL_STEP, PhaseSurface, Surface, tube_count
from htmodels.thermal.tube_speed import velocity_warnings
from htmodels.units import kinds, show

_TUBES = ("vertical_cylinder", "horizontal_cylinder", "inside_horizontal_tube")
_IN_TUBE = ("chato", "boyko_kruzhilin")
_is_plate, _is_tube = where("shape", "vertical_plate"), where("shape", *_TUBES)
_is_bank, _is_inside = where("shape", "horizontal_cylinder"), where("shape", "inside_horizontal_tube")
# Below these the film's thickness is rounded off, so that the heat flow has a slope at zero.
_SLIGHT_DIFFERENCE, _SLIGHT_LOADING = 1e-3, 1e-10


@block
class FilmCondensation(PhaseSurface):
    """A surface below the dew point of a pure, saturated vapour."""

    shape = Choice("The shape. A vertical cylinder may be wetted inside or outside", ("vertical_plate", *_TUBES))
    correlation = Choice(
        "The method: on a vertical surface labuntsov by default, and inside a tube the larger of its two",
        (*condensation.VERTICAL, *_IN_TUBE),
        optional=True,
    )
    inundation = Choice("How tubes suffer from those above", tuple(condensation.INUNDATION), "kern", when=_is_bank)
    height = dimension("Height", "Height", _is_plate)
    width = dimension("Width", "Width", _is_plate)
    diameter = dimension("Diameter of the wetted face", "Diameter", _is_tube, kinds.SHORT_LENGTH)
    length = dimension("Length of each tube", "Length", _is_tube)
    count = tube_count(_is_tube)
    rows = Quantity(
        kinds.NUMBER,
        "Mean number of tubes above one another",
        Limits(1, strict=False),
        default=1,
        typical=4,
        role=Role.OPTIONAL,
        when=_is_bank,
    )
    flow = Quantity(kinds.MASS_FLOW, "Flow through all the tubes", role=Role.EITHER, label="Flow", when=_is_inside)
    inlet_quality = Quantity(
        kinds.FRACTION, "Quality at the inlet", SHARE, default=1.0, typical=0.9, role=Role.OPTIONAL, when=_is_inside
    )
    outlet_quality = Quantity(
        kinds.FRACTION,
        "Quality at the outlet, which may stand for the flow",
        SHARE,
        default=0.0,
        yields_to="flow",
        typical=0.3,
        role=Role.EITHER,
        label="Outlet quality",
        when=_is_inside,
    )
    temperature_difference = Quantity(
        kinds.TEMPERATURE_DIFFERENCE, "The surface below saturation", ANY, role=Role.EITHER, label="Difference"
    )
    condensate_flow = Quantity(kinds.MASS_FLOW, "Vapour condensed", ANY, role=Role.EITHER, safe=1, label="Condensate")
    film_temperature = Derived(kinds.TEMPERATURE, "Mean of the surface and saturation", label="Film temperature")
    reynolds = Derived(kinds.NUMBER, "Of the film where it leaves the surface", ANY, label="Film Reynolds number")
    surface = Table(Surface, "The cooled surface")

    direction = -1
    begins_at_quality = 1

    @property
    def step(self) -> VarData:
        return self.temperature_difference

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        suited = _IN_TUBE if _is_inside(self) else () if _is_bank(self) else tuple(condensation.VERTICAL)
        if self.correlation not in (None, *suited):
            remedy = f"Give one of: {', '.join(suited)}." if suited else "Leave it out."
            raise InputError(f'{self.key("correlation")}: "{self.correlation}" does not suit a {self.shape}. {remedy}')

    def needs(self) -> set[str]:
        return condensing.NEEDS | ({"gas.viscosity"} if self.correlation == "chato" else set())

    def equations(self) -> None:
        saturated = self.saturated()
        condensate = self._condensate(saturated)
        self.define(self.area, self.height * self.width if _is_plate(self) else self.tube_area())
        self.exchange(saturated, self._coefficient(condensate))
        self.define(self.condensate_flow, self.heat_flow / condensate.latent_heat)
        self.define(self.film_temperature, self.saturation_temperature - self.step / 2)
        self.define(self.reynolds, condensate.reynolds(self._loading(condensate)))
        if _is_inside(self):
            condensed = self.inlet_quality - self.outlet_quality
            self.mass_balance = Constraint(expr=self.condensate_flow == self.flow * condensed)

    def property_temperatures(self, saturation: float, known: Known) -> list[float]:
        wall, step = known(self.surface.temperature), known(self.step)
        step = saturation - wall if wall else step
        return [max(saturation - step / 2, saturation / 2)] if step and step > 0 else []

    def guess(self, size: float) -> None:
        self.start_saturation()
        self.start_temperatures(USUAL_STEP)
        # The film's thickness follows from the flux, so it needs a coefficient. Shear is best approached from above.
        start(self.coefficient, (1e5 if _is_inside(self) else 3000) * size)
        start(self.heat_flux, self.coefficient.value * (self.step.value or USUAL_STEP))
        self.start_sizes(size)
        if _is_inside(self):
            start(self.flow, abs(self.condensate_flow.value) + 1e-6)

    def validate(self) -> None:
        super().validate()
        if (
            _is_inside(self)
            and self.inlet_quality.fixed
            and (given(self.outlet_quality) or 0) >= self.inlet_quality.value
        ):
            raise InputError(f"{self.key('outlet_quality')} must be below {self.key('inlet_quality')}. Lower it.")

    def explain(self, known: Known) -> str | None:
        wall, saturation, pressure = map(known, (self.surface.temperature, self.saturation_temperature, self.pressure))
        if wall and saturation and wall > saturation + _SLIGHT_DIFFERENCE:
            return (
                f"{path_of(self)}: the surface is not below the saturation temperature of {self.fluid.name}, "
                f"{show(saturation, kinds.TEMPERATURE)}, so nothing condenses. Cool it, raise {self.key('pressure')}, "
                "or use a block for convection."
            )
        if wall and pressure and (limit := self.fluid.limit_passed("both", min(wall, saturation or wall), pressure)):
            return (
                f"{path_of(self)}: {self.fluid.name} would {limit.event} at "
                f"{show(limit.temperature, kinds.TEMPERATURE)}, and the surface is at "
                f"{show(wall, kinds.TEMPERATURE)}. Keep it warmer, or ask for less heat."
            )
        return None

    def check(self) -> Iterator[str]:
        if reason := self.explain(evaluate):
            raise NoSolution(reason)
        yield from super().check()
        saturated = self.saturated()
        condensate, reynolds = self._condensate(saturated), value(self.reynolds)
        if _is_inside(self):
            yield from velocity_warnings(self, self.inlet_quality.value)
            yield from self._remarks_inside(saturated, condensate)
        elif _is_bank(self):
            yield from condensation.nusselt_horizontal.out_of_range(reynolds=abs(reynolds))
            if self.rows.value > self.count.value:
                yield f"There are more rows than tubes. The area is that of {self.key('count')}, so give that too."
            if self.count.value > 1 and self.is_defaulted("rows"):
                yield f"The tubes are taken to lie side by side. If some drip on others, give {self.key('rows')}."
        elif reynolds > condensation.TURBULENT_FROM:
            method = condensation.VERTICAL[self.correlation or condensing.DEFAULT_VERTICAL]
            yield from method.out_of_range(prandtl=value(condensate.prandtl))
        if (jakob := (value(condensate.latent_heat / saturated.latent_heat) - 1) / 0.68) > 1:
            yield f"The film's sensible heat is {jakob:.2g} times the latent heat. The correlations hold up to 1."

    def _condensate(self, saturated: Saturated) -> condensing.Condensate:
        film = self.saturation_temperature - self.step / 2
        subcooling = 0.68 * saturated.liquid("specific_heat", film) * maximum(self.step, 0)
        return condensing.Condensate(saturated, film, saturated.latent_heat + subcooling)

    def _loading(self, condensate: condensing.Condensate) -> Scalar:
        """The flow that leaves the surface, for each metre of the edge that it leaves by."""
        if self.shape.startswith("vertical"):
            path = self.height if _is_plate(self) else self.length
        else:
            path = math.pi * self.diameter * (self.rows if _is_bank(self) else 1)
        return self.heat_flux * path / condensate.latent_heat

    def _coefficient(self, condensate: condensing.Condensate) -> Scalar:
        difference = magnitude(self.step, _SLIGHT_DIFFERENCE)
        if _is_bank(self):
            return condensing.horizontal_bank(condensate, difference, self.diameter, self.rows, self.inundation)
        if not _is_inside(self):
            loading = magnitude(self._loading(condensate), _SLIGHT_LOADING)
            return condensing.vertical_film(condensate, loading, self.correlation or condensing.DEFAULT_VERTICAL)
        stratified = condensing.stratified(condensate, difference, self.diameter)
        ends = (self.inlet_quality, self.outlet_quality)
        sheared = sum(condensing.shear_in_tube(condensate, end, self._mass_flux(), self.diameter) for end in ends) / 2
        return {"chato": stratified, "boyko_kruzhilin": sheared, None: maximum(stratified, sheared)}[self.correlation]

    def _mass_flux(self) -> Scalar:
        return self.flow / (self.count * math.pi / 4 * self.diameter**2)

    def _remarks_inside(self, saturated: Saturated, condensate: condensing.Condensate) -> list[str]:
        flow_by_width = self._mass_flux() * self.diameter
        if self.correlation == "chato":
            vapour = value(flow_by_width * self.inlet_quality / saturated.gas("viscosity"))
            return condensation.chato.out_of_range(vapour_reynolds_number=vapour)
        stratified = condensing.stratified(condensate, magnitude(self.step, _SLIGHT_DIFFERENCE), self.diameter)
        if self.correlation is None and math.isclose(value(stratified), self.coefficient.value, rel_tol=1e-6):
            return []
        return condensation.boyko_kruzhilin.out_of_range(reynolds=value(flow_by_width / condensate.viscosity))
