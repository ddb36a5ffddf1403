"""The views of the Capital allocation page."""
