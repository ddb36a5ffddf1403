"""The Solvency and plan page."""
