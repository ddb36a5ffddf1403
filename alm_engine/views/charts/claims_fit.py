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
from alm_engine.views.charts.plot import DASHED, Axis, Plot, log_axis

_MOST_BARS = 12


def quantile_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    observed = analysis.quantiles
    # A gamma's lowest quantiles can be so near 0 that they would squeeze out all the rest.
    kept = fit.quantiles > observed.min() / 100
    x, y = (log_axis(f"{kind} quantile", "€", observed, "~s") for kind in ("Fitted", "Observed"))
    plot, ends = Plot("QQ plot: observed against fitted", x, y), observed[[0, -1]]
    plot.dots(MODEL_LABELS[fit.model], fit.quantiles[kept], observed[kept], theme.PRIMARY, 5)
    return plot.line("Perfect fit", ends, ends, theme.INK, **DASHED)


def mean_excess_chart(analysis: SeverityAnalysis, fit: SeverityFit) -> go.Figure:
    upper = analysis.thresholds >= np.interp(0.5, analysis.chances, analysis.quantiles)
    thresholds, observed = analysis.thresholds[upper], analysis.mean_excess[upper]
    x, y = log_axis("Cost", "€", thresholds, "~s"), log_axis("Mean excess", "€", observed, "~s")
    plot = Plot("Mean excess over each cost", x, y)
    plot.dots("Observed", thresholds, observed, theme.PRIMARY, 5)
    if fit.severity.tail_probability:
        plot.mark("Threshold", analysis.threshold)
    return plot.line(MODEL_LABELS[fit.model], thresholds, fit.mean_excess[upper], theme.ACCENT)


def counts_chart(analysis: FrequencyAnalysis, fit: FrequencyFit) -> go.Figure:
    data = analysis.data
    return _by_year(data, fit) if data.by == "year" else _by_policy(data, analysis)


def _by_year(data: ClaimCounts, fit: FrequencyFit) -> go.Figure:
    years = np.array(data.years) if data.years else np.arange(1, len(data.counts) + 1)
    title = f"Claims each year, against the {MODEL_LABELS[fit.law].replace('Neg', 'neg')} fit"
    x = Axis("Year", showgrid=False, tickformat="d", dtick=max(len(years) // 12, 1))
    plot = Plot(title, x, Axis("Claims", "count"))
    low, high = count_range(fit, data.exposures)
    plot.band("5% to 95%", years, low, high, theme.ACCENT, "5% quantile")
    plot.line("Fitted mean", years, fit.frequency * data.exposures, theme.ACCENT)
    return plot.dots("Observed", years, data.counts, theme.PRIMARY, 10)


def _by_policy(data: ClaimCounts, analysis: FrequencyAnalysis) -> go.Figure:
    most = int(min(data.counts.max(), _MOST_BARS))
    observed = np.bincount(data.counts[data.counts <= most].astype(int), minlength=most + 1)
    x = Axis("Claims on the policy", showgrid=False, dtick=1)
    y = log_axis("Policies", "count", np.append(observed, 0.1))
    plot, counts = Plot("Policies by number of claims, observed and fitted", x, y), range(most + 1)
    plot.bars("Observed", counts, observed, theme.faded(theme.PRIMARY, 0.6))
    for fit in analysis.fits:
        colour = theme.ACCENT if fit.mixing_variance else theme.GOOD
        fitted = rows_by_count(data, fit, most)
        plot.line(MODEL_LABELS[fit.law], counts, fitted, colour, mode="lines+markers")
    return plot.figure
