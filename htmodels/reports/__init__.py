"""A Result for people and for programs."""

from typing import TYPE_CHECKING

from htmodels.plant.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures_of(result: Result, units: str) -> dict[str, "Figure"]:
    """What `Result.plot` returns. matplotlib takes longer to import than a run takes, so that waits until here."""
    from htmodels.reports.figures import draw

    return draw(result, units)
