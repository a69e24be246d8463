"""The figures that fit a Result. Each module draws one kind, and yields nothing for a case that it does not fit."""

from matplotlib.figure import Figure

from htmodels.plant.result import Result
from htmodels.reports.figures import along, boiling, bundle, curves, designs, diagram, enclosure, fouling, resistances
from htmodels.reports.figures.canvas import Album, house_style
from htmodels.reports.figures.temperatures import temperatures
from htmodels.reports.pieces import system_of
from htmodels.reports.unit_tables import by_duty

_OF_THE_CASE = (fouling.fouling, curves.sweep, curves.transient, diagram.diagram, designs.designs)
_OF_A_UNIT = {
    "batch": curves.batch,
    "temperatures": temperatures,
    "boiling_curve": boiling.boiling_curve,
    "layout": bundle.layout,
    "fluxes": enclosure.fluxes,
    "profile": along.along,
}
MOST_OF_A_KIND = 8


def draw(result: Result, units: str) -> Album:
    system, album = system_of(units), Album()
    outline = result._outline
    by_size = by_duty(result)
    drawn: dict[tuple[str, str], Figure] = {}
    with house_style():
        for picture in _OF_THE_CASE:
            album.update(picture(result, system))
        for kind, of_unit in _OF_A_UNIT.items():
            room = MOST_OF_A_KIND
            for unit in by_size:
                if (figure := of_unit(result, unit, system)) is not None:
                    if not room:
                        album._is_abridged = True
                        break
                    drawn[unit.path, kind], room = figure, room - 1
        keys = ((unit.path, kind) for unit in outline.units for kind in _OF_A_UNIT)
        album.update((".".join(key), drawn[key]) for key in keys if key in drawn)
        album.update(resistances.resistances(result, system))
        # Each takes most of a page, so they follow the overview.
        for name in [name for name in album if name.endswith(".profile")]:
            album[name] = album.pop(name)
    return album
