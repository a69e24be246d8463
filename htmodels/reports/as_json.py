"""A Result as JSON."""

import json
from collections.abc import Iterator
from typing import Any

from htmodels.plant.result import Result

_FORMAT = 1
_ROWS_AT_A_TIME = 10_000


def to_json(result: Result) -> Iterator[str]:
    """The pieces of one line of JSON, with every value in SI. A long table is never held as text all at once."""
    document = {"format": _FORMAT, "status": "solved", "values": result.values, "warnings": result.warnings}
    yield json.dumps(document, allow_nan=False).removesuffix("}") + ', "table": ['
    for start in range(0, len(result.table), _ROWS_AT_A_TIME) if result.table is not None else ():
        rows = result.table.iloc[start : start + _ROWS_AT_A_TIME].to_dict("records")  # type: ignore[union-attr]
        # NaN, and a time that is missing, differ from themselves.
        present = [{path: entry for path, entry in row.items() if entry == entry} for row in rows]
        yield (", " if start else "") + json.dumps(present, allow_nan=False, default=_as_text)[1:-1]
    yield "]}\n"


def _as_text(time: Any) -> str:
    return str(time.isoformat())
