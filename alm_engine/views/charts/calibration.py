"""Figures of the market calibrations."""

import numpy as np
import plotly.graph_objects as go

from alm_engine.market.calibration.fit import BackTest, Fit
from alm_engine.market.calibration.model import PROBABILITIES
from alm_engine.market.calibration.quotes import QuoteFit
from alm_engine.section import Unit
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import quantile_fan


def back_test_chart(fit: Fit, test: BackTest) -> go.Figure:
    index, last = fit.sample.kind == "returns", test.seen - 1
    unit: Unit = "" if index else "bp" if fit.model == "spread" else "%"
    scale = 100 if index else 1
    bands = np.column_stack([np.full(len(PROBABILITIES), test.observed[last]), test.bands])
    y_title = "Yearly inflation" if fit.model == "inflation" else theme.label(test.name[:30])
    figure = quantile_fan(
        np.datetime_as_string(np.append(test.dates[last], test.forecast_dates)),
        dict(zip(PROBABILITIES, scale * bands, strict=True)),
        title=f"Back-test: fitted up to {test.dates[last]}, against what followed",
        y_title="Index, 100 at the forecast's start" if index else y_title,
        unit=unit,
        x_title="",
    )
    figure.add_scatter(
        name="History",
        x=np.datetime_as_string(test.dates),
        y=theme.shown(scale * test.observed, unit),
        mode="lines",
        line={"color": theme.ACCENT, "width": 1.8},
        hovertemplate=theme.hover("y", unit),
    )
    return (
        figure.update_yaxes(type="log", dtick="D2", minorloglabels="complete") if index else figure
    )


def quotes_chart(fit: QuoteFit, y_title: str, unit: Unit) -> go.Figure:
    figure = theme.figure(
        "The model (lines) against the quotes (dots)",
        theme.axis("Maturity", "years"),
        theme.axis(y_title, unit),
    )
    for order, name in enumerate(dict.fromkeys(fit.series)):
        rows = np.flatnonzero(np.array(fit.series) == name)
        rows = rows[np.argsort(fit.maturities[rows])]
        colour = theme.SERIES[order % len(theme.SERIES)]
        common = {
            "x": fit.maturities[rows],
            "legendgroup": name,
            "hovertemplate": theme.hover("y", unit),
        }
        figure.add_scatter(
            name=f"{name}, model",
            y=theme.shown(fit.fitted[rows], unit),
            mode="lines+markers",
            line={"color": colour},
            marker={"size": 3},
            showlegend=False,
            **common,
        )
        quoted, dots = theme.shown(fit.quoted[rows], unit), {"color": colour, "size": 8}
        figure.add_scatter(name=name, y=quoted, mode="markers", marker=dots, **common)
    return figure
