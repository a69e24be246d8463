"""A disk cache that keeps pint and CoolProp, which are slow to import, off the path of a warm run.

It is only ever a short cut: an entry that is missing, damaged or cannot be written is computed again.
"""

import contextlib
import functools
import hashlib
import json
import os
import uuid
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import platformdirs

from htmodels.lanes import Lanes, OutOfStep

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

# Raise this whenever a cached function changes what it returns.
_REVISION = 6


def cached(package: str) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Remember a function of JSON values, in memory and on disk, for as long as `package` keeps its version."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @functools.lru_cache(maxsize=1024)
        def remembered(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> object:
            call = [_REVISION, _version(package), function.__module__, function.__name__, arguments, keywords]
            key = json.dumps(call, default=_refuse)
            file = folder() / f"{_digest(key)}.json"
            text = _read(file, key)
            if text is None:
                text = json.dumps(function(*arguments, **keywords))
                _write(file, key, text)
            return json.loads(text)

        return cast(Callable[Arguments, Value], functools.update_wrapper(remembered, function))

    return decorate


def folder() -> Path:
    return Path(os.environ.get("HTMODELS_CACHE") or platformdirs.user_cache_dir("htmodels"))


def _refuse(argument: object) -> None:
    raise OutOfStep if isinstance(argument, Lanes) else TypeError(f"{argument!r} is not a JSON value")


@functools.cache
def _version(package: str) -> str:
    return metadata.version(package)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _read(file: Path, key: str) -> str | None:
    try:
        checksum, _, text = file.read_text(encoding="ascii").partition("\n")
    except (OSError, ValueError):
        return None
    return text if checksum == _digest(key + text) else None


def _write(file: Path, key: str, text: str) -> None:
    # Written aside and then renamed, so that another process never reads half an entry.
    draft = file.with_suffix(f".{uuid.uuid4().hex}")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(f"{_digest(key + text)}\n{text}", encoding="ascii")
        draft.replace(file)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()
