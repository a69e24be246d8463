"""A Pyomo block built from declarations: a piece of equipment, or a table of keys inside one."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from pyomo.core import Constraint, Var
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.algebra import Scalar
from htmodels.errors import InputError, NoSolution, instead_of
from htmodels.model.declarations import Declaration, Derived, Quantity, Setting, quantity_of
from htmodels.model.derived import DerivedExpression
from htmodels.model.paths import path_of
from htmodels.model.tables import Named, Rows, Table
from htmodels.model.ties import is_tie, tie_target
from htmodels.model.values import Known, evaluate, given, solved, start
from htmodels.pyomo_internals import QuickBlock, attach, attach_block, equation, local_name, new_block, new_component

FREE = "?"
_Kind = TypeVar("_Kind")


@dataclass(eq=False)
class Contact:
    """Where a part touches a node: it has the node's temperature there, and draws `heat` from it."""

    part: "Part"
    key: str
    node: BlockData
    """The node, or its name until the model is assembled."""
    temperature: VarData
    heat: Scalar


class Remark(str):
    """A warning that a unit gives about one of its parts."""

    part: "Part"


def about(part: "Part", warnings: Iterable[str]) -> Iterator[str]:
    for warning in map(Remark, warnings):
        warning.part = part
        yield warning


class _Lists(dict[object, list[Any]]):
    """A copy starts empty, or it would copy the declarations too."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Lists, ()


class Part(QuickBlock):
    """A block whose keys are declared as class attributes. A subclass states its `equations`."""

    declarations: ClassVar[dict[str, Declaration]] = {}
    is_stream: ClassVar[bool] = False
    _declared_quantities: ClassVar[list[Quantity]] = []
    _in_order: ClassVar[list[tuple[str, Declaration]]] = []

    _settings: dict[str, Any]
    _given: set[str]
    _defaulted: set[str]
    _parts: list["Part"]
    contacts: list[Contact]
    _untied: list[tuple[VarData, object]]
    _ties: list[tuple[VarData, Scalar]]
    _definitions: list[tuple[VarData, Scalar]]
    _listed: _Lists
    """Its parts and quantities, which are asked for far more often than they change."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
        cls.declarations = {name: member for name, member in members.items() if isinstance(member, Declaration)}
        cls._declared_quantities = [each for each in cls.declarations.values() if isinstance(each, Quantity)]
        # Settings come first, because they decide which other keys exist.
        cls._in_order = sorted(cls.declarations.items(), key=lambda item: not isinstance(item[1], Setting))

    def __init__(self) -> None:
        super().__init__()
        # Past __setattr__, which none of these needs.
        self.__dict__.update(_settings={}, _given=set(), _defaulted=set(), _parts=[], contacts=[])
        self.__dict__.update(_untied=[], _ties=[], _definitions=[], _listed=_Lists())

    def key(self, name: str) -> str:
        """The full path of one of this part's keys."""
        return f"{path_of(self)}.{name}"

    def parts(self) -> list["Part"]:
        """This part and all inside it, the innermost first."""
        if (found := self._listed.get("parts")) is None:
            found = self._listed["parts"] = [*(inner for part in self._parts for inner in part.parts()), self]
        return found

    def parts_of(self, kind: type[_Kind]) -> list[_Kind]:
        """The parts of a class that lie directly inside this one."""
        if (found := self._listed.get(kind)) is None:
            found = self._listed[kind] = [part for part in self._parts if isinstance(part, kind)]
        return found

    def members(self, name: str) -> list["Part"]:
        """The parts under a key that holds a list of tables, or tables by name."""
        if not isinstance(self.declarations.get(name), Table) or (holder := self.component(name)) is None:
            return []
        return [
            part
            for part in self._parts
            if part is not holder and (part.parent_component() is holder or part.parent_block() is holder)
        ]

    def quantities(self) -> list[tuple[Quantity, VarData]]:
        """Each quantity that this part has, with its Var or Expression."""
        if (found := self._listed.get("quantities")) is None:
            own = self.__dict__
            found = self._listed["quantities"] = [
                (declared, member)
                for declared in self._declared_quantities
                if declared.name in own
                for member in (own[declared.name].values() if declared.entries else (own[declared.name],))
            ]
        return found

    def variables(self) -> list[tuple[Quantity, VarData]]:
        """The quantities that are Vars."""
        if (found := self._listed.get("variables")) is None:
            found = self._listed["variables"] = [
                pair for pair in self.quantities() if pair[1].__class__ is not DerivedExpression
            ]
        return found

    def was_given(self, name: str) -> bool:
        """Whether the block was built with a value, a path or "?" for this key."""
        return name in self._given

    def is_defaulted(self, name: str) -> bool:
        """Whether a quantity is still fixed at a default that the user never chose."""
        if name not in self._defaulted:
            return False
        variable = self.component(name)
        return bool(variable.fixed and variable.value == getattr(self.declarations[name], "default", None))

    def is_tied(self, variable: VarData) -> bool:
        """Whether one of this part's variables follows another quantity or a node."""
        return bool(self._ties) and any(tied is variable for tied, _ in self._ties)

    def set_default(self, name: str, word: str) -> None:
        """Give a word that was left out the value that suits the rest of the block."""
        self._settings[name] = word

    def release(self, name: str) -> None:
        """Set a default aside, because something else settles the quantity."""
        if self.is_defaulted(name):
            self.component(name).unfix()
            self.component(name).set_value(None)
        self._defaulted.discard(name)

    def declare(self, inputs: object) -> None:
        """Create a component for each declaration, and fix what is given."""
        if not isinstance(inputs, Mapping):
            raise InputError(f"{path_of(self)} must be a table with the keys {self._known_keys()}.")
        for name in inputs:
            if name not in self.declarations or name.startswith("_"):
                raise InputError(f"{self.key(name)}: unknown key.{self._nearest_key(str(name))}")
        self._given = {name for name, given in inputs.items() if given is not None}
        for name, declared in self._in_order:
            given = inputs.get(name)
            if declared.when and not declared.when(self):
                if given is not None:
                    raise InputError(f"{self.key(name)} applies only {declared.when.__doc__} Leave it out.")
            elif isinstance(declared, Quantity):
                self._declare_quantity(declared, given)
            elif isinstance(declared, Setting):
                self._settings[name] = declared.read(given, self)
            elif isinstance(declared, Table):
                self._declare_table(declared, given)
        self._listed.clear()

    def _declare_table(self, declared: Table, given: object) -> None:
        for part, entries in declared.attach(self, given):
            self._parts.append(part)
            part.declare(entries)
        self._listed.clear()

    def _relist(self) -> None:
        block = self
        while block is not None:
            block.__dict__.get("_listed", {}).clear()
            block = block.parent_block()

    def provide(self, declared: Quantity | Table, count: int) -> None:
        """Give the part a key that only its equations need: that many rows of it, or else one. With 0, take it away."""
        present = self.component(declared.name)
        if count == (0 if present is None else len(present) if isinstance(declared, Rows) else 1):
            return
        if present is not None:
            gone = {id(part) for part in (present, *self.members(declared.name))}
            self._parts = [part for part in self._parts if id(part) not in gone]
            self.del_component(present)
        if count and isinstance(declared, Table):
            self._declare_table(declared, [{}] * count if isinstance(declared, Rows) else {})
        elif count and isinstance(declared, Quantity):
            self._declare_quantity(declared, None)
        self._relist()

    def add_member(self, declared: Named) -> "Part":
        """One more part under a key that only the equations need."""
        if (holder := self.__dict__.get(declared.name)) is None:
            attach(self, declared.name, holder := new_block())
        attach_block(holder, f"n{len(self._parts)}", part := declared.part())
        self._parts.append(part)
        self._relist()
        member: Part = part
        return member

    def link(self) -> None:
        """Tie each quantity that was given as a path or as a Pyomo expression. What a path names may come later."""
        while self._untied:
            variable, source = self._untied[0]
            self.tie(variable, tie_target(variable, source, self.unit().parent_block()))
            del self._untied[0]
        for variable, target in self._ties:
            # What picks from a table must be exact during a solve, so it is copied and not solved for.
            if getattr(quantity_of(variable), "options", ()) and target.is_fixed():
                variable.fix(evaluate(target), skip_validation=True)

    def tie(self, variable: VarData, target: Scalar) -> None:
        """Make one of this part's variables equal to an expression, for good."""
        self._ties.append((variable, target))
        if not getattr(quantity_of(variable), "options", ()):
            self.add_component(f"{_flat_name(variable)}_tie", equation(variable, target))
            start(variable, evaluate(target))

    def is_linked(self) -> bool:
        """Whether nothing waits for other blocks."""
        return not self._untied and not self.contacts

    def unit(self) -> "Part":
        """The piece of equipment that this part belongs to."""
        if (found := self._listed.get("unit")) is None:
            block = self.parent_block()
            while not isinstance(block, Part):
                block = block.parent_block()
            found = self._listed["unit"] = [block.unit()]
        unit: Part = found[0]
        return unit

    def define(self, quantity: VarData | DerivedExpression, expression: Scalar) -> None:
        """State that a quantity equals an expression. Either may be the unknown."""
        if quantity.is_variable_type():
            part = quantity.parent_block()
            attach(part, f"{_flat_name(quantity)}_equation", equation(quantity, expression))
            part._definitions.append((quantity, expression))
        else:
            quantity.define(expression)

    def forget_definitions(self) -> None:
        """Before the equations are written anew, since they may then define other things."""
        self._definitions.clear()
        for _, quantity in self.quantities():
            if quantity.__class__ is DerivedExpression and quantity.args[0] is not None:
                quantity.define(None)

    def equations(self) -> None:
        """State the physics. Called again whenever the unit's plan changes."""

    def misfit(self, known: Known) -> str | None:
        """What does not fit, going by the known values. It is wrong input if given, and no solution if solved for."""
        return None

    def validate(self) -> None:
        """Raise an InputError if given values contradict each other."""
        if reason := self.misfit(given):
            raise InputError(reason)

    def explain(self, known: Known) -> str | None:
        """Why no solution can exist, if the known values prove it."""
        return None

    def check(self) -> Iterable[str]:
        """Warnings about a solved part. Raises NoSolution if the answer must not be given at all."""
        if reason := self.misfit(solved):
            raise NoSolution(reason)
        return ()

    def far_temperature(self, contact: Contact) -> VarData | None:
        """The one temperature that the heat at a contact flows to or from, if there is just one."""
        return None

    def fewest(self, count: VarData) -> int:
        """The least that one of this part's counts may be rounded to."""
        return 1

    def adjusts_to_rounding(self, variable: VarData) -> bool:
        """Whether one of this part's given values may change when a count is rounded."""
        return bool(getattr(quantity_of(variable), "safe", 0))

    def multiple(self, count: VarData) -> int:
        """What one of this part's counts must be a multiple of in a design."""
        return 1

    def fallbacks(self) -> Iterable[Constraint]:
        """The equations that hold only if nothing else settles their quantities."""
        return ()

    def unused(self) -> Iterable[VarData]:
        """The variables that the present equations have no place for. They are left out of the result."""
        return ()

    def caption(self) -> str:
        """The heading of its row in a report, if it is one of several."""
        return str(self.local_name)

    def undefined(self) -> Iterable[VarData]:
        """The quantities that mean nothing in this answer, and are left out of the result."""
        return ()

    def _declare_quantity(self, declared: Quantity, given: object) -> None:
        name = declared.name
        if given is None and isinstance(declared, Derived):
            attach(self, name, new_component(_expression, declared))
            return
        attach(self, name, variable := _variable(declared) if declared.entries else new_component(_variable, declared))
        if declared.entries:
            if not isinstance(given, Sequence) or isinstance(given, str) or len(given) != declared.entries:
                raise InputError(f"{self.key(name)} must be a list of {declared.entries}. {declared.description}.")
            for index, entry in enumerate(given):
                self._give(declared, variable[index], entry)
        elif given is not None:
            self._give(declared, variable, given)
        elif declared.default is not None and declared.yields_to not in self._given:
            variable.fix(declared.default, skip_validation=True)
            self._defaulted.add(name)

    def _give(self, declared: Quantity, variable: VarData, given: object) -> None:
        if is_tie(given):
            self._untied.append((variable, given))
        elif not (isinstance(given, str) and given.strip() == FREE):
            is_sound = given.__class__ is float and declared.is_sound(given)
            variable.fix(given if is_sound else declared.read(given, path_of(variable)), skip_validation=True)

    def _known_keys(self) -> str:
        return ", ".join(name for name in self.declarations if not name.startswith("_"))

    def _nearest_key(self, name: str) -> str:
        keys = list(_keys_within(type(self)))
        misplaced = next((key for key in keys if key.endswith(f".{name}")), name)
        return instead_of(misplaced, keys) or f" The keys here are {self._known_keys()}."


def _variable(declared: Quantity) -> Var:
    bounds = tuple(end if math.isfinite(end) else None for end in (declared.limits.low, declared.limits.high))
    return Var(*([range(declared.entries)] if declared.entries else []), bounds=bounds, doc=declared.description)


def _expression(declared: Quantity) -> DerivedExpression:
    return DerivedExpression(doc=declared.description)


def _flat_name(variable: VarData) -> str:
    return local_name(variable).replace("[", "_").removesuffix("]")


def _keys_within(part: type[Part]) -> Iterator[str]:
    for name, declared in part.declarations.items():
        if not name.startswith("_"):
            yield name
        if isinstance(declared, Table):
            yield from (f"{name}{declared.member}.{inner}" for inner in _keys_within(declared.part))
