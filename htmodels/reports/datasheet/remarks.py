"""What a reader must know before relying on a sheet: its basis, its methods and the warnings."""

from collections.abc import Iterator

from htmodels.plant.result import StreamOutline
from htmodels.reports.datasheet.form import Item, Line, Remark, Title, in_words
from htmodels.reports.methods import methods_used


def remarks(item: Item) -> Iterator[Line]:
    yield Title("REMARKS")
    yield from (Remark(f"Warning: {warning}") for warning in _warnings(item))
    yield Remark(" ".join(["Methods.", *_methods(item), *(_properties(item, stream) for stream in item.unit.streams)]))
    yield Remark(" ".join(_basis(item)))
    notes = [note.removeprefix("design: ") for note in item.result.warnings if _is_a_design_note(item, note)]
    if notes:
        yield Remark(" ".join(["Design.", *notes]))
    yield Remark("Thermal rating by htmodels, with no mechanical design. Shaded cells are left to be filled in.")


def _is_a_design_note(item: Item, warning: str) -> bool:
    return item.result._outline.design is not None and warning.startswith("design: ")


def _warnings(item: Item) -> Iterator[str]:
    """All but those that are about another unit."""
    others = [unit.path for unit in item.result._outline.units if unit is not item.unit]
    theirs = tuple(f"{path}{mark}" for path in (*others, *item.result._outline.nodes) for mark in ".:")
    return (each for each in item.result.warnings if not (each.startswith(theirs) or _is_a_design_note(item, each)))


def _methods(item: Item) -> Iterator[str]:
    used = [method.title for method, units in methods_used(item.result).items() if item.unit.path in units]
    yield from (f"{title[0].upper()}{title[1:]}." for title in dict.fromkeys(used))
    if item.get("overall_coefficient") and not any(item.get(f"{side}.coefficient") for side in item.sides):
        yield "U is not from a correlation."


def _properties(item: Item, stream: StreamOutline) -> str:
    side = stream.path.rpartition(".")[2]
    library = "from CoolProp and as given" if getattr(stream.substance, "supplement", None) else "from CoolProp"
    is_given = item.get(f"{side}.coefficient") is not None and not item.is_correlated(side)
    film = "film not from a correlation; " if is_given else ""
    return f"{in_words(side)}: {film}properties {library if stream.substance.depends_on_pressure else 'as given'}."


def _basis(item: Item) -> Iterator[str]:
    yield "Basis. Flows, duty and pressure drops are of the whole unit."
    if item.get("area"):
        yield "Service U is the duty over the surface and the MTD; fouled and clean U are those of the rating."
    if item.is_tubular:
        yield "U is on the outside of the tubes. Fouling and films are each on their own side's surface."
        if not item["tubes.inactive_length"]:
            yield "No tube length is allowed for the tubesheets."
    calculated = [side for side in item.sides if item.is_correlated(side) and item.get(f"{side}.pressure_drop")]
    is_tubed = item.get("tubes.passes") is not None
    if bare := [
        side for side in calculated if is_tubed and side != "fin_side" and not item.get(f"{side}.nozzle_diameter")
    ]:
        yield f"Nozzles are not in the pressure drop of the {' or the '.join(bare).replace('_', ' ')}."
    if any(item.get(f"{side}.two_phase.coefficient") for side in item.sides):
        yield "With a change of phase the velocity is the greatest, and the film an estimate to tens of percent."
    if any(item.get(f"{side}.pressure_drop") and side not in calculated for side in item.sides):
        yield "A pressure drop that was given, and not calculated, is entered as allowed."
    if item.word("reflux"):
        yield "The vapour rises against its condensate."
    if item.get("loop.level"):
        yield "The tube side's inlet is at the column's level; its drop is the tubes' head, friction and acceleration."
    if item.get("batch.time") is not None:
        yield "The duty, the coefficients and the service are those at the start of the batch."
    if "transient.time" in item.result:
        yield "The figures are those at the end of a transient."
