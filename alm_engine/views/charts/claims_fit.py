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
from alm_engine.claims.fitting.severity import MODEL_LABELS, SeverityAnalysis, SeverityFit
from alm_engine.views.charts import theme
from alm_engine.views.charts.liabilities import add_mark, curves, log_axis
from alm_engine.views.charts.theme import axis

_MOST_BARS = 12


def quantile_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    observed = analysis.quantiles
    # A gamma's lowest quantiles can be so near 0 that they would squeeze out all the rest.
    kept = fit.quantiles > observed.min() / 100
    figure = theme.figure(
        "QQ plot: observed against fitted",
        log_axis("Fitted quantile", "€", observed, "~s"),
        log_axis("Observed quantile", "€", observed, "~s"),
    )
    add, ends = curves(figure, "€", "€"), observed[[0, -1]]
    add(fit.quantiles[kept], observed[kept], MODEL_LABELS[fit.model], theme.PRIMARY, dots=5)
    add(ends, ends, "Perfect fit", theme.INK, line_dash="dash", line_width=1.5)
    return figure


def mean_excess_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    upper = analysis.thresholds >= np.interp(0.5, analysis.chances, analysis.quantiles)
    thresholds, observed = analysis.thresholds[upper], analysis.mean_excess[upper]
    figure = theme.figure(
        "Mean excess over each cost",
        log_axis("Cost", "€", thresholds, "~s"),
        log_axis("Mean excess", "€", observed, "~s"),
    )
    add = curves(figure, "€", "€")
    add(thresholds, observed, "Observed", theme.PRIMARY, dots=5)
    add(thresholds, fit.mean_excess[upper], MODEL_LABELS[fit.model], theme.ACCENT)
    if fit.severity.tail_probability:
        add_mark(figure, analysis.threshold, "Threshold", theme.INK)
    return figure


def counts_chart(analysis: FrequencyAnalysis, fit: FrequencyFit) -> go.Figure:
    data = analysis.data
    return _by_year(data, fit) if data.by == "year" else _by_policy(data, analysis)


def _by_year(data: ClaimCounts, fit: FrequencyFit) -> go.Figure:
    years = np.array(data.years) if data.years else np.arange(1, len(data.counts) + 1)
    figure = theme.figure(
        f"Claims each year, against the {MODEL_LABELS[fit.law].replace('Neg', 'neg')} fit",
        axis("Year", showgrid=False, tickformat="d", dtick=max(len(years) // 12, 1)),
        axis("Claims", "count"),
    )
    low, high = count_range(fit, data.exposures)
    add, shade = curves(figure, "", "count"), theme.faded(theme.ACCENT, 0.2)
    add(years, low, "5% quantile", theme.ACCENT, line_width=0, showlegend=False)
    add(years, high, "5% to 95%", theme.ACCENT, line_width=0, fill="tonexty", fillcolor=shade)
    add(years, fit.frequency * data.exposures, "Fitted mean", theme.ACCENT)
    add(years, data.counts, "Observed", theme.PRIMARY, dots=10)
    return figure


def _by_policy(data: ClaimCounts, analysis: FrequencyAnalysis) -> go.Figure:
    most = int(min(data.counts.max(), _MOST_BARS))
    observed = np.bincount(data.counts[data.counts <= most].astype(int), minlength=most + 1)
    figure = theme.figure(
        "Policies by number of claims, observed and fitted",
        axis("Claims on the policy", showgrid=False, dtick=1),
        log_axis("Policies", "count", np.append(observed, 0.1)),
    )
    counts, add = np.arange(most + 1), curves(figure, "", "")
    figure.add_bar(
        x=counts, y=observed, name="Observed", marker_color=theme.faded(theme.PRIMARY, 0.6)
    )
    for fit in analysis.fits:
        colour = theme.ACCENT if fit.mixing_variance else theme.GOOD
        add(
            counts,
            rows_by_count(data, fit, most),
            MODEL_LABELS[fit.law],
            colour,
            mode="lines+markers",
        )
    return figure
