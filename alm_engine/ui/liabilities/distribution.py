"""The distribution of a year's claims, and what the size of the book does to it."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.views.line_risk import book_size_view, distribution_view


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
    shown = ui.Shown(chosen.viewed(book_size_view))
    shown.opening()
    for chart, cell in zip(shown.view.charts, st.columns(2), strict=False):
        with cell:
            shown.chart(chart.key)
    shown.cautions()
    shown.notes()


def _spread_inputs(chosen: Chosen) -> None:
    ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
    ui.slider(f"{chosen.key}.severity.variation", 0, 15)
