"""What a plate pack refuses, and what it warns of."""

from collections.abc import Iterator

from htmodels.correlations.plates import UNEQUAL_PASSES
from htmodels.equipment.plate.geometry import Plates
from htmodels.errors import InputError
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.part import about
from htmodels.model.values import given
from htmodels.units import kinds, show

_FEWEST_CHANNELS = 10
_GASKET_PRESSURE, _GASKET_TEMPERATURE = 20e5, 523.15


def validate(unit: TwoStreamUnit) -> None:
    plates: Plates = unit.plates
    first, step = plates.series(plates.count)
    if (count := given(plates.count)) is not None and (spare := (count - first) % step):
        nearest = [f"{whole:g}" for whole in (count - spare, count - spare + step) if whole > first]
        passes = " and ".join(f"{side.key('passes')} = {side.passes.value:g}" for side in unit.sides)
        raise InputError(
            f"{plates.key('count')} is {count:g}, and {passes} do not divide its {count - 1:g} channels evenly. "
            f"Give {' or '.join(nearest)}."
        )
    few, many = sorted(int(side.passes.value) for side in unit.sides)
    if few != many and (few, many) not in UNEQUAL_PASSES:
        known = ", ".join(f"{first}/{second}" for first, second in UNEQUAL_PASSES)
        raise InputError(
            f"{unit.key('hot.passes')} and {unit.key('cold.passes')} make a {few}/{many} pack, whose effectiveness "
            f"is not known here. Give equal passes, or one of {known}, either way round."
        )


def check(unit: TwoStreamUnit) -> Iterator[str]:
    for side in unit.sides:
        yield from about(side, _of_gaskets(side))
    yield from about(unit.plates, _of_channels(unit))


def _of_channels(unit: TwoStreamUnit) -> Iterator[str]:
    if min(side.channels_per_pass.value for side in unit.sides) < _FEWEST_CHANNELS:
        yield (
            f"A pass has fewer than {_FEWEST_CHANNELS} channels. The channels at its ends are left out of the "
            "effectiveness, so the duty may be a few percent off."
        )


def _of_gaskets(side: Side) -> Iterator[str]:
    hottest = max(end.temperature.value for end in side.channel_ends())
    for reached, limit, kind in (
        (side.inlet.pressure.value, _GASKET_PRESSURE, kinds.PRESSURE),
        (hottest, _GASKET_TEMPERATURE, kinds.TEMPERATURE),
    ):
        if reached > limit:
            yield (
                f"It reaches {show(reached, kind)}, and gaskets hold to about {show(limit, kind)}. "
                "Consider welded or brazed plates."
            )
