"""Histories against closed forms and SciPy's integrators."""

import json
import math

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.constants import sigma
from scipy.linalg import expm
from support import CASE_FILES, refusal, warned

import htmodels as htm
from htmodels.cli import main

BALL = {"mass": 2, "specific_heat": 500, "initial_temperature": 800}
AIR = {"type": "convection", "between": ["ball", 300], "coefficient": 20, "area": 0.5}


def cooling(ball=None, air=AIR, **study):
    return {
        "nodes": {"ball": {**BALL, **(ball or {})}},
        "blocks": {"air": air},
        "transient": {"duration": 300, **study},
    }


def test_newtonian_cooling():
    result = htm.run(cooling(points=31))
    table = result.table
    assert list(table) == ["time", "ball.temperature", "air.heat_flow"]
    assert table["time"].tolist() == pytest.approx(np.arange(0, 301, 10))
    assert table["ball.temperature"].tolist() == pytest.approx(300 + 500 * np.exp(-table["time"] / 100), rel=1e-6)
    assert result["ball.temperature"] == table["ball.temperature"].iloc[-1]
    assert result["ball.heating_rate"] == pytest.approx(-5 * math.exp(-3), rel=1e-5)
    assert (result["transient.time"], result.warnings) == (300, [])


def test_the_rows_asked_for_do_not_change_the_answer():
    assert htm.run(cooling(points=2, duration="1 h"))["ball.temperature"] == pytest.approx(300, abs=1e-5)


@pytest.mark.parametrize(
    "stop",
    [
        {"ball.temperature": "126.85 degC"},
        {"air": {"heat_flow": "1 kW"}},
        {"air.heat_flux": 2000, "ball.temperature": 301},
    ],
)
def test_a_stop_ends_the_run(stop):
    result = htm.run(cooling(stop=stop, duration="10 d", report=["air.heat_flux"]))
    assert result["transient.time"] == pytest.approx(100 * math.log(5), rel=1e-6)
    assert result.table.iloc[-1].tolist() == pytest.approx([100 * math.log(5), 2000], rel=1e-5)


def test_a_stop_that_is_not_reached_is_remarked():
    assert warned(htm.run(cooling(stop={"ball.temperature": 290})), "not reached", "300 s")


def test_cooling_by_radiation():
    space = {"type": "radiation_to_surroundings", "between": ["ball", 0], "area": 0.5, "emissivity": 0.6}
    result = htm.run(cooling({"initial_temperature": 2500}, space, duration=1e5))
    assert result["ball.temperature"] == pytest.approx((2500**-3 + 3 * 0.3 * sigma * 1e5 / 1000) ** (-1 / 3), rel=1e-6)


def test_a_stiff_pair_with_a_massless_node_between():
    nodes = {
        "ball": {**BALL, "heat_input": 400},
        "bead": {"heat_capacity": "0.001 J/K", "initial_temperature": 300},
    }
    films = {"first": ["ball", "joint"], "second": ["joint", "bead"], "third": ["bead", 300]}
    blocks = {name: {**AIR, "between": ends} for name, ends in films.items()}
    result = htm.run({"nodes": nodes, "blocks": blocks, "transient": {"duration": 200}})
    rates = np.array([[-5 / 1000, 5 / 1000, 0.4], [5 / 0.001, -15 / 0.001, 0], [0, 0, 0]])
    expected = 300 + (expm(200 * rates) @ [500, 0, 1])[:2]
    assert [result[f"{name}.temperature"] for name in nodes] == pytest.approx(expected, rel=1e-6)


def test_a_closed_pair_keeps_its_energy():
    nodes = {"ball": BALL, "bath": {"heat_capacity": 4000, "initial_temperature": 300}}
    table = htm.run(
        {"nodes": nodes, "blocks": {"air": {**AIR, "between": ["ball", "bath"]}}, "transient": {"duration": 900}}
    ).table
    assert (1000 * table["ball.temperature"] + 4000 * table["bath.temperature"]).tolist() == pytest.approx(
        [2e6] * 101, rel=1e-9
    )


def test_the_model_is_left_posed_as_it_was():
    plant = htm.load(cooling())
    first = htm.transient(plant, duration=100)["ball.temperature"]
    assert plant.ball.temperature.value == first
    steady = htm.solve(plant)
    assert steady["ball.temperature"] == pytest.approx(300)
    assert warned(steady, "ball", "steady state")
    assert htm.transient(plant, duration=100)["ball.temperature"] == pytest.approx(first)


def test_a_node_cannot_be_drained_past_absolute_zero():
    drained = cooling({"heat_input": -8000}, {**AIR, "coefficient": 1e-6})
    plant = htm.load(drained)
    assert "no solution beyond 100 s" in refusal(htm.NoSolution, htm.transient, plant, duration=300)
    assert (plant.ball.temperature.fixed, plant.ball.heating_rate.fixed) == (False, True)
    stopped = htm.transient(plant, duration=1e6, stop={"ball.temperature": 400})
    assert stopped["transient.time"] == pytest.approx(50, rel=1e-6)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (cooling(duration=None), ["transient.duration is missing"]),
        (cooling(duration="-5 s"), ["transient.duration", "above 0"]),
        (cooling(points=1), ["transient.points"]),
        (cooling(until=5), ["transient.until: unknown key"]),
        (cooling(stop={"ball.temperature": "5 kg"}), ['transient.stop."ball.temperature"']),
        (cooling(stop={"ball.temperature": 800}), ["starts at this value"]),
        (cooling(report=["ball.temprature"]), ["transient.report", 'mean "temperature"']),
        (cooling({"initial_temperature": None}), ["ball.initial_temperature is missing"]),
        (cooling({"temperature": 500}), ["ball.temperature is given"]),
        (cooling({"mass": None}), ["one more value", "ball.mass"]),
        (cooling(dict.fromkeys(BALL)), ["no node stores heat"]),
        ({**cooling(), "blocks": {}}, ["ball: no block names this node"]),
        ({**cooling(), "design": {}}, ["one study"]),
    ],
)
def test_wrong_input_is_named(given, words):
    message = refusal(htm.InputError, htm.run, given)
    assert all(word in message for word in words), message


def test_the_command_prints_the_history():
    file = str(CASE_FILES["billet-heating"])
    document = json.loads(CliRunner().invoke(main, ["run", file, "--json"]).stdout)
    assert len(document["table"]) == 101
    assert document["table"][-1]["billet.temperature"] == pytest.approx(1173.15, abs=1e-3)
    assert "History" in CliRunner().invoke(main, ["run", file]).stdout


@pytest.mark.parametrize("duration", ["2 h", "10 h", "1 year"])
def test_a_value_that_is_only_approached_is_not_reached(duration, capfd):
    assert warned(htm.run(cooling(stop={"ball.temperature": 300}, duration=duration)), "not reached")
    assert capfd.readouterr() == ("", "")
