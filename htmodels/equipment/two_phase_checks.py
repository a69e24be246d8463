"""Warnings about a side that boils or condenses in a passage."""

from collections.abc import Iterator
from typing import Any

from htmodels.equipment.regimes import DRYOUT_FROM
from htmodels.errors import NoSolution
from htmodels.model.paths import path_of
from htmodels.thermal import boiling
from htmodels.units import kinds, show

USUAL_SHARE_OF_CRITICAL_FLUX = 0.7


def check(side: Any) -> Iterator[str]:
    for regime, part in side.films().items():
        yield from (f"Where it is {'vapour' if regime == 'gas' else regime}: {remark}" for remark in part.remarks())
    for regime, part in side.films().items():
        limit = side.substance.limit_passed("both", part.wall_temperature.value, side.outlet.pressure.value)
        if limit and limit.event == "freeze" and part.area_share.value > 1e-6:
            wall, melting = (show(each, kinds.TEMPERATURE) for each in (part.wall_temperature.value, limit.temperature))
            reason = f"The wall is at {wall}, and {side.substance.name} would freeze on it below {melting}."
            if regime == "two_phase":
                raise NoSolution(f"{path_of(side)}: {reason} Use a warmer coolant.")
            yield reason
    if side.two_phase.area_share.value < 1e-6:
        return
    yield from side.departures_from_practice()
    if not side.course.is_heated:
        return
    saturated = side.fit.at(side.two_phase._pressure.value)
    yield from boiling.nucleate_remarks(side.nucleate_correlation, saturated)
    if side.course.exit.quality.value > DRYOUT_FROM:
        yield (
            f"Above a quality of about {show(DRYOUT_FROM, kinds.FRACTION)} the wall dries out. The coefficient is "
            "taken "
            "to fall evenly from there to the vapour's, which is rough."
        )
    if side.unit().component("critical_heat_flux") is not None:
        return
    if not all(map(side.substance.has, boiling.CRITICAL_NEEDS)):
        yield f"The critical heat flux is not checked, since {side.substance.name} has no surface tension."
    elif side.two_phase.heat_flux.value > USUAL_SHARE_OF_CRITICAL_FLUX * (critical := boiling.critical_flux(saturated)):
        flux, most = (show(each, kinds.HEAT_FLUX) for each in (side.two_phase.heat_flux.value, critical))
        yield (
            f"The boiling flux is {flux}, and the critical flux about {most}. Near or beyond it, the film is far "
            "poorer."
        )
