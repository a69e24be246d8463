"""The values at one place along a plate."""

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.model.declarations import ANY, Choice, Derived, Quantity, Role, where
from htmodels.model.values import Known, start
from htmodels.thermal.film import Estimate, Film, Use
from htmodels.units import kinds, show

BOUNDARIES = ("uniform_temperature", "uniform_flux")


def boundary_choice() -> Choice:
    meaning = "What is the same all over. At uniform flux, the first of between is the surface's mean temperature"
    return Choice(meaning, BOUNDARIES, default="uniform_temperature")


def _has_leading_edge(film: Film) -> bool:
    """for a plate that the fluid runs along from one edge."""
    return film.shape in ("vertical_plate", "inclined_plate", "flat_plate")


class FilmWithLocalValues(Film):
    """A film that, on a plate, also reports its values at `position`."""

    boundary = boundary_choice()
    position = Derived(
        kinds.LENGTH,
        "Distance of the local values from the leading edge. The far edge unless it is given",
        role=Role.OPTIONAL,
        when=_has_leading_edge,
    )
    local_coefficient = Quantity(
        kinds.COEFFICIENT, "Coefficient at the position", label="Local coefficient", when=_has_leading_edge
    )
    local_nusselt = Derived(kinds.NUMBER, "Nusselt number at the position, and on it", when=_has_leading_edge)
    local_heat_flux = Derived(kinds.SURFACE_FLUX, "Heat flux at the position", ANY, when=_has_leading_edge)
    local_temperature = Quantity(
        kinds.TEMPERATURE,
        "Temperature of the surface at the position",
        label="Local temperature",
        when=where("boundary", "uniform_flux"),
    )

    def run(self) -> VarData:
        """The dimension that the fluid runs along."""
        return self.height if self.shape == "vertical_plate" else self.length

    def local_estimate(self, position: Scalar) -> Estimate:
        """The film at a distance from the leading edge."""
        raise NotImplementedError

    def equations(self) -> None:
        super().equations()
        if not _has_leading_edge(self):
            return
        if not self.was_given("position"):
            self.define(self.position, self.run())
        local = self.local_estimate(self.position)
        self.define(self.local_coefficient, local.coefficient)
        self.define(self.local_nusselt, local.groups["nusselt"])
        if self.boundary == "uniform_flux":
            self.define(self.local_temperature, self.between[1] + self.heat_flux / self.local_coefficient)
            self.define(self.local_heat_flux, self.heat_flux)
        else:
            self.define(self.local_heat_flux, self.local_coefficient * self.difference)

    def uses(self) -> list[Use]:
        return super().uses() + (self.local_estimate(self.position).uses if _has_leading_edge(self) else [])

    def guess(self, size: float) -> None:
        super().guess(size)
        if _has_leading_edge(self):
            start(self.position, self.run().value / 10)

    def misfit(self, known: Known) -> str | None:
        if not _has_leading_edge(self):
            return None
        position, run = known(self.position), known(self.run())
        if position is None or run is None or position <= run * (1 + 1e-9):
            return None
        return (
            f"{self.key('position')} is {show(position, kinds.LENGTH)}, beyond the plate's {self.run().local_name} "
            f"of {show(run, kinds.LENGTH)}. Choose a place on the plate."
        )
