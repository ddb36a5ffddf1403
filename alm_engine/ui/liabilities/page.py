"""The Liabilities page: one line is chosen in the sidebar, and each tab looks at it."""

import streamlit as st

from alm_engine.api.inputs import require_non_life
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities import (
    assumptions,
    distribution,
    duration,
    frequency,
    projection,
    reinsurance,
    severity,
)
from alm_engine.ui.liabilities.chosen_line import Chosen, add_and_remove, choose_line
from alm_engine.ui.liabilities.edit_warnings import mention_side_effects


def _reserving(chosen: Chosen) -> None:
    from alm_engine.ui.reserving.tab import reserving_tab

    reserving_tab(chosen.position)


_TABS = {
    "projection": ("Projection", projection.show),
    "distribution": ("Distribution", distribution.show_distribution),
    "size": ("Book size", distribution.show_book_size),
    "reinsurance": ("Reinsurance", reinsurance.show),
    "frequency": ("Frequency", frequency.show),
    "severity": ("Severity", severity.show),
    "reserving": ("Reserving", _reserving),
    "duration": ("Asset duration", duration.show),
    "assumptions": ("All assumptions", assumptions.show),
}


def show() -> None:
    require_non_life(ui.study())
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    with ui.inputs():
        chosen = choose_line()
        add_and_remove(chosen)
    with st.container():  # Always there, so that a warning does not redraw what is below it.
        if tab != "reserving":  # whose purpose is to restate the reserves
            mention_side_effects(chosen)
    _TABS[tab][1](chosen)
