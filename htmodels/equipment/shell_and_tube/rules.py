"""What a bundle of tubes and its baffled shell refuse, and what they warn of."""

from collections.abc import Iterable, Iterator

from htmodels.correlations import bundle
from htmodels.equipment.shell_and_tube.geometry import Baffles, Shell, Tubes, is_counted
from htmodels.equipment.shell_and_tube.vibration import Vibration
from htmodels.equipment.tubes import require_size
from htmodels.errors import InputError
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.part import about
from htmodels.model.values import Known, given
from htmodels.units import kinds, rounded, show

_SHORT = kinds.SHORT_LENGTH
_LARGEST_SHELL = 2.54
_MOST_FOR_FIXED_TUBESHEETS = 50.0


def validate_tubes(unit: TwoStreamUnit) -> None:
    if unit.shell.head == "u_tube" and unit.tubes.passes.value == 1:
        raise InputError(f"{unit.key('tubes.passes')} is 1, but U-tubes go there and back. Give an even number.")


def validate(unit: TwoStreamUnit) -> None:
    shell, baffles, tubes = unit.shell, unit.baffles, unit.tubes
    if (inner := given(shell.inner_diameter)) is not None:
        require_size(shell, "outer_tube_limit", "below", inner, shell.key("inner_diameter"))
    count, spacing, length = given(baffles.count), given(baffles.spacing), given(tubes.length)
    if count and spacing and length and (count - 1) * spacing >= length - (given(tubes.inactive_length) or 0):
        raise InputError(
            f"{baffles.key('count')}: {count:g} baffles at {show(spacing, _SHORT)} do not fit on tubes of "
            f"{show(length, kinds.LENGTH)}. Give fewer, or leave the count out."
        )
    validate_tubes(unit)
    if unit.first_pass == "parallel" and shell.kind != "E":
        raise InputError(
            f'{unit.key("first_pass")} = "parallel" applies only to an E shell. The nozzles of other shells leave no '
            "choice, so leave it out."
        )
    if unit.shell.kind == "F" and unit.tubes.passes.value % 4 and unit.tubes.passes.value != 2:
        raise InputError(
            f"{unit.key('tubes.passes')} is {unit.tubes.passes.value:g}, which does not suit the two halves of an "
            "F shell. Give 2, 4, 8, 12 or 16."
        )


def explain(baffles: Baffles, known: Known) -> str | None:
    if not is_counted(baffles) or min(known(baffles.count) or 1, known(baffles.inlet_spacing) or 1) > 0:
        return None
    return (
        f"{baffles.key('spacing')}: the baffles do not fit on the tubes' length. "
        "Give a smaller spacing or longer tubes, or give the baffles' count alone."
    )


def check(unit: TwoStreamUnit, of_exchange: Iterable[str]) -> Iterator[str]:
    """The warnings on the parts, then those that hold for any exchanger, and then the unit's own."""
    yield from about(unit.tubes, of_tubes(unit.tubes))
    yield from about(unit.shell, _of_shell(unit.shell))
    yield from about(unit.baffles, _of_baffles(unit.baffles))
    if (vibration := unit.component("vibration")) is not None:
        yield from about(vibration, _of_vibration(vibration))
    yield from of_exchange
    if (unit.baffles.spacing.value or 0) > unit.tubes.length.value:
        yield "The baffle spacing exceeds the tube length, so the shell side's crossflow is not real."
    apart = abs(unit.metal_temperature.value - unit.shell.metal_temperature.value)
    if unit.shell.head == "fixed" and apart > _MOST_FOR_FIXED_TUBESHEETS:
        yield (
            f"The tubes and the shell differ by {show(apart, kinds.TEMPERATURE_DIFFERENCE)}. Above "
            f"{_MOST_FOR_FIXED_TUBESHEETS:g} K, fixed tubesheets call for bellows, or else a floating head."
        )


def of_tubes(tubes: Tubes) -> Iterator[str]:
    if tubes.count.value % tubes.multiple(tubes.count):
        yield "The count is odd, but each U-tube counts as two. Take one more."
    if tubes.pitch_ratio.value < 1.245:
        yield f"The pitch is {rounded(tubes.pitch_ratio.value)} tube diameters; 1.25 is the least that is usual."
    if tubes.passes.value > bundle.MOST_TABULATED_PASSES:
        yield f"The bundle's diameter is taken as for {bundle.MOST_TABULATED_PASSES} passes, so it is too small."


def _of_shell(shell: Shell) -> Iterator[str]:
    inner, needed = shell.inner_diameter.value, shell.bundle_diameter.value + shell.bundle_clearance.value
    if inner > _LARGEST_SHELL:
        yield f"A shell of {show(inner, _SHORT)} is beyond the usual sizes. Consider shells_in_parallel."
    # The bundle's diameter is a fit, so a small shortfall means nothing.
    if inner < 0.95 * needed:
        yield (
            f"The shell of {show(inner, _SHORT)} looks too small: these tubes usually need {show(needed, _SHORT)}. "
            f"Check the tube count, the pitch and the head, and give {shell.key('outer_tube_limit')} if you know it."
        )


def _of_baffles(baffles: Baffles) -> Iterator[str]:
    ratio = baffles.spacing_ratio.value
    if ratio is not None and not 0.195 <= ratio <= 1.005:
        yield f"The spacing is {rounded(ratio)} shell diameters; usual is 0.2 (TEMA's least; 0.1 at a push) to 1."
    if not 0.15 <= baffles.cut.value <= 0.45:
        yield f"The cut is {show(baffles.cut.value, kinds.FRACTION)}; usual is 15 to 45 %."
    if is_counted(baffles) and not 0.5 <= baffles.end_ratio.value <= 3:
        yield f"The end spacings are {rounded(baffles.end_ratio.value)} times the central one. Check the count."


def _of_vibration(screen: Vibration) -> Iterator[str]:
    if screen.span_ratio.value > 1 + 1e-6:
        span, allowed = (show(screen.span.value / ratio, kinds.SHORT_LENGTH) for ratio in (1, screen.span_ratio.value))
        yield f"The longest unsupported span is {span}; TEMA allows {allowed}. Add baffles or supports."
    if screen.velocity_ratio.value > 1 + 1e-6:
        yield (
            f"The crossflow is {screen.velocity_ratio.value:.1f} times Connors' critical velocity, so the tubes may "
            "be unstable. Shorten the span, or have the bundle analysed in full."
        )
    # In a gas the vortices are too weak to shake a tube; they excite sound, which is not screened.
    if screen.shedding_ratio.value > 0.8 and set(screen.unit().shell_side.phases()) == {"liquid"}:
        shedding, natural = (
            show(part.value, kinds.FREQUENCY) for part in (screen.shedding_frequency, screen.natural_frequency)
        )
        yield f"Vortices are shed at {shedding}, and the tubes ring from {natural} up, so they may resonate."
