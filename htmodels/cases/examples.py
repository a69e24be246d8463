"""The example cases that ship with the package, and new files made from such cases."""

import contextlib
import os
from collections.abc import Mapping
from pathlib import Path

from htmodels.cases.reading import read
from htmodels.entries import RawDict
from htmodels.errors import InputError, did_you_mean
from htmodels.resources import folder


def titles() -> dict[str, str]:
    """The title of each example, by its name."""
    return {name: read(file)["title"] for name, file in _files().items()}


def table_of(name: str) -> RawDict:
    return read(_file(name))


def copy_out(name: str, destination: Path) -> Path:
    """Copy an example to a new file, or into a folder, with its log beside it if it has one. Returns the file."""
    source = _file(name)
    target = file_at(destination, source.stem)
    contents = {target: source.read_bytes()}
    if log := log_beside(name, target):
        contents[log] = source.with_suffix(".csv").read_bytes()
    create(contents)
    return target


def log_beside(name: str, copy: Path) -> Path | None:
    """Where the log of an example goes, if it has one."""
    has_log = _file(name).with_suffix(".csv").exists()
    return copy.with_name(f"{copy.name.removesuffix('.toml')}.csv") if has_log else None


def file_at(destination: Path, name: str) -> Path:
    """A destination is a file, or a folder in which the case goes under its own name."""
    return destination / f"{name}.toml" if os.path.isdir(destination) else destination  # noqa: PTH112 (never raises)


def create(contents: Mapping[Path, bytes]) -> None:
    """Write all of these files or none, and never over one that exists."""
    for file in (file for file in contents if os.path.lexists(file)):
        raise InputError(f"{file} exists already, and is left as it is. Give another destination.")
    with contextlib.ExitStack() as undoing:
        for file, content in contents.items():
            try:
                with file.open("xb") as opened:
                    undoing.callback(file.unlink)
                    opened.write(content)
            except OSError as error:
                raise InputError(f"{file} cannot be written ({error.strerror}). Give another destination.") from None
        undoing.pop_all()


def _file(name: str) -> Path:
    source = _files().get(name.lower().removesuffix(".toml"))
    if source is None:
        raise InputError(f'There is no example "{name}".{did_you_mean(name, _files())} `htmodels examples` lists them.')
    return source


def _files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(folder("flowsheets").glob("*.toml"))}
