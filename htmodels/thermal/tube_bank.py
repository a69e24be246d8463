"""A stream that crosses a bank of plain tubes, and warms or cools on its way."""

import math

from htmodels.algebra import Scalar, exp, smooth_maximum, sqrt
from htmodels.correlations.forced_convection import zukauskas_inline, zukauskas_staggered
from htmodels.model.values import Known, start
from htmodels.thermal.driven_flow import speed_of
from htmodels.thermal.film import Estimate, Film, Use
from htmodels.units import kinds, show


class TubeBank:
    """The physics of a block whose shape is `tube_bank`. Its second end is the approaching fluid."""

    def __init__(self, film: Film) -> None:
        self._film = film

    def surface(self) -> Scalar:
        film = self._film
        return math.pi * film.diameter * film.length * film.tubes_per_row * film.rows

    def constriction(self) -> Scalar:
        """The velocity in the narrowest gap over that of approach."""
        film = self._film
        across = 1 - film.diameter / film.transverse_pitch
        if film.arrangement == "inline":
            return 1 / across
        diagonal = sqrt(film.longitudinal_pitch**2 + film.transverse_pitch**2 / 4)
        return smooth_maximum(1 / across, film.transverse_pitch / (2 * (diagonal - film.diameter)), 1e-3)

    def estimate(self, wall: Scalar, inlet: Scalar) -> Estimate:
        film = self._film
        bulk = film.state((inlet + film.outlet_temperature) / 2)
        reynolds = self._mass_flux(inlet) * self.constriction() * film.diameter / bulk.viscosity
        groups = {
            "reynolds": reynolds,
            "prandtl": bulk.prandtl,
            "prandtl_ratio": bulk.prandtl / film.state(wall).prandtl,
            "rows": film.rows,
            "ratio_of_pitches": film.transverse_pitch / film.longitudinal_pitch,
        }
        use = Use(zukauskas_inline if film.arrangement == "inline" else zukauskas_staggered, groups)
        reported = {"nusselt": use.nusselt(), "reynolds": reynolds, "prandtl": bulk.prandtl}
        return Estimate(reported["nusselt"] * bulk.conductivity / film.diameter, reported, [use])

    def heat_the_stream(self) -> None:
        film = self._film
        wall, inlet = film.between.values()
        film.define(film.flow, self._mass_flux(inlet) * film.transverse_pitch * film.tubes_per_row * film.length)
        film.define(film.maximum_velocity, film.velocity * self.constriction())
        film.define(film.outlet_temperature, wall - film.difference * exp(-self._transfer_units()))

    def log_mean_difference(self) -> Scalar:
        units = self._transfer_units()
        return self._film.difference * (1 - exp(-units)) / units

    def guess(self) -> None:
        film = self._film
        pitches = [pitch.value for pitch in (film.transverse_pitch, film.longitudinal_pitch) if pitch.value]
        start(film.diameter, min(pitches, default=0.05) / 2)
        for pitch in (film.transverse_pitch, film.longitudinal_pitch):
            start(pitch, 1.5 * film.diameter.value)
        start(film.outlet_temperature, film.expected_temperatures()[1])

    def overlap(self, known: Known) -> str | None:
        """Which pitch leaves no room between the tubes, going by the known values."""
        film = self._film
        diameter, across, along = map(known, (film.diameter, film.transverse_pitch, film.longitudinal_pitch))
        if along and film.arrangement == "staggered":
            along = min(2 * along, math.hypot(along, across / 2) if across else math.inf)
        for name, distance in (("transverse_pitch", across), ("longitudinal_pitch", along)):
            if diameter and distance and distance <= diameter:
                return (
                    f"{film.key(name)} leaves no room between tubes of {show(diameter, kinds.SHORT_LENGTH)}. "
                    "A pitch is measured from centre to centre; make it larger."
                )
        return None

    def _mass_flux(self, inlet: Scalar) -> Scalar:
        return self._film.state(inlet).density * speed_of(self._film)

    def _transfer_units(self) -> Scalar:
        """Taken over one lane of tubes, since their length and their number in a row cancel."""
        film, inlet = self._film, self._film.between[1]
        specific_heat = film.properties.mean_specific_heat(inlet, film.outlet_temperature, film.pressure)
        capacity = self._mass_flux(inlet) * film.transverse_pitch * specific_heat
        return film.coefficient * math.pi * film.diameter * film.rows / capacity
