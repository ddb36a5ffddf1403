"""Colours, axes and labels of every chart.

Backgrounds are transparent and colours are mid-tones, so one figure serves both themes. The hues
are those of Okabe and Ito and of Paul Tol, chosen for colour-blind readers.
"""

import html
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.section import Unit
from alm_engine.study.fields import SCALE, with_unit

_BLUE, _SKY, _ORANGE, _GREEN = "#1b7fc4", "#56b4e9", "#e69f00", "#009e73"
_PINK, _VERMILION, _SAND, _WINE = "#cc79a7", "#d55e00", "#c9bb5a", "#a8447c"

PRIMARY, ACCENT, GOOD, BAD = _BLUE, _ORANGE, _GREEN, _VERMILION
INK = "#737d8c"
MUTED = "#9aa3af"
GRID = "rgba(128,136,148,0.2)"
CLEAR = "rgba(0,0,0,0)"
SERIES = (_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _VERMILION, _SAND, _WINE, MUTED)
SEQUENTIAL = ("#cfe6f5", _SKY, _BLUE, "#124a7a")
DIVERGING = (_VERMILION, "#e4e4e4", _BLUE)
HEIGHT = 380

_COLOURS = {
    "market": _BLUE,
    "default": _SAND,
    "life": _GREEN,
    "health": _PINK,
    "non_life": _VERMILION,
    "operational": MUTED,
    # A market risk takes the colour of the assets that bear it.
    "interest": _BLUE,
    "equity": _ORANGE,
    "property": _GREEN,
    "spread": _PINK,
    "currency": _SAND,
    "concentration": _WINE,
}
_FORMATS = {"%": ",.2~f", "bp": ",.0f", "€m": ",.1f", "€": ",.0f", "count": ",.0f"}


def colour(key: str, position: int = 0) -> str:
    """The colour of a risk module or a market risk; for anything else, that of its position."""
    return _COLOURS.get(key, SERIES[position % len(SERIES)])


def faded(hex_colour: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"


def label(name: str) -> str:
    """A user's name, safe from Plotly's tags and from its %{...} templates."""
    return html.escape(name, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def shown(values: ArrayLike, unit: Unit) -> Floats:
    """Stored values on the scale of an `axis` of that unit."""
    return np.asarray(values, dtype=float) * SCALE.get(unit, 1.0)


def hover(variable: str, unit: Unit) -> str:
    """The part of a hover template that writes `shown` values, such as `hover("y", "€m")`."""
    number = f"%{{{variable}:{_FORMATS.get(unit, ',.4~r')}}}"
    patterns = {"€m": "€{}m", "€": "€{}", "%": "{}%", "bp": "{} bp", "×": "{}×"}
    return patterns.get(unit, "{}").format(number)


def axis(title: str = "", unit: Unit = "", **settings: Any) -> dict[str, Any]:
    """An axis for `shown` values. `settings` are Plotly's."""
    return {
        "title": {"text": with_unit(title, unit), "standoff": 8},
        "automargin": True,
        "gridcolor": GRID,
        "zerolinecolor": faded(MUTED, 0.6),
        "exponentformat": "none",
        "separatethousands": unit not in ("", "years"),
        "ticksuffix": "%" if unit == "%" else "",
        "hoverformat": _FORMATS.get(unit, ""),
    } | settings


def figure(
    title: str = "",
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    **layout: Any,
) -> go.Figure:
    """An empty figure in the house style. `layout` is Plotly's."""
    empty = go.Figure(
        layout={
            "template": {},
            "title": {"text": title, "x": 0, "y": 1, "yanchor": "top", "pad": {"t": 8, "l": 2}},
            "xaxis": x or axis(),
            "yaxis": y or axis(),
            "height": HEIGHT,
            "margin": {"l": 8, "r": 12, "t": 58 if title else 30, "b": 8},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "colorway": SERIES,
            "paper_bgcolor": CLEAR,
            "plot_bgcolor": CLEAR,
            "hoverlabel": {"namelength": -1},
        }
    )
    return empty.update_layout(**layout) if layout else empty
