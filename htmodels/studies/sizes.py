"""How large the table of a study may be."""

from htmodels.errors import InputError

MOST_CELLS = 200_000_000


def check_table(study: str, rows: int, columns: int) -> None:
    """Refuse a table that would not fit in memory, before any of it is computed."""
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{study} would have {rows} points of {columns} values each, and the limit is {MOST_CELLS} in all. "
            f"Give fewer points, or fewer paths in {study}.report."
        )
