"""Where the liquid and the gas of a library fluid begin and end."""

import bisect
import functools
import math
import operator

import numpy as np

from htmodels.algebra import Scalar, log
from htmodels.fluids import coolprop
from htmodels.fluids.interface import Limit
from htmodels.lanes import Lanes

END_OF_DATA = "leave the range of CoolProp's data"

# Lets water be 0 degC, which is a hundredth of a kelvin below its triple point.
_ALLOWED_SUPERCOOLING = 0.02


def limits(name: str, fraction: float | None, phase: str, pressure: float) -> tuple[Limit, Limit]:
    """The coldest and the hottest that the `liquid`, the `gas` or `both` can be at a pressure."""
    return (_remembered if pressure.__class__ is float else _limits)(name, fraction, phase, pressure)


def _limits(name: str, fraction: float | None, phase: str, pressure: float) -> tuple[Limit, Limit]:
    known = coolprop.fluid_constants(name, fraction)
    coldest, hottest = Limit(known["coldest"], END_OF_DATA), Limit(known["hottest"], END_OF_DATA)
    if name.startswith(coolprop.LIQUIDS):
        if known["freezing"] is not None:
            coldest = Limit(known["freezing"], "freeze")
        if known["boiling"] and log(pressure) < known["boiling"][-1][0]:
            return coldest, Limit(_along(known["boiling"], pressure), "boil")
        if fraction is not None and not known["boiling"]:
            # Without a vapour pressure, take water's: glycols and salts only lower it.
            return coldest, min(hottest, limits("Water", None, "liquid", max(pressure, 700.0))[1])
        return coldest, hottest
    if pressure <= known["triple_pressure"]:
        return coldest, hottest if phase != "liquid" else Limit(coldest.temperature, "boil")
    lines = coolprop.boundaries(name, math.floor(log(pressure) / math.log(2)))
    melting = max(known["coldest"], _along(lines["melting"], pressure) if lines["melting"] else 0.0)
    coldest = Limit(melting - _ALLOWED_SUPERCOOLING, "freeze")
    if pressure >= known["critical_pressure"]:
        return coldest, hottest
    if phase == "both":
        return coldest, hottest
    if phase == "liquid":
        return coldest, Limit(_along(lines["bubble"], pressure) if lines["bubble"] else melting, "boil")
    return Limit(_along(lines["dew"], pressure), "condense") if lines["dew"] else coldest, hottest


_remembered = functools.lru_cache(maxsize=256)(_limits)


def _along(line: list[list[float]], pressure: float) -> Scalar:
    logarithm = log(pressure)
    if isinstance(logarithm, Lanes):
        # All at once. A search would part the points of a sweep at every row of the table.
        return logarithm.computed(np.interp, logarithm.numbers, *np.array(line).T)
    above = bisect.bisect(line, logarithm, key=operator.itemgetter(0))
    if not 0 < above < len(line):
        return line[-1 if above else 0][1]
    (low, first), (high, last) = line[above - 1 : above + 1]
    return first + (logarithm - low) * ((last - first) / (high - low))
