"""The split of resistances: of 1 / U in an exchanger, over the layers of a wall, and along a chain of blocks."""

from itertools import pairwise

from matplotlib.patches import Patch

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.figures.canvas import FULL, INK, Named, literal, picture
from htmodels.reports.unit_tables import by_duty, resistances_of
from htmodels.units import kinds, show

_MOST_BARS = 24
# For labels with each word: dark and pale in turn.
_TONES = {
    "film": ("#2f6f9f", "#7fb2d6"),
    "fouling": ("#a9672c", "#e0b37c"),
    "": ("#66727f", "#c3ccd6", "#2e7d62", "#9fd0bb", "#6f5599", "#c9b8e3"),
}
_LETTERS_ACROSS = 120


def resistances(result: Result, system: str) -> Named:
    units = by_duty(result)
    splits = {unit.path: split for unit in units if (split := resistances_of(result, unit) or _layers(result, unit))}
    chain = _chain(result)
    if not splits and not chain:
        return
    largest = set(list(splits)[:_MOST_BARS])
    bars = {unit.path: splits[unit.path] for unit in result._outline.units if unit.path in largest}
    note = f"The {len(bars)} of {len(splits)} units with the greatest duty." if len(bars) < len(splits) else ""
    bars = {"whole network": chain, **bars} if chain else bars
    figure = picture("Split of the thermal resistance", FULL, 0.75 + 0.42 * len(bars) + 0.2 * bool(note), note)
    axes, unnamed = figure.subplots(), {}
    for row, split in enumerate(bars.values()):
        left, used = 0.0, dict.fromkeys(_TONES, 0)
        for label, size in split.items():
            share, label = 100 * size / sum(split.values()), literal(label)
            family = "" if split is chain else next(each for each in _TONES if each in label)
            turn, used[family] = used[family] % len(_TONES[family]), used[family] + 1
            colour, number = _TONES[family][turn], show(share / 100, kinds.FRACTION)
            axes.barh(row, share, 0.86, left, color=colour, edgecolor="white", label=label)
            fitting = (text for text in (f"{label}\n{number}", number, f"{share:.0f}") if _fits(text, share))
            text, ink = next(fitting, ""), INK if turn % 2 else "white"
            axes.text(left + share / 2, row, text, ha="center", va="center", fontsize=8, color=ink)
            if "\n" not in text:
                unnamed[label if len(bars) > 1 else f"{label} {number}"] = colour
            left += share
    axes.set(xlim=(0, 100), ylim=(len(bars) - 0.5, -0.5), xticks=[], frame_on=False)
    axes.set_yticks(range(len(bars)), [literal(path, 20) for path in bars], color=INK, fontsize=9)
    axes.tick_params(length=0)
    axes.grid(False)
    if unnamed:
        keys = [Patch(color=colour, label=label) for label, colour in unnamed.items()][:12]
        axes.legend(handles=keys, loc="upper right", bbox_to_anchor=(1, 0), ncols=6, borderaxespad=0, handlelength=1)
    yield "resistances", figure


def _fits(text: str, share: float) -> bool:
    return max(map(len, text.splitlines())) + 1 <= share / 100 * _LETTERS_ACROSS


def _chain(result: Result) -> dict[str, float]:
    """The drops of temperature, if the blocks lie one after another, or side by side, and pass on one heat flow."""
    nodes = {touch.at: touch.node for touch in result._outline.provenance.touches}
    links: dict[tuple[object, ...], list[str]] = {}
    temperatures: dict[object, float] = {}
    for unit in result._outline.units:
        ends = [f"{unit.path}.between[{end}]" for end in (0, 1)]
        if ends[0] not in result:
            return {}
        places: dict[object, float] = {nodes.get(end, result[end]): result[end] for end in ends}
        links.setdefault(tuple(sorted(places, key=lambda place: -places[place])), []).append(unit.path)
        temperatures |= places
    steps = list(pairwise(sorted(temperatures, key=lambda place: -temperatures[place])))
    flows = [sum(abs(result[f"{path}.heat_flow"]) for path in paths) for paths in links.values()]
    if not 1 < len(steps) <= _MOST_BARS or set(steps) != set(links) or min(flows) <= 0.999999 * max(flows):
        return {}
    return {" + ".join(links[first, second]): temperatures[first] - temperatures[second] for first, second in steps}


def _layers(result: Result, unit: UnitOutline) -> dict[str, float]:
    layers = unit.tables[0] if unit.block == "Wall" else {}
    split = {f"layer {index + 1}": result[f"{path}.resistance"] for index, path in enumerate(layers)}
    if any(result[f"{path}.contact_resistance"] for path in layers):
        split["joints"] = result[f"{unit.path}.resistance"] - sum(split.values())
    return split if len(split) > 1 else {}
