"""Views of the Asset scenarios page."""
