"""The correlations and the property data that an answer rests on."""

from collections.abc import Iterator

from htmodels.correlations.boiling import mixture_factor
from htmodels.correlations.registry import Method
from htmodels.fluids import Fluid
from htmodels.fluids.library import LibraryFluid
from htmodels.plant.result import Result
from htmodels.reports.pieces import Grid, Piece
from htmodels.units import rounded

_MOST_NAMED = 6
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def methods(result: Result) -> Iterator[Piece]:
    provenance = (result._outline.case or result)._outline.provenance
    rows = [
        [
            method.title,
            _some(list(units)),
            method.source[0].upper() + method.source[1:],
            "\n".join(f"{name} {_bound(low)} to {_bound(high)}" for name, low, high in method.ranges) or "none stated",
        ]
        for method, units in methods_used(result).items()
    ]
    if rows:
        yield Grid(["Correlation", "Used in", "Source", "Range"], rows, "llll", "methods")
        yield "Ranges are in SI unless their names say otherwise. The manual has the equations and the lesser fits."
    else:
        yield "No named correlation is used. The manual has the equations of each block."
    if result._outline.sweep:
        yield "Points of the sweep in other phases or regimes of flow may use further correlations."
    library = [fluid.name for fluid in provenance.fluids if isinstance(fluid, LibraryFluid)]
    own = [fluid.name for fluid in provenance.fluids if not isinstance(fluid, LibraryFluid)]
    if library:
        yield f"Properties of {_some(library)}: fitted to CoolProp, except for any that are under Inputs."
    if own:
        yield f"Properties of {_some(own)}: the data under Inputs."


def methods_used(result: Result) -> dict[Method, dict[str, None]]:
    """Each correlation, with the units that rest on it."""
    provenance = (result._outline.case or result)._outline.provenance
    # The factor is in every boiling film's equation, and is 1 for a pure fluid.
    idle = None if any(map(_has_glide, provenance.fluids)) else mixture_factor.method
    return {method: units for method, units in provenance.methods.items() if method != idle}


def _has_glide(fluid: Fluid) -> bool:
    if not fluid.changes_phase:
        return False
    pressure = sum(fluid.boiling_pressures()) / 2
    return fluid.limits("gas", pressure)[0].temperature - fluid.limits("liquid", pressure)[1].temperature > 0.01


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return ", ".join(names[:_MOST_NAMED]) + (f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else "")


def _bound(number: float) -> str:
    """
    >>> _bound(5e6), _bound(1e-5), _bound(2300)
    ('5·10⁶', '10⁻⁵', '2300')
    """
    if number == 0 or 1e-3 <= number < 1e5:
        return rounded(number)
    size, exponent = f"{number:.3e}".split("e")
    return f"{float(size):g}·10{str(int(exponent)).translate(_SUPERSCRIPTS)}".removeprefix("1·")
