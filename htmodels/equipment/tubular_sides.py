"""The two sides of a tubular exchanger, with their nozzles and the parts of their results."""

import math
from collections.abc import Iterator
from typing import Any

from htmodels.algebra import Scalar
from htmodels.correlations import tema
from htmodels.equipment.baffles import by_bell_delaware
from htmodels.equipment.film_side import FilmSide
from htmodels.equipment.films import Film, is_correlated
from htmodels.model.declarations import NOT_NEGATIVE, Choice, Derived, Quantity, Role
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds, show

_DROP = kinds.PRESSURE_DIFFERENCE
_HEADS_IN, _HEADS_OUT = 1.0, 0.5


def _has_nozzles(side: Any) -> bool:
    """where nozzle_diameter is given and correlation is not "none"."""
    return bool(side.was_given("nozzle_diameter") and is_correlated(side))


class TubeDrops(Part):
    friction = Derived(_DROP, "Along the tubes", NOT_NEGATIVE)
    returns = Derived(_DROP, "Into and out of the tubes, and turning in the heads", NOT_NEGATIVE)
    nozzles = Derived(_DROP, "In the nozzles, if their size is given", NOT_NEGATIVE)


class ShellDrops(Part):
    crossflow = Derived(
        _DROP, "Between the baffle tips; by Kern's method, the whole bundle", NOT_NEGATIVE, label="crossflow"
    )
    windows = Derived(_DROP, "Through the windows, by the Bell-Delaware method", NOT_NEGATIVE, label="windows")
    ends = Derived(_DROP, "In the two end spaces, by the Bell-Delaware method", NOT_NEGATIVE, label="ends")
    nozzles = Derived(_DROP, "In the nozzles, if their size is given", NOT_NEGATIVE, label="nozzles")


class Corrections(Part):
    cut = Derived(kinds.NUMBER, "J_c: for the tubes in the windows", label="cut")
    leakage = Derived(kinds.NUMBER, "J_l: for leakage through and around the baffles", label="leakage")
    bypass = Derived(kinds.NUMBER, "J_b: for flow around the bundle", label="bypass")
    spacing = Derived(kinds.NUMBER, "J_s: for the end spacings", label="spacing")
    laminar = Derived(kinds.NUMBER, "J_r: for the gradient in creeping flow", label="laminar")
    leakage_friction = Derived(kinds.NUMBER, "R_l: leakage, in the pressure drop")
    bypass_friction = Derived(kinds.NUMBER, "R_b: bypass, in the pressure drop")
    spacing_friction = Derived(kinds.NUMBER, "R_s: the end spacings, in the pressure drop, as the mean of the two")


class NozzledSide(FilmSide):
    """A side that enters and leaves each shell through nozzles."""

    nozzle_diameter = Quantity(
        kinds.SHORT_LENGTH, "Bore of the nozzles", role=Role.GIVEN, typical=0.2, when=_has_nozzles
    )
    outlet_nozzle_diameter = Quantity(
        kinds.SHORT_LENGTH,
        "Bore of the outlet nozzle, if it differs",
        role=Role.OPTIONAL,
        typical=0.2,
        when=_has_nozzles,
    )
    inlet_momentum_flux = Derived(
        kinds.MOMENTUM_FLUX, "Density times velocity squared in the inlet nozzle", NOT_NEGATIVE, when=_has_nozzles
    )

    def connection_losses(self) -> Scalar:
        if not _has_nozzles(self):
            return 0
        unit = self.unit()
        if not self.was_given("outlet_nozzle_diameter"):
            self.define(self.outlet_nozzle_diameter, self.nozzle_diameter)
        entering, leaving = (
            (self.inlet.flow / unit.shells_in_parallel / (math.pi * bore**2 / 4)) ** 2
            for bore in (self.nozzle_diameter, self.outlet_nozzle_diameter)
        )
        self.define(self.inlet_momentum_flux, entering / self.inlet.density())
        densities = [state.density() if self.changes_phase else self.density for state in (self.inlet, self.outlet)]
        heads = (_HEADS_IN * entering / densities[0] + _HEADS_OUT * leaving / densities[1]) / 2
        self.define(self.pressure_drops.nozzles, unit.shells * heads)
        return self.pressure_drops.nozzles

    def check(self) -> Iterator[str]:
        yield from super().check()
        if _has_nozzles(self) and self.inlet_momentum_flux.value > (
            limit := tema.IMPINGEMENT_LIMITS[self.passage.place]
        ):
            flux, most = (show(number, kinds.MOMENTUM_FLUX) for number in (self.inlet_momentum_flux.value, limit))
            yield f"rho v2 in the inlet nozzle is {flux}. Above {most}, TEMA asks for impingement protection."


class TubeFilm(Film):
    pressure_drops = Table(TubeDrops, "The parts of the pressure drop", when=is_correlated)


class TubeSide(NozzledSide, TubeFilm):
    """The stream inside the tubes."""

    correlation = Choice(
        'The method for the film. With "none", coefficient and pressure_drop are inputs',
        ("gnielinski", "sieder_tate", "dittus_boelter", "none"),
        "gnielinski",
    )
    film_type = TubeFilm


class ShellFilm(Film):
    ideal_coefficient = Derived(
        kinds.COEFFICIENT, "Film coefficient of an ideal bank", label="Ideal-bank coefficient", when=by_bell_delaware
    )
    window_velocity = Derived(
        kinds.VELOCITY, "Velocity through a window", NOT_NEGATIVE, label="Window velocity", when=by_bell_delaware
    )
    corrections = Table(Corrections, "The factors on the ideal bank", when=by_bell_delaware)
    pressure_drops = Table(ShellDrops, "The parts of the pressure drop", when=is_correlated)


class ShellSide(NozzledSide, ShellFilm):
    """The stream outside the tubes."""

    correlation = Choice(
        'Follows the block\'s method. With "none", coefficient and pressure_drop are inputs',
        ("method", "none"),
        "method",
    )
    inundation = Choice("How condensate from above thickens the film on horizontal tubes", ("kern", "nusselt"), "kern")
    film_type = ShellFilm
