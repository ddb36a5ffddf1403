"""The frontier, the recommended allocation, the coverage and the capital split on one screen."""

import streamlit as st

from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.results import as_shown, cloud, frontier_of
from alm_engine.views.board import board_view
from alm_engine.views.view import View


def board() -> None:
    shown = ui.Shown(board_of, pure=True)
    shown.opening()
    left, right = st.columns([3, 2], gap="medium")
    with left:
        ui.Shown(cloud, pure=True).chart("frontier", height=450)
    with right:
        for chart in shown.view.charts:
            shown.chart(chart.key)
    shown.cautions()


def board_of(study: Study) -> View:
    frontier = frontier_of(study)
    return board_view(as_shown(study), frontier, paired=ui.baseline() is not None)
