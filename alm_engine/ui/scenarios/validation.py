"""The Validation tab: verdicts, confidence bands and convergence."""

import streamlit as st

from alm_engine.api.scenarios import validation
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.validation.verdicts import DEFAULT_YEARS
from alm_engine.ui import kit as ui
from alm_engine.ui.comparing import against
from alm_engine.ui.scenarios.choices import measure_choice, years_choice
from alm_engine.views.charts.scenarios import check_chart, convergence_chart
from alm_engine.views.scenario_validation import validation_view


def show_validation() -> None:
    study = ui.study()
    market = study.market
    real_world = market.rates.model == "nelson_siegel" or market.imported.drives("real_world")
    with ui.inputs():
        measure = measure_choice("real_world" if real_world else "risk_neutral", "tested")
        years = years_choice(DEFAULT_YEARS, "tested_years")
        ui.field("market.rates.model", labels=RATE_MODEL_LABELS)
        ui.field("market.sampling")
        ui.fields("simulation")
    result = validation(study, measure, years)
    shown = ui.Shown(lambda _: validation_view(study, result))
    with against(study):  # The baseline is not validated.
        shown.opening()
    checks = {check.name: check for check in (*result.failed, *result.checks)}
    labels = {name: name + " (fails)" * (not check.passed) for name, check in checks.items()}
    check = checks[ui.choice("Check", labels, key="check")]
    left, right = st.columns(2)
    with left:
        ui.chart(check_chart(check), key="check", height=320)
    with right:
        ui.chart(convergence_chart(result, check), key="convergence", height=320)
    shown.cautions()
    shown.notes()
    shown.table("checks")
