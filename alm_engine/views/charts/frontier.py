"""Charts of any set of allocations: the frontier, and what its portfolios hold."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.assets.classes import AssetClasses
from alm_engine.section import Unit
from alm_engine.views.charts import theme

MAX_CLOUD = 2500  # points drawn; more would only slow the browser
_MARKS = {
    "Recommended": (theme.ACCENT, "star", 18),
    "Current": (theme.BAD, "diamond", 12),
    "Selected": (theme.GOOD, "circle-open", 19),
}
_OTHER_SYMBOLS = ("square", "triangle-up", "hexagon", "cross", "x")


class Axis(NamedTuple):
    title: str
    unit: Unit
    reversed: bool = False  # for a measure of safety, so that risk still grows to the right


class ClassLegend(NamedTuple):
    """Labels and colours by key, for classes that are not rows of the study's table."""

    labels: Mapping[str, str]
    colours: Mapping[str, str]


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
    highlighted: Mapping[str, Bools] | None = None,
    identify: Callable[[int], str] = str,
) -> go.Figure:
    """The cloud, its frontier and named points. A click on a point gives `identify(position)`.

    `weights` is (allocation, class), and `labels` name its columns.
    """
    x, y = theme.shown(risk, risk_axis.unit), theme.shown(reward, reward_axis.unit)
    shares = (weights * 100).astype(np.float32)
    lines = [
        f"{theme.label(name)} %{{customdata[{column}]:.0f}}%" for column, name in enumerate(labels)
    ]
    lines.append(f"{reward_axis.title}: {theme.hover('y', reward_axis.unit)}")
    lines.append(f"{risk_axis.title}: {theme.hover('x', risk_axis.unit)}")

    def points(
        name: str, chosen: Ints | list[int], ghost: bool = False, **style: object
    ) -> go.Scatter:
        return go.Scatter(
            **({"mode": "markers"} | style),
            name=theme.label(name),
            x=x[chosen],
            y=y[chosen],
            customdata=shares[chosen],
            # As an array, since Plotly checks and copies a list entry by entry.
            ids=np.array([identify(int(point)) for point in chosen], str),
            hovertemplate="<br>".join(lines) + "<extra></extra>",
            meta={"baseline": ghost},
            unselected={"marker": {"opacity": 1}},
        )

    others = np.flatnonzero(~efficient)
    if len(others) > MAX_CLOUD:
        others = np.sort(np.random.default_rng(0).choice(others, MAX_CLOUD, replace=False))
    traces = [
        points(
            "Other allocations", others, marker={"size": 4, "color": theme.faded(theme.MUTED, 0.45)}
        ),
        points(
            "Efficient frontier",
            _along(risk, efficient),
            ghost=True,
            mode="lines+markers",
            line={"color": theme.PRIMARY, "width": 2},
            marker={"size": 4},
        ),
    ]
    for name, mask in (highlighted or {}).items():
        if mask.any():
            marker = {"size": 9, "color": theme.ACCENT, "symbol": "circle-open"}
            traces.append(points(name, np.flatnonzero(mask), marker=marker))
    for order, (name, position) in enumerate(named.items()):
        usual = (theme.SERIES[2 + order % 6], _OTHER_SYMBOLS[order % len(_OTHER_SYMBOLS)], 11)
        colour, symbol, size = _MARKS.get(name, usual)
        marker = {"color": colour, "symbol": symbol, "size": size}
        marker["line"] = {"width": 2.5 if symbol.endswith("open") else 0}
        traces.append(points(name, [position], ghost=name == "Recommended", marker=marker))

    figure = theme.figure(title, _axis(risk_axis), _axis(reward_axis), hovermode="closest")
    figure.add_traces(traces)
    if appetite is not None:
        _mark_appetite(figure, appetite, risk_axis)
    return figure


def composition_chart(
    risk: Floats,
    efficient: Bools,
    weights: Mapping[str, Floats],
    classes: AssetClasses | ClassLegend,
    *,
    risk_axis: Axis,
    title: str = "What the efficient allocations hold",
    appetite: float | None = None,
) -> go.Figure:
    """`weights` are (allocation,) by class key. A class that none of them holds is left out."""
    chosen, labels, colours = _along(risk, efficient), classes.labels, classes.colours
    figure = theme.figure(
        title, _axis(risk_axis), theme.axis("Weight", "%", range=[0, 100]), hovermode="x unified"
    )
    for name in (name for name in weights if weights[name][chosen].any()):
        colour = colours[name]
        figure.add_scatter(
            name=theme.label(labels[name]),
            x=theme.shown(risk[chosen], risk_axis.unit),
            y=theme.shown(weights[name][chosen], "%"),
            stackgroup="weights",
            mode="lines" if len(chosen) > 1 else "markers",
            line={"width": 0.5, "color": colour},
            fillcolor=theme.faded(colour, 0.85),
            hovertemplate=theme.hover("y", "%"),
            meta={"baseline": False},
        )
    figure.update_layout(legend_traceorder="normal")
    if appetite is not None:
        _mark_appetite(figure, appetite, risk_axis)
    return figure


def allocations_chart(
    allocations: Mapping[str, Mapping[str, float]],
    classes: AssetClasses | ClassLegend,
    title: str = "",
) -> go.Figure:
    """One stacked bar for each named allocation, of the classes that any of them holds."""
    figure = theme.figure(
        title,
        theme.axis("", "%", range=[0, 100]),
        theme.axis(autorange="reversed", showgrid=False),
        barmode="stack",
        legend_traceorder="normal",
        uniformtext={"minsize": 10, "mode": "hide"},
        height=120 + 44 * len(allocations),
    )
    labels, colours = classes.labels, classes.colours
    held = {name for weights in allocations.values() for name in weights if weights[name]}
    for name in (name for name in labels if name in held):
        shares = [weights.get(name, 0.0) for weights in allocations.values()]
        figure.add_bar(
            name=theme.label(labels[name]),
            y=[theme.label(label) for label in allocations],
            x=theme.shown(shares, "%"),
            orientation="h",
            marker_color=colours[name],
            text=[f"{share:.0%}" if share else "" for share in shares],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            hovertemplate=theme.hover("x", "%"),
            meta={"baseline": False},
        )
    return figure


def frontiers_chart(cases: Mapping[str, Frontier], risk_axis: Axis, reward_axis: Axis) -> go.Figure:
    title = "Frontiers, with stars on the recommendations"
    figure = theme.figure(title, _axis(risk_axis), _axis(reward_axis))
    hover = f"{theme.hover('y', reward_axis.unit)} at {theme.hover('x', risk_axis.unit)}"
    for order, (name, case) in enumerate(cases.items()):
        chosen = _along(case.risk, case.efficient)
        figure.add_scatter(
            name=theme.label(name),
            x=theme.shown(case.risk[chosen], risk_axis.unit),
            y=theme.shown(case.mean.value[chosen], reward_axis.unit),
            mode="lines+markers",
            line={"color": theme.SERIES[order], "width": 2, "dash": "dot" if order == 2 else None},
            marker={
                "symbol": "star",
                "size": np.where(chosen == case.optimal, 16, 0),
                "opacity": 1,
                "line": {"width": 0},
            },
            hovertemplate=hover,
        )
    return figure


def _along(risk: Floats, efficient: Bools) -> Ints:
    chosen = np.flatnonzero(efficient)
    return chosen[np.argsort(risk[chosen], kind="stable")]


def _axis(axis: Axis) -> dict[str, object]:
    direction = {"autorange": "reversed"} if axis.reversed else {}
    return theme.axis(axis.title, axis.unit, **direction)


def _mark_appetite(figure: go.Figure, appetite: float, axis: Axis) -> None:
    x = float(theme.shown(appetite, axis.unit))
    line = {"color": theme.BAD, "dash": "dash", "width": 1.5}
    figure.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line=line)
    figure.add_annotation(
        x=x,
        y=0.01,
        yref="paper",
        text="Risk appetite",
        xanchor="left",
        yanchor="bottom",
        bgcolor=theme.BAD,
        showarrow=False,
        font={"color": "white"},
    )
