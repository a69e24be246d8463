"""Marches along the flow path by SciPy, with the manual's correlations. Nothing here uses the package."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace

import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.integrate import simpson, solve_bvp
from scipy.interpolate import RectBivariateSpline

GRAVITY = 9.80665
OUTPUTS = {"enthalpy": "H", "density": "D", "specific_heat": "C", "viscosity": "V", "conductivity": "L"}


class Oil:
    """From 1.6 mPa s at 450 K to 78 mPa s at 300 K. Its `entry` is a close table of these formulas."""

    def __init__(self):
        rows = np.arange(270.0, 481.0, 5.0)
        columns = {key: list(values) for key, values in vars(self(rows, 0)).items() if key != "enthalpy"}
        self.entry = {"temperature": list(rows)} | columns

    def __call__(self, temperature, pressure):
        above = temperature - 300
        return SimpleNamespace(
            enthalpy=1900 * above + 2 * above**2,
            specific_heat=1900 + 4 * above,
            density=880 - 0.65 * above,
            conductivity=0.135 - 1e-4 * above,
            viscosity=self.viscosity(temperature, pressure),
        )

    def viscosity(self, temperature, pressure):
        return 1e-4 * np.exp(800 / (np.clip(temperature, 260, 500) - 180))


class Library:
    """Splines through CoolProp's values."""

    def __init__(self, name, temperatures, pressures):
        self.entry = name
        grid = [each.ravel() for each in np.meshgrid(temperatures, pressures, indexing="ij")]
        self.splines = {
            key: RectBivariateSpline(
                temperatures, pressures, PropsSI(code, "T", grid[0], "P", grid[1], name).reshape(-1, 3), ky=2
            )
            for key, code in OUTPUTS.items()
        }

    def __call__(self, temperature, pressure):
        return SimpleNamespace(**{key: spline.ev(temperature, pressure) for key, spline in self.splines.items()})

    def viscosity(self, temperature, pressure):
        return self.splines["viscosity"].ev(temperature, pressure)


OIL = Oil()


@cache
def water():
    return Library("water", np.linspace(275, 425, 31), [6e5, 9e5, 12e5])


def prandtl(fluid):
    return fluid.specific_heat * fluid.viscosity / fluid.conductivity


def tube_laminar(graetz):
    return (3.66**3 + 0.7**3 + (1.615 * np.cbrt(graetz) - 0.7) ** 3) ** (1 / 3)


def duct_laminar(developed, entrance):
    return lambda graetz: np.cbrt(developed**3 + entrance**3 * graetz)


def bridged(reynolds, laminar, turbulent, turbulent_from=4000):
    share = np.clip((reynolds - 2300) / (turbulent_from - 2300), 0, 1)
    return (1 - share) * laminar(np.minimum(reynolds, 2300)) + share * turbulent(np.maximum(reynolds, turbulent_from))


def gnielinski(reynolds, prandtl, slenderness, along=1.0, mean=tube_laminar):
    """The local Nusselt number at a share of the pass's length. The laminar one is the slope of length times mean."""

    def laminar(reynolds):
        near, far = (np.maximum(along, 1e-9) * factor for factor in (0.9999, 1.0001))
        graetz = reynolds * prandtl * slenderness
        return (far * mean(graetz / far) - near * mean(graetz / near)) / (far - near)

    def turbulent(reynolds):
        eighth = (1.82 * np.log10(reynolds) - 1.64) ** -2 / 8
        developed = eighth * (reynolds - 1000) * prandtl / (1 + 12.7 * np.sqrt(eighth) * (prandtl ** (2 / 3) - 1))
        return developed * (1 + slenderness ** (2 / 3))

    return bridged(reynolds, laminar, turbulent)


def darcy(reynolds, ratio=1.0, constant=64.0):
    """`ratio` is the viscosity of the bulk over that at the wall."""
    return bridged(reynolds, lambda re: constant / re / ratio**0.25, lambda re: 8 * 0.0517 * re**-0.2585 / ratio**0.14)


@dataclass
class Passage:
    """One pass. `nusselt` takes Re, Pr and the share of the length, and `heads` takes Re and the viscosity ratio."""

    section: float
    diameter: float
    nusselt: Callable
    heads: Callable
    wall_exponent: float = 0.14


def duct(section, diameter, length, ends=0.0, mean=tube_laminar, constant=64.0):
    return Passage(
        section,
        diameter,
        lambda re, pr, along: gnielinski(re, pr, diameter / length, along, mean),
        lambda re, ratio: darcy(re, ratio, constant) * length / diameter + ends,
    )


def tubes(count, diameter, length, ends=0.0):
    return duct(count * np.pi * diameter**2 / 4, diameter, length, ends)


@dataclass
class Stream:
    """`surface` is the one that it wets, over the one that `area` measures. It first enters at the end `start`."""

    fluid: Callable
    flow: float
    temperature: float
    pressure: float
    passage: Passage
    fouling: float = 0.0
    surface: float = 1.0
    start: int = 0

    @property
    def keys(self):
        inlet = {"flow": self.flow, "temperature": self.temperature, "pressure": self.pressure}
        return {"fluid": self.fluid.entry, "inlet": inlet, "fouling": self.fouling}

    def at(self, temperature, pressure, along):
        """The state at a share of a pass, with the film on `area` and the loss in a pass as functions of the wall."""
        passage, here = self.passage, self.fluid(temperature, pressure)
        mass_flux = self.flow / passage.section
        reynolds = mass_flux * passage.diameter / here.viscosity
        plain = passage.nusselt(reynolds, prandtl(here), along) * here.conductivity / passage.diameter * self.surface

        def ratio(wall):
            return here.viscosity / self.fluid.viscosity(wall, pressure)

        here.temperature, here.pressure, here.reynolds = temperature, pressure, reynolds
        here.fouling = self.fouling / self.surface
        here.film = lambda wall: plain * ratio(wall) ** passage.wall_exponent
        here.loss = lambda wall: passage.heads(reynolds, ratio(wall)) * mass_flux**2 / (2 * here.density)
        return here

    def slopes(self, here, heat, loss):
        """Those of temperature and of pressure in bar, from the heat gained and the pressure lost."""
        lower = self.fluid(here.temperature, here.pressure - 100).enthalpy
        return np.array([(heat / self.flow + (here.enthalpy - lower) / 100 * loss) / here.specific_heat, -loss / 1e5])

    def leaving(self, temperature, bar):
        """The heat gained, and the pressure drop with the acceleration."""
        inlet, outlet = self.fluid(self.temperature, self.pressure), self.fluid(temperature, bar * 1e5)
        speeding = (self.flow / self.passage.section) ** 2 * (1 / outlet.density - 1 / inlet.density)
        return float(self.flow * (outlet.enthalpy - inlet.enthalpy)), float(self.pressure - bar * 1e5 + speeding)


def across(first, second, wall):
    """The flux from the first state to the second, the surfaces that they wet, and the middle of the metal."""
    near, far = first.temperature, second.temperature
    for _ in range(8):
        films = first.film(near), second.film(far)
        resistance = 1 / films[0] + first.fouling + wall + second.fouling + 1 / films[1]
        flux = (first.temperature - second.temperature) / resistance
        near, far = first.temperature - flux / films[0], second.temperature + flux / films[1]
    return SimpleNamespace(flux=flux, near=near, far=far, metal=near - flux * (first.fouling + wall / 2))


def stretched(s):
    """The share of the length and its slope. It lingers at both ends, where a laminar film is infinite."""
    return s**3 * (10 - 15 * s + 6 * s**2), 30 * s**2 * (1 - s) ** 2


def exchanger(outer, inner, area, wall, passes=1):
    """The `outer` stream runs once along all `passes` of the `inner` one. Lanes are pairs of temperature and bar."""
    starts = [outer.start, *((inner.start + k) % 2 for k in range(passes))]

    def contacts(z, y):
        lanes = zip([outer] + [inner] * passes, y[::2], y[1::2], starts, strict=True)
        shell, *others = (stream.at(t, bar * 1e5, abs(start - z)) for stream, t, bar, start in lanes)
        return shell, others, [across(shell, other, wall) for other in others]

    def slopes(s, y):
        z, pace = stretched(s)
        shell, others, met = contacts(z, y)
        flux, near = (np.mean([getattr(each, key) for each in met], axis=0) for key in ("flux", "near"))
        lanes = [outer.slopes(shell, -flux * area, shell.loss(near))]
        lanes += [inner.slopes(o, m.flux * area / passes, o.loss(m.far)) for o, m in zip(others, met, strict=True)]
        return np.vstack([lane * (1 - 2 * start) * pace for lane, start in zip(lanes, starts, strict=True)])

    inlets = [outer.temperature, outer.pressure / 1e5] + [inner.temperature, inner.pressure / 1e5] * passes

    def ends(*both):
        entering = np.concatenate([both[start][2 * k : 2 * k + 2] for k, start in enumerate(starts)])
        leaving = np.concatenate([both[1 - start][2 * k : 2 * k + 2] for k, start in enumerate(starts)])
        return entering - np.concatenate([inlets[:4], leaving[2:-2]])

    solution = solve_bvp(slopes, ends, np.linspace(0, 1, 41), np.tile(inlets, (41, 1)).T, tol=1e-3)
    assert solution.success
    s = np.linspace(0, 1, 401)
    z, pace = stretched(s)
    y = solution.sol(s)
    shell, others, met = contacts(z, y)
    _, outer_drop = outer.leaving(*y[:2, starts[0] - 1])
    duty, inner_drop = inner.leaving(*y[-2:, starts[-1] - 1])
    return SimpleNamespace(
        duty=abs(duty),
        drops=(outer_drop, inner_drop),
        walls=tuple(np.array([getattr(each, key) for each in met]) for key in ("near", "far")),
        metal=np.mean([simpson(each.metal * pace, x=s) for each in met]),
        reynolds=(shell.reynolds, np.array([each.reynolds for each in others])),
        temperatures=lambda lane, positions: np.interp(positions, z, y[2 * lane]),
    )
