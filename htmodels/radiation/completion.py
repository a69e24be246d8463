"""Completing and repairing view factors by reciprocity and summation.

Reciprocity is built in: each pair of surfaces has one unknown, the larger of its two factors. That lies between 0
and 1 however unequal the areas are.
"""

from collections.abc import Mapping
from itertools import combinations_with_replacement

import numpy as np

from htmodels.radiation.outlines import Array, Mask

CHART_ACCURACY = 0.02
"""How far a factor, or the sum of a row, may be out and still be repaired."""

_LIMIT = CHART_ACCURACY + 1e-6
_UNNOTICED = 1e-4
_NO_ROOM = 1.1e-3
"""A factor that can vary by no more than this counts as determined: three of 0.333 fill a row."""
_STRICT = 1e4
"""The weight of summation against that of the given factors."""
_MOST_FITTED = 40
"""The fit's time goes as the sixth power of the surfaces. A whole matrix of more is only scaled to meet summation."""


def complete(
    names: list[str], areas: list[float], flat: list[bool], given: Mapping[tuple[int, int], float]
) -> tuple[Array, list[str]]:
    """The whole matrix F[i, j] from some of its entries, and warnings. A flat surface does not see itself.

    >>> complete(["ball", "room"], [1, 4], [True, False], {})[0].round(6).tolist()
    [[0.0, 1.0], [0.25, 0.75]]
    """
    _check(names, areas, flat, given)
    sizes = np.array(areas, dtype=float)
    pairs = [(i, j) for i, j in combinations_with_replacement(range(len(names)), 2) if i != j or not flat[i]]
    # What a pair's unknown adds to the row of each of its two surfaces.
    rows = np.zeros((len(names), len(pairs)))
    for column, (i, j) in enumerate(pairs):
        rows[[i, j], column] = min(sizes[i], sizes[j]) / sizes[[i, j]]
    columns = {key: column for column, pair in enumerate(pairs) for key in (pair, pair[::-1])}
    stated = {key: value for key, value in given.items() if key in columns}
    places = np.array([columns[key] for key in stated], dtype=int)
    shares = rows[[i for i, _ in stated], places]
    # The floor keeps a factor from a huge surface to a tiny one from being lost in rounding.
    weights, wanted = np.maximum(shares, 3e-3), np.array([*stated.values()]) / shares
    known = np.bincount(places, weights**2, len(pairs))
    if known.all() and len(names) > _MOST_FITTED:
        values = np.bincount(places, weights**2 * wanted) / known
    else:
        fit = np.zeros((len(stated), len(pairs)))
        fit[np.arange(len(stated)), places] = weights
        sides = np.append(np.full(len(names), _STRICT), weights * wanted)
        values = _non_negative_fit(np.vstack([_STRICT * rows, fit]), sides)

    exchange = np.zeros((len(names), len(names)))
    for (i, j), value in zip(pairs, values, strict=True):
        exchange[i, j] = exchange[j, i] = min(sizes[i], sizes[j]) * value * (value > 1e-9)
    factors = balance(exchange, sizes) / sizes[:, None]
    warnings = _judge_changes(names, given, factors)
    # An exchange area that is negligible for two large surfaces may be significant for a small one.
    slack = np.maximum(_NO_ROOM * sizes.min() / sizes[np.array(pairs)].min(axis=1), 2e-6)
    if missing := [pairs[column] for column in _unsettled(rows, values, known == 0, slack)]:
        listed = ", ".join(f"{names[i]} to {names[j]}" for i, j in missing)
        needed = "One more view factor is" if len(missing) == 1 else f"{len(missing)} more view factors are"
        hint = "" if all(flat) else " Set flat = true on any surface that does not see itself."
        raise ValueError(f"{needed} needed. Give, for example: {listed}.{hint}")
    return factors, warnings


def balance(exchange: Array, areas: Array) -> Array:
    """Symmetric exchange areas (area times view factor), scaled so that each row sums to its area. Zeros stay."""
    exchange = np.maximum(exchange + exchange.T, 0) / 2
    for _ in range(8):
        sums = exchange.sum(axis=1)
        if abs(sums / areas - 1).max() < 1e-13:
            break
        # Newton's method. The small extra on the diagonal is for two plates that see only each other: that is singular.
        steps = np.linalg.solve((exchange + np.diag(sums * (1 + 1e-12))) / areas[:, None], 1 - sums / areas)
        exchange = exchange * np.maximum(1 + (steps[:, None] + steps), 0)
    return np.asarray(exchange)


def _check(names: list[str], areas: list[float], flat: list[bool], given: Mapping[tuple[int, int], float]) -> None:
    """Refuse the faults that can be pinned on one surface or one pair."""
    for (i, j), value in given.items():
        if not 0 <= value <= 1 + _LIMIT:
            raise ValueError(f"The view factor from {names[i]} to {names[j]} is {value:g}. Give one from 0 to 1.")
        if i == j and flat[i] and value > _LIMIT:
            raise ValueError(f"{names[i]} is flat, so it cannot see itself. Remove that view factor, or flat = true.")
        if (j, i) in given and areas[i] <= areas[j] and abs(areas[i] / areas[j] * value - given[j, i]) > _LIMIT:
            raise ValueError(
                f"The view factors between {names[i]} and {names[j]} break reciprocity: {value:g} from {names[i]} "
                f"means {areas[i] / areas[j] * value:.4g} back, not {given[j, i]:g}. Give only one, or check the areas."
            )
    for i, name in enumerate(names):
        row = {j: value for (source, j), value in given.items() if source == i}
        total, full = sum(row.values()), len(row) + (flat[i] and i not in row) == len(names)
        if row and (total > 1 + _LIMIT or (full and total < 1 - _LIMIT)):
            raise ValueError(
                f"The view factors from {name} break summation: they add up to {total:.4g}, not 1. "
                "Correct them, and check that every surface and opening is listed."
            )
        if flat[i] and areas[i] > (sum(areas) - areas[i]) * (1 + 1e-13):
            raise ValueError(
                f"{name} is flat and larger than all the other surfaces together, so its view factors cannot meet "
                "both summation and reciprocity. Check the areas, and that every surface and opening is listed."
            )


def _judge_changes(names: list[str], given: Mapping[tuple[int, int], float], factors: Array) -> list[str]:
    changes = np.zeros_like(factors)
    for key, value in given.items():
        changes[key] = factors[key] - value
    if abs(changes).max() < _UNNOTICED:
        return []
    i, j = divmod(int(abs(changes).argmax()), len(names))
    largest = f"from {names[i]} to {names[j]}, from {given[i, j]:.4g} to {factors[i, j]:.4g}"
    if max(abs(changes).max(), abs(changes.sum(axis=1)).max()) > _LIMIT:
        involved = np.flatnonzero(abs(changes).max(axis=1) > abs(changes).max() / 4)
        raise ValueError(
            f"The view factors given for {', '.join(names[k] for k in involved)} cannot meet both summation and "
            f"reciprocity: the largest change needed is to that {largest}. Check the factors and the areas."
        )
    return [f"The view factors were adjusted to meet summation and reciprocity, most of all that {largest}."]


def _unsettled(rows: Array, values: Array, unknown: Mask, slack: Mask) -> list[int]:
    """Unknowns that would settle all the others if they were given."""
    if not _redundant(rows, unknown):
        return []
    # Some may be held at zero by the others. Push those near zero gently up, and see which move.
    held, totals = unknown & (values <= slack), rows[:, unknown] @ values[unknown]
    while held.any():
        pushed = np.zeros_like(values)
        pushed[unknown] = _non_negative_fit(
            np.vstack([_STRICT * rows, 0.01 * held])[:, unknown], np.append(_STRICT * totals, 0.01)
        )
        if (pushed <= slack)[held].all():
            break
        held &= pushed <= slack
    return _redundant(rows, unknown & ~held)


def _redundant(rows: Array, free: Mask) -> list[int]:
    """The free unknowns that summation cannot find. Which surfaces a pair joins decides that, and not their areas."""
    basis, left_over = np.zeros((len(rows), 0)), []
    for column in np.flatnonzero(free)[::-1]:
        joins = np.sign(rows[:, column])
        new = joins - basis @ (basis.T @ joins)
        if np.linalg.norm(new) > 1e-6:
            basis = np.column_stack([basis, new / np.linalg.norm(new)])
        else:
            left_over.append(int(column))
    return left_over[::-1]


def _non_negative_fit(matrix: Array, wanted: Array) -> Array:
    """Least squares with no negative unknown, by an active-set method."""

    def descend(values: Array, free: Mask) -> Array:
        while True:
            best = np.zeros_like(values)
            best[free] = np.linalg.lstsq(matrix[:, free], wanted, rcond=None)[0]
            negative = np.flatnonzero(best < 0)
            if not len(negative):
                return best
            room = values[negative] / (values[negative] - best[negative])
            values = np.maximum(values + room.min() * (best - values), 0)
            free[negative[room == room.min()]] = False

    values = descend(np.zeros(matrix.shape[1]), np.ones(matrix.shape[1], dtype=bool))
    while True:
        residual = wanted - matrix @ values
        slopes = np.where(values > 0, 0, residual @ matrix)
        # The weights leave rounding in the slopes, so an unknown is freed only if the fit really gains.
        for column in np.argsort(-slopes)[: (slopes > 0).sum()]:
            trial = descend(values, (values > 0) | (np.arange(len(values)) == column))
            if np.linalg.norm(wanted - matrix @ trial) < np.linalg.norm(residual) - 1e-10:
                values = trial
                break
        else:
            return values
