"""The Capital allocation page."""
