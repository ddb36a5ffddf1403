"""Plotly figures from results; no Streamlit."""
