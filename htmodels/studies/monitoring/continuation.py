"""Rows that are too far from the anchor for Newton's method, such as those near a pinch, reached in steps."""

import numpy as np

from htmodels.solver.batch import Batch
from htmodels.solver.problem import System
from htmodels.solver.translation import Array
from htmodels.studies.monitoring.statuses import Mask

# The share of the way that is left after each step. Near a pinch the answer goes with its logarithm.
_LEFT = (0.75, 0.5, 0.25, *(3.0**-power for power in range(2, 11)), 0.0)


class SteppedBatch:
    """A Batch that retries each failed row in steps from the anchor, which is a known solution."""

    def __init__(self, system: System, anchor: Array) -> None:
        self._batch = Batch(system, anchor)
        self._anchor, self._unknowns = anchor, system.columns

    def solve(self, points: Array) -> Mask:
        solved = self._batch.solve(points)
        rows = np.flatnonzero(~solved)
        reached = np.tile(self._anchor, (len(rows), 1))
        for left in _LEFT:
            if not len(rows):
                break
            trial = points[rows] + left * (self._anchor - points[rows])
            trial[:, self._unknowns] = reached[:, self._unknowns]
            is_solved = self._batch.solve(trial)
            rows, reached = rows[is_solved], trial[is_solved]
        points[rows], solved[rows] = reached, True
        return solved
