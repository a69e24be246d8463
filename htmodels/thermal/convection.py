"""A film of known coefficient."""

from htmodels.model.declarations import ANY, NOT_NEGATIVE, Derived, Quantity, Role
from htmodels.model.types import block
from htmodels.networks.two_ended import TwoEnded
from htmodels.units import kinds


@block
class Convection(TwoEnded):
    """Newton's law of cooling, with a coefficient that you give."""

    coefficient = Quantity(
        kinds.COEFFICIENT, "Film coefficient", NOT_NEGATIVE, role=Role.GIVEN, typical=20.0, label="Coefficient"
    )
    area = Quantity(kinds.AREA, "Wetted surface", role=Role.GIVEN, typical=1.0, label="Area")
    heat_flux = Derived(kinds.SURFACE_FLUX, "Heat flow over area", ANY, label="Heat flux")

    is_film = True

    def equations(self) -> None:
        self.define(self.heat_flow, self.coefficient * self.area * self.difference)
        self.define(self.heat_flux, self.heat_flow / self.area)

    def describe(self) -> str:
        return "convection"
