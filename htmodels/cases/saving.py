"""The answer of a design or a sizing, as a case that rates it."""

import copy
import textwrap
import tomllib
from collections.abc import Mapping
from pathlib import Path

from htmodels.cases.changes import with_value
from htmodels.cases.loading import built, run
from htmodels.cases.rating_inputs import pin
from htmodels.cases.writing import as_toml
from htmodels.entries import RawDict, RawTable
from htmodels.errors import Error, InputError
from htmodels.files import whole
from htmodels.model.part import FREE
from htmodels.model.paths import find
from htmodels.plant.result import Result
from htmodels.studies.quantities import by_path
from htmodels.units import kinds, show
from htmodels.units.exact import spelt

_PURPOSE = "--save-case writes the answer of a design or a sizing as a case that rates it"
# Fluids are fitted anew, over other ranges than a search has needed.
_AGREEMENT = 0.01
_WIDTH = 118


def refuse_unsavable(table: Mapping[str, object]) -> None:
    """Before any work is done, refuse a case that has no one answer."""
    for study in (study for study in ("sweep", "transient") if study in table):
        raise InputError(f"{_PURPOSE}, and this case is a {study}. Leave out [{study}], or write its table with --csv.")


def save_case(table: RawTable, result: Result, file: Path, source: str | None = None, units: str = "si") -> None:
    """Write the case that rates the unit in `result`, which is the answer to `table`.

    `source` is the text that the table came from, for its comments. The new case is solved before it is written.
    """
    refuse_unsavable(table)
    rating, freed = _rating(table, result, units)
    text = f"{_heading(result, freed, units)}\n{as_toml(rating, source)}"
    _require_same_answer(text, result)
    with whole(file) as draft:
        draft.write_text(text, encoding="utf-8")


def _rating(table: RawTable, result: Result, units: str) -> tuple[RawDict, list[str]]:
    """The case, and the paths that it frees."""

    def give(case: RawDict, paths: list[str]) -> RawDict:
        for path in paths:
            number = round(result[path]) if result._outline.quantities[path].whole else result[path]
            case = _with_entry(case, path, spelt(number, result._outline.kind_of(path), units), result)
        return case

    decisions = _decisions(table, result)
    case = {key: entry for key, entry in table.items() if key != "design"}
    for path, word in decisions.items():
        case = _without_equivalents(case, path, result)
        case = with_value(case, path, word) if isinstance(word, str) else give(case, [path])
    sizes, implied, freed = pin(built(case), result, decisions)
    if not (decisions or sizes):
        raise InputError(
            f"{_PURPOSE}, and this case solves for no area, length or count. Leave one out, or add a [design] table."
        )
    case = give(case, [*sizes, *implied])
    # Some defaults yield by themselves to what is now given.
    plant = built(case)
    for path in (path for path in freed if find(path, plant, path).fixed):
        case = _with_entry(case, path, FREE, result)
    return case, freed


def _decisions(table: RawTable, result: Result) -> dict[str, object]:
    if result._outline.design is None:
        return {}
    # The objective comes first, and may itself be varied.
    (goal, best), *others = result._outline.design.designs[0].items()
    return {**({goal: best} if goal in by_path(table["design"].get("vary"), "design.vary") else {}), **dict(others)}


def _without_equivalents(case: RawDict, path: str, result: Result) -> RawDict:
    """Without what the case gives for a decision in another way, such as the spacing for a spacing ratio."""
    owner, _, name = path.rpartition(".")
    quantities = result._outline.quantities
    others = [
        each.name for other, each in quantities.items() if other == f"{owner}.{each.name}" and each.stands_for == name
    ]
    for other in filter(None, [*others, getattr(quantities.get(path), "stands_for", None)]):
        case = with_value(case, f"{owner}.{other}", None)
    return case


def _with_entry(case: RawDict, path: str, entry: object, result: Result) -> RawDict:
    """With a value set, also where the case has yet to list the node, the row or the share that takes it."""
    name, *keys = path.split(".")
    section = "blocks" if name in case.get("blocks", {}) else "nodes"
    case = copy.deepcopy(case)
    holder = case.setdefault(section, {}).setdefault(name, {})
    for key in keys[:-1]:
        holder = _listed(holder, key, {})[_index(key)] if "[" in key else holder.setdefault(key, {})
    if "[" in (key := keys[-1]):
        entries = _listed(holder, key, FREE)
        entries[_index(key)] = entry
        # The last of a splitter's shares is what the others leave.
        if key.startswith("fractions[") and FREE not in entries and f"{name}.fractions[{len(entries)}]" not in result:
            entries[-1] = FREE
    else:
        holder["flow" if key == "volume_flow" and key not in holder else key] = entry
    return case


def _listed(holder: RawDict, key: str, filler: object) -> list[object]:
    """The list of a key such as `outlets[2]`, long enough for that entry."""
    entries: list[object] = holder.setdefault(key.partition("[")[0], [])
    entries += [copy.copy(filler) for _ in range(_index(key) + 1 - len(entries))]
    return entries


def _index(key: str) -> int:
    return int(key.partition("[")[2].rstrip("]"))


def _heading(result: Result, freed: list[str], units: str) -> str:
    margins = [f"{unit.path}.overdesign" for unit in result._outline.units]
    checked = [
        unit
        for unit, margin in zip(result._outline.units, margins, strict=True)
        if margin in result and (margin in freed or margin not in result._outline.given)
    ]
    text = f"The answer of a {'design' if result._outline.design else 'sizing'}, written in so that this case rates it."
    flows = []
    if checked:
        text += (
            ' The duty is kept, and overdesign = "?" gives the margin over it. For the outlets that the whole area'
            " reaches, leave out overdesign and what states the duty (an outlet's state or the duty itself), and give"
            " the flows. Steam that a trap drains keeps its outlet, and needs no flow. The flows are:"
        )
        paths = [f"{stream.path}.inlet.flow" for unit in checked for stream in unit.streams]
        flows = [f'  {path} = "{show(result[path], kinds.MASS_FLOW, units)}"' for path in paths]
    lines = [*textwrap.wrap(text, _WIDTH), *("".join(filter(str.isprintable, flow)) for flow in flows)]
    return "".join(f"# {line}\n" for line in lines)


def _require_same_answer(text: str, result: Result) -> None:
    remedy = "It is not written. Give the sizes from the report in a copy of the case."
    try:
        again = run(tomllib.loads(text))
    except Error as error:
        raise InputError(f"{_PURPOSE}, but that case does not solve: {error}\n{remedy}") from None
    # A search may leave empty zones behind, which shift the numbers of the others, or more cells than are needed.
    compared = (path for path in result._outline.labelled if ".zones[" not in path and not path.endswith(".cells"))
    for path in (path for path in compared if path in again):
        kind = result._outline.kind_of(path)
        if abs(again[path] - result[path]) > _AGREEMENT * max(abs(result[path]), kind.small):
            raise InputError(
                f"{_PURPOSE}, but that case has another answer, with {path} = {show(again[path], kind)} and not "
                f"{show(result[path], kind)}. {remedy}"
            )
