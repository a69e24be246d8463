"""Which solver the user has chosen, and where to find it."""

import contextlib
import importlib
import io
import os
import shutil
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any, NamedTuple

from htmodels.errors import InputError, did_you_mean

_HOW_TO_GET = {
    "cyipopt": "Install Ipopt's library (on Debian, coinor-libipopt-dev), and then: pip install cyipopt.",
    "ipopt": "Put it on the PATH, or get IDAES's with: pip install idaes-pse && idaes get-extensions.",
    "pounce": "Get it with: pip install pyomo-pounce.",
}


class Chosen(NamedTuple):
    """A solver that has been found."""

    name: str
    pyomo: Any = None
    """Pyomo's solver object, unless it is the embedded Ipopt or cyipopt."""
    takes_options: bool = False
    """Whether it is known to read Ipopt's options, and the user has had no place to set any."""


EMBEDDED, CYIPOPT = Chosen("embedded"), Chosen("cyipopt")
_CHOSEN = ContextVar("solver", default=EMBEDDED)


def chosen() -> Chosen:
    """The solver in force. Another thread or process starts with the embedded one, until it is `using` this."""
    return _CHOSEN.get()


@contextlib.contextmanager
def using(solver: object) -> Iterator[None]:
    """Choose the solver for every solve and study inside a `with` block.

    Args:
        solver: "embedded", "cyipopt", a name that Pyomo's SolverFactory knows, the path of an NL executable, or a
            Pyomo solver object. None keeps the present choice.

    Raises:
        InputError: the solver is not there.
    """
    token = _CHOSEN.set(chosen() if solver is None else _find(solver))
    try:
        yield
    finally:
        _CHOSEN.reset(token)


@contextlib.contextmanager
def pyomo_log() -> Iterator[io.StringIO]:
    """Catch what Pyomo logs about a solver, since the error that follows says it once."""
    from pyomo.common.log import LoggingIntercept

    log = io.StringIO()
    with LoggingIntercept(log, "pyomo"):
        yield log


def _find(solver: object) -> Chosen:
    if isinstance(solver, Chosen):
        return solver
    if solver == EMBEDDED.name:
        return EMBEDDED
    if solver == CYIPOPT.name:
        try:
            importlib.import_module("cyipopt")
        except ImportError as error:
            raise InputError(f"solver: cyipopt cannot be imported ({error}). {_HOW_TO_GET['cyipopt']}") from None
        return CYIPOPT
    with pyomo_log():
        found = _named(solver) if isinstance(solver, str | os.PathLike) else _given(solver)
        if not _is_available(found.pyomo):
            remedy = _HOW_TO_GET.get(found.name) or (
                f"{did_you_mean(found.name, [EMBEDDED.name, *_HOW_TO_GET])} Give cyipopt, the name of an installed "
                "Pyomo solver, or the path of an executable that reads NL files."
            )
            raise InputError(
                f'solver: "{found.name}" was not found, or does not run. {remedy.strip()} '
                'The default, "embedded", needs nothing installed.'
            )
    return found


def _given(solver: object) -> Chosen:
    if isinstance(solver, type) or not hasattr(type(solver), "solve"):
        raise InputError(f'solver is {solver!r}. Give a name such as "ipopt", a path, or a Pyomo solver object.')
    name = getattr(solver, "name", None)
    return Chosen(name if isinstance(name, str) else type(solver).__name__, solver)


def _named(solver: str | os.PathLike[str]) -> Chosen:
    # This also registers Pyomo's solvers, which an ordinary run does not wait for.
    from pyomo.environ import SolverFactory

    name = os.fspath(solver)
    takes_options = Path(name).stem in ("ipopt", "pounce")
    if isinstance(solver, os.PathLike) or os.path.dirname(name):  # noqa: PTH120 (Path would drop the "./")
        file = Path(name).expanduser().absolute()
        found = SolverFactory("asl", solver=file.stem, executable=str(file)) if file.is_file() else None
        return Chosen(name, found, takes_options)
    if name == "pounce":
        with contextlib.suppress(ImportError):
            importlib.import_module("pyomo_pounce")
    of_idaes = None if shutil.which(name) else _in_idaes(name)
    return Chosen(name, SolverFactory(name, **({"executable": of_idaes} if of_idaes else {})), takes_options)


def _in_idaes(name: str) -> str | None:
    """An executable in the folder that `idaes get-extensions` fills. IDAES itself need not be installed here."""
    home, folder = ("LOCALAPPDATA", "idaes") if os.name == "nt" else ("HOME", ".idaes")
    data = os.environ.get("IDAES_DATA") or (home in os.environ and Path(os.environ[home], folder))
    return shutil.which(name, path=Path(data, "bin")) if data else None


def _is_available(solver: object) -> bool:
    if not hasattr(solver, "available"):
        return solver is not None
    try:
        return bool(solver.available())
    except Exception:
        # Only the solver's own code runs here, and each of Pyomo's interfaces raises something different.
        return False
