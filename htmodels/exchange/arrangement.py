"""How two streams meet."""

from collections.abc import Callable
from dataclasses import dataclass

from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar, choose
from htmodels.correlations.arrangements import counterflow, in_series, parallel_flow


@dataclass(frozen=True, eq=False)
class Arrangement:
    """One stage, or several equal ones in overall counterflow."""

    stage: Callable[[Scalar, Scalar], Scalar]
    """The inlet difference over the mean difference of one stage, from the transfer units of the two sides in it."""
    is_pure: Scalar = False
    """The condition under which the flow is purely counter or parallel, so that F is 1."""
    is_cocurrent: bool = False
    shells: VarData | None = None
    """The unit's shells in series, if it has that key."""
    stages: Scalar = None
    """Stages in series in each shell, if there are several."""
    remedy: str = ""
    """How the unit could come nearer to counterflow, other than by more shells."""

    def inlet_over_mean_difference(self, first: Scalar, second: Scalar, shells: float | None = None) -> Scalar:
        """From the transfer units, UA / C, of the two sides. `shells` stands in for the unit's own."""
        count = self.shells if shells is None or self.shells is None else shells
        if self.stages is not None:
            count = self.stages if count is None else count * self.stages
        if count is None or self.is_pure is True:
            return self.stage(first, second)
        each = first / count, second / count
        several = in_series(self.stage(*each), *each, count)
        return several if self.is_pure is False else choose(self.is_pure, counterflow(first, second), several)


COUNTERFLOW = Arrangement(counterflow, is_pure=True)
PARALLEL_FLOW = Arrangement(parallel_flow, is_pure=True, is_cocurrent=True)


def pure_flow(word: str, key: str) -> Arrangement:
    """The arrangement for the word `counter` or `parallel`, which is given under `key`."""
    if word == "counter":
        return COUNTERFLOW
    return Arrangement(parallel_flow, is_pure=True, is_cocurrent=True, remedy=f'Set {key} = "counter".')
