"""Sweeps: against closed forms, against single solves, and with points that fail."""

import json
import math
import tomllib

import numpy as np
import openpyxl
import pandas as pd
import pyomo.environ as pyo
import pytest
from click.testing import CliRunner
from support import CASE_FILES, case, refusal

import htmodels as htm
from htmodels.cases.starters import starter
from htmodels.cases.types import TYPES
from htmodels.cli import main
from htmodels.lanes import Lockstep, OutOfStep
from htmodels.model.declarations import quantity_of
from htmodels.model.paths import path_of
from htmodels.studies.sweep.batch_checks import BatchChecks
from htmodels.studies.sweep.job import _Chunk

FLOW, AREA, OUTLET = "cooler.cold.inlet.flow", "cooler.area", "cooler.hot.outlet.temperature"


def counterflow(hot=None, **more):
    plant, fluid = htm.Flowsheet(), {"specific_heat": 4000}
    plant.cooler = htm.Exchanger(
        **{"arrangement": "counter", "area": 20, "overall_coefficient": 1000, **more},
        hot={"fluid": fluid, "inlet": {"flow": 5, "temperature": 360}, **(hot or {})},
        cold={"fluid": fluid, "inlet": {"flow": 8, "temperature": 300}},
    )
    return plant


def hot_outlet(flow, area):
    ratio, units = 5 / flow, 1000 * area / 20_000
    decay = np.exp(-units * (1 - ratio))
    return 360 - 60 * (1 - decay) / (1 - ratio * decay)


@pytest.fixture
def alone(monkeypatch):
    """The rows that needed a solve of their own."""
    rows, solve = [], _Chunk._solve_alone
    monkeypatch.setattr(_Chunk, "_solve_alone", lambda chunk, row: (rows.append(row), solve(chunk, row))[1])
    return rows


def test_a_grid_follows_the_closed_form_from_one_solve(alone):
    vary = {FLOW: {"min": 0.3, "max": 300, "points": 30, "spacing": "logarithmic"}, AREA: ["2 m2", 20, "1000 ft2"]}
    result = htm.sweep(counterflow(), vary=vary)
    table = result.table
    assert list(table[AREA][:4]) == pytest.approx([2, 20, 92.90304, 2])
    assert list(table[FLOW][::3]) == pytest.approx(np.geomspace(0.3, 300, 30))
    assert list(table[OUTLET]) == pytest.approx(list(hot_outlet(table[FLOW], table[AREA])), abs=1e-6)
    assert (result["sweep.points"], result["sweep.failed"], result["cooler.hot.inlet.flow"]) == (90, 0, 5)
    assert FLOW not in result
    assert len(alone) < 4


@pytest.mark.parametrize(
    "points",
    [
        pd.DataFrame({FLOW: [6, 9], AREA: [10.0, 30.0]}, index=["a", "b"]),
        [{FLOW: "21.6 t/h", AREA: 10}, {"cooler": {"area": "30 m2", "cold": {"inlet": {"flow": 9}}}}],
        {FLOW: [6, 9], AREA: (10, 30)},
    ],
    ids=["frame", "rows", "columns"],
)
def test_listed_points_are_not_crossed(points):
    table = htm.sweep(counterflow(), points=points, report=[OUTLET]).table
    assert list(table.columns) == [FLOW, AREA, OUTLET, "status", "reason", "warnings"]
    assert list(table[OUTLET]) == pytest.approx([hot_outlet(6, 10), hot_outlet(9, 30)])


def test_a_word_is_swept_and_put_back():
    plant = counterflow()
    table = htm.sweep(plant, vary={"cooler.arrangement": ["parallel", "counter"], AREA: [10, 20, 40]}).table
    parallel = 360 - 60 * -np.expm1(-np.array([0.5, 1, 2]) * 1.625) / 1.625
    assert list(table[OUTLET]) == pytest.approx([*parallel, *hot_outlet(8, np.array([10, 20, 40]))])
    assert (plant.cooler.arrangement, plant.cooler.area.value, plant.cooler.duty.value) == ("counter", 20, None)


def test_a_point_that_fails_is_a_row_with_its_reason():
    plant = counterflow(area=None, hot={"outlet": {"temperature": 330}})
    result = htm.sweep(plant, points=pd.DataFrame({OUTLET: [340, 290, -5, math.nan, 320, 310]}))
    table = result.table
    assert list(table["status"]) == ["solved", "no solution", "wrong input", "wrong input", "solved", "solved"]
    assert ["no area is enough" in table["reason"][1], "must be above" in table["reason"][2]] == [True, True]
    assert table[AREA][1:4].isna().all()
    assert list(hot_outlet(8, table[AREA].dropna())) == pytest.approx([340, 320, 310])
    assert "3 of 6 points have no answer" in result.warnings[0]


def test_a_bug_at_one_point_is_reported_as_one_and_costs_only_its_row(monkeypatch):
    def check(unit):
        return [] if unit.area.value != 20 else [1 / 0]

    monkeypatch.setattr(htm.Exchanger, "check", check)
    with pytest.warns(RuntimeWarning, match="has a bug"):
        result = htm.sweep(counterflow(), vary={AREA: list(range(10, 40))})
    assert list(result.table["status"]) == ["solved"] * 10 + ["internal error"] + ["solved"] * 19
    assert result["sweep.failed"] == 1
    assert "In row 10: htmodels has a bug at this point: ZeroDivisionError" in result.warnings[0]
    assert "in check (test_sweep.py:" in result.warnings[0]
    assert not any("no answer" in warning for warning in result.warnings)


@pytest.mark.parametrize("step", ["refit_fluids", "passed"])
def test_a_bug_in_solving_many_points_at_once_is_reported_and_loses_none(monkeypatch, step):
    monkeypatch.setattr(BatchChecks, step, lambda *_: {}["typo"])
    with pytest.warns(RuntimeWarning, match="many points at once.*KeyError"):
        result = htm.sweep(counterflow(), vary={AREA: list(range(10, 20))})
    assert list(result.table[OUTLET]) == pytest.approx(list(hot_outlet(8, result.table[AREA])))
    assert "KeyError('typo')" in result.warnings[0]


def test_an_operation_that_lanes_lack_is_reported(monkeypatch):
    monkeypatch.setattr(htm.Exchanger, "check", lambda unit: [float.hex(unit.area.value)])
    with pytest.warns(RuntimeWarning, match="many points at once.*TypeError"):
        assert htm.sweep(counterflow(), vary={AREA: list(range(10, 20))})["sweep.failed"] == 0


@pytest.mark.parametrize("kind", sorted(set(TYPES) - {"laminar_tube_profile"}))
def test_the_checks_of_every_block_take_lanes(kind):
    """Each given size, flow and pressure differs from point to point."""
    plant = htm.load(tomllib.loads(starter(kind)))
    given = [(each, quantity_of(each)) for each in plant.component_data_objects(pyo.Var) if each.fixed and each.value]
    points = {
        path_of(variable): variable.value * np.linspace(1, 0.9999, 7)
        for variable, declared in given
        if declared and not (declared.whole or declared.options or declared.default or declared.name == "quality")
    }
    assert not any("has a bug" in warning for warning in htm.sweep(plant, points=points).warnings)


def test_a_check_that_needs_floats_gets_them_without_full_solves(monkeypatch, alone):
    monkeypatch.setattr(htm.Exchanger, "check", lambda unit: [f"{(np.ones(2) * unit.area.value).sum():.0f}"])
    table = htm.sweep(counterflow(), vary={AREA: list(range(10, 20))}).table
    assert list(table["warnings"]) == [f"cooler: {2 * area}" for area in range(10, 20)]
    assert len(alone) == 1


def test_a_parameter_of_the_users_and_an_optimum_at_each_point():
    plant = counterflow(area=None)
    plant.price = pyo.Param(initialize=1.0, mutable=True)
    plant.cost = pyo.Objective(expr=plant.price * plant.cooler.area - plant.cooler.duty / 1000)
    table = htm.sweep(plant, vary={"price": [5, 20]}).table
    # At the optimum, one more square metre brings its price in kilowatts.
    gains = (hot_outlet(8, table[AREA] - 1e-3) - hot_outlet(8, table[AREA] + 1e-3)) * 20 / 2e-3
    assert list(gains) == pytest.approx([5, 20], rel=1e-4)
    assert plant.price.value == 1


@pytest.mark.parametrize(
    ("name", "path", "low", "high", "most_alone"),
    [
        ("methanol-cooler-rating", "cooler.tube_side.inlet.flow", 5, 400, 3),
        ("methanol-cooler-rating", "cooler.tubes.length", 4, 5, 6),
        ("methanol-cooler-rating", "cooler.shell_side.inlet.temperature", 330, 395, 3),
        ("library-fluids", "{}.cold.inlet.flow", 0.01, 10, 12),
        ("three-zone-condenser", "{}.cold.inlet.temperature", 280, 310, 3),
        ("insulated-line", "{}.inlet.flow", 0.05, 5, 3),
        ("hairpins", "{}.overdesign", 0, 0.5, 12),
    ],
)
def test_each_row_is_what_a_single_solve_gives(name, path, low, high, most_alone, alone):
    table = case(name)
    path = path.format(next(iter(table["blocks"])))
    count = 3 if name == "hairpins" else 14
    rows = htm.run({**table, "sweep": {"vary": {path: {"min": low, "max": high, "points": count}}}}).table
    assert len(alone) <= most_alone
    for _, row in rows.iloc[:: count // 3].iterrows():
        plant = htm.load(table)
        plant.find_component(path).fix(row[path])
        if row["status"] != "solved":
            assert refusal(htm.Error, htm.solve, plant) == row["reason"]
            continue
        single, figures = htm.solve(plant), row.iloc[1:-3].dropna()
        assert dict(figures) == pytest.approx({column: single[column] for column in figures.index}, rel=2e-3, abs=1e-6)
        assert [each[:25] for each in row["warnings"].split(" | ") if each] == [each[:25] for each in single.warnings]


def test_an_inlet_on_the_saturation_line_is_refused_among_its_neighbours():
    plant = htm.Flowsheet()
    plant.heater = htm.Heater(fluid="water", inlet={"flow": 1, "pressure": "1 atm"}, duty=-1e4)
    table = htm.sweep(plant, vary={"heater.inlet.temperature": [*range(340, 350), 373.08]}).table
    assert list(table["status"]) == [*["solved"] * 10, "wrong input"]


def test_a_case_may_sweep_a_volume_flow_and_a_key_that_displaces_a_default():
    table = case("methanol-cooler-rating", {"tubes.pitch": None})
    vary = {"cooler.tube_side.inlet.flow": ["200 m3/h", "300 m3/h"], "cooler.tubes.pitch": ["24 mm", "25 mm"]}
    report = ["cooler.tube_side.inlet.flow", "cooler.tubes.pitch_ratio"]
    rows = htm.run({**table, "sweep": {"vary": vary, "report": report}}).table
    assert list(rows[report[0]]) == pytest.approx(np.array([200, 200, 300, 300]) / 3600 * 997.1, rel=2e-4)
    assert list(rows[report[1]]) == pytest.approx([1.2, 1.25, 1.2, 1.25])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "needs vary or points"),
        ({"vary": {"cooler.aera": [1]}}, 'Did you mean "area"'),
        ({"vary": {AREA: ["2 kg"]}}, 'sweep.vary."cooler.area"[0]'),
        ({"vary": {AREA: {"min": 1, "max": 2}}}, "needs min, max and points"),
        ({"vary": {AREA: {"min": 3, "max": 2, "points": 2}}}, "Swap"),
        ({"vary": {AREA: []}}, "at least one"),
        ({"vary": {AREA: 3}}, "must be a list"),
        ({"vary": {"cooler.lmtd": [3]}}, "follows from other values"),
        ({"vary": {"cooler.hot.fluid": ["water"]}}, "cannot be swept"),
        ({"vary": {"cooler.duty": [1e5]}}, "too many"),
        ({"vary": {AREA: [1]}, "report": ["cooler.dutty"]}, 'Did you mean "duty"'),
        ({"points": {AREA: [1, 2], FLOW: [1]}}, "one length"),
        ({"points": [{AREA: 1}, {FLOW: 1}]}, "points[1]"),
        ({"vary": {path: {"min": 1, "max": 2, "points": 2000} for path in (AREA, FLOW)}}, "at most 2000000"),
        ({"vary": {AREA: [1]}, "workers": 0}, "workers is 0"),
    ],
)
def test_a_sweep_that_is_wrongly_posed(arguments, words):
    assert words in refusal(htm.InputError, htm.sweep, counterflow(), **arguments)


def test_a_case_file_cannot_name_a_cluster():
    table = case("flow-sweep")
    table["sweep"]["scheduler"] = "tcp://127.0.0.1:1"
    assert "sweep.scheduler: unknown key" in refusal(htm.InputError, htm.run, table)


def test_the_command_writes_the_table(tmp_path):
    file = tmp_path / "case.toml"
    text = (
        CASE_FILES["flow-sweep"].read_text().replace("heater", "=heater").replace("blocks.=heater", 'blocks."=heater"')
    )
    file.write_text(text.replace('"0.5 kg/s"', '"0 kg/s"').replace("points = 20", "points = 21"))
    outputs = ["--csv", tmp_path / "table.csv", "--xlsx", tmp_path / "table.xlsx"]
    run = CliRunner().invoke(main, list(map(str, ["run", file, "--json", *outputs])), catch_exceptions=False)
    outlets = [row["=heater.cold.outlet.temperature"] for row in json.loads(run.stdout)["table"]]
    # From the effectiveness of one shell pass.
    assert [outlets[at] for at in (1, 5, 10, 20)] == pytest.approx([362.747, 343.361, 327.57, 315.065], abs=0.03)
    assert list(pd.read_csv(outputs[1])["'=heater.cold.outlet.temperature"]) == pytest.approx(outlets)
    sheet = openpyxl.load_workbook(outputs[3])["Table"]
    assert [cell.value for cell in sheet["B"]] == ["=heater.cold.outlet.temperature", *map(pytest.approx, outlets)]
    assert {cell.data_type for cell in sheet[1]} == {"s"}


def test_an_output_is_never_an_input(tmp_path):
    file, link = tmp_path / "case.toml", tmp_path / "link.csv"
    file.write_bytes(before := CASE_FILES["flow-sweep"].read_bytes())
    link.hardlink_to(file)
    for output, words in ((file, "is an input"), (link, "is an input"), (tmp_path / "no" / "t.csv", "folder")):
        run = CliRunner().invoke(main, ["run", str(file), "--csv", str(output)])
        assert (run.exit_code, words in run.stderr, file.read_bytes()) == (2, True, before)


def test_lanes_that_are_kept_have_done_what_floats_would():
    def code(first, second):
        size = max(abs(first - second) ** 0.5, 1 / second)
        return f"{size:.3f} in {math.floor(first)}" if first > 2 * second or not first < 0 else f"{-size:g}"

    numbers = np.random.default_rng(1).uniform(-3, 3, (2, 300)).round(1)
    waiting, runs = np.arange(300), 0
    while len(waiting):
        run, runs = Lockstep(len(waiting)), runs + 1
        try:
            texts = run.texts(code(*(run.number(row[waiting]) for row in numbers)))
        except (OutOfStep, ZeroDivisionError):
            assert numbers[1, waiting[0]] == 0
            waiting = waiting[1:]
            continue
        assert texts == [code(*pair) for pair in numbers.T[waiting[run.kept]].tolist()]
        waiting = waiting[~run.kept]
    assert runs < 40


def test_lanes_take_numpys_scalars_and_functions_but_no_arrays():
    run = Lockstep(3)
    lanes = run.number(np.array([1.0, 4.0, 9.0]))
    assert list((np.float64(2) * np.sqrt(lanes) + np.int64(1)).numbers) == [3, 5, 7]
    assert (np.isfinite(lanes), np.float64(5) > lanes, list(run.kept)) == (True, True, [True, True, False])
    assert (int(lanes / 5), list(run.kept)) == (0, [True, True, False])
    for operation in (lambda: np.ones(3) / lanes, lambda: lanes * np.ones(3), lambda: lanes < np.ones(3)):
        with pytest.raises(OutOfStep):
            operation()


def test_each_reason_for_a_failure_is_told():
    plant = counterflow()
    plant.cooler.area.unfix()
    warnings = htm.sweep(plant, points={OUTLET: [340, 290, 280, 900], FLOW: [10] * 4}).warnings
    assert "3 of 4 points have no answer. In row 1" in warnings[0]
    assert "1 of them fail for another reason. In row 3" in warnings[1]


def test_a_pump_is_swept_by_volume():
    table = htm.run(case("run-around-coil") | {"sweep": {"vary": {"pump.flow": ["1.8 m3/h", "3.6 m3/h"]}}}).table
    assert table["pump.volume_flow"].tolist() == pytest.approx([5e-4, 1e-3])
    assert set(table["status"]) == {"solved"}
