"""Charts of the lines of business."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from alm_engine.api.duration import DURATIONS, DurationCase
from alm_engine.claims import profile
from alm_engine.claims.line import Line
from alm_engine.claims.outlook import FAN_ITEMS, LEVELS, LiabilityOutlook
from alm_engine.section import Unit
from alm_engine.units import money
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import YEAR, add_fan, add_shares
from alm_engine.views.charts.plot import Axis, Plot, log_axis, sized_markers


def projection_chart(outlook: LiabilityOutlook, item: str, row: int, name: str) -> go.Figure:
    bands, title = outlook.fans[item][:, row], FAN_ITEMS[item]
    plot = Plot(f"{title} of {name}, net of reinsurance", YEAR, Axis(title, "€m"))
    return add_fan(plot, np.arange(1, bands.shape[1] + 1), LEVELS, bands)


def yearly_claims_chart(name: str, claims: profile.YearlyClaims, net: bool = False) -> go.Figure:
    title = f"A year's claims on {name}, {'gross and net' if net else 'before reinsurance'}"
    x = Axis("Claims at opening prices", "€m" if claims.centres[-1] > 2e6 else "€", showgrid=False)
    plot = Plot(title, x, Axis("Share of years", "%", rangemode="tozero"), showlegend=net)
    for side, basis in enumerate(("Gross", "Net")[: 1 + net]):
        colour, worst = theme.SERIES[side], claims.quantile[side]
        add_shares(plot, basis, claims.centres, claims.chances[side], colour)
        plot.mark(f"1 in 200: {money(worst)}", worst, colour, y=1 - 0.08 * side)
    return plot.figure


def book_size_chart(name: str, sizes: profile.BookSizes, skewness: bool) -> go.Figure:
    values = sizes.skewness if skewness else sizes.variation
    unit: Unit = "" if skewness else "%"
    title = "Skew as the book grows" if skewness else "Volatility as the book grows"
    y = log_axis("Skewness" if skewness else "Standard deviation over mean", unit, values)
    plot = Plot(title, log_axis("Policies", "count", sizes.policies, "~s"), y)
    plot.line("Any size", sizes.policies[:-1], values[:-1], theme.PRIMARY)
    return plot.dots(name, sizes.policies[-1:], values[-1:], theme.ACCENT, 12)


def claim_numbers_chart(name: str, numbers: profile.ClaimNumbers) -> go.Figure:
    x, y = Axis("Claims", "count", showgrid=False), Axis("Relative chance", "%", rangemode="tozero")
    plot = Plot(f"Number of claims in a year on {name}", x, y)
    for law, chances, colour in (
        ("The line", numbers.chances, theme.PRIMARY),
        ("Poisson of the same mean", numbers.poisson, theme.MUTED),
    ):
        plot.line(law, numbers.counts, chances / max(chances.max(), 1e-300), colour)
    return plot.figure


def large_claims_chart(line: Line) -> go.Figure:
    costs, counts = profile.large_claims(line)
    x, y = log_axis("Cost of a claim", "€", costs), log_axis("Claims a year", "", counts)
    plot = Plot(f"Claims a year above each cost on {line.name}", x, y, showlegend=False)
    if line.has_non_proportional_cover and costs[0] < line.reinsurance.excess_priority < costs[-1]:
        plot.mark("Excess of loss priority", line.reinsurance.excess_priority)
    return plot.line("Claims a year", costs, counts, theme.PRIMARY)


def pattern_chart(lines: Sequence[Line]) -> go.Figure:
    x = Axis("Years since the year of the claim", showgrid=False)
    y = Axis("Paid so far", "%", rangemode="tozero")
    plot = Plot("How fast each line pays", x, y, showlegend=True)
    for position, line in enumerate(lines):
        paid = np.cumsum(line.pattern)
        plot.line(line.name, range(len(paid)), paid, theme.series(position), mode="lines+markers")
    return plot.figure


def duration_chart(cases: Sequence[DurationCase]) -> go.Figure:
    x = Axis("Duration of the government bonds", "years", showgrid=False)
    y = Axis("Added standard deviation", "€m", rangemode="tozero")
    plot = Plot("Risk added by holding another duration than the safest", x, y)
    for position, case in enumerate(cases):
        style = sized_markers([14 if years == case.best else 6 for years in DURATIONS])
        added = case.deviation - case.deviation.min()
        plot.line(case.name, DURATIONS, added, theme.SERIES[position], cliponaxis=False, **style)
    return plot.figure
