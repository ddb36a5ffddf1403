"""Charts of the asset scenarios: fans, curves, copulas, validation and reduction."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.tail_effect import COPULAS, TailEffect
from alm_engine.market.curve import Curve
from alm_engine.market.fans import PROBABILITIES, SERIES_LABELS, Fans
from alm_engine.market.reduction import ReductionError
from alm_engine.market.targets import QUANTITY_LABELS, Achieved
from alm_engine.market.validation.verdicts import Check, Validation
from alm_engine.section import Unit
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import quantile_fan
from alm_engine.views.charts.theme import axis, faded, hover, label, shown

_FAN_STYLES: dict[str, tuple[str, Unit, str]] = {
    "long_rate": ("Spot rate", "%", "bonds"),
    "short_rate": ("Spot rate", "%", "bonds"),
    "real_rate": ("Real spot rate", "%", "linkers"),
    "inflation": ("Yearly inflation", "%", "linkers"),
    "equity": ("Total return index, log scale", "", "equity"),
    "property": ("Total return index, log scale", "", "property"),
    "spread": ("Spread", "bp", "corporate"),
}
_LONGEST_DRAWN = 60


def scenario_fan(fans: Fans, series: str, classes: AssetClasses) -> go.Figure:
    y_title, unit, asset = _FAN_STYLES[series]
    quantiles = fans.quantiles[series]
    figure = quantile_fan(
        np.arange(fans.years + 1)[-quantiles.shape[1] :],
        dict(zip(PROBABILITIES, quantiles, strict=True)),
        title=f"{SERIES_LABELS[series]} over {fans.paths:,} scenarios",
        y_title=y_title,
        unit=unit,
        colour=classes.colours[asset],
    )
    if not unit:
        ticks = [step * 10.0**power for power in range(-3, 5) for step in (1, 2, 5)]
        figure.update_yaxes(type="log", tickvals=ticks, tickformat=",~g")
    return figure


def targets_chart(reached: Achieved, probability: float) -> go.Figure:
    """Returns and rates differ tenfold, so each has its own axis."""
    figure = theme.figure(
        "Achieved against target",
        axis("Yearly return", "%", domain=[0, 0.42]),
        axis(showgrid=False, autorange="reversed"),
        xaxis2=axis(f"In year {reached.horizon}", "%", domain=[0.58, 1], anchor="y2"),
        yaxis2=axis(showgrid=False, autorange="reversed", anchor="x2"),
    )
    for rows, panel in ((slice(2), ""), (slice(2, None), "2")):
        names = np.repeat(QUANTITY_LABELS[rows], 3)
        for name, values, style in (
            (
                f"Scenarios, from the {probability * 100:g}% quantile to the median",
                reached.values,
                {
                    "mode": "lines+markers",
                    "line": {"width": 5, "color": faded(theme.PRIMARY, 0.4)},
                    "marker": {"size": 11, "color": theme.PRIMARY},
                },
            ),
            (
                "Target",
                reached.targets,
                {
                    "mode": "markers",
                    "marker": {
                        "symbol": "line-ns-open",
                        "size": 24,
                        "color": theme.ACCENT,
                        "line": {"width": 3},
                    },
                },
            ),
        ):
            # A missing point after each pair breaks the line between quantities.
            pairs = np.column_stack([values[rows], np.full(len(values[rows]), np.nan)])
            figure.add_scatter(
                x=shown(pairs.ravel(), "%"),
                y=names,
                name=name,
                xaxis=f"x{panel}",
                yaxis=f"y{panel}",
                legendgroup=name,
                showlegend=not panel,
                hovertemplate=f"%{{y}}: {hover('x', '%')}<extra></extra>",
                **style,
            )
    return figure


def curve_chart(curve: Curve, others: Mapping[str, Curve]) -> go.Figure:
    years = np.arange(1.0, _LONGEST_DRAWN + 1)
    figure = theme.figure(
        label(curve.name or "Opening curve"),
        axis("Maturity", "years", showgrid=False),
        axis("Annual rate", "%"),
        hovermode="x unified",
    )
    lines = {
        "Spot": (curve.spot(years), {"color": theme.PRIMARY, "width": 3}),
        "One-year forward": (curve.forward(years - 1, years), {"color": theme.MUTED, "width": 1.5}),
    }
    for colour, (name, other) in zip(theme.SERIES[1:], others.items(), strict=False):
        lines[name] = (other.spot(years), {"color": colour, "dash": "dash", "width": 2})
    for name, (rates, line) in lines.items():
        figure.add_scatter(
            x=years,
            y=shown(rates, "%").round(8),  # or a flat curve's axis zooms in on rounding errors
            name=label(name),
            mode="lines",
            line=line,
            hovertemplate=hover("y", "%"),
        )
    if 0 < curve.last_liquid_point < _LONGEST_DRAWN:
        figure.add_vline(
            curve.last_liquid_point,
            line={"color": theme.MUTED, "dash": "dot", "width": 1},
            annotation={"text": "Last liquid point"},
            annotation_position="bottom right",
        )
    return figure


def copula_chart(effect: TailEffect) -> go.Figure:
    figure = theme.figure("One year's equity and property returns under each copula")
    for position, (copula, returns) in enumerate(zip(COPULAS, effect.returns, strict=True)):
        panel, left = str(position + 1 if position else ""), position * 0.34
        shared = {"matches": "x"} if position else {}
        figure.layout[f"xaxis{panel}"] = axis("Equity", "%", domain=[left, left + 0.31], **shared)
        figure.add_scatter(
            x=shown(returns[:, 0], "%").round(2),
            y=shown(returns[:, 1], "%").round(2),
            xaxis=f"x{panel}",
            name=copula.capitalize(),
            mode="markers",
            marker={"size": 4, "color": faded(theme.SERIES[position], 0.55)},
            hoverinfo="skip",
        )
    return figure.update_layout(yaxis=axis("Property", "%"), legend_itemsizing="constant")


def check_chart(check: Check) -> go.Figure:
    """Estimates by date inside the band that a correct generator keeps to."""
    kept = check.testable
    figure = theme.figure(
        f"{check.name}: {'within' if check.passed else 'outside'} its band",
        axis("Year" if check.years[0] else "", showgrid=False),
        axis("Mean over the scenarios"),
        hovermode="x unified",
    )
    years, estimate = check.years[kept], check.estimate[kept]
    lone = len(years) == 1
    spans = years[0] + np.array([-0.5, 0.5]) if lone else years
    low, high, expected = (
        np.resize(x[kept], len(spans)) for x in (check.low, check.high, check.expected)
    )
    _add_band(figure, spans, low, high, "Allowed band")
    _add_theory(figure, spans, expected)
    colours = np.where(check.strain[kept] > 1, theme.BAD, theme.PRIMARY)
    marker = {"color": colours.tolist(), "size": 12 if lone else 7}
    figure.add_scatter(x=years, y=estimate, name="Scenarios", mode="markers", marker=marker)
    if lone:
        text = f"Year {years[0]:g}" if years[0] else "Average over all dates"
        figure.update_xaxes(tickvals=years, ticktext=[text], title=None, zeroline=False)
    return figure


def convergence_chart(validation: Validation, check: Check) -> go.Figure:
    year = check.years[check.last]
    figure = theme.figure(
        f"Convergence{f' at year {year:g}' if year else ''} as scenarios add up",
        axis(
            "Scenarios",
            "count",
            type="log",
            showgrid=False,
            dtick="D2",
            tickformat=",d",
            minorloglabels="complete",
        ),
        axis("Mean over the scenarios"),
        hovermode="x unified",
    )
    sizes, (estimate, error) = validation.sizes, check.running.T
    _add_band(figure, sizes, estimate - 2 * error, estimate + 2 * error, "Two standard errors")
    _add_theory(figure, sizes, np.full(len(sizes), check.expected[check.last]))
    line = {"color": theme.PRIMARY}
    figure.add_scatter(x=sizes, y=estimate, name="Scenarios", mode="lines+markers", line=line)
    return figure


def reduction_chart(error: ReductionError) -> go.Figure:
    figure = theme.figure(
        "What an option loses in value when the set is averaged down to fewer paths",
        axis("Expiry of an equity put", "years", showgrid=False),
        axis("Error in its value", "%"),
        hovermode="x unified",
    )
    years = np.arange(1, len(error.full) + 1)
    noise = shown(2 * error.full_error / np.maximum(error.full, 1e-9), "%")
    _add_band(figure, years, -noise, noise, "Monte Carlo error of the full set")
    for colour, count, gaps in zip(theme.SERIES, error.counts, error.relative(), strict=False):
        figure.add_scatter(
            x=years,
            y=shown(gaps, "%"),
            name=f"{count} paths",
            mode="lines",
            line={"color": colour},
            hovertemplate=hover("y", "%"),
        )
    return figure


def _add_band(figure: go.Figure, x: ArrayLike, low: Floats, high: Floats, name: str) -> None:
    edge = {"x": x, "mode": "lines", "line": {"width": 0}, "legendgroup": name, "hoverinfo": "skip"}
    figure.add_scatter(y=low, name=f"{name}, from", showlegend=False, **edge)
    figure.add_scatter(
        y=high, name=name, fill="tonexty", fillcolor=faded(theme.MUTED, 0.25), **edge
    )


def _add_theory(figure: go.Figure, x: ArrayLike, values: Floats) -> None:
    line = {"color": theme.INK, "dash": "dash", "width": 1.5}
    figure.add_scatter(x=x, y=values, name="Theory", mode="lines", line=line)
