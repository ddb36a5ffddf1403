"""The Presentation page: one screen for a projector, and what matters most."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.inputs import appetite_slider
from alm_engine.ui.frontier.results import board, cloud
from alm_engine.ui.what_if import SLIDERS, stories, story_slider
from alm_engine.views.sensitivities import sensitivities_view


def show() -> None:
    tab = ui.tabs({"board": "The answer", "drivers": "What matters most"})
    with ui.inputs():
        stories("presentation")
        for size in SLIDERS:
            story_slider(size)
        appetite_slider()
    if tab == "drivers":
        ui.show(sensitivities_view, widths=(1, 1), baseline=False)
        return
    shown = ui.Shown(board, pure=True)
    shown.opening()
    left, right = st.columns([3, 2], gap="medium")
    with left:
        ui.Shown(cloud, pure=True).chart("frontier", height=450)
    shown.charts([right, right])
    shown.cautions()
