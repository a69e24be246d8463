"""Whether a case is well posed, without solving it."""

from collections.abc import Callable

from htmodels.cases.loading import Case, built, table_of, warning_of_units
from htmodels.errors import NoSolution
from htmodels.studies import dry_run

_DRY_RUNS: dict[str, Callable[..., str]] = {
    "design": dry_run.of_design,
    "sweep": dry_run.of_sweep,
    "transient": dry_run.of_transient,
}


def check_case(case: Case) -> list[str]:
    """Raise the InputError that a run would, as far as that needs no solve. Otherwise, say what the case holds."""
    table = table_of(case)
    study = next((name for name in _DRY_RUNS if name in table), None)
    sizes = {"block": table.get("blocks"), "node": table.get("nodes"), "own fluid": table.get("fluids")}
    try:
        with warning_of_units(table) as doubts:
            plant = built(table)
            findings = [_DRY_RUNS[study](plant, **table[study]) if study else dry_run.of_solve(plant)]
            findings += [dry_run.of_monitor(built(table), table["monitor"])] if "monitor" in table else []
        findings += [f"Warning: {doubt}" for doubt in doubts]
    except NoSolution as reason:
        findings = [f"But a run will find no solution. {reason}"]
    contents = ", ".join(dry_run.counted(len(entries), name) for name, entries in sizes.items() if entries)
    return [f"The input is valid: {contents}.", *findings]
