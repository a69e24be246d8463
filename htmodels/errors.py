"""The errors that users catch, and help with wording them."""

import contextlib
import difflib
import re
from collections.abc import Iterable, Iterator

from pyomo.common.errors import PyomoException

_LONGEST_COMPARED = 200
# Keys that engineers try, where the nearest spelling would mislead.
_ELSEWHERE = {
    "specific_gravity|sg|api(_gravity)?": 'Give density: a specific gravity of 0.78 is "780 kg/m3".',
    "kinematic_viscosity": "Give viscosity, which is the dynamic one: cP is cSt times the specific gravity.",
    "(allow\\w+|max\\w*)_pressure_drop": "A limit goes under [design.limits]; a rating just reports the drop.",
    "tema(_type)?": 'Give shell.kind, such as "E", and shell.head, such as "split_ring".',
    "(condensing|evaporating|saturation)_temperature": "In an inlet or an outlet, give temperature with quality.",
    "subcooling|superheat": "Give the state's temperature, or for a saturated one its quality.",
}


class Error(Exception):
    """Base of every error that htmodels raises on purpose."""


class InputError(Error):
    """The case is wrong, or has too few or too many values."""


class NoSolution(Error):
    """What the case asks for is impossible, infeasible, or could not be converged."""


@contextlib.contextmanager
def plain_algebra(owner: str) -> Iterator[None]:
    """Explain the errors that Pyomo raises where a user's function treats an unknown as a number."""
    try:
        yield
    except (PyomoException, TypeError, ValueError) as error:
        signs = "Pyomo.* to (bool|float|int)|conversion of Pyomo|ufunc|an array element|from dtype..O"
        if not re.search(signs, str(error), re.S):
            raise
        raise InputError(
            f"{owner} cannot take Pyomo expressions. It is called once, with unknowns in place of numbers, so it "
            "cannot use `math`, NumPy, `if`, `min` or `max` on them. Use the operators, and exp, log, log10, sqrt, "
            "tanh, minimum, maximum and smooth_step from htmodels.extend."
        ) from error


def instead_of(key: str, known: Iterable[str]) -> str:
    """For an unknown key: how to say here what data sheets mean by it, or else the nearest known key."""
    return next((f" {hint}" for pattern, hint in _ELSEWHERE.items() if re.fullmatch(pattern, key)), "") or did_you_mean(
        key, known
    )


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, with a space before it, or nothing.

    >>> did_you_mean("aera", ["area", "duty"])
    ' Did you mean "area"?'
    """
    spellings = {name.lower(): name for name in known}
    nearest = difflib.get_close_matches(word[:_LONGEST_COMPARED].lower(), spellings, n=1)
    return f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""
