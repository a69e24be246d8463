"""A search for designs, made again until the fluids' fits and phases suit its answer."""

from collections.abc import Callable, Iterator

import numpy as np

from htmodels.errors import NoSolution
from htmodels.plant.assembly import assemble
from htmodels.studies.conflicts import explain_infeasibility
from htmodels.studies.posing import Posed
from htmodels.studies.progress import Progress
from htmodels.studies.search import Found, Search

KEPT = 6
_MOST_SEARCHES = 4
# Far above any multiplier of a limit, each taken as a share, so that a limit is missed only where it has to be.
_PRICE_OF_A_MISS = 300.0


def until_settled(
    method: Callable[[Posed, Progress], tuple[Search, list[Found]]], posed: Posed, progress: Progress
) -> tuple[Search, list[Found]]:
    for _ in range(_MOST_SEARCHES):
        search, designs = method(posed, progress)
        if progress.interrupted or not designs or not posed.revise_for(designs[0].node, designs[0].outcome.point):
            break
    return search, designs


def search_or_explain(posed: Posed, progress: Progress) -> tuple[Search, list[Found]]:
    search, designs = search_once(posed, progress)
    if designs:
        return search, designs
    reason = explain_infeasibility(search)
    searches = [search_once(posed, progress) for _ in _across_phases(posed)]
    if not any(designs for _, designs in searches):
        raise NoSolution(reason)
    return min((each for each in searches if each[1]), key=lambda each: each[1][0].outcome.value)


def search_once(posed: Posed, progress: Progress) -> tuple[Search, list[Found]]:
    search = Search(posed, progress)
    search.plant()
    count = len(search.roots[0].landscape.problem.translation.limits) if search.roots else 0
    designs = search.run(np.array([1.0, *np.full(count, _PRICE_OF_A_MISS)]), np.ones(count), KEPT)
    if not designs and progress.interrupted:
        raise NoSolution("design: the search was interrupted before it had found any unit within the limits.")
    return search, designs


def _across_phases(posed: Posed) -> Iterator[None]:
    """If a limit on an outlet may need a change of phase, allow for one, and pose the design from several starts."""
    limited = {id(limit.quantity.parent_block()) for limit in posed.limits if limit.quantity.is_component_type()}
    streams = [stream for unit in posed.units for stream in unit.streams()]
    if not any(id(stream.outlet) in limited and stream.substance.changes_phase for stream in streams):
        return
    # Describing the nearest miss has fixed them.
    for variable in posed.fixed_for_rating:
        variable.unfix()
    for medium in assemble(posed.model).media:
        medium.widen()
    # Temperature is level within two phases and quality outside them, so a search cannot feel its way across.
    for place in (0.9, 0.75, 0.6, 0.45, 0.2) if any(stream.changes_phase for stream in streams) else ():
        posed.guess(place)
        yield
