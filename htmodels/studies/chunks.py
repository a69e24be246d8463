"""A long study in chunks, each kept on disk as it finishes, so that an interrupted run resumes."""

import contextlib
import hashlib
import shutil
import zipfile
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray
from pyomo.core import Param, Var
from pyomo.core.base.block import BlockData

from htmodels import cache
from htmodels.errors import InputError
from htmodels.files import whole
from htmodels.model.values import evaluate
from htmodels.plant.assembly import assemble
from htmodels.solver.translation import translate
from htmodels.studies.cluster import Cluster
from htmodels.studies.progress import Progress

if TYPE_CHECKING:
    from pandas import DataFrame


class Job(Protocol):
    """What is done with each chunk of rows. It must be picklable, and give columns of numbers, times or texts."""

    fingerprint: str
    """Equal only for jobs that give equal answers. See `fingerprint`."""

    def __call__(self, rows: "DataFrame") -> "DataFrame": ...


def fingerprint(model: BlockData, *more: object) -> str:
    """A digest of a model's equations, given values and bounds, and of whatever else a job rests on."""
    parts = (assembly := assemble(model)).parts
    methods = [unit.methods() for unit in assembly.units]
    variables = [(each.name, each.fixed and each.value, each.bounds) for each in model.component_data_objects(Var)]
    parameters = [(each.name, list(map(evaluate, each.values()))) for each in model.component_objects(Param)]
    words = [[getattr(word, "name", word) for word in part._settings.values() if _is_plain(word)] for part in parts]
    described = (metadata.version("htmodels"), translate(model).digest(), variables, parameters, words, methods, more)
    return hashlib.sha256(repr(described).encode()).hexdigest()


def in_chunks(
    job: Job, rows: "DataFrame", size: int, description: str, workers: int | None = None, scheduler: object = None
) -> "DataFrame":
    """The job's tables for `size` rows at a time, joined in order."""
    import pandas

    cluster, starts = Cluster(workers, scheduler), range(0, max(len(rows), 1), size)
    digest = hashlib.sha256(repr((job.fingerprint, size, list(rows.columns))).encode())
    digest.update(pandas.util.hash_pandas_object(rows).to_numpy().tobytes())
    folder = cache.folder() / "unfinished" / digest.hexdigest()[:32]
    done = {start: table for start in starts if (table := _read(folder / f"{start}.npz")) is not None}
    tasks = ((start, rows.iloc[start : start + size]) for start in starts if start not in done)
    progress = Progress(description)
    with progress.for_chunks(len(starts)):
        progress.reach(len(done) / len(starts))
        for start, table in cluster.each(job, tasks) if len(done) < len(starts) else ():
            done[start] = table
            if len(done) < len(starts):
                _write(folder / f"{start}.npz", table)
            progress.reach(len(done) / len(starts))
    shutil.rmtree(folder, ignore_errors=True)
    return pandas.concat([done.pop(start) for start in starts], ignore_index=True)


def _is_plain(word: object) -> bool:
    return isinstance(word, str | int | float) or hasattr(word, "name")


def _write(file: Path, table: "DataFrame") -> None:
    """As arrays and never as a pickle, which would run whatever another user of the cache had put there."""
    arrays: dict[str, NDArray[np.generic]] = {"names": np.array(table.columns, str)}
    for index, (_, column) in enumerate(table.items()):
        if column.dtype.kind in "biufM":
            arrays[f"numbers{index}"] = column.to_numpy()
        else:
            arrays[f"codes{index}"], texts = column.factorize()
            arrays[f"texts{index}"] = np.array(texts, str)
    # If the chunk cannot be saved the run goes on, but cannot be resumed.
    with contextlib.suppress(OSError, InputError, ValueError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with whole(file) as draft:
            np.savez(draft, allow_pickle=False, **arrays)


def _read(file: Path) -> "DataFrame | None":
    import pandas

    try:
        with np.load(file) as arrays:
            return pandas.DataFrame(
                {
                    name: arrays[f"numbers{index}"]
                    if f"numbers{index}" in arrays
                    else np.array([*arrays[f"texts{index}"].tolist(), None], object)[arrays[f"codes{index}"]]
                    for index, name in enumerate(arrays["names"].tolist())
                }
            )
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None
