"""The points of a sweep, read from the user's ranges, lists and tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from pyomo.core.base.block import BlockData
from pyomo.core.base.var import VarData

from htmodels.entries import flattened, is_list, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.model.declarations import Choice, Limits, Quantity, quantity_of
from htmodels.model.part import Part
from htmodels.model.paths import find, path_of
from htmodels.studies.quantities import by_path, by_volume_or_mass, quantity_at
from htmodels.studies.sizes import check_table
from htmodels.units import kinds, looks_numeric, to_si

if TYPE_CHECKING:
    from pandas import DataFrame

MOST_POINTS = 2_000_000
_POINTS = Quantity(kinds.NUMBER, "Points of a range", Limits(1, MOST_POINTS, strict=False), whole=True)


@dataclass
class Input:
    """What one column of the points sets: a variable, or else the word `name` of a part."""

    path: str
    variable: VarData = None
    part: BlockData = None
    name: str = ""

    def read(self, given: object, key: str) -> float | str:
        """Limits are left to each point's solve, so that one bad value costs only its row."""
        if self.variable is None:
            return str(self.part.declarations[self.name].read(given, self.part))
        declared = quantity_of(self.variable)
        if given is None or (isinstance(given, float) and math.isnan(given)):
            return math.nan
        if declared and declared.names and isinstance(given, str) and not looks_numeric(given):
            return declared.read(given, key)
        number = to_si(given, declared.kind if declared else kinds.NUMBER, key)
        return round(number, 9) if declared and declared.options else number


def candidates(vary: object, points: object) -> dict[str, list[object]]:
    """For each path that a sweep sets, the last and the first of its values."""
    found = {}
    for path, entry in {**_listed(points), **by_path(vary, "sweep.vary")}.items():
        values = [entry.get("min"), entry.get("max")] if isinstance(entry, Mapping) else entry if is_list(entry) else []
        found[path] = [value for value in (*values[-1:], *values[:1]) if value is not None]
    return found


def read_points(model: BlockData, vary: object, points: object) -> tuple[list[Input], "DataFrame"]:
    """Each of the listed points with every combination of what varies, in SI. The last path changes fastest."""
    import pandas

    listed, varied = _listed(points), by_path(vary, "sweep.vary")
    if not listed and not varied:
        raise InputError(
            'sweep needs vary or points, such as vary."cooler.area" = { min = "10 m2", max = "50 m2", points = 9 }.'
        )
    inputs = {path: _input(model, path, entry, "sweep.points") for path, entry in listed.items()}
    axes = [{inputs[path].path: _values(inputs[path], listed[path], f'sweep.points."{path}"') for path in listed}]
    for path, entry in varied.items():
        if path in listed:
            raise InputError(f'sweep: "{path}" is in both vary and points. Keep it in one.')
        target = inputs[path] = _input(model, path, entry, "sweep.vary")
        key = f'sweep.vary."{path}"'
        values = _range(target, entry, key) if isinstance(entry, Mapping) else _values(target, entry, key)
        axes.append({target.path: values})
        _sizes(axes)
    axes, sizes = [axis for axis in axes if axis], _sizes(axes)
    check_table("sweep", math.prod(sizes), len(inputs))
    places = np.unravel_index(np.arange(math.prod(sizes)), sizes)
    columns = {path: values[at] for axis, at in zip(axes, places, strict=True) for path, values in axis.items()}
    return list(inputs.values()), pandas.DataFrame(columns)


def _sizes(axes: list[dict[str, NDArray[np.generic]]]) -> list[int]:
    sizes = [len(next(iter(axis.values()))) for axis in axes if axis]
    if math.prod(sizes) > MOST_POINTS:
        raise InputError(f"sweep has {math.prod(sizes)} points, and at most {MOST_POINTS} are allowed. Give fewer.")
    return sizes


def _listed(points: object) -> dict[str, Sequence[object]]:
    """A DataFrame, a list of tables or a table of lists, as a list for each path."""
    if points is None:
        return {}
    table: Mapping[str, object]
    if hasattr(points, "columns") and hasattr(points, "items"):
        if not points.columns.is_unique:
            raise InputError("sweep.points has two columns of one name. Keep one.")
        table = {str(path): column.to_numpy() for path, column in points.items()}
    elif is_list(points) and all(isinstance(row, Mapping) for row in points):
        rows = [flattened(row) for row in points if isinstance(row, Mapping)]
        for index in (index for index, row in enumerate(rows) if row.keys() != rows[0].keys()):
            raise InputError(f"sweep.points[{index}] has other paths than the first point. Give each the same.")
        table = {path: [row[path] for row in rows] for row in rows[:1] for path in row}
    else:
        table = flattened(points) if isinstance(points, Mapping) else {}
    lists = {path: values for path, values in table.items() if is_list(values)}
    if len(lists) < len(table) or len(set(map(len, lists.values()))) != 1:
        raise InputError(
            'sweep.points must be a DataFrame, a list of tables such as [{ "cooler.area" = "20 m2" }], '
            "or a table of lists of one length."
        )
    return lists


def _input(model: BlockData, path: str, entry: object, key: str) -> Input:
    owner, _, name = path.rpartition(".")
    part = find(owner, model, key) if owner else None
    if isinstance(part, Part) and isinstance(part.declarations.get(name), Choice):
        return Input(path, part=part, name=name)
    if isinstance(part, Part) and name in part.declarations and part.component(name) is None:
        raise InputError(f'{key}: "{path}" shapes the equations, or is not set in its block, so it cannot be swept.')
    path = by_volume_or_mass(model, path, entry, key)
    variable = quantity_at(model, path, key)
    if not (variable.is_variable_type() or variable.is_parameter_type()):
        raise InputError(f'{key}: "{path}" follows from other values. To sweep it, give it a value in its block.')
    return Input(path_of(variable), variable)


def _values(target: Input, entry: object, key: str) -> NDArray[np.generic]:
    if not is_list(entry) or not len(values := entry if isinstance(entry, np.ndarray) else list(entry)):
        raise InputError(f"{key} must be a list of at least one value, or a table with min, max and points.")
    if target.variable is not None and isinstance(values, np.ndarray) and values.dtype.kind in "iuf":
        return values.astype(float).ravel()
    read = [target.read(value, f"{key}[{index}]") for index, value in enumerate(values)]
    return np.array(read, object if target.variable is None else float)


def _range(target: Input, entry: Mapping[str, object], key: str) -> NDArray[np.float64]:
    refuse_unknown_keys(entry, ["min", "max", "points", "spacing"], key)
    if target.variable is None or not {"min", "max", "points"} <= set(entry):
        raise InputError(f"{key} needs min, max and points, or a list of values.")
    low, high = (float(target.read(entry[end], f"{key}.{end}")) for end in ("min", "max"))
    count, spacing = int(_POINTS.read(entry["points"], f"{key}.points")), str(entry.get("spacing", "even")).lower()
    if not low <= high:
        raise InputError(f"{key}: min is above max. Swap them.")
    if spacing not in ("even", "logarithmic") or (spacing == "logarithmic" and low <= 0):
        raise InputError(f'{key}.spacing must be "even", or for a range above zero "logarithmic".')
    values = (np.linspace if spacing == "even" else np.geomspace)(low, high, count)
    return np.unique(values.round()) if getattr(quantity_of(target.variable), "whole", False) else values
