"""The Liabilities page: one line is chosen in the sidebar, and each tab looks at it."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities import assumptions, laws, results
from alm_engine.ui.liabilities.chosen_line import Chosen, add_and_remove, choose_line
from alm_engine.ui.liabilities.edit_warnings import mention_side_effects


def _reserving(chosen: Chosen) -> None:
    from alm_engine.ui.reserving.tab import reserving_tab

    reserving_tab(chosen.position)


_TABS = {
    "projection": ("Projection", results.show_projection),
    "distribution": ("Distribution", results.show_distribution),
    "size": ("Book size", results.show_book_size),
    "reinsurance": ("Reinsurance", results.show_reinsurance),
    "frequency": ("Frequency", laws.show_frequency),
    "severity": ("Severity", laws.show_severity),
    "reserving": ("Reserving", _reserving),
    "duration": ("Asset duration", results.show_duration),
    "assumptions": ("All assumptions", assumptions.show),
}


def show() -> None:
    tab = ui.tabs({key: label for key, (label, _) in _TABS.items()})
    with ui.inputs():
        chosen = choose_line()
        add_and_remove(chosen)
    with st.container():  # Always there, so that a warning does not redraw what is below it.
        if tab != "reserving":  # whose purpose is to restate the reserves
            mention_side_effects(chosen)
    _TABS[tab][1](chosen)
