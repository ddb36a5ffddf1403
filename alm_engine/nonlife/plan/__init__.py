"""The five-year business plan (ORSA)."""
