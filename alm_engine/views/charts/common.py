"""Charts that several pages share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.section import Unit
from alm_engine.study.fields import SCALE, rounded
from alm_engine.views.charts import theme
from alm_engine.views.charts.plot import NO_GHOST, Axis, Plot, bar_labels, named_axis, shown

FAN_PROBABILITIES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)
YEAR = Axis("Year", showgrid=False)


def fan_chart(x: ArrayLike, paths: Floats, *, title: str, y_title: str, unit: Unit) -> go.Figure:
    """The median and central bands of `paths` (scenario, date)."""
    plot = Plot(title, YEAR, Axis(y_title, unit))
    return add_fan(plot, x, FAN_PROBABILITIES, np.quantile(paths, FAN_PROBABILITIES, axis=0))


def add_fan(
    plot: Plot, x: ArrayLike, levels: Sequence[float], rows: Floats, colour: str = theme.PRIMARY
) -> go.Figure:
    """Bands from the outermost of the rising `levels` inwards; one left in the middle is a line.

    `rows` is (level, date).
    """
    quantiles = dict(zip(levels, rows, strict=True))

    def add(level: float, name: str = "", width: float = 0, **style: Any) -> None:
        words = "Median" if level == 0.5 else f"{level * 100:g}% quantile"
        style["hover"] = f"{words}: {plot.y.hover('y')}<extra></extra>"
        style["meta"] = {"baseline": level in (levels[0], 0.5, levels[-1]), "series": words}
        plot.line(name or words, x, quantiles[level], colour, line_width=width, **style)

    for depth in range(len(levels) // 2):
        low, high = levels[depth], levels[-1 - depth]
        band = f"{low * 100:g}% to {high * 100:g}%"
        add(low, showlegend=False, legendgroup=band)
        shade = theme.faded(colour, 0.14 + 0.07 * depth)
        add(high, band, legendgroup=band, fill="tonexty", fillcolor=shade)
    if len(levels) % 2:
        add(levels[len(levels) // 2], width=2.5)
    return plot.figure.update_layout(hovermode="x unified")


def add_shares(
    plot: Plot, name: str, centres: Floats, shares: Floats, colour: str, **style: Any
) -> None:
    """A distribution in even bins, whose width lets a baseline's be scaled to match."""
    meta = {"baseline": True, "bin": float(shown(centres[1] - centres[0], plot.x.unit))}
    shade = theme.faded(colour, 0.3)
    plot.line(name, centres, shares, colour, fill="tozeroy", fillcolor=shade, meta=meta, **style)


def histogram(
    samples: Floats | Mapping[str, Floats],
    *,
    title: str,
    x_title: str,
    unit: Unit,
    marks: Mapping[str, float] | None = None,
    bins: int = 60,
) -> go.Figure:
    """The share of scenarios in each bin, binned here so that the browser gets few points."""
    series = samples if isinstance(samples, Mapping) else {"Scenarios": samples}
    low = min(values.min() for values in series.values())
    high = max(values.max() for values in series.values())
    # Outcomes that differ only by rounding cannot fill `bins` distinct bins.
    one = 1 / SCALE.get(unit, 1.0)
    room = max(abs(high), one) * 0.01 if np.isclose(low, high, rtol=1e-9, atol=1e-12 * one) else 0.0
    edges = np.linspace(low - room, high + room, bins + 1)
    x, y = Axis(x_title, unit, showgrid=False), Axis("Share of scenarios", "%", rangemode="tozero")
    plot, centres = Plot(title, x, y, showlegend=len(series) > 1), (edges[:-1] + edges[1:]) / 2
    for position, (name, values) in enumerate(series.items()):
        shares, colour = np.histogram(values, edges)[0] / values.size, theme.series(position)
        add_shares(plot, name, centres, shares, colour, line_shape="hvh", line_width=1.5)
    if marks:  # Their labels go in a band above the tallest bin.
        tallest = max(trace.y.max() for trace in plot.figure.data)
        plot.figure.update_yaxes(range=[0, tallest / max(0.96 - 0.08 * len(marks), 0.5)])
        for position, (name, value) in enumerate(marks.items()):
            side = "left" if value < low + 0.8 * (high - low) else "right"
            plot.mark(f"{name}: {rounded(value, unit)}", value, y=1 - 0.08 * position, xanchor=side)
    return plot.figure


def waterfall(
    steps: Sequence[tuple[str, float | None]],
    *,
    title: str,
    y_title: str,
    unit: Unit,
    colours: Mapping[str, str] | None = None,
) -> go.Figure:
    """Each amount starts where the last one ended; None draws the running total."""
    bases, heights, fills = [], [], []
    total = 0.0
    for name, amount in steps:
        bases.append(0.0 if amount is None else total)
        heights.append(total if amount is None else amount)
        usual = theme.INK if amount is None else theme.PRIMARY if amount >= 0 else theme.ACCENT
        fills.append((colours or {}).get(name, usual))
        total += amount or 0.0
    places = range(len(steps))
    x = named_axis(places, [name for name, _ in steps], showgrid=False)
    plot = Plot(title, x, Axis(y_title, unit), showlegend=False, margin_t=44)
    words = bar_labels(heights, unit) | {"hover": "%{x}: %{text}<extra></extra>"}
    return plot.bars(y_title, places, heights, fills, base=shown(bases, unit), **words)


def tornado(
    labels: Sequence[str],
    lows: ArrayLike,
    highs: ArrayLike,
    *,
    title: str,
    x_title: str,
    unit: Unit,
) -> go.Figure:
    """The change in a figure when each assumption moves down and up, the widest on top."""
    moves = np.array([lows, highs])
    order = np.argsort(np.ptp(np.vstack([np.nan_to_num(moves), np.zeros(len(labels))]), axis=0))
    y = Axis(type="category", showgrid=False, ticklabelstandoff=6)
    height = max(theme.HEIGHT, 110 + 28 * len(labels))
    plot = Plot(title, Axis(x_title, unit), y, barmode="overlay", height=height)
    # Two moves in the same direction would hide each other, so they share the row's height.
    alike, rows = (moves[0] * moves[1] > 0)[order], [labels[row] for row in order]
    for side, (name, colour) in enumerate((("Down", theme.ACCENT), ("Up", theme.PRIMARY))):
        width, offset = np.where(alike, 0.35, 0.7), np.where(alike, -0.35 * side, -0.35)
        plot.bars(name, moves[side, order], rows, colour, width=width, offset=offset, meta=NO_GHOST)
    return plot.figure
