"""`--set`, `--unset`, `check`, and messages in US units."""

import json
import re

import pytest
from support import CASE_FILES
from test_command import MAIN_JOB, SIMPLE, invoke, rows

from htmodels.cases.overrides import changed_case, value_of
from htmodels.reports.wording import in_units
from htmodels.units import Kind, kinds, show, to_si

SWEEP, TRANSIENT, MONITOR = (CASE_FILES[name] for name in ("flow-sweep", "rod-quench", "fouling-monitor"))
DESIGN, WALL = CASE_FILES["methanol-cooler-design"], CASE_FILES["insulated-pipe"]


def options(changes):
    return [word for change in changes for word in ("--set" if "=" in change else "--unset", change)]


def values(case, *changes):
    return json.loads(invoke("run", case, "--json", *options(changes)).stdout)["values"]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('"25 m2"', "25 m2"),
        ("'25 m2'", "25 m2"),
        (" 2.5e3 ", 2500),
        ("?", "?"),
        ("True", True),
        ("MEG-30%", "MEG-30%"),
        ("3 # 4", "3 # 4"),
        ("1\nother = 2", "1\nother = 2"),
        ("2026-03-14", "2026-03-14"),
        ("[1,2]", [1, 2]),
        ('[20 m2,30 m2, "?"]', ["20 m2", "30 m2", "?"]),
        ("[wall.layers[0].thickness, 2 W/(m K)]", ["wall.layers[0].thickness", "2 W/(m K)"]),
        ("{min=1 m,max=2,inner.list=[a]}", {"min": "1 m", "max": 2, "inner": {"list": ["a"]}}),
    ],
)
def test_a_value_needs_no_quotes(text, value):
    assert value_of(text) == value


def test_set_changes_frees_and_unsets():
    before = SIMPLE.read_bytes()
    sized = values(SIMPLE)
    halved = values(SIMPLE, f"COOLER.Overall_Coefficient={sized['cooler.overall_coefficient'] / 2} W/(m2 K)")
    assert halved["cooler.area"] == pytest.approx(2 * sized["cooler.area"])
    outlet = "cooler.hot.outlet.temperature"
    for freeing in (outlet, f"{outlet}=?"):
        assert values(SIMPLE, f"cooler.area={sized['cooler.area']}", freeing)[outlet] == pytest.approx(sized[outlet])
    assert SIMPLE.read_bytes() == before


def test_set_reaches_lists_fluids_and_studies():
    assert values(WALL, "pipe.between[1]=260 degC")["pipe.heat_flow"] == pytest.approx(0, abs=1e-6)
    assert values(WALL, "pipe.layers[1].thickness=2 in")["pipe.layers[1].thickness"] == pytest.approx(0.0508)
    single = values(SWEEP, "sweep", "heater.cold.inlet.flow=2", "fluids.water.specific_heat=4 kJ/(kg K)")
    assert single["heater.cold.capacity_rate"] == pytest.approx(8000)
    assert values(WALL, "sweep.vary.pipe.length=[1 m, 2 m, 3 m]")["sweep.points"] == 3
    for path in ("sweep.vary.heater.cold.inlet.flow.points", 'Sweep.vary."heater.cold.inlet.flow".points'):
        assert values(SWEEP, f"{path}=2")["sweep.points"] == 2
    assert changed_case({}, ["title=101"], [])["title"] == "101"


def test_set_reaches_monitoring():
    run = invoke("monitor", MONITOR, MONITOR.with_suffix(".csv"), "--json", "--set", "monitor.limit=0.001")
    assert json.loads(run.stdout)["values"]["monitor.cooler.limit"] == 0.001


@pytest.mark.parametrize(
    ("case", "arguments", "words"),
    [
        (SIMPLE, ["--set", "cooler.area"], "give PATH=VALUE"),
        (SIMPLE, ["--set", "=3"], "give PATH=VALUE"),
        (SIMPLE, ["--set", "cooler.hot.fouling="], "--unset cooler.hot.fouling"),
        (SIMPLE, ["--set", "coler.area=3"], 'Did you mean "cooler"?'),
        (SIMPLE, ["--set", "cooler.aera=3"], 'Did you mean "area"?'),
        (SIMPLE, ["--set", "cooler.arrangement.kind=3"], "is not a table"),
        (SIMPLE, ["--set", "cooler.area=[1 m2"], "cannot be read"),
        (SIMPLE, ["--set", "cooler" + ".a" * 2000 + "=1"], "is not a path"),
        (SIMPLE, ["--set", "sweep.vary.cooler.area=[1,200 m2, 1,500 m2]"], "a comma may be inside a number"),
        (SIMPLE, ["--unset", "cooler.hot.outlet.temprature"], 'Did you mean "cooler.hot.outlet.temperature"?'),
        (SIMPLE, ["--unset", "cooler.cost.base_price"], "the case does not give it"),
        (WALL, ["--set", "pipe.layers[2].thickness=1"], "no list with such an entry"),
        (WALL, ["--set", "pipe.layers[-1].thickness=1"], "is not a path"),
        (SWEEP, ["--set", "fluids.watr.specific_heat=4000"], 'Did you mean "water"?'),
        (SWEEP, ["--set", "heater.cold.inlet.flow=2"], "the sweep varies it"),
        (DESIGN, ["--set", "cooler.tubes.length=4 m"], "the design varies it"),
    ],
)
def test_a_change_that_is_wrong_or_would_do_nothing_is_refused(case, arguments, words):
    run = invoke("run", case, *arguments)
    assert (run.exit_code, run.stdout) == (2, "")
    assert words in run.stderr


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (MAIN_JOB, "as many unknowns"),
        (SWEEP, "at 20 points"),
        (DESIGN, "A design to minimize cooler.area"),
        (TRANSIENT, "A transient of rod, for 60 s"),
        (MONITOR, "6 readings"),
    ],
)
def test_check_passes_without_solving(case, words, monkeypatch):
    monkeypatch.setattr("htmodels.solver.problem.Problem.row_scales", lambda *_: pytest.fail("It solves."))
    run = invoke("check", case)
    assert (run.exit_code, run.stderr) == (0, "")
    assert words in run.stdout


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        (SIMPLE, ["cooler.area=20 m"]),
        (SIMPLE, ["cooler.area=20 m2"]),
        (SIMPLE, ["cooler.overall_coefficient", "cooler.hot.outlet"]),
        (SIMPLE, ["cooler.hot.inlet=heater.outlet"]),
        (SIMPLE, ["cooler.hot.inlet.temperature=-5"]),
        (SIMPLE, ["design.minimise=cooler.area"]),
        (SIMPLE, ["design.minimize=cooler.area"]),
        (SIMPLE, ["transient.duration=1 h"]),
        (SWEEP, ["heater.area"]),
        (SWEEP, ["sweep.report=[heater.dutty]"]),
        (SWEEP, ["sweep.vary.heater.cold.inlet.flow.max=3 m"]),
        (DESIGN, ["design.minimize"]),
        (DESIGN, ["design.minimize=cooler.aera"]),
        (DESIGN, ["design.limits.cooler.aera.max=3"]),
        (DESIGN, ["design.vary.cooler.method=[kern, bell_delaware]"]),
        (DESIGN, ["cooler.shell_side.inlet.flow"]),
        (TRANSIENT, ["transient.duration"]),
        (TRANSIENT, ["transient.points=1"]),
        (TRANSIENT, ["transient.stop.rod.temperature=800 degC"]),
        (TRANSIENT, ["transient.report=[rod.heat]"]),
        (TRANSIENT, ["bath.length"]),
    ],
)
def test_check_refuses_as_run_does(case, changes):
    checked, run = (invoke(command, case, *options(changes)) for command in ("check", "run"))
    assert checked.exit_code == run.exit_code == 2
    assert (checked.stdout, checked.stderr) == ("", run.stderr)
    assert "--" not in run.stderr


@pytest.mark.parametrize(
    "change",
    [
        "monitor.readings.cooler.hot.inlet.flo=FI-9",
        "monitor.readings.cooler.hot.inlet.flow.unit=degC",
        "monitor.readings.cooler.hot.inlet.temperature.uncertainty=1 %",
        "monitor.limit=3 kW",
        "monitor.limit={ cooler.dutty = 3 kW }",
        "monitor.time_zone=Europe/Osloo",
        "monitor.date_order=dym",
    ],
)
def test_check_refuses_as_monitor_does(change):
    checked = invoke("check", MONITOR, "--set", change)
    assert checked.exit_code == 2
    assert checked.stderr == invoke("monitor", MONITOR, MONITOR.with_suffix(".csv"), "--set", change).stderr


def test_check_tells_of_values_that_rule_a_solution_out():
    change = ["--set", "cooler.hot.outlet.temperature=250 K"]
    checked, run = (invoke(command, SIMPLE, *change) for command in ("check", "run"))
    assert (checked.exit_code, run.exit_code) == (0, 3)
    assert f"a run will find no solution. {run.stderr}" in checked.stdout


def test_warnings_and_errors_follow_the_units_but_json_does_not():
    report = " ".join(rows(invoke("run", MAIN_JOB, "--units", "us").stdout))
    assert "up to 5.076 psi is usual" in report
    assert "3.281 to 8.202 ft/s is usual" in report
    assert not re.search(r"kPa|m/s", report)
    assert "35 kPa" in invoke("run", MAIN_JOB, "--units", "us", "--json").stdout
    wrong = ["--set", "cooler.area=-120 ft2", "--units", "us"]
    assert "cooler.area is -120 ft2" in invoke("run", SIMPLE, *wrong).stderr
    assert "cooler.area is -11.15 m2" in invoke("run", SIMPLE, *wrong, "--json").stderr


@pytest.mark.parametrize(
    ("text", "converted"),
    [
        ("At 100.0 degC, by 10 K.", "At 212.0 degF, by 18 degR."),
        ("even at 0 K, or -40.0 degC", "even at 0 degR, or -40.0 degF"),
        ("38.3 degC and 15.12 kg/s", "101.0 degF and 120000 lb/h"),
        ("25.4 mm, 0.3048 m, 1 m2 K/W, 1 bar, 1 kPa", "1 in, 1 ft, 5.678 h ft2 degF/Btu, 14.5 psia, 0.145 psi"),
        ("Connors' limit is 0.3048 m/s, and Kern's more", "Connors' limit is 1 ft/s, and Kern's more"),
        ("""x = "20 m" or '5 kg'; E-101 m; line 5 m.area; 3 barg; 2 m2 K/(W year); 4 more; 12 %""", None),
    ],
)
def test_figures_are_converted_and_nothing_else(text, converted):
    assert in_units(text, "us") == (converted or text)
    assert in_units(text, "si") == text


def test_no_kind_of_figure_is_taken_for_another():
    for kind in (kind for kind in vars(kinds).values() if isinstance(kind, Kind) and kind.si):
        value = to_si(f"37.5 {kind.si}", kind, "")
        assert to_si(in_units(show(value, kind), "us"), kind, "") == pytest.approx(value, rel=2e-3)
        assert kind.si == "K" or in_units(show(value, kind), "us").endswith(kind.us)


def test_users_text_stays_text_in_every_command(tmp_path):
    text = "[bold]a\x1b[2J\x9b\x07"
    case = tmp_path / "case.toml"
    case.write_text(
        SWEEP.read_text()
        .replace("heater", "heater\\u001b(0")
        .replace("[blocks.heater\\u001b(0]", '[blocks."heater\\u001b(0"]')
    )
    lines = [["new", text], ["describe", text], ["fluids", text], ["new", "wall", tmp_path / text], ["check", case]]
    lines += [["check", SIMPLE, "--set", f"cooler.{text[6:]}=1"], ["run", SIMPLE, "--set", f"title={text}"]]
    for line in lines:
        output = invoke(*line, color=True).output
        assert "[bold]a [2J" in output or "a [2J" in output or "heater (0" in output
        assert not set(output) & set("\x1b\x9b\x07")
