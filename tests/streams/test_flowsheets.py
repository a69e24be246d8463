"""Recycles, closed loops and connections."""

import math
import random

import pytest
from click.testing import CliRunner
from CoolProp.CoolProp import PropsSI
from equipment.fittings.test_fittings import FEED, OIL, block, mixer, run
from support import CASE_FILES, case, refusal

import htmodels as htm
from htmodels.cli import main


def exchanger(hot, cold, conductance=1e4):
    return {"type": "exchanger", "arrangement": "counter", "conductance": conductance, "hot": hot, "cold": cold}


def supply(temperature, flow=5):
    return {"fluid": "oil", "inlet": {"flow": flow, "temperature": temperature}}


def recycle(share=0.8, drop=None, pump=None, **keys):
    back = {"pump": block("pump", "tee.outlets[0]", efficiency=0.5, **pump)} if pump is not None else {}
    return run(
        join=mixer(FEED, "pump.outlet" if back else "tee.outlets[0]", fluid="oil", **keys),
        heater=block("heater", "join.outlet", duty=1e6, pressure_drop=drop),
        tee=block("splitter", "heater.outlet", fractions=[share]),
        **back,
    )


@pytest.mark.parametrize("share", [0, 0.8, 0.999])
def test_a_recycle(share):
    result = recycle(share)
    paths = ("heater.inlet.flow", "heater.inlet.temperature", "tee.outlets[1].temperature", "join.outlet.pressure")
    assert [result[path] for path in paths] == pytest.approx([10 / (1 - share), 300 + 50 * share, 350, 101325])


def test_equal_pressures_in_a_recycle():
    assert recycle(equal_pressures=True)["join.outlet.pressure"] == pytest.approx(101325)
    assert "above the other inlets" in refusal(htm.InputError, recycle, pump={"head": 5}, equal_pressures=True)


def test_the_recycle_that_tempers_a_feed():
    assert recycle("?", outlet={"temperature": 345})["tee.fractions[0]"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    ("pump", "is_equal"), [({"pressure_rise": 4e4}, False), ({"outlet": {"pressure": 101325}}, False), ({}, True)]
)
def test_a_pumped_recycle(pump, is_equal):
    result = recycle(drop=4e4, pump=pump, equal_pressures=is_equal)
    power = 40 * 4e4 / 800 / 0.5
    assert [result["pump.power"], result["tee.outlets[1].temperature"]] == pytest.approx([power, 350 + power / 2e4])


@pytest.mark.parametrize("pump", [None, {"pressure_rise": 3e4}])
def test_a_recycle_that_cannot_flow(pump):
    assert "join.inlets[1]: the recycle comes back" in refusal(htm.InputError, recycle, drop=4e4, pump=pump)


@pytest.mark.parametrize(("named", "given"), [(0, 0), (0, 1), (1, 0), (1, 1)])
def test_a_run_around_coil_wherever_its_fluid_and_flow_are_given(named, given):
    sides = [{"inlet": "sink.hot.outlet"}, {"inlet": "source.cold.outlet"}]
    sides[named]["fluid"], sides[given]["outlet"] = "oil", {"flow": 5, "pressure": 3e5 if named else None}
    result = run(source=exchanger(supply(360), sides[0]), sink=exchanger(sides[1], supply(300)))
    # Each coil has an effectiveness of 1/2, so the two have 1 / (2 + 2 - 1).
    assert result["sink.duty"] == pytest.approx(1e4 * 60 / 3)
    assert result["sink.hot.inlet.pressure"] == pytest.approx(3e5 if named else 101325)


def loop(pump=None, furnace=None, user=None, fluid="oil"):
    """A furnace and a user of its heat, with or without a pump."""
    blocks = {
        "furnace": block(
            "heater", "user.outlet" if pump is None else "pump.outlet", fluid, outlet={"temperature": 500}
        ),
        "user": block("heater", "furnace.outlet", duty=-1e6, outlet={"flow": 10 if pump is None else None}),
    }
    blocks["furnace"] |= furnace or {}
    blocks["user"] |= user or {}
    return run(**blocks, **({} if pump is None else {"pump": block("pump", "user.outlet", efficiency=0.5, **pump)}))


@pytest.mark.parametrize(
    ("pump", "user"),
    [
        ({"flow": 10}, {}),
        ({"flow": "45 m3/h", "outlet": {"pressure": 5e5}}, {}),
        ({"flow": 10, "pressure_rise": 2e5}, {}),
        ({"flow": 10, "head": 2e5 / 800 / 9.80665}, {}),
        ({}, {"outlet": {"temperature": 450}}),
        ({"flow": 10, "outlet": {"pressure": 5e5}}, {"pressure_drop": None, "outlet": {"pressure": 3e5}}),
    ],
)
def test_a_hot_oil_loop(pump, user):
    result = loop(pump, user={"pressure_drop": 2e5} | user)
    paths = ("pump.flow", "pump.power", "furnace.duty", "user.outlet.temperature")
    assert [result[path] for path in paths] == pytest.approx([10, 5e3, 995e3, 450])


def test_a_loop_of_library_oil():
    result = loop({"flow": "40 m3/h"}, {"pressure_drop": 1e5}, {"outlet": {"pressure": 3e5}}, "T66")
    back = result["user.outlet.temperature"]
    flow = 40 / 3600 * PropsSI("D", "T", back, "P", 3e5, "INCOMP::T66")
    heat = flow * (PropsSI("H", "T", 500, "P", 3e5, "INCOMP::T66") - PropsSI("H", "T", back, "P", 3e5, "INCOMP::T66"))
    assert [heat, result["pump.outlet.pressure"]] == pytest.approx([1e6, 4e5], rel=1e-3)


def test_a_pump_drives_the_flow_that_its_loop_lets_through():
    result = run(
        pump=block("pump", "line.outlet", "oil", efficiency=0.5, pressure_rise=200),
        line=block("pipe", "pump.outlet", diameter=0.02, length=10, wall={"temperature": 300}),
    )
    assert result["pump.volume_flow"] == pytest.approx(200 * math.pi * 0.02**4 / (128 * 2e-3 * 10), rel=5e-3)


@pytest.mark.parametrize("is_pumped", [False, True])
def test_a_loop_with_a_bypass(is_pumped):
    pump = {"pump": block("pump", "join.outlet", efficiency=1)} if is_pumped else {}
    drop = 8e4 * is_pumped
    result = run(
        user=block("heater", "tee.outlets[0]", duty=-1e5, pressure_drop=drop, outlet={"flow": 2, "pressure": 2e5}),
        join=mixer("user.outlet", "tee.outlets[1]"),
        furnace=block("heater", "pump.outlet" if pump else "join.outlet", "oil", outlet={"temperature": 500}),
        tee=block("splitter", "furnace.outlet", fractions=[0.2]),
        **pump,
    )
    paths = ("join.outlet.temperature", "furnace.duty", "furnace.outlet.pressure")
    assert [result[path] for path in paths] == pytest.approx([495, 1e5 - drop / 80, 2e5 + drop])


def test_a_steam_and_condensate_loop():
    result = run(
        boiler=block("heater", "pump.outlet", "water", outlet={"quality": 1, "pressure": 10e5}),
        valve=block("valve", "boiler.outlet", outlet={"pressure": 3e5}),
        user=exchanger(
            {"inlet": "valve.outlet", "outlet": {"quality": 0}}, supply(300) | {"outlet": {"temperature": 370}}, None
        ),
        pump=block("pump", "user.hot.outlet", efficiency=0.7),
    )
    released = PropsSI("H", "P", 10e5, "Q", 1, "water") - PropsSI("H", "P", 3e5, "Q", 0, "water")
    assert result["pump.flow"] == pytest.approx(7e5 / released, rel=1e-3)
    assert result["boiler.duty"] + result["pump.power"] == pytest.approx(7e5)


def test_a_boiling_loop_finds_its_own_pressure():
    result = run(
        source=exchanger(supply(440), {"inlet": "sink.hot.outlet", "fluid": "water", "outlet": {"quality": 1}}),
        sink=exchanger({"inlet": "source.cold.outlet", "outlet": {"quality": 0}}, supply(360)),
    )
    assert result["sink.hot.inlet.pressure"] == pytest.approx(PropsSI("P", "T", 400, "Q", 0, "water"), rel=1e-3)
    assert result["sink.duty"] == pytest.approx(1e4 * 40 * -math.expm1(-1), rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"user": {"pressure_drop": 1e4}}, "has no pump"),
        ({"furnace": {"duty": 1e6, "outlet": {}}}, "no temperature is given in this closed loop"),
        ({"user": {"outlet": {}}}, "No flow is given in the loop"),
        ({"furnace": {"outlet": {"flow": 10, "temperature": 500}}}, "one value too many"),
        ({"fluid": "water"}, "outlet.pressure is missing"),
        ({"fluid": None}, "fluid is missing"),
        ({"user": {"fluid": "brine"}}, "its inlet brings"),
        ({"pump": {"flow": 10, "pressure_rise": 1e5}}, "pump.pressure_rise gives 100 kPa more"),
        ({"pump": {"flow": 10, "pressure_rise": 1e5}, "user": {"pressure_drop": 3e5}}, "200 kPa less"),
    ],
)
def test_what_a_loop_lacks(keys, words):
    assert words in refusal(htm.InputError, loop, **keys)


def test_friction_in_a_loop_without_a_pump():
    line = block("pipe", "line.outlet", "oil", diameter=0.05, length=10, wall={"temperature": 300}, outlet={"flow": 1})
    assert "has no pump" in refusal(htm.InputError, run, line=line)


def test_a_loop_with_only_a_way_in_or_only_a_way_out():
    assert "join.inlets[0], but has no way out" in refusal(
        htm.InputError, run, join=mixer(FEED, "join.outlet", fluid="oil")
    )
    tee = block("splitter", "tee.outlets[0]", "oil", fractions=[0.5])
    assert "leaves it by tee.outlets[1]" in refusal(htm.InputError, run, tee=tee)


@pytest.fixture
def plant():
    plant = htm.Flowsheet(fluids={"oil": OIL})
    plant.tee = htm.Splitter(fluid="oil", inlet=FEED | {"pressure": 5e5}, fractions=[0.25, 0.75])
    plant.heater = htm.Heater(duty=1e5, outlet={"pressure": 4e5})
    plant.join = htm.Mixer()
    plant.connect(plant.tee.outlets[0], plant.heater.inlet)
    plant.connect("heater.outlet", "join.inlets[0]")
    return plant


def test_connect(plant):
    assert "join.inlets[1] is loose" in refusal(htm.InputError, htm.solve, plant)
    plant.connect("tee.outlets[1]", plant.join.inlets[1])
    paths = ("heater.outlet.temperature", "join.outlet.temperature", "join.outlet.pressure")
    assert [htm.solve(plant)[path] for path in paths] == pytest.approx([320, 305, 4e5])
    other = plant.clone()
    other.tee.fractions[0].fix(0.5)
    assert htm.solve(other)["heater.outlet.temperature"] == pytest.approx(310)


@pytest.mark.parametrize(
    ("outlet", "inlet", "words"),
    [
        ("tee.outlets[0]", "join.inlets[1]", "tee.outlets[0] feeds both heater.inlet and join.inlets[1]"),
        ("tee.outlets[1]", "heater.inlet", "heater.inlet is fed already"),
        ("join.inlets[1]", "tee.outlets[1]", "join.inlets[1] is not an outlet"),
        ("tee.outlets[1]", "join", "join is not an inlet"),
        ("tee.outlets[2]", "join.inlets[1]", 'tee has no "outlets[2]"'),
        (3, "join.inlets[1]", "3 is not an outlet"),
    ],
)
def test_wrong_connections(plant, outlet, inlet, words):
    assert words in refusal(htm.InputError, plant.connect, outlet, inlet)


def test_a_block_of_another_flowsheet_is_refused(plant):
    other = plant.clone()
    assert "not in this flowsheet" in refusal(htm.InputError, plant.connect, other.tee.outlets[1], "join.inlets[1]")


def test_a_connected_loop_follows_changed_flags():
    plant = htm.Flowsheet(fluids={"oil": OIL})
    plant.pump = htm.Pump(fluid="oil", inlet={"flow": 10}, efficiency=0.5, pressure_rise=2e5)
    plant.cooler = htm.Heater(outlet={"temperature": 300}, pressure_drop=2e5)
    plant.connect("pump.outlet", "cooler.inlet")
    plant.connect("cooler.outlet", "pump.inlet")
    assert htm.solve(plant)["cooler.duty"] == pytest.approx(-5e3)
    plant.pump.pressure_rise.unfix()
    plant.cooler.pressure_drop.fix(1e5)
    plant.pump.outlet.pressure.fix(7e5)
    assert [htm.solve(plant)[path] for path in ("cooler.duty", "pump.inlet.pressure")] == pytest.approx([-2500, 6e5])


def random_blocks(chance, fluid, is_closed):
    """Units in series, in parallel and with recycles, each inside the other. Also the last outlet."""
    blocks = {}

    def add(unit):
        blocks[name := f"unit{len(blocks)}"] = unit
        return name

    def grow(source, depth):
        kind = chance.choice(["series", "parallel", "recycle"] if depth else ["exchanger", "exchanger", "heater"])
        if kind == "exchanger":
            other = supply(chance.uniform(290, 370), chance.uniform(1, 20))
            return f"{add(exchanger(other, {'inlet': source}, 10 ** chance.uniform(3, 5)))}.cold.outlet"
        if kind == "heater":
            return f"{add(block('heater', source, duty=chance.uniform(-2e3, 2e3)))}.outlet"
        if kind == "series":
            return grow(grow(source, depth - 1), chance.randrange(depth))
        if kind == "parallel":
            tee = add(block("splitter", source, branches=3, fractions=[chance.uniform(0.1, 0.4) for _ in range(2)]))
            ends = [grow(f"{tee}.outlets[{index}]", chance.randrange(depth)) for index in range(2)]
            return f"{add(mixer(*ends, f'{tee}.outlets[2]'))}.outlet"
        join = add(mixer(source))
        tee = add(block("splitter", grow(f"{join}.outlet", depth - 1), fractions=[chance.uniform(0.05, 0.95)]))
        blocks[join]["inlets"].insert(chance.randrange(2), f"{tee}.outlets[0]")
        return f"{tee}.outlets[1]"

    state = {"flow": 10, "pressure": 5e5}
    first = add(exchanger(supply(350), {"fluid": fluid, "inlet": state | {"temperature": 300}}))
    valve = add(block("valve", grow(f"{first}.cold.outlet", 3), pressure_drop=1e5))
    last = add(block("pump", f"{valve}.outlet", efficiency=0.6, head=None if is_closed else 20))
    if is_closed:
        blocks[first]["cold"] |= {"inlet": f"{last}.outlet", "outlet": state}
    return dict(chance.sample(list(blocks.items()), len(blocks))), last


@pytest.mark.parametrize("seed", range(12))
def test_random_flowsheets_conserve_mass_and_energy(seed):
    fluid, is_closed = ("oil", "oil", "water")[seed % 3], seed % 2
    blocks, last = random_blocks(random.Random(seed), fluid, is_closed)
    result = run(**blocks)

    def carried(path, substance):
        flow, temperature, pressure = (result[f"{path}.{name}"] for name in ("flow", "temperature", "pressure"))
        return flow * (
            2000 * temperature if substance == "oil" else PropsSI("H", "T", temperature, "P", pressure, fluid)
        )

    gained = result[f"{last}.power"] + sum(
        carried(f"{name}.hot.inlet", "oil") - carried(f"{name}.hot.outlet", "oil")
        if "hot" in unit
        else unit.get("duty", 0)
        for name, unit in blocks.items()
    )
    assert result[f"{last}.outlet.flow"] == pytest.approx(10)
    rise = carried(f"{last}.outlet", fluid) - carried("unit0.cold.inlet", fluid)
    assert rise == pytest.approx(gained, abs=1e-3 if fluid == "oil" else 10 * 4200 * 0.005)


def test_the_best_split_between_two_preheaters():
    def furnace_duty(share):
        """By the effectiveness of shells with two tube passes."""
        recovered = 0
        for cold, hot, conductance, shells, difference in (
            (21e4 * share, 75e3, 175e3, 2, 140),
            (21e4 * (1 - share), 1125e2, 154e3, 1, 210),
        ):
            least, ratio = min(cold, hot), min(cold, hot) / max(cold, hot)
            root = math.hypot(1, ratio)
            one = 2 / (1 + ratio + root / math.tanh(conductance / shells / least * root / 2))
            growth = ((1 - one * ratio) / (1 - one)) ** shells
            recovered += (growth - 1) / (growth - ratio) * least * difference
        return 21e4 * 230 - recovered

    best = min((step / 1000 for step in range(50, 950)), key=furnace_duty)
    result = htm.run(case("preheat-split"))
    assert result["tee.fractions[0]"] == pytest.approx(best, abs=1e-3)
    assert result["furnace.duty"] == pytest.approx(furnace_duty(best), rel=1e-6)


def test_no_split_nearby_beats_that_of_the_preheat_train():
    train = case("crude-preheat-train")
    best = htm.run(train)
    plant = htm.load({key: table for key, table in train.items() if key != "design"})
    for step in (-0.02, 0.02):
        plant.tee.fractions[0].fix(best["tee.fractions[0]"] + step)
        assert htm.solve(plant)["furnace.duty"] > best["furnace.duty"]


def test_the_report_has_a_row_for_each_end():
    output = CliRunner().invoke(main, ["run", str(CASE_FILES["preheat-split"])]).stdout
    rows = [" ".join(line.split()) for line in output.splitlines()]
    assert {"outlets[0] single phase 38.37 120.0 1.013 38.4", "outlet single phase 100 214.4 1.013"} <= set(rows)


def glycol_loop(air, tee, mixed):
    """Ammonia condenses at whatever pressure lets a loop carry its heat to an air cooler with a bypass."""
    vapour = {"flow": 0.4, "temperature": "85 degC", "pressure": "?"}
    cooler = case(
        "air-cooler", {"ambient_temperature": air, "tube_side": {"inlet": "tee.outlets[0]"}, "tubes.per_row": 50}
    )
    return run(
        condenser=exchanger(
            {"fluid": "ammonia", "inlet": vapour, "outlet": {"quality": 0}}, {"inlet": "pump.outlet"}, 5e4
        ),
        tee=block("splitter", "condenser.cold.outlet", **tee),
        cooler=next(iter(cooler["blocks"].values())),
        join=mixer("cooler.tube_side.outlet", "tee.outlets[1]", **mixed),
        pump=block("pump", "join.outlet", fluid="MPG-35%", flow=25, efficiency=0.7, outlet={"pressure": 4e5}),
    )


def test_a_loop_finds_its_temperature_below_that_of_a_superheated_vapour():
    floating = glycol_loop("10 degC", {"fractions": [0.6]}, {})
    pressure = floating["condenser.hot.inlet.pressure"]
    released = PropsSI("H", "T", 358.15, "P", pressure, "ammonia") - PropsSI("H", "Q", 0, "P", pressure, "ammonia")
    assert abs(floating["cooler.duty"]) == pytest.approx(0.4 * released, rel=0.01)
    held = glycol_loop("10 degC", {}, {"outlet": {"temperature": floating["join.outlet.temperature"]}})
    assert held["tee.fractions[0]"] == pytest.approx(0.6, rel=2e-3)
