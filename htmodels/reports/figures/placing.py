"""A directed graph in layers, after Sugiyama: arrows run from layer to layer, and cross as little as is easily had."""

import itertools
from collections.abc import Hashable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

_ORDERING_SWEEPS, _SWEEPS = 8, 40
_LANE = 0.3


class Link(NamedTuple):
    start: Hashable
    end: Hashable
    has_text: bool


class Placed(NamedTuple):
    """Each place is a layer and a position across it, in widths of a box. A route lists the places of one link."""

    places: dict[Hashable, tuple[int, float]]
    routes: list[list[Hashable]]


def in_flow_order(boxes: Sequence[Hashable], links: list[Link]) -> list[Hashable]:
    """Each box before those that it leads to, as far as loops allow."""
    onward: dict[Hashable, list[Hashable]] = {box: [] for box in boxes}
    for link in links:
        onward[link.start].append(link.end)
    fed, seen, finished = {link.end for link in links}, set(), []
    stack = [(box, False) for box in sorted(boxes, key=fed.__contains__)[::-1]]
    while stack:
        box, is_done = stack.pop()
        if is_done:
            finished.append(box)
        elif box not in seen:
            seen.add(box)
            stack += [(box, True), *((other, False) for other in reversed(onward[box]))]
    return finished[::-1]


def place(boxes: Sequence[Hashable], links: list[Link]) -> Placed:
    """A link with a text passes at least one layer, and its first bend there has room for the text."""
    layer_of = _layers(boxes, links)
    widths, routes = dict.fromkeys(boxes, 1.0), []
    for index, link in enumerate(links):
        first, last = layer_of[link.start], layer_of[link.end]
        passed = range(first, last, 1 if last > first else -1)[1:] if first != last else [first + 1]
        bends = [(index, layer) for layer in passed]
        layer_of |= {bend: bend[1] for bend in bends}
        widths |= {bend: 0.7 if link.has_text and bend == bends[0] else _LANE for bend in bends}
        routes.append([link.start, *bends, link.end])
    neighbours: dict[Hashable, list[Hashable]] = {each: [] for each in widths}
    for one, other in (pair for route in routes for pair in itertools.pairwise(route)):
        neighbours[one].append(other)
        neighbours[other].append(one)
    layers = [[each for each in widths if layer_of[each] == layer] for layer in range(max(layer_of.values()) + 1)]
    across = {each: float(index) for layer in layers for index, each in enumerate(layer)}
    for sweep in range(_SWEEPS):
        # First the order is settled from one side at a time, and then the positions from both.
        step = 0 if sweep >= _ORDERING_SWEEPS else 1 if sweep % 2 == 0 else -1
        for layer in filter(None, layers[:: step or 1]):
            behind = {
                each: [one for one in neighbours[each] if layer_of[one] != layer_of[each] + step] for each in layer
            }
            wanted = {each: fmean(across[one] for one in behind[each] or [each]) for each in layer}
            layer.sort(key=wanted.__getitem__)
            sizes = np.array([widths[each] for each in layer])
            packed = np.cumsum(sizes) - sizes / 2
            shifts = isotonic_regression([wanted[each] for each in layer] - packed).x
            across.update(zip(layer, (packed + shifts).tolist(), strict=True))
    return Placed({each: (layer_of[each], across[each]) for each in widths}, routes)


def _layers(boxes: Sequence[Hashable], links: list[Link]) -> dict[Hashable, int]:
    order = {box: index for index, box in enumerate(in_flow_order(boxes, links))}
    steps = [
        (start, end, 1 + has_text) if order[start] < order[end] else (end, start, 1 + has_text)
        for start, end, has_text in links
        if start != end
    ]
    steps.sort(key=lambda step: order[step[0]])
    layer_of = dict.fromkeys(boxes, 0)
    for first, second, length in steps:
        layer_of[second] = max(layer_of[second], layer_of[first] + length)
    # A box with more links ahead than behind, such as a feed, moves up to what it leads to.
    for box in reversed(order):
        ahead = [layer_of[second] - length for first, second, length in steps if first == box]
        if len(ahead) > sum(second == box for _, second, _ in steps):
            layer_of[box] = min(ahead)
    return layer_of
