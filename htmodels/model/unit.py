"""The base of every piece of equipment."""

import contextlib
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import ClassVar, NamedTuple

from pyomo.core import Constraint
from pyomo.core.base.component import Component
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.correlations.registry import Method, recording
from htmodels.errors import Error, InputError, plain_algebra
from htmodels.model.declarations import Setting, as_a_result, quantity_of
from htmodels.model.media import FluidUser, Medium
from htmodels.model.part import Part
from htmodels.model.plan import Plan
from htmodels.model.values import Known, evaluate, uncollected
from htmodels.pyomo_internals import local_name, within
from htmodels.registry import Registry
from htmodels.units import kinds


class Hold(NamedTuple):
    """`constraint` is dropped, and in its place `variable` is held at `value`."""

    constraint: Constraint
    variable: VarData
    value: float


class Tear(NamedTuple):
    """A constraint that closes a loop, and a variable to hold in its place."""

    constraint: Constraint
    variable: VarData
    slope: int
    """1 if the constraint's residual rises with the variable's size, and -1 if it falls."""


class Relaxation(NamedTuple):
    """An easier problem, and how to read from its answer why the true one fails at the first hold's constraint."""

    holds: list[Hold]
    explain: Callable[[Known], str | None]
    arbitrary: bool = False
    """Whether the first hold's value means nothing, and so neither does whatever follows from it."""


class _Written(NamedTuple):
    """A constraint that `equations` made, with the expression that it was given."""

    part: Part
    name: str
    constraint: Constraint
    expression: Scalar


class Unit(Part):
    """A block that a user adds to a model. It is built when it is added, so that its errors know its name."""

    follows_differences: ClassVar[bool] = False
    """Whether its heat flows follow only from differences of temperature, so that one temperature must be given."""

    assemble: ClassVar[Callable[[list["Unit"]], object]]
    """Set by `plant.assembly`, which lies above the units that it is made of."""
    plan = Plan()
    """What the present equations were written for."""
    keeps_one_cell = False
    """Set while a design searches a whole catalogue, for which one set of equations must serve."""

    def __init__(self, /, **inputs: object) -> None:
        super().__init__()
        self._inputs = inputs
        self._written: list[_Written] = []
        self._is_written = False
        self._called: dict[Method, None] = {}
        self.set_aside: list[Constraint | VarData] = []
        """For the user's own solver: constraints that are deactivated, and variables without their bound at 0."""

    def construct(self, data: object = None) -> None:
        if not Component.is_constructed(self):
            super().construct(data)
            self.build()

    @uncollected()
    def build(self) -> None:
        """Declare the quantities, and write the equations if they need nothing from other blocks."""
        try:
            self.declare(self._inputs)
        except Error:
            self.parent_block().del_component(self)
            raise
        self._inputs = {}
        self.follow_words()
        if all(part.is_linked() for part in self.parts()):
            # The user may yet fix or connect what is lacking, so objections wait for the solve.
            with contextlib.suppress(Error):
                Unit.assemble([self])

    def unit(self) -> "Unit":
        return self

    def streams(self) -> list[Part]:
        """The streams that pass through this unit."""
        if (found := self._listed.get("streams")) is None:
            found = self._listed["streams"] = [part for part in self.parts() if part.is_stream]
        return found

    def media(self) -> list[Medium]:
        """The fluids that the unit uses apart from its streams."""
        return []

    def make_plan(self) -> Plan:
        """The plan that the present inputs call for."""
        streams = self.streams()
        return Plan(
            phases=tuple(stream.regimes + ("wall",) * stream.has_wet_wall for stream in streams),
            given_qualities=tuple(state.has_given_quality for stream in streams for state in stream.states()),
            fits=tuple(getattr(part, "fit", None) for part in self.parts() if isinstance(part, FluidUser)),
            replacements=Registry.replacements,
        )

    def given_temperatures(self) -> list[float]:
        """The temperatures that the unit itself holds a network to."""
        variables = (pair for part in self.parts() for pair in part.variables())
        return [
            variable.value for declared, variable in variables if declared.kind is kinds.TEMPERATURE and variable.fixed
        ]

    def temperatures_met(self) -> list[float]:
        """Those that its stream heads for, where no other stream of its own says."""
        return []

    def write(self) -> None:
        """Write the equations, unless they are written already for the plan that the inputs call for."""
        plan = self.make_plan()
        if self._is_written and plan == self.plan:
            return
        before = {(id(each.part), each.name): each for each in self._written}
        aside = {key: each.part.component(each.name) for key, each in before.items()}
        for key, constraint in aside.items():
            if constraint is not None:
                before[key].part.del_component(constraint)
        parts = list(self.parts())
        others = set(map(id, within(parts, Constraint, active=False)))
        for part in parts:
            part.forget_definitions()
        self.plan, self._is_written = plan, False
        try:
            with recording() as self._called, plain_algebra(f"A function in the equations of {type(self).__name__}"):
                for part in parts:
                    part.equations()
            # Any value will do. With one, the model stays square for whoever counts its variables.
            for variable in (variable for part in parts for variable in part.unused()):
                variable.parent_block().define(variable, 1.0)
            self._is_written = True
        finally:
            # Also after a refusal, so that the next attempt can take away what this one wrote.
            self._written = []
            for fresh in _constraints(self.parts(), others):
                key = (id(fresh.part), fresh.name)
                self._written.append(_carried_over(before[key], aside[key], fresh) if key in before else fresh)

    def take_back(self) -> None:
        """Undo what was set aside."""
        while self.set_aside:
            if (member := self.set_aside.pop()).ctype is Constraint:
                member.activate()
            elif member.lb is None:
                member.setlb(0.0)

    def revise_plan(self) -> bool:
        """Note what the answer shows for the next plan. Returns whether that plan is another."""
        return self.revise_cells()

    def may_have_cells(self) -> bool:
        """Whether its answer as one cell is only the start of another."""
        return False

    def revise_cells(self) -> bool:
        """The part of `revise_plan` that notes how many cells the values call for."""
        return False

    def guess_cells(self) -> None:
        """Start the variables of its cells, from the values of the unit as a whole."""

    def beyond_its_cells(self) -> str | None:
        """Why its cells may have no solution, although one cell has."""
        return None

    def forget_values(self) -> None:
        """Clear all that is not given, so that it is guessed anew, as one cell."""
        self.plan = replace(self.plan, solved_cutting=None)
        for part in self.parts():
            for _, variable in part.variables():
                if not variable.fixed:
                    variable.set_value(None)

    def follow_definitions(self) -> None:
        """Start each variable at the value of its own equation, as far as the starting values so far allow."""
        waiting = deque(pair for part in self.parts() for pair in (*part._ties, *part._definitions))
        seen: dict[int, Scalar] = {}
        failures = 0
        # Round and round, until all that are left have been tried since the last success.
        while failures < len(waiting):
            variable, expression = pair = waiting.popleft()
            if variable.value is not None:
                continue
            if (number := evaluate(expression, seen=seen)) is None:
                waiting.append(pair)
                failures += 1
            else:
                variable.set_value(number, skip_validation=True)
                failures = 0

    def leave_open(self, variable: VarData) -> None:
        """Count a variable that a study sets as given, so that no standard value takes its place."""
        part = variable.parent_block()
        # No rule sets a count, and a catalogue must still find it open in a second design.
        if not part.was_given(variable.local_name) and not getattr(quantity_of(variable), "whole", False):
            part._given.add(variable.local_name)
            self._is_written = False

    def choose(self, part: Part, name: str, word: str) -> None:
        """Change a word, so that the equations are written anew. The keys that exist must stay the same."""
        before = part._settings[name]
        if word == before:
            return
        part._settings[name] = word
        for inner in self.parts():
            for key, declared in inner.declarations.items():
                if isinstance(declared, Setting) or declared.when is None or declared.when is as_a_result:
                    continue
                if declared.when(inner) != (key in vars(inner)):
                    part._settings[name] = before
                    raise InputError(
                        f"{part.key(name)} cannot be varied to {word}, because that changes the block's keys. "
                        "Run one design for each."
                    )
        self.follow_words()
        self._is_written = False

    def follow_words(self) -> None:
        """Tell the parts what the unit's own words mean for them, such as which side condenses."""

    def catalogue(self, varied: set[str]) -> tuple[dict[str, object], list[str]]:
        """For a design: standard choices for the keys that are left open, and a note on each."""
        return {}, []

    def usual_limits(self) -> dict[str, object]:
        """The limits of a design from the catalogue."""
        return {}

    def safe_limits(self) -> dict[str, object]:
        """The limits that every design keeps, unless the user limits the same key."""
        return {}

    def bound_margin(self) -> float:
        """The share by which steps in the unit's correlations can make a local optimum worse than the best nearby."""
        return 0.0

    def advice(self) -> Iterable[str]:
        """What to consider about a design from the catalogue."""
        return ()

    def methods(self) -> list[Method]:
        """The correlations that the answer rests on, for a report."""
        return list(self._called)

    def describe(self) -> str:
        """What kind of equipment this is, for a report."""
        return type(self).__name__

    def guess(self, size: float) -> None:
        """Start the variables that have no value. `size` scales guessed flows and sizes, for a second try."""
        for stream in self.streams():
            stream.guess_ends(size)

    def dispensable(self) -> Iterable[tuple[list[VarData], list[Constraint]]]:
        """Groups of variables, with their constraints, that the unit can do without if nothing else uses them."""
        return ()

    def tears(self) -> Iterable[Tear]:
        """Where to cut the unit's equations, if they cannot be solved at once."""
        return ()

    def relaxations(self) -> Iterable[Relaxation]:
        """Ways to ease the unit, to find out why it has no solution."""
        return ()


def _constraints(parts: Iterable[Part], left_out: set[int]) -> list[_Written]:
    return [
        _Written(part, local_name(member), member, member.expr)
        for part in parts
        for member in within([part], Constraint, active=False)
        if id(member) not in left_out
    ]


def _carried_over(old: _Written, present: Constraint | None, fresh: _Written) -> _Written:
    """Put the new algebra into the old Constraint, since the user may hold that, or have changed or deleted it."""
    fresh.part.del_component(fresh.name)
    if present is not None:
        fresh.part.add_component(fresh.name, present)
    if present is not old.constraint or present.expr is not old.expression:
        return old
    present.set_value(fresh.expression)
    return old._replace(expression=present.expr)
