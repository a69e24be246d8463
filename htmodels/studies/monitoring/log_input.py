"""From the keys of `[monitor]` and a log to sensors in SI."""

import math
from collections.abc import Mapping

from pyomo.core.base.block import BlockData

from htmodels.entries import refuse_unknown_keys
from htmodels.errors import InputError, did_you_mean
from htmodels.logs.headings import Headings, find_headings, text_of
from htmodels.logs.reading import Conventions, Log, read_log
from htmodels.logs.sources import name_of, views_of
from htmodels.plant.result import Result
from htmodels.studies.monitoring.sensors import Entry, Sensor, kind_at, read_entries, sensor_of
from htmodels.units import kinds

# No real temperature reading is higher, in K, degC or degF.
_HOTTEST = 5000.0


def time_keys(time: object) -> tuple[list[str], str]:
    """The columns and the unit that `monitor.time` names."""
    table = time if isinstance(time, Mapping) else {"column": time}
    refuse_unknown_keys(table, ("column", "unit"), "monitor.time")
    named = table.get("column")
    columns = [] if named is None else list(named) if isinstance(named, list | tuple) else [named]
    return list(map(str, columns)), str(table.get("unit", ""))


def read_sensors(
    model: BlockData, case: Result, log: object, readings: object, conventions: Conventions, *file: object
) -> tuple[Log, list[Sensor], list[str]]:
    """The log, its sensors, and what to know about them. `file` is the sheet and the encoding."""
    entries = read_entries(model, readings)
    with views_of(log, *file) as views:
        names = [*(entry.column for entry in entries), *case.values, *conventions.time]
        headings = find_headings(views, names, name_of(log))
        columns = [headings.column(entry.column, entry.key) for entry in entries]
        for entry, column in zip(entries, columns, strict=True):
            if columns.count(column) > 1:
                raise InputError(f'{entry.key}: "{column.heading}" is named for two readings. Name it for one.')
        for path in headings.named(case.values):
            column = headings.column(path, "monitor")
            if column.place not in [each.place for each in columns]:
                entries.append(Entry(path, path, {}))
                columns.append(column)
        warnings = _unknown_paths(headings, {column.place for column in columns}, case)
        if not entries:
            raise InputError(
                " ".join([*warnings, f"monitor.readings: no column of {name_of(log)} is mapped to the case."])
                + f' Add entries such as readings."{_example(case)}" = "TI-101", or head the columns with such paths.'
            )
        own_kinds = (kind_at(model, entry.path, entry.key) for entry in entries)
        largest = [_HOTTEST if kind is kinds.TEMPERATURE else math.inf for kind in own_kinds]
        read = read_log(headings, columns, largest, conventions)
    sensors = [sensor_of(model, *pair, warnings) for pair in zip(entries, read.series, strict=True)]
    return read, sensors, warnings


def _unknown_paths(headings: Headings, taken: set[int], case: Result) -> list[str]:
    """Warn of headings that start with a block's name, but are not paths of the case."""
    blocks = tuple({f"{path.partition('.')[0].lower()}." for path in case.values})
    texts = (text_of(cell) for place, cell in enumerate(headings.cells) if place not in taken)
    return [
        f'monitor: the column "{text}" is not used, since the case has no such path.{did_you_mean(text, case.values)}'
        for text in texts
        if text.lower().startswith(blocks)
    ]


def _example(case: Result) -> str:
    return next((path for path in case.values if path.endswith("outlet.temperature")), "cooler.duty")
