"""Each family against a separate march, with properties that vary along the path."""

import re
from dataclasses import replace
from types import SimpleNamespace

import ht
import numpy as np
import pytest
from cell_cases import (
    COIL,
    DOUBLE_PIPE,
    FINNED,
    GRAPHITE,
    LAMELLA,
    PLATES,
    SHELL_AND_TUBE,
    SPIRAL,
    agree,
    closes,
    profile,
    solve,
)
from CoolProp.CoolProp import PT_INPUTS, AbstractState, HmassP_INPUTS, PropsSI, iDmass, iHmass, iP
from fluids.friction import friction_factor, helical_turbulent_fd_Schmidt
from marching import (
    OIL,
    Library,
    Passage,
    Stream,
    across,
    darcy,
    duct,
    duct_laminar,
    exchanger,
    gnielinski,
    prandtl,
    tubes,
    water,
)
from scipy.integrate import simpson, solve_bvp, solve_ivp
from scipy.optimize import brentq
from support import refusal

import htmodels as htm

DUTY, DROP = 0.005, 0.01
"""The accuracy that cells promise."""


def tube_wall(outer, inner, conductivity):
    return outer * np.log(outer / inner) / (2 * conductivity)


def compare(result, march, sides, *, walls=True):
    """`sides` names the march's outer and inner streams."""
    agree(result, {"duty": march.duty}, rel=DUTY)
    agree(result, {f"{side}.pressure_drop": drop for side, drop in zip(sides, march.drops, strict=True)}, rel=DROP)
    agree(result, {"metal_temperature": march.metal}, kelvin=0.3)
    for side, wall in zip(sides, march.walls, strict=True) if walls else ():
        extremes = {f"{side}.highest_wall_temperature": wall.max(), f"{side}.lowest_wall_temperature": wall.min()}
        agree(result, extremes, kelvin=0.5)
    closes(result, *sorted(sides, key=lambda side: -result[f"{side}.inlet.temperature"]))


def oil_in_a_double_pipe(flow, length=30.0, arrangement="counter"):
    annulus = duct(np.pi * (0.04**2 - 0.025**2) / 4, 0.015, length)
    coolant = Stream(water(), 0.6, 295.0, 1e6, annulus, 1e-4, start=int(arrangement == "counter"))
    oil = Stream(OIL, flow, 430.0, 2e6, tubes(1, 0.021, length), 2e-4, 21 / 25)
    march = exchanger(coolant, oil, np.pi * 0.025 * length, tube_wall(0.025, 0.021, 45))
    return march, {"annulus_side": coolant.keys, "tube_side": oil.keys}


@pytest.mark.parametrize(
    ("flow", "arrangement", "reynolds"),
    [
        (0.8, "counter", (4000, 1e5)),
        (0.8, "parallel", (4000, 1e5)),
        (0.06, "counter", (0, 2300)),
        (0.2, "counter", None),
    ],
    ids=["turbulent", "parallel", "laminar", "transition"],
)
def test_oil_that_thickens_in_a_double_pipe(flow, arrangement, reynolds):
    march, sides = oil_in_a_double_pipe(flow, arrangement=arrangement)
    least, most = march.reynolds[1].min(), march.reynolds[1].max()
    assert reynolds[0] < least < most < reynolds[1] if reynolds else least < 2300 < 4000 < most
    result = solve(DOUBLE_PIPE, {"arrangement": arrangement}, **sides)
    # A laminar film is infinite where it starts, so the wall there depends on the size of the first cell.
    compare(result, march, tuple(sides), walls=most > 4000)
    expected = march.temperatures(1, profile(result, "position"))
    assert sorted(profile(result, "hot_temperature")) == pytest.approx(sorted(expected), abs=0.4)


def test_length_for_an_oil_that_passes_the_transition():
    march, sides = oil_in_a_double_pipe(0.2)
    outlet = float(march.temperatures(1, 1.0))
    result = solve(DOUBLE_PIPE, {"tubes.length": None, "tube_side.outlet.temperature": outlet}, **sides)
    agree(result, {"tubes.length": 30.0}, rel=DUTY)


def test_spare_length_is_overdesign():
    march, sides = oil_in_a_double_pipe(0.8)
    changes = {"tubes.length": 36.0, "overdesign": "?", "tube_side.outlet.temperature": float(march.temperatures(1, 1))}
    result = solve(DOUBLE_PIPE, changes, **sides)
    agree(result, {"required_area": np.pi * 0.025 * 30}, rel=DUTY)
    closes(result, "tube_side", "annulus_side")


def kern(length=4.0, shell=0.39, spacing=0.16, pitch=0.025, outer=0.02):
    diameter = 4 * (pitch**2 - np.pi * outer**2 / 4) / (np.pi * outer)
    return Passage(
        shell * spacing * (pitch - outer) / pitch,
        diameter,
        lambda re, pr, along: 0.36 * re**0.55 * pr ** (1 / 3),
        lambda re, ratio: 8 * 0.18 * re**-0.15 / ratio**0.14 * shell / diameter * length / spacing,
    )


@pytest.mark.parametrize("first_pass", ["counter", "parallel"])
@pytest.mark.parametrize("oil_in", ["shell", "tubes"])
def test_two_tube_passes_with_kerns_shell_film(oil_in, first_pass):
    """In the tubes the oil is laminar, and its film starts again in the second pass."""
    hot, cold = (OIL, 3.0, 420.0, 1e6), (water(), 6.0, 295.0, 1e6)
    outside, inside = (hot, cold) if oil_in == "shell" else (cold, hot)
    shell = Stream(*outside, kern(), 2e-4, start=int(first_pass == "counter"))
    tube = Stream(*inside, tubes(60, 0.016, 4.0, ends=2.5), 1e-4, 0.8)
    march = exchanger(shell, tube, np.pi * 0.02 * 120 * 4, tube_wall(0.02, 0.016, 50), passes=2)
    result = solve(SHELL_AND_TUBE, {"first_pass": first_pass}, shell_side=shell.keys, tube_side=tube.keys)
    compare(result, march, ("shell_side", "tube_side"), walls=oil_in == "shell")
    keys = ("hot_temperature", "cold_temperature")[:: 1 if oil_in == "shell" else -1]
    for k in (1, 2):
        positions = profile(result, "position", pass_number=k)
        for key, lane in zip(keys, (0, k), strict=True):
            assert profile(result, key, pass_number=k) == pytest.approx(march.temperatures(lane, positions), abs=0.4)


@pytest.fixture(scope="module")
def gas_cooler():
    """The ports' loss is made negligible. Both sides stay on the last piece of Kumar's table."""
    diameter = 2 * 0.002 / 1.2
    channels = Passage(
        6 * 0.002 * 0.2,
        diameter,
        lambda re, pr, along: 0.348 * re**0.663 * pr ** (1 / 3),
        lambda re, ratio: 4 * 2.99 * re**-0.183 * 0.8 / diameter / ratio**0.17,
        wall_exponent=0.17,
    )
    dioxide = Library("CO2", np.r_[285:305:2.0, 305:325:0.4, 325:400:3.0], [89.5e5, 89.8e5, 90.1e5])
    hot = Stream(dioxide, 0.3, 385.0, 90e5, channels)
    cold = Stream(water(), 0.35, 293.0, 1e6, channels, start=1)
    march = exchanger(cold, hot, 11 * 1.2 * 0.8 * 0.2, 0.0008 / 16)
    assert march.temperatures(1, 1.0) < 310
    result = solve(PLATES, {"plates.count": 13, "plates.port_diameter": 0.15}, 24, hot=hot.keys, cold=cold.keys)
    return result, march


def test_supercritical_carbon_dioxide_in_plates(gas_cooler):
    result, march = gas_cooler
    compare(result, march, ("cold", "hot"))
    along = np.linspace(0, 1, 201)
    agree(result, {"minimum_approach": min(march.temperatures(1, along) - march.temperatures(0, along))}, kelvin=0.1)


def test_effectiveness_is_the_share_of_the_greatest_change_of_enthalpy(gas_cooler):
    result, march = gas_cooler
    changes = [
        flow * (PropsSI("H", "T", 385, "P", pressure, name) - PropsSI("H", "T", 293, "P", pressure, name))
        for name, flow, pressure in (("CO2", 0.3, 90e5), ("water", 0.35, 1e6))
    ]
    agree(result, {"effectiveness": march.duty / min(changes)}, rel=DUTY)


def flat(count, width, gap, length):
    """Rectangular channels, by Shah and London."""
    aspect = gap / width
    constant = 96 * np.polyval([-0.2537, 0.9564, -1.7012, 1.9467, -1.3553, 1], aspect)
    mean = duct_laminar(
        7.541 * np.polyval([-0.548, 2.702, -5.119, 4.970, -2.610, 1], aspect), 1.615 * np.cbrt(constant / 64)
    )
    return duct(count * width * gap, 2 * width * gap / (width + gap), length, 1.5, mean, constant)


def test_laminar_oil_in_lamellas():
    shell = Stream(water(), 8.0, 295.0, 1e6, flat(8, 0.2, 0.006, 6.0), 1e-4, start=1)
    oil = Stream(OIL, 2.0, 400.0, 1e6, flat(8, 0.2, 0.005, 6.0))
    march = exchanger(shell, oil, 2 * 8 * 0.2 * 6, 0.0015 / 16)
    result = solve(LAMELLA, shell_side=shell.keys, lamella_side=oil.keys)
    compare(result, march, ("shell_side", "lamella_side"), walls=False)


def test_water_in_a_spiral():
    """Minton's turbulent film. The spiral's diameters are geometry, and are taken from the result."""
    cold = Stream(water(), 7.0, 285.0, 1e6, None, 1e-4, start=1)
    hot = Stream(water(), 5.0, 410.0, 1e6, None, 2e-4)
    result = solve(SPIRAL, hot=hot.keys, cold=cold.keys)
    diameter = 2 * 0.5 * 0.012 / 0.512
    curvature = 2 * diameter / (result["core_diameter"] + result["outer_diameter"])
    channel = Passage(
        0.5 * 0.012,
        diameter,
        lambda re, pr, along: 0.023 * (1 + 3.54 * curvature) * re**0.8 * pr ** (1 / 3),
        lambda re, ratio: (0.8416 / np.cbrt(re) / (0.012 + 0.003175) + 1.779) * 15 + 5.78,
        wall_exponent=0,
    )
    march = exchanger(replace(cold, passage=channel), replace(hot, passage=channel), 2 * 15 * 0.5, 0.003 / 16)
    compare(result, march, ("cold", "hot"))


def test_oil_in_an_air_cooler_by_row_and_pass():
    """Four rows in two passes. Each strip of air crosses the rows from the last to the first."""
    outer, height, thickness, fin_pitch, pitch, length = 0.025, 0.015, 0.0004, 0.0025, 0.0625, 6.0
    tip = outer + 2 * height
    fins = (np.pi * (tip**2 - outer**2) / 2 + np.pi * tip * thickness) / fin_pitch / (np.pi * outer)
    extended = fins + 1 - thickness / fin_pitch
    face = 10 * pitch * length
    narrowest = face * (pitch - outer - 2 * height * thickness / fin_pitch) / pitch
    row_area, wall, air_flow = np.pi * outer * length * 10, tube_wall(outer, 0.021, 50), 12.0
    air = Library("air", np.linspace(280, 460, 10), [1e5, 1.01e5, 1.02e5])
    oil = Stream(OIL, 4.5, 450.0, 1e6, tubes(20, 0.021, length, ends=2.5), 2e-4, 21 / 25)

    def finned(temperature, efficiency):
        here = air(temperature, 101325)
        reynolds, gap = air_flow / narrowest * outer / here.viscosity, fin_pitch - thickness
        nusselt = 0.134 * reynolds**0.681 * np.cbrt(prandtl(here)) * (gap / height) ** 0.2 * (gap / thickness) ** 0.1134
        here.coefficient, here.temperature, here.fouling = nusselt * here.conductivity / outer, temperature, 0
        here.film = lambda wall: here.coefficient * (extended - fins * (1 - efficiency))
        heads = 4.567 * reynolds**-0.242 * extended**0.504 * 2.5**-0.376 * (2.5 * np.sqrt(0.75)) ** -0.546
        here.loss = heads * (air_flow / narrowest) ** 2 / (2 * here.density)
        return here

    def rows(z, y, efficiency):
        entering = np.full_like(z, 300.0)
        for k in reversed(range(4)):
            here, middle = oil.at(y[2 * k], y[2 * k + 1] * 1e5, abs(k // 2 - z)), entering
            for _ in range(3):
                gas = finned(middle, efficiency)
                met = across(here, gas, wall)
                units = met.flux / (here.temperature - middle) * row_area / (air_flow * gas.specific_heat)
                rise = (here.temperature - entering) * (1 - np.exp(-units))
                middle = here.temperature - rise / units
            entering = entering + rise
            # The oil's slope takes the whole flow, so it takes the heat of both rows of a pass.
            slopes = oil.slopes(here, -2 * air_flow * gas.specific_heat * rise, here.loss(met.near))
            yield SimpleNamespace(slopes=slopes * (-1) ** (k // 2), gas=gas, met=met)

    def ends(near, far):
        return np.r_[near[:4] - [450, 10, 450, 10], far[4:] - np.tile((far[:2] + far[2:4]) / 2, 2)]

    z = np.linspace(0, 1, 11)
    y, film = np.tile([450.0, 10.0], (11, 4)).T, finned(315.0, 1).coefficient
    for _ in range(2):
        efficiency = ht.fin_efficiency_Kern_Kraus(outer, tip, thickness, 205, film)
        solution = solve_bvp(
            lambda z, y, e=efficiency: np.vstack([row.slopes for row in rows(z, y, e)][::-1]), ends, z, y
        )
        assert solution.success
        y = solution.sol(z)
        marched = list(rows(z, y, efficiency))
        film = np.mean([row.gas.coefficient for row in marched])
    heat, drop = oil.leaving(*(y[4:6, 0] + y[6:, 0]) / 2)

    block = FINNED | {"type": "air_cooler", "ambient_temperature": 300.0}
    result = solve(block, {"fin_side.inlet.flow": air_flow}, 12, tube_side=oil.keys)
    # ESDU adds one loss for entry and exit.
    ends_of_bank = (1 + (narrowest / face) ** 2) * (air_flow / narrowest) ** 2 / 2
    air_drop = sum(simpson(row.gas.loss + ends_of_bank / 4 / row.gas.density, x=z) for row in marched)
    warmed = air(300 - heat / air_flow / 1008, 101325).density, air(300.0, 101325).density
    air_drop += (air_flow / narrowest) ** 2 * (1 / warmed[0] - 1 / warmed[1])
    agree(result, {"duty": -heat}, rel=DUTY)
    agree(result, {"tube_side.pressure_drop": drop, "fin_side.pressure_drop": air_drop}, rel=DROP)
    agree(result, {"metal_temperature": np.mean([simpson(row.met.metal, x=z) for row in marched])}, kelvin=0.3)
    walls = np.array([row.met.near for row in marched])
    extremes = {"tube_side.highest_wall_temperature": walls.max(), "tube_side.lowest_wall_temperature": walls.min()}
    agree(result, extremes, kelvin=0.5)
    closes(result, "tube_side", "fin_side")


def test_oil_in_graphite_blocks():
    """Each block is marched along the oil's holes, in strips that the water crosses one after another."""
    tall, wide, strips = 30 * 0.016, 20 * 0.016, 20
    reach = np.pi * (0.0025 + 0.005) / 0.016
    shape = 2 * np.pi / (reach + np.log(0.016 / (np.pi * 0.01)) - 2 * np.log(1 + np.exp(-4 * reach)))
    wall, area = 2 * np.pi * 0.01 / (100 * shape), np.pi * 0.01 * tall * 200
    oil = Stream(OIL, 25.0, 450.0, 1e6, tubes(200, 0.01, 2 * tall, ends=1.5), 1e-4)
    service = Stream(water(), 14.0, 290.0, 1e6, tubes(300, 0.01, wide, ends=2.5), 1e-4)

    def block(oil_inlet, water_inlet):
        """The oil of each strip, the mixed water, and the pressure that each stream loses."""

        def slopes(z, y):
            here, heat = oil.at(y[:strips], 1e6, 1), np.zeros(strips)
            for _ in range(3):
                middle = water_inlet + (np.cumsum(heat) - heat / 2) / strips / (service.flow * 4180)
                other = service.at(middle, 1e6, 1)
                met = across(here, other, wall)
                heat = met.flux * area
            return np.r_[
                -heat / oil.flow / here.specific_heat,
                heat.mean(),
                here.loss(met.near).mean() / 2,
                other.loss(met.far).mean(),
            ]

        y = solve_ivp(slopes, (0, 1), np.r_[oil_inlet, 0, 0, 0], atol=[1e-2] * strips + [100] * 3).y[:, -1]
        return y[:strips], water_inlet + y[strips] / (service.flow * 4180), y[-2:]

    between = 290.0
    for _ in range(3):
        middle, warmest, first = block(np.full(strips, 450.0), between)
        leaving, between, second = block(middle[::-1], 290.0)
    outlet = brentq(lambda t: OIL(t, 0).enthalpy - OIL(leaving, 0).enthalpy.mean(), 290, 450)
    heat, oil_drop = oil.leaving(outlet, 10 - (first[0] + second[0]) / 1e5)
    _, water_drop = service.leaving(warmest, 10 - (first[1] + second[1]) / 1e5)
    result = solve(GRAPHITE, None, 6, process_side=oil.keys, service_side=service.keys)
    agree(result, {"duty": -heat}, rel=DUTY)
    agree(result, {"process_side.pressure_drop": oil_drop, "service_side.pressure_drop": water_drop}, rel=DROP)
    closes(result, "process_side", "service_side")


def curved_over_straight(reynolds):
    """Schmidt's factor on the friction of the coil."""
    return helical_turbulent_fd_Schmidt(reynolds, 0.03, 1.0) / friction_factor(reynolds)


def test_coil_in_a_vessel_of_oil():
    """Only the service has cells. The oil has one film, with the viscosity at the mean temperature of the wall."""
    helix = Passage(
        np.pi * 0.03**2 / 4,
        0.03,
        lambda re, pr, along: gnielinski(re, pr, 0.03 / 50) * (1 + 3.5 * 0.03),
        lambda re, ratio: darcy(re, ratio) * np.vectorize(curved_over_straight)(re) * 50 / 0.03,
    )
    service = Stream(water(), 0.5, 285.0, 1e6, helix, 1e-4, 30 / 34)
    oil = OIL(380.0, 0)
    plain = 0.87 * (oil.density * 0.7**2 / oil.viscosity) ** 0.62 * np.cbrt(prandtl(oil)) * oil.conductivity / 2
    oil.temperature, oil.fouling = 380.0, 0
    oil.film = lambda wall: plain * (oil.viscosity / OIL.viscosity(mean_wall, 0)) ** 0.14

    def contact(y):
        here = service.at(y[0], y[1] * 1e5, 1)
        return here, across(oil, here, tube_wall(0.034, 0.03, 16))

    def slopes(z, y):
        here, met = contact(y)
        return service.slopes(here, met.flux * np.pi * 0.034 * 50, here.loss(met.far))

    z, mean_wall = np.linspace(0, 1, 25), 340.0
    for _ in range(4):
        y = solve_ivp(slopes, (0, 1), [285.0, 10.0], t_eval=z, rtol=1e-6).y
        _, met = contact(y)
        mean_wall = simpson(met.near, x=z)
    duty, drop = service.leaving(*y[:, -1])
    result = solve(COIL, service=service.keys, contents={"fluid": OIL.entry, "temperature": 380.0})
    agree(result, {"duty": duty}, rel=DUTY)
    agree(result, {"service.pressure_drop": drop}, rel=DROP)
    walls = {"service.lowest_wall_temperature": met.far[0], "service.highest_wall_temperature": met.far[-1]}
    agree(result, walls | {"metal_temperature": simpson(met.metal, x=z)}, kelvin=0.3)
    assert profile(result, "temperature") == pytest.approx(np.interp(profile(result, "position"), z, y[0]), abs=0.2)


def gas_line(flow, wall):
    """Air at 10 bar and 300 K in 40 m of 20 mm bore. It is marched in pressure, until it ends or chokes."""
    mass_flux = flow / (np.pi * 0.01**2)

    def properties(enthalpy, pressure):
        state.update(HmassP_INPUTS, enthalpy, pressure)
        by_pressure, by_enthalpy = (state.first_partial_deriv(iDmass, *pair) for pair in ((iP, iHmass), (iHmass, iP)))
        density, reynolds = state.rhomass(), mass_flux * 0.02 / state.viscosity()
        temperature, number, conductivity, viscosity = (
            state.T(),
            state.Prandtl(),
            state.conductivity(),
            state.viscosity(),
        )
        state.update(PT_INPUTS, pressure, wall)
        ratio = viscosity / state.viscosity()
        film = gnielinski(reynolds, number, 0.02 / 40) * ratio**0.14 * conductivity / 0.02
        heating = film * (wall - temperature) * np.pi * 0.02 / flow
        speed = mass_flux / density
        gradient = darcy(reynolds, ratio) / 0.02 * mass_flux * speed / 2 - speed**2 * by_enthalpy * heating
        return heating, (1 - speed**2 * by_pressure) / gradient

    def slopes(pressure, y):
        heating, metres = properties(y[1], pressure)
        return [-metres, -metres * heating]

    def ends(pressure, y):
        return 40 - y[0]

    def chokes(pressure, y):
        return properties(y[1], pressure)[1]

    ends.terminal = chokes.terminal = True
    state = AbstractState("HEOS", "air")
    state.update(PT_INPUTS, 1e6, 300.0)
    march = solve_ivp(slopes, (1e6, 2e4), [0, state.hmass()], events=(ends, chokes), rtol=1e-6)
    return SimpleNamespace(length=march.y[0, -1], pressure=march.t[-1], duty=flow * np.diff(march.y[1]).sum())


def gas_pipe(flow, wall):
    inlet = {"flow": flow, "temperature": 300.0, "pressure": 1e6}
    return {
        "type": "pipe",
        "fluid": "air",
        "inlet": inlet,
        "diameter": 0.02,
        "length": 40.0,
        "wall": {"temperature": wall},
    }


def test_heated_gas_line_that_loses_a_third_of_its_pressure():
    march = gas_line(0.13, 360.0)
    assert 0.3 < 1 - march.pressure / 1e6 < 0.4
    result = solve(gas_pipe(0.13, 360.0))
    agree(result, {"duty": march.duty}, rel=DUTY)
    agree(result, {"pressure_drop": 1e6 - march.pressure}, rel=DROP)
    outlet = ("T", result["outlet.temperature"], "P", march.pressure, "air")
    agree(result, {"mach": 0.13 / (np.pi * 0.01**2) / PropsSI("D", *outlet) / PropsSI("A", *outlet)}, rel=DROP)


def test_a_choked_line_is_refused_with_the_largest_flow():
    chokes_at_the_end = brentq(lambda flow: gas_line(flow, 300.0).length - 39.99, 0.15, 0.25, xtol=2e-4)
    message = refusal(htm.NoSolution, solve, gas_pipe(0.3, 300.0))
    quoted = [float(number) for number in re.findall(r"([\d.]+) kg/s", message)]
    assert min(quoted) == pytest.approx(chokes_at_the_end, rel=0.01)
