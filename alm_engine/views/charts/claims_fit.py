"""Charts that show how well a law fits claims data."""

import numpy as np
import plotly.graph_objects as go

from alm_engine.claims.fitting.frequency import (
    ClaimCounts,
    FrequencyAnalysis,
    FrequencyFit,
    count_range,
    rows_by_count,
)
from alm_engine.claims.fitting.severity import (
    MODEL_LABELS,
    SeverityAnalysis,
    SeverityFit,
)
from alm_engine.views.charts import theme
from alm_engine.views.charts.liabilities import add_curve, add_mark, log_axis
from alm_engine.views.charts.theme import axis

_DOTS = {"mode": "markers", "marker": {"color": theme.PRIMARY, "size": 5}}
_MOST_BARS = 12


def quantile_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    observed = analysis.quantiles
    # A gamma's lowest quantiles can be so near 0 that they would squeeze out all the rest.
    kept = fit.quantiles > observed.min() / 100
    figure = theme.figure(
        "QQ plot: observed against fitted",
        log_axis("Fitted quantile", "€", observed) | {"tickformat": "~s"},
        log_axis("Observed quantile", "€", observed) | {"tickformat": "~s"},
    )
    add_curve(
        figure,
        fit.quantiles[kept],
        observed[kept],
        MODEL_LABELS[fit.model],
        theme.PRIMARY,
        ("€", "€"),
        **_DOTS,
    )
    ends = observed[[0, -1]]
    add_curve(
        figure,
        ends,
        ends,
        "Perfect fit",
        theme.INK,
        ("€", "€"),
        line={"color": theme.INK, "dash": "dash", "width": 1.5},
    )
    return figure


def mean_excess_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    upper = analysis.thresholds >= np.interp(0.5, analysis.chances, analysis.quantiles)
    thresholds, observed = analysis.thresholds[upper], analysis.mean_excess[upper]
    figure = theme.figure(
        "Mean excess over each cost",
        log_axis("Cost", "€", thresholds) | {"tickformat": "~s"},
        log_axis("Mean excess", "€", observed) | {"tickformat": "~s"},
    )
    add_curve(figure, thresholds, observed, "Observed", theme.PRIMARY, ("€", "€"), **_DOTS)
    add_curve(
        figure,
        thresholds,
        fit.mean_excess[upper],
        MODEL_LABELS[fit.model],
        theme.ACCENT,
        ("€", "€"),
    )
    if fit.severity.tail_probability:
        add_mark(figure, analysis.threshold, "Threshold", theme.INK)
    return figure


def counts_chart(data: ClaimCounts, analysis: FrequencyAnalysis, fit: FrequencyFit) -> go.Figure:
    return _by_year(data, fit) if data.by == "year" else _by_policy(data, analysis)


def _by_year(data: ClaimCounts, fit: FrequencyFit) -> go.Figure:
    years = np.array(data.years) if data.years else np.arange(1, len(data.counts) + 1)
    figure = theme.figure(
        f"Claims each year, against the {MODEL_LABELS[fit.law].replace('Neg', 'neg')} fit",
        axis("Year", showgrid=False, tickformat="d", dtick=max(len(years) // 12, 1)),
        axis("Claims", "count"),
    )
    low, high = count_range(fit, data.exposures)
    edge = {"width": 0, "color": theme.ACCENT}
    add_curve(
        figure, years, low, "5% quantile", theme.ACCENT, ("", "count"), line=edge, showlegend=False
    )
    add_curve(
        figure,
        years,
        high,
        "5% to 95%",
        theme.ACCENT,
        ("", "count"),
        line=edge,
        fill="tonexty",
        fillcolor=theme.faded(theme.ACCENT, 0.2),
    )
    add_curve(
        figure, years, fit.frequency * data.exposures, "Fitted mean", theme.ACCENT, ("", "count")
    )
    add_curve(
        figure,
        years,
        data.counts,
        "Observed",
        theme.PRIMARY,
        ("", "count"),
        mode="markers",
        marker={"color": theme.PRIMARY, "size": 10},
    )
    return figure


def _by_policy(data: ClaimCounts, analysis: FrequencyAnalysis) -> go.Figure:
    most = int(min(data.counts.max(), _MOST_BARS))
    observed = np.bincount(data.counts[data.counts <= most].astype(int), minlength=most + 1)
    figure = theme.figure(
        "Policies by number of claims, observed and fitted",
        axis("Claims on the policy", showgrid=False, dtick=1),
        log_axis("Policies", "count", np.append(observed, 0.1)),
    )
    figure.add_bar(
        x=np.arange(most + 1),
        y=observed,
        name="Observed",
        marker_color=theme.faded(theme.PRIMARY, 0.6),
    )
    for fit in analysis.fits:
        colour = theme.ACCENT if fit.mixing_variance else theme.GOOD
        add_curve(
            figure,
            np.arange(most + 1),
            rows_by_count(data, fit, most),
            MODEL_LABELS[fit.law],
            colour,
            ("", ""),
            mode="lines+markers",
        )
    return figure
