"""What `Result.plot` draws is what the result holds."""

import functools
import pickle
import subprocess
import sys

import matplotlib as mpl
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from support import CASE_FILES, case, refusal
from synthetic_logs import CLEANED, kern_seaton, oil_cooler

import htmodels as htm
from htmodels.cases import run_monitor

FLUIDS = {"oil": {"specific_heat": 2000}, "coolant": {"specific_heat": 4200}}


@functools.cache
def solved(name):
    """Through a pickle, which must keep all that the figures need."""
    return pickle.loads(pickle.dumps(htm.run(CASE_FILES[name])))


def drawn(figure, start, panel=0):
    """The x and the y of the line whose label starts so."""
    [line] = [line for line in figure.axes[panel].lines if line.get_label().startswith(start)]
    return np.asarray(line.get_xdata(), float), np.asarray(line.get_ydata(), float)


def texts(figure):
    return [text.get_text() for axes in figure.axes for text in axes.texts]


def cooler(inlet=None, **keys):
    hot = {"inlet": inlet} if inlet else {"fluid": "oil", "inlet": {"flow": 5, "temperature": 400}}
    cold = {"fluid": "coolant", "inlet": {"flow": 3, "temperature": 300}}
    return {"type": "exchanger", "arrangement": "counter", "overall_coefficient": 500, "hot": hot, "cold": cold} | keys


@pytest.mark.parametrize(("name", "left"), [("counterflow-area", "outlet"), ("parallel-flow-area", "inlet")])
def test_the_cold_stream_runs_the_way_that_it_flows(name, left):
    result = solved(name)
    figure = result.plot("US")["cooler.temperatures"]
    duty, cold = drawn(figure, "cold")
    assert cold[0] == pytest.approx(result[f"cooler.cold.{left}.temperature"] * 1.8 - 459.67)
    assert drawn(figure, "hot")[1][0] == pytest.approx(result["cooler.hot.inlet.temperature"] * 1.8 - 459.67)
    assert duty[-1] == pytest.approx(result["cooler.duty"] * 3.412142)


@pytest.mark.parametrize(
    ("name", "stream", "fluid", "label"),
    [
        ("three-zone-condenser", "condenser.hot", "R134a", "hot"),
        ("co2-gas-cooler", "cooler.hot", "CO2", "hot"),
        ("partial-vaporiser", "vaporiser", "n-Hexane", "stream"),
    ],
)
def test_temperatures_follow_coolprop_also_between_the_drawn_points(name, stream, fluid, label):
    result = solved(name)
    unit = stream.partition(".")[0]
    duty, degrees = drawn(result.plot()[f"{unit}.temperatures"], label)
    shares, (entering, leaving) = np.linspace(0, 1, 97), (f"{stream}.{end}" for end in ("inlet", "outlet"))
    enthalpy, pressure = (
        np.interp(shares, [0, 1], [result[f"{entering}.{key}"], result[f"{leaving}.{key}"]])
        for key in ("enthalpy", "pressure")
    )
    true = PropsSI("T", "H", enthalpy, "P", pressure, fluid) - 273.15
    assert np.abs(true - np.linspace(true[0], true[-1], 97)).max() > 2
    assert np.interp(shares * duty[-1], duty, degrees) == pytest.approx(true, abs=0.2)


def test_a_kettle_s_pool_is_level_and_its_point_is_on_the_curve():
    result = solved("butane-kettle")
    figures = result.plot()
    pool = drawn(figures["reboiler.temperatures"], "shell side")[1] + 273.15
    assert pool == pytest.approx(result["reboiler.shell_side.outlet.temperature"])
    excess, flux = drawn(figures["reboiler.boiling_curve"], "convection")
    assert flux[-1] * 1e3 == pytest.approx(result["reboiler.critical_heat_flux"])
    at = result["reboiler.shell_side.two_phase.temperature_difference"]
    assert np.interp(at, excess, flux) * 1e3 == pytest.approx(result["reboiler.boiling_heat_flux"], rel=5e-3)


def test_the_boiling_curve_is_the_block_s_in_every_regime():
    bath = {"type": "pool_boiling", "fluid": "water", "shape": "horizontal_cylinder", "diameter": 0.01, "length": 1}

    def at(excess):
        return htm.run({"blocks": {"bath": bath | {"excess_temperature": float(excess)}}})

    result = at(10)
    figure = result.plot()["bath.boiling_curve"]
    assert np.ravel(drawn(figure, "operating")) == pytest.approx([10, result["bath.heat_flux"] / 1e3])
    for branch in ("convection", "transition", "film"):
        excess, flux = drawn(figure, branch)
        result = at(excess[40])
        assert flux[40] * 1e3 == pytest.approx(result["bath.heat_flux"], rel=5e-3)
    assert excess[0] == pytest.approx(result["bath.leidenfrost_excess_temperature"], rel=5e-3)


def test_resistances_are_shares_of_one_over_u():
    result = solved("methanol-cooler-rating")
    bars = {bar.get_label(): bar[0].get_width() for bar in result.plot()["resistances"].axes[0].containers}
    assert bars["shell fouling"] == pytest.approx(100 * 0.0002 * result["cooler.overall_coefficient"])
    assert (len(bars), sum(bars.values())) == (5, pytest.approx(100))


def test_a_network_shows_its_nodes_and_its_drops_of_temperature():
    result = solved("window")
    figures = result.plot()
    assert {"face_2", f"{result['face_2.temperature'] - 273.15:.1f} °C", "outer_pane"} <= {*texts(figures["network"])}
    bars = {bar.get_label(): bar[0].get_width() for bar in figures["resistances"].axes[0].containers}
    drop = result["face_2.temperature"] - result["face_3.temperature"]
    assert bars["filling + across"] == pytest.approx(100 * drop / 30)


def test_the_sketch_is_to_scale():
    end, _, side = solved("methanol-cooler-rating").plot()["cooler.layout"].axes
    centres = np.asarray(end.collections[0].get_offsets())
    gaps = np.linalg.norm(centres[:, None] - centres, axis=2) + np.eye(len(centres))
    assert (len(centres), gaps.min(), end.patches[0].radius) == (918, pytest.approx(0.025), pytest.approx(0.447))
    assert 0.38 < np.hypot(*centres.T).max() + 0.01 <= 0.8263 / 2
    baffles = np.array(side.collections[0].get_segments())
    assert np.diff(baffles[:, 0, 0]) == pytest.approx([0.356] * 11)
    assert np.ptp(baffles[:, :, 1], axis=1) == pytest.approx(0.75 * 0.894)


def test_a_flowsheet_has_an_arrow_for_each_stream_and_no_boxes_that_overlap():
    result = solved("pasteuriser")
    axes = result.plot()["flowsheet"].axes[0]
    boxes = [patch.get_bbox() for patch in axes.patches if hasattr(patch, "get_bbox")]
    assert [box.count_overlaps(boxes) for box in boxes] == [1, 1, 1]
    # Three fluids come and go, and the milk passes from one block to another three times.
    assert len(axes.patches) - len(boxes) == 9
    assert f"{result['heater.cold.outlet.temperature'] - 273.15:.1f} °C" in texts(axes.figure)


def test_a_long_train_is_abridged():
    blocks = {f"e{index}": cooler(index and f"e{index - 1}.hot.outlet", area=1) for index in range(45)}
    figures = htm.run({"fluids": FLUIDS, "blocks": blocks}).plot()
    assert list(figures) == ["flowsheet", *(f"e{index}.temperatures" for index in range(8))]
    assert set(blocks) <= set(texts(figures["flowsheet"]))
    assert figures["flowsheet"].get_figheight() < 6


def test_an_enclosure_shows_each_surface_and_each_patch():
    result = solved("fired-box")
    bars, patches, _ = result.plot()["furnace.fluxes"].axes
    fluxes = [result[f"furnace.surfaces.{name}.heat_flux"] for name in ("load", "roof", "walls")]
    assert [bar.get_width() for bar in bars.patches] == pytest.approx(fluxes)
    of_patches = [result[path] for path in result if ".patches[" in path and path.endswith(".heat_flux")]
    assert sorted(patches.collections[0].get_array()) == pytest.approx(sorted(of_patches))


def test_a_sweep_has_a_curve_for_each_word_and_marks_what_failed():
    vary = {"e.hot.outlet.temperature": [330, 360, 380], "e.arrangement": ["counter", "parallel"]}
    sweep = {"vary": vary, "report": ["e.area"]}
    result = htm.run({"fluids": FLUIDS, "blocks": {"e": cooler()}, "sweep": sweep})
    figure, table = result.plot()["sweep"], result.table
    for word in vary["e.arrangement"]:
        degrees, area = drawn(figure, f"arrangement = {word}")
        assert degrees == pytest.approx([56.85, 86.85, 106.85])
        assert area == pytest.approx(table["e.area"][table["e.arrangement"] == word].to_numpy(), nan_ok=True)
    assert drawn(figure, "_failed")[0] == pytest.approx([56.85])


def test_a_sweep_with_no_answer_has_no_figure():
    sweep = {"vary": {"e.hot.outlet.temperature": [280, 290]}}
    assert htm.run({"fluids": FLUIDS, "blocks": {"e": cooler()}, "sweep": sweep}).plot() == {}


def test_histories():
    result = solved("billet-heating")
    path = next(path for path in result.table if path.endswith(".temperature"))
    assert drawn(result.plot()["transient"], path)[1] + 273.15 == pytest.approx(result.table[path].to_numpy())
    result = solved("batch-hot-oil")
    minutes, degrees = drawn(result.plot()["tank.batch"], "contents")
    assert minutes[-1] * 60 == pytest.approx(result["tank.batch.time"])
    assert degrees[-1] + 273.15 == pytest.approx(result["tank.batch.final_temperature"])


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_fouling_with_its_fit_cleaning_and_forecast(zone):
    log, truth = oil_cooler(rows=200)
    log.columns = ["Time", *(f"{tag} [{'t/h' if tag[0] == 'F' else 'degC'}]" for tag in log.columns[1:])]
    monitored = case("fouling-monitor")
    monitored["monitor"]["time_zone"] = zone
    result = pickle.loads(pickle.dumps(run_monitor(monitored, log)))
    figure = result.plot()["cooler.fouling"]
    days, fouling = drawn(figure, "from the log")
    assert fouling == pytest.approx(truth["fouling"].to_numpy(), abs=6e-5)
    assert figure.axes[0].collections[0].get_segments()[0][0, 0] - days[0] == pytest.approx(CLEANED, abs=1)
    assert np.isnan(drawn(figure, "fitted")[1]).sum() == 1
    ahead, forecast = drawn(figure, "forecast")
    assert forecast == pytest.approx(kern_seaton(ahead - days[0]), rel=0.03)
    assert (ahead[-1] * 86400, forecast[-1]) == pytest.approx(
        (result["monitor.cooler.forecast.time"], 5.5e-4), rel=1e-4
    )


def test_a_design_among_the_next_best():
    result = solved("methanol-cooler-design")
    figure = result.plot()["design"]
    chosen = result["cooler.shell_side.pressure_drop"] / 1e3, result["cooler.area"]
    assert np.ravel(drawn(figure, "chosen")) == pytest.approx(chosen, rel=1e-5)
    drops, areas = drawn(figure, "next best")
    assert areas == pytest.approx([result[f"design.alternatives[{index}].objective"] for index in range(len(areas))])
    assert 0 < drops.max() <= drawn(figure, "limit")[0][0]


def test_a_notebook_gets_images_and_the_user_s_settings_stay():
    result = htm.run({"fluids": FLUIDS, "blocks": {"$x^$ 冷": cooler(area=5)}})
    with mpl.rc_context({"text.usetex": True, "font.size": 30}):
        before = mpl.rcParams.copy()
        figures = result.plot()
        assert figures["$x^$ 冷.temperatures"]._repr_png_().startswith(b"\x89PNG")
        assert figures._repr_html_().count("<img") == 1
        assert mpl.rcParams == before
    assert '"si" or "us"' in refusal(htm.InputError, result.plot, "imperial")


def test_matplotlib_waits_until_it_is_needed_and_opens_no_window():
    code = (
        f"import sys, htmodels.cli; result = htmodels.run({ {'fluids': FLUIDS, 'blocks': {'e': cooler(area=5)}} });"
        "print('matplotlib' in sys.modules, *result.plot()); from matplotlib import pyplot; print(pyplot.get_fignums())"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert output.split() == ["False", "e.temperatures", "[]"]
