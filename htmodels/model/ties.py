"""What a quantity may be tied to: a path, or a Pyomo expression with or without units."""

from pyomo.core.base.block import BlockData
from pyomo.core.base.units_container import units
from pyomo.core.base.var import VarData
from pyomo.core.expr.numvalue import NumericValue

from htmodels.algebra import Scalar
from htmodels.errors import InputError
from htmodels.model.declarations import quantity_of
from htmodels.model.paths import find, path_of
from htmodels.units import Kind, looks_numeric, scale_of


def is_tie(given: object) -> bool:
    return isinstance(given, NumericValue) or (isinstance(given, str) and "." in given and not looks_numeric(given))


def tie_target(variable: VarData, source: object, scope: BlockData) -> Scalar:
    """The expression in SI that a variable is to equal. A path is looked for from the block `scope`."""
    key = path_of(variable)
    target = find(source, scope, key) if isinstance(source, str) else source
    if not isinstance(target, NumericValue) or target is variable:
        raise InputError(f'{key} = "{source}": that is not another quantity. Give the path of a number.')
    own, other = quantity_of(variable), quantity_of(target)
    if own and other and own.kind.name != other.kind.name and (own.kind.stored or other.kind.stored):
        raise InputError(f'{key} = "{source}": that is {other.kind.name}. Tie it to {own.kind.name}.')
    return _in_si(target, own.kind, key) if own and not other else target


def _in_si(expression: Scalar, kind: Kind, key: str) -> Scalar:
    """An expression that may carry Pyomo's units, which Pyomo itself never converts, in SI."""
    if not _has_units(expression) or (unit := str(units.get_units(expression))) in ("dimensionless", "None"):
        return expression
    factor, offset = scale_of(unit, kind, key)
    return expression * factor + offset


def _has_units(node: object) -> bool:
    if not isinstance(node, NumericValue):
        return False
    if node.is_expression_type():
        return any(_has_units(argument) for argument in node.args)
    return node.get_units() is not None if hasattr(node, "get_units") else not node.is_constant()
