"""The quantities that a study names by their paths."""

import itertools
import re
from collections.abc import Mapping, Sequence

from pyomo.core.base.block import BlockData
from pyomo.core.expr.numvalue import NumericValue

from htmodels.algebra import Scalar
from htmodels.entries import flattened, is_list
from htmodels.errors import InputError
from htmodels.model.declarations import ANY, Quantity, quantity_of
from htmodels.model.paths import find
from htmodels.units import has_unit_of, kinds

OWN_QUANTITY = Quantity(kinds.NUMBER, "A variable of the user's own", ANY)
_FIGURE = re.compile(r" -?\d[\d.]*(?:e[-+]\d+)?")


def declared_of(quantity: Scalar) -> Quantity:
    return quantity_of(quantity) or OWN_QUANTITY


def by_path(table: object, key: str) -> dict[str, object]:
    """The ranges or the lists in a table of paths."""
    if not isinstance(table, Mapping | None):
        raise InputError(f'{key} must be a table of paths, such as "cooler.area" = {{ min = 10, max = 50 }}.')
    return flattened(table or {}, lambda entry: all(isinstance(inner, Mapping | list) for inner in entry.values()))


def quantity_at(model: BlockData, path: object, key: str) -> Scalar:
    """The Var or Expression at a path."""
    quantity = find(path, model, key) if isinstance(path, str) else path
    if not isinstance(quantity, NumericValue):
        raise InputError(f'{key}: "{path}" is not a number of the model. Give a path such as "cooler.area".')
    return quantity


def by_volume_or_mass(model: BlockData, path: str, entry: object, key: str) -> str:
    """The path of `volume_flow` if a `flow` is given in a unit of volume, and else the path itself."""
    owner, _, name = path.rpartition(".")
    samples = entry.values() if isinstance(entry, Mapping) else itertools.islice(entry, 1) if is_list(entry) else []
    if owner and name == "flow" and any(has_unit_of(each, kinds.VOLUME_FLOW) for each in samples):
        return f"{owner}.volume_flow" if find(owner, model, key).component("volume_flow") is not None else path
    return path


def read_report(model: BlockData, report: object, key: str) -> dict[str, Scalar]:
    """The quantity for each path in the table of a study."""
    if not isinstance(report, Sequence) or isinstance(report, str) or not all(isinstance(path, str) for path in report):
        raise InputError(f'{key} must be a list of paths, such as ["cooler.duty"].')
    return {path: quantity_at(model, path, key) for path in report}


def without_figures(warning: str) -> str:
    """A warning without its numbers, to recognise it at another time or point."""
    return _FIGURE.sub("", warning)
