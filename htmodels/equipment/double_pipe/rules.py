"""What a double pipe refuses, and what it warns of."""

import math
from collections.abc import Callable, Iterable, Iterator

from htmodels.equipment.double_pipe.geometry import envelope
from htmodels.equipment.tubes import require_a_bore
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import Known, evaluate, given, solved
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_LONGEST_LEG = 12.2


def validate(unit: TwoStreamUnit) -> None:
    require_a_bore(unit.tubes)
    if unit.was_given("hairpins") and unit.hairpins.banks.value > 1 and not unit.hairpins.split:
        raise InputError(
            f"{unit.key('hairpins.split')} is missing. With several banks, give tube_side or annulus_side."
        )
    if unit.arrangement == "parallel" and unit.split is not None:
        raise InputError(
            f'{unit.key("hairpins.split")} needs arrangement = "counter". Set that, or put all hairpins in series.'
        )
    if misfit := _misfit(unit, given):
        raise InputError(misfit)


def check(unit: TwoStreamUnit, of_exchange: Callable[[], Iterable[str]]) -> Iterator[str]:
    if misfit := _misfit(unit, solved):
        raise NoSolution(misfit)
    yield from of_exchange()
    if unit.was_given("hairpins") and unit.hairpins.leg_length.value > _LONGEST_LEG:
        yield f"Legs longer than {show(_LONGEST_LEG, kinds.LENGTH)} are unusual, and sag. Take more hairpins."


def _misfit(unit: TwoStreamUnit, known: Known) -> str | None:
    finned, bore, needed = (
        unit.was_given("fins"),
        known(unit.pipe.inner_diameter),
        evaluate(envelope(unit), known),
    )
    # Fins and several tubes may touch the pipe. One bare tube that does leaves no way through.
    leeway = 1e-6 if finned or unit.tubes.count.value > 1 else -1e-6
    if bore and needed and needed > bore * (1 + leeway):
        return (
            f"{unit.key('pipe.inner_diameter')} is {show(bore, _SHORT)}, and the tubes do not fit: "
            f"{'with their fins ' if finned else ''}they need more than {show(needed, _SHORT)}. "
            "Give a wider pipe, or fewer or smaller tubes."
        )
    if finned and (evaluate(unit.fins.count * unit.fins.thickness / unit.tubes.outer_diameter, known) or 0) > math.pi:
        return f"{unit.key('fins.count')} is more than fit round a tube. Give fewer or thinner fins."
    return None
