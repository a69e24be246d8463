"""A progress bar for a terminal, and Ctrl-C as a request to stop."""

import contextlib
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from types import FrameType
from typing import Self

from rich.console import Console
from rich.progress import Progress as Bar

_PATIENCE = 1.0
_ADVANCE: ContextVar[Callable[[float], None] | None] = ContextVar("advance", default=None)


def advance(share: float) -> None:
    """Advance the bar by a fraction of the present chunk. On a cluster's worker this does nothing."""
    if listener := _ADVANCE.get():
        listener(share)


class Progress:
    """Counts a share from 0 to 1. While it is open, a first Ctrl-C only sets `interrupted`."""

    def __init__(self, description: str, is_shown: bool = True) -> None:
        self.interrupted = False
        self._bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False)
        self._task = self._bar.add_task(description, total=1.0)
        self._due = time.monotonic() + (_PATIENCE if is_shown else math.inf)
        self._handler: Callable[[int, FrameType | None], object] | int | None = None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)
        if self._bar.live.is_started:
            self._bar.stop()

    @contextlib.contextmanager
    def for_chunks(self, count: int) -> Iterator[None]:
        """Show the bar for this many chunks, without catching Ctrl-C."""
        token = _ADVANCE.set(lambda share: self.advance(share / count))
        try:
            yield
        finally:
            _ADVANCE.reset(token)
            self.__exit__()

    def reach(self, share: float) -> None:
        self._bar.update(self._task, completed=share)
        self.advance(0)

    def restart(self) -> None:
        self._bar.reset(self._task)

    def advance(self, share: float) -> None:
        self._bar.advance(self._task, share)
        if time.monotonic() > self._due and not self._bar.live.is_started and sys.stderr.isatty():
            self._bar.start()

    def _interrupt(self, *_: object) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True
