"""A case, as a file or a dict, into a Flowsheet."""

import contextlib
import inspect
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from htmodels.cases.canonical import canonical
from htmodels.cases.changes import with_value
from htmodels.cases.decimal_marks import check_marks
from htmodels.cases.reading import read
from htmodels.cases.sizes import check_blocks, check_shape
from htmodels.cases.types import TYPES
from htmodels.cases.unit_warnings import doubts
from htmodels.entries import RawTable, refuse_unknown_keys
from htmodels.errors import InputError, NoSolution, did_you_mean
from htmodels.model.unit import Unit
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import assemble
from htmodels.plant.flowsheet import Flowsheet
from htmodels.plant.result import Result
from htmodels.solver import solve, using
from htmodels.studies import design, monitor, sweep, transient
from htmodels.studies.sweep.points import candidates

Case: TypeAlias = str | os.PathLike[str] | RawTable

FORMAT = 1
KEYS = ("format", "title", "fluids", "nodes", "blocks", "design", "sweep", "transient", "monitor")
# A case file must not be able to start processes, or to send a model anywhere.
_NOT_FROM_A_FILE = ("model", "log", "workers", "scheduler")
_STUDIES: dict[str, Callable[..., Result]] = {"design": design, "sweep": sweep, "transient": transient}
STUDIES = _STUDIES | {"monitor": monitor}


def run(case: Case, *, solver: object = None, workers: int | None = None, scheduler: object = None) -> Result:
    """Do what a case asks: the path of a case file, or a dict of the same shape.

    `solver` is as for `using`. `workers` or `scheduler` spread a sweep or a design over Dask.
    """
    return run_table(table_of(case), solver=solver, workers=workers, scheduler=scheduler)


def run_table(table: RawTable, *, solver: object, workers: int | None, scheduler: object) -> Result:
    """Likewise, for a table that `table_of` has made canonical already."""
    study = next((name for name in _STUDIES if name in table), None)
    cluster = {"workers": workers, "scheduler": scheduler}
    if study not in ("design", "sweep") and (workers is not None or scheduler is not None):
        raise InputError(
            "workers and scheduler are for a sweep or a design, and this case has neither. For a log, use monitor."
        )
    with warning_of_units(table) as found:
        plant = built(table)
        with using(solver):
            if study in ("design", "sweep"):
                result = _STUDIES[study](plant, **table[study], **cluster)
            else:
                result = _STUDIES[study](plant, **table[study]) if study else solve(plant)
    result.warnings[:0] = found
    return result


def run_monitor(table: RawTable, log: Path, workers: int | None = None, scheduler: object = None) -> Result:
    """Hold a log against a case's canonical table, with the keys of its `[monitor]`."""
    with warning_of_units(table) as found:
        result = monitor(built(table), log, **table.get("monitor", {}), workers=workers, scheduler=scheduler)
    result.warnings[:0] = found
    return result


def load(case: Case) -> Flowsheet:
    """The Flowsheet of a case file, or of a dict of the same shape, not yet solved.

    A value that seems to lack its unit gets a Python warning, since there is no Result yet to carry one.
    """
    table = table_of(case)
    with warning_of_units(table) as found:
        plant = built(table)
    for doubt in found:
        warnings.warn(doubt, stacklevel=2)
    return plant


@contextlib.contextmanager
def warning_of_units(table: Mapping[str, object]) -> Iterator[list[str]]:
    """Yield warnings about values that seem to lack a unit. If the case fails, they head the error's message."""
    found = doubts(table)
    try:
        yield found
    except (InputError, NoSolution) as error:
        if not found:
            raise
        raise type(error)("\n".join([*found, f"As the case stands: {error}"])) from None


def built(table: RawTable) -> Flowsheet:
    """The Flowsheet of a canonical table."""
    table = _with_first_point(table)
    plant = _flowsheet(table)
    # What a design varies is still open, and a sweep's first point may be one that fails.
    if "design" not in table and "sweep" not in table:
        assemble(plant)
    return plant


def _flowsheet(table: RawTable) -> Flowsheet:
    blocks = table.get("blocks", {})
    if not isinstance(blocks, Mapping) or not (blocks or table.get("nodes")):
        raise InputError('blocks: the case has none. Add a table such as [blocks.cooler] with type = "exchanger".')
    plant = Flowsheet(title=table.get("title", ""), fluids=table.get("fluids"))
    nodes = table.get("nodes", {})
    if not isinstance(nodes, Mapping) or not all(isinstance(inputs, Mapping) for inputs in nodes.values()):
        raise InputError('nodes must hold a table for each node, such as [nodes.wire] with heat_input = "5 W".')
    for name, inputs in nodes.items():
        if name in blocks:
            raise InputError(f"nodes.{name}: a block has the same name. Give one of the two another name.")
        plant.add_component(str(name), Node(**{str(key): given for key, given in inputs.items()}))
    for name, inputs in blocks.items():
        plant.add_component(str(name), _block(str(name), inputs))
    return plant


def _with_first_point(table: RawTable) -> RawTable:
    """What a sweep sets is given like any other key, since that can decide which defaults hold and which keys exist."""
    study = table.get("sweep", {})
    for path, values in candidates(study.get("vary"), study.get("points")).items():
        for value in values:
            # A bad value is to fail in its own row, and a bad path gets its message from the sweep.
            with contextlib.suppress(InputError):
                changed = with_value(table, path, value)
                _flowsheet(changed)
                table = changed
                break
    return table


def table_of(case: Case) -> RawTable:
    """The canonical table of a case, which is of a size that can be built."""
    if not isinstance(case, str | os.PathLike | Mapping):
        raise InputError(
            f"A case is the path of a file or a dict, not a {type(case).__name__}. For a model, use solve."
        )
    typed = case if isinstance(case, Mapping) else read(Path(case))
    check_shape(typed)
    table = canonical(typed)
    _check_format(table.get("format", FORMAT))
    refuse_unknown_keys(table, KEYS, "")
    studies = [name for name in _STUDIES if name in table]
    if len(studies) > 1:
        raise InputError(f"{' and '.join(studies)}: a case can ask for one study. Put each in a file of its own.")
    for name in (name for name in STUDIES if name in table):
        if not isinstance(table[name], Mapping):
            raise InputError(f"{name} must be a table, [{name}], with keys of: {', '.join(keys_of_study(name))}.")
        refuse_unknown_keys(table[name], keys_of_study(name), name)
    check_blocks(table)
    check_marks(table)
    return table


def keys_of_study(name: str) -> list[str]:
    """The keywords of its function that a case may give."""
    return [key for key in inspect.signature(STUDIES[name]).parameters if key not in _NOT_FROM_A_FILE]


def _check_format(version: object) -> None:
    if type(version) is not int or version < 1:
        raise InputError(f"format is {version!r}; it must be a whole number. Write format = {FORMAT}.")
    if version > FORMAT:
        raise InputError(f"format is {version}, and this htmodels reads up to format {FORMAT}. Upgrade htmodels.")


def _block(name: str, inputs: object) -> Unit:
    if not isinstance(inputs, Mapping):
        raise InputError(f"blocks.{name} must be a table. Put its keys under [blocks.{name}].")
    kind = inputs.get("type")
    if not isinstance(kind, str) or kind not in TYPES:
        problem = " is missing." if kind is None else f' cannot be "{kind}".{did_you_mean(str(kind), TYPES)}'
        raise InputError(f"{name}.type{problem} Give one of: {', '.join(sorted(TYPES))}.")
    return TYPES[kind](**{str(key): given for key, given in inputs.items() if key != "type"})
