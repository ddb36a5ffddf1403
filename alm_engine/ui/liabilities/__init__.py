"""The Liabilities page."""
