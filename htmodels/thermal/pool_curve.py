"""The branches of the boiling curve of one shape in a pool, each as a coefficient at an excess temperature."""

import math

from pyomo.core.base.block import BlockData

from htmodels.algebra import Scalar, log, magnitude, maximum
from htmodels.correlations import boiling_curve, free_convection
from htmodels.correlations.planck import SIGMA
from htmodels.correlations.two_phase_flow import GRAVITY
from htmodels.thermal import boiling

CONVECTION_NEEDS = {
    f"liquid.{name}" for name in ("viscosity", "conductivity", "specific_heat", "expansion_coefficient")
}
FILM_NEEDS = {"gas.viscosity", "gas.conductivity", "gas.specific_heat"}
NOMINAL_CONVECTION = 250.0
"""The customary allowance for free convection in a reboiler, for a liquid whose data give no better."""
ROUND = ("horizontal_cylinder", "sphere")
SIMPLIFIED = {False: boiling_curve.water_horizontal, True: boiling_curve.water_vertical}
"""By whether the surface is vertical."""


class PoolCurve:
    """The curve of a PoolBoiling block, or of the SolvedPool that stands in for one."""

    def __init__(self, unit: BlockData) -> None:
        self._unit, self.saturated = unit, unit.saturated()
        self.simplified = SIMPLIFIED[unit.shape.startswith("vertical")]

    def convection(self, excess: Scalar) -> Scalar:
        """Of the saturated liquid, on either side of saturation."""
        unit, liquid = self._unit, self.saturated.liquid
        if not unit.knows_convection():
            return NOMINAL_CONVECTION
        conductivity, viscosity = liquid("conductivity"), liquid("viscosity")
        prandtl = liquid("specific_heat") * viscosity / conductivity
        lightness = magnitude(liquid("expansion_coefficient") * excess, 1e-7)
        rayleigh_by_volume = GRAVITY * lightness * (liquid("density") / viscosity) ** 2 * prandtl
        if unit.shape not in ROUND:
            # McAdams's turbulent layers, in which size plays no part.
            return (0.15 if unit.shape == "horizontal_plate" else 0.10) * conductivity * rayleigh_by_volume ** (1 / 3)
        method = free_convection.churchill_sphere if unit.shape == "sphere" else free_convection.churchill_chu_cylinder
        return method(rayleigh_by_volume * unit.diameter**3, prandtl) * conductivity / unit.diameter

    def wetted(self, excess: Scalar) -> Scalar:
        """While liquid touches the surface. The flux rises with the excess throughout."""
        if self._unit.nucleate_method() is None:
            return self.simplified(excess, self._unit.pressure)
        return maximum(self.convection(excess), self._unit.nucleate(self.saturated, excess))

    def film_boiling(self, excess: Scalar) -> Scalar:
        """Under a film of vapour, with radiation across it."""
        unit, saturated = self._unit, self.saturated
        pool = unit.saturation_temperature
        density, viscosity, conductivity, specific_heat = (
            saturated.gas(name, pool + excess / 2) for name in ("density", "viscosity", "conductivity", "specific_heat")
        )
        factor, size = self._film_shape()
        weight = GRAVITY * density * (saturated.liquid("density") - density)
        heat = saturated.latent_heat + 0.4 * specific_heat * excess
        nusselt = boiling_curve.bromley(weight * heat * size**3 / (viscosity * conductivity * excess), factor)
        radiation = unit.surface.emissivity * SIGMA * ((pool + excess) ** 2 + pool**2) * (2 * pool + excess)
        return boiling_curve.with_radiation(nusselt * conductivity / size, radiation)

    def whole(self, excess: Scalar, peak: Scalar, trough: Scalar) -> Scalar:
        """The whole curve, straight in logarithms between the excesses of its peak and of its trough.

        Each factor is 1 until the excess reaches its regime, and stays as it is once the excess has passed it.
        """
        past_peak, past_trough = maximum(excess, peak), maximum(excess, trough)
        at_trough = self.film_boiling(trough)
        slope = log(at_trough * peak / self._unit.critical_heat_flux) / log(trough / peak)
        transition = ((past_peak - past_trough + trough) / peak) ** slope
        return self.wetted(excess - past_peak + peak) * transition * self.film_boiling(past_trough) / at_trough

    def before_film_boiling(self, peak: Scalar, excess: Scalar) -> Scalar:
        """Above zero until film boiling begins, which is normally where it carries the minimum flux."""
        unit = self._unit
        short = log(unit.minimum_heat_flux / (self.film_boiling(excess) * excess))
        if unit.fluid.depends_on_pressure:
            # Under pressure that flux is far too high: no liquid touches a wall above its critical temperature.
            room = unit.boiling_point(unit.fluid.boiling_pressures()[1]) - unit.saturation_temperature
            short = -maximum(-short, log(excess / maximum(room, 0.01)))
        # In a vacuum it would put the trough before the peak.
        return maximum(short, log(2 * peak / excess))

    def minimum_flux(self) -> Scalar:
        saturated = self.saturated
        return boiling_curve.minimum_flux(
            saturated.latent_heat,
            saturated.liquid("density"),
            saturated.gas("density"),
            saturated.of("surface_tension"),
        )

    def _film_shape(self) -> tuple[float, Scalar]:
        """The factor in Bromley's form and its length. A large surface sheds its vapour in waves of their own size."""
        shape = self._unit.shape
        if shape in ROUND:
            return 0.67 if shape == "sphere" else 0.62, self._unit.diameter
        capillary = boiling.capillary_length(self.saturated)
        return (0.425, capillary) if shape == "horizontal_plate" else (0.62, 2 * math.pi * capillary)
