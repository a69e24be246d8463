"""What became of each row, and why."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Mask: TypeAlias = NDArray[np.bool_]
STATUSES = ("ok", "shut_down", "bad", "impossible", "gross_error", "repeated")
OK, SHUT_DOWN, BAD, IMPOSSIBLE, GROSS_ERROR, REPEATED = STATUSES


class Statuses:
    """Each row holds only a place in a list of verdicts, since a million texts would take too much memory."""

    def __init__(self, count: int) -> None:
        self._codes = np.zeros(count, np.int32)
        self._verdicts = {(OK, ""): 0}

    def flag(self, rows: NDArray[np.bool_ | np.intp], status: str, reason: str) -> None:
        """Give a verdict on those of these rows that are still ok."""
        chosen = np.zeros(len(self._codes), bool)
        chosen[rows] = True
        if chosen.any():
            code = self._verdicts.setdefault((status, reason), len(self._verdicts))
            self._codes[chosen & self.are(OK)] = code

    def are(self, *statuses: str) -> Mask:
        return np.array([status in statuses for status, _ in self._verdicts])[self._codes]

    def columns(self) -> dict[str, NDArray[np.object_]]:
        texts = np.array(list(self._verdicts), object)
        return {"status": texts[self._codes, 0], "reason": texts[self._codes, 1]}

    def commonest(self, *statuses: str) -> str:
        """The reason that most rows of these statuses have."""
        return list(self._verdicts)[np.bincount(self._codes[self.are(*statuses)]).argmax()][1]
