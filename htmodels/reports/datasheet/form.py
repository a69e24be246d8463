"""The lines of a sheet apart from their looks, and the unit that they are read from."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import Any, NamedTuple, TypeAlias, TypeVar

from htmodels.model.unit import Unit
from htmodels.plant.result import Result, UnitOutline
from htmodels.units import Kind, kinds

Content: TypeAlias = float | str | None
"""A number in SI, a text, or None for a blank that is to be filled in."""
_Entry = TypeVar("_Entry")
NOT_APPLICABLE = "\N{EN DASH}"
FLOW = replace(kinds.MASS_FLOW, si="kg/h")


class Title(NamedTuple):
    text: str


class Field(NamedTuple):
    label: str
    content: Content = None
    kind: Kind | None = None


class Across(NamedTuple):
    """One field over the whole width, or two side by side."""

    fields: Sequence[Field]


class Sides(NamedTuple):
    """A content for each of the two sides, or for each of their four ends."""

    label: str
    contents: Sequence[Content]
    kind: Kind | None = None
    is_heading: bool = False


class Remark(NamedTuple):
    text: str


Line: TypeAlias = Title | Across | Sides | Remark


def in_two_columns(fields: Iterable[Field]) -> Iterator[Across]:
    """Down the left column, and then down the right."""
    listed = list(fields)
    half = (len(listed) + 1) // 2
    return side_by_side(listed[:half], listed[half:])


def side_by_side(left: list[Field], right: list[Field]) -> Iterator[Across]:
    return map(Across, itertools.zip_longest(left, right, fillvalue=Field("", "")))


def in_words(key: str) -> str:
    """
    >>> in_words("tubes.outer_diameter")
    'Tubes: outer diameter'
    """
    return key.replace("_", " ").replace(".", ": ").capitalize()


@dataclass
class Item:
    """One exchanger of a result. Keys are paths from inside it."""

    result: Result
    unit: UnitOutline
    block: type[Unit]

    @property
    def is_tubular(self) -> bool:
        return "shells_in_parallel" in self.block.declarations

    @property
    def shell_method(self) -> str | None:
        """That of a baffled shell with a calculated film, as the block itself derives it from its words."""
        if not (hasattr(self.block, "shell_method") and self.is_correlated("shell_side")):
            return None
        return str(self.block.shell_method.fget(SimpleNamespace(**self.result._outline.settings[self.unit.path])))

    @property
    def sides(self) -> list[str]:
        """The keys of its two sides. A vessel's contents are no stream."""
        streams = [stream.path.rpartition(".")[2] for stream in self.unit.streams]
        return ["contents", *streams][-2:]

    def get(self, key: str) -> float | None:
        return self.result.values.get(f"{self.unit.path}.{key}")

    def __getitem__(self, key: str) -> float:
        return self.result[f"{self.unit.path}.{key}"]

    def word(self, key: str) -> Any:
        owner, _, name = f"{self.unit.path}.{key}".rpartition(".")
        return self.result._outline.settings.get(owner, {}).get(name)

    def field(self, label: str, key: str) -> Field:
        return Field(label, self.get(key), self.result._outline.kind_of(f"{self.unit.path}.{key}"))

    def known(self, labels: dict[str, str]) -> list[Field]:
        """A field for each of these keys that the unit has."""
        return [self.field(label, key) for key, label in labels.items() if self.get(key) is not None]

    def within(self, by_path: dict[str, _Entry]) -> dict[str, _Entry]:
        """The unit's own entries, by their keys. That of the unit itself is empty."""
        prefix = f"{self.unit.path}."
        return {path[len(prefix) :]: entry for path, entry in by_path.items() if f"{path}.".startswith(prefix)}

    def side_names(self, label: str = "") -> Sides:
        return Sides(label, [in_words(side) for side in self.sides], is_heading=True)

    def is_correlated(self, side: str) -> bool:
        """Whether the side's film and pressure drop are calculated from its passage."""
        return self.get(f"{side}.coefficient") is not None and self.word(f"{side}.correlation") != "none"
