"""Profiles along a unit: as a table, as a figure, and in the other reports."""

import functools
import math
import pickle
import subprocess
import sys
import tomllib

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from support import CASE_FILES, case, refusal

import htmodels as htm
from htmodels.cases.saving import save_case
from htmodels.cli import main
from htmodels.plant.result import Result
from htmodels.reports.as_html import write_report
from htmodels.reports.datasheet import write_datasheet

OIL = {"specific_heat": 2000, "density": 900, "viscosity": 1e-3, "conductivity": 0.15}
HOT_RATE, COLD_RATE, INNER_FILM, OUTER_FILM = 1000, 2000, 1500, 1000
# Per metre of a tube of 25 by 21 mm, with a conductivity of 50.
CONDUCTANCE = math.pi / (1 / (INNER_FILM * 0.021) + math.log(25 / 21) / 100 + 1 / (OUTER_FILM * 0.025))


def double_pipe(length=30, **keys):
    def side(flow, temperature, film):
        inlet = {"flow": flow, "temperature": temperature, "pressure": 5e5}
        return {"fluid": "oil", "correlation": "none", "coefficient": film, "inlet": inlet}

    tubes = {"count": 1, "outer_diameter": 0.025, "inner_diameter": 0.021, "conductivity": 50, "length": length}
    unit = {"type": "double_pipe", "arrangement": "counter", "tubes": tubes, "pipe": {"inner_diameter": 0.05}}
    unit |= {"tube_side": side(0.5, 400, INNER_FILM), "annulus_side": side(1, 300, OUTER_FILM)}
    return {"fluids": {"oil": OIL}, "blocks": {"cooler": unit | keys}}


def closed_form(share, arrangement):
    """The hot and the cold temperature of `double_pipe`, at shares of the length from the hot inlet."""
    sense, ratio = (-1 if arrangement == "counter" else 1), HOT_RATE / COLD_RATE
    decay = 30 * CONDUCTANCE / HOT_RATE * (1 + sense * ratio)
    difference = 100 * (1 - ratio) / (1 - ratio * math.exp(-decay)) if sense < 0 else 100
    hot = 400 - difference * (1 - np.exp(-decay * share)) / (1 + sense * ratio)
    return hot, hot - difference * np.exp(-decay * share)


@functools.cache
def solved(name, *changes):
    return pickle.loads(pickle.dumps(htm.run(case(name, dict(changes)))))


def along(result, units="si"):
    """The panels of the only figure along a unit, by their titles."""
    [figure] = [figure for name, figure in result.plot(units).items() if name.endswith(".profile")]
    return {axes.get_title("left"): axes for axes in figure.axes}


def strokes(axes, name):
    """Each unbroken stretch of the lines with this in their label, as rows of x and y."""
    lines = [line.get_xydata() for line in axes.lines if name in line.get_label()]
    pieces = (piece for line in lines for piece in np.split(line, np.flatnonzero(np.isnan(line[:, 0]))))
    return [piece[~np.isnan(piece[:, 0])] for piece in pieces]


@pytest.mark.parametrize("arrangement", ["counter", "parallel"])
def test_the_table_and_the_figure_are_the_closed_form(arrangement):
    result = pickle.loads(pickle.dumps(htm.run(double_pipe(cells=12, arrangement=arrangement))))
    table, shares = result.profile(), np.linspace(0, 1, 13)
    hot, cold = closed_form(shares, arrangement)
    assert table.equals(result.profile("cooler"))
    assert list(table.columns[:3]) == ["pass_number", "branch", "position"]
    assert table.pass_number.dtype.kind == "i"
    assert table.hot_temperature.tolist() == pytest.approx(hot, abs=1e-3)
    assert table.cold_temperature.tolist() == pytest.approx(cold, abs=1e-3)
    assert table.duty.tolist() == pytest.approx(HOT_RATE * (400 - hot), abs=1)

    panels = along(result, "us")
    assert list(panels)[2:] == ["Films, Btu/(h ft² °F)", "U, Btu/(h ft² °F)", "Heat flux, Btu/(h ft²)"]
    flux = CONDUCTANCE * (hot - cold) / math.pi
    for title, name, expected in [
        ("Temperature, °F", "tube side", hot * 1.8 - 459.67),
        ("Temperature, °F", "annulus side", cold * 1.8 - 459.67),
        ("Wetted walls, °F", "tube side", (hot - flux / 0.021 / INNER_FILM) * 1.8 - 459.67),
        ("Heat flux, Btu/(h ft²)", "flux", flux / 0.025 / 3.154591),
    ]:
        [line] = strokes(panels[title], name)
        assert line == pytest.approx(np.column_stack([shares, expected]), rel=1e-4, abs=1e-9)


def test_rows_keep_their_order_and_a_missing_value_is_nan():
    values = {f"a.b.profile[{row}].duty": float(row) for row in reversed(range(12))} | {"a.b.profile[10].quality": 0.5}
    table = Result(values, []).profile()
    assert table.duty.tolist() == list(range(12))
    assert table.quality.dropna().to_dict() == {10: 0.5}


def test_zones_and_radii_have_a_table_but_no_figure_along_the_unit():
    zones = solved("three-zone-condenser")
    assert set(zones.profile()) == {"duty", "hot_temperature", "cold_temperature"}
    assert "condenser.profile" not in zones.plot()
    radial = htm.run({"blocks": {"tube": {"type": "laminar_tube_profile", "boundary": "uniform_flux"}}}).profile()
    assert radial.velocity.tolist() == pytest.approx(2 * (1 - np.linspace(0, 1, 11) ** 2))


def test_a_missing_profile_names_the_remedy():
    lump = htm.run(double_pipe())
    assert "Give cooler.cells" in refusal(htm.InputError, lump.profile)
    assert "Give cooler.cells" in refusal(htm.InputError, lump.profile, "cooler")
    assert "cooler" in refusal(htm.InputError, lump.profile, "coolr")
    assert "cooler.profile" not in lump.plot()
    assert "with a geometry" in refusal(htm.InputError, solved("insulated-line").profile, "lagging")
    assert "one point" in refusal(htm.InputError, solved("flow-sweep").profile)
    two = Result({"a.profile[0].duty": 0.0, "b.profile[0].duty": 0.0}, [])
    assert "a, b. Name one" in refusal(htm.InputError, two.profile)


def test_passes_lie_over_each_other_and_shells_side_by_side():
    result = solved("methanol-cooler-rating", ("shells", 2), ("cells", 3))
    panels = along(result)
    shells, passes = (strokes(panels["Temperature, °C"], name) for name in ("shell side", "tube side"))
    assert [(each[:, 0].min(), each[:, 0].max()) for each in shells] == [(0, 1), (1, 2)]
    assert shells[1][:, 1].max() == pytest.approx(95)
    passes.sort(key=lambda each: each[0, 1])
    assert [each[[0, -1], 0].tolist() for each in passes] == [[0, 1], [1, 0], [1, 2], [2, 1]]
    assert passes[0][0, 1] == pytest.approx(25)
    assert [each[0, 1] for each in passes[1:]] == pytest.approx([each[-1, 1] for each in passes[:-1]])
    assert panels["Temperature, °C"].get_xlabel() == "Shell"


def test_of_many_branches_the_outermost_are_drawn():
    result = solved("graphite-block", ("cells", 14), ("stack.count", 2), ("process_side.outlet", None))
    table, lines = result.profile(), strokes(along(result)["Temperature, °C"], "process side")
    assert (len(table), len(lines)) == (2 * 7 * 15, 2 * 6)
    drawn = np.concatenate(lines)[:, 1] + 273.15
    assert [drawn.min(), drawn.max()] == pytest.approx([table.hot_temperature.min(), table.hot_temperature.max()])


def test_a_coil_has_its_contents_and_a_condenser_its_quality():
    panels = along(solved("cooling-coil"))
    assert strokes(panels["Temperature, °C"], "contents")[0][:, 1] == pytest.approx(70)
    assert strokes(panels["Pressure, bar"], "service")[0][0] == pytest.approx([0, 3])
    assert "Quality, %" not in panels
    [quality] = strokes(along(solved("lpg-condenser"))["Quality, %"], "shell side")
    assert sorted(quality[[0, -1], 1]) == pytest.approx([0, 100], abs=1e-3)


def test_against_duty_each_stream_of_two_passes_is_on_its_own_curve():
    result = solved("methanol-cooler-rating")
    [axes] = result.plot()["cooler.temperatures"].axes
    [line] = strokes(axes, "shell side")
    enthalpy = PropsSI("H", "T", 368.15, "P", 8e5, "methanol") - line[:, 0] * 1e3 / (100 / 3.6)
    assert line[:, 1] + 273.15 == pytest.approx(PropsSI("T", "H", enthalpy, "P", 7.8e5, "methanol"), abs=0.05)


def test_against_duty_the_boiling_point_follows_the_pressure_in_the_cells():
    result = solved("thermosyphon")
    [line] = strokes(result.plot()["reboiler.temperatures"].axes[0], "tube side")
    boiling = result.profile().query("cold_quality > 0.005 and duty > 50e3")
    true = PropsSI("T", "P", boiling.cold_pressure.to_numpy(), "Q", 0, "toluene")
    assert len(true) > 5
    assert np.interp(boiling.duty / 1e3, *line.T) + 273.15 == pytest.approx(true, abs=0.05)


def test_reports_have_the_headlines_and_no_rows(tmp_path):
    result = htm.run(double_pipe(cells=50))
    write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    text = (
        CliRunner().invoke(main, ["run", str(CASE_FILES["methanol-cooler-rating"]), "--set", "cooler.cells=20"]).stdout
    )
    assert 'data-name="cooler.profile"' in page
    for report in (page, text):
        assert all(label in report for label in ("Cells", "Wall, highest", "Wall, lowest", "Metal, mean"))
    for shown in (page, text, repr(result), result._repr_html_()):
        assert "profile[" not in shown
    assert "cooler.profile has 51 rows" in repr(result)
    assert "cooler.profile[50].duty" in result.to_frame().index


def sheet_of(result, file):
    write_datasheet(result, file, "si")
    return [[entry for entry in row if entry is not None] for row in openpyxl.load_workbook(file).active.values]


def test_the_data_sheet_has_the_mean_metal_temperatures(tmp_path):
    result = solved("methanol-cooler-rating")
    [(*_, shell, tubes, unit)] = [
        row for row in sheet_of(result, tmp_path / "a.xlsx") if "Mean metal temperature" in row
    ]
    expected = [result[f"cooler.{owner}metal_temperature"] - 273.15 for owner in ("shell.", "")]
    assert ([shell, tubes], unit) == (pytest.approx(expected), "°C")

    entries = [entry for row in sheet_of(htm.run(double_pipe(cells=20)), tmp_path / "b.xlsx") for entry in row]
    hot, cold = (each.mean() for each in closed_form((np.arange(1000) + 0.5) / 1000, "counter"))
    to_metal = CONDUCTANCE / math.pi * (1 / (INNER_FILM * 0.021) + math.log(25 / 21) / 200)
    metal = entries[entries.index("Mean metal temperature") + 1] + 273.15
    assert metal == pytest.approx(hot - to_metal * (hot - cold), abs=0.1)
    assert "Cells" not in entries


@pytest.mark.parametrize("cells", [None, 6])
def test_a_saved_case_has_cells_only_if_they_were_given(cells, tmp_path):
    table = case("oil-cooler-length", {"cells": cells})
    result, file = htm.run(table), tmp_path / "saved.toml"
    assert result["cooler.cells"] > 1
    # A search may end with more cells than its answer needs.
    result.values["cooler.cells"] *= 1 if cells else 2
    save_case(table, result, file)
    assert tomllib.loads(file.read_text(encoding="utf-8"))["blocks"]["cooler"].get("cells") == cells
    assert htm.run(file)["cooler.overdesign"] == pytest.approx(0, abs=1e-4)


def test_a_warm_run_in_cells_imports_nothing_slow():
    solved("methanol-cooler-rating")
    code = (
        f"import sys, htmodels.cli; htmodels.cli.main(['run', {str(CASE_FILES['methanol-cooler-rating'])!r}], "
        "standalone_mode=False); print('slow:', *{'pandas', 'matplotlib', 'scipy'} & set(sys.modules))"
    )
    output = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert output.splitlines()[-1] == "slow:"
