"""The Capital allocation page."""

from alm_engine.ui import kit as ui
from alm_engine.ui.capital import budgets, optimiser, split

_TABS = {
    "split": ("Who consumes capital", split.show),
    "budgets": ("Risk budgets", budgets.show),
    "optimiser": ("What to change", optimiser.show),
}


def show() -> None:
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    _TABS[tab][1]()
