"""Where an answer came from: how its blocks were joined, and the methods and the fluids that they used."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pyomo.core.expr import NumericValue

from htmodels.correlations.registry import Method
from htmodels.fluids import Fluid
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.networks.nodes import Node
from htmodels.plant.assembly import Assembly
from htmodels.streams.states import Inlet


class Touch(NamedTuple):
    """The temperature at the path `at` is a node's, and the unit draws `heat` from that node."""

    unit: str
    at: str
    node: str
    heat: float


@dataclass
class Provenance:
    """Everything is by path, so that a Result holds nothing of the model."""

    defaults: set[str] = field(default_factory=set)
    """The values and the settings that the user left to their defaults."""
    ties: dict[str, str] = field(default_factory=dict)
    """For each quantity that follows another, that other's path."""
    sources: dict[str, str] = field(default_factory=dict)
    """For each connected inlet, the outlet that feeds it."""
    touches: list[Touch] = field(default_factory=list)
    methods: dict[Method, dict[str, None]] = field(default_factory=dict)
    """For each correlation, the units that used it, in their order."""
    fluids: list[Fluid] = field(default_factory=list)

    def add_methods(self, assembly: Assembly) -> None:
        for unit in assembly.units:
            for method in unit.methods():
                self.methods.setdefault(method, {})[path_of(unit)] = None


def trace(assembly: Assembly, parts: dict[str, Part]) -> Provenance:
    """`parts` are those that a user sees, by their paths."""
    found = Provenance(fluids=list({id(medium.fluid): medium.fluid for medium in assembly.media}.values()))
    found.add_methods(assembly)
    for path, part in parts.items():
        for name in (*filter(part.is_defaulted, part._defaulted), *(part._settings.keys() - part._given)):
            found.defaults.add(f"{path}.{name}")
        for variable, target in part._ties:
            found.ties[f"{path}.{variable.local_name}"] = _name_of(target)
        for contact in part.contacts:
            unit, at, node = map(path_of, (part.unit(), contact.temperature, contact.node))
            found.touches.append(Touch(unit, at, node, evaluate(contact.heat) or 0.0))
        if isinstance(part, Inlet) and (source := part.source()) is not None:
            found.sources[path] = path_of(source)
    return found


def settings_of(parts: dict[str, Part]) -> dict[str, dict[str, object]]:
    """The words, flags and the like of each part that has any. A node is there by its name."""
    return {
        path: {name: path_of(each) if isinstance(each, Node) else each for name, each in part._settings.items()}
        for path, part in parts.items()
        if part._settings
    }


def _name_of(target: NumericValue) -> str:
    return path_of(target) if target.is_component_type() else "an expression"
