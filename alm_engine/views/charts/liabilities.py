"""Charts of the lines of business."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.api.duration import DURATIONS, DurationCase
from alm_engine.claims import profile
from alm_engine.claims.outlook import FAN_ITEMS, LEVELS, LiabilityOutlook
from alm_engine.claims.section import Line
from alm_engine.section import Unit
from alm_engine.units import money
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import quantile_fan
from alm_engine.views.charts.theme import axis, faded, hover, label, shown


def log_axis(title: str, unit: Unit, values: ArrayLike, ticks: str = ",~r") -> dict[str, object]:
    """With ticks at powers of ten, or at 1, 2 and 5 times them over a narrow range."""
    positive = np.asarray(values)[np.asarray(values) > 0]
    wide = len(positive) > 0 and positive.max() > 60 * positive.min()
    labels = {"tickformat": ticks, "minorloglabels": "complete", "ticksuffix": ""}
    return axis(title, unit, type="log", dtick=1 if wide else "D2", **labels)


def curves(figure: go.Figure, x_unit: Unit, y_unit: Unit) -> Callable[..., None]:
    """A function that adds lines of stored values, or dots of a size. `style` is Plotly's."""

    def add(
        x: ArrayLike, y: ArrayLike, name: str, colour: str, dots: int = 0, **style: Any
    ) -> None:
        trace = {"mode": "lines", "line": {"color": colour, "width": 2.5}}
        if dots:
            trace = {"mode": "markers", "marker": {"color": colour, "size": dots}}
        words = f"{hover('y', y_unit)} at {hover('x', x_unit)}"
        points = {"x": shown(x, x_unit), "y": shown(y, y_unit)}
        figure.add_scatter(name=label(name), hovertemplate=words, **points, **(trace | style))

    return add


def add_mark(figure: go.Figure, at: float, words: str, colour: str, height: float = 1.0) -> None:
    line = {"color": colour, "dash": "dash", "width": 1.5}
    figure.add_shape(type="line", x0=at, x1=at, y0=0, y1=1, yref="paper", line=line)
    x = np.log10(max(at, 1e-9)) if figure.layout.xaxis.type == "log" else at
    figure.add_annotation(
        x=x, y=height, yref="paper", text=words, showarrow=False, xanchor="right", xshift=-3
    )


def projection_chart(outlook: LiabilityOutlook, item: str, row: int, name: str) -> go.Figure:
    bands = outlook.fans[item][:, row]
    return quantile_fan(
        np.arange(1, bands.shape[1] + 1),
        dict(zip(LEVELS, bands, strict=True)),
        title=f"{FAN_ITEMS[item]} of {name}, net of reinsurance",
        y_title=FAN_ITEMS[item],
        unit="€m",
    )


def yearly_claims_chart(name: str, claims: profile.YearlyClaims, net: bool = False) -> go.Figure:
    unit: Unit = "€m" if claims.centres[-1] > 2e6 else "€"
    figure = theme.figure(
        label(f"A year's claims on {name}, {'gross and net' if net else 'before reinsurance'}"),
        axis("Claims at opening prices", unit, showgrid=False),
        axis("Share of years", "%", rangemode="tozero"),
        showlegend=net,
    )
    add = curves(figure, unit, "%")
    meta = {"baseline": True, "bin": float(shown(claims.centres[1] - claims.centres[0], unit))}
    for side, basis in enumerate(("Gross", "Net")[: 1 + net]):
        colour, chances = theme.SERIES[side], claims.chances[side]
        area = {"fill": "tozeroy", "fillcolor": faded(colour, 0.25), "meta": meta}
        add(claims.centres, chances, basis, colour, **area)
        words = f"1 in 200: {money(claims.quantile[side])}"
        add_mark(figure, float(shown(claims.quantile[side], unit)), words, colour, 1 - 0.08 * side)
    return figure


def book_size_chart(name: str, sizes: profile.BookSizes, skewness: bool) -> go.Figure:
    values = sizes.skewness if skewness else sizes.variation
    unit: Unit = "" if skewness else "%"
    figure = theme.figure(
        "Skew as the book grows" if skewness else "Volatility as the book grows",
        log_axis("Policies", "count", sizes.policies, "~s"),
        log_axis("Skewness" if skewness else "Standard deviation over mean", unit, values),
    )
    add = curves(figure, "count", unit)
    add(sizes.policies[:-1], values[:-1], "Any size", theme.PRIMARY)
    add(sizes.policies[-1:], values[-1:], name, theme.ACCENT, dots=12)
    return figure


def claim_numbers_chart(name: str, numbers: profile.ClaimNumbers) -> go.Figure:
    figure = theme.figure(
        label(f"Number of claims in a year on {name}"),
        axis("Claims", "count", showgrid=False),
        axis("Relative chance", "%", rangemode="tozero"),
    )
    for law, chances, colour in (
        ("The line", numbers.chances, theme.PRIMARY),
        ("Poisson of the same mean", numbers.poisson, theme.MUTED),
    ):
        relative = chances / max(chances.max(), 1e-300)
        curves(figure, "count", "%")(numbers.counts, relative, law, colour)
    return figure


def large_claims_chart(line: Line) -> go.Figure:
    costs, counts = profile.large_claims(line)
    figure = theme.figure(
        label(f"Claims a year above each cost on {line.name}"),
        log_axis("Cost of a claim", "€", costs),
        log_axis("Claims a year", "", counts),
        showlegend=False,
    )
    curves(figure, "€", "")(costs, counts, "Claims a year", theme.PRIMARY)
    if line.has_non_proportional_cover and costs[0] < line.reinsurance.excess_priority < costs[-1]:
        add_mark(figure, line.reinsurance.excess_priority, "Excess of loss priority", theme.INK)
    return figure


def pattern_chart(lines: Sequence[Line]) -> go.Figure:
    figure = theme.figure(
        "How fast each line pays",
        axis("Years since the year of the claim", showgrid=False),
        axis("Paid so far", "%", rangemode="tozero"),
        showlegend=True,
    )
    for position, line in enumerate(lines):
        paid, colour = np.cumsum(line.pattern), theme.colour("", position)
        curves(figure, "", "%")(np.arange(len(paid)), paid, line.name, colour, mode="lines+markers")
    return figure


def duration_chart(cases: Sequence[DurationCase]) -> go.Figure:
    figure = theme.figure(
        "Risk added by holding another duration than the safest",
        axis("Duration of the government bonds", "years", showgrid=False),
        axis("Added standard deviation", "€m", rangemode="tozero"),
    )
    for position, case in enumerate(cases):
        sizes = [14 if years == case.best else 6 for years in DURATIONS]
        style = {"mode": "lines+markers", "marker": {"size": sizes, "opacity": 1}}
        added, colour = case.deviation - case.deviation.min(), theme.SERIES[position]
        curves(figure, "years", "€m")(
            DURATIONS, added, case.name, colour, cliponaxis=False, **style
        )
    return figure
