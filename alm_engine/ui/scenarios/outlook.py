"""The Outlook tab: where the scenarios take each market."""

import streamlit as st

from alm_engine.market.fans import SERIES_LABELS
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios.choices import measure_choice, years_choice
from alm_engine.views.scenario_models import outlook_view


def show_outlook() -> None:
    with ui.inputs():
        ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
        ui.slider("market.equity.risk_premium", 0, 0.1, 0.0025, label="Equity risk premium")
        ui.slider("market.equity.volatility", 0.05, 0.4, 0.01, label="Equity volatility")
        ui.slider("market.inflation.long_run", 0, 0.06, 0.001)
        years, measure = years_choice(), measure_choice()
        ui.section("simulation")
    top = st.container()
    series = ui.choice("Series", SERIES_LABELS, key="series", buttons=True)
    shown = ui.Shown(lambda study: outlook_view(study, measure, years, series))
    with top:
        shown.opening()
    shown.chart("scenario-fan")
    shown.cautions()
