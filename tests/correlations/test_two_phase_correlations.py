"""Boiling, condensation and two-phase flow, against `ht`, `fluids` and closed forms."""

import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.optimize import brentq

from htmodels.correlations import boiling, boiling_curve, condensation, two_phase_flow
from htmodels.fluids.own_two_phase import OwnTwoPhaseFluid
from htmodels.thermal import boiling as boiling_films
from htmodels.thermal import condensing

LIQUID = {"density": 958.35, "viscosity": 2.816e-4, "conductivity": 0.6772, "specific_heat": 4215.7}
CONSTANTS = {"surface_tension": 0.0589, "critical_pressure": 220.64e5, "molar_mass": 0.018015}
ENTRIES = {
    "saturation_temperature": 373.15,
    "latent_heat": 2.2564e6,
    "vapour": {"density": 0.598, "viscosity": 1.22e-5},
}
WATER = OwnTwoPhaseFluid("water", {**ENTRIES, **CONSTANTS, "liquid": LIQUID}, "fluids.water").at(101418.0)
FILM = condensing.Condensate(WATER, 370.0, 2.2564e6)
BY_HT = {"rhol": 958.35, "rhog": 0.598, "mul": 2.816e-4, "kl": 0.6772, "Hvap": 2.2564e6}
BUBBLES = {**BY_HT, "Cpl": 4215.7, "sigma": 0.0589}


def rise_of_pressure(excess):
    return PropsSI("P", "T", 373.15 + excess, "Q", 0, "Water") - 101418


@pytest.mark.parametrize("excess", [1.0, 8.0, 20.0])
def test_nucleate_boiling_agrees_with_ht(excess):
    def own(method):
        return boiling_films.nucleate(method, WATER, excess, 0.011, 1.26)

    assert own("rohsenow") == pytest.approx(ht.Rohsenow(**BUBBLES, Te=excess, Csf=0.011, n=1.26))
    assert own("cooper") == pytest.approx(ht.Cooper(101418, 220.64e5, 18.015, Te=excess))
    assert own("forster_zuber") == pytest.approx(
        ht.Forster_Zuber(**BUBBLES, dPsat=rise_of_pressure(excess), Te=excess), 0.01
    )
    # At one flux, ht's factor of 0.00417 with kPa is 4 % below the 0.104 with bar that is used here.
    by_ht = ht.Montinsky(101418, 220.64e5, q=own("mostinski") * excess)
    assert own("mostinski") == pytest.approx(by_ht * 0.104 / (0.00417 * 100**0.69))


@pytest.mark.parametrize("quality", [0.05, 0.2, 0.6])
def test_chen_agrees_with_another_fit_of_his_charts(quality):
    flow, diameter = 0.05, 0.02
    reynolds = 4 * flow / (math.pi * diameter * 2.816e-4)
    liquid = 0.023 * reynolds**0.8 * FILM.prandtl**0.4 * 0.6772 / diameter
    own = boiling_films.chen(WATER, quality, liquid, reynolds, boiling_films.nucleate("forster_zuber", WATER, 8))
    by_ht = ht.Chen_Edelstein(flow, quality, diameter, **BUBBLES, mug=1.22e-5, dPsat=rise_of_pressure(8), Te=8)
    assert own == pytest.approx(by_ht, 0.2)


def test_critical_fluxes():
    assert boiling_films.critical_flux(WATER) == pytest.approx(
        ht.Zuber(0.0589, 2.2564e6, 958.35, 0.598, math.pi / 24), 1e-3
    )
    assert boiling.bundle_factor(0.05, 0.025, 3) == 1
    # Palen's form in feet, psia and Btu/(h ft2).
    customary = 16070 * ((0.02 / 0.3048) ** 2 / (3 / 0.3048)) ** 0.35 * (40e5 / 6894.76) ** 0.61 * 0.1**0.25 * 0.9
    assert boiling.tube_critical_flux(0.02, 3, 4e5, 40e5) == pytest.approx(customary * 3.15459, 1e-3)
    assert [boiling.mixture_factor(0), boiling.mixture_factor(200)] == pytest.approx([1, 0.1])


@pytest.mark.parametrize("radiation", [0, 20, 200, 2000])
def test_radiation_across_a_film_is_the_root_of_bromleys_equation(radiation):
    root = brentq(lambda total: 200 * (200 / total) ** (1 / 3) + radiation - total, 100, 1e4)
    assert boiling_curve.with_radiation(200, radiation) == pytest.approx(root, 4e-3)


@pytest.mark.parametrize("form", [boiling_curve.water_horizontal, boiling_curve.water_vertical])
def test_simplified_water_has_one_flux_for_each_temperature(form):
    assert (np.diff([form(excess, 5e5) * excess for excess in np.linspace(-5, 15, 2000).tolist()]) > 0).all()


def test_a_smooth_vertical_film_is_nusselts():
    by_ht = ht.Nusselt_laminar(Tsat=373.15, Tw=372.15, L=0.05, **BY_HT)
    assert condensing.vertical_film(FILM, by_ht * 0.05 / 2.2564e6) == pytest.approx(by_ht, 3e-3)


@pytest.mark.parametrize("prandtl", [1, 3, 8])
@pytest.mark.parametrize("method", condensation.VERTICAL.values())
def test_a_colder_wall_always_condenses_more(method, prandtl):
    assert (np.diff([each / method(each, prandtl) for each in np.geomspace(1e-6, 1e6, 3000).tolist()]) > 0).all()


@pytest.mark.parametrize("quality", [0.01, 0.4, 0.95])
def test_flow_in_a_tube_agrees_with_ht_and_fluids(quality):
    flow, diameter = 0.05, 0.02
    by_ht = ht.Boyko_Kruzhilin(flow, 0.598, 958.35, 0.6772, 2.816e-4, 4215.7, diameter, quality)
    assert condensing.shear_in_tube(FILM, quality, flow / (math.pi / 4 * diameter**2), diameter) == pytest.approx(by_ht)
    liquid, vapour = (fluids.one_phase_dP(flow, *phase, diameter, L=1) for phase in ((958, 3e-4), (0.6, 1e-5)))
    by_fluids = fluids.Muller_Steinhagen_Heck(flow, quality, 958, 0.6, 3e-4, 1e-5, diameter)
    assert two_phase_flow.friction(quality, liquid, vapour) == pytest.approx(by_fluids, 1e-4)
    void = fluids.Chisholm_voidage(quality, 958, 0.6)
    assert two_phase_flow.void_fraction(quality, 958, 0.6) == pytest.approx(void)
    separated = quality**2 / (0.6 * void) + (1 - quality) ** 2 / (958 * (1 - void))
    assert two_phase_flow.momentum_volume(quality, 958, 0.6) == pytest.approx(separated)
    martinelli = fluids.Lockhart_Martinelli_Xtt(quality, 958.35, 0.598, 2.816e-4, 1.22e-5)
    sheared = 1.26 * martinelli**-0.78 * 100 * (1 - quality) ** 0.6
    assert condensing.shear_across_tubes(WATER, quality, 100) == pytest.approx(sheared)


@pytest.mark.parametrize("quality", [-0.1, 0, 1, 1.1])
def test_the_ends_of_quality_are_finite(quality):
    assert 0 < boiling_films.chen(WATER, quality, 1e3, 1e4, 1e3) < 1e6
    assert 0 < condensing.shear_across_tubes(WATER, quality, 1e3) < 1e6
    assert two_phase_flow.friction(quality, 1, 50) == pytest.approx(50 if quality > 0 else 1, 1e-5)
    assert two_phase_flow.momentum_volume(quality, 800, 2) == pytest.approx(1 / (2 if quality > 0 else 800))


def test_benzene_is_just_short_of_flooding():
    flux = 10 / 3.6 / (200 * math.pi / 4 * 0.05**2)
    assert condensation.flooding_ratio(flux / 2.7, flux / 840, 2.7, 840, 0.05) == pytest.approx(2.57 / 2.70, 3e-3)


def test_a_deep_vacuum_is_out_of_range():
    assert "reduced pressure" in boiling_films.nucleate_remarks("mostinski", WATER.fluid.at(5e3))[0]
    assert not boiling_films.nucleate_remarks("cooper", WATER)
