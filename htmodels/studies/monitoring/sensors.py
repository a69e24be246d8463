"""Which column of a log reads which quantity, in what unit, and how well."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pyomo.core.base.block import BlockData

from htmodels.entries import flattened, refuse_unknown_keys
from htmodels.errors import InputError
from htmodels.logs.reading import Series
from htmodels.model.declarations import Quantity
from htmodels.model.paths import path_of
from htmodels.model.values import evaluate
from htmodels.solver.translation import Array
from htmodels.studies.quantities import declared_of, quantity_at
from htmodels.units import Kind, has_unit_of, kinds, scale_of, show, to_si

_KEYS = ("column", "unit", "uncertainty", "shutdown")
_USUAL_UNCERTAINTY = {kinds.TEMPERATURE: "0.5 K", kinds.PRESSURE: "1 %"}
_DIFFERENCES = {kinds.TEMPERATURE: kinds.TEMPERATURE_DIFFERENCE, kinds.PRESSURE: kinds.PRESSURE_DIFFERENCE}
_FLOWS = (kinds.MASS_FLOW, kinds.VOLUME_FLOW)
SHUT_SHARE = 0.05
_FAR_OFF = 30.0


class Entry(NamedTuple):
    """One sensor as the case describes it."""

    path: str
    column: str
    given: Mapping[str, object]

    @property
    def key(self) -> str:
        return f'monitor.readings."{self.path}"'


@dataclass
class Sensor:
    """A column in SI. Its standard uncertainty is `share` of the reading plus `spread`."""

    path: str
    declared: Quantity
    series: Series
    share: float
    spread: float
    shutdown: float | None

    def variances(self) -> Array:
        size = np.fmax(np.abs(self.series.numbers), self.declared.kind.small)
        return (self.share * size + self.spread) ** 2


def entries_of(table: object, key: str, own_keys: tuple[str, ...] = ()) -> Iterable[tuple[str, object]]:
    """Those of a table of paths. A table with any of `own_keys` is an entry itself."""
    if not isinstance(table, Mapping | None):
        raise InputError(f'{key} must be a table of paths, such as "cooler.hot.inlet.flow" = "FI-101".')
    return flattened(table or {}, set(own_keys).isdisjoint).items()


def read_entries(model: BlockData, readings: object) -> list[Entry]:
    entries = []
    for path, described in entries_of(readings, "monitor.readings", _KEYS):
        path = path_of(quantity_at(model, path, "monitor.readings"))
        for given in described if isinstance(described, list | tuple) else [described]:
            given = given if isinstance(given, Mapping) else {"column": given}
            entries.append(entry := Entry(path, str(given.get("column", path)), given))
            refuse_unknown_keys(given, _KEYS, entry.key)
    return entries


def kind_at(model: BlockData, path: str, key: str) -> Kind:
    return declared_of(quantity_at(model, path, key)).kind


def check_entry(model: BlockData, entry: Entry) -> None:
    """Refuse what can be seen to be wrong without the log."""
    kind = kind_at(model, entry.path, entry.key)
    # The log may yet show a flow to be by volume.
    hints = [f"1 {entry.given['unit']}"] if "unit" in entry.given else entry.given.values()
    if kind is kinds.MASS_FLOW and any(has_unit_of(hint, kinds.VOLUME_FLOW) for hint in hints):
        kind = kinds.VOLUME_FLOW
    if "unit" in entry.given:
        scale_of(str(entry.given["unit"]), kind, f"{entry.key}.unit")
    if "shutdown" in entry.given:
        to_si(entry.given["shutdown"], kind, f"{entry.key}.shutdown")
    _uncertainty(entry, kind)


def sensor_of(model: BlockData, entry: Entry, series: Series, warnings: list[str]) -> Sensor:
    """Convert a column to SI, in place. The model must hold the case's solution."""
    quantity = quantity_at(model, entry.path, entry.key)
    stated = [str(entry.given["unit"])] if "unit" in entry.given else []
    by_volume = (has_unit_of(f"1 {unit}", kinds.VOLUME_FLOW) for unit in stated or series.units)
    if declared_of(quantity).kind is kinds.MASS_FLOW and any(by_volume):
        quantity = quantity.parent_block().volume_flow
    declared, usual = declared_of(quantity), evaluate(quantity)
    kind = declared.kind
    if usual is None:
        remedy = "Give the fluid a density." if kind is kinds.VOLUME_FLOW else "Leave this reading out."
        raise InputError(f"{entry.key}: {path_of(quantity)} has no value in this case. {remedy}")
    if conversion := _conversion(entry, series, kind, stated):
        series.numbers *= conversion[0]
        series.numbers += conversion[1]
    elif kind.stored and np.isfinite(series.numbers).any():
        _refuse_missing_unit(entry, series, kind, usual)
        if entry.column != entry.path:
            warnings.append(f'{entry.key}: "{series.heading}" states no unit, and is taken to be in {kind.stored}.')
    shutdown = SHUT_SHARE * usual if kind in _FLOWS else None
    if "shutdown" in entry.given:
        shutdown = to_si(entry.given["shutdown"], kind, f"{entry.key}.shutdown")
    return Sensor(path_of(quantity), declared, series, *_uncertainty(entry, kind), shutdown)


def _conversion(entry: Entry, series: Series, kind: Kind, stated: list[str]) -> tuple[float, float] | None:
    """The factor and the offset. The case settles a unit that the log leaves unclear, but may not contradict one."""
    found = {unit: scale_of(unit, kind, f"{entry.key}.unit") for unit in stated}
    failures = []
    for unit in series.units:
        try:
            found.setdefault(unit, scale_of(unit, kind, ""))
        except InputError as error:
            reason = re.sub(r'^.*?"0 .*?"(: | )', "", str(error))
            failures.append(f'{entry.key}: the log has "{unit}" as the unit of "{series.heading}": {reason}')
    if failures and not found:
        garbled = "" if "".join(series.units).isascii() else " If letters look wrong, give monitor.encoding."
        raise InputError(f"{failures[-1]} You can give it as {entry.key}.unit.{garbled}")
    if not found:
        return None
    (unit, scale), *others = found.items()
    for other, own in others:
        # A log's "bar" does not say whether it is gauge or absolute.
        is_open = kind is kinds.PRESSURE and stated and not own[1]
        if not (math.isclose(own[0], scale[0], rel_tol=1e-6) and (is_open or math.isclose(own[1], scale[1]))):
            raise InputError(
                f'{entry.key}: "{series.heading}" is in {unit} by {"the case" if stated else "the log"}, but the log '
                f"says {other}. Correct one of them."
            )
    return scale


def _refuse_missing_unit(entry: Entry, series: Series, kind: Kind, usual: float) -> None:
    """Numbers without a unit are SI. Refuse those that are too far from the case for that to be meant."""
    typical = float(np.nanpercentile(series.numbers, 75))
    if kind is kinds.TEMPERATURE:
        misses = {unit: abs(to_si(f"{typical} {unit}", kind, "") - usual) for unit in ("K", "degC", "degF")}
        likely = min(misses, key=misses.__getitem__)
        if likely == "K" or misses["K"] < 30:
            return
    elif not usual or typical <= 0 or (typical < usual * _FAR_OFF and (kind in _FLOWS or typical > usual / _FAR_OFF)):
        return
    else:
        likely = {kinds.MASS_FLOW: "kg/h", kinds.PRESSURE: "barg"}.get(kind, kind.si)
    raise InputError(
        f'{entry.key}: "{series.heading}" states no unit, so {typical:.4g} would be {typical:.4g} {kind.stored}, '
        f'where the case has {show(usual, kind)}. Give its unit, such as {entry.key}.unit = "{likely}".'
    )


def _uncertainty(entry: Entry, kind: Kind) -> tuple[float, float]:
    given, key = entry.given.get("uncertainty", _USUAL_UNCERTAINTY.get(kind, "2 %")), f"{entry.key}.uncertainty"
    is_share = isinstance(given, str) and given.strip().endswith("%") and kind is not kinds.FRACTION
    if is_share and kind is kinds.TEMPERATURE:
        raise InputError(f'{key}: a share of a temperature depends on its scale. Give a difference, such as "0.5 K".')
    size = to_si(given, kinds.FRACTION if is_share else _DIFFERENCES.get(kind, kind), key)
    if size <= 0:
        raise InputError(f'{key} must be above zero. Give one standard deviation, such as "2 %".')
    return (size, 0.0) if is_share else (0.0, size)
