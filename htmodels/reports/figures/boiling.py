"""The boiling curve, with the operating point."""

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from htmodels.plant.result import Result, UnitOutline
from htmodels.reports.figures.canvas import COLD, COLOURS, HOT, MUTED, Scale, picture, shown
from htmodels.units import kinds, rounded

_LOOKS = ((COLD, "solid"), (MUTED, "dashed"), (COLOURS[3], "solid"))


def boiling_curve(result: Result, unit: UnitOutline, system: str) -> Figure | None:
    chart = unit.boiling
    if chart is None or min(chart.excess, chart.flux) <= 1e-6:
        return None
    figure = picture(f"{unit.path}: boiling curve")
    axes = figure.subplots(subplot_kw={"xscale": "log", "yscale": "log"})
    excess, flux = Scale(kinds.TEMPERATURE_DIFFERENCE, system), Scale(kinds.HEAT_FLUX, system)
    branches = chart.branches()
    for branch, (colour, dashes) in zip(branches, _LOOKS, strict=False):
        axes.plot(excess(branch.excesses), flux(branch.fluxes), color=colour, linestyle=dashes, label=branch.name)
    critical = f"critical: {shown(chart.critical_flux, kinds.HEAT_FLUX, system)}"
    axes.axhline(float(flux(chart.critical_flux)), color=HOT, linewidth=1, linestyle="dotted", label=critical)
    point = (
        f"{shown(chart.flux, kinds.HEAT_FLUX, system)} at {shown(chart.excess, kinds.TEMPERATURE_DIFFERENCE, system)}"
    )
    axes.plot(excess(chart.excess), flux(chart.flux), "o", color=HOT, label=f"operating: {point}")
    axes.set(xlabel=excess.label("Surface above saturation"), ylabel=flux.label("Heat flux"))
    for axis in (axes.xaxis, axes.yaxis):
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axis.set_major_formatter(lambda number, _: rounded(number))
        axis.set_minor_formatter(NullFormatter())
    corner = {"loc": "lower right"} if branches[1:] else {"loc": "upper left", "bbox_to_anchor": (0, 0.94)}
    axes.legend(fontsize=7.5, labelspacing=0.3, handlelength=1.5, **corner)
    return figure
