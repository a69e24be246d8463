"""Condensing and boiling against separate marches in enthalpy and pressure."""

from functools import cache
from types import SimpleNamespace

import ht
import numpy as np
import pytest
from cell_cases import BUNDLE, DOUBLE_PIPE, SHELL_AND_TUBE, agree, closes, profile, solve
from CoolProp.CoolProp import PQ_INPUTS, PT_INPUTS, QT_INPUTS, AbstractState, HmassP_INPUTS, PropsSI
from marching import GRAVITY, OIL, Stream, darcy, gnielinski, prandtl, tubes
from scipy.integrate import solve_ivp, trapezoid
from scipy.optimize import brentq

DUTY, DROP = 0.005, 0.01
COOLANT = {"density": 1000.0, "specific_heat": 4000.0, "viscosity": 1e-3, "conductivity": 0.6}
LIQUID = {"density": 600.0, "specific_heat": 2400.0, "viscosity": 2e-4, "conductivity": 0.11}
VAPOUR = {"density": 12.0, "specific_heat": 1900.0, "viscosity": 9e-6, "conductivity": 0.02}


class Refrigerant:
    """R134a, from CoolProp."""

    entry, critical_pressure = "R134a", 4059276.0

    def __init__(self):
        self.state = AbstractState("HEOS", "R134a")

    def read(self, *inputs):
        state = self.state
        state.update(*inputs)
        found = SimpleNamespace(temperature=state.T(), enthalpy=state.hmass(), density=state.rhomass())
        found.specific_heat, found.viscosity, found.conductivity = (
            state.cpmass(),
            state.viscosity(),
            state.conductivity(),
        )
        return found

    def at(self, enthalpy, pressure):
        """The quality runs on beyond 0 and 1. `bulk` is the single phase, if there is just one."""
        liquid, vapour = self.read(PQ_INPUTS, pressure, 0), self.read(PQ_INPUTS, pressure, 1)
        latent = vapour.enthalpy - liquid.enthalpy
        quality = (enthalpy - liquid.enthalpy) / latent
        bulk = None if 0 <= quality <= 1 else self.read(HmassP_INPUTS, enthalpy, pressure)
        return SimpleNamespace(
            liquid=liquid,
            vapour=vapour,
            bulk=bulk,
            quality=quality,
            latent=latent,
            slope=0,
            pressure=pressure,
            temperature=(bulk or liquid).temperature,
            saturation=liquid.temperature,
        )

    def liquid(self, temperature):
        return self.read(QT_INPUTS, 0, temperature)

    def wall_ratio(self, here, wall):
        """The viscosity of one phase over that at the wall, where it is taken no further than saturation."""
        edge = here.vapour if here.quality > 1 else here.liquid
        if (wall - here.saturation) * np.sign(here.quality) < 0.01:
            return here.bulk.viscosity / edge.viscosity
        return here.bulk.viscosity / self.read(PT_INPUTS, here.pressure, wall).viscosity


class Mixture:
    """A heat-release curve that is flat near its dew point of 360 K and steep near its bubble point of 310 K."""

    latent = 4e5

    def __init__(self):
        shares = np.linspace(0, 1, 41)
        self.entry = {"temperature": list(self.curve(shares)), "enthalpy": list(shares * self.latent)}
        self.entry |= {"quality": list(shares), "liquid": LIQUID, "vapour": VAPOUR}

    def curve(self, quality):
        return 310 + 90 * quality - 40 * quality**2

    def at(self, enthalpy, pressure):
        quality = enthalpy / self.latent
        here = SimpleNamespace(liquid=SimpleNamespace(**LIQUID), vapour=SimpleNamespace(**VAPOUR), bulk=None)
        here.quality, here.latent, here.slope = quality, self.latent, (90 - 80 * quality) / self.latent
        here.temperature = here.saturation = self.curve(quality)
        return here

    def liquid(self, temperature):
        return SimpleNamespace(**LIQUID)


@cache
def refrigerant():
    return Refrigerant()


class Tube:
    """Films and losses of a stream that changes phase in a round tube."""

    def __init__(self, fluid, flow, diameter, length, rise=0):
        """`rise` is 1 upwards, and -1 for a falling film, whose weight the wall carries."""
        self.rise = rise
        self.fluid, self.flow, self.diameter, self.length = fluid, flow, diameter, length
        self.mass_flux = flow / (np.pi * diameter**2 / 4)

    def reynolds(self, phase):
        return self.mass_flux * self.diameter / phase.viscosity

    def film(self, phase, share=1.0):
        nusselt = gnielinski(share * self.reynolds(phase), prandtl(phase), self.diameter / self.length)
        return nusselt * phase.conductivity / self.diameter

    def condensing(self, here, wall):
        quality, difference = min(here.quality, 1), here.saturation - wall
        liquid, gas = self.fluid.liquid(wall + difference / 2), here.vapour.density
        sheared = ht.Boyko_Kruzhilin(
            self.flow,
            gas,
            liquid.density,
            liquid.conductivity,
            liquid.viscosity,
            liquid.specific_heat,
            self.diameter,
            quality,
        )
        weight = GRAVITY * liquid.density * (liquid.density - gas) * liquid.conductivity**3 * here.latent
        drained = 0.555 * (weight / (liquid.viscosity * difference * self.diameter)) ** 0.25
        if self.rise:
            drained = falling_film(liquid, self.flow * max(1 - quality, 1e-9) / (np.pi * self.diameter))
        glide = quality * here.vapour.specific_heat * here.slope / self.film(here.vapour, quality)
        return 1 / (1 / max(sheared, drained) + glide)

    def boiling(self, here, wall):
        liquid, vapour, quality = here.liquid, here.vapour, max(here.quality, 0)
        inverse = (quality / (1 - quality)) ** 0.9 * (liquid.density / vapour.density) ** 0.5
        inverse *= (vapour.viscosity / liquid.viscosity) ** 0.1
        enhancement = max(1, 2.35 * (inverse + 0.213) ** 0.736)
        suppression = 1 / (1 + 2.53e-6 * (self.reynolds(liquid) * (1 - quality) * enhancement**1.25) ** 1.17)
        nucleate = mostinski(wall - here.saturation, here.pressure, self.fluid.critical_pressure)
        return enhancement * (1 - quality) ** 0.8 * self.film(liquid) + suppression * nucleate

    def gained(self, here, wall):
        """The flux into the stream."""
        beyond = wall - here.saturation
        changing = (self.boiling if beyond > 0 else self.condensing) if beyond else lambda *_: 0
        if here.bulk is None:
            return changing(here, wall) * beyond
        single = self.film(here.bulk) * self.fluid.wall_ratio(here, wall) ** 0.14
        if beyond * here.quality > 0:
            return single * (wall - here.temperature)
        return single * (here.saturation - here.temperature) + changing(here, wall) * beyond

    def friction(self, here, wall, ends):
        def alone(phase, ratio=1.0):
            heads = darcy(self.reynolds(phase), ratio) / self.diameter + ends / self.length
            return heads * self.mass_flux**2 / (2 * phase.density)

        if here.bulk:
            return alone(here.bulk, self.fluid.wall_ratio(here, wall))
        liquid, vapour, quality = alone(here.liquid), alone(here.vapour), here.quality
        return (liquid + 2 * (vapour - liquid) * quality) * np.cbrt(1 - quality) + vapour * quality**3

    def held(self, here):
        """The mean density, and the flux of momentum, with Chisholm's slip."""
        if here.bulk or here.quality in (0, 1):
            density = (here.bulk or (here.vapour if here.quality else here.liquid)).density
            return density, self.mass_flux**2 / density
        liquid, vapour, quality = here.liquid.density, here.vapour.density, here.quality
        void = 1 / (1 + (1 - quality) / quality * vapour / liquid * np.sqrt(1 + quality * (liquid / vapour - 1)))
        volume = quality**2 / (void * vapour) + (1 - quality) ** 2 / ((1 - void) * liquid)
        return void * vapour + (1 - void) * liquid, self.mass_flux**2 * volume

    def march(self, enthalpy, pressure, outside, resistance, ends=0.0):
        """`outside` is the other stream's temperature after this one has gained so much heat.

        The second variable is pressure plus the flux of momentum, which only friction and weight lower.
        """

        def local(y):
            guess = y[1]
            for _ in range(3):
                here = self.fluid.at(y[0], guess)
                guess = y[1] - self.held(here)[1]
            other = outside(self.flow * (y[0] - enthalpy))
            here.pressure, near = guess, here.temperature + 1e-6 * np.sign(other - here.temperature)
            here.wall = brentq(
                lambda wall: self.gained(here, wall) - (other - wall) / resistance, near, other, xtol=1e-4
            )
            here.flux = (other - here.wall) / resistance
            return here

        def slopes(z, y):
            here = local(y)
            lost = self.friction(here, here.wall, ends) + max(self.rise, 0) * GRAVITY * self.held(here)[0]
            return [here.flux * np.pi * self.diameter / self.flow, -lost]

        start = [enthalpy, pressure + self.held(self.fluid.at(enthalpy, pressure))[1]]
        solution = solve_ivp(slopes, (0, self.length), start, max_step=self.length / 20, rtol=1e-5, dense_output=True)
        points = [local(solution.sol(z)) for z in np.linspace(0, self.length, 25)]
        duty = self.flow * (solution.y[0, -1] - enthalpy)
        return SimpleNamespace(duty=duty, drop=pressure - points[-1].pressure, points=points)


def falling_film(liquid, loading):
    """The local coefficient of a smooth or wavy film, from the slope of its loading over its mean coefficient."""

    def length(reynolds):
        return reynolds ** (4 / 3) / 1.47 if reynolds < 30 else 1.08 * reynolds**1.22 - 5.2

    reynolds = 4 * loading / liquid.viscosity
    assert reynolds < 1600
    number = 1e-6 * reynolds / (length(1.000001 * reynolds) - length(reynolds))
    return number * liquid.conductivity * np.cbrt(GRAVITY * (liquid.density / liquid.viscosity) ** 2)


def mostinski(excess, pressure, critical):
    reduced = pressure / critical
    factor = 0.104 * (critical / 1e5) ** 0.69 * (1.8 * reduced**0.17 + 4 * reduced**1.2 + 10 * reduced**10)
    return (factor * excess**0.7) ** (1 / 0.3)


def given(flow, temperature, coefficient):
    inlet = {"flow": flow, "temperature": temperature, "pressure": 1e6}
    return {"fluid": COOLANT, "inlet": inlet, "correlation": "none", "coefficient": coefficient}


def in_a_double_pipe(fluid, flow, enthalpy, pressure, leaving, length, cells=24):
    """The annulus has a given film. The march starts from its outlet, and finds the inlet that the unit is given.

    The wall at an end has the two-phase film of the middle of its cell, so a steep film needs more cells.
    """
    resistance = 0.021 / 0.025 / 5000 + 0.021 * np.log(25 / 21) / (2 * 45)
    march = Tube(fluid, flow, 0.021, length).march(enthalpy, pressure, lambda heat: leaving + heat / 4000, resistance)
    first = march.points[0]
    state = {"temperature": first.temperature} if first.bulk else {"quality": first.quality}
    inside = {"fluid": fluid.entry, "inlet": {"flow": flow, "pressure": pressure} | state}
    annulus = given(1.0, leaving + march.duty / 4000, 5000.0)
    result = solve(DOUBLE_PIPE, {"tubes.length": length}, cells, tube_side=inside, annulus_side=annulus)
    agree(result, {"duty": abs(march.duty)}, rel=DUTY)
    agree(result, {"tube_side.pressure_drop": march.drop}, rel=DROP)
    same_walls(result, march)
    metal = [point.wall + point.flux * 0.021 * np.log(25 / 21) / (4 * 45) for point in march.points]
    agree(result, {"metal_temperature": trapezoid(metal) / (len(metal) - 1)}, kelvin=0.3)
    closes(result, *("tube_side", "annulus_side")[:: 1 if march.duty < 0 else -1])
    return march


def same_walls(result, march):
    walls = [point.wall for point in march.points]
    extremes = {"tube_side.highest_wall_temperature": max(walls), "tube_side.lowest_wall_temperature": min(walls)}
    agree(result, extremes, kelvin=0.5)


def test_superheated_vapour_condenses_in_a_tube_and_loses_pressure():
    march = in_a_double_pipe(refrigerant(), 0.2, PropsSI("H", "T", 350, "P", 1e6, "R134a"), 1e6, 300.0, 16.0, 40)
    assert march.points[0].wall < march.points[0].saturation < march.points[0].temperature


def test_condensate_is_subcooled_in_a_tube():
    march = in_a_double_pipe(refrigerant(), 0.1, PropsSI("H", "T", 350, "P", 1e6, "R134a"), 1e6, 297.0, 16.0)
    assert march.points[-1].quality < 0


@pytest.mark.parametrize("quality", [0.98, 0.5])
def test_a_heat_release_curve_has_the_resistance_of_its_local_slope(quality):
    in_a_double_pipe(Mixture(), 0.12, quality * Mixture.latent, 1e6, 310.0, 8.0, 40)


def test_flow_boiling_from_a_subcooled_inlet():
    march = in_a_double_pipe(refrigerant(), 0.2, PropsSI("H", "T", 290, "P", 1e6, "R134a"), 1e6, 325.0, 8.0)
    assert march.points[0].quality < 0 < march.points[-1].quality < 0.8


def in_upright_tubes(kind, flow, state, rise, outside):
    """One pass of 120 tubes, against so great a flow in the shell that its temperature stays."""
    resistance = 0.8 / 5000 + 0.016 * np.log(1.25) / (2 * 50)
    enthalpy = PropsSI("H", *(("T", state["temperature"]) if "temperature" in state else ("Q", 1)), "P", 1e6, "R134a")
    tube = Tube(refrigerant(), flow / 120, 0.016, 4.0, rise)
    march = tube.march(enthalpy, 1e6, lambda heat: outside, resistance, ends=2.5)
    inside = {"fluid": "R134a", "inlet": {"flow": flow, "pressure": 1e6} | state}
    changes = {"method": None, "tubes.passes": 1, "orientation": "vertical"} | kind
    result = solve(SHELL_AND_TUBE, changes, shell_side=given(1e5, outside, 5000.0), tube_side=inside)
    agree(result, {"duty": 120 * abs(march.duty)}, rel=DUTY)
    agree(result, {"tube_side.pressure_drop": march.drop}, rel=DROP)
    closes(result, *("tube_side", "shell_side")[::-rise])


def test_boiling_upwards_lifts_its_own_weight():
    in_upright_tubes({"type": "forced_circulation_reboiler"}, 12.0, {"temperature": 305.0}, 1, 322.0)


def test_a_falling_film_thickens():
    in_upright_tubes({"type": "condenser", "condensing": "tube_side"}, 0.5, {"quality": 1}, -1, 310.0)


def test_the_parts_add_up_where_a_vapour_regains_all_of_its_friction():
    vapour = {"fluid": "R134a", "inlet": {"flow": 0.015, "pressure": 1e6, "quality": 1}}
    result = solve(DOUBLE_PIPE, {"tubes.length": 1.0}, 8, tube_side=vapour, annulus_side=given(1.0, 280.0, 5000.0))
    regained = -result["tube_side.pressure_drops.acceleration"]
    assert regained == pytest.approx(result["tube_side.two_phase.pressure_drop"])
    closes(result, "tube_side", "annulus_side")


def test_kettle_heated_by_oil():
    boiling = PropsSI("T", "P", 1e6, "Q", 0, "R134a")
    oil = Stream(OIL, 12.0, 390.0, 1e6, tubes(20, 0.016, 4.0, ends=2.5), 2e-4, 0.8)
    solid = oil.fouling / 0.8 + 0.02 * np.log(1.25) / (2 * 50) + 1e-4

    def local(y):
        here = oil.at(y[0], 1e6, 1)

        def inner_wall(excess):
            flux = max(mostinski(excess, 1e6, Refrigerant.critical_pressure), 250) * excess
            return flux, boiling + excess + flux * solid

        def misfit(excess):
            flux, wall = inner_wall(excess)
            return here.film(wall) * (y[0] - wall) - flux

        excess = brentq(misfit, 0.01, 30)
        return here, *inner_wall(excess), boiling + excess

    def slopes(z, y):
        here, flux, wall, _ = local(y)
        return oil.slopes(here, -flux * np.pi * 0.02 * 20 * 4, here.loss(wall))

    y = solve_ivp(slopes, (0, 4), [390.0, 10.0], rtol=1e-6).y
    heat, drop = oil.leaving(*y[:, -1])
    pool = {"fluid": "R134a", "inlet": {"flow": 5.0, "quality": 0, "pressure": 1e6}, "fouling": 1e-4}
    block = {"type": "kettle_reboiler", "tubes": BUNDLE | {"count": 80, "passes": 4}}
    result = solve(block, None, 8, shell_side=pool, tube_side=oil.keys)
    agree(result, {"duty": -heat}, rel=DUTY)
    agree(result, {"tube_side.pressure_drop": drop}, rel=DROP)
    for extreme, end in (("highest", 0), ("lowest", -1)):
        *_, inner, outer = local(y[:, end])
        walls = {f"tube_side.{extreme}_wall_temperature": inner, f"shell_side.{extreme}_wall_temperature": outer}
        agree(result, walls, kelvin=0.3)
    closes(result, "tube_side", "shell_side")


@pytest.mark.parametrize("first_pass", ["counter", "parallel"])
def test_two_pass_condenser_with_superheat_and_subcooling(first_pass):
    """With both outlets known, the march starts from the channel and ends where the two passes meet."""
    flow, water = 2.0, 8.0 * 4000
    ends = [PropsSI("H", "T", temperature, "P", 1e6, "R134a") for temperature in (360.0, 303.0)]
    overall = 1 / (1 / 1500 + 0.02 * np.log(1.25) / (2 * 50) + 1.25 / 5000)
    way = 1 if first_pass == "parallel" else -1

    def slopes(z, y):
        heats = overall * np.pi * 0.02 * 60 * (refrigerant().at(min(y[0], ends[0] + 5e4), 1e6).temperature - y[1:])
        return [-way * heats.sum() / flow, heats[0] / water, -heats[1] / water]

    def turn(z, y):
        return y[2] - y[1]

    turn.terminal = True
    start = [ends[::way][0], 285.0, 285.0 + flow * (ends[0] - ends[1]) / water]
    march = solve_ivp(slopes, (0, 10), start, events=turn, rtol=1e-7, max_step=0.1, dense_output=True)
    length = march.t_events[0][0]
    vapour = {"fluid": "R134a", "inlet": {"flow": flow, "temperature": 360.0, "pressure": 1e6}}
    vapour |= {"outlet": {"temperature": 303.0}, "correlation": "none", "coefficient": 1500.0}
    changes = {"type": "condenser", "method": None, "tubes.length": None, "first_pass": first_pass}
    result = solve(SHELL_AND_TUBE, changes, shell_side=vapour, tube_side=given(8.0, 285.0, 5000.0))
    agree(result, {"tubes.length": length}, rel=DUTY)
    for k in (1, 2):
        expected = march.sol(length * np.array(profile(result, "position", pass_number=k)))[k]
        assert profile(result, "cold_temperature", pass_number=k) == pytest.approx(expected, abs=0.1)
    closes(result, "shell_side", "tube_side")
