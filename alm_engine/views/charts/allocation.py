"""Figures of the asset-only allocation."""

from collections.abc import Sequence
from functools import partial
from itertools import cycle

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtr, ndtri

from alm_engine.allocation.cornish_fisher import MAX_SKEWNESS, validity_limits
from alm_engine.allocation.measures import ReturnMoments, moments, quantile_function
from alm_engine.allocation.picks import PICK_LABELS, Allocation, Markowitz, Problem
from alm_engine.allocation.projected import ProjectedPicks
from alm_engine.allocation.robustness import SHOCKS, EstimationRisk, SobolIndices
from alm_engine.allocation.universe import Universe
from alm_engine.arrays import Bools, Floats
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.section import Unit
from alm_engine.views.charts import theme
from alm_engine.views.charts.frontier import Axis, ClassLegend, allocations_chart, frontier_chart

NAMES = tuple(PICK_LABELS.values())
# Today, the three picks, and one more allocation.
_COLOURS = (theme.BAD, theme.GOOD, theme.ACCENT, theme.SERIES[3], theme.INK)
_SYMBOLS = ("diamond", "square", "star", "triangle-up", "circle-open")
_LAWS = {"gaussian_var": "Normal", "cornish_fisher_var": "Cornish-Fisher"}
_POINT = f"{theme.hover('x', '%')}, {theme.hover('y', '%')}"


def _marker(row: int, size: int = 12) -> dict[str, object]:
    return {"color": _COLOURS[row], "symbol": _SYMBOLS[row], "size": size + 5 * (row == 2)}


def mean_title(classes: Universe) -> str:
    return f"Mean {ADJECTIVES[classes.period]} return"


def _add(figure: go.Figure, name: str, risk: Floats, mean: Floats, **style: object) -> None:
    x, y = theme.shown(risk, "%"), theme.shown(mean, "%")
    figure.add_scatter(**({"mode": "markers"} | style), name=name, x=x, y=y, hovertemplate=_POINT)


def _mark_named(figure: go.Figure) -> go.Figure:
    """One colour and symbol for each named allocation, on every chart of the page."""
    for row, name in enumerate((*NAMES, "Selected")):
        figure.update_traces(marker=_marker(row), selector={"name": name})
    return figure


def _class_colours(classes: Universe) -> list[str]:
    """The first class of each ALM class takes its colour, and the others take those left."""
    usual = classes.colours
    spare = cycle([colour for colour in theme.SERIES if colour not in usual] or theme.SERIES)
    return [next(spare) if colour in usual[:n] else colour for n, colour in enumerate(usual)]


def weights_chart(classes: Universe, weights: Floats) -> go.Figure:
    held = {
        name: dict(zip(classes.keys, row, strict=True))
        for name, row in zip(NAMES, weights, strict=True)
    }
    legend = ClassLegend(
        dict(zip(classes.keys, classes.names, strict=True)),
        dict(zip(classes.keys, _class_colours(classes), strict=True)),
    )
    return allocations_chart(held, legend, "What each allocation holds")


def picks_chart(problem: Problem, found: Allocation) -> go.Figure:
    parts = (found.named, found.efficient, found.cloud)
    efficient = np.repeat([False, True, False], [len(part.mean) for part in parts])
    searched = f"{found.searched:,} allocations" if found.searched else "continuous weights"
    figure = frontier_chart(
        np.concatenate([part.risk for part in parts]),
        np.concatenate([part.mean for part in parts]),
        efficient,
        np.vstack([part.weights for part in parts]),
        problem.universe.names,
        named={name: row for row, name in enumerate(NAMES)},
        risk_axis=Axis(problem.risk.label, "%"),
        reward_axis=Axis(mean_title(problem.universe), "%"),
        title=f"The best return for each level of risk, over {searched}",
    )
    return _mark_named(figure)


def markowitz_chart(classes: Universe, found: Markowitz) -> go.Figure:
    alone = moments(classes.returns.T)
    widest = max(alone.volatility.max(), *(points.risk[0] for points in found.named.values()))
    figure = theme.figure(
        "Each constraint pulls the frontier back",
        theme.axis("Volatility", "%", range=[0, 115 * widest]),
        theme.axis(mean_title(classes), "%"),
    )
    add = partial(_add, figure)
    top = max(alone.mean.max(), *(points.mean[0] for points in found.named.values()))
    means = found.hyperbola.mean + np.linspace(0, 1, 80) ** 2 * (top - found.hyperbola.mean)
    free = {"color": theme.INK, "dash": "dash"}
    add("Unconstrained", found.hyperbola.volatility(means), means, mode="lines", line=free)
    for order, (name, frontier) in enumerate(reversed(found.frontiers.items())):
        line = {
            "color": (theme.PRIMARY, theme.SERIES[4], theme.SERIES[6])[order],
            "width": 2 + 2 * (not order),
        }
        add(name, frontier.risk, frontier.mean, mode="lines", line=line)
    add("Classes", alone.volatility, alone.mean, marker={"color": theme.MUTED}, showlegend=False)
    _name_points(figure, classes.names, *theme.shown([alone.volatility, alone.mean], "%"))
    for row, (name, points) in enumerate(found.named.items()):
        add(name, points.risk, points.mean, marker=_marker(row, 10))
    return figure


def _name_points(figure: go.Figure, names: Sequence[str], x: Floats, y: Floats) -> None:
    """Names run to the right of their points, so each hangs below the neighbours on its right."""
    rows: dict[int, int] = {}
    for point in np.argsort(-x).tolist():
        near = (x - x[point] <= 0.12 * x.max()) & (abs(y - y[point]) <= 0.1 * np.ptp(y))
        rows[point] = 1 + max((row for other, row in rows.items() if near[other]), default=0)
        figure.add_annotation(
            x=x[point],
            y=y[point],
            text=theme.label(names[point]),
            font_size=11,
            xanchor="left",
            ax=6,
            ay=14 * min(rows[point], 6),
            arrowwidth=0.6,
            arrowcolor=theme.MUTED,
        )


def quantile_chart(problem: Problem, found: Allocation) -> go.Figure:
    """On a normal scale of probability, where a normal law is a straight line."""
    returns, risk = problem.universe.returns, problem.risk
    scale = np.linspace(-1, 1, 161) * -ndtri(min(0.002, 1 - risk.confidence))
    quantiles = quantile_function(returns, found.named.weights, risk, ndtr(scale))
    ticks = np.array([0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995])
    figure = theme.figure(
        f"{_LAWS.get(risk.measure, 'Sample')} quantiles of the picks and of today's allocation",
        theme.axis(
            "Probability of doing worse",
            tickvals=ndtri(ticks),
            ticktext=[f"{p * 100:g}%" for p in ticks],
        ),
        theme.axis("Return", "%"),
    )
    for row, name in enumerate(NAMES):
        figure.add_scatter(
            name=name,
            x=scale,
            y=theme.shown(quantiles[row], "%"),
            customdata=100 * ndtr(scale),
            line={"color": _COLOURS[row], "dash": "solid" if row else "dash"},
            hovertemplate=f"%{{customdata:.2f}}% chance of less than {theme.hover('y', '%')}",
        )
    return figure


def domain_chart(classes: Universe, named: ReturnMoments) -> go.Figure:
    alone = moments(classes.returns.T)
    skewness = MAX_SKEWNESS * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 121))
    least, greatest = validity_limits(skewness)
    figure = theme.figure(
        "Outside the shaded domain, Cornish-Fisher is rearranged",
        theme.axis("Skewness"),
        theme.axis("Excess kurtosis"),
    )
    figure.add_scatter(
        x=np.append(skewness, skewness[::-1]),
        y=np.append(least, greatest[::-1]),
        fill="toself",
        fillcolor=theme.faded(theme.PRIMARY, 0.15),
        line={"color": theme.PRIMARY, "width": 1},
        name="Domain of validity",
        showlegend=False,
        hoverinfo="skip",
    )
    point = "skewness %{x:.2f}, kurtosis %{y:.2f}"
    figure.add_scatter(
        name="Classes",
        x=alone.skewness,
        y=alone.kurtosis,
        mode="markers",
        marker={"color": theme.MUTED},
        text=[theme.label(name) for name in classes.names],
        hovertemplate=f"%{{text}}: {point}<extra></extra>",
    )
    for row, name in enumerate(NAMES):
        x, y = named.skewness[[row]], named.kurtosis[[row]]
        figure.add_scatter(
            name=name, x=x, y=y, mode="markers", marker=_marker(row, 9), hovertemplate=point
        )
    return figure


def sobol_chart(problem: Problem, indices: SobolIndices) -> go.Figure:
    order = np.argsort(indices.total)
    figure = theme.figure(
        f"Which weights move the {problem.risk.phrase} most",
        theme.axis("Share of its variance", "%"),
        theme.axis(showgrid=False, type="category"),
        height=max(theme.HEIGHT, 100 + 26 * len(order)),
    )
    for name, values, colour in (
        ("Alone (first order)", indices.first_order, theme.SERIES[4]),
        ("With interactions (total)", indices.total, theme.PRIMARY),
    ):
        figure.add_bar(
            name=name,
            y=[theme.label(problem.universe.names[position]) for position in order],
            x=theme.shown(values[order], "%"),
            orientation="h",
            marker_color=colour,
            hovertemplate=theme.hover("x", "%"),
        )
    return figure


def shock_chart(classes: Universe, weights: Floats, title: str) -> go.Figure:
    """`weights` is (shock, class); the bars are the trades away from the unshocked pick."""
    figure = theme.figure(
        title,
        theme.axis("Shock", type="category"),
        theme.axis("Change in weight", "%"),
        barmode="relative",
    )
    for column, (name, colour) in enumerate(
        zip(classes.names, _class_colours(classes), strict=True)
    ):
        figure.add_bar(
            name=theme.label(name),
            x=[f"{shock:+.0%}".replace("-", "−") if shock else "None" for shock in SHOCKS],
            y=theme.shown(weights[:, column] - weights[SHOCKS.index(0.0), column], "%"),
            marker_color=colour,
            hovertemplate=theme.hover("y", "%"),
        )
    return figure


def estimation_chart(problem: Problem, found: Allocation, resampled: EstimationRisk) -> go.Figure:
    figure = theme.figure(
        "Picks made on another history fall short of the frontier",
        theme.axis(problem.risk.label, "%"),
        theme.axis(mean_title(problem.universe), "%"),
    )
    add = partial(_add, figure)
    frontier, equal = found.efficient, resampled.equal_weights
    add("Efficient frontier", frontier.risk, frontier.mean, mode="lines", line_color=theme.PRIMARY)
    for pick, name in enumerate(NAMES[1:]):
        marker = _marker(pick + 1, 7) | {"opacity": 0.55}
        add(name, resampled.risk[:, pick], resampled.mean[:, pick], marker=marker)
    add(NAMES[0], found.named.risk[:1], found.named.mean[:1], marker=_marker(0))
    add("1/N", equal.risk, equal.mean, marker={"color": theme.INK, "symbol": "x", "size": 11})
    return figure


def indicator_chart(paths: Floats, *, title: str, unit: Unit, against_today: bool) -> go.Figure:
    """`paths` is (allocation, year): today's, the picks', and perhaps one selected."""
    y_title = "Difference from today's" if against_today else title.partition(",")[0]
    figure = theme.figure(
        title, theme.axis("Year", showgrid=False), theme.axis(y_title, unit), hovermode="x unified"
    )
    for row, (name, path) in enumerate(zip((*NAMES, "Selected"), paths, strict=False)):
        figure.add_scatter(
            name=name,
            x=np.arange(1, len(path) + 1),
            y=theme.shown(path - paths[0] * against_today, unit),
            mode="lines" if len(path) > 1 else "markers",
            line={"color": _COLOURS[row], "dash": "solid" if row else "dash"},
            hovertemplate=theme.hover("y", unit),
        )
    return figure


def alm_chart(
    classes: Universe, found: ProjectedPicks, efficient: Bools, value_label: str
) -> go.Figure:
    """The allocations sent, by their central and adverse values."""
    figure = frontier_chart(
        found.adverse.value,
        found.central.value,
        efficient,
        found.sent.weights,
        classes.names,
        named=dict(zip((*NAMES, "Selected"), found.followed, strict=False)),
        risk_axis=Axis("Adverse case", "€m", reversed=True),
        reward_axis=Axis("Central case", "€m"),
        title=f"{value_label} of the allocations sent: up and left is better",
    )
    figure.update_traces(
        name="Efficient in the projection", selector={"name": "Efficient frontier"}
    )
    figure.update_traces(name="Efficient on assets only", selector={"name": "Other allocations"})
    return _mark_named(figure)
