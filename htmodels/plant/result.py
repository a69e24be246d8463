"""The answer to a solve."""

import copy
import html
import math
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeAlias

from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar
from htmodels.errors import did_you_mean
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

    def plot(self, units: str = "si") -> dict[str, "Figure"]:
        """The matplotlib figures that fit the case, by name, in `si` or `us` units. No window is opened."""
        return Result._draw(self, units)

    def __repr__(self) -> str:
        width = max(map(len, self.values), default=0)
        rows = [f"{path:<{width}}  {value:>12.6g}  {unit}".rstrip() for path, value, unit in self._rows()]
        return "\n".join([*rows, *(f"Warning: {warning}" for warning in self.warnings)])

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><td style="text-align:left">{html.escape(path)}</td><td>{value:.6g}</td><td>{unit}</td></tr>'
            for path, value, unit in self._rows()
        )
        warnings = "".join(f"<p><b>Warning:</b> {html.escape(warning)}</p>" for warning in self.warnings)
        return f"{warnings}<table><tr><th>path</th><th>value</th><th>unit</th></tr>{rows}</table>"

    def _rows(self) -> list[tuple[str, float, str]]:
        return [(path, value, self._outline.kind_of(path).stored) for path, value in self.values.items()]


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
