"""What every correlation carries beside its formula: a name, a source and a range."""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Generic, NamedTuple, ParamSpec

from htmodels.algebra import Scalar
from htmodels.units import rounded

Arguments = ParamSpec("Arguments")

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
        self, formula: Callable[Arguments, Scalar], title: str, source: str, ranges: dict[str, tuple[float, float]]
    ) -> None:
        self.formula, self.title, self.source, self.ranges = formula, title, source, ranges
        self.__doc__, self.__module__, self.__wrapped__ = formula.__doc__, formula.__module__, formula
        self.method = Method(title, source, tuple((_spelt(name), *ends) for name, ends in ranges.items()))

    def __call__(self, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Scalar:
        if (called := _RECORD.get()) is not None:
            called[self.method] = None
        return self.formula(*arguments, **keywords)

    def out_of_range(self, **values: float) -> list[str]:
        """A sentence for each of these values that lies outside the correlation's range."""
        return [
            f"{self.title} is used at a {_spelt(name)} of {rounded(values[name])}, "
            f"outside its range of {rounded(low)} to {rounded(high)}."
            for name, (low, high) in self.ranges.items()
            if name in values and not low <= values[name] <= high
        ]


def correlation(
    title: str, source: str, **ranges: tuple[float, float]
) -> Callable[[Callable[Arguments, Scalar]], Correlation[Arguments]]:
    """Give a formula its title in warnings, its source, and the range of each of its arguments."""
    return lambda formula: Correlation(formula, title, source, ranges)


def _spelt(group: str) -> str:
    return _GROUPS.get(group, group.replace("_", " "))
