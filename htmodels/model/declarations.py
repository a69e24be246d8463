"""How a block declares its keys, once. Validation, messages, reports and the key reference follow from these."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import Enum
from typing import Any, cast

from pyomo.core.base.block import BlockData
from pyomo.core.base.component import Component

from htmodels.errors import InputError, did_you_mean
from htmodels.units import Kind, looks_numeric, show, to_si
from htmodels.units.typed import folded


@dataclass(frozen=True)
class Limits:
    """The values that make physical sense. With `strict`, the ends themselves do not."""

    low: float = -math.inf
    high: float = math.inf
    strict: bool = True
    reaches_high: bool = False
    """Whether the upper end makes sense although the lower does not."""

    def allow(self, value: float) -> bool:
        at_an_end = value in (self.low, self.high) if not self.strict else self.reaches_high and value == self.high
        return self.low < value < self.high or at_an_end

    def describe(self, kind: Kind) -> str:
        words = (
            "above" if self.strict else "at least",
            "below" if self.strict and not self.reaches_high else "at most",
        )
        ends = zip(words, (self.low, self.high), strict=True)
        return " and ".join(f"{word} {show(end, kind)}" for word, end in ends if math.isfinite(end))


ANY = Limits()
POSITIVE = Limits(0)
NOT_NEGATIVE = Limits(0, strict=False)
SHARE = Limits(0, 1, strict=False)
UP_TO_ONE = Limits(0, 1, reaches_high=True)


class Role(Enum):
    """How a quantity is normally come by. Any may be given; this only orders the advice on what to add or drop."""

    GIVEN = 1
    EITHER = 2
    CALCULATED = 3
    OPTIONAL = 4
    """It has a default, so giving it adds nothing to a case that lacks a value."""


@dataclass(eq=False)
class Declaration:
    """A key of a block. With `when`, it exists only in blocks for which that holds."""

    name: str = field(init=False, default="")
    _: KW_ONLY
    when: Callable[[BlockData], bool] | None = None

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, part: BlockData, owner: type) -> Any:
        # A built block holds the Pyomo component under the same name, and that is found first.
        if part is None:
            return self
        raise AttributeError(self.name)


@dataclass(eq=False)
class Quantity(Declaration):
    """A number: a Pyomo Var that is fixed when given and solved for when not."""

    kind: Kind
    description: str
    limits: Limits = POSITIVE
    _: KW_ONLY
    role: Role = Role.CALCULATED
    default: float | None = None
    yields_to: str | None = None
    """The key beside it that, when given, sets the default aside."""
    stands_for: str | None = None
    """The key beside it that says the same in another way. A design that varies either sets the other aside."""
    typical: float | None = None
    """A starting value for when nothing suggests a better one."""
    entries: int = 0
    """If above 0, the key is a list of that many numbers, and the Var is indexed from 0."""
    whole: bool = False
    rounds_down: bool = False
    """Whether it is a count of as many as fit, which is rounded down without a remark."""
    names: Mapping[str, float] = field(default_factory=dict)
    """Words that stand for values."""
    rounding_range: tuple[float, float] | None = None
    """How far its default may be adjusted to make a count whole, and so the range that a design may use."""
    options: tuple[int, ...] = ()
    """The only values that it may have. Such a quantity picks from a table, so it cannot be solved for."""
    safe: int = 0
    """1 if more than asked for is safe, and -1 if less is. Such a quantity is adjusted when a count is rounded."""
    is_margin: bool = False
    """Whether it is the unit's margin. That is adjusted first, and a count is made as small as it allows."""
    advice: str = ""
    """What to add when this is among too many values; `{part}` stands for the path of its table."""
    label: str = ""
    """Its name in the report, if it belongs there."""

    def __setstate__(self, state: dict[str, object]) -> None:
        # A stored Result may have the name that `rounding_range` had in format 1.
        vars(self).update({"rounding_range" if name == "play" else name: each for name, each in state.items()})

    def read(self, given: object, key: str) -> float:
        """The SI value of a number, a text with a unit, or one of the names."""
        if self.names and isinstance(given, str) and not looks_numeric(given):
            if (word := folded(given).replace("_", " ")) not in self.names:
                hint = did_you_mean(word, self.names) or f" Those known are: {', '.join(self.names)}."
                raise InputError(f'{key}: no value is known for "{given}".{hint} Or give {self.kind.name}.')
            return self.names[word]
        number = to_si(given, self.kind, key)
        # A conversion of units may leave "30 deg" a hair from 30.
        number = round(number, 9) if self.options else number
        self.validate(number, key)
        return number

    def is_sound(self, value: float) -> bool:
        """A quick test that spares most values `validate`, which needs their paths."""
        return not (self.options or self.whole) and self.limits.allow(value)

    def validate(self, value: float, key: str) -> None:
        """Refuse a given value that makes no sense."""
        if self.options and value not in self.options:
            raise InputError(f"{key} is {value:g}; it must be one of {', '.join(map(str, self.options))}.")
        if not self.limits.allow(value):
            rule = self.limits.describe(self.kind) or "a finite number"
            raise InputError(f"{key} is {show(value, self.kind)}; it must be {rule}.")
        if self.whole and value != round(value):
            raise InputError(f"{key} is {value:g}; it must be a whole number.")


@dataclass(eq=False)
class Derived(Quantity):
    """A number that follows from the others: a Pyomo Expression, or a Var in a block that is given it."""


@dataclass(eq=False)
class Setting(Declaration, ABC):
    """Something that shapes a block's equations, and so is settled when the block is built."""

    description: str

    def __get__(self, part: BlockData, owner: type) -> Any:
        return self if part is None else part._settings.get(self.name)

    def __set__(self, part: BlockData, value: object) -> None:
        raise InputError(f"{part.key(self.name)} shapes the equations and cannot be changed. Build a new block.")

    @abstractmethod
    def read(self, given: object, part: BlockData) -> Any:
        """The setting for what the user gave, which is None if nothing."""


@dataclass(eq=False)
class Choice(Setting):
    """One word of several. Without a default it must be given, unless it is optional."""

    words: tuple[str, ...]
    default: str | None = None
    optional: bool = False

    def words_for(self, part: BlockData) -> tuple[str, ...]:
        return self.words

    def read(self, given: object, part: BlockData) -> str | None:
        if given is None and (self.default or self.optional):
            return self.default
        words = self.words_for(part)
        for word in words:
            if isinstance(given, str) and folded(given) == word.lower():
                return word
        problem = " is missing." if given is None else f' cannot be "{given}".{did_you_mean(str(given), words)}'
        raise InputError(f"{part.key(self.name)}{problem} Give one of: {', '.join(words)}.")


@dataclass(eq=False)
class Flag(Setting):
    """True or false, and false when left out."""

    def read(self, given: object, part: BlockData) -> bool:
        if not isinstance(given, bool | None):
            raise InputError(f"{part.key(self.name)} is {given!r}; it must be true or false, without quotes.")
        return bool(given)


@dataclass(eq=False)
class Count(Setting):
    """A whole number that says how many equations there are."""

    most: int
    default: int | None = None

    def read(self, given: object, part: BlockData) -> int | None:
        if given is None:
            return self.default
        if isinstance(given, str) and given.strip().isdecimal() and len(given) < 10:
            given = int(given)
        if isinstance(given, bool) or given not in range(1, self.most + 1):
            raise InputError(f"{part.key(self.name)} is {given!r}; it must be a whole number from 1 to {self.most}.")
        return int(cast(int, given))


def as_a_result(part: BlockData) -> bool:
    """as a result, where it applies."""
    return False


def where_given(name: str) -> Callable[[BlockData], bool]:
    """The `when` of a key that exists only in blocks that are built with it."""

    def condition(part: BlockData) -> bool:
        """where it is given."""
        return bool(part.was_given(name))

    return condition


def where(name: str, *words: str) -> Callable[[BlockData], bool]:
    """The `when` of a key that exists only for some words of one of its unit's choices."""

    def condition(part: BlockData) -> bool:
        return getattr(part.unit(), name) in words

    quoted = [f'"{word}"' for word in words]
    condition.__doc__ = f"where {name} is {' or '.join(filter(None, [', '.join(quoted[:-1]), quoted[-1]]))}."
    return condition


def where_own(name: str, *words: str) -> Callable[[BlockData], bool]:
    """The `when` of a key that exists only for some words of a choice in its own table."""

    def condition(part: BlockData) -> bool:
        return getattr(part, name) in words

    condition.__doc__ = f"where {name} is {' or '.join(words)}."
    return condition


def quantity_of(component: Component) -> Quantity | None:
    """The declaration behind a Var or an Expression, or None if it is the user's own."""
    if not component.is_component_type():
        return None
    whole = component.parent_component()
    declared = getattr(type(whole.parent_block()), "declarations", {}).get(whole.local_name)
    return declared if isinstance(declared, Quantity) else None
