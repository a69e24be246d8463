"""The film that a stream makes on a plate, a cylinder or a sphere, for forced and for mixed convection."""

from htmodels.algebra import Scalar, magnitude
from htmodels.correlations import forced_convection as forced
from htmodels.correlations.registry import Correlation
from htmodels.model.declarations import NOT_NEGATIVE, Quantity, Role
from htmodels.thermal.film import Estimate, Film, Groups, Use
from htmodels.units import kinds

# The first of each shape is its default. A plate and a bank choose their forms by regime and by arrangement.
METHODS: dict[str, dict[str, Correlation[...] | None]] = {
    "flat_plate": {"colburn": None},
    "cylinder": {"churchill_bernstein": forced.churchill_bernstein, "zukauskas": forced.zukauskas_cylinder},
    "sphere": {"whitaker": forced.whitaker},
    "tube_bank": {"zukauskas": None},
}
CORRELATIONS = tuple(dict.fromkeys(word for methods in METHODS.values() for word in methods))
BOUNDARY_LAYERS = ("natural", "tripped")


def stream_velocity() -> Quantity:
    description = "Velocity of the fluid as it approaches"
    return Quantity(kinds.VELOCITY, description, NOT_NEGATIVE, role=Role.GIVEN, typical=1.0, label="Velocity")


def speed_of(film: Film) -> Scalar:
    """The velocity, kept slightly above zero so that a fan can be switched off."""
    return magnitude(film.velocity, 1e-9)


class DrivenFlow:
    """Forced convection on one of the shapes of `METHODS`, by the correlation that a block's choice `key` names."""

    def __init__(self, film: Film, key: str, shape: str) -> None:
        self._film, self._shape = film, shape
        self.method = film.pick(key, METHODS[shape], f'the shape "{film.shape}"')
        self._takes_film_properties = shape == "flat_plate" or self.method is forced.churchill_bernstein

    def property_temperatures(self, first: Scalar, second: Scalar) -> list[Scalar]:
        return [(first + second) / 2] if self._takes_film_properties else [first, second]

    def estimate(self, first: Scalar, second: Scalar, length: Scalar, *, local: bool = False) -> Estimate:
        """The film on a diameter, or along a plate of this length. If `local`, that at the plate's end."""
        film = self._film
        state = film.state((first + second) / 2 if self._takes_film_properties else second)
        reynolds = state.density * speed_of(film) * length / state.viscosity
        groups = {"reynolds": reynolds, "prandtl": state.prandtl, "peclet": reynolds * state.prandtl}
        if not self._takes_film_properties:
            wall = film.state(first)
            groups["prandtl_ratio"] = state.prandtl / wall.prandtl
            groups["viscosity_ratio"] = state.viscosity / wall.viscosity
        if self._shape == "flat_plate":
            nusselt, uses = self._plate(groups, local)
        else:
            assert self.method is not None
            uses = [Use(self.method, groups)]
            nusselt = uses[0].nusselt()
        reported = {"nusselt": nusselt, "reynolds": reynolds, "prandtl": state.prandtl}
        return Estimate(nusselt * state.conductivity / length, reported, uses)

    def _plate(self, groups: Groups, local: bool) -> tuple[Scalar, list[Use]]:
        uniform_flux, tripped = self._film.boundary == "uniform_flux", self._film.boundary_layer == "tripped"
        form = forced.local_plate if local else forced.mean_plate
        beyond = 1 if tripped else groups["reynolds"] - forced.TRANSITION
        uses = [Use(forced.laminar_plate, groups, (-beyond,)), Use(forced.turbulent_plate, groups, (beyond,))]
        return form(groups["reynolds"], groups["prandtl"], uniform_flux, tripped), uses
