"""What the form of a unit's equations depends on."""

from dataclasses import dataclass, field

from htmodels.fluids.interface import Fitted


@dataclass(frozen=True)
class Cutting:
    """How a unit is cut into cells. It is chosen from an answer, at first from that of one cell."""

    count: int
    """Along the unit's length."""
    hot_side: int
    given_drops: tuple[bool, ...]
    """For each stream, whether other values overrule the pressure drop of its channel."""
    choice: int = 0
    """Which of the unit's ways to arrange its passes is taken."""
    chosen_at: tuple[float, ...] = field(default=(), compare=False)
    """The flows and the changes of enthalpy for which that was chosen."""


@dataclass(frozen=True)
class Plan:
    """It is made from the inputs, and revised from an answer. The equations are written again only when it changes."""

    phases: tuple[tuple[str, ...], ...] = ()
    """For each stream, those of `liquid`, `two_phase` and `gas` that its equations cover, and `wall` for a wet wall."""
    given_qualities: tuple[bool, ...] = ()
    """For each state of each stream, whether its quality is given."""
    fits: tuple[Fitted | None, ...] = ()
    """The property functions of each fluid."""
    hot_side: int = 0
    """1 if the first stream gives heat, -1 if it takes heat, and 0 if the equations hold either way."""
    segments: int = 0
    """Segments in each zone, or 0 for one lump."""
    is_curved: bool = False
    """Whether temperature is so far from linear in enthalpy that even a single zone needs segments."""
    cutting: Cutting | None = None
    """None for one cell."""
    pattern: object = None
    """With cells, how the two streams meet."""
    replacements: int = 0
    """How often a registered name has been given to something else, such as a corrected correlation."""
    layout: tuple[object, ...] = ()
    """Whatever else matters to one kind of unit, such as the blocks that meet at a node."""

    solved_hot_side: int = field(default=0, compare=False)
    was_curved: bool = field(default=False, compare=False)
    solved_segments: int = field(default=0, compare=False)
    solved_cutting: Cutting | None = field(default=None, compare=False)
    """What the last answer showed. The next plan follows these where the inputs do not say."""
