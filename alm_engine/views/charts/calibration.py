"""Figures of the market calibrations."""

import numpy as np
import plotly.graph_objects as go

from alm_engine.market.calibration.fit import BackTest, Fit
from alm_engine.market.calibration.model import PROBABILITIES
from alm_engine.market.calibration.quotes import QuoteFit
from alm_engine.section import Unit
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import add_fan
from alm_engine.views.charts.plot import Axis, Plot


def back_test_chart(fit: Fit, test: BackTest) -> go.Figure:
    index, last = fit.sample.kind == "returns", test.seen - 1
    unit: Unit = "bp" if fit.model == "spread" else "%"
    scale = 100 if index else 1
    bands = np.column_stack([np.full(len(PROBABILITIES), test.observed[last]), test.bands])
    y = Axis("Yearly inflation" if fit.model == "inflation" else test.name[:30], unit)
    if index:
        title = "Index, 100 at the forecast's start"
        y = Axis(title, type="log", dtick="D2", minorloglabels="complete")
    title = f"Back-test: fitted up to {test.dates[last]}, against what followed"
    plot = Plot(title, Axis(showgrid=False), y)
    ahead = np.datetime_as_string(np.append(test.dates[last], test.forecast_dates))
    add_fan(plot, ahead, PROBABILITIES, scale * bands)
    dates = np.datetime_as_string(test.dates)
    return plot.line("History", dates, scale * test.observed, theme.ACCENT, line_width=1.8)


def quotes_chart(fit: QuoteFit, y_title: str, unit: Unit) -> go.Figure:
    title = "The model (lines) against the quotes (dots)"
    plot = Plot(title, Axis("Maturity", "years"), Axis(y_title, unit))
    for order, name in enumerate(dict.fromkeys(fit.series)):
        rows = np.flatnonzero(np.array(fit.series) == name)
        rows = rows[np.argsort(fit.maturities[rows])]
        years, colour = fit.maturities[rows], theme.series(order)
        model = {"mode": "lines+markers", "marker_size": 3, "showlegend": False}
        plot.line(f"{name}, model", years, fit.fitted[rows], colour, legendgroup=name, **model)
        plot.dots(name, years, fit.quoted[rows], colour, 8, legendgroup=name)
    return plot.figure
