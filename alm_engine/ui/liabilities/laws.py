"""The Frequency and Severity tabs: the line's own law, or a fit to a file."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from alm_engine.api.claims_fit import fit_costs, fit_counts
from alm_engine.claims.fitting.apply import with_frequency, with_severity
from alm_engine.claims.fitting.frequency import Method
from alm_engine.claims.fitting.severity import MODEL_LABELS
from alm_engine.claims.line import Line
from alm_engine.readers.claims import ClaimsData, read_claims
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, frequency_input, mean_cost_input
from alm_engine.ui.upload.widget import upload
from alm_engine.units import money, percent
from alm_engine.views.claims_fit import frequency_view, severity_view
from alm_engine.views.line_risk import claim_cost_view, claim_count_view
from alm_engine.views.view import View

_METHODS: dict[Method, str] = {"likelihood": "Maximum likelihood", "moments": "Moments"}
_KEPT = {"premium": "Premium", "loss_ratio": "Loss ratio"}
_COUNTS = "year,claim count,exposure\n2022,1510,25000\n2023,1690,25600\n2024,1545,26300\n"
_COSTS = "accident date,claim amount\n2024-01-17,1250.00\n2024-02-03,18400.50\n"
_FILES = "A listing with one claim a row, a file with one policy a row, or yearly counts."
# One file serves both tabs, since a policy file or a dated listing holds both.
_UPLOAD = "claims-data"


def show_frequency(chosen: Chosen) -> None:
    above = st.container()
    data = upload(_UPLOAD, "Fit a policy file or yearly counts", read_claims, _FILES, _COUNTS)
    with above, ui.guard():
        if data and data.counts:
            _fit_counts(chosen, data)
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no numbers of claims. See the Severity tab.")
        with ui.inputs():
            frequency_input(chosen)
            ui.field(f"{chosen.key}.dispersion")
            ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
            ui.field(f"{chosen.key}.frequency_trend")
        ui.show(chosen.viewed(claim_count_view))


def show_severity(chosen: Chosen) -> None:
    above, key = st.container(), f"{chosen.key}.severity"
    data = upload(_UPLOAD, "Fit a claims listing", read_claims, _FILES, _COSTS)
    with above, ui.guard():
        if data and data.costs is not None:
            _fit_costs(chosen, data, f"{data.name}:{len(data.costs)}:{data.costs.max()}")
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no costs of single claims. See the Frequency tab.")
        with ui.inputs():
            ui.field(f"{key}.law")
            mean_cost_input(chosen)
            ui.field(f"{key}.variation")
            ui.section(key, "Pareto tail", expanded=bool(chosen.line.severity.tail_probability))
            ui.note("Premium is a loading on expected claims, so it moves with the tail.")
        ui.show(chosen.viewed(claim_cost_view))


def _fit_counts(chosen: Chosen, data: ClaimsData) -> None:
    with ui.inputs():
        analysis = fit_counts(data, ui.choice("Fit by", _METHODS, key="method"))
        fits = {fit.law: fit for fit in analysis.fits}
        fit = fits[ui.choice("Law", {law: MODEL_LABELS[law] for law in fits}, key="count_law")]
    fitted = partial(with_frequency, chosen.line, analysis, fit)
    _show_fit(frequency_view(analysis, fit), chosen, fitted, "frequency")


def _fit_costs(chosen: Chosen, data: ClaimsData, source: str) -> None:
    def optional(label: str, placeholder: str, help: str) -> float | None:
        # Keyed by the data, so that one file's threshold is never applied to another.
        key = f"fit:{label}:{source}"
        return st.number_input(
            label, 0.0, value=None, format="%.12g", placeholder=placeholder, key=key, help=help
        )

    with ui.inputs():
        method, models = ui.choice("Fit by", _METHODS, key="method"), st.container()
        hint = "Where the mean excess starts to rise steadily. In French: seuil des graves."
        threshold = optional("Tail threshold (€)", "Under the largest claims", hint)
        hint = "Caps the Pareto tail. It weighs on the mean when the shape is near 1."
        limit = optional("Largest possible claim (€)", "10 × the largest seen", hint)
    analysis = fit_costs(data, method, threshold, limit)
    with models:
        labels = {fit.model: MODEL_LABELS[fit.model] for fit in analysis.fits}
        fit = analysis.fit(ui.choice("Law", labels, key="cost_law", default=analysis.best.model))
    fitted = partial(with_severity, chosen.line, fit.severity)
    _show_fit(severity_view(analysis, fit), chosen, fitted, "severity")


def _show_fit(view: View, chosen: Chosen, fitted: Callable[[bool], Line], key: str) -> None:
    """`fitted` gives the line with the fit, keeping its premium or else its loss ratio."""
    shown = ui.Shown(view)
    shown.opening()
    shown.cautions()
    with st.container(horizontal=True, vertical_alignment="bottom"), ui.guard():
        kept = ui.choice("When applying, keep", _KEPT, key="keep", buttons=True)
        line, old = fitted(kept == "premium"), chosen.line
        label = f"Apply to {ui.text(old.name)}"
        ui.apply_button(label, {chosen.key: line}, key, "The line now uses the fit", primary=True)
        ui.note(
            f"Claims a year: {money(old.expected_claims)} → {money(line.expected_claims)}. "
            f"Premium: {money(old.premium)} → {money(line.premium)}. "
            f"Loss ratio: {percent(old.loss_ratio, 0)} → {percent(line.loss_ratio, 0)}."
        )
    shown.charts(st.columns(len(view.charts)))
    for table in view.tables:
        shown.table(table.key, titled=False)
    shown.notes()
