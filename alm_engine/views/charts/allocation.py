"""Figures of the asset-only allocation."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike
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
from alm_engine.views.charts.common import FAN_PROBABILITIES, YEAR
from alm_engine.views.charts.frontier import frontier_chart, stacked_weights
from alm_engine.views.charts.plot import (
    CATEGORIES,
    Axis,
    Plot,
    label,
    shown,
)

NAMES = tuple(PICK_LABELS.values())
# Today, the three picks and one more allocation keep their colours and symbols on every chart.
_COLOURS = (theme.BAD, theme.GOOD, theme.ACCENT, theme.SERIES[3], theme.INK)
_SYMBOLS = ("diamond", "square", "star", "triangle-up", "circle-open")
_WITH_SELECTED = (*NAMES, "Selected")
_MARKS = dict(
    zip(_WITH_SELECTED, zip(_COLOURS, _SYMBOLS, (12, 12, 17, 12, 12), strict=True), strict=True)
)
_LAWS = {"gaussian_var": "Normal", "cornish_fisher_var": "Cornish-Fisher"}


def _marker(row: int, size: int = 12) -> dict[str, Any]:
    """The colour, size and symbol of a named allocation, as `Plot.dots` takes them."""
    return {"colour": _COLOURS[row], "size": size + 5 * (row == 2), "marker_symbol": _SYMBOLS[row]}


def mean_title(classes: Universe) -> str:
    return f"Mean {ADJECTIVES[classes.period]} return"


def _class_colours(classes: Universe) -> list[str]:
    """The first class of each ALM class takes its colour, and the others take those left."""
    usual = classes.colours
    spare = cycle([colour for colour in theme.SERIES if colour not in usual] or theme.SERIES)
    return [next(spare) if colour in usual[:n] else colour for n, colour in enumerate(usual)]


def weights_chart(classes: Universe, weights: Floats) -> go.Figure:
    title = "What each allocation holds"
    return stacked_weights(title, NAMES, weights, classes.names, _class_colours(classes))


def picks_chart(problem: Problem, found: Allocation) -> go.Figure:
    parts = (found.named, found.efficient, found.cloud)
    efficient = np.repeat([False, True, False], [len(part.mean) for part in parts])
    searched = f"{found.searched:,} allocations" if found.searched else "continuous weights"
    return frontier_chart(
        np.concatenate([part.risk for part in parts]),
        np.concatenate([part.mean for part in parts]),
        efficient,
        np.vstack([part.weights for part in parts]),
        problem.universe.names,
        named={name: row for row, name in enumerate(NAMES)},
        marks=_MARKS,
        risk_axis=Axis(problem.risk.label, "%"),
        reward_axis=Axis(mean_title(problem.universe), "%"),
        title=f"The best return for each level of risk, over {searched}",
    )


def markowitz_chart(classes: Universe, found: Markowitz) -> go.Figure:
    alone = moments(classes.returns.T)
    widest = max(alone.volatility.max(), *(points.risk[0] for points in found.named.values()))
    x, y = Axis("Volatility", "%", range=[0, 115 * widest]), Axis(mean_title(classes), "%")
    plot = Plot("Each constraint pulls the frontier back", x, y)
    top = max(alone.mean.max(), *(points.mean[0] for points in found.named.values()))
    means = found.hyperbola.mean + np.linspace(0, 1, 80) ** 2 * (top - found.hyperbola.mean)
    plot.line(
        "Unconstrained", found.hyperbola.volatility(means), means, theme.INK, line_dash="dash"
    )
    for order, (name, frontier) in enumerate(reversed(found.frontiers.items())):
        colour = (theme.PRIMARY, theme.SERIES[4], theme.SERIES[6])[order]
        plot.line(name, frontier.risk, frontier.mean, colour, line_width=2 if order else 4)
    plot.dots("Classes", alone.volatility, alone.mean, theme.MUTED, showlegend=False)
    _name_points(plot.figure, classes.names, *shown([alone.volatility, alone.mean], "%"))
    for row, (name, points) in enumerate(found.named.items()):
        plot.dots(name, points.risk, points.mean, **_marker(row, 10))
    return plot.figure


def _name_points(figure: go.Figure, names: Sequence[str], x: Floats, y: Floats) -> None:
    """Names run to the right of their points, so each hangs below the neighbours on its right."""
    rows: dict[int, int] = {}
    for point in np.argsort(-x).tolist():
        near = (x - x[point] <= 0.12 * x.max()) & (abs(y - y[point]) <= 0.1 * np.ptp(y))
        rows[point] = 1 + max((row for other, row in rows.items() if near[other]), default=0)
        figure.add_annotation(
            x=x[point],
            y=y[point],
            text=label(names[point]),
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
    names = [f"{level * 100:g}%" for level in FAN_PROBABILITIES]
    x = Axis("Probability of doing worse", tickvals=ndtri(FAN_PROBABILITIES), ticktext=names)
    title = f"{_LAWS.get(risk.measure, 'Sample')} quantiles of the picks and of today's allocation"
    plot = Plot(title, x, Axis("Return", "%"))
    hover = f"%{{customdata:.2f}}% chance of less than {plot.y.hover('y')}"
    return _with_paths(plot, scale, quantiles, customdata=100 * ndtr(scale), hover=hover)


def _with_paths(plot: Plot, x: ArrayLike, paths: Floats, **style: Any) -> go.Figure:
    for row, (name, path) in enumerate(zip(_WITH_SELECTED, paths, strict=False)):
        plot.line(name, x, path, _COLOURS[row], line_dash="solid" if row else "dash", **style)
    return plot.figure


def domain_chart(classes: Universe, named: ReturnMoments) -> go.Figure:
    alone = moments(classes.returns.T)
    skewness = MAX_SKEWNESS * np.sin(np.linspace(-np.pi / 2, np.pi / 2, 121))
    least, greatest = validity_limits(skewness)
    title = "Outside the shaded domain, Cornish-Fisher is rearranged"
    plot = Plot(title, Axis("Skewness"), Axis("Excess kurtosis"))
    x, y = np.append(skewness, skewness[::-1]), np.append(least, greatest[::-1])
    area = {"fill": "toself", "fillcolor": theme.faded(theme.PRIMARY, 0.15), "line_width": 1}
    plot.line("Domain of validity", x, y, theme.PRIMARY, showlegend=False, hover="", **area)
    point = "skewness %{x:.2f}, kurtosis %{y:.2f}"
    names, hover = shown(classes.names), f"%{{text}}: {point}<extra></extra>"
    plot.dots("Classes", alone.skewness, alone.kurtosis, theme.MUTED, text=names, hover=hover)
    for row, name in enumerate(NAMES):
        plot.dots(
            name, named.skewness[[row]], named.kurtosis[[row]], hover=point, **_marker(row, 9)
        )
    return plot.figure


def sobol_chart(problem: Problem, indices: SobolIndices) -> go.Figure:
    order = np.argsort(indices.total)
    names = [problem.universe.names[position] for position in order]
    title = f"Which weights move the {problem.risk.phrase} most"
    height = max(theme.HEIGHT, 100 + 26 * len(order))
    plot = Plot(title, Axis("Share of its variance", "%"), CATEGORIES, height=height)
    plot.bars("Alone (first order)", indices.first_order[order], names, theme.SERIES[4])
    return plot.bars("With interactions (total)", indices.total[order], names, theme.PRIMARY)


def shock_chart(classes: Universe, weights: Floats, title: str) -> go.Figure:
    """`weights` is (shock, class); the bars are the trades away from the unshocked pick."""
    x, y = Axis("Shock", type="category"), Axis("Change in weight", "%")
    plot, trades = Plot(title, x, y, barmode="relative"), weights - weights[SHOCKS.index(0.0)]
    shocks = [f"{shock:+.0%}".replace("-", "−") if shock else "None" for shock in SHOCKS]
    for name, trade, colour in zip(classes.names, trades.T, _class_colours(classes), strict=True):
        plot.bars(name, shocks, trade, colour)
    return plot.figure


def estimation_chart(problem: Problem, found: Allocation, resampled: EstimationRisk) -> go.Figure:
    title = "Picks made on another history fall short of the frontier"
    plot = Plot(title, Axis(problem.risk.label, "%"), Axis(mean_title(problem.universe), "%"))
    plot.line("Efficient frontier", found.efficient.risk, found.efficient.mean, theme.PRIMARY)
    for pick, name in enumerate(NAMES[1:]):
        risk, mean = resampled.risk[:, pick], resampled.mean[:, pick]
        plot.dots(name, risk, mean, marker_opacity=0.55, **_marker(pick + 1, 7))
    plot.dots(NAMES[0], found.named.risk[:1], found.named.mean[:1], **_marker(0))
    equal = resampled.equal_weights
    return plot.dots("1/N", equal.risk, equal.mean, theme.INK, 11, marker_symbol="x")


def indicator_chart(paths: Floats, *, title: str, unit: Unit, against_today: bool) -> go.Figure:
    """`paths` is (allocation, year): today's, the picks', and perhaps one selected."""
    y_title = "Difference from today's" if against_today else title.partition(",")[0]
    plot = Plot(title, YEAR, Axis(y_title, unit), hovermode="x unified")
    years = np.arange(1, len(paths[0]) + 1)
    mode = "lines" if len(years) > 1 else "markers"
    return _with_paths(plot, years, paths - paths[0] * against_today, mode=mode)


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
        named=dict(zip(_WITH_SELECTED, found.followed, strict=False)),
        marks=_MARKS,
        risk_axis=Axis("Adverse case", "€m", reversed=True),
        reward_axis=Axis("Central case", "€m"),
        title=f"{value_label} of the allocations sent: up and left is better",
    )
    figure.update_traces(
        name="Efficient in the projection", selector={"name": "Efficient frontier"}
    )
    return figure.update_traces(
        name="Efficient on assets only", selector={"name": "Other allocations"}
    )
