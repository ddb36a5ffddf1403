"""Draws the baseline's version of a chart faintly behind the current one."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from alm_engine.views.charts import theme

# More markers than this are a cloud, and two clouds cannot be told apart.
_MAX_MARKERS = 30
_PLACING = ("x", "y", "xaxis", "yaxis", "base", "orientation", "width", "offset")


def with_baseline(figure: go.Figure, baseline: go.Figure) -> go.Figure:
    """Add to `figure` the lines, small marker sets and bars of `baseline` that differ from it.

    A trace whose `meta` is `{"baseline": False}` is left out, and with True always drawn.
    """
    if not _same_axes(figure, baseline):
        return figure
    stacked = figure.layout.barmode in ("stack", "relative")
    bars = [trace for trace in figure.data if trace.type == "bar"]
    ghosts = []
    for trace in baseline.data:
        twin = next((own for own in figure.data if _identity(own) == _identity(trace)), None)
        if trace.type == "bar" and stacked and len(bars) > 1:
            unchanged = all(any(_coincide(own, old) for old in baseline.data) for own in bars)
            ghost = None if unchanged else _stacked_ghost(trace)
        elif twin is not None and _coincide(twin, trace):
            ghost = None
        elif trace.type == "bar":
            # Offset groups would pull overlaid bars apart.
            grouped = [] if figure.layout.barmode == "overlay" else bars
            ghost = None if twin is None else _bar_ghost(trace, twin, grouped, stacked)
        else:
            ghost = _line_ghost(trace, twin)
        if ghost is not None and _meta(trace).get("baseline", True):
            ghosts.append(_named(trace, ghost))
    if not ghosts:
        return figure
    own = len(figure.data)
    figure.add_traces(ghosts)
    figure.data = figure.data[own:] + figure.data[:own]
    return figure.add_scatter(
        x=[None],
        y=[None],
        name="Baseline",
        legendgroup="baseline",
        mode="lines",
        line={"color": theme.MUTED, "dash": "dot"},
    )


def _meta(trace: Any) -> dict[str, Any]:
    return trace.meta if isinstance(trace.meta, dict) else {}


def _identity(trace: Any) -> tuple[Any, ...]:
    return trace.type, trace.name, trace.xaxis, trace.yaxis


def _same_axes(figure: go.Figure, baseline: go.Figure) -> bool:
    """Whether a position means the same on both: another title is another measure or unit."""
    return all(
        figure.layout[name].title.text == baseline.layout[name].title.text
        and figure.layout[name].ticktext == baseline.layout[name].ticktext
        for name in ("xaxis", "yaxis")
    )


def _coincide(trace: Any, other: Any) -> bool:
    return all(
        np.array_equal(getattr(trace, name, None), getattr(other, name, None))  # type: ignore[arg-type]
        for name in ("x", "y", "base")
    )


def _placed(trace: Any) -> dict[str, Any]:
    return {name: trace[name] for name in _PLACING if name in trace and trace[name] is not None}


def _named(trace: Any, ghost: dict[str, Any]) -> dict[str, Any]:
    name = _meta(trace).get("series") or trace.name
    return ghost | {
        "type": trace.type,
        "name": f"Baseline: {name}" if name else "Baseline",
        "legendgroup": "baseline",
        "showlegend": False,
        "hoverinfo": "skip",
    }


def _line_ghost(trace: Any, twin: Any) -> dict[str, Any] | None:
    forced = _meta(trace).get("baseline", False)
    if trace.stackgroup:
        return None
    ghost = _placed(trace) | {"opacity": 0.55}
    if "lines" in (trace.mode or "lines"):
        if not forced and (trace.fill not in (None, "none") or trace.line.width == 0):
            return None
        if twin is not None and "bin" in _meta(trace) and "bin" in _meta(twin):
            # Shares of bins of different widths compare only as densities.
            ghost["y"] = np.asarray(trace.y) * _meta(twin)["bin"] / _meta(trace)["bin"]
        colour = trace.line.color or theme.MUTED
        line = {"color": colour, "dash": "dot", "width": 2, "shape": trace.line.shape}
        return ghost | {"mode": "lines", "line": line}
    if "markers" not in trace.mode or (len(trace.x) > _MAX_MARKERS and not forced):
        return None
    marker = {"color": theme.MUTED, "symbol": trace.marker.symbol, "size": trace.marker.size}
    return ghost | {"mode": "markers", "marker": marker}


def _bar_ghost(trace: Any, twin: Any, bars: list[Any], stacked: bool) -> dict[str, Any]:
    """An outline in its twin's place, raised above it so that a shorter one shows too."""
    for position, bar in enumerate(bars):
        bar.offsetgroup = bar.offsetgroup or str(position)
    ghost = _placed(trace) | {
        "offsetgroup": twin.offsetgroup,
        "zorder": 1,
        "marker": {"color": theme.CLEAR, "line": {"color": theme.MUTED, "width": 1.5}},
    }
    # A base of its own takes a bar out of the stack.
    return {"base": 0} | ghost if stacked else ghost


def _stacked_ghost(trace: Any) -> dict[str, Any]:
    """A pale stack beside the current one."""
    style = {"offsetgroup": "baseline", "opacity": 0.3, "marker": {"color": trace.marker.color}}
    return _placed(trace) | style
