"""The views of the Life savings page."""
