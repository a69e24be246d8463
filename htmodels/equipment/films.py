"""The film of one phase in a passage."""

from collections.abc import Callable
from typing import Any

from htmodels.algebra import Scalar, sqrt
from htmodels.equipment.passages import Passage
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity
from htmodels.model.part import Part
from htmodels.streams.stream import Stream
from htmodels.units import kinds

BULK_PROPERTIES = ("density", "specific_heat", "viscosity", "conductivity")


def is_correlated(film: Any) -> bool:
    """where correlation is not "none"."""
    return bool(film.correlation != "none")


class Film(Part):
    """A side that keeps its phase is a film itself. One that does not has a film for each phase inside it."""

    coefficient = Quantity(
        kinds.COEFFICIENT,
        "Film coefficient, on this side's own surface",
        advice='To give {part}.coefficient yourself, set {part}.correlation = "none".',
        label="Film coefficient",
    )
    bulk_temperature = Derived(kinds.TEMPERATURE, "Mean of the inlet and outlet temperatures")
    wall_temperature = Quantity(kinds.TEMPERATURE, "Mean temperature of the wetted surface", label="Wall temperature")
    velocity = Quantity(
        kinds.VELOCITY,
        "Mean velocity; with a change of phase, the greatest",
        NOT_NEGATIVE,
        safe=-1,
        label="Velocity",
        when=is_correlated,
    )
    reynolds = Quantity(kinds.NUMBER, "Reynolds number", label="Reynolds number", when=is_correlated)
    prandtl = Quantity(kinds.NUMBER, "Prandtl number", when=is_correlated)
    nusselt = Derived(kinds.NUMBER, "Nusselt number", when=is_correlated)
    density = Quantity(
        kinds.DENSITY,
        "At the bulk temperature and the inlet pressure; with a change of phase, the least",
        when=is_correlated,
    )
    specific_heat = Quantity(kinds.SPECIFIC_HEAT, "Specific heat, at the bulk temperature", when=is_correlated)
    viscosity = Quantity(kinds.VISCOSITY, "Viscosity, likewise", when=is_correlated)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity, likewise", when=is_correlated)
    viscosity_ratio = Quantity(kinds.NUMBER, "Viscosity in the bulk over that at the wall", when=is_correlated)

    @property
    def side(self) -> Any:
        part = self
        while not isinstance(part, Stream):
            part = part.parent_block()
        return part

    @property
    def correlation(self) -> Any:
        return self.side.correlation

    def form(self, passage: Passage, flow: Scalar, of: Callable[[str, Scalar], Scalar]) -> Scalar:
        """State the film of a flow whose properties at a temperature come from `of`. Returns its pressure drop."""
        for name in BULK_PROPERTIES:
            self.define(self.component(name), of(name, self.bulk_temperature))
        self.define(self.viscosity_ratio, self.viscosity / of("viscosity", self.wall_temperature))
        self.define(self.velocity, flow / (self.density * passage.flow_area()))
        reynolds = self.density * self.velocity * passage.diameter() / self.viscosity
        # Held just above zero, where the powers of Re have no derivative, so that the stream can be shut off.
        self.define(self.reynolds, sqrt(reynolds**2 + 1e-12))
        self.define(self.prandtl, self.specific_heat * self.viscosity / self.conductivity)
        self.define(self.nusselt, passage.nusselt(self))
        self.define(self.coefficient, self.nusselt * self.conductivity / passage.diameter())
        return passage.pressure_drop(self)
