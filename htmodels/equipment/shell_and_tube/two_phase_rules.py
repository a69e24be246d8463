"""What condensers and reboilers refuse, and what they warn of."""

import functools
from collections.abc import Callable, Iterable, Iterator

from htmodels.algebra import maximum
from htmodels.equipment.shell_and_tube.rules import of_tubes
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.film import is_correlated
from htmodels.exchange.rules.side import USUAL_SHARE_OF_CRITICAL_FLUX
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.part import Part, Remark, about
from htmodels.model.paths import path_of
from htmodels.model.values import Known, solved, value
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_MOST_SENSIBLE_HEAT = 0.25
LEAST_FREEBOARD = 0.25
# Up to each heat flux, the least and the greatest usual ratio of shell to bundle.
SHELL_RATIOS = ((25e3, 1.2, 1.5), (40e3, 1.4, 1.8), (float("inf"), 1.7, 2.0))


def validate_condenser(unit: TwoStreamUnit) -> None:
    if unit.reflux and unit.tubes.passes.value != 1:
        raise InputError(f"{unit.key('tubes.passes')}: in reflux the vapour rises through all tubes at once. Give 1.")
    if unit.reflux and not unit.tube_side.substance.has("gas.density"):
        raise InputError(unit.tube_side.substance.lack(["gas.density"], unit.key("reflux")))
    side, own = unit.vapour_side, ("condensing_correlation", "two_phase_friction_correlation")
    for name in (name for name in own if unit.method == "single_zone" and getattr(side, name)):
        raise InputError(f'{side.key(name)} needs the quality along the unit. Set {unit.key("method")} = "zoned".')


def of_condenser(unit: TwoStreamUnit) -> Iterator[str]:
    side = unit.vapour_side
    if unit.condensate_flow.value < 1e-9 * side.inlet.flow.value:
        yield (
            f"Nothing condenses: {side.substance.name} leaves at "
            f"{show(side.outlet.temperature.value, kinds.TEMPERATURE)}."
        )
    if unit.reflux and unit.flooding_ratio.value > 1 + 1e-6:
        yield (
            f"The tubes flood: the flooding ratio is {rounded(unit.flooding_ratio.value)}, and must be below 1. "
            "The duty will not be met. Take more tubes, or wider ones."
        )
    sensible = 1 - value(unit.zoning.curves[0].width("two_phase")) if unit.zoning else 0
    if side.condenses_as_one and is_correlated(side) and sensible > _MOST_SENSIBLE_HEAT:
        yield (
            f"{show(sensible, kinds.FRACTION)} of the duty is desuperheating or subcooling, for which the "
            f'condensing film is far too good. Set {unit.key("method")} = "zoned".'
        )


def of_reboiler(unit: TwoStreamUnit, others: Iterable[str]) -> Iterator[str]:
    remarks, side = list(others), next(side for side in unit.sides if side.must_be_heated)
    yield from (remark for remark in remarks if isinstance(remark, Remark))
    flux, critical = (show(each.value, kinds.HEAT_FLUX) for each in (unit.boiling_heat_flux, unit.critical_heat_flux))
    if unit.vapour_flow.value < 1e-9 * side.inlet.flow.value:
        yield (
            f"Nothing boils: {side.substance.name} leaves at {show(side.outlet.temperature.value, kinds.TEMPERATURE)}."
        )
    elif unit.critical_flux_ratio.value > 1:
        raise NoSolution(
            f"{path_of(unit)}: the flux of {flux} is above the critical flux of {critical}, so vapour would "
            "blanket the tubes and the duty would collapse. Heat at a lower temperature, with more area."
        )
    elif unit.critical_flux_ratio.value > USUAL_SHARE_OF_CRITICAL_FLUX * (1 + 1e-6):
        yield f"The flux of {flux} is above {USUAL_SHARE_OF_CRITICAL_FLUX} of the critical flux, {critical}."
    elif _peak_flux(unit, side) > unit.critical_heat_flux.value:
        yield (
            f"Where the heating stream enters, the flux is at least {show(_peak_flux(unit, side), kinds.HEAT_FLUX)}, "
            f"above the critical flux of {critical}."
        )
    yield from (remark for remark in remarks if not isinstance(remark, Remark))


def _peak_flux(unit: TwoStreamUnit, side: Side) -> float:
    assert unit.zoning is not None
    if unit.grid:
        faces = (face for both in unit.grid.faces.values() for face in both[unit.grid.index_of(side)])
        boiling = (
            face for face in faces if face.stretch.regime == "two_phase" and value(face.stretch.area_share) > 0.01
        )
        return functools.reduce(maximum, (value(face.heat_flux) for face in boiling), 0.0)
    zones = [zone for zone in unit.zoning.zones if zone.regimes[1] == "two_phase" and zone.duty.value > 0]
    fluxes = (zone.overall_coefficient.value * value(point.difference) for zone in zones for point in zone.points)
    return float(max(fluxes, default=0) * value(side.area_ratio))


def of_pool(unit: TwoStreamUnit, others: Callable[[], Iterable[str]]) -> Iterator[str]:
    side = unit.shell_side
    if side.outlet.regime() == "gas":
        raise NoSolution(
            f"{path_of(unit)}: the pool runs dry, since the bundle can boil more than all of its feed. Raise "
            f"{side.key('inlet.flow')}; or give the {unit.key('vapour_flow')} that you need, and set "
            'overdesign = "?".'
        )
    if side.outlet.regime() == "liquid":
        raise NoSolution(
            f"{path_of(unit)}: nothing boils, since the duty does not bring the feed to its bubble point. "
            f"Lower {side.key('inlet.flow')}, or heat it more."
        )
    yield from about(unit.tubes, of_tubes(unit.tubes))
    yield from of_reboiler(unit, others())


def lack_of_vapour_space(shell: Part, known: Known) -> str | None:
    if (known(shell.inner_diameter) or 1e9) > (known(shell.weir_height) or 0):
        return None
    return (
        f"{shell.key('inner_diameter')} leaves no room for vapour: the pool that covers this bundle is "
        f"{show(known(shell.weir_height) or 0, _SHORT)} deep. Give a wider shell, or leave it out."
    )


def of_kettle_shell(shell: Part) -> Iterator[str]:
    if reason := lack_of_vapour_space(shell, solved):
        raise NoSolution(reason)
    _, least, most = next(row for row in SHELL_RATIOS if shell.unit().heat_flux.value <= row[0])
    if shell.diameter_ratio.value < least * 0.97:
        yield (
            f"The shell is {rounded(shell.diameter_ratio.value)} times the bundle; {least} to {most} is usual at "
            "this flux."
        )
    if shell.freeboard.value < LEAST_FREEBOARD - 1e-6:
        yield (
            f"The freeboard is {show(shell.freeboard.value, _SHORT)}; {show(LEAST_FREEBOARD, _SHORT)} is the "
            "least that is usual."
        )


def of_entrainment(unit: TwoStreamUnit) -> Iterator[str]:
    if unit.entrainment_ratio.value > 1 + 1e-6:
        rising, most = (show(each.value, kinds.VELOCITY) for each in (unit.vapour_velocity, unit.entrainment_velocity))
        yield (
            f"The vapour leaves the pool at {rising}, and above {most} it carries liquid along. Take a larger shell."
        )
