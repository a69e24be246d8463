"""Whether a case is well posed, without solving it."""

from collections.abc import Callable

from htmodels.cases.loading import Case, built, doubting, table_of
from htmodels.errors import NoSolution
from htmodels.studies import rehearsal

_REHEARSALS: dict[str, Callable[..., str]] = {
    "design": rehearsal.of_design,
    "sweep": rehearsal.of_sweep,
    "transient": rehearsal.of_transient,
}


def check_case(case: Case) -> list[str]:
    """Raise the InputError that a run would, as far as that needs no solve. Otherwise, say what the case holds."""
    table = table_of(case)
    study = next((name for name in _REHEARSALS if name in table), None)
    sizes = {"block": table.get("blocks"), "node": table.get("nodes"), "own fluid": table.get("fluids")}
    try:
        with doubting(table) as doubts:
            plant = built(table)
            findings = [_REHEARSALS[study](plant, **table[study]) if study else rehearsal.of_solve(plant)]
            findings += [rehearsal.of_monitor(built(table), table["monitor"])] if "monitor" in table else []
        findings += [f"Warning: {doubt}" for doubt in doubts]
    except NoSolution as reason:
        findings = [f"But a run will find no solution. {reason}"]
    contents = ", ".join(rehearsal.counted(len(entries), name) for name, entries in sizes.items() if entries)
    return [f"The input is valid: {contents}.", *findings]
