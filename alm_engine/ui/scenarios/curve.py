"""The Curve tab: the opening curve, its upload, and models fitted to it."""

from functools import partial

import streamlit as st

from alm_engine.market.curve import Curve
from alm_engine.market.curve_fit import fit_nelson_siegel, fit_rate_model
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.readers.curve import TEMPLATE, read_curve
from alm_engine.study.document import Study
from alm_engine.study.market_edits import DatedCurve, apply_curve
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.ui.upload.widget import forget_upload, upload
from alm_engine.units import basis_points, percent
from alm_engine.views.charts.scenarios import curve_chart


def show_curve() -> None:
    with ui.inputs():
        ui.slider("market.curve.shift", -0.02, 0.02, 0.001)
        ui.field("market.valuation_date")
        fitted = ui.switch("Nelson-Siegel fit", key="fitted")
        ui.section("market.curve", "Curve details", skip=("maturities", "rates", "basic_rates"))
    market = ui.study().market
    curve = market.curve
    shared.imported_notice("real_world")
    shifted = f", shifted by {basis_points(curve.shift)}," if curve.shift else ""
    ui.answer(
        f"The opening curve is **{ui.text(curve.name or 'unnamed')}**{shifted} with a 10-year rate "
        f"of {percent(float(curve.spot(10)), 2)}."
    )
    ui.headlines(_headlines)
    drawing = st.container()  # filled once the upload below has been read
    hint = "EIOPA's monthly workbook, an extract of it, or any table of maturities and rates."
    others: dict[str, Curve] = {}
    if read := upload(
        "curve", "Load a curve", read_curve, hint, TEMPLATE, ("country", "va", "date")
    ):
        others[f"{read.curve.name} (not yet in use)"] = read.curve
        use = partial(_with_curve, read)
        ui.apply_button("Use this curve", use, key="use-curve", done="Curve loaded.", primary=True)
    smooth = fit_nelson_siegel(curve) if fitted else None
    if smooth:
        others["Nelson-Siegel"] = smooth.curve
    with drawing:
        ui.chart(lambda s: curve_chart(s.market.curve, others), key="opening-curve", height=290)
    if smooth:
        level, slope, hump = (
            percent(smooth.parameters[k], 2) for k in ("level", "slope", "curvature")
        )
        ui.note(
            f"Nelson-Siegel: level {level}, slope {slope}, curvature {hump}, decay "
            f"{smooth.parameters['decay']:.2f}. It is typically {basis_points(smooth.error)} from "
            "the liquid rates, and ignores the ultimate forward rate."
        )
        ui.apply_button("Use the Nelson-Siegel curve", smooth.changes, key="use-nelson-siegel")
    if market.rates.model in ("vasicek", "cir"):
        show_curve_fit()


def show_curve_fit() -> None:
    market = ui.study().market
    fit, name = fit_rate_model(market.rates, market.curve), RATE_MODEL_LABELS[market.rates.model]
    ui.note(
        f"{name} makes its own opening curve. At best it is typically {basis_points(fit.error)} "
        "from the study's liquid rates."
    )
    ui.apply_button(f"Fit {name} to the curve", fit.changes, key="fit-curve", done="Model fitted.")


def _with_curve(read: DatedCurve) -> Study:
    study = apply_curve(ui.study(), read)
    forget_upload("curve")
    return study


def _headlines(study: Study) -> list[ui.Headline]:
    curve = study.market.curve
    rates = [
        ui.Headline(f"{years}-year rate", float(curve.spot(years)), "%", decimals=2)
        for years in (1, 10, 30)
    ]
    return [*rates, ui.Headline("Volatility adjustment", curve.volatility_adjustment, "bp")]
