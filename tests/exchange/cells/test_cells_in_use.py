"""How many cells a unit takes, and that everything else works with them."""

import pickle

import pytest
from random_cells import KINDS, random_unit
from support import case, changed, refusal, run, warned

import htmodels as htm
from htmodels.solver.translation import translate

COOLER = case("methanol-cooler-rating")
OIL = {
    "temperature": [323, 423, 523],
    "density": [840, 771, 695],
    "specific_heat": [1980, 2360, 2740],
    "viscosity": [3.6e-3, 0.78e-3, 0.33e-3],
    "conductivity": 0.125,
}
WATER = {"fluid": {"specific_heat": 4180}, "correlation": "none", "coefficient": 8000}


def double_pipe(inside, length=None, outside=325.0):
    unit = {
        "type": "double_pipe",
        "tubes": {"outer_diameter": 0.042, "inner_diameter": 0.036, "conductivity": 45, "length": length},
        "pipe": {"inner_diameter": 0.078},
        "tube_side": inside,
        "annulus_side": WATER | {"inlet": {"flow": 8, "temperature": outside}},
    }
    return {"blocks": {"cooler": unit}}


OIL_COOLER = double_pipe({"fluid": OIL, "inlet": {"flow": 1.6, "temperature": 518, "pressure": 12e5}}, 90)


@pytest.mark.parametrize("kind", KINDS)
def test_twice_the_cells_change_little(kind):
    unit = random_unit(kind, 1)
    asked = {"duty": 0.95 * htm.run(unit)["unit.duty"], **({"length": None} if kind == "pipe" else {"overdesign": "?"})}
    usual = run(unit, asked, block="unit")
    finer = run(unit, asked, {"cells": 2 * usual["cells"]}, block="unit")
    assert usual["cells"] > 1
    size = "length" if kind == "pipe" else "required_area"
    assert usual[size] == pytest.approx(finer[size], rel=5e-3)
    for path in (path for path in usual if path.count(".") < 2 and path.endswith("pressure_drop")):
        assert usual[path] == pytest.approx(finer[path], rel=1e-2)


def test_the_error_falls_with_the_square_of_the_cells():
    coarse, middle, fine = (run(OIL_COOLER, {"cells": count})["duty"] for count in (8, 16, 32))
    assert (coarse - middle) / (middle - fine) == pytest.approx(4, rel=0.1)


def test_constant_properties_take_one_cell():
    result = run(case("methanol-cooler-check"))
    assert result["cells"] == 1
    assert not warned(result, "cells")


def test_one_cell_warns_where_it_is_far_off():
    asked = {"tubes.length": None, "tube_side.outlet.temperature": 335}
    textbook, local = run(OIL_COOLER, asked, {"cells": 1}), run(OIL_COOLER, asked)
    assert textbook["tubes.length"] < 0.9 * local["tubes.length"]
    assert warned(textbook, "cells = 1", "viscosity")
    assert not warned(local, "cells = 1")
    assert not warned(run(case("double-pipe", {"cells": 1})), "cells = 1")


@pytest.mark.parametrize(("cells", "words"), [(0, "at least 1"), (2.5, "whole"), (10**9, "at most 2000")])
def test_a_wrong_number_of_cells_is_refused(cells, words):
    assert words in refusal(htm.InputError, htm.run, changed(COOLER, {"cells": cells}))


def test_the_cells_of_all_passes_have_a_limit():
    message = refusal(htm.InputError, htm.run, changed(COOLER, {"cells": 2000, "tubes.passes": 8}))
    assert "16000 cells in all passes" in message


def test_the_shapes_do_not_grow_with_the_cells(monkeypatch):
    from htmodels.solver import translation

    counts, compile_shapes = [], translation.Translation._compile
    monkeypatch.setattr(
        translation.Translation,
        "_compile",
        lambda self, groups, sums: counts.append(len(groups)) or compile_shapes(self, groups, sums),
    )
    found = []
    for cells in (10, 40):
        run(COOLER, {"cells": cells, "first_pass": "counter"})
        found.append(counts[-1])
    assert found[0] == found[1]


@pytest.mark.parametrize(
    "path", ["tubes.length", "tube_side.inlet.flow", "shell_side.inlet.temperature", "tube_side.fouling"]
)
def test_any_quantity_may_be_the_unknown(path):
    rating = run(COOLER)
    outlet = {"shell_side.outlet.temperature": rating["shell_side.outlet.temperature"], path: "?"}
    assert run(COOLER, outlet)[path] == pytest.approx(rating[path], rel=2e-3)


@pytest.mark.parametrize("base", [COOLER, case("three-zone-condenser")], ids=["cooler", "zones"])
def test_a_model_is_solved_again_from_its_last_answer(base):
    plant = htm.load(base)
    first = htm.solve(plant)
    translated = translate(plant)
    assert htm.solve(plant).values == pytest.approx(first.values, rel=1e-6, abs=1e-6)
    assert translate(plant) is translated
    assert htm.solve(pickle.loads(pickle.dumps(plant))).values == pytest.approx(first.values, rel=1e-6, abs=1e-6)


def test_other_passes_are_joined_anew():
    plant = htm.load(COOLER)
    htm.solve(plant)
    plant.cooler.tubes.passes.fix(4)
    assert htm.solve(plant)["cooler.duty"] == pytest.approx(run(COOLER, {"tubes.passes": 4})["duty"], rel=1e-4)


@pytest.mark.parametrize("base", [COOLER, case("oil-cooler-length"), random_unit("condenser", 3)])
def test_the_better_first_pass_is_taken(base):
    name = next(iter(base["blocks"]))
    results = [run(base, {"first_pass": word}, block=name) for word in (None, "counter", "parallel")]
    chosen, *both = (result["heat_flux"] for result in results)
    assert both[0] != pytest.approx(both[1], rel=1e-5)
    assert chosen == pytest.approx(max(both), rel=2e-4)


def test_one_tube_pass_with_the_shell_stream_is_parallel_flow():
    for cells in (1, None):
        result = run(COOLER, {"tubes.passes": 1, "first_pass": "parallel", "cells": cells})
        assert result["correction_factor"] == 1
        assert result["duty"] < 0.97 * run(COOLER, {"tubes.passes": 1, "cells": cells})["duty"]


def test_a_sweep_gives_the_answers_of_single_solves():
    flows = [0.5, 0.8, 1.1, 1.4, 1.7, 2.0]
    sweep = {
        "vary": {"cooler.tube_side.inlet.flow": flows},
        "report": ["cooler.duty", "cooler.tube_side.pressure_drop"],
    }
    table = htm.run(OIL_COOLER | {"sweep": sweep}).table
    for flow, duty in zip(flows, table["cooler.duty"], strict=True):
        assert duty == pytest.approx(run(OIL_COOLER, {"tube_side.inlet.flow": flow})["duty"], rel=1e-6)


@pytest.mark.parametrize("length", [None, "?"])
def test_a_design_is_the_best_with_cells(length):
    """The least bore within the drop needs the least area, so the design can be found by a plain solve too."""
    duty = {"tube_side.outlet.temperature": 335, "tubes.length": None, "tubes.outer_diameter": None}
    base = changed(OIL_COOLER, duty | {"tubes.wall_thickness": 0.003, "tubes.inner_diameter": None})
    vary = {"cooler.tubes.inner_diameter": {"min": 0.02, "max": 0.06}}
    vary |= {"cooler.tubes.length": {"min": 10, "max": 300}} if length else {}
    limits = {"cooler.tube_side.pressure_drop": {"max": 1.5e5}}
    best = htm.run(base | {"design": {"minimize": "cooler.area", "vary": vary, "limits": limits}})
    assert best["cooler.cells"] > 1
    assert best["cooler.tube_side.pressure_drop"] <= 1.5e5
    assert best["cooler.area"] == pytest.approx(run(base, {"tube_side.pressure_drop": 1.5e5})["area"], rel=1e-3)


def test_a_design_that_one_cell_would_refuse_is_found():
    gas = {
        "fluid": "CO2",
        "inlet": {"flow": 0.24, "temperature": 388, "pressure": 90e5},
        "outlet": {"temperature": 303},
    }
    base = double_pipe(gas, outside=291.0)
    needed, textbook = (run(base, {"cells": cells})["tubes.length"] for cells in (None, 1))
    assert textbook > 1.1 * needed
    design = {"minimize": "cooler.area", "vary": {"cooler.tubes.length": {"min": 1, "max": 1.05 * needed}}}
    best = htm.run(changed(base, {"overdesign": "?"}) | {"design": design})
    assert best["cooler.tubes.length"] == pytest.approx(needed, rel=2e-3)


def test_a_liquid_boils_on_a_hot_wall_although_it_stays_subcooled():
    water = {"fluid": "water", "inlet": {"flow": 0.6, "temperature": 330, "pressure": 2e5}}
    base = double_pipe(water, 3, outside=470.0)
    boiling, pressed = (run(base, {"tube_side.inlet.pressure": pressure}) for pressure in (2e5, 20e5))
    assert boiling["tube_side.outlet.quality"] == 0
    assert boiling["duty"] > 1.1 * pressed["duty"]
    # Nucleate boiling holds the wall within some 20 K of the boiling point, 393.4 K.
    assert 393.4 < boiling["tube_side.highest_wall_temperature"] < 413 < pressed["tube_side.highest_wall_temperature"]
    assert warned(boiling, "would boil", "critical flux is not checked")


def test_a_vapour_condenses_on_a_cold_wall_although_it_stays_superheated():
    vapour = {"fluid": "R134a", "inlet": {"flow": 0.3, "temperature": 370, "pressure": 12e5}}
    wet, dry = (run(double_pipe(vapour, 1.5, outside=300.0), {"cells": cells}) for cells in (None, 1))
    assert wet["tube_side.outlet.temperature"] > 320
    assert wet["duty"] > 1.2 * dry["duty"]
    assert warned(wet, "would condense", "Its film allows for that")


def test_an_air_cooler_condenses_a_superheated_vapour():
    result = run(random_unit("air_cooler", 0), block="unit")
    assert 0 < result["tube_side.outlet.quality"] < 1
    assert result["fin_side.outlet.temperature"] > result["ambient_temperature"]


def test_carbon_dioxide_is_heated_past_its_critical_temperature():
    result = run(random_unit("double_pipe", 0), block="unit")
    assert result["tube_side.inlet.temperature"] < 304.13 < result["tube_side.outlet.temperature"]


def test_mach_is_the_velocity_over_the_speed_of_sound():
    from CoolProp.CoolProp import PropsSI

    gas = {"fluid": "nitrogen", "inlet": {"flow": 0.2, "temperature": 333, "pressure": 3e5}}
    result = run(double_pipe(gas, 20))
    state = "T", result["tube_side.outlet.temperature"], "P", result["tube_side.outlet.pressure"], "nitrogen"
    velocity = 0.2 / (PropsSI("D", *state) * 3.141593 / 4 * 0.036**2)
    assert result["tube_side.mach"] == pytest.approx(velocity / PropsSI("A", *state), rel=5e-3)


def test_a_vacuum_condenser_without_a_geometry_follows_its_saturation_curve():
    from CoolProp.CoolProp import PropsSI
    from scipy.integrate import quad

    steam = {"fluid": "water", "inlet": {"flow": 1, "pressure": 1e4, "quality": 1}, "outlet": {"quality": 0}}
    water = {"fluid": {"specific_heat": 4180}, "inlet": {"flow": 40, "temperature": 301}}
    unit = {"type": "exchanger", "arrangement": "counter", "hot": steam | {"pressure_drop": 4500}, "cold": water}
    result = run({"blocks": {"cooler": unit}})

    def difference(share):
        saturation = PropsSI("T", "P", 1e4 - 4500 * share, "Q", 0, "water")
        return saturation - 301 - (1 - share) * result["duty"] / (40 * 4180)

    assert result["conductance"] == pytest.approx(
        result["duty"] * quad(lambda at: 1 / difference(at), 0, 1)[0], rel=5e-3
    )


def test_a_long_pipe_condenses_and_subcools_superheated_steam():
    steam = {"fluid": "water", "inlet": {"flow": 0.03, "temperature": 430, "pressure": 3e5}}
    pipe = {"type": "pipe", "diameter": 0.025, "length": 20, "wall": {"temperature": 293}}
    assert 293 < run({"blocks": {"cooler": pipe | steam}})["outlet.temperature"] < 406


def test_superheat_changes_the_duty_of_a_steam_jacket_little():
    saturated = case("jacketed-batch", {"batch.steps": 3})
    superheated = {"service.inlet.quality": None, "service.inlet.temperature": 450}
    # On a wet wall, 56 K of superheat add only their own film's flux to that of condensation.
    ratio = run(saturated, superheated, block="tank")["duty"] / run(saturated, block="tank")["duty"]
    assert 0.99 < ratio < 1.05


def test_a_hot_gas_chokes_against_water_that_one_cell_would_boil():
    air = {"fluid": "air", "inlet": {"flow": 3, "temperature": 473, "pressure": 5e5}}
    water = {"fluid": "water", "inlet": {"flow": 0.3, "temperature": 293, "pressure": 3e5}}
    message = refusal(htm.NoSolution, htm.run, changed(double_pipe(air, 30), {"annulus_side": water}))
    assert "choke" in message
    assert "At most about" in message


def test_the_rounded_blocks_of_a_stack_have_their_own_profile():
    result = run(case("graphite-block"))
    last = max(int(path[8:].partition("]")[0]) for path in result if path.startswith("profile["))
    assert result["profile[0].pass_number"] == result["stack.count"]
    assert result[f"profile[{last}].duty"] == pytest.approx(result["duty"])


def test_one_cell_warns_where_a_little_superheat_takes_much_of_the_area():
    unit = random_unit("condenser", 43)
    one, many = (run(unit, {"duty": 1e6, "overdesign": "?", "cells": cells}, block="unit") for cells in (1, None))
    assert one["zones[0].duty"] < 0.03 * one["duty"]
    assert one["required_area"] > 1.5 * many["required_area"]
    assert warned(one, "condenses a superheated vapour")


def test_solving_again_with_tubes_wider_than_the_last_pitch():
    layout = {"method": "bell_delaware", "tubes.pitch": None, "tubes.pitch_ratio": 1.25, "shell.inner_diameter": None}
    layout |= {"tubes.inner_diameter": None, "tubes.wall_thickness": 0.002}
    model = htm.load(case("methanol-cooler-rating", layout | {"tubes.outer_diameter": 0.016}))
    htm.solve(model)
    model.cooler.tubes.outer_diameter.fix(0.025)
    model.cooler.tubes.passes.fix(4)
    fresh = htm.run(case("methanol-cooler-rating", layout | {"tubes.outer_diameter": 0.025, "tubes.passes": 4}))
    assert htm.solve(model)["cooler.duty"] == pytest.approx(fresh["cooler.duty"], rel=1e-3)
