"""Everything that rests on Pyomo's private attributes. Its tests hold it against Pyomo's own ways.

Pyomo's constructors and iterators are general, and would take a fifth of the time of a large flowsheet. So one
component of each kind is built in the usual way, and the others are copies of it.
"""

import functools
import operator
import weakref
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.numeric_types import native_types
from pyomo.core import Block, Constraint, Expression, Objective, Reals, Var
from pyomo.core.base.block import BlockData, IndexedBlock, ScalarBlock
from pyomo.core.base.component import Component
from pyomo.core.base.constraint import ScalarConstraint
from pyomo.core.base.expression import NamedExpressionData, ScalarExpression
from pyomo.core.base.global_set import UnindexedComponent_set
from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import EqualityExpression, ExpressionBase, NumericValue, UnaryFunctionExpression, numeric_expr
from pyomo.network import Arc, Port

from htmodels.lanes import Lanes

_Slots = list[tuple[str, object]]
_set = object.__setattr__
_NUMBERS = {Var, Expression, Objective}
_PLAIN_BOUNDS = {float, int, type(None)}
_OPERATORS: dict[type, Callable[..., Any]] = {
    numeric_expr.ProductExpression: operator.mul,
    numeric_expr.MonomialTermExpression: operator.mul,
    numeric_expr.DivisionExpression: operator.truediv,
    numeric_expr.PowExpression: operator.pow,
}
_SUMS = {numeric_expr.SumExpression, numeric_expr.LinearExpression}


def new_component(make: Callable[..., Component], *arguments: Hashable) -> Component:
    """A copy of the scalar component that `make` builds from these arguments, on no block yet."""
    kind, attributes, slots = _pattern(make, *arguments)
    return _fill(object.__new__(kind), attributes, slots, _set if kind is ScalarBlock else setattr)


def new_block() -> BlockData:
    """`Block()`, constructed."""
    block = new_component(ScalarBlock)
    block.__dict__.update(_ctypes={}, _decl={}, _decl_order=[])
    return block


def new_port(members: dict[str, VarData]) -> Port:
    """`Port(initialize=members)`, constructed."""
    port = new_component(Port)
    port.vars, port._rules = members, {name: (Port.Equality, {}) for name in members}
    port._arcs, port._sources, port._dests, port._splitfracs = [], [], [], ComponentMap()
    return port


def new_arc(source: Port, destination: Port) -> Arc:
    """`Arc(source=source, destination=destination)`, constructed."""
    arc = new_component(Arc)
    arc._ports, arc._directed, arc._index = (source, destination), True, None
    for arcs in (source._arcs, source._dests, destination._arcs, destination._sources):
        arcs.append(weakref.ref(arc))
    return arc


def equation(left: NumericValue | float, right: NumericValue | float) -> Constraint:
    """The Constraint that two expressions are equal. At least one must hold a Var."""
    constraint = new_component(Constraint)
    if isinstance(left, NumericValue) and (right.__class__ is float or isinstance(right, NumericValue)):
        constraint._expr = EqualityExpression((left, right))
    else:
        constraint.set_value(left == right)
    return constraint


def local_name(component: Component) -> str:
    """Pyomo's `local_name`."""
    name: str = component._name if component.parent_component() is component else component.local_name
    return name


def values_of(variables: Iterable[VarData]) -> list[float | None]:
    """The `value` of each variable."""
    return [variable._value for variable in variables]


def are_fixed(variables: Iterable[VarData]) -> list[bool]:
    """The flag `fixed` of each variable."""
    return [variable._fixed for variable in variables]


def feeding_block(port: Port) -> BlockData | None:
    """The block of the source of the first Arc that leads to a port."""
    arcs = port._sources
    return arcs[0]().source.parent_block() if arcs else None


def real_bounds(variable: VarData) -> tuple[float | None, float | None] | None:
    """The bounds of a variable, or None if it is not continuous."""
    bounds: tuple[float | None, float | None] = variable._lb, variable._ub
    if variable._domain is Reals and type(bounds[0]) in _PLAIN_BOUNDS and type(bounds[1]) in _PLAIN_BOUNDS:
        return bounds
    return variable.bounds if variable.is_continuous() else None


def attach_block(owner: BlockData, name: str, block: BlockData) -> None:
    """`add_component` for a new block, which has nothing in it to construct unless its class says so."""
    if type(block).construct is ScalarBlock.construct:
        block.__dict__["_constructed"] = True
    attach(owner, name, block)


def attach_unbuilt(owner: BlockData, name: str, block: BlockData) -> None:
    """`add_component` for a block that counts as constructed, although its own class has yet to fill it."""
    own = block.__dict__
    if own["_decl"] or own["_parent"]:
        ScalarBlock.construct(block)
        owner.add_component(name, block)
    else:
        own["_constructed"] = True
        attach(owner, name, block)


def attach(block: BlockData, name: str, component: Component) -> None:
    """`add_component`, without its checks where the component is a copy."""
    outer, own = block.__dict__, component.__dict__
    if not own["_constructed"] or own["_anonymous_sets"] or name in outer or name in BlockData._Block_reserved_words:
        block.add_component(name, component)
        return
    order = outer["_decl_order"]
    own["_parent"], own["_name"], outer[name] = weakref.ref(block), name, component
    outer["_decl"][name] = place = len(order)
    if chain := outer["_ctypes"].get(own["_ctype"]):
        order[chain[1]] = order[chain[1]][0], place
        chain[1], chain[2] = place, chain[2] + 1
    else:
        outer["_ctypes"][own["_ctype"]] = [place, place, 1]
    order.append((component, None))


@functools.cache
def _pattern(make: Callable[..., Component], *arguments: Hashable) -> tuple[type, dict[str, object], _Slots]:
    model = make(*arguments)
    model.construct()
    names = (name for base in type(model).__mro__ for name in vars(base).get("__slots__", ()) if name[:2] != "__")
    slots = [(name, getattr(model, name)) for name in names if name != "_component"]
    return type(model), vars(model), slots


def _fill(copy: Component, attributes: dict[str, object], slots: _Slots, put: Callable[..., None]) -> Component:
    """`put` sets an attribute. `setattr` is the quickest, except on a block, which has a `__setattr__` of its own."""
    # Copied, and not updated, so that all components of a class share their dictionaries' keys.
    put(copy, "__dict__", own := attributes.copy())
    for name, content in slots:
        put(copy, name, content)
    # A scalar component is its own only member.
    put(copy, "_component", weakref.ref(copy))
    own["_data"] = {None: copy}
    return copy


class QuickBlock(ScalarBlock):
    """A block that is quick to build, and that can be pickled in a train of any length.

    pickle goes depth first, from an equation to a variable, to that variable's block and its equations, and so on until
    Python's recursion limit. So all such blocks of a model are written empty first, and then filled.
    """

    def __init__(self) -> None:
        _fill(self, *_pattern(ScalarBlock)[1:], _set)
        self.__dict__.update(_ctypes={}, _decl={}, _decl_order=[], _constructed=False)

    def __setattr__(self, name: str, content: object) -> None:
        # Pyomo comes to the same, but takes several times as long.
        if not isinstance(content, Component) and name not in self.__dict__.get("_decl", ()):
            _set(self, name, content)
        elif isinstance(content, Constraint) and content._parent is None and name not in self.__dict__:
            attach(self, name, content)
        else:
            super().__setattr__(name, content)

    def __reduce_ex__(self, protocol: Any) -> Any:
        root = self
        while (parent := root.parent_block()) is not None:
            root = parent
        if (contents := _BEING_PICKLED.get(id(root))) is None or id(self) not in contents.blocks:
            contents = _BEING_PICKLED[id(root)] = _Contents(root)
        return object.__new__, (type(self),), contents

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, _Contents):
            super().__setstate__(state)


class _Contents:
    """What fills the blocks. pickle writes it once, and afterwards only refers to it."""

    def __init__(self, root: BlockData) -> None:
        self.blocks = {id(block): block for block in root.block_data_objects() if isinstance(block, QuickBlock)}

    def __getstate__(self) -> Any:
        return list(self.blocks.values()), [block.__getstate__() for block in self.blocks.values()]

    def __setstate__(self, state: Any) -> None:
        for block, own in zip(*state, strict=True):
            block.__setstate__(own)


# An entry lasts as long as a pickler holds it.
_BEING_PICKLED: "weakref.WeakValueDictionary[int, _Contents]" = weakref.WeakValueDictionary()


class IndexedParts(IndexedBlock):
    def adopt(self, index: int, part: BlockData) -> BlockData:
        """Make a part the member at an index, as Pyomo does with the plain members that it creates itself."""
        part.construct()
        part._component, part._index = weakref.ref(self), index
        self._data[index] = part
        return part


def numbers_of(block: BlockData) -> list[tuple[str, Component]]:
    """A block's variables, expressions and active objectives, with their names, in the order of their declaration."""
    found, order = [], block._decl_order
    for name, place in block._decl.items():
        component = order[place][0]
        if (ctype := _single_ctype(component.__class__)) in _NUMBERS:
            found.append((name, component))
        elif ctype is None and component.__class__ is not ScalarConstraint and component._ctype in _NUMBERS:
            found += [(local_name(each), each) for each in _members(component, True)]
    return found


def within(blocks: Iterable[BlockData], kind: type, active: bool = True) -> list[Component]:
    """Every member of a type in these blocks, once."""
    found = {}
    for block in blocks:
        # For each type, Pyomo keeps a chain through the components.
        if (chain := block._ctypes.get(kind)) is None:
            continue
        order, place = block._decl_order, chain[0]
        while place is not None:
            component, place = order[place]
            if component.__class__ is ScalarVar or (
                component.__class__ is ScalarConstraint and component._active and component._data
            ):
                found[id(component)] = component
            elif component is not None:
                for member in _members(component, active):
                    found[id(member)] = member
    return list(found.values())


def inner_blocks(block: BlockData, active: bool = True) -> list[BlockData]:
    """The blocks that lie directly inside one. A Reference may repeat some."""
    found: list[BlockData] = []
    if (chain := block._ctypes.get(Block)) is None:
        return found
    order, place = block._decl_order, chain[0]
    while place is not None:
        component, place = order[place]
        if _single_ctype(component.__class__):
            if not active or component._active:
                found.append(component)
        elif component is not None:
            found += _members(component, active)
    return found


def blocks_under(model: BlockData, active: bool = True) -> list[BlockData]:
    """The model and each block inside it, or only the active ones, depth first."""
    found, stack = {}, [model] if model.active or not active else []
    while stack:
        if (key := id(block := stack.pop())) not in found:
            found[key] = block
            stack += inner_blocks(block, active)[::-1]
    return list(found.values())


@functools.cache
def _single_ctype(kind: type) -> type | None:
    """The Pyomo type of a class whose components are sure to be their own only member."""
    singles = {ScalarVar: Var, ScalarExpression: Expression, QuickBlock: Block}
    return Block if kind is ScalarBlock else next((singles[base] for base in singles if issubclass(kind, base)), None)


def _members(component: Component, active: bool) -> Iterable[Component]:
    own = component.__dict__
    if own["_index_set"] is not UnindexedComponent_set or own["_data"].__class__ is not dict:
        members = component.values() if not active or component.active else ()
        return [each for each in members if not active or each.active]
    return own["_data"].values() if not active or getattr(component, "_active", True) else ()


def mark_expanded(arc: Arc, block: BlockData) -> None:
    """Tell an Arc which block holds its equations, as Pyomo's expansion does."""
    arc._expanded_block = block


def forget_rules(constraints: Sequence[Constraint], derivatives: Sequence[VarData] = ()) -> None:
    """Drop the local functions and weak references that Pyomo's transformations leave behind, which do not pickle."""
    for constraint in constraints:
        constraint.parent_component()._rule = None
    for derivative in derivatives:
        del derivative.get_state_var()._derivative, derivative._expr


def apply_operation(node: ExpressionBase, arguments: Sequence[Any]) -> Any:
    """The operation of one node of an expression, on other arguments."""
    return node._apply_operation(arguments)


class Formula(NamedExpressionData):
    """A formula as one node of an expression. `function` is None once other algebra has replaced its own."""

    __slots__ = ("_written", "arguments", "function")

    def __init__(self, function: Any, arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments, self._written = function, arguments, None

    @property
    def _arg(self) -> Any:
        if self._written is None:
            self._written = self.function.__wrapped__(*self.arguments)
        return self._written

    @property
    def args(self) -> tuple[Any]:
        return (self._arg,)

    # Pyomo's name for it before 6.10.
    _args_ = args

    def nargs(self) -> int:
        return 1

    def set_value(self, expression: Any) -> None:
        if expression is not self._arg:
            self.function, self.arguments, self._written = None, (), expression

    def create_node_with_local_data(self, values: Any, classtype: Any = None) -> Any:
        return values[0]

    def __str__(self) -> str:
        return str(self._arg)

    def getname(self, *_: object, **__: object) -> str:
        return f"{getattr(self.function, '__name__', 'formula')}_{id(self)}"


def as_number(found: Any) -> float:
    return found if found.__class__ is Lanes else float(found)


def walk_value(node: Any, seen: dict[int, Any], known: Callable[[VarData], float | None] | None) -> Any:
    """Like Pyomo's `value`, which computes a shared subexpression anew at each use and so is slow on a fitted fluid."""
    kind = node.__class__
    if kind is ScalarVar:
        number = known(node) if known else node._value
        return number if number.__class__ is float else as_number(number)
    if kind in native_types:
        return node
    if (key := id(node)) in seen:
        return seen[key]
    if operation := _OPERATORS.get(kind):
        left, right = node.args
        found = operation(walk_value(left, seen, known), walk_value(right, seen, known))
    elif kind in _SUMS:
        found = 0
        for each in node.args:
            found = found + walk_value(each, seen, known)
    elif kind is numeric_expr.NegationExpression:
        found = -walk_value(node.args[0], seen, known)
    else:
        # Plain loops: before Python 3.12 a comprehension costs a call, and makes every call here build a closure.
        arguments: list[Any] = []
        if kind is Formula and node.function:
            for each in node.arguments:
                arguments.append(walk_value(each, seen, known) if isinstance(each, NumericValue) else each)
            found = node.function.__wrapped__(*arguments)
        elif node.is_expression_type():
            for each in node.args:
                arguments.append(walk_value(each, seen, known))
            is_mapped = arguments and arguments[0].__class__ is Lanes and isinstance(node, UnaryFunctionExpression)
            found = arguments[0].mapped(node.getname()) if is_mapped else node._apply_operation(arguments)
        else:
            return as_number(known(node) if known else node(exception=False))
    seen[key] = found
    return found
