"""The Overview page: the recommended allocation against the current one, and why."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.inputs import adopt_button, sidebar
from alm_engine.ui.frontier.results import as_shown, frontier_of, recommendation
from alm_engine.ui.render import emphasised
from alm_engine.views.recommendation import class_shifts_view


def show() -> None:
    sidebar()
    shown, frontier = ui.Shown(recommendation, pure=True), frontier_of(ui.study())
    shown.opening()
    left, right = st.columns([5, 4], gap="large")
    with left:
        shown.chart("recommended-allocation")
        adopt_button("Adopt the recommendation", frontier, frontier.weights[frontier.optimal])
    with right:
        ui.heading("Why")
        st.markdown("\n".join(f"- {emphasised(reason)}" for reason in shown.view.notes))
    shown.cautions()
    shifts = ui.Shown(class_shifts_view(as_shown(ui.study())))
    for table in shifts.view.tables:
        shifts.table(table.key)
    ui.note(ui.text(ui.study().notes))
