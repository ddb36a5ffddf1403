"""The dashboard: `streamlit run app.py`, or `alm`."""

import streamlit as st

from alm_engine.ui.server import app_settings

# As a plain script, a link straight to a page on a cold server would run without the frame.
app = st.App(**app_settings())
