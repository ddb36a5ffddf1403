"""A triangle's development, link ratios, residuals and payment pattern."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from alm_engine.arrays import Floats
from alm_engine.claims.reserving.estimate import Reserves
from alm_engine.claims.reserving.prediction_error import standardised_residuals
from alm_engine.claims.reserving.section import Triangle
from alm_engine.section import Unit
from alm_engine.units import money, percent
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import histogram
from alm_engine.views.charts.theme import axis, hover, label, shown

Against = Literal["development", "origin", "calendar"]
_MOST_LINES = 24
_OUTLYING = 2.0


def amount_unit(reserves: Reserves) -> Unit:
    return "€m" if abs(reserves.ultimate).mean() >= 2e6 else "€"


def ratio_code(origin: int, step: int) -> str:
    """How a link ratio is named in a chart's points and in the address."""
    return f"{origin}-{step}"


def development_chart(reserves: Reserves) -> go.Figure:
    """The latest origins, as known and as projected."""
    unit, triangle, development = amount_unit(reserves), reserves.triangle, reserves.development
    years = _ages_in_years(triangle, reserves.projected.shape[1])
    reached = percent(development.developed[development.ends[-1]], 0)
    figure = theme.figure(
        f"{label(triangle.origins[-1])} has reached {reached} of its ultimate (dotted: projected)",
        axis("Development", "years"),
        axis("Cumulative amount", unit, rangemode="tozero"),
    )
    origins = range(len(triangle.origins))[-_MOST_LINES:]
    ends = (origins[0], origins[-1])
    colours = sample_colorscale([theme.MUTED, theme.PRIMARY], len(origins) - 1 or 2)
    for origin, colour in zip(origins, [*colours[: len(origins) - 1], theme.ACCENT], strict=True):
        name = label(triangle.origins[origin])
        for amounts, dash, kind in (
            (development.cumulative[origin], "solid", "known"),
            (reserves.projected[origin], "dot", "projected"),
        ):
            present = np.flatnonzero(~np.isnan(amounts))
            figure.add_scatter(
                x=years[present],
                y=shown(amounts[present], unit),
                name=f"{name} {kind}" if kind == "projected" else name,
                showlegend=kind == "known" and (len(origins) <= 12 or origin in ends),
                mode="lines+markers" if kind == "known" else "lines",
                marker={"size": 5},
                line={"color": colour, "dash": dash, "width": 3 if origin == origins[-1] else 1.5},
                hovertemplate=f"{hover('y', unit)} after {hover('x', 'years')} years",
            )
    return figure


def residual_chart(reserves: Reserves, against: Against) -> go.Figure:
    """Standardised link ratios; each point carries its `ratio_code`."""
    triangle, development = reserves.triangle, reserves.development
    residuals = standardised_residuals(development)
    origins, steps = np.nonzero(~np.isnan(residuals))
    values, used = residuals[origins, steps], development.used[origins, steps]
    stride = triangle.origin_months / triangle.development_months
    x, x_axis = {
        "development": (
            _ages_in_years(triangle, residuals.shape[1])[steps],
            axis("Age at the start of the step", "years"),
        ),
        "origin": (origins, _period_axis("Origin", triangle.origins)),
        "calendar": (
            origins + (steps + 2) / stride - 1,
            _period_axis("Period of payment", triangle.origins),
        ),
    }[against]
    outlying = int((abs(values[used]) > _OUTLYING).sum())
    figure = theme.figure(
        f"{outlying} of {used.sum()} link ratios lie beyond two standard deviations",
        x_axis | {"zeroline": False},
        axis("Standardised residual"),
    )
    figure.add_hrect(
        y0=-_OUTLYING,
        y1=_OUTLYING,
        fillcolor=theme.faded(theme.MUTED, 0.12),
        line_width=0,
        layer="below",
    )
    places, groups = np.unique(x[used], return_inverse=True)
    figure.add_scatter(
        x=places,
        y=np.bincount(groups, values[used]) / np.bincount(groups),
        name="Mean",
        mode="lines",
        line={"color": theme.ACCENT},
        hoverinfo="skip",
    )
    ratios = development.link_ratios
    for chosen, name, marker in (
        (used, "Used", {"color": theme.PRIMARY, "size": 9 if len(x) < 300 else 4}),
        (~used, "Left out", {"color": theme.BAD, "size": 10, "symbol": "x"}),
    ):
        points = list(zip(origins[chosen].tolist(), steps[chosen].tolist(), strict=True))
        figure.add_scatter(
            x=x[chosen],
            y=values[chosen],
            name=name,
            mode="markers",
            marker=marker,
            customdata=[ratio_code(*point) for point in points],
            text=[label(ratio_name(triangle, *point, ratios[point])) for point in points],
            hovertemplate="%{text}<extra></extra>",
        )
    return figure


def ratio_name(triangle: Triangle, origin: int, step: int, ratio: float) -> str:
    age = triangle.first_age + step * triangle.development_months
    size = f"{ratio:.3f}" if np.isfinite(ratio) else "from zero"
    return (
        f"{triangle.origins[origin]}, {age} to {age + triangle.development_months} months: {size}"
    )


def pattern_chart(pattern: Sequence[float], current: Sequence[float]) -> go.Figure:
    """The pattern that the triangle would give a line, beside the one that it has."""
    delay = float(np.arange(len(pattern)) @ np.asarray(pattern))
    figure = theme.figure(
        f"Claims are paid {delay:.1f} years after their accident year, on average",
        axis("Years after the accident year", showgrid=False, tickformat="d"),
        axis("Share paid", "%"),
    )
    for name, shares, colour in (
        ("The line today", current, theme.MUTED),
        ("From the triangle", pattern, theme.PRIMARY),
    ):
        figure.add_bar(
            x=np.arange(len(shares)),
            y=shown(shares, "%"),
            name=name,
            marker_color=colour,
            hovertemplate=hover("y", "%"),
        )
    return figure


def bootstrap_chart(totals: Floats, reserves: Reserves) -> go.Figure:
    low, extreme, high = np.quantile(totals, [0.0005, 0.995, 0.9995])
    return histogram(
        # A resampled factor near a division by zero would squeeze all else into one bar.
        np.clip(totals, low, high),
        title=f"One bootstrap sample in 200 pays more than {money(extreme)}",
        x_title="Future payments",
        unit=amount_unit(reserves),
        marks={"Chain ladder": reserves.chain_ladder_reserve, "99.5%": float(extreme)},
    )


def _ages_in_years(triangle: Triangle, count: int) -> Floats:
    return (triangle.first_age + triangle.development_months * np.arange(count)) / 12


def _period_axis(title: str, origins: Sequence[str]) -> dict[str, object]:
    ticks = range(0, len(origins), -(-len(origins) // 12))
    return axis(title, tickvals=list(ticks), ticktext=[label(origins[tick]) for tick in ticks])
