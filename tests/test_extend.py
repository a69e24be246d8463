"""Users' own correlations, channels, fluids and blocks. The manual's examples run in test_docs."""

import json
import math
import os
import pickle
import textwrap

import numpy as np
import pytest
from exchange.test_own_methods import BORE, HEAD, LENGTH, PIPES, PRANDTL, REYNOLDS, side_of
from support import case, changed, command, refusal, run, warned

import htmodels as htm
from htmodels.cases.writing import as_toml
from htmodels.extend import Channel, Quantity, Role, TwoEnded, block, channel, correlation, fluid, kinds
from htmodels.reports.as_html import write_report

pytestmark = pytest.mark.usefixtures("own_registries")
INSERT_FILM = 0.11 * REYNOLDS**0.72 * PRANDTL**0.36 * 0.6 / BORE


def page_of(result, folder):
    write_report(result, folder / "page.html")
    return (folder / "page.html").read_text(encoding="utf-8")


@pytest.fixture
def insert():
    @correlation("tube_nusselt", name="our_insert", source="Our test rig", reynolds=(3e3, 2e4))
    def formula(flow):
        return 0.11 * flow.reynolds**0.72 * flow.prandtl**0.36 * flow.viscosity_ratio**0.14

    return formula


@pytest.mark.parametrize("by_name", [True, False])
def test_a_film_is_used_warned_of_and_reported(insert, by_name, tmp_path):
    result = htm.run(changed(PIPES, {"tube_side.correlation": "our_insert" if by_name else insert}))
    assert result["cooler.tube_side.coefficient"] == pytest.approx(INSERT_FILM)
    assert warned(result, "cooler.tube_side", '"our_insert"', "Reynolds number of 31831", "3000 to 20000")
    assert "Our test rig" in page_of(result, tmp_path)
    assert pickle.loads(pickle.dumps(result)).values == result.values


@pytest.mark.parametrize(
    ("place", "name", "side"),
    [
        ("tube", "methanol-cooler-rating", "tube_side"),
        ("tube", "spiral", "hot"),
        ("tube", "cooling-coil", "service"),
        ("shell", "methanol-cooler-rating", "shell_side"),
        ("shell", "methanol-cooler-bell", "shell_side"),
        ("plate", "plate-pack", "hot"),
        ("fin", "heating-coil", "fin_side"),
    ],
)
def test_each_place_takes_a_film_and_a_friction(place, name, side):
    correlation(f"{place}_nusselt", name="ours")(lambda flow: 0.2 * flow.reynolds**0.66)
    drops = []
    for factor in (0.02, 0.04, 0.08):
        correlation(f"{place}_friction", name="ours")(lambda flow, factor=factor: factor)
        found = side_of(name, side, correlation="ours", friction_correlation="ours", cells=1)
        assert found["nusselt"] == pytest.approx(0.2 * found["reynolds"] ** 0.66)
        drops.append(found["pressure_drop"])
    assert (drops[2] - drops[1]) / (drops[1] - drops[0]) == pytest.approx(2, rel=0.01)


def phase_changer(kind, side, is_boiling):
    """Saturated propane on one side of a unit, against water."""
    base = case({"tube": "methanol-cooler-rating", "shell": "methanol-cooler-bell", "plate": "plate-pack"}[kind])
    unit = next(iter(base["blocks"].values()))
    other = {"tube_side": "shell_side", "shell_side": "tube_side", "hot": "cold", "cold": "hot"}[side]
    unit[side] = {"fluid": "propane", "inlet": {"flow": 30, "pressure": 12e5, "quality": 0.1 if is_boiling else 0.9}}
    unit[other] = {"fluid": "water", "inlet": {"flow": 40, "pressure": 5e5, "temperature": 320 if is_boiling else 295}}
    unit.pop("overdesign", None)
    return {"blocks": {"cooler": unit}}


@pytest.mark.parametrize("job", ["boiling", "condensing"])
@pytest.mark.parametrize("place", ["tube", "shell", "plate"])
def test_each_place_takes_two_phase_correlations(place, job):
    correlation(f"{place}_{job}", name="ours", quality=(0.4, 0.6))(lambda flow: 1234.0 + 0 * flow.quality)
    correlation(f"{place}_two_phase_friction", name="ours")(lambda flow: 5000.0)
    side = f"{place}_side" if place != "plate" else "cold" if job == "boiling" else "hot"
    keys = {f"{side}.{job}_correlation": "ours", f"{side}.two_phase_friction_correlation": "ours"}
    result = run(phase_changer(place, side, job == "boiling"), keys)
    assert result[f"{side}.two_phase.coefficient"] == pytest.approx(1234)
    assert result[f"{side}.two_phase.pressure_drop"] == pytest.approx(5000)
    assert warned(result, side, '"ours"', "quality of")


def test_a_pool_takes_a_correlation():
    correlation("pool_boiling", name="ours", reduced_pressure=(0.3, 0.9))(lambda flow: 3.0 * flow.heat_flux**0.7)
    result = run(case("butane-kettle", {"shell_side.correlation": "ours"}), block="reboiler")
    assert result["shell_side.coefficient"] == pytest.approx(
        ((3.0 * result["heat_flux"] ** 0.7) ** 3 + 250**3) ** (1 / 3)
    )
    # 5.84 bar over butane's critical 37.96 bar.
    assert warned(result, "reduced pressure of 0.1538")


def test_a_sweep_varies_correlations_and_warns_at_each_point(insert):
    vary = {"cooler.tube_side.correlation": [insert, "gnielinski"], "cooler.tube_side.inlet.flow": [0.2, 0.3, 0.4, 0.5]}
    table = htm.sweep(htm.load(PIPES), vary=vary, report=["cooler.tube_side.coefficient"]).table
    ours = table[table["cooler.tube_side.correlation"] == "our_insert"]
    films = INSERT_FILM * (np.array([0.2, 0.3, 0.4, 0.5]) / 0.5) ** 0.72
    assert ours["cooler.tube_side.coefficient"].tolist() == pytest.approx(films.tolist())
    assert ours["warnings"].str.contains("our_insert").tolist() == [False, False, True, True]


def test_workers_get_what_is_registered(insert):
    vary = {"cooler.tube_side.correlation": ["gnielinski", "our_insert"], "cooler.tube_side.inlet.flow": [0.5]}
    table = htm.sweep(htm.load(PIPES), vary=vary, report=["cooler.tube_side.coefficient"], workers=1).table
    assert table["cooler.tube_side.coefficient"].iloc[1] == pytest.approx(INSERT_FILM)


def test_a_design_chooses_the_better_correlation(insert):
    plant = htm.load(changed(PIPES, {"tubes.length": None, "tube_side.outlet.temperature": 330}))
    vary = {"cooler.tube_side.correlation": ["gnielinski", insert], "cooler.tubes.length": {"min": 1, "max": 40}}
    assert htm.design(plant, minimize="cooler.area", vary=vary)["cooler.tube_side.coefficient"] == pytest.approx(
        INSERT_FILM
    )


def test_the_next_solve_takes_a_corrected_correlation():
    correlation("tube_nusselt", name="ours")(lambda flow: 100.0)
    plant = htm.load(changed(PIPES, {"tube_side.correlation": "ours"}))
    assert htm.solve(plant)["cooler.tube_side.nusselt"] == pytest.approx(100)
    correlation("tube_nusselt", name="ours")(lambda flow: 200.0)
    assert htm.solve(plant)["cooler.tube_side.nusselt"] == pytest.approx(200)


@pytest.mark.parametrize(
    "formula",
    [
        lambda flow: math.sqrt(flow.reynolds),
        lambda flow: 3.66 if flow.reynolds < 2300 else 100,
        lambda flow: max(3.66, 0.01 * flow.reynolds),
        lambda flow: np.interp(flow.reynolds, [0, 1e5], [4, 400]),
        lambda flow: float(flow.reynolds),
    ],
)
def test_a_function_that_takes_only_numbers_is_told_so(formula):
    correlation("tube_nusselt", name="ours")(formula)
    message = refusal(htm.InputError, run, PIPES, {"tube_side.correlation": "ours"})
    assert 'The correlation "ours" cannot take Pyomo expressions' in message


def test_mistakes_are_named(insert):
    assert 'Did you mean "tube_nusselt"' in refusal(htm.InputError, correlation, "tube_nuselt")
    assert "is built in" in refusal(htm.InputError, correlation("tube_nusselt", name="gnielinski"), lambda flow: 1)
    assert "not registered" in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": lambda flow: 1})
    assert "not registered" in refusal(htm.InputError, run, PIPES, {"tube_side.friction_correlation": insert})
    correlation("tube_nusselt", name="typo")(lambda flow: flow.reynold)
    assert 'Did you mean "reynolds"' in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": "typo"})
    correlation("tube_nusselt", name="silent")(lambda flow: None)
    assert "returns None" in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": "silent"})
    correlation("tube_nusselt", name="ranged", reynold=(1, 2))(lambda flow: 100.0)
    assert 'Did you mean "reynolds"' in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": "ranged"})


def test_a_channel_changes_the_velocity_and_the_losses():
    friction = correlation("tube_friction", name="ours")(lambda flow: 0.05)
    channel("tube", name="narrow")(lambda plain: plain.changed(flow_area=plain.flow_area / 2, friction=friction))
    result = run(PIPES, {"tube_side.channel": "narrow"})
    assert result["tube_side.reynolds"] == pytest.approx(2 * REYNOLDS)
    assert result["tube_side.pressure_drops.friction"] == pytest.approx(0.05 * LENGTH / BORE * 4 * HEAD)
    channel("tube", name="nothing")(lambda plain: None)
    assert "must return a Channel" in refusal(htm.InputError, run, PIPES, {"tube_side.channel": "nothing"})


def test_a_fluid_follows_its_functions_and_warns_beyond_them():
    def viscosity(kelvin):
        return 2e-6 * math.exp(2900 / kelvin)

    fluid("our_oil", temperature=[300, 345], density=870, conductivity=0.13, specific_heat=2000, viscosity=viscosity)
    result = run(PIPES, {"tube_side.fluid": "our_oil", "tube_side.inlet.temperature": 340})
    assert result["tube_side.viscosity"] == pytest.approx(viscosity(result["tube_side.bulk_temperature"]), rel=1e-3)
    assert warned(run(PIPES, {"tube_side.fluid": "our_oil"}), "our_oil")
    assert "of the library" in refusal(htm.InputError, fluid, "water", specific_heat=1)


def test_a_block_joins_a_network_and_is_swept(tmp_path):
    @block
    class ContactJoint(TwoEnded):
        """Two faces that are pressed together."""

        conductance = Quantity(kinds.CONDUCTANCE, "Of the joint", role=Role.GIVEN, typical=1.0, label="Conductance")

        def equations(self):
            self.define(self.heat_flow, self.conductance * self.difference)

    joints = {
        "first": {"type": "contact_joint", "between": [400, "middle"], "conductance": "3 W/K"},
        "second": {"type": "contact_joint", "between": ["middle", 300], "conductance": 1},
    }
    result = htm.run({"blocks": joints})
    assert (result["first.heat_flow"], result["middle.temperature"]) == pytest.approx((75, 375))
    assert "Conductance" in page_of(result, tmp_path)
    sweep = {"vary": {"second.conductance": [1, 2, 3]}, "report": ["first.heat_flow"]}
    assert htm.run({"blocks": joints, "sweep": sweep}).table["first.heat_flow"].tolist() == pytest.approx(
        [75, 120, 150]
    )


def test_the_command_finds_an_installed_package(tmp_path, monkeypatch):
    (tmp_path / "our_rig.py").write_text(
        textwrap.dedent("""
        from htmodels.extend import correlation

        @correlation("tube_nusselt")
        def our_rig(flow):
            return 123.0
        """)
    )
    (record := tmp_path / "our_rig-1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: our-rig\nVersion: 1.0\n")
    (record / "entry_points.txt").write_text("[htmodels]\nbroken = no_such_module\nour_rig = our_rig\n")
    (file := tmp_path / "case.toml").write_text(as_toml(changed(PIPES, {"tube_side.correlation": "our_rig"})))
    assert command("run", file).returncode == 2
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    ran = command("run", file, "--json")
    assert json.loads(ran.stdout)["values"]["cooler.tube_side.nusselt"] == pytest.approx(123)
    assert "The extension broken (no_such_module) could not be loaded" in ran.stderr


def test_a_case_file_imports_no_code():
    assert "cannot be" in refusal(htm.InputError, run, PIPES, {"tube_side.correlation": "math.sqrt"})


def test_a_channel_made_anew_is_refused_since_it_would_lose_the_nozzles():
    channel("tube", name="anew")(lambda plain: Channel(plain.flow_area, plain.diameter, plain.length))
    with pytest.raises(htm.InputError, match=r"returns a new Channel.*changed"):
        htm.run(changed(PIPES, {"tube_side.channel": "anew"}))


def test_a_narrower_channel_raises_the_friction_of_a_coil():
    channel("tube", name="half")(lambda plain: plain.changed(diameter=plain.diameter / 2))
    correlation("tube_friction", name="level")(lambda flow: 0.03)
    usual = {"service.friction_correlation": "level", "cells": 1, "service.correlation": "none"}
    usual |= {"service.coefficient": 5000}
    plain, half = (run(case("cooling-coil", usual | more), block="tank") for more in ({}, {"service.channel": "half"}))
    assert half["service.pressure_drop"] == pytest.approx(2 * plain["service.pressure_drop"], rel=1e-3)


def test_velocity_heads_count_in_full_between_plate_fins():
    channel("fin", name="louvred")(lambda plain: plain.changed(velocity_heads=plain.velocity_heads + 10))
    changes = ({"cells": 1}, {"cells": 1, "fin_side.channel": "louvred"})
    plain, louvred = (run(case("heating-coil", each), block="coil") for each in changes)
    head = plain["fin_side.density"] * plain["fin_side.velocity"] ** 2 / 2
    assert louvred["fin_side.pressure_drop"] - plain["fin_side.pressure_drop"] == pytest.approx(10 * head, rel=1e-2)


def test_the_factor_of_a_measured_drop_is_found_under_a_given_film():
    film = {"tube_side.correlation": "none", "tube_side.coefficient": 4000}
    computed = run(changed(PIPES, film | {"tube_side.pressure_drop": "?"}))["tube_side.pressure_drop"]
    measured = {"tube_side.pressure_drop": 1.5 * computed, "tube_side.pressure_drop_factor": "?"}
    assert run(changed(PIPES, film | measured))["tube_side.pressure_drop_factor"] == pytest.approx(1.5, rel=1e-3)


def test_a_fluid_function_may_have_a_corner():
    fluid("kinked", temperature=[280, 420], specific_heat=lambda kelvin: 2000 + 20 * max(0, kelvin - 333))
    heater = {
        "type": "heater",
        "fluid": "kinked",
        "inlet": {"flow": 1, "temperature": 300},
        "outlet": {"temperature": 400},
    }
    assert htm.run({"blocks": {"heater": heater}})["heater.duty"] == pytest.approx(2e5 + 10 * 67**2, rel=1e-3)
