"""Charts that several pages share. They take stored units and escape the names they are given."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.section import Unit
from alm_engine.study.fields import rounded
from alm_engine.views.charts import theme
from alm_engine.views.charts.theme import axis, faded, hover, label, shown

FAN_PROBABILITIES = (0.005, 0.05, 0.25, 0.5, 0.75, 0.95, 0.995)


def fan_chart(
    x: ArrayLike,
    paths: Floats,
    *,
    title: str,
    y_title: str,
    unit: Unit,
    x_title: str = "Year",
    colour: str = theme.PRIMARY,
) -> go.Figure:
    """The median and central bands of `paths` (scenario, date)."""
    quantiles = dict(zip(FAN_PROBABILITIES, np.quantile(paths, FAN_PROBABILITIES, 0), strict=True))
    return quantile_fan(
        x, quantiles, title=title, y_title=y_title, unit=unit, x_title=x_title, colour=colour
    )


def quantile_fan(
    x: ArrayLike,
    quantiles: Mapping[float, ArrayLike],
    *,
    title: str,
    y_title: str,
    unit: Unit,
    x_title: str = "Year",
    colour: str = theme.PRIMARY,
) -> go.Figure:
    """Bands between the outermost probabilities inwards; one left in the middle is a line."""
    figure = theme.figure(
        label(title), axis(x_title, showgrid=False), axis(y_title, unit), hovermode="x unified"
    )
    levels = sorted(quantiles)

    def add(level: float, **style: object) -> None:
        words = "Median" if level == 0.5 else f"{level * 100:g}% quantile"
        trace = {
            "x": np.asarray(x),
            "y": shown(quantiles[level], unit),
            "name": words,
            "mode": "lines",
            "line": {"width": 0, "color": colour},
            "hovertemplate": f"{words}: {hover('y', unit)}<extra></extra>",
            "meta": {"baseline": level in (levels[0], 0.5, levels[-1]), "series": words},
        }
        figure.add_scatter(**(trace | style))

    for depth in range(len(levels) // 2):
        low, high = levels[depth], levels[-1 - depth]
        band = f"{low * 100:g}% to {high * 100:g}%"
        add(low, showlegend=False, legendgroup=band)
        shade = faded(colour, 0.14 + 0.07 * depth)
        add(high, name=band, legendgroup=band, fill="tonexty", fillcolor=shade)
    if len(levels) % 2:
        add(levels[len(levels) // 2], line={"width": 2.5, "color": colour})
    return figure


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
    scaled = {name: shown(values, unit) for name, values in series.items()}
    low = min(values.min() for values in scaled.values())
    high = max(values.max() for values in scaled.values())
    # Outcomes that differ only by rounding cannot fill `bins` distinct bins.
    room = max(abs(high), 1.0) * 0.01 if np.isclose(low, high, rtol=1e-9, atol=1e-12) else 0.0
    edges = np.linspace(low - room, high + room, bins + 1)
    figure = theme.figure(
        label(title),
        axis(x_title, unit, showgrid=False),
        axis("Share of scenarios", "%", rangemode="tozero"),
        showlegend=len(series) > 1,
    )
    for position, (name, values) in enumerate(scaled.items()):
        colour = theme.colour("", position)
        figure.add_scatter(
            x=(edges[:-1] + edges[1:]) / 2,
            y=shown(np.histogram(values, edges)[0] / values.size, "%"),
            name=label(name),
            mode="lines",
            line={"shape": "hvh", "color": colour, "width": 1.5},
            fill="tozeroy",
            fillcolor=faded(colour, 0.3),
            hovertemplate=f"{hover('y', '%')} near {hover('x', unit)}",
            meta={"baseline": True, "bin": float(edges[1] - edges[0])},
        )
    if marks:  # Their labels go in a band above the tallest bin.
        tallest = max(trace.y.max() for trace in figure.data)
        figure.update_yaxes(range=[0, tallest / max(0.96 - 0.08 * len(marks), 0.5)])
    for position, (name, value) in enumerate((marks or {}).items()):
        at = float(shown(value, unit))
        line = {"color": theme.INK, "dash": "dash", "width": 1.5}
        figure.add_shape(type="line", x0=at, x1=at, y0=0, y1=1, yref="paper", line=line)
        figure.add_annotation(
            x=at,
            y=1 - 0.08 * position,
            yref="paper",
            text=f" {label(name)}: {rounded(value, unit)} ",
            showarrow=False,
            xanchor="left" if at < low + 0.8 * (high - low) else "right",
        )
    return figure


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
    # Positions rather than categories, so that two steps may bear the same name.
    positions = list(range(len(steps)))
    names = axis(tickvals=positions, ticktext=[label(name) for name, _ in steps], showgrid=False)
    figure = theme.figure(label(title), names, axis(y_title, unit), showlegend=False)
    figure.update_layout(margin_t=44, xaxis_zeroline=False)
    return figure.add_bar(
        x=positions,
        y=shown(heights, unit),
        base=shown(bases, unit),
        name=y_title,
        marker_color=fills,
        text=[rounded(height, unit) for height in heights],
        textposition="outside",
        cliponaxis=False,
        hovertemplate="%{x}: %{text}<extra></extra>",
    )


def tornado(
    labels: Sequence[str],
    lows: ArrayLike,
    highs: ArrayLike,
    *,
    title: str,
    x_title: str,
    unit: Unit,
    names: tuple[str, str] = ("Down", "Up"),
) -> go.Figure:
    """The change in a figure when each assumption moves down and up, the widest on top."""
    moves = shown(np.array([lows, highs]), unit)
    order = np.argsort(np.ptp(np.vstack([np.nan_to_num(moves), np.zeros(len(labels))]), axis=0))
    figure = theme.figure(
        label(title),
        axis(x_title, unit),
        axis(type="category", showgrid=False, ticklabelstandoff=6),
        barmode="overlay",
        height=max(theme.HEIGHT, 110 + 28 * len(labels)),
    )
    # Two moves in the same direction would hide each other, so they share the row's height.
    alike = (moves[0] * moves[1] > 0)[order]
    for side, colour in enumerate((theme.ACCENT, theme.PRIMARY)):
        figure.add_bar(
            y=[label(labels[row]) for row in order],
            x=moves[side, order],
            width=np.where(alike, 0.35, 0.7),
            offset=np.where(alike, -0.35 * side, -0.35),
            name=label(names[side]),
            orientation="h",
            marker_color=colour,
            hovertemplate=f"%{{y}}: {hover('x', unit)}",
            meta={"baseline": False},
        )
    return figure
