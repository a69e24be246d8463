"""Seeded random units whose properties, pressure or phase change along them. Each rates a block named `unit`."""

import math

import numpy as np
from random_phase_change import BRINE, bundle, condenser, reboiler, saturated, spread

KINDS = (
    "double_pipe",
    "shell_and_tube",
    "plate_exchanger",
    "air_cooler",
    "condenser",
    "reboiler",
    "evaporator",
    "pipe",
)


def oil(random):
    """From a light gas oil to a heavy fuel oil."""
    at_50 = spread(random, 2e-3, 0.4)
    temperatures = [273.0, 298.0, 323.0, 373.0, 423.0, 523.0]
    slope = 1500 + 600 * math.log(at_50 / 1e-3)
    return {
        "temperature": temperatures,
        "density": [900 - 0.65 * (each - 288) for each in temperatures],
        "specific_heat": [1800 + 3.6 * (each - 273) for each in temperatures],
        "viscosity": [at_50 * math.exp(slope * (1 / each - 1 / 323)) for each in temperatures],
        "conductivity": 0.13,
    }


def stream(random, is_hot, section, briskness=1.0):
    """A liquid, a gas or a supercritical fluid, at an ordinary momentum flux in this cross-section."""
    name = str(random.choice(["water", "oil", "oil", "glycol", "nitrogen", "CO2"]))
    fluid, pressure, density, hottest = {
        "water": ("water", 20e5, 1000, 440),
        "oil": (oil(random), 20e5, 850, 500),
        "glycol": ("INCOMP::MEG-40%", 10e5, 1050, 365),
        "nitrogen": ("nitrogen", 4e5, 4, 600),
        "CO2": ("CO2", 90e5, 300, 400),
    }[name]
    temperature = float(random.choice([345, (345 + hottest) / 2, hottest] if is_hot else [280, 295]))
    flow = briskness * section * spread(random, 0.3, 2) * math.sqrt(1000 * density)
    return {"fluid": fluid, "inlet": {"flow": flow, "temperature": temperature, "pressure": pressure}}


def _two_streams(random, names, sections, briskness=1.0):
    while True:
        hot = int(random.integers(2))
        sides = [stream(random, at == hot, section, briskness) for at, section in enumerate(sections)]
        cold, hottest = sides[1 - hot]["fluid"], sides[hot]["inlet"]["temperature"]
        if hottest <= (365 if "MEG" in str(cold) else 470 if cold == "water" else 520):
            return dict(zip(names, sides, strict=True)), hot


def _double_pipe(random):
    bore = spread(random, 0.012, 0.05)
    sections = math.pi / 4 * (2.0**2 - 1.2**2) * bore**2, math.pi / 4 * bore**2
    tubes = {"inner_diameter": bore, "outer_diameter": 1.2 * bore, "conductivity": 45}
    length = bore * spread(random, 100, 2000)
    legs = {"hairpins": {"count": 3, "leg_length": length / 6}} if random.random() < 0.3 else {}
    return {
        "arrangement": str(random.choice(["counter", "counter", "parallel"])),
        "tubes": tubes | ({} if legs else {"length": length}),
        "pipe": {"inner_diameter": 2 * bore},
        **legs,
        **_two_streams(random, ("annulus_side", "tube_side"), sections)[0],
    }


def _shell_and_tube(random):
    kind, passes = [("E", 1), ("E", 2), ("E", 2), ("E", 4), ("E", 6), ("F", 2), ("F", 4), ("J", 2)][random.integers(8)]
    tubes = bundle(random, spread(random, 10, 400), passes)
    inside = tubes["count"] / passes * math.pi / 4 * (tubes["outer_diameter"] - 0.004) ** 2
    across = 0.4 * 0.2 * 2.0 * tubes["count"] * tubes["outer_diameter"] ** 2 / {"E": 1, "F": 2, "J": 0.5}[kind]
    return {
        "shells": int(random.choice([1, 1, 2])),
        "shell": {"kind": kind},
        "tubes": tubes,
        "baffles": {"spacing_ratio": 0.4},
        **_two_streams(random, ("shell_side", "tube_side"), (0.5 * across, inside))[0],
    }


def _plates(random):
    passes = [(1, 1), (1, 1), (2, 2), (1, 2), (3, 1), (2, 3)][random.integers(6)]
    sides, hot = _two_streams(random, ("a", "b"), [30 * 0.003 * 0.4 / each for each in passes], 0.2)
    plates = {"count": 61, "length": spread(random, 0.5, 2), "width": 0.4, "gap": 0.003, "thickness": 6e-4}
    plates |= {"conductivity": 16, "chevron_angle": float(random.uniform(30, 65)), "enlargement": 1.2}
    first, second = (side | {"passes": each} for side, each in zip(sides.values(), passes, strict=True))
    return {"plates": plates | {"port_diameter": 0.15}, "hot": (first, second)[hot], "cold": (second, first)[hot]}


def _air_cooler(random, seed):
    rows, passes = [(4, 1), (4, 2), (4, 4), (6, 2), (5, 2), (3, 6)][random.integers(6)]
    section = 30 * rows / passes * math.pi / 4 * 0.021**2
    inside, ambient = stream(random, True, section), 300.0
    if random.random() < 0.35:
        fluid, pressure, boiling, latent = saturated(int(random.choice([4 + 8 * 2, 3 + 8 * 7, 5 + 8 * 4])))
        flow = spread(random, 0.4, 1.5) * 30 * rows * 0.08 * 6 * 450 * 20 / latent
        inside = {"fluid": fluid, "inlet": {"flow": flow, "pressure": pressure, "temperature": boiling + 10}}
        ambient = boiling - 30
    tubes = {"outer_diameter": 0.025, "inner_diameter": 0.021, "length": 6, "conductivity": 45, "pitch": 0.062}
    return {
        "ambient_temperature": ambient,
        "tubes": tubes | {"per_row": 30, "rows": rows, "passes": passes},
        "fins": {"shape": "circular", "height": 0.015, "thickness": 4e-4, "pitch": 0.0025, "conductivity": 200},
        "fin_side": {"face_velocity": spread(random, 1.5, 3.5)},
        "tube_side": inside,
    }


def _evaporator(random, seed):
    """A wet refrigerant that may leave superheated, in a double pipe."""
    fluid, pressure, boiling, _ = saturated(int(random.choice([2 + 8 * 3, 3 + 8 * 2, 1 + 8 * 4])))
    inlet = {"quality": 0.2} if random.random() < 0.6 else {"temperature": boiling - spread(random, 2, 20)}
    return {
        "type": "double_pipe",
        "arrangement": str(random.choice(["counter", "counter", "parallel"])),
        "tubes": {
            "inner_diameter": 0.016,
            "outer_diameter": 0.019,
            "conductivity": 300,
            "length": spread(random, 3, 25),
        },
        "pipe": {"inner_diameter": 0.032},
        "tube_side": {"fluid": fluid, "inlet": {"flow": spread(random, 0.008, 0.05), "pressure": pressure, **inlet}},
        "annulus_side": {
            "fluid": BRINE,
            "inlet": {"flow": spread(random, 0.3, 1), "temperature": boiling + spread(random, 6, 30)},
        },
    }


def _pipe(random):
    bore, is_hot = spread(random, 0.015, 0.1), bool(random.integers(2))
    return {
        "diameter": bore,
        "length": bore * spread(random, 50, 1500),
        "wall": {"temperature": 290.0 if is_hot else 350.0},
        **stream(random, is_hot, math.pi / 4 * bore**2),
    }


def random_unit(kind, seed):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    if kind == "condenser":
        unit = condenser(seed)
        if unit["condensing"] == "tube_side" and unit["orientation"] == "horizontal":
            unit["tubes"]["passes"] = int(random.choice([1, 2]))
    elif kind == "reboiler":
        unit = reboiler(seed)
    elif kind in ("air_cooler", "evaporator"):
        unit = (_air_cooler if kind == "air_cooler" else _evaporator)(random, seed)
    else:
        makers = {"double_pipe": _double_pipe, "shell_and_tube": _shell_and_tube, "plate_exchanger": _plates}
        unit = makers.get(kind, _pipe)(random)
    return {"blocks": {"unit": {"type": kind} | unit}}
