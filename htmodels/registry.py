"""Named things that users and installed packages can add to: correlations, channels, fluids and blocks."""

import functools
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import ClassVar, TypeVar

from htmodels.errors import InputError

Entry = TypeVar("Entry")
ENTRY_POINT_GROUP = "htmodels"
_RESERVED = ("none", "method")


class Registry(Mapping[str, Entry]):
    """Installed packages are loaded when a name is missing or all names are listed, so most runs never load them."""

    replacements: ClassVar[int] = 0
    """How often an entry of any registry has been replaced."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self._entries: dict[str, Entry] = {}
        self._packages: dict[str, str] = {}
        _REGISTRIES[kind] = self  # type: ignore[assignment]

    def add(self, name: str, entry: Entry, module: str) -> None:
        """A later entry replaces an earlier one, as when a notebook's cell is run again. A built-in one stays."""
        if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9]*(_[a-z0-9]+)*", name):
            raise InputError(f'{name!r} cannot name a {self.kind}. Give a name in lower case, such as "our_rig_2".')
        package = str(module).partition(".")[0]
        before = self._packages.get(name, package)
        if name in _RESERVED or before == "htmodels" != package:
            raise InputError(f'"{name}" is built in, and cannot name another {self.kind}. Give another name.')
        if before != package:
            warnings.warn(f'The {self.kind} "{name}" of {package} replaces that of {before}.', stacklevel=3)
        Registry.replacements += name in self._entries
        self._entries[name], self._packages[name] = entry, package

    def added(self) -> list[str]:
        """The names that are not built in."""
        return [name for name in self if self._packages[name] != "htmodels"]

    def __getitem__(self, name: str) -> Entry:
        if name not in self._entries:
            _load_packages()
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        _load_packages()
        return iter(list(self._entries))

    def __len__(self) -> int:
        _load_packages()
        return len(self._entries)


_REGISTRIES: dict[str, Registry[object]] = {}


def additions() -> list[tuple[str, str, object, str]]:
    """All that has been added in this process, for `repeat` in another."""
    return [
        (kind, name, registry._entries[name], package)
        for kind, registry in _REGISTRIES.items()
        for name, package in registry._packages.items()
        if package != "htmodels"
    ]


def repeat(added: list[tuple[str, str, object, str]]) -> None:
    for kind, name, entry, package in added:
        _REGISTRIES[kind]._entries[name], _REGISTRIES[kind]._packages[name] = entry, package


@functools.cache
def _load_packages() -> None:
    from importlib.metadata import entry_points

    for point in entry_points(group=ENTRY_POINT_GROUP):
        try:
            point.load()
        except Exception as error:
            # Someone else's package may fail in any way, and most cases do not need it.
            warnings.warn(f"The extension {point.name} ({point.value}) could not be loaded: {error!r}", stacklevel=1)
