"""The script that Streamlit runs for every page."""

from alm_engine.ui.shell import run

run()
