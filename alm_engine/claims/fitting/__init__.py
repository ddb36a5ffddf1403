"""Frequency and severity from claims data, and their use on a line."""
