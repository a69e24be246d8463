"""Tasks on Dask's workers. Nothing else imports Dask."""

import contextlib
import itertools
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from htmodels import registry
from htmodels.errors import InputError, NoSolution
from htmodels.solver.choice import EMBEDDED, chosen

if TYPE_CHECKING:
    from distributed import Client, Future

_Task = TypeVar("_Task")
_Done = TypeVar("_Done")
_MOST_WORKERS = 1024
_PATIENCE = 20
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Cluster:
    """Where tasks run: on `workers` new processes, on the cluster of a `scheduler`, or else in this process."""

    workers: int | None = None
    scheduler: object = None
    """An address, or a `distributed.Client`."""

    def __post_init__(self) -> None:
        if self.workers is not None and self.scheduler is not None:
            raise InputError("workers and scheduler are both given. Give one: a scheduler has its own workers.")
        if self.workers is not None and (isinstance(self.workers, bool) or self.workers not in range(1, _MOST_WORKERS)):
            raise InputError(f"workers is {self.workers!r}; it must be a whole number from 1 to {_MOST_WORKERS - 1}.")
        if self.is_used and chosen() != EMBEDDED:
            raise InputError(f"solver: workers use the embedded one, not {chosen().name}. Leave out one or the other.")

    @property
    def is_used(self) -> bool:
        return self.workers is not None or self.scheduler is not None

    def each(self, job: Callable[[_Task], _Done], tasks: Iterable[tuple[int, _Task]]) -> Iterator[tuple[int, _Done]]:
        """The job's result for each numbered task, as they finish."""
        if not self.is_used:
            yield from ((number, job(task)) for number, task in tasks)
            return
        with self._client() as client:
            yield from _spread(client, job, iter(tasks))

    @contextlib.contextmanager
    def _client(self) -> Iterator["Client"]:
        try:
            from distributed import Client, LocalCluster
        except ImportError:
            raise InputError(
                "workers and scheduler need Dask. Install htmodels with its cluster extra, or leave them out."
            ) from None
        if isinstance(self.scheduler, Client):
            yield self.scheduler
            return
        with contextlib.ExitStack() as stack:
            address = self.scheduler or stack.enter_context(
                LocalCluster(  # type: ignore[no-untyped-call]
                    n_workers=self.workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                    silence_logs=logging.CRITICAL,
                )
            )
            try:
                client = Client(address, timeout=_PATIENCE, set_as_default=False)  # type: ignore[no-untyped-call]
            except (OSError, ValueError, TypeError) as error:
                raise InputError(
                    f"scheduler: no Dask scheduler answers at {self.scheduler} ({error}). Start one, or use workers."
                ) from None
            yield stack.enter_context(client)


def _spread(
    client: "Client", job: Callable[[_Task], _Done], tasks: Iterator[tuple[int, _Task]]
) -> Iterator[tuple[int, _Done]]:
    """Keeps just enough tasks under way to occupy the workers, so that memory does not grow with their number."""
    from distributed import KilledWorker, as_completed

    try:
        client.wait_for_workers(1, timeout=3 * _PATIENCE)
    except TimeoutError:
        raise InputError("scheduler: its cluster has no workers. Start some.") from None
    running: dict[Future[_Done], int] = {}
    finished = as_completed(loop=client.loop)  # type: ignore[no-untyped-call]
    try:
        while True:
            room = max(2 * len(client.nthreads()), 2) - len(running)  # type: ignore[no-untyped-call]
            # The job travels with each task. Scattered once, it would be lost with the worker that held it.
            for number, task in itertools.islice(tasks, max(room, 0)):
                running[future := client.submit(_alone, registry.additions(), job, task, pure=False)] = number
                finished.add(future)  # type: ignore[no-untyped-call]
            if not running:
                return
            future = next(finished)
            yield running.pop(future), future.result()
    except KilledWorker:
        raise NoSolution(
            "One chunk stopped worker after worker, perhaps for want of memory. Run again to resume, with fewer "
            "workers."
        ) from None
    finally:
        client.cancel(list(running))  # type: ignore[no-untyped-call]


def _alone(added: list[tuple[str, str, object, str]], job: Callable[[_Task], _Done], task: _Task) -> _Done:
    # Pyomo, CasADi and Ipopt are not made for threads, and a worker may have several.
    with _LOCK:
        registry.repeat(added)
        return job(task)
