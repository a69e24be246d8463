"""The radial energy equation of laminar flow."""

import subprocess
import sys

import pyomo.environ as pyo
import pytest

import htmodels as htm
from htmodels.thermal.laminar_tube_profile import LaminarTubeProfile

# The second is half the square of Graetz's first eigenvalue.
NUSSELT = {"uniform_flux": 48 / 11, "uniform_temperature": 2.7043644**2 / 2}


def tube(boundary, **more):
    model = htm.Flowsheet()
    model.tube = LaminarTubeProfile(boundary=boundary, **more)
    return model


@pytest.mark.parametrize("boundary", NUSSELT)
def test_nusselt_again_and_in_a_clone(boundary):
    model = tube(boundary)
    for each in (model.clone(), model, model):
        assert htm.solve(each)["tube.nusselt"] == pytest.approx(NUSSELT[boundary], abs=1e-5)
    assert htm.solve(model.clone())["tube.nusselt"] == pytest.approx(NUSSELT[boundary], abs=1e-5)


def test_the_profile_at_uniform_flux():
    result = htm.solve(tube("uniform_flux"))
    for index in range(11):
        radius = index / 10
        assert result[f"tube.profile[{index}].radius"] == pytest.approx(radius)
        assert result[f"tube.profile[{index}].velocity"] == pytest.approx(2 - 2 * radius**2)
        exact = 6 / 11 * (3 - 4 * radius**2 + radius**4)
        assert result[f"tube.profile[{index}].temperature"] == pytest.approx(exact, abs=1e-5)
    assert len(result.values) == 34


def test_a_start_at_the_second_mode_ends_at_the_first():
    model = tube("uniform_temperature")
    model.tube.nusselt.value = 6.679**2 / 2
    assert htm.solve(model)["tube.nusselt"] == pytest.approx(NUSSELT["uniform_temperature"])


def test_inside_a_larger_model():
    model = tube("uniform_flux")
    model.inner = pyo.Block()
    model.inner.other = LaminarTubeProfile(boundary="uniform_temperature")
    model.film = htm.Convection(between=[310, 300], area=1, coefficient=model.inner.other.nusselt * 0.6 / 0.01)
    assert htm.solve(model)["film.heat_flow"] == pytest.approx(600 * NUSSELT["uniform_temperature"])


def test_results_cannot_be_given():
    with pytest.raises(htm.InputError, match="tube.nusselt follows from tube.boundary"):
        tube("uniform_flux", nusselt=4)


def test_imports_stay_light():
    script = (
        "import sys, htmodels as htm; from htmodels.thermal.laminar_tube_profile import LaminarTubeProfile as Tube;"
        "assert 'pyomo.dae' not in sys.modules; model = htm.Flowsheet(); model.tube = Tube(boundary='uniform_flux');"
        "htm.solve(model); assert 'scipy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
