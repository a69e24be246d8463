"""Starting values for a unit with a bundle of tubes."""

import math
from collections.abc import Callable

from htmodels.equipment.shell_and_tube.geometry import Baffles, Shell, Tubes, is_counted
from htmodels.exchange.guess.films import usual_flow_area
from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import evaluate, start


def guess(unit: TwoStreamUnit, size: float, around: Callable[[TwoStreamUnit], None] | None) -> None:
    """`around` starts what lies around the tubes."""

    def geometry(area: float) -> None:
        _guess_tubes(unit, size, area)
        unit.follow_definitions()
        if around:
            around(unit)

    guess_with_geometry(unit, size, geometry, implied_duty=lambda: _implied_duty(unit))


def _guess_tubes(unit: TwoStreamUnit, size: float, area: float) -> None:
    tubes: Tubes = unit.tubes
    tubes.guess_tube()
    start(unit.shells_in_parallel, max(size, 1))
    bore = math.pi * tubes.inner_diameter.value**2 / 4 * unit.shells_in_parallel.value
    count = max((usual_flow_area(unit.tube_side) or 50 * bore) / bore, 1) * tubes.passes.value
    if unit.zoning:
        # A boiling or condensing stream says little of the count, and the duty says more.
        count = max(count, area / (math.pi * tubes.outer_diameter.value * tubes.length.value))
    start(tubes.count, size * count)


def baffled_shell(unit: TwoStreamUnit) -> None:
    shell: Shell = unit.shell
    start(shell.bundle_clearance, 0.02)
    start(shell.spare_diameter, evaluate(shell.inner_diameter - shell.bundle_diameter - shell.bundle_clearance) or 0.0)
    unit.follow_definitions()
    _guess_baffles(unit.baffles, shell, unit.tubes)


def _guess_baffles(baffles: Baffles, shell: Shell, tubes: Tubes) -> None:
    length = evaluate(tubes.active_length) or 1.0
    if baffles.spacing_ratio.value is None and is_counted(baffles) and baffles.count.value:
        start(baffles.spacing, length / (baffles.count.value + 1))
    start(baffles.spacing, (baffles.spacing_ratio.value or 0.5) * shell.inner_diameter.value)
    if is_counted(baffles):
        start(baffles.count, max(length / baffles.spacing.value - 1, 0.5))
        for end in (baffles.inlet_spacing, baffles.outlet_spacing):
            start(end, max(length - (baffles.count.value - 1) * baffles.spacing.value, 0.01 * length) / 2)


def kettle_shell(unit: TwoStreamUnit) -> None:
    start(unit.shell.cover, 0.1)
    unit.follow_definitions()
    start(unit.shell.inner_diameter, 2 * unit.shell.weir_height.value)


def _implied_duty(unit: TwoStreamUnit) -> float | None:
    """From the flow that is to be condensed or raised."""
    for side in (side for side in unit.sides if side.must_be_heated is not None):
        if changed := (unit.vapour_flow if side.must_be_heated else unit.condensate_flow).value:
            saturated = side.fit.at(side.inlet.pressure.value)
            if not side.must_be_heated:
                return float(changed * saturated.latent_heat)
            preheating = (side.inlet.flow.value or changed) * (saturated.bubble_enthalpy - side.inlet.enthalpy.value)
            return float(max(changed * saturated.latent_heat + preheating, 1.0))
    return None
