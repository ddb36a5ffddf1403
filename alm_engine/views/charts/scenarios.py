"""Charts of the asset scenarios: fans, curves, copulas, validation and reduction."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.tail_effect import COPULAS, TailEffect
from alm_engine.market.curve import Curve
from alm_engine.market.fans import PROBABILITIES, SERIES_LABELS, Fans
from alm_engine.market.reduction import ReductionError
from alm_engine.market.targets import QUANTITY_LABELS, Achieved
from alm_engine.market.validation.verdicts import Check, Validation
from alm_engine.section import Unit
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import YEAR, add_fan
from alm_engine.views.charts.plot import (
    DASHED,
    ROWS,
    TICK,
    Axis,
    Plot,
    log_axis,
    named_axis,
)

_FAN_STYLES: dict[str, tuple[str, Unit, str]] = {
    "long_rate": ("Spot rate", "%", "bonds"),
    "short_rate": ("Spot rate", "%", "bonds"),
    "real_rate": ("Real spot rate", "%", "linkers"),
    "inflation": ("Yearly inflation", "%", "linkers"),
    "equity": ("Total return index, log scale", "", "equity"),
    "property": ("Total return index, log scale", "", "property"),
    "spread": ("Spread", "bp", "corporate"),
}
_LONGEST_DRAWN = 60
_MEAN = Axis("Mean over the scenarios")


def scenario_fan(fans: Fans, series: str, classes: AssetClasses) -> go.Figure:
    y_title, unit, asset = _FAN_STYLES[series]
    quantiles = fans.quantiles[series]
    ticks = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
    y = Axis(y_title, unit) if unit else Axis(y_title, type="log", tickvals=ticks, tickformat=",~g")
    plot = Plot(f"{SERIES_LABELS[series]} over {fans.paths:,} scenarios", YEAR, y)
    years = np.arange(fans.years + 1)[-quantiles.shape[1] :]
    return add_fan(plot, years, PROBABILITIES, quantiles, classes.colours[asset])


def targets_chart(reached: Achieved, probability: float) -> go.Figure:
    """Returns and rates differ tenfold, so each has its own axis."""
    plot = Plot("Achieved against target", Axis("Yearly return", "%", domain=[0, 0.42]), ROWS)
    rates = Axis(f"In year {reached.horizon}", "%", domain=[0.58, 1], anchor="y2")
    plot.figure.update_layout(xaxis2=rates.layout, yaxis2=ROWS.layout | {"anchor": "x2"})
    scenarios = f"Scenarios, from the {probability * 100:g}% quantile to the median"
    joined = {
        "mode": "lines+markers",
        "line": {"width": 5, "color": theme.faded(theme.PRIMARY, 0.4)},
    }
    for rows, panel in ((slice(2), ""), (slice(2, None), "2")):
        names = np.repeat(QUANTITY_LABELS[rows], 3)
        place = {"xaxis": f"x{panel}", "yaxis": f"y{panel}", "showlegend": not panel}
        for name, values, colour, size, style in (
            (scenarios, reached.values, theme.PRIMARY, 11, joined),
            ("Target", reached.targets, theme.ACCENT, 24, TICK),
        ):
            # A missing point after each pair breaks the line between quantities.
            pairs = np.column_stack([values[rows], np.full(len(values[rows]), np.nan)])
            plot.dots(name, pairs.ravel(), names, colour, size, legendgroup=name, **place, **style)
    return plot.figure


def curve_chart(curve: Curve, others: Mapping[str, Curve]) -> go.Figure:
    years = np.arange(1.0, _LONGEST_DRAWN + 1)
    x, y = Axis("Maturity", "years", showgrid=False), Axis("Annual rate", "%")
    plot = Plot(curve.name or "Opening curve", x, y, hovermode="x unified")
    plot.line("Spot", years, curve.spot(years), theme.PRIMARY, line_width=3)
    forward = curve.forward(years - 1, years)
    plot.line("One-year forward", years, forward, theme.MUTED, line_width=1.5)
    for colour, (name, other) in zip(theme.SERIES[1:], others.items(), strict=False):
        plot.line(name, years, other.spot(years), colour, line_dash="dash")
    for trace in plot.figure.data:
        trace.y = trace.y.round(8)  # or a flat curve's axis zooms in on rounding errors
    if 0 < curve.last_liquid_point < _LONGEST_DRAWN:
        plot.mark("Last liquid point", curve.last_liquid_point, theme.MUTED, y=0, xanchor="left")
    return plot.figure


def copula_chart(effect: TailEffect) -> go.Figure:
    title = "One year's equity and property returns under each copula"
    plot = Plot(title, Axis("Equity", "%"), Axis("Property", "%"), legend_itemsizing="constant")
    for position, (copula, returns) in enumerate(zip(COPULAS, effect.returns, strict=True)):
        panel, left = str(position + 1 if position else ""), position * 0.34
        place = {"domain": [left, left + 0.31], "matches": "x" if position else None}
        plot.figure.layout[f"xaxis{panel}"] = plot.x.layout | place
        (x, y), colour = returns.round(4).T, theme.faded(theme.SERIES[position], 0.55)
        plot.dots(copula.capitalize(), x, y, colour, 4, xaxis=f"x{panel}", hover="")
    return plot.figure


def check_chart(check: Check) -> go.Figure:
    """Estimates by date inside the band that a correct generator keeps to."""
    kept = check.testable
    years, estimate = check.years[kept], check.estimate[kept]
    x, spans, size = Axis("Year" if check.years[0] else "", showgrid=False), years, 7
    if len(years) == 1:
        name = f"Year {years[0]:g}" if years[0] else "Average over all dates"
        x, spans, size = (
            named_axis(years, [name], showgrid=False),
            years + np.array([-0.5, 0.5]),
            12,
        )
    title = f"{check.name}: {'within' if check.passed else 'outside'} its band"
    plot = Plot(title, x, _MEAN, hovermode="x unified")
    low, high, expected = (
        np.resize(each[kept], len(spans)) for each in (check.low, check.high, check.expected)
    )
    plot.band("Allowed band", spans, low, high, theme.MUTED)
    plot.line("Theory", spans, expected, theme.INK, **DASHED)
    colours = np.where(check.strain[kept] > 1, theme.BAD, theme.PRIMARY)
    return plot.dots("Scenarios", years, estimate, colours.tolist(), size)


def convergence_chart(validation: Validation, check: Check) -> go.Figure:
    year, sizes, (estimate, error) = check.years[check.last], validation.sizes, check.running.T
    title = f"Convergence{f' at year {year:g}' if year else ''} as scenarios add up"
    plot = Plot(title, log_axis("Scenarios", "count", sizes, ",d"), _MEAN, hovermode="x unified")
    plot.band("Two standard errors", sizes, estimate - 2 * error, estimate + 2 * error, theme.MUTED)
    plot.line("Theory", sizes, np.full(len(sizes), check.expected[check.last]), theme.INK, **DASHED)
    plot.line("Scenarios", sizes, estimate, theme.PRIMARY, mode="lines+markers")
    return plot.figure.update_xaxes(showgrid=False, dtick="D2")


def reduction_chart(error: ReductionError) -> go.Figure:
    title = "What an option loses in value when the set is averaged down to fewer paths"
    x = Axis("Expiry of an equity put", "years", showgrid=False)
    plot = Plot(title, x, Axis("Error in its value", "%"), hovermode="x unified")
    years = np.arange(1, len(error.full) + 1)
    noise = 2 * error.full_error / np.maximum(error.full, 1e-9)
    plot.band("Monte Carlo error of the full set", years, -noise, noise, theme.MUTED)
    for colour, count, gaps in zip(theme.SERIES, error.counts, error.relative(), strict=False):
        plot.line(f"{count} paths", years, gaps, colour)
    return plot.figure
