"""What all figures share: their look, their units, and how they show in a notebook. None goes through pyplot."""

import base64
import contextlib
import html
import io
import textwrap
import warnings
from collections.abc import Iterator
from typing import TypeAlias

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

from htmodels.reports.pieces import typeset
from htmodels.reports.wording import plain
from htmodels.solver.translation import Array
from htmodels.units import Kind, number_and_unit, scale_of, show

Named: TypeAlias = Iterator[tuple[str, Figure]]

FULL, HALF = 9.0, 4.4
"""Widths in inches: that of the page, and that of one of two figures side by side."""
HOT, COLD, INK, MUTED, PALE = "#c2412d", "#1f6fb2", "#1d2733", "#66727f", "#dde3ea"
COLOURS = [COLD, HOT, "#2e8b6b", "#d9921a", "#7a5aa6", "#3aa6b9", "#8c6142", "#c2589b"]
_PNG = "data:image/png;base64,"
_STYLE = {
    "font.size": 9,
    # Verdana has the widths of the font that the figures are laid out in, for a browser that lacks that.
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.color": INK,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
    "grid.color": PALE,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.8,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "htmodels",
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    """Apply the reports' matplotlib style, and restore the user's settings afterwards."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A browser finds another font for such letters.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class Picture(Figure):
    """A notebook shows a plain Figure only once pyplot is set up."""

    def _repr_png_(self) -> bytes:
        with house_style():
            self.savefig(buffer := io.BytesIO(), format="png", dpi=110)
        return buffer.getvalue()


class Album(dict[str, Figure]):
    """Figures by name, which a notebook shows all together."""

    _is_abridged = False
    """Whether there were more units than got a picture."""

    def _repr_html_(self) -> str | None:
        images = (
            f'<img alt="{html.escape(name)}" src="{_PNG}{base64.b64encode(each._repr_png_()).decode()}">'
            for name, each in self.items()
            if isinstance(each, Picture)
        )
        return " ".join(images) or None


def picture(title: str, width: float = HALF, height: float = 3.2, note: str = "") -> Picture:
    figure = Picture(figsize=(width, height), layout="constrained")
    figure.set_label(title)
    figure.suptitle(literal(title, int(11 * width)), x=0.04 / width, ha="left", fontsize=10, fontweight="bold")
    if note:
        lines = textwrap.fill(typeset(note), int(17.5 * width))
        figure.supxlabel(lines, x=0.04 / width, ha="left", fontsize=7.5, color=MUTED)
    return figure


def literal(text: str, longest: int = 36) -> str:
    """A user's text, cut to fit. Between dollar signs matplotlib would look for a formula."""
    text, half = plain(text).replace("\n", " "), longest // 2
    return (text if len(text) <= longest else f"{text[: half - 1]}…{text[-half:]}").replace("$", r"\$")


def shown(value: float, kind: Kind, system: str) -> str:
    return typeset(show(value, kind, system))


def caption(axes: Axes, text: str, point: tuple[float, float], gap: float) -> None:
    """A text `gap` points to the right of a point, or to its left if that is negative."""
    side = "left" if gap > 0 else "right"
    axes.annotate(text, point, (gap, 0), textcoords="offset points", ha=side, va="center", fontsize=8)


class Scale:
    """Takes SI values to the unit in which a report shows their kind."""

    def __init__(self, kind: Kind, system: str) -> None:
        self.unit = number_and_unit(0.0, kind, system)[1]
        self._factor, self._offset = scale_of(self.unit, kind, "")

    def __call__(self, values: ArrayLike) -> Array:
        return (np.asarray(values, np.float64) - self._offset) / self._factor

    def label(self, name: str) -> str:
        return ", ".join(filter(None, [literal(name, 40), typeset(self.unit)]))
