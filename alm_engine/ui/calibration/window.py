"""The choices that every use of an imported history needs."""

import streamlit as st

from alm_engine.market.calibration.history import History
from alm_engine.ui import kit as ui


def windowed(history: History) -> History:
    """The part of the history between two dates of the user's choice."""
    if len(history.dates) < 2:
        return history
    first, last = history.dates[0].item(), history.dates[-1].item()
    start, end = st.slider("Window", first, last, (first, last), format="MMM YYYY")
    return history.window(str(start), str(end))


def income_input(history: History, default: float) -> float:
    """The income to add to a price index; nothing for any other kind of series."""
    if history.kind != "price":
        return 0.0
    hint = "A price index omits dividends and rents. This yearly yield is added to its returns."
    return ui.number("Income yield", 0.0, 0.1, default, "income", 0.001, "%", hint)
