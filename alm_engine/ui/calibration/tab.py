"""The Calibration tab: the generator's models fitted to a history or to quotes."""

from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.history import show_history_fit
from alm_engine.ui.calibration.quotes import show_credit_fit, show_equity_fit, show_rate_fit

_SOURCES = {
    "history": ("History", show_history_fit),
    "rates": ("Swaptions or caps", show_rate_fit),
    "equity": ("Equity options", show_equity_fit),
    "credit": ("CDS and bonds", show_credit_fit),
}


def show_calibration() -> None:
    labels = {key: label for key, (label, _) in _SOURCES.items()}
    with ui.inputs():
        source = ui.choice("Calibrate to", labels, key="fit", buttons=True)
    _SOURCES[source][1](ui.study())
