"""A Plotly chart that redraws in place, with its baseline and its downloads.

`st.plotly_chart` builds a new plot for every new figure, which blinks, and cannot offer both
image formats. This component keeps one plot and hands it each new figure.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path

import pandas as pd
import plotly
import plotly.graph_objects as go
import streamlit as st

from alm_engine.charts import theme
from alm_engine.charts.baseline import with_baseline
from alm_engine.charts.data import chart_rows, to_csv
from alm_engine.study.document import Study
from alm_engine.ui.comparing import for_baseline
from alm_engine.ui.workspace import set_view, study

PLOTLY_SCRIPT = f"plotly-{plotly.__version__}.js"


@cache
def static(name: str) -> str:
    return Path(__file__).with_name("static").joinpath(name).read_text(encoding="utf-8")


def chart(
    figure: Callable[[Study], go.Figure] | go.Figure,
    *,
    key: str,
    height: int | None = None,
    data: pd.DataFrame | None = None,
    select: str | None = None,
) -> None:
    """Draw a figure. Given as a function of the study, it also shows the baseline.

    `data` replaces the traces' points in the CSV. With `select`, a click stores the point's
    `customdata` in the view under that key.
    """
    drawn = figure(study()) if callable(figure) else figure
    if callable(figure) and (earlier := for_baseline(figure)) is not None:
        drawn = with_baseline(drawn, earlier)
    rows = chart_rows(drawn) if data is None else [list(data), *data.itertuples(index=False)]
    # Components may not have a double underscore in their keys.
    widget = f"chart-{key}".replace("__", "_-")

    def picked() -> None:
        if select and (point := st.session_state[widget].get("picked")) is not None:
            set_view(select, point)

    st.components.v2.component("alm_chart", js=static("chart.js"), isolate_styles=False)(
        key=widget,
        data={
            "name": key,
            "figure": drawn.to_json(validate=False),
            "csv": to_csv(rows),
            "height": height or drawn.layout.height or theme.HEIGHT,
            "selectable": select is not None,
            "script": PLOTLY_SCRIPT,
        },
        on_picked_change=picked,
    )
