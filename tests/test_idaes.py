"""An exchanger between the units of a real IDAES flowsheet."""

import io

import pyomo.environ as pyo
import pytest
from extras import optional
from pyomo.network import Arc
from pyomo.util.check_units import assert_units_consistent
from support import refusal, warned

import htmodels as htm
from htmodels.idaes import Adapter

# 600 mol/s of water and 100 of glycol.
FLOW = 600 * 0.018 + 100 * 0.062


def flowsheet(**options):
    optional("idaes")
    from idaes.core import FlowsheetBlock

    model = pyo.ConcreteModel()
    model.fs = FlowsheetBlock(dynamic=False, **options)
    return model, model.fs


def cooler(fluid):
    """With 4000 J/(kg K) it is balanced and its NTU is 1, so the hot stream falls half way to 300 K."""
    return htm.Exchanger(
        arrangement="counter",
        conductance=FLOW * 4000,
        hot={"fluid": fluid, "pressure_drop": 0},
        cold={"fluid": {"specific_heat": 4000}, "inlet": {"flow": FLOW, "temperature": 300}},
    )


def plant(state="FTPx", specific_heat=4000, fluid=None):
    """A heater that warms the feed from 340 to 360 K, the cooler, and a heater that adds 5 K."""
    model, fs = flowsheet()
    from idaes.models.unit_models import Heater
    from idaes_packages import mixture

    fs.liquid = mixture(state, specific_heat)
    fs.before, fs.after = Heater(property_package=fs.liquid), Heater(property_package=fs.liquid)
    fs.cooler = cooler(fluid or {"specific_heat": 4000})
    fs.hot = Adapter(fs.cooler.hot, property_package=fs.liquid)
    fs.into = Arc(source=fs.before.outlet, destination=fs.hot.inlet)
    fs.out_of = Arc(source=fs.hot.outlet, destination=fs.after.inlet)
    feed = fs.before.control_volume.properties_in[0]
    for name, flow in {"water": 600, "glycol": 100}.items():
        feed.flow_mol_comp[name].fix(flow) if state == "FcTP" else feed.mole_frac_comp[name].fix(flow / 700)
    if state != "FcTP":
        feed.flow_mol.fix(700)
    feed.temperature.fix(340)
    feed.pressure.fix(3e5)
    fs.before.heat_duty.fix(FLOW * specific_heat * 20)
    fs.after.heat_duty.fix(FLOW * specific_heat * 5)
    return model


def product(model):
    return model.fs.after.control_volume.properties_out[0]


@pytest.mark.parametrize("state", ["FTPx", "FcTP", "FPhx"])
def test_solved_with_idaes_units(state):
    model = plant(state)
    result = htm.solve(model)
    assert result["fs.cooler.hot.inlet.flow"] == pytest.approx(FLOW)
    assert result["fs.cooler.duty"] == pytest.approx(FLOW * 4000 * 30)
    assert product(model).temperature.value == pytest.approx(335)
    assert pyo.value(product(model).mole_frac_comp["glycol"]) == pytest.approx(1 / 7)
    assert result.warnings == []


def test_backwards_from_an_idaes_outlet_in_a_clone():
    model = plant().clone()
    model.fs.cooler.conductance.unfix()
    product(model).temperature.fix(325)
    # Two thirds of the way to 300 K takes an NTU of 2.
    assert htm.solve(model)["fs.cooler.conductance"] == pytest.approx(2 * FLOW * 4000)


def test_the_pressure_drop_reaches_idaes():
    model = plant()
    model.fs.cooler.hot.pressure_drop.fix(4e4)
    htm.solve(model)
    assert product(model).pressure.value == pytest.approx(2.6e5)


def test_structural_diagnostics_and_an_nl_solver():
    model = plant()
    optional("pyomo_pounce")
    from idaes.core.util import DiagnosticsToolbox

    htm.initialize(model)
    toolbox = DiagnosticsToolbox(model)
    toolbox.assert_no_structural_warnings(ignore_evaluation_errors=True)
    assert_units_consistent(model)
    toolbox.report_structural_issues(io.StringIO())
    model.fs.before.heat_duty.fix(FLOW * 4000 * 40)
    pyo.assert_optimal_termination(pyo.SolverFactory("pounce").solve(model))
    assert htm.check(model)["fs.cooler.hot.outlet.temperature"] == pytest.approx(340)
    model.fs.cooler.duty.fix()
    with pytest.raises(AssertionError):
        toolbox.assert_no_structural_warnings(ignore_evaluation_errors=True)


def test_a_small_disagreement_is_a_warning_and_energy_is_conserved():
    model = plant(specific_heat=4000 / 1.05)
    assert warned(htm.solve(model), "fs.hot", "5.0 %", "fs.cooler.hot")
    assert product(model).temperature.value == pytest.approx(360 - 1.05 * 30 + 5)


def test_a_large_disagreement_is_refused():
    assert "fs.cooler.hot.fluid" in refusal(htm.NoSolution, htm.solve, plant(specific_heat=3000))


def test_a_library_fluid_takes_its_state_from_idaes():
    model = plant(specific_heat=4190, fluid="water")
    result = htm.solve(model)
    assert result["fs.cooler.hot.inlet.pressure"] == pytest.approx(3e5)
    assert product(model).temperature.value == pytest.approx(result["fs.cooler.hot.outlet.temperature"] + 5, abs=0.1)
    assert result.warnings == []


def test_another_phase_is_refused():
    message = refusal(htm.NoSolution, htm.solve, plant(specific_heat=1700, fluid="propane"))
    assert "100 % vapour, but in IDAES 0 %" in message


def test_wet_steam_by_mass_in_other_units_at_two_times():
    model, fs = flowsheet(time_set=[0, 1])
    from idaes_packages import BOILING_POINT, LATENT_HEAT, WetSteam

    steam = {"saturation_temperature": BOILING_POINT, "latent_heat": LATENT_HEAT}
    fs.steam, fs.at = WetSteam(), pyo.Block(fs.time)
    for time in fs.time:
        fs.at[time].condenser = htm.Heater(fluid=steam, duty=-LATENT_HEAT / 2)
    assert "for each time" in refusal(
        htm.InputError, fs.add_component, "one", Adapter(fs.at[0].condenser, property_package=fs.steam)
    )
    fs.link = Adapter({time: fs.at[time].condenser for time in fs.time}, property_package=fs.steam, saturated=True)
    for time, tonnes_an_hour in ((0, 3.6), (1, 7.2)):
        fs.link.inlet.flow_mass[time].fix(tonnes_an_hour)
    fs.link.inlet.enth_mass.fix(0.9 * 2200)
    fs.link.inlet.pressure.fix(2.5)
    result = htm.solve(model)
    assert [each.condenser.outlet.quality.value for each in fs.at.values()] == pytest.approx([0.4, 0.65])
    assert [each.value for each in fs.link.outlet.enth_mass.values()] == pytest.approx([0.4 * 2200, 0.65 * 2200])
    assert fs.at[1].condenser.inlet.pressure.value == pytest.approx(2.5e5)
    assert result.warnings == []


def test_a_package_with_a_flash_needs_no_starting_values():
    model, fs = flowsheet()
    from idaes.models.properties.modular_properties import GenericParameterBlock
    from idaes.models.properties.modular_properties.examples.BT_ideal import configuration

    fs.aromatics = GenericParameterBlock(**configuration)
    # About what the package's polynomial gives for toluene vapour at 417 K.
    fs.cooler = htm.Heater(fluid={"specific_heat": 1570}, duty=-1e5)
    fs.link = Adapter(fs.cooler, property_package=fs.aromatics)
    for name, value in {"flow_mol": 100, "temperature": 420, "pressure": 1e5}.items():
        fs.link.inlet.vars[name].fix(value)
    for name, share in {"benzene": 0.001, "toluene": 0.999}.items():
        fs.link.inlet.mole_frac_comp[0, name].fix(share)
    htm.solve(model)
    assert fs.link.outlet.temperature[0].value == pytest.approx(420 - 1e5 / (100 * 0.09213 * 1570), abs=0.1)


def test_wrong_connections():
    model = plant()
    fs = model.fs
    for block, stream, package, words in [
        (fs, fs.cooler.cold, fs.liquid, "fs.cooler.cold.inlet is given already"),
        (fs, fs.cooler.hot, fs.liquid, "fs.cooler.hot.inlet is given already"),
        (fs, fs.cooler, fs.liquid, "fs.wrong.stream must be a stream"),
        (fs, fs.cooler.hot, "water", "fs.wrong.property_package"),
        (model, fs.cooler.hot, fs.liquid, "inside an IDAES FlowsheetBlock"),
    ]:
        assert words in refusal(htm.InputError, block.add_component, "wrong", Adapter(stream, property_package=package))
