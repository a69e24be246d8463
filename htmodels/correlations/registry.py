"""What every correlation carries beside its formula: a name, a source, a range, and the slots that it fills."""

import contextlib
import sys
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from numbers import Real
from typing import Generic, NamedTuple, ParamSpec, TypeAlias

from pyomo.core.expr import NumericValue

from htmodels.algebra import Scalar
from htmodels.correlations.flow import Flow
from htmodels.errors import InputError, did_you_mean, plain_algebra
from htmodels.registry import Registry
from htmodels.units import rounded

Arguments = ParamSpec("Arguments")

Range: TypeAlias = tuple[float, float]
TWO_PHASE_JOBS = ("condensing", "boiling", "two_phase_friction")
# A size on the end of a range stays inside it, whatever unit it was given in.
_ROUNDING = 1e-6
_GROUPS = {
    **{name: f"{name.title()} number" for name in ("reynolds", "prandtl", "rayleigh", "peclet")},
    "modified_rayleigh": "modified Rayleigh number",
}


class Method(NamedTuple):
    """What a report says of a correlation. Each range is the name of a group, with its least and greatest value."""

    title: str
    source: str
    ranges: tuple[tuple[str, float, float], ...]


_RECORD: ContextVar[dict[Method, None] | None] = ContextVar("record", default=None)


@contextlib.contextmanager
def recording() -> Iterator[dict[Method, None]]:
    """The correlations that are called meanwhile, in the order of their first call."""
    called: dict[Method, None] = {}
    token = _RECORD.set(called)
    try:
        yield called
    finally:
        _RECORD.reset(token)


class Correlation(Generic[Arguments]):
    """A formula that knows where it holds."""

    def __init__(
        self, formula: Callable[Arguments, Scalar], name: str, title: str, source: str, ranges: dict[str, Range]
    ) -> None:
        self.formula, self.name, self.title, self.source, self.ranges = formula, name, title, source, ranges
        self.__doc__, self.__module__, self.__wrapped__ = formula.__doc__, formula.__module__, formula
        self.is_built_in = _is_ours(formula)
        self.method = Method(title, source, tuple((_spelt(name), *ends) for name, ends in ranges.items()))

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Scalar:
        # One without a source only combines others, which are recorded in its place.
        if self.source and (called := _RECORD.get()) is not None:
            called[self.method] = None
        if self.is_built_in:
            return self.formula(*arguments, **keywords)
        with plain_algebra(f'The correlation "{self.name}"'):
            found = self.formula(*arguments, **keywords)
        if not isinstance(found, Real | NumericValue):
            raise InputError(f'The correlation "{self.name}" returns {found!r}. It must return one number.')
        return found

    def __getstate__(self) -> dict[str, object]:
        # pickle looks a function up by its name, and where it is decorated that leads to this object.
        path = getattr(self.formula, "__qualname__", "")
        if getattr(getattr(sys.modules.get(self.__module__), path, None), "formula", None) is self.formula:
            self.formula.__qualname__ += ".formula"
        return vars(self)

    def out_of_range(self, **values: float) -> list[str]:
        """A sentence for each of these values that lies outside the correlation's range."""
        return [
            f"{self.title} is used at a {_spelt(name)} of {rounded(values[name])}, "
            f"outside its range of {rounded(low)} to {rounded(high)}."
            for name, (low, high) in self.ranges.items()
            if name in values and not low - _ROUNDING * abs(low) <= values[name] <= high + _ROUNDING * abs(high)
        ]

    def companion(self, slot: str) -> Callable[[Callable[[Flow], Scalar]], "Correlation[[Flow]]"]:
        """Register the friction that was published with this film, under the same name, source and range."""
        return correlation(slot, name=self.name, title=self.title, source=self.source, **self.ranges)


FlowCorrelation: TypeAlias = Correlation[[Flow]]
SLOTS: dict[str, Registry[FlowCorrelation]] = {
    slot: Registry(f"correlation for {slot}")
    for slot in (
        *(f"{place}_{job}" for place in ("tube", "shell", "plate", "fin") for job in ("nusselt", "friction")),
        *(f"{place}_{job}" for place in ("tube", "shell", "plate") for job in TWO_PHASE_JOBS),
        "pool_boiling",
    )
}


def published(
    title: str, source: str, **ranges: Range
) -> Callable[[Callable[Arguments, Scalar]], Correlation[Arguments]]:
    """Give a formula that fills no slot its title in warnings, its source, and the range of each of its arguments."""
    return lambda formula: Correlation(formula, formula.__name__, title, source, ranges)


def correlation(
    slot: str | Sequence[str], *, name: str | None = None, title: str = "", source: str = "", **ranges: Range
) -> Callable[[Callable[[Flow], Scalar]], FlowCorrelation]:
    """Register a function of a Flow, so that the sides of exchangers can choose it by name.

    Args:
        slot: what it gives and where, such as `tube_nusselt`; or a list of slots.
        name: the word for it in a case file. By default the function's name.
        title: how warnings and reports speak of it.
        source: where it comes from, for the report.
        ranges: for any value of the flow, the least and the greatest at which it holds, in SI.
    """
    slots = list(slot) if isinstance(slot, list | tuple) else [str(slot)]
    for each in (each for each in slots if each not in SLOTS):
        raise InputError(f"There is no slot {each!r}.{did_you_mean(each, SLOTS)} Give one of: {', '.join(SLOTS)}.")
    checked = {group: checked_range(ends, f"The range of {group}") for group, ends in ranges.items()}

    def register(formula: Callable[[Flow], Scalar]) -> FlowCorrelation:
        word, is_ours = name or formula.__name__, _is_ours(formula)
        made = Correlation(
            formula, word, title or f'The correlation "{word}"', source or ("" if is_ours else "not stated"), checked
        )
        for each in slots:
            SLOTS[each].add(word, made, formula.__module__)
        return made

    return register


def checked_range(ends: object, key: str) -> Range:
    if isinstance(ends, list | tuple) and len(ends) == 2 and all(isinstance(end, Real) for end in ends):
        low, high = ends
        if low < high:
            return low, high
    raise InputError(f"{key} is {ends!r}. Give two numbers in SI, the least first, such as [3000, 60000].")


def _is_ours(formula: object) -> bool:
    return str(formula.__module__).startswith("htmodels.")


def _spelt(group: str) -> str:
    return _GROUPS.get(group, group.replace("_", " "))
