"""Charts of any set of allocations: the frontier, and what its portfolios hold."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.assets.classes import AssetClasses
from alm_engine.views.charts import theme
from alm_engine.views.charts.plot import (
    NO_GHOST,
    ROWS,
    Axis,
    Plot,
    label,
    sized_markers,
)

MAX_CLOUD = 2500  # points drawn; more would only slow the browser
_MARKS = {
    "Recommended": (theme.ACCENT, "star", 18),
    "Current": (theme.BAD, "diamond", 12),
    "Selected": (theme.GOOD, "circle-open", 19),
}
_OTHER_SYMBOLS = ("square", "triangle-up", "hexagon", "cross", "x")


def frontier_chart(
    risk: Floats,
    reward: Floats,
    efficient: Bools,
    weights: Floats,
    labels: Sequence[str],
    *,
    named: Mapping[str, int],
    risk_axis: Axis,
    reward_axis: Axis,
    title: str = "",
    appetite: float | None = None,
    tied: Bools | None = None,
    marks: Mapping[str, tuple[str, str, int]] = _MARKS,
    identify: Callable[[int], str] = str,
) -> go.Figure:
    """The cloud, its frontier and named points. A click on a point gives `identify(position)`.

    `weights` is (allocation, class), and `labels` name its columns. `marks` give a named point
    its colour, symbol and size.
    """
    plot = Plot(title, risk_axis, reward_axis, hovermode="closest")
    shares = (weights * 100).astype(np.float32)
    lines = [f"{label(name)} %{{customdata[{column}]:.0f}}%" for column, name in enumerate(labels)]
    lines.append(f"{reward_axis.title}: {reward_axis.hover('y')}")
    lines.append(f"{risk_axis.title}: {risk_axis.hover('x')}")

    def add(name: str, chosen: Ints | list[int], colour: str, size: int, **style: Any) -> None:
        style |= {
            "customdata": shares[chosen],
            # As an array, since Plotly checks and copies a list entry by entry.
            "ids": np.array([identify(int(point)) for point in chosen], str),
            "hover": "<br>".join(lines) + "<extra></extra>",
            "meta": {"baseline": name in ("Efficient frontier", "Recommended")},
            "unselected": {"marker": {"opacity": 1}},
        }
        plot.dots(name, risk[chosen], reward[chosen], colour, size, **style)

    others = np.flatnonzero(~efficient)
    if len(others) > MAX_CLOUD:
        others = np.sort(np.random.default_rng(0).choice(others, MAX_CLOUD, replace=False))
    add("Other allocations", others, theme.faded(theme.MUTED, 0.45), 4)
    joined = {"mode": "lines+markers", "line_color": theme.PRIMARY}
    add("Efficient frontier", _along(risk, efficient), theme.PRIMARY, 4, **joined)
    if tied is not None and tied.any():
        add(
            "As good, within noise",
            np.flatnonzero(tied),
            theme.ACCENT,
            9,
            marker_symbol="circle-open",
        )
    for order, (name, position) in enumerate(named.items()):
        usual = (theme.SERIES[2 + order % 6], _OTHER_SYMBOLS[order % len(_OTHER_SYMBOLS)], 11)
        colour, symbol, size = marks.get(name, usual)
        outline = 2.5 if symbol.endswith("open") else 0
        add(name, [position], colour, size, marker_symbol=symbol, marker_line_width=outline)
    return _with_appetite(plot, appetite)


def composition_chart(
    risk: Floats,
    efficient: Bools,
    weights: Mapping[str, Floats],
    classes: AssetClasses,
    *,
    risk_axis: Axis,
    appetite: float | None = None,
) -> go.Figure:
    """`weights` are (allocation,) by class key. A class that none of them holds is left out."""
    title, chosen = "What the efficient allocations hold", _along(risk, efficient)
    y = Axis("Weight", "%", range=[0, 100])
    plot = Plot(title, risk_axis, y, hovermode="x unified", legend_traceorder="normal")
    mode = "lines" if len(chosen) > 1 else "markers"
    stacked = {"stackgroup": "weights", "mode": mode, "line_width": 0.5, "meta": NO_GHOST}
    for key in (key for key in weights if weights[key][chosen].any()):
        name, colour = classes.labels[key], classes.colours[key]
        shade = theme.faded(colour, 0.85)
        plot.line(name, risk[chosen], weights[key][chosen], colour, fillcolor=shade, **stacked)
    return _with_appetite(plot, appetite)


def allocations_chart(
    allocations: Mapping[str, Mapping[str, float]], classes: AssetClasses, title: str = ""
) -> go.Figure:
    weights = np.array(
        [[held.get(key, 0) for key in classes.names] for held in allocations.values()]
    )
    return stacked_weights(
        title, list(allocations), weights, classes.labels.values(), classes.colours.values()
    )


def stacked_weights(
    title: str, names: Sequence[str], weights: Floats, labels: Iterable[str], colours: Iterable[str]
) -> go.Figure:
    """One bar for each row of `weights` (allocation, class), of the classes that any holds."""
    x, height = Axis("", "%", range=[0, 100]), 120 + 44 * len(names)
    plot = Plot(title, x, ROWS, barmode="stack", legend_traceorder="normal", height=height)
    inside = {"textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    for name, shares, colour in zip(labels, weights.T, colours, strict=True):
        if shares.any():
            text = [f"{share:.0%}" if share else "" for share in shares]
            plot.bars(name, shares, names, colour, text=text, meta=NO_GHOST, **inside)
    return plot.figure.update_layout(uniformtext={"minsize": 10, "mode": "hide"})


def frontiers_chart(cases: Mapping[str, Frontier], risk_axis: Axis, reward_axis: Axis) -> go.Figure:
    plot = Plot("Frontiers, with stars on the recommendations", risk_axis, reward_axis)
    for order, (name, case) in enumerate(cases.items()):
        chosen = _along(case.risk, case.efficient)
        style = sized_markers(np.where(chosen == case.optimal, 16, 0))
        style |= {"marker_symbol": "star", "line_dash": "dot" if order == 2 else None}
        plot.line(name, case.risk[chosen], case.mean.value[chosen], theme.SERIES[order], **style)
    return plot.figure


def _along(risk: Floats, efficient: Bools) -> Ints:
    chosen = np.flatnonzero(efficient)
    return chosen[np.argsort(risk[chosen], kind="stable")]


def _with_appetite(plot: Plot, appetite: float | None) -> go.Figure:
    if appetite is None:
        return plot.figure
    flag = {"y": 0.01, "xanchor": "left", "yanchor": "bottom", "font_color": "white"}
    return plot.mark("Risk appetite", appetite, theme.BAD, bgcolor=theme.BAD, **flag)
