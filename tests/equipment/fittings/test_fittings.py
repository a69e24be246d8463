"""Splitters, mixers, valves and pumps, against hand values and CoolProp."""

import math

import pytest
from CoolProp.CoolProp import PropsSI
from support import refusal, solved, warned

import htmodels as htm

OIL = {"specific_heat": 2000, "density": 800, "viscosity": 2e-3, "conductivity": 0.13}
FEED = {"flow": 10, "temperature": 300}


def run(**blocks):
    return solved(fluids={"oil": OIL, "brine": {"specific_heat": 3500}}, **blocks)


def block(kind, inlet, fluid=None, **keys):
    return {"type": kind, "inlet": inlet, "fluid": fluid, **keys}


def tee(**keys):
    return block("splitter", FEED, "oil", **keys)


def mixer(*inlets, **keys):
    return {"type": "mixer", "inlets": list(inlets), **keys}


def enthalpy(fluid, state):
    name, key = ("Q", "quality") if "quality" in state else ("T", "temperature")
    return PropsSI("H", "P", state["pressure"], name, state[key], fluid)


@pytest.mark.parametrize(
    "keys",
    [
        {"fractions": [0.2, 0.3, 0.5]},
        {"fractions": ["20 %", "30 %"], "branches": 3},
        {"fractions": [0.2, "?", 0.5]},
        {"outlets": [{"flow": 2}, {"flow": "13.5 m3/h"}, {}]},
        {"fractions": ["?", "?", 0.5], "outlets": [{"flow": 2}]},
    ],
)
def test_each_way_to_give_a_split(keys):
    result = run(tee=tee(**keys))
    assert [result[f"tee.outlets[{index}].flow"] for index in range(3)] == pytest.approx([2, 3, 5])
    assert [result["tee.fractions[1]"], result["tee.outlets[2].temperature"]] == pytest.approx([0.3, 300])


def bypassed(fractions=None, **outlet):
    hot = {"fluid": "brine", "inlet": {"flow": 1e6, "temperature": 400}}
    return run(
        join=mixer("unit.cold.outlet", "tee.outlets[1]", outlet=outlet),
        unit={
            "type": "exchanger",
            "arrangement": "counter",
            "conductance": 2e4,
            "hot": hot,
            "cold": {"inlet": "tee.outlets[0]"},
        },
        tee=tee(fractions=fractions),
    )


def mixed_after_bypass(share):
    return 300 + share * 100 * -math.expm1(-1 / share) if share else 300


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_a_bypass_from_shut_to_open(share):
    result = bypassed([share, 1 - share])
    assert result["join.outlet.temperature"] == pytest.approx(mixed_after_bypass(share), abs=1e-3)
    assert result["unit.cold.inlet.flow"] == pytest.approx(10 * share, abs=0)


@pytest.mark.parametrize("keys", [{"fractions": [1]}, {"outlets": [{}, {"flow": 0}]}])
def test_a_shut_branch_to_a_unit_that_cannot_stand_idle(keys):
    steam = {"fluid": "water", "inlet": {"pressure": 3e5, "quality": 1}, "outlet": {"quality": 0}}
    condenser = {"type": "exchanger", "arrangement": "counter", "conductance": 1e4, "hot": steam}
    for unit in (condenser | {"cold": {"inlet": "tee.outlets[1]"}}, block("heater", "tee.outlets[1]", duty=1e3)):
        assert "tee.outlets[1] is shut" in refusal(htm.InputError, run, tee=tee(**keys), unit=unit)


def test_a_branch_that_the_others_leave_nothing_is_idle():
    sides = {"hot": {"fluid": "oil", "inlet": FEED | {"temperature": 360}}, "cold": {"inlet": "tee.outlets[2]"}}
    result = run(
        tee=block("splitter", WATER, "water", fractions=[0.7, 0.3], branches=3),
        unit={"type": "exchanger", "arrangement": "counter", "conductance": 1e4, **sides},
    )
    assert (result["unit.cold.inlet.flow"], result.warnings) == (0, [])


def test_a_split_from_a_temperature_downstream():
    assert bypassed(temperature=mixed_after_bypass(0.3))["tee.fractions[0]"] == pytest.approx(0.3, abs=1e-5)
    assert "tee.fractions" in refusal(htm.NoSolution, bypassed, temperature=380)


@pytest.mark.parametrize("is_tied", [False, True])
def test_laminar_pipes_share_a_flow_inversely_to_their_lengths(is_tied):
    def pipe(index, length, **keys):
        return block("pipe", f"tee.outlets[{index}]", diameter=0.02, length=length, wall={"heat_flux": 0}, **keys)

    result = run(
        tee=block("splitter", {"flow": 0.02, "temperature": 300}, "oil"),
        short=pipe(0, 10, pressure_drop="long.pressure_drop" if is_tied else None),
        long=pipe(1, 30),
        join=mixer("short.outlet", "long.outlet", equal_pressures=not is_tied),
    )
    poiseuille = 128 * 2e-3 * 10 * 0.015 / (800 * math.pi * 0.02**4)
    assert [result["tee.fractions[0]"], result["long.pressure_drop"]] == pytest.approx([0.75, poiseuille], rel=5e-3)


@pytest.mark.parametrize("quality", [0, 0.4, 1])
def test_a_splitter_keeps_the_quality(quality):
    result = run(tee=block("splitter", {"flow": 1, "pressure": 5e5, "quality": quality}, "water", fractions=[0.25]))
    assert [result[f"tee.outlets[{index}].quality"] for index in (0, 1)] == pytest.approx([quality] * 2, abs=1e-8)


def test_a_header_feeds_what_its_heaters_condense():
    def heater(index, duty):
        return block("heater", f"tee.outlets[{index}]", duty=-duty, outlet={"quality": 0})

    result = run(tee=block("splitter", {"pressure": 5e5, "quality": 1}, "water"), a=heater(0, 1e6), b=heater(1, 3e6))
    latent = PropsSI("H", "P", 5e5, "Q", 1, "water") - PropsSI("H", "P", 5e5, "Q", 0, "water")
    assert [result["tee.inlet.flow"], result["tee.fractions[0]"]] == pytest.approx([4e6 / latent, 0.25], rel=1e-3)


@pytest.mark.parametrize("steam", [0.05, 1, 200])
def test_steam_into_water(steam):
    inlets = [{"flow": steam, "pressure": 10e5, "temperature": 550}, {"flow": 2, "pressure": 3e5, "temperature": 290}]
    result = run(join=mixer(*inlets, fluid="water"))
    mixed = sum(inlet["flow"] * enthalpy("water", inlet) for inlet in inlets) / (steam + 2)
    assert result["join.outlet.pressure"] == pytest.approx(3e5)
    assert result["join.outlet.enthalpy"] == pytest.approx(mixed, rel=1e-4)
    assert result["join.outlet.temperature"] == pytest.approx(PropsSI("T", "P", 3e5, "H", mixed, "water"), abs=0.05)


@pytest.mark.parametrize("outlet", [{"temperature": 350}, {"quality": 1}, {"temperature": 450}])
def test_the_water_that_brings_steam_to_a_state(outlet):
    steam, water = {"flow": 1, "pressure": 3e5, "temperature": 550}, {"pressure": 10e5, "temperature": 290}
    aim = enthalpy("water", outlet | {"pressure": 3e5})
    flow = (enthalpy("water", steam) - aim) / (aim - enthalpy("water", water))
    result = run(join=mixer(steam | {"fluid": "water"}, water, outlet=outlet))
    assert result["join.inlets[1].flow"] == pytest.approx(flow, rel=1e-3)


@pytest.mark.parametrize(
    ("fluid", "inlet", "pressure"),
    [
        ("water", {"pressure": 10e5, "quality": 0}, 3e5),
        ("water", {"pressure": 10e5, "quality": 1}, 3e5),
        ("water", {"pressure": 10e5, "temperature": 290}, 3e5),
        ("water", {"pressure": 10e5, "temperature": 440}, 3e5),
        ("CO2", {"pressure": 100e5, "temperature": 308}, 35e5),
        ("CO2", {"pressure": 100e5, "temperature": 370}, 35e5),
        ("CO2", {"pressure": 100e5, "temperature": 260}, 35e5),
        ("nitrogen", {"pressure": 200e5, "temperature": 300}, 5e5),
    ],
)
def test_a_valve_keeps_the_enthalpy(fluid, inlet, pressure):
    result = run(valve=block("valve", inlet | {"flow": 1}, fluid, outlet={"pressure": pressure}))
    temperature, quality = (PropsSI(name, "P", pressure, "H", enthalpy(fluid, inlet), fluid) for name in "TQ")
    assert result["valve.outlet.temperature"] == pytest.approx(temperature, abs=0.05)
    assert quality < 0 or result["valve.outlet.quality"] == pytest.approx(quality, abs=5e-4)
    assert result["valve.pressure_drop"] == pytest.approx(inlet["pressure"] - pressure)


@pytest.mark.parametrize(
    ("fluid", "quality", "temperature"), [("R134a", 0, 270), ("water", 1, 430), ("water", 0.9, 400)]
)
def test_a_valve_finds_the_pressure_of_a_temperature(fluid, quality, temperature):
    inlet = {"flow": 1, "pressure": 10e5, "quality": quality}
    pressure = run(valve=block("valve", inlet, fluid, outlet={"temperature": temperature}))["valve.outlet.pressure"]
    assert PropsSI("T", "P", pressure, "H", enthalpy(fluid, inlet), fluid) == pytest.approx(temperature, abs=0.05)


def test_a_gas_cooler_a_valve_and_an_evaporator():
    result = run(
        cooler=block("heater", {"flow": 1, "pressure": 100e5, "temperature": 370}, "CO2", outlet={"temperature": 308}),
        valve=block("valve", "cooler.outlet", pressure_drop="65 bar"),
        evaporator=block("heater", "valve.outlet", outlet={"quality": 1}),
    )
    duty = PropsSI("H", "P", 35e5, "Q", 1, "CO2") - PropsSI("H", "P", 100e5, "T", 308, "CO2")
    assert result["evaporator.duty"] == pytest.approx(duty, rel=1e-3)


def test_a_valve_finds_the_pressure_that_a_steam_heater_needs():
    cold = {"fluid": "oil", "inlet": FEED, "outlet": {"temperature": 370}}
    result = run(
        valve=block("valve", {"pressure": 10e5, "quality": 0.9}, "water"),
        unit={
            "type": "exchanger",
            "arrangement": "counter",
            "conductance": 2e4,
            "hot": {"inlet": "valve.outlet", "outlet": {"quality": 0}},
            "cold": cold,
        },
    )
    assert result["valve.outlet.temperature"] == pytest.approx(300 + 70 / -math.expm1(-1), abs=0.02)


@pytest.mark.parametrize(
    "keys",
    [{"pressure_rise": "4 bar"}, {"outlet": {"pressure": 501325}}, {"head": 4e5 / 800 / 9.80665}, {"power": "10 kW"}],
)
def test_each_way_to_give_a_pump(keys):
    result = run(pump=block("pump", FEED, "oil", efficiency=0.5, **keys))
    names = ("pressure_rise", "power", "hydraulic_power", "temperature_rise", "volume_flow")
    assert [result[f"pump.{name}"] for name in names] == pytest.approx([4e5, 1e4, 5e3, 0.5, 0.0125])


@pytest.mark.parametrize(
    ("fluid", "inlet", "pressure"),
    [
        ("water", {"pressure": 3e5, "temperature": 290}, 10e5),
        ("water", {"pressure": 3e5, "quality": 0}, 250e5),
        ("CO2", {"pressure": 35e5, "temperature": 260}, 100e5),
    ],
)
def test_a_pump_against_the_isentropic_rise(fluid, inlet, pressure):
    result = run(pump=block("pump", inlet | {"flow": 2}, fluid, efficiency=0.6, outlet={"pressure": pressure}))
    entering = enthalpy(fluid, inlet)
    entropy = PropsSI("S", "P", inlet["pressure"], "H", entering, fluid)
    work = (PropsSI("H", "P", pressure, "S", entropy, fluid) - entering) / 0.6
    assert result["pump.power"] == pytest.approx(2 * work, rel=1e-3)
    leaving = PropsSI("T", "P", pressure, "H", entering + work, fluid)
    assert result["pump.outlet.temperature"] == pytest.approx(leaving, abs=0.02)


def test_a_pump_makes_up_a_pressure_that_is_given_downstream():
    result = run(
        pump=block("pump", FEED | {"pressure": 1e5}, "oil", efficiency=0.5),
        heater=block("heater", "pump.outlet", duty=0, outlet={"pressure": 6e5}),
    )
    assert [result["pump.pressure_rise"], result["heater.pressure_drop"]] == pytest.approx([5e5, 0])


def test_a_drop_from_the_assumed_pressure_is_remarked():
    assert warned(run(valve=block("valve", FEED, "oil", pressure_drop="2 bar")), "valve", "1 atm")


def pumped(fluid="water", **state):
    return block("pump", {"flow": 1, "pressure": 3e5} | state, fluid, efficiency=0.7, pressure_rise=1e5)


WATER = {"flow": 1, "temperature": 290, "pressure": 3e5}


@pytest.mark.parametrize(
    ("error", "unit", "words"),
    [
        (htm.InputError, tee(fractions=[0.3, 0.6]), "unit.fractions add up to 90 %"),
        (htm.InputError, tee(fractions=[0.7, 0.6], branches=3), "unit.fractions add up to 130 %"),
        (htm.InputError, tee(fractions=[0.2, 0.3, 0.5], branches=2), "unit.fractions has 3 entries"),
        (htm.InputError, tee(fractions=0.3), "unit.fractions must be a list"),
        (htm.InputError, tee(fractions=[-0.1]), "unit.fractions[0] is"),
        (htm.InputError, tee(), "Give one of: unit.fractions[0]"),
        (htm.NoSolution, tee(outlets=[{"flow": 12}]), "unit.outlets[0] would take 12 kg/s"),
        (htm.InputError, mixer(FEED | {"fluid": "oil"}, FEED | {"fluid": "brine"}), "unit.inlets[1] brings brine"),
        (htm.InputError, mixer(FEED, fluid="oil", branches=2), "unit.inlets[1] is loose"),
        (htm.InputError, mixer(WATER, fluid="water", branches=2), "unit.inlets[1] is loose"),
        (htm.InputError, mixer(WATER, FEED, fluid="water"), "unit.inlets[1].pressure is missing"),
        (htm.InputError, mixer(FEED, FEED), "unit.fluid is missing"),
        (htm.InputError, {"type": "mixer", "inlets": "a.outlet"}, "unit.inlets must be a list"),
        (htm.NoSolution, mixer(FEED, {"temperature": 350}, fluid="oil", outlet={"temperature": 360}), "hotter"),
        (htm.NoSolution, block("valve", WATER, "water", outlet={"pressure": 4e5}), "a valve cannot raise it"),
        (htm.NoSolution, block("valve", WATER, "water", pressure_drop=4e5), "enters at only 3 bar"),
        (htm.InputError, block("valve", WATER, "water"), "unit.pressure_drop, unit.outlet.pressure"),
        (htm.InputError, block("valve", None, pressure_drop=1), "unit.inlet is loose"),
        (htm.NoSolution, pumped(quality=0.1), "unit.inlet: water arrives with 10.0 % of vapour"),
        (htm.NoSolution, pumped(temperature=550), "unit.inlet: water arrives as a gas"),
        (htm.NoSolution, pumped({"specific_heat": 1000, "density": 1.2}, temperature=300), "arrives as a gas"),
        (htm.InputError, pumped("brine", temperature=300), "fluids.brine.density is missing"),
        (htm.NoSolution, block("pump", WATER, "water", efficiency=0.7, outlet={"pressure": 2e5}), "use a valve"),
        (htm.InputError, block("pump", WATER, "water", head=10), "unit.efficiency"),
    ],
)
def test_refusals(error, unit, words):
    assert words in refusal(error, run, unit=unit)


@pytest.mark.parametrize("quality", [0.2, 1.1])
def test_a_pump_refuses_vapour_that_only_the_answer_shows(quality):
    liquid, vapour = (PropsSI("H", "P", 3e5, "Q", end, "water") for end in (0, 1))
    heater = block("heater", WATER, "water", duty=liquid + quality * (vapour - liquid) - enthalpy("water", WATER))
    pump = block("pump", "heater.outlet", efficiency=0.7, head=10)
    assert "a pump takes only liquid" in refusal(htm.NoSolution, run, heater=heater, pump=pump)


@pytest.mark.parametrize("outlet", [{"quality": 1}, {"temperature": 270}])
def test_a_flashed_liquid_chills_a_stream_that_is_colder_than_it_was_before_the_valve(outlet):
    brine = {"fluid": {"specific_heat": 3500}, "inlet": {"flow": 6, "temperature": 280}}
    chiller = {"type": "exchanger", "arrangement": "counter", "overall_coefficient": 700, "hot": brine}
    result = run(
        valve=block(
            "valve", {"flow": 0.5, "temperature": 311, "pressure": 15e5}, "propane", outlet={"pressure": 3.4e5}
        ),
        chiller=chiller | {"cold": {"inlet": "valve.outlet", "outlet": outlet}},
    )
    end = ("Q", 1) if "quality" in outlet else ("T", 270)
    gain = PropsSI("H", *end, "P", 3.4e5, "propane") - PropsSI("H", "T", 311, "P", 15e5, "propane")
    assert result["chiller.duty"] == pytest.approx(0.5 * gain, rel=1e-3)
