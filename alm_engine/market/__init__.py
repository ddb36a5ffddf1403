"""Curves, scenario models, their calibration and their validation."""
