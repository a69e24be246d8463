"""A design's catalogue shared out over a cluster, to find the few combinations that hold the best units."""

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from htmodels.studies.answer import objective_of
from htmodels.studies.chunks import fingerprint, in_chunks
from htmodels.studies.cluster import Cluster
from htmodels.studies.posing import Posed
from htmodels.studies.progress import Progress
from htmodels.studies.settling import KEPT, search_once, until_settled

if TYPE_CHECKING:
    from pandas import DataFrame

# Each chunk has to pose the design, and knows no bound from the others, so there are not many.
_CHUNKS = 12


@dataclass
class Scout:
    """The job for each chunk. `brief` holds the arguments of `Posed`, from before the model was posed."""

    brief: tuple[Any, ...]
    fingerprint: str = ""

    def __call__(self, rows: "DataFrame") -> "DataFrame":
        import pandas

        posed = Posed(*copy.deepcopy(self.brief))
        posed.only = {posed.combinations[place] for place in rows["place"]}
        posed.attach()
        search, designs = until_settled(search_once, posed, Progress("Designing", is_shown=False))
        found = [
            (posed.combinations.index(each.node.choice), posed.sign * objective_of(posed, each), 0, 0)
            for each in designs
        ]
        tally = (-1, float("nan"), search.solved, search.failed)
        return pandas.DataFrame([*found, tally], columns=["place", "objective", "solved", "failed"])

    def narrow(self, posed: Posed, cluster: Cluster) -> tuple[int, int]:
        """Leave only the best combinations to search. Returns how many programs were solved, and how many failed."""
        import pandas

        count = len(posed.combinations)
        ranges = [(each.path, each.low, each.high, each.choices) for each in posed.relaxed]
        self.fingerprint = fingerprint(posed.model, posed.combinations, ranges)
        rows = pandas.DataFrame({"place": range(count)})
        table = in_chunks(self, rows, -(-count // _CHUNKS), "Designing", cluster.workers, cluster.scheduler)
        # With no unit at all, the whole catalogue is needed to say why.
        posed.only = {
            posed.combinations[place] for place in table.dropna().nsmallest(KEPT, "objective")["place"]
        } or None
        return int(table["solved"].sum()), int(table["failed"].sum())
