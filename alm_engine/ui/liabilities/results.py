"""The tabs that show a result of the chosen line, each under the inputs that move it."""

import streamlit as st

from alm_engine.claims.outlook import FAN_ITEMS
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.views.liabilities import (
    ALL_LINES,
    duration_view,
    gross_and_net_view,
    projection_view,
)
from alm_engine.views.line_risk import book_size_view, distribution_view, reinsurance_view


def show_projection(chosen: Chosen) -> None:
    with ui.inputs():
        size_inputs(chosen)
        ui.field(f"{chosen.key}.book", labels={"run_off": "Run-off"})
        ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
        ui.slider(f"{chosen.key}.inflation.beta", 0, 2, label="Claims inflation as a share of CPI")
        ui.slider(f"{chosen.key}.reserve_volatility", 0, 0.3)

    above = st.container()
    with st.container(horizontal=True):
        item = ui.choice("Show", FAN_ITEMS, key="item", buttons=True)
        scopes = {"all": "All lines", "line": chosen.line.name}
        several = len(ui.study().liabilities.lines) > 1
        whole = several and ui.choice("For", scopes, key="scope", buttons=True) == "all"
    shown = ui.Shown(lambda s: projection_view(s, item, ALL_LINES if whole else chosen.row(s)))
    with above:
        shown.opening()
    shown.chart("liabilities-fan")
    shown.cautions()
    shown.table("lines", titled=False)
    shown.notes()


def show_distribution(chosen: Chosen) -> None:
    with ui.inputs():
        size_inputs(chosen)
        _spread_inputs(chosen)
        if ui.field(f"{chosen.key}.skew") == "chosen":
            ui.slider(f"{chosen.key}.skewness", 0, 4)
    ui.show(chosen.viewed(distribution_view))


def show_book_size(chosen: Chosen) -> None:
    with ui.inputs():
        ui.field(f"{chosen.key}.policies")
        _spread_inputs(chosen)
        ui.field(f"{chosen.key}.dispersion")
    ui.show(chosen.viewed(book_size_view), widths=(1, 1))


def _spread_inputs(chosen: Chosen) -> None:
    ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
    ui.slider(f"{chosen.key}.severity.variation", 0, 15)


def show_reinsurance(chosen: Chosen) -> None:
    key = f"{chosen.key}.reinsurance"
    with ui.inputs():
        ui.slider(f"{key}.quota_share", step=0.05)
        ui.slider(f"{key}.commission", 0, 0.5, step=0.01)
        for name in ("excess_limit", "excess_priority", "excess_loading"):
            ui.field(f"{key}.{name}")
        ui.section(key, "More terms")
    ui.show(chosen.viewed(reinsurance_view))
    ui.show(gross_and_net_view)


def show_duration(chosen: Chosen) -> None:
    with ui.inputs():
        ui.field("fund.discounting")
        ui.slider(f"{chosen.key}.inflation.beta", 0, 2, label="Claims inflation as a share of CPI")
        ui.field(f"{chosen.key}.pattern")
    ui.show(duration_view)
