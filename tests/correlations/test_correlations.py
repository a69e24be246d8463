"""The correlations against `ht`, `fluids` and their published forms."""

import itertools
import math

import fluids
import ht
import numpy as np
import pytest
from scipy.special import gammainc

from htmodels.correlations import arrangements, bundle, kern, tubes
from htmodels.correlations.flow import Flow

NTU_AND_RATIO = list(itertools.product([0.01, 0.5, 2, 10, 50], [0.01, 0.4, 0.95]))


def in_tube(reynolds, prandtl):
    return Flow(reynolds=reynolds, prandtl=prandtl, slenderness=0.002, viscosity_ratio=3)


@pytest.mark.parametrize(
    ("span", "subtype"),
    [
        (arrangements.counterflow, "counterflow"),
        (arrangements.parallel_flow, "parallel"),
        (arrangements.one_shell_pass, "S&T"),
        (arrangements.crossflow_one_mixed, "crossflow, mixed Cmin"),
        (lambda first, second: arrangements.crossflow_one_mixed(second, first), "crossflow, mixed Cmax"),
    ],
)
def test_arrangements(span, subtype):
    for ntu, ratio in NTU_AND_RATIO:
        expected = ht.effectiveness_from_NTU(ntu, ratio, subtype=subtype)
        assert ntu / span(ntu, ntu * ratio) == pytest.approx(expected, rel=1e-9)


def test_crossflow_with_both_mixed():
    for ntu, ratio in NTU_AND_RATIO:
        expected = ht.temperature_effectiveness_basic(ratio, ntu, "crossflow, mixed 1&2")
        assert ntu / arrangements.crossflow_both_mixed(ntu, ntu * ratio) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("ntu", "tolerance"), [(0.01, 1e-12), (3, 1e-12), (50, 1e-9), (1e4, 1e-5)])
def test_unmixed_crossflow_equals_the_exact_series(ntu, tolerance):
    terms = np.arange(1, 2 * ntu + 100)
    for other in (1e-3 * ntu, 0.5 * ntu, 0.99 * ntu, ntu):
        expected = (gammainc(terms, ntu) * gammainc(terms, other)).sum() / other
        assert ntu / arrangements.crossflow_unmixed(ntu, other) == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize("shells", [1, 2, 5])
def test_shells_in_series(shells):
    for ntu, ratio in NTU_AND_RATIO:
        each = (ntu / shells, ntu * ratio / shells)
        span = arrangements.in_series(arrangements.one_shell_pass(*each), *each, shells)
        expected = ht.effectiveness_from_NTU(ntu, ratio, subtype="S&T", n_shell_tube=shells)
        assert ntu / span == pytest.approx(expected, rel=1e-9)


def gnielinski_as_published(reynolds, prandtl, slenderness):
    def laminar(reynolds):
        return (3.66**3 + 0.7**3 + (1.615 * (reynolds * prandtl * slenderness) ** (1 / 3) - 0.7) ** 3) ** (1 / 3)

    def turbulent(reynolds):
        friction = (1.82 * math.log10(reynolds) - 1.64) ** -2
        return ht.turbulent_Gnielinski(reynolds, prandtl, friction) * (1 + slenderness ** (2 / 3))

    if 2300 < reynolds < 4000:
        return np.interp(reynolds, [2300, 4000], [laminar(2300), turbulent(4000)])
    return laminar(reynolds) if reynolds <= 2300 else turbulent(reynolds)


@pytest.mark.parametrize("prandtl", [0.7, 7, 2000])
def test_films_keep_to_their_published_forms_away_from_the_boundaries(prandtl):
    for reynolds in (0.01, 50, 1725, 2900, 3000, 5000, 1e6):
        expected = gnielinski_as_published(reynolds, prandtl, 0.002) * 3**0.14
        assert tubes.gnielinski(in_tube(reynolds, prandtl)) == pytest.approx(expected, rel=1e-3)
    for reynolds in (0.01, 50, 1725):
        expected = max(3.66, ht.laminar_entry_Seider_Tate(reynolds, prandtl, L=500, Di=1, mu=3, mu_w=1))
        assert tubes.sieder_tate(in_tube(reynolds, prandtl)) == pytest.approx(expected, rel=3e-3)
    for reynolds, heating in itertools.product((12500, 1e6), (0, 1)):
        expected = ht.turbulent_Sieder_Tate(reynolds, prandtl, mu=3, mu_w=1)
        assert tubes.sieder_tate(in_tube(reynolds, prandtl)) == pytest.approx(expected, rel=1e-4)
        expected = ht.turbulent_Dittus_Boelter(reynolds, prandtl, heating=bool(heating))
        assert tubes.dittus_boelter(in_tube(reynolds, prandtl).changed(heating=heating)) == pytest.approx(
            expected, rel=1e-4
        )


def test_tube_friction():
    assert tubes.friction_factor(Flow(reynolds=1725, viscosity_ratio=2)) == pytest.approx(64 / 1725 / 2**0.25, rel=1e-4)
    for reynolds in (5000, 2e4, 1e5):
        # Commercial tubes lie a little above smooth ones.
        assert (
            1.1
            < tubes.friction_factor(Flow(reynolds=reynolds, viscosity_ratio=1)) / fluids.friction_factor(reynolds, eD=0)
            < 1.3
        )


def test_kern_friction_follows_the_chart_that_ht_digitised():
    for reynolds in (3000, 2e4, 1e5):
        assert kern.row_loss(Flow(reynolds=reynolds, viscosity_ratio=1, row_pitch=1, diameter=1)) == pytest.approx(
            ht.conv_tube_bank.Kern_f_Re(reynolds), rel=0.3
        )


@pytest.mark.parametrize(("passes", "layout"), [*itertools.product([1, 2, 4, 6, 8], [30, 45, 60, 90])])
def test_bundle_diameter_is_near_an_exact_count(passes, layout):
    count = ht.Ntubes_Phadkeb(DBundle=0.9, Do=0.02, pitch=0.025, Ntp=passes, angle=layout)
    assert bundle.bundle_diameter(count, 0.025, passes, layout) == pytest.approx(0.9, rel=0.08)


def test_a_range_names_the_correlation_the_value_and_the_limits():
    assert kern.nusselt.out_of_range(reynolds=5000) == []
    assert kern.nusselt.out_of_range(reynolds=150) == [
        "Kern's method is used at a Reynolds number of 150, outside its range of 2000 to 1000000."
    ]
