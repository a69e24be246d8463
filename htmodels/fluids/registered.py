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
_MOST_POINTS, _CHECKED = 40, 1025
_LARGEST_ERROR = 1e-3


def sampled(name: str, entries: Mapping[str, object], key: str) -> Mapping[str, object]:
    """The same table, with each function of temperature as a list. Points are added where it is furthest off."""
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
    between = np.linspace(min(ends), max(ends), _CHECKED).tolist()
    exact = {
        word: [positive(each(at), KINDS[word], f"{key}.{word}")[0] for at in between]
        for word, each in functions.items()
    }
    places = [0, _CHECKED // 2, _CHECKED - 1]
    while len(places) <= _MOST_POINTS:
        lists = {word: [values[place] for place in places] for word, values in exact.items()}
        trial = {**others, **lists, "temperature": [between[place] for place in places]}
        table = TabulatedFluid(name, trial, key)
        error, word, worst = max(
            (abs(table.of(word, at, 0.0) / values[place] - 1), word, place)
            for word, values in exact.items()
            for place, at in enumerate(between)
        )
        if error <= _LARGEST_ERROR:
            return trial
        places = sorted([*places, worst])
    raise InputError(
        f"{key}.{word} is too steep or too uneven to follow within 0.1 % over this range; the error is {error:.1%}. "
        "Narrow the range of temperature, or give lists."
    )
