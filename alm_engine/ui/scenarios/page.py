"""The Asset scenarios page."""

from alm_engine.ui import kit as ui
from alm_engine.ui.calibration.tab import show_calibration
from alm_engine.ui.scenarios.curve import show_curve
from alm_engine.ui.scenarios.dependence import show_dependence
from alm_engine.ui.scenarios.exchange import show_exchange
from alm_engine.ui.scenarios.models import show_models
from alm_engine.ui.scenarios.outlook import show_outlook
from alm_engine.ui.scenarios.targets import show_targets
from alm_engine.ui.scenarios.validation import show_validation

_TABS = {
    "outlook": ("Outlook", show_outlook),
    "curve": ("Curve", show_curve),
    "models": ("Models", show_models),
    "dependence": ("Dependence", show_dependence),
    "targets": ("Targets", show_targets),
    "calibration": ("Calibration", lambda: show_calibration(ui.study())),
    "validation": ("Validation", show_validation),
    "exchange": ("Exchange", show_exchange),
}


def show() -> None:
    _TABS[ui.tabs({key: label for key, (label, _) in _TABS.items()})][1]()
