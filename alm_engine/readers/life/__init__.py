"""Readers of bonds, other holdings, model points and mortality tables."""
