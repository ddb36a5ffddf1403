"""A figure in the house style, which takes stored values and plain text.

Its axes know their units, so it scales the values, escapes the names and words the hover labels.
Further keywords are Plotly's throughout.
"""

import html
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.section import Unit
from alm_engine.study.fields import SCALE, rounded, with_unit
from alm_engine.views.charts import theme

DASHED: dict[str, Any] = {"line_dash": "dash", "line_width": 1.5}
TICK: dict[str, Any] = {"marker_symbol": "line-ns-open", "marker_line_width": 3}
NO_GHOST = {"baseline": False}  # the `meta` of a trace whose baseline is not drawn
_FORMATS = {"%": ",.2~f", "bp": ",.0f", "€m": ",.1f", "€": ",.0f", "count": ",.0f"}
_PATTERNS = {"€m": "€{}m", "€": "€{}", "%": "{}%", "bp": "{} bp", "×": "{}×", "years": "{} years"}


def label(name: str) -> str:
    """A user's name, safe from Plotly's tags and from its %{...} templates."""
    return html.escape(name, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def shown(values: ArrayLike, unit: Unit = "") -> Any:
    """Stored values on the scale of an axis of that unit, or names as labels."""
    values = np.asarray(values)
    if values.dtype.kind == "U":
        return [label(name) for name in values.tolist()]
    return values * SCALE[unit] if unit in SCALE else values


class Axis:
    """`reversed` suits a measure of safety, so that risk still grows to the right."""

    def __init__(self, title: str = "", unit: Unit = "", reversed: bool = False, **settings: Any):
        self.title, self.unit, self.reversed = title, unit, reversed
        self.layout = {
            "title": {"text": label(with_unit(title, unit)), "standoff": 8},
            "automargin": True,
            "autorange": "reversed" if reversed else None,
            "gridcolor": theme.GRID,
            "zerolinecolor": theme.faded(theme.MUTED, 0.6),
            "exponentformat": "none",
            "separatethousands": unit not in ("", "years"),
            "ticksuffix": "%" if unit == "%" else "",
            "hoverformat": _FORMATS.get(unit, ""),
        } | settings

    def hover(self, letter: str) -> str:
        """The part of a hover template that writes a point's place on this axis."""
        shape = f":{_FORMATS.get(self.unit, ',.4~r')}" if self.unit else ""
        return _PATTERNS.get(self.unit, "{}").format(f"%{{{letter}{shape}}}")


CATEGORIES = Axis(type="category", showgrid=False)
ROWS = Axis(reversed=True, type="category", showgrid=False, ticklabelstandoff=6)


def named_axis(places: ArrayLike, names: Sequence[str], **settings: Any) -> Axis:
    """Unlike categories, two places may bear the same name."""
    ticks = {"tickvals": shown(places), "ticktext": shown(names), "zeroline": False}
    return Axis(**ticks, **settings)


def log_axis(title: str, unit: Unit, values: ArrayLike, ticks: str = ",~r") -> Axis:
    """With ticks at powers of ten, or at 1, 2 and 5 times them over a narrow range."""
    positive = np.asarray(values)[np.asarray(values) > 0]
    wide = len(positive) > 0 and positive.max() > 60 * positive.min()
    labels: dict[str, Any] = {"tickformat": ticks, "minorloglabels": "complete", "ticksuffix": ""}
    return Axis(title, unit, type="log", dtick=1 if wide else "D2", **labels)


def bar_labels(values: Iterable[float], unit: Unit) -> dict[str, Any]:
    """The keywords that write each bar's value at its end."""
    text = [rounded(value, unit) for value in values]
    return {"text": text, "textposition": "outside", "cliponaxis": False}


def sized_markers(sizes: ArrayLike) -> dict[str, Any]:
    """The keywords of a line with markers of these sizes, which Plotly would fade and outline."""
    return {"mode": "lines+markers", "marker": {"size": sizes, "opacity": 1, "line_width": 0}}


class Plot:
    """Each method adds to `figure` and returns it."""

    def __init__(self, title: str, x: Axis, y: Axis, **layout: Any) -> None:
        self.x, self.y = x, y
        self.horizontal = y.layout.get("type") == "category" or "ticktext" in y.layout
        house = {
            "template": {},
            "title": {"text": label(title), "x": 0, "y": 1, "yanchor": "top"},
            "title_pad": {"t": 8, "l": 2},
            "xaxis": x.layout,
            "yaxis": y.layout,
            "height": theme.HEIGHT,
            "margin": {"l": 8, "r": 12, "t": 58 if title else 30, "b": 8},
            "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
            "colorway": theme.SERIES,
            "paper_bgcolor": theme.CLEAR,
            "plot_bgcolor": theme.CLEAR,
            "hoverlabel": {"namelength": -1},
        }
        self.figure = go.Figure(layout=house | layout)

    def line(self, name: str, x: ArrayLike, y: ArrayLike, colour: str, **style: Any) -> go.Figure:
        return self._add(
            name, x, y, type="scatter", **{"mode": "lines", "line_color": colour} | style
        )

    def dots(
        self, name: str, x: ArrayLike, y: ArrayLike, colour: Any, size: float = 6, **style: Any
    ) -> go.Figure:
        usual = {"mode": "markers", "marker_color": colour, "marker_size": size}
        return self._add(name, x, y, type="scatter", **usual | style)

    def bars(self, name: str, x: ArrayLike, y: ArrayLike, colour: Any, **style: Any) -> go.Figure:
        """They lie on their side where the vertical axis holds names."""
        side = "h" if self.horizontal else None
        return self._add(name, x, y, type="bar", orientation=side, marker_color=colour, **style)

    def band(
        self, name: str, x: ArrayLike, low: Floats, high: Floats, colour: str, low_name: str = ""
    ) -> go.Figure:
        """Its edges have hover labels only if the lower has a name of its own."""
        edge: dict[str, Any] = {"line_width": 0, "legendgroup": name}
        edge["hover"] = None if low_name else ""
        self.line(low_name or f"{name}, from", x, low, colour, showlegend=False, **edge)
        shade = theme.faded(colour, 0.25)
        return self.line(name, x, high, colour, fill="tonexty", fillcolor=shade, **edge)

    def mark(self, words: str, at: float, colour: str = theme.INK, **note: Any) -> go.Figure:
        """A dashed upright line. `note` places and styles its words."""
        x = float(shown(at, self.x.unit))
        line = {"color": colour, "dash": "dash", "width": 1.5}
        self.figure.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line=line)
        if self.x.layout.get("type") == "log":
            x = np.log10(max(x, 1e-9))
        place = {"x": x, "y": 1, "yref": "paper", "xanchor": "right", "borderpad": 3}
        return self.figure.add_annotation(text=label(words), showarrow=False, **place | note)

    def _add(
        self, name: str, x: ArrayLike, y: ArrayLike, hover: str | None = None, **style: Any
    ) -> go.Figure:
        """`hover` replaces the usual template, and an empty one shows no label."""
        hover = self._usual_hover() if hover is None else hover
        style |= {"hovertemplate": hover} if hover else {"hoverinfo": "skip"}
        points = {"name": label(name), "x": shown(x, self.x.unit), "y": shown(y, self.y.unit)}
        return self.figure.add_trace(points | style)

    def _usual_hover(self) -> str:
        x, y = self.x.hover("x"), self.y.hover("y")
        if self.figure.layout.hovermode == "x unified":
            return y
        if self.horizontal:
            return f"{y}: {x}"
        return f"{y} at {x}" if self.x.unit else f"{x}: {y}"
