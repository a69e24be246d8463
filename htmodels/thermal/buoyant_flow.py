"""The film that buoyancy makes on each shape, for free and for mixed convection."""

import math
from collections.abc import Iterator
from typing import TypeAlias

from htmodels.algebra import Scalar, magnitude, sin, smooth_maximum
from htmodels.correlations import free_convection as free
from htmodels.correlations import simplified_air
from htmodels.correlations.registry import Correlation
from htmodels.errors import InputError
from htmodels.model.values import value
from htmodels.thermal.film import Estimate, Film, Groups, Use
from htmodels.units import ATMOSPHERE, kinds, rounded, show

Method: TypeAlias = Correlation[...]

_UPRIGHT: dict[str, Method] = {
    "churchill_chu": free.churchill_chu_plate,
    "mcadams": free.mcadams_plate,
    "integral": free.integral_plate,
}
# The first of each shape is its default.
_METHODS: dict[str, dict[str, Method]] = {
    "vertical_plate": {**_UPRIGHT, "simplified_air": simplified_air.plate},
    "horizontal_plate": {"mcadams": free.mcadams_unstable, "simplified_air": simplified_air.unstable},
    "inclined_plate": _UPRIGHT,
    "vertical_cylinder": {**_UPRIGHT, "popiel": free.popiel, "simplified_air": simplified_air.plate},
    "horizontal_cylinder": {
        "churchill_chu": free.churchill_chu_cylinder,
        "mcadams": free.mcadams_cylinder,
        "morgan": free.morgan,
        "simplified_air": simplified_air.cylinder,
    },
    "short_cylinder": {"sparrow_ansari": free.sparrow_ansari},
    "sphere": {"churchill_chu": free.churchill_sphere, "churchill": free.churchill_sphere},
    "irregular": {"lienhard": free.lienhard},
}
SHAPES = tuple(_METHODS)
CORRELATIONS = (*dict.fromkeys(word for methods in _METHODS.values() for word in methods), "vliet_liu")


def surface_of(film: Film) -> Scalar:
    """The area of a shape. Only a short cylinder's includes the ends."""
    if film.shape == "irregular":
        return None
    if film.shape == "sphere":
        return math.pi * film.diameter**2
    extent = film.height if film.component("height") is not None else film.length
    if film.shape.endswith("plate"):
        return extent * film.width
    return math.pi * film.diameter * (extent + film.diameter / 2 if film.shape == "short_cylinder" else extent)


class BuoyantFlow:
    """Free convection on a block's shape, by the correlation that its choice `key` names."""

    def __init__(self, film: Film, key: str) -> None:
        self._film, self._key = film, key
        suited, subject = _METHODS[film.shape], f'the shape "{film.shape}"'
        if film.boundary == "uniform_flux":
            if film.shape != "vertical_plate":
                raise InputError(
                    f'{film.key("boundary")}: "uniform_flux" is covered only for a vertical_plate. Leave it out.'
                )
            suited, subject = {"vliet_liu": free.vliet_liu}, "a uniform flux"
        self.method = film.pick(key, suited, subject)
        self._is_simplified = getattr(film, key) == "simplified_air"
        if self._is_simplified and film.fluid.name.lower() != "air":
            raise InputError(
                f'{film.key(key)}: "simplified_air" holds only for air, and the fluid is {film.fluid.name}. '
                "Leave it out."
            )

    def estimate(self, first: Scalar, second: Scalar) -> Estimate:
        film = self._film
        if film.shape == "horizontal_plate":
            return self._level(first, second, 1)
        if film.shape == "inclined_plate":
            return self._inclined(first, second)
        name = "path_length" if film.shape == "irregular" else "height" if "vertical" in film.shape else "diameter"
        return self._along(first, second, film.component(name), 1)

    def local_estimate(self, position: Scalar) -> Estimate:
        """The film on a vertical or inclined plate, at a distance from its leading edge."""
        film = self._film
        first, second = film.between.values()
        groups = self._groups(first, second, position, self._gravity_along())
        if film.boundary == "uniform_flux":
            # The flux is the same everywhere, so it is the mean film's.
            groups["modified_rayleigh"] = groups["rayleigh"] * film.coefficient * position / groups["conductivity"]
            use = Use(free.vliet_liu_local, groups)
            return _estimate(use.nusselt(), groups, [use])
        use = Use(self.method, groups)
        return _estimate(use.nusselt() * free.local_share(groups["rayleigh"]), groups, [use])

    def runs_along(self) -> bool:
        """Whether, in the answer, the fluid runs along an inclined plate as it does along a vertical one."""
        return self.estimate(*self._film.between.values()).uses[0].governs()

    def warnings(self) -> Iterator[str]:
        film = self._film
        groups = self.estimate(*film.between.values()).uses[0].groups
        if film.shape == "vertical_cylinder" and self.method is not free.popiel:
            least = 35 * film.height.value / value(groups["grashof"]) ** (1 / 4)
            if film.diameter.value < least:
                yield (
                    f"The cylinder is treated as a plate, which understates the heat flow below a diameter of "
                    f'{show(least, kinds.SHORT_LENGTH)}. Set {film.key(self._key)} = "popiel".'
                )
        if film.boundary == "uniform_flux":
            (low, high), modified = free.FLUX_TRANSITION, value(groups["modified_rayleigh"])
            if low < modified < high:
                yield (
                    f"The modified Rayleigh number of {rounded(modified)} lies between the laminar range and the "
                    f"turbulent ({rounded(low)} to {rounded(high)}), where the coefficient is less certain."
                )

    def _gravity_along(self) -> Scalar:
        return _share_of_gravity(90 - self._film.angle) if self._film.shape == "inclined_plate" else 1

    def _groups(self, first: Scalar, second: Scalar, length: Scalar, gravity: Scalar) -> Groups:
        film, temperature = self._film, (first + second) / 2
        state = film.state(temperature)
        grashof = gravity * film.buoyancy(first, second)[0] * length**3 * (state.density / state.viscosity) ** 2
        groups = {
            "grashof": grashof,
            "prandtl": state.prandtl,
            "rayleigh": grashof * state.prandtl,
            "length": length,
            "conductivity": state.conductivity,
            "difference": magnitude(first - second, 1e-6),
            "atmospheres": film.pressure / ATMOSPHERE,
            "film_temperature_in_kelvin": temperature,
        }
        if film.shape in ("vertical_cylinder", "short_cylinder"):
            groups["height_to_diameter_ratio"] = film.height / film.diameter
            groups["curvature_parameter"] = math.sqrt(32) * film.height / film.diameter / grashof ** (1 / 4)
        return groups

    def _along(self, first: Scalar, second: Scalar, length: Scalar, gravity: Scalar) -> Estimate:
        groups = self._groups(first, second, length, gravity)
        use = Use(self.method, groups)
        nusselt = use.nusselt()
        groups["modified_rayleigh"] = groups["rayleigh"] * nusselt
        return _estimate(nusselt, groups, [use])

    def _level(self, first: Scalar, second: Scalar, gravity: Scalar) -> Estimate:
        film = self._film
        groups = self._groups(first, second, film.length * film.width / (2 * (film.length + film.width)), gravity)
        leaving = film.buoyancy(first, second)[1] * (1 if film.facing == "up" else -1)
        unstable = Use(simplified_air.unstable if self._is_simplified else free.mcadams_unstable, groups, (leaving,))
        # The tiny offset puts equal temperatures on this side, so that one of the two ranges is always checked.
        stable = Use(simplified_air.stable if self._is_simplified else free.mcadams_stable, groups, (1e-12 - leaving,))
        nusselt = (1 + leaving) / 2 * unstable.nusselt() + (1 - leaving) / 2 * stable.nusselt()
        return _estimate(nusselt, groups, [unstable, stable])

    def _inclined(self, first: Scalar, second: Scalar) -> Estimate:
        """The better of a vertical and a horizontal plate, each under its own component of gravity."""
        film = self._film
        upright = self._along(first, second, film.length, self._gravity_along())
        level = self._level(first, second, _share_of_gravity(film.angle))
        ratio = level.coefficient / upright.coefficient
        uses = [upright.uses[0].only_if(1 - ratio), *(use.only_if(ratio - 1) for use in level.uses)]
        return _estimate(upright.groups["nusselt"] * smooth_maximum(ratio, 1, 0.005), upright.uses[0].groups, uses)


def _share_of_gravity(degrees: Scalar) -> Scalar:
    return magnitude(sin(degrees * (math.pi / 180)), 1e-6)


def _estimate(nusselt: Scalar, groups: Groups, uses: list[Use]) -> Estimate:
    reported = {name: groups[name] for name in ("prandtl", "grashof", "rayleigh")}
    return Estimate(nusselt * groups["conductivity"] / groups["length"], {"nusselt": nusselt, **reported}, uses)
