"""What a shell-and-tube unit chooses from, and keeps to, when it designs itself."""

import math
from collections.abc import Callable, Iterator

from htmodels.equipment.shell_and_tube.geometry import Tubes
from htmodels.errors import InputError
from htmodels.exchange.film import is_correlated
from htmodels.exchange.rules import good_practice
from htmodels.exchange.rules.lump import LOWEST_USUAL_F
from htmodels.exchange.side import Side
from htmodels.exchange.unit import TwoStreamUnit
from htmodels.model.values import given
from htmodels.resources import table
from htmodels.units import kinds, to_si

_MOST_TUBES = 10000
_THINNEST_WALL = 0.0012
_USUAL_WALL, _USUAL_CONDUCTIVITY = 0.002, 50.0


def complete(unit: TwoStreamUnit, varied: set[str]) -> tuple[dict[str, object], list[str]]:
    """Choices for what is neither given nor varied, and a note on each. Nothing, if the tubes are settled."""

    def is_open(*keys: str) -> bool:
        for key in keys:
            owner, _, name = key.rpartition(".")
            part = unit.component(owner) if owner else unit
            if part is None:
                return False
            variable = part.component(name)
            is_set = variable is not None and variable.is_variable_type() and variable.fixed
            if key in varied or part.was_given(name) or (is_set and not part.is_defaulted(name)):
                return False
        return True

    # Shells in series would each be credited with a fresh film, although the first ones pass both phases on.
    narrowed = {"shells": ["1"]} if _boils_or_condenses(unit) else {}
    narrowed |= {"tubes.passes": ["1"]} if getattr(unit, "reflux", False) else {}
    listed = {
        row["key"]: narrowed.get(row["key"]) or row["choices"].split(";")
        for row in table("catalogue")
        if is_open(row["key"])
    }
    # A length or a count alone is simply sized.
    if listed.keys().isdisjoint({"tubes.outer_diameter", "tubes.passes", "tubes.layout"}):
        return {}, []
    if "tubes.outer_diameter" in listed:
        listed["tubes.outer_diameter"] = _diameters_that_fit(unit.tubes, listed["tubes.outer_diameter"])
    choices: dict[str, object] = dict(listed)
    notes = [f"{key} {', '.join(entry)}" for key, entry in listed.items()]
    if is_open("tubes.count"):
        choices["tubes.count"] = {"min": 8, "max": _MOST_TUBES}
        notes.append(f"tubes.count 8 to {_MOST_TUBES}")
    if unit.component("vibration") is not None and is_open("baffles.spacing", "baffles.spacing_ratio", "baffles.count"):
        choices["baffles.spacing_ratio"] = {"min": 0.2, "max": 1.0}
        notes.append("baffles.spacing_ratio 0.2 to 1")
    if is_open("tubes.wall_thickness", "tubes.inner_diameter", "tubes.gauge"):
        unit.tubes.wall_thickness.fix(_USUAL_WALL)
        notes.append("a wall of 2 mm")
    if is_open("tubes.conductivity", "tubes.material"):
        unit.tubes.conductivity.fix(_USUAL_CONDUCTIVITY)
        notes.append("tubes of carbon steel")
    return choices, notes


def _boils_or_condenses(unit: TwoStreamUnit) -> bool:
    """Whether it is a condenser or a reboiler."""
    return any(side.must_be_heated is not None for side in unit.sides)


def _diameters_that_fit(tubes: Tubes, sizes: list[str]) -> list[str]:
    """Those that suit a given pitch, bore or wall."""
    smallest = max((given(tubes.inner_diameter) or 0) + 2 * _THINNEST_WALL, 3 * (given(tubes.wall_thickness) or 0))
    largest = (given(tubes.pitch) or math.inf) / 1.249
    fitting = [size for size in sizes if smallest <= to_si(size, kinds.LENGTH, "catalogue") <= largest]
    if not fitting:
        raise InputError(
            f"{tubes.key('outer_diameter')}: no standard size suits the given pitch, bore or wall. Give it."
        )
    return fitting


def usual_limits(unit: TwoStreamUnit) -> dict[str, object]:
    """The limits of good practice, for the phases and viscosities that the unit's guessed streams have."""
    limits: dict[str, object] = {"correction_factor": {"min": LOWEST_USUAL_F}}
    for side in (side for side in unit.sides if is_correlated(side) and side.component("velocity") is not None):
        phase, pressure = good_practice.phase_of(side), side.inlet.pressure.value
        lowest, highest, _ = good_practice.usual_velocities(phase, side.way.place, pressure)
        if not side.changes_phase:
            limits[f"{side.local_name}.velocity"] = {"min": lowest, "max": highest}
        elif not unit.heats(side):
            limits[f"{side.local_name}.velocity"] = {"max": highest}
        if not side.pressure_drop.fixed:
            drop = good_practice.usual_pressure_drop(phase, side.viscosity.value, pressure)
            limits[f"{side.local_name}.pressure_drop"] = {"max": drop}
    if unit.component("vibration") is not None:
        limits["vibration.span_ratio"] = {"max": 1}
    return limits


def allocation_advice(unit: TwoStreamUnit) -> Iterator[str]:
    """Which fluid belongs in the tubes, by the first of the usual rules that tells the two apart."""
    # Each rule has the ratio by which one stream must exceed the other for the rule to speak.
    rules: list[tuple[str, float, Callable[[Side], float | None]]] = [
        ("fouls more", 1.3, lambda side: side.fouling.value),
        ("is much the hotter", 1.5, lambda side: side.inlet.temperature.value),
        ("is at the higher pressure", 2.0, lambda side: side.inlet.pressure.value),
        (
            "is the less viscous",
            2.0,
            lambda side: 1 / side.viscosity.value if is_correlated(side) and not side.changes_phase else None,
        ),
        ("has the larger flow", 1.0, lambda side: side.inlet.flow.value),
    ]
    for reason, ratio, measure in () if _boils_or_condenses(unit) else rules:
        shell, tubes = measure(unit.shell_side), measure(unit.tube_side)
        if shell is None or tubes is None or max(shell, tubes) <= ratio * min(shell, tubes):
            continue
        name = (unit.tube_side if tubes > shell else unit.shell_side).substance.name
        verdict = (
            "belongs in the tubes, where it is"
            if tubes > shell
            else "may be better in the tubes; try swapping the sides"
        )
        yield f"{name} {reason}, so it {verdict}. But the more corrosive fluid goes in the tubes before all else."
        return
