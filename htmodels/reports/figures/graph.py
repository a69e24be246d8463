"""A solved flowsheet or network as boxes and arrows, not yet placed."""

from dataclasses import dataclass, field
from typing import NamedTuple

from htmodels.plant.result import Result, StreamOutline, UnitOutline
from htmodels.reports.figures.canvas import literal, shown
from htmodels.reports.unit_tables import is_fitting
from htmodels.units import kinds

_LONGEST_NAME = 16


class Box(NamedTuple):
    """`shape` is `unit`, `node`, or `end` for a feed, a product or a given temperature."""

    shape: str
    name: str
    value: str


class Arrow(NamedTuple):
    """A stream of a fluid, or without one a flow of heat."""

    start: str
    end: str
    text: str = ""
    fluid: str | None = None


@dataclass
class Graph:
    """Boxes are by path."""

    result: Result
    system: str
    boxes: dict[str, Box] = field(default_factory=dict)
    arrows: list[Arrow] = field(default_factory=list)

    def __post_init__(self) -> None:
        outline = self.result._outline
        for unit in outline.units:
            heat = next(
                (path for name in ("duty", "heat_flow", "power") if (path := f"{unit.path}.{name}") in self), ""
            )
            value = self._text(heat) if heat else unit.description.partition(",")[0]
            self.boxes[unit.path] = Box("unit", literal(unit.path, _LONGEST_NAME), value)
        for node in outline.nodes:
            self.boxes[node] = Box("node", literal(node, _LONGEST_NAME), self._text(f"{node}.temperature"))
        self._add_streams()
        self._add_heat()

    def __contains__(self, path: str) -> bool:
        return path in self.result

    def _add_streams(self) -> None:
        outline = self.result._outline
        sources, taken = outline.provenance.sources, set(outline.provenance.sources.values())
        ends = [
            (unit, stream, *end)
            for unit in outline.units
            for stream in unit.streams
            for end in self._ends(unit, stream)
        ]
        owners = {state: unit.path for unit, _, state, _ in ends}
        for unit, stream, state, is_inlet in ends:
            temperature = self._text(f"{state}.temperature")
            if state in sources:
                self.arrows.append(Arrow(owners.get(sources[state], unit.path), unit.path, temperature, stream.fluid))
            elif state not in taken:
                flow = self._text(f"{state}.flow")
                self.boxes[state] = Box("end", literal(stream.fluid, _LONGEST_NAME), f"{temperature}\n{flow}".strip())
                start, end = (state, unit.path) if is_inlet else (unit.path, state)
                self.arrows.append(Arrow(start, end, fluid=stream.fluid))

    def _ends(self, unit: UnitOutline, stream: StreamOutline) -> list[tuple[str, bool]]:
        """The paths of a stream's states, and whether each is an inlet."""
        if is_fitting(self.result, unit):
            return [(stream.path, stream.path.rpartition(".")[2].startswith("inlet"))]
        parted = [f"{stream.path}.{phase}_outlet" for phase in ("vapour", "liquid")]
        is_parted = not set(parted).isdisjoint(self.result._outline.provenance.sources.values())
        outlets = parted if is_parted else [f"{stream.path}.outlet"]
        return [(f"{stream.path}.inlet", True), *((outlet, False) for outlet in outlets)]

    def _add_heat(self) -> None:
        outline = self.result._outline
        for touch in outline.provenance.touches:
            is_one_of_many = f"{touch.unit}.heat_flow" not in self and f"{touch.unit}.duty" not in self
            text = shown(abs(touch.heat), kinds.HEAT_FLOW, self.system) if is_one_of_many else ""
            self._heat(touch.node, touch.unit, touch.heat, text)
        on_nodes = {touch.at for touch in outline.provenance.touches}
        for unit in outline.units:
            for end, sign in ((f"{unit.path}.between[0]", 1), (f"{unit.path}.between[1]", -1)):
                if end in self and end not in on_nodes:
                    self.boxes[end] = Box("end", "", self._text(end))
                    self._heat(end, unit.path, sign * self.result.values.get(f"{unit.path}.heat_flow", 0.0) or sign)
        for node in outline.nodes:
            if abs(heat := self.result.values.get(path := f"{node}.heat_input", 0.0)) > 1e-9:
                self.boxes[path] = Box("end", "supplied" if heat > 0 else "removed", self._text(path))
                self._heat(path, node, heat)

    def _heat(self, first: str, second: str, heat: float, text: str = "") -> None:
        self.arrows.append(Arrow(first, second, text) if heat >= 0 else Arrow(second, first, text))

    def _text(self, path: str) -> str:
        if path not in self:
            return ""
        kind, value = self.result._outline.kind_of(path), self.result[path]
        # An arrow gives the direction of a heat flow, but not whether a heater's duty heats or cools.
        return shown(abs(value) if kind is kinds.HEAT_FLOW else value, kind, self.system)
