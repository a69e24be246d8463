"""The film and the friction of one phase in a channel."""

from collections.abc import Callable
from typing import TypeAlias

from htmodels.algebra import Scalar, sqrt
from htmodels.correlations.flow import Flow
from htmodels.exchange.channel import Channel
from htmodels.model.declarations import NOT_NEGATIVE, Derived, Quantity
from htmodels.model.part import Part
from htmodels.units import kinds

BULK_PROPERTIES = ("density", "specific_heat", "viscosity", "conductivity")
FLOW_VALUES = (*BULK_PROPERTIES, "viscosity_ratio", "velocity", "reynolds", "prandtl")


PropertyAt: TypeAlias = Callable[[str, Scalar], Scalar]
"""Gives a property by its name, at a temperature."""


def local_flow(
    channel: Channel, mass_flow: Scalar, heating: Scalar, of: PropertyAt, temperature: Scalar, specific_heat: Scalar
) -> Flow:
    """A flow at one temperature, without its wall, as expressions and with no variables of its own."""
    density, viscosity, conductivity = (of(name, temperature) for name in ("density", "viscosity", "conductivity"))
    mass_flux = mass_flow / channel.flow_area
    return channel.flow(
        heating=heating,
        bulk_temperature=temperature,
        density=density,
        specific_heat=specific_heat,
        viscosity=viscosity,
        conductivity=conductivity,
        velocity=mass_flux / density,
        reynolds=mass_flux * channel.diameter / viscosity,
        prandtl=specific_heat * viscosity / conductivity,
    )


def is_correlated(side: Part) -> bool:
    """where correlation is not "none"."""
    return bool(side.correlation != "none")


def has_flow(film: Part) -> bool:
    """where correlation is not "none", or the pressure drop is computed."""
    return bool(film.has_flow)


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
        when=has_flow,
    )
    reynolds = Quantity(kinds.NUMBER, "Reynolds number", label="Reynolds number", when=has_flow)
    prandtl = Quantity(kinds.NUMBER, "Prandtl number", when=has_flow)
    nusselt = Derived(kinds.NUMBER, "Coefficient times diameter over conductivity", when=has_flow)
    density = Quantity(
        kinds.DENSITY,
        "At the bulk temperature and the inlet pressure; with a change of phase, the least",
        when=has_flow,
    )
    specific_heat = Quantity(kinds.SPECIFIC_HEAT, "Specific heat, at the bulk temperature", when=has_flow)
    viscosity = Quantity(kinds.VISCOSITY, "Viscosity, likewise", when=has_flow)
    conductivity = Quantity(kinds.CONDUCTIVITY, "Thermal conductivity, likewise", when=has_flow)
    viscosity_ratio = Quantity(kinds.NUMBER, "Viscosity in the bulk over that at the wall", when=has_flow)

    conditions: Flow
    """What its correlations were called with."""

    @property
    def has_flow(self) -> bool:
        return True

    def flow_equations(
        self, channel: Channel, mass_flow: Scalar, heating: Scalar, of: PropertyAt, factor: Scalar
    ) -> Flow:
        """State the properties and the numbers, and the film unless it is given or its `factor` is None."""
        for name in BULK_PROPERTIES:
            self.define(self.component(name), of(name, self.bulk_temperature))
        self.define(self.viscosity_ratio, self.viscosity / of("viscosity", self.wall_temperature))
        self.define(self.velocity, mass_flow / (self.density * channel.flow_area))
        reynolds = self.density * self.velocity * channel.diameter / self.viscosity
        # Held just above zero, where the powers of Re have no derivative, so that the stream can be shut off.
        self.define(self.reynolds, sqrt(reynolds**2 + 1e-12))
        self.define(self.prandtl, self.specific_heat * self.viscosity / self.conductivity)
        self.define(self.nusselt, self.coefficient * channel.diameter / self.conductivity)
        names = (*FLOW_VALUES, "bulk_temperature", "wall_temperature")
        flow = self.conditions = channel.flow(heating=heating, **{name: self.component(name) for name in names})
        if channel.film is not None and factor is not None:
            nusselt = factor * channel.nusselt(channel.film, flow)
            self.define(self.coefficient, nusselt * self.conductivity / channel.diameter)
        return flow
