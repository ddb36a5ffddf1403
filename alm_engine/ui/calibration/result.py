"""The layout of every fit: its chart, its parameters, and the button that applies them."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.views.view import View


def show_fit(view: View, changes: Mapping[str, Any], *, illustrative: bool) -> None:
    shown = ui.Shown(view)
    shown.opening()
    left, right = st.columns([3, 2])
    shown.charts([left])
    with left:
        if illustrative:
            ui.note("Your own figures can be entered below.")
    with right:
        shown.cautions()
        shown.table("parameters", titled=False)
        done, hint = (
            "The scenarios now use this fit.",
            "Selects this model and sets its parameters.",
        )
        ui.apply_button(
            "Apply to the study", changes, "calibration", done, help=hint, primary=not illustrative
        )
        shown.notes()
