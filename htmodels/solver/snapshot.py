"""The values and flags of a model's variables, to go back to."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from pyomo.core import Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.component import ComponentData
from pyomo.core.base.var import VarData

from htmodels.model.paths import every
from htmodels.model.values import given
from htmodels.pyomo_internals import are_fixed, values_of


class Change(NamedTuple):
    """A variable with its fixed value before and after, each None where it was free."""

    variable: VarData
    before: float | None
    after: float | None

    def undo(self) -> None:
        """Go back, unless the variable has been changed again."""
        if given(self.variable) == self.after:
            self.variable.unfix() if self.before is None else self.variable.fix(self.before)


class Snapshot:
    """Every variable of a model as it is now."""

    def __init__(self, model: BlockData) -> None:
        variables = every(model, Var, active=False)
        self._saved = variables, values_of(variables), are_fixed(variables)

    def restore(self) -> None:
        for variable, value, fixed in zip(*self._saved, strict=True):
            variable.set_value(value, skip_validation=True)
            variable.fixed = fixed

    def given_differently(self) -> list[Change]:
        """Each variable that has since been fixed, freed, or fixed at another value."""
        saved = zip(*self._saved, strict=True)
        states = ((variable, value if fixed else None, given(variable)) for variable, value, fixed in saved)
        return [Change(*state) for state in states if state[1] != state[2]]


@contextlib.contextmanager
def deactivated(members: list[ComponentData]) -> Iterator[None]:
    for member in members:
        member.deactivate()
    try:
        yield
    finally:
        for member in members:
            member.activate()
