"""What a correlation for two phases is a function of, and the built-in ones."""

from collections.abc import Callable
from functools import partial

from htmodels.algebra import Scalar, clamp, smooth_maximum, sqrt
from htmodels.correlations import two_phase_flow
from htmodels.correlations.boiling import mixture_factor
from htmodels.correlations.flow import Flow
from htmodels.correlations.registry import SLOTS, correlation
from htmodels.fluids.two_phase import Saturated
from htmodels.model.part import Part
from htmodels.thermal import boiling, condensing

DRYOUT_FROM = 0.8


def _everywhere(job: str) -> list[str]:
    return [f"{place}_{job}" for place in ("tube", "shell", "plate")]


class TwoPhaseFlow(Flow):
    """A stream that boils or condenses, at one quality. The fluid need have a property only if it is read."""

    _saturated: Saturated
    _require: Callable[..., None]
    """Takes the names of properties, and refuses a fluid that lacks one."""
    _shared: list[Scalar]
    """The nucleate coefficient once it has been read, since it is the same at every quality."""

    @property
    def pressure(self) -> Scalar:
        return self._saturated.pressure

    @property
    def saturation_temperature(self) -> Scalar:
        return self._saturated.bubble_temperature

    @property
    def latent_heat(self) -> Scalar:
        return self._saturated.latent_heat

    @property
    def surface_tension(self) -> Scalar:
        return self._of("surface_tension")

    @property
    def molar_mass(self) -> Scalar:
        return self._of("molar_mass")

    @property
    def critical_pressure(self) -> Scalar:
        return self._of("critical_pressure")

    @property
    def reduced_pressure(self) -> Scalar:
        return self.pressure / self.critical_pressure

    @property
    def nucleate_coefficient(self) -> Scalar:
        """Of a pool at the same wall, by the side's method. It is less in a mixture that boils over a range."""
        if not self._shared:
            factor = mixture_factor(self._saturated.dew_temperature - self._saturated.bubble_temperature)
            self._shared.append(factor * SLOTS["pool_boiling"][self._nucleate](self))
        return self._shared[0]

    def _of(self, name: str) -> Scalar:
        self._require(name)
        return self._saturated.of(name)


def at_wall(side: Part, saturated: Saturated, difference: Scalar, heat_flux: Scalar) -> Flow:
    """A side's two phases, with this difference and this flux across their film."""
    # The factor multiplies the method's coefficient at the same flux, so the method sees its own difference.
    factor = 1 if side.correlation == "none" else side.coefficient_factor
    flow = TwoPhaseFlow(_shared=[], temperature_difference=factor * difference, heat_flux=heat_flux)
    return flow.changed(_saturated=saturated, _require=side.require, _nucleate=side.nucleate_method())


def in_channel(flow: Flow, side: Part, liquid: Flow, vapour: Flow) -> Flow:
    """The same in the side's channel. `liquid` and `vapour` are the whole flow in one phase."""
    channel = side.way
    sizes = {"diameter": channel.diameter, "length": channel.length, **channel.dimensions}
    return flow.changed(**sizes, mass_flux=side.inlet.flow / channel.flow_area, liquid=liquid, vapour=vapour)


def condensing_resistance(film: Scalar, flow: Flow, slope: Scalar) -> Scalar:
    """Silver, Bell and Ghaly: the vapour must be cooled along the `slope` of the glide, through a film of its own."""
    return 1 / film + (flow.quality + 1e-9) ** 0.2 * flow.vapour.specific_heat * slope / flow.vapour.coefficient


def held_density(flow: Flow) -> Scalar:
    """Of what the channel holds, with the slip between the phases."""
    void = two_phase_flow.void_fraction(flow.quality, flow.liquid.density, flow.vapour.density)
    return void * flow.vapour.density + (1 - void) * flow.liquid.density


def _nucleate(method: str, flow: Flow) -> Scalar:
    flow._require(*boiling.NUCLEATE_NEEDS[method])
    return boiling.nucleate(method, flow._saturated, flow.temperature_difference, *getattr(flow, "_surface", ()))


for _method in boiling.NUCLEATE_NEEDS:
    _of_a_flow = partial(_nucleate, _method)
    _of_a_flow.__module__ = __name__
    correlation("pool_boiling", name=_method)(_of_a_flow)


@correlation(_everywhere("boiling"))
def chen(flow: Flow) -> Scalar:
    """Chen's coefficient while the wall is wet. As it dries out, the coefficient falls evenly to the vapour's."""
    dry, liquid = clamp((flow.quality - DRYOUT_FROM) / (1 - DRYOUT_FROM), 0, 1), flow.liquid
    quality = clamp(flow.quality, 0, DRYOUT_FROM)
    wet = boiling.chen(flow._saturated, quality, liquid.coefficient, liquid.reynolds, flow.nucleate_coefficient)
    return (1 - dry) * wet + dry * flow.vapour.coefficient


@correlation(_everywhere("condensing"))
def condensing_by_gravity(flow: Flow) -> Scalar:
    return flow.draining_coefficient


@correlation(["tube_condensing", "plate_condensing"])
def condensing_in_tube(flow: Flow) -> Scalar:
    """The better of the film that gravity drains and the one that the vapour drags along."""
    sheared = condensing.shear_in_tube(flow._condensate, flow.quality, flow.mass_flux, flow.diameter)
    return flow.draining_coefficient * smooth_maximum(sheared / flow.draining_coefficient, 1, width=0.1)


@correlation("shell_condensing")
def condensing_across_tubes(flow: Flow) -> Scalar:
    sheared = condensing.shear_across_tubes(flow._saturated, flow.quality, flow.liquid.coefficient)
    return sqrt(flow.draining_coefficient**2 + sheared**2)


@correlation(_everywhere("two_phase_friction"))
def mueller_steinhagen_heck(flow: Flow) -> Scalar:
    return two_phase_flow.friction(flow.quality, flow.liquid.pressure_drop, flow.vapour.pressure_drop)
