"""The row above every page: its title, the baseline and the link."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from alm_engine.ui.text import text
from alm_engine.ui.workspace import workspace


def toolbar(title: str) -> DeltaGenerator:
    """Returns the place for a word on the state of the page."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.header(title, anchor=False, width="content")
        st.caption(text(workspace().study.name), width="content", wrap=False)
        return st.empty()
