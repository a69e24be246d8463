"""The checks on tubes that are taken to have one pressure along their length."""

import math
from collections.abc import Iterator

from htmodels.correlations.two_phase_flow import momentum_volume
from htmodels.errors import NoSolution
from htmodels.model.paths import path_of
from htmodels.model.values import value
from htmodels.thermal.phase_surface import PhaseSurface
from htmodels.units import kinds, show


def velocity_warnings(unit: PhaseSurface, quality: float) -> Iterator[str]:
    """For a surface with a flow through its tubes, at the highest quality in them."""
    saturated, mass_flux = unit.saturated(), unit.flow / (unit.count * math.pi / 4 * unit.diameter**2)
    volume = momentum_volume(quality, saturated.liquid("density"), saturated.gas("density"))
    share = value(mass_flux**2 * volume / unit.pressure)
    if share > 1:
        raise NoSolution(
            f"{path_of(unit)}: the vapour would be near the speed of sound or beyond it, so the tubes would choke. "
            f"Raise {unit.key('diameter')} or {unit.key('count')}."
        )
    if share > 0.05:
        yield (
            f"The flow is so fast that its momentum is {show(share, kinds.FRACTION)} of the pressure. The saturation "
            "temperature then changes along the tubes, which is left out."
        )
    if not (unit.diameter.fixed or unit.is_tied(unit.diameter)):
        yield "A wider tube has more area but a slower flow, so another diameter may give the same heat flow."
