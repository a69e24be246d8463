"""The example cases that ship with the package."""

import os
from pathlib import Path

from htmodels.cases.reading import read
from htmodels.errors import InputError, did_you_mean
from htmodels.resources import folder


def titles() -> dict[str, str]:
    """The title of each example, by its name."""
    return {name: read(file)["title"] for name, file in _files().items()}


def copy_out(name: str, destination: Path) -> Path:
    """Copy an example to a new file, or into a folder, with its log beside it if it has one. Returns the file."""
    source = _files().get(name.removesuffix(".toml"))
    if source is None:
        raise InputError(f'There is no example "{name}".{did_you_mean(name, _files())} `htmodels examples` lists them.')
    target = destination / source.name if destination.is_dir() else destination
    copies = {target: source}
    if log := log_beside(name, target):
        copies[log] = source.with_suffix(".csv")
    for copy in (copy for copy in copies if os.path.lexists(copy)):
        raise InputError(f"{copy} exists already, and is left as it is. Give another destination.")
    for copy, original in copies.items():
        try:
            with copy.open("xb") as file:
                file.write(original.read_bytes())
        except OSError as error:
            raise InputError(f"{copy} cannot be written ({error.strerror}). Give another destination.") from None
    return target


def log_beside(name: str, copy: Path) -> Path | None:
    """Where the log of an example goes, if it has one."""
    has_log = _files()[name.removesuffix(".toml")].with_suffix(".csv").exists()
    return copy.with_name(f"{copy.name.removesuffix('.toml')}.csv") if has_log else None


def _files() -> dict[str, Path]:
    return {file.stem: file for file in sorted(folder("flowsheets").glob("*.toml"))}
