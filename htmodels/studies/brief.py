"""What a study may vary, which limits it must keep and what it reports, read from the user's tables."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from pyomo.core.expr.numvalue import NumericValue

from htmodels.core.declarations import ANY, Choice, Quantity, quantity_of
from htmodels.core.part import Part
from htmodels.core.paths import find
from htmodels.errors import InputError, did_you_mean
from htmodels.units import Kind, kinds, show, to_si

_FEW = 8
_FIGURE = re.compile(r" -?\d[\d.]*(?:e[-+]\d+)?")
_OWN_QUANTITY = Quantity(kinds.NUMBER, "A variable of the user's own", ANY)


@dataclass
class Decision:
    """A number to vary: over a range, or over `choices` in rising order."""

    path: str
    variable: Any
    low: float
    high: float
    choices: tuple[float, ...] = ()

    @property
    def declared(self) -> Quantity:
        return quantity_of(self.variable) or _OWN_QUANTITY

    @property
    def is_enumerated(self) -> bool:
        """Whether each choice is tried by itself, because nothing says that values between them give a bound."""
        return bool(self.choices) and (
            self.declared.whole or bool(self.declared.options) or self.declared is _OWN_QUANTITY
        )


@dataclass
class WordDecision:
    """A word to vary."""

    path: str
    part: Part
    name: str
    choices: tuple[str, ...]


@dataclass
class Limit:
    """One end of what is allowed for a quantity; `end` is `min` or `max`."""

    path: str
    quantity: Any
    end: str
    value: float

    @property
    def kind(self) -> Kind:
        return (quantity_of(self.quantity) or _OWN_QUANTITY).kind

    @property
    def scale(self) -> float:
        return abs(self.value) or self.kind.small

    def miss(self, value: Any) -> Any:
        """How far a value is on the wrong side, as a share of the limit."""
        return (value - self.value) * ((1 if self.end == "max" else -1) / self.scale)

    def __str__(self) -> str:
        return f"{self.path} {'at most' if self.end == 'max' else 'at least'} {show(self.value, self.kind)}"


def quantity_at(model: Any, path: object, key: str) -> Any:
    """The Var or Expression at a path."""
    quantity = find(path, model, key) if isinstance(path, str) else path
    if not isinstance(quantity, NumericValue):
        raise InputError(f'{key}: "{path}" is not a number of the model. Give a path such as "cooler.area".')
    return quantity


def read_report(model: Any, report: object, key: str) -> dict[str, Any]:
    """The quantity for each path in the table of a study."""
    if not isinstance(report, Sequence) or isinstance(report, str) or not all(isinstance(path, str) for path in report):
        raise InputError(f'{key} must be a list of paths, such as ["cooler.duty"].')
    return {path: quantity_at(model, path, key) for path in report}


def without_figures(warning: str) -> str:
    """What stays the same when a warning comes back at another time or point."""
    return _FIGURE.sub("", warning)


def read_decisions(model: Any, vary: object) -> list[Decision | WordDecision]:
    return [
        _decision(model, path, entry, f'design.vary."{path}"') for path, entry in by_path(vary, "design.vary").items()
    ]


def read_limits(model: Any, limits: object) -> list[Limit]:
    found = []
    for path, entry in by_path(limits, "design.limits").items():
        key = f'design.limits."{path}"'
        quantity = quantity_at(model, path, "design.limits")
        kind = (quantity_of(quantity) or _OWN_QUANTITY).kind
        found += [Limit(path, quantity, end, value) for end, value in _ends(entry, kind, key).items()]
    return found


def by_path(table: object, key: str) -> dict[str, Any]:
    """A table's entries by their paths, which TOML splits into nested tables unless they are quoted."""
    if not isinstance(table, Mapping | None):
        raise InputError(f'{key} must be a table of paths, such as "cooler.area" = {{ min = 10, max = 50 }}.')
    entries: dict[str, Any] = {}
    for path, entry in (table or {}).items():
        if isinstance(entry, Mapping) and entry and all(isinstance(inner, Mapping | list) for inner in entry.values()):
            entries |= {f"{path}.{inner}": value for inner, value in by_path(entry, key).items()}
        else:
            entries[str(path)] = entry
    return entries


def _ends(entry: object, kind: Kind, key: str) -> dict[str, float]:
    if not isinstance(entry, Mapping) or not entry:
        raise InputError(f"{key} must be a table with min, max or both.")
    for name in (name for name in entry if name not in ("min", "max")):
        raise InputError(f"{key}.{name}: unknown key.{did_you_mean(str(name), ['min', 'max'])} Give min, max or both.")
    ends = {end: to_si(given, kind, f"{key}.{end}") for end, given in entry.items()}
    if ends.get("min", -math.inf) > ends.get("max", math.inf):
        raise InputError(f"{key}: min is above max. Swap them.")
    return ends


def _decision(model: Any, path: str, entry: object, key: str) -> Decision | WordDecision:
    is_list = isinstance(entry, list | tuple | range)
    choices = list(entry) if isinstance(entry, list | tuple | range) else []
    if is_list and not choices:
        raise InputError(f"{key} is an empty list. Give at least one choice.")
    owner, _, name = path.rpartition(".")
    part = find(owner, model, "design.vary") if owner else None
    if isinstance(part, Part) and isinstance(word := part.declarations.get(name), Choice):
        if not is_list:
            raise InputError(f"{key} must be a list of words from: {', '.join(word.words)}.")
        return WordDecision(path, part, name, tuple(dict.fromkeys(str(word.read(choice, part)) for choice in choices)))
    if isinstance(part, Part) and name in part.declarations and part.component(name) is None:
        raise InputError(f"{key}: the block has this key only if it is set. Give {path} any one value there too.")
    variable = quantity_at(model, path, "design.vary")
    if not variable.is_variable_type():
        raise InputError(f'{key}: this follows from other values. Put a limit on it, or set it to "?" in its block.')
    declared = quantity_of(variable) or _OWN_QUANTITY
    if is_list:
        values = sorted({declared.read(choice, key) for choice in choices})
        return Decision(path, variable, values[0], values[-1], tuple(values))
    ends = _ends(entry, declared.kind, key)
    if len(ends) < 2:
        raise InputError(f"{key} needs both min and max, or a list of choices.")
    low, high = (declared.read(ends[end], f"{key}.{end}") for end in ("min", "max"))
    if declared.options:
        return Decision(
            path, variable, low, high, tuple(option for option in declared.options if low <= option <= high)
        )
    few = tuple(range(int(low), int(high) + 1)) if declared.whole and high - low < _FEW else ()
    return Decision(path, variable, low, high, few)
