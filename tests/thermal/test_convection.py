"""Free, forced and mixed convection and gaps, against `ht`, CoolProp and hand formulas."""

import math
import random

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.integrate import quad
from support import warned

import htmodels as htm
from htmodels.correlations import forced_convection as forced
from htmodels.correlations import free_convection as free
from htmodels.correlations import gaps
from htmodels.networks.nodes import Node
from htmodels.thermal.forced_convection import ForcedConvection
from htmodels.thermal.free_convection import FreeConvection
from htmodels.thermal.gap import Gap
from htmodels.thermal.mixed_convection import MixedConvection

HOT, COLD = 330.0, 300.0
OIL = {
    "temperature": [273, 313, 373],
    "density": [899, 876, 840],
    "specific_heat": [1796, 1964, 2219],
    "viscosity": [3.85, 0.21, 0.017],
    "conductivity": [0.147, 0.144, 0.137],
}
PLAIN_OIL = {"density": 876, "specific_heat": 1950, "viscosity": 0.212, "conductivity": 0.144}
UPRIGHT, LEVEL, TUBE = {"height": 0.4, "width": 0.7}, {"length": 0.6, "width": 0.9}, {"diameter": 0.04, "length": 2}
BANK = {"transverse_pitch": 0.08, "longitudinal_pitch": 0.06, "rows": 6, "tubes_per_row": 8, **TUBE}
# Each with the dimension to solve for.
FILMS = {
    "vertical": (FreeConvection, {"shape": "vertical_plate", **UPRIGHT}, "height"),
    "flux": (FreeConvection, {"shape": "vertical_plate", "boundary": "uniform_flux", **UPRIGHT}, "height"),
    "horizontal": (FreeConvection, {"shape": "horizontal_plate", "facing": "up", **LEVEL}, "length"),
    "inclined": (FreeConvection, {"shape": "inclined_plate", "facing": "down", "angle": 40, **LEVEL}, "length"),
    "rod": (FreeConvection, {"shape": "vertical_cylinder", "height": 0.4, "diameter": 0.02}, "diameter"),
    "pipe": (FreeConvection, {"shape": "horizontal_cylinder", **TUBE}, "diameter"),
    "can": (FreeConvection, {"shape": "short_cylinder", "height": 0.04, "diameter": 0.04}, "diameter"),
    "ball": (FreeConvection, {"shape": "sphere", "diameter": 0.1}, "diameter"),
    "lump": (FreeConvection, {"shape": "irregular", "path_length": 0.2, "area": 0.3}, "path_length"),
    "plate": (ForcedConvection, {"shape": "flat_plate", "velocity": 4, **LEVEL}, "length"),
    "cylinder": (ForcedConvection, {"shape": "cylinder", "velocity": 4, **TUBE}, "diameter"),
    "sphere": (ForcedConvection, {"shape": "sphere", "velocity": 4, "diameter": 0.02}, "diameter"),
    "bank": (ForcedConvection, {"shape": "tube_bank", "arrangement": "staggered", "velocity": 2, **BANK}, "diameter"),
    "mixed": (
        MixedConvection,
        {"shape": "vertical_plate", "direction": "aiding", "velocity": 0.3, **UPRIGHT},
        "height",
    ),
    "window": (Gap, {"orientation": "vertical", "spacing": 0.03, **UPRIGHT}, "height"),
    "layer": (Gap, {"orientation": "horizontal", "spacing": 0.03, **LEVEL}, "length"),
    "annulus": (Gap, {"shape": "cylinder", "inner_diameter": 0.1, "spacing": 0.03, "length": 2}, "inner_diameter"),
    "shell": (Gap, {"shape": "sphere", "inner_diameter": 0.1, "spacing": 0.03}, "inner_diameter"),
}


def solved(name, node=None, **changes):
    """The result of one of the films, by its own keys. `node` is the heat input of the node "skin"."""
    block, keys, _ = FILMS[name]
    model = htm.Flowsheet()
    if node is not None:
        model.skin = Node(heat_input=node)
    model.film = block(**{"fluid": "air", "between": [HOT, COLD], **keys, **changes})
    result = htm.solve(model)
    result.values = {path.removeprefix("film."): value for path, value in result.values.items()}
    return result


class Air:
    def __init__(self, temperature=(HOT + COLD) / 2):
        self.density, self.viscosity, self.conductivity, self.prandtl, self.specific_heat, self.expansion = (
            PropsSI(name, "T", temperature, "P", 101325, "Air")
            for name in ("D", "V", "L", "Prandtl", "C", "isobaric_expansion_coefficient")
        )

    def grashof(self, length):
        return 9.80665 * self.expansion * (HOT - COLD) * length**3 * (self.density / self.viscosity) ** 2

    def rayleigh(self, length):
        return self.grashof(length) * self.prandtl

    def reynolds(self, velocity, length):
        return self.density * velocity * length / self.viscosity


AIR, STREAM, WALL = Air(), Air(COLD), Air(HOT)
PR = AIR.prandtl


def published():
    """Films in air, each with its Nusselt number, the length that it is on, and the area."""
    gr, ra, pi = AIR.grashof, AIR.rayleigh, math.pi
    yield "vertical", {}, ht.Nu_vertical_plate_Churchill(PR, gr(0.4)), 0.4, 0.28
    yield "vertical", {"correlation": "mcadams", "height": 3}, 0.1 * ra(3) ** (1 / 3), 3, 2.1
    integral = 4 / 3 * 0.508 * PR**0.5 * (0.952 + PR) ** -0.25 * gr(0.4) ** 0.25
    yield "vertical", {"correlation": "integral"}, integral, 0.4, 0.28
    simple = 1.42 * (30 / 0.4) ** 0.25 * 0.4 / AIR.conductivity
    yield "vertical", {"correlation": "simplified_air"}, simple, 0.4, 0.28
    yield "horizontal", {"length": 1.8}, ht.Nu_horizontal_plate_McAdams(PR, gr(0.3), True), 0.3, 1.62
    yield "horizontal", {"facing": "down"}, ht.Nu_horizontal_plate_McAdams(PR, gr(0.18), False), 0.18, 0.54
    yield "inclined", {}, ht.Nu_vertical_plate_Churchill(PR, gr(0.6) * math.cos(math.radians(40))), 0.6, 0.54
    slender = ht.Nu_vertical_cylinder_Popiel_Churchill(PR, gr(0.4), 0.4, 0.02)
    yield "rod", {"correlation": "popiel"}, slender, 0.4, 0.008 * pi
    yield "pipe", {}, ht.Nu_horizontal_cylinder_Churchill_Chu(PR, gr(0.04)), 0.04, 0.08 * pi
    yield "pipe", {"correlation": "morgan"}, ht.Nu_horizontal_cylinder_Morgan(PR, gr(0.04)), 0.04, 0.08 * pi
    yield "pipe", {"correlation": "mcadams"}, 0.53 * ra(0.04) ** 0.25, 0.04, 0.08 * pi
    yield "can", {}, 0.775 * ra(0.04) ** 0.21, 0.04, 0.0024 * pi
    yield "ball", {}, ht.Nu_sphere_Churchill(PR, gr(0.1)), 0.1, 0.01 * pi
    yield "lump", {}, 0.52 * ra(0.2) ** 0.25, 0.2, 0.3
    slow, fast = AIR.reynolds(4, 0.6), AIR.reynolds(40, 0.6)
    yield "plate", {}, ht.Nu_horizontal_plate_laminar_Baehr(slow, PR), 0.6, 0.54
    yield "plate", {"velocity": 40}, (0.037 * fast**0.8 - 871) * PR ** (1 / 3), 0.6, 0.54
    yield "plate", {"boundary_layer": "tripped"}, 0.037 * slow**0.8 * PR ** (1 / 3), 0.6, 0.54
    yield "cylinder", {}, ht.Nu_cylinder_Churchill_Bernstein(AIR.reynolds(4, 0.04), PR), 0.04, 0.08 * pi
    in_stream = ht.Nu_cylinder_Zukauskas(STREAM.reynolds(4, 0.04), STREAM.prandtl, WALL.prandtl)
    yield "cylinder", {"correlation": "zukauskas"}, in_stream * STREAM.conductivity / AIR.conductivity, 0.04, 0.08 * pi
    yield "window", {}, 0.197 * ra(0.03) ** 0.25 * (0.4 / 0.03) ** (-1 / 9), 0.03, 0.28
    yield "window", {"spacing": 0.004}, 1, 0.004, 0.28
    yield "layer", {}, ht.Nu_Nusselt_Rayleigh_Hollands(PR, gr(0.03)), 0.03, 0.54


@pytest.mark.parametrize(("name", "changes", "nusselt", "length", "area"), list(published()))
def test_films_match_their_published_forms(name, changes, nusselt, length, area):
    result = solved(name, **changes)
    assert result["area"] == pytest.approx(area)
    assert result["heat_flow"] == pytest.approx(nusselt * AIR.conductivity / length * area * 30, rel=3e-3)
    assert result["heat_flux"] == pytest.approx(result["coefficient"] * 30)
    assert not warned(result, "outside its range")


def test_a_sphere_takes_the_properties_of_the_stream():
    reynolds, ratio = STREAM.reynolds(4, 0.02), STREAM.viscosity / WALL.viscosity
    nusselt = 2 + (0.4 * reynolds**0.5 + 0.06 * reynolds ** (2 / 3)) * STREAM.prandtl**0.4 * ratio**0.25
    assert solved("sphere")["coefficient"] == pytest.approx(nusselt * STREAM.conductivity / 0.02, rel=2e-3)


@pytest.mark.parametrize(("arrangement", "along", "gap"), [("inline", 0.08, 0.04), ("staggered", 0.03, 0.02)])
def test_a_bank_warms_its_stream(arrangement, along, gap):
    result = solved("bank", arrangement=arrangement, longitudinal_pitch=along)
    outlet = result["outlet_temperature"]
    bulk, flux = Air((COLD + outlet) / 2), STREAM.density * 2 * 0.08
    nusselt = ht.Nu_Zukauskas_Bejan(flux / gap * 0.04 / bulk.viscosity, bulk.prandtl, 6, along, 0.08, WALL.prandtl)
    assert result["coefficient"] == pytest.approx(nusselt * bulk.conductivity / 0.04, rel=3e-3)
    assert result["heat_flow"] == pytest.approx(flux * 16 * bulk.specific_heat * (outlet - COLD), rel=1e-3)
    assert result["heat_flux"] == pytest.approx(result["coefficient"] * ht.LMTD(HOT, HOT, COLD, outlet))


def test_the_rows_of_a_bank_are_rounded_up():
    between = (solved("bank", rows=4)["heat_flow"] + solved("bank", rows=5)["heat_flow"]) / 2
    assert solved("bank", rows="?", heat_flow=0.98 * between)["rows"] == 5


def test_concentric_gaps():
    factor = (PR / (0.861 + PR) * AIR.rayleigh(0.03)) ** 0.25 * AIR.conductivity
    cylinders = 0.386 * factor * (math.log(1.6) ** 4 / (0.03**3 * (0.1**-0.6 + 0.16**-0.6) ** 5)) ** 0.25
    spheres = 0.74 * factor * (0.03 / (0.016**4 * (0.1**-1.4 + 0.16**-1.4) ** 5)) ** 0.25
    assert solved("annulus")["heat_flow"] == pytest.approx(4 * math.pi * cylinders * 30 / math.log(1.6), rel=2e-3)
    shell = solved("shell", spacing=None, outer_diameter=0.16)
    assert shell["heat_flow"] == pytest.approx(math.pi * spheres * 0.016 / 0.03 * 30, rel=2e-3)


def test_buoyancy_picks_the_side():
    for name, turned in (("horizontal", "down"), ("inclined", "up")):
        assert solved(name, between=[COLD, HOT], facing=turned)["heat_flow"] == pytest.approx(
            -solved(name)["heat_flow"]
        )
    assert solved("layer", between=[COLD, HOT])["nusselt"] == pytest.approx(1, abs=1e-3)


def test_an_inclined_plate_ends_as_a_vertical_and_a_horizontal_one():
    assert solved("inclined", angle=0)["heat_flow"] == pytest.approx(
        solved("vertical", height=0.6, width=0.9)["heat_flow"], 1e-4
    )
    level = solved("inclined", angle=90, facing="up")
    assert level["heat_flow"] == pytest.approx(solved("horizontal")["heat_flow"], 1e-4)
    assert "local_coefficient" not in level


def test_local_values():
    local = 0.508 * PR**0.5 * (0.952 + PR) ** -0.25 * AIR.grashof(0.1) ** 0.25
    assert solved("vertical", correlation="integral", position=0.1)["local_nusselt"] == pytest.approx(local, rel=2e-3)
    result = solved("plate")
    assert (result["position"], result["local_coefficient"]) == pytest.approx((0.6, result["coefficient"] / 2))
    turbulent = 0.0296 * AIR.reynolds(40, 0.5) ** 0.8 * PR ** (1 / 3)
    assert solved("plate", velocity=40, position=0.5)["local_nusselt"] == pytest.approx(turbulent, rel=2e-3)


def test_uniform_flux():
    result = solved("flux")
    modified = AIR.rayleigh(0.4) / 30 * result["heat_flux"] * 0.4 / AIR.conductivity
    assert result["local_nusselt"] == pytest.approx(0.6 * modified**0.2, rel=2e-3)
    assert result["local_temperature"] == pytest.approx(COLD + 30 * 6 / 5)
    assert solved("flux", between=["?", COLD], local_temperature=336)["between[0]"] == pytest.approx(HOT)
    assert solved("plate", boundary="uniform_flux")["local_temperature"] == pytest.approx(COLD + 30 * 3 / 2)


def test_the_mean_at_uniform_flux_is_that_of_the_local_differences():
    total = quad(lambda x: x / (0.453 * x**0.5), 0, 5e5)[0] + quad(lambda x: x / (0.0308 * x**0.8), 5e5, 2e6)[0]
    assert forced.mean_plate(2e6, 1, True, False) == pytest.approx(2e6**2 / total)


@pytest.mark.parametrize(("direction", "sign", "run"), [("aiding", 1, 0.4), ("opposing", -1, 0.4), ("across", 1, 0.7)])
def test_mixed_convection_combines_the_cubes(direction, sign, run):
    still = ht.Nu_vertical_plate_Churchill(PR, AIR.grashof(0.4)) / 0.4
    driven = ht.Nu_horizontal_plate_laminar_Baehr(AIR.reynolds(2, run), PR) / run
    expected = (driven**3 + sign * still**3) ** (1 / 3) * AIR.conductivity
    assert solved("mixed", direction=direction, velocity=2)["coefficient"] == pytest.approx(expected, rel=2e-3)


def test_mixed_convection_without_a_stream_is_free_convection():
    result = solved("mixed", shape="sphere", diameter=0.002, velocity=0, height=None, width=None)
    assert result["nusselt"] == pytest.approx(ht.Nu_sphere_Churchill(PR, AIR.grashof(0.002)), rel=3e-3)
    assert not result.warnings


def test_an_opposing_stream_never_turns_the_heat_flow_back():
    model = htm.Flowsheet()
    model.film = MixedConvection(fluid="air", between=[HOT, COLD], **FILMS["mixed"][1] | {"direction": "opposing"})
    flows, cancels = [], False
    for difference in np.geomspace(0.5, 30, 30):
        model.film.between[0].fix(COLD + difference)
        result = htm.solve(model)
        flows.append(result["film.heat_flow"])
        cancels |= warned(result, "nearly cancel")
    assert cancels
    assert np.all(np.diff(flows) > 0)


@pytest.mark.parametrize(
    ("ours", "theirs", "edges"),
    [
        (free.mcadams_plate, lambda ra: 0.59 * ra**0.25 if ra < 1e9 else 0.1 * ra ** (1 / 3), [1e9]),
        (free.mcadams_cylinder, lambda ra: 0.53 * ra**0.25 if ra < 1e9 else 0.13 * ra ** (1 / 3), [1e9]),
        (free.mcadams_unstable, lambda ra: ht.Nu_horizontal_plate_McAdams(1, ra), [1e7]),
        (free.morgan, lambda ra: ht.Nu_horizontal_cylinder_Morgan(1, ra), [1e-2, 1e2, 1e4]),
        (lambda ra: gaps.hollands(ra, 5), lambda ra: ht.Nu_Nusselt_Rayleigh_Hollands(5, ra / 5), [1708, 5830]),
        (
            lambda ra: gaps.jakob(ra, 1),
            lambda ra: max(1, 0.197 * ra**0.25 if ra < 2e5 else 0.073 * ra ** (1 / 3)),
            [664, 2e5],
        ),
        (
            lambda re: forced.mean_plate(re, 1, False, False),
            lambda re: 0.664 * re**0.5 if re < 5e5 else 0.037 * re**0.8 - 871,
            [5e5],
        ),
        (
            lambda re: forced.local_plate(re, 1, False, False),
            lambda re: 0.332 * re**0.5 if re < 5e5 else 0.0296 * re**0.8,
            [5e5],
        ),
        (lambda re: forced.zukauskas_cylinder(re, 1, 1), lambda re: ht.Nu_cylinder_Zukauskas(re, 1), [40, 1e3, 2e5]),
        (
            lambda re: forced.zukauskas_staggered(re, 1, 1, 4, 1.5),
            lambda re: ht.Nu_Zukauskas_Bejan(re, 1, 4, 1, 1.5),
            [500, 1e3, 2e5],
        ),
    ],
)
def test_steps_are_narrow_and_keep_the_heat_flow_rising(ours, theirs, edges):
    for edge in edges:
        for share in (0.75, 1.25):
            assert ours(edge * share) == pytest.approx(theirs(edge * share), rel=5e-3)
        assert np.all(np.diff([number * ours(number) for number in np.geomspace(edge / 2, edge * 2, 400).tolist()]) > 0)


@pytest.mark.parametrize("name", FILMS)
def test_backwards(name):
    _, keys, dimension = FILMS[name]
    chance = random.Random(name)
    ends = chance.sample([HOT, COLD], 2)
    given = {"fluid": chance.choice(["air", "water", OIL]), "between": ends}
    given["heat_flow"] = solved(name, **given)["heat_flow"]
    for key in {dimension, "velocity"} & set(keys):
        assert solved(name, **given, **{key: "?"})[key] == pytest.approx(keys[key], rel=1e-3)
    assert solved(name, **given | {"between": ["?", ends[1]]})["between[0]"] == pytest.approx(ends[0], abs=0.02)
    assert solved(name, **given | {"between": [ends[0], "?"]})["between[1]"] == pytest.approx(ends[1], abs=0.02)


@pytest.mark.parametrize("name", FILMS)
def test_no_difference_and_no_heat(name):
    assert solved(name, between=[COLD, COLD])["heat_flow"] == pytest.approx(0, abs=1e-9)
    assert solved(name, node=0, between=["skin", COLD])["skin.temperature"] == pytest.approx(COLD, abs=1e-6)


@pytest.mark.parametrize("fluid", ["air", "water", OIL], ids=["air", "water", "oil"])
@pytest.mark.parametrize(("heat", "size"), [(1e-6, 1e-3), (-1e-6, 1), (30, 1), (1e6, 200), (-1e6, 200)])
def test_a_node_finds_its_temperature(fluid, heat, size):
    keys = {"fluid": fluid, "length": size, "width": size}
    skin = solved("horizontal", node=heat, between=["skin", HOT], **keys)["skin.temperature"]
    assert solved("horizontal", between=[skin, HOT], **keys)["heat_flow"] == pytest.approx(heat, rel=5e-3)


def test_the_area_stands_for_a_dimension():
    assert solved("pipe", length=None, area=1)["length"] == pytest.approx(1 / (0.04 * math.pi))


def test_forced_convection_needs_no_expansion_coefficient():
    result = solved("plate", fluid=PLAIN_OIL, between=[293.15, 333.15], velocity=2, length=5, width=1)
    assert result["heat_flow"] == pytest.approx(-11040, rel=2e-3)
    assert not result.warnings


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("vertical", {"correlation": "integral", "height": 3}, "outside its range"),
        ("horizontal", {"length": 0.01}, "outside its range"),
        ("can", {"height": 0.2}, "height to diameter ratio"),
        ("rod", {}, "popiel"),
        ("flux", {"height": 1.5}, "less certain"),
        ("pipe", {"fluid": "water", "between": [281, 274]}, "density maximum"),
        ("pipe", {"fluid": "water", "between": [274, 290]}, "density maximum"),
        ("plate", {"velocity": 0.5}, "mixed_convection"),
        ("plate", {"fluid": OIL, "boundary_layer": "tripped"}, "Prandtl number"),
        ("plate", {"velocity": 42, "between": ["?", COLD], "heat_flux": 18.3e3}, "near transition"),
        ("window", {"spacing": 0.1}, "height to spacing ratio"),
        ("layer", {"spacing": "?", "heat_flow": 60}, "another spacing"),
    ],
)
def test_warnings(name, changes, words):
    assert warned(solved(name, **changes), words)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("vertical", {"correlation": "morgan"}, "film.correlation.*churchill_chu, mcadams, integral, simplified_air"),
        ("vertical", {"correlation": "simplified_air", "fluid": "water"}, "film.correlation.*only for air"),
        ("vertical", {"position": 1}, "film.position.*beyond the plate's height"),
        ("vertical", {"fluid": PLAIN_OIL}, "expansion_coefficient is missing"),
        ("ball", {"boundary": "uniform_flux"}, "film.boundary.*vertical_plate"),
        ("ball", {"height": 1}, "film.height applies only"),
        ("horizontal", {"facing": None}, "film.facing is missing"),
        ("sphere", {"correlation": "zukauskas"}, "film.correlation.*whitaker"),
        ("bank", {"transverse_pitch": 0.03}, "film.transverse_pitch leaves no room"),
        ("shell", {"spacing": None, "outer_diameter": 0.05}, "film.outer_diameter"),
        ("mixed", {"shape": "vertical_cylinder", "width": None}, 'film.direction.*"across"'),
    ],
)
def test_wrong_input(name, changes, message):
    with pytest.raises(htm.InputError, match=message):
        solved(name, **changes)
