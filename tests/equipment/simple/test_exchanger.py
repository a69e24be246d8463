"""The Exchanger block: against `ht` and closed forms, backwards, at its limits, and with wrong input."""

import math

import ht
import pyomo.environ as pyo
import pytest
from support import case, changed, refusal, run, warned

import htmodels as htm

ARRANGEMENTS = {
    "counterflow": {"arrangement": "counter"},
    "parallel": {"arrangement": "parallel"},
    "S&T": {"arrangement": "shell_and_tube"},
    "crossflow": {"arrangement": "crossflow"},
    "crossflow, mixed Cmin": {"arrangement": "crossflow", "mixed": "hot"},
    "crossflow, mixed Cmax": {"arrangement": "crossflow", "mixed": "cold"},
}
EVERY_KIND = [
    *ARRANGEMENTS.values(),
    {"arrangement": "crossflow", "mixed": "both"},
    {"arrangement": "shell_and_tube", "shells": 3},
    {"arrangement": "crossflow", "shells": 2},
]
SIZING = case("counterflow-area")
RATING = changed(SIZING, {"hot.outlet": None, "area": 50})
HOT_RATE, COLD_RATE, CONDUCTANCE = 20 * 4180, 25 * 4180, 1e5


def test_it_is_square_as_soon_as_it_is_built():
    model = pyo.ConcreteModel()
    inputs = dict(case("library-fluids")["blocks"]["cooler"])
    del inputs["type"]
    model.cooler = htm.Exchanger(**inputs)
    unknowns = [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]
    assert len(unknowns) == len(list(model.component_data_objects(pyo.Constraint))) > 10


@pytest.mark.parametrize("subtype", ARRANGEMENTS)
def test_rating_agrees_with_ht(subtype):
    result = run(RATING, ARRANGEMENTS[subtype])
    effectiveness = ht.effectiveness_from_NTU(CONDUCTANCE / HOT_RATE, HOT_RATE / COLD_RATE, subtype=subtype)
    assert result["effectiveness"] == pytest.approx(effectiveness, rel=1e-7)
    assert result["duty"] == pytest.approx(effectiveness * HOT_RATE * 60, rel=1e-7)
    assert result["ntu"] == pytest.approx(CONDUCTANCE / HOT_RATE)


@pytest.mark.parametrize("shells", [1, 2, 4])
def test_correction_factor_agrees_with_ht(shells):
    result = run(SIZING, {"arrangement": "shell_and_tube", "shells": shells, "hot.outlet.temperature": 325})
    assert result["correction_factor"] == pytest.approx(ht.F_LMTD_Fakheri(360, 325, 300, 328, shells=shells))


@pytest.mark.parametrize("kind", EVERY_KIND, ids=str)
@pytest.mark.parametrize(
    "base", [RATING, case("library-fluids", {"cold.pressure_drop": "2 bar"})], ids=["own", "library"]
)
def test_results_close_by_hand(base, kind):
    result = run(base, kind, {"overdesign": "15 %"})
    hot_in, hot_out, cold_in, cold_out = (
        result[f"{side}.{end}.temperature"] for side in ("hot", "cold") for end in ("inlet", "outlet")
    )
    ends = (hot_in - cold_out, hot_out - cold_in)
    if kind["arrangement"] == "parallel":
        ends = (hot_in - cold_in, hot_out - cold_out)
    assert result["lmtd"] == pytest.approx((ends[0] - ends[1]) / math.log(ends[0] / ends[1]), rel=1e-5)
    assert result["minimum_approach"] == pytest.approx(min(ends), abs=1e-3)
    capacity = result["overall_coefficient"] * result["area"] * result["correction_factor"] * result["lmtd"]
    assert result["duty"] * 1.15 == pytest.approx(capacity, rel=1e-9)
    for side, sign in (("hot", 1), ("cold", -1)):
        drop = result[f"{side}.inlet.enthalpy"] - result[f"{side}.outlet.enthalpy"]
        assert sign * result[f"{side}.outlet.flow"] * drop == pytest.approx(result["duty"], rel=1e-10)


@pytest.mark.parametrize("kind", EVERY_KIND, ids=str)
def test_backwards_it_returns_its_inputs(kind):
    base = changed(RATING, kind | {"overall_coefficient": None, "clean_coefficient": 3000, "cold.fouling": 2e-4})
    forwards = run(base)
    for key in ["area", "clean_coefficient", "hot.inlet.flow", "cold.inlet.flow", "cold.inlet.temperature"]:
        backwards = run(base, {key: None, "hot.outlet.temperature": forwards["hot.outlet.temperature"]})
        assert backwards[key] == pytest.approx(forwards[key], rel=1e-8), key
    for key in ["cold.fouling", "overdesign", "hot.inlet.temperature"]:
        assert run(base, {key: "?", "duty": forwards["duty"]})[key] == pytest.approx(forwards[key], abs=1e-9, rel=1e-8)
    for key in ["effectiveness", "ntu", "minimum_approach"]:
        assert run(base, {"area": None, key: forwards[key]})["area"] == pytest.approx(50, rel=1e-8), key


@pytest.mark.parametrize("kind", EVERY_KIND, ids=str)
def test_limits(kind):
    for side, other in (("hot", "cold"), ("cold", "hot")):
        shut = run(RATING, kind, {f"{side}.inlet.flow": 0})
        assert shut["duty"] == 0
        assert shut[f"{other}.outlet.temperature"] == pytest.approx(shut[f"{other}.inlet.temperature"])
        assert "ntu" not in shut
    assert run(RATING, kind, {"cold.inlet.temperature": 360})["duty"] == pytest.approx(0, abs=1e-6)
    assert run(RATING, kind, {"area": 1e-6})["duty"] == pytest.approx(2000 * 1e-6 * 60, rel=1e-6)
    huge = run(RATING, kind, {"area": 1e6, "hot.inlet.flow": 0.001})
    assert huge["hot.outlet.temperature"] == pytest.approx(300, abs=0.01)
    assert warned(huge, "pinched")


def test_conductance_alone_stands_for_area_and_coefficient():
    result = run(RATING, {"area": None, "overall_coefficient": None, "conductance": "100 kW/K", "hot.fouling": 1e-4})
    assert result["duty"] == pytest.approx(run(RATING)["duty"])
    assert "area" not in result
    assert warned(result, "Fouling has no effect")
    assert run(SIZING, {"overall_coefficient": None})["conductance"] == pytest.approx(2000 * 19.9198, rel=1e-5)


def test_swapped_streams_give_a_negative_duty_and_a_warning():
    result = run(RATING, {"hot.inlet.temperature": 300, "cold.inlet.temperature": 360})
    assert result["duty"] == pytest.approx(-run(RATING)["duty"])
    assert warned(result, "hot stream enters colder", "negative")


def test_an_outlet_pressure_takes_the_place_of_a_default():
    assert run(RATING, {"hot.inlet.pressure": 3e5, "hot.outlet.pressure": 2e5})["hot.pressure_drop"] == pytest.approx(
        1e5
    )
    assert run(RATING, {"hot.pressure_drop": 1e5, "hot.outlet.pressure": 2e5})["hot.inlet.pressure"] == pytest.approx(
        3e5
    )


def test_the_number_of_shells_can_be_solved_for():
    result = htm.run(case("temperature-cross-one-shell", {"shells": "?", "area": 35}))
    assert result["interchanger.shells"] == 2
    assert result["interchanger.overdesign"] == pytest.approx(35 / 29.6396 - 1, abs=1e-5)


def test_warnings():
    assert run(RATING).warnings == []
    assert warned(run(RATING, {"arrangement": "shell_and_tube", "area": 100}), "F is", "Below 0.75")
    assert warned(run(RATING, {"arrangement": "crossflow", "mixed": "both", "area": 400}), "peaks at a smaller area")
    assert warned(run(SIZING, {"area": 15, "overdesign": "?"}), "does not meet its duty", "24.7 %")


def test_a_peak_of_specific_heat_pinches_inside():
    peaked = {"temperature": [290, 305, 315, 370], "specific_heat": [9000, 9000, 1000, 1000]}
    changes = {"hot.fluid": peaked, "area": 2000, "cold.inlet.flow": 12}
    result = run(RATING, changes)
    assert result["minimum_approach"] == pytest.approx(0, abs=1e-3)
    assert result["hot.outlet.temperature"] > result["cold.inlet.temperature"] + 1
    assert warned(run(RATING, changes, {"segments": 1}), "cross inside", "segments")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"hot.outlet.temperature": 300}, "no area is enough.*cooler.hot.outlet.temperature"),
        ({"hot.outlet.temperature": 370}, "heat cannot flow from cold to hot"),
        ({"hot.outlet.temperature": 360}, "no heat is to be transferred"),
        ({"cold.inlet.flow": 2}, "would cross. Raise cooler.cold.inlet.flow"),
        ({"hot.outlet": None, "duty": "50 MW"}, "no area is enough"),
        # The mixed temperature of the two streams is 326.67 K.
        ({"arrangement": "parallel", "hot.outlet.temperature": 320}, 'to 53.5 degC at best.*"counter"'),
        # 10 kW/K against a uniform 300 K takes 83.6 kW/K x 60 K x (1 - exp(-10 / 83.6)).
        ({"area": 5, "cold.inlet.flow": None}, "too small.*565.5 kW of the 1672 kW"),
        ({"area": 0.1, "cold.inlet.temperature": None}, "cooler.cold.inlet.temperature would have to be"),
        ({"hot.inlet.pressure": "1 bar", "hot.pressure_drop": "2 bar"}, "pressure_drop would be 200 kPa"),
        ({"hot.outlet": None, "arrangement": "parallel", "effectiveness": 0.9}, "cooler.effectiveness"),
    ],
)
def test_impossible_duties_get_the_physical_reason(changes, message):
    with pytest.raises(htm.NoSolution, match=message):
        run(SIZING, changes)


def test_a_temperature_cross_names_the_shells_that_would_do():
    with pytest.raises(
        htm.NoSolution, match=r"49.0 degC at best; you asked for 45.0 degC. Set shells = 2 \(F = 0.85\)"
    ):
        htm.run(case("temperature-cross-one-shell"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"aera": 3}, 'cooler.aera: unknown key. Did you mean "area"'),
        ({"hot.flow": 3}, 'cooler.hot.flow: unknown key. Did you mean "inlet.flow"'),
        ({"_closure": 1}, "unknown key"),
        ({"type": "exchangr"}, 'cooler.type cannot be "exchangr". Did you mean "exchanger"'),
        ({"arrangement": None}, "cooler.arrangement is missing. Give one of: counter, parallel"),
        ({"mixed": "hot"}, 'cooler.mixed applies only where arrangement is "crossflow"'),
        ({"area": -3}, "cooler.area is -3 m2; it must be above 0"),
        ({"shells": 1.5}, "cooler.shells is 1.5; it must be a whole number"),
        ({"shells": "?"}, "cooler.shells takes no part"),
        ({"hot": 3}, "cooler.hot must be a table"),
        ({"hot.fluid": None}, "cooler.hot.fluid is missing"),
        ({"hot.inlet.flow": "3 m3/h"}, "fluids.water.density is missing, and cooler.hot needs it"),
        ({"hot.inlet.flow": 0, "cold.inlet.flow": 0}, "both zero"),
        ({"hot.fouling": 1e-3}, "at most 1000 W/.*cooler.clean_coefficient"),
        ({"area": "cooler.duty"}, "that is a heat flow"),
        ({"area": "cooler.aera"}, 'cooler has no "aera". Did you mean "area"'),
        ({"hot.outlet": None, "cold.inlet.flow": None}, "two more values are needed.*cooler.cold.inlet.flow"),
        ({"area": 20}, r'one value too many.*cooler.area.*overdesign = "\?"'),
        (
            {"area": 20, "cold.outlet.temperature": 316},
            r'Leave out one of: cooler.hot.inlet.flow, cooler.cold.inlet.flow, .*cooler.overdesign = "\?"',
        ),
    ],
)
def test_wrong_input(changes, message):
    with pytest.raises(htm.InputError, match=message):
        run(SIZING, changes)


def test_a_duty_against_the_temperatures_is_not_blamed_on_the_surface():
    loop = {"fluid": {"specific_heat": 4000}, "inlet": {"temperature": 303}}
    air = {"fluid": {"specific_heat": 1000}, "inlet": {"flow": 70, "temperature": 308}}
    block = {"type": "exchanger", "arrangement": "crossflow", "conductance": 7e4, "duty": 5e5, "hot": loop, "cold": air}
    assert "cannot flow from cold to hot" in refusal(htm.NoSolution, htm.run, {"blocks": {"cooler": block}})
