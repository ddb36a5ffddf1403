"""The Targets tab: achieved medians and low quantiles, and calibration to the targets."""

import streamlit as st

from alm_engine.api.scenarios import target_calibration, targets_achieved
from alm_engine.market.targets import QUANTITIES
from alm_engine.ui import kit as ui
from alm_engine.views.scenario_validation import targets_view


def show_targets() -> None:
    with ui.inputs():
        ui.field("market.targets.horizon", "Horizon")
        ui.field("market.targets.probability")
        for name in QUANTITIES:
            ui.section(f"market.targets.{name}")
    study = ui.study()
    ui.show(targets_view(study, targets_achieved(study)))
    hint = "Moves the premia, volatilities and mean reversions. It takes a few seconds."
    imported = study.market.imported.drives("real_world")
    if st.button("Calibrate to the targets", "calibrate-targets", hint, disabled=imported):
        with ui.guard():
            ui.apply(target_calibration(study))
            st.rerun()
