"""The wall between two sides, and the resistances in series through it."""

from collections.abc import Callable
from typing import NamedTuple

from htmodels.algebra import Scalar, log
from htmodels.model.declarations import NOT_NEGATIVE, Derived
from htmodels.model.part import Part
from htmodels.model.tables import Table
from htmodels.units import kinds


class HeatedWall(NamedTuple):
    """Everything is on the surface that the unit's `area` measures."""

    resistance: Scalar
    area_ratios: tuple[Scalar, Scalar] = (1, 1)
    """That surface over the effective surface of the first side, and over that of the second."""

    def layers(self, films: tuple[Scalar, Scalar], foulings: tuple[Scalar, Scalar]) -> list[Scalar]:
        """The parts of 1 / U from the first side to the second: film, fouling, wall, fouling and film."""
        first, second = self.area_ratios
        return [first / films[0], first * foulings[0], self.resistance, second * foulings[1], second / films[1]]


def flat_wall(thickness: Scalar, conductivity: Scalar) -> HeatedWall:
    """A plate, with the same surface on both sides."""
    return HeatedWall(thickness / conductivity)


def tube_wall(inner_diameter: Scalar, outer_diameter: Scalar, conductivity: Scalar) -> HeatedWall:
    """A plain tube with the first side outside it. The unit's area is the outer surface."""
    ratio = outer_diameter / inner_diameter
    return HeatedWall(outer_diameter * log(ratio) / (2 * conductivity), (1, ratio))


def resistances_key(
    module: str, owner: str, first: str, second: str, when: Callable[[Part], bool] | None = None
) -> Table:
    """The key `resistances`, for the class `owner` in a module, whose sides have the keys `first` and `second`."""

    def layer(side: str, name: str) -> tuple[str, Derived]:
        word = side.removesuffix("_side")
        declared = Derived(kinds.RESISTANCE, f"The {word} side's {name}", NOT_NEGATIVE, label=f"{word} {name}")
        return f"{word}_{name}", declared

    wall = "wall", Derived(kinds.RESISTANCE, "The wall", NOT_NEGATIVE, label="wall")
    keys = [layer(first, "film"), layer(first, "fouling"), wall, layer(second, "fouling"), layer(second, "film")]
    # The part is named by where it is kept, so that a model can be pickled.
    place = {"__module__": module, "__qualname__": f"{owner}.resistances.part"}
    table = Table(
        type("Resistances", (Part,), dict(keys) | place),
        "The parts of 1 / U, all on the surface that `area` measures",
        when=when,
    )
    table.name = "resistances"
    return table
