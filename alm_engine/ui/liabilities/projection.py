"""The lines' accounts over the fund's horizon."""

import streamlit as st

from alm_engine.claims.outlook import FAN_ITEMS
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.views.liabilities import ALL_LINES, projection_view


def show(chosen: Chosen) -> None:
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
