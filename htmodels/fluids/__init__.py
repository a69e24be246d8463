"""Fluids: the user's own constants and tables, and CoolProp's as smooth fits."""

import dataclasses
import inspect
import re
from collections.abc import Mapping

from htmodels.errors import InputError, did_you_mean
from htmodels.fluids import library, own_two_phase, supplemented
from htmodels.fluids.interface import Fluid, Properties, Region
from htmodels.fluids.registered import FLUIDS, sampled
from htmodels.fluids.tabulated import TabulatedFluid
from htmodels.fluids.two_phase import TwoPhase
from htmodels.units.typed import caseless, folded

__all__ = ["Fluid", "Properties", "Region", "TabulatedFluid", "TwoPhase", "find_fluid", "fluid", "own_fluid"]

# Only ever suggested, because each leaves something open, such as the concentration.
EVERYDAY_NAMES = {
    **dict.fromkeys(["steam", "cooling water", "condensate"], "water"),
    **dict.fromkeys(["glycol", "ethylene glycol"], "MEG-30%"),
    "propylene glycol": "MPG-30%",
    "seawater": "MITSW-3.5%",
    "therminol 66": "T66",
}


def own_fluid(name: str, entries: object, key: str) -> Fluid:
    """The fluid that a table of the user's describes."""
    if not isinstance(entries, Mapping):
        return TabulatedFluid(name, entries, key)
    if (base := _library_behind(name, entries, key)) is not None:
        return dataclasses.replace(base, name=name, supplement=supplemented.Supplement.read(name, entries, key))
    if own_two_phase.KEYS.isdisjoint(entries):
        return TabulatedFluid(name, entries, key)
    return own_two_phase.OwnTwoPhaseFluid(name, entries, key)


def fluid(name: str, /, **properties: object) -> None:
    """Register a fluid, so that any case can name it.

    Args:
        name: the word for it in a case file.
        properties: the keys of an entry of `[fluids]`. Those of a single phase may be functions from a temperature in
            kelvin to a value in SI, and `temperature` is then the lowest and the highest at which they hold.
    """
    key, caller = f'fluid("{name}")', inspect.currentframe().f_back  # type: ignore[union-attr]
    if library.find(str(name), key) is not None:
        raise InputError(f'"{name}" is a fluid of the library. Give yours another name.')
    made = own_fluid(name, sampled(name, properties, key), key)
    FLUIDS.add(name, made, caller.f_globals.get("__name__", "") if caller else "")


def _library_behind(name: str, entries: Mapping[str, object], key: str) -> library.LibraryFluid | None:
    """The library fluid that a table adds to: the one that it names, or its namesake if it holds no other data."""
    if "library" in entries:
        named = find_fluid(str(entries["library"]), {}, f"{key}.library")
        return named if isinstance(named, library.LibraryFluid) else None
    return library.find(name, key) if entries and set(entries) <= set(supplemented.KEYS) else None


def find_fluid(given: object, own: Mapping[str, Fluid], key: str) -> Fluid:
    """The fluid that a value stands for: a table of properties, one of the user's `own`, or a library name."""
    if isinstance(given, Mapping):
        return own_fluid("own fluid", given, key)
    if not isinstance(given, str):
        raise InputError(f"{key}: {given!r} is not a fluid. Give its name, or a table of its properties.")
    if given in own:
        return own[given]
    alike = [each for name, each in own.items() if caseless(name) == caseless(given)]
    found = alike[0] if len(alike) == 1 else library.find(given, key) or FLUIDS.get(folded(given))
    if found is None:
        raise InputError(
            f'{key}: there is no fluid "{given}".{_suggestion(given, own)} '
            "`htmodels fluids WORD` finds the library's. Or give its properties under [fluids]."
        )
    return found


def _suggestion(given: str, own: Mapping[str, Fluid]) -> str:
    """The nearest name, at the strength that was asked for."""
    strength = re.search(r"(\d{1,3}(?:\.\d{1,3})?) ?%", given)
    words = given.replace(strength[0], "").strip(" -,") if strength else given
    hint = did_you_mean(
        words if words.lower() in EVERYDAY_NAMES else given, [*library.names(), *EVERYDAY_NAMES, *own, *FLUIDS]
    )
    for everyday, name in EVERYDAY_NAMES.items():
        if everyday not in own:
            at_strength = re.sub(r"[\d.]+%", f"{strength[1]}%", name) if strength else name
            hint = hint.replace(f'"{everyday}"', f'"{at_strength}"')
    return hint
