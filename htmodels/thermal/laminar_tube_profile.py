"""The radial profiles of fully developed laminar flow in a round tube, by collocation."""

from collections.abc import Mapping

from pyomo.core import Block, Constraint, Var
from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Choice, Derived, Quantity
from htmodels.model.part import Part
from htmodels.model.tables import Rows
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import start
from htmodels.pyomo_internals import forget_rules
from htmodels.units import kinds

_ELEMENTS, _POINTS = 10, 4


class Point(Part):
    """The profiles at one radius."""

    radius = Derived(kinds.NUMBER, "Radius over the tube's", ANY, label="Radius")
    velocity = Derived(kinds.NUMBER, "Velocity over the mean", ANY, label="Velocity")
    temperature = Derived(kinds.NUMBER, "(T - wall) / (mixing-cup mean - wall)", ANY, label="Temperature")


@block
class LaminarTubeProfile(Unit):
    """Solves (r T')' = -Nu r u s, where s is 1 at a uniform flux and T at a uniform wall temperature."""

    boundary = Choice("What is uniform along the wall", ("uniform_flux", "uniform_temperature"))
    nusselt = Quantity(kinds.NUMBER, "Nusselt number, on the diameter", label="Nusselt number")
    profile = Rows(Point, "Results at eleven even steps from the axis to the wall")

    def declare(self, inputs: object) -> None:
        if isinstance(inputs, Mapping):
            for name in ("nusselt", "profile"):
                if inputs.get(name) not in (None, "?"):
                    raise InputError(f"{self.key(name)} follows from {self.key('boundary')} alone. Leave it out.")
            inputs = {**inputs, "profile": [{}] * (_ELEMENTS + 1)}
        super().declare(inputs)
        # The grid rests on nothing that can change, and pyomo.dae discretises a block only once.
        self.grid = Block(concrete=True)
        self._discretise(self.grid)

    def equations(self) -> None:
        grid = self.grid
        self.no_flux_on_axis = Constraint(expr=grid._conducted[0] == 0)
        self.nothing_carried_on_axis = Constraint(expr=grid._carried[0] == 0)
        self.wall_is_zero = Constraint(expr=grid._temperature[1] == 0)
        self.mean_is_one = Constraint(expr=grid._carried[1] == 1)
        for point, radius in zip(self.profile.values(), grid._radius.get_finite_elements(), strict=True):
            self.define(point.radius, radius)
            self.define(point.velocity, _velocity(radius))
            self.define(point.temperature, grid._temperature[radius])

    def guess(self, size: float) -> None:
        """A parabola, which is the shape of the first mode."""
        grid = self.grid
        start(self.nusselt, 4.0)
        for radius in grid._radius:
            grid._temperature[radius] = 1.5 * (1 - radius**2)
            grid._conducted[radius] = -2 * (1 - (1 - radius**2) ** 2)
            grid._carried[radius] = 1 - (1 - radius**2) ** 3

    def describe(self) -> str:
        return f"laminar flow in a tube, {self.boundary.replace('_', ' ')}"

    def _discretise(self, grid: BlockData) -> None:
        """Three first-order equations: for T, for r T', and for the share of the mean T that lies inside r."""
        # Imported here, so that models without this block do not wait for it.
        from pyomo.dae import ContinuousSet, DerivativeVar
        from pyomo.dae.plugins.colloc import Collocation_Discretization_Transformation

        grid._radius = radii = ContinuousSet(bounds=(0, 1))
        grid._temperature, grid._conducted, grid._carried = Var(radii), Var(radii), Var(radii)
        grid._temperature_slope = DerivativeVar(grid._temperature)
        grid._conducted_slope = DerivativeVar(grid._conducted)
        grid._carried_slope = DerivativeVar(grid._carried)
        Collocation_Discretization_Transformation().apply_to(grid, nfe=_ELEMENTS, ncp=_POINTS, scheme="LAGRANGE-RADAU")
        slopes = [grid._temperature_slope, grid._conducted_slope, grid._carried_slope]
        forget_rules(list(grid.component_objects(Constraint)), slopes)
        grid.balances = Constraint(radii, ["conduction", "energy", "mean"])
        # Radau's points leave out the axis, where the equation is singular.
        for radius in list(radii)[1:]:
            temperature, flow = grid._temperature[radius], radius * _velocity(radius)
            heating = temperature if self.boundary == "uniform_temperature" else 1
            grid.balances[radius, "conduction"] = radius * grid._temperature_slope[radius] == grid._conducted[radius]
            grid.balances[radius, "energy"] = grid._conducted_slope[radius] == -self.nusselt * flow * heating
            grid.balances[radius, "mean"] = grid._carried_slope[radius] == 2 * flow * temperature
        # Every mode but the first changes sign.
        for radius in list(radii)[:-1]:
            grid._temperature[radius].setlb(0)


def _velocity(radius: Scalar) -> Scalar:
    return 2 * (1 - radius**2)
