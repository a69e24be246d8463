"""Starting values for a bank of finned tubes."""

import math

from htmodels.equipment.finned.geometry import Fins, is_circular
from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import evaluate, start, value

_USUAL_FACE_VELOCITY = 2.5


def guess(unit: TwoStreamUnit, size: float) -> None:
    guess_with_geometry(unit, size, lambda _: _guess_bank(unit, size), flows=lambda: _guess_outer_flow(unit))


def _guess_outer_flow(unit: TwoStreamUnit) -> None:
    """From a given face velocity. The density need only be rough."""
    unit.follow_definitions()
    side, inlet = unit.fin_side, unit.fin_side.inlet
    volume_flow = evaluate(side.face_velocity * unit.face_area)
    if volume_flow is not None and not inlet.volume_flow.is_variable_type():
        side.guess_inlet()
        start(
            inlet.flow,
            volume_flow * side.properties.of("density", inlet.temperature.value or 300.0, inlet.pressure.value),
        )


def _guess_bank(unit: TwoStreamUnit, size: float) -> None:
    tubes, outside = unit.tubes, unit.fin_side
    inner = tubes.inner_diameter.value
    start(tubes.outer_diameter, 1.2 * inner if inner else 0.02)
    _guess_fins(unit.fins)
    density = value(outside.inlet.density())
    # The same momentum flux as air has at its usual velocity.
    velocity = outside.face_velocity.value or _USUAL_FACE_VELOCITY * math.sqrt(1.2 / density)
    face = size * max(outside.inlet.flow.value / (density * velocity), 1e-3)
    if tubes.per_row.value is not None:
        start(tubes.length, face / (tubes.per_row.value * tubes.pitch.value) + (tubes.inactive_length.value or 0))
    tubes.guess_tube()
    start(tubes.per_row, max(face / (tubes.length.value * tubes.pitch.value), tubes.fewest(tubes.per_row)))
    start(unit.fins.efficiency, 0.8)
    if (ambient := unit.component("ambient_temperature")) is not None:
        start(ambient, outside.inlet.temperature.value)


def _guess_fins(fins: Fins) -> None:
    """Start the dimensions and the tubes' pitch, once the tubes have a diameter."""
    for declared, variable in fins.variables():
        start(variable, declared.typical)
    tubes, outer = fins.tubes, fins.tubes.outer_diameter.value
    start(fins.pitch, 8 * fins.thickness.value)
    start(fins.contact_resistance, 0.0)
    if is_circular(fins):
        start(fins.height, 0.4 * ((tubes.pitch.value or 2.4 * outer) - outer))
    start(tubes.pitch, (tubes.pitch_ratio.value or 0) * outer or max(2.4 * outer, 1.05 * value(fins.tip_diameter)))
    start(tubes.row_pitch, tubes.pitch.value)
