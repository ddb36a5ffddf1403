"""The number of claims: the line's own law, or a fit to a file."""

from functools import partial

import streamlit as st

from alm_engine.api.claims_fit import fit_counts
from alm_engine.claims.fitting.apply import with_frequency
from alm_engine.claims.fitting.severity import MODEL_LABELS
from alm_engine.readers.claims import ClaimsData
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen, frequency_input
from alm_engine.ui.liabilities.fit_inputs import choose_method, claims_file, show_fit
from alm_engine.views.claims_fit import frequency_view
from alm_engine.views.line_risk import claim_count_view

_TEMPLATE = "year,claim count,exposure\n2022,1510,25000\n2023,1690,25600\n2024,1545,26300\n"


def show(chosen: Chosen) -> None:
    above = st.container()
    data = claims_file("Fit a policy file or yearly counts", _TEMPLATE)
    with above, ui.guard():
        if data and data.counts:
            _show_fit(chosen, data)
            return
        if data:
            ui.warn(f"{ui.text(data.name)} holds no numbers of claims. See the Severity tab.")
        _show_line(chosen)


def _show_line(chosen: Chosen) -> None:
    with ui.inputs():
        frequency_input(chosen)
        ui.field(f"{chosen.key}.dispersion")
        ui.slider(f"{chosen.key}.systematic_volatility", 0, 0.3)
        ui.field(f"{chosen.key}.frequency_trend")
    ui.show(chosen.viewed(claim_count_view))


def _show_fit(chosen: Chosen, data: ClaimsData) -> None:
    with ui.inputs():
        analysis = fit_counts(data, choose_method())
        fits = {fit.law: fit for fit in analysis.fits}
        fit = fits[ui.choice("Law", {law: MODEL_LABELS[law] for law in fits}, key="count_law")]
    fitted = partial(with_frequency, chosen.line, analysis, fit)
    show_fit(frequency_view(analysis, fit), chosen, fitted, "frequency")
