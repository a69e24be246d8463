"""Monitoring against synthetic logs from separate models."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
import synthetic_logs as synthetic
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from scipy.optimize import minimize
from support import CASE_FILES, case, changed, refusal, warned
from synthetic_logs import AREA, CLEAN, OIL, UNITS, WATER, counterflow, oil_cooler

import htmodels as htm
from htmodels.cli import main
from htmodels.studies.monitoring import rows as solving

DAY = 86400
CASE = case("fouling-monitor")
READINGS = {path: entry | {"unit": UNITS[entry["column"]]} for path, entry in CASE["monitor"]["readings"].items()}
FOULING = "monitor.cooler.fouling"


def monitor(log, changes=None, readings=None, **keys):
    entries = {path: entry for path, entry in (READINGS | (readings or {})).items() if entry}
    return htm.monitor(htm.load(changed(CASE, changes or {})), log, readings=entries, **keys)


def figure(result, name):
    return result[f"monitor.cooler.{name}"]


def test_exact_readings_give_the_hand_model_back_even_below_zero():
    log, truth = oil_cooler(40, law=lambda days: -2e-4 + 2e-5 * days, noise=0)
    result = monitor(log.sample(frac=1, random_state=1), limit="0.005 m2 K/W")
    table = result.table
    assert table["time"].tolist() == log["Time"].tolist()
    assert table[FOULING].to_numpy() == pytest.approx(truth["fouling"], abs=1e-9)
    assert table["cooler.duty"].to_numpy() == pytest.approx(truth["duty"], rel=1e-7)
    assert table["cooler.overall_coefficient"].to_numpy() == pytest.approx(1 / (1 / CLEAN + truth["fouling"]))
    assert figure(result, "linear.chosen")
    assert figure(result, "forecast.time") == pytest.approx(log["Time"][0].timestamp() + 260 * DAY, abs=60)


def test_rows_near_a_pinch_are_reached_from_an_ordinary_one():
    oil, fouling = np.array([10, 10, 2.5, 1.6]), np.array([5e-3, 5e-3, 3e-5, 1e-4])
    _, cooled, warmed = counterflow(AREA / (1 / CLEAN + fouling), oil * OIL, 14 * WATER, 120, 20)
    assert cooled[-1] - 20 < 0.01
    log = dict(zip(["Hours", *UNITS], [range(4), 3.6 * oil, 120, cooled, 3.6 * 14, 20, warmed], strict=True))
    assert monitor(pd.DataFrame(log)).table[FOULING].to_numpy() == pytest.approx(fouling, abs=1e-8)


def test_reconciliation_is_the_constrained_least_squares_answer():
    log = oil_cooler(3, noise=1.5)[0]
    table = monitor(log).table
    for row, readings in enumerate(log[list(UNITS)].to_numpy()):
        spreads = np.where([tag.startswith("F") for tag in UNITS], 0.01 * readings, 0.2)

        def duties(errors, readings=readings, spreads=spreads):
            oil, hot, cooled, water, cold, warmed = readings + errors * spreads
            return np.array([oil * OIL * (hot - cooled), water * WATER * (warmed - cold)]) / 3.6

        balance = {"type": "eq", "fun": lambda errors: np.diff(duties(errors)) / 1e4}
        errors = minimize(lambda errors: errors @ errors, np.zeros(6), constraints=balance, tol=1e-12).x
        assert table["cooler.duty"][row] == pytest.approx(duties(errors)[0], rel=1e-5)
        assert table["cooler.hot.outlet.temperature"][row] - 273.15 == pytest.approx(
            readings[2] + 0.2 * errors[2], abs=1e-3
        )
        given, taken = duties(0)
        assert table["monitor.cooler.balance_error"][row] == pytest.approx(2 * (given - taken) / (given + taken))


LAWS = {
    "linear": (lambda days: 5e-5 + 3e-6 * days, {"offset": 5e-5, "rate": 3e-6 / DAY}, 250),
    "asymptotic": (lambda days: 9e-4 * -np.expm1(-days / 120), {"asymptote": 9e-4, "time_constant": 120 * DAY}, 263.67),
    "power_law": (lambda days: 5e-5 * days**0.5, {"offset": 0, "coefficient": 5e-5, "exponent": 0.5}, 256),
}


@pytest.mark.parametrize("name", LAWS)
def test_a_noisy_log_gives_its_law_back(name):
    law, parameters, days_to_limit = LAWS[name]
    log, truth = oil_cooler(law=law, seed=2)
    result = monitor(log, limit=8e-4)
    assert (figure(result, f"{name}.chosen"), figure(result, "cleanings")) == (1, 0)
    for parameter, value in parameters.items():
        error = figure(result, f"{name}.{parameter}_error")
        assert abs(figure(result, f"{name}.{parameter}") - value) < 3 * error
        assert error < 0.1 * (value or 1e-4)
    earliest, latest = (
        (figure(result, f"forecast.{end}") - log["Time"][0].timestamp()) / DAY for end in ("earliest", "latest")
    )
    assert 0.85 * days_to_limit < earliest < days_to_limit < latest < 1.15 * days_to_limit
    misses = (result.table[FOULING] - truth["fouling"]) / result.table[f"{FOULING}_uncertainty"]
    assert misses.std() == pytest.approx(1, abs=0.12)


def test_the_example_through_the_command(tmp_path):
    assert synthetic.EXAMPLE.read_text(encoding="utf-8") == synthetic.example_text()
    assert CliRunner().invoke(main, ["examples", "fouling-monitor", str(tmp_path)]).exit_code == 0
    line = ["monitor", *(str(tmp_path / f"fouling-monitor.{suffix}") for suffix in ("toml", "csv"))]
    assert "Cleanings: 2026-05-05 00:00" in CliRunner().invoke(main, [*line, "--units", "us"]).stdout
    answer = json.loads(CliRunner().invoke(main, [*line, "--json"]).stdout)
    flagged = {index: row["status"] for index, row in enumerate(answer["table"]) if row["status"] != "ok"}
    assert flagged == {57: "bad", 58: "bad", 150: "gross_error", 301: "impossible"} | dict.fromkeys(
        range(236, 240), "shut_down"
    )
    assert answer["table"][57]["cooler.hot.inlet.flow"] > 0
    assert FOULING not in answer["table"][57]
    for run in ("runs[0].", ""):
        assert answer["values"][f"monitor.cooler.{run}asymptotic.asymptote"] == pytest.approx(6e-4, rel=0.04)
        assert answer["values"][f"monitor.cooler.{run}asymptotic.time_constant"] == pytest.approx(45 * DAY, rel=0.1)


def test_cleanings_found_or_given_and_a_limit_never_reached():
    log = oil_cooler(300, 150, law=lambda days: 6e-4 * -np.expm1(-(days % 49) / 15))[0]
    found = monitor(log, limit="0.0007 m2 K/W")
    times = [log["Time"][row] for row in (98, 196, 294)]
    assert [figure(found, f"cleanings[{index}].time") for index in range(3)] == [time.timestamp() for time in times]
    assert warned(found, "too young")
    assert (figure(found, "cleanings"), figure(found, "forecast.reached")) == (3, 0)
    assert "monitor.cooler.forecast.time" not in found
    given = monitor(log, limit="0.0007 m2 K/W", cleanings=[str(times[0]), times[1], times[2].date()])
    assert given.values == pytest.approx(found.values)
    assert figure(monitor(log, cleanings=[]), "cleanings") == 0


@pytest.mark.parametrize("law", [lambda days: 2e-4 + 0 * days, lambda days: 4e-4 + 2e-4 * np.cos(days / 30)])
def test_noise_and_seasons_are_no_cleanings(law):
    assert figure(monitor(oil_cooler(law=law)[0]), "cleanings") == 0


def test_a_limit_on_the_duty_is_taken_at_the_case_s_conditions():
    duty = counterflow(AREA / (1 / CLEAN + 4e-4), 10 * OIL, 50 / 3.6 * WATER, 120, 25)[0]
    assert figure(monitor(oil_cooler(6)[0], limit={"cooler.duty": duty}), "limit") == pytest.approx(4e-4)


def test_twin_sensors_and_faulty_rows():
    log, truth = oil_cooler(8, noise=0)
    log["TI-103"] = log["TI-101"] + [0.5, 5, np.nan, 0, 0, 0, 0, 0]
    log.loc[3, "FI-101"], log.loc[4, "TI-102"], log.loc[5, "Time"] = -9999, log["TI-201"][4] - 0.1, pd.NaT
    twin = {"column": "TI-103", "unit": "degC", "uncertainty": "0.4 K"}
    path = "cooler.hot.inlet.temperature"
    readings = {path: [READINGS[path], twin], "cooler.cold.outlet.temperature": None}
    table = monitor(pd.concat([log, log[7:]]), readings=readings).table
    assert " ".join(table["status"]) == "ok gross_error ok impossible impossible ok ok repeated bad"
    assert table[path][0] == pytest.approx(log["TI-101"][0] + 273.15 + 0.1)
    assert table[FOULING][2] == pytest.approx(truth["fouling"][2])


def test_the_case_s_figures_give_way_to_what_the_readings_settle():
    log, truth = oil_cooler(4, noise=0)
    checking = {"overdesign": "?", "hot.outlet.temperature": "50 degC", "cold.fouling": 3e-4}
    result = monitor(log, checking, {"cooler.cold.inlet.flow": None})
    assert result.table["cooler.cold.inlet.flow"].to_numpy() == pytest.approx(log["FI-201"] / 3.6)
    assert result.table[FOULING].to_numpy() == pytest.approx(truth["fouling"], abs=1e-9)
    assert figure(result, "limit") == pytest.approx(3e-4)
    unread = dict.fromkeys(["cooler.cold.inlet.flow", "cooler.cold.outlet.temperature"])
    assert warned(monitor(log, None, unread), "cooler.cold.inlet.flow is not in the log")
    log["FI-201"] *= 1.04
    assert warned(monitor(log), "3.9 % less heat")


def test_a_steam_heater_with_a_gauge_pressure_and_a_volume_flow():
    gauge, inlet, fouling = np.array([2.0, 0.6, 9, 3, 3]), np.array([358.0, 285, 340, 330, 330]), 2e-4
    saturated = PropsSI("T", "P", gauge * 1e5 + 101325, "Q", 1, "water")
    outlet = inlet + 15
    for _ in range(20):
        heat = 7.5 * np.diff([PropsSI("H", "T", each, "P", 3e5, "water") for each in (inlet, outlet)], axis=0)[0]
        outlet = saturated - (saturated - inlet) * np.exp(-3.5 / (1 / 2800 + fouling) * (outlet - inlet) / heat)
    outlet[3], outlet[4] = inlet[3], 420
    volume = 7.5 * 3600 / PropsSI("D", "T", inlet, "P", 3e5, "water")
    log = {"Hours": range(5), "heater.hot.inlet.pressure [barg]": gauge, "Heater.Cold.Inlet.Flow (m3/h)": volume}
    log |= {"heater.cold.inlet.temperature": inlet, "heater.cold.outlet.temperature": outlet}
    changes = {"area": 3.5, "clean_coefficient": 2800, "overall_coefficient": None, "cold.outlet.temperature": None}
    table = htm.monitor(htm.load(case("steam-heater", changes)), pd.DataFrame(log)).table
    assert table["status"].tolist() == ["ok", "ok", "ok", "shut_down", "impossible"]
    assert table["monitor.heater.fouling"][:3].to_numpy() == pytest.approx(fouling, rel=0.005)
    latent = np.diff([PropsSI("H", "T", saturated, "Q", quality, "water") for quality in (0, 1)], axis=0)[0]
    assert table["heater.hot.inlet.flow"][:3].to_numpy() == pytest.approx((heat / latent)[:3], rel=0.002)


def test_thermometers_on_saturated_steam_are_reconciled_and_stand_for_its_pressure():
    changes = {"area": 3.5, "clean_coefficient": 2800, "overall_coefficient": None, "cold.outlet.temperature": None}
    log = {"Hours": [0, 1], "heater.hot.inlet.temperature": [420.3, 419.7], "heater.cold.outlet.temperature": 370}
    log |= {"heater.hot.outlet.temperature": [419.7, 420.3]}
    log |= {"heater.cold.inlet.pressure [bar]": 3, "heater.cold.outlet.pressure [bar]": [2.99, 3.01]}
    table = htm.monitor(htm.load(case("steam-heater", changes)), pd.DataFrame(log)).table
    assert table["status"].tolist() == ["ok", "ok"]
    assert table["heater.hot.outlet.temperature"].to_numpy() == pytest.approx(420, abs=1e-3)


def test_the_clean_coefficient_follows_each_row_as_a_rating_does():
    plant, rated = htm.load(CASE_FILES["methanol-cooler-rating"]), []
    for share, temperature in (1, 368), (0.3, 330), (1.4, 385):
        plant.cooler.tube_side.inlet.flow.fix(69 * share)
        plant.cooler.shell_side.inlet.temperature.fix(temperature)
        rated.append(htm.solve(plant).values)
    ends = ("inlet.flow", "inlet.temperature", "outlet.temperature")
    truth = pd.DataFrame(rated)
    log = truth[[f"cooler.{side}_side.{end}" for side in ("shell", "tube") for end in ends]].assign(Days=range(3))
    log["cooler.tube_side.inlet.pressure"], log["cooler.tube_side.outlet.pressure"] = 3e5, 2.7e5
    log.loc[3] = log.loc[2]
    log.loc[3, ["cooler.tube_side.inlet.pressure", "cooler.tube_side.outlet.pressure"]] = 6e3, 5e3
    plant = htm.load(CASE_FILES["methanol-cooler-rating"])
    result = htm.monitor(plant, log)
    table = result.table[:3]
    assert table["cooler.clean_coefficient"].to_numpy() == pytest.approx(truth["cooler.clean_coefficient"], rel=2e-3)
    assert table[FOULING].to_numpy() == pytest.approx(0.0002 + 0.00033 * 20 / 16, rel=0.01)
    assert "would boil" in result.table["reason"][3]
    assert warned(result, "tube_side", "velocity")
    assert plant.cooler.duty.value is None


def test_two_exchangers_in_series_and_one_that_the_log_does_not_reach():
    plant = htm.load(CASE)
    water = {"fluid": "cooling_water", "inlet": {"flow": 5, "temperature": "10 degC"}}
    plant.trim = htm.Exchanger(
        arrangement="counter", area=10, clean_coefficient=500, hot={"inlet": "cooler.hot.outlet"}, cold=water
    )
    log, truth = oil_cooler(4, noise=0)
    alone = htm.monitor(plant, log, readings=READINGS)
    assert warned(alone, "trim: the readings do not settle its fouling", "trim.hot.outlet.temperature")
    assert "trim.duty" not in alone.table
    outlets = counterflow(10 / (1 / 500 + 1e-3), log["FI-101"] / 3.6 * OIL, 5 * WATER, log["TI-102"], 10)[1:]
    log["trim.hot.outlet.temperature [C]"], log["trim.cold.outlet.temperature [C]"] = outlets
    for table in alone.table, (both := htm.monitor(plant, log, readings=READINGS).table):
        assert table[FOULING].to_numpy() == pytest.approx(truth["fouling"], abs=1e-9)
    assert both["monitor.trim.fouling"].to_numpy() == pytest.approx(1e-3)


def test_a_job_gives_the_same_after_a_journey_to_a_worker(monkeypatch):
    log = oil_cooler(5)[0]
    expected = monitor(log).table
    monkeypatch.setattr(solving, "in_chunks", lambda job, rows, *_: pickle.loads(pickle.dumps(job))(rows))
    pd.testing.assert_frame_equal(monitor(log).table, expected)


HOT = "cooler.hot.inlet"


@pytest.mark.parametrize(
    ("readings", "changes", "words"),
    [
        ({f"{HOT}.temperature": "TI-101"}, {}, '.unit = "degC"'),
        ({f"{HOT}.flow": {"column": "FI-101", "unit": "ton/h"}}, {}, "several meanings"),
        ({f"{HOT}.flow": {"column": "FI-101", "unit": "m3/h"}}, {}, "density"),
        ({f"{HOT}.flow": {"column": "FI-101", "units": "t/h"}}, {}, 'Did you mean "unit"'),
        ({f"{HOT}.flow": {"column": "FI-101", "unit": "t/h", "uncertainty": 0}}, {}, "above zero"),
        ({f"{HOT}.flw": "FI-101"}, {}, 'Did you mean "flow"'),
        ({"cooler.hot.outlet.temperature": None, "cooler.cold.outlet.temperature": None}, {}, "Add a reading of"),
        ({}, {"area": None, "hot.outlet.temperature": "50 degC"}, "Give cooler.area"),
        ({}, {"area": None, "clean_coefficient": None, "conductance": 4e4}, "Give its area"),
    ],
)
def test_refusals_name_the_remedy(readings, changes, words):
    assert words in refusal(htm.InputError, monitor, oil_cooler(3)[0], changes, readings)


def test_the_case_settles_an_unclear_unit_but_cannot_overrule_a_clear_one():
    log = oil_cooler(3)[0]
    tons = log.rename(columns={"FI-101": "FI-101 [ton/h]"})
    assert "several meanings" in refusal(htm.InputError, monitor, tons, None, {f"{HOT}.flow": "FI-101"})
    assert math.isclose(monitor(tons).table["cooler.duty"][0], monitor(log).table["cooler.duty"][0])
    assert "the log says degF" in refusal(htm.InputError, monitor, log.rename(columns={"TI-101": "TI-101 [degF]"}))


def test_a_log_with_no_good_row_is_kept_and_says_why():
    result = monitor(oil_cooler(3)[0].assign(**{"FI-101": 0}))
    assert result.table["status"].tolist() == ["shut_down"] * 3
    assert warned(result, "no row can be used", "FI-101")


def rated_log(cases, paths):
    """Readings from ratings of the same unit with known foulings."""
    results = [htm.run(each) for each in cases]
    days = pd.date_range("2026-01-01", periods=len(results))
    return pd.DataFrame({"Time": days} | {path: [result[path] for result in results] for path in paths})


@pytest.mark.parametrize(
    "fitting",
    [
        {"type": "valve", "pressure_drop": "1 bar"},
        {"type": "pump", "pressure_rise": "1 bar", "efficiency": 0.7},
        {"type": "splitter", "fractions": [0.3]},
    ],
    ids=lambda fitting: fitting["type"],
)
def test_an_exchanger_before_a_fitting(fitting):
    def plant(fouling):
        hot, cold = (
            {"fluid": "water", "inlet": {"flow": 5, "temperature": each, "pressure": 3e5}} for each in (363, 293)
        )
        cooler = {"type": "exchanger", "arrangement": "counter", "area": 20, "clean_coefficient": 800}
        cooler |= {"hot": hot | {"fouling": fouling}, "cold": cold}
        return {"blocks": {"cooler": cooler, "next": fitting | {"inlet": "cooler.cold.outlet"}}}

    log = rated_log(map(plant, (1e-4, 2e-3)), ["cooler.hot.outlet.temperature"])
    assert htm.monitor(htm.load(plant(0)), log).table[FOULING].tolist() == pytest.approx([1e-4, 2e-3], abs=2e-6)


@pytest.mark.parametrize("thermometers", [["outlet"], ["outlet", "vapour_outlet"]])
def test_a_pool_s_thermometer_stands_for_its_pressure(thermometers):
    changes = [{"shell_side.fouling": each, "shell_side.inlet.pressure": 5.84e5 + 1e8 * each} for each in (1e-4, 3e-4)]
    paths = [*(f"reboiler.shell_side.{end}.temperature" for end in thermometers), "reboiler.tube_side.inlet.flow"]
    log = rated_log((case("butane-kettle", change) for change in changes), paths)
    table = htm.monitor(htm.load(case("butane-kettle")), log).table
    # The tube side's 0.0002 counts by the ratio of the diameters.
    assert table["monitor.reboiler.fouling"].tolist() == pytest.approx([3.4e-4, 5.4e-4], rel=2e-3)
