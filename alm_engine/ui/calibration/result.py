"""The layout of every fit: its chart, its parameters, and the button that applies them."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.views.view import View


def show_fit(view: View, changes: Mapping[str, Any], *, illustrative: bool) -> None:
    shown = ui.Shown(lambda _: view)
    shown.opening()
    left, right = st.columns([3, 2])
    with left:
        for chart in view.charts:
            shown.chart(chart.key, baseline=False)
        if illustrative:
            ui.note("Your own figures can be entered below.")
    with right:
        shown.cautions()
        shown.table("parameters", titled=False)
        ui.apply_button(
            "Apply to the study",
            changes,
            key="calibration",
            done="The scenarios now use this fit.",
            help="Selects this model and sets its parameters.",
            primary=not illustrative,
        )
        shown.notes()
