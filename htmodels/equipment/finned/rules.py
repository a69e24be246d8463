"""What a bank of finned tubes warns of."""

from collections.abc import Iterator

from htmodels.equipment.finned.geometry import TubeRows
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import value

_MANY_IN_A_PASS = 50
_MOST_TRANSFER_UNITS = 5.0


def of_effectiveness(unit: TwoStreamUnit) -> Iterator[str]:
    if unit.zoning or unit.grid or unit.tubes.rows.value == 1:
        return
    fewer, more = sorted(map(value, unit.transfer_units()))
    if fewer > 1 and more > _MOST_TRANSFER_UNITS and all(side.inlet.flow.value > 0 for side in unit.sides):
        yield (
            f"Above an NTU of {_MOST_TRANSFER_UNITS:g}, the effectiveness of rows and passes is approximate, and "
            "may overstate the duty by a few percent."
        )


def of_passes(tubes: TubeRows) -> Iterator[str]:
    count, passes = round(tubes.count.value), round(tubes.passes.value)
    if count % passes and count < _MANY_IN_A_PASS * passes:
        yield f"{count} tubes do not make {passes} equal passes. The film and the drop are for the mean pass."
