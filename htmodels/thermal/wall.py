"""Steady conduction through the layers of a plane, cylindrical or spherical wall."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from pyomo.core import Constraint

from htmodels.algebra import Scalar, log
from htmodels.entries import is_list
from htmodels.errors import InputError
from htmodels.fluids import TabulatedFluid
from htmodels.model.declarations import ANY, NOT_NEGATIVE, Choice, Derived, Quantity, Role, Setting, where
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.plan import Plan
from htmodels.model.tables import Rows
from htmodels.model.types import block
from htmodels.model.values import Known, evaluate, given, start
from htmodels.networks.two_ended import TwoEnded, face_area
from htmodels.units import kinds, show

_SHORT = kinds.SHORT_LENGTH
_is_curved = where("shape", "cylinder", "sphere")


@dataclass(eq=False)
class _ConductivityTable(Setting):
    """Read like the table of a fluid, from the layer's lists of temperatures and conductivities."""

    def read(self, given: object, part: Part) -> TabulatedFluid | None:
        return None if given is None else TabulatedFluid("this layer", given, part.key("").rstrip("."))


class Layer(Part):
    """One material. Its inner face is the one nearer to the first of `between`."""

    thickness = Quantity(_SHORT, "Thickness", role=Role.GIVEN, typical=0.03, safe=1, label="Thickness")
    conductivity = Quantity(
        kinds.CONDUCTIVITY,
        "Thermal conductivity, or a list along temperature. The result is the mean between the two faces",
        role=Role.GIVEN,
        typical=0.5,
        label="Conductivity",
    )
    temperature = _ConductivityTable("The temperatures of a list of conductivities")
    contact_resistance = Quantity(
        kinds.RESISTANCE,
        "Resistance of the joint just outside this layer",
        NOT_NEGATIVE,
        default=0.0,
        typical=1e-4,
        role=Role.OPTIONAL,
    )
    inner_temperature = Quantity(kinds.TEMPERATURE, "Temperature of the inner face", label="Inner face")
    outer_temperature = Quantity(kinds.TEMPERATURE, "Temperature of the outer face", label="Outer face")
    outer_diameter = Quantity(_SHORT, "Outer diameter, which may stand for the thickness", when=_is_curved)
    resistance = Derived(kinds.WHOLE_RESISTANCE, "Difference between the faces over the heat flow", label="Resistance")

    def declare(self, inputs: object) -> None:
        if isinstance(inputs, Mapping) and (is_list(inputs.get("conductivity")) or "temperature" in inputs):
            table = {name: inputs[name] for name in ("temperature", "conductivity") if name in inputs}
            if not is_list(table.get("conductivity")):
                raise InputError(
                    f"{self.key('temperature')} goes with a list of conductivities. "
                    "To give the temperature of a face, use inner_temperature or outer_temperature."
                )
            inputs = {**inputs, "temperature": table, "conductivity": None}
        super().declare(inputs)

    def conduct(self, heat_flow: Scalar, shape_factor: Scalar) -> None:
        """State Fourier's law. The mean of a varying conductivity makes it exact in any of the three shapes."""
        inner, outer = self.inner_temperature, self.outer_temperature
        if self.temperature:
            self.define(self.conductivity, self.temperature.mean("conductivity", inner, outer))
        self.conduction = Constraint(expr=heat_flow == self.conductivity * shape_factor * (inner - outer))
        self.define(self.resistance, 1 / (self.conductivity * shape_factor))

    def check(self) -> Iterator[str]:
        if self.temperature:
            yield from self.temperature.remarks([self.inner_temperature.value, self.outer_temperature.value], 0.0)


@block
class Wall(TwoEnded):
    """Layers in series, from the inside outwards, with no heat source of their own."""

    shape = Choice("The shape", ("plane", "cylinder", "sphere"))
    area = Quantity(kinds.AREA, "Area", role=Role.GIVEN, typical=1.0, label="Area", when=where("shape", "plane"))
    inner_diameter = Quantity(
        _SHORT,
        "Inner diameter of the first layer",
        role=Role.GIVEN,
        typical=0.1,
        label="Inner diameter",
        when=_is_curved,
    )
    length = Quantity(
        kinds.LENGTH, "Length", role=Role.GIVEN, typical=1.0, label="Length", when=where("shape", "cylinder")
    )
    layers = Rows(Layer, "The layers, from the inside outwards", fewest=1)
    outer_diameter = Derived(_SHORT, "Outer diameter of the last layer", label="Outer diameter", when=_is_curved)
    inner_area = Derived(kinds.AREA, "Area of the inner face")
    outer_area = Derived(kinds.AREA, "Area of the outer face")
    heat_flux = Derived(kinds.SURFACE_FLUX, "Heat flow over the outer area", ANY, label="Heat flux")
    resistance = Derived(kinds.WHOLE_RESISTANCE, "Of all layers and joints", label="Resistance")
    critical_radius = Derived(
        _SHORT,
        "The outer radius of greatest heat flow, from the last layer and the films on the outer node",
        label="Critical radius",
        when=_is_curved,
    )

    def make_plan(self) -> Plan:
        return replace(
            super().make_plan(), layout=tuple(contact.part for contact in getattr(self.node_at(1), "attached", []))
        )

    def equations(self) -> None:
        diameter = self.inner_diameter if _is_curved(self) else None
        self.define(self.inner_area, face_area(self, diameter))
        temperature, resistance = self.between[0], 0
        for layer in self.layers.values():
            self.define(layer.inner_temperature, temperature)
            layer.conduct(self.heat_flow, self._shape_factor(diameter, layer.thickness))
            if diameter is not None:
                self.define(layer.outer_diameter, diameter + 2 * layer.thickness)
                diameter = layer.outer_diameter
            joint = layer.contact_resistance / face_area(self, diameter)
            temperature, resistance = (
                layer.outer_temperature - self.heat_flow * joint,
                resistance + layer.resistance + joint,
            )
        self.outer_face = Constraint(expr=self.between[1] == temperature)
        self.define(self.outer_area, face_area(self, diameter))
        self.define(self.heat_flux, self.heat_flow / self.outer_area)
        self.define(self.resistance, resistance)
        if diameter is not None:
            self.define(self.outer_diameter, diameter)
            if films := self._outer_films():
                outside = 1 / sum(film.coefficient for film in films) + layer.contact_resistance
                self.define(self.critical_radius, (1 if self.shape == "cylinder" else 2) * layer.conductivity * outside)

    def guess(self, size: float) -> None:
        super().guess(size)
        first, second = (end.value for end in self.between.values())
        for index, layer in self.layers.items():
            start(layer.inner_temperature, first + (second - first) * index / len(self.layers))
            start(layer.outer_temperature, first + (second - first) * (index + 1) / len(self.layers))
        self.follow_definitions()
        start(self.heat_flow, evaluate(self.difference / self.resistance))

    def validate(self) -> None:
        super().validate()
        inside = (given(self.inner_diameter) or 0.0) if _is_curved(self) else 0.0
        for layer in self.layers.values() if inside else ():
            outside = given(layer.outer_diameter)
            if outside is not None and outside <= inside:
                raise InputError(
                    f"{layer.key('outer_diameter')} is {show(outside, _SHORT)}; it must be above the diameter "
                    f"inside it, {show(inside, _SHORT)}."
                )
            inside = outside or inside + 2 * (given(layer.thickness) or 0)

    def explain(self, known: Known) -> str | None:
        """A layer whose thickness is sought may not be needed at all."""
        sought = [layer for layer in self.layers.values() if known(layer.thickness) is None]
        heat, difference = known(self.heat_flow), evaluate(self.difference, known)
        if len(sought) != 1 or not heat or difference is None or _is_curved(self):
            return None
        resistances = [evaluate(layer.resistance, known) for layer in self.layers.values() if layer is not sought[0]]
        others = sum(filter(None, resistances))
        if not 0 < difference / heat < others:
            return None
        return (
            f"{path_of(sought[0])} is not needed: the other layers alone pass at most "
            f"{show(abs(difference) / others, kinds.HEAT_FLOW)}, and the given values call for "
            f"{show(abs(heat), kinds.HEAT_FLOW)}. Leave the layer out, or ask for a smaller heat flow."
        )

    def check(self) -> Iterator[str]:
        yield from super().check()
        critical = evaluate(self.critical_radius) if _is_curved(self) else None
        last = self.layers[len(self.layers) - 1]
        if (
            critical
            and not (last.thickness.fixed or last.outer_diameter.fixed)
            and self.inner_diameter.value < 2 * critical
        ):
            yield (
                f"The heat flow peaks at an outer radius of {show(critical, _SHORT)}, "
                "so a thickness on the other side of that may give the same heat flow."
            )

    def describe(self) -> str:
        return f"wall, {self.shape}"

    def _outer_films(self) -> list[Part]:
        """The other blocks on the outer node, if all of them are films."""
        others = [contact.part for contact in getattr(self.node_at(1), "attached", []) if contact.part is not self]
        return others if all(getattr(other, "is_film", False) for other in others) else []

    def _shape_factor(self, diameter: Scalar, thickness: Scalar) -> Scalar:
        """The heat flow of a layer for each unit of conductivity and of temperature difference."""
        if self.shape == "plane":
            return self.area / thickness
        if self.shape == "cylinder":
            return 2 * math.pi * self.length / log(1 + 2 * thickness / diameter)
        return math.pi * diameter * (diameter + 2 * thickness) / thickness
