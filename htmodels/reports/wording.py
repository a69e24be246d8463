"""What every kind of report says in the same way."""

from typing import Any

from htmodels.core.result import Result

_FIRST = ("duty", "heat_flow", "outlet.temperature", "overall_coefficient", "pressure_drop", "temperature")


def plain(text: str) -> str:
    """A text without the control characters by which a case file could steer the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def shown_columns(result: Result, most: int) -> list[str]:
    """A sweep's inputs, and as many of its results as fit. Of too many, those that change and matter most."""
    table: Any = result.table
    inputs = result._outline.sweep.inputs if result._outline.sweep else []
    results = [path for path in table.columns[len(inputs) :] if table[path].dtype.kind == "f"]
    room = max(most - len(inputs), 1)
    if len(results) > room:
        results = [path for path in results if table[path].max() - table[path].min() > 1e-9 * table[path].abs().max()]
        results.sort(key=lambda path: next((at for at, end in enumerate(_FIRST) if path.endswith(f".{end}")), 99))
    return [*inputs, *results[:room]]
