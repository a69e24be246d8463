"""The answer to a solve."""

import copy
import html
import math
import re
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.errors import InputError, did_you_mean
from htmodels.model.declarations import Quantity
from htmodels.model.part import Part
from htmodels.model.paths import blocks_in, path_of
from htmodels.model.tables import Named, Rows
from htmodels.model.values import evaluate
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import Assembly
from htmodels.plant.provenance import Provenance, settings_of, trace
from htmodels.pyomo_internals import numbers_of
from htmodels.units import Kind, kinds

if TYPE_CHECKING:
    import pandas
    from matplotlib.figure import Figure

Entry: TypeAlias = str | tuple[float, Kind]
"""A word, or a value in SI with its kind."""
_IN_A_PROFILE = re.compile(r"(.+)\.profile\[(\d+)\]\.(\w+)")
_COUNTERS = ("pass_number", "branch")


class StreamOutline(NamedTuple):
    path: str
    fluid: str
    phases: tuple[str | None, str | None]
    substance: Any = None
    fit: Any = None
    """The property functions that the answer rests on: those of one phase, or a TwoPhase."""


class UnitOutline(NamedTuple):
    path: str
    description: str
    streams: list[StreamOutline]
    tables: list[dict[str, str]]
    """For each list of parts, such as the layers of a wall, the caption for the path of each member."""
    block: str = ""
    """The name of its class."""
    is_cocurrent: bool = False
    boiling: Any = None
    """The BoilingChart of a unit that boils in a pool."""


class DesignOutline(NamedTuple):
    designs: list[dict[str, Entry]]
    """The objective and the decisions of the chosen design, and then of the next best."""
    binding: list[str]
    figures: Sequence[dict[str, float]] = ()
    """The areas and the pressure drops of the same designs."""
    limits: Mapping[tuple[str, str], float] = {}
    """By their paths and `min` or `max`."""
    usual: Container[tuple[str, str]] = ()
    """Those of them that the design has added by itself."""


class SweepOutline(NamedTuple):
    inputs: list[str]


@dataclass
class Outline:
    """What a report needs beside the numbers."""

    title: str = ""
    design: DesignOutline | None = None
    sweep: SweepOutline | None = None
    nodes: dict[str, str] = field(default_factory=dict)
    units: list[UnitOutline] = field(default_factory=list)
    quantities: dict[str, Quantity] = field(default_factory=dict)
    given: set[str] = field(default_factory=set)
    """The paths whose values were fixed, by the user or by a default."""
    settings: dict[str, dict[str, object]] = field(default_factory=dict)
    """For the path of each part that has any, its words, flags and the like."""
    provenance: Provenance = field(default_factory=Provenance)
    asked: dict[str, list[Entry]] = field(default_factory=dict)
    """The inputs of a study, each as the pieces of a phrase."""
    case: "Result | None" = None
    """The solved case that a log was held against."""

    def __getstate__(self) -> dict[str, object]:
        # The condition under which a key exists is often a local function, and means nothing without its block.
        bare = {declared: copy.copy(declared) for declared in set(self.quantities.values())}
        for declared in bare.values():
            declared.when = None
        return vars(self) | {"quantities": {path: bare[declared] for path, declared in self.quantities.items()}}

    def __setstate__(self, state: dict[str, object]) -> None:
        # A result that an earlier release pickled lacks the newer fields.
        vars(self).update(vars(Outline()) | state)

    def kind_of(self, path: str) -> Kind:
        """Of a value or a column."""
        return self.quantities[path].kind if path in self.quantities else kinds.NUMBER

    @cached_property
    def labelled(self) -> list[str]:
        """The paths that belong in a report."""
        return [path for path, declared in self.quantities.items() if declared.label]


class Result:
    """Every input and result in SI, by path: `result["cooler.duty"]`.

    The functions of the package make Results; the constructor is not public.

    Attributes:
        values: path to number. A quantity that is not defined in this answer is left out.
        warnings: what to know before relying on the numbers.
        table: the rows of a study as a pandas DataFrame; None for a single solve.
    """

    _draw: ClassVar[Callable[["Result", str], dict[str, "Figure"]]]
    """Set by the package, since figures belong to the layer of reports."""

    def __init__(self, values: dict[str, float], warnings: list[str], _outline: Outline | None = None) -> None:
        self.values = values
        self.warnings = warnings
        self.table: pandas.DataFrame | None = None
        self._outline = _outline or Outline()

    def __getitem__(self, path: str) -> float:
        if path not in self.values:
            raise KeyError(f"{path} is not in the result.{did_you_mean(str(path), self.values)}")
        return self.values[path]

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def __contains__(self, path: object) -> bool:
        return path in self.values

    def to_frame(self) -> "pandas.DataFrame":
        """The values as a DataFrame indexed by path, with the columns `value` and `unit`."""
        import pandas

        return pandas.DataFrame(self._rows(), columns=["path", "value", "unit"]).set_index("path")

    def profile(self, block: str | None = None) -> "pandas.DataFrame":
        """The values along a block, in SI, with a row for each `profile[i]` and its keys as columns.

        `block` may be left out if only one has a profile. In cells, the rows run pass by pass and branch by branch.
        """
        import pandas

        profiles = profiles_in(self.values)
        if block is None and len(profiles) == 1:
            [block] = profiles
        if not isinstance(block, str) or block not in profiles:
            raise InputError(self._why_no_profile(block, list(profiles)))
        table = pandas.DataFrame(profiles[block])
        counters = [name for name in _COUNTERS if name in table]
        return table[[*counters, *table.columns.drop(counters)]].astype(dict.fromkeys(counters, int))

    def _why_no_profile(self, block: object, others: list[str]) -> str:
        if self._outline.sweep or self._outline.case:
            return "A sweep or a log keeps no profiles. Solve the one point that you want to see."
        if block is None and others:
            return f"Several blocks have a profile: {', '.join(others)}. Name one, as in profile({others[0]!r})."
        blocks = [unit.path for unit in self._outline.units]
        if block is not None and block not in blocks:
            return f"{block} is not a block of the result.{did_you_mean(str(block), blocks)}"
        for path in (path for path in blocks if block in (None, path) and f"{path}.cells" in self):
            if abs(self.values.get(f"{path}.duty", 1.0)) < 1e-6:
                return f"{path} has no profile, since no heat passes in it. Check its flows and temperatures."
            return f"{path} has no profile, since it was rated as one cell. Give {path}.cells, such as 10."
        lack = f"{block} has no profile" if block else "No block has a profile"
        return f"{lack}. Use a block with a geometry, such as shell_and_tube or pipe, and give its cells."

    def plot(self, units: str = "si") -> dict[str, "Figure"]:
        """The matplotlib figures that fit the case, by name, in `si` or `us` units. No window is opened."""
        return Result._draw(self, units)

    def __repr__(self) -> str:
        listed, notes = self._abridged()
        width = max((len(path) for path, _, _ in listed), default=0)
        rows = [f"{path:<{width}}  {value:>12.6g}  {unit}".rstrip() for path, value, unit in listed]
        return "\n".join([*rows, *notes, *(f"Warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        listed, notes = self._abridged()
        rows = "".join(
            f'<tr><td style="text-align:left">{html.escape(path)}</td><td>{value:.6g}</td><td>{unit}</td></tr>'
            for path, value, unit in listed
        )
        warnings = "".join(f"<p><b>Warning:</b> {html.escape(warning)}</p>" for warning in self.warnings)
        below = "".join(f"<p>{html.escape(note)}</p>" for note in notes)
        return f"{warnings}<table><tr><th>path</th><th>value</th><th>unit</th></tr>{rows}</table>{below}"

    def _abridged(self) -> tuple[list[tuple[str, float, str]], list[str]]:
        """The rows without those of profiles, and a line in place of each profile."""
        notes = [
            f"{block}.profile has {len(next(iter(columns.values())))} rows: see profile({block!r})."
            for block, columns in profiles_in(self.values).items()
        ]
        return [row for row in self._rows() if not _IN_A_PROFILE.fullmatch(row[0])], notes

    def _rows(self) -> list[tuple[str, float, str]]:
        return [(path, value, self._outline.kind_of(path).stored) for path, value in self.values.items()]


def profiles_in(values: Mapping[str, float]) -> dict[str, dict[str, list[float]]]:
    """For each block that has a profile, its columns by their keys. A value that a row lacks is NaN."""
    found: dict[str, dict[str, dict[int, float]]] = {}
    for path, value in values.items():
        if ".profile[" in path and (parts := _IN_A_PROFILE.fullmatch(path)):
            found.setdefault(parts[1], {}).setdefault(parts[3], {})[int(parts[2])] = value
    profiles = {}
    for block, columns in found.items():
        rows = range(max(map(max, columns.values())) + 1)
        profiles[block] = {key: [column.get(row, math.nan) for row in rows] for key, column in columns.items()}
    return profiles


def collect(model: BlockData, assembly: Assembly, warnings: list[str], settled: Container[int]) -> Result:
    """Read the result off a solved model. `settled` holds the ids of the variables that are in its equations."""
    hidden = {id(quantity) for part in assembly.parts for quantity in (*part.undefined(), *part.unused())}
    outline = Outline(getattr(model, "_title", ""))
    values: dict[str, float] = {}
    seen: dict[int, Scalar] = {}
    parts: dict[str, Part] = {}
    for prefix, block in blocks_in(model):
        is_part = isinstance(block, Part)
        if is_part and "._" in prefix:
            continue
        if is_part:
            parts[prefix[:-1]] = block
        declarations = block.declarations if is_part else {}
        for name, member in numbers_of(block):
            if name[0] == "_" or id(member) in hidden:
                continue
            path = prefix + name
            if not member.is_variable_type():
                number = evaluate(member, seen=seen)
            elif member.fixed:
                number = member.value
                outline.given.add(path)
            else:
                number = member.value if id(member) in settled else None
            if number is None or not math.isfinite(number):
                continue
            # Adding zero turns -0.0 into 0.0.
            values[path] = float(number) + 0.0
            if isinstance(declared := declarations.get(name) or declarations.get(name.partition("[")[0]), Quantity):
                outline.quantities[path] = declared
    outline.settings, outline.provenance = settings_of(parts), trace(assembly, parts)
    for unit in assembly.units:
        if isinstance(unit, Node):
            outline.nodes[path_of(unit)] = path_of(unit)
            continue
        streams = [
            StreamOutline(path_of(stream), stream.substance.name, stream.phases(), stream.substance, stream.fit)
            for stream in unit.streams()
        ]
        names = (name for name, each in unit.declarations.items() if isinstance(each, (Rows, Named)))
        lists = [unit.members(name) for name in names if name[0] != "_"]
        tables = [{path_of(member): member.caption() for member in members} for members in lists if members]
        drawn = getattr(unit, "is_cocurrent", False), unit.boiling_chart() if hasattr(unit, "boiling_chart") else None
        outline.units.append(UnitOutline(path_of(unit), unit.describe(), streams, tables, type(unit).__name__, *drawn))
    return Result(values, warnings, outline)
