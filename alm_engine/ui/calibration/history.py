"""A model fitted to the user's history or, until there is one, to a simulated history."""

import streamlit as st

from alm_engine.api.market_fits import history_settings, own_history
from alm_engine.market.calibration.apply import ASSETS, application
from alm_engine.market.calibration.fit import MODELS, RISKY_MODELS, fit_history, usual_model
from alm_engine.market.calibration.history import History, maturity_of
from alm_engine.market.calibration.model import Settings
from alm_engine.market.calibration.periods import ADJECTIVES, PER_YEAR
from alm_engine.market.scenarios import RATINGS
from alm_engine.readers.history import TEMPLATE, read_history
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.result import show_fit
from alm_engine.ui.calibration.window import income_input, windowed
from alm_engine.ui.upload.widget import upload
from alm_engine.views.market_fit import history_fit_view


def show_history_fit(study: Study) -> None:
    outcome, label = st.container(), "History of rates, prices or returns"
    given = upload("market-history", label, read_history, template=TEMPLATE)
    with outcome, ui.guard():
        _fit(study, given)


def _fit(study: Study, given: History | None) -> None:
    models = {key: m.label for key, m in MODELS.items() if given is None or given.kind in m.kinds}
    with ui.inputs():
        model = ui.choice("Model", models, "model", usual_model(given) if given else "lognormal")
        target = _target(model)
        history = given or own_history(study, model, target)
        if model != "nelson_siegel" and len(history.names) > 1:
            history = history.select([st.selectbox("Series", history.names)])
        history = windowed(history)
    outcome = st.container()
    with st.expander("Settings of the fit"):
        settings = _settings(study, history, model, target)
        hint = "A history tells means poorly. Switch off to keep the study's."
        means = ui.switch("Apply long-run levels and risk premia", "means", True, hint)
        cash = 0.0
        if model in RISKY_MODELS:
            hint = "The risk premium is the expected return less this."
            cash = ui.number(
                "Mean return of cash in the window", -0.01, 0.12, 0.02, "cash", 0.001, "%", hint
            )
    fit = fit_history(history, model, None, settings)
    applied = application(fit, study.market, target, means=means, cash_rate=cash)
    with outcome:
        view = history_fit_view(fit, study, applied, own=not given)
        show_fit(view, applied.changes, illustrative=not given)


def _target(model: str) -> str:
    if model in RISKY_MODELS:
        return ui.choice("Asset", {name: name.capitalize() for name in ASSETS}, "asset")
    return ui.choice("Rating", RATINGS, "rating", "A") if model == "spread" else ""


def _settings(study: Study, history: History, model: str, target: str) -> Settings:
    market, settings = study.market, history_settings(study)
    if model != "inflation":
        usable = [period for period in PER_YEAR if PER_YEAR[period] <= PER_YEAR[history.period]]
        words = {"": "Automatic"} | {period: ADJECTIVES[period].capitalize() for period in usable}
        chosen = ui.choice("Observations", words, "every")
        settings = settings._replace(period=next((p for p in usable if p == chosen), None))
    if model in RISKY_MODELS:
        income = income_input(history, getattr(market, target).income_yield)
        return settings._replace(income_yield=income)
    if model == "hull_white":
        named = maturity_of(history.names[0]) or 0.0
        years = ui.number("Maturity of the rate", 0.0, 30.0, named, "maturity", 0.25, "years")
        return settings._replace(maturity=years)
    if model in ("black_karasinski", "cir_plus_plus"):
        usual, hint = market.rates.black_karasinski.shift, "How far below zero rates can go."
        shift = ui.number("Shift", 0.0, 0.2, usual, "shift", 0.005, "%", hint)
        return settings._replace(shift=shift)
    if model == "nelson_siegel" and ui.switch("Keep the study's decay", "decay"):
        return settings._replace(decay=market.rates.nelson_siegel.decay)
    return settings
