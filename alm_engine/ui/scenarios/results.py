"""The tabs that show what the study's scenarios give, each under the inputs that move it."""

import streamlit as st

from alm_engine.api.scenarios import target_calibration, targets_achieved, validation
from alm_engine.market.correlation import nearest_correlation
from alm_engine.market.fans import SERIES_LABELS
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.section import FACTOR_LABELS
from alm_engine.market.targets import QUANTITIES
from alm_engine.market.validation.verdicts import DEFAULT_YEARS
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios.choices import measure_choice, years_choice
from alm_engine.ui.workspace import workspace
from alm_engine.views.charts.scenarios import check_chart, convergence_chart
from alm_engine.views.scenario_models import outlook_view, tail_effect_view
from alm_engine.views.scenario_validation import targets_view, validation_view

_MATRIX = "market.dependence.correlations"


def show_dependence() -> None:
    with ui.inputs():
        ui.field("market.dependence.copula")
        ui.slider("market.dependence.degrees_of_freedom", 2, 20, 0.5)
        ui.slider("market.dependence.clayton_theta", 0.1, 5, 0.1)
    ui.show(tail_effect_view)
    ui.heading("Correlations of the shocks")
    ui.grid(_MATRIX, rows=FACTOR_LABELS)
    refused, size = workspace().pending.get(_MATRIX), len(FACTOR_LABELS)
    if refused and all(len(row) == size and None not in row for row in refused):
        label, nearest = "Use the nearest valid matrix", nearest_correlation(refused).tolist()
        ui.apply_button(label, {_MATRIX: nearest}, "nearest", "Matrix repaired.", primary=True)
    ui.note(
        "One-factor rate models read only the short rate's row. Curvature belongs to dynamic "
        "Nelson-Siegel and liquidity to Longstaff-Mithal-Neis. Clayton replaces the correlations "
        "of equity, property and credit, and ties their losses to rising rates. Risk-neutral "
        "scenarios always use the Gaussian copula."
    )


def show_outlook() -> None:
    with ui.inputs():
        ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
        ui.slider("market.equity.risk_premium", 0, 0.1, 0.0025, label="Equity risk premium")
        ui.slider("market.equity.volatility", 0.05, 0.4, 0.01, label="Equity volatility")
        ui.slider("market.inflation.long_run", 0, 0.06, 0.001)
        years, measure = years_choice(), measure_choice()
        ui.section("simulation")
    top = st.container()
    series = ui.choice("Series", SERIES_LABELS, key="series", buttons=True)
    shown = ui.Shown(lambda study: outlook_view(study, measure, years, series))
    with top:
        shown.opening()
    shown.chart("scenario-fan")
    shown.cautions()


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
    shown = ui.Shown(validation_view(study, result))  # The baseline is not validated.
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
