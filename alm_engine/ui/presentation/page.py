"""The Presentation page: one screen for a projector, and what matters most."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.inputs import appetite_slider
from alm_engine.ui.frontier.results import board, cloud
from alm_engine.ui.what_if import SLIDERS, stories, story_slider
from alm_engine.views.sensitivities import sensitivities_view

_HEIGHT = 450  # what a screen of 768 pixels leaves under the headlines
_STACKED_HEIGHT = 465  # two charts with up to six classes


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
    # The legend of many classes leaves no room for another chart below it.
    stacked = sum(chart.height or 0 for chart in shown.view.charts) <= _STACKED_HEIGHT
    first, *others = st.columns([3, 2], gap="medium") if stacked else st.columns([36, 34, 30])
    with first:
        ui.Shown(cloud, pure=True).chart("frontier", height=_HEIGHT)
    if stacked:
        shown.charts(others * 2)
    else:
        shown.charts(others, height=_HEIGHT)
    shown.cautions()
