"""Tornado charts of what moves shareholder value and coverage most."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.views.sensitivities import sensitivities_view


def drivers() -> None:
    shown = ui.Shown(sensitivities_view)
    shown.opening()
    for column, chart in zip(st.columns(2, gap="medium"), shown.view.charts, strict=True):
        with column:
            shown.chart(chart.key, baseline=False)
    shown.cautions()
    shown.notes()
