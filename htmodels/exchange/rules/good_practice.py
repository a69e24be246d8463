"""Velocities and pressure drops that experience favours. Going beyond them gives a warning."""

from collections.abc import Iterator

from htmodels.exchange.choking import momentum_over_pressure
from htmodels.exchange.side import Side
from htmodels.resources import table
from htmodels.units import ATMOSPHERE, kinds, show

_ERODING_LIQUID_VELOCITY = 4.0
_STARVING_DROP = 0.5
# A design that sits on a limit must not be warned of it for the sake of rounding.
_LEEWAY = 1 + 1e-6


def usual_velocities(phase: str, place: str, pressure: float) -> tuple[float, float, str]:
    """The lowest and highest usual velocity in `tubes` or `shell`, and what they are usual for."""
    row = next(
        row
        for row in table("usual_velocities")
        if row["phase"] == phase and row["side"] in (place, "any") and pressure <= float(row["up_to_pressure"])
    )
    return float(row["lowest"]), float(row["highest"]), row["description"]


def usual_pressure_drop(phase: str, viscosity: float, pressure: float) -> float:
    """The most that a stream is usually allowed to lose."""
    if phase == "liquid":
        return 35e3 if viscosity < 1e-3 else 70e3
    half_the_gauge = (pressure - ATMOSPHERE) / 2 if pressure <= 2e5 else 0.0
    return max(800.0, 0.1 * pressure, half_the_gauge)


def phase_of(side: Side) -> str:
    """Whose usual values hold for a side: a liquid's or a gas's."""
    return "liquid" if set(side.phases()) == {"liquid"} and not side.changes_phase else "gas"


def _of_two_phases(side: Side) -> Iterator[str]:
    velocity, drop, pressure = side.velocity.value, side.pressure_drop.value, side.inlet.pressure.value
    _, highest, description = usual_velocities("gas", side.way.place, pressure)
    if not side.curve.is_heated and velocity > highest * _LEEWAY:
        yield (
            f"The vapour enters at {show(velocity, kinds.VELOCITY)}; up to {highest:g} m/s is usual for {description}."
        )
    if drop > _STARVING_DROP * pressure and not side.curve.is_heated:
        yield (
            f"It loses {show(drop / pressure, kinds.FRACTION)} of its pressure, and leaves at "
            f"{show(pressure - drop, kinds.PRESSURE)}. Do not build on this answer: a real unit would choke or flood, "
            "and overdesign is no measure of spare duty here. Give it more room, less flow, or a higher pressure."
        )
    elif drop > usual_pressure_drop("gas", 0, pressure) * _LEEWAY:
        yield (
            f"It loses {show(drop / pressure, kinds.FRACTION)} of its pressure, which moves its saturation temperature."
        )
    yield from of_choking(side)


def of_choking(side: Side) -> Iterator[str]:
    """A warning where a stream comes near the speed of sound in an isothermal gas of their density."""
    leaving = side.channel_ends()[1].pressure.value
    if _follows_pressure(side):
        if momentum_over_pressure(side) > 0.25:
            yield (
                f"As its pressure falls to {show(leaving, kinds.PRESSURE)} the flow comes near choking, so a little "
                "more would lose far more pressure."
            )
    elif side.velocity.value > 0.5 * (leaving / side.density.value) ** 0.5:
        yield (
            f"As its pressure falls to {show(leaving, kinds.PRESSURE)} the flow comes near choking, and its pressure "
            "drop is understated."
        )


def of_stream(side: Side) -> Iterator[str]:
    """Warnings about a solved FilmSide."""
    if side.changes_phase:
        yield from _of_two_phases(side)
        return
    phase = phase_of(side)
    velocity, drop, pressure = side.velocity.value, side.pressure_drop.value, side.inlet.pressure.value
    lowest, highest, description = usual_velocities(phase, side.way.place, pressure)
    if not lowest / _LEEWAY <= velocity <= highest * _LEEWAY:
        erodes = phase == "liquid" and velocity > _ERODING_LIQUID_VELOCITY
        yield (
            f"The velocity of {show(velocity, kinds.VELOCITY)} is {'low' if velocity < lowest else 'high'}; "
            f"{lowest:g} to {highest:g} m/s is usual for {description}"
            + (f", and above {_ERODING_LIQUID_VELOCITY:g} m/s it erodes." if erodes else ".")
        )
    usual = usual_pressure_drop(phase, side.viscosity.value, pressure)
    if drop > usual * _LEEWAY:
        yield (
            f"The pressure drop of {show(drop, kinds.PRESSURE_DIFFERENCE)} is high; "
            f"up to {show(usual, kinds.PRESSURE_DIFFERENCE)} is usual for this {phase}."
        )
    yield from of_expansion(side)


def of_expansion(side: Side) -> Iterator[str]:
    """A warning where a gas loses too much of its pressure to count as incompressible."""
    drop, pressure = side.pressure_drop.value, side.inlet.pressure.value
    if _follows_pressure(side):
        yield from of_choking(side)
    elif phase_of(side) == "gas" and drop > 0.1 * pressure * _LEEWAY:
        yield (
            f"The gas loses {show(drop / pressure, kinds.FRACTION)} of its pressure. Its density is taken at the inlet "
            "pressure, so the true drop is larger."
            + (f" Leave {side.unit().key('cells')} out." if side.substance.depends_on_pressure else "")
        )


def _follows_pressure(side: Side) -> bool:
    return bool(side.unit().plan.cutting and side.drop_by_cells and side.substance.depends_on_pressure)
