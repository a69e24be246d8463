"""Everything that rests on Pyomo's private attributes. Its tests hold it against Pyomo's own ways.

Pyomo's constructors and iterators are general, and would take a fifth of the time of a large flowsheet. So one
component of each kind is built in the usual way, and the others are copies of it.
"""

import functools
import weakref
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from pyomo.common.numeric_types import native_types
from pyomo.core import Constraint
from pyomo.core.base.block import BlockData, IndexedBlock, ScalarBlock
from pyomo.core.base.component import Component
from pyomo.core.base.expression import NamedExpressionData
from pyomo.core.base.global_set import UnindexedComponent_set
from pyomo.core.base.var import ScalarVar, VarData
from pyomo.core.expr import ExpressionBase, NumericValue, UnaryFunctionExpression
from pyomo.network import Arc

from htmodels.lanes import Lanes


def new_component(make: Callable[..., Component], *arguments: Hashable) -> Component:
    """A copy of the scalar component that `make` builds from these arguments, on no block yet."""
    kind, attributes, slots = _pattern(make, *arguments)
    return _fill(object.__new__(kind), attributes, slots)


def equation(left: Any, right: Any) -> Constraint:
    """The Constraint that two expressions are equal. At least one must hold a Var."""
    constraint = new_component(Constraint)
    constraint.set_value(left == right)
    return constraint


def attach_block(owner: BlockData, name: str, block: BlockData) -> None:
    """`add_component` for a new block, which has nothing in it to construct unless its class says so."""
    if type(block).construct is ScalarBlock.construct:
        block._constructed = True
    attach(owner, name, block)


def attach(block: BlockData, name: str, component: Component) -> None:
    """`add_component`, without its checks where the component is a copy."""
    if (
        not component._constructed
        or component._anonymous_sets
        or name in block.__dict__
        or name in block._Block_reserved_words
    ):
        block.add_component(name, component)
        return
    order = block._decl_order
    component._parent, component._name = weakref.ref(block), name
    block._decl[name] = place = len(order)
    if chain := block._ctypes.get(component._ctype):
        order[chain[1]] = order[chain[1]][0], place
        chain[1:] = place, chain[2] + 1
    else:
        block._ctypes[component._ctype] = [place, place, 1]
    order.append((component, None))
    block.__dict__[name] = component


@functools.cache
def _pattern(
    make: Callable[..., Component], *arguments: Hashable
) -> tuple[type, dict[str, Any], list[tuple[Any, Any]]]:
    model = make(*arguments)
    model.construct()
    names = (name for base in type(model).__mro__ for name in vars(base).get("__slots__", ()) if name[:2] != "__")
    slots = [(getattr(type(model), name).__set__, getattr(model, name)) for name in names if name != "_component"]
    return type(model), dict(vars(model)), slots


def _fill(copy: Component, attributes: dict[str, Any], slots: list[tuple[Any, Any]]) -> Component:
    own = copy.__dict__
    own.update(attributes)
    for put, content in slots:
        put(copy, content)
    # A scalar component is its own only member.
    copy._component, own["_data"] = weakref.ref(copy), {None: copy}
    return copy


class QuickBlock(ScalarBlock):
    """A block that is quick to build, and that can be pickled in a train of any length.

    pickle goes depth first, from an equation to a variable, to that variable's block and its equations, and so on until
    Python's recursion limit. So all such blocks of a model are written empty first, and then filled.
    """

    def __init__(self) -> None:
        _fill(self, *_pattern(ScalarBlock)[1:])
        self.__dict__.update(_ctypes={}, _decl={}, _decl_order=[], _constructed=False)

    def __setattr__(self, name: str, content: object) -> None:
        # Pyomo comes to the same, but takes several times as long.
        if not isinstance(content, Component) and name not in self.__dict__.get("_decl", ()):
            object.__setattr__(self, name, content)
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


def holds(block: BlockData, kind: type) -> bool:
    """Whether a block has any component of a type."""
    return kind in block._ctypes


def members_of(block: BlockData, types: tuple[type, ...], active: bool = True) -> list[tuple[str, Component]]:
    """A block's members of these types, with their names, in the order of their declaration."""
    found = []
    for component in _components(block, types):
        own = component.__dict__
        if own["_index_set"] is not UnindexedComponent_set or own["_data"].__class__ is not dict:
            members = component.values() if not active or component.active else ()
            found += [(each.local_name, each) for each in members if not active or each.active]
        elif (member := own["_data"].get(None)) is not None and (not active or getattr(member, "_active", True)):
            found.append((own["_name"], member))
    return found


def _components(block: BlockData, types: tuple[type, ...]) -> list[Component]:
    if len(types) > 1:
        return [each for each, _ in block._decl_order if each is not None and each._ctype in types]
    # For each type, Pyomo keeps a chain through the components.
    found, place = [], block._ctypes[types[0]][0] if types[0] in block._ctypes else None
    while place is not None:
        component, place = block._decl_order[place]
        if component is not None:
            found.append(component)
    return found


def within(blocks: list[BlockData], kind: type, active: bool = True) -> list[Component]:
    """Every member of a type in these blocks, once."""
    holders = (block for block in blocks if kind in block._ctypes)
    return list({id(member): member for block in holders for _, member in members_of(block, (kind,), active)}.values())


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
        number = known(node) if known else node.value
        return number if number.__class__ is float else as_number(number)
    if kind in native_types:
        return node
    if (found := seen.get(id(node))) is not None:
        return found
    # Plain loops: before Python 3.12 a comprehension costs a call, and makes every call here build a closure.
    arguments: list[Any] = []
    if kind is Formula and node.function:
        for each in node.arguments:
            arguments.append(walk_value(each, seen, known) if isinstance(each, NumericValue) else each)
        found = node.function.__wrapped__(*arguments)
    elif node.is_expression_type():
        for each in node.args:
            arguments.append(each if each.__class__ is float else walk_value(each, seen, known))
        is_mapped = arguments and arguments[0].__class__ is Lanes and isinstance(node, UnaryFunctionExpression)
        found = arguments[0].mapped(node.getname()) if is_mapped else node._apply_operation(arguments)
    else:
        return as_number(known(node) if known else node(exception=False))
    seen[id(node)] = found
    return found
