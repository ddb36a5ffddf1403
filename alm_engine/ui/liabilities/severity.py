"""The cost of a claim: the line's own law, or a fit to a file."""

from functools import partial

import streamlit as st

from alm_engine.api.claims_fit import fit_costs
from alm_engine.claims.fitting.apply import with_severity
from alm_engine.claims.fitting.severity import MODEL_LABELS
from alm_engine.readers.claims import ClaimsData
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, mean_cost_input
from alm_engine.ui.liabilities.fit_inputs import choose_method, claims_file, show_fit
from alm_engine.views.claims_fit import severity_view
from alm_engine.views.line_risk import claim_cost_view

_TEMPLATE = "accident date,claim amount\n2024-01-17,1250.00\n2024-02-03,18400.50\n"


def show(chosen: Chosen) -> None:
    above = st.container()
    data = claims_file("Fit a claims listing", _TEMPLATE)
    with above, ui.guard():
        if data and data.costs is not None:
            _show_fit(chosen, data, f"{data.name}:{len(data.costs)}:{data.costs.max()}")
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no costs of single claims. See the Frequency tab.")
        _show_line(chosen)


def _show_line(chosen: Chosen) -> None:
    key = f"{chosen.key}.severity"
    with ui.inputs():
        ui.field(f"{key}.law")
        mean_cost_input(chosen)
        ui.field(f"{key}.variation")
        ui.section(key, "Pareto tail", expanded=bool(chosen.line.severity.tail_probability))
        ui.note("Premium is a loading on expected claims, so it moves with the tail.")
    ui.show(chosen.viewed(claim_cost_view))


def _show_fit(chosen: Chosen, data: ClaimsData, source: str) -> None:
    def optional(label: str, placeholder: str, help: str) -> float | None:
        # Keyed by the data, so that one file's threshold is never applied to another.
        key = f"fit:{label}:{source}"
        return st.number_input(
            label, 0.0, value=None, format="%.12g", placeholder=placeholder, key=key, help=help
        )

    with ui.inputs():
        method = choose_method()
        models = st.container()
        threshold = optional(
            "Tail threshold (€)",
            "Under the largest claims",
            "Where the mean excess starts to rise steadily. In French: seuil des graves.",
        )
        limit = optional(
            "Largest possible claim (€)",
            "10 × the largest seen",
            "Caps the Pareto tail. It weighs on the mean when the shape is near 1.",
        )
    analysis = fit_costs(data, method, threshold, limit)
    with models:
        labels = {fit.model: MODEL_LABELS[fit.model] for fit in analysis.fits}
        fit = analysis.fit(ui.choice("Law", labels, key="cost_law", default=analysis.best.model))
    fitted = partial(with_severity, chosen.line, fit.severity)
    show_fit(severity_view(analysis, fit), chosen, fitted, "severity")
