"""Code that is written for one answer, run on many at once.

`Lanes` acts as a float but holds one number for each answer. Wherever the code needs a single outcome, as in a
comparison, the first lane decides, and the lanes that disagree drop out. So the lanes that are left at the end have
taken exactly the path that each would have taken alone, and the others can be run again.
"""

import itertools
import math
import operator
import re
from collections.abc import Callable, Iterable
from numbers import Real

import numpy as np
from numpy.typing import NDArray
from pyomo.core.expr.numvalue import NumericValue

_MARK = "\ufdd0"


class OutOfStep(Exception):
    """The code needs a real float: it divides by zero in the first lane, say, or combines Lanes with an array."""


class Lockstep:
    """One run. `kept` marks the lanes that have followed the first so far."""

    def __init__(self, count: int) -> None:
        self.kept = np.ones(count, bool)
        self._formats: list[tuple[NDArray[np.float64], str]] = []

    def number(self, numbers: NDArray[np.float64]) -> "float | Lanes":
        """A float if all lanes have the same."""
        return float(numbers[0]) if (numbers == numbers[0]).all() else Lanes(self, numbers)

    def agree(self, outcomes: NDArray[np.float64 | np.bool_]) -> float:
        """The outcome in the first lane. Lanes with another drop out."""
        self.kept &= outcomes == outcomes[0]
        first: float = outcomes[0].item()
        return first

    def placeholder(self, numbers: NDArray[np.float64], specification: str) -> str:
        self._formats.append((numbers, specification))
        return f"{_MARK}{len(self._formats) - 1}{_MARK}"

    def texts(self, text: str) -> list[str]:
        """A text that was made during the run, with the numbers of each kept lane."""
        pieces: list[Iterable[str]] = []
        for place, piece in enumerate(re.split(f"{_MARK}(\\d+){_MARK}", text)):
            if place % 2:
                numbers, specification = self._formats[int(piece)]
                pieces.append(map(format, numbers[self.kept].tolist(), itertools.repeat(specification)))
            else:
                pieces.append(itertools.repeat(piece, int(self.kept.sum())))
        return list(map("".join, zip(*pieces, strict=True)))


def _operand(other: object) -> NDArray[np.float64] | float | None:
    """What NumPy is to compute with, or None for what is no number."""
    if type(other) is Lanes:
        return other.numbers
    if isinstance(other, (float, int)):
        return other
    if isinstance(other, np.ndarray) and other.ndim:
        raise OutOfStep
    return float(other) if isinstance(other, (np.ndarray, np.number, np.bool_)) else None


def _arithmetic(function: np.ufunc, name: str, reflected: bool = False) -> Callable[["Lanes", object], NumericValue]:
    def method(self: "Lanes", other: object) -> NumericValue:
        if (operand := _operand(other)) is None:
            return getattr(NumericValue, name)(self, other) if isinstance(other, NumericValue) else NotImplemented
        return self.computed(function, *((operand, self.numbers) if reflected else (self.numbers, operand)))

    return method


def _comparison(function: Callable[..., NDArray[np.bool_]]) -> Callable[["Lanes", object], bool]:
    def method(self: "Lanes", other: object) -> bool:
        operand = _operand(other)
        return NotImplemented if operand is None else bool(self.run.agree(function(self.numbers, operand)))

    return method


class Lanes(NumericValue):
    """To Pyomo it is a parameter whose value is itself, so a Var can hold it."""

    __slots__ = ("numbers", "run")

    def __init__(self, run: Lockstep, numbers: NDArray[np.float64]) -> None:
        self.run, self.numbers = run, numbers

    def computed(self, function: Callable[..., NDArray[np.float64]], *arguments: object) -> "Lanes":
        with np.errstate(all="ignore"):
            numbers = function(*arguments)
        if not self.run.agree(np.isfinite(numbers)):
            raise OutOfStep
        return Lanes(self.run, numbers)

    def mapped(self, name: str) -> "Lanes":
        """One of the functions of `math`."""
        return self.computed(getattr(np, name), self.numbers)

    def __array_ufunc__(self, function: np.ufunc, method: str, *inputs: object, **options: object) -> "Lanes | float":
        """NumPy's functions of one number at a time, and arithmetic with its scalars."""
        operands = [_operand(each) for each in inputs]
        if method != "__call__" or options or function.nout != 1 or any(each is None for each in operands):
            raise OutOfStep
        is_test = f"{'d' * function.nin}->?" in function.types
        return self.run.agree(function(*operands)) if is_test else self.computed(function, *operands)

    def __call__(self, exception: bool = True) -> "Lanes":
        return self

    def is_potentially_variable(self) -> bool:
        return False

    def is_fixed(self) -> bool:
        return True

    __add__, __radd__ = _arithmetic(np.add, "__add__"), _arithmetic(np.add, "__radd__", True)
    __sub__, __rsub__ = _arithmetic(np.subtract, "__sub__"), _arithmetic(np.subtract, "__rsub__", True)
    __mul__, __rmul__ = _arithmetic(np.multiply, "__mul__"), _arithmetic(np.multiply, "__rmul__", True)
    __truediv__, __rtruediv__ = _arithmetic(np.divide, "__truediv__"), _arithmetic(np.divide, "__rtruediv__", True)
    __pow__, __rpow__ = _arithmetic(np.power, "__pow__"), _arithmetic(np.power, "__rpow__", True)
    __iadd__, __isub__, __imul__, __itruediv__, __ipow__ = __add__, __sub__, __mul__, __truediv__, __pow__
    __lt__, __le__, __gt__, __ge__ = map(_comparison, (operator.lt, operator.le, operator.gt, operator.ge))
    __eq__, __ne__ = _comparison(operator.eq), _comparison(operator.ne)

    def __neg__(self) -> "Lanes":
        return Lanes(self.run, -self.numbers)

    def __abs__(self) -> "Lanes":
        return Lanes(self.run, np.abs(self.numbers))

    def __bool__(self) -> bool:
        return bool(self.run.agree(self.numbers != 0))

    def __floor__(self) -> int:
        return int(self.run.agree(np.floor(self.numbers)))

    def __ceil__(self) -> int:
        return int(self.run.agree(np.ceil(self.numbers)))

    def __int__(self) -> int:
        return int(self.run.agree(np.trunc(self.numbers)))

    def __float__(self) -> float:
        return float(self.run.agree(self.numbers))

    def __round__(self, digits: int | None = None) -> float:
        return round(float(self), digits)

    def __hash__(self) -> int:
        return hash(float(self))

    def __str__(self) -> str:
        return format(self, "")

    def __format__(self, specification: str) -> str:
        return self.run.placeholder(self.numbers, specification)


Real.register(Lanes)


def over_lanes(function: Callable[[NumericValue], NumericValue]) -> Callable[[NumericValue], NumericValue]:
    """One of Pyomo's functions, which already takes floats and expressions."""
    name = function.__name__
    plain = getattr(math, name)

    def applied(argument: NumericValue) -> NumericValue:
        kind = argument.__class__
        return plain(argument) if kind is float else argument.mapped(name) if kind is Lanes else function(argument)

    return applied
