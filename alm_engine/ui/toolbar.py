"""The row above every page: its title, the what-if, the baseline, the link and the report."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from alm_engine.ui.address import shared_link
from alm_engine.ui.report_button import report_button
from alm_engine.ui.text import guard, text
from alm_engine.ui.what_if import change_list, current_changes, pin, stories, unpin
from alm_engine.ui.workspace import workspace


def toolbar(title: str) -> DeltaGenerator:
    """Returns the place for a word on the state of the page."""
    space = workspace()
    entries = current_changes()
    count = len(entries)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="toolbar"):
        st.header(title, anchor=False, width="content")
        st.caption(text(space.study.name), wrap=False)
        status = st.empty()
        words = f"What if: {count} change{'' if count == 1 else 's'}" if count else "What if"
        what_if = st.popover(words, icon=":material/tune:", key="what-if", on_change="rerun")
        if space.baseline is None:
            hint = "Keep today's figures to compare with."
            st.button("Pin baseline", key="pin", icon=":material/keep:", on_click=pin, help=hint)
        else:
            hint = "Stop comparing. The assumptions stay as they are."
            st.button("Unpin", key="unpin", icon=":material/keep_off:", on_click=unpin, help=hint)
        share = st.popover("Share", icon=":material/link:", key="share", on_change="rerun")
        report_button()
    if what_if.open:
        with what_if, st.container(width=470, gap="xsmall"):
            stories("toolbar")
            change_list(entries)
    if share.open:
        with share, st.container(width=470), guard():
            st.code(shared_link(), language=None, wrap_lines=True)
            st.caption(
                "This link opens the same study, baseline and view on this server, and does not "
                "expire. Nothing its readers change affects your study."
            )
    return status
