"""The half-yearly projection of the non-life fund, for many allocations at once."""
