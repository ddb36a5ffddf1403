"""Charts of the lines of business."""

from collections.abc import Sequence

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


def log_axis(title: str, unit: Unit, values: ArrayLike) -> dict[str, object]:
    """With ticks at powers of ten, or at 1, 2 and 5 times them over a narrow range."""
    positive = np.asarray(values)[np.asarray(values) > 0]
    wide = len(positive) > 0 and positive.max() > 60 * positive.min()
    return axis(
        title,
        unit,
        type="log",
        dtick=1 if wide else "D2",
        tickformat=",~r",
        minorloglabels="complete",
        ticksuffix="",
    )


def add_curve(
    figure: go.Figure,
    x: ArrayLike,
    y: ArrayLike,
    name: str,
    colour: str,
    units: tuple[Unit, Unit],
    **style: object,
) -> None:
    """A line of stored values. `style` is Plotly's."""
    trace = {
        "x": shown(x, units[0]),
        "y": shown(y, units[1]),
        "name": label(name),
        "mode": "lines",
        "line": {"color": colour, "width": 2.5},
        "hovertemplate": f"{hover('y', units[1])} at {hover('x', units[0])}",
    }
    figure.add_scatter(**(trace | style))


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


def yearly_claims_chart(line: Line, with_net: bool = False) -> go.Figure:
    claims = profile.yearly_claims(line, with_net)
    unit: Unit = "€m" if claims.centres[-1] > 2e6 else "€"
    figure = theme.figure(
        label(
            f"A year's claims on {line.name}, "
            + ("gross and net" if with_net else "before reinsurance")
        ),
        axis("Claims at opening prices", unit, showgrid=False),
        axis("Share of years", "%", rangemode="tozero"),
        showlegend=with_net,
    )
    for side, name in enumerate(("Gross", "Net")[: 1 + with_net]):
        colour = theme.SERIES[side]
        add_curve(
            figure,
            claims.centres,
            claims.chances[side],
            name,
            colour,
            (unit, "%"),
            fill="tozeroy",
            fillcolor=faded(colour, 0.25),
        )
        words = f"1 in 200: {money(claims.quantile[side])}"
        add_mark(figure, float(shown(claims.quantile[side], unit)), words, colour, 1 - 0.08 * side)
    return figure


def book_size_chart(line: Line, skewness: bool) -> go.Figure:
    sizes = profile.book_sizes(line)
    values = sizes.skewness if skewness else sizes.variation
    unit: Unit = "" if skewness else "%"
    name = "Skewness" if skewness else "Standard deviation over mean"
    figure = theme.figure(
        "Skew as the book grows" if skewness else "Volatility as the book grows",
        log_axis("Policies", "count", sizes.policies) | {"tickformat": "~s"},
        log_axis(name, unit, values),
    )
    add_curve(figure, sizes.policies[:-1], values[:-1], "Any size", theme.PRIMARY, ("count", unit))
    marker = {"color": theme.ACCENT, "size": 12}
    add_curve(
        figure,
        sizes.policies[-1:],
        values[-1:],
        line.name,
        theme.ACCENT,
        ("count", unit),
        mode="markers",
        marker=marker,
    )
    return figure


def claim_numbers_chart(line: Line) -> go.Figure:
    numbers = profile.claim_numbers(line)
    figure = theme.figure(
        label(f"Number of claims in a year on {line.name}"),
        axis("Claims", "count", showgrid=False),
        axis("Relative chance", "%", rangemode="tozero"),
    )
    laws = (
        ("The line", numbers.chances, theme.PRIMARY),
        ("Poisson of the same mean", numbers.poisson, theme.MUTED),
    )
    for name, chances, colour in laws:
        add_curve(
            figure,
            numbers.counts,
            chances / max(chances.max(), 1e-300),
            name,
            colour,
            ("count", "%"),
        )
    return figure


def large_claims_chart(line: Line) -> go.Figure:
    costs, counts = profile.large_claims(line)
    figure = theme.figure(
        label(f"Claims a year above each cost on {line.name}"),
        log_axis("Cost of a claim", "€", costs),
        log_axis("Claims a year", "", counts),
        showlegend=False,
    )
    add_curve(figure, costs, counts, "Claims a year", theme.PRIMARY, ("€", ""))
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
        add_curve(
            figure, np.arange(len(paid)), paid, line.name, colour, ("", "%"), mode="lines+markers"
        )
    return figure


def duration_chart(cases: Sequence[DurationCase]) -> go.Figure:
    figure = theme.figure(
        "Risk added by holding another duration than the safest",
        axis("Duration of the government bonds", "years", showgrid=False),
        axis("Added standard deviation", "€m", rangemode="tozero"),
    )
    for position, case in enumerate(cases):
        sizes = [14 if years == case.best else 6 for years in DURATIONS]
        add_curve(
            figure,
            DURATIONS,
            case.deviation - case.deviation.min(),
            case.name,
            theme.SERIES[position],
            ("years", "€m"),
            mode="lines+markers",
            marker={"size": sizes, "opacity": 1},
            cliponaxis=False,
        )
    return figure
