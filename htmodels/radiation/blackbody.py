"""The spectrum of a black body, and properties weighted by it."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations import planck
from htmodels.errors import InputError, NoSolution
from htmodels.model.declarations import Derived, Limits, Quantity, Role, where_given
from htmodels.model.part import Part
from htmodels.model.tables import Rows
from htmodels.model.types import block
from htmodels.model.unit import Unit
from htmodels.model.values import Known, given, solved, start
from htmodels.units import kinds, show

_SHARE = Limits(0, 1, strict=False)
_TRIAL_TEMPERATURES: list[float] = np.geomspace(1, 1e6, 241).tolist()


def _has_wavelength(body: "Blackbody") -> bool:
    """where wavelength is given."""
    return body.was_given("wavelength")


def _has_weights(body: "Blackbody") -> bool:
    """where the bands have weights."""
    return any(band.was_given("weight") for band in body.bands.values())


class Band(Part):
    """The wavelengths from the end of the band before, or from zero."""

    up_to = Quantity(
        kinds.WAVELENGTH,
        "Longest wavelength. The last band may do without, and then takes all the rest",
        role=Role.GIVEN,
        label="Up to",
        when=where_given("up_to"),
    )
    weight = Quantity(
        kinds.FRACTION,
        "Emissivity, absorptivity or transmissivity in this band",
        _SHARE,
        role=Role.GIVEN,
        typical=0.5,
        label="Weight",
        when=where_given("weight"),
    )
    fraction = Derived(kinds.FRACTION, "Share of the emissive power", Limits(0, 1), role=Role.EITHER, label="Fraction")
    emissive_power = Derived(kinds.SURFACE_FLUX, "Emissive power in this band, before weighting", label="Power")


@block
class Blackbody(Unit):
    """What a black surface emits: in all, at one wavelength, and band by band."""

    temperature = Quantity(kinds.TEMPERATURE, "Temperature", role=Role.EITHER, label="Temperature")
    emissive_power = Quantity(kinds.SURFACE_FLUX, "Over all wavelengths", role=Role.EITHER, label="Emissive power")
    peak_wavelength = Quantity(kinds.WAVELENGTH, "Where the spectrum peaks", role=Role.EITHER, label="Peak wavelength")
    wavelength = Quantity(
        kinds.WAVELENGTH, "A wavelength of interest", role=Role.GIVEN, label="Wavelength", when=_has_wavelength
    )
    spectral_emissive_power = Derived(
        kinds.SPECTRAL_FLUX, "Planck's law at that wavelength", label="Spectral emissive power", when=_has_wavelength
    )
    bands = Rows(Band, "Bands of wavelength, from the shortest upwards")
    weighted_fraction = Derived(
        kinds.FRACTION, "Sum of weight times fraction", _SHARE, label="Weighted fraction", when=_has_weights
    )
    weighted_emissive_power = Derived(
        kinds.SURFACE_FLUX, "Weighted fraction times emissive power", label="Weighted power", when=_has_weights
    )

    def declare(self, inputs: object) -> None:
        super().declare(inputs)
        for index, band in self.bands.items():
            if not band.was_given("up_to") and index < len(self.bands) - 1:
                raise InputError(f'{band.key("up_to")} is missing. Only the last band may be open; give it, or "?".')
            if _has_weights(self) and not band.was_given("weight"):
                raise InputError(f'{band.key("weight")} is missing, and other bands have one. Give it, or "?".')

    def equations(self) -> None:
        self.define(self.peak_wavelength, planck.WIEN / self.temperature)
        for quantity, expression in self._spectrum(self.temperature, lambda variable: variable):
            self.define(quantity, expression)

    def guess(self, size: float) -> None:
        self.follow_definitions()
        if self.peak_wavelength.value:
            start(self.temperature, planck.WIEN / self.peak_wavelength.value)
        if self.emissive_power.value:
            start(self.temperature, (self.emissive_power.value / planck.SIGMA) ** 0.25)
        if self.temperature.value is None:
            start(self.temperature, next(iter(self._matching_temperatures()), 1000.0 * size))
        peak = edge = planck.WIEN / self.temperature.value
        if _has_wavelength(self):
            start(self.wavelength, 1.5 * peak * size**0.3)
        for index, band in enumerate(closed := self._closed_bands()):
            above = next((later.up_to.value for later in closed[index:] if later.up_to.value), math.inf)
            below = edge if index else 0.0
            start(band.up_to, min(max(1.3 * below, peak * size**0.3), (below + above) / 2))
            edge = band.up_to.value

    def validate(self) -> None:
        if disorder := self.explain(given):
            raise InputError(disorder)

    def explain(self, known: Known) -> str | None:
        edges = [(band, edge) for band in self._closed_bands() if (edge := known(band.up_to)) is not None]
        for (lower, below), (upper, above) in pairwise(edges):
            if above <= below:
                return (
                    f"{upper.key('up_to')} is {show(above, kinds.WAVELENGTH)}; it must be above "
                    f"{lower.key('up_to')}, {show(below, kinds.WAVELENGTH)}. List the bands from the shortest upwards."
                )
        return None

    def check(self) -> Iterator[str]:
        if disorder := self.explain(solved):
            raise NoSolution(disorder)
        if not self.temperature.fixed:
            for other in self._matching_temperatures():
                if abs(math.log(other / self.temperature.value)) > 0.06:
                    yield f"A temperature of about {show(other, kinds.TEMPERATURE)} meets the given values as well."
        if _has_wavelength(self) and not self.wavelength.fixed and given(self.spectral_emissive_power):
            yield "A wavelength on the other side of the peak has the same spectral emissive power."

    def describe(self) -> str:
        return "black body"

    def _closed_bands(self) -> list[Part]:
        return [band for band in self.bands.values() if band.was_given("up_to")]

    def _spectrum(self, temperature: Scalar, read: Callable[[VarData], Scalar]) -> Iterator[tuple[Part, Scalar]]:
        """Each result with what it equals at a temperature. `read` turns an input into what stands for it."""
        power = planck.SIGMA * temperature**4
        yield self.emissive_power, power
        if _has_wavelength(self):
            yield self.spectral_emissive_power, planck.spectral_emissive_power(read(self.wavelength), temperature)
        below, weighted = 0.0, 0.0
        for band in self.bands.values():
            above = planck.fraction_below(read(band.up_to), temperature) if band.was_given("up_to") else 1.0
            fraction, below = above - below, above
            yield band.fraction, fraction
            yield band.emissive_power, fraction * power
            if band.was_given("weight"):
                weighted = weighted + read(band.weight) * fraction
        if _has_weights(self):
            yield self.weighted_fraction, weighted
            yield self.weighted_emissive_power, weighted * power

    def _matching_temperatures(self) -> list[float]:
        """Roughly where the one given result is met. A band's fraction rises and falls, so there may be several."""
        misses = [
            [
                number - target
                for quantity, number in self._spectrum(temperature, _number)
                if (target := given(quantity)) is not None
            ]
            for temperature in _TRIAL_TEMPERATURES
        ]
        if len(misses[0]) != 1 or self.peak_wavelength.fixed:
            return []
        return [
            colder + (hotter - colder) * before / (before - after)
            for (colder, (before,)), (hotter, (after,)) in pairwise(zip(_TRIAL_TEMPERATURES, misses, strict=True))
            if before < 0 <= after or after <= 0 < before
        ]


def _number(variable: VarData) -> float:
    return math.nan if variable.value is None else float(variable.value)
