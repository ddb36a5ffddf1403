"""Models fitted to quotes, typed in a table or read from a file."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from alm_engine.api.market_fits import fit_credit_quotes, fit_equity_quotes, fit_rate_quotes
from alm_engine.market.calibration.fit import MODELS, RISKY_MODELS
from alm_engine.market.calibration.options import Convention, RateInstrument
from alm_engine.market.calibration.quotes import FIELDS, Instrument, QuoteFit, Quotes
from alm_engine.market.scenarios import RATINGS
from alm_engine.readers.quotes import read_quotes
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.fields import SCALE, with_unit
from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.result import show_fit
from alm_engine.ui.upload.widget import upload
from alm_engine.views.market_fit import quote_fit_view

_INSTRUMENTS: dict[RateInstrument, str] = {"swaptions": "Swaptions", "caps": "Caps"}
_CONVENTIONS: dict[Convention, str] = {
    "normal": "Normal (Bachelier)",
    "lognormal": "Lognormal (Black)",
}
Rows = Sequence[Sequence[float | None]]
# Made-up quotes that open each table, in the units shown. A blank strike is at the money.
_ILLUSTRATIVE: dict[str, Rows] = {
    "swaptions-normal": [(1, 5, 70, None), (5, 5, 70, None), (10, 5, 66, None), (20, 5, 58, None),
                         (1, 10, 66, None), (5, 10, 66, None), (10, 10, 63, None),
                         (20, 10, 54, None)],
    "swaptions-lognormal": [(1, 10, 22, None), (5, 10, 19, None), (10, 10, 17, None)],
    "caps-normal": [(3, 72, None), (5, 72, None), (10, 69, None), (20, 63, None)],
    "caps-lognormal": [(3, 31, None), (5, 28, None), (10, 24, None), (20, 20, None)],
    "equity": [(1, 80, 22), (1, 100, 17), (1, 120, 14.5), (2, 80, 20.5), (2, 100, 17.5),
               (2, 120, 15.5), (5, 80, 19.5), (5, 100, 18), (5, 120, 17)],
    "credit": [(1, 30, 52), (3, 43, 68), (5, 55, 79), (7, 62, 88), (10, 70, 96)],
}  # fmt: skip


def show_rate_fit(study: Study) -> None:
    with st.container(horizontal=True):
        instrument = ui.choice("Instrument", _INSTRUMENTS, "instrument")
        convention = ui.choice("Volatilities", _CONVENTIONS, "convention")
    fit = partial(fit_rate_quotes, study, instrument, convention)
    unit: Unit = "bp" if convention == "normal" else "%"
    _show(instrument, f"{instrument}-{convention}", "Hull-White", fit, unit)


def show_equity_fit(study: Study) -> None:
    labels = {name: MODELS[name].label for name in RISKY_MODELS}
    model = ui.choice("Model", labels, "smile", "merton")
    fit = partial(fit_equity_quotes, study, model)
    _show("equity", "equity", f"The model '{labels[model]}'", fit, "%")


def show_credit_fit(study: Study) -> None:
    fit = partial(fit_credit_quotes, study, ui.choice("Rating", RATINGS, "rating", "A"))
    _show("credit", "credit", "The Longstaff-Mithal-Neis model", fit, "bp")


def _show(
    instrument: Instrument, key: str, model: str, fitted: Callable[[Quotes], QuoteFit], unit: Unit
) -> None:
    """`unit` is that of the quotes fitted."""
    outcome = st.container()
    quotes, illustrative = _quotes(instrument, key, unit)
    with outcome, ui.guard():
        fit = fitted(quotes)
        view = quote_fit_view(ui.study(), fit, model, unit, illustrative)
        show_fit(view, fit.changes, illustrative=illustrative)


def _quotes(instrument: Instrument, key: str, unit: Unit) -> tuple[Quotes, bool]:
    """The quotes in use, and whether they are still the illustrative ones."""
    fields = [f._replace(unit=unit) if f.key == "volatility" else f for f in FIELDS[instrument]]
    titles = [with_unit(field.label, field.unit) for field in fields]
    start = pd.DataFrame(_ILLUSTRATIVE[key], columns=titles, dtype=float)
    ui.heading("Quotes")
    reader = partial(read_quotes, instrument=instrument, normal=unit == "bp")
    loaded = upload(key, "Quotes from a file", reader, template=start.to_csv(index=False))
    if loaded is not None:
        return loaded, False
    # The editor forgets its edits when its tab closes, so the last table is kept beside it.
    widget = f"quotes:{key}"
    kept = st.session_state.setdefault(f"typed-quotes:{key}", {"last": start})
    if widget not in st.session_state:
        kept["base"] = kept["last"]
    table = st.data_editor(
        kept["base"], key=widget, num_rows="dynamic", hide_index=True, placeholder=""
    )
    kept["last"] = table = table.dropna(how="all").astype(float).reset_index(drop=True)
    quotes = {
        field.key: np.asarray(table[title]) / SCALE.get(field.unit, 1.0)
        for field, title in zip(fields, titles, strict=True)
    }
    return quotes, table.equals(start)
