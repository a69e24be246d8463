"""What a design may vary and which limits it must keep, read from the user's tables."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.entries import is_list, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Quantity
from htmodels.model.part import Part
from htmodels.model.paths import find
from htmodels.studies.quantities import OWN_QUANTITY, by_path, by_volume_or_mass, declared_of, quantity_at
from htmodels.units import Kind, show, to_si

_FEW = 8


@dataclass
class Decision:
    """A number to vary: over a range, or over `choices` in rising order."""

    path: str
    variable: VarData
    low: float
    high: float
    choices: tuple[float, ...] = ()

    @property
    def declared(self) -> Quantity:
        return declared_of(self.variable)

    @property
    def is_enumerated(self) -> bool:
        """Whether each choice is solved separately, because values between the choices have no meaning."""
        return bool(self.choices and (self.declared.whole or self.declared.options or self.declared is OWN_QUANTITY))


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
    quantity: Scalar
    end: str
    value: float
    is_usual: bool = False
    """Whether it is a default limit of good practice or safety, which the user did not give."""

    @property
    def kind(self) -> Kind:
        return declared_of(self.quantity).kind

    @property
    def scale(self) -> float:
        return abs(self.value) or self.kind.small

    def miss(self, value: Scalar) -> Scalar:
        """How far a value is on the wrong side, as a share of the limit."""
        return (value - self.value) * ((1 if self.end == "max" else -1) / self.scale)

    def __str__(self) -> str:
        return f"{self.path} {'at most' if self.end == 'max' else 'at least'} {show(self.value, self.kind)}"


def read_decisions(model: BlockData, vary: object) -> list[Decision | WordDecision]:
    return [_decision(model, path, entry) for path, entry in by_path(vary, "design.vary").items()]


def read_limits(model: BlockData, limits: object) -> list[Limit]:
    found = []
    for path, entry in by_path(limits, "design.limits").items():
        key = f'design.limits."{path}"'
        path = by_volume_or_mass(model, path, entry, "design.limits")
        quantity = quantity_at(model, path, "design.limits")
        kind = declared_of(quantity).kind
        found += [Limit(path, quantity, end, value) for end, value in _ends(entry, kind, key).items()]
    return found


def _ends(entry: object, kind: Kind, key: str) -> dict[str, float]:
    if not isinstance(entry, Mapping) or not entry:
        raise InputError(f"{key} must be a table with min, max or both.")
    refuse_unknown_keys(entry, ("min", "max"), key)
    ends = {end: to_si(given, kind, f"{key}.{end}") for end, given in entry.items()}
    if ends.get("min", -math.inf) > ends.get("max", math.inf):
        raise InputError(f"{key}: min is above max. Swap them.")
    return ends


def _decision(model: BlockData, path: str, entry: object) -> Decision | WordDecision:
    key, choices = f'design.vary."{path}"', list(entry) if is_list(entry) else []
    if is_list(entry) and not choices:
        raise InputError(f"{key} is an empty list. Give at least one choice.")
    owner, _, name = path.rpartition(".")
    part = find(owner, model, "design.vary") if owner else None
    if isinstance(part, Part) and isinstance(word := part.declarations.get(name), Choice):
        if not choices:
            raise InputError(f"{key} must be a list of words from: {', '.join(word.words_for(part))}.")
        return WordDecision(path, part, name, tuple(dict.fromkeys(str(word.read(choice, part)) for choice in choices)))
    if isinstance(part, Part) and name in part.declarations and part.component(name) is None:
        raise InputError(f"{key}: the block has this key only if it is set. Give {path} any one value there too.")
    path = by_volume_or_mass(model, path, choices or entry, "design.vary")
    variable = quantity_at(model, path, "design.vary")
    if not variable.is_variable_type():
        raise InputError(f'{key}: this follows from other values. Put a limit on it, or set {path} to "?".')
    declared = declared_of(variable)
    if choices:
        values = sorted({declared.read(choice, key) for choice in choices})
        return Decision(path, variable, values[0], values[-1], tuple(values))
    ends = _ends(entry, declared.kind, key)
    if len(ends) < 2:
        raise InputError(f"{key} needs both min and max, or a list of choices.")
    low, high = (declared.read(ends[end], f"{key}.{end}") for end in ("min", "max"))
    if declared.options:
        return Decision(path, variable, low, high, tuple(each for each in declared.options if low <= each <= high))
    few = tuple(range(int(low), int(high) + 1)) if declared.whole and high - low < _FEW else ()
    return Decision(path, variable, low, high, few)
