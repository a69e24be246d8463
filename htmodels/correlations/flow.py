"""What a correlation for a channel is a function of."""

from typing import Self

from htmodels.algebra import Scalar
from htmodels.errors import InputError, did_you_mean


class _NoSuchValue(InputError, AttributeError):
    pass


class Flow:
    """A stream in a channel, in SI. Inside a model its values are Pyomo expressions; to try a function, give numbers.

    >>> Flow(reynolds=1e4, prandtl=5).changed(prandtl=7).prandtl
    7
    """

    _reach: tuple[float, float] | None = None
    """In a cell, the shares of the tube's length between which it lies."""

    def __init__(self, **values: Scalar) -> None:
        vars(self).update(values)

    def changed(self, **values: Scalar) -> Self:
        """A copy with some other values."""
        return type(self)(**{**vars(self), **values})

    def __getattr__(self, name: str) -> Scalar:
        known = [each for each in dir(self) if each[0] != "_" and each != "changed"] if name[0] != "_" else []
        raise _NoSuchValue(f"This flow has no {name}.{did_you_mean(name, known)} It has: {', '.join(known)}.")
