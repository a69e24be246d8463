"""What every exchanger with a bundle of tubes shares, whatever lies around the bundle."""

import math
from typing import Any

from htmodels.algebra import Scalar
from htmodels.equipment import catalogue
from htmodels.equipment.geometry import Tubes
from htmodels.equipment.passages import InsideTubes
from htmodels.equipment.tubular_sides import ShellSide, TubeSide
from htmodels.equipment.walled import EitherWay, resistances_between
from htmodels.errors import InputError
from htmodels.model.declarations import Quantity, Role
from htmodels.model.tables import Table
from htmodels.model.values import start
from htmodels.units import kinds


class Tubular(EitherWay):
    """A subclass has a `shell` with a `head`, and an `orientation`, and says how the shell side meets the bundle."""

    shell_side = Table(ShellSide, "The stream outside the tubes")
    tube_side = Table(TubeSide, "The stream inside the tubes")
    tubes = Table(Tubes, "The bundle of one shell")
    shells_in_parallel = Quantity(
        kinds.NUMBER,
        "Equal trains of shells that share both flows",
        default=1,
        whole=True,
        label="Shells in parallel",
        role=Role.OPTIONAL,
    )
    resistances = resistances_between("shell", "tube")

    def surface_ratio(self, side: Any) -> Scalar:
        return self.tubes.surface_ratio if side is self.tube_side else 1

    def surround(self, heat_flux: Scalar) -> None:
        """State the shell and its side. `heat_flux` goes from the tubes into that side."""
        raise NotImplementedError

    def surface(self) -> Scalar:
        return self.tubes.outer_area * self.shells * self.shells_in_parallel

    def wall_resistance(self) -> Scalar:
        return self.tubes.wall_resistance

    def lead_through(self, side: Any, heat_flux: Scalar, heating: Scalar) -> None:
        if side is self.shell_side:
            self.surround(heat_flux)
        else:
            side.flow_through(InsideTubes(self.tubes, self.shells, self.shells_in_parallel, heating), heat_flux)

    def extent(self) -> Any:
        return self.tubes.length

    def guess_geometry(self, size: float, area: float) -> None:
        tubes = self.tubes
        tubes.guess_tube()
        start(self.shells_in_parallel, max(size, 1))
        bore = math.pi * tubes.inner_diameter.value**2 / 4 * self.shells_in_parallel.value
        count = max((self.tube_side.usual_flow_area() or 50 * bore) / bore, 1) * tubes.passes.value
        if self.is_zoned:
            # A boiling or condensing stream says little of the count, and the duty says more.
            count = max(count, area / (math.pi * tubes.outer_diameter.value * tubes.length.value))
        start(tubes.count, size * count)

    def validate(self) -> None:
        super().validate()
        if self.shell.head == "u_tube" and self.tubes.passes.value == 1:
            raise InputError(f"{self.key('tubes.passes')} is 1, but U-tubes go there and back. Give an even number.")

    def narrowed_choices(self) -> dict[str, list[str]]:
        """What it can choose from, for the keys where that is less than the catalogue has."""
        return {}

    def catalogue(self, varied: set[str]) -> tuple[dict[str, Any], list[str]]:
        return catalogue.complete(self, varied, self.narrowed_choices())

    def usual_limits(self) -> dict[str, Any]:
        return catalogue.usual_limits(self)
