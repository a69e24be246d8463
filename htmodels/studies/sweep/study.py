"""A model solved at many values of its inputs."""

import collections
import contextlib
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from pyomo.core import Expression, Objective, Var
from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.errors import Error, InputError
from htmodels.model.declarations import quantity_of
from htmodels.model.part import Part
from htmodels.model.paths import find, path_of
from htmodels.model.values import uncollected
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import Assembly, assemble, units_of
from htmodels.plant.provenance import Provenance, settings_of, trace
from htmodels.plant.result import Outline, Result, SweepOutline
from htmodels.solver.choice import EMBEDDED, chosen
from htmodels.solver.problem import Problem
from htmodels.solver.snapshot import Snapshot
from htmodels.solver.solve import require_model
from htmodels.solver.structure import check_structure
from htmodels.studies.chunks import fingerprint, in_chunks
from htmodels.studies.quantities import read_report, without_figures
from htmodels.studies.sizes import check_table
from htmodels.studies.sweep.batch_checks import BETWEEN_WARNINGS
from htmodels.studies.sweep.job import BUG, INTERNAL_ERROR, SOLVED, SweepJob, give
from htmodels.studies.sweep.points import Input, read_points

if TYPE_CHECKING:
    from pandas import DataFrame

_SMALLEST_CHUNK, _LARGEST_CHUNK = 10, 10_000
_CHUNKS_ON_A_CLUSTER = 32
_PROBES = 20
_MOST_REASONS = 4


def sweep(
    model: BlockData,
    *,
    vary: Mapping[str, object] | None = None,
    points: "DataFrame | Sequence[Mapping[str, object]] | Mapping[str, object] | None" = None,
    report: Sequence[str] | None = None,
    workers: int | None = None,
    scheduler: object = None,
) -> Result:
    """Solve a model at many points. The Result's `table` has a row for each, and `values` the inputs that stay.

    Args:
        model: a Flowsheet or another concrete Pyomo model.
        vary: for each path, a list, or a table with min, max and points. Every combination is solved.
        points: a table of paths for each point, or a list for each path. In Python it may be a DataFrame.
        report: the paths in the table. Left out, those that a report shows.
        workers: how many processes to spread the points over, with Dask.
        scheduler: in place of that, the address of a Dask scheduler, or a `distributed.Client`.

    Raises:
        InputError: the sweep is wrongly posed. A point that fails is a row, with its `status` and `reason`.

    The model's values and flags are left as they were.
    """
    require_model(model, "sweep")
    units_of(model)
    inputs, rows = read_points(model, vary, points)
    words = [(each, getattr(each.part, each.name)) for each in inputs if each.variable is None]
    numbers = (each.variable for each in inputs if each.variable is not None)
    parameters = [(each, each.value) for each in numbers if each.is_parameter_type()]
    before = Snapshot(model)
    try:
        assembly, paths = set_up(model, inputs, rows, report)
        size = len(rows) if workers is None and scheduler is None else len(rows) // _CHUNKS_ON_A_CLUSTER
        size = min(max(size, _SMALLEST_CHUNK), _LARGEST_CHUNK)
        job = SweepJob(model, inputs, paths, fingerprint(model, paths, chosen().name) if len(rows) > size else "")
        result = _constants(model, assembly, list(rows.columns), paths)
        result.table = in_chunks(job, rows, size, "Sweeping", workers, scheduler)
        _add_methods(result._outline.provenance, model, assembly, inputs, rows)
    finally:
        before.restore()
        for each, word in words:
            each.part.unit().choose(each.part, each.name, word)
        for parameter, number in parameters:
            parameter.set_value(number)
    _summarise(result, result.table)
    for report_of_bug in (warning for warning in result.warnings if BUG in warning):
        warnings.warn(report_of_bug, RuntimeWarning, stacklevel=2)
    return result


def set_up(model: BlockData, inputs: list[Input], rows: "DataFrame", report: object) -> tuple[Assembly, list[str]]:
    """Set the model up at one of the points. Also returns the paths of the table's results."""
    assembly = _pose(model, inputs, rows)
    columns = _default_columns(model, assembly) if report is None else read_report(model, report, "sweep.report")
    paths = [path for path in dict.fromkeys(map(path_of, columns.values())) if path not in rows]
    check_table("sweep", len(rows), len(inputs) + len(paths))
    return assembly, paths


@uncollected()
def _pose(model: BlockData, inputs: list[Input], rows: "DataFrame") -> Assembly:
    """Make the inputs given, and refuse at once what would be wrong at every point."""
    for each in inputs:
        if each.variable is None:
            for word in rows[each.path].unique():
                each.part.unit().choose(each.part, each.name, word)
        elif isinstance(part := each.variable.parent_block(), Part):
            part.unit().leave_open(each.variable)
            for declared, _ in part.variables():
                if declared.yields_to == each.variable.local_name:
                    part.release(declared.name)
    failures, complete = [], rows.dropna()
    for row in np.unique(np.linspace(0, len(complete) - 1, min(_PROBES, len(complete))).astype(int)):
        for each in (each for each in inputs if each.variable is not None):
            give(each.variable, float(complete[each.path].iloc[row]))
        try:
            assembly = assemble(model)
        except InputError as error:
            failures.append(error)
            continue
        check_structure(Problem(model, assembly))
        return assembly
    raise failures[0] if failures else InputError("sweep: every point lacks a value. Fill in at least one row.")


def _default_columns(model: BlockData, assembly: Assembly) -> dict[str, Scalar]:
    """What a report would show and is not given, and the user's own unknowns."""
    found = [
        quantity
        for part in assembly.parts
        for declared, quantity in part.quantities()
        if (declared.label or (isinstance(part, Node) and declared.name == "temperature"))
        and not (quantity.expr is None if quantity.is_expression_type() else quantity.fixed)
    ]
    own = model.component_data_objects((Var, Expression, Objective), active=True)
    found += [each for each in own if not isinstance(each.parent_block(), Part) and not each.is_fixed()]
    return {path: quantity for quantity in found if "._" not in f".{(path := path_of(quantity))}"}


def _constants(model: BlockData, assembly: Assembly, swept: list[str], reported: list[str]) -> Result:
    fixed = {path_of(each): each for each in model.component_data_objects(Var, active=True) if each.fixed}
    values = {path: float(each.value) for path, each in fixed.items() if path not in swept and "._" not in path}
    quantities = fixed | {path: find(path, model, "sweep.report") for path in reported}
    declared = {path: found for path, each in quantities.items() if (found := quantity_of(each))}
    outline = Outline(getattr(model, "_title", ""), quantities=declared, sweep=SweepOutline(swept), given=set(values))
    parts = {path: part for part in assembly.parts if "._" not in (path := path_of(part))}
    outline.settings, outline.provenance = settings_of(parts), trace(assembly, parts)
    return Result(values, [], outline)


def _add_methods(
    provenance: Provenance, model: BlockData, assembly: Assembly, inputs: list[Input], rows: "DataFrame"
) -> None:
    """Record the correlations of the last point solved in this process, and those of each swept word."""
    provenance.add_methods(assembly)
    for each in (each for each in inputs if each.variable is None):
        for word in rows[each.path].unique():
            with contextlib.suppress(Error):
                each.part.unit().choose(each.part, each.name, word)
                provenance.add_methods(assemble(model))


def _summarise(result: Result, table: "DataFrame") -> None:
    failed = table.index[table["status"] != SOLVED]
    result.values |= {"sweep.points": float(len(table)), "sweep.failed": float(len(failed))}
    is_bug = table["status"][failed] == INTERNAL_ERROR
    for reason, row, count in _grouped((row, table["reason"][row]) for row in failed[is_bug])[:_MOST_REASONS]:
        result.warnings.append(f"sweep: {count} of {len(table)} points were not solved. In row {row}: {reason}")
    failed = failed[~is_bug]
    reasons = _grouped((row, table["reason"][row]) for row in failed)
    if reasons:
        (reason, row, _), *others = reasons
        result.warnings.append(f"sweep: {len(failed)} of {len(table)} points have no answer. In row {row}: {reason}")
        result.warnings += [
            f"sweep: {count} of them fail for another reason. In row {row}: {reason}"
            for reason, row, count in others[:_MOST_REASONS]
        ]
    if chosen() != EMBEDDED:
        result.warnings.append(
            f"sweep: {chosen().name} solved single points. Others nearby may have followed from those by Newton's "
            "method."
        )
    texts = ((row, text) for row, text in enumerate(table["warnings"]) if text)
    told = ((row, each) for row, text in texts for each in text.split(BETWEEN_WARNINGS))
    result.warnings += [
        f"{warning} (In row {row}; at {count} of {len(table)} points.)" for warning, row, count in _grouped(told)
    ]


def _grouped(messages: Iterable[tuple[int, str]]) -> list[tuple[str, int, int]]:
    """Of messages that differ only in their figures: the first, its row, and how many there are."""
    first: dict[str, tuple[str, int]] = {}
    counts: collections.Counter[str] = collections.Counter()
    for row, message in messages:
        counts[pattern := without_figures(message)] += 1
        first.setdefault(pattern, (message, row))
    return [(message, row, counts[pattern]) for pattern, (message, row) in first.items()]
