"""The search for designs, repeated until the fluids' fits and phases cover its answer."""

from collections.abc import Callable, Iterator

from htmodels.errors import NoSolution
from htmodels.plant.assembly import assemble
from htmodels.studies.design.conflicts import explain_infeasibility
from htmodels.studies.design.problem import DesignProblem
from htmodels.studies.design.search import KEPT, Candidate, Search
from htmodels.studies.design.with_cells import shift_by_nearest_miss
from htmodels.studies.progress import Progress

_MOST_SEARCHES = 4


def search_until_fits_hold(
    method: Callable[[DesignProblem, Progress], tuple[Search, list[Candidate]]],
    problem: DesignProblem,
    progress: Progress,
) -> tuple[Search, list[Candidate]]:
    for _ in range(_MOST_SEARCHES):
        search, designs = method(problem, progress)
        if progress.interrupted or not designs:
            break
        if not problem.refit_for(designs[0].node.model, designs[0].node.combination, designs[0].outcome.point):
            break
    return search, designs


def search_or_explain(problem: DesignProblem, progress: Progress) -> tuple[Search, list[Candidate]]:
    search, designs = search_once(problem, progress)
    if not designs and problem.has_cells() and shift_by_nearest_miss(search):
        designs = search.best(KEPT)
    if designs:
        return search, designs
    reason = explain_infeasibility(search)
    searches = [search_once(problem, progress) for _ in _starts_across_phases(problem)]
    if not any(designs for _, designs in searches):
        raise NoSolution(reason)
    return min((each for each in searches if each[1]), key=lambda each: each[1][0].outcome.value)


def search_once(problem: DesignProblem, progress: Progress) -> tuple[Search, list[Candidate]]:
    search = Search(problem, progress)
    search.make_roots()
    designs = search.best(KEPT)
    if not designs and progress.interrupted:
        raise NoSolution("design: the search was interrupted before it had found any unit within the limits.")
    return search, designs


def _starts_across_phases(problem: DesignProblem) -> Iterator[None]:
    """If a limit on an outlet may need a change of phase, allow for one, and pose the design from several starts."""
    limited = {id(limit.quantity.parent_block()) for limit in problem.limits if limit.quantity.is_component_type()}
    streams = [stream for unit in problem.units for stream in unit.streams()]
    if not any(id(stream.outlet) in limited and stream.substance.changes_phase for stream in streams):
        return
    # explain_infeasibility has fixed the decisions.
    for variable in problem.fixed_for_rating:
        variable.unfix()
    for medium in assemble(problem.model).media:
        medium.widen()
    # Temperature is constant within two phases, and quality outside them. The optimiser has no gradient to cross by.
    for place in (0.9, 0.75, 0.6, 0.45, 0.2) if any(stream.changes_phase for stream in streams) else ():
        problem.guess(place)
        yield
