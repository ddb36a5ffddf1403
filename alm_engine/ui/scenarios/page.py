"""The Asset scenarios page."""

from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.tab import show_calibration
from alm_engine.ui.scenarios import results
from alm_engine.ui.scenarios.curve import show_curve
from alm_engine.ui.scenarios.exchange import show_exchange
from alm_engine.ui.scenarios.models import show_models

_TABS = {
    "outlook": ("Outlook", results.show_outlook),
    "curve": ("Curve", show_curve),
    "models": ("Models", show_models),
    "dependence": ("Dependence", results.show_dependence),
    "targets": ("Targets", results.show_targets),
    "calibration": ("Calibration", show_calibration),
    "validation": ("Validation", results.show_validation),
    "exchange": ("Exchange", show_exchange),
}


def show() -> None:
    _TABS[ui.tabs({key: label for key, (label, _) in _TABS.items()})][1]()
