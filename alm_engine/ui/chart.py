"""A Plotly chart that redraws in place, with its baseline and its downloads.

`st.plotly_chart` builds a new plot for every new figure, which blinks, and cannot offer both
image formats. This component keeps one plot and hands it each new figure.
"""

from collections.abc import Callable, Hashable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import plotly
import plotly.graph_objects as go
import streamlit as st

from alm_engine.study.document import Study
from alm_engine.ui.comparing import baseline, for_baseline
from alm_engine.ui.progress import previewing
from alm_engine.ui.workspace import set_view, workspace
from alm_engine.views.charts import theme
from alm_engine.views.charts.baseline import with_baseline
from alm_engine.views.charts.data import chart_rows, to_csv

Result = TypeVar("Result")
_REMEMBERED = 48
PLOTLY_SCRIPT = f"plotly-{plotly.__version__}.js"


@cache
def static(name: str) -> str:
    return Path(__file__).with_name("static").joinpath(name).read_text(encoding="utf-8")


def chart(
    figure: Callable[[Study], go.Figure] | go.Figure,
    *,
    key: str,
    height: int | None = None,
    select: str | None = None,
    source: Hashable | None = None,
) -> None:
    """Draw a figure. Given as a function of the study, it also shows the baseline.

    With `select`, a click stores the point's id, or else its `customdata`, in the view under that
    key. `source` names a figure that depends only on the study and the view, and is remembered.
    """
    space = workspace()
    subject = (source, key, height, tuple(space.views.get(space.page, {}).items()))

    def once(work: Callable[[], Result], *studies: Study | None) -> Result:
        return _remembered((subject, previewing(), *studies), work) if source else work()

    def content() -> dict[str, Any]:
        drawn = figure(space.study) if callable(figure) else figure
        if callable(figure):
            earlier = for_baseline(lambda other: once(lambda: figure(other), other))
            drawn = drawn if earlier is None else with_baseline(drawn, earlier)
        return {
            "figure": drawn.to_json(validate=False),
            "csv": to_csv(chart_rows(drawn)),
            "height": height or drawn.layout.height or theme.HEIGHT,
        }

    # Components may not have a double underscore in their keys.
    widget = f"chart-{key}".replace("__", "_-")

    def picked() -> None:
        if select and (point := st.session_state[widget].get("picked")) is not None:
            set_view(select, point)

    st.components.v2.component("alm_chart", js=static("chart.js"), isolate_styles=False)(
        key=widget,
        data=once(content, space.study, baseline())
        | {"name": key, "selectable": select is not None, "script": PLOTLY_SCRIPT},
        on_picked_change=picked,
    )


def _remembered(key: Hashable, work: Callable[[], Result]) -> Result:
    """Building a Plotly figure takes longer than fetching its results from the cache."""
    kept = workspace().figures
    found = kept.pop(key) if key in kept else work()
    kept[key] = found
    while len(kept) > _REMEMBERED:
        del kept[next(iter(kept))]
    return found
