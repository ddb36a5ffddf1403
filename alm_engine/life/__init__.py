"""Savings and pension projection and valuation."""
