"""The Curve tab: the opening curve, its upload, and models fitted to it."""

import streamlit as st

from alm_engine.market.curve import Curve
from alm_engine.market.curve_fit import fit_nelson_siegel, fit_rate_model
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.readers.curve import TEMPLATE, read_curve
from alm_engine.study.market_edits import apply_curve
from alm_engine.ui import kit as ui
from alm_engine.ui.upload.widget import emptying, upload
from alm_engine.views.cautions import market_cautions
from alm_engine.views.curve import curve_fit_sentence, curve_view


def show_curve() -> None:
    with ui.inputs():
        ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
        ui.field("market.valuation_date")
        fitted = ui.switch("Nelson-Siegel fit", key="fitted")
        ui.section("market.curve", "Curve details", skip=("maturities", "rates", "basic_rates"))
    drawing = st.container()  # filled once the upload below has been read
    hint = "EIOPA's monthly workbook, an extract of it, or any table of maturities and rates."
    others: dict[str, Curve] = {}
    read = upload("curve", "Load a curve", read_curve, hint, TEMPLATE, ("country", "va", "date"))
    if read:
        others[f"{read.curve.name} (not yet in use)"] = read.curve
        use = emptying("curve", lambda study: apply_curve(study, read))
        ui.apply_button("Use this curve", use, key="use-curve", done="Curve loaded.", primary=True)
    smooth = fit_nelson_siegel(ui.study().market.curve) if fitted else None
    if smooth:
        others["Nelson-Siegel"] = smooth.curve
    with drawing:
        shown = ui.begin(lambda s: curve_view(s.market.curve, others, market_cautions(s)))
    if smooth:
        ui.note(ui.text(curve_fit_sentence(smooth)))
        ui.apply_button("Use the Nelson-Siegel curve", smooth.changes, key="use-nelson-siegel")
    show_curve_fit()
    shown.table("rates")


def show_curve_fit() -> None:
    """For the rate models that make their own opening curve."""
    market = ui.study().market
    if (model := market.rates.model) in ("vasicek", "cir"):
        fit, label = fit_rate_model(market.rates, market.curve), RATE_MODEL_LABELS[model]
        ui.note(ui.text(curve_fit_sentence(fit, model)))
        ui.apply_button(f"Fit {label} to the curve", fit.changes, "fit-curve", "Model fitted.")
