"""What a bank of finned tubes refuses, and what it warns of."""

from collections.abc import Callable, Iterable, Iterator

from htmodels.equipment.finned.geometry import Fins, TubeRows, is_circular
from htmodels.errors import InputError, NoSolution
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.part import about
from htmodels.model.values import Known, evaluate, given, value
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_MANY_IN_A_PASS = 50
_TOUCHING = -1e-9
_MOST_TRANSFER_UNITS = 5.0


def validate(fins: Fins) -> None:
    if problem := _misfit(fins, given):
        raise InputError(problem)


def check(unit: TwoStreamUnit, of_exchange: Callable[[], Iterable[str]]) -> Iterator[str]:
    if problem := _misfit(unit.fins, lambda variable: variable.value):
        raise NoSolution(problem)
    yield from about(unit.tubes, _of_passes(unit.tubes))
    yield from of_exchange()
    if unit.zoning or unit.tubes.rows.value == 1:
        return
    fewer, more = sorted(map(value, unit.transfer_units()))
    if fewer > 1 and more > _MOST_TRANSFER_UNITS and all(side.inlet.flow.value > 0 for side in unit.sides):
        yield (
            f"Above an NTU of {_MOST_TRANSFER_UNITS:g}, the effectiveness of rows and passes is approximate, and "
            "may overstate the duty by a few percent."
        )


def _of_passes(tubes: TubeRows) -> Iterator[str]:
    count, passes = round(tubes.count.value), round(tubes.passes.value)
    if count % passes and count < _MANY_IN_A_PASS * passes:
        yield f"{count} tubes do not make {passes} equal passes. The film and the drop are for the mean pass."


def _misfit(fins: Fins, known: Known) -> str | None:
    tubes = fins.tubes
    if (gap := evaluate(fins.pitch - fins.thickness, known)) is not None and gap <= 0:
        return f"{fins.key('thickness')} leaves no gap between the fins. It must be below {fins.key('pitch')}."
    room = evaluate(fins.room(), known)
    room = evaluate(tubes.pitch - fins.tip_diameter, known) if room is None else room
    if room is None or room >= _TOUCHING:
        return None
    meeting = "fins" if is_circular(fins) else "collars"
    smaller = fins.key("height") if is_circular(fins) else tubes.key("outer_diameter")
    return (
        f"The {meeting} of neighbouring tubes overlap by {show(-room, _SHORT)}. "
        f"Lower {smaller}, or raise {tubes.key('pitch')} or {tubes.key('row_pitch')}."
    )
