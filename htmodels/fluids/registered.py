"""Fluids that are registered from Python, so that any case can name them."""

from collections.abc import Callable, Mapping

import numpy as np

from htmodels.entries import is_list
from htmodels.errors import InputError
from htmodels.fluids.interface import Fluid
from htmodels.fluids.tabulated import KINDS, TabulatedFluid, positive
from htmodels.registry import Registry
from htmodels.units import kinds

FLUIDS: Registry[Fluid] = Registry("fluid")
_POINTS = (3, 5, 9, 17, 33)
_LARGEST_ERROR = 1e-3


def sampled(name: str, entries: Mapping[str, object], key: str) -> Mapping[str, object]:
    """The same table, with each function of temperature as the shortest list that follows it closely."""
    functions: dict[str, Callable[[float], float]] = {word: each for word, each in entries.items() if callable(each)}
    if not functions:
        return entries
    ends = positive(entries.get("temperature", []), kinds.TEMPERATURE, f"{key}.temperature")
    others = {word: each for word, each in entries.items() if word not in (*functions, "temperature")}
    if len(set(ends)) != 2 or any(map(is_list, others.values())) or not {*functions, *others} <= set(KINDS):
        raise InputError(
            f"{key}: with functions, give temperature = [lowest, highest], and a function or a constant for any of "
            f"{', '.join(KINDS)}."
        )
    for count in _POINTS:
        temperatures = np.linspace(min(ends), max(ends), count).tolist()
        lists = {word: [*map(function, temperatures)] for word, function in functions.items()}
        table = TabulatedFluid(name, trial := {**others, **lists, "temperature": temperatures}, key)
        between = np.linspace(min(ends), max(ends), 257).tolist()
        error, word = max(
            (abs(table.of(word, at, 0.0) / positive(function(at), KINDS[word], f"{key}.{word}")[0] - 1), word)
            for word, function in functions.items()
            for at in between
        )
        if error <= _LARGEST_ERROR:
            return trial
    raise InputError(
        f"{key}.{word} is too steep or too uneven to follow within 0.1 % over this range; the error is {error:.1%}. "
        "Narrow the range of temperature, or give lists."
    )
