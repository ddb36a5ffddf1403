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
from alm_engine.views.charts.plot import Axis, Plot, label, named_axis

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
    title = f"{triangle.origins[-1]} has reached {reached} of its ultimate (dotted: projected)"
    y = Axis("Cumulative amount", unit, rangemode="tozero")
    plot = Plot(title, Axis("Development", "years"), y)
    origins = range(len(triangle.origins))[-_MOST_LINES:]
    ends = (origins[0], origins[-1])
    colours = sample_colorscale([theme.MUTED, theme.PRIMARY], len(origins) - 1 or 2)
    for origin, colour in zip(origins, [*colours[: len(origins) - 1], theme.ACCENT], strict=True):
        name, width = triangle.origins[origin], 3 if origin == origins[-1] else 1.5
        listed = len(origins) <= 12 or origin in ends
        known = {"mode": "lines+markers", "marker_size": 5, "showlegend": listed}
        projected = {"line_dash": "dot", "showlegend": False}
        for words, amounts, style in (
            (name, development.cumulative[origin], known),
            (f"{name} projected", reserves.projected[origin], projected),
        ):
            present = np.flatnonzero(~np.isnan(amounts))
            plot.line(words, years[present], amounts[present], colour, line_width=width, **style)
    return plot.figure


def residual_chart(reserves: Reserves, against: Against) -> go.Figure:
    """Standardised link ratios; each point carries its `ratio_code`."""
    triangle, development = reserves.triangle, reserves.development
    residuals = standardised_residuals(development)
    origins, steps = np.nonzero(~np.isnan(residuals))
    values, used = residuals[origins, steps], development.used[origins, steps]
    stride = triangle.origin_months / triangle.development_months
    if against == "development":
        x = _ages_in_years(triangle, residuals.shape[1])[steps]
        x_axis = Axis("Age at the start of the step", "years", zeroline=False)
    else:
        x = origins.astype(float) if against == "origin" else origins + (steps + 2) / stride - 1
        every = -(-len(triangle.origins) // 12)
        ticks, names = range(0, len(triangle.origins), every), triangle.origins[::every]
        x_axis = named_axis(
            ticks, names, title="Origin" if against == "origin" else "Period of payment"
        )
    outlying = int((abs(values[used]) > _OUTLYING).sum())
    title = f"{outlying} of {used.sum()} link ratios lie beyond two standard deviations"
    plot, shade = Plot(title, x_axis, Axis("Standardised residual")), theme.faded(theme.MUTED, 0.12)
    plot.figure.add_hrect(-_OUTLYING, _OUTLYING, fillcolor=shade, line_width=0, layer="below")
    places, groups = np.unique(x[used], return_inverse=True)
    means = np.bincount(groups, values[used]) / np.bincount(groups)
    plot.line("Mean", places, means, theme.ACCENT, hover="")
    ratios = development.link_ratios
    for chosen, name, colour, size, symbol in (
        (used, "Used", theme.PRIMARY, 9 if len(x) < 300 else 4, None),
        (~used, "Left out", theme.BAD, 10, "x"),
    ):
        points = list(zip(origins[chosen].tolist(), steps[chosen].tolist(), strict=True))
        words = {
            "customdata": [ratio_code(*point) for point in points],
            "text": [label(ratio_name(triangle, *point, ratios[point])) for point in points],
            "hover": "%{text}<extra></extra>",
        }
        plot.dots(name, x[chosen], values[chosen], colour, size, marker_symbol=symbol, **words)
    return plot.figure


def ratio_name(triangle: Triangle, origin: int, step: int, ratio: float) -> str:
    age = triangle.first_age + step * triangle.development_months
    size = f"{ratio:.3f}" if np.isfinite(ratio) else "from zero"
    return (
        f"{triangle.origins[origin]}, {age} to {age + triangle.development_months} months: {size}"
    )


def pattern_chart(pattern: Sequence[float], current: Sequence[float]) -> go.Figure:
    """The pattern that the triangle would give a line, beside the one that it has."""
    delay = float(np.arange(len(pattern)) @ np.asarray(pattern))
    title = f"Claims are paid {delay:.1f} years after their accident year, on average"
    x = Axis("Years after the accident year", showgrid=False, tickformat="d")
    plot = Plot(title, x, Axis("Share paid", "%"))
    plot.bars("The line today", range(len(current)), current, theme.MUTED)
    return plot.bars("From the triangle", range(len(pattern)), pattern, theme.PRIMARY)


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
