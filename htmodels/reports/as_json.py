"""A Result as JSON."""

import json
from collections.abc import Iterator
from operator import methodcaller

from htmodels.plant.result import Result
from htmodels.reports.pieces import table_of

_FORMAT = 1
_ROWS_AT_A_TIME = 10_000


def to_json(result: Result) -> Iterator[str]:
    """The pieces of one line of JSON, with every value in SI. A long table is never held as text all at once."""
    document = {"format": _FORMAT, "status": "solved", "values": result.values, "warnings": result.warnings}
    yield json.dumps(document, allow_nan=False).removesuffix("}") + ', "table": ['
    for start in range(0, len(result.table), _ROWS_AT_A_TIME) if result.table is not None else ():
        rows = table_of(result).iloc[start : start + _ROWS_AT_A_TIME].to_dict("records")
        # NaN, and a time that is missing, differ from themselves.
        present = [{path: entry for path, entry in row.items() if entry == entry} for row in rows]
        yield (", " if start else "") + json.dumps(present, allow_nan=False, default=methodcaller("isoformat"))[1:-1]
    yield "]}\n"
