"""Starting values for a plate pack."""

from functools import partial

from htmodels.equipment.plate.geometry import Plates
from htmodels.exchange.guess.films import usual_flow_area
from htmodels.exchange.guess.surface import guess_with_geometry
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import start

# Streams flow between plates at about a quarter of their velocity in tubes.
_SLOWER = 4.0


def guess(unit: TwoStreamUnit, size: float) -> None:
    guess_with_geometry(unit, size, partial(_guess_plates, unit, size), usual_coefficient=2500.0)


def _guess_plates(unit: TwoStreamUnit, size: float, area: float) -> None:
    plates: Plates = unit.plates
    for declared, variable in plates.variables():
        start(variable, declared.typical)
    section = plates.gap.value * plates.width.value
    channels = max(2 * side.passes.value * _SLOWER * (usual_flow_area(side) or 0) / section for side in unit.sides)
    start(plates.count, 3 + size * max(channels, area / plates.area_of_one()))
