"""A fluid in use: its property functions, kept accurate over the states that it is found in."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from htmodels.errors import InputError, NoSolution
from htmodels.fluids import Fluid, Region, find_fluid
from htmodels.fluids.interface import OF_BOTH_PHASES, TIGHTEST, Fitted
from htmodels.model.declarations import Setting
from htmodels.model.part import Part
from htmodels.model.paths import path_of
from htmodels.model.values import Known, solved


class States(NamedTuple):
    """Where properties are taken. `phase` is a side of the saturation line, or `both`."""

    phase: str
    temperatures: list[float]
    pressures: list[float]


def joined(several: Sequence[States]) -> States:
    """The states of one medium at several times or points."""
    temperatures = [temperature for each in several for temperature in each.temperatures]
    return States(several[0].phase, temperatures, [pressure for each in several for pressure in each.pressures])


@dataclass(eq=False)
class FluidSetting(Setting):
    """A fluid by name or as a table of properties."""

    def read(self, given: object, part: Part) -> Fluid | None:
        own: dict[str, Fluid] = {}
        block = part
        while (block := block.parent_block()) is not None:
            own = {**getattr(block, "_own_fluids", {}), **own}
        return None if given is None else find_fluid(given, own, part.key(self.name))


class FluidUser:
    """A part whose equations rest on a fluid. Its medium hands it `substance` and `fit`."""

    substance: Fluid
    fit: Any
    """The Properties of one phase, or a TwoPhase."""

    @property
    def properties(self) -> Any:
        """The functions of the phase that the part keeps to."""
        return self.fit

    def needs(self) -> set[str]:
        """The properties that the equations rest on. Those that name no phase are of the one that it keeps to."""
        return set()

    def qualified(self, name: str) -> str:
        return name if "." in name or name in OF_BOTH_PHASES else f"{self.properties.phase}.{name}"


class Medium(ABC):
    """One fluid and the parts that use it."""

    def __init__(self, fluid: Fluid, users: Sequence[Part]) -> None:
        self.fluid, self._users = fluid, users
        self.nearby: list[float] = []
        """Temperatures around the medium, which its own will tend towards."""
        self.is_suspect = False
        """Whether values have been seen that lie beyond the phases in its equations."""
        for user in users:
            user.substance = fluid

    @property
    def place(self) -> str:
        return path_of(self._users[0])

    @abstractmethod
    def given_states(self) -> States:
        """What is known of the states before the model is solved."""

    @abstractmethod
    def solved_states(self) -> States:
        """The states in the answer."""

    @abstractmethod
    def explain(self, known: Known) -> str | None:
        """Where the fluid would be in a state that the model does not cover, going by the known values."""

    def presume(self) -> None:
        """Settle what other media may need to know before they are prepared."""
        return

    def prepare(self) -> None:
        """Choose property functions from the given values, keeping the present ones if they will do."""
        states = self.given_states()
        present = {id(fit): fit for fit in (getattr(user, "fit", None) for user in self._users)}
        if len(present) == 1 and (fit := present.popitem()[1]) is not None and fit.covers(self._region(states)):
            self._use(fit)
        else:
            self._choose(states, TIGHTEST - 1)

    def refit(self) -> bool:
        """Fit the fluid anew if the solved states lie outside its fit. Returns whether anything changed."""
        return self.cover(self.solved_states())

    def is_covered(self) -> bool:
        """Whether the solved states lie inside the fit."""
        return bool(self._users[0].fit.covers(self._region(self.solved_states())))

    def follow_phases(self) -> bool:
        """Take on the phases that the solved states are in. Returns whether those are new."""
        return False

    def widen(self) -> bool:
        """After a failure, allow for a change of phase that may be its cause. Returns whether anything changed."""
        return False

    def cover(self, states: States) -> bool:
        """Fit the fluid anew if these states lie outside its fit. Returns whether it did."""
        present = self._users[0].fit
        if present.covers(self._region(states)) and not present.shortfall(self._use(present)):
            return False
        self._choose(states, TIGHTEST)
        return self._users[0].fit is not present

    def check(self) -> None:
        """Refuse an answer in a state that the model does not cover, or whose properties are not good enough."""
        if reason := self.explain(solved):
            raise NoSolution(reason)
        if shortfall := self._users[0].fit.shortfall(self._needs()):
            raise NoSolution(
                f"{self.place}: {self.fluid.name} cannot be modelled here, because {shortfall}. "
                "Move away from its critical point, or give its properties as a table under [fluids]."
            )

    def _choose(self, states: States, tightest: int) -> None:
        """The roomiest fit that is accurate."""
        for tightness in range(tightest + 1):
            fit = self.fluid.properties(self._region(states, () if tightness == TIGHTEST else self.nearby), tightness)
            if not fit.shortfall(self._use(fit)):
                return

    def _use(self, fit: Fitted) -> set[str]:
        """Hand a fit to the users. Returns the properties that they need of it."""
        for user in self._users:
            user.fit = fit
        needs = self._needs()
        for user in () if all(map(self.fluid.has, needs)) else self._users:
            if missing := sorted(name for name in map(user.qualified, user.needs()) if not self.fluid.has(name)):
                raise InputError(self.fluid.lack(missing, path_of(user)))
        return needs

    def _needs(self) -> set[str]:
        return {user.qualified(name) for user in self._users for name in user.needs()}

    def _region(self, states: States, more: Sequence[float] = ()) -> Region:
        """The smallest region around these states and more temperatures, as far as the phase reaches."""
        least, most = self.fluid.boiling_pressures() if states.phase == "both" else (0, math.inf)
        lowest, highest = (min(max(end(states.pressures), least), most) for end in (min, max))
        ends = [self.fluid.limits(states.phase, pressure) for pressure in (lowest, highest)]
        low, high = min(end[0].temperature for end in ends), max(end[1].temperature for end in ends)
        inside = [min(max(temperature, low), high) for temperature in (*states.temperatures, *more)]
        return Region(states.phase, min(inside), max(inside), lowest, highest)
