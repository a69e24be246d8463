"""Planck's spectrum, and the radiation of combustion gases."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy import constants
from scipy.integrate import quad
from support import warned

import htmodels as htm
from htmodels.correlations import planck
from htmodels.correlations.gas_radiation import absorptivity, emissivity
from htmodels.radiation.blackbody import Blackbody
from htmodels.solver.translation import translate

SECOND = constants.h * constants.c / constants.k


def exact_fraction(product):
    lowest = min(SECOND / product, 200)
    return 15 / math.pi**4 * quad(lambda x: x**3 / math.expm1(x), lowest, 300, epsabs=1e-13, limit=200)[0]


def test_carbon_dioxide_matches_the_chart():
    assert emissivity(1473, 101325, 0.2, 0, 0.4) == pytest.approx(0.098, rel=0.1)


def test_steam_by_hand():
    # At 1000 K and 10 bar cm, every power in the fit is 1.
    dilute = math.exp(-3.374904 + 1.64324 - 0.234025)
    pressure = 1 + 0.888 * 0.256 / (1.988 + 1.256) * math.exp(-0.5 * math.log10(1.32) ** 2)
    assert emissivity(1000, 1e5, 0, 0.1, 1) == pytest.approx(dilute * pressure)


def test_overlap_by_hand():
    apart = emissivity(1200, 1e5, 0.1, 0, 5) + emissivity(1200, 1e5, 0, 0.1, 5)
    overlap = (0.5 / 61.2 - 0.0089 * 0.5**10.4) * 2**2.76
    assert apart - emissivity(1200, 1e5, 0.1, 0.1, 5) == pytest.approx(overlap, rel=1e-4)


def test_absorptivity_scales_from_emissivity():
    assert absorptivity(1600, 400, 1e5, 0.1, 0, 2) == pytest.approx(2 * emissivity(400, 1e5, 0.1, 0, 0.5))


def test_a_gas_is_harmless_anywhere():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(6))
    model.absorbed = pyo.Constraint(expr=absorptivity(*model.x.values()) == 0)
    model.emitted = pyo.Constraint(expr=emissivity(model.x[0], *(model.x[at] for at in range(2, 6))) == 0)
    translation = translate(model)
    order = [leaf.index() for leaf in translation.leaves]
    temperatures, fractions = (-50, 0, 77, 1500, 1e6), (-0.1, 0, 1e-9, 0.3, 1)
    for point in itertools.product(temperatures, temperatures, (0, 1e5, 1e9), fractions, fractions, (0, 1, 1e9)):
        values = translation.residuals(np.array(point)[order])
        assert ((values >= 0) & (values < 1)).all()
        assert np.isfinite(translation.derivatives(np.array(point)[order])).all()
        assert absorptivity(*point) == pytest.approx(values[0])
        assert point[3] or point[4] or not values.any()


def test_band_fractions_at_any_product():
    for product in [1e-30, 1e-9, *np.geomspace(1e-4, 10, 80).tolist(), SECOND / 2, 1e9, 1e30]:
        assert planck.fraction_below(product, 1) == pytest.approx(exact_fraction(product), abs=1e-9)


def test_planck_against_the_constants():
    for wavelength in (1e-7, 1e-6, 1e-4, 1e3):
        exact = 2 * math.pi * constants.h * constants.c**2 / wavelength**5 / math.expm1(SECOND / wavelength / 1000)
        assert planck.spectral_emissive_power(wavelength, 1000) == pytest.approx(exact, rel=1e-6, abs=0)
    assert planck.spectral_emissive_power(1e-12, 3) == 0


def body(**inputs):
    model = htm.Flowsheet()
    model.body = Blackbody(**inputs)
    return htm.solve(model)


def test_bands_and_their_weights():
    bands = [{"up_to": 1e-6, "weight": 0.2}, {"up_to": 3e-6, "weight": 0.9}]
    first, second = exact_fraction(2.9e-3), exact_fraction(8.7e-3)
    closed = body(temperature=2900, bands=bands)
    assert closed["body.emissive_power"] == pytest.approx(constants.sigma * 2900**4)
    assert closed["body.peak_wavelength"] == pytest.approx(constants.Wien / 2900)
    assert closed["body.weighted_fraction"] == pytest.approx(0.2 * first + 0.9 * (second - first))
    opened = body(temperature=2900, bands=[*bands, {"weight": 0.5}])
    assert opened["body.weighted_fraction"] - closed["body.weighted_fraction"] == pytest.approx(0.5 * (1 - second))
    assert body(temperature=2900, bands=[{"weight": 0.5}])["body.bands[0].fraction"] == 1


@pytest.mark.parametrize("temperature", [4, 300, 5800, 1e5])
def test_the_temperature_from_any_result(temperature):
    edge, share = 2e-3 / temperature, exact_fraction(2e-3)
    for inputs in (
        {"emissive_power": constants.sigma * temperature**4},
        {"peak_wavelength": constants.Wien / temperature},
        {"bands": [{"up_to": edge, "fraction": share}]},
        {"bands": [{"up_to": edge, "weight": 1}, {"weight": 0}], "weighted_fraction": share},
        {"wavelength": edge, "spectral_emissive_power": planck.spectral_emissive_power(edge, temperature)},
    ):
        result = body(**inputs)
        assert result["body.temperature"] == pytest.approx(temperature)
        assert not result.warnings


@pytest.mark.parametrize("product", [1e-3, 4e-3, 5e-2])
def test_the_edge_of_a_band_from_its_fraction(product):
    result = body(temperature=1000, bands=[{"up_to": "?", "fraction": exact_fraction(product)}])
    assert result["body.bands[0].up_to"] == pytest.approx(product / 1000)


def test_a_second_temperature_is_named():
    assert warned(body(bands=[{"up_to": 0.38e-6}, {"up_to": 0.76e-6, "fraction": 0.1}]), "as well")


@pytest.mark.parametrize(
    ("bands", "message"),
    [
        ([{"up_to": 2e-6}, {"up_to": 1e-6}], r"bands\[1\].up_to is .* must be above"),
        ([{"weight": 1}, {"up_to": 1e-6, "weight": 0}], r"bands\[0\].up_to is missing"),
        ([{"up_to": 1e-6, "weight": 0}, {}], r"bands\[1\].weight is missing"),
    ],
)
def test_wrong_bands(bands, message):
    with pytest.raises(htm.InputError, match=message):
        body(temperature=1000, bands=bands)
