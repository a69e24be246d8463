"""A design's catalogue shared out over a cluster, to find the few combinations that hold the best units."""

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.studies.chunks import fingerprint, in_chunks
from htmodels.studies.cluster import Cluster
from htmodels.studies.design.answer import objective_of
from htmodels.studies.design.problem import DesignProblem
from htmodels.studies.design.restarts import search_once, search_until_fits_hold
from htmodels.studies.design.search import KEPT
from htmodels.studies.progress import Progress

if TYPE_CHECKING:
    from pandas import DataFrame

# Few chunks, because each sets up the design again and cannot use the others' bounds.
_CHUNKS = 12


@dataclass
class ParallelSearch:
    """The job for each chunk. `arguments` are those of `DesignProblem`, copied before it changed the model."""

    arguments: tuple[BlockData, Scalar, int, object, object]
    fingerprint: str = ""

    def __call__(self, rows: "DataFrame") -> "DataFrame":
        import pandas

        problem = DesignProblem(*copy.deepcopy(self.arguments))
        problem.only = {problem.combinations[place] for place in rows["place"]}
        problem.attach()
        search, designs = search_until_fits_hold(search_once, problem, Progress("Designing", is_shown=False))
        found = [
            (problem.combinations.index(each.node.choice), problem.sign * objective_of(problem, each), 0, 0)
            for each in designs
        ]
        tally = (-1, float("nan"), search.solved, search.failed)
        return pandas.DataFrame([*found, tally], columns=["place", "objective", "solved", "failed"])

    def narrow(self, problem: DesignProblem, cluster: Cluster) -> tuple[int, int]:
        """Leave only the best combinations to search. Returns how many programs were solved, and how many failed."""
        import pandas

        count = len(problem.combinations)
        ranges = [(each.path, each.low, each.high, each.choices) for each in problem.relaxed]
        self.fingerprint = fingerprint(problem.model, problem.combinations, ranges)
        rows = pandas.DataFrame({"place": range(count)})
        table = in_chunks(self, rows, -(-count // _CHUNKS), "Designing", cluster.workers, cluster.scheduler)
        # With no unit at all, the whole catalogue is needed to say why.
        best = table.dropna().nsmallest(KEPT, "objective")["place"]
        problem.only = {problem.combinations[place] for place in best} or None
        return int(table["solved"].sum()), int(table["failed"].sum())
